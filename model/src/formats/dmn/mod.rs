//! Standard DMN files. Importing gives an ordinary document, whose tables carry a mark that keeps DMN's meaning.

mod export;
mod import;
#[cfg(test)]
mod tests;

pub use export::{losses, write};
pub use import::{read, read_beside};

use crate::document::Policy;

/// Each policy with its `hitPolicy` and `aggregation`.
const POLICIES: [(Policy, &str, Option<&str>); 11] = [
    (Policy::Unique, "UNIQUE", None),
    (Policy::Any, "ANY", None),
    (Policy::First, "FIRST", None),
    (Policy::Priority, "PRIORITY", None),
    (Policy::RuleOrder, "RULE ORDER", None),
    (Policy::OutputOrder, "OUTPUT ORDER", None),
    (Policy::Collect, "COLLECT", None),
    (Policy::Sum, "COLLECT", Some("SUM")),
    (Policy::Least, "COLLECT", Some("MIN")),
    (Policy::Greatest, "COLLECT", Some("MAX")),
    (Policy::Count, "COLLECT", Some("COUNT")),
];
