//! Narrows the variables' domains by what the constraints say of them outright, and folds in those that are then fixed.

use std::collections::BTreeMap;
use std::ops::{Bound, RangeBounds};

use cdmn_model::Number;

use super::{Domain, Global, Node, Problem, Region, Relation, Rewritten, Term};

/// Each round may fix variables that make further constraints simple, but later rounds rarely pay.
const MOST_ROUNDS: usize = 4;

impl Problem {
    /// Each result is a rewriting of the one before it. Empty when nothing can be narrowed.
    pub fn narrowed(&self, is_over: &dyn Fn() -> bool) -> Vec<Rewritten> {
        let mut rounds: Vec<Rewritten> = Vec::new();
        while rounds.len() < MOST_ROUNDS {
            let problem = rounds.last().map_or(self, |last| &last.problem);
            let Some(domains) = problem.narrower_domains() else { break };
            let replace = |new: &mut Problem, term, _: &Domain| match problem.terms.node(term) {
                Node::Variable(index) => new.variable_in(domains[*index].clone()),
                _ => term,
            };
            let Some(rewritten) = problem.rewrite(&problem.constraints, |_| true, replace, |_| is_over()) else {
                break;
            };
            rounds.push(rewritten);
        }
        rounds
    }

    fn variable_in(&mut self, domain: Domain) -> Term {
        let bounds = domain.bounds();
        if bounds.high.is_some() && bounds.low > bounds.high || domain == Domain::Choice([].into()) {
            self.require(Term::FALSE, cdmn_model::document::Place::REQUEST);
            return Term::ZERO;
        }
        self.terms.variable(domain)
    }

    /// `None` if the variables' own are as narrow.
    pub(super) fn narrower_domains(&self) -> Option<Vec<Domain>> {
        let mut domains: Vec<Domain> = self.terms.variables().iter().map(|(_, domain)| domain.clone()).collect();
        for constraint in self.constraints.iter().take_while(|constraint| constraint.term != Term::FALSE) {
            let (atom, holds) = match *self.terms.node(constraint.term) {
                Node::Not(inner) => (inner, false),
                _ => (constraint.term, true),
            };
            match self.terms.node(atom) {
                Node::Variable(index) => keep(&mut domains[*index], |value| value.is_zero() != holds),
                Node::Compare(body, relation, limit) => match self.terms.node(*body) {
                    Node::Variable(index) => restrict(&mut domains[*index], *relation, limit, holds),
                    Node::Sum(parts, _) => self.bound_the_unbounded(&mut domains, parts, *relation, limit, holds),
                    _ => {}
                },
                Node::And(_) if let Some(variable) = self.sole_variable(atom, 0) => {
                    self.confine(&mut domains, variable, &Region::of(&self.terms, constraint.term))
                }
                _ => {}
            }
        }
        self.bound_in_either_case(&mut domains);
        self.globals.iter().for_each(|global| self.remove_taken_values(&mut domains, global));
        let is_narrower = self.terms.variables().iter().zip(&domains).any(|((_, old), new)| old != new);
        (is_narrower && !self.is_plainly_impossible()).then_some(domains)
    }

    /// The one variable that a shallow truth compares with plain numbers.
    fn sole_variable(&self, truth: Term, depth: usize) -> Option<Term> {
        match self.terms.node(self.terms.atom(truth).0) {
            Node::Compare(body, ..) => self.terms.domain(*body).map(|_| *body),
            Node::And(parts) if depth < 3 => {
                let first = self.sole_variable(parts[0], depth + 1)?;
                parts[1..].iter().all(|&part| self.sole_variable(part, depth + 1) == Some(first)).then_some(first)
            }
            _ => None,
        }
    }

    fn confine(&self, domains: &mut [Domain], variable: Term, region: &Region) {
        let Some((index, intervals)) = self.terms.variable_index(variable).zip(region.intervals(variable)) else {
            return;
        };
        let domain = &mut domains[index];
        if matches!(domain, Domain::Choice(_)) {
            return keep(domain, |value| intervals.iter().any(|interval| interval.contains(value)));
        }
        let end = |bound: &Bound<Number>| match bound {
            Bound::Included(end) | Bound::Excluded(end) => Some(end.clone()),
            Bound::Unbounded => None,
        };
        let lowest = intervals.iter().map(|(low, _)| end(low)).min().flatten();
        let highest =
            intervals.iter().map(|(_, high)| end(high)).collect::<Option<Vec<_>>>().and_then(|it| it.into_iter().max());
        lowest.iter().for_each(|low| restrict(domain, Relation::Below, low, false));
        highest.iter().for_each(|high| restrict(domain, Relation::AtMost, high, true));
    }

