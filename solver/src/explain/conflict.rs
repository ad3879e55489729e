//! Finds a set of rows, data cells, ranges and settings that can't all hold, and from which nothing can be dropped.
//!
//! The rules are narrowed first, with the data fixed, since freeing data makes a problem far larger. Then the data is
//! narrowed under those rules alone. Dropping a part only adds solutions, so the two together are still minimal.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cdmn_model::dependencies::definition_order;
use cdmn_model::document::Place;
use cdmn_model::typed::{Expression, SymbolId, Type};
use cdmn_model::{Model, Value};

use super::panel::{Panel, Reply};
use super::wording::{causes, data_read_by, everything, whole_data};
use crate::engines::z3::interruptible;
use crate::ground::{Member, Relaxation, relax};

/// The time for narrowing, where the request has no limit of its own.
const USUAL_TIME: Duration = Duration::from_secs(15);
/// Picking out the instances only improves the wording, so it gets little time.
const TIME_FOR_WORDING: Duration = Duration::from_secs(1);
const MOST_SLICES: usize = 60;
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
            let (problem, members) = relax(self.model, relaxation.clone(), self.stop).ok()?;
            let encoded = super::encode(&problem, MOST_WARM_TERMS, self.is_over);
            let named = |on: &[usize]| on.iter().map(|&index| members[index].clone()).collect::<BTreeSet<_>>();
            let with_only = |on: &[usize]| {
                let off = &members.iter().cloned().collect::<BTreeSet<_>>() - &named(on);
                Some(relax(self.model, relaxation.without(off), self.stop).ok()?.0)
            };
            let mut panel = Panel::new(&with_only, encoded.as_ref().map(|it| &it.problem), self.is_over);
            let core = match panel.ask(&(0..members.len()).collect::<Vec<_>>(), self.deadline, 2) {
                Reply::Possible => return Some(Stage::Solvable),
                Reply::Impossible(core) => core,
                Reply::Unknown => return None,
            };
            let (instances, mut parts): (Vec<usize>, Vec<usize>) =
                (0..members.len()).partition(|&index| matches!(members[index], Member::Instance(..)));
            parts.retain(|index| core.binary_search(index).is_ok());
            let (kept, is_minimal) = match relaxation.kept().filter(|_| panel.is_blind()) {
                Some(rules) => self.shrink_blindly(&mut panel, (&members, rules), parts, instances),
                None => {
                    let (parts, is_minimal) = panel.shrink(parts, &instances, self.deadline);
                    let (instances, _) =
                        panel.shrink(instances, &parts, self.deadline.min(Instant::now() + TIME_FOR_WORDING));
                    ([parts, instances].concat(), is_minimal)
                }
            };
            Some(Stage::Narrowed(named(&kept), is_minimal))
        };
        // Z3 may answer an interrupt with an error, which its bindings turn into a panic.
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).ok().flatten().unwrap_or(Stage::Failed)
    }

    /// Where each question takes a search of its own, the rules' instances go first, since that makes the rest small.
    fn shrink_blindly(
        &self,
        panel: &mut Panel,
        (members, rules): (&[Member], &BTreeSet<Member>),
        mut parts: Vec<usize>,
        instances: Vec<usize>,
    ) -> (Vec<usize>, bool) {
        let rows: BTreeSet<Place> =
            self.model.tables.iter().flat_map(|table| &table.rows).map(|row| row.place).collect();
        let is_of_rule = |index: &usize| matches!(&members[*index], Member::Instance(place, _) if rows.contains(place));
        let (of_rules, of_data): (Vec<usize>, Vec<usize>) = instances.iter().copied().partition(is_of_rule);
        let halfway = Instant::now() + self.deadline.saturating_duration_since(Instant::now()) / 2;
        let fixed = [&parts[..], &of_data].concat();
        let conflicts =
            |slice: &Vec<usize>| matches!(panel.ask(&[&fixed[..], slice].concat(), halfway, 2), Reply::Impossible(_));
        let slice = slices(members, &of_rules).take(MOST_SLICES).find(conflicts);
        let (of_rules, _) = panel.shrink(slice.unwrap_or(of_rules), &fixed, halfway);
        let read = data_read_by(self.model, rules);
        parts.retain(|&index| {
            !matches!(members[index], Member::DataCell(_) | Member::Unlisted(_)) || read.contains(&members[index])
        });
        let (parts, is_minimal) = panel.shrink(parts, &[&of_rules[..], &of_data].concat(), self.deadline);
        // Another instance may conflict with fewer of them.
        let without = |dropped: usize| {
            parts.iter().copied().filter(|&it| it != dropped).chain(instances.iter().copied()).collect::<Vec<_>>()
        };
        let is_minimal =
            is_minimal && parts.iter().all(|&it| matches!(panel.ask(&without(it), self.deadline, 2), Reply::Possible));
        ([parts, of_rules].concat(), is_minimal)
    }
}

/// For each value, such as one day: the instances that have it, with all of those rules that never do. Most conflicts lie
/// within one such slice. The values that the most rules share come first.
fn slices<'a>(members: &'a [Member], instances: &'a [usize]) -> impl Iterator<Item = Vec<usize>> {
    let of =
        |index: usize| if let Member::Instance(row, values) = &members[index] { Some((*row, values)) } else { None };
    let mut rows_with = BTreeMap::<&Value, BTreeSet<Place>>::new();
    for (row, values) in instances.iter().filter_map(|&index| of(index)) {
        values.iter().for_each(|value| _ = rows_with.entry(value).or_default().insert(row));
    }
    let mut values: Vec<_> = rows_with.into_iter().collect();
    values.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.len()));
    values.into_iter().map(move |(value, rows)| {
        let is_in =
            |&index: &usize| of(index).is_some_and(|(row, values)| values.contains(value) || !rows.contains(&row));
        instances.iter().copied().filter(is_in).collect()
    })
}
