//! Everything that a subcommand has to say.

use std::sync::Arc;

use cdmn_model::answer::Answer;
use cdmn_model::assist::import::Block;
use cdmn_model::{Checked, Diagnostic, Document, Model, Question, check, files};
use cdmn_solver::{Outcome, Status, TestReport};

use super::arguments::Input;
use crate::batch::Tally;

#[derive(Default)]
pub struct Reply {
    pub verdict: Verdict,
    pub document: Document,
    pub diagnostics: Vec<Diagnostic>,
    pub answer: Option<(Arc<Model>, Outcome)>,
    /// The plan that breaks the rules least, and whether that is proved.
    pub closest: Option<(Answer, bool)>,
    pub tests: Option<TestReport>,
    pub cases: Option<Tally>,
    /// The blocks of data that an import found.
    pub found: Vec<Block>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Verdict {
    Searched(Status),
    Passed,
    Failed,
    Written,
    #[default]
    Invalid,
}

impl Input {
    /// The whole model, or on request the part of it that works.
    pub fn check(&self, document: &Document, question: &Question) -> Checked {
        let mut whole = check(document, question);
        match whole.working_part(document, question) {
            Some(part) if self.partial => return part,
            Some(_) => whole
                .diagnostics
                .push(Diagnostic::warning("The rest of the model works.").hint("--partial works on that part.")),
            None => {}
        }
        whole
    }
}

impl Reply {
    pub fn invalid(problem: Diagnostic) -> Self {
        Self { diagnostics: vec![problem], ..Self::default() }
    }

    /// Opens and checks the model. Only if it has no errors does `work` get to complete the reply.
    pub fn about(
        input: &Input,
        work: impl FnOnce(&Checked, &mut Self) -> Result<(), Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let document = files::open(&input.file)?;
        let checked = input.check(&document, &Question { sheets: input.sheets.to_sheets(), ..Question::default() });
        let mut reply = Self { document, diagnostics: checked.diagnostics.clone(), ..Self::default() };
        reply.diagnostics.extend(checked.model.left_out.iter().map(cdmn_model::typed::LeftOut::warning));
        if !checked.has_errors() {
            work(&checked, &mut reply)?;
        }
        Ok(reply)
    }

    /// With the exit code.
    pub fn status(&self) -> (&'static str, i32) {
        match self.verdict {
            Verdict::Passed | Verdict::Written => ("ok", 0),
            Verdict::Failed => ("failed", 1),
            Verdict::Invalid | Verdict::Searched(Status::Invalid) => (Status::Invalid.name(), 2),
            Verdict::Searched(status @ Status::NoSolution) => (status.name(), 1),
            Verdict::Searched(status @ (Status::Unbounded | Status::Unknown)) => (status.name(), 3),
            Verdict::Searched(status) => (status.name(), 0),
        }
    }
}
