//! Runs several engines at once, since no one of them wins on every problem.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::Builder;

use super::{Board, End, internal_error};
use crate::smt::{self, Configuration};

/// Definitions and Z3's own passes recurse as deep as the model is long. Only the part in use takes memory.
const STACK_BYTES: usize = 512 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Z3(Configuration),
}

pub fn spawn_deep(name: &str) -> Builder {
    Builder::new().name(name.to_owned()).stack_size(STACK_BYTES)
}

/// `forced` replaces the engines that the problem's shape calls for.
pub(super) fn race(board: &Board, forced: &[Engine]) -> End {
    let problem = board.problem();
    if problem.is_plainly_impossible() {
        return End::Exhausted;
    }
    if problem.constraints.is_empty() && problem.decisions.is_empty() {
        let assignment: Vec<_> = problem.terms.variables().iter().map(|(_, domain)| domain.any_value()).collect();
        return board.offer(&assignment).err().unwrap_or(End::Exhausted);
    }
    let chosen = [
        Engine::Z3(Configuration { most_one_hot: 64, prefers_sat: false }),
        Engine::Z3(Configuration { most_one_hot: 0, prefers_sat: true }),
    ];
    let engines = if forced.is_empty() { &chosen } else { forced };
    let ends: Vec<End> = std::thread::scope(|scope| {
        let threads: Vec<_> = engines
            .iter()
            .map(|&engine| spawn_deep("engine").spawn_scoped(scope, move || run(engine, board)))
            .collect();
        threads
            .into_iter()
            .map(|thread| {
                thread
                    .ok()
                    .and_then(|thread| thread.join().ok())
                    .unwrap_or_else(|| failure("an engine could not be started"))
            })
            .collect()
    });
    ends.into_iter().max_by_key(weight).unwrap_or(End::Stopped)
}

fn run(engine: Engine, board: &Board) -> End {
    // Z3's errors surface as panics, and so may an interrupt.
    let end = catch_unwind(AssertUnwindSafe(|| match engine {
        Engine::Z3(configuration) => smt::run(board, configuration),
    }));
    let end = end.unwrap_or_else(|_| {
        if board.is_over() { End::Stopped } else { End::GaveUp("The solver failed on this model.".to_owned()) }
    });
    if weight(&end) > weight(&End::GaveUp(String::new())) {
        board.settle();
    }
    end
}

fn failure(what: &str) -> End {
    End::Failed(Box::new(internal_error(what)))
}

/// Which end speaks for the race.
fn weight(end: &End) -> u8 {
    match end {
        End::Stopped => 0,
        End::GaveUp(_) => 1,
        End::Exhausted | End::Unbounded | End::Unattained(_) => 2,
        End::Enough => 3,
        End::Failed(_) => 4,
    }
}
