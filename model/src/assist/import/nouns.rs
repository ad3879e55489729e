//! What to call things, going by English headings and by the values themselves.

use crate::language::check::linked::naming;
use crate::values::calendar::WEEKDAYS;
use crate::values::content::base_of;
use crate::values::spelling::MONTHS;
use crate::values::{Base, Number, Temporal, text};

/// Headings that say that a column names things, but not which.
const VAGUE: [&str; 16] = [
    "",
    "name",
    "names",
    "full name",
    "id",
    "code",
    "no",
    "nr",
    "number",
    "ref",
    "reference",
    "key",
    "description",
    "title",
    "from",
    "to",
];
const IDENTIFYING: [&str; 8] = ["id", "no", "nr", "number", "code", "name", "ref", "key"];
const EMPTY_TITLES: [&str; 14] = [
    "sheet", "table", "data", "input", "inputs", "list", "plan", "export", "book", "blad", "tabelle", "feuil",
    "pasted", "overview",
];
const PERIODS: [&str; 9] = ["day", "date", "weekday", "week", "month", "quarter", "year", "period", "hour"];
const UNCHANGING: [&str; 7] = ["staff", "personnel", "equipment", "stock", "crew", "status", "series"];

/// In lower case, without signs.
fn bare(heading: &str) -> String {
    let words: Vec<&str> = heading.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    words.join(" ").to_lowercase()
}

pub fn is_vague(heading: &str) -> bool {
    VAGUE.contains(&&*bare(heading))
}

/// `Order no.` or `ID`.
pub fn identifies(heading: &str) -> bool {
    heading.contains('#') || bare(heading).rsplit(' ').next().is_some_and(|last| IDENTIFYING.contains(&last))
}

/// `Sheet1`.
pub fn says_nothing(title: &str) -> bool {
    let stem = bare(title);
    let stem = stem.trim_end_matches(|it: char| it.is_ascii_digit() || it == ' ');
    stem.is_empty() || EMPTY_TITLES.contains(&stem)
}

pub fn is_period(heading: &str) -> bool {
    PERIODS.contains(&bare(heading).trim_end_matches('s'))
}

/// `Order` for `Order no.`, `Orders` or `List of orders`.
pub fn of_heading(heading: &str) -> String {
    let words = naming::words(heading.split([',', ':']).next().unwrap_or(heading), false);
    let mut words: Vec<&str> = words.trim_start_matches("List of ").split(' ').collect();
    let is_filler = |word: &&str| IDENTIFYING.contains(&&*word.to_lowercase()) || says_nothing(word);
    while words.len() > 1 && words.last().is_some_and(is_filler) {
        words.pop();
    }
    text::capitalized(&singular(&words.join(" ")))
}

fn singular(noun: &str) -> String {
    let lower = noun.to_lowercase();
    let cut = |count: usize| noun.get(..noun.len() - count).unwrap_or(noun).to_owned();
    match () {
        () if lower == "people" => "Person".to_owned(),
        () if UNCHANGING.contains(&&*lower) || noun.len() < 4 => noun.to_owned(),
        () if noun.ends_with("ies") => cut(3) + "y",
        () if ["sses", "xes", "ches", "shes"].iter().any(|it| noun.ends_with(it)) || lower == "buses" => cut(2),
        () if noun.ends_with('s') && !["ss", "us", "is"].iter().any(|it| noun.ends_with(it)) => cut(1),
        () => noun.to_owned(),
    }
}

pub fn plural(noun: &str) -> String {
    let before_y = noun.strip_suffix('y').filter(|it| !it.ends_with(['a', 'e', 'o', 'u']));
    match before_y {
        _ if noun == "Person" => "People".to_owned(),
        _ if UNCHANGING.contains(&&*noun.to_lowercase()) || !noun.ends_with(|it: char| it.is_ascii_alphabetic()) => {
            noun.to_owned()
        }
        Some(stem) => format!("{stem}ies"),
        None if ["s", "x", "ch", "sh"].iter().any(|it| noun.ends_with(it)) => format!("{noun}es"),
        None => format!("{noun}s"),
    }
}

fn starts(names: &[&str], value: &str) -> Option<usize> {
    let word = bare(value).split(' ').next()?.to_owned();
    names.iter().position(|name| word.len() >= 3 && name.to_lowercase().starts_with(&word))
}

/// From Monday.
pub fn weekday(value: &str) -> Option<usize> {
    starts(&WEEKDAYS, value)
}

/// `Day` for `Mon` or a date, and `Week` for `Week 12`.
pub fn of_value(value: &str) -> Option<String> {
    let stem = value.trim_end_matches(|it: char| it.is_ascii_digit()).trim_end_matches([' ', '-', '.']);
    Some(match (base_of(value)?, &*stem.to_lowercase()) {
        (Base::Temporal(Temporal::Date), _) => "Day".to_owned(),
        (Base::Temporal(_), _) => "Slot".to_owned(),
        _ if weekday(value).is_some() => "Day".to_owned(),
        _ if starts(&MONTHS, value).is_some() => "Month".to_owned(),
        (Base::Text, _) if stem.len() == value.len() || !stem.starts_with(char::is_alphabetic) => return None,
        (Base::Text, "w" | "wk") => "Week".to_owned(),
        (Base::Text, "q") => "Quarter".to_owned(),
        (Base::Text, _) if stem.len() < 3 => "Column".to_owned(),
        (Base::Text, _) => text::capitalized(&naming::words(stem, false)),
        _ => return None,
    })
}

/// What two or more headings are, if they are plainly values of one kind.
pub fn of_sequence(headings: &[&str]) -> Option<String> {
    let numbers: Option<Vec<i64>> = headings.iter().map(|it| Number::parse(it.trim())?.to_i64()).collect();
    let first = headings.first().filter(|_| headings.len() > 1)?;
    match numbers {
        Some(numbers)
            if numbers.windows(2).all(|pair| pair[1] - pair[0] == numbers[1] - numbers[0] && pair[0] < pair[1]) =>
        {
            let is_plain = numbers.len() > 2 || numbers[1] - numbers[0] == 1;
            is_plain.then(|| if (1900..2200).contains(&numbers[0]) { "Year" } else { "Period" }.to_owned())
        }
        _ => of_value(first).filter(|noun| headings.iter().all(|it| of_value(it).as_ref() == Some(noun))),
    }
}
