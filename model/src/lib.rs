//! What a cDMN model is and means. Knows nothing of solvers or windows.
//!
//! The API that later releases keep is [`files::open`], [`Document::from_text`], [`check()`] with its [`Question`] and
//! [`Checked`], and reading a [`Solution`] by name. The other modules serve the studio, and are left out of these docs.
//!
//! ```
//! use cdmn_model::{Document, Question, check};
//!
//! let document = Document::from_text("## Constant\nName | Type\nAge | Int");
//! let question = Question { settings: vec!["Age=young".into()], ..Question::default() };
//! let checked = check(&document, &question);
//! assert!(checked.has_errors());
//! assert!(checked.diagnostics[0].message.contains("\"young\" is not a value of Int"));
//! ```

// A diagnostic is large, but mistakes are rare and are kept whole.
#![allow(clippy::result_large_err)]

#[doc(hidden)]
pub mod assist;
#[doc(hidden)]
pub mod cases;
mod check;
#[doc(hidden)]
pub mod dependencies;
mod diagnostic;
#[doc(hidden)]
pub mod diagram;
#[doc(hidden)]
pub mod dmn;
#[doc(hidden)]
pub mod document;
#[doc(hidden)]
pub mod evaluate;
#[doc(hidden)]
pub mod export;
pub mod files;
mod number;
#[doc(hidden)]
pub mod report;
mod solution;
mod spelling;
#[doc(hidden)]
pub mod syntax;
mod temporal;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod typed;
mod value;
#[doc(hidden)]
pub mod xlsx;

pub use check::{Checked, Expectation, Question, Scenario, Sheets, Subject, check, read_target, read_value};
pub use diagnostic::{Diagnostic, Fix, Severity};
pub use document::Document;
pub use number::{Number, TooLarge};
pub use solution::{Interpretation, Solution};
pub use temporal::{Reckoning, Temporal};
pub use typed::Model;
pub use value::Value;
