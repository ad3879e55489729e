//! A direct reading of the notation, which tells whether a solution really is one.
//!
//! It shares no reasoning with the solver. It is the oracle of the tests, and re-checks every answer before it is shown.

mod definitions;
mod demands;
mod gaps;
mod instances;
mod lists;
mod preferences;
mod recursion;
mod totals;
mod trace;

use std::sync::atomic::AtomicBool;

use crate::document::{Place, Policy};
use crate::language::typed::{Column, Interpretation, Model, Objective, RuleTable, Solution, SymbolId};
use crate::values::Value;

use crate::language::meaning::Verdict;
pub use crate::language::meaning::{Reader, Rejection};
pub use demands::{Breach, Limit, Standing};
pub use gaps::Example;
pub use preferences::Broken;
pub use trace::{Step, Trace};

pub struct Evaluator<'a> {
    model: &'a Model,
    stop: &'a AtomicBool,
    columns: Vec<Vec<Column<'a>>>,
    levels: Vec<Objective>,
    recursive_relations: Vec<Vec<SymbolId>>,
    recursive_functions: Vec<Vec<SymbolId>>,
}

/// An entry that is null because no row applies, or because rows of a standard DMN table clash.
#[derive(Clone, Debug, PartialEq)]
pub struct Gap {
    pub symbol: SymbolId,
    pub entry: usize,
    pub is_clash: bool,
}

fn demand(holds: bool, place: Place) -> Verdict {
    if holds { Ok(()) } else { Err(Rejection::Broken(place)) }
}

impl<'a> Evaluator<'a> {
    pub fn new(model: &'a Model, stop: &'a AtomicBool) -> Self {
        let recursive = |relations| crate::language::typed::dependencies::recursive_groups(model, relations);
        Self {
            model,
            stop,
            columns: model.defining_columns(),
            levels: model.levels(),
            recursive_relations: recursive(true),
            recursive_functions: recursive(false),
        }
    }

    /// Gives the solution's gaps if every table holds in it.
    pub fn verify(&self, solution: &Solution) -> Result<Vec<Gap>, Rejection> {
        let reader = self.reader(solution);
        let mut gaps = Vec::new();
        for setting in &self.model.settings {
            demand(solution.value(setting.symbol, setting.entry) == setting.value, Place::REQUEST)?;
        }
        for symbol in self.model.glossary.symbol_ids() {
            self.verify_type(symbol, solution)?;
            self.verify_data(symbol, solution)?;
            self.verify_decision(symbol, &reader, &mut gaps)?;
            for &column in self.columns[symbol.0].iter().filter(|column| column.table.policy.lists()) {
                self.verify_lists(symbol, column, &reader)?;
            }
            for &column in self.columns[symbol.0].iter().filter(|column| column.table.policy.aggregates()) {
                self.verify_total(column, &reader)?;
            }
        }
        for table in self.model.tables.iter().filter(|table| table.policy == Policy::Constraint) {
            self.verify_constraints(table, &reader)?;
        }
        self.recursive_relations.iter().try_for_each(|group| self.verify_least(group, solution))?;
        self.recursive_functions.iter().try_for_each(|group| self.verify_nulls_have_causes(group, &reader))?;
        Ok(gaps)
    }

    pub fn reader<'s>(&self, solution: &'s Solution) -> Reader<'s>
    where
        'a: 's,
    {
        Reader::new(&self.model.glossary, solution, self.stop)
    }

    /// The value of each of the model's levels.
    pub fn objectives(&self, solution: &Solution) -> Result<Vec<Value>, Rejection> {
        let reader = self.reader(solution);
        self.levels.iter().map(|level| Ok(reader.value(&level.expression, &[])?.unwrap_or(Value::Null))).collect()
    }

    /// Only its type, a table or a setting can make an entry null.
    fn verify_type(&self, symbol: SymbolId, solution: &Solution) -> Verdict {
        let glossary = &self.model.glossary;
        let (declared, count) = (&glossary[symbol], glossary.entry_count(symbol));
        let values = match &solution.symbols[symbol.0] {
            Interpretation::Relation(entries) => {
                return demand(declared.is_relation && entries.iter().all(|&entry| entry < count), declared.place);
            }
            Interpretation::Function(values) => values,
        };
        demand(!declared.is_relation && values.len() == count, declared.place)?;
        let is_decided = self.columns[symbol.0].iter().any(|column| column.table.policy.decides());
        for (entry, value) in values.iter().enumerate() {
            let is_set =
                || self.model.settings.iter().any(|setting| (setting.symbol, setting.entry) == (symbol, entry));
            let fits = if value.is_null() {
                is_decided
                    || declared.is_optional
                    || self.model.data[symbol.0].as_ref().is_some_and(|data| data.fact(entry).is_some())
                    || is_set()
                    || self.is_totalled(symbol, entry)
            } else {
                declared.is_list || glossary[declared.result].contains(value)
            };
            demand(fits, declared.place)?;
        }
        Ok(())
    }

    fn verify_data(&self, symbol: SymbolId, solution: &Solution) -> Verdict {
        let Some(data) = &self.model.data[symbol.0] else { return Ok(()) };
        data.facts.iter().try_for_each(|fact| demand(solution.value(symbol, fact.entry) == fact.value, fact.place))?;
        match &solution.symbols[symbol.0] {
            Interpretation::Relation(entries) => {
                demand(entries.iter().all(|&entry| data.fact(entry).is_some()), data.headers[0])
            }
            Interpretation::Function(_) => Ok(()),
        }
    }

    fn verify_constraints(&self, table: &RuleTable, reader: &Reader) -> Verdict {
        self.for_each_instance(table, reader, &mut |row, values| {
            row.outputs.iter().flatten().try_for_each(|test| demand(reader.holds(test, values)?, test.place))
        })
    }
}
