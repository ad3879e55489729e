//! Chooses engines by the problem's shape, and runs several at once, since no one of them wins on every problem.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::thread::Builder;
use std::time::{Duration, Instant};

use super::{Board, End, internal_error};
use crate::linear::{LinearProblem, backtrack, mip};
use crate::problem::{Encoding, Rewritten};
use crate::{local, smt};

/// Definitions and Z3's own passes recurse as deep as the model is long. Only the part in use takes memory.
const STACK_BYTES: usize = 512 << 20;
/// A problem of up to this many terms is first given to backtracking alone, for about ten milliseconds.
const SMALL: usize = 20_000;
const QUICK_STEPS: usize = 2_000_000;
/// Beyond this many terms, a truth for each value takes more memory than it is worth.
const TOO_LARGE_TO_SPLIT: usize = 220_000;
/// Z3 is slow to start and to stop, so it lets the light engines have the cores for a moment.
const HEAD_START: Duration = Duration::from_millis(40);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Z3 {
        encoding: Encoding,
        prefers_sat: bool,
    },
    /// With its patience in steps.
    Backtracking(usize),
    Mip,
    /// With its patience.
    LocalSearch(Duration),
    Pause(Duration),
}

/// Engines that take turns on one thread.
pub type Lane = Vec<Engine>;

pub fn spawn_deep(name: &str) -> Builder {
    Builder::new().name(name.to_owned()).stack_size(STACK_BYTES)
}

/// The forms of the problem that engines share, each built when first needed.
struct Forms<'a, 'b> {
    board: &'a Board<'a>,
    encodings: &'b [OnceLock<Option<Rewritten>>; 3],
    linear: OnceLock<Option<LinearProblem<'b>>>,
}

/// `forced` replaces the engines that the problem's shape calls for.
pub(super) fn race(board: &Board, forced: &[Lane]) -> End {
    let problem = board.problem();
    if problem.is_plainly_impossible() {
        return End::Exhausted;
    }
    if problem.constraints.is_empty() && problem.decisions.is_empty() {
        let assignment: Vec<_> = problem.terms.variables().iter().map(|(_, domain)| domain.any_value()).collect();
        return board.offer(&assignment).err().unwrap_or(End::Exhausted);
    }
    let encodings = Default::default();
    let forms = Forms { board, encodings: &encodings, linear: OnceLock::new() };
    let size = problem.encoded_size(Encoding::ByUse);
    if forced.is_empty()
        && size <= SMALL
        && let end = forms.run_lane(&[Engine::Backtracking(QUICK_STEPS)])
        && is_conclusive(&end)
    {
        return end;
    }
    let lanes = if forced.is_empty() { &line_up(board, size) } else { forced };
    let ends: Vec<End> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            lanes.iter().map(|lane| spawn_deep("engine").spawn_scoped(scope, || forms.run_lane(lane))).collect();
        let failure = || End::Failed(Box::new(internal_error("an engine could not be started")));
        threads
            .into_iter()
            .map(|thread| thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(failure))
            .collect()
    });
    ends.into_iter().max_by_key(weight).unwrap_or(End::Stopped)
}

fn line_up(board: &Board, size: usize) -> Vec<Lane> {
    use Engine::*;
    let z3 = |encoding, prefers_sat| Z3 { encoding, prefers_sat };
    let second = Duration::from_secs(1);
    let mut lanes = match (size > TOO_LARGE_TO_SPLIT, board.problem().objective.is_some(), board.wants_many()) {
        (true, _, false) => {
            return vec![vec![LocalSearch(10 * second)], vec![Pause(HEAD_START), z3(Encoding::Arithmetic, false)]];
        }
        (true, _, true) => return vec![vec![z3(Encoding::Arithmetic, false)]],
        (_, true, _) => {
            vec![vec![Mip], vec![LocalSearch(2 * second)], vec![Pause(HEAD_START), z3(Encoding::ByUse, false)]]
        }
        (_, _, true) => {
            vec![vec![Backtracking(100 * QUICK_STEPS), z3(Encoding::Truths, true)], vec![z3(Encoding::ByUse, false)]]
        }
        _ => vec![
            vec![LocalSearch(second / 2), z3(Encoding::Truths, true)],
            vec![Pause(HEAD_START), z3(Encoding::ByUse, false)],
            vec![Pause(2 * second), Mip],
        ],
    };
    if std::thread::available_parallelism().is_ok_and(|cores| cores.get() > lanes.len()) {
        lanes.push(vec![Pause(HEAD_START), z3(Encoding::Arithmetic, false)]);
    }
    lanes
}

impl<'b> Forms<'_, 'b> {
    fn encoded(&self, encoding: Encoding) -> Option<&'b Rewritten> {
        self.encodings[encoding as usize]
            .get_or_init(|| self.board.problem().encoded(encoding, &|| self.board.is_over()))
            .as_ref()
    }

    fn linear(&self) -> Option<&LinearProblem<'b>> {
        self.linear
            .get_or_init(|| LinearProblem::new(self.encoded(Encoding::ByUse)?, &|| self.board.is_over()))
            .as_ref()
    }

    fn run_lane(&self, lane: &[Engine]) -> End {
        let mut end = End::Stopped;
        for &engine in lane.iter().take_while(|_| !self.board.is_over()) {
            // Z3's errors surface as panics, and so may an interrupt.
            let failed = |_| {
                if self.board.is_over() {
                    End::Stopped
                } else {
                    End::GaveUp("The solver failed on this model.".to_owned())
                }
            };
            end = catch_unwind(AssertUnwindSafe(|| self.run(engine))).unwrap_or_else(failed);
            if is_conclusive(&end) {
                self.board.settle(&end);
            }
        }
        end
    }

    fn run(&self, engine: Engine) -> End {
        let board = self.board;
        match engine {
            Engine::Z3 { encoding, prefers_sat } => self
                .encoded(encoding)
                .or_else(|| self.encoded(Encoding::Arithmetic))
                .map_or(End::Stopped, |encoded| smt::run(board, encoded, prefers_sat)),
            Engine::Backtracking(patience) => {
                self.linear().map_or(End::Unsuited, |linear| backtrack::run(linear, board, patience))
            }
            Engine::Mip => self.linear().map_or(End::Unsuited, |linear| mip::run(linear, board)),
            Engine::LocalSearch(patience) => local::run(board, patience),
            Engine::Pause(length) => {
                let start = Instant::now();
                while start.elapsed() < length && !board.is_over() {
                    std::thread::sleep(Duration::from_millis(2));
                }
                End::Unsuited
            }
        }
    }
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
        End::Exhausted | End::Unbounded | End::Unattained(_) | End::Full => 3,
        End::Enough => 4,
        End::Failed(_) => 5,
    }
}
