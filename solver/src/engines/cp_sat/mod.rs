//! CP-SAT, for whole numbers. It is exact, and takes schedules, circuits and products as they are.
//!
//! It shows nothing while it runs, so it runs in rounds of growing length, each starting from the board's best.

mod messages;
mod translate;

use std::time::Duration;

use cdmn_model::Number;
use prost::Message;

use super::forms::{best_columns, board_assignment, reformed};
use super::{Board, End, Engine, Forms, Proof, native, pace};
use crate::problem::Encoding;
use crate::problem::linear::{Form, LinearProblem};
use messages::{Parameters, Response};

const FIRST_ROUND: Duration = Duration::from_secs(1);
const SECOND_ROUND: Duration = Duration::from_secs(10);
/// Starting afresh also gives back the memory.
const LONGEST_ROUND: Duration = Duration::from_secs(300);
const CORES_FOR_EVERY_WAY: usize = 8;
/// Each worker holds a copy of the model. This many entries in all take about half a gigabyte.
const MOST_HELD_ENTRIES: usize = 1_200_000;
/// Rows of up to this many entries are worth a thorough presolve.
const SMALL: usize = 30_000;

#[derive(Debug)]
pub struct CpSat;

impl Engine for CpSat {
    fn run(&self, board: &Board, _: &Forms) -> End {
        let Some(mut problem) = reformed(board, Encoding::Structured) else { return End::Unsuited };
        problem.tie_capacities_to_switches();
        let is_cut_off = bound_columns(&mut problem);
        let Some(model) = translate::translate(&problem).map(|model| model.encode_to_vec()) else {
            return End::Unsuited;
        };
        let Some(library) = native::cp_sat() else { return End::Unsuited };
        let (_cores, size) = (board.claim_cores(pace::cores()), problem.size());
        // The model holds the rows from here on.
        problem.rows = Vec::new();
        let mut length = if board.is_optimizing() { FIRST_ROUND } else { LONGEST_ROUND };
        for round in 0.. {
            let _held = board.hold();
            let hint = best_columns(board, &problem).map(|columns| translate::hint(&columns).encode_to_vec());
            let (request, parameters) =
                ([&model[..], &hint.unwrap_or_default()].concat(), parameters(board, size, round, length));
            let solve = || {
                // Its workers together then weigh as much as one other engine, and take whatever the others leave.
                native::give_way(((parameters.workers as f64).ln() / 1.25f64.ln()) as i32);
                library.solve(&request, &parameters.encode_to_vec(), &|| board.is_over())
            };
            let response = std::thread::scope(|scope| scope.spawn(solve).join().ok().flatten());
            let Some(response) = response.and_then(|bytes| Response::decode(&bytes[..]).ok()) else { break };
            if is_cut_off && response.status == messages::INFEASIBLE {
                break;
            }
            if let Err(end) = post(board, &problem, &response) {
                return end;
            }
            length = (length * 3).clamp(SECOND_ROUND, LONGEST_ROUND);
        }
        End::Unsuited
    }
}

/// CP-SAT needs ends for every column. Where one is missing, as for a makespan that is only ever pushed up, the
/// objective is cut off far away. That loses no best solution, if any is found. Gives whether it was.
fn bound_columns(problem: &mut LinearProblem) -> bool {
    const FAR_STEPS: i64 = 1 << 36;
    problem.fill_missing_ends();
    let is_cut_off = problem.columns.iter().any(|column| column.low.is_none() || column.high.is_none());
    if is_cut_off {
        let constant = &problem.objective.step() * &Number::from(-FAR_STEPS);
        let excess = Form { constant, ..problem.objective.clone() };
        problem.demand(excess);
        problem.fill_missing_ends();
    }
    is_cut_off
}

fn parameters(board: &Board, size: usize, round: u64, length: Duration) -> Parameters {
    // With few cores, a few ways of searching that suit the problem beat many that share the time.
    let (chosen, least_workers): (&[&str], usize) = match board.problem() {
        _ if pace::cores() >= CORES_FOR_EVERY_WAY => (&[], CORES_FOR_EVERY_WAY),
        problem if problem.has_tasks() => (&["no_lp", "quick_restart_no_lp"], 3),
        // Only the full relaxation sees that there are too few people for the work.
        _ if !board.is_optimizing() => (&["max_lp", "quick_restart_no_lp"], 5),
        problem if problem.routes().is_some() || board.prepared.tour.is_some() => (&["max_lp"], 2),
        _ => (&["max_lp", "core"], 3),
    };
    let workers = pace::cores().max(least_workers).min(MOST_HELD_ENTRIES / size.max(1)).max(2);
    Parameters {
        seed: ((board.request.seed + round + 1) % (1 << 30)) as i32,
        seconds: length.as_secs_f64(),
        probing_level: if size <= SMALL { 2 } else { 0 },
        catches_interrupt: false,
        presolve_rounds: if size <= SMALL { 3 } else { 1 },
        absolute_gap: 0.0,
        workers: workers as i32,
        subsolvers: chosen.iter().map(|&name| name.to_owned()).collect(),
    }
}

fn post(board: &Board, problem: &LinearProblem, response: &Response) -> Result<(), End> {
    let has_solution = [messages::FEASIBLE, messages::OPTIMAL].contains(&response.status);
    match response.status {
        messages::INFEASIBLE if board.count() == 0 && !board.is_over() => return Err(End::PROVED),
        messages::INFEASIBLE | messages::MODEL_INVALID => return Err(End::Unsuited),
        _ if !has_solution => return if board.is_over() { Err(End::Stopped) } else { Ok(()) },
        _ if response.solution.len() != problem.columns.len() => return Err(End::Unsuited),
        _ => {}
    }
    let posted = board.offer_if_right(&board_assignment(board, problem, |column| response.solution[column].into()));
    if board.is_optimizing() && matches!(posted, Ok(true) | Err(End::Stopped)) && response.bound.is_finite() {
        let steps = Number::from((response.bound - 0.25).ceil() as i64);
        board.raise_bound(&problem.objective.constant + &(&steps * &problem.objective.step()), Proof::Exact)?;
    }
    if posted? && response.status == messages::FEASIBLE { Ok(()) } else { Err(End::Unsuited) }
}
