//! Answers "why?" and "why not?" about one value.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use cdmn_model::document::Place;
use cdmn_model::evaluate::Evaluator;
use cdmn_model::report::short_number;
use cdmn_model::syntax::statement;
use cdmn_model::typed::{Goal, Setting, SymbolId};
use cdmn_model::{Model, Value, read_value};
use cdmn_solver::{Cause, Options, Status, solve_here};

use super::{Project, Stamp};
use crate::background::{Background, Wake};
use cdmn_solver::Score;

pub struct Why {
    /// `None` when nothing is being explained.
    pub title: Option<String>,
    /// The entry of the shown solution that it is about, if any.
    pub subject: Option<(SymbolId, usize)>,
    /// `None` while it is being worked out.
    pub answer: Option<Answer>,
    /// The model and the solution number that it holds for.
    about: (Option<Stamp>, usize),
    worker: Background<Answer>,
}

#[derive(Default)]
pub struct Answer {
    pub summary: String,
    pub lines: Vec<Line>,
    pub is_conflict: bool,
}

#[derive(Clone)]
pub struct Line {
    pub cause: Cause,
    /// What the row adds to a total, or what its calculation gives.
    pub term: Option<Value>,
}

impl Why {
    pub(super) fn new(wake: &Wake) -> Self {
        Self { title: None, subject: None, answer: None, about: (None, 0), worker: Background::new(wake) }
    }

    pub fn close(&mut self) {
        (self.title, self.subject, self.answer) = (None, None, None);
        self.worker.stop();
    }
}

impl Answer {
    fn saying(summary: impl Into<String>) -> Self {
        Self { summary: summary.into(), ..Self::default() }
    }
}

impl Project {
    pub(super) fn ask_why(
        &mut self,
        title: String,
        subject: Option<(SymbolId, usize)>,
        work: impl FnOnce(&AtomicBool) -> Answer + Send + 'static,
    ) {
        self.why.about = self.why_is_about();
        (self.why.title, self.why.subject, self.why.answer) = (Some(title), subject, None);
        self.why.worker.start_stoppable(work);
    }

    fn why_is_about(&self) -> (Option<Stamp>, usize) {
        (self.analysis.stamp.clone(), self.run.as_ref().map_or(0, |run| run.page))
    }

    pub(super) fn update_why(&mut self) {
        if let Some(answer) = self.why.worker.take_final() {
            self.why.answer = Some(answer.unwrap_or_else(|_| Answer::saying("This could not be worked out.")));
        }
        if self.why.title.is_some() && self.why.about != self.why_is_about() {
            self.why.close();
        }
    }

    /// The rows that gave an entry of the shown solution its value.
    pub fn trace(&mut self, (symbol, entry): (SymbolId, usize)) {
        let Some((model, solution)) = self
            .run
            .as_ref()
            .and_then(|run| Some((run.model.clone(), run.job.outcome().solutions.get(run.page)?.clone())))
        else {
            return;
        };
        let title = statement(&model.glossary.entry_name(symbol, entry), &solution.value(symbol, entry));
        self.ask_why(title, Some((symbol, entry)), move |stop| {
            let trace = Evaluator::new(&model, stop).trace(&solution, symbol, entry).unwrap_or_default();
            let summary = match trace.left_out {
                _ if model.settings.iter().any(|it| (it.symbol, it.entry) == (symbol, entry)) => {
                    "You chose this.".to_owned()
                }
                _ if trace.is_chosen => "No table sets this. It was chosen so that all the rules hold.".to_owned(),
                0 => String::new(),
                more => format!("The first {} of {} terms:", trace.steps.len(), trace.steps.len() + more),
            };
            let line = |step: cdmn_model::evaluate::Step| Line {
                cause: Cause { place: Some(step.place), text: step.text, row: None },
                term: step.term,
            };
            Answer { summary, lines: trace.steps.into_iter().map(line).collect(), is_conflict: false }
        });
    }

    /// What forbids another value for the entry being explained, or what it would cost.
    pub fn why_not(&mut self, text: &str) {
        let Some((run, (symbol, entry))) = self.run.as_ref().zip(self.why.subject) else { return };
        let (model, best, text) = (run.model.clone(), run.job.outcome().scores.clone(), text.to_owned());
        self.ask_why(
            format!("Why not {} = {text}?", model.glossary.entry_name(symbol, entry)),
            Some((symbol, entry)),
            move |stop| match read_value(&text, symbol, &model.glossary) {
                Ok(value) => suppose(
                    &model,
                    |model| model.require(Setting { symbol, entry, value }, cdmn_model::typed::Comparison::Equal),
                    &best,
                    stop,
                ),
                Err(mistake) => Answer::saying(format!("{} {}", mistake.message, mistake.hint.unwrap_or_default())),
            },
        );
    }
}

/// Solves the model with a change. `best` is what to compare with, when optimising.
pub(super) fn suppose(
    model: &Arc<Model>,
    change: impl FnOnce(&mut Model),
    best: &[Score],
    stop: &AtomicBool,
) -> Answer {
    let mut changed = (**model).clone();
    if best.is_empty() || changed.goal.objectives().is_empty() {
        changed.goal = Goal::default();
    }
    change(&mut changed);
    let outcome = solve_here(&changed, &Options::new(cdmn_solver::Gaps::Avoid, None), stop);
    let difference = outcome.scores.iter().zip(best).find(|(new, old)| new.value != old.value);
    match (outcome.status(), difference) {
        (Status::NoSolution, _) => {
            // The supposition itself is the question, not part of the answer.
            let causes = outcome
                .conflict
                .into_iter()
                .flat_map(|conflict| conflict.causes)
                .filter(|cause| cause.place.is_some() || !cause.text.starts_with("It is required"));
            let lines: Vec<Line> = causes.map(|cause| Line { cause, term: None }).collect();
            Answer {
                summary: (if lines.is_empty() { "Its type has no other value." } else { "Because of these together:" })
                    .to_owned(),
                lines,
                is_conflict: true,
            }
        }
        _ if outcome.has_gaps() => {
            let lines = outcome.diagnostics().into_iter().map(|it| Line {
                cause: Cause { place: it.place.filter(|place| *place != Place::REQUEST), text: it.message, row: None },
                term: None,
            });
            Answer {
                summary: "That is possible only with a gap:".to_owned(),
                lines: lines.collect(),
                is_conflict: true,
            }
        }
        (Status::Optimal, None) if !best.is_empty() => Answer::saying("That is possible, and just as good."),
        (Status::Optimal, Some((new, old))) => {
            let goal = if best.len() > 1 || !new.is_stated { format!(" for \"{}\"", new.goal) } else { String::new() };
            let numbers = new.value.as_number().zip(old.value.as_number());
            let size = numbers.map(|(new, old)| format!(": a difference of {}", short_number(&(new - old).abs())));
            let (new, old, size) = (new.short_value(), old.short_value(), size.unwrap_or_default());
            Answer::saying(format!("That is possible, but the best{goal} is then {new} instead of {old}{size}."))
        }
        _ if outcome.solutions.is_empty() => Answer::saying("This could not be worked out."),
        _ => Answer::saying("That is possible too, in another solution."),
    }
}
