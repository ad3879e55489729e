//! The Try it form: the pins as choices, and what follows from them.

use std::ops::Bound;
use std::sync::Arc;

use cdmn_model::assist::{add_scenario, is_same_but_for_pins};
use cdmn_model::document::Place;
use cdmn_model::typed::{Comparison, Entry, Expression, Goal, Kind, Setting};
use cdmn_model::{Model, Value};
use cdmn_solver::{Consequence, Consequences, Explorer, Gaps, Possible};

use super::run::Request;
use super::why::suppose;
use super::{Analysis, Project};

#[derive(Default)]
pub struct Trial {
    pub is_wanted: bool,
    pub choices: Vec<Setting>,
    /// The last consequences of choices that had a solution, which stay on show when a choice has none.
    pub consequences: Arc<Consequences>,
    /// Why the last choices have no consequences.
    pub trouble: Option<String>,
    /// What is on show is of earlier choices.
    pub is_outdated: bool,
    pub is_thinking: bool,
    /// The work was left unfinished when nobody was looking.
    is_resting: bool,
    /// The model being explored, and which state of the document it is.
    pub model: Arc<Model>,
    analysis: Arc<Analysis>,
    gaps: Gaps,
    explorer: Option<Explorer>,
}

impl Trial {
    pub fn choice_for(&self, it: &Consequence) -> Option<&Value> {
        self.choices
            .iter()
            .find(|choice| (choice.symbol, choice.entry) == (it.symbol, it.entry))
            .map(|choice| &choice.value)
    }

    /// Whether the consequences on show are those of the present choices, which may not all be known yet.
    pub fn is_current(&self) -> bool {
        !self.is_outdated && self.trouble.is_none()
    }

    fn ask(&mut self) {
        (self.is_thinking, self.is_outdated, self.is_resting) = (true, true, false);
        self.explorer.iter().for_each(|explorer| explorer.ask(self.choices.clone()));
    }
}

impl Project {
    pub(super) fn update_trial(&mut self) {
        let is_behind = self.trial.analysis.stamp != self.analysis.stamp || self.trial.gaps != self.gaps;
        if self.trial.is_wanted && is_behind && self.is_sound() {
            self.catch_up_trial();
        }
        if self.trial.is_wanted && self.trial.is_resting {
            self.trial.ask();
        } else if !self.trial.is_wanted && self.trial.is_thinking {
            self.trial.explorer.iter().for_each(Explorer::rest);
            (self.trial.is_thinking, self.trial.is_resting) = (false, true);
        }
        let Some(answer) = self.trial.explorer.as_ref().and_then(Explorer::take) else { return };
        let is_thinking = answer.as_ref().is_ok_and(|consequences| !consequences.is_final);
        (self.trial.is_thinking, self.trial.is_outdated, self.trial.trouble) = (is_thinking, false, None);
        match answer {
            Ok(consequences) if consequences.is_solvable || is_thinking || consequences.waits_for.is_some() => {
                self.trial.consequences = Arc::new(consequences)
            }
            Ok(_) => {
                self.trial.trouble = Some(
                    (if self.trial.choices.is_empty() {
                        "The model has no solution."
                    } else {
                        "These choices leave no solution."
                    })
                    .to_owned(),
                );
                self.explain_in_trial("Why is there no solution?".to_owned(), None);
            }
            Err(reason) => self.trial.trouble = Some(reason),
        }
    }

    /// The explorer stays warm while only the pins change.
    fn catch_up_trial(&mut self) {
        let (analysis, trial) = (self.analysis.clone(), &mut self.trial);
        let is_warm = trial.explorer.is_some()
            && (trial.gaps, trial.analysis.question()) == (self.gaps, analysis.question())
            && is_same_but_for_pins(&trial.analysis.document, &analysis.document);
        if !is_warm {
            let (model, wake) = (Arc::new(analysis.checked.model.clone()), self.wake.clone());
            let explorer = Some(Explorer::start(model.clone(), self.gaps, move || wake()));
            *trial = Trial { is_wanted: true, model, gaps: self.gaps, explorer, ..Trial::default() };
        }
        if !is_warm || trial.choices != analysis.checked.pins {
            trial.choices.clone_from(&analysis.checked.pins);
            trial.ask();
        }
        trial.analysis = analysis;
    }

