//! Asks what the user wants, as sentences with choices over their own names, and writes ordinary tables from the answers.

mod additions;
mod best;
mod conditions;
mod deciding;
mod sentence;
mod sequences;
#[cfg(test)]
mod tests;
mod totals;
mod vocabulary;

pub use additions::Additions;
pub use sentence::{Answers, Part};

use crate::document::{Document, TableKind};
use crate::language::check::Checked;
use crate::language::typed::{Goal, Model};
use sentence::Sentence;
use vocabulary::Vocabulary;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Data,
    Decide,
    Rule,
    Best,
}

/// One kind of sentence.
pub struct Form {
    pub step: Step,
    pub title: &'static str,
    pub example: &'static str,
    write: fn(&mut Sentence, &Vocabulary) -> Written,
    /// For a decision: the title of the rule that it most likely needs, if that is not the first.
    pub first_rule: &'static str,
}

/// Or else what the model lacks for it.
type Written = Result<Additions, String>;

pub struct Draft {
    pub parts: Vec<Part>,
    pub additions: Written,
}

const fn form(
    step: Step,
    title: &'static str,
    example: &'static str,
    write: fn(&mut Sentence, &Vocabulary) -> Written,
) -> Form {
    Form { step, title, example, write, first_rule: "" }
}

#[rustfmt::skip]
pub const FORMS: [Form; 16] = [
    form(Step::Decide, "Which of these to choose", "Which projects get funded.", deciding::choose).then("A total within a limit"),
    form(Step::Decide, "Who or what for each", "A driver for each delivery, or a room for each class.", deciding::assign),
    form(Step::Decide, "Yes or No for each pair", "Who works on which day.", deciding::pairs),
    form(Step::Decide, "How many", "How much each plant sends to each shop.", deciding::amounts).then("A total within a limit"),
    form(Step::Decide, "When each starts", "A start for each job, given how long it takes.", deciding::starts).then("No overlap"),
    form(Step::Decide, "In which order", "The order of jobs on a line, or of stops on a round.", deciding::order).then("One before another"),
    form(Step::Rule, "At least, at most or exactly so many", "Each day has the people that it needs.", totals::count),
    form(Step::Rule, "A total within a limit", "Nobody works more than their hours.", totals::total),
    form(Step::Rule, "Only if", "People work only when they are available.", conditions::only_if),
    form(Step::Rule, "Never both", "Ann and Bo never work on the same day.", conditions::never_both),
    form(Step::Rule, "All different", "No two guests get the same seat.", conditions::all_different),
    form(Step::Rule, "At most so many in a row", "No more than five days on end.", sequences::in_a_row),
    form(Step::Rule, "No overlap", "A machine does one job at a time.", sequences::no_overlap),
    form(Step::Rule, "One before another", "Painting starts after sanding has ended.", sequences::before),
    form(Step::Rule, "Share evenly", "Everyone gets about as many shifts.", totals::evenly),
    form(Step::Best, "The least or greatest", "The lowest cost. A further goal settles ties.", best::best),
];

impl Form {
    const fn then(self, first_rule: &'static str) -> Self {
        Self { first_rule, ..self }
    }

    /// Whatever has no answer yet gets the likeliest.
    pub fn draft(&self, model: &Model, answers: &Answers) -> Draft {
        let mut sentence = Sentence::new(answers);
        let additions = (self.write)(&mut sentence, &Vocabulary::new(model));
        Draft { parts: sentence.parts, additions }
    }
}

impl Step {
    pub const ASKED: [Self; 3] = [Self::Decide, Self::Rule, Self::Best];

    pub fn question(self) -> &'static str {
        match self {
            Self::Data => "What is it about?",
            Self::Decide => "What do you want to decide?",
            Self::Rule => "Add a rule",
            Self::Best => "What is best?",
        }
    }

    /// What an empty or half-made model needs next.
    pub fn next(document: &Document, checked: &Checked) -> Option<Self> {
        let (model, is_linked) = (&checked.model, !document.links().is_empty());
        let is_declaring = |kind| matches!(kind, TableKind::Glossary(it) if it.declares());
        let has_names =
            document.tables.iter().any(|it| is_declaring(it.kind) && it.body_rows().any(|row| !it.is_blank_row(row)));
        let (has_rules, vocabulary) = (model.tables.iter().any(|it| !it.rows.is_empty()), Vocabulary::new(model));
        let has_unknowns = model.glossary.symbol_ids().any(|symbol| vocabulary.is_open(symbol));
        match () {
            () if !has_names => Some(Self::Data),
            () if checked.has_errors() => None,
            () if !has_rules && !has_unknowns => Some(Self::Decide),
            () if !has_rules => Some(Self::Rule),
            () => (is_linked
                && !vocabulary.choices().is_empty()
                && model.goal == Goal::default()
                && document.tables.iter().all(|it| it.kind != TableKind::Goal)
                && model.preferences().next().is_none())
            .then_some(Self::Best),
        }
    }
}
