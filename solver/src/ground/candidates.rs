//! Follows the data to the values worth trying for a variable, instead of trying them all.
//!
//! A source may offer too many values but never too few, since the row's conditions are still tested.

use std::ops::Range;
use std::rc::Rc;

use cdmn_model::Value;
use cdmn_model::typed::{Comparison, Domain, Expression, Kind, SymbolId, TypeId};
use rustc_hash::FxHashMap;

use super::expressions::Binding;
use super::stores::Store;
use super::{Ground, Grounded, Grounder};

/// Sorting a type by some expression only pays while the type fits in memory.
const MOST_SORTED: usize = 5_000_000;

pub(super) enum Source<'p> {
    /// A known expression of this variable alone must compare so with expressions that are bound already.
    Limits(&'p Expression, Vec<(Comparison, &'p Expression)>),
    /// Such an expression must equal one of these.
    OneOf(&'p Expression, Vec<&'p Expression>),
    /// Such an expression must be Yes.
    Holds(&'p Expression),
    /// The variable is this argument of a relation that must hold. The other arguments are given where they are known.
    Related(SymbolId, usize, Vec<Option<&'p Expression>>),
}

pub(super) enum Candidates {
    Run(Range<usize>),
    Slice(Rc<[usize]>, Range<usize>),
}

/// A type's positions in the order of some expression's value.
struct Sorted {
    values: Vec<Value>,
    positions: Rc<[usize]>,
}

type Partners = FxHashMap<usize, Rc<[usize]>>;

#[derive(Default)]
pub(super) struct Indexes {
    sorted: Vec<(Expression, TypeId, Rc<Sorted>)>,
    /// By relation, argument wanted, its variable's type, and which arguments are given.
    related: FxHashMap<(SymbolId, usize, TypeId, u64), Partners>,
}

impl Indexes {
    pub fn forget(&mut self, symbol: SymbolId) {
        self.sorted.retain(|(subject, ..)| !subject.symbols().contains(&symbol));
        self.related.retain(|(relation, ..), _| *relation != symbol);
    }
}

impl Source<'_> {
    /// A guess at how many values it offers: lower is fewer.
    pub fn breadth(&self) -> u8 {
        match self {
            Self::Limits(_, limits) if limits.iter().any(|(comparison, _)| *comparison == Comparison::Equal) => 0,
            Self::OneOf(..) => 1,
            Self::Related(_, _, given) if given.iter().any(Option::is_some) => 2,
            Self::Holds(_) | Self::Limits(..) => 3,
            Self::Related(..) => 4,
        }
    }
}

impl Candidates {
    const NONE: Self = Self::Run(0..0);

    fn listed(mut positions: Vec<usize>) -> Self {
        positions.sort_unstable();
        positions.dedup();
        let all = 0..positions.len();
        Self::Slice(positions.into(), all)
    }

    fn len(&self) -> usize {
        let (Self::Run(range) | Self::Slice(_, range)) = self;
        range.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let (Self::Run(range) | Self::Slice(_, range)) = self;
        range.clone().map(move |index| if let Self::Slice(positions, _) = self { positions[index] } else { index })
    }
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::Greater => Comparison::Less,
        Comparison::AtLeast => Comparison::AtMost,
        symmetric => symmetric,
    }
}

