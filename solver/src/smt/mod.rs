//! The Z3 engine, which takes on every problem. Nothing outside this module knows Z3.

mod encode;
mod numerals;
mod optimize;
mod session;
mod unbounded;

use crate::search::{Board, End};
use session::{Answer, Session};

/// One way of putting a problem to Z3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Configuration {
    /// Ranges of up to this many whole numbers get a truth for each value, instead of arithmetic.
    pub most_one_hot: usize,
    /// Use the SAT core where nothing but truths is left.
    pub prefers_sat: bool,
}

pub fn run(board: &Board, configuration: Configuration) -> End {
    let give_up = |terms: &crate::problem::Terms| board.is_over() || terms.size() > crate::ground::MOST_BYTES / 2;
    let lowered = board.problem().one_hot(configuration.most_one_hot, give_up);
    let Some(lowered) = lowered.or_else(|| {
        board.problem().rewrite(|problem, _, domain| problem.terms.variable(domain.clone()), |_| board.is_over())
    }) else {
        return End::Stopped;
    };
    session::interruptible(&|| board.is_over(), || {
        let Some(mut session) = Session::new(&lowered.problem, configuration.prefers_sat, &|| board.is_over()) else {
            return End::Stopped;
        };
        let offer = |assignment: &[cdmn_model::Number]| board.offer(&lowered.original_assignment(assignment));
        match lowered.problem.objective {
            Some(objective) => optimize::minimize(&mut session, objective, board, &offer),
            None => enumerate(&mut session, board, &offer),
        }
    })
}

type Offer<'a> = &'a dyn Fn(&[cdmn_model::Number]) -> Result<(), End>;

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
