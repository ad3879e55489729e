//! Proves that an objective has no limit, by following the line through two solutions.

use std::time::Duration;

use cdmn_model::Number;
use z3::ast::{Bool, Int};
use z3::{SatResult, Solver};

use super::encode::{Encoder, Numeric};
use super::faults::checked;
use super::session::{Session, parameters};
use crate::problem::{Node, Program, Relation, Term};

/// Whether every further step from `earlier` through `later` is a solution, and gains at least as much as the first.
pub(super) fn improves_for_ever(session: &Session, objective: Term, earlier: &[Number], later: &[Number]) -> bool {
    let (problem, terms) = (session.problem, &session.problem.terms);
    let steps = Int::fresh_const("steps");
    let along = |from: &Number, to: &Number| {
        Numeric::sum(&[Numeric::constant(to), Numeric::constant(&(to - from)).times(Numeric::Int(steps.clone()))])
    };
    let mut encoder = Encoder::new(terms);
    for &term in &session.variables {
        let Node::Variable(index) = *terms.node(term) else { continue };
        encoder.define(
            term,
            if terms.is_truth(term) {
                Err(Bool::from_bool(!later[index].is_zero()))
            } else {
                Ok(along(&earlier[index], &later[index]))
            },
        );
    }
    let mut demands: Vec<Bool> = problem.constraints.iter().map(|constraint| encoder.truth(constraint.term)).collect();
    for &term in &session.variables {
        demands.extend(terms.domain(term).into_iter().flat_map(|domain| encoder.domain(term, domain)));
    }
    demands.extend(session.assumed.iter().map(|claim| claim.encode(&mut encoder)));
    let program = Program::new(terms, [objective]);
    let [from, to] = [earlier, later].map(|assignment| program.run(terms, assignment)[objective].clone());
    demands.push(encoder.number(objective).relate(Relation::AtMost, &along(&from, &to)));
    let solver = Solver::new();
    let parameters = parameters(Some(Duration::from_secs(2)));
    checked(|| solver.set_params(&parameters));
    for assertion in [steps.ge(Int::from_i64(0)), Bool::and(&demands).not()] {
        checked(|| solver.assert(&assertion));
    }
    to < from && solver.check() == SatResult::Unsat
}
