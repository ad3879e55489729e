//! Tests through the built program, and through the window.

#![allow(clippy::unwrap_used)]

mod answering;
mod cases;
mod command_line;
mod editing;
mod explaining;
mod files;
mod floors;
mod gallery;
mod misleading;
mod ordinary;
mod preferences;
mod program;
mod solving;
mod standard_dmn;
mod untidy;
mod window;
