//! A shared graph of terms. Every term is a number: truths are 0 and 1, and texts have codes.

use std::sync::Arc;

use cdmn_model::Number;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Table;

/// A term's operands always come before it, so a pass over the graph is a plain loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(Number),
    Variable(usize),
    Not(Term),
    And(Box<[Term]>),
    Compare(Term, Relation, Number),
    /// Multiples of terms, none of them a sum or a constant, and a constant.
    Sum(Box<[(Term, Number)]>, Number),
    /// Conditions with values. Exactly one condition holds wherever the constraints do.
    Select(Box<[(Term, Term)]>),
    Product(Term, Term),
    /// 0 where the divisor is.
    Quotient(Term, Term),
    Floor(Term),
    /// Data, by the values of different variables.
    Lookup(Arc<Table>, Box<[Term]>),
    Greatest(Box<[Term]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    AtMost,
    Below,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Domain {
    Truth,
    /// One of these, which are sorted.
    Choice(Arc<[Number]>),
    Whole(Option<Number>, Option<Number>),
    Real(Option<Number>, Option<Number>),
}

/// What is known of a term's value without solving.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub low: Option<Number>,
    pub high: Option<Number>,
    /// The value is a whole multiple of this. `None` when it can vary smoothly.
    pub step: Option<Number>,
}

#[derive(Clone)]
pub struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    bounds: Vec<Bounds>,
    variables: Vec<(Term, Domain)>,
    size: usize,
}

impl Term {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    pub const ZERO: Self = Self::FALSE;

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<bool> for Term {
    fn from(truth: bool) -> Self {
        Self(truth.into())
    }
}

impl Relation {
    pub fn holds<T: PartialOrd>(self, value: &T, limit: &T) -> bool {
        match self {
            Self::Equal => value == limit,
            Self::AtMost => value <= limit,
            Self::Below => value < limit,
        }
    }
}

impl Node {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Term)) {
        match self {
            Self::Constant(_) | Self::Variable(_) => {}
            Self::Not(operand) | Self::Floor(operand) | Self::Compare(operand, ..) => visit(*operand),
            Self::And(operands) | Self::Greatest(operands) | Self::Lookup(_, operands) => {
                operands.iter().copied().for_each(visit)
            }
            Self::Sum(parts, _) => parts.iter().for_each(|(operand, _)| visit(*operand)),
            Self::Select(cases) => cases.iter().flat_map(|&(condition, value)| [condition, value]).for_each(visit),
            Self::Product(left, right) | Self::Quotient(left, right) => [*left, *right].into_iter().for_each(visit),
        }
    }

    /// With nothing folded, but in the order that equal nodes share.
    pub(super) fn with_operands(&self, new: impl Fn(Term) -> Term) -> Self {
        let mut node = self.clone();
        match &mut node {
            Self::Constant(_) | Self::Variable(_) => {}
            Self::Not(operand) | Self::Floor(operand) | Self::Compare(operand, ..) => *operand = new(*operand),
            Self::Lookup(_, keys) => keys.iter_mut().for_each(|key| *key = new(*key)),
            Self::And(operands) | Self::Greatest(operands) => {
                operands.iter_mut().for_each(|operand| *operand = new(*operand));
                operands.sort_unstable();
            }
            Self::Sum(parts, _) => {
                parts.iter_mut().for_each(|(part, _)| *part = new(*part));
                parts.sort_by_key(|(part, _)| *part);
            }
            Self::Select(cases) => {
                cases.iter_mut().for_each(|case| *case = (new(case.0), new(case.1)));
                cases.sort_unstable_by_key(|&(condition, value)| (value, condition));
            }
            Self::Product(left, right) => (*left, *right) = (new(*left).min(new(*right)), new(*left).max(new(*right))),
            Self::Quotient(left, right) => (*left, *right) = (new(*left), new(*right)),
        }
        node
    }
}

impl Domain {
    /// Every value in order, if there are at most `most`.
    pub fn values(&self, most: usize) -> Option<Vec<Number>> {
        match self {
            Self::Truth => Some(vec![Number::ZERO, Number::ONE]),
            Self::Choice(values) => (values.len() <= most).then(|| values.to_vec()),
            Self::Whole(Some(low), Some(high)) => {
                let span = (high - low).to_i64().filter(|&span| span < most as i64)?;
                Some((0..=span).map(|offset| low + &offset.into()).collect())
            }
            _ => None,
        }
    }

    /// `None` when the values can't be counted.
    pub fn size(&self) -> Option<usize> {
        match self {
            Self::Truth => Some(2),
            Self::Choice(values) => Some(values.len()),
            Self::Whole(Some(low), Some(high)) => usize::try_from((high - low).to_i64()?).ok()?.checked_add(1),
            _ => None,
        }
    }

