//! Workbooks on disk.

mod furniture;
mod limits;
mod ods;
mod other_formats;
mod package;
mod patch;
mod printing;
mod read;
mod saving;
mod styles;
#[cfg(test)]
mod tests;
mod tidy;
mod write;

pub(crate) use printing::page_breaks;
pub use read::read;
pub use saving::{Kind, loss_warning, losses, write, write_as};
pub(crate) use write::{cannot_write, looks_like_formula};

/// Longer results are split. A sheet holds a little more.
pub(crate) const ROWS_PER_SHEET: usize = 1_000_000;
