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

// The floors, from the lowest up. Each uses only those before it, as `tests/floors.rs` checks.
mod values;

#[doc(hidden)]
pub mod document;

mod language;

#[doc(hidden)]
pub mod evaluate;

#[doc(hidden)]
pub mod replan;

#[doc(hidden)]
pub mod assist;
mod present;

mod formats;

pub use document::{Diagnostic, DiagnosticKind, Document, Fix, Severity};
pub use formats::files;
pub use language::check::{
    Checked, Expectation, Question, Scenario, Sheets, Subject, TODAY, check, read_target, read_value,
};
pub use language::typed::{Interpretation, Model, Solution};
pub use values::{Number, NumberFormat, Reckoning, Temporal, TooLarge, Value};
#[doc(hidden)]
pub use {
    formats::{cases, dmn, export, xlsx},
    language::typed::dependencies,
    language::{feel, syntax, typed},
    present::{answer, diagram, report},
    values::text,
};
