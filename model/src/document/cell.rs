//! One cell: its text as typed, and how the file held it.

use std::num::NonZeroU32;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    pub text: Arc<str>,
    pub stored: Stored,
    /// The formula whose stored result `text` is.
    pub formula: Option<Arc<String>>,
    /// An index into the document's styles. Cells made in the studio have none, and are styled by their role.
    pub style: Option<u16>,
    /// Shared by the cells of one merged area, each of which holds the area's text.
    pub merge: Option<NonZeroU32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stored {
    /// Typed in the studio: saved as a number if it reads as one.
    #[default]
    Typed,
    Text,
    Number,
    Boolean,
    /// A date or time, with its serial number.
    Date(f64),
    /// `#DIV/0!` and its relatives.
    Error,
    /// A formula with no stored result.
    Uncalculated,
    /// A formula whose stored result dates from before a cell that it reads was edited.
    Outdated,
}

impl Cell {
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn is_blank(&self) -> bool {
        crate::values::text::is_blank(&self.text)
    }

    /// Replaces the content and keeps the look.
    pub fn set_text(&mut self, text: &str) {
        if *self.text != *text || self.stored == Stored::Outdated {
            *self = Self { style: self.style, ..Self::new(text) };
        }
    }
}
