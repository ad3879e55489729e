//! What a condition says outright about single terms, which is enough to tell that most rows of a table can't overlap.

use std::collections::BTreeMap;
use std::ops::Bound;

use cdmn_model::Number;

use super::{Node, Relation, Term, Terms};

type Interval = (Bound<Number>, Bound<Number>);

/// Holds every assignment that meets the condition, and possibly more.
pub struct Region(BTreeMap<Term, Vec<Interval>>);

impl Region {
    pub fn of(terms: &Terms, condition: Term) -> Self {
        Self::when(terms, condition, true, 0)
    }

    pub(super) fn of_literal(terms: &Terms, (atom, holds): super::Signed) -> Self {
        Self::when(terms, atom, holds, 0)
    }

    /// `None` if it says nothing of this term.
    pub(super) fn intervals(&self, term: Term) -> Option<&[Interval]> {
        self.0.get(&term).map(Vec::as_slice)
    }

    fn when(terms: &Terms, term: Term, holds: bool, depth: usize) -> Self {
        let only = |body: Term, intervals| Self([(body, intervals)].into());
        match terms.node(term) {
            _ if depth > 12 => Self(BTreeMap::new()),
            Node::Not(inner) => Self::when(terms, *inner, !holds, depth),
            Node::And(parts) => {
                let regions = parts.iter().map(|&part| Self::when(terms, part, holds, depth + 1));
                let region = if holds { regions.reduce(Self::intersection) } else { regions.reduce(Self::union) };
                region.unwrap_or(Self(BTreeMap::new()))
            }
            Node::Compare(body, relation, limit) => {
                let (at, off) = (Bound::Included(limit.clone()), Bound::Excluded(limit.clone()));
                only(
                    *body,
                    match (relation, holds) {
                        (Relation::Equal, true) => vec![(at.clone(), at)],
                        (Relation::Equal, false) => vec![(Bound::Unbounded, off.clone()), (off, Bound::Unbounded)],
                        (Relation::AtMost, true) => vec![(Bound::Unbounded, at)],
                        (Relation::AtMost, false) => vec![(off, Bound::Unbounded)],
                        (Relation::Below, true) => vec![(Bound::Unbounded, off)],
                        (Relation::Below, false) => vec![(at, Bound::Unbounded)],
                    },
                )
            }
            _ => only(term, vec![(Bound::Included(i64::from(holds).into()), Bound::Included(i64::from(holds).into()))]),
        }
    }

    pub(super) fn intersection(mut self, other: Self) -> Self {
        for (body, theirs) in other.0 {
            let common = self.0.get(&body).map(|ours| {
                ours.iter()
                    .flat_map(|a| theirs.iter().filter_map(move |b| overlap(a, b)))
                    .map(|(low, high)| (low.clone(), high.clone()))
                    .collect()
            });
            self.0.insert(body, common.unwrap_or(theirs));
        }
        self
    }

    pub(super) fn union(mut self, mut other: Self) -> Self {
        self.0.retain(|body, ours| other.0.remove(body).map(|theirs| ours.extend(theirs)).is_some());
        self
    }

    pub fn may_meet(&self, other: &Self) -> bool {
        self.0.iter().all(|(body, ours)| {
            other.0.get(body).is_none_or(|theirs| ours.iter().any(|a| theirs.iter().any(|b| overlap(a, b).is_some())))
        })
    }
}

fn overlap<'a>(one: &'a Interval, other: &'a Interval) -> Option<(&'a Bound<Number>, &'a Bound<Number>)> {
    fn end(bound: &Bound<Number>) -> Option<(&Number, bool)> {
        match bound {
            Bound::Included(number) => Some((number, true)),
            Bound::Excluded(number) => Some((number, false)),
            Bound::Unbounded => None,
        }
    }
    let low =
        std::cmp::max_by_key(&one.0, &other.0, |&bound| end(bound).map(|(number, is_included)| (number, !is_included)));
    let high = std::cmp::min_by_key(&one.1, &other.1, |&bound| (end(bound).is_none(), end(bound)));
    end(low).zip(end(high)).is_none_or(|(low, high)| low.0 < high.0 || low == high && low.1).then_some((low, high))
}
