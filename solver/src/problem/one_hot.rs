//! Replaces variables that have few values by a truth for each value, where that makes their constraints simple logic.

use cdmn_model::Number;
use cdmn_model::document::Place;

use super::{Domain, Node, Problem, Relation, Rewritten, Term};

/// A range that is tested for single values is split up to this size.
const MOST_TESTED_VALUES: usize = 300;
/// A range that is multiplied by an unknown is split up to this size, which makes the product linear.
const MOST_FACTOR_VALUES: usize = 32;
const MOST_SMALL_VALUES: usize = 16;
const MOST_BYTES: usize = 100 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Every variable stays a number.
    Arithmetic,
    /// Lists, and ranges that are tested for single values or multiplied, are split. Quantities stay numbers.
    ByUse,
    /// Small ranges are split as well.
    Truths,
}

impl Problem {
    /// For each term, the most values that it may have to be split up.
    fn split_limits(&self, encoding: Encoding) -> Vec<usize> {
        let mut limits = vec![if encoding == Encoding::Truths { MOST_SMALL_VALUES } else { 0 }; self.terms.count()];
        for term in self.terms.reachable(self.roots()).into_iter().filter(|_| encoding != Encoding::Arithmetic) {
            let mut allow = |term: Term, most: usize| match self.terms.node(term) {
                Node::Sum(parts, _) if parts.len() <= 2 => {
                    parts.iter().for_each(|(part, _)| limits[part.index()] = limits[part.index()].max(most))
                }
                _ => limits[term.index()] = limits[term.index()].max(most),
            };
            match self.terms.node(term) {
                Node::Variable(_) if matches!(self.terms.domain(term), Some(Domain::Choice(_))) => {
                    allow(term, usize::MAX >> 1)
                }
                Node::Compare(body, Relation::Equal, _) => allow(*body, MOST_TESTED_VALUES),
                Node::Product(left, right) | Node::Quotient(left, right) => {
                    [left, right].into_iter().for_each(|factor| allow(*factor, MOST_FACTOR_VALUES))
                }
                _ => {}
            }
        }
        limits
    }

    /// Roughly how many terms the encoding has.
    pub fn encoded_size(&self, encoding: Encoding) -> usize {
        let limits = self.split_limits(encoding);
        let values = |term: Term| {
            self.terms.domain(term).and_then(Domain::size).filter(|&size| size <= limits[term.index()]).unwrap_or(1)
        };
        // Two unknowns that must simply differ give clauses. Where their equality is a condition, each value needs a term.
        let mut weights = vec![4; self.terms.count()];
        self.constraints
            .iter()
            .for_each(|it| self.terms.node(it.term).for_each_operand(|operand| weights[operand.index()] = 1));
        let size = |term: Term| match self.terms.node(term) {
            Node::Sum(parts, _) if parts.len() > 2 => parts.iter().map(|(part, _)| values(*part)).sum(),
            Node::Compare(body, ..) if let Node::Sum(parts, _) = self.terms.node(*body) => {
                values(parts[0].0) * weights[term.index()]
            }
            _ => values(term),
        };
        self.terms.reachable(self.roots()).into_iter().map(size).sum()
    }

    /// `None` when stopped, or when the result would be too large.
    pub fn encoded(&self, encoding: Encoding, is_over: &dyn Fn() -> bool) -> Option<Rewritten> {
        let limits = self.split_limits(encoding);
        let replace = |problem: &mut Problem, term: Term, domain: &Domain| match domain
            .values(limits[term.index()])
            .filter(|_| *domain != Domain::Truth)
        {
            Some(values) => problem.choice_of_truths(values),
            None => problem.terms.variable(domain.clone()),
        };
        let mut rewritten =
            self.rewrite(replace, |terms| is_over() || encoding != Encoding::Arithmetic && terms.size() > MOST_BYTES)?;
        rewritten.problem.merge_exclusions(is_over);
        Some(rewritten)
    }

    fn choice_of_truths(&mut self, values: Vec<Number>) -> Term {
        let truths: Vec<Term> = if values.len() == 2 {
            let second = self.terms.variable(Domain::Truth);
            vec![self.terms.not(second), second]
        } else {
            values.iter().map(|_| self.terms.variable(Domain::Truth)).collect()
        };
        let count = self.terms.sum(truths.iter().map(|&truth| (truth, Number::ONE)));
        let exactly_one = self.terms.compare(count, Relation::Equal, &Number::ONE);
        self.require(exactly_one, Place::REQUEST);
        let cases: Vec<_> =
            truths.into_iter().zip(values).map(|(truth, value)| (truth, self.terms.constant(value))).collect();
        self.terms.select(cases)
    }
}
