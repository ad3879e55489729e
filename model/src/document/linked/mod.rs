//! Data that stays in the user's own layout. A "Linked data" table says where each block is and what it holds, and the
//! blocks are then tables of the document, to be edited and pointed at like any other.

mod extent;
mod links;
mod locate;
mod records;
mod refresh;
mod taking;

pub(crate) use extent::SheetView;
pub use links::{Heading, Link, LinkLine};
pub(crate) use records::{is_note, is_total_word};
pub(crate) use taking::title_above;

use super::{Axis, Place};

/// What a linked table knows of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Linked {
    /// Whether each of its columns has a heading, as usual, or each of its rows.
    pub heads: Axis,
    /// The first row of its link.
    pub link: Place,
}
