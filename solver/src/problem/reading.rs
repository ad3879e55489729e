//! Reads a term as a clause, an inequality or a test of one variable, however the rules worded it.

use std::collections::BTreeMap;

use cdmn_model::Number;

use super::{Linear, Node, Problem, Relation, Term, Terms};

/// A truth that is no negation, and whether it is to hold.
pub type Signed = (Term, bool);

impl Terms {
    pub fn atom(&self, term: Term) -> Signed {
        if let Node::Not(inner) = self.node(term) { (*inner, false) } else { (term, true) }
    }

    /// The alternatives of which one must hold. Gives up nesting after a few, since shared parts could multiply.
    pub fn clause(&self, term: Term) -> Vec<Signed> {
        const MOST_OPENED: usize = 8;
        let (mut found, mut pending, mut opened) = (Vec::new(), vec![self.atom(term)], 0);
        while let Some((atom, holds)) = pending.pop() {
            match self.node(atom) {
                Node::And(parts) if !holds && opened < MOST_OPENED => {
                    opened += 1;
                    pending.extend(parts.iter().rev().map(|&part| self.atom(part)).map(|(it, holds)| (it, !holds)));
                }
                _ => found.push((atom, holds)),
            }
        }
        found
    }

    /// A sum that is at most 0 just when the literal holds. `None` for an equation, or a strict test of a smooth number.
    pub fn excess(&self, (atom, holds): Signed) -> Option<Linear> {
        match (self.node(atom), holds) {
            (Node::Compare(body, Relation::AtMost, limit), true) => {
                Some(self.linear([(*body, Number::ONE), (Term::TRUE, -limit)]))
            }
            (Node::Compare(body, Relation::AtMost, limit), false) => {
                let next = limit + self.bounds(*body).step.as_ref()?;
                Some(self.linear([(*body, Number::from(-1)), (Term::TRUE, next)]))
            }
            (Node::Compare(body, Relation::Below, limit), false) => {
                Some(self.linear([(*body, Number::from(-1)), (Term::TRUE, limit.clone())]))
            }
            _ => None,
        }
    }

    pub fn is_order(&self, (atom, _): Signed) -> bool {
        matches!(self.node(atom), Node::Compare(_, Relation::AtMost, _))
    }

    /// The variable and the value of `x = 3`.
    pub fn as_value_test(&self, atom: Term) -> Option<(Term, &Number)> {
        match self.node(atom) {
            Node::Compare(body, Relation::Equal, value) if self.domain(*body).is_some() => Some((*body, value)),
            _ => None,
        }
    }

    /// The variables of `x = y`.
    pub fn as_sameness(&self, atom: Term) -> Option<(Term, Term)> {
        match self.node(atom) {
            Node::Compare(body, Relation::Equal, limit) if limit.is_zero() => self.as_difference(*body),
            _ => None,
        }
    }

    /// The variables of `x - y`.
    pub fn as_difference(&self, term: Term) -> Option<(Term, Term)> {
        let Node::Sum(parts, constant) = self.node(term) else { return None };
        self.opposed(parts).filter(|_| parts.len() == 2 && constant.is_zero())
    }

    /// The one variable among the parts that is added, and the one that is taken away.
    pub fn opposed(&self, parts: &[(Term, Number)]) -> Option<(Term, Term)> {
        let only = |sign: i64| {
            let mut found = parts.iter().filter(|(it, factor)| *factor == sign.into() && self.domain(*it).is_some());
            found.next().filter(|_| found.next().is_none()).map(|(it, _)| *it)
        };
        only(1).zip(only(-1))
    }

    /// The ends of a term that is whole and bounded.
    pub fn whole_range(&self, term: Term) -> Option<(i64, i64)> {
        const LARGEST: u64 = 1 << 40;
        let bounds = self.bounds(term);
        let end = |end: &Option<Number>| end.as_ref()?.to_i64().filter(|it| it.unsigned_abs() < LARGEST);
        end(&bounds.low).zip(end(&bounds.high)).filter(|_| bounds.is_whole())
    }

    pub fn variable_index(&self, term: Term) -> Option<usize> {
        if let Node::Variable(index) = self.node(term) { Some(*index) } else { None }
    }
}

impl Problem {
    /// Where a truth stands for "a goes first": the order that follows from each of its values.
    pub fn switches(&self) -> BTreeMap<Signed, Signed> {
        let terms = &self.terms;
        let pairs = self.constraints.iter().filter_map(|it| <[Signed; 2]>::try_from(terms.clause(it.term)).ok());
        let meanings = pairs.flat_map(|[one, other]| [(one, other), (other, one)]);
        let meanings =
            meanings.filter(|((switch, _), order)| terms.domain(*switch).is_some() && terms.is_order(*order));
        meanings.map(|((switch, holds), order)| ((switch, !holds), order)).collect()
    }
}
