//! Grounds `if`, "for every" and `some`, joined texts, and arithmetic on dates.

use cdmn_model::document::Place;
use cdmn_model::typed::{Base, Binder, Expression, Kind, Operator};
use cdmn_model::{Reckoning, Temporal, Value};

use super::by_cases::too_many_cases;
use super::candidates::Candidates;
use super::expressions::Binding;
use super::{Ground, Grounded, Grounder};
use crate::problem::Term;

impl Grounder<'_> {
    /// Only the branch that is taken has to stay within its argument types.
    pub(super) fn branches<T>(
        &mut self,
        parts: &[Expression],
        bindings: &[Binding],
        mut work: impl FnMut(&mut Self, &Expression) -> Grounded<Option<T>>,
    ) -> Grounded<Vec<(Term, T)>> {
        let Some(condition) = self.expression(&parts[0], bindings)? else { return Ok(Vec::new()) };
        let holds = self.holds(&condition);
        let mut cases = Vec::new();
        for (is_taken, branch) in [holds, self.terms().not(holds)].into_iter().zip(&parts[1..]) {
            if is_taken != Term::FALSE {
                let (value, within_types) = self.guarded(|grounder| work(grounder, branch))?;
                let guard = self.terms().implies(is_taken, within_types);
                self.guards.extend((guard != Term::TRUE).then_some(guard));
                cases.extend(value.map(|value| (is_taken, value)));
            }
        }
        Ok(cases)
    }

    pub(super) fn quantified(
        &mut self,
        binder: &Binder,
        [narrowing, body]: &[Expression; 2],
        bindings: &[Binding],
    ) -> Grounded<Ground> {
        let type_id = binder.variable.type_id;
        let mut bindings = bindings.to_vec();
        bindings.resize(bindings.len().max(binder.index + 1), Binding { value: Value::Null, position: 0, type_id });
        // Those that settle the matter: an example for `some`, an exception for "for every".
        let (mut witnesses, mut inside, mut outside) = (Vec::new(), Vec::new(), Vec::new());
        for position in self.worth_trying(binder, [narrowing, body], &mut bindings)?.iter() {
            self.checkpoint(binder.variable.place)?;
            bindings[binder.index] = Binding { value: self.glossary[type_id].value(position), position, type_id };
            let (counts, is_judged) = self.guarded(|grounder| grounder.expression(narrowing, &bindings))?;
            let counts = self.holds(&counts.unwrap_or(Ground::NULL));
            let counts = self.terms().and([counts, is_judged]);
            outside.push(self.terms().not(is_judged));
            if counts != Term::FALSE {
                let (holds, within_types) = self.guarded(|grounder| grounder.expression(body, &bindings))?;
                let (holds, terms) = (self.holds(&holds.unwrap_or(Ground::NULL)), self.terms());
                let is_inside = terms.and([counts, within_types]);
                inside.push(is_inside);
                outside.push(terms.unless(counts, within_types));
                witnesses.push(if binder.is_some {
                    terms.and([is_inside, holds])
                } else {
                    terms.unless(is_inside, holds)
                });
            }
        }
        // Where every value takes a symbol outside its types, the row as a whole doesn't apply.
        let (any_inside, any_outside) = (self.terms().or(inside), self.terms().or(outside));
        let guard = self.terms().implies(any_outside, any_inside);
        self.guards.extend((guard != Term::TRUE).then_some(guard));
        let any = self.terms().or(witnesses);
        Ok(Ground::truth(if binder.is_some { any } else { self.terms().not(any) }))
    }

    /// Follows the data to the values that can settle a `some` or a "for every".
    fn worth_trying(
        &mut self,
        binder: &Binder,
        parts: [&Expression; 2],
        bindings: &mut [Binding],
    ) -> Grounded<Candidates> {
        const FEW_VALUES: usize = 24;
        let size = self.glossary[binder.variable.type_id].size().unwrap_or(0);
        bindings[binder.index].type_id = binder.variable.type_id;
        // Where a value can take a symbol outside its types, the values that settle nothing count too.
        if size <= FEW_VALUES || !parts.iter().all(|part| self.stays_inside(part, bindings)) {
            return Ok(Candidates::Run(0..size));
        }
        let conditions: Vec<_> =
            parts[..if binder.is_some { 2 } else { 1 }].iter().flat_map(|it| it.conjuncts()).collect();
        let is_bound: Vec<bool> = (0..bindings.len()).map(|variable| variable != binder.index).collect();
        let sources = self.sources(binder.index, &conditions, &is_bound);
        self.candidates(binder.index, &sources, bindings)
    }

    /// Whether it applies symbols only to variables of just their types, and has no variables of its own.
    fn stays_inside(&self, expression: &Expression, bindings: &[Binding]) -> bool {
        let mut is_inside = true;
        expression.walk(&mut |part| {
            is_inside &= !matches!(*part.kind, Kind::Quantified(..)) && !part.is_total();
            if let Some((symbol, arguments)) = part.application() {
                let type_of = |argument: &Expression| Some(bindings.get(argument.variable()?)?.type_id);
                is_inside &=
                    arguments.iter().map(type_of).eq(self.glossary[symbol].arguments.iter().copied().map(Some));
            }
        });
        is_inside
    }

    pub(super) fn join(&mut self, left: &Ground, right: &Ground, place: Place) -> Grounded<Ground> {
        let joined = |texts: &[Value]| {
            Some(Value::text(&format!("{}{}", texts[0], texts[1]))).filter(|_| !texts.contains(&Value::Null))
        };
        let operands = [(left, Base::Text), (right, Base::Text)];
        self.by_cases(&operands, Base::Text, &|texts| joined(texts).unwrap_or(Value::Null))
            .ok_or_else(|| too_many_cases(place))
    }

    pub(super) fn reckon(&mut self, how: Reckoning, left: &Ground, right: &Ground, place: Place) -> Grounded<Ground> {
        let base = how.result.map_or(Base::Real, Base::Temporal);
        if how.needs_calendar() {
            let [first, second] = how.operands.map(|kind| kind.map_or(Base::Real, Base::Temporal));
            let moved = |values: &[Value]| how.by_calendar(values[0].magnitude()?, values[1].magnitude()?);
            let found = self.by_cases(&[(left, first), (right, second)], base, &|it| moved(it).unwrap_or(Value::Null));
            return found.ok_or_else(|| too_many_cases(place));
        }
        let scale = |kind| Ground::Known(Temporal::scale(kind).into());
        let left = self.calculate(Operator::Multiply, left, &scale(how.operands[0]), place)?;
        let right = self.calculate(Operator::Multiply, right, &scale(how.operands[1]), place)?;
        let mut result = self.calculate(how.operator, &left, &right, place)?;
        if how.result == Some(Temporal::Time) {
            result = self.calculate(Operator::Remainder, &result, &scale(Some(Temporal::Date)), place)?;
        }
        if how.result.is_some() {
            result = self.calculate(Operator::FloorDivide, &result, &scale(how.result), place)?;
        }
        let (term, null) = self.open(&result);
        Ok(self.close(term, null, base))
    }
}
