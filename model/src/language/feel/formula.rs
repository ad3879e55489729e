//! A term that is worked out forwards, from the values of the symbols that it reads.

use super::run::Runner;
use super::{Datum, Refusal, Term};
use crate::values::calendar::Today;
use crate::values::{Base, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub term: Term,
    /// Each name that it reads.
    pub names: Vec<(String, Assembly)>,
    /// For each operand, or for its items.
    pub bases: Vec<Base>,
    /// `None` for the type Any.
    pub result: Option<Base>,
}

/// How a name's value is put together from the operands.
#[derive(Clone, Debug, PartialEq)]
pub enum Assembly {
    Operand {
        index: usize,
        is_any: bool,
    },
    /// It is null when all its parts are.
    Record(Vec<(String, Assembly)>),
    /// A list of records, from operands that each hold one part of every item.
    Rows(Box<Assembly>),
}

impl Formula {
    pub fn value(&self, operands: &[Value], today: &Today) -> Result<Value, Refusal> {
        let values = self.names.iter().map(|(name, it)| (Some(name.as_str()), it.datum(operands, None)));
        let datum = Runner::new(today, values.collect()).value(&self.term)?;
        self.result.map_or_else(|| Ok(datum.packed()), |base| datum.fitted(base))
    }
}

impl Assembly {
    fn datum(&self, operands: &[Value], row: Option<usize>) -> Datum {
        match self {
            Self::Operand { index, is_any } => match (&operands[*index], row) {
                (Value::List(items), Some(row)) => items.get(row).map(|it| Datum::of(it, *is_any)).into(),
                (value, _) => Datum::of(value, *is_any),
            },
            Self::Record(parts) => {
                let entries: Vec<_> = parts.iter().map(|(key, it)| (key.clone(), it.datum(operands, row))).collect();
                if entries.iter().all(|it| it.1.is_null()) { Datum::Null } else { Datum::Record(entries.into()) }
            }
            Self::Rows(record) => {
                let rows = record.length(operands).map(|count| (0..count).map(|row| record.datum(operands, Some(row))));
                rows.map(Datum::list).into()
            }
        }
    }

    /// That of its longest list.
    fn length(&self, operands: &[Value]) -> Option<usize> {
        match self {
            Self::Operand { index, .. } if let Value::List(items) = &operands[*index] => Some(items.len()),
            Self::Record(parts) => parts.iter().filter_map(|it| it.1.length(operands)).max(),
            _ => None,
        }
    }
}
