//! Grounds a total in a cell, such as `sum(wage of Person where Person works on Day)`.

use std::collections::BTreeMap;
use std::sync::Arc;

use cdmn_model::document::Policy;
use cdmn_model::typed::{Aggregate, Base, Expression, Operator, Total, TypeId};
use cdmn_model::{Diagnostic, Number, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::combinations::Sweep;
use super::decisions::Hit;
use super::expressions::Binding;
use super::{Ground, Grounded, Grounder, MOST_BYTES, refuse, too_large};
use crate::problem::{Relation, Term};

/// By the total's address and the positions of the variables that it depends on. Each keeps its total alive.
pub(super) type Memory = FxHashMap<(usize, SmallVec<[usize; 4]>), (Arc<Total>, Ground)>;

/// One combination that may count.
pub(super) struct Item {
    /// Of the last variable's value.
    pub position: usize,
    pub counts: Term,
    /// None is null where it counts.
    pub terms: SmallVec<[Ground; 1]>,
}

impl Grounder<'_> {
    pub(super) fn cell_total(
        &mut self,
        total: &Arc<Total>,
        parts: &[Expression],
        outer: &[Binding],
        whole: &Expression,
    ) -> Grounded<Ground> {
        let key = (Arc::as_ptr(total) as usize, total.outer.iter().map(|&index| outer[index].position).collect());
        let is_demanded = self.demanded.iter().any(|it| Arc::ptr_eq(it, total));
        if let Some((_, known)) = self.cell_totals.get(&key) {
            return Ok(known.clone());
        }
        let items = self.items(total, parts, outer, whole)?;
        if total.aggregate == Aggregate::RoundTrip && is_demanded {
            return self.demanded_trip(total, &items, whole.place).map(Ground::truth);
        }
        let value = self.combine(total, &items, whole)?;
        self.cell_totals.insert(key, (total.clone(), value.clone()));
        Ok(value)
    }

    pub(super) fn items(
        &mut self,
        total: &Total,
        parts: &[Expression],
        outer: &[Binding],
        whole: &Expression,
    ) -> Grounded<Vec<Item>> {
        let ((conditions, terms), mut items) = (total.split(parts), Vec::new());
        let unused = Binding { value: Value::Null, position: 0, type_id: TypeId::BOOLEAN };
        let outer = outer.iter().cloned().chain(std::iter::repeat(unused)).take(total.first).collect();
        let (variables, place) = (&total.variables, whole.place);
        let sweep = Sweep { title: "", place, outer, variables, is_wanted: vec![true; variables.len()], conditions };
        self.for_each_combination(&sweep, &mut |grounder, bindings, conditions| {
            let (values, within_types) = grounder.guarded(|grounder| {
                terms
                    .iter()
                    .map(|term| grounder.expression(term, bindings))
                    .collect::<Grounded<Option<SmallVec<[_; 1]>>>>()
            })?;
            let mut values = values.unwrap_or_default();
            let applies = grounder.terms().and(conditions.iter().copied().chain([within_types]));
            if total.aggregate == Aggregate::Weights && applies != Term::FALSE {
                check_weight(&values[0], &terms[0], total, bindings)?;
            }
            let null = grounder.terms().or(values.iter().map(Ground::null));
            let counts = grounder.terms().unless(applies, null);
            for value in &mut values {
                if let Ground::Open { term, .. } = *value {
                    *value = grounder.close(term, Term::FALSE, grounder.glossary[total.term_type].base);
                }
            }
            let position = bindings.last().map_or(0, |binding| binding.position);
            items.extend((counts != Term::FALSE).then_some(Item { position, counts, terms: values }));
            if items.len() * size_of::<Item>() > MOST_BYTES { Err(too_large(place)) } else { Ok(()) }
        })?;
        Ok(items)
    }

    fn combine(&mut self, total: &Total, items: &[Item], whole: &Expression) -> Grounded<Ground> {
        let (base, place) = (self.glossary[total.term_type].base, whole.place);
        let hit = |item: &Item| Hit { target: 0, applies: item.counts, value: item.terms[0].clone(), place };
        let (hits, counts) = (|| items.iter().map(hit).collect::<Vec<_>>(), || items.iter().map(|item| item.counts));
        let (term, base) = match total.aggregate {
            Aggregate::Sum => (self.sum(Number::ZERO, &hits()), base),
            Aggregate::Weights => (self.weights(items), Base::Real),
            Aggregate::Count => (self.count(items), Base::Int),
            Aggregate::CountDistinct => (self.count_distinct(&hits()), Base::Int),
            Aggregate::Average => return self.average(items, &hits(), whole),
            Aggregate::Least | Aggregate::Greatest if base == Base::Text => {
                return self.extreme_text(total, items, whole);
            }
            Aggregate::Least | Aggregate::Greatest => {
                let policy = if total.aggregate == Aggregate::Least { Policy::Least } else { Policy::Greatest };
                let (any, term) = (
                    self.terms().or(counts()),
                    if items.is_empty() { Term::ZERO } else { self.extreme(policy, &hits(), base) },
                );
                let none = self.terms().not(any);
                return Ok(self.close(term, none, base));
            }
            Aggregate::Any => (self.terms().or(counts()), Base::Boolean),
            Aggregate::All => {
                let holds: Vec<Term> = items.iter().map(|item| self.holds(&item.terms[0])).collect();
                let each: Vec<Term> =
                    counts().zip(holds).map(|(counts, holds)| self.terms().implies(counts, holds)).collect();
                (self.terms().and(each), Base::Boolean)
            }
            Aggregate::LongestRun => (self.longest_run(total, items), Base::Int),
            Aggregate::AllDifferent => (self.all_different(items, base, place)?, Base::Boolean),
            Aggregate::NoOverlap => (self.no_overlap(items, base, place)?, Base::Boolean),
            Aggregate::RoundTrip => (self.round_trip(total, items, place)?, Base::Boolean),
        };
        self.checkpoint(place)?;
        Ok(self.close(term, Term::FALSE, base))
    }

    fn count(&mut self, items: &[Item]) -> Term {
        self.terms().sum(items.iter().map(|item| (item.counts, Number::ONE)))
    }

    fn weights(&mut self, items: &[Item]) -> Term {
        let mut multiples = Vec::new();
        for item in items {
            let (weight, terms) = (self.open(&item.terms[0]).0, self.terms());
            multiples.push(match terms.as_constant(weight).cloned() {
                Some(weight) => (item.counts, weight.max(Number::ZERO)),
                None => {
                    let charged = terms.if_else(item.counts, weight, Term::ZERO);
                    let may_be_negative = terms.bounds(charged).low.as_ref().is_none_or(Number::is_negative);
                    (if may_be_negative { terms.greatest([charged, Term::ZERO]) } else { charged }, Number::ONE)
                }
            });
        }
        self.terms().sum(multiples)
    }

    /// A case for each count keeps it linear.
    fn average(&mut self, items: &[Item], hits: &[Hit], whole: &Expression) -> Grounded<Ground> {
        const MOST_COUNTS: i64 = 200;
        let (sum, count) = (self.sum(Number::ZERO, hits), self.count(items));
        let [sum, divisor] = [sum, count].map(|term| self.close(term, Term::FALSE, Base::Real));
        let Some((fewest, most)) =
            self.problem.terms.whole_range(count).filter(|(low, high)| high - low <= MOST_COUNTS)
        else {
            return self.calculate(Operator::Divide, &sum, &divisor, whole.place);
        };
        let mut cases = Vec::new();
        for number in fewest.max(0)..=most {
            let mean = self.calculate(Operator::Divide, &sum, &Ground::Known(number.into()), whole.place)?;
            cases.push((self.terms().compare(count, Relation::Equal, &number.into()), mean));
        }
        Ok(self.choose(&cases, Base::Real))
    }

    /// The first text in the order, or in its reverse, that some item has.
    fn extreme_text(&mut self, total: &Total, items: &[Item], whole: &Expression) -> Grounded<Ground> {
        let mut present = BTreeMap::<(Value, Value), Vec<Term>>::new();
        for item in items {
            let cases = self.cases_of(&item.terms[0], Base::Text).filter(|_| !self.may_be_any_text(&item.terms[0]));
            for (is_it, text) in cases.ok_or_else(|| self.needs_values(whole.operands().nth(1), whole.place))? {
                let key = (self.glossary[total.term_type].rank(&text), text);
                present.entry(key).or_default().push(self.terms().and([item.counts, is_it]));
            }
        }
        let mut in_order: Vec<_> = present.into_iter().collect();
        if total.aggregate == Aggregate::Greatest {
            in_order.reverse();
        }
        let (mut cases, mut earlier) = (Vec::new(), Term::FALSE);
        for ((_, text), holders) in in_order {
            let is_present = self.terms().or(holders);
            cases.push((self.terms().unless(is_present, earlier), Ground::Known(text)));
            earlier = self.terms().or([earlier, is_present]);
        }
        cases.push((self.terms().not(earlier), Ground::NULL));
        cases.retain(|(holds, _)| *holds != Term::FALSE);
        Ok(self.choose(&cases, Base::Text))
    }
}

/// A weight that the data makes negative is a mistake in the data.
fn check_weight(weight: &Ground, cell: &Expression, total: &Total, bindings: &[Binding]) -> Grounded {
    let Some(weight) = weight.known().and_then(Value::as_number).filter(|it| it.is_negative()) else { return Ok(()) };
    let values =
        total.variables.iter().zip(bindings).map(|(variable, it)| format!("{} is {}", variable.name, it.value));
    let when =
        if bindings.is_empty() { String::new() } else { format!(" when {}", cdmn_model::text::listed(values, "and")) };
    let mistake = Diagnostic::error(format!("This weight is {weight}{when}, and a weight is never negative."));
    Err(refuse(mistake.at(cell.place).hint("To count it as 0 there, write max(0, ...) around it.")))
}
