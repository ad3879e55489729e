//! What the U, A and F tables make of a symbol.

use std::collections::{BTreeMap, BTreeSet};

use super::{Evaluator, Gap, Reader, Rejection, Verdict, demand};
use crate::document::Policy;
use crate::language::typed::{Expression, Interpretation, SymbolId};
use crate::values::Value;

/// A row that sets an entry, for one choice of its variables.
pub struct Hit<'a> {
    pub entry: usize,
    pub cell: &'a Expression,
    pub variables: &'a [Value],
    pub value: Value,
}

impl Evaluator<'_> {
    pub fn for_each_hit(
        &self,
        symbol: SymbolId,
        reader: &Reader,
        visit: &mut dyn FnMut(Hit) -> Verdict,
    ) -> Result<(), Rejection> {
        for column in self.columns[symbol.0].iter().filter(|column| column.table.policy.decides()) {
            let mut first_tiers = BTreeMap::new();
            self.for_each_instance(column.table, reader, &mut |row, variables| {
                let Some(entry) = reader.entry(symbol, column.arguments(), variables)? else { return Ok(()) };
                let tier = column.table.tier(row);
                if column.table.has_precedence() && *first_tiers.entry(entry).or_insert(tier) != tier {
                    return Ok(());
                }
                let Some(cell) = &row.outputs[column.index] else { return Ok(()) };
                let value = reader.value(cell, variables)?.unwrap_or(Value::Null);
                let value = if self.model.glossary[symbol].is_relation { Value::Bool(value.is_yes()) } else { value };
                visit(Hit { entry, cell, variables, value })
            })?;
        }
        Ok(())
    }

    /// The entries for which two rows of a standard U table apply, or two of a standard A table disagree.
    fn clashes(&self, symbol: SymbolId, reader: &Reader) -> Verdict<BTreeSet<usize>> {
        let (mut firsts, mut clashes) = (BTreeMap::new(), BTreeSet::new());
        if let [column] = self.columns[symbol.0][..]
            && column.nulls_clashes()
            && !self.model.glossary[symbol].is_relation
        {
            self.for_each_hit(symbol, reader, &mut |hit| {
                let (cell, value) = firsts.entry(hit.entry).or_insert((hit.cell.place, hit.value.clone()));
                let clash = *value != hit.value || column.table.policy == Policy::Unique && *cell != hit.cell.place;
                clashes.extend(clash.then_some(hit.entry));
                Ok(())
            })?;
        }
        Ok(clashes)
    }

    pub(super) fn verify_decision(&self, symbol: SymbolId, reader: &Reader, gaps: &mut Vec<Gap>) -> Verdict {
        let columns = || self.columns[symbol.0].iter().filter(|column| column.table.policy.decides());
        let Some(header) = columns().next().map(|column| column.output().header.place) else { return Ok(()) };
        let (mut set, clashes) = (rustc_hash::FxHashSet::default(), self.clashes(symbol, reader)?);
        gaps.extend(clashes.iter().map(|&entry| Gap { symbol, entry, is_clash: true }));
        self.for_each_hit(symbol, reader, &mut |hit| {
            set.insert(hit.entry);
            let value = if clashes.contains(&hit.entry) { Value::Null } else { hit.value };
            demand(reader.solution.value(symbol, hit.entry) == value, hit.cell.place)
        })?;
        match &reader.solution.symbols[symbol.0] {
            Interpretation::Relation(entries) => demand(entries.iter().all(|entry| set.contains(entry)), header),
            Interpretation::Function(values) => {
                (0..values.len()).filter(|entry| !set.contains(entry)).try_for_each(|entry| {
                    let arguments = self.model.glossary.entry_arguments(symbol, entry);
                    let default = columns().find_map(|column| column.default_for(&arguments));
                    let is_gap = default.is_none() && !self.model.glossary[symbol].is_optional;
                    gaps.extend(is_gap.then_some(Gap { symbol, entry, is_clash: false }));
                    demand(values[entry] == *default.unwrap_or(&Value::Null), header)
                })
            }
        }
    }
}
