//! The parts of the `cdmn-studio` program. This is not a public API: use `cdmn-model` and `cdmn-solver`.

#![allow(clippy::result_large_err)]

mod answers;
mod background;
mod batch;
pub mod cli;
pub mod editor;
pub mod examples;
pub mod project;
pub mod window;
