//! The value of a total in a cell.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Reader, Verdict};
use crate::language::typed::{Aggregate, Expression, Total, Type};
use crate::values::temporal::DAY_SECONDS;
use crate::values::{Number, Temporal, Value};

/// By the total's address and the values that it depends on. Each keeps its total alive, so no other gets that address.
pub(super) type Memory = FxHashMap<(usize, Vec<Value>), (Arc<Total>, Value)>;

/// The last variable's value, and the terms, of one combination that counts.
struct Item {
    key: Value,
    terms: SmallVec<[Value; 1]>,
}

impl Reader<'_> {
    pub(super) fn total(&self, total: &Arc<Total>, parts: &[Expression], outer: &[Value]) -> Verdict<Value> {
        let key = (Arc::as_ptr(total) as usize, total.outer.iter().map(|&index| outer[index].clone()).collect());
        if let Some((_, known)) = self.totals.borrow().get(&key) {
            return Ok(known.clone());
        }
        let mut items = Vec::new();
        self.for_each_item(total, parts, outer, &mut |values, terms| {
            items.push(Item { key: values.last().cloned().unwrap_or(Value::Null), terms: terms.into() })
        })?;
        let value = self.combine(total, items);
        self.totals.borrow_mut().insert(key, (total.clone(), value.clone()));
        Ok(value)
    }

    /// Gives `visit` the variables and the terms of each combination that counts.
    pub fn for_each_item(
        &self,
        total: &Total,
        parts: &[Expression],
        outer: &[Value],
        visit: &mut dyn FnMut(&[Value], &[Value]),
    ) -> Verdict {
        let (conditions, terms) = total.split(parts);
        let outer = outer.iter().cloned().chain(std::iter::repeat(Value::Null)).take(total.first).collect();
        self.for_each_combination(outer, &total.variables, conditions, &mut |values| {
            let terms = terms.iter().map(|term| Ok(self.value(term, values)?.filter(|value| !value.is_null())));
            terms.collect::<Verdict<Option<SmallVec<[Value; 2]>>>>()?.inspect(|terms| visit(values, terms));
            Ok(())
        })
    }

    fn combine(&self, total: &Total, items: Vec<Item>) -> Value {
        let (term_type, count) = (&self.glossary[total.term_type], items.len());
        let terms = || items.iter().map(|item| &item.terms[0]);
        let sum = |numbers: &mut dyn Iterator<Item = &Number>| numbers.fold(Number::ZERO, |sum, it| &sum + it);
        let (mut numbers, rank) = (terms().filter_map(Value::magnitude), |term: &&Value| match term {
            Value::Text(_) => term_type.rank(term),
            _ => (*term).clone(),
        });
        let distinct = || terms().collect::<BTreeSet<_>>().len();
        match total.aggregate {
            Aggregate::Sum => term_type.base.value(sum(&mut numbers)),
            Aggregate::Weights => sum(&mut numbers.filter(|weight| !weight.is_negative())).into(),
            Aggregate::Count => (count as i64).into(),
            Aggregate::CountDistinct => (distinct() as i64).into(),
            Aggregate::Average => sum(&mut numbers).divide(&(count as i64).into()).into(),
            Aggregate::Least => terms().min_by_key(rank).cloned().unwrap_or(Value::Null),
            Aggregate::Greatest => terms().max_by_key(rank).cloned().unwrap_or(Value::Null),
            Aggregate::Any => Value::Bool(count > 0),
            Aggregate::All => Value::Bool(terms().all(Value::is_yes)),
            Aggregate::AllDifferent => Value::Bool(distinct() == count),
            Aggregate::LongestRun => longest_run(&self.glossary[total.variables[0].type_id], &items).into(),
            Aggregate::NoOverlap => Value::Bool(have_no_overlap(&items)),
            Aggregate::RoundTrip => Value::Bool(is_round_trip(&items)),
        }
    }
}

fn longest_run(along: &Type, items: &[Item]) -> i64 {
    let holding: BTreeSet<usize> = items.iter().filter_map(|item| along.position(&item.key)).collect();
    let order = along.positions_in_order();
    order.split(|position| !holding.contains(position)).map(<[_]>::len).max().unwrap_or(0) as i64
}

fn have_no_overlap(items: &[Item]) -> bool {
    let time = |seconds: i64| Value::Temporal(Temporal::Time, seconds.into());
    let parts = |item: &Item| match &item.terms[..] {
        // It runs past midnight, and so takes the end and the start of the day.
        [start @ Value::Temporal(Temporal::Time, _), end] if end < start => {
            vec![vec![start.clone(), time(DAY_SECONDS)], vec![time(0), end.clone()]]
        }
        _ => vec![item.terms.to_vec()],
    };
    let mut periods: Vec<Vec<Value>> = items.iter().flat_map(parts).filter(|it| it[0] < it[1]).collect();
    periods.sort();
    periods.windows(2).all(|pair| pair[0][1] <= pair[1][0])
}

fn is_round_trip(items: &[Item]) -> bool {
    let next: FxHashMap<&Value, &Value> = items.iter().map(|item| (&item.key, &item.terms[0])).collect();
    let Some(start) = items.first().map(|item| &item.key) else { return true };
    let trip = std::iter::successors(Some(start), |stop| next.get(stop).copied());
    trip.skip(1).take(items.len()).position(|stop| stop == start) == Some(items.len() - 1)
}
