//! Finds a tour: things are put in an order, and the goal looks up a cost for each two that follow each other.

use std::collections::BTreeMap;

use cdmn_model::Number;
use cdmn_model::document::Place;

use super::{Global, Leg};
use crate::problem::{Domain, Node, Problem, Relation, Term};

const MOST_STOPS: usize = 2000;

/// Stop 0 stands for the start and the end. The others are the values that are put in order.
#[derive(Clone, Debug)]
pub struct Tour {
    /// The variable of each position.
    pub positions: Vec<Term>,
    /// The sorted values, for the stops from 1 on.
    pub names: Vec<Number>,
    /// Of each leg, by the stop that it leaves and the stop that it reaches.
    pub costs: Vec<Vec<Number>>,
    /// The index of the global that keeps the values apart.
    pub global: usize,
    /// What is left of the objective without the legs, as multiples of terms.
    rest: Vec<(Term, Number)>,
    /// The objective also has the leg from the last position to the first.
    closing: Option<Term>,
}

impl Tour {
    pub fn of(problem: &Problem) -> Option<Self> {
        (0..problem.globals.len()).find_map(|global| Self::through(problem, global))
    }

    fn through(problem: &Problem, global: usize) -> Option<Self> {
        let Global::AllDifferent { members, exception: None } = &problem.globals[global] else { return None };
        let terms = &problem.terms;
        let Node::Sum(parts, constant) = terms.node(problem.objective?) else { return None };
        let members: Vec<Term> = members.iter().copied().filter(|&it| terms.as_constant(it).is_none()).collect();
        let mut legs = BTreeMap::new();
        for (part, factor) in parts {
            if let Node::Lookup(table, keys) = terms.node(*part)
                && let [from, to] = keys[..]
                && members.contains(&from)
                && legs.insert(from, (to, *part, (table, factor))).is_some()
            {
                return None;
            }
        }
        let (table, factor) = legs.values().next()?.2;
        let is_first = |member: &&Term| legs.values().all(|(to, ..)| to != *member);
        let first = *members.iter().find(is_first).unwrap_or(&members[0]);
        let following =
            |from: &Term| legs.get(from).filter(|leg| leg.2 == (table, factor) && leg.0 != first).map(|leg| leg.0);
        let positions: Vec<Term> = std::iter::successors(Some(first), following).take(members.len() + 1).collect();
        let mut names =
            members.iter().map(|&it| terms.key_values(it, MOST_STOPS)).collect::<Option<Vec<_>>>()?.concat();
        names.sort();
        names.dedup();
        let is_whole = positions.len() == members.len() && members.iter().all(|member| positions.contains(member));
        if !is_whole || names.len() != members.len() || members.len() < 3 {
            return None;
        }
        let last = positions[positions.len() - 1];
        let mut costs = vec![vec![Number::ZERO; names.len() + 1]; names.len() + 1];
        for (from, to) in (0..names.len()).flat_map(|from| (0..names.len()).map(move |to| (from, to))) {
            costs[from + 1][to + 1] = table.at([&names[from], &names[to]]) * factor;
        }
        let mut rest = vec![(Term::TRUE, constant.clone())];
        for (part, weight) in parts {
            match terms.node(*part) {
                Node::Lookup(_, keys) if keys[0] != last && legs.get(&keys[0]).is_some_and(|leg| leg.1 == *part) => {}
                Node::Lookup(ends, keys) if keys[..] == [first] || keys[..] == [last] => {
                    for (stop, name) in (1..).zip(&names) {
                        let cost = if keys[0] == first { &mut costs[0][stop] } else { &mut costs[stop][0] };
                        *cost = &*cost + &(ends.at([name]) * weight);
                    }
                }
                _ => rest.push((*part, weight.clone())),
            }
        }
        let has_no_ends = (0..costs.len()).all(|stop| costs[0][stop].is_zero() && costs[stop][0].is_zero());
        let closing = legs.get(&last).filter(|leg| leg.0 == first && leg.2 == (table, factor) && has_no_ends);
        Some(Self { positions, names, costs, global, rest, closing: closing.map(|leg| leg.1) })
    }

    /// Whether anything but the legs, and `ignored`, depends on the order.
    fn order_matters(&self, problem: &Problem, ignored: Option<Term>) -> bool {
        let terms = &problem.terms;
        let demands =
            problem.constraints.iter().filter(|it| it.covered_by != Some(self.global as u32)).map(|it| it.term);
        let costs = self.rest.iter().map(|(part, _)| *part).filter(|&part| Some(part) != ignored);
        let used = terms.reachable(demands.chain(costs));
        let is_free = |&position: &Term| {
            used.binary_search(&position).is_err()
                && terms.domain(position).and_then(Domain::size) == Some(self.names.len())
        };
        !self.positions.iter().all(is_free)
    }

