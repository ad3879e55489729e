//! Where a value in a solution comes from.

use std::collections::BTreeSet;

use super::{Evaluator, Reader, Rejection, Verdict};
use crate::document::Place;
use crate::language::syntax::{sentence, statement};
use crate::language::typed::{Column, Solution, SymbolId};
use crate::values::Value;

const MOST_STEPS: usize = 200;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    pub steps: Vec<Step>,
    /// How many further steps there are.
    pub left_out: usize,
    /// No table sets the value: the solver chose it.
    pub is_chosen: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// The first cell of a row, a data cell, or an output header.
    pub place: Place,
    pub text: String,
    /// What the row adds to a total, or what its calculation gives.
    pub term: Option<Value>,
}

impl Trace {
    fn add(&mut self, step: impl FnOnce() -> Step) {
        if self.steps.len() < MOST_STEPS { self.steps.push(step()) } else { self.left_out += 1 }
    }
}

impl Evaluator<'_> {
    pub fn trace(&self, solution: &Solution, symbol: SymbolId, entry: usize) -> Result<Trace, Rejection> {
        let (glossary, reader, mut trace) = (&self.model.glossary, self.reader(solution), Trace::default());
        let stated = statement(&glossary.entry_name(symbol, entry), &solution.value(symbol, entry));
        if let Some(data) =
            self.model.data[symbol.0].as_ref().filter(|data| glossary[symbol].is_relation || data.fact(entry).is_some())
        {
            let (place, text) =
                data.fact(entry).map_or((data.headers[0], format!("The data doesn't list it, so {stated}.")), |fact| {
                    (fact.place, format!("It is given that {stated}."))
                });
            trace.add(|| Step { place, text, term: None });
        }
        let before = trace.steps.len();
        self.columns[symbol.0]
            .iter()
            .try_for_each(|&column| self.trace_column(column, symbol, entry, &reader, &mut trace))?;
        if let Some(column) = self.columns[symbol.0].first().filter(|it| {
            trace.steps.len() == before && (!it.table.policy.aggregates() || self.is_totalled(symbol, entry))
        }) {
            trace.add(|| Step {
                place: column.output().header.place,
                text: format!("No row applies, so {stated}."),
                term: None,
            });
        }
        trace.is_chosen = trace.steps.is_empty();
        Ok(trace)
    }

    fn trace_column(
        &self,
        column: Column,
        symbol: SymbolId,
        entry: usize,
        reader: &Reader,
        trace: &mut Trace,
    ) -> Verdict {
        let (table, mut first_row) = (column.table, None);
        self.for_each_instance(table, reader, &mut |row, variables| {
            if reader.entry(symbol, column.arguments(), variables)? != Some(entry)
                || table.policy.takes_first() && *first_row.get_or_insert(row.place) != row.place
            {
                return Ok(());
            }
            let Some(cell) = &row.outputs[column.index] else { return Ok(()) };
            let value = reader.value(cell, variables)?;
            // The other outputs would only distract.
            let own = crate::language::typed::Row {
                outputs: (0..row.outputs.len()).map(|index| (index == column.index).then(|| cell.clone())).collect(),
                ..row.clone()
            };
            let text = || sentence(reader.glossary, table, &own, Some(variables));
            trace.add(|| Step {
                place: row.place,
                text: text(),
                term: value.filter(|_| table.policy.aggregates() || cell.literal().is_none()),
            });
            Ok(())
        })
    }

    /// The first cells of the rows that apply somewhere in the solution.
    pub fn rows_reached(&self, solution: &Solution) -> Result<BTreeSet<Place>, Rejection> {
        let (reader, mut reached) = (self.reader(solution), BTreeSet::new());
        for table in self.model.tables.iter().filter(|table| !table.policy.decides()) {
            self.for_each_instance(table, &reader, &mut |row, _| {
                reached.insert(row.place);
                Ok(())
            })?;
        }
        for symbol in self.model.glossary.symbol_ids() {
            self.for_each_hit(symbol, &reader, &mut |hit| {
                reached.insert(Place { column: 0, ..hit.cell.place });
                Ok(())
            })?;
        }
        Ok(reached)
    }
}
