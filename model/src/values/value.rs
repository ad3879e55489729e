//! The values that symbols take.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::values::{Number, Temporal};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Null,
    Bool(bool),
    Number(Number),
    Text(Arc<str>),
    Temporal(Temporal, Number),
    /// What a C, R or O table gives.
    List(Arc<[Value]>),
}

impl Value {
    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    /// A number, or what a date, time or duration counts.
    pub fn magnitude(&self) -> Option<&Number> {
        match self {
            Self::Number(number) | Self::Temporal(_, number) => Some(number),
            _ => None,
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn is_yes(&self) -> bool {
        matches!(self, Self::Bool(true))
    }

    /// Text that a cell reads back as exactly this value.
    pub fn to_cell_text(&self) -> String {
        match self {
            Self::Number(number) => number.to_exact_text(),
            Self::Text(text) if needs_quotes(text) => quoted(text),
            Self::List(items) => format!("[{}]", items.iter().map(Self::to_cell_text).collect::<Vec<_>>().join(", ")),
            _ => self.to_string(),
        }
    }
}

/// Letters that reading would change, such as a line break or a second space, are written as `\uXXXX`.
pub(crate) fn quoted(text: &str) -> String {
    let (mut result, mut previous) = ("\"".to_owned(), '"');
    for letter in text.chars() {
        let around = format!("{previous}{letter}.");
        match letter {
            '"' | '\\' => result.extend(['\\', letter]),
            _ if crate::values::text::plain(&around).ends_with(&around[previous.len_utf8()..])
                && (previous, letter) != (' ', ' ')
                || (previous, letter) == ('"', ' ') =>
            {
                result.push(letter)
            }
            _ => result += &format!("\\u{:04X}", letter as u32),
        }
        previous = if result.ends_with(letter) { letter } else { '"' };
    }
    result + "\""
}

fn needs_quotes(text: &str) -> bool {
    text.contains([',', '"'])
        || text.starts_with(['\'', ' '])
        || crate::values::text::plain(text) != text
        || crate::values::text::is_dash(text)
        || text.eq_ignore_ascii_case("null")
}

/// Text hashes as `str` does, so that a set of values can be searched without making a value first.
impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Null => {}
            Self::Bool(truth) => truth.hash(state),
            Self::Number(number) | Self::Temporal(_, number) => number.hash(state),
            Self::List(items) => items.hash(state),
            Self::Text(text) => text.hash(state),
        }
    }
}

impl indexmap::Equivalent<Value> for str {
    fn equivalent(&self, value: &Value) -> bool {
        matches!(value, Value::Text(text) if **text == *self)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Null => out.write_str("null"),
            Self::Bool(true) => out.write_str("Yes"),
            Self::Bool(false) => out.write_str("No"),
            Self::Number(number) => number.fmt(out),
            Self::Text(text) => out.write_str(text),
            Self::Temporal(kind, count) => out.write_str(&kind.write(count)),
            Self::List(_) => out.write_str(&self.to_cell_text()),
        }
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for Value {
    fn from(whole: i64) -> Self {
        Self::Number(whole.into())
    }
}

impl From<Option<Number>> for Value {
    fn from(number: Option<Number>) -> Self {
        number.map_or(Self::Null, Self::Number)
    }
}