    /// A round trip that may start anywhere is as good from the first stop as from any other.
    pub fn fix_start(&self, problem: &mut Problem) {
        if self.closing.is_some() && !self.order_matters(problem, self.closing) {
            let starts_there = problem.terms.compare(self.positions[0], Relation::Equal, &self.names[0]);
            problem.require(starts_there, Place::REQUEST);
        }
    }

    /// Adds a truth for each leg, row by row, and puts the costs on those. Then comes each stop's position, if needed.
    pub fn add_legs(&self, problem: &mut Problem) {
        let (count, order_matters) = (self.costs.len(), self.order_matters(problem, None));
        let pairs = (0..count).flat_map(|from| (0..count).map(move |to| (from, to))).filter(|(from, to)| from != to);
        let legs: Vec<Leg> =
            pairs.map(|(from, to)| Leg { from, to, is_taken: problem.terms.variable(Domain::Truth) }).collect();
        let travel = legs.iter().map(|leg| (leg.is_taken, self.costs[leg.from][leg.to].clone()));
        problem.objective = Some(problem.terms.sum(travel.chain(self.rest.iter().cloned())));
        problem.decisions.clear();
        if order_matters {
            self.tie_to_positions(problem, &legs);
        } else {
            problem.constraints.retain(|it| it.covered_by != Some(self.global as u32));
            problem.globals[self.global] = Global::AllDifferent { members: Vec::new(), exception: None };
        }
        problem.globals.push(Global::Circuit { legs, is_one_round: true });
    }

    fn tie_to_positions(&self, problem: &mut Problem, legs: &[Leg]) {
        let terms = &mut problem.terms;
        let range = Domain::Whole(Some(Number::ONE), Some((self.names.len() as i64).into()));
        let ranks: Vec<Term> =
            std::iter::once(Term::ZERO).chain(self.names.iter().map(|_| terms.variable(range.clone()))).collect();
        let mut demands = Vec::new();
        for leg in legs.iter().filter(|leg| leg.to > 0) {
            let advance = terms.subtract(ranks[leg.to], ranks[leg.from]);
            let (most, least) = (terms.at_most(advance, Term::TRUE), terms.at_most(Term::TRUE, advance));
            demands.extend([most, least].map(|limit| terms.implies(leg.is_taken, limit)));
        }
        for (&rank, name) in ranks[1..].iter().zip(&self.names) {
            let held = (1..)
                .zip(&self.positions)
                .map(|(at, &it)| (terms.compare(it, Relation::Equal, name), Number::from(at)));
            let held: Vec<_> = held.collect();
            let position = terms.sum(held);
            demands.push(terms.equal(rank, position));
        }
        demands.into_iter().for_each(|demand| problem.require(demand, Place::REQUEST));
    }

    /// The stops in their order.
    pub fn stops(&self, problem: &Problem, assignment: &[Number]) -> Option<Vec<usize>> {
        let stop =
            |&position: &Term| self.names.binary_search(&assignment[problem.terms.variable_index(position)?]).ok();
        self.positions.iter().map(|position| Some(stop(position)? + 1)).collect()
    }

    /// The values of the variables that `add_legs` may add.
    pub fn added_values(&self, stops: &[usize]) -> Vec<Number> {
        let (mut ranks, count) = (vec![0; self.costs.len()], self.costs.len());
        stops.iter().zip(1..).for_each(|(&stop, rank)| ranks[stop] = rank);
        let pairs = (0..count).flat_map(|from| (0..count).map(move |to| (from, to))).filter(|(from, to)| from != to);
        let taken = pairs.map(|(from, to)| i64::from((ranks[from] + 1) % count == ranks[to]));
        taken.chain(ranks[1..].iter().map(|&rank| rank as i64)).map(Number::from).collect()
    }

    /// Sets the positions by following the legs, whose truths are the first of `added`.
    pub fn follow_legs(&self, problem: &Problem, added: &[Number], assignment: &mut [Number]) -> Option<()> {
        let (count, mut stop) = (self.names.len(), 0);
        for &position in &self.positions {
            let other = added[stop * count..][..count].iter().position(|is_taken| !is_taken.is_zero())?;
            stop = other + usize::from(other >= stop);
            assignment[problem.terms.variable_index(position)?] = self.names[stop.checked_sub(1)?].clone();
        }
        Some(())
    }
}
