//! Exports what a search found. The window and the command line both come here.

use std::path::Path;
use std::sync::Arc;

use cdmn_model::export::{Report, report, solved_instance};
use cdmn_model::syntax::print_goal;
use cdmn_model::typed::{Glossary, Goal};
use cdmn_model::{Diagnostic, Document, Model, Question, files, xlsx};
use cdmn_solver::Outcome;

pub struct Answers {
    pub title: String,
    pub document: Document,
    pub question: Question,
    pub model: Arc<Model>,
    pub outcome: Outcome,
}

impl Answers {
    pub fn export_report(&self, path: &Path) -> Result<(), Diagnostic> {
        let mut facts =
            vec![("Result", self.outcome.headline()), ("Goal", goal_text(&self.model.goal, &self.model.glossary))];
        facts.extend(self.outcome.shown_bound().map(|bound| ("Limit", format!("No solution is better than {bound}."))));
        let scores = self.outcome.scores.iter().filter(|_| self.outcome.scores.len() > 1);
        facts.extend(scores.map(|score| ("Reached", format!("{}: {}", score.goal, score.short_value()))));
        facts.extend(self.model.glossary.today.if_used().map(|today| ("Today", today.to_string())));
        let set = self
            .model
            .settings
            .iter()
            .map(|it| format!("{} = {}", self.model.glossary.entry_name(it.symbol, it.entry), it.value));
        facts.extend(set.chain(self.question.requirements.iter().cloned()).map(|given| ("Given", given)));
        facts.extend(self.question.switched_off.iter().map(|&row| ("Switched off", self.document.describe(row))));
        facts.extend(
            self.outcome
                .conflict
                .iter()
                .flat_map(|conflict| &conflict.causes)
                .map(|cause| ("Conflict", cause.text.clone())),
        );
        facts.extend(self.outcome.diagnostics().into_iter().map(|note| ("Note", note.message)));
        files::replace(
            path,
            &report(&Report {
                title: &self.title,
                facts,
                model: &self.model,
                solutions: &self.outcome.solutions,
                broken: &self.outcome.broken,
            })?,
        )
    }

    /// Gives a warning if the copy lacks something of the model's file.
    pub fn export_instance(&self, solution: usize, path: &Path) -> Result<Option<Diagnostic>, Diagnostic> {
        if !self.question.switched_off.is_empty() {
            return Err(Diagnostic::error(
                "This solution was found with rows switched off, so it doesn't solve the model as it stands.",
            )
            .hint("Delete or change those rows, and solve again."));
        }
        let solution =
            self.outcome.solutions.get(solution).ok_or_else(|| Diagnostic::error("There is no solution to export."))?;
        let (instance, kind) =
            (solved_instance(&self.document, &self.question, &self.model, solution), xlsx::Kind::for_path(path));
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
