//! Runs engines on a ground problem, and decides what their ends prove.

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
pub use race::{Engine, spawn_deep};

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
    Stopped,
    GaveUp(String),
    /// Something went wrong that no other engine should paper over.
    Failed(Box<Diagnostic>),
}

pub type Report<'a> = &'a (dyn Fn(Event) + Sync);

/// Solves on this thread, reporting as it goes.
pub fn search(model: &Model, options: &Options, stop: &AtomicBool, report: Report) -> Finish {
    for gaps in [options.gaps, Gaps::Allow] {
        report(Event::Stage(Stage::Grounding));
        let grounding = match ground(model, gaps, stop) {
            Ok(grounding) => grounding,
            Err(Halt::Stopped) => return Finish::Stopped,
            Err(Halt::Cycle) => return Finish::Failed(internal_error("a symbol was read before it was defined")),
            Err(Halt::Refused(mistake)) => return Finish::Refused(*mistake),
        };
        let avoids_gaps = grounding.avoids_gaps;
        report(Event::Stage(Stage::Searching));
        let finish = search_ground(model, grounding, options, stop, report);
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
    let run = |grounding: &Grounding, wanted: Option<usize>| {
        let board = Board::new(model, grounding, wanted, stop, report);
        let end = race::race(&board, &options.engines);
        match end {
            _ if stop.load(Ordering::Relaxed) && matches!(end, End::GaveUp(_)) => Finish::Stopped,
            End::Exhausted if board.count() == 0 => Finish::NoSolution,
            End::Exhausted if grounding.problem.objective.is_some() => Finish::Optimal,
            End::Exhausted => Finish::AllFound,
            End::Enough => Finish::Enough,
            End::Unbounded => Finish::Unbounded,
            End::Unattained(limit) => Finish::Unattained(board.as_shown(&limit)),
            End::Stopped => Finish::Stopped,
            End::GaveUp(reason) => Finish::GaveUp(reason),
            End::Failed(problem) => Finish::Failed(*problem),
        }
    };
    let Goal::Optimize(_, objective) = &model.goal else {
        return run(&grounding, if let Goal::Get(wanted) = model.goal { wanted } else { None });
    };
    let constraints = grounding.problem.constraints.len();
    let has_value = grounding.problem.terms.not(grounding.objective_is_null);
    grounding.problem.require(has_value, objective.place);
    let finish = run(&grounding, None);
    if finish != Finish::NoSolution || has_value == Term::TRUE {
        return finish;
    }
    // A null objective is never optimal, but its solution is still a solution.
    grounding.problem.constraints.truncate(constraints);
    grounding.problem.objective = None;
    let finish = run(&grounding, Some(1));
    if finish == Finish::Enough {
        report(Event::Note(
            Diagnostic::warning("The goal's value is null in every solution, so none is the best.").at(objective.place),
        ));
    }
    finish
}

pub fn internal_error(what: &str) -> Diagnostic {
    Diagnostic::error(format!("The solver ran into a fault of its own: {what}."))
        .hint("Your model is unchanged. Please report this, with the workbook if you can.")
}
