//! Which values each entry can still take.

use std::ops::Bound;

use cdmn_model::Value;
use cdmn_model::typed::SymbolId;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Consequences {
    /// Everything that the data doesn't state, in the glossary's order. Empty when the choices leave no solution.
    pub entries: Vec<Consequence>,
    /// Whether a solution has been found.
    pub is_solvable: bool,
    /// No more will be found out.
    pub is_final: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Consequence {
    pub symbol: SymbolId,
    pub entry: usize,
    /// Nothing else is possible. Until the entry is settled, some of this may not be either.
    pub possible: Possible,
    /// The values that have been neither found in a solution nor ruled out.
    pub doubtful: Vec<Value>,
    pub is_settled: bool,
}

impl Consequences {
    pub fn is_settled(&self) -> bool {
        self.is_final && self.entries.iter().all(|it| it.is_settled)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Possible {
    /// Once settled, each of these occurs in some solution.
    Values(Vec<Value>),
    /// Once settled, the exact ends. Values between them may still be impossible.
    Range { low: Bound<Value>, high: Bound<Value>, can_be_null: bool },
}

impl Possible {
    pub fn forced(&self) -> Option<&Value> {
        if let Self::Values(values) = self
            && let [only] = &values[..]
        {
            Some(only)
        } else {
            None
        }
    }
}

impl std::fmt::Display for Possible {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let short_number =
            |end: &Value| end.as_number().map_or_else(|| end.to_string(), cdmn_model::report::short_number);
        let (low, high, can_be_null) = match self {
            Self::Values(values) => return out.write_str(&cdmn_model::text::listed(values, "or")),
            Self::Range { low, high, can_be_null } => (low, high, can_be_null),
        };
        let end = |bound: &Bound<Value>, closed: &str, open: &str| match bound {
            Bound::Included(number) => Some(format!("{closed} {}", short_number(number))),
            Bound::Excluded(number) => Some(format!("{open} {}", short_number(number))),
            Bound::Unbounded => None,
        };
        let range = match (low, high) {
            (Bound::Included(low), Bound::Included(high)) => format!("{} to {}", short_number(low), short_number(high)),
            (Bound::Unbounded, Bound::Unbounded) => "any".to_owned(),
            _ => cdmn_model::text::listed(
                end(low, "at least", "above").into_iter().chain(end(high, "at most", "below")),
                "and",
            ),
        };
        write!(out, "{range}{}", if *can_be_null { ", or null" } else { "" })
    }
}
