//! Sets engines to work on a ground problem, and decides what their ends prove.

mod avoided_gaps;
mod events;
mod judge;
mod levels;
mod line_up;
mod question;
mod race;
mod threads;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use cdmn_model::Model;
use cdmn_model::replan::Chosen;
use cdmn_model::typed::Goal;

use crate::ground::{Gaps, Halt, ground};
pub use events::{Event, Finish, Score, Stage};
use levels::search_ground;
pub use question::{ask, ask_after_z3};
pub use race::Lane;
pub use threads::{on_deep_stack, spawn_deep, with_flag};

const MOST_STARTING_VALUES: usize = 200_000;
/// After a stop, engines have this long to hand in their best and have it checked.
pub const LAST_CALL: Duration = Duration::from_millis(700);

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub gaps: Gaps,
    pub time_limit: Option<Duration>,
    /// Whether to look for the conflict when there is no solution.
    pub explains: bool,
    /// What an earlier plan chose. If that still keeps to the rules, the search starts from it.
    pub start: Option<Chosen>,
    /// Tests force each engine in turn.
    pub(crate) engines: Vec<Lane>,
}

impl Options {
    pub fn new(gaps: Gaps, time_limit: Option<Duration>) -> Self {
        Self { gaps, time_limit, explains: true, start: None, engines: Vec::new() }
    }
}

pub type Report<'a> = &'a (dyn Fn(Event) + Sync);

/// Solves on this thread, reporting as it goes.
pub fn search(model: &Model, options: &Options, stop: &AtomicBool, report: Report) -> Finish {
    let wants_one = !matches!(model.goal, Goal::Get(None | Some(2..)) | Goal::Propagate);
    let start = options.start.as_ref().filter(|it| wants_one && (1..MOST_STARTING_VALUES).contains(&it.len()));
    // The changes from the start are grounded as one more level, which is then never improved.
    let with_start = start.map(|it| it.continuation_of(model));
    for gaps in [options.gaps, Gaps::Allow] {
        report(Event::Stage(Stage::Grounding));
        let grounding = match ground(with_start.as_ref().unwrap_or(model), gaps, stop) {
            Ok(grounding) => grounding,
            Err(Halt::Stopped) => return Finish::Stopped,
            Err(Halt::Cycle) => return Finish::Failed(Halt::Cycle.into_diagnostic()),
            Err(Halt::Refused(mistake)) => return Finish::Refused(*mistake),
        };
        let avoids_gaps = grounding.avoids_gaps;
        report(Event::Stage(Stage::Searching));
        let finish = match avoids_gaps && options.explains {
            true => avoided_gaps::search_and_warn(model, grounding, options, stop, report),
            false => search_ground(model, grounding, options, stop, report),
        };
        if finish != Finish::NoSolution || !avoids_gaps {
            return finish;
        }
    }
    Finish::NoSolution
}
