//! Which values each entry can still take.

use std::ops::Bound;

use cdmn_model::typed::{Assumption, SymbolId};
use cdmn_model::{Model, Value};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Consequences {
    /// Everything that the data doesn't state, in the glossary's order. Empty when the choices leave no solution.
    pub entries: Vec<Consequence>,
    /// Whether a solution has been found.
    pub is_solvable: bool,
    /// No more will be found out.
    pub is_final: bool,
    /// What has to be given a value before anything can be worked out.
    pub waits_for: Option<String>,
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
    /// Only what the types and the settings say.
    pub(super) fn waiting(model: &Model, reason: String) -> Self {
        const MOST_ENTRIES: usize = 500;
        const MOST_LISTED: usize = 50;
        let glossary = &model.glossary;
        let open = glossary.symbol_ids().filter(|&it| model.data[it.0].is_none());
        let entries = open.flat_map(|it| (0..glossary.entry_count(it).min(MOST_ENTRIES)).map(move |entry| (it, entry)));
        let consequence = |(symbol, entry): (SymbolId, usize)| {
            let (it, can_be_null) = (&glossary[glossary[symbol].result], glossary[symbol].is_optional);
            let set = model.settings.iter().find(|it| (it.symbol, it.entry) == (symbol, entry));
            let possible = match (set, it.size()) {
                (Some(set), _) => Possible::Values(vec![set.value.clone()]),
                (None, Some(size)) if !glossary[symbol].is_list && (size <= MOST_LISTED || !it.base.is_ordered()) => {
                    Possible::Values(it.values().chain(can_be_null.then_some(Value::Null)).collect())
                }
                _ => Possible::Range { low: Bound::Unbounded, high: Bound::Unbounded, can_be_null },
            };
            let doubtful =
                if let (None, Possible::Values(values)) = (set, &possible) { values.clone() } else { Vec::new() };
            Consequence { symbol, entry, possible, doubtful, is_settled: false }
        };
        Self {
            entries: entries.map(consequence).collect(),
            is_solvable: false,
            is_final: true,
            waits_for: Some(reason),
        }
    }

    /// For what follows from assuming something of these inputs. They are still to be chosen.
    pub(super) fn with_open_inputs(mut self, model: &Model, assumptions: &[Assumption]) -> Self {
        let open = Self::waiting(model, String::new()).entries;
        for entry in
            self.entries.iter_mut().filter(|entry| assumptions.iter().any(|it| it.setting.symbol == entry.symbol))
        {
            let any = open.iter().find(|it| it.symbol == entry.symbol).map(|it| it.possible.clone());
            entry.possible = any.unwrap_or(entry.possible.clone());
        }
        let warnings: Vec<String> = model.assumption_warnings(assumptions).into_iter().map(|it| it.message).collect();
        let assumed = (self.is_solvable && !warnings.is_empty()).then(|| warnings.join(" "));
        Self { waits_for: self.waits_for.or(assumed), ..self }
    }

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
