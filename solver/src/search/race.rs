//! Runs several engines at once, since no one of them wins on every problem.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::line_up::{line_up, quick_attempt};
use super::threads::spawn_deep;
use crate::engines::{Board, End, Engine, Forms, Proof};
use crate::problem::{Encoding, internal_error};

/// Engines that take turns on one thread.
pub type Lane = Vec<Arc<dyn Engine>>;

/// `forced` replaces the engines that the problem's shape calls for.
pub(super) fn race(board: &Board, forced: &[Lane]) -> End {
    let (problem, forms) = (board.problem(), Forms::default());
    if problem.is_plainly_impossible() {
        return End::PROVED;
    }
    if problem.constraints.is_empty() && problem.decisions.is_empty() {
        let assignment: Vec<_> = problem.terms.variables().iter().map(|(_, domain)| domain.any_value()).collect();
        return board.offer(&assignment).err().unwrap_or(End::PROVED);
    }
    if !forced.is_empty() {
        return run_lanes(board, &forms, forced);
    }
    let size = problem.encoded_size(Encoding::ByUse);
    let end = run_lane(board, &forms, &quick_attempt(board, size));
    if is_conclusive(&end) { end } else { run_lanes(board, &forms, &line_up(board, size)) }
}

fn run_lanes(board: &Board, forms: &Forms, lanes: &[Lane]) -> End {
    let (sender, receiver) = channel();
    let mut ends = Vec::new();
    std::thread::scope(|scope| {
        for (lane, sender) in lanes.iter().zip(std::iter::repeat_n(sender, lanes.len())) {
            if spawn_deep("engine").spawn_scoped(scope, move || sender.send(run_lane(board, forms, lane))).is_err() {
                ends.push(End::Failed(Box::new(internal_error("an engine could not be started"))));
            }
        }
        loop {
            match receiver.recv_timeout(Duration::from_millis(5)) {
                Ok(end) => ends.push(end),
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) if board.is_over() && !board.is_held() => board.settle(&End::Stopped),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    });
    ends.into_iter().max_by_key(weight).unwrap_or(End::Stopped)
}

fn run_lane(board: &Board, forms: &Forms, lane: &Lane) -> End {
    let mut end = End::Stopped;
    for engine in lane.iter().take_while(|_| !board.is_over()) {
        let failed =
            |_| if board.is_over() { End::Stopped } else { End::GaveUp("The solver failed on this model.".to_owned()) };
        end = catch_unwind(AssertUnwindSafe(|| engine.run(board, forms))).unwrap_or_else(failed);
        // With smooth unknowns, Z3 has the last word.
        if is_conclusive(&end) || matches!(end, End::GaveUp(_)) && !board.problem().is_discrete() {
            board.settle(&end);
        }
    }
    end
}

fn is_conclusive(end: &End) -> bool {
    weight(end) > weight(&End::GaveUp(String::new()))
}

/// Which end speaks for the race.
fn weight(end: &End) -> u8 {
    match end {
        End::Unsuited => 0,
        End::Stopped => 1,
        End::GaveUp(_) => 2,
        End::Exhausted(Proof::Numeric) => 3,
        End::Exhausted(Proof::Exact) | End::Unbounded | End::Unattained(_) | End::Full => 4,
        End::Enough => 5,
        End::Failed(_) => 6,
    }
}
