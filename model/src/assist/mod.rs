//! Help with writing a model: what fits a cell, renaming, quick fixes and ready-made tables.

mod completion;
#[cfg(test)]
mod everyday_tests;
mod fixes;
mod mentions;
mod pasting;
mod preferences;
mod rename;
mod scenarios;
mod skeletons;
#[cfg(test)]
mod slip_tests;
#[cfg(test)]
mod tests;

pub use completion::{Completions, Suggestion, complete, goals, open_call};
pub use fixes::{apply_fix, fix_label};
pub use mentions::{Name, names_in};
pub use pasting::PastedColumns;
pub use preferences::toggle_preference;
pub use rename::rename;
pub use scenarios::add_scenario;
pub use skeletons::{Skeleton, blank_model, set_goal};
