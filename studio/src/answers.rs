//! Exports what a search found. The window and the command line both come here.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use cdmn_model::answer::Answer;
use cdmn_model::export::{Report, report, solved_instance};
use cdmn_model::replan::Plan;
use cdmn_model::syntax::print_goal;
use cdmn_model::text::first_few;
use cdmn_model::typed::{Glossary, Goal};
use cdmn_model::{Diagnostic, Document, Model, Question, files, xlsx};
use cdmn_solver::{Outcome, Status};

const MOST_SETTINGS_LISTED: usize = 8;

pub struct Answers {
    pub title: String,
    pub document: Document,
    pub question: Question,
    pub model: Arc<Model>,
    pub outcome: Outcome,
    /// A plan that stands in for the outcome's solutions.
    pub shown: Option<Shown>,
}

pub struct Shown {
    pub plan: Plan,
    pub status: String,
    /// Whether no plan is better.
    pub is_proved: bool,
    pub is_valid: bool,
}

pub fn closest_status(is_proved: bool) -> String {
    format!("Not a solution: the closest plan{}", if is_proved { "" } else { " that was found" })
}

pub fn why_no_closest(status: Status) -> &'static str {
    match status {
        Status::NoSolution => "There is no closest plan: what may never give allows none.",
        _ => "No closest plan was found before the search ended.",
    }
}

impl Answers {
    pub fn export_report(&self, path: &Path) -> Result<(), Diagnostic> {
        let status = self.shown.as_ref().map_or_else(|| self.outcome.headline(), |it| it.status.clone());
        let mut facts = vec![("Result", status), ("Goal", goal_text(&self.model.goal, &self.model.glossary))];
        facts.extend(self.outcome.shown_bound().map(|bound| ("Limit", format!("No solution is better than {bound}."))));
        facts.extend(self.model.glossary.today.if_used().map(|today| ("Today", today.to_string())));
        let set = self
            .model
            .settings
            .iter()
            .map(|it| format!("{} = {}", self.model.glossary.entry_name(it.symbol, it.entry), it.value));
        match self.model.settings.len() {
            count @ MOST_SETTINGS_LISTED.. => facts.push(("Given", first_few(set, count))),
            _ => facts.extend(set.map(|given| ("Given", given))),
        }
        facts.extend(self.question.requirements.iter().map(|given| ("Given", given.clone())));
        facts.extend(self.question.switched_off.iter().map(|&row| ("Switched off", self.document.describe(row))));
        facts.extend(
            self.outcome
                .conflict
                .iter()
                .flat_map(|conflict| &conflict.causes)
                .map(|cause| ("Conflict", cause.text.clone())),
        );
        facts.extend(self.outcome.diagnostics().into_iter().map(|note| ("Note", note.message)));
        let plan = self.plan(0).filter(|_| self.outcome.consequences.is_none());
        let answer = plan.and_then(|plan| Answer::new(&self.document, plan, &AtomicBool::new(false)).ok());
        let (model, solutions, is_proved) = match &self.shown {
            Some(it) => (&it.plan.model, std::slice::from_ref(&it.plan.solution), it.is_proved),
            None => (&self.model, &self.outcome.solutions[..], self.outcome.status() == Status::Optimal),
        };
        let contents = Report { title: &self.title, facts, model, solutions, answer: answer.as_ref(), is_proved };
        files::replace(path, &report(&contents)?)
    }

    fn plan(&self, number: usize) -> Option<Plan> {
        let found = || Some(Plan { model: self.model.clone(), solution: self.outcome.solutions.get(number)?.clone() });
        self.shown.as_ref().map(|it| it.plan.clone()).or_else(found)
    }

    /// Gives a warning if the copy lacks something of the model's file.
    pub fn export_instance(&self, solution: usize, path: &Path) -> Result<Option<Diagnostic>, Diagnostic> {
        if !self.question.switched_off.is_empty() {
            return Err(Diagnostic::error(
                "This solution was found with rows switched off, so it doesn't solve the model as it stands.",
            )
            .hint("Delete or change those rows, and solve again."));
        }
        let plan = self.plan(solution).filter(|_| self.shown.as_ref().is_none_or(|it| it.is_valid));
        let plan = plan.ok_or_else(|| Diagnostic::error("There is no solution to export."))?;
        let instance = solved_instance(&self.document, &self.question, &plan.model, &plan.solution);
        let kind = xlsx::Kind::for_path(path);
        files::replace(path, &xlsx::write_as(&instance, kind)?)?;
        Ok(xlsx::loss_warning(&instance, kind))
    }
}

pub fn goal_text(goal: &Goal, glossary: &Glossary) -> String {
    match goal {
        Goal::Propagate => "Propagate".to_owned(),
        Goal::Get(None) => "Get all solutions".to_owned(),
        Goal::Get(Some(count)) => format!("Get {}", cdmn_model::text::counted(*count, "solution")),
        Goal::Optimize(objectives) => {
            objectives.iter().map(|it| print_goal(it, glossary)).collect::<Vec<_>>().join(", then ")
        }
    }
}
