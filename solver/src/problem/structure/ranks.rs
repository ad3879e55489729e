//! Ranks that do nothing but rule out loops. An engine that takes a circuit whole is far quicker without them.

use cdmn_model::Number;

use super::{Global, Routes};
use crate::problem::{Problem, Term};

pub struct Ranks {
    /// The index of the routes among the globals.
    global: u32,
    routes: Routes,
    /// For each stop but the depot, the index of its rank's variable.
    variables: Vec<usize>,
    lowest: i64,
}

impl Ranks {
    pub fn of(problem: &Problem) -> Option<Self> {
        let (terms, routes) = (&problem.terms, problem.routes()?);
        let global = problem.globals.iter().position(|it| matches!(it, Global::Routes(_)))? as u32;
        let [growth] = &routes.growths[..] else { return None };
        let ranks: Vec<Term> = growth.amounts[1..].iter().copied().collect::<Option<_>>()?;
        let (lowest, highest) = terms.whole_range(*ranks.first()?)?;
        let others = problem.constraints.iter().filter(|it| it.covered_by != Some(global)).map(|it| it.term);
        let used = terms.reachable(others.chain(problem.objective).chain(problem.watched.iter().copied()));
        let is_free = |rank: &Term| used.binary_search(rank).is_err() && terms.domain(*rank) == terms.domain(ranks[0]);
        let counts_stops =
            !growth.is_falling && growth.amounts[0].is_none() && growth.steps.values().all(|&it| it == 1);
        let has_room = highest - lowest + 1 >= ranks.len() as i64
            && terms.domain(ranks[0])?.size() == Some((highest - lowest + 1) as usize);
        let variables = ranks.iter().map(|&rank| terms.variable_index(rank)).collect::<Option<_>>()?;
        (routes.is_one_round && routes.next[0].is_some() && counts_stops && has_room && ranks.iter().all(is_free))
            .then(|| Self { global, routes: routes.clone(), variables, lowest })
    }

    pub fn drop_from(&self, problem: &mut Problem) {
        problem.constraints.retain(|it| it.covered_by != Some(self.global));
    }

    /// Numbers the stops along the round.
    pub fn fill_in(&self, problem: &Problem, assignment: &mut [Number]) -> Option<()> {
        let (terms, mut stop) = (&problem.terms, 0);
        for rank in (self.lowest..).take(self.variables.len()) {
            let next = self.routes.next[stop]?;
            let name = terms.as_constant(next).or_else(|| assignment.get(terms.variable_index(next)?))?;
            stop = self.routes.names.iter().position(|it| it == name)?;
            assignment[self.variables[stop.checked_sub(1)?]] = rank.into();
        }
        Some(())
    }
}
