//! The Z3 engine, which takes on every problem. Nothing outside this module knows Z3.

mod encode;
mod faults;
mod numerals;
mod optimize;
mod oracle;
mod script;
mod session;
mod unbounded;

use cdmn_model::Number;

use crate::problem::Rewritten;
use crate::search::{Board, End};
pub use faults::interruptible;
use optimize::Ledger;
pub use optimize::{best_effort, simplest_between};
pub use oracle::{Claim, Least, Oracle, Reply};
pub use script::script;
use session::{Answer, Session};

/// With `prefers_sat`, a problem of nothing but truths goes to Z3's SAT core.
pub fn run(board: &Board, encoded: &Rewritten, prefers_sat: bool) -> End {
    interruptible(&|| board.is_over(), || {
        let Some(mut session) = Session::new(&encoded.problem, prefers_sat, &|| board.is_over()) else {
            return End::Stopped;
        };
        let poster = Poster { board, encoded };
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
}

impl Ledger for Poster<'_> {
    fn best(&self) -> Option<Number> {
        self.board.best()
    }

    fn bound(&self) -> Option<Number> {
        self.board.bound()
    }

    fn raise_bound(&self, bound: Number) {
        self.board.raise_bound(bound);
    }

    fn offer(&self, assignment: &[Number]) -> Result<(), End> {
        self.board.offer(&self.encoded.original_assignment(assignment))
    }
}

fn enumerate(session: &mut Session, poster: &Poster) -> End {
    while !poster.board.is_over() {
        match session.check(&[], None) {
            Answer::Found(assignment) => {
                if let Err(end) = poster.offer(&assignment) {
                    return end;
                }
                session.exclude(&assignment);
            }
            Answer::Impossible => return End::Exhausted,
            Answer::Unknown(reason) => return End::GaveUp(reason),
        }
    }
    End::Stopped
}
