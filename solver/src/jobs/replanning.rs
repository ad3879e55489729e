//! Solves for a planner's next question, within a time that keeps them waiting only so long.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cdmn_model::Model;
use cdmn_model::document::{Policy, TableId};
use cdmn_model::replan::{self, Chosen, Plan};
use cdmn_model::typed::Goal;

use super::{Outcome, Status, solve_here};
use crate::ground::Gaps;
use crate::search::{Options, with_flag};

const FITTING_TIME: Duration = Duration::from_secs(2);

/// Solves on this thread, which needs a deep stack.
pub fn solve_within(model: &Model, options: &Options, stop: &AtomicBool) -> Outcome {
    let start = Instant::now();
    let is_over = || stop.load(Ordering::Relaxed) || options.time_limit.is_some_and(|limit| start.elapsed() >= limit);
    with_flag(is_over, |is_over| solve_here(model, options, is_over))
}

/// The plan that these values make in a model, whether or not it keeps to the rules, and whether it falls in a gap.
/// `None` if the decision tables can't work it out.
pub fn worked_out(chosen: &Chosen, model: Arc<Model>, stop: &AtomicBool) -> Option<(Plan, bool)> {
    let options = Options { gaps: Gaps::Allow, time_limit: Some(FITTING_TIME), ..Options::default() };
    let fitted = chosen.with_running_totals_free(&model).map(|it| solve_within(&it, &options, stop));
    let as_it_is = || solve_here(&chosen.fixed_in(&model), &Options { time_limit: None, ..options }, stop);
    let outcome = fitted.filter(|it| !it.solutions.is_empty()).unwrap_or_else(as_it_is);
    Some((Plan { model, solution: outcome.solutions.first()?.clone() }, outcome.has_gaps()))
}

pub struct Closest {
    /// Its model has every rule, so that what it breaks can be read off.
    pub plan: Plan,
    /// The rules that were not allowed to give.
    pub firm: BTreeSet<TableId>,
    /// Whether no plan is closer.
    pub is_proved: bool,
}

/// The plan that breaks the rules least. `tell` gets one as soon as that is settled, before the goals are. The error is `NoSolution` if the firm rules alone allow none.
pub fn closest_plan(
    model: &Model,
    firm: &BTreeSet<TableId>,
    time_limit: Option<Duration>,
    stop: &AtomicBool,
    tell: &dyn Fn(&Closest),
) -> Result<Closest, Status> {
    let (loose, start) = (replan::with_ranges_as_rules(model), Instant::now());
    let whole = replan::closest(&loose, firm);
    // The model's own goals may never be proved, and what is said of the rules must not wait for that.
    let distances: Vec<_> = whole.goal.objectives().iter().filter(|it| it.counts.is_some()).cloned().collect();
    let count = distances.len();
    let mut rules_only =
        Model { goal: if count == 0 { Goal::default() } else { Goal::Optimize(distances) }, ..whole.clone() };
    rules_only.tables.retain(|table| table.policy != Policy::Preference);
    let share = time_limit.map(|limit| limit.mul_f32(if whole.levels().len() > count { 0.7 } else { 1.0 }));
    let first = solve_within(&rules_only, &Options { time_limit: share, ..Options::default() }, stop);
    let solution = first.solutions.first().ok_or(first.status())?.clone();
    let plan = Plan { model: Arc::new(loose), solution };
    let mut closest = Closest { plan, firm: firm.clone(), is_proved: first.status() == Status::Optimal || count == 0 };
    if whole.levels().len() > count {
        tell(&closest);
        let time_limit = time_limit.map(|limit| limit.saturating_sub(start.elapsed()).min(limit.mul_f32(0.3)));
        let options = Options { time_limit, start: Some(closest.plan.chosen_in(&whole)), ..Options::default() };
        let second = solve_within(&whole, &options, stop);
        let distance =
            |outcome: &Outcome| outcome.scores.iter().take(count).map(|it| it.value.clone()).collect::<Vec<_>>();
        if let Some(solution) = second.solutions.first().filter(|_| distance(&second) <= distance(&first)) {
            closest.plan.solution = solution.clone();
            closest.is_proved |= second.status() == Status::Optimal;
        }
    }
    Ok(closest)
}

/// With the rules firm that a plan usually makes no sense without, unless those alone allow none.
pub fn usual_closest_plan(
    model: &Model,
    time_limit: Option<Duration>,
    stop: &AtomicBool,
    tell: &dyn Fn(&Closest),
) -> Result<Closest, Status> {
    let (firm, start) = (replan::usually_firm(model), Instant::now());
    match closest_plan(model, &firm, time_limit, stop, tell) {
        Err(Status::NoSolution) if !firm.is_empty() => {
            let time_limit = time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
            closest_plan(model, &BTreeSet::new(), time_limit, stop, tell)
        }
        found => found,
    }
}
