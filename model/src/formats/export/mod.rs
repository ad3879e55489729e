//! Answers written back to workbooks.

mod instance;
mod report;

pub use instance::solved_instance;
pub use report::{Report, report};
