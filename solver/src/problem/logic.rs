//! Builds truths and choices, folding what is already known.

use cdmn_model::Number;
use smallvec::SmallVec;

use super::terms::Bounds;
use super::{Node, Term, Terms};

impl Terms {
    pub fn not(&mut self, term: Term) -> Term {
        match self.node(term) {
            Node::Constant(number) => number.is_zero().into(),
            Node::Not(inner) => *inner,
            _ => self.intern(Node::Not(term), |_, _| Bounds::TRUTH),
        }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let mut parts = SmallVec::<[Term; 8]>::new();
        for operand in operands {
            match operand {
                Term::FALSE => return Term::FALSE,
                Term::TRUE => {}
                _ => parts.push(operand),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        let is_contradicted =
            |part: &Term| matches!(self.node(*part), Node::Not(inner) if parts.binary_search(inner).is_ok());
        match parts[..] {
            [] => Term::TRUE,
            [only] => only,
            _ if parts.iter().any(is_contradicted) => Term::FALSE,
            _ => self.intern(Node::And(parts[..].into()), |_, _| Bounds::TRUTH),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let parts: SmallVec<[Term; 8]> = operands.into_iter().filter(|&operand| operand != Term::FALSE).collect();
        if let [only] = parts[..] {
            return only;
        }
        let negated: SmallVec<[Term; 8]> = parts.into_iter().map(|part| self.not(part)).collect();
        let none = self.and(negated);
        self.not(none)
    }

    /// `kept` and not `excluded`.
    pub fn unless(&mut self, kept: Term, excluded: Term) -> Term {
        let allowed = self.not(excluded);
        self.and([kept, allowed])
    }

    pub fn implies(&mut self, condition: Term, consequence: Term) -> Term {
        if condition == Term::TRUE {
            return consequence;
        }
        let broken = self.unless(condition, consequence);
        self.not(broken)
    }

    pub fn iff(&mut self, left: Term, right: Term) -> Term {
        let both_ways = [self.implies(left, right), self.implies(right, left)];
        self.and(both_ways)
    }

    pub fn if_else(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        let opposite = self.not(condition);
        self.select([(condition, then), (opposite, otherwise)])
    }

    /// The value of the one case whose condition holds.
    pub fn select(&mut self, cases: impl IntoIterator<Item = (Term, Term)>) -> Term {
        let mut cases: Vec<(Term, Term)> =
            cases.into_iter().filter(|(condition, _)| *condition != Term::FALSE).collect();
        if let Some(&(_, value)) = cases.iter().find(|(condition, _)| *condition == Term::TRUE) {
            return value;
        }
        if cases.iter().all(|(_, value)| *value == cases[0].1) {
            return cases.first().map_or(Term::ZERO, |(_, value)| *value);
        }
        if cases.iter().all(|(_, value)| self.is_truth(*value)) {
            let holding: Vec<Term> = cases.into_iter().map(|(condition, value)| self.and([condition, value])).collect();
            return self.or(holding);
        }
        cases.sort_unstable_by_key(|&(condition, value)| (value, condition));
        let merged = cases
            .chunk_by(|a, b| a.1 == b.1)
            .map(|same| (self.or(same.iter().map(|(condition, _)| *condition)), same[0].1));
        let cases: Box<[(Term, Term)]> = merged.collect();
        if let [(condition, then), (opposite, otherwise)] = cases[..]
            && self.atom(condition).0 == self.atom(opposite).0
            && let Some(extreme) = self.as_extreme(condition, then, otherwise)
        {
            return extreme;
        }
        let all = || cases.iter().map(|(_, value)| self.bounds(*value));
        let bounds = Bounds {
            low: all().map(|it| it.low.clone()).min().flatten(),
            high: all().map(|it| it.high.clone()).collect::<Option<Vec<_>>>().and_then(|highs| highs.into_iter().max()),
            step: all().try_fold(Number::ZERO, |step, it| Some(step.common_step(it.step.as_ref()?))),
        };
        self.intern(Node::Select(cases), |_, _| bounds)
    }

    /// The cases of a choice among plain numbers.
    pub fn constant_cases(&self, term: Term) -> Option<Vec<(Term, Number)>> {
        let Node::Select(cases) = self.node(term) else { return None };
        cases.iter().map(|&(condition, value)| Some((condition, self.as_constant(value)?.clone()))).collect()
    }
}
