//! Mistakes and warnings, each tied to its cell.

use std::ops::Range;

use crate::document::{GlossaryKind, Place};
use crate::values::spelling::Doubt;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub kind: DiagnosticKind,
    /// `None` when it is about the file or the request as a whole.
    pub place: Option<Place>,
    /// The offending bytes of the cell's text, when it is not the whole cell.
    pub span: Option<Range<usize>>,
    pub message: String,
    pub hint: Option<String>,
    pub fix: Option<Fix>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

/// What code needs to know of a diagnostic. The message is for people alone, and may be reworded at any time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// Nothing depends on what it is about.
    #[default]
    General,
    /// These words are not in the glossary.
    UnknownName(String),
    /// A value in the data is not in the type of this name.
    OutsideType(String),
    /// A date, time or duration stands where something else is needed.
    TemporalOutOfPlace,
    /// The spreadsheet may have turned what was typed into a date.
    PossibleDate,
    /// A part of DMN that no change of type or table can mend.
    Unsupported,
    /// It can be worked out once some unknowns have values.
    NeedsValues,
}

/// An edit that probably mends the mistake.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fix {
    /// Put this text in place of the diagnostic's span.
    Replace(String),
    /// Add a row to a glossary table.
    Declare { kind: GlossaryKind, cells: Vec<String> },
    /// Add a value to the list in a type's Values cell.
    AddValue { values: Place, value: String },
    /// Add an input column with this header to the diagnostic's table.
    AddInput(String),
    /// Add a row with these inputs, each given by its column, to the diagnostic's table.
    AddRow(Vec<(usize, String)>),
    /// Set the diagnostic's row in the input column with this header, which is added if needed.
    SetInput { header: String, text: String },
    /// Give each filled output of the diagnostic's row a row of its own.
    SplitRow,
    /// Add a rule table after the diagnostic's: its headers and then its rows.
    AddTable { title: String, inputs: usize, rows: Vec<Vec<String>> },
    /// Carry out several fixes in turn, each as if for the whole of its own cell.
    Several { label: String, steps: Vec<(Place, Fix)> },
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            kind: DiagnosticKind::General,
            place: None,
            span: None,
            message: message.into(),
            hint: None,
            fix: None,
        }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub fn of_kind(self, kind: DiagnosticKind) -> Self {
        Self { kind, ..self }
    }

    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place).filter(|place| *place != Place::REQUEST), ..self }
    }

    pub fn spanning(self, span: Range<usize>) -> Self {
        Self { span: Some(span), ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn fix(self, fix: Fix) -> Self {
        Self { fix: Some(fix), ..self }
    }

    /// Offers `text` in place of the span.
    pub fn did_you_mean(self, text: &str) -> Self {
        self.hint(format!("Did you mean \"{text}\"?")).fix(Fix::Replace(text.to_owned()))
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl From<Doubt> for Diagnostic {
    fn from(doubt: Doubt) -> Self {
        match doubt {
            Doubt::TwoReadings { cell, readings: [one, other] } => {
                Self::error(format!("\"{cell}\" could mean {one} or {other}.")).hint("Write the one that you mean.")
            }
            Doubt::DashedRange { item, whole_cell } => {
                let mistake =
                    Self::error(format!("\"{item}\" looks like a range, but would be read as a subtraction."));
                match whole_cell {
                    Some(range) => mistake.did_you_mean(&range),
                    None => mistake.hint("Write it like [10..20]."),
                }
            }
        }
    }
}
