//! Replaces variables that have few values by a truth for each value, where that makes their constraints simple logic.

use cdmn_model::Number;
use cdmn_model::document::Place;

use super::{Constraint, Domain, Global, Node, Problem, Relation, Rewritten, Term};

/// A range that is tested for single values is split up to this size.
const MOST_TESTED_VALUES: usize = 300;
/// A range that is multiplied by an unknown is split up to this size, which makes the product linear.
const MOST_FACTOR_VALUES: usize = 32;
const MOST_SMALL_VALUES: usize = 16;
const MOST_COMPARED_VALUES: usize = 64;
const ANY_SIZE: usize = usize::MAX >> 1;
const MOST_BYTES: usize = 150 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Every variable stays a number.
    Arithmetic,
    /// Lists, and ranges that are tested for single values or multiplied, are split. Quantities stay numbers.
    ByUse,
    /// Small ranges are split as well.
    Truths,
    /// For engines that are good at sums: a range is split only where many of its values are told apart.
    Lean,
    /// As `Lean`, with schedules and circuits kept whole in place of the constraints that they cover.
    Structured,
}

impl Encoding {
    fn keeps(self, global: &Global) -> bool {
        match global {
            Global::AllDifferent { .. } => self != Self::Arithmetic,
            Global::Routes(_) => false,
            _ => self == Self::Structured,
        }
    }
}

/// What an encoding will do with a problem.
struct Plan {
    constraints: Vec<Constraint>,
    used: Vec<Term>,
    /// For each term, the most values that it may have to be split up.
    limits: Vec<usize>,
}

impl Problem {
    fn plan(&self, encoding: Encoding) -> Plan {
        let (terms, count) = (&self.terms, self.terms.count());
        let is_small = |&member: &Term| {
            terms.domain(member).is_none_or(|it| it.size().is_some_and(|size| size <= MOST_TESTED_VALUES))
        };
        let is_taken = |global: &Global| match global {
            Global::AllDifferent { members, .. } => encoding.keeps(global) && members.iter().all(is_small),
            _ => encoding.keeps(global),
        };
        let is_taken: Vec<bool> = self.globals.iter().map(is_taken).collect();
        let constraints = self.constraints_beyond(|index| is_taken[index]);
        let taken = || self.globals.iter().zip(&is_taken).filter(|(_, is_taken)| **is_taken).map(|(global, _)| global);
        let used = terms.reachable(self.roots_with(&constraints).chain(taken().flat_map(Global::terms)));
        let mut limits = vec![if encoding == Encoding::Truths { MOST_SMALL_VALUES } else { 0 }; count];
        if encoding == Encoding::Arithmetic {
            return Plan { constraints, used, limits };
        }
        let mut allow = |term: Term, most: usize| match terms.node(term) {
            Node::Sum(parts, _) if parts.len() <= 2 => {
                parts.iter().for_each(|(part, _)| limits[part.index()] = limits[part.index()].max(most))
            }
            _ => limits[term.index()] = limits[term.index()].max(most),
        };
        for global in taken().filter(|global| matches!(global, Global::AllDifferent { .. })) {
            global.terms().into_iter().for_each(|member| allow(member, MOST_TESTED_VALUES));
        }
        let is_lean = matches!(encoding, Encoding::Lean | Encoding::Structured);
        let (mut tests, mut is_quantity) = (vec![0; count], vec![false; count]);
        constraints.iter().for_each(|it| is_quantity[it.term.index()] = true);
        let amounts = self.routes().into_iter().flat_map(|it| &it.growths).flat_map(|it| it.amounts.iter().flatten());
        let starts = self.globals.iter().flat_map(Global::tasks).map(|task| &task.start);
        amounts.chain(starts).for_each(|quantity| is_quantity[quantity.index()] = true);
        for &term in &used {
            match terms.node(term) {
                Node::Variable(_) if matches!(terms.domain(term), Some(Domain::Choice(_))) => allow(term, ANY_SIZE),
                Node::Lookup(_, keys) => keys.iter().for_each(|&key| allow(key, ANY_SIZE)),
                Node::Compare(body, Relation::Equal, _) if !is_lean => allow(*body, MOST_TESTED_VALUES),
                Node::Compare(body, Relation::Equal, _) if terms.domain(*body).is_some() => {
                    tests[body.index()] += 1;
                    allow(*body, MOST_SMALL_VALUES.max(3 * tests[body.index()]));
                }
                Node::Compare(body, Relation::Equal, _)
                    if let Some((left, right)) = terms.as_difference(*body)
                        && [term, left, right].iter().all(|it| !is_quantity[it.index()]) =>
                {
                    allow(*body, MOST_COMPARED_VALUES)
                }
                Node::Product(left, right) | Node::Quotient(left, right) => {
                    [left, right].into_iter().for_each(|factor| allow(*factor, MOST_FACTOR_VALUES))
                }
                _ => {}
            }
        }
        Plan { constraints, used, limits }
    }

