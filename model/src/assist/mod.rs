//! Help with writing a model: what fits a cell, renaming, quick fixes and ready-made tables.

mod completion;
mod dials;
#[cfg(test)]
mod everyday_tests;
mod fixes;
pub mod guide;
pub mod import;
mod mending;
mod mentions;
mod pasting;
mod pins;
mod preferences;
mod rename;
mod scenarios;
mod series;
mod skeletons;
#[cfg(test)]
mod slip_tests;
#[cfg(test)]
mod tests;

pub use completion::{Completions, Suggestion, complete, goals, open_call};
pub use dials::{Dial, dials};
pub use fixes::{apply_fix, fix_label};
pub use mending::{alike, mended};
pub use mentions::{Name, names_in};
pub use pasting::{PastedColumns, is_ordinary_data, with_number_formats};
pub use pins::{clear_pins, is_same_but_for_pins, set_pins};
pub use preferences::toggle_preference;
pub use rename::rename;
pub use scenarios::add_scenario;
pub use series::continued;
use skeletons::declare;
pub use skeletons::{Skeleton, blank_model, set_goal};
