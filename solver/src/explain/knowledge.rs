//! What is known so far of the values that each entry can take.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use cdmn_model::typed::{Base, SymbolId};
use cdmn_model::{Model, Number, Value};

use super::asker::Test;
use super::{Consequence, Possible};
use crate::ground::{Decoder, OpenEntry};
use crate::problem::{Domain, Term, Terms};

/// A number with more possible values than this gets a range instead of a list.
const MOST_LISTED: usize = 32;
/// A larger relation is listed only where it can hold.
const MOST_SHOWN_ENTRIES: usize = 5000;

/// In a set of values, `None` stands for null.
pub(super) struct Fact {
    entry: OpenEntry,
    /// Whether it is chosen from a list, rather than worked out or any number.
    pub is_choice: bool,
    seen: BTreeSet<Option<Number>>,
    /// Neither seen nor ruled out.
    doubtful: BTreeSet<Option<Number>>,
    /// For too many values to list: the low and the high end, each with whether it is exact. No value is beyond them.
    ends: Option<[(Bound<Number>, bool); 2]>,
}

fn candidates(terms: &Terms, term: Term, base: Base) -> Option<Vec<Number>> {
    let (bounds, most) = (terms.bounds(term), if base.is_ordered() { MOST_LISTED } else { usize::MAX >> 1 });
    let values = match terms.constant_cases(term) {
        Some(cases) => cases.into_iter().map(|(_, value)| value).collect(),
        None if let Some(only) = terms.as_constant(term) => vec![only.clone()],
        None if terms.key_variable(term).is_some() => terms.key_values(term, most)?,
        None if bounds.is_whole() || base == Base::Text => {
            Domain::Whole(bounds.low.clone(), bounds.high.clone()).values(most)?
        }
        None => return None,
    };
    Some(values).filter(|values| values.len() <= most)
}

impl Fact {
    /// The entry is that of `original`. Its term and its null are given again for the problem narrowed by the choices.
    pub fn new(original: &Terms, entry: OpenEntry, narrowed: &Terms, [term, null]: [Term; 2]) -> Self {
        // A number that is typed in stays one, however few values the choices leave it.
        let wide = candidates(original, entry.term, entry.base);
        let listed = wide.map(|wide| match candidates(narrowed, term, entry.base) {
            Some(narrow) => {
                narrow.into_iter().filter(|value| !entry.base.is_ordered() || wide.contains(value)).collect()
            }
            None => wide,
        });
        let end = |end: &Option<Number>| (end.clone().map_or(Bound::Unbounded, Bound::Included), false);
        let ends = listed.is_none().then(|| [end(&narrowed.bounds(term).low), end(&narrowed.bounds(term).high)]);
        let is_choice = original.domain(entry.term).is_some() && listed.is_some();
        let doubtful = listed.into_iter().flatten().map(Some).chain((null != Term::FALSE).then_some(None)).collect();
        Self { entry, is_choice, seen: BTreeSet::new(), doubtful, ends }
    }

    pub fn note(&mut self, value: &Option<Number>) {
        self.doubtful.remove(value);
        self.seen.insert(value.clone());
        for (end, is_exact) in self.ends.iter_mut().flatten() {
            *is_exact |= matches!((&*end, value), (Bound::Included(end), Some(value)) if end == value);
        }
    }

    fn numbers(&self) -> impl DoubleEndedIterator<Item = &Number> {
        self.seen.iter().flatten()
    }

    fn has_exact_ends(&self) -> bool {
        self.ends.iter().flatten().all(|(_, is_exact)| *is_exact)
    }

    /// For a number with many values, a second one is enough: it shows that the ends must be searched for.
    pub fn unseen(&self) -> Vec<Test> {
        let may_be_forced = !self.has_exact_ends() && self.numbers().nth(1).is_none();
        let second = may_be_forced.then(|| Test::Differs(self.numbers().next().cloned()));
        self.doubtful.iter().cloned().map(Test::Is).chain(second).collect()
    }

    pub fn rule_out_unseen(&mut self) {
        self.doubtful.clear();
        if !self.has_exact_ends() && self.numbers().nth(1).is_none() {
            self.ends = None;
        }
    }

    /// If this end is still to be found: the furthest value seen, negated for the high end.
    pub fn open_end(&self, is_high: bool) -> Option<Number> {
        self.ends.as_ref().filter(|ends| !ends[usize::from(is_high)].1)?;
        if is_high { self.numbers().next_back().map(|it| -it) } else { self.numbers().next().cloned() }
    }

    pub fn settle_end(&mut self, is_high: bool, end: Bound<Number>) {
        if let Bound::Included(value) = &end {
            self.seen.insert(Some(value.clone()));
        }
        self.ends.iter_mut().for_each(|ends| ends[usize::from(is_high)] = (end.clone(), true));
    }

    pub fn limit_end(&mut self, is_high: bool, limit: Number) {
        if let Some((end, false)) = self.ends.as_mut().map(|ends| &mut ends[usize::from(is_high)])
            && !matches!(&*end, Bound::Included(known) if (*known < limit) == is_high)
        {
            *end = Bound::Included(limit);
        }
    }

    fn consequence(&self, model: &Model, decoder: &Decoder) -> Consequence {
        let OpenEntry { symbol, entry, base, .. } = self.entry;
        let result = &model.glossary[model.glossary[symbol].result];
        let value =
            |number: &Option<Number>| number.as_ref().map_or(Value::Null, |number| decoder.value_of(number, base));
        let is_forced = |[(low, _), (high, _)]: &&[(Bound<Number>, bool); 2]| {
            low == high && *low != Bound::Unbounded && self.has_exact_ends()
        };
        let possible = match self.ends.as_ref().filter(|ends| !is_forced(ends)) {
            Some([(low, _), (high, _)]) => Possible::Range {
                low: low.clone().map(|end| base.value(end)),
                high: high.clone().map(|end| base.value(end)),
                can_be_null: self.seen.contains(&None) || self.doubtful.contains(&None),
            },
            None => {
                let mut values: Vec<Value> = self.seen.union(&self.doubtful).map(value).collect();
                values.sort_by_key(|value| (value.is_null(), result.position(value)));
                Possible::Values(values)
            }
        };
        let (doubtful, is_settled) =
            (self.doubtful.iter().map(value).collect(), self.doubtful.is_empty() && self.has_exact_ends());
        Consequence { symbol, entry, possible, doubtful, is_settled }
    }
}

/// With the entries that the rules settle from the data alone, in the glossary's order.
pub(super) fn consequences(model: &Model, decoder: &Decoder, facts: &[Fact]) -> Vec<Consequence> {
    let glossary = &model.glossary;
    let mut all: BTreeMap<_, _> =
        facts.iter().map(|it| ((it.entry.symbol, it.entry.entry), it.consequence(model, decoder))).collect();
    let is_small =
        |symbol: SymbolId| !glossary[symbol].is_relation || glossary.entry_count(symbol) <= MOST_SHOWN_ENTRIES;
    for symbol in
        glossary.symbol_ids().filter(|&it| model.data[it.0].is_none() && !decoder.is_open_list(it) && is_small(it))
    {
        for entry in 0..glossary.entry_count(symbol) {
            all.entry((symbol, entry)).or_insert_with(|| {
                let possible = Possible::Values(vec![decoder.known_value(symbol, entry)]);
                Consequence { symbol, entry, possible, doubtful: Vec::new(), is_settled: true }
            });
        }
    }
    all.into_values().collect()
}
