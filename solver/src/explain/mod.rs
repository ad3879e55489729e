//! Answers "why?": conflicts, consequences and flaws in tables.

mod asker;
mod conflict;
mod consequences;
mod explorer;
mod knowledge;
mod panel;
mod propagator;
mod table_checks;
mod wording;

pub(crate) use conflict::narrow_conflict;
pub use conflict::{Cause, Conflict};
pub use consequences::{Consequence, Consequences, Possible};
pub use explorer::Explorer;
pub(crate) use explorer::propagate;
pub use table_checks::{Finding, Flaw, check_tables};

use crate::problem::{Encoding, Problem, Rewritten};

/// The problem for a Z3 that is kept for many questions. `None` if it has more terms than `most`.
fn encode(problem: &Problem, most: usize, is_over: &dyn Fn() -> bool) -> Option<Rewritten> {
    let fitting = [Encoding::ByUse, Encoding::Arithmetic].into_iter().find(|&it| problem.encoded_size(it) <= most)?;
    problem.encoded(fitting, is_over)
}
