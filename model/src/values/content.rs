//! What a cell of an ordinary spreadsheet holds, going by its text.

use super::spelling::Spelling;
use super::{Base, Number, Temporal, Value, text};

const MISSING: [&str; 10] = ["", "-", "--", "n/a", "n.a.", "na", "?", "tbc", "tbd", "unknown"];

/// How a cell says Yes or No.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Yes,
    No,
    Tick,
    /// Yes on its own, and No where there are ticks too.
    Cross,
}

impl Mark {
    pub fn of(cell: &str) -> Option<Self> {
        Some(match text::keyword(cell).trim_end_matches('\u{FE0F}') {
            "yes" | "y" | "true" | "ja" | "oui" | "sí" => Self::Yes,
            "no" | "n" | "false" | "nee" | "nein" | "non" | "☐" => Self::No,
            "✓" | "✔" | "☑" | "✅" | "√" => Self::Tick,
            "x" | "*" | "✗" | "✘" | "✕" | "✖" | "☒" | "❌" | "•" | "●" => Self::Cross,
            _ => return None,
        })
    }

    pub fn is_yes(self, has_ticks: bool) -> bool {
        matches!(self, Self::Yes | Self::Tick) || self == Self::Cross && !has_ticks
    }
}

/// Blank, or a word that stands in for a number or a date that isn't known.
pub fn is_missing(cell: &str) -> bool {
    !cell.starts_with(|it: char| it.is_ascii_digit()) && MISSING.contains(&&*text::keyword(cell))
}

/// The narrowest base type that the cell could be of. `None` if it is missing.
pub fn base_of(cell: &str) -> Option<Base> {
    let plain = text::plain(cell);
    if !plain.contains(|it: char| it.is_ascii_digit()) {
        return (!is_missing(cell)).then(|| if Mark::of(cell).is_some() { Base::Boolean } else { Base::Text });
    }
    let is_code = plain.starts_with(['0', '+']) && plain[1..].starts_with(|it: char| it.is_ascii_digit());
    let is_whole = Number::parse(&plain).is_some_and(|it| it.is_whole());
    let moments = [Temporal::Time, Temporal::Date, Temporal::DateTime, Temporal::Duration].map(Base::Temporal);
    let numbers = [if is_whole { Base::Int } else { Base::Real }].into_iter().filter(|_| !is_code);
    let fits = |base: &Base| value_of(&plain, *base, Spelling::default()).is_none_or(|it| !it.is_null());
    Some(numbers.chain(moments).find(fits).unwrap_or(Base::Text))
}

/// The base type of a column. One slip in many numbers doesn't make them text. `None` if it holds nothing.
pub fn base_of_all(cells: &[&str]) -> Option<Base> {
    let bases: Vec<Base> = cells.iter().filter_map(|cell| base_of(cell)).collect();
    let is_digit = |cell: &&&str| matches!(cell.trim(), "0" | "1");
    let marks = bases.iter().filter(|&&it| it == Base::Boolean).count();
    if marks > 0 && marks + cells.iter().filter(is_digit).count() == bases.len() {
        return Some(Base::Boolean);
    }
    let mut ordered = bases.iter().copied().filter(|it| it.is_ordered());
    let has_code = cells.iter().any(|cell| cell.starts_with('0') && base_of(cell) == Some(Base::Text));
    let slips = bases.len() - ordered.clone().count();
    let common = ordered.next().and_then(|first| ordered.try_fold(first, common_base));
    let is_clear = slips == 0 || slips <= 3 && slips * 8 <= bases.len() && !has_code;
    (!bases.is_empty()).then(|| common.filter(|_| is_clear).unwrap_or(Base::Text))
}

/// For a number, date or time. Null if the plain `cell` is none, and `None` if it can be read in two ways.
pub fn value_of(cell: &str, base: Base, spelling: Spelling) -> Option<Value> {
    let read = |text: &str| match base.temporal() {
        Some(kind) => kind.parse(text),
        None => Number::parse(text).map(Value::Number),
    };
    let standard = spelling.standard(cell, base).ok()?;
    Some(read(standard.as_deref().unwrap_or(cell)).unwrap_or(Value::Null))
}

/// The base type that holds the values of both, if there is one other than text.
pub fn common_base(one: Base, other: Base) -> Option<Base> {
    use Temporal::{Date, DateTime, Duration, Time};
    match (one, other) {
        _ if one == other => Some(one),
        _ if one.is_numeric() && other.is_numeric() => Some(Base::Real),
        (Base::Temporal(Date | DateTime), Base::Temporal(Date | DateTime)) => Some(Base::Temporal(DateTime)),
        (Base::Temporal(Time | Duration), Base::Temporal(Time | Duration)) => Some(Base::Temporal(Duration)),
        _ => None,
    }
}

/// Whether one text is probably a slip for the other. `Week 1` and `Week 2` are not, and nor are `Shop A` and `Shop B`.
pub fn is_near_miss(one: &str, other: &str) -> bool {
    let words = |text: &str| -> Vec<String> {
        text.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty()).map(str::to_lowercase).collect()
    };
    let (mut ones, mut others) = (words(one), words(other));
    let is_label = |word: &String| word.chars().count() < 3 || word.contains(|it: char| it.is_ascii_digit());
    let differs_in_label = ones.len() == others.len() && ones.iter().zip(&others).any(|(a, b)| a != b && is_label(a));
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    let (joined, other_joined) = (ones.concat(), others.concat());
    let allowed = match joined.chars().count() {
        0..4 => 0,
        4..10 => 1,
        _ => 2,
    };
    let is_close = !differs_in_label && strsim::osa_distance(&joined, &other_joined) <= allowed;
    ones.sort();
    others.sort();
    one != other && !ones.is_empty() && digits(one) == digits(other) && (is_close || ones == others)
}

/// What a cell lists, between commas or semicolons.
pub fn items(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([',', ';', '\n']).map(str::trim).filter(|it| !text::is_dash(it))
}
