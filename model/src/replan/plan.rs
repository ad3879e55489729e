//! A plan, carried by its names into a model that may have changed since.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::document::{Place, Policy};
use crate::language::typed::{
    Base, Comparison, Data, Direction, Entry, Expression, Fact, Function, Glossary, Goal, Interpretation, Kind, Model,
    Objective, Setting, Solution, SymbolId,
};
use crate::values::Value;

/// A value for everything in a model. It need not keep to the rules.
#[derive(Clone)]
pub struct Plan {
    pub model: Arc<Model>,
    pub solution: Arc<Solution>,
}

/// For each open symbol of a model, the value of each entry that an earlier plan has too.
#[derive(Clone, Debug, Default)]
pub struct Chosen(BTreeMap<SymbolId, Vec<Option<Value>>>);

impl Plan {
    /// What the data tables of a solved instance say. All else is null.
    pub fn of_data(model: Model) -> Self {
        let given = |symbol: SymbolId| {
            let facts = model.data[symbol.0].iter().flat_map(|data| &data.facts);
            match model.glossary[symbol].is_relation && model.data[symbol.0].is_some() {
                true => Interpretation::Relation(facts.filter(|it| it.value.is_yes()).map(|it| it.entry).collect()),
                false => Interpretation::Function(facts.map(|it| it.value.clone()).collect()),
            }
        };
        let solution = Solution { symbols: model.glossary.symbol_ids().map(given).collect() };
        Self { model: model.into(), solution: solution.into() }
    }

    /// Its value for each entry of another glossary's symbol. `None` if it has no such symbol.
    pub fn values_for(&self, glossary: &Glossary, symbol: SymbolId) -> Option<Vec<Option<Value>>> {
        let (own, wanted) = (&self.model.glossary, &glossary[symbol]);
        let same = own.symbol_named(&wanted.name).filter(|&it| own[it].arguments.len() == wanted.arguments.len())?;
        if matches!(&self.solution.symbols[same.0], Interpretation::Function(values) if values.is_empty()) {
            return None;
        }
        let is_aligned = own[same]
            .arguments
            .iter()
            .zip(&wanted.arguments)
            .all(|(&a, &b)| own[a].domain == glossary[b].domain && own[a].values().eq(glossary[b].values()));
        let value = |entry: usize| {
            let entry = if is_aligned { entry } else { own.entry(same, &glossary.entry_arguments(symbol, entry))? };
            Some(self.solution.value(same, entry))
        };
        Some((0..glossary.entry_count(symbol)).map(value).collect())
    }

    pub fn keeps_to(&self, pins: &[Setting]) -> bool {
        pins.iter().all(|pin| self.solution.value(pin.symbol, pin.entry) == pin.value)
    }

    /// Whether each pin that it was found with is still one of these.
    pub fn has_only_pins_of(&self, pins: &[Setting]) -> bool {
        let pins: BTreeMap<Entry, &Value> = pins.iter().map(|it| ((it.symbol, it.entry), &it.value)).collect();
        self.model.settings.iter().all(|it| pins.get(&(it.symbol, it.entry)) == Some(&&it.value))
    }

    /// The pins of another glossary that it doesn't keep to, each with its own value.
    pub fn pins_moved(&self, glossary: &Glossary, pins: &[Setting]) -> Vec<(Entry, Option<Value>)> {
        let mut values = BTreeMap::new();
        let moved = |pin: &Setting| {
            let own = values.entry(pin.symbol).or_insert_with(|| self.values_for(glossary, pin.symbol));
            let own = own.as_ref()?[pin.entry].clone().filter(|it| *it != pin.value)?;
            Some(((pin.symbol, pin.entry), Some(own)))
        };
        pins.iter().filter_map(moved).collect()
    }

    /// How many decisions have no value though they need one, as for someone who has joined since.
    pub fn missing_count(&self) -> usize {
        let needed = self.model.open_symbols().into_iter().filter(|&it| !self.model.glossary[it].is_optional);
        let missing = |symbol: SymbolId| match &self.solution.symbols[symbol.0] {
            Interpretation::Function(values) => values.iter().filter(|it| it.is_null()).count(),
            Interpretation::Relation(_) => 0,
        };
        needed.map(missing).sum()
    }

    pub fn chosen_in(&self, model: &Model) -> Chosen {
        let of = |symbol| Some((symbol, self.values_for(&model.glossary, symbol)?));
        Chosen(model.open_symbols().into_iter().filter_map(of).collect())
    }
}

