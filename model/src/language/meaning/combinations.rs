//! Goes through every value of some variables, to find those that meet some conditions.

use super::{Reader, Verdict};
use crate::language::typed::{Comparison, Expression, Interpretation, Kind, Variable};
use crate::values::Value;

type Visit<'v> = &'v mut dyn FnMut(&[Value]) -> Verdict;

struct Search<'s> {
    reader: &'s Reader<'s>,
    variables: &'s [Variable],
    /// The index of the first of them.
    first: usize,
    /// By how many of the variables they need.
    conditions: Vec<Vec<&'s Expression>>,
}

impl Reader<'_> {
    /// `outer` are the values of the variables that come before these.
    pub fn for_each_combination(
        &self,
        outer: Vec<Value>,
        variables: &[Variable],
        conditions: Vec<&Expression>,
        visit: Visit,
    ) -> Verdict {
        let (first, mut values) = (outer.len(), outer);
        values.resize(first + variables.len(), Value::Null);
        // A condition is tested as soon as its variables have values.
        let mut by_need = vec![Vec::new(); variables.len() + 1];
        for condition in conditions {
            let needed = condition.variables().last().map_or(0, |last| (last + 1).saturating_sub(first));
            by_need[needed].push(condition);
        }
        Search { reader: self, variables, first, conditions: by_need }.choose(0, &mut values, visit)
    }
}

impl Search<'_> {
    fn choose(&self, chosen: usize, values: &mut [Value], visit: Visit) -> Verdict {
        for condition in &self.conditions[chosen] {
            if !self.reader.holds(condition, values)? {
                return Ok(());
            }
        }
        let Some(variable) = self.variables.get(chosen) else { return visit(values) };
        let it = &self.reader.glossary[variable.type_id];
        let shortlist = self.shortlist(chosen, values)?;
        let all = it.values().take(if shortlist.is_some() { 0 } else { usize::MAX });
        for value in shortlist.into_iter().flatten().filter(|value| it.contains(value)).chain(all) {
            self.reader.heed_stop()?;
            values[self.first + chosen] = value;
            self.choose(chosen + 1, values, visit)?;
        }
        Ok(())
    }

    /// The only values worth trying for a variable, where a condition says that it equals something, or is the last
    /// argument of a relation. Without this, checking a sparse relation would take the square of its size.
    fn shortlist(&self, chosen: usize, values: &[Value]) -> Verdict<Option<Vec<Value>>> {
        let variable = self.first + chosen;
        let is_chosen = |it: &Expression| {
            let mut is_chosen = true;
            it.walk(&mut |part| is_chosen &= part.variable() != Some(variable));
            is_chosen
        };
        for condition in &self.conditions[chosen + 1] {
            if let Kind::Compare(Comparison::Equal, header, cell) = &*condition.kind
                && header.variable() == Some(variable)
                && is_chosen(cell)
            {
                return Ok(Some(self.reader.value(cell, values)?.into_iter().collect()));
            }
            if let Some((symbol, [others @ .., last])) = condition.application()
                && let Interpretation::Relation(entries) = &self.reader.solution.symbols[symbol.0]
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
}
