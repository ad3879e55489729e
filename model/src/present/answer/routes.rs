//! Decisions that put things in order, as lists of stops.

use std::collections::{BTreeMap, BTreeSet};

use crate::language::typed::{Base, Domain, Entry, Model, Solution, SymbolId, Type};
use crate::values::Value;

/// A stop, with the decision that is made there.
pub type Stop = (Value, Option<Entry>);

#[derive(Clone, Debug)]
pub struct Routes {
    pub title: String,
    pub routes: Vec<Vec<Stop>>,
}

pub(super) fn all(model: &Model, solution: &Solution) -> Vec<Routes> {
    let routes = |symbol: SymbolId| {
        let [argument] = model.glossary[symbol].arguments[..] else { return None };
        let stops: Vec<(Value, Value)> = model.glossary[argument]
            .values()
            .enumerate()
            .map(|(entry, it)| (it, solution.value(symbol, entry)))
            .collect();
        let leads_on = model.glossary.lineage(argument).any(|it| it == model.glossary[symbol].result);
        let routes = if leads_on { chains(symbol, &stops) } else { vec![ranked(model, symbol, &stops)?] };
        let title = if leads_on { "Routes".to_owned() } else { format!("In order: {}", model.glossary[symbol].name) };
        Some(Routes { title, routes }).filter(|it| stops.len() > 2 && it.routes.iter().any(|route| route.len() > 2))
    };
    model.open_symbols().into_iter().filter_map(routes).collect()
}

/// Each stop names the next. A route that ends at a place which names none, such as a depot, starts there too.
fn chains(symbol: SymbolId, stops: &[(Value, Value)]) -> Vec<Vec<Stop>> {
    let index: BTreeMap<&Value, usize> = stops.iter().map(|(stop, _)| stop).zip(0..).collect();
    let followers: Vec<usize> = stops.iter().filter_map(|(_, next)| index.get(next).copied()).collect();
    let followed: BTreeSet<usize> = followers.iter().copied().collect();
    // Where many name the same one, as staff name their manager, it is no route. One or two can be a slip in editing.
    if followers.len() > followed.len() + 2 {
        return Vec::new();
    }
    let (mut routes, mut seen) = (Vec::new(), BTreeSet::new());
    for first in (0..stops.len()).filter(|it| !followed.contains(it)).chain(0..stops.len()) {
        let path = std::iter::successors(Some(first), |&at| index.get(&stops[at].1).copied());
        let path: Vec<usize> = path.take_while(|&at| seen.insert(at)).collect();
        let Some(end) =
            path.last().map(|&last| &stops[last].1).filter(|_| path.len() > 1 || stops[first].1 != stops[first].0)
        else {
            continue;
        };
        let end = (!end.is_null()).then(|| (end.clone(), None));
        let start = end.clone().filter(|(end, _)| !index.contains_key(end));
        routes.push(
            start
                .into_iter()
                .chain(path.iter().map(|&at| (stops[at].0.clone(), Some((symbol, at)))))
                .chain(end)
                .collect(),
        );
    }
    routes
}

/// A different place for each thing, or a different thing for each place.
fn ranked(model: &Model, symbol: SymbolId, stops: &[(Value, Value)]) -> Option<Vec<Stop>> {
    let (argument, result) =
        (&model.glossary[model.glossary[symbol].arguments[0]], &model.glossary[model.glossary[symbol].result]);
    let counts = |it: &Type| it.base == Base::Int && matches!(it.domain, Domain::Span(..));
    let is_one_to_one = result.size() == Some(stops.len())
        && stops.iter().map(|(_, it)| it).collect::<BTreeSet<_>>().len() == stops.len();
    let stop = |(entry, (own, value)): (usize, &(Value, Value))| match counts(argument) {
        true => (own.clone(), (value.clone(), Some((symbol, entry)))),
        false => (value.clone(), (own.clone(), Some((symbol, entry)))),
    };
    (is_one_to_one && counts(argument) != counts(result))
        .then(|| stops.iter().enumerate().map(stop).collect::<BTreeMap<_, _>>().into_values().collect())
}
