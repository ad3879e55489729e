//! What differs between an earlier plan and this one.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;

use super::Answer;
use crate::evaluate::Evaluator;
use crate::language::typed::Entry;
use crate::replan::Plan;
use crate::values::Value;

#[derive(Clone, Debug, Default)]
pub struct Changes {
    /// The earlier value of each entry that differs, of those that both plans have.
    pub values: BTreeMap<Entry, Value>,
    /// How many of those are decisions.
    pub decided: usize,
    /// For each goal of the answer, its earlier value if it was a goal then.
    pub goals: Vec<Option<Value>>,
}

impl Changes {
    pub fn between(earlier: &Plan, later: &Answer, stop: &AtomicBool) -> Self {
        let (model, mut values) = (&later.plan.model, BTreeMap::new());
        for symbol in model.glossary.symbol_ids().filter(|it| model.data[it.0].is_none()) {
            let known = earlier.values_for(&model.glossary, symbol).into_iter().flatten().enumerate();
            let known = known.filter_map(|(entry, value)| Some(((symbol, entry), value?)));
            values.extend(known.filter(|((_, entry), value)| later.plan.solution.value(symbol, *entry) != *value));
        }
        let open = model.open_symbols();
        let reached = Evaluator::new(&earlier.model, stop).objectives(&earlier.solution).unwrap_or_default();
        let reached: BTreeMap<String, Value> = earlier.model.level_names().into_iter().zip(reached).collect();
        Self {
            decided: values.keys().filter(|(symbol, _)| open.contains(symbol)).count(),
            goals: later.goals.iter().map(|goal| reached.get(&goal.name).cloned()).collect(),
            values,
        }
    }
}
