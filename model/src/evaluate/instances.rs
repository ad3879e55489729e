//! Finds where a table's rows apply.

use super::{Evaluator, Reader, Rejection, Verdict};
use crate::language::typed::{Expression, Row, RuleTable};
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
        for row in &table.rows {
            let mut instance = |values: &[Value]| {
                if stays_within_types(table, row, reader, values)? { visit(row, values) } else { Ok(()) }
            };
            if !table.variables.is_empty() {
                let conditions = row.conditions.iter().flat_map(Expression::conjuncts).collect();
                reader.for_each_combination(Vec::new(), &table.variables, conditions, &mut instance)?;
            } else if reader.all_hold(&row.conditions, &[])? {
                // Setting up a search for each row of a long table would take longer than its tests do.
                instance(&[])?;
            }
        }
        Ok(())
    }
}

fn stays_within_types(table: &RuleTable, row: &Row, reader: &Reader, values: &[Value]) -> Verdict<bool> {
    let filled = table.outputs.iter().zip(&row.outputs).filter_map(|(it, cell)| Some([cell.as_ref()?, &it.header]));
    for expression in filled.flatten().chain(&row.weight) {
        if reader.value(expression, values)?.is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}
