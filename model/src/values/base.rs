//! The kinds of value that every type is made from.

use super::{Number, Temporal, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Boolean,
    Int,
    Real,
    Text,
    Temporal(Temporal),
}

impl Base {
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Int | Self::Real)
    }

    pub fn temporal(self) -> Option<Temporal> {
        if let Self::Temporal(kind) = self { Some(kind) } else { None }
    }

    pub fn is_ordered(self) -> bool {
        !matches!(self, Self::Boolean | Self::Text)
    }

    /// Whether its values are whole numbers, or counted in them.
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Int | Self::Temporal(_))
    }

    /// The number, or the date, time or duration that it counts.
    #[inline]
    pub fn value(self, magnitude: Number) -> Value {
        match self {
            Self::Temporal(kind) => Value::Temporal(kind, magnitude),
            _ => Value::Number(magnitude),
        }
    }
}
