//! What the C+, C<, C> and C# tables demand.

use std::collections::{BTreeMap, BTreeSet};

use super::{Evaluator, Reader, Verdict, demand};
use crate::document::Policy;
use crate::language::typed::{Column, SymbolId};
use crate::values::{Base, Number, Value};

impl Evaluator<'_> {
    pub(super) fn verify_total(&self, column: Column, reader: &Reader) -> Verdict {
        let (table, output) = (column.table, column.output());
        let base =
            output.header.application().map_or(Base::Real, |(it, _)| reader.glossary[reader.glossary[it].result].base);
        let grouping = output.header.variables();
        let mut terms: BTreeMap<Vec<Value>, Vec<Value>> = BTreeMap::new();
        let mut key = Vec::new();
        self.for_each_instance(table, reader, &mut |row, variables| {
            let Some(cell) = &row.outputs[column.index] else { return Ok(()) };
            key.clear();
            key.extend(grouping.iter().map(|&variable| variables[variable].clone()));
            let term = reader.value(cell, variables)?;
            match terms.get_mut(&key) {
                Some(terms) => terms.extend(term),
                None => drop(terms.insert(key.clone(), term.into_iter().collect())),
            }
            Ok(())
        })?;
        let types: Vec<_> =
            grouping.iter().map(|&variable| &self.model.glossary[table.variables[variable].type_id]).collect();
        let combinations = types.iter().fold(1, |count: usize, it| count.saturating_mul(it.size().unwrap_or(0)));
        let mut variables = vec![Value::Null; table.variables.len()];
        for mut combination in 0..combinations {
            reader.heed_stop()?;
            for (&variable, it) in grouping.iter().zip(&types) {
                let size = it.size().unwrap_or(1);
                variables[variable] = it.value(combination % size);
                combination /= size;
            }
            let Some(actual) = reader.value(&output.header, &variables)? else { continue };
            let key: Vec<Value> = grouping.iter().map(|&variable| variables[variable].clone()).collect();
            let expected = match (terms.get(&key), column.empty_total()) {
                (None, Some(default)) => default,
                (terms, _) if table.is_standard && table.policy == Policy::Count => {
                    (terms.map_or(0, Vec::len) as i64).into()
                }
                (terms, _) => total(table.policy, terms.map_or(&[], Vec::as_slice), base),
            };
            demand(actual == expected, output.header.place)?;
        }
        Ok(())
    }

    /// Whether the entry is named outright by the header of a collect table, which may then leave it null.
    pub(super) fn is_totalled(&self, symbol: SymbolId, entry: usize) -> bool {
        let arguments = self.model.glossary.entry_arguments(symbol, entry);
        self.columns[symbol.0].iter().any(|column| {
            let mut bound = BTreeMap::new();
            column.arguments().iter().zip(&arguments).all(|(written, value)| match written.variable() {
                Some(index) => {
                    self.model.glossary[column.table.variables[index].type_id].contains(value)
                        && *bound.entry(index).or_insert(value) == value
                }
                None => written.literal() == Some(value),
            })
        })
    }
}

fn total(policy: Policy, terms: &[Value], base: Base) -> Value {
    if policy == Policy::Count {
        return (terms.iter().collect::<BTreeSet<_>>().len() as i64).into();
    }
    let Some(numbers) = terms.iter().map(Value::magnitude).collect::<Option<Vec<&Number>>>() else {
        return Value::Null;
    };
    let result = match policy {
        Policy::Least => numbers.into_iter().min().cloned(),
        Policy::Greatest => numbers.into_iter().max().cloned(),
        _ => Some(numbers.into_iter().fold(Number::ZERO, |sum, number| &sum + number)),
    };
    result.map_or(Value::Null, |number| base.value(number))
}
