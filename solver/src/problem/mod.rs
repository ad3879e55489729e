//! The ground problem: variables, and constraints over them, with no tables or names left.

mod arithmetic;
mod boxes;
mod cliques;
mod compare;
mod evaluate;
mod extremes;
pub mod linear;
mod logic;
mod lookup;
mod narrow;
mod one_hot;
mod prepared;
mod reading;
mod rewrite;
mod structure;
mod terms;

use cdmn_model::document::Place;
use cdmn_model::{Diagnostic, Number};

pub use arithmetic::Linear;
pub use boxes::Region;
pub use evaluate::{Program, Values};
pub use lookup::Table;
pub use one_hot::Encoding;
pub use prepared::Prepared;
pub use reading::Signed;
pub use rewrite::Rewritten;
pub use structure::{Global, Growth, Ranks, Routes, Symmetry, Task, Tour};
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
    /// What the constraints amount to, once that has been recognised.
    pub globals: Vec<Global>,
    /// Globals that the rules name outright, each with the truth that says the same. That may turn out to be demanded.
    pub named: Vec<(Global, Term)>,
    /// For each type and each of its values, the decisions about it, such as those of one day. Good to rethink together.
    pub slices: Vec<Vec<Vec<Term>>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    pub term: Term,
    /// The cell that demands it.
    pub origin: Place,
    /// The index of a global from which it follows.
    pub covered_by: Option<u32>,
}

impl Problem {
    pub fn require(&mut self, term: Term, origin: Place) {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            match self.terms.node(term) {
                Node::And(parts) => pending.extend(parts.iter().rev()),
                _ if term == Term::TRUE => {}
                _ => self.constraints.push(Constraint { term, origin, covered_by: None }),
            }
        }
    }

    pub fn is_plainly_impossible(&self) -> bool {
        self.constraints.iter().any(|constraint| constraint.term == Term::FALSE)
    }

    /// The terms that an engine has to look at.
    pub fn roots(&self) -> impl Iterator<Item = Term> {
        self.roots_with(&self.constraints)
    }

    fn roots_with(&self, constraints: &[Constraint]) -> impl Iterator<Item = Term> {
        constraints
            .iter()
            .map(|constraint| constraint.term)
            .chain(self.decisions.iter().copied())
            .chain(self.objective)
            .chain(self.watched.iter().copied())
    }

    /// The constraints that are left for an engine which itself keeps to the globals with these indices.
    pub fn constraints_beyond(&self, is_taken: impl Fn(usize) -> bool) -> Vec<Constraint> {
        self.constraints.iter().filter(|it| !it.covered_by.is_some_and(|by| is_taken(by as usize))).copied().collect()
    }

    pub fn routes(&self) -> Option<&Routes> {
        self.globals.iter().find_map(|global| if let Global::Routes(routes) = global { Some(routes) } else { None })
    }

    pub fn has_tasks(&self) -> bool {
        self.globals.iter().any(|global| !global.tasks().is_empty())
    }

    /// Whether no unknown can vary smoothly.
    pub fn is_discrete(&self) -> bool {
        self.terms.variables().iter().all(|(_, domain)| !matches!(domain, Domain::Real(..)))
    }

    /// Whether no two unknowns are multiplied or divided.
    pub fn is_linear(&self) -> bool {
        self.terms
            .reachable(self.roots())
            .into_iter()
            .all(|term| !matches!(self.terms.node(term), Node::Product(..) | Node::Quotient(..)))
    }
}

/// The fraction with the smallest denominator in a range, since a best value is usually a simple one.
pub fn simplest_between(low: &Number, high: &Number) -> Number {
    let whole = low.floor();
    let (Some(from), Some(to)) = (Number::ONE.divide(&(high - &whole)), Number::ONE.divide(&(low - &whole))) else {
        return whole;
    };
    if low.ceil() <= *high {
        low.ceil()
    } else {
        &whole + &Number::ONE.divide(&simplest_between(&from, &to)).unwrap_or(Number::ZERO)
    }
}

pub fn internal_error(what: &str) -> Diagnostic {
    Diagnostic::error(format!("The solver ran into a fault of its own: {what}."))
        .hint("Your model is unchanged. Please report this, with the workbook if you can.")
}
