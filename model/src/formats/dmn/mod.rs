//! Standard DMN files. Importing gives an ordinary document, whose tables carry a mark that keeps DMN's meaning.

mod decisions;
mod draft;
mod export;
mod export_tables;
mod feel;
mod import;
mod items;
mod markup;
mod outputs;
#[cfg(test)]
mod tests;
mod typing;
mod xml;

pub use export::{losses, write};
pub use import::read;
