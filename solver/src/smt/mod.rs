//! The Z3 engine, which takes on every problem. Nothing outside this module knows Z3.

mod encode;
mod numerals;
mod optimize;
mod script;
mod session;
mod unbounded;

use cdmn_model::Number;

use crate::problem::Rewritten;
use crate::search::{Board, End};
pub use optimize::{best_effort, simplest_between};
pub use script::script;
use session::{Answer, Session};

/// With `prefers_sat`, a problem of nothing but truths goes to Z3's SAT core.
pub fn run(board: &Board, encoded: &Rewritten, prefers_sat: bool) -> End {
    session::interruptible(&|| board.is_over(), || {
        let Some(mut session) = Session::new(&encoded.problem, prefers_sat, &|| board.is_over()) else {
            return End::Stopped;
        };
        let offer = |assignment: &[Number]| board.offer(&encoded.original_assignment(assignment));
        match encoded.problem.objective {
            Some(objective) => optimize::minimize(&mut session, objective, board, &offer),
            None => enumerate(&mut session, board, &offer),
        }
    })
}

type Offer<'a> = &'a dyn Fn(&[Number]) -> Result<(), End>;

fn enumerate(session: &mut Session, board: &Board, offer: Offer) -> End {
    while !board.is_over() {
        match session.check(&[], None) {
            Answer::Found(assignment) => {
                if let Err(end) = offer(&assignment) {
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
