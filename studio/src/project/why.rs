//! Answers "why?" and "why not?" about one value.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use cdmn_model::answer::Looks;
use cdmn_model::document::Place;
use cdmn_model::evaluate::Evaluator;
use cdmn_model::replan::Plan;
use cdmn_model::report::short_number;
use cdmn_model::syntax::statement;
use cdmn_model::typed::{Comparison, Entry, Goal, Setting};
use cdmn_model::{Model, Value, read_value};
use cdmn_solver::{Cause, Options, Outcome, Status, solve_within};

use super::{Project, Snapshot, Stamp};
use crate::background::{Background, Wake};

const TIME_LIMIT: Duration = Duration::from_secs(15);

pub struct Why {
    /// `None` when nothing is being explained.
    pub title: Option<String>,
    /// The plan and the entry of it that it is about, if any.
    pub subject: Option<(Arc<Snapshot>, Entry)>,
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
    /// The plan that has the value that was asked about.
    pub alternative: Option<Arc<Snapshot>>,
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

    /// The value whose explanation is open.
    pub fn value(&self) -> Option<Value> {
        self.subject.as_ref().map(|(snapshot, (symbol, entry))| snapshot.plan.solution.value(*symbol, *entry))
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
        subject: Option<(Arc<Snapshot>, Entry)>,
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

    /// The rows that gave an entry of a plan its value.
    pub fn trace(&mut self, snapshot: Arc<Snapshot>, (symbol, entry): Entry) {
        let Plan { model, solution } = snapshot.plan.clone();
        let title = statement(&model.glossary.entry_name(symbol, entry), &solution.value(symbol, entry));
        self.ask_why(title, Some((snapshot, (symbol, entry))), move |stop| {
            let trace = Evaluator::new(&model, stop).trace(&solution, symbol, entry).unwrap_or_default();
            let summary = match trace.left_out {
                _ if model.settings.iter().any(|it| (it.symbol, it.entry) == (symbol, entry)) => {
                    "You pinned this.".to_owned()
                }
                _ if trace.is_chosen => {
                    "The solver chose this, within the rules. Why not tells whether it could be otherwise.".to_owned()
                }
                0 => String::new(),
                more => format!("The first {} of {} terms:", trace.steps.len(), trace.steps.len() + more),
            };
            let line = |step: cdmn_model::evaluate::Step| Line {
                cause: Cause { place: Some(step.place), text: step.text, row: None },
                term: step.term,
            };
            Answer { summary, lines: trace.steps.into_iter().map(line).collect(), ..Answer::default() }
        });
    }

    /// What forbids another value for the entry being explained, or what it would cost.
    pub fn why_not(&mut self, text: &str) {
        let Some((snapshot, (symbol, entry))) = self.why.subject.clone() else { return };
        let title = format!("Why not {} = {text}?", snapshot.plan.model.glossary.entry_name(symbol, entry));
        let text = text.to_owned();
        self.ask_why(title, self.why.subject.clone(), move |stop| {
            match read_value(&text, symbol, &snapshot.plan.model.glossary) {
                Ok(value) => alternative(&snapshot, Setting { symbol, entry, value }, stop),
                Err(mistake) => Answer::saying(format!("{} {}", mistake.message, mistake.hint.unwrap_or_default())),
            }
        });
    }
}

/// The best plan with this value, set against the one that was asked about. A pin on the entry itself gives way.
fn alternative(own: &Snapshot, wish: Setting, stop: &AtomicBool) -> Answer {
    let change = |model: &mut Model| {
        model.settings.retain(|it| (it.symbol, it.entry) != (wish.symbol, wish.entry));
        model.require(wish.clone(), Comparison::Equal);
    };
    let (answer, outcome) = suppose(&own.plan.model, change, stop);
    let Some(solution) = outcome.solutions.first().filter(|_| !answer.is_conflict) else { return answer };
    let present = Evaluator::new(&own.plan.model, stop).objectives(&own.plan.solution).unwrap_or_default();
    let difference = outcome.scores.iter().zip(&present).find(|(new, old)| new.value != **old);
    let summary = match difference {
        _ if outcome.scores.is_empty() => answer.summary,
        None => "That is possible, and just as good.".to_owned(),
        Some((new, old)) => {
            let goal =
                if present.len() > 1 || !new.is_stated { format!(" for \"{}\"", new.goal) } else { String::new() };
            let numbers = new.value.as_number().zip(old.as_number());
            let size = numbers.map(|(new, old)| format!(": a difference of {}", short_number(&(new - old).abs())));
            let (new, old, size) = (new.short_value(), Looks::show(old, None), size.unwrap_or_default());
            let best = if outcome.status() == Status::Optimal { "the best" } else { "the best that was found" };
            format!("That is possible, but {best}{goal} is then {new} instead of {old}{size}.")
        }
    };
    let status = format!(
        "A plan in which {}",
        statement(&own.plan.model.glossary.entry_name(wish.symbol, wish.entry), &wish.value)
    );
    let plan = Plan { model: own.plan.model.clone(), solution: solution.clone() };
    let found = Snapshot { plan, status, is_proved: false, is_closest: false, supposed: Some(wish), ..own.clone() };
    Answer { alternative: Some(Arc::new(found)), ..Answer::saying(summary) }
}

/// Solves the model with a change.
pub(super) fn suppose(model: &Model, change: impl FnOnce(&mut Model), stop: &AtomicBool) -> (Answer, Outcome) {
    let mut changed = model.clone();
    if changed.goal.objectives().is_empty() {
        changed.goal = Goal::default();
    }
    change(&mut changed);
    let outcome = solve_within(&changed, &Options::new(cdmn_solver::Gaps::Avoid, Some(TIME_LIMIT)), stop);
    (verdict(&outcome), outcome)
}

fn verdict(outcome: &Outcome) -> Answer {
    match outcome.status() {
        Status::NoSolution => {
            // The supposition itself is the question, not part of the answer.
            let causes = outcome
                .conflict
                .iter()
                .flat_map(|conflict| conflict.causes.iter().cloned())
                .filter(|cause| cause.place.is_some() || !cause.text.starts_with("It is required"));
            let lines: Vec<Line> = causes.map(|cause| Line { cause, term: None }).collect();
            Answer {
                summary: (if lines.is_empty() { "Its type has no other value." } else { "Because of these together:" })
                    .to_owned(),
                lines,
                is_conflict: true,
                alternative: None,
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
                alternative: None,
            }
        }
        _ if outcome.solutions.is_empty() => Answer::saying("This could not be worked out in time."),
        _ => Answer::saying("That is possible too, in another solution."),
    }
}
