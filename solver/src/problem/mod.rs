//! The ground problem: variables, and constraints over them, with no tables or names left.

mod arithmetic;
mod boxes;
mod cliques;
mod compare;
mod evaluate;
mod logic;
mod narrow;
mod one_hot;
mod rewrite;
mod terms;

use cdmn_model::document::Place;

pub use boxes::Region;
pub use evaluate::{Program, Values};
pub use one_hot::Encoding;
pub use rewrite::Rewritten;
pub use terms::{Domain, Node, Relation, Term, Terms};

#[derive(Clone, Default)]
pub struct Problem {
    pub terms: Terms,
    pub constraints: Vec<Constraint>,
    /// Two solutions differ just when one of these does. Any other variable follows from them, or doesn't matter.
    pub decisions: Vec<Term>,
    /// To be made as small as possible.
    pub objective: Option<Term>,
    /// Further terms that questions will be asked about. Rewriting keeps them in their places.
    pub watched: Vec<Term>,
}

#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    pub term: Term,
    /// The cell that demands it.
    pub origin: Place,
}

impl Problem {
    pub fn require(&mut self, term: Term, origin: Place) {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            match self.terms.node(term) {
                Node::And(parts) => pending.extend(parts.iter().rev()),
                _ if term == Term::TRUE => {}
                _ => self.constraints.push(Constraint { term, origin }),
            }
        }
    }

    pub fn is_plainly_impossible(&self) -> bool {
        self.constraints.iter().any(|constraint| constraint.term == Term::FALSE)
    }

    /// The terms that an engine has to look at.
    pub fn roots(&self) -> impl Iterator<Item = Term> {
        self.constraints
            .iter()
            .map(|constraint| constraint.term)
            .chain(self.decisions.iter().copied())
            .chain(self.objective)
            .chain(self.watched.iter().copied())
    }

    /// Whether no two unknowns are multiplied or divided.
    pub fn is_linear(&self) -> bool {
        self.terms
            .reachable(self.roots())
            .into_iter()
            .all(|term| !matches!(self.terms.node(term), Node::Product(..) | Node::Quotient(..)))
    }
}
