//! The least and the greatest of several terms, also where the rules say so with a condition.

use cdmn_model::Number;

use super::terms::Bounds;
use super::{Node, Term, Terms};

impl Terms {
    pub fn least(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let negated: Vec<Term> = operands.into_iter().map(|operand| self.negate(operand)).collect();
        let greatest = self.greatest(negated);
        self.negate(greatest)
    }

    pub fn greatest(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let mut parts: Vec<Term> = operands.into_iter().collect();
        parts.sort_unstable();
        parts.dedup();
        let Some(leader) = parts.iter().copied().max_by_key(|&part| &self.bounds(part).low) else { return Term::ZERO };
        let low = self.bounds(leader).low.clone();
        parts.retain(|&part| part == leader || self.bounds(part).high.is_none() || self.bounds(part).high > low);
        if parts.len() == 1 {
            return leader;
        }
        if parts.iter().all(|&part| self.is_truth(part)) {
            return self.or(parts);
        }
        let all = || parts.iter().map(|&part| self.bounds(part));
        let highs: Option<Vec<&Number>> = all().map(|it| it.high.as_ref()).collect();
        let bounds = Bounds {
            low,
            high: highs.and_then(|highs| highs.into_iter().max().cloned()),
            step: all().try_fold(Number::ZERO, |step, it| Some(step.common_step(it.step.as_ref()?))),
        };
        self.intern(Node::Greatest(parts.into()), |_, _| bounds)
    }

    /// `if x < 5 then 5 - x else 0` is the greater of its branches, so it is never negative, and needs no case split.
    pub(super) fn as_extreme(&mut self, condition: Term, then: Term, otherwise: Term) -> Option<Term> {
        let (atom, holds) = self.atom(condition);
        let Node::Compare(body, relation, limit) = self.node(atom) else { return None };
        if *relation == super::Relation::Equal || self.is_truth(then) && self.is_truth(otherwise) {
            return None;
        }
        let (below, above) = if holds { (then, otherwise) } else { (otherwise, then) };
        let rise = self.linear([(above, Number::ONE), (below, Number::from(-1))]);
        let tested = self.linear([(*body, Number::ONE)]);
        let slope = rise.parts.first()?.1.divide(&tested.parts.first()?.1)?;
        let is_multiple = |(ours, theirs): (&(Term, Number), &(Term, Number))| *ours == (theirs.0, &theirs.1 * &slope);
        if rise.parts.len() != tested.parts.len() || !rise.parts.iter().zip(&tested.parts).all(is_multiple) {
            return None;
        }
        // The branches must cross between the last value that passes the test and the first that fails it.
        let crossing = &tested.constant - &rise.constant.divide(&slope)?;
        let next = limit + self.bounds(*body).step.as_ref().unwrap_or(&Number::ZERO);
        let crosses_there = *limit <= crossing && crossing <= next;
        crosses_there
            .then(|| if slope.is_negative() { self.least([below, above]) } else { self.greatest([below, above]) })
    }
}
