//! A total in a cell, such as `sum(wage of Person where Person works on Day)`.

use std::ops::Range;
use std::sync::Arc;

use super::{Expression, Kind, TypeId, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    Sum,
    /// How often a truth holds, or anything else is not null.
    Count,
    CountDistinct,
    Average,
    Least,
    Greatest,
    Any,
    All,
    AllDifferent,
    LongestRun,
    NoOverlap,
    RoundTrip,
    /// The sum of a preference's weights, none of which counts for less than 0.
    Weights,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Total {
    pub aggregate: Aggregate,
    /// Those that it ranges over. Their indices run on from `first`.
    pub variables: Vec<Variable>,
    pub first: usize,
    /// For those that follow "for each", which come first: where the type is written, and the name if it has one.
    pub listed: Vec<[Range<usize>; 2]>,
    /// The type of what is totalled.
    pub term_type: TypeId,
    /// The variables from outside that it depends on.
    pub outer: Vec<usize>,
}

impl Total {
    /// `parts` are the condition, and then the term or, for `no overlap`, the start and the end.
    pub fn over(mut self, parts: Vec<Expression>) -> Kind {
        self.outer = parts.iter().flat_map(Expression::variables).filter(|&index| index < self.first).collect();
        self.outer.sort_unstable();
        self.outer.dedup();
        Kind::Total(Arc::new(self), parts)
    }

    /// What a combination must meet in order to count, and the terms that are then left to work out.
    pub fn split<'e>(&self, parts: &'e [Expression]) -> (Vec<&'e Expression>, &'e [Expression]) {
        let looks_for_yes = matches!(self.aggregate, Aggregate::Count | Aggregate::Any | Aggregate::LongestRun);
        let (conditions, terms) =
            parts.split_at(if looks_for_yes && self.term_type == TypeId::BOOLEAN { 2 } else { 1 });
        (conditions.iter().flat_map(Expression::conjuncts).collect(), terms)
    }

    /// The variables that its parts can name.
    pub fn scope(&self, outer: &[Variable]) -> Vec<Variable> {
        let unnamed =
            Variable { name: String::new(), type_id: TypeId::BOOLEAN, place: crate::document::Place::REQUEST };
        outer.iter().cloned().chain(std::iter::repeat(unnamed)).take(self.first).chain(self.variables.clone()).collect()
    }
}
