//! Reads the user's own blocks of data, as the "Linked data" table says.

mod facts;
mod lost;
pub(crate) mod naming;
mod near_misses;
mod plan;
mod values;

pub(super) use lost::note_lost;
pub(super) use near_misses::note_near_misses;
pub(crate) use plan::{OTHER_WAY, plans, split_default};
