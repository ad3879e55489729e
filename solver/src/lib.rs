//! Solves checked cDMN models. Later releases keep [`solve`], [`Job`], [`Options::new`], [`Outcome`] and [`Status`].
//!
//! Open a model, set a value, and solve:
//!
//! ```
//! use cdmn_model::{Question, Value, check, files};
//! use cdmn_solver::{Options, Status, solve};
//!
//! let document = files::open("../tests/models/loan.dmn".as_ref()).expect("the file opens");
//! let settings = ["Offer.status=Approved", "Applicant.monthly income=2000"].map(String::from).into();
//! let question = Question { settings, goal: Some("Maximize Amount".into()), ..Question::default() };
//! let checked = check(&document, &question);
//! assert!(!checked.has_errors());
//!
//! let outcome = solve(checked.model.clone(), Options::default());
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(outcome.solutions[0].get(&checked.model.glossary, "Amount", &[]), Some(Value::from(30_000)));
//! ```

#![allow(clippy::result_large_err)]

mod batch;
mod explain;
mod export;
mod ground;
mod job;
mod linear;
mod local;
mod outcome;
mod problem;
mod scenarios;
mod search;
mod smt;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use cdmn_model::Model;

pub use batch::{BatchRow, run_batch};
pub use explain::{Cause, Conflict, Consequence, Consequences, Explorer, Finding, Flaw, Possible, check_tables};
pub use export::to_smt_lib;
pub use job::Job;
pub use outcome::{Finish, Outcome, Stage, Status};
pub use scenarios::{Difference, TestReport, TestResult, run_scenarios};
pub use search::on_deep_stack;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub gaps: Gaps,
    pub time_limit: Option<Duration>,
    /// Whether to look for the conflict when there is no solution.
    pub explains: bool,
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
        Self { gaps, time_limit, explains: true, engines: Vec::new() }
    }
}

/// Solves a model that was checked without errors, and waits for the end.
pub fn solve(model: impl Into<Arc<Model>>, options: Options) -> Outcome {
    Job::start(model.into(), options).wait()
}

/// Solves on this thread, which needs a deep stack, until the end or until `stop` is set. It keeps no time limit.
pub fn solve_here(model: &Model, options: &Options, stop: &AtomicBool) -> Outcome {
    let (outcome, start) = (Mutex::new(Outcome::default()), Instant::now());
    let absorb = |event| {
        if let Ok(mut outcome) = outcome.lock()
            && outcome.finish.is_none()
        {
            outcome.absorb(start.elapsed(), event);
        }
    };
    absorb(outcome::Event::Finished(search::search(model, options, stop, &absorb)));
    outcome.into_inner().unwrap_or_default()
}

#[cfg(test)]
mod tests;
