//! The ways to search. An engine knows only the problem, and the board on which all of them share what they find.

pub mod backtrack;
mod board;
pub mod cp_sat;
mod forms;
pub mod highs;
pub mod local;
pub mod native;
mod pace;
mod watch;
pub mod z3;

use cdmn_model::{Diagnostic, Number};

pub use board::{Board, Judge, Proof, Publish, Request};
pub use forms::Forms;
pub use pace::cores;
pub use watch::watching;

pub trait Engine: std::fmt::Debug + Send + Sync {
    /// Returns soon after the board is over.
    fn run(&self, board: &Board, forms: &Forms) -> End;
}

/// Why an engine returned.
#[derive(Clone, Debug, PartialEq)]
pub enum End {
    /// Proved: there is no solution beyond those on the board or, when optimising, none better.
    Exhausted(Proof),
    /// The board has as many solutions as were asked for.
    Enough,
    Unbounded,
    /// Proved: solutions come as close to this as one likes, and none reaches it.
    Unattained(Number),
    /// The solutions found fill the memory set aside for them.
    Full,
    Stopped,
    /// The engine is not for this problem, or has done what it can.
    Unsuited,
    GaveUp(String),
    /// Something went wrong that no other engine should paper over.
    Failed(Box<Diagnostic>),
}

impl End {
    pub const PROVED: Self = Self::Exhausted(Proof::Exact);
}
