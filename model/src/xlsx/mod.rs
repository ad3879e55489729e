//! Workbooks on disk.

mod package;
mod read;
mod styles;
mod write;

pub use read::{open, read};
pub use write::write;
pub(crate) use write::{as_spreadsheet_number, cannot_write, looks_like_formula};
