//! The lowest floor: numbers, dates and text, and how people spell them.

mod base;
pub mod calendar;
pub(crate) mod content;
pub(crate) mod lexer;
mod number;
mod number_format;
mod operator;
mod rounding;
pub(crate) mod spelling;
pub(crate) mod temporal;
pub mod text;
mod value;

pub use base::Base;
pub use number::{Number, TooLarge};
pub use number_format::NumberFormat;
pub use operator::{Comparison, Operator};
pub use rounding::Rounding;
pub use temporal::{Reckoning, Temporal};
pub use value::Value;
pub(crate) use value::quoted;
