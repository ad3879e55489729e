//! Makes names for the glossary out of a spreadsheet's headings.

use crate::document::GlossaryKind;
use crate::values::{Base, text};

const VERBS: [&str; 12] =
    ["is", "has", "can", "needs", "may", "works", "wants", "requires", "must", "does", "was", "prefers"];
const MOST_WORDS: usize = 7;

/// Letters, digits and spaces only, and without a unit in brackets unless that is asked for.
pub fn words(heading: &str, keeps_brackets: bool) -> String {
    let heading = text::plain(heading).replace('/', " per ").replace('#', " number ").replace('&', " and ");
    let outside: String = heading.split(['(', ')', '[', ']']).step_by(2).collect::<Vec<_>>().join(" ");
    let kept = if keeps_brackets || !outside.contains(char::is_alphabetic) { &heading } else { &outside };
    let is_separator = |it: char| it.is_ascii() && !it.is_ascii_alphanumeric() || "€£¥₹°".contains(it);
    let mut words: Vec<&str> = kept.split(is_separator).filter(|it| !it.is_empty()).take(MOST_WORDS).collect();
    if words.first().is_none_or(|it| !it.starts_with(char::is_alphabetic)) {
        words.insert(0, "Value");
    }
    words.join(" ")
}

/// The name that `make` gives for a heading, with its unit or a number added if it is taken.
pub fn unused(make: impl Fn(&str) -> String, heading: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let (short, full) = (words(heading, false), words(heading, true));
    let numbered = (2..).map(|number| format!("{short} {number}"));
    [short.clone(), full]
        .into_iter()
        .chain(numbered)
        .map(|it| make(&it))
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

/// A type's name among the words would become an argument.
pub fn without_types(words: &str, types: &[&str]) -> String {
    let mut words = format!(" {words} ");
    for name in types {
        let other = Some(name.to_lowercase()).filter(|it| it != name && !types.contains(&it.as_str()));
        let other = other.unwrap_or_else(|| format!("{}_", name.replace(' ', "_")));
        while words.contains(&format!(" {name} ")) {
            words = words.replace(&format!(" {name} "), &format!(" {other} "));
        }
    }
    words.trim().to_owned()
}

pub fn starts_with_verb(heading: &str) -> bool {
    heading.split_once(' ').is_some_and(|(first, _)| VERBS.contains(&&*first.to_lowercase()))
}

/// The word before a further type: `on Day`, `in Week`, `for Shop`.
pub fn joint(type_name: &str) -> &'static str {
    match type_name.rsplit(' ').next().unwrap_or_default().to_lowercase().as_str() {
        "day" | "date" | "weekday" | "machine" | "line" => "on",
        "week" | "month" | "year" | "quarter" | "period" | "slot" | "room" | "shift" => "in",
        _ => "for",
    }
}

/// `Hourly rate of Staff`, `km from Town to Town`, or `Staff has key`.
pub fn symbol(words: &str, keys: &[&str], base: Base, types: &[&str]) -> String {
    let words = without_types(words, types);
    let further = |keys: &[&str]| keys.iter().map(|it| format!(" {} {it}", joint(it))).collect::<String>();
    let lower = text::lowered(&words);
    match keys {
        [] => words,
        [first, second, rest @ ..] if first == second => format!("{words} from {first} to {second}{}", further(rest)),
        [first, rest @ ..] if base == Base::Boolean && starts_with_verb(&lower) => {
            format!("{first} {}{}", without_types(&lower, types), further(rest))
        }
        [only] if base == Base::Boolean => format!("{only} is {}", without_types(&lower, types)),
        [first, rest @ ..] => {
            format!("{words} {} {first}{}", if joint(first) == "for" { "of" } else { joint(first) }, further(rest))
        }
    }
}

/// Any number is a Real, so that next month's 37.5 hours are no mistake.
pub fn type_name(base: Base) -> &'static str {
    match base {
        Base::Boolean => "Boolean",
        Base::Int | Base::Real => "Real",
        Base::Text => "String",
        Base::Temporal(kind) => kind.type_name(),
    }
}

/// Which glossary table a name goes in, and its row there.
pub fn declaration(
    name: &str,
    arity: usize,
    base: Base,
    result: &str,
    is_optional: bool,
) -> (GlossaryKind, Vec<String>) {
    let result = format!("{result}{}", if is_optional { " or null" } else { "" });
    match (base, arity) {
        (Base::Boolean, 0) => (GlossaryKind::Boolean, vec![name.to_owned()]),
        (Base::Boolean, _) => (GlossaryKind::Relation, vec![name.to_owned()]),
        (_, 0) => (GlossaryKind::Constant, vec![name.to_owned(), result]),
        _ => (GlossaryKind::Function, vec![name.to_owned(), result]),
    }
}
