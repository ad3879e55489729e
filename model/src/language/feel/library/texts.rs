//! The functions on texts.

use regex::{Regex, RegexBuilder};

use super::Takes::{Anything, List, Number, Text};
use super::{BOOLEAN, Function, Gives, NUMBER, TEXT, Work, function};
use crate::language::feel::run::{Outcome, index_of};
use crate::language::feel::{Datum, Refusal};
use crate::values::Base;

const SEARCH: &[&str] = &["string, match"];

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    function("string", &["from"], &[Anything], TEXT, |it| written(&it[0])),
    function("string length", &["string"], &[Text], NUMBER, |it| Some(Datum::whole(it[0].words()?.chars().count()))),
    function("upper case", &["string"], &[Text], TEXT, |it| Some(Datum::text(&it[0].words()?.to_uppercase()))),
    function("lower case", &["string"], &[Text], TEXT, |it| Some(Datum::text(&it[0].words()?.to_lowercase()))),
    function("trim", &["string"], &[Text], TEXT, |it| Some(Datum::text(it[0].words()?.trim()))),
    function("substring", &["string, start position", "string, start position, length"], &[Text, Number, Anything], TEXT, substring),
    function("substring before", SEARCH, &[Text], TEXT, |it| Some(Datum::text(around(it)?.0))),
    function("substring after", SEARCH, &[Text], TEXT, |it| Some(Datum::text(around(it)?.1))),
    function("contains", SEARCH, &[Text], BOOLEAN, |it| Some(Datum::Bool(it[0].words()?.contains(it[1].words()?)))),
    function("starts with", SEARCH, &[Text], BOOLEAN, |it| Some(Datum::Bool(it[0].words()?.starts_with(it[1].words()?)))),
    function("ends with", SEARCH, &[Text], BOOLEAN, |it| Some(Datum::Bool(it[0].words()?.ends_with(it[1].words()?)))),
    function("string join", &["list", "list, delimiter"], &[List, Anything], TEXT, join),
    Function { name: "matches", ways: &["input, pattern", "input, pattern, flags"], takes: &[Text, Text, Anything], gives: BOOLEAN, work: Work::MayRefuse(matches) },
    Function { name: "replace", ways: &["input, pattern, replacement", "input, pattern, replacement, flags"], takes: &[Text, Text, Text, Anything], gives: TEXT, work: Work::MayRefuse(replace) },
    Function { name: "split", ways: &["string, delimiter"], takes: &[Text], gives: Gives::List(Some(Base::Text)), work: Work::MayRefuse(split) },
];

fn written(value: &Datum) -> Option<Datum> {
    Some(Datum::text(&match value {
        Datum::Null => return None,
        Datum::Text(text) => text.to_string(),
        Datum::Number(number) => number.to_string(),
        Datum::Moment(moment) => moment.to_string(),
        _ => value.to_string(),
    }))
}

fn substring(arguments: &[Datum]) -> Option<Datum> {
    let letters = arguments[0].words()?.chars();
    let (position, length) = (arguments[1].number().filter(|it| !it.is_zero())?, letters.clone().count());
    let start = index_of(position, length).or((!position.is_negative()).then_some(length))?;
    let kept = match arguments.get(2).filter(|it| !it.is_null()) {
        Some(count) => usize::try_from(count.number()?.floor().to_i64()?).ok()?,
        None => length,
    };
    Some(Datum::text(&letters.skip(start).take(kept).collect::<String>()))
}

fn around(arguments: &[Datum]) -> Option<(&str, &str)> {
    Some(arguments[0].words()?.split_once(arguments[1].words()?).unwrap_or_default())
}

/// An optional text, for which null is as good as none.
fn or_empty(argument: Option<&Datum>) -> Option<&str> {
    argument.filter(|it| !it.is_null()).map_or(Some(""), Datum::words)
}

fn join(arguments: &[Datum]) -> Option<Datum> {
    let texts: Option<Vec<&str>> = arguments[0].items().iter().filter(|it| !it.is_null()).map(Datum::words).collect();
    Some(Datum::text(&texts?.join(or_empty(arguments.get(1))?)))
}

/// FEEL has XPath's patterns. Where those differ from the ones that we have, it is refused.
fn pattern(pattern: &Datum, flags: Option<&Datum>) -> Outcome<Option<Regex>> {
    let Some(flags) = or_empty(flags).filter(|it| it.chars().all(|flag| "smix".contains(flag))) else {
        return Ok(None);
    };
    let written = pattern.words().unwrap_or_default();
    let differs = flags.contains('x') || written.contains("-[") || written.contains("&&");
    let mut builder = RegexBuilder::new(written);
    builder
        .dot_matches_new_line(flags.contains('s'))
        .multi_line(flags.contains('m'))
        .case_insensitive(flags.contains('i'));
    let built = builder.crlf(true).build().ok().filter(|_| !differs);
    built.map(Some).ok_or_else(|| Refusal(format!("pattern {written}")))
}

fn matches(arguments: &[Datum]) -> Outcome<Option<Datum>> {
    let found = pattern(&arguments[1], arguments.get(2))?.zip(arguments[0].words());
    Ok(found.map(|(pattern, text)| Datum::Bool(pattern.is_match(text))))
}

fn replace(arguments: &[Datum]) -> Outcome<Option<Datum>> {
    let (mut replacement, mut letters) = (String::new(), arguments[2].words().unwrap_or_default().chars().peekable());
    while let Some(letter) = letters.next() {
        replacement += &match letter {
            '$' if let Some(group) = letters.next_if(char::is_ascii_digit) => format!("${{{group}}}"),
            '\\' if let Some(meant) = letters.next_if(|it| "$\\".contains(*it)) => meant.to_string().replace('$', "$$"),
            _ => letter.to_string().replace('$', "$$"),
        };
    }
    let found = pattern(&arguments[1], arguments.get(3))?.zip(arguments[0].words());
    Ok(found.map(|(pattern, text)| Datum::text(&pattern.replace_all(text, &replacement))))
}

fn split(arguments: &[Datum]) -> Outcome<Option<Datum>> {
    let found = pattern(&arguments[1], None)?.zip(arguments[0].words());
    if found.as_ref().is_some_and(|(pattern, _)| pattern.is_match("")) {
        return Err(Refusal("split at an empty text".to_owned()));
    }
    Ok(found.map(|(pattern, text)| Datum::list(pattern.split(text).map(Datum::text))))
}
