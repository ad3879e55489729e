//! One press of Solve.

use std::sync::Arc;
use std::time::Duration;

use cdmn_model::evaluate::{Broken, Evaluator};
use cdmn_model::report::{Layout, layouts};
use cdmn_model::text::counted;
use cdmn_model::typed::Goal;
use cdmn_model::{Model, Question};
use cdmn_solver::{Gaps, Job, Options};

use super::{Analysis, Project};
use crate::answers::Answers;

/// What a press of Solve changes in the model.
#[derive(Default)]
pub struct Request {
    pub goal: Option<Goal>,
}

pub struct Run {
    /// The state of the model that was solved.
    pub analysis: Arc<Analysis>,
    pub model: Arc<Model>,
    pub layouts: Vec<Layout>,
    pub job: Job,
    gaps: Gaps,
    /// Which solution is shown.
    pub page: usize,
    /// The preferences that a later page's solution breaks.
    broken: (usize, Vec<Broken>),
}

impl Run {
    pub fn question(&self) -> Question {
        self.analysis.stamp.as_ref().map(|stamp| stamp.question.clone()).unwrap_or_default()
    }

    /// The preferences that the shown solution breaks.
    pub fn broken(&self) -> Option<&[Broken]> {
        let outcome = self.job.outcome();
        let known =
            if self.page == 0 { Some(&outcome.broken) } else { (self.broken.0 == self.page).then_some(&self.broken.1) };
        known.filter(|_| !outcome.solutions.is_empty()).map(Vec::as_slice)
    }

    fn update(&mut self) {
        self.job.update(Duration::ZERO);
        if let Some(solution) = self.job.outcome().solutions.get(self.page).filter(|_| self.broken().is_none()) {
            let broken = Evaluator::new(&self.model, &Default::default()).broken_preferences(solution);
            self.broken = (self.page, broken.unwrap_or_default());
        }
    }

    pub fn answers(&self, title: &str) -> Answers {
        Answers {
            title: title.to_owned(),
            document: self.analysis.document.clone(),
            question: self.question(),
            model: self.model.clone(),
            outcome: self.job.outcome().clone(),
        }
    }
}

impl Project {
    /// The search starts as soon as the model has been checked, and keeps to the choices made in Try it.
    pub fn solve(&mut self) {
        self.solve_with(Request::default());
    }

    pub(super) fn solve_with(&mut self, request: Request) {
        self.commit();
        self.wants_solving = Some(request);
    }

    pub fn stop(&mut self) {
        self.wants_solving = None;
        self.run.iter_mut().for_each(|run| run.job.stop());
    }

    pub fn is_solving(&self) -> bool {
        self.wants_solving.is_some() || self.run.as_ref().is_some_and(|run| !run.job.is_finished())
    }

    pub fn results_are_outdated(&self) -> bool {
        self.run.as_ref().is_some_and(|run| {
            let has_same_choices = run.model.settings == self.trial.choices_in(&run.model.glossary);
            run.analysis.stamp.as_ref() != Some(&self.stamp()) || !has_same_choices || run.gaps != self.gaps
        })
    }

    pub(super) fn update_run(&mut self) {
        if self.is_checked()
            && let Some(request) = self.wants_solving.take()
        {
            self.start_run(request);
        }
        self.run.iter_mut().for_each(Run::update);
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
        let mut model = analysis.checked.model.clone();
        model.settings.extend(self.trial.choices_in(&model.glossary));
        model.goal = request.goal.unwrap_or(model.goal);
        model.glossary.today = model.glossary.today.afresh();
        let model = Arc::new(model);
        self.why.close();
        let job = Job::start(model.clone(), Options::new(self.gaps, None));
        self.notice = None;
        let run = Run {
            layouts: layouts(&model),
            analysis,
            model,
            job,
            gaps: self.gaps,
            page: 0,
            broken: Default::default(),
        };
        crate::background::discard(self.run.replace(run));
    }
}
