//! Gathers terms that exclude each other two by two into groups.

use cdmn_model::Number;
use rustc_hash::FxHashMap;

use super::{Constraint, Node, Problem, Relation, Term};

#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub left: Term,
    pub right: Term,
    /// The index of the constraint that says so.
    pub constraint: usize,
}

impl Problem {
    /// Truths that exclude each other two by two become one "at most one".
    pub(super) fn merge_exclusions(&mut self, is_over: &dyn Fn() -> bool) {
        let as_pair = |(constraint, it): (usize, &Constraint)| match self.terms.atom(it.term) {
            (both, false) if let Node::And(parts) = self.terms.node(both) => {
                (parts.len() == 2).then(|| Pair { left: parts[0], right: parts[1], constraint })
            }
            _ => None,
        };
        let pairs: Vec<Pair> = self.constraints.iter().enumerate().filter_map(as_pair).collect();
        for (clique, covered) in cover_with_cliques(&pairs, is_over) {
            let count = self.terms.sum(clique.into_iter().map(|truth| (truth, Number::ONE)));
            covered.iter().for_each(|&index| self.constraints[index].term = Term::TRUE);
            self.constraints[covered[0]].term = self.terms.compare(count, Relation::AtMost, &Number::ONE);
        }
        self.constraints.retain(|constraint| constraint.term != Term::TRUE);
    }
}

/// Sorted groups of three or more, each with the constraints that it is the first to cover.
pub(super) fn cover_with_cliques(pairs: &[Pair], is_over: &dyn Fn() -> bool) -> Vec<(Vec<Term>, Vec<usize>)> {
    let key = |pair: &Pair| (pair.left.min(pair.right), pair.left.max(pair.right));
    let count = pairs.iter().map(|pair| key(pair).1.index() + 1).max().unwrap_or(0);
    let mut graph = Exclusions { rivals: vec![Vec::new(); count], marks: vec![0; count], stamp: 0 };
    let mut uncovered = FxHashMap::<(Term, Term), smallvec::SmallVec<[u32; 2]>>::default();
    for pair in pairs {
        graph.rivals[pair.left.index()].push(pair.right);
        graph.rivals[pair.right.index()].push(pair.left);
        uncovered.entry(key(pair)).or_default().push(pair.constraint as u32);
    }
    for rivals in &mut graph.rivals {
        rivals.sort_unstable();
        rivals.dedup();
    }
    let mut found = Vec::new();
    for pair in pairs {
        if !uncovered.contains_key(&key(pair)) || is_over() {
            continue;
        }
        let clique = graph.clique_around(pair.left, pair.right);
        if clique.len() > 2 {
            let with_later = |index: usize| clique[index + 1..].iter().map(move |&second| (index, second));
            let inside = (0..clique.len()).flat_map(with_later).map(|(index, second)| (clique[index], second));
            let covered = inside.filter_map(|key| uncovered.remove(&key)).flatten().map(|it| it as usize).collect();
            found.push((clique, covered));
        }
    }
    found
}

struct Exclusions {
    rivals: Vec<Vec<Term>>,
    marks: Vec<u32>,
    stamp: u32,
}

impl Exclusions {
    fn mark(&mut self, terms: &[Term]) {
        self.stamp += 1;
        terms.iter().for_each(|term| self.marks[term.index()] = self.stamp);
    }

    /// Grown greedily, the best-connected candidates first. Sorted.
    fn clique_around(&mut self, left: Term, right: Term) -> Vec<Term> {
        let excludes = |rivals: &[Vec<Term>], one: Term, other: &Term| rivals[one.index()].binary_search(other).is_ok();
        let (few, many) = if self.rivals[left.index()].len() < self.rivals[right.index()].len() {
            (left, right)
        } else {
            (right, left)
        };
        let mut candidates: Vec<Term> =
            self.rivals[few.index()].iter().copied().filter(|other| excludes(&self.rivals, many, other)).collect();
        self.mark(&candidates);
        candidates.sort_by_cached_key(|term| {
            std::cmp::Reverse(
                self.rivals[term.index()].iter().filter(|other| self.marks[other.index()] == self.stamp).count(),
            )
        });
        let mut clique = vec![left, right];
        for candidate in candidates {
            if clique[2..].iter().all(|member| excludes(&self.rivals, candidate, member)) {
                clique.push(candidate);
            }
        }
        clique.sort_unstable();
        clique
    }
}
