//! What a cDMN model is and means. Knows nothing of solvers or windows.

// A diagnostic is large, but mistakes are rare and are kept whole.
#![allow(clippy::result_large_err)]

pub mod assist;
pub mod cases;
mod check;
pub mod dependencies;
mod diagnostic;
pub mod diagram;
pub mod document;
pub mod evaluate;
pub mod export;
pub mod files;
mod number;
pub mod report;
mod solution;
pub mod syntax;
pub mod text;
pub mod typed;
mod value;
pub mod xlsx;

pub use check::{Checked, Expectation, Question, Scenario, Sheets, Subject, check, read_target, read_value};
pub use diagnostic::{Diagnostic, Fix, Severity};
pub use document::Document;
pub use number::{Number, TooLarge};
pub use solution::{Interpretation, Solution};
pub use typed::Model;
pub use value::Value;
