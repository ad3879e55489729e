//! One cell: its text as typed, and how the file holds it.

use std::borrow::Cow;
use std::num::NonZeroU32;
use std::sync::Arc;

use super::{Address, Formula, Obstacle};
use crate::values::NumberFormat;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    pub text: Arc<str>,
    pub stored: Stored,
    /// The formula whose result `text` is.
    pub formula: Option<Arc<Formula>>,
    /// An index into the document's looks. Cells made in the studio have none, and are styled by their role.
    pub style: Option<u16>,
    /// The look of a number that was pasted with one. It goes before that of the style.
    pub format: Option<NumberFormat>,
    /// Shared by the cells of one merged area, each of which holds the area's text.
    pub merge: Option<NonZeroU32>,
    /// The formula is to be worked out before the edit in hand is over.
    pub(crate) is_due: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stored {
    /// Typed in the studio: saved as a number if it reads as one.
    #[default]
    Typed,
    Text,
    /// In full. The text has the 15 digits that a spreadsheet shows.
    Number(f64),
    Boolean,
    /// A date, time or duration, in days. Dates count from 1900, whatever the workbook does.
    Date(f64),
    /// `#DIV/0!` and its relatives.
    Error,
    /// A formula that can't be worked out. The text is the formula.
    Uncalculated(Obstacle),
}

impl Stored {
    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }
}

impl Cell {
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn holding(stored: Stored, text: &str) -> Self {
        Self { stored, ..Self::new(text) }
    }

    pub fn number(number: f64) -> Self {
        let is_short = number.fract() == 0.0 && number.abs() < 1e15;
        let shown = if is_short { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
        // Adding zero turns -0 into 0.
        Self::holding(Stored::Number(number), &(shown + 0.0).to_string())
    }

    pub fn boolean(truth: bool) -> Self {
        Self::holding(Stored::Boolean, if truth { "TRUE" } else { "FALSE" })
    }

    pub fn is_blank(&self) -> bool {
        crate::values::text::is_blank(&self.text)
    }

    /// Blank, and not by a formula.
    pub fn is_empty(&self) -> bool {
        self.is_blank() && self.formula.is_none()
    }

    /// What a user would type to get this cell.
    pub fn entry(&self) -> Cow<'_, str> {
        self.formula.as_ref().and_then(|formula| formula.entry()).map_or(Cow::Borrowed(&self.text), Cow::Owned)
    }

    /// The number that a spreadsheet holds for it, if it holds one.
    pub fn held_number(&self) -> Option<f64> {
        match self.stored {
            Stored::Typed => as_spreadsheet_number(&self.text),
            Stored::Number(number) | Stored::Date(number) => Some(number),
            _ => None,
        }
    }

    /// Replaces the content and keeps the look.
    pub fn set_text(&mut self, text: &str) {
        if *self.text != *text {
            *self = Self { style: self.style, ..Self::new(text) };
        }
    }

    /// Makes the formula what it is in a copy of the cell.
    pub(crate) fn copy_formula(&mut self, from: Address, to: Address) {
        self.formula = self.formula.take().map(|formula| formula.copied(from, to).into());
        self.is_due = self.formula.is_some();
    }

    /// Takes the other's value, and keeps all else.
    pub(crate) fn set_value(&mut self, other: &Self) {
        (self.text, self.stored, self.is_due) = (other.text.clone(), other.stored, false);
    }
}

/// The number that a spreadsheet would show as exactly this text.
pub(crate) fn as_spreadsheet_number(text: &str) -> Option<f64> {
    let digits =
        text.trim_start_matches(['-', '0', '.']).trim_end_matches('0').bytes().filter(u8::is_ascii_digit).count();
    text.parse::<f64>().ok().filter(|number| number.is_finite() && digits <= 15 && number.to_string() == text)
}
