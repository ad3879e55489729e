//! Goes through every value of a table's variables to find where its rows apply.

use std::sync::atomic::Ordering;

use super::{Evaluator, Reader, Rejection, Verdict};
use crate::Value;
use crate::typed::{Expression, Row, RuleTable};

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
        for value in self.model.glossary[variable.type_id].values() {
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
