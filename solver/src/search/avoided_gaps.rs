//! Tells the user when leaving out the solutions with a gap has changed the answer.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cdmn_model::evaluate::Evaluator;
use cdmn_model::report::short_number;
use cdmn_model::typed::{Comparison, Expression, Goal, Kind, Objective};
use cdmn_model::{Diagnostic, Model, Solution, Value};

use super::{Event, Finish, Options, Report, Score, search_ground, with_flag};
use crate::ground::{Gaps, Grounding, ground};

/// The look at the gaps may take as long as the search did, or this long.
const LEAST_PATIENCE: Duration = Duration::from_secs(2);

pub(super) fn search_and_warn(
    model: &Model,
    grounding: Grounding,
    options: &Options,
    stop: &AtomicBool,
    report: Report,
) -> Finish {
    let (started, best) = (Instant::now(), Mutex::new(Vec::new()));
    let pass_on = |event: Event| match event {
        Event::Finished(finish @ (Finish::Optimal | Finish::AllFound)) => report(Event::Proved(finish)),
        event => {
            if let (Event::Solution { scores, .. }, Ok(mut best)) = (&event, best.lock())
                && !scores.is_empty()
            {
                best.clone_from(scores);
            }
            report(event);
        }
    };
    let finish = search_ground(model, grounding, options, stop, &pass_on);
    if matches!(finish, Finish::Optimal | Finish::AllFound) {
        report(Event::Proved(finish.clone()));
        let best = best.into_inner().unwrap_or_default();
        let deadline = Instant::now() + started.elapsed().max(LEAST_PATIENCE);
        let is_over = || stop.load(Ordering::Relaxed) || Instant::now() > deadline;
        let warning = with_flag(is_over, |stop| left_out(model, &best, options, stop));
        warning.into_iter().for_each(|warning| report(Event::Note(warning)));
    }
    finish
}

/// Looks for a solution with a gap, and when optimising for one that beats `best`.
fn left_out(model: &Model, best: &[Score], options: &Options, stop: &AtomicBool) -> Option<Diagnostic> {
    // This goal asks for one solution, whatever the preferences say.
    let mut question = Model { goal: Goal::Propagate, ..model.clone() };
    let ties_count = matches!(model.goal, Goal::Get(None));
    let settle = |later: Expression, (level, score): (&Objective, &Score)| {
        let compared = |comparison| {
            let kind = Kind::Compare(comparison, level.expression.clone(), Expression::of(score.value.clone()));
            Expression::unwritten(kind).false_outside_types(&model.glossary)
        };
        let ties = Expression::unwritten(Kind::And(vec![compared(Comparison::Equal), later]));
        Expression::unwritten(Kind::Or(vec![compared(level.beats()), ties]))
    };
    if !best.is_empty() {
        question
            .require_that(model.levels().iter().zip(best).rev().fold(Expression::of(Value::Bool(ties_count)), settle));
    }
    let mut grounding = ground(&question, Gaps::Allow, stop).ok()?;
    grounding.problem.require(grounding.has_gap, cdmn_model::document::Place::REQUEST);
    let found = Mutex::new(None);
    search_ground(&question, grounding, options, stop, &|event| {
        if let (Event::Solution { solution, .. }, Ok(mut found)) = (event, found.lock()) {
            *found = Some(solution);
        }
    });
    describe(model, &*found.into_inner().ok()??)
}

fn describe(model: &Model, solution: &Solution) -> Option<Diagnostic> {
    let (never, columns) = (AtomicBool::new(false), model.defining_columns());
    let evaluator = Evaluator::new(model, &never);
    let mut gaps = evaluator.verify(solution).ok()?.into_iter();
    let avoided = gaps.find(|gap| columns[gap.symbol.0].iter().any(|column| !column.table.is_standard))?;
    let mut warning = evaluator.describe_gap(&avoided, solution);
    let values = evaluator.objectives(solution).ok()?;
    warning.message += &match values.first().filter(|_| values.len() == 1).and_then(Value::as_number) {
        Some(better) => format!(" Solutions like that were left out, though one reaches {}.", short_number(better)),
        None => " Solutions like that were left out.".to_owned(),
    };
    Some(warning)
}