    /// Roughly how many terms the encoding has.
    pub fn encoded_size(&self, encoding: Encoding) -> usize {
        let Plan { constraints, used, limits } = self.plan(encoding);
        let values = |term: Term| {
            self.terms.domain(term).and_then(Domain::size).filter(|&size| size <= limits[term.index()]).unwrap_or(1)
        };
        // Two unknowns that must simply differ give clauses. Where their equality is a condition, each value needs a term.
        let mut weights = vec![4; self.terms.count()];
        constraints
            .iter()
            .for_each(|it| self.terms.node(it.term).for_each_operand(|operand| weights[operand.index()] = 1));
        let size = |term: Term| match self.terms.node(term) {
            Node::Sum(parts, _) if parts.len() > 2 => parts.iter().map(|(part, _)| values(*part)).sum(),
            Node::Compare(body, ..) if let Node::Sum(parts, _) = self.terms.node(*body) => {
                values(parts[0].0) * weights[term.index()]
            }
            Node::Lookup(table, keys) => table.values.len() * keys.len(),
            _ => values(term),
        };
        let apart = self.globals.iter().filter(|it| matches!(it, Global::AllDifferent { .. }) && encoding.keeps(it));
        let counted: usize = apart.flat_map(Global::terms).map(values).sum();
        used.into_iter().map(size).sum::<usize>() + counted / 4
    }

    /// `None` when stopped, or when the result would be too large.
    pub fn encoded(&self, encoding: Encoding, is_over: &dyn Fn() -> bool) -> Option<Rewritten> {
        let Plan { constraints, limits, .. } = self.plan(encoding);
        let replace = |problem: &mut Problem, term: Term, domain: &Domain| match domain
            .values(limits[term.index()])
            .filter(|_| *domain != Domain::Truth)
        {
            Some(values) => problem.choice_of_truths(values),
            None => problem.terms.variable(domain.clone()),
        };
        let give_up = |terms: &super::Terms| is_over() || encoding != Encoding::Arithmetic && terms.size() > MOST_BYTES;
        let mut rewritten = self.rewrite(&constraints, |global| encoding.keeps(global), replace, give_up)?;
        let problem = &mut rewritten.problem;
        problem.constraints.iter_mut().for_each(|constraint| constraint.covered_by = None);
        problem.merge_exclusions(is_over);
        for global in std::mem::take(&mut problem.globals) {
            if problem.count_takers(&global).is_none() && encoding == Encoding::Structured {
                problem.globals.push(global);
            }
        }
        Some(rewritten)
    }

    /// Says "all different" as "at most one" for each value. `None` unless each member is a choice among plain numbers.
    fn count_takers(&mut self, global: &Global) -> Option<()> {
        let Global::AllDifferent { members, exception } = global else { return None };
        let mut takers = Vec::new();
        for &member in members {
            match self.terms.as_constant(member) {
                Some(value) => takers.push((Term::TRUE, value.clone())),
                None if self.terms.is_truth(member) => {
                    takers.extend([(self.terms.not(member), Number::ZERO), (member, Number::ONE)])
                }
                None => takers.extend(self.terms.constant_cases(member)?),
            }
        }
        takers.sort_by(|a, b| a.1.cmp(&b.1));
        let same_values = || takers.chunk_by(|a, b| a.1 == b.1).filter(|same| Some(&same[0].1) != exception.as_ref());
        // With no value to spare, each is taken.
        let is_tight = exception.is_none() && same_values().count() == members.len();
        for same in same_values() {
            let count = self.terms.sum(same.iter().map(|(truth, _)| (*truth, Number::ONE)));
            let demand =
                self.terms.compare(count, if is_tight { Relation::Equal } else { Relation::AtMost }, &Number::ONE);
            self.require(demand, Place::REQUEST);
        }
        Some(())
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