    pub fn contains(&self, value: &Number) -> bool {
        match self {
            Self::Truth => value.is_zero() || *value == Number::ONE,
            Self::Choice(values) => values.binary_search(value).is_ok(),
            Self::Whole(..) if !value.is_whole() => false,
            Self::Whole(low, high) | Self::Real(low, high) => {
                low.as_ref().is_none_or(|low| low <= value) && high.as_ref().is_none_or(|high| value <= high)
            }
        }
    }

    pub fn any_value(&self) -> Number {
        let bounds = self.bounds();
        bounds.low.or(bounds.high).unwrap_or(Number::ZERO)
    }

    pub(super) fn bounds(&self) -> Bounds {
        match self {
            Self::Truth => Bounds::TRUTH,
            Self::Choice(values) => Bounds {
                low: values.first().cloned(),
                high: values.last().cloned(),
                step: Some(values.iter().fold(Number::ZERO, |step, value| step.common_step(value))),
            },
            Self::Whole(low, high) => Bounds { low: low.clone(), high: high.clone(), step: Some(Number::ONE) },
            Self::Real(low, high) => Bounds { low: low.clone(), high: high.clone(), step: None },
        }
    }
}

impl Bounds {
    pub const TRUTH: Self = Self { low: Some(Number::ZERO), high: Some(Number::ONE), step: Some(Number::ONE) };

    pub fn is_whole(&self) -> bool {
        self.step.as_ref().is_some_and(Number::is_whole)
    }
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self { nodes: IndexSet::default(), bounds: Vec::new(), variables: Vec::new(), size: 0 };
        terms.constant(Number::ZERO);
        terms.constant(Number::ONE);
        terms
    }
}

impl Terms {
    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }

    pub fn bounds(&self, term: Term) -> &Bounds {
        &self.bounds[term.index()]
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// Roughly the bytes in use.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn variables(&self) -> &[(Term, Domain)] {
        &self.variables
    }

    pub fn domain(&self, term: Term) -> Option<&Domain> {
        match self.node(term) {
            Node::Variable(variable) => Some(&self.variables[*variable].1),
            _ => None,
        }
    }

    pub fn as_constant(&self, term: Term) -> Option<&Number> {
        match self.node(term) {
            Node::Constant(number) => Some(number),
            _ => None,
        }
    }

    pub fn is_truth(&self, term: Term) -> bool {
        term <= Term::TRUE
            || matches!(self.node(term), Node::Not(_) | Node::And(_) | Node::Compare(..))
            || self.domain(term) == Some(&Domain::Truth)
    }

    pub(super) fn find(&self, node: &Node) -> Option<Term> {
        self.nodes.get_index_of(node).map(|index| Term(index as u32))
    }

    /// Counts a new table among the bytes in use.
    pub fn note_table(&mut self, table: &Table) {
        self.size += table.values.len() * size_of::<Number>();
    }

    pub(super) fn intern(&mut self, node: Node, bounds: impl FnOnce(&Self, &Node) -> Bounds) -> Term {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.size += 120;
            self.nodes[index].for_each_operand(|_| self.size += 24);
            let bounds = bounds(self, &self.nodes[index]);
            self.bounds.push(bounds);
        }
        Term(index as u32)
    }

    pub fn constant(&mut self, number: Number) -> Term {
        self.intern(Node::Constant(number.clone()), |_, _| Bounds {
            low: Some(number.clone()),
            step: Some(number.abs()),
            high: Some(number),
        })
    }

    /// A free number that nothing reads would still keep the problem from the engines for whole numbers.
    pub fn bound_unread(&mut self, roots: Vec<Term>) {
        let read = self.reachable(roots);
        for (_, domain) in self.variables.iter_mut().filter(|(term, _)| read.binary_search(term).is_err()) {
            if matches!(domain, Domain::Real(None, None) | Domain::Whole(None, None)) {
                *domain = Domain::Whole(Some(Number::ZERO), Some(Number::ONE));
            }
        }
    }

    /// A domain of one value gives that value.
    pub fn variable(&mut self, domain: Domain) -> Term {
        let bounds = domain.bounds();
        if let Some(only) = bounds.low.as_ref().filter(|_| bounds.low == bounds.high) {
            return self.constant(only.clone());
        }
        let term = self.intern(Node::Variable(self.variables.len()), |_, _| bounds);
        self.variables.push((term, domain));
        term
    }

    /// The roots and all that they are made of, operands first.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut is_reached = vec![false; self.count()];
        roots.into_iter().for_each(|root| is_reached[root.index()] = true);
        for index in (0..self.count()).rev() {
            if is_reached[index] {
                self.nodes[index].for_each_operand(|operand| is_reached[operand.index()] = true);
            }
        }
        (0..self.count() as u32).map(Term).filter(|term| is_reached[term.index()]).collect()
    }
}
