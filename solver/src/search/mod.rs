//! Sets engines to work on a ground problem, and decides what their ends prove.

mod avoided_gaps;
mod events;
mod judge;
mod line_up;
mod question;
mod race;
mod threads;

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cdmn_model::evaluate::Evaluator;
use cdmn_model::typed::Goal;
use cdmn_model::{Diagnostic, Model};

use crate::engines::{Board, Judge, Request};
use crate::ground::{Gaps, Grounding, Halt, ground};
use crate::problem::{Prepared, Problem, Term};
pub use events::{Event, Finish, Stage};
use judge::ModelJudge;
pub use question::ask;
pub use race::Lane;
pub use threads::{on_deep_stack, spawn_deep, with_flag};

/// After a stop, engines have this long to hand in their best and have it checked.
pub const LAST_CALL: Duration = Duration::from_millis(700);

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub gaps: Gaps,
    pub time_limit: Option<Duration>,
    /// Whether to look for the conflict when there is no solution.
    pub explains: bool,
    /// Tests force each engine in turn.
    pub(crate) engines: Vec<Lane>,
}

impl Options {
    pub fn new(gaps: Gaps, time_limit: Option<Duration>) -> Self {
        Self { gaps, time_limit, explains: true, engines: Vec::new() }
    }
}

pub type Report<'a> = &'a (dyn Fn(Event) + Sync);

/// Solves on this thread, reporting as it goes.
pub fn search(model: &Model, options: &Options, stop: &AtomicBool, report: Report) -> Finish {
    for gaps in [options.gaps, Gaps::Allow] {
        report(Event::Stage(Stage::Grounding));
        let grounding = match ground(model, gaps, stop) {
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

fn search_ground(model: &Model, grounding: Grounding, options: &Options, stop: &AtomicBool, report: Report) -> Finish {
    let Grounding { mut problem, decoder, objective_is_null, .. } = grounding;
    let run = |problem: Problem, wanted: Option<usize>, is_last: bool, abandon: &AtomicBool| {
        let (is_stopped, objective) = (|| stop.load(Ordering::Relaxed), problem.objective);
        let (evaluator, warned_gaps) = (Evaluator::new(model, abandon), Default::default());
        let judge = ModelJudge { model, decoder: &decoder, objective, evaluator, stop, report, is_last, warned_gaps };
        let prepared = Prepared::new(problem, decoder.roots(), &is_stopped);
        let board = Board::new(&prepared, Request { wanted, is_stopped: &is_stopped, seed: 0 }, &judge);
        judge.note_bound(board.bound().as_ref());
        judge.finish(&board, race::race(&board, &options.engines))
    };
    let Goal::Optimize(_, objective) = &model.goal else {
        let wanted = if let Goal::Get(wanted) = model.goal { wanted } else { Some(1) };
        return run(problem, wanted, model.goal != Goal::Propagate, stop);
    };
    // A null objective is never optimal, but its solution is still a solution.
    let without_goal = (objective_is_null != Term::FALSE).then(|| Problem { objective: None, ..problem.clone() });
    let has_value = problem.terms.not(objective_is_null);
    problem.require(has_value, objective.place);
    let mut stopped = None;
    let is_too_late = || stop.load(Ordering::Relaxed) && stopped.get_or_insert_with(Instant::now).elapsed() > LAST_CALL;
    let finish = with_flag(is_too_late, |abandon| run(problem, None, true, abandon));
    let Some(problem) = without_goal.filter(|_| finish == Finish::NoSolution) else { return finish };
    let finish = run(problem, Some(1), false, stop);
    if finish == Finish::Enough {
        let warning = Diagnostic::warning("The goal's value is null in every solution, so none is the best.");
        report(Event::Note(warning.at(objective.place)));
    }
    finish
}
