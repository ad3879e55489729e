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

mod engines;
mod explain;
mod ground;
mod jobs;
mod problem;
mod search;

pub use engines::Proof;
#[doc(hidden)]
pub use engines::native::{exit, folder as engines_folder, join_terminal};
pub use explain::{Cause, Conflict, Consequence, Consequences, Explorer, Finding, Flaw, Possible, check_tables};
pub use ground::Gaps;
pub use jobs::{
    BatchRow, Difference, Job, Outcome, Status, TestReport, TestResult, run_batch, run_scenarios, solve, solve_here,
    to_smt_lib,
};
#[doc(hidden)]
pub use jobs::{Closest, closest_plan, solve_within, usual_closest_plan, worked_out};
pub use search::{Finish, Options, Score, Stage, on_deep_stack};

#[cfg(test)]
mod tests;
