//! Answers written back to workbooks.

mod instance;
mod plan_page;
mod report;
mod sheet;
mod writing;

pub use instance::solved_instance;
pub use report::{Report, report};
pub use sheet::put_answer;
