//! A plan with the state of the model that it was found for, and what may be claimed of it.

use std::sync::Arc;

use cdmn_model::assist::is_same_but_for_pins;
use cdmn_model::replan::Plan;
use cdmn_model::text::counted;
use cdmn_model::typed::Setting;
use cdmn_model::{Document, Model, Question};
use cdmn_solver::{Outcome, Status};

use crate::project::Analysis;

#[derive(Clone)]
pub struct Snapshot {
    pub plan: Plan,
    pub document: Document,
    pub question: Question,
    pub status: String,
    /// Whether no plan of its model, with its pins, is better.
    pub is_proved: bool,
    /// It breaks the rules least, and is no solution.
    pub is_closest: bool,
    /// The plan that it took the place of.
    pub previous: Option<Plan>,
    /// The value that it was asked to have, which adopting it pins.
    pub supposed: Option<Setting>,
}

impl Snapshot {
    pub(in crate::project) fn new(plan: Plan, analysis: &Analysis, status: String) -> Self {
        let (document, question) = (analysis.document.clone(), analysis.question());
        Self { plan, document, question, status, is_proved: false, is_closest: false, previous: None, supposed: None }
    }

    /// Of one of the solutions that a search of `model` found.
    pub(in crate::project) fn found(
        model: &Arc<Model>,
        outcome: &Outcome,
        number: usize,
        analysis: &Analysis,
    ) -> Option<Self> {
        let plan = Plan { model: model.clone(), solution: outcome.solutions.get(number)?.clone() };
        let status = match outcome.status() {
            Status::Optimal => "Best possible".to_owned(),
            Status::BestFound if outcome.finish.is_none() => "Best so far".to_owned(),
            Status::BestFound => "Best found, and there may be a better plan".to_owned(),
            _ if outcome.solutions.len() > 1 => format!("Solution {}", number + 1),
            _ => "A solution".to_owned(),
        };
        let pins = Some(model.settings.len()).filter(|&it| it > 0).map(|it| format!(", with {}", counted(it, "pin")));
        let is_proved = outcome.status() == Status::Optimal;
        Some(Self { is_proved, ..Self::new(plan, analysis, status + &pins.unwrap_or_default()) })
    }

    /// What was claimed of a plan from elsewhere was of another question, so it is reviewed afresh.
    pub(super) fn adopted(&self) -> Self {
        Self {
            status: String::new(),
            is_proved: false,
            is_closest: false,
            previous: None,
            supposed: None,
            ..self.clone()
        }
    }

    /// Whether the model says what it said then, pins aside.
    pub fn is_of(&self, analysis: &Analysis) -> bool {
        self.question == analysis.question() && is_same_but_for_pins(&self.document, &analysis.document)
    }

    /// Whether all that was claimed of it still holds. More pins change nothing if it keeps to them.
    pub fn holds_in(&self, analysis: &Analysis) -> bool {
        let pins = &analysis.checked.pins;
        !self.status.is_empty() && self.is_of(analysis) && self.plan.keeps_to(pins) && self.plan.has_only_pins_of(pins)
    }
}
