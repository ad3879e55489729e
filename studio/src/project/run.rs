//! One press of Solve, or of Repair.

use std::sync::Arc;
use std::time::Duration;

use cdmn_model::assist::is_same_but_for_pins;
use cdmn_model::evaluate::{Broken, Evaluator};
use cdmn_model::replan::Plan;
use cdmn_model::report::{Layout, layouts};
use cdmn_model::text::counted;
use cdmn_model::typed::Goal;
use cdmn_model::{Model, Value};
use cdmn_solver::{Gaps, Job, Options, Status};

use super::{Analysis, Project, Snapshot};
use crate::answers::{Answers, Shown};

/// What a press of Solve changes in the model.
#[derive(Default)]
pub struct Request {
    pub goal: Option<Goal>,
    pub is_repair: bool,
}

pub struct Run {
    /// The state of the model that was solved.
    pub analysis: Arc<Analysis>,
    pub model: Arc<Model>,
    pub layouts: Vec<Layout>,
    pub job: Job,
    /// Which solution is shown.
    pub page: usize,
    /// The search puts the fewest changes before the model's own goals.
    pub is_repair: bool,
    gaps: Gaps,
    /// The plan that was being worked on when it started.
    previous: Option<Plan>,
    /// The shown solution.
    snapshot: Option<Arc<Snapshot>>,
    is_kept: bool,
    /// The preferences that a later page's solution breaks.
    broken: (usize, Vec<Broken>),
}

impl Run {
    /// The preferences that the shown solution breaks.
    pub fn broken(&self) -> Option<&[Broken]> {
        let outcome = self.job.outcome();
        let known =
            if self.page == 0 { Some(&outcome.broken) } else { (self.broken.0 == self.page).then_some(&self.broken.1) };
        known.filter(|_| !outcome.solutions.is_empty()).map(Vec::as_slice)
    }

    pub fn snapshot(&self) -> Option<&Arc<Snapshot>> {
        self.snapshot.as_ref()
    }

    pub(super) fn has_found(&self, snapshot: &Arc<Snapshot>) -> bool {
        self.snapshot.as_ref().is_some_and(|own| Arc::ptr_eq(own, snapshot))
    }

    pub fn headline(&self) -> String {
        let outcome = self.job.outcome();
        let changes = outcome.scores.first().and_then(|it| it.value.as_number()?.to_i64()).filter(|_| self.is_repair);
        let Some(changes) = changes.map(|count| count as usize) else { return outcome.headline() };
        let is_fewest = outcome.status() == Status::Optimal
            || outcome.bound.clone().map(Value::Number) == Some((changes as i64).into());
        match changes {
            0 => "No other change was needed".to_owned(),
            _ if is_fewest => format!("Repaired with {}, the fewest possible", counted(changes, "change")),
            _ => format!("Repaired with {}, and fewer may do", counted(changes, "change")),
        }
    }

    /// Gives the shown solution, if that is news.
    fn update(&mut self) -> Option<Arc<Snapshot>> {
        self.job.update(Duration::ZERO);
        let outcome = self.job.outcome();
        self.page = self.page.min(outcome.solutions.len().saturating_sub(1));
        if let Some(solution) = outcome.solutions.get(self.page).filter(|_| self.broken().is_none()) {
            let broken = Evaluator::new(&self.model, &Default::default()).broken_preferences(solution);
            self.broken = (self.page, broken.unwrap_or_default());
        }
        let mut found = Snapshot::found(&self.model, outcome, self.page, &self.analysis)
            .filter(|_| self.model.goal != Goal::Propagate)?;
        if self.is_repair {
            (found.status, found.is_proved) = (self.headline(), false);
        }
        let is_known =
            |it: &Arc<Snapshot>| Arc::ptr_eq(&it.plan.solution, &found.plan.solution) && it.status == found.status;
        if self.snapshot.as_ref().is_some_and(is_known) {
            return None;
        }
        Some(self.snapshot.insert(Arc::new(Snapshot { previous: self.previous.clone(), ..found })).clone())
    }

