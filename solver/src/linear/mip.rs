//! The floating-point MIP solver. Its answers are checked exactly, and its proofs are trusted only on tame numbers.

use std::time::Duration;

use cdmn_model::Number;
use microlp::{ComparisonOp, Error, OptimizationDirection, SolveOptions, SolveOutcome, Variable};

use super::LinearProblem;
use crate::problem::Domain;
use crate::search::{Board, End};

const SLICE: Duration = Duration::from_millis(100);
/// Whole to within a millionth, times this, stays well under the unit by which solutions differ.
const LARGEST_SAFE_FACTOR: i64 = 100_000;
const LARGEST_SAFE_SUM: f64 = 1e9;
const TOLERANCE: f64 = 1e-6;
const MOST_NONZEROS: usize = 400_000;

pub fn run(problem: &LinearProblem, board: &Board) -> End {
    let Some((model, variables)) = translate(problem) else { return End::Unsuited };
    let (is_tame, is_optimizing) = (has_tame_numbers(problem), board.problem().objective.is_some());
    let mut options = SolveOptions::default();
    options.time_limit = Some(SLICE);
    let (mut result, mut offered) = (model.solve_with(options), f64::INFINITY);
    loop {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(Error::Infeasible) if is_tame && problem.is_all_whole() && board.count() == 0 => return End::Exhausted,
            Err(_) => return End::Unsuited,
        };
        if let Some(solution) = outcome.solution().filter(|solution| solution.objective() < offered) {
            offered = solution.objective();
            if let Err(end) = offer(
                problem,
                board,
                &variables.iter().map(|&variable| solution.var_value(variable)).collect::<Vec<_>>(),
            ) {
                return end;
            }
        }
        if let Some(bound) = proven_bound(problem, &outcome).filter(|_| is_tame && is_optimizing) {
            let best = board.best();
            // A bound beyond a checked solution shows that rounding has misled the solver.
            if best.as_ref().is_some_and(|best| *best < bound) {
                return End::Unsuited;
            }
            board.raise_bound(bound.clone());
            if best == Some(bound) {
                return End::Exhausted;
            }
        }
        if outcome.is_optimal() || board.is_over() {
            return End::Unsuited;
        }
        result = outcome.resume();
    }
}

fn translate(problem: &LinearProblem) -> Option<(microlp::Problem, Vec<Variable>)> {
    if problem.rows.iter().map(|row| row.parts.len()).sum::<usize>() > MOST_NONZEROS {
        return None;
    }
    let mut costs = vec![0.0; problem.columns.len()];
    problem.objective.iter().for_each(|&(column, factor)| costs[column] = factor as f64);
    let (mut model, mut variables) = (microlp::Problem::new(OptimizationDirection::Minimize), Vec::new());
    for (column, cost) in problem.columns.iter().zip(costs) {
        let whole = |end: Option<i64>, far: i32| end.map_or(Some(far), |end| end.try_into().ok());
        variables.push(match column.is_whole {
            true => model.add_integer_var(cost, (whole(column.low, i32::MIN)?, whole(column.high, i32::MAX)?)),
            false => model.add_var(
                cost,
                (
                    column.low.map_or(f64::NEG_INFINITY, |low| low as f64),
                    column.high.map_or(f64::INFINITY, |high| high as f64),
                ),
            ),
        });
    }
    for row in &problem.rows {
        let parts = row.parts.iter().map(|&(column, factor)| (variables[column], factor as f64));
        model.add_constraint(
            parts,
            if row.is_equation { ComparisonOp::Eq } else { ComparisonOp::Le },
            row.limit as f64,
        );
    }
    Some((model, variables))
}

/// Every column is bounded, and no factor or sum is large enough for rounding to hide a whole unit.
fn has_tame_numbers(problem: &LinearProblem) -> bool {
    let size = |column: usize| {
        problem.columns[column]
            .low
            .zip(problem.columns[column].high)
            .map_or(f64::INFINITY, |(low, high)| low.abs().max(high.abs()) as f64)
    };
    let is_tame = |parts: &Vec<(usize, i64)>| {
        parts.iter().all(|(_, factor)| factor.abs() <= LARGEST_SAFE_FACTOR)
            && parts.iter().map(|&(column, factor)| factor.abs() as f64 * size(column)).sum::<f64>() <= LARGEST_SAFE_SUM
    };
    problem.rows.iter().map(|row| &row.parts).chain([&problem.objective]).all(is_tame)
}

/// The solver's bound, loosened by its tolerance, and rounded up where the objective moves in whole steps.
fn proven_bound(problem: &LinearProblem, outcome: &SolveOutcome) -> Option<Number> {
    let bound = outcome
        .solution()
        .filter(|_| outcome.is_optimal())
        .map(microlp::Solution::objective)
        .or(outcome.stats().best_bound)?;
    let is_stepped = problem.objective.iter().all(|&(column, _)| problem.columns[column].is_whole);
    let loosened = if is_stepped {
        (bound - 0.25).ceil()
    } else {
        ((bound - TOLERANCE * (1.0 + bound.abs())) * 1e6).floor() / 1e6
    };
    Some(problem.unscaled(&Number::parse(&loosened.to_string())?))
}

/// Whole columns are rounded. Any others are tried as simple fractions, and failing that are left to Z3.
fn offer(problem: &LinearProblem, board: &Board, values: &[f64]) -> Result<(), End> {
    let exact = |value: f64| Number::parse(&format!("{value:.9}")).unwrap_or(Number::ZERO);
    let snapped = |column: usize| match (values[column], TOLERANCE * (1.0 + values[column].abs()) / 100.0) {
        (value, _) if problem.columns[column].is_whole => (value.round() as i64).into(),
        (value, margin) => crate::smt::simplest_between(&exact(value - margin), &exact(value + margin)),
    };
    if board.offer_if_right(&problem.assignment(snapped))? || problem.is_all_whole() {
        return Ok(());
    }
    let (source, assignment) = (&problem.source.problem, problem.source_assignment(snapped));
    let fix = |fixed: &mut crate::problem::Problem, term, domain: &Domain| match source.terms.node(term) {
        crate::problem::Node::Variable(index) if !matches!(domain, Domain::Real(..)) => {
            fixed.terms.constant(assignment[*index].clone())
        }
        _ => fixed.terms.variable(domain.clone()),
    };
    let Some(rest) = source.rewrite(fix, |_| board.is_over()) else { return Ok(()) };
    match crate::smt::best_effort(&rest.problem, &|| board.is_over()) {
        Some(found) => {
            board.offer_if_right(&problem.source.original_assignment(&rest.original_assignment(&found))).map(drop)
        }
        None => Ok(()),
    }
}
