//! The Z3 engine, which takes on every problem.

mod encode;
mod faults;
mod numerals;
mod optimize;
mod oracle;
mod script;
mod session;
mod unbounded;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use cdmn_model::Number;

use super::{Board, End, Engine, Forms, Proof};
use crate::problem::{Encoding, Rewritten};
pub use faults::interruptible;
use optimize::Ledger;
pub use oracle::{Claim, Least, Oracle, Reply};
pub use script::script;
use session::{Answer, Session};

#[derive(Debug)]
pub struct Z3 {
    pub encoding: Encoding,
    /// A problem of nothing but truths then goes to Z3's SAT core.
    pub prefers_sat: bool,
    /// It gives up after this long.
    pub patience: Option<Duration>,
}

impl Engine for Z3 {
    fn run(&self, board: &Board, forms: &Forms) -> End {
        let (started, _core) = (Instant::now(), board.claim_cores(1));
        let is_over = || board.is_over() || self.patience.is_some_and(|it| started.elapsed() > it);
        let encoded = forms.encoded(board, self.encoding).or_else(|| forms.encoded(board, Encoding::Arithmetic));
        // Z3's errors surface as panics, and so may an interrupt.
        let run = AssertUnwindSafe(|| encoded.map_or(End::Stopped, |it| run(board, it, self.prefers_sat, &is_over)));
        match catch_unwind(run).unwrap_or_else(|_| End::GaveUp("The solver failed on this model.".to_owned())) {
            End::GaveUp(_) | End::Stopped if is_over() => End::Unsuited,
            end => end,
        }
    }
}

fn run(board: &Board, encoded: &Rewritten, prefers_sat: bool, is_over: &(dyn Fn() -> bool + Sync)) -> End {
    interruptible(is_over, || {
        let Some(mut session) = Session::new(&encoded.problem, prefers_sat, is_over) else { return End::Stopped };
        let poster = Poster { board, encoded, is_over };
        match encoded.problem.objective {
            Some(objective) => optimize::minimize(&mut session, objective, &poster),
            None => enumerate(&mut session, &poster),
        }
    })
}

/// Puts the answers to an encoded problem on the board.
struct Poster<'a> {
    board: &'a Board<'a>,
    encoded: &'a Rewritten,
    is_over: &'a dyn Fn() -> bool,
}

impl Ledger for Poster<'_> {
    fn best(&self) -> Option<Number> {
        self.board.best()
    }

    fn bound(&self) -> Option<Number> {
        self.board.exact_bound()
    }

    fn raise_bound(&self, bound: Number) {
        // The descent learns of the end by its own next question.
        self.board.raise_bound(bound, Proof::Exact).ok();
    }

    fn offer(&self, assignment: &[Number]) -> Result<(), End> {
        if (self.is_over)() {
            return Err(End::Stopped);
        }
        self.board.offer(&self.encoded.original_assignment(assignment))
    }
}

fn enumerate(session: &mut Session, poster: &Poster) -> End {
    while !(poster.is_over)() {
        match session.check(&[], None) {
            Answer::Found(assignment) => {
                if let Err(end) = poster.offer(&assignment) {
                    return end;
                }
                session.exclude(&assignment);
            }
            Answer::Impossible => return End::PROVED,
            Answer::Unknown(reason) => return End::GaveUp(reason),
        }
    }
    End::Stopped
}
