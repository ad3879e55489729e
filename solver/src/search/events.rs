//! What a search tells as it goes.

use std::sync::Arc;

use cdmn_model::evaluate::Broken;
use cdmn_model::{Diagnostic, Number, Solution, Value};

use crate::engines::Proof;

#[derive(Debug)]
pub enum Event {
    Stage(Stage),
    Solution {
        solution: Arc<Solution>,
        /// Empty for one of a list. Otherwise it replaces those before it.
        scores: Vec<Score>,
        broken: Vec<Broken>,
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

/// How a solution does on one level of the goal.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    /// As in `Minimize Cost`.
    pub goal: String,
    pub value: Value,
    /// False for the preferences that no goal mentions.
    pub is_stated: bool,
    /// For a goal that the studio adds: what it counts.
    pub counts: Option<&'static str>,
}

impl Score {
    /// Its value for the eye.
    pub fn short_value(&self) -> String {
        self.value.as_number().map_or_else(|| self.value.to_string(), cdmn_model::report::short_number)
    }

    /// With what it is, where the user didn't ask for it.
    pub(crate) fn in_short(&self) -> String {
        match self.value.as_number() {
            Some(count) if let Some(noun) = self.counts => {
                format!("{count} {noun}{}", if *count == Number::ONE { "" } else { "s" })
            }
            _ if self.is_stated => self.short_value(),
            Some(weight) if weight.is_zero() => "no preference broken".to_owned(),
            _ => format!("broken preferences weigh {}", self.short_value()),
        }
    }

    /// Which one speaks for all: the first that the user stated.
    pub(crate) fn leading(mut are_stated: impl Iterator<Item = bool>) -> usize {
        are_stated.position(|is_stated| is_stated).unwrap_or(0)
    }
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