impl Chosen {
    fn only(&self, is_kept: impl Fn(&SymbolId) -> bool) -> Self {
        Self(self.0.iter().filter(|it| is_kept(it.0)).map(|(symbol, values)| (*symbol, values.clone())).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.values().map(Vec::len).sum()
    }

    fn entries(&self) -> impl Iterator<Item = (Entry, &Value)> {
        self.0.iter().flat_map(|(&symbol, values)| {
            values.iter().enumerate().filter_map(move |(entry, it)| Some(((symbol, entry), it.as_ref()?)))
        })
    }

    /// Pins go before what the plan says.
    pub fn pinned(mut self, pins: &[Setting]) -> Self {
        for pin in pins {
            self.0.get_mut(&pin.symbol).into_iter().for_each(|values| values[pin.entry] = Some(pin.value.clone()));
        }
        self
    }

    pub fn differences(&self, solution: &Solution) -> impl Iterator<Item = (Entry, &Value)> {
        self.entries().filter(|((symbol, entry), value)| solution.value(*symbol, *entry) != **value)
    }

    /// The goal of changing as few of the values as possible. One that its type has lost changes in any case.
    fn fewest_changes(&self, glossary: &Glossary) -> Objective {
        let change = |((symbol, entry), value): (Entry, &Value)| {
            let [one, zero] = [1, 0].map(|it| Expression::of(it.into()));
            let same = Expression::unwritten(Kind::Compare(
                Comparison::Equal,
                glossary.entry_expression(symbol, entry),
                Expression::of(value.clone()),
            ));
            match can_take(glossary, symbol, value) {
                true => Expression::unwritten(Kind::Call(Function::If(Base::Int), vec![same, zero, one])),
                false => one,
            }
        };
        let count = Expression::unwritten(Kind::Broken(None, self.entries().map(change).collect()));
        Objective { counts: Some("change"), ..Objective::new(Direction::Minimize, count, Base::Int) }
    }

    /// The model that changes as few of the values as it can, and then follows its own goals.
    pub fn repair_of(&self, model: &Model) -> Model {
        let running = model.running_totals();
        let changes = self.only(|it| !running.contains(it)).fewest_changes(&model.glossary);
        let last = Some(self.only(|it| running.contains(it))).filter(|it| !it.is_empty());
        let last = last.map(|it| Objective { is_stated: false, ..it.fewest_changes(&model.glossary) });
        let levels = [changes].into_iter().chain(model.levels()).chain(last).collect();
        Model { goal: Goal::Optimize(levels), ..model.clone() }
    }

    /// The model that follows its own goals, and then changes as few of the values as it can.
    pub fn continuation_of(&self, model: &Model) -> Model {
        let last = Objective { is_stated: false, ..self.fewest_changes(&model.glossary) };
        Model { goal: Goal::Optimize([model.levels(), vec![last]].concat()), ..model.clone() }
    }

    /// The model with these values as its data and with no rules to keep, so that solving it only works out the rest.
    /// What the plan doesn't have is empty where it can be.
    pub fn fixed_in(&self, model: &Model) -> Model {
        let (glossary, mut fixed) = (&model.glossary, model.clone());
        fixed.tables.retain(|table| !table.policy.demands());
        (fixed.goal, fixed.settings) = (Goal::default(), Vec::new());
        for symbol in model.open_symbols() {
            let blank = if glossary[symbol].is_relation { Value::Bool(false) } else { Value::Null };
            let fact = |entry: usize| {
                let value = self.0.get(&symbol).and_then(|values| values[entry].as_ref());
                let value = value.filter(|it| can_take(glossary, symbol, it)).unwrap_or(&blank).clone();
                Fact { entry, value, place: Place::REQUEST }
            };
            let facts = (0..glossary.entry_count(symbol)).map(fact).collect();
            fixed.data[symbol.0] = Some(Data { facts, headers: vec![Place::REQUEST] });
        }
        fixed
    }

    /// The model that keeps these values, but fits the running totals to them as well as it can. `None` if it has none.
    pub fn with_running_totals_free(&self, model: &Model) -> Option<Model> {
        let running = Some(model.running_totals()).filter(|it| !it.is_empty())?;
        let mut fixed = self.fixed_in(model);
        running.iter().for_each(|symbol| fixed.data[symbol.0] = None);
        fixed.tables.extend(model.tables.iter().filter(|it| it.policy == Policy::Constraint).cloned());
        fixed.settings.extend(model.settings.iter().filter(|it| running.contains(&it.symbol)).cloned());
        let closest = super::closest(&fixed, &Default::default());
        Some(self.only(|it| running.contains(it)).continuation_of(&closest))
    }

    /// How many values the plan doesn't have, as for someone who has joined since.
    pub fn missing_count(&self) -> usize {
        self.len() - self.entries().count()
    }
}

fn can_take(glossary: &Glossary, symbol: SymbolId, value: &Value) -> bool {
    let result = &glossary[glossary[symbol].result];
    let is_of_its_kind = value.as_number().is_some() == result.base.is_numeric();
    if value.is_null() { glossary[symbol].is_optional } else { is_of_its_kind && result.contains(value) }
}
