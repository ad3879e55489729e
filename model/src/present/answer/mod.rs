//! A plan as people want to see it: what was decided, what it scores and why, how it stands with the rules, and pictures.

mod changes;
mod comparison;
mod gantt;
mod goals;
mod looks;
mod pivot;
mod routes;
mod words;

use std::sync::atomic::AtomicBool;

pub use changes::Changes;
pub use comparison::{Difference, differences};
pub use gantt::{Bar, Gantt};
pub use goals::Reached;
pub use looks::{Looks, label};
pub use pivot::{Arrangement, Origin, Pivot, pivots};
pub use routes::Routes;
pub use words::whom;

use crate::document::Document;
use crate::evaluate::{Broken, Evaluator, Limit, Rejection, Standing};
use crate::replan::Plan;

pub struct Answer {
    pub plan: Plan,
    pub looks: Looks,
    /// What was decided first, and what was given last.
    pub pivots: Vec<Pivot>,
    /// The most important first.
    pub goals: Vec<Reached>,
    pub broken: Vec<Broken>,
    pub standing: Standing,
    pub gantts: Vec<Gantt>,
    pub routes: Vec<Routes>,
}

impl Answer {
    /// `document` is the one that the plan's model was read from.
    pub fn new(document: &Document, plan: Plan, stop: &AtomicBool) -> Result<Self, Rejection> {
        let (model, solution) = (&*plan.model, &*plan.solution);
        let (evaluator, looks) = (Evaluator::new(model, stop), Looks::new(document, model));
        let mut standing = evaluator.standing(solution)?;
        // A range that has been made a rule is nobody's limit, until it is passed.
        standing.limits.retain(|it| document.table(it.place.table).is_none_or(|table| table.policy().is_some()));
        Ok(Self {
            pivots: pivots(model),
            goals: goals::reached(model, &evaluator, solution, &looks)?,
            broken: evaluator.broken_preferences(solution)?,
            standing,
            gantts: gantt::all(model, &evaluator, solution)?,
            routes: routes::all(model, solution),
            looks,
            plan,
        })
    }

    /// The limits of each test of each rule.
    pub fn limit_groups(&self) -> Vec<Vec<&Limit>> {
        let mut groups = indexmap::IndexMap::<_, Vec<&Limit>>::new();
        for limit in &self.standing.limits {
            groups.entry((limit.place, limit.relation(), &limit.table)).or_default().push(limit);
        }
        groups.into_values().collect()
    }
}
