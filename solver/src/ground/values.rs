//! A value while grounding: known already, or a term.

use std::sync::Arc;

use cdmn_model::document::Place;
use cdmn_model::typed::{Base, Domain as TypeDomain, Type};
use cdmn_model::{Number, Value};
use std::ops::Bound;

use super::Grounder;
use crate::problem::{Node, Term};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ground {
    Known(Value),
    /// The term means nothing where `null` holds.
    Open {
        term: Term,
        null: Term,
    },
}

impl Ground {
    pub const NULL: Self = Self::Known(Value::Null);

    pub fn truth(term: Term) -> Self {
        Self::partial_truth(term, Term::FALSE)
    }

    pub fn partial_truth(term: Term, null: Term) -> Self {
        match (term, null) {
            (_, Term::TRUE) => Self::NULL,
            (Term::TRUE | Term::FALSE, Term::FALSE) => Self::Known(Value::Bool(term == Term::TRUE)),
            _ => Self::Open { term, null },
        }
    }

    pub fn known(&self) -> Option<&Value> {
        match self {
            Self::Known(value) => Some(value),
            Self::Open { .. } => None,
        }
    }

    pub fn null(&self) -> Term {
        match self {
            Self::Known(value) => value.is_null().into(),
            Self::Open { null, .. } => *null,
        }
    }
}

pub(super) fn value_of(number: &Number, base: Base, text: impl FnOnce(usize) -> Option<Arc<str>>) -> Value {
    match base {
        Base::Boolean => Value::Bool(!number.is_zero()),
        Base::Int | Base::Real | Base::Temporal(_) => base.value(number.clone()),
        Base::Text => number.to_i64().and_then(|code| text(code as usize)).map_or(Value::Null, Value::Text),
    }
}

/// For a value that needs no code.
pub(super) fn plain_number(value: &Value) -> Number {
    value.magnitude().cloned().unwrap_or(i64::from(value.is_yes()).into())
}

impl Grounder<'_> {
    pub(super) fn number_of(&mut self, value: &Value) -> Number {
        match value {
            Value::Text(text) => (self.texts.insert_full(text.clone()).0 as i64).into(),
            _ => plain_number(value),
        }
    }

    /// The value's term, and when it is null.
    pub(super) fn open(&mut self, value: &Ground) -> (Term, Term) {
        match value {
            Ground::Known(value) => {
                let number = self.number_of(value);
                (self.terms().constant(number), value.is_null().into())
            }
            Ground::Open { term, null } => (*term, *null),
        }
    }

    pub(super) fn close(&self, term: Term, null: Term, base: Base) -> Ground {
        match (self.problem.terms.as_constant(term), null) {
            (_, Term::TRUE) => Ground::NULL,
            (Some(number), Term::FALSE) => Ground::Known(self.decoded(number, base)),
            _ => Ground::Open { term, null },
        }
    }

    pub(super) fn decoded(&self, number: &Number, base: Base) -> Value {
        value_of(number, base, |code| self.texts.get_index(code).cloned())
    }

    /// When the value is Yes.
    pub(super) fn holds(&mut self, value: &Ground) -> Term {
        match *value {
            Ground::Known(ref value) => value.is_yes().into(),
            Ground::Open { term, null: Term::FALSE } => term,
            Ground::Open { term, null } => self.terms().unless(term, null),
        }
    }

    /// Null equals only null.
    pub(super) fn same(&mut self, left: &Ground, right: &Ground) -> Term {
        if let (Ground::Known(left), Ground::Known(right)) = (left, right) {
            return (left == right).into();
        }
        let ((left, left_null), (right, right_null)) = (self.open(left), self.open(right));
        let terms = self.terms();
        let equal = terms.equal(left, right);
        if (left_null, right_null) == (Term::FALSE, Term::FALSE) {
            return equal;
        }
        let (either_null, both_null) = (terms.or([left_null, right_null]), terms.and([left_null, right_null]));
        let equal_values = terms.unless(equal, either_null);
        terms.or([both_null, equal_values])
    }

    pub(super) fn demand_same(&mut self, left: &Ground, right: &Ground, origin: Place) {
        let same = self.same(left, right);
        self.problem.require(same, origin);
    }

    /// The value of the case that holds. At most one may, and where none does the result means nothing.
    pub(super) fn choose(&mut self, cases: &[(Term, Ground)], base: Base) -> Ground {
        if let [(_, only)] = cases {
            return only.clone();
        }
        let (mut values, mut nulls) = (Vec::new(), Vec::new());
        for (condition, value) in cases {
            let (term, null) = self.open(value);
            values.push((*condition, term));
            nulls.push(self.terms().and([*condition, null]));
        }
        // A selection must cover everything, so the first case takes whatever is left.
        let others = self.terms().or(values.iter().skip(1).map(|(condition, _)| *condition));
        if let Some((condition, _)) = values.first_mut() {
            *condition = self.problem.terms.not(others);
        }
        let (term, null) = (self.terms().select(values), self.terms().or(nulls));
        self.close(term, null, base)
    }

    /// When the value is null or inside the type.
    pub(super) fn fits(&mut self, value: &Ground, it: &Type) -> Term {
        let (term, null) = match value {
            Ground::Known(value) => return (value.is_null() || it.contains(value)).into(),
            Ground::Open { term, null } => (*term, *null),
        };
        let inside = self.is_inside(term, it);
        self.terms().or([null, inside])
    }

    pub(super) fn is_inside(&mut self, term: Term, it: &Type) -> Term {
        let (low, high) = match &it.domain {
            _ if it.base == Base::Boolean && it.size() == Some(2) => return Term::TRUE,
            TypeDomain::AnyText => return Term::TRUE,
            TypeDomain::Listed(values) => {
                let mut numbers: Vec<Number> = values.iter().map(|value| self.number_of(value)).collect();
                numbers.sort();
                return self.is_among(term, &numbers);
            }
            TypeDomain::Span(first, last) => (Bound::Included((*first).into()), Bound::Included((*last).into())),
            TypeDomain::Interval(low, high) => (low.clone(), high.clone()),
        };
        let terms = self.terms();
        let mut limit = |bound: Bound<Number>, is_low: bool| {
            let (Bound::Included(end) | Bound::Excluded(end)) = &bound else { return Term::TRUE };
            let end = terms.constant(end.clone());
            let (left, right) = if is_low { (end, term) } else { (term, end) };
            if matches!(bound, Bound::Included(_)) { terms.at_most(left, right) } else { terms.below(left, right) }
        };
        let (above, below) = (limit(low, true), limit(high, false));
        let rounded = if it.base.is_whole() { terms.floor(term) } else { term };
        let is_whole = terms.equal(term, rounded);
        terms.and([above, below, is_whole])
    }

    fn is_among(&mut self, term: Term, sorted: &[Number]) -> Term {
        let terms = self.terms();
        let is_listed = |number: &Number| sorted.binary_search(number).is_ok();
        if matches!(terms.node(term), Node::Lookup(table, _) if table.values.iter().all(is_listed)) {
            return Term::TRUE;
        }
        if let Some(cases) = terms.cases(term) {
            let outside =
                terms.or(cases.into_iter().filter(|(_, value)| !is_listed(value)).map(|(condition, _)| condition));
            return terms.not(outside);
        }
        if terms
            .domain(term)
            .and_then(|domain| domain.values(sorted.len()))
            .is_some_and(|values| values.iter().all(is_listed))
        {
            return Term::TRUE;
        }
        let matches: Vec<Term> =
            sorted.iter().map(|number| terms.compare(term, crate::problem::Relation::Equal, number)).collect();
        terms.or(matches)
    }
}
