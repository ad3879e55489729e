//! FEEL, the expression language of standard DMN: how it is written, and what it gives for known values.
//!
//! It knows no glossary. `syntax` turns as much of a term as it can into our own expressions, which run backwards,
//! and leaves a `Formula` for the rest.

mod datum;
mod formula;
mod library;
mod moment;
mod parse;
mod print;
mod run;
mod shape;
mod term;
#[cfg(test)]
mod tests;
mod tidy;

pub use datum::Datum;
pub use formula::{Assembly, Formula};
pub use library::{Function, Takes};
pub use moment::Moment;
pub use parse::{Known, Reader, Sort};
pub use run::Refusal;
pub use shape::Shape;
pub use term::{Form, Loop, OWN_INPUT, Term};
pub use tidy::tidied;
