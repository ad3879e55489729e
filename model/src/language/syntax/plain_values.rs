//! Values written on their own, as in data tables and a type's list.

use crate::values::lexer::{quoted_length, unquote};
use crate::values::{Base, Number, Value};

/// Reads plain `text` as a value of the base type, without asking whether a declared type has it.
pub fn read_plain_value(text: &str, base: Base) -> Option<Value> {
    let text = unquote(text);
    match base {
        Base::Text => Some(Value::text(&text)),
        Base::Boolean => read_truth(&text)
            .or(match &*text {
                "1" | "Y" | "y" | "x" | "X" | "✓" | "✔" | "☑" => Some(true),
                "0" | "N" | "n" | "☐" => Some(false),
                _ => None,
            })
            .map(Value::Bool),
        Base::Int | Base::Real => read_number(&text).map(Value::Number),
        Base::Temporal(kind) => {
            let called = text.strip_prefix(kind.function()).and_then(|rest| rest.strip_prefix('(')?.strip_suffix(')'));
            kind.parse(&unquote(called.or(text.strip_prefix('@')).unwrap_or(&text).trim()))
        }
    }
}

pub(super) fn read_truth(text: &str) -> Option<bool> {
    let words = [("yes", true), ("true", true), ("no", false), ("false", false)];
    words.into_iter().find(|(word, _)| text.eq_ignore_ascii_case(word)).map(|(_, truth)| truth)
}

/// Fractions are how a solved instance keeps a third exact.
fn read_number(text: &str) -> Option<Number> {
    Number::parse(text).or_else(|| {
        let (numerator, denominator) = text.split_once('/')?;
        Number::parse(numerator.trim())?.divide(&Number::parse(denominator.trim())?)
    })
}

pub struct ListItem<'a> {
    pub text: &'a str,
    /// Where the item starts in the list.
    pub offset: usize,
}

/// The items of a plain comma list. A comma within quotes separates nothing.
pub fn split_list(list: &str) -> impl Iterator<Item = ListItem<'_>> {
    let mut start = 0;
    let items = std::iter::from_fn(move || {
        let rest = list.get(start..)?.trim_start();
        let offset = list.len() - rest.len();
        let quoted = quoted_length(rest).unwrap_or(0);
        let length = rest[quoted..].find(',').map_or(rest.len(), |comma| quoted + comma);
        start = offset + length + 1;
        Some(ListItem { text: rest[..length].trim_end(), offset })
    });
    items.filter(|item| !item.text.is_empty())
}
