//! What a document says: the typed model, reading a cell into it, and checking the whole.

pub mod check;
pub mod feel;
pub mod meaning;
pub mod syntax;
pub mod typed;
