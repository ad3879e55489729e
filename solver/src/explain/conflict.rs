//! Finds a set of rows, data cells, ranges and settings that can't all hold, and from which nothing can be dropped.
//!
//! The rules are narrowed first, with the data fixed, since freeing data makes a problem far larger. Then the data is
//! narrowed under those rules alone. Dropping a part only adds solutions, so the two together are still minimal.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cdmn_model::Model;
use cdmn_model::document::Place;

use super::wording::{causes, everything, whole_data};
use crate::ground::{Member, Relaxation, relax};
use crate::problem::Term;
use crate::smt::{Oracle, Reply, interruptible};

/// The time for narrowing, where the request has no limit of its own.
const USUAL_TIME: Duration = Duration::from_secs(15);
/// Picking out the instances only improves the wording, so it gets little time.
const TIME_FOR_WORDING: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Conflict {
    pub causes: Vec<Cause>,
    /// Proved: dropping any one cause leaves a solution.
    pub is_minimal: bool,
    pub(crate) members: BTreeSet<Member>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cause {
    /// A row's first cell, or the one cell that is meant. `None` for a setting or a requirement.
    pub place: Option<Place>,
    pub text: String,
    /// The first cell of the row to switch off, where that can be done.
    pub row: Option<Place>,
}

/// Reports ever smaller conflicts, so that a stop still leaves one. `None` if the model turns out to have a solution.
pub fn narrow_conflict(
    model: &Model,
    time_limit: Option<Duration>,
    stop: &AtomicBool,
    report: &dyn Fn(Conflict),
) -> Option<()> {
    let deadline = Instant::now() + time_limit.unwrap_or(USUAL_TIME);
    let is_over = || stop.load(Ordering::Relaxed) || Instant::now() > deadline;
    let narrowing = Narrowing { model, stop, deadline, is_over: &is_over };
    let publish = |members: &BTreeSet<Member>, has_data: bool, is_minimal: bool| {
        let mut causes = causes(model, members);
        causes.extend(if has_data { Vec::new() } else { whole_data(model, members) });
        report(Conflict { causes, is_minimal, members: members.clone() });
    };
    publish(&everything(model), false, false);
    interruptible(&is_over, || {
        let (rules, rules_are_minimal) = match narrowing.rules() {
            Stage::Solvable => return None,
            Stage::Failed => return Some(()),
            Stage::Narrowed(rules, is_minimal) => (rules, is_minimal),
        };
        publish(&rules, false, false);
        let uses_data = !whole_data(model, &rules).is_empty() || rules.is_empty();
        for frees_data in [true, false].into_iter().filter(|&frees_data| uses_data || !frees_data) {
            if let Stage::Narrowed(details, is_minimal) =
                narrowing.stage(Relaxation::of(Some(rules.clone()), frees_data))
            {
                publish(&(&rules | &details), frees_data, rules_are_minimal && is_minimal && frees_data == uses_data);
                break;
            }
        }
        Some(())
    })
}

struct Narrowing<'a> {
    model: &'a Model,
    stop: &'a AtomicBool,
    deadline: Instant,
    is_over: &'a (dyn Fn() -> bool + Sync),
}

enum Stage {
    /// With whether that is proved minimal.
    Narrowed(BTreeSet<Member>, bool),
    Solvable,
    Failed,
}

impl Narrowing<'_> {
    fn rules(&self) -> Stage {
        let stage = self.stage(Relaxation::of(None, false));
        if !matches!(stage, Stage::Failed) {
            return stage;
        }
        match self.stage(Relaxation::with_fixed_ranges()) {
            Stage::Narrowed(rules, is_minimal) => {
                let ranges: BTreeSet<Member> =
                    everything(self.model).into_iter().filter(|member| matches!(member, Member::Range(_))).collect();
                Stage::Narrowed(&rules | &ranges, is_minimal && ranges.is_empty())
            }
            other => other,
        }
    }

    fn stage(&self, relaxation: Relaxation) -> Stage {
        let run = || {
            let (problem, members) = relax(self.model, relaxation, self.stop).ok()?;
            let encoded = super::encode(&problem, self.is_over)?;
            let (switches, mut oracle) =
                (&encoded.problem.watched, Oracle::new(&encoded.problem, false, self.is_over)?);
            let (instances, parts): (Vec<usize>, Vec<usize>) =
                (0..members.len()).partition(|&index| matches!(members[index], Member::Instance(..)));
            let all: Vec<usize> = (0..members.len()).collect();
            let core = match ask(&mut oracle, switches, &all, self.deadline, 2) {
                Reply::Possible(..) => return Some(Stage::Solvable),
                Reply::Impossible(core) => core,
                Reply::Unknown => return None,
            };
            let in_core = |index: &usize| core.binary_search(index).is_ok();
            let (parts, is_minimal) =
                shrink(&mut oracle, switches, parts.into_iter().filter(in_core).collect(), &instances, self.deadline);
            let (instances, _) =
                shrink(&mut oracle, switches, instances, &parts, self.deadline.min(Instant::now() + TIME_FOR_WORDING));
            Some(Stage::Narrowed(
                parts.into_iter().chain(instances).map(|index| members[index].clone()).collect(),
                is_minimal,
            ))
        };
        // Z3 may answer an interrupt with an error, which its bindings turn into a panic.
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).ok().flatten().unwrap_or(Stage::Failed)
    }
}

/// Takes at most a share of the time left. A core comes back as members.
fn ask(oracle: &mut Oracle, switches: &[Term], on: &[usize], deadline: Instant, share: u32) -> Reply {
    let patience = deadline.saturating_duration_since(Instant::now()) / share;
    if patience < Duration::from_millis(2) {
        return Reply::Unknown;
    }
    match oracle.ask_with(&on.iter().map(|&index| switches[index]).collect::<Vec<_>>(), patience) {
        Reply::Impossible(core) => Reply::Impossible(core.into_iter().map(|position| on[position]).collect()),
        other => other,
    }
}

/// Drops whatever can be dropped while `fixed` stays on. A member that can't be decided in time stays.
fn shrink(
    oracle: &mut Oracle,
    switches: &[Term],
    mut untried: Vec<usize>,
    fixed: &[usize],
    deadline: Instant,
) -> (Vec<usize>, bool) {
    let (mut needed, mut is_minimal) = (Vec::new(), true);
    while let Some(candidate) = untried.pop() {
        match ask(oracle, switches, &[fixed, &needed, &untried].concat(), deadline, 4) {
            Reply::Impossible(core) => {
                let core: BTreeSet<usize> = core.into_iter().collect();
                untried.retain(|index| core.contains(index));
            }
            reply => {
                needed.push(candidate);
                is_minimal &= matches!(reply, Reply::Possible(..));
            }
        }
    }
    (needed, is_minimal)
}
