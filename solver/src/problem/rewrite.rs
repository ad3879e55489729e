//! Rebuilds terms and whole problems with their variables replaced.

use cdmn_model::Number;
use rustc_hash::FxHashMap;

use super::{Constraint, Domain, Global, Node, Problem, Program, Term, Terms};

/// A problem with the same solutions as another, and the way back.
pub struct Rewritten {
    pub problem: Problem,
    /// For each variable of the original, what stands for it here.
    originals: Vec<Term>,
    recovery: Program,
}

impl Terms {
    /// Builds a term like `node`, which is no variable, from other operands.
    pub fn rebuild(&mut self, node: &Node, new: impl Fn(Term) -> Term) -> Term {
        match node {
            Node::Constant(number) => self.constant(number.clone()),
            Node::Variable(variable) => self.variables()[*variable].0,
            Node::Not(operand) => self.not(new(*operand)),
            Node::And(operands) => self.and(operands.iter().map(|operand| new(*operand))),
            Node::Compare(body, relation, limit) => self.compare(new(*body), *relation, limit),
            Node::Sum(parts, constant) => self.sum(
                parts.iter().map(|(part, factor)| (new(*part), factor.clone())).chain([(Term::TRUE, constant.clone())]),
            ),
            Node::Select(cases) => self.select(cases.iter().map(|&(condition, value)| (new(condition), new(value)))),
            Node::Product(left, right) => self.product(new(*left), new(*right)),
            Node::Quotient(left, right) => self.quotient(new(*left), new(*right)),
            Node::Floor(operand) => self.floor(new(*operand)),
            Node::Lookup(table, keys) => self.lookup(table, &keys.iter().map(|&key| new(key)).collect::<Vec<_>>()),
            Node::Greatest(operands) => self.greatest(operands.iter().map(|&operand| new(operand))),
        }
    }

    /// The parts of `root` that are no older than `oldest`, operands first.
    pub fn parts_since(&self, root: Term, oldest: Term) -> Vec<Term> {
        let (mut seen, mut pending) = (std::collections::BTreeSet::new(), vec![root]);
        while let Some(term) = pending.pop() {
            if term >= oldest && seen.insert(term) {
                self.node(term).for_each_operand(|operand| pending.push(operand));
            }
        }
        seen.into_iter().collect()
    }

    pub fn substitute(&mut self, root: Term, replacements: &[(Term, Term)]) -> Term {
        let Some(oldest) = replacements.iter().map(|(old, _)| *old).min() else { return root };
        let mut new: FxHashMap<Term, Term> = replacements.iter().copied().collect();
        for term in self.parts_since(root, oldest) {
            if !new.contains_key(&term) {
                let rebuilt =
                    self.rebuild(&self.node(term).clone(), |operand| new.get(&operand).copied().unwrap_or(operand));
                new.insert(term, rebuilt);
            }
        }
        new.get(&root).copied().unwrap_or(root)
    }
}

impl Problem {
    /// Keeps only these constraints and globals. `replace` gives each variable's stand-in, and may add constraints.
    /// `None` when `give_up` says so.
    pub fn rewrite(
        &self,
        constraints: &[Constraint],
        is_kept: impl Fn(&Global) -> bool,
        mut replace: impl FnMut(&mut Problem, Term, &Domain) -> Term,
        give_up: impl Fn(&Terms) -> bool,
    ) -> Option<Rewritten> {
        let mut problem = Problem::default();
        let mut new = vec![Term::FALSE; self.terms.count()];
        let in_globals = self.globals.iter().filter(|it| is_kept(it)).flat_map(Global::terms);
        for term in self.terms.reachable(self.roots_with(constraints).chain(in_globals)) {
            new[term.index()] = match self.terms.domain(term) {
                Some(domain) => replace(&mut problem, term, domain),
                None => problem.terms.rebuild(self.terms.node(term), |operand| new[operand.index()]),
            };
            if give_up(&problem.terms) {
                return None;
            }
        }
        for constraint in constraints {
            let first = problem.constraints.len();
            problem.require(new[constraint.term.index()], constraint.origin);
            problem.constraints[first..].iter_mut().for_each(|it| it.covered_by = constraint.covered_by);
        }
        problem.globals = self.globals.iter().filter(|it| is_kept(it)).cloned().collect();
        problem.slices = self.slices.clone();
        let in_slices = problem.slices.iter_mut().flatten().flatten();
        problem
            .globals
            .iter_mut()
            .flat_map(Global::terms_mut)
            .chain(in_slices)
            .for_each(|term| *term = new[term.index()]);
        problem.decisions = self
            .decisions
            .iter()
            .map(|term| new[term.index()])
            .filter(|&term| problem.terms.as_constant(term).is_none())
            .collect();
        problem.objective = self.objective.map(|term| new[term.index()]);
        problem.watched = self.watched.iter().map(|term| new[term.index()]).collect();
        let originals: Vec<Term> = self.terms.variables().iter().map(|(term, _)| new[term.index()]).collect();
        Some(Rewritten { recovery: Program::new(&problem.terms, originals.iter().copied()), problem, originals })
    }
}

impl Rewritten {
    /// The variables that stand for one of the original's.
    pub fn stand_ins(&self, original: usize) -> Vec<Term> {
        let (terms, stand_in) = (&self.problem.terms, self.originals[original]);
        let parts = match terms.node(stand_in) {
            Node::Select(cases) => cases.iter().map(|(condition, _)| *condition).collect(),
            _ => vec![stand_in],
        };
        parts.into_iter().map(|part| terms.atom(part).0).filter(|&it| terms.domain(it).is_some()).collect()
    }

    /// The values of the variables here, for a solution of the original.
    pub fn assignment(&self, original: &[Number]) -> Vec<Number> {
        let terms = &self.problem.terms;
        let mut assignment: Vec<Number> = terms.variables().iter().map(|(_, domain)| domain.any_value()).collect();
        let mut set = |term: Term, value: Number| {
            let (atom, holds) = terms.atom(term);
            if let Some(index) = terms.variable_index(atom) {
                assignment[index] = if holds { value } else { &Number::ONE - &value };
            }
        };
        for (&stand_in, value) in self.originals.iter().zip(original) {
            match terms.constant_cases(stand_in) {
                Some(cases) => cases.into_iter().for_each(|(truth, it)| set(truth, i64::from(it == *value).into())),
                None => set(stand_in, value.clone()),
            }
        }
        assignment
    }

    pub fn original_assignment(&self, assignment: &[Number]) -> Vec<Number> {
        let values = self.recovery.run(&self.problem.terms, assignment);
        self.originals.iter().map(|&term| values[term].clone()).collect()
    }
}
