//! Finds a set of rows, data cells, ranges and settings that can't all hold, and from which nothing can be dropped.
//!
//! The rules are narrowed first, with the data fixed, since freeing data makes a problem far larger. Then the data is
//! narrowed under those rules alone. Dropping a part only adds solutions, so the two together are still minimal.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cdmn_model::Model;
use cdmn_model::dependencies::definition_order;
use cdmn_model::document::Place;
use cdmn_model::typed::{Expression, SymbolId, Type};

use super::wording::{causes, everything, whole_data};
use crate::engines::End;
use crate::engines::z3::{self, Oracle, interruptible};
use crate::ground::{Member, Relaxation, relax};
use crate::problem::{Problem, Term};
use crate::search::ask;

/// The time for narrowing, where the request has no limit of its own.
const USUAL_TIME: Duration = Duration::from_secs(15);
/// Picking out the instances only improves the wording, so it gets little time.
const TIME_FOR_WORDING: Duration = Duration::from_secs(1);
const Z3_PATIENCE: Duration = Duration::from_secs(1);
const MOST_WARM_TERMS: usize = 300_000;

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
            Stage::Failed => self.with_texts_and_dates_pinned(),
            other => other,
        }
    }

    /// All that gives those their values is listed, needed or not.
    fn with_texts_and_dates_pinned(&self) -> Stage {
        let (glossary, columns) = (&self.model.glossary, self.model.defining_columns());
        let is_endless = |it: &Type| it.size().is_none() && !it.base.is_numeric();
        let mut pinned: BTreeSet<SymbolId> =
            glossary.symbol_ids().filter(|&it| is_endless(&glossary[glossary[it].result])).collect();
        let rows_of =
            |symbol: SymbolId| columns[symbol.0].iter().flat_map(|it| it.table.rows.iter().map(|row| (it.table, row)));
        for symbol in definition_order(self.model).into_iter().rev().flat_map(|group| group.symbols) {
            let read = rows_of(symbol).flat_map(|(table, row)| table.expressions_of(row)).flat_map(Expression::symbols);
            pinned.extend(read.filter(|_| pinned.contains(&symbol)).collect::<Vec<_>>());
        }
        let settings =
            (0..self.model.settings.len()).filter(|&index| pinned.contains(&self.model.settings[index].symbol));
        let rows = pinned.iter().flat_map(|&symbol| rows_of(symbol)).map(|(_, row)| Member::Row(row.place));
        let sources: BTreeSet<Member> = settings.map(Member::Setting).chain(rows).collect();
        match (!pinned.is_empty()).then(|| self.stage(Relaxation::with_pinned(pinned))) {
            Some(Stage::Narrowed(rules, _)) => Stage::Narrowed(&rules | &sources, false),
            other => other.unwrap_or(Stage::Failed),
        }
    }

    fn stage(&self, relaxation: Relaxation) -> Stage {
        let run = || {
            let (problem, members) = relax(self.model, relaxation, self.stop).ok()?;
            let encoded = super::encode(&problem, MOST_WARM_TERMS, self.is_over);
            let warm =
                encoded.as_ref().and_then(|it| Some((Oracle::new(&it.problem, false, self.is_over)?, &it.problem)));
            let mut panel = Panel { problem: &problem, warm, z3_patience: Z3_PATIENCE, is_over: self.is_over };
            let (instances, parts): (Vec<usize>, Vec<usize>) =
                (0..members.len()).partition(|&index| matches!(members[index], Member::Instance(..)));
            let all: Vec<usize> = (0..members.len()).collect();
            let core = match panel.ask(&all, self.deadline, 2) {
                Reply::Possible => return Some(Stage::Solvable),
                Reply::Impossible(core) => core,
                Reply::Unknown => return None,
            };
            let in_core = |index: &usize| core.binary_search(index).is_ok();
            let (parts, is_minimal) =
                shrink(&mut panel, parts.into_iter().filter(in_core).collect(), &instances, self.deadline);
            let (instances, _) =
                shrink(&mut panel, instances, &parts, self.deadline.min(Instant::now() + TIME_FOR_WORDING));
            Some(Stage::Narrowed(
                parts.into_iter().chain(instances).map(|index| members[index].clone()).collect(),
                is_minimal,
            ))
        };
        // Z3 may answer an interrupt with an error, which its bindings turn into a panic.
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).ok().flatten().unwrap_or(Stage::Failed)
    }
}

enum Reply {
    Possible,
    /// With members that are enough to make it so.
    Impossible(Vec<usize>),
    Unknown,
}

/// A problem that watches a switch for each member.
struct Panel<'a> {
    problem: &'a Problem,
    /// Only Z3 can tell which members it needed, so it is asked first.
    warm: Option<(Oracle<'a>, &'a Problem)>,
    z3_patience: Duration,
    is_over: &'a (dyn Fn() -> bool + Sync),
}

impl Panel<'_> {
    /// Whether these members can hold together. Takes at most a share of the time left.
    fn ask(&mut self, on: &[usize], deadline: Instant, share: u32) -> Reply {
        let patience = deadline.saturating_duration_since(Instant::now()) / share;
        if patience < Duration::from_millis(4) {
            return Reply::Unknown;
        }
        if let Some((oracle, encoded)) = &mut self.warm {
            let switches: Vec<Term> = on.iter().map(|&index| encoded.watched[index]).collect();
            match oracle.ask_with(&switches, self.z3_patience.min(patience / 2)) {
                z3::Reply::Impossible(core) => return Reply::Impossible(core.into_iter().map(|at| on[at]).collect()),
                z3::Reply::Possible(..) => return Reply::Possible,
                z3::Reply::Unknown => self.z3_patience = (self.z3_patience / 2).max(Z3_PATIENCE / 10),
            }
        }
        let (mut problem, on_set) = (self.problem.clone(), BTreeSet::from_iter(on));
        for (index, &switch) in self.problem.watched.iter().enumerate() {
            let setting = if on_set.contains(&index) { switch } else { problem.terms.not(switch) };
            problem.require(setting, Place::REQUEST);
        }
        match ask(problem, patience, 0, self.is_over) {
            answer if answer.values.is_some() => Reply::Possible,
            answer if answer.end == End::PROVED => Reply::Impossible(on.to_vec()),
            _ => Reply::Unknown,
        }
    }
}

/// Drops whatever can be dropped while `fixed` stays on. A member that can't be decided in time stays.
fn shrink(panel: &mut Panel, mut untried: Vec<usize>, fixed: &[usize], deadline: Instant) -> (Vec<usize>, bool) {
    let (mut needed, mut is_minimal) = (Vec::new(), true);
    while let Some(candidate) = untried.pop() {
        match panel.ask(&[fixed, &needed, &untried].concat(), deadline, 4) {
            Reply::Impossible(core) => {
                let core: BTreeSet<usize> = core.into_iter().collect();
                untried.retain(|index| core.contains(index));
            }
            reply => {
                needed.push(candidate);
                is_minimal &= matches!(reply, Reply::Possible);
            }
        }
    }
    (needed, is_minimal)
}
