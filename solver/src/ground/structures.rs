//! Grounds `all different`, `no overlap` and `round trip`, in the forms that the engines take whole.

use std::collections::{BTreeMap, BTreeSet};

use cdmn_model::document::Place;
use cdmn_model::typed::{Base, Total};
use cdmn_model::{Number, Temporal};

use super::cell_totals::Item;
use super::{Ground, Grounded, Grounder};
use crate::problem::{Domain, Global, Relation, Task, Term, Terms};

/// Beyond this many terms, a count for each value is smaller than a rule for each pair, if the values are few.
const MOST_PAIRED: usize = 300;

/// From `start` up to `end`, where it counts and is not empty.
#[derive(Clone, Copy)]
struct Period {
    start: Term,
    end: Term,
    is_present: Term,
}

impl Grounder<'_> {
    pub(super) fn all_different(&mut self, items: &[Item], base: Base, place: Place) -> Grounded<Term> {
        let is_known = |item: &&Item| item.terms[0].known().is_some();
        let (known, open): (Vec<&Item>, Vec<&Item>) = items.iter().partition(is_known);
        let mut demands = Vec::new();
        if open.len() > MOST_PAIRED
            && let Some(once) = self.each_value_once(&items.iter().collect::<Vec<_>>(), base, open.len() / 2)
        {
            return Ok(once);
        }
        demands.extend(self.each_value_once(&known, base, 1));
        for (index, one) in open.iter().enumerate() {
            self.checkpoint(place)?;
            for other in known.iter().chain(&open[..index]) {
                let same = self.same(&one.terms[0], &other.terms[0]);
                let clash = self.terms().and([one.counts, other.counts, same]);
                demands.push(self.terms().not(clash));
            }
        }
        Ok(self.terms().and(demands))
    }

    /// `None` if some item has more cases than this.
    fn each_value_once(&mut self, items: &[&Item], base: Base, most_cases: usize) -> Option<Term> {
        let mut takers = BTreeMap::<_, Vec<(Term, Number)>>::new();
        for item in items {
            for (is_it, value) in self.cases_of(&item.terms[0], base).filter(|cases| cases.len() <= most_cases)? {
                takers.entry(value).or_default().push((self.terms().and([item.counts, is_it]), Number::ONE));
            }
        }
        let terms = self.terms();
        let at_most_one = |takers| {
            let count = terms.sum(takers);
            terms.compare(count, Relation::AtMost, &Number::ONE)
        };
        let demands: Vec<Term> = takers.into_values().map(at_most_one).collect();
        Some(terms.and(demands))
    }

    pub(super) fn no_overlap(&mut self, items: &[Item], base: Base, place: Place) -> Grounded<Term> {
        let mut periods: Vec<Period> = items.iter().flat_map(|item| self.periods(item, base)).collect();
        periods.retain(|period| period.is_present != Term::FALSE);
        let mut demands = Vec::new();
        for (index, one) in periods.iter().enumerate() {
            self.checkpoint(place)?;
            let terms = self.terms();
            for other in &periods[..index] {
                let [late, early] = [terms.below(one.start, other.end), terms.below(other.start, one.end)];
                let clash = terms.and([one.is_present, other.is_present, late, early]);
                demands.push(terms.not(clash));
            }
        }
        let holds = self.terms().and(demands);
        let tasks = tasks(self.terms(), &periods).filter(|tasks| tasks.len() > 1);
        self.problem.named.extend(tasks.map(|tasks| (Global::NoOverlap(tasks), holds)));
        Ok(holds)
    }

    /// Between times of day, one that runs past midnight takes the end and the start of the day.
    fn periods(&mut self, item: &Item, base: Base) -> [Period; 2] {
        let mut ends = [0, 1].map(|index| self.open(&item.terms[index]).0);
        let terms = self.terms();
        // Where it counts only on one machine, its length is the one on that machine.
        if let Some((variable, value)) = terms.as_value_test(item.counts).map(|(it, value)| (it, value.clone())) {
            let chosen = terms.constant(value);
            ends = ends.map(|end| terms.substitute(end, &[(variable, chosen)]));
        }
        let wraps = if base == Base::Temporal(Temporal::Time) { terms.below(ends[1], ends[0]) } else { Term::FALSE };
        let midnight = terms.constant(Temporal::scale(Some(Temporal::Date)));
        let parts = [(ends[0], terms.if_else(wraps, midnight, ends[1]), Term::TRUE), (Term::ZERO, ends[1], wraps)];
        parts.map(|(start, end, exists)| {
            let has_length = terms.below(start, end);
            Period { start, end, is_present: terms.and([item.counts, exists, has_length]) }
        })
    }

    /// For each item, when it leads to each.
    fn legs(&mut self, total: &Total, items: &[Item], place: Place) -> Grounded<Vec<Vec<Term>>> {
        let it = &self.glossary[total.variables[0].type_id];
        let names: Vec<Ground> = items.iter().map(|item| Ground::Known(it.value(item.position))).collect();
        let mut legs = Vec::new();
        for item in items {
            self.checkpoint(place)?;
            let named: Vec<Term> = names.iter().map(|name| self.same(&item.terms[0], name)).collect();
            legs.push(
                named
                    .into_iter()
                    .zip(items)
                    .map(|(is_named, to)| self.terms().and([is_named, item.counts, to.counts]))
                    .collect(),
            );
        }
        Ok(legs)
    }

    /// Each stop leads to one that counts, and no two to the same. Also gives when each is the first that counts.
    fn one_to_one(
        &mut self,
        total: &Total,
        items: &[Item],
        legs: &[Vec<Term>],
        place: Place,
    ) -> Grounded<(Vec<Term>, Vec<Term>)> {
        let (it, base) = (&self.glossary[total.variables[0].type_id], self.glossary[total.term_type].base);
        let all_count = Some(items.len()) == it.size() && items.iter().all(|item| item.counts == Term::TRUE);
        let (mut demands, mut firsts, mut earlier) =
            (vec![self.all_different(items, base, place)?], Vec::new(), Term::FALSE);
        for (item, legs) in items.iter().zip(legs) {
            let leads_on =
                if all_count { self.fits(&item.terms[0], it) } else { self.terms().or(legs.iter().copied()) };
            let terms = self.terms();
            demands.push(terms.implies(item.counts, leads_on));
            firsts.push(terms.unless(item.counts, earlier));
            earlier = terms.or([earlier, item.counts]);
        }
        Ok((demands, firsts))
    }

    /// Can be made to hold just where it is a round trip, by ranks that grow along it. So it must never be negated.
    pub(super) fn demanded_trip(&mut self, total: &Total, items: &[Item], place: Place) -> Grounded<Term> {
        let legs = self.legs(total, items, place)?;
        if items.iter().all(|item| item.counts == Term::TRUE && item.terms[0].known().is_some()) {
            return self.round_trip(total, items, place);
        }
        let (mut demands, firsts) = self.one_to_one(total, items, &legs, place)?;
        let last = firsts.iter().filter(|&&is_first| is_first != Term::TRUE).count() as i64;
        let range = Domain::Whole(Some(Number::ONE), Some(last.into()));
        let rank =
            |&is_first: &Term| if is_first == Term::TRUE { Term::ZERO } else { self.terms().variable(range.clone()) };
        let ranks: Vec<Term> = firsts.iter().map(rank).collect();
        for (from, legs) in legs.iter().enumerate() {
            self.checkpoint(place)?;
            let terms = self.terms();
            for (to, &is_taken) in legs.iter().enumerate() {
                let (goes_on, grows) = (terms.unless(is_taken, firsts[to]), terms.below(ranks[from], ranks[to]));
                demands.push(terms.implies(goes_on, grows));
            }
        }
        Ok(self.terms().and(demands))
    }

    /// Follows the legs from the first stop, for as many steps as there are others.
    pub(super) fn round_trip(&mut self, total: &Total, items: &[Item], place: Place) -> Grounded<Term> {
        let legs = self.legs(total, items, place)?;
        let (mut demands, mut is_at) = self.one_to_one(total, items, &legs, place)?;
        let mut visits: Vec<Vec<Term>> = is_at.iter().map(|&is_first| vec![is_first]).collect();
        for _ in 1..items.len() {
            let sources: Vec<usize> = (0..items.len()).filter(|&from| is_at[from] != Term::FALSE).collect();
            for (to, visits) in visits.iter_mut().enumerate() {
                self.checkpoint(place)?;
                let ways: Vec<Term> =
                    sources.iter().map(|&from| self.terms().and([is_at[from], legs[from][to]])).collect();
                visits.push(self.terms().or(ways));
            }
            is_at = visits.iter().filter_map(|visits| visits.last().copied()).collect();
        }
        let terms = self.terms();
        for (item, visits) in items.iter().zip(visits) {
            let is_visited = terms.or(visits);
            demands.push(terms.implies(item.counts, is_visited));
        }
        Ok(terms.and(demands))
    }
}

/// `None` unless each period starts at a whole unknown of its own, or at a known time, and lasts a whole time.
fn tasks(terms: &mut Terms, periods: &[Period]) -> Option<Vec<Task>> {
    let (mut tasks, mut starts) = (Vec::new(), BTreeSet::new());
    for &Period { start, end, is_present } in periods {
        let is_plain = match &terms.linear([(start, Number::ONE)]).parts[..] {
            [] => true,
            [(variable, factor)] => {
                *factor == Number::ONE
                    && matches!(terms.domain(*variable), Some(Domain::Whole(..)))
                    && starts.insert(*variable)
            }
            _ => false,
        };
        let length = terms.subtract(end, start);
        let (shortest, _) = terms.whole_range(start).and(terms.whole_range(length)).filter(|_| is_plain)?;
        let length = if shortest > 0 { length } else { terms.greatest([length, Term::TRUE]) };
        tasks.push(Task { start, length, is_present, need: 1 });
    }
    let others = terms.reachable(tasks.iter().flat_map(|task| [task.length, task.is_present]));
    others.iter().all(|part| !starts.contains(part)).then_some(tasks)
}
