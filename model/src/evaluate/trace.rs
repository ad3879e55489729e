//! Where a value in a solution comes from.

use std::collections::BTreeSet;

use super::{Evaluator, Reader, Rejection, Verdict};
use crate::document::Place;
use crate::language::syntax::{print, sentence, statement};
use crate::language::typed::{Column, Expression, Kind, Solution, SymbolId, Variable};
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
        let (table, mut first_tier) = (column.table, None);
        self.for_each_instance(table, reader, &mut |row, variables| {
            if reader.entry(symbol, column.arguments(), variables)? != Some(entry)
                || *first_tier.get_or_insert(table.tier(row)) != table.tier(row)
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
            let mut totals = Vec::new();
            cell.walk_outside_totals(&mut |part| totals.extend(part.is_total().then_some(part)));
            totals.into_iter().try_for_each(|total| trace_total(total, &table.variables, variables, reader, trace))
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

/// A step for each combination that counts in a total.
fn trace_total(
    expression: &Expression,
    variables: &[Variable],
    outer: &[Value],
    reader: &Reader,
    trace: &mut Trace,
) -> Verdict {
    let Kind::Total(total, parts) = &*expression.kind else { return Ok(()) };
    reader.for_each_item(total, parts, outer, &mut |values, terms| {
        trace.add(|| {
            let named = |(variable, value): (Variable, &Value)| Variable { name: value.to_string(), ..variable };
            let named: Vec<Variable> = total.scope(variables).into_iter().zip(values).map(named).collect();
            let text = format!("It counts in: {}.", print(&parts[1], reader.glossary, &named));
            Step { place: expression.place, text, term: terms.first().cloned() }
        })
    })
}
