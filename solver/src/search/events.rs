//! What a search tells as it goes.

use std::sync::Arc;

use cdmn_model::{Diagnostic, Number, Solution};

use crate::engines::Proof;

#[derive(Debug)]
pub enum Event {
    Stage(Stage),
    Solution {
        solution: Arc<Solution>,
        objective: Option<Number>,
        warnings: Vec<Diagnostic>,
    },
    Bound(Option<Number>),
    Note(Diagnostic),
    /// Comes before an end that is proved.
    Proof(Proof),
    /// The end, whatever becomes of the work that still follows.
    Proved(Finish),
    Finished(Finish),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    Grounding,
    Searching,
    /// There is no solution, and the conflict is being narrowed down.
    Explaining,
}

/// Why a search ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Finish {
    /// As many solutions were found as were asked for.
    Enough,
    AllFound,
    Optimal,
    NoSolution,
    Unbounded,
    /// Solutions come ever closer to this objective, and none reaches it.
    Unattained(Number),
    Stopped,
    TimedOut,
    GaveUp(String),
    /// The model asks for something that can't be done.
    Refused(Diagnostic),
    Failed(Diagnostic),
}

impl Stage {
    pub fn label(self) -> &'static str {
        match self {
            Self::Grounding => "Working out the tables",
            Self::Searching => "Searching",
            Self::Explaining => "Looking for the reason",
        }
    }
}
