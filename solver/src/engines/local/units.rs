//! What each kind of term becomes in the network.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::problem::{Node, Problem, Relation, Table, Term};

pub const EPSILON: f64 = 1e-7;

/// How a unit's value follows from the weighted sum of its inputs, or from the inputs themselves.
#[derive(Clone, Copy)]
pub enum Kind {
    Variable(usize),
    Sum,
    Compare(Relation, f64),
    /// The inputs are pairs of a condition and a value.
    Select,
    Product,
    Quotient,
    Floor,
    Greatest,
    /// With the index of its grid.
    Lookup(usize),
}

/// A table in floating point.
pub struct Grid {
    axes: Vec<Vec<f64>>,
    values: Vec<f64>,
}

impl Kind {
    #[inline]
    pub fn value(self, sum: f64, count: usize, input: impl Fn(usize) -> f64, grids: &[Grid]) -> f64 {
        match self {
            Kind::Variable(_) | Kind::Sum => sum,
            Kind::Compare(Relation::Equal, limit) => f64::from((sum - limit).abs() <= EPSILON),
            Kind::Compare(Relation::AtMost, limit) => f64::from(sum <= limit + EPSILON),
            Kind::Compare(Relation::Below, limit) => f64::from(sum < limit - EPSILON),
            Kind::Select => {
                (0..count).step_by(2).find(|&index| input(index) != 0.0).map_or(0.0, |index| input(index + 1))
            }
            Kind::Product => input(0) * input(1),
            Kind::Quotient => Some(input(0) / input(1)).filter(|quotient| quotient.is_finite()).unwrap_or(0.0),
            Kind::Floor => (sum + EPSILON).floor(),
            Kind::Greatest => (0..count).map(input).fold(f64::NEG_INFINITY, f64::max),
            Kind::Lookup(grid) => grids[grid].at(input),
        }
    }
}

impl Grid {
    pub fn of(table: &Table) -> Self {
        let floats = |numbers: &Vec<cdmn_model::Number>| numbers.iter().map(|it| it.to_f64()).collect();
        Self { axes: table.axes.iter().map(floats).collect(), values: floats(&table.values) }
    }

    #[inline]
    fn at(&self, key: impl Fn(usize) -> f64) -> f64 {
        let position = |axis: &[f64], key: f64| match (key - axis[0]) as usize {
            guess if axis.get(guess) == Some(&key) => guess,
            _ => axis.partition_point(|&it| it < key).min(axis.len() - 1),
        };
        self.values
            [self.axes.iter().enumerate().fold(0, |entry, (at, axis)| entry * axis.len() + position(axis, key(at)))]
    }
}

/// The term's kind, its weighted inputs, and the constant of their sum.
pub fn shape_of<'a>(
    problem: &'a Problem,
    term: Term,
    tables: &mut IndexSet<&'a Arc<Table>>,
) -> (Kind, Vec<(Term, f64)>, f64) {
    let terms = &problem.terms;
    let weighted = |kind, multiples: &mut dyn Iterator<Item = (Term, cdmn_model::Number)>| {
        let linear = terms.linear(multiples);
        (kind, linear.parts.iter().map(|(part, factor)| (*part, factor.to_f64())).collect(), linear.constant.to_f64())
    };
    let once = |term: Term| std::iter::once((term, 1.into()));
    match terms.node(term) {
        Node::Variable(index) => (Kind::Variable(*index), Vec::new(), 0.0),
        Node::Constant(_) | Node::Not(_) | Node::Sum(..) => weighted(Kind::Sum, &mut once(term)),
        Node::And(parts) => {
            weighted(Kind::Compare(Relation::Equal, parts.len() as f64), &mut parts.iter().flat_map(|part| once(*part)))
        }
        Node::Compare(body, relation, limit) => weighted(Kind::Compare(*relation, limit.to_f64()), &mut once(*body)),
        Node::Floor(operand) => weighted(Kind::Floor, &mut once(*operand)),
        Node::Select(cases) => match terms.constant_cases(term) {
            Some(cases) => weighted(Kind::Sum, &mut cases.into_iter()),
            None => (
                Kind::Select,
                cases.iter().flat_map(|&(condition, value)| [(condition, 1.0), (value, 1.0)]).collect(),
                0.0,
            ),
        },
        Node::Greatest(operands) => (Kind::Greatest, operands.iter().map(|&it| (it, 1.0)).collect(), 0.0),
        Node::Lookup(table, keys) => {
            (Kind::Lookup(tables.insert_full(table).0), keys.iter().map(|&it| (it, 1.0)).collect(), 0.0)
        }
        Node::Product(left, right) => (Kind::Product, vec![(*left, 1.0), (*right, 1.0)], 0.0),
        Node::Quotient(left, right) => (Kind::Quotient, vec![(*left, 1.0), (*right, 1.0)], 0.0),
    }
}
