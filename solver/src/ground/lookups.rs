//! Reads data by unknown arguments, as in `distance from (city at 1) to (city at 2)`.

use std::sync::Arc;

use cdmn_model::typed::{Base, SymbolId};
use cdmn_model::{Number, Value};
use rustc_hash::FxHashMap;

use super::expressions::Pick;
use super::{Ground, Grounder};
use crate::problem::{Relation, Table, Term};

const MOST_ENTRIES: usize = 5_000_000;

/// By symbol, the arguments that are known, and the values of the others. `None` where some entry is null.
pub(super) type Tables = FxHashMap<(SymbolId, Vec<Option<usize>>, Vec<Vec<Number>>), Option<Arc<Table>>>;

impl Grounder<'_> {
    /// `None` unless the symbol is known, and some arguments are plain unknowns.
    pub(super) fn look_up(&mut self, symbol: SymbolId, picks: &[Pick]) -> Option<Ground> {
        let open = || picks.iter().filter_map(|pick| if let Pick::Open(term) = pick { Some(*term) } else { None });
        let base = self.glossary[self.glossary[symbol].result].base;
        let is_truth = self.glossary[symbol].is_relation || base == Base::Boolean;
        if open().count() <= usize::from(is_truth) || !self.stores[symbol.0].is_known() || self.glossary[symbol].is_list
        {
            return None;
        }
        let keys: Vec<Term> = open().collect();
        let axes =
            keys.iter().map(|&key| self.problem.terms.key_values(key, MOST_ENTRIES)).collect::<Option<Vec<_>>>()?;
        axes.iter().try_fold(1usize, |size, axis| size.checked_mul(axis.len()).filter(|&it| it <= MOST_ENTRIES))?;
        let known = picks.iter().map(|pick| if let Pick::Position(at) = pick { Some(*at) } else { None }).collect();
        let name = (symbol, known, axes);
        if !self.tables.contains_key(&name) {
            let table = self.table(symbol, &name.1, &name.2);
            table.iter().for_each(|table| self.problem.terms.note_table(table));
            self.tables.insert(name.clone(), table);
        }
        let found = self.problem.terms.lookup(self.tables[&name].as_ref()?, &keys);
        Some(match is_truth {
            true => Ground::truth(self.terms().compare(found, Relation::Equal, &Number::ONE)),
            false => self.close(found, Term::FALSE, base),
        })
    }

    fn table(&mut self, symbol: SymbolId, known: &[Option<usize>], axes: &[Vec<Number>]) -> Option<Arc<Table>> {
        let types = || self.glossary[symbol].arguments.iter().map(|&type_id| &self.glossary[type_id]);
        let open_types = types().zip(known).filter(|(_, known)| known.is_none()).map(|(it, _)| it);
        let mut positions = Vec::new();
        for (it, axis) in open_types.zip(axes) {
            let value = |key: &Number| self.decoded(key, it.base);
            let inside: Vec<Option<usize>> = axis.iter().map(|key| it.position(&value(key))).collect();
            // A guard keeps a value outside the type from counting, so any entry will do for it.
            let any = inside.iter().flatten().next().copied()?;
            positions.push(inside.into_iter().map(|position| position.unwrap_or(any)).collect::<Vec<_>>());
        }
        let sizes: Vec<usize> = types().map(|it| it.size().unwrap_or(0)).collect();
        Table::new(axes.to_vec(), |on_axes| {
            let mut open = positions.iter().zip(on_axes).map(|(positions, &at)| positions[at]);
            let entry = known
                .iter()
                .zip(&sizes)
                .try_fold(0, |entry, (it, size)| Some(entry * size + it.or_else(|| open.next())?))?;
            match self.read(symbol, entry).ok()? {
                Ground::Known(Value::Null) | Ground::Open { .. } => None,
                Ground::Known(value) => Some(self.number_of(&value)),
            }
        })
    }
}