/// The first position in `0..count` that fails `is_before`.
fn partition_point(count: usize, is_before: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low + (high - low) / 2;
        if is_before(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

impl Grounder<'_> {
    pub(super) fn sources<'p>(
        &self,
        variable: usize,
        conditions: &[&'p Expression],
        is_bound: &[bool],
    ) -> Vec<Source<'p>> {
        let is_ready = |it: &Expression| it.variables().iter().all(|&other| is_bound[other]) && self.is_known(it);
        let is_subject = |it: &Expression| it.variables() == [variable] && self.is_known(it);
        let limit = |condition: &'p Expression| match &*condition.kind {
            Kind::Compare(Comparison::NotEqual, ..) => None,
            Kind::Compare(comparison, left, right) if is_subject(left) && is_ready(right) => {
                Some((left, *comparison, right))
            }
            Kind::Compare(comparison, left, right) if is_subject(right) && is_ready(left) => {
                Some((right, mirrored(*comparison), left))
            }
            _ => None,
        };
        let mut sources = Vec::new();
        for &condition in conditions {
            if let Some((subject, comparison, other)) = limit(condition) {
                match sources.iter_mut().find(|source| matches!(source, Source::Limits(known, _) if *known == subject))
                {
                    Some(Source::Limits(_, limits)) => limits.push((comparison, other)),
                    _ => sources.push(Source::Limits(subject, vec![(comparison, other)])),
                }
            } else if let Kind::Or(choices) = &*condition.kind
                && let Some(limits) = choices.iter().map(limit).collect::<Option<Vec<_>>>()
                && limits
                    .iter()
                    .all(|(subject, comparison, _)| *comparison == Comparison::Equal && *subject == limits[0].0)
            {
                sources.push(Source::OneOf(limits[0].0, limits.iter().map(|(_, _, other)| *other).collect()));
            } else if let Some((symbol, arguments)) = condition.application()
                && let Some(wanted) = arguments.iter().position(|argument| argument.variable() == Some(variable))
                && matches!(self.stores[symbol.0], Store::Relation { .. })
                && arguments.len() <= 64
            {
                sources.push(Source::Related(
                    symbol,
                    wanted,
                    arguments.iter().map(|argument| is_ready(argument).then_some(argument)).collect(),
                ));
            } else if is_subject(condition) && condition.application().is_some() {
                sources.push(Source::Holds(condition));
            }
        }
        sources
    }

    /// The positions offered by the narrowest source.
    pub(super) fn candidates(
        &mut self,
        variable: usize,
        sources: &[Source],
        bindings: &mut [Binding],
    ) -> Grounded<Candidates> {
        let mut best = Candidates::Run(0..self.glossary[bindings[variable].type_id].size().unwrap_or(0));
        for source in sources {
            if best.len() <= 1 {
                break;
            }
            let offered = match source {
                Source::Related(symbol, wanted, given) => self.partners(*symbol, *wanted, given, variable, bindings)?,
                Source::Holds(subject) => {
                    self.within(subject, &[(Comparison::Equal, Value::Bool(true))], variable, bindings)?
                }
                Source::Limits(subject, limits) => {
                    let mut values = Vec::new();
                    for (comparison, limit) in limits {
                        let Some(limit) = self.known_value(limit, bindings)? else { return Ok(Candidates::NONE) };
                        values.push((*comparison, limit));
                    }
                    self.within(subject, &values, variable, bindings)?
                }
                Source::OneOf(subject, choices) => {
                    let mut positions = Vec::new();
                    for choice in choices {
                        let Some(choice) = self.known_value(choice, bindings)? else { return Ok(Candidates::NONE) };
                        positions
                            .extend(self.within(subject, &[(Comparison::Equal, choice)], variable, bindings)?.iter());
                    }
                    Candidates::listed(positions)
                }
            };
            if offered.len() < best.len() {
                best = offered;
            }
        }
        Ok(best)
    }

    /// For an expression over known symbols. `None` when it is outside its argument types.
    fn known_value(&mut self, expression: &Expression, bindings: &[Binding]) -> Grounded<Option<Value>> {
        Ok(self.expression(expression, bindings)?.as_ref().and_then(Ground::known).cloned())
    }

    fn within(
        &mut self,
        subject: &Expression,
        limits: &[(Comparison, Value)],
        variable: usize,
        bindings: &mut [Binding],
    ) -> Grounded<Candidates> {
        let it = &self.glossary[bindings[variable].type_id];
        let size = it.size().unwrap_or(0);
        if let (Some(_), Some((_, value))) =
            (subject.variable(), limits.iter().find(|(comparison, _)| *comparison == Comparison::Equal))
        {
            return Ok(it.position(value).map_or(Candidates::NONE, |position| Candidates::Run(position..position + 1)));
        }
        let narrow = |count: usize, value_at: &dyn Fn(usize) -> Value| {
            limits.iter().fold(0..count, |range, (comparison, limit)| {
                let (first, after) = (
                    partition_point(count, |at| value_at(at) < *limit),
                    partition_point(count, |at| value_at(at) <= *limit),
                );
                let allowed = match comparison {
                    Comparison::Less => 0..first,
                    Comparison::AtMost => 0..after,
                    Comparison::Greater => after..count,
                    Comparison::AtLeast => first..count,
                    _ => first..after,
                };
                range.start.max(allowed.start)..range.end.min(allowed.end)
            })
        };
        if subject.variable().is_some() && matches!(it.domain, Domain::Span(..)) {
            return Ok(Candidates::Run(narrow(size, &|position| it.value(position))));
        }
        if size > MOST_SORTED {
            return Ok(Candidates::Run(0..size));
        }
        let sorted = self.sorted_by(subject, variable, bindings)?;
        Ok(Candidates::Slice(sorted.positions.clone(), narrow(sorted.values.len(), &|at| sorted.values[at].clone())))
    }

    fn sorted_by(&mut self, subject: &Expression, variable: usize, bindings: &mut [Binding]) -> Grounded<Rc<Sorted>> {
        let type_id = bindings[variable].type_id;
        if let Some((.., sorted)) = self.indexes.sorted.iter().find(|(known, of, _)| *of == type_id && known == subject)
        {
            return Ok(sorted.clone());
        }
        let mut pairs = Vec::new();
        for (position, value) in self.glossary[type_id].values().enumerate() {
            self.checkpoint(subject.place)?;
            bindings[variable] = Binding { value, position, type_id };
            pairs.extend(self.known_value(subject, bindings)?.map(|value| (value, position)));
        }
        pairs.sort_unstable();
        let positions = pairs.iter().map(|(_, position)| *position).collect();
        let sorted = Rc::new(Sorted { values: pairs.into_iter().map(|(value, _)| value).collect(), positions });
        // Subjects that differ from row to row would otherwise pile up.
        self.indexes.sorted.truncate(63);
        self.indexes.sorted.insert(0, (subject.clone(), type_id, sorted.clone()));
        Ok(sorted)
    }

    fn partners(
        &mut self,
        symbol: SymbolId,
        wanted: usize,
        given: &[Option<&Expression>],
        variable: usize,
        bindings: &[Binding],
    ) -> Grounded<Candidates> {
        let (glossary, type_id) = (self.glossary, bindings[variable].type_id);
        let types = &glossary[symbol].arguments;
        // The key is the entry that has the given arguments, and the first value for all others.
        let (mut key, mut mask) = (0, 0);
        for (index, (argument, &expected)) in given.iter().zip(types).enumerate() {
            key *= glossary[expected].size().unwrap_or(1);
            if let Some(argument) = argument {
                let Some(position) =
                    self.known_value(argument, bindings)?.and_then(|value| glossary[expected].position(&value))
                else {
                    return Ok(Candidates::NONE);
                };
                (key, mask) = (key + position, mask | 1 << index);
            }
        }
        let Store::Relation { entries, .. } = &self.stores[symbol.0] else { return Ok(Candidates::NONE) };
        let index = self.indexes.related.entry((symbol, wanted, type_id, mask)).or_insert_with(|| {
            let mut pairs: Vec<(usize, usize)> = Vec::with_capacity(entries.len());
            for &(entry, _) in entries {
                let (mut stride, mut key, mut partner) = (1, 0, None);
                for (index, &of) in types.iter().enumerate().rev() {
                    let size = glossary[of].size().unwrap_or(1);
                    let position = entry / stride % size;
                    key += if given[index].is_some() { position * stride } else { 0 };
                    if index == wanted {
                        partner = if of == type_id {
                            Some(position)
                        } else {
                            glossary[type_id].position(&glossary[of].value(position))
                        };
                    }
                    stride *= size;
                }
                pairs.extend(partner.map(|partner| (key, partner)));
            }
            pairs.sort_unstable();
            pairs.dedup();
            pairs
                .chunk_by(|a, b| a.0 == b.0)
                .map(|same| (same[0].0, same.iter().map(|(_, partner)| *partner).collect()))
                .collect()
        });
        Ok(index.get(&key).map_or(Candidates::NONE, |partners| Candidates::Slice(partners.clone(), 0..partners.len())))
    }
}
