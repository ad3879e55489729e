//! What a plan costs and breaks, in its own model or in the model and pins as they are now.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use cdmn_model::Value;
use cdmn_model::answer::{Answer, Changes};
use cdmn_model::replan::{Plan, with_ranges_as_rules};
use cdmn_model::text::counted;
use cdmn_model::typed::{Entry, Setting};
use cdmn_solver::worked_out;

use super::Snapshot;
use crate::project::Analysis;

pub struct Review {
    pub snapshot: Arc<Snapshot>,
    pub answer: Answer,
    /// From the plan that it was made from, or that it is set against.
    pub changes: Changes,
    /// What is wrong with it besides the rules that it breaks.
    pub flaws: Vec<String>,
    /// For each entry that has a part in a broken rule, the first such among the breaches.
    pub blamed: BTreeMap<Entry, usize>,
    pub pins: BTreeSet<Entry>,
}

impl Review {
    pub(super) fn of(snapshot: Arc<Snapshot>, earlier: Option<&Plan>, stop: &AtomicBool) -> Option<Self> {
        let answer = Answer::new(&snapshot.document, snapshot.plan.clone(), stop).ok()?;
        let changes = earlier.map(|earlier| Changes::between(earlier, &answer, stop)).unwrap_or_default();
        let breaches = answer.standing.breaches.iter().enumerate().rev();
        let blamed = breaches.flat_map(|(index, it)| it.entries.iter().map(move |&entry| (entry, index))).collect();
        let missing = Some(answer.plan.missing_count()).filter(|&count| count > 0);
        let flaws = missing.map(|count| format!("It has {} still to be decided.", counted(count, "value")));
        Some(Self {
            pins: entries_of(&snapshot.plan.model.settings),
            snapshot,
            answer,
            changes,
            flaws: flaws.into_iter().collect(),
            blamed,
        })
    }

    pub(super) fn in_model(base: Arc<Snapshot>, analysis: &Analysis, stop: &AtomicBool) -> Option<Self> {
        if base.holds_in(analysis) {
            return Some(Self {
                pins: entries_of(&analysis.checked.pins),
                ..Self::of(base.clone(), base.previous.as_ref(), stop)?
            });
        }
        let (model, pins) = (Arc::new(with_ranges_as_rules(&analysis.checked.pinned_model())), &analysis.checked.pins);
        let (plan, has_gaps) = worked_out(&base.plan.chosen_in(&model).pinned(pins), model, stop)?;
        let keeps_pins = plan.keeps_to(pins);
        let mut review = Self::of(Snapshot::new(plan, analysis, String::new()).into(), Some(&base.plan), stop)?;
        review.flaws.extend(has_gaps.then(|| "A decision table has no row for it.".to_owned()));
        review.flaws.extend((!keeps_pins).then(|| "A value that is worked out differs from its pin.".to_owned()));
        let status = match review.answer.standing.breach_count {
            0 if !review.is_valid() => "Not a solution".to_owned(),
            0 if review.answer.goals.is_empty() => "Keeps to every rule".to_owned(),
            0 => "Keeps to every rule, and there may be a better plan".to_owned(),
            count => format!("Not a solution: it breaks {}", counted(count, "rule")),
        };
        Arc::make_mut(&mut review.snapshot).status = status;
        Some(review)
    }

    /// What pinning or unpinning these entries changes. Among decisions, what is worked out from them is left free.
    pub fn pin_changes(&self, mut entries: Vec<Entry>, is_pinning: bool) -> Vec<(Entry, Option<Value>)> {
        let Plan { model, solution } = &self.answer.plan;
        let open = model.open_symbols();
        let has_decision = entries.iter().any(|(symbol, _)| open.contains(symbol));
        let can_be_pinned = |&(symbol, entry): &Entry| {
            let has_value = model.glossary[symbol].is_optional || !solution.value(symbol, entry).is_null();
            let is_free = model.data[symbol.0].is_none() && !model.glossary[symbol].is_list;
            has_value && is_free && (open.contains(&symbol) || !has_decision)
        };
        entries.retain(
            |it| if is_pinning { can_be_pinned(it) && !self.pins.contains(it) } else { self.pins.contains(it) },
        );
        entries.into_iter().map(|it| (it, is_pinning.then(|| solution.value(it.0, it.1)))).collect()
    }

    pub fn is_valid(&self) -> bool {
        self.answer.standing.breach_count == 0 && self.flaws.is_empty()
    }
}

fn entries_of(pins: &[Setting]) -> BTreeSet<Entry> {
    pins.iter().map(|it| (it.symbol, it.entry)).collect()
}