    /// Pins a value, and asks what follows without waiting for the check. `None` takes the choice back.
    pub fn choose(&mut self, (symbol, entry): Entry, value: Option<Value>) {
        self.pin(&self.trial.model.clone(), &[((symbol, entry), value.clone())]);
        self.trial.choices.retain(|choice| (choice.symbol, choice.entry) != (symbol, entry));
        self.trial.choices.extend(value.map(|value| Setting { symbol, entry, value }));
        self.why.close();
        self.trial.ask();
    }

    /// Solves from the present choices.
    pub fn complete_trial(&mut self, goal: Goal) {
        self.solve_with(Request { goal: Some(goal), is_repair: false });
    }

    fn explain_in_trial(&mut self, title: String, supposition: Option<Expression>) {
        let (model, choices) = (self.trial.model.clone(), self.trial.choices.clone());
        let change = move |model: &mut Model| {
            model.goal = Goal::default();
            model.settings.extend(choices);
            supposition.into_iter().for_each(|condition| model.require_that(condition));
        };
        self.ask_why(title, None, move |stop| suppose(&model, change, stop).0);
    }

    /// Why the entry can't be `excluded`, or else why it can be nothing beyond what is possible.
    pub fn explain_consequence(&mut self, it: &Consequence, excluded: Option<Value>) {
        let glossary = &self.trial.model.glossary;
        let (name, subject) =
            (glossary.entry_name(it.symbol, it.entry), glossary.entry_expression(it.symbol, it.entry));
        let compared = |comparison, value: Value| {
            Expression::unwritten(Kind::Compare(comparison, subject.clone(), Expression::of(value)))
        };
        let beyond = |bound: &Bound<Value>, past, at_or_past| match bound {
            Bound::Included(end) => Some(compared(past, end.clone())),
            Bound::Excluded(end) => Some(compared(at_or_past, end.clone())),
            Bound::Unbounded => None,
        };
        let (title, supposition) = match (excluded, &it.possible) {
            (Some(value), _) => (format!("Why not {name} = {value}?"), compared(Comparison::Equal, value)),
            (None, Possible::Values(values)) => (
                format!("Why is {name} {}?", it.possible),
                Expression::unwritten(Kind::And(
                    values.iter().map(|value| compared(Comparison::NotEqual, value.clone())).collect(),
                )),
            ),
            (None, Possible::Range { low, high, .. }) => {
                let outside = beyond(low, Comparison::Less, Comparison::AtMost).into_iter().chain(beyond(
                    high,
                    Comparison::Greater,
                    Comparison::AtLeast,
                ));
                (format!("Why is {name} {}?", it.possible), Expression::unwritten(Kind::Or(outside.collect())))
            }
        };
        self.explain_in_trial(title, Some(supposition));
    }

    /// The choices become the given values, and what they force becomes the expected ones.
    pub fn save_trial_as_test(&mut self) -> Option<Place> {
        const MOST_EXPECTED: usize = 30;
        let trial = &self.trial;
        let forced = trial.consequences.entries.iter().filter(|it| it.is_settled && trial.choice_for(it).is_none());
        let expected = forced.filter_map(|it| {
            Some(Setting { symbol: it.symbol, entry: it.entry, value: it.possible.forced()?.clone() })
        });
        let expected: Vec<Setting> = expected.take(MOST_EXPECTED).collect();
        self.editor.change(|document| add_scenario(document, &trial.model.glossary, &trial.choices, &expected))
    }
}
