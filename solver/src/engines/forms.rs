//! The forms of the problem that engines share, each built when first needed.

use std::sync::OnceLock;

use cdmn_model::Number;

use super::Board;
use crate::problem::linear::{LinearProblem, Needs};
use crate::problem::{Encoding, Rewritten};

/// Beyond this many terms, rows take more memory than any engine could make use of.
const TOO_LARGE_FOR_ROWS: usize = 500_000;
/// Smooth unknowns make no search tree, so their rows may be larger.
const TOO_LARGE_FOR_SMOOTH_ROWS: usize = 2_000_000;

#[derive(Default)]
pub struct Forms {
    arithmetic: OnceLock<Option<Rewritten>>,
    by_use: OnceLock<Option<Rewritten>>,
    truths: OnceLock<Option<Rewritten>>,
    listing: OnceLock<Option<LinearProblem>>,
    mixed: OnceLock<Option<LinearProblem>>,
}

impl Forms {
    /// `None` for the encodings that are only used as rows.
    pub fn encoded(&self, board: &Board, encoding: Encoding) -> Option<&Rewritten> {
        let slot = match encoding {
            Encoding::Arithmetic => &self.arithmetic,
            Encoding::ByUse => &self.by_use,
            Encoding::Truths => &self.truths,
            Encoding::Lean | Encoding::Structured => return None,
        };
        slot.get_or_init(|| board.problem().encoded(encoding, &|| board.is_over())).as_ref()
    }

    /// Inequalities that have just one solution for each of the problem's.
    pub fn listing(&self, board: &Board) -> Option<&LinearProblem> {
        let is_over = || board.is_over();
        let build = || LinearProblem::new(board.problem().encoded(Encoding::ByUse, &is_over)?, Needs::EXACT, &is_over);
        self.listing.get_or_init(|| build()?.without_conditions()).as_ref()
    }

    /// Inequalities for the reformed problem.
    pub fn mixed(&self, board: &Board) -> Option<&LinearProblem> {
        self.mixed.get_or_init(|| reformed(board, Encoding::Lean)?.without_conditions()).as_ref()
    }
}

pub(super) fn reformed(board: &Board, encoding: Encoding) -> Option<LinearProblem> {
    let is_over = || board.is_over();
    let reformed = board.prepared.reformed(encoding == Encoding::Structured);
    let most = if board.problem().is_discrete() { TOO_LARGE_FOR_ROWS } else { TOO_LARGE_FOR_SMOOTH_ROWS };
    let problem = Some(reformed.as_ref().unwrap_or(board.problem())).filter(|it| it.encoded_size(encoding) <= most)?;
    LinearProblem::new(problem.encoded(encoding, &is_over)?, Needs::LEAST, &is_over)
}

/// The board's best solution, in the columns of a reformed problem.
pub(super) fn best_columns(board: &Board, problem: &LinearProblem) -> Option<Vec<Option<Number>>> {
    Some(problem.column_values(&board.prepared.reformed_assignment(&board.best_assignment()?)))
}

pub(super) fn board_assignment(
    board: &Board,
    problem: &LinearProblem,
    value_of: impl Fn(usize) -> Number,
) -> Vec<Number> {
    board.prepared.unreformed_assignment(problem.assignment(value_of))
}