    pub(super) fn answers(&self, title: &str) -> Answers {
        let repaired = self.snapshot.as_ref().filter(|_| self.is_repair);
        Answers {
            title: title.to_owned(),
            document: self.analysis.document.clone(),
            question: self.analysis.question(),
            model: self.model.clone(),
            outcome: if repaired.is_some() { Default::default() } else { self.job.outcome().clone() },
            shown: repaired.map(|it| Shown {
                plan: it.plan.clone(),
                status: it.status.clone(),
                is_proved: false,
                is_valid: true,
            }),
        }
    }
}

impl Project {
    /// The search starts as soon as the model has been checked. It keeps to the pins, and starts from the last plan.
    pub fn solve(&mut self) {
        self.solve_with(Request::default());
    }

    /// Looks for the solution that differs least from the plan as it stands.
    pub fn repair(&mut self) {
        self.solve_with(Request { is_repair: true, goal: None });
    }

    pub(super) fn solve_with(&mut self, request: Request) {
        self.commit();
        self.wants_solving = Some(request);
    }

    pub fn stop(&mut self) {
        self.wants_solving = None;
        self.run.iter_mut().for_each(|run| run.job.stop());
        self.planning.closest.stop();
    }

    pub fn is_solving(&self) -> bool {
        self.wants_solving.is_some() || self.run.as_ref().is_some_and(|run| !run.job.is_finished())
    }

    pub fn results_are_outdated(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.gaps != self.gaps || !self.is_as_solved(run))
    }

    /// Pinning what a lone solution says already takes nothing from it.
    fn is_as_solved(&self, run: &Run) -> bool {
        let stamp = self.stamp();
        if run.analysis.stamp.as_ref() == Some(&stamp) {
            return true;
        }
        let is_same_model = stamp.draft.is_none()
            && stamp.question == run.analysis.question()
            && is_same_but_for_pins(&run.analysis.document, self.editor.document());
        let lone = run.snapshot.as_ref().filter(|_| run.job.outcome().solutions.len() == 1);
        is_same_model && (run.model.settings == self.pins() || lone.is_some_and(|it| it.holds_in(&self.analysis)))
    }

    pub(super) fn update_run(&mut self) {
        if self.is_checked()
            && let Some(request) = self.wants_solving.take()
        {
            self.start_run(request);
        }
        let Some(run) = &mut self.run else { return };
        run.update().into_iter().for_each(|snapshot| self.planning.work_on(snapshot));
        if run.job.is_finished() && run.snapshot.is_some() && !std::mem::replace(&mut run.is_kept, true) {
            self.planning.keep_run(if run.is_repair { "Repair" } else { "Run" });
        }
    }

    fn start_run(&mut self, request: Request) {
        let analysis = self.analysis.clone();
        let errors: Vec<_> = analysis.checked.diagnostics.iter().filter(|it| it.is_error()).collect();
        if let Some(first) = errors.first() {
            first.place.into_iter().for_each(|place| self.editor.select(place));
            return self.notify(format!(
                "The model can't be solved yet: mend the {} under Problems.",
                counted(errors.len(), "mistake")
            ));
        }
        if self.run.as_ref().is_some_and(|run| run.snapshot.is_some() && !run.is_kept) {
            self.planning.keep_run("Run");
        }
        let mut model = analysis.checked.pinned_model();
        model.goal = request.goal.unwrap_or(model.goal);
        model.glossary.today = model.glossary.today.afresh();
        let previous = self.planning.base().map(|base| base.plan.clone());
        let start = previous.as_ref().map(|plan| plan.chosen_in(&model).pinned(&model.settings));
        let repair = start.as_ref().filter(|_| request.is_repair).map(|start| Arc::new(start.repair_of(&model)));
        let (model, mut options) = (Arc::new(model), Options::new(self.gaps, None));
        options.start = start;
        self.why.close();
        self.planning.open(None);
        self.planning.closest.reset();
        self.planning.study.stop();
        self.notice = None;
        let run = Run {
            layouts: layouts(&model),
            is_repair: repair.is_some(),
            job: Job::start(repair.unwrap_or_else(|| model.clone()), options),
            analysis,
            model,
            gaps: self.gaps,
            page: 0,
            previous,
            snapshot: None,
            is_kept: false,
            broken: Default::default(),
        };
        crate::background::discard(self.run.replace(run));
    }
}
