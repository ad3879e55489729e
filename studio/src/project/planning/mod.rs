//! The plan that the user works on: adjusted by pins, repaired, kept, compared and studied.

mod closest;
mod comparison;
mod review;
mod snapshot;
mod study;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use cdmn_model::assist::{clear_pins, set_pins};
use cdmn_model::typed::{Entry, Setting};
use cdmn_model::{Model, Value, export};

use super::Project;
use super::analysis::Stamp;
use crate::answers::{Answers, Shown};
use crate::background::{Background, Wake, discard};
pub use closest::Closest;
pub use comparison::Comparison;
pub use review::Review;
pub use snapshot::Snapshot;
pub use study::{Inquiry, Point, Study};

/// Runs that the user has not named make way for newer ones.
const MOST_UNNAMED_RUNS: usize = 8;

pub struct Planning {
    /// Somebody is looking, so a plan is reviewed even while the search improves it.
    pub is_wanted: bool,
    /// The plan being worked on. It outlasts edits, and solves that find nothing.
    base: Option<Arc<Snapshot>>,
    /// Another plan, which is only looked at until it is adopted.
    opened: Option<Arc<Snapshot>>,
    /// Of the opened plan, or else of the base. It may lag by a moment.
    pub review: Option<Arc<Review>>,
    /// The oldest first.
    pub kept: Vec<Kept>,
    pub comparison: Comparison,
    pub closest: Closest,
    pub study: Study,
    run_count: usize,
    reviewed: Option<(Arc<Snapshot>, Option<Stamp>)>,
    reviewer: Background<Option<Review>>,
}

pub struct Kept {
    pub name: String,
    pub is_named: bool,
    pub snapshot: Arc<Snapshot>,
}

impl Planning {
    pub(super) fn new(wake: &Wake) -> Self {
        Self {
            is_wanted: false,
            base: None,
            opened: None,
            review: None,
            kept: Vec::new(),
            comparison: Comparison::new(wake),
            closest: Closest::new(wake),
            study: Study::new(wake),
            run_count: 0,
            reviewed: None,
            reviewer: Background::new(wake),
        }
    }

    pub fn base(&self) -> Option<&Arc<Snapshot>> {
        self.base.as_ref()
    }

    pub fn opened(&self) -> Option<&Arc<Snapshot>> {
        self.opened.as_ref()
    }

    pub fn is_reviewing(&self) -> bool {
        self.reviewer.is_busy()
    }

    /// `None` goes back to the plan being worked on.
    pub fn open(&mut self, snapshot: Option<Arc<Snapshot>>) {
        self.opened = snapshot;
    }

    pub(super) fn work_on(&mut self, snapshot: Arc<Snapshot>) {
        self.base = Some(snapshot);
    }

    pub(super) fn keep_run(&mut self, noun: &str) {
        let Some(snapshot) = self.base.clone() else { return };
        self.run_count += 1;
        self.kept.push(Kept { name: format!("{noun} {}", self.run_count), is_named: false, snapshot });
        if self.kept.iter().filter(|it| !it.is_named).count() > MOST_UNNAMED_RUNS {
            self.kept.iter().position(|it| !it.is_named).into_iter().for_each(|it| discard(self.kept.remove(it)));
        }
    }

    /// Keeps the plan on show, as it stands.
    pub fn keep(&mut self, name: &str) {
        let Some(snapshot) = self.review.as_ref().map(|review| review.snapshot.clone()) else { return };
        self.kept.retain(|it| it.is_named || !Arc::ptr_eq(&it.snapshot, &snapshot));
        self.kept.push(Kept { name: name.trim().to_owned(), is_named: true, snapshot });
    }

    pub fn forget(&mut self, snapshot: &Arc<Snapshot>) {
        self.kept.retain(|it| !Arc::ptr_eq(&it.snapshot, snapshot));
    }
}

impl Project {
    pub(super) fn update_planning(&mut self) {
        if let Some(review) = self.planning.reviewer.take_final() {
            discard(std::mem::replace(&mut self.planning.review, review.ok().flatten().map(Arc::new)));
        }
        self.start_review();
        self.planning.comparison.update();
        self.update_closest();
        self.update_study();
    }

