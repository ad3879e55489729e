//! Symbols that are defined from each other.
//!
//! Usually no single entry depends on itself, as with a stock level from day to day, and each is simply worked out from
//! the others. In a true circle every entry becomes an unknown that must equal its definition.

use std::collections::BTreeMap;

use cdmn_model::dependencies::recursive_groups;
use cdmn_model::typed::{Expression, SymbolId};
use cdmn_model::{Number, Value};

use super::expressions::Binding;
use super::stores::{Slot, Store};
use super::{Ground, Grounded, Grounder, Halt, MOST_BYTES, too_large};
use crate::problem::{Domain, Term};

/// Longer chains of entries waiting for each other are treated as circles, to spare the stack.
const MOST_DEPTH: usize = 5000;

/// Keeps the nulls of a circle from supporting each other: each must come from a null of lower rank, or from outside.
#[derive(Default)]
pub(super) struct Circle {
    ranks: BTreeMap<(SymbolId, usize), Term>,
    /// For each entry: when a row passes it a null, and when that null has a cause.
    nulls: BTreeMap<(SymbolId, usize), Vec<(Term, Term)>>,
}

impl Grounder<'_> {
    pub(super) fn define_recursive(&mut self, group: &[SymbolId]) -> Grounded {
        if group.iter().all(|&symbol| self.glossary[symbol].is_relation) {
            return self.define_least(group);
        }
        if let Some(&large) =
            group.iter().find(|&&symbol| self.glossary.entry_count(symbol) > MOST_BYTES / size_of::<Slot>())
        {
            return Err(too_large(self.glossary[large].place));
        }
        let (constraints, decisions) = (self.problem.constraints.len(), self.problem.decisions.len());
        match self.define_lazily(group) {
            Err(Halt::Cycle) => {
                self.problem.constraints.truncate(constraints);
                self.problem.decisions.truncate(decisions);
                self.guards.clear();
                self.depth = 0;
                self.define_circle(group)
            }
            other => other,
        }
    }

    fn define_lazily(&mut self, group: &[SymbolId]) -> Grounded {
        for &symbol in group {
            self.set_store(symbol, Store::Lazy(vec![Slot::Unread; self.glossary.entry_count(symbol)]));
        }
        for &symbol in group {
            let values: Grounded<Vec<_>> =
                (0..self.glossary.entry_count(symbol)).map(|entry| Ok((entry, self.read(symbol, entry)?))).collect();
            let store = self.store_of(symbol, values?);
            self.set_store(symbol, store);
        }
        group.iter().try_for_each(|&symbol| self.demand_indirect_totals(symbol))
    }

    pub(super) fn define_entry(&mut self, symbol: SymbolId, entry: usize) -> Grounded<Ground> {
        if self.depth > MOST_DEPTH {
            return Err(Halt::Cycle);
        }
        self.set_slot(symbol, entry, Slot::InProgress);
        self.depth += 1;
        let value = self.values(symbol, Some(entry))?.pop().map_or(Ground::NULL, |(_, value)| value);
        self.depth -= 1;
        self.set_slot(symbol, entry, Slot::Done(value.clone()));
        Ok(value)
    }

    fn set_slot(&mut self, symbol: SymbolId, entry: usize, slot: Slot) {
        if let Store::Lazy(slots) = &mut self.stores[symbol.0] {
            slots[entry] = slot;
        }
    }

    fn define_circle(&mut self, group: &[SymbolId]) -> Grounded {
        let within = |relations| -> Vec<Vec<SymbolId>> {
            recursive_groups(self.model, relations).into_iter().filter(|it| group.contains(&it[0])).collect()
        };
        let (least_groups, function_groups) = (within(true), within(false));
        let guessed: Vec<SymbolId> =
            group.iter().copied().filter(|symbol| !least_groups.iter().flatten().any(|it| it == symbol)).collect();
        for &symbol in &guessed {
            let values: Grounded<Vec<_>> =
                (0..self.glossary.entry_count(symbol)).map(|entry| Ok((entry, self.guess(symbol, entry)?))).collect();
            let store = self.store_of(symbol, values?);
            self.set_store(symbol, store);
        }
        least_groups.iter().try_for_each(|relations| self.define_least(relations))?;
        for functions in &function_groups {
            let count: usize = functions.iter().map(|&symbol| self.glossary.entry_count(symbol)).sum();
            let range = Domain::Whole(Some(Number::ZERO), Some((count as i64).into()));
            for &symbol in functions {
                for entry in 0..self.glossary.entry_count(symbol) {
                    self.circle.ranks.insert((symbol, entry), self.problem.terms.variable(range.clone()));
                }
            }
            functions.iter().try_for_each(|&symbol| self.demand_guesses_right(symbol))?;
            self.demand_causes();
        }
        guessed
            .iter()
            .filter(|symbol| !function_groups.iter().flatten().any(|it| it == *symbol))
            .try_for_each(|&symbol| self.demand_guesses_right(symbol))
    }

    fn guess(&mut self, symbol: SymbolId, entry: usize) -> Grounded<Ground> {
        let declared = &self.glossary[symbol];
        self.checkpoint(declared.place)?;
        if let Some(fact) = self.model.data[symbol.0].as_ref().and_then(|data| data.fact(entry)) {
            return Ok(Ground::Known(fact.value.clone()));
        }
        let term = self.new_decision(symbol)?;
        if declared.is_relation {
            return Ok(Ground::truth(term));
        }
        Ok(self.with_null(term, declared.place))
    }

    fn demand_guesses_right(&mut self, symbol: SymbolId) -> Grounded {
        let defined: BTreeMap<usize, Ground> = self.values(symbol, None)?.into_iter().collect();
        for entry in 0..self.glossary.entry_count(symbol) {
            let guess = self.read(symbol, entry)?;
            self.demand_same(
                &guess,
                defined.get(&entry).unwrap_or(&Ground::Known(Value::Bool(false))),
                self.glossary[symbol].place,
            );
        }
        self.demand_indirect_totals(symbol)
    }

    /// Within a circle, records that `cell` may pass a null on to an entry.
    pub(super) fn note_null(
        &mut self,
        symbol: SymbolId,
        entry: usize,
        applies: Term,
        cell: &Expression,
        value: &Ground,
        bindings: &[Binding],
    ) -> Grounded {
        let Some(&rank) = self.circle.ranks.get(&(symbol, entry)) else { return Ok(()) };
        let passes_null = self.terms().and([applies, value.null()]);
        let (cause, _) = self.guarded(|grounder| grounder.null_has_cause(cell, bindings, rank).map(Some))?;
        let caused = self.terms().and([passes_null, cause.unwrap_or(Term::FALSE)]);
        self.circle.nulls.entry((symbol, entry)).or_default().push((passes_null, caused));
        Ok(())
    }

    /// For an expression that is null.
    fn null_has_cause(&mut self, expression: &Expression, bindings: &[Binding], rank: Term) -> Grounded<Term> {
        let (mut causes, mut nulls) = (Vec::new(), Vec::new());
        if let Some((symbol, arguments)) = expression.application() {
            for (entry, is_meant) in self.targets(symbol, arguments, bindings)?.into_iter().flatten() {
                let is_earlier = self
                    .circle
                    .ranks
                    .get(&(symbol, entry))
                    .map_or(Term::TRUE, |&other| self.problem.terms.below(other, rank));
                causes.push(self.terms().and([is_meant, is_earlier]));
            }
            return Ok(self.terms().or(causes));
        }
        // A total is null only for lack of terms.
        for operand in expression.operands().filter(|_| !expression.is_total()) {
            let null = self.expression(operand, bindings)?.map_or(Term::FALSE, |value| value.null());
            let cause = self.null_has_cause(operand, bindings, rank)?;
            causes.push(self.terms().and([null, cause]));
            nulls.push(null);
        }
        let any_null = self.terms().or(nulls);
        causes.push(self.terms().not(any_null));
        Ok(self.terms().or(causes))
    }

    fn demand_causes(&mut self) {
        for ((symbol, _), nulls) in std::mem::take(&mut self.circle).nulls {
            let terms = self.terms();
            let (passed, caused) = (terms.or(nulls.iter().map(|it| it.0)), terms.or(nulls.iter().map(|it| it.1)));
            let demand = terms.implies(passed, caused);
            self.problem.require(demand, self.glossary[symbol].place);
        }
    }
}