    /// A number that has limits both where something holds and where it doesn't has limits everywhere.
    fn bound_in_either_case(&self, domains: &mut [Domain]) {
        let is_open =
            |variable: Term| self.terms.bounds(variable).low.is_none() || self.terms.bounds(variable).high.is_none();
        if !self.terms.variables().iter().any(|(variable, _)| is_open(*variable)) {
            return;
        }
        let mut cases = BTreeMap::<(Term, Term), [Option<Region>; 2]>::new();
        for clause in self.constraints.iter().map(|it| self.terms.clause(it.term)) {
            let [one, other] = clause[..] else { continue };
            for ((case, holds), demand) in [(one, other), (other, one)] {
                let Some(variable) = self.sole_variable(demand.0, 0).filter(|&it| is_open(it)) else { continue };
                let known = &mut cases.entry((variable, case)).or_default()[usize::from(holds)];
                *known = known
                    .take()
                    .into_iter()
                    .chain([Region::of_literal(&self.terms, demand)])
                    .reduce(Region::intersection);
            }
        }
        for ((variable, _), regions) in cases {
            if let [Some(one), Some(other)] = regions {
                self.confine(domains, variable, &one.union(other));
            }
        }
    }

    fn remove_taken_values(&self, domains: &mut [Domain], global: &Global) {
        const MOST_LISTED: usize = 2000;
        let Global::AllDifferent { members, exception } = global else { return };
        let fixed = members.iter().filter_map(|&member| self.terms.as_constant(member));
        let taken: Vec<&Number> = fixed.filter(|&value| Some(value) != exception.as_ref()).collect();
        for index in members.iter().filter_map(|&member| self.terms.variable_index(member)) {
            if !taken.is_empty() && domains[index].size().is_some_and(|size| size <= MOST_LISTED) {
                keep(&mut domains[index], |value| !taken.contains(&value));
            }
        }
    }

    /// A limit on a sum limits its one part that has no limit of its own. Finite bounds open up the faster engines.
    fn bound_the_unbounded(
        &self,
        domains: &mut [Domain],
        parts: &[(Term, Number)],
        relation: Relation,
        limit: &Number,
        holds: bool,
    ) {
        let is_capped = [holds, holds == (relation == Relation::Equal)];
        for sign in
            [1, -1].into_iter().zip(is_capped).filter(|(_, is_capped)| *is_capped).map(|(sign, _)| Number::from(sign))
        {
            let least = |(part, factor): &(Term, Number)| {
                let (bounds, factor) = (self.terms.bounds(*part), factor * &sign);
                Some(if factor.is_negative() { &bounds.high } else { &bounds.low }.as_ref()? * &factor)
            };
            let Some(least_total) = parts.iter().try_fold(Number::ZERO, |total, part| Some(&total + &least(part)?))
            else {
                continue;
            };
            for part in parts {
                let (Node::Variable(index), Some(own), factor) =
                    (self.terms.node(part.0), least(part), &part.1 * &sign)
                else {
                    continue;
                };
                let (bounds, room) = (self.terms.bounds(part.0), &(&(limit * &sign) - &least_total) + &own);
                match room.divide(&factor) {
                    Some(end) if factor.is_negative() && bounds.low.is_none() => {
                        restrict(&mut domains[*index], Relation::Below, &end, false)
                    }
                    Some(end) if !factor.is_negative() && bounds.high.is_none() => {
                        restrict(&mut domains[*index], Relation::AtMost, &end, true)
                    }
                    _ => {}
                }
            }
        }
    }
}

fn keep(domain: &mut Domain, is_allowed: impl Fn(&Number) -> bool) {
    let values = domain.values(usize::MAX >> 1).unwrap_or_default();
    if !values.iter().all(&is_allowed) {
        *domain = Domain::Choice(values.into_iter().filter(is_allowed).collect());
    }
}

/// A range can't hold a hole or an open end. The constraint stays, and takes care of those.
fn restrict(domain: &mut Domain, relation: Relation, limit: &Number, holds: bool) {
    let is_whole = matches!(domain, Domain::Whole(..));
    let (Domain::Whole(low, high) | Domain::Real(low, high)) = domain else {
        return keep(domain, |value| relation.holds(value, limit) == holds);
    };
    let (above, below) = if is_whole { (limit.ceil(), limit.floor()) } else { (limit.clone(), limit.clone()) };
    let (at_least, at_most) = match (relation, holds) {
        (Relation::Equal, true) => (Some(above), Some(below)),
        (Relation::Equal, false) => (None, None),
        (_, true) => (None, Some(below)),
        (Relation::AtMost, false) if is_whole => (Some(&below + &Number::ONE), None),
        (_, false) => (Some(above), None),
    };
    *low = low.take().max(at_least);
    *high = high.take().into_iter().chain(at_most).min();
}