    fn due_review(&self) -> Option<(Arc<Snapshot>, Option<Stamp>)> {
        let planning = &self.planning;
        let opened = planning.opened.clone().map(|it| (it, None));
        let (snapshot, stamp) = opened.or_else(|| Some((planning.base.clone()?, self.analysis.stamp.clone())))?;
        let is_done = planning.reviewed.as_ref().is_some_and(|(it, at)| Arc::ptr_eq(it, &snapshot) && *at == stamp);
        (!is_done).then_some((snapshot, stamp))
    }

    /// Whether the review is of the plan and the model as they are now.
    pub fn is_reviewed(&self) -> bool {
        self.is_checked() && self.due_review().is_none() && !self.planning.is_reviewing()
    }

    fn start_review(&mut self) {
        let Some((snapshot, stamp)) = self.due_review() else { return };
        let is_waiting = self.is_solving() && (!self.planning.is_wanted || self.planning.is_reviewing());
        let is_unneeded = !self.planning.is_wanted && !snapshot.is_of(&self.analysis);
        if stamp.is_some() && (is_waiting || is_unneeded || !self.is_sound()) {
            return;
        }
        let (planning, analysis) = (&mut self.planning, self.analysis.clone());
        let (base, is_opened) = (planning.base.clone(), stamp.is_none());
        planning.reviewed = Some((snapshot.clone(), stamp));
        planning.reviewer.start_stoppable(move |stop| match is_opened {
            true => Review::of(snapshot, base.as_ref().map(|it| &it.plan), stop),
            false => Review::in_model(snapshot, &analysis, stop),
        });
    }

    /// `None` takes a pin away. The entries are those of `model`, which may have been checked a moment ago.
    pub fn pin(&mut self, model: &Model, changes: &[(Entry, Option<Value>)]) {
        if !changes.is_empty() {
            self.editor.change(|document| set_pins(document, &model.glossary, changes));
        }
    }

    pub fn clear_pins(&mut self) {
        self.editor.change(clear_pins);
    }

    pub fn pins(&self) -> &[Setting] {
        &self.analysis.checked.pins
    }

    /// Makes a plan the one that is worked on. A pin that it doesn't keep to takes its value.
    pub fn adopt(&mut self, snapshot: Arc<Snapshot>) {
        let analysis = self.analysis.clone();
        let moved = snapshot.plan.pins_moved(&analysis.checked.model.glossary, &analysis.checked.pins);
        self.pin(&analysis.checked.model, &moved);
        snapshot
            .supposed
            .iter()
            .for_each(|it| self.pin(&snapshot.plan.model, &[((it.symbol, it.entry), Some(it.value.clone()))]));
        self.why.close();
        (self.planning.base, self.planning.opened) = (Some(Arc::new(snapshot.adopted())), None);
    }

    /// What the exports are of: the last solve, unless another plan is on show. With the number of the solution.
    pub fn answers(&self) -> Option<(Answers, usize)> {
        let review = self.planning.review.as_ref().filter(|_| self.is_reviewed());
        let is_own = |review: &&Arc<Review>| self.run.as_ref().is_some_and(|run| run.has_found(&review.snapshot));
        match review.filter(|it| !is_own(it)) {
            Some(review) => Some((review.answers(&self.title), 0)),
            None => self.run.as_ref().map(|run| (run.answers(&self.title), run.page)),
        }
    }

    pub fn put_answer_in_workbook(&mut self) {
        let Some(review) = self.planning.review.clone() else { return };
        let sheet = self.editor.change(|it| export::put_answer(it, &review.answer, &review.snapshot.status));
        self.notify(format!("The answer is on the sheet \"{sheet}\". Save, and your formulas can point at it."));
    }
}

impl Review {
    fn answers(&self, title: &str) -> Answers {
        let Snapshot { plan, status, is_proved, document, question, .. } = &*self.snapshot;
        Answers {
            title: title.to_owned(),
            document: document.clone(),
            question: question.clone(),
            model: plan.model.clone(),
            outcome: Default::default(),
            shown: Some(Shown {
                plan: plan.clone(),
                status: status.clone(),
                is_proved: *is_proved,
                is_valid: self.is_valid(),
            }),
        }
    }
}
