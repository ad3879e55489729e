//! The parts of the `cdmn-studio` program. This is not a public API: use `cdmn-model` and `cdmn-solver`.

#![allow(clippy::result_large_err)]

mod answers;
pub mod cli;
pub mod window;
