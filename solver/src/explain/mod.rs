//! Answers "why?": conflicts, consequences and flaws in tables.

mod conflict;
mod consequences;
mod explorer;
mod table_checks;
mod wording;

pub(crate) use conflict::narrow_conflict;
pub use conflict::{Cause, Conflict};
pub use consequences::{Consequence, Consequences, Possible};
pub use explorer::Explorer;
pub(crate) use explorer::propagate;
pub use table_checks::{Finding, Flaw, check_tables};

use crate::problem::{Encoding, Problem, Rewritten};

/// The encoding that suits a problem, short of one that would be too large.
fn encode(problem: &Problem, is_over: &dyn Fn() -> bool) -> Option<Rewritten> {
    const MOST_SPLIT_TERMS: usize = 300_000;
    let is_small = problem.encoded_size(Encoding::ByUse) <= MOST_SPLIT_TERMS;
    is_small
        .then(|| problem.encoded(Encoding::ByUse, is_over))
        .flatten()
        .or_else(|| problem.encoded(Encoding::Arithmetic, is_over))
}
