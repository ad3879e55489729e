//! Goes through every value of a table's variables to find where its rows apply.

use std::sync::atomic::Ordering;

use super::{Evaluator, Reader, Rejection, Verdict};
use crate::language::typed::{Comparison, Expression, Interpretation, Kind, Row, RuleTable};
use crate::values::Value;

type Visit<'v, 'r> = &'v mut dyn FnMut(&'r Row, &[Value]) -> Verdict;

impl Evaluator<'_> {
    /// Calls `visit` for each row, in order, with each choice of values for which it applies.
    pub fn for_each_instance<'r>(
        &self,
        table: &'r RuleTable,
        reader: &Reader,
        visit: Visit<'_, 'r>,
    ) -> Result<(), Rejection> {
        let mut values = vec![Value::Null; table.variables.len()];
        for row in &table.rows {
            // A condition is tested as soon as its variables have values.
            let mut conditions = vec![Vec::new(); values.len() + 1];
            for condition in &row.conditions {
                conditions[condition.variables().last().map_or(0, |last| last + 1)].push(condition);
            }
            self.choose(&Search { table, row, reader, conditions }, 0, &mut values, visit)?;
        }
        Ok(())
    }

    fn choose<'r>(
        &self,
        search: &Search<'r, '_>,
        chosen: usize,
        values: &mut [Value],
        visit: Visit<'_, 'r>,
    ) -> Verdict {
        for condition in &search.conditions[chosen] {
            if !search.reader.holds(condition, values)? {
                return Ok(());
            }
        }
        let Some(variable) = search.table.variables.get(chosen) else {
            return if search.stays_within_types(values)? { visit(search.row, values) } else { Ok(()) };
        };
        let it = &self.model.glossary[variable.type_id];
        let shortlist = search.shortlist(chosen, values)?;
        let all = it.values().take(if shortlist.is_some() { 0 } else { usize::MAX });
        for value in shortlist.into_iter().flatten().filter(|value| it.contains(value)).chain(all) {
            self.heed_stop()?;
            values[chosen] = value;
            self.choose(search, chosen + 1, values, visit)?;
        }
        Ok(())
    }

    pub(super) fn heed_stop(&self) -> Verdict {
        if self.stop.load(Ordering::Relaxed) { Err(Rejection::Stopped) } else { Ok(()) }
    }
}

struct Search<'r, 's> {
    table: &'r RuleTable,
    row: &'r Row,
    reader: &'s Reader<'s>,
    /// By how many variables they need.
    conditions: Vec<Vec<&'r Expression>>,
}

impl Search<'_, '_> {
    /// The only values worth trying for a variable, where a condition says that it equals something, or is the last
    /// argument of a relation. Without this, checking a sparse relation would take the square of its size.
    fn shortlist(&self, variable: usize, values: &[Value]) -> Verdict<Option<Vec<Value>>> {
        let is_chosen = |it: &Expression| {
            let mut is_chosen = true;
            it.walk(&mut |part| is_chosen &= part.variable() != Some(variable));
            is_chosen
        };
        for condition in &self.conditions[variable + 1] {
            let Kind::Compare(Comparison::Equal, header, cell) = &*condition.kind else { continue };
            if header.variable() == Some(variable) && is_chosen(cell) {
                return Ok(Some(self.reader.value(cell, values)?.into_iter().collect()));
            }
            if let Some((symbol, [others @ .., last])) = header.application()
                && let Interpretation::Relation(entries) = &self.reader.solution.symbols[symbol.0]
                && cell.literal().is_some_and(Value::is_yes)
                && last.variable() == Some(variable)
                && others.iter().all(is_chosen)
            {
                let last_type = &self.reader.glossary[self.reader.glossary[symbol].arguments[others.len()]];
                let (size, Some(row)) = (last_type.size().unwrap_or(0), self.reader.entry(symbol, others, values)?)
                else {
                    return Ok(Some(Vec::new()));
                };
                let holding = entries[entries.partition_point(|&entry| entry < row * size)..]
                    .iter()
                    .take_while(|&&entry| entry < (row + 1) * size);
                return Ok(Some(holding.map(|entry| last_type.value(entry % size)).collect()));
            }
        }
        Ok(None)
    }

    fn stays_within_types(&self, values: &[Value]) -> Verdict<bool> {
        for (output, cell) in self.table.outputs.iter().zip(&self.row.outputs) {
            let Some(cell) = cell else { continue };
            if self.reader.value(cell, values)?.is_none() || self.reader.value(&output.header, values)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
