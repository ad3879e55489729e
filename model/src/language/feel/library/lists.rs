//! The functions on lists and truths.

use std::cmp::Ordering;

use super::Takes::{Anything, List, Number, Several};
use super::{BOOLEAN, Function, Gives, NUMBER, function};
use crate::language::feel::Datum;
use crate::language::feel::run::{any_is, index_of};
use crate::values::Base;

const ANY_LIST: Gives = Gives::List(None);

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    function("not", &["negand"], &[Anything], BOOLEAN, |it| Some(Datum::Bool(!it[0].truth()?))),
    function("is defined", &["value"], &[Anything], BOOLEAN, |it| Some(Datum::Bool(!it[0].is_null()))),
    function("get or else", &["value, default"], &[Anything], Gives::AnItem, |it| it.iter().find(|it| !it.is_null()).cloned()),
    function("all", &["list..."], &[Several], BOOLEAN, |it| truths(it, false)),
    function("any", &["list..."], &[Several], BOOLEAN, |it| truths(it, true)),
    function("count", &["list"], &[List], NUMBER, |it| Some(Datum::whole(it[0].items().len()))),
    function("is empty", &["list"], &[List], BOOLEAN, |it| Some(Datum::Bool(it[0].items().is_empty()))),
    function("list contains", &["list, element"], &[List, Anything], BOOLEAN, |it| Some(Datum::Bool(positions(it).next().is_some()))),
    function("index of", &["list, match"], &[List, Anything], Gives::List(Some(Base::Real)), |it| Some(Datum::list(positions(it)))),
    function("min", &["list..."], &[Several], Gives::AnItem, |it| extreme(it, Ordering::Less)),
    function("max", &["list..."], &[Several], Gives::AnItem, |it| extreme(it, Ordering::Greater)),
    function("sublist", &["list, start position", "list, start position, length"], &[List, Number], Gives::SomeItems, sublist),
    function("append", &["list, item..."], &[List, Anything], ANY_LIST, |it| Some(Datum::list([it[0].items(), &it[1..]].concat()))),
    function("concatenate", &["list..."], &[List], ANY_LIST, |it| Some(Datum::list(it.iter().flat_map(Datum::items).cloned()))),
    function("insert before", &["list, position, newItem"], &[List, Number, Anything], ANY_LIST, |it| spliced(it, 0)),
    function("list replace", &["list, position, newItem"], &[List, Number, Anything], ANY_LIST, |it| spliced(it, 1)),
    function("remove", &["list, position"], &[List, Number], Gives::SomeItems, |it| spliced(it, 1)),
    function("reverse", &["list"], &[List], Gives::SomeItems, |it| Some(Datum::list(it[0].items().iter().rev().cloned()))),
    function("union", &["list..."], &[List], ANY_LIST, distinct),
    function("distinct values", &["list"], &[List], Gives::SomeItems, distinct),
    function("flatten", &["list"], &[List], ANY_LIST, |it| Some(Datum::list(flattened(&it[0])))),
    function("sort", &["list", "list, precedes"], &[List], Gives::SomeItems, sorted),
];

fn truths(arguments: &[Datum], decisive: bool) -> Option<Datum> {
    let items =
        Some(arguments[0].items()).filter(|items| items.iter().all(|it| it.is_null() || it.truth().is_some()))?;
    any_is(decisive, items.iter().map(Datum::truth)).map(Datum::Bool)
}

fn positions(arguments: &[Datum]) -> impl Iterator<Item = Datum> {
    let equal = (1..).zip(arguments[0].items()).filter(|(_, item)| item.equals(&arguments[1]) == Some(true));
    equal.map(|(position, _)| Datum::whole(position))
}

fn extreme(arguments: &[Datum], wanted: Ordering) -> Option<Datum> {
    let items = arguments[0].items();
    items.iter().try_fold(items.first()?, |best, it| Some(if it.order(best)? == wanted { it } else { best })).cloned()
}

fn sublist(arguments: &[Datum]) -> Option<Datum> {
    let items = arguments[0].items();
    let rest = &items[index_of(arguments[1].number()?, items.len())?..];
    let count = arguments.get(2).map_or(Some(rest.len()), |it| usize::try_from(it.number()?.floor().to_i64()?).ok())?;
    Some(Datum::list(rest.iter().take(count).cloned()))
}

/// With `removed` items at the position giving way to the third argument, if there is one.
fn spliced(arguments: &[Datum], removed: usize) -> Option<Datum> {
    let items = arguments[0].items();
    let index = index_of(arguments[1].number()?, items.len())?;
    Some(Datum::list([&items[..index], &arguments[2..], &items[index + removed..]].concat()))
}

fn distinct(lists: &[Datum]) -> Option<Datum> {
    let mut kept = Vec::<Datum>::new();
    for item in lists.iter().flat_map(Datum::items) {
        if kept.iter().all(|it| it.equals(item) != Some(true)) {
            kept.push(item.clone());
        }
    }
    Some(Datum::list(kept))
}

fn flattened(value: &Datum) -> Vec<Datum> {
    if let Datum::List(items) = value { items.iter().flat_map(flattened).collect() } else { vec![value.clone()] }
}

/// With a function that says the order, the sort is not done here.
fn sorted(arguments: &[Datum]) -> Option<Datum> {
    let [list] = arguments else { return None };
    let mut items = list.items().to_vec();
    list.items().windows(2).try_for_each(|pair| pair[0].order(&pair[1]).map(drop))?;
    items.sort_by(|one, other| one.order(other).unwrap_or(Ordering::Equal));
    Some(Datum::list(items))
}
