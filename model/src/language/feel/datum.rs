//! FEEL's values. A symbol of the type Any holds one as its written form, so the solver sees only a text.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::{Moment, Reader, Refusal, tidied};
use crate::values::lexer::Source;
use crate::values::{Base, Number, Value, quoted};

#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Null,
    Bool(bool),
    Number(Number),
    Text(Arc<str>),
    /// A date, a time or a duration.
    Moment(Moment),
    List(Arc<[Datum]>),
    /// What FEEL calls a context.
    Record(Arc<[(String, Datum)]>),
}

impl Datum {
    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::List(items.into_iter().collect())
    }

    pub fn whole(count: usize) -> Self {
        Self::Number((count as i64).into())
    }

    /// A value as FEEL or JSON writes it.
    pub fn read(text: &str) -> Option<Self> {
        let tidy = tidied(text);
        let source = Source::new(&tidy);
        Reader::new(&source, source.all(), &|_| None).whole_expression().ok()?.constant()?.ok()
    }

    pub fn of(value: &Value, is_any: bool) -> Self {
        match value {
            Value::Null => Self::Null,
            Value::Bool(truth) => Self::Bool(*truth),
            Value::Number(number) => Self::Number(number.clone()),
            Value::Text(text) => is_any.then(|| Self::read(text)).flatten().unwrap_or_else(|| Self::Text(text.clone())),
            Value::Temporal(kind, count) => Self::Moment(Moment::held(*kind, count.clone())),
            Value::List(items) => Self::list(items.iter().map(|item| Self::of(item, is_any))),
        }
    }

    /// As a symbol of the type Any holds it.
    pub fn packed(&self) -> Value {
        if self.is_null() { Value::Null } else { Value::text(&self.to_string()) }
    }

    /// `None` if no plain value holds all of it.
    pub fn plain(&self) -> Option<Value> {
        match self {
            Self::Null => Some(Value::Null),
            Self::Bool(truth) => Some(Value::Bool(*truth)),
            Self::Number(number) => Some(number.clone().into()),
            Self::Text(text) => Some(Value::Text(text.clone())),
            Self::Moment(moment) => moment.plain(),
            Self::List(_) | Self::Record(_) => None,
        }
    }

    pub fn base(&self) -> Option<Base> {
        match self {
            Self::Bool(_) => Some(Base::Boolean),
            Self::Number(_) => Some(Base::Real),
            Self::Text(_) => Some(Base::Text),
            Self::Moment(moment) => Some(Base::Temporal(moment.kind)),
            Self::Null | Self::List(_) | Self::Record(_) => None,
        }
    }

    /// As DMN fits a value to a type: a list of one gives its item, and anything else that doesn't fit gives null.
    pub fn fitted(&self, base: Base) -> Result<Value, Refusal> {
        let wanted = if base.is_numeric() { Base::Real } else { base };
        match self.single() {
            it if it.base() != Some(wanted) => Ok(Value::Null),
            Self::Moment(moment) => moment.in_utc().ok_or_else(|| Refusal(format!("value {self}"))),
            it => Ok(it.plain().unwrap_or(Value::Null)),
        }
    }

    pub fn is_null(&self) -> bool {
        *self == Self::Null
    }

    pub fn truth(&self) -> Option<bool> {
        if let Self::Bool(truth) = self { Some(*truth) } else { None }
    }

    pub fn number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn words(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn moment(&self) -> Option<&Moment> {
        if let Self::Moment(moment) = self { Some(moment) } else { None }
    }

    /// The item of a list of one, or else the value itself.
    pub fn single(&self) -> &Self {
        if let [only] = self.items() { only } else { self }
    }

    /// Anything but a list is a list of one.
    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    pub fn entries(&self) -> &[(String, Self)] {
        if let Self::Record(entries) = self { entries } else { &[] }
    }

    pub fn entry(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|it| it.0 == key).map(|it| &it.1)
    }

    /// What `.key` gives.
    pub fn part(&self, key: &str) -> Self {
        match self {
            Self::List(items) => Self::list(items.iter().map(|item| item.part(key))),
            Self::Moment(moment) => moment.property(key).into(),
            _ => self.entry(key).cloned().into(),
        }
    }

    /// Each plain part within it by its path, such as `.address.city`. The parts of a list's items are lists.
    pub fn parts(&self) -> Vec<(String, Self)> {
        let keys = self.items().iter().flat_map(Self::entries).map(|it| it.0.as_str());
        let mut found = Vec::new();
        for key in keys.collect::<indexmap::IndexSet<_>>() {
            let part = self.part(key);
            match part.parts() {
                inner if inner.is_empty() => found.push((format!(".{key}"), part)),
                inner => found.extend(inner.into_iter().map(|(path, it)| (format!(".{key}{path}"), it))),
            }
        }
        found
    }

    /// Roughly the memory that it takes when written out, in values.
    pub(super) fn weight(&self) -> usize {
        1 + match self {
            Self::Text(text) => text.len() / 16,
            Self::List(items) => items.iter().map(Self::weight).sum(),
            _ => self.entries().iter().map(|it| it.1.weight()).sum(),
        }
    }

    /// `None` for values of different kinds.
    pub fn equals(&self, other: &Self) -> Option<bool> {
        let is_same = |one: &Self, other: &Self| one.equals(other) == Some(true);
        match (self, other) {
            (Self::Null, _) | (_, Self::Null) | (Self::Bool(_), Self::Bool(_)) => Some(self == other),
            (Self::List(own), Self::List(others)) => {
                Some(own.len() == others.len() && own.iter().zip(&**others).all(|(one, other)| is_same(one, other)))
            }
            (Self::Record(own), Self::Record(others)) => {
                let is_shared = |(key, value): &(String, Self)| other.entry(key).is_some_and(|it| is_same(value, it));
                Some(own.len() == others.len() && own.iter().all(is_shared))
            }
            _ => self.order(other).map(Ordering::is_eq),
        }
    }

    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(one), Self::Number(other)) => Some(one.cmp(other)),
            (Self::Text(one), Self::Text(other)) => Some(one.cmp(other)),
            (Self::Moment(one), Self::Moment(other)) => one.order(other),
            _ => None,
        }
    }
}

impl From<Option<Datum>> for Datum {
    fn from(datum: Option<Self>) -> Self {
        datum.unwrap_or(Self::Null)
    }
}

impl From<Option<bool>> for Datum {
    fn from(truth: Option<bool>) -> Self {
        truth.map_or(Self::Null, Self::Bool)
    }
}

pub(super) fn written_key(key: &str) -> String {
    let is_word = |word: &str| word.starts_with(char::is_alphabetic) && word.chars().all(char::is_alphanumeric);
    if key.split([' ', '_']).all(is_word) { key.to_owned() } else { quoted(key) }
}

/// FEEL that reads back as exactly this value.
impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Null => out.write_str("null"),
            Self::Bool(truth) => truth.fmt(out),
            Self::Number(number) => out.write_str(&number.to_exact_text()),
            Self::Text(text) => out.write_str(&quoted(text)),
            Self::Moment(moment) => write!(out, "{}(\"{moment}\")", moment.kind.function()),
            Self::List(items) => write!(out, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")),
            Self::Record(entries) => {
                let entry = |(key, value): &(String, Self)| format!("{}: {value}", written_key(key));
                write!(out, "{{{}}}", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
