//! Rejects what only holds by supporting itself.

use std::collections::BTreeSet;

use super::{Evaluator, Reader, Verdict, demand};
use crate::document::Policy;
use crate::language::typed::{Expression, Interpretation, Solution, SymbolId};
use crate::values::Value;

type Entries = BTreeSet<(SymbolId, usize)>;
type NullVisit<'a> = &'a mut dyn FnMut((SymbolId, usize), &Expression, &[Value]) -> Verdict;

impl Evaluator<'_> {
    /// Relations defined from each other hold just where the rows force them to, starting from nothing.
    pub(super) fn verify_least(&self, group: &[SymbolId], solution: &Solution) -> Verdict {
        let mut least = solution.clone();
        let mut forced = vec![BTreeSet::new(); group.len()];
        group.iter().for_each(|symbol| least.symbols[symbol.0] = Interpretation::Relation([].into()));
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (&symbol, forced) in group.iter().zip(&mut forced) {
                self.for_each_hit(symbol, &self.reader(&least), &mut |hit| {
                    has_grown |= hit.value.is_yes() && forced.insert(hit.entry);
                    Ok(())
                })?;
                least.symbols[symbol.0] = Interpretation::Relation(forced.iter().copied().collect());
            }
        }
        group.iter().try_for_each(|&symbol| {
            demand(least.symbols[symbol.0] == solution.symbols[symbol.0], self.model.glossary[symbol].place)
        })
    }

    /// `A = B + 1` with `B = A - 1` would hold with both null, so a null must trace back to something other than itself.
    pub(super) fn verify_nulls_have_causes(&self, group: &[SymbolId], reader: &Reader) -> Verdict {
        let mut uncaused = Entries::new();
        self.for_each_null(group, reader, &mut |entry, _, _| {
            uncaused.insert(entry);
            Ok(())
        })?;
        while let Some(&(first, _)) = uncaused.first() {
            let count = uncaused.len();
            self.for_each_null(group, reader, &mut |entry, cell, variables| {
                if uncaused.contains(&entry) && null_has_cause(cell, variables, reader, &uncaused)? {
                    uncaused.remove(&entry);
                }
                Ok(())
            })?;
            demand(uncaused.len() < count, self.model.glossary[first].place)?;
        }
        Ok(())
    }

    /// Visits each output cell that passes a null on to an entry.
    fn for_each_null(&self, group: &[SymbolId], reader: &Reader, visit: NullVisit) -> Verdict {
        for &symbol in group {
            self.for_each_hit(symbol, reader, &mut |hit| {
                if hit.value.is_null() { visit((symbol, hit.entry), hit.cell, hit.variables) } else { Ok(()) }
            })?;
            for column in self.columns[symbol.0]
                .iter()
                .filter(|it| it.table.policy.aggregates() && it.table.policy != Policy::Count)
            {
                self.for_each_instance(column.table, reader, &mut |row, variables| match (
                    &row.outputs[column.index],
                    reader.entry(symbol, column.arguments(), variables)?,
                ) {
                    (Some(cell), Some(entry)) if reader.value(cell, variables)? == Some(Value::Null) => {
                        visit((symbol, entry), cell, variables)
                    }
                    _ => Ok(()),
                })?;
            }
        }
        Ok(())
    }
}

/// For an expression that is null: whether that comes from anything but the `uncaused` entries.
fn null_has_cause(expression: &Expression, variables: &[Value], reader: &Reader, uncaused: &Entries) -> Verdict<bool> {
    if let Some((symbol, arguments)) = expression.application() {
        return Ok(reader
            .entry(symbol, arguments, variables)?
            .is_some_and(|entry| !uncaused.contains(&(symbol, entry))));
    }
    // A total is null only for lack of terms.
    if expression.is_total() {
        return Ok(true);
    }
    let mut has_null_operand = false;
    for operand in expression.operands() {
        if reader.value(operand, variables)? == Some(Value::Null) {
            has_null_operand = true;
            if null_has_cause(operand, variables, reader, uncaused)? {
                return Ok(true);
            }
        }
    }
    Ok(!has_null_operand)
}
