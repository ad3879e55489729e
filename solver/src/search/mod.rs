//! Runs engines on a ground problem, and decides what their ends prove.

mod avoided_gaps;
mod board;
mod race;

use std::sync::atomic::{AtomicBool, Ordering};

use cdmn_model::typed::Goal;
use cdmn_model::{Diagnostic, Model, Number};

use crate::ground::{Grounding, Halt, ground};
use crate::outcome::{Event, Finish, Stage};
use crate::problem::Term;
use crate::{Gaps, Options};
pub use board::Board;
#[cfg(test)]
pub use race::Engine;
pub use race::{Lane, spawn_deep};

/// Why an engine returned.
#[derive(Clone, Debug, PartialEq)]
pub enum End {
    /// Proved: there is no solution beyond those on the board or, when optimising, none better.
    Exhausted,
    /// The board has as many solutions as were asked for.
    Enough,
    Unbounded,
    /// Proved: solutions come as close to this as one likes, and none reaches it.
    Unattained(Number),
    /// The solutions found fill the memory set aside for them.
    Full,
    Stopped,
    /// The engine is not for this problem, or has done what it can.
    Unsuited,
    GaveUp(String),
    /// Something went wrong that no other engine should paper over.
    Failed(Box<Diagnostic>),
}

pub type Report<'a> = &'a (dyn Fn(Event) + Sync);

/// Solves on this thread, reporting as it goes.
pub fn search(model: &Model, options: &Options, stop: &AtomicBool, report: Report) -> Finish {
    let mut finish = find_solutions(model, options, stop, report);
    if finish == Finish::Enough && model.goal == Goal::Propagate {
        finish = match crate::explain::propagate(model, options.gaps, stop) {
            Ok(consequences) => {
                report(Event::Consequences(consequences));
                finish
            }
            Err(reason) => Finish::GaveUp(reason),
        };
    }
    if finish == Finish::NoSolution && options.explains {
        report(Event::Stage(Stage::Explaining));
        crate::explain::narrow_conflict(model, options.time_limit, stop, &|conflict| report(Event::Conflict(conflict)));
    }
    finish
}

fn find_solutions(model: &Model, options: &Options, stop: &AtomicBool, report: Report) -> Finish {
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

fn search_ground(
    model: &Model,
    mut grounding: Grounding,
    options: &Options,
    stop: &AtomicBool,
    report: Report,
) -> Finish {
    let run = |grounding: &Grounding, wanted: Option<usize>, is_last: bool| {
        // A verdict that ends the search is passed on at once, without waiting for the other engines to wind down.
        let announce = |board: &Board, end: &End| {
            let finish = finish_for(board, end.clone(), stop);
            if is_last && finish != Finish::NoSolution {
                report(Event::Finished(finish));
            }
        };
        let board = Board::new(model, grounding, wanted, stop, report, &announce);
        finish_for(&board, race::race(&board, &options.engines), stop)
    };
    let Goal::Optimize(_, objective) = &model.goal else {
        return run(
            &grounding,
            if let Goal::Get(wanted) = model.goal { wanted } else { Some(1) },
            model.goal != Goal::Propagate,
        );
    };
    let constraints = grounding.problem.constraints.len();
    let has_value = grounding.problem.terms.not(grounding.objective_is_null);
    grounding.problem.require(has_value, objective.place);
    let finish = run(&grounding, None, true);
    if finish != Finish::NoSolution || has_value == Term::TRUE {
        return finish;
    }
    // A null objective is never optimal, but its solution is still a solution.
    grounding.problem.constraints.truncate(constraints);
    grounding.problem.objective = None;
    let finish = run(&grounding, Some(1), false);
    if finish == Finish::Enough {
        report(Event::Note(
            Diagnostic::warning("The goal's value is null in every solution, so none is the best.").at(objective.place),
        ));
    }
    finish
}

fn finish_for(board: &Board, end: End, stop: &AtomicBool) -> Finish {
    match end {
        End::GaveUp(_) | End::Unsuited if stop.load(Ordering::Relaxed) => Finish::Stopped,
        End::Exhausted if board.count() == 0 => Finish::NoSolution,
        End::Exhausted if board.problem().objective.is_some() => Finish::Optimal,
        End::Exhausted => Finish::AllFound,
        End::Enough => Finish::Enough,
        End::Unbounded => Finish::Unbounded,
        End::Unattained(limit) => Finish::Unattained(board.as_shown(&limit)),
        End::Full => Finish::GaveUp(format!(
            "The search stopped at {} solutions, which is as many as fit in memory.",
            cdmn_model::text::grouped(board.count())
        )),
        End::Stopped => Finish::Stopped,
        End::Unsuited => Finish::GaveUp("No engine could decide this model.".to_owned()),
        End::GaveUp(reason) => Finish::GaveUp(reason),
        End::Failed(problem) => Finish::Failed(*problem),
    }
}

/// Runs `work` where it has room to recurse. `None` if it panics.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    std::thread::scope(|scope| spawn_deep("worker").spawn_scoped(scope, work).ok()?.join().ok())
}

pub fn internal_error(what: &str) -> Diagnostic {
    Diagnostic::error(format!("The solver ran into a fault of its own: {what}."))
        .hint("Your model is unchanged. Please report this, with the workbook if you can.")
}
