//! Puts one question about a ground problem to all the engines.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use cdmn_model::Number;

use super::line_up::after_z3;
use super::race::{Lane, race};
use crate::engines::{Board, End, Judge, Publish, Request};
use crate::problem::{Prepared, Problem, Values};

pub struct Answer {
    /// Those of the problem's roots, in the best solution that was found.
    pub values: Option<Values>,
    pub end: End,
    pub bound: Option<Number>,
}

#[derive(Default)]
struct Keeper(Mutex<Option<Values>>);

impl Judge for Keeper {
    fn admit(&self, values: Values) -> Result<Publish<'_>, End> {
        Ok(Box::new(|| *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(values)))
    }
}

/// Looks for one solution, or for the best if the problem has an objective. Each seed gives another.
pub fn ask(problem: Problem, patience: Duration, seed: u64, is_over: &(dyn Fn() -> bool + Sync)) -> Answer {
    ask_of(|_| Vec::new(), problem, patience, seed, is_over)
}

pub fn ask_after_z3(problem: Problem, patience: Duration, is_over: &(dyn Fn() -> bool + Sync)) -> Answer {
    ask_of(after_z3, problem, patience, 0, is_over)
}

fn ask_of(
    engines: fn(&Board) -> Vec<Lane>,
    problem: Problem,
    patience: Duration,
    seed: u64,
    is_over: &(dyn Fn() -> bool + Sync),
) -> Answer {
    let (wanted, keeper) = (problem.objective.is_none().then_some(1), Keeper::default());
    let prepared = Prepared::new(problem, Vec::new(), is_over);
    let deadline = Instant::now() + patience;
    let is_stopped = || is_over() || Instant::now() > deadline;
    let board = Board::new(&prepared, Request { wanted, is_stopped: &is_stopped, seed }, &keeper);
    let (end, bound) = (race(&board, &engines(&board)), board.exact_bound());
    drop(board);
    Answer { values: keeper.0.into_inner().unwrap_or_default(), end, bound }
}
