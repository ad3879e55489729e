//! Chooses engines by the problem's shape. Pauses and patiences are in milliseconds, and are tuned on the benchmark.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::race::Lane;
use crate::engines::backtrack::Backtracking;
use crate::engines::cp_sat::CpSat;
use crate::engines::highs::{Highs, Neighbourhoods};
use crate::engines::local::{LocalSearch, Moves};
use crate::engines::z3::Z3;
use crate::engines::{Board, End, Engine, Forms, cores, native};
use crate::problem::{Encoding, Node, Problem};

/// A problem of up to this many terms is first given to backtracking alone, for about ten milliseconds.
const SMALL: usize = 20_000;
const QUICK_STEPS: usize = 2_000_000;
/// Beyond this many terms, a truth for each value takes Z3 more memory than it is worth.
const TOO_LARGE_TO_SPLIT: usize = 220_000;
/// Up to this many, Z3 often has an exact answer before another library could be loaded.
const TINY: usize = 600;

/// Lets the light engines have the cores for a moment.
#[derive(Debug)]
struct Pause(Duration);

impl Engine for Pause {
    fn run(&self, board: &Board, _: &Forms) -> End {
        let start = Instant::now();
        while start.elapsed() < self.0 && !board.is_over() {
            std::thread::sleep(Duration::from_millis(2));
        }
        End::Unsuited
    }
}

/// Runs an engine only if no other has found a solution, or if CP-SAT is not there to prove one the best.
#[derive(Debug)]
struct LastResort(Arc<dyn Engine>);

impl Engine for LastResort {
    fn run(&self, board: &Board, forms: &Forms) -> End {
        if board.count() == 0 || native::cp_sat().is_none() { self.0.run(board, forms) } else { End::Unsuited }
    }
}

fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

fn pause(milliseconds: u64) -> Arc<dyn Engine> {
    Arc::new(Pause(ms(milliseconds)))
}

fn z3(encoding: Encoding, patience: Option<Duration>) -> Arc<dyn Engine> {
    Arc::new(Z3 { encoding, prefers_sat: encoding == Encoding::Truths, patience })
}

fn local(moves: Moves, patience: u64, seed: u64) -> Arc<dyn Engine> {
    Arc::new(LocalSearch { moves, patience: ms(patience), seed })
}

pub(super) fn quick_attempt(board: &Board, size: usize) -> Lane {
    // A proof of the best that does not come at once seldom comes soon.
    let steps = if board.is_optimizing() { QUICK_STEPS / 3 } else { QUICK_STEPS };
    if size <= SMALL { vec![Arc::new(Backtracking(steps))] } else { Vec::new() }
}

/// Z3 ends some lane, so that it takes over whatever the others can't do, or when they can't be loaded.
pub(super) fn line_up(board: &Board, size: usize) -> Vec<Lane> {
    let problem = board.problem();
    let is_large = size > TOO_LARGE_TO_SPLIT;
    let last = z3(if is_large { Encoding::Arithmetic } else { Encoding::ByUse }, None);
    if board.wants_many() {
        let listing = vec![Arc::new(Backtracking(100 * QUICK_STEPS)), z3(Encoding::Truths, None)];
        return std::iter::once(vec![last]).chain((!is_large).then_some(listing)).collect();
    }
    match (problem.is_discrete(), board.is_optimizing()) {
        (false, _) => smooth(board, size, last),
        (true, false) => satisfying(board, size, last),
        (true, true) => optimizing(board, size, last),
    }
}

/// For a question that Z3 has just failed to answer. Empty where the usual engines are as good.
pub(super) fn after_z3(board: &Board) -> Vec<Lane> {
    let lanes =
        || vec![vec![local(moves_for(board), 2000, 1)], vec![pause(10), Arc::new(CpSat), z3(Encoding::ByUse, None)]];
    board.problem().is_discrete().then(lanes).unwrap_or_default()
}

fn smooth(board: &Board, size: usize, last: Arc<dyn Engine>) -> Vec<Lane> {
    let first = (size <= TINY).then(|| z3(Encoding::ByUse, Some(ms(150))));
    let proving: Lane = first.into_iter().chain([Arc::new(Highs(ms(4000))), last]).collect();
    let improving = board.is_optimizing().then(|| vec![pause(200), Arc::new(Neighbourhoods(ms(2000)))]);
    std::iter::once(proving).chain(improving).collect()
}

fn moves_for(board: &Board) -> Moves {
    if board.prepared.tour.is_some() || board.problem().routes().is_some() {
        Moves::Routes
    } else if board.problem().has_tasks() {
        Moves::Schedule
    } else {
        Moves::Values
    }
}

fn satisfying(board: &Board, size: usize, last: Arc<dyn Engine>) -> Vec<Lane> {
    let moves = moves_for(board);
    let first = match moves {
        Moves::Values if size <= SMALL => vec![pause(40), z3(Encoding::ByUse, Some(ms(250)))],
        _ => vec![pause(120)],
    };
    vec![vec![local(moves, 2000, 1)], [first, vec![Arc::new(CpSat), last]].concat()]
}

fn optimizing(board: &Board, size: usize, last: Arc<dyn Engine>) -> Vec<Lane> {
    let (problem, moves, is_large) = (board.problem(), moves_for(board), size > TOO_LARGE_TO_SPLIT);
    let is_general = matches!(moves, Moves::Values);
    let suits_mip = is_general && !is_large && problem.is_linear() && !has_pairwise_costs(problem);
    let is_packing = board.prepared.symmetry.is_some();
    let patience = match moves {
        Moves::Values if suits_mip && !is_packing => 300,
        Moves::Values => 2500,
        Moves::Routes | Moves::Schedule => 1000,
    };
    let mut proving: Lane = vec![pause(if suits_mip { 150 } else { 20 }), Arc::new(CpSat)];
    // On a large problem Z3 proves nothing, and fills the memory trying.
    proving.extend(if is_large {
        vec![pause(1000), Arc::new(LastResort(last)), local(moves, 4000, 2)]
    } else {
        vec![last]
    });
    let mut lanes = vec![vec![local(moves, patience, 1)], proving];
    if suits_mip {
        lanes.push(vec![Arc::new(Highs(ms(1500)))]);
        lanes.extend((!is_packing).then(|| vec![pause(700), Arc::new(Neighbourhoods(ms(1000)))]));
    }
    // The moves for a tour go by its legs alone, and so may miss what its other rules need.
    if board.prepared.tour.is_some() && !problem.constraints_beyond(|_| true).is_empty() {
        lanes.push(vec![pause(100), local(Moves::Values, 500, 3)]);
    }
    let spare_cores = (cores() / 4) as u64;
    lanes.extend((0..spare_cores).map(|extra| vec![pause(200), local(moves, 4000, 4 + extra)]));
    lanes
}

/// Look-ups by two unknowns make a linear relaxation worthless.
fn has_pairwise_costs(problem: &Problem) -> bool {
    let parts = problem.terms.reachable(problem.objective);
    parts.into_iter().any(|part| matches!(problem.terms.node(part), Node::Lookup(_, keys) if keys.len() > 1))
}
