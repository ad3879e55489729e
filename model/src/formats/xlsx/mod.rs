//! Workbooks on disk.

mod limits;
mod other_formats;
mod package;
mod read;
mod saving;
mod styles;
mod write;

pub use read::read;
pub use saving::{losses, write};
pub(crate) use write::{as_spreadsheet_number, cannot_write, looks_like_formula};

/// Longer results are split. A sheet holds a little more.
pub(crate) const ROWS_PER_SHEET: usize = 1_000_000;
