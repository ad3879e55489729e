//! Solves checked cDMN models.

#![allow(clippy::result_large_err)]

mod export;
mod ground;
mod job;
mod linear;
mod local;
mod outcome;
mod problem;
mod search;
mod smt;

use std::sync::Arc;
use std::time::Duration;

use cdmn_model::Model;

pub use export::to_smt_lib;
pub use job::Job;
pub use outcome::{Finish, Outcome, Stage, Status};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub gaps: Gaps,
    pub time_limit: Option<Duration>,
    /// Tests force each engine in turn.
    engines: Vec<search::Lane>,
}

/// What to do with solutions in which no row of a decision applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Gaps {
    /// Give them only when there is no other.
    #[default]
    Avoid,
    Allow,
}

impl Options {
    pub fn new(gaps: Gaps, time_limit: Option<Duration>) -> Self {
        Self { gaps, time_limit, engines: Vec::new() }
    }
}

/// Solves a model that was checked without errors, and waits for the end.
pub fn solve(model: impl Into<Arc<Model>>, options: Options) -> Outcome {
    Job::start(model.into(), options).wait()
}

#[cfg(test)]
mod tests;
