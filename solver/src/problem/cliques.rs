//! Recovers "all different" from pairs: truths that exclude each other two by two become one "at most one".

use cdmn_model::Number;
use rustc_hash::FxHashSet;

use super::{Constraint, Node, Problem, Relation, Term};

impl Problem {
    pub(super) fn merge_exclusions(&mut self, is_over: &dyn Fn() -> bool) {
        let mut pairs = Vec::new();
        let terms = &self.terms;
        self.constraints.retain(|constraint| match terms.node(constraint.term) {
            Node::Not(both)
                if let Node::And(parts) = terms.node(*both)
                    && let [left, right] = parts[..] =>
            {
                pairs.push((left, right, *constraint));
                false
            }
            _ => true,
        });
        let mut graph = Exclusions { rivals: vec![Vec::new(); terms.count()], marks: vec![0; terms.count()], stamp: 0 };
        for &(left, right, _) in &pairs {
            graph.rivals[left.index()].push(right);
            graph.rivals[right.index()].push(left);
        }
        for rivals in &mut graph.rivals {
            rivals.sort_unstable();
            rivals.dedup();
        }
        let mut covered = FxHashSet::default();
        for (left, right, constraint) in pairs {
            if !covered.insert((left, right)) {
                continue;
            }
            let clique = if is_over() { Vec::new() } else { graph.clique_around(left, right) };
            if clique.len() <= 2 {
                self.constraints.push(constraint);
                continue;
            }
            covered.extend(
                clique
                    .iter()
                    .enumerate()
                    .flat_map(|(index, &first)| clique[index + 1..].iter().map(move |&second| (first, second))),
            );
            let count = self.terms.sum(clique.into_iter().map(|truth| (truth, Number::ONE)));
            self.constraints
                .push(Constraint { term: self.terms.compare(count, Relation::AtMost, &Number::ONE), ..constraint });
        }
        self.constraints.retain(|constraint| constraint.term != Term::TRUE);
    }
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
