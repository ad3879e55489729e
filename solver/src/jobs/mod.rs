//! Whole tasks: a solve with its explanation, in the background or not; batches; tests; and export.

mod batch;
mod export;
mod job;
mod outcome;
mod replanning;
mod scenarios;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use cdmn_model::Model;
use cdmn_model::typed::{Goal, LeftOut};

use crate::explain::{narrow_conflict, propagate};
use crate::search::{Event, Finish, Options, Stage, search};
pub use batch::{BatchRow, run_batch};
pub use export::to_smt_lib;
pub use job::Job;
use outcome::News;
pub use outcome::{Outcome, Status};
pub use replanning::{Closest, closest_plan, solve_within, usual_closest_plan, worked_out};
pub use scenarios::{Difference, TestReport, TestResult, run_scenarios};

/// Solves a model that was checked without errors, and waits for the end.
pub fn solve(model: impl Into<Arc<Model>>, options: Options) -> Outcome {
    Job::start(model.into(), options).wait()
}

/// Solves on this thread, which needs a deep stack, until the end or until `stop` is set. It keeps no time limit.
pub fn solve_here(model: &Model, options: &Options, stop: &AtomicBool) -> Outcome {
    let (outcome, start) = (Mutex::new(Outcome::default()), Instant::now());
    let absorb = |news| {
        if let Ok(mut outcome) = outcome.lock()
            && outcome.finish.is_none()
        {
            outcome.absorb(start.elapsed(), news);
        }
    };
    absorb(Event::Finished(answer(model, options, stop, &absorb)).into());
    outcome.into_inner().unwrap_or_default()
}

/// What holds for a part of a model, or for one choice of its unset inputs, is not claimed for all of it.
fn answer(model: &Model, options: &Options, stop: &AtomicBool, report: &(dyn Fn(News) + Sync)) -> Finish {
    let assumptions = model.assumptions();
    let notes = model.left_out.iter().map(LeftOut::warning).chain(model.assumption_warnings(&assumptions));
    notes.for_each(|note| report(Event::Note(note).into()));
    let is_assumed = assumptions.iter().any(|it| it.is_read);
    let has_null = assumptions.iter().any(|it| it.is_read && it.setting.value.is_null());
    let weakened = |finish: Finish| match finish {
        Finish::NoSolution if is_assumed => Finish::GaveUp("Nothing fits while those inputs have no value.".to_owned()),
        Finish::AllFound if has_null || !model.left_out.is_empty() => Finish::Enough,
        Finish::Optimal | Finish::Unbounded if is_assumed || !model.left_out.is_empty() => {
            Finish::GaveUp("Not all of the model was searched.".to_owned())
        }
        finish => finish,
    };
    let report = |news| match news {
        News::Search(Event::Proved(finish)) => report(Event::Proved(weakened(finish)).into()),
        news => report(news),
    };
    let options = Options { explains: options.explains && !is_assumed, ..options.clone() };
    weakened(search_and_explain(&model.assuming(&assumptions), &options, stop, &report))
}

/// Searches, and then works out what follows or why there is no solution.
fn search_and_explain(model: &Model, options: &Options, stop: &AtomicBool, report: &(dyn Fn(News) + Sync)) -> Finish {
    let finish = search(model, options, stop, &|event| report(event.into()));
    if finish == Finish::Enough && model.goal == Goal::Propagate {
        let tell = |consequences| report(News::Consequences(consequences));
        let found = propagate(model, options.gaps, options.time_limit, stop, &tell);
        let is_settled = found.as_ref().is_ok_and(|it| it.is_settled());
        return match found.map(tell) {
            Ok(()) if is_settled => finish,
            Ok(()) => Finish::GaveUp("Not all that follows could be worked out.".to_owned()),
            Err(reason) => Finish::GaveUp(reason),
        };
    }
    if finish == Finish::NoSolution && options.explains {
        report(Event::Stage(Stage::Explaining).into());
        narrow_conflict(model, options.time_limit, stop, &|conflict| report(News::Conflict(conflict)));
    }
    finish
}
