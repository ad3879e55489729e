//! Variants of a model that answer a planner's next questions: what a plan costs now, the fewest changes that mend it,
//! the closest plan when there is none, and what easing a limit would gain.

mod plan;
mod relax;
mod running_totals;

pub use plan::{Chosen, Plan};
pub use relax::{closest, eased, led_by, usually_firm, with_ranges_as_rules};
