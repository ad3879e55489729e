//! What has been worked out for each symbol.

use cdmn_model::Value;
use cdmn_model::typed::SymbolId;

use super::{Ground, Grounded, Grounder, Halt};
use crate::problem::Term;

#[derive(Clone)]
pub(super) enum Store {
    Pending,
    Function {
        entries: Vec<Ground>,
        is_known: bool,
    },
    /// The entries that may hold, in order, each with when it does.
    Relation {
        entries: Vec<(usize, Term)>,
        is_known: bool,
    },
    /// Lists that depend on unknowns.
    Lists(Vec<super::lists::Items>),
    /// Each entry is worked out when first read.
    Lazy(Vec<Slot>),
}

#[derive(Clone)]
pub(super) enum Slot {
    Unread,
    InProgress,
    Done(Ground),
}

impl Store {
    pub fn relation(mut entries: Vec<(usize, Term)>) -> Self {
        entries.retain(|(_, holds)| *holds != Term::FALSE);
        Self::Relation { is_known: entries.iter().all(|(_, holds)| *holds == Term::TRUE), entries }
    }

    pub fn function(entries: Vec<Ground>) -> Self {
        Self::Function { is_known: entries.iter().all(|value| value.known().is_some()), entries }
    }

    pub fn is_known(&self) -> bool {
        matches!(self, Self::Function { is_known: true, .. } | Self::Relation { is_known: true, .. })
    }
}

impl Grounder<'_> {
    pub(super) fn read(&mut self, symbol: SymbolId, entry: usize) -> Grounded<Ground> {
        match &self.stores[symbol.0] {
            Store::Function { entries, .. } => Ok(entries[entry].clone()),
            Store::Relation { entries, .. } => {
                let direct = entries.get(entry).filter(|(found, _)| *found == entry);
                let found =
                    direct.or_else(|| Some(&entries[entries.binary_search_by_key(&entry, |(found, _)| *found).ok()?]));
                Ok(found.map_or(Ground::Known(Value::Bool(false)), |(_, holds)| Ground::truth(*holds)))
            }
            Store::Lazy(slots) => match &slots[entry] {
                Slot::Done(value) => Ok(value.clone()),
                Slot::Unread => self.define_entry(symbol, entry),
                Slot::InProgress => Err(Halt::Cycle),
            },
            Store::Lists(_) => {
                let message = format!(
                    "The list \"{}\" can only be compared once its inputs have values.",
                    self.glossary[symbol].name
                );
                Err(super::refuse(cdmn_model::Diagnostic::error(message).at(self.glossary[symbol].place)))
            }
            Store::Pending => Err(Halt::Cycle),
        }
    }

    /// From each entry's value. A relation may leave out those that are No.
    pub(super) fn store_of(&mut self, symbol: SymbolId, values: Vec<(usize, Ground)>) -> Store {
        if self.glossary[symbol].is_relation {
            Store::relation(values.into_iter().map(|(entry, value)| (entry, self.holds(&value))).collect())
        } else {
            Store::function(values.into_iter().map(|(_, value)| value).collect())
        }
    }

    pub(super) fn set_store(&mut self, symbol: SymbolId, store: Store) {
        self.stores[symbol.0] = store;
        self.indexes.forget(symbol);
        self.cell_totals.clear();
        self.tables.retain(|(of, ..), _| *of != symbol);
    }
}
