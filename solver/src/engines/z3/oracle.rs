//! Many questions about one problem, put to one incremental solver.

use std::cell::RefCell;
use std::time::Duration;

use cdmn_model::Number;
use rustc_hash::FxHashSet;
use z3::ast::Bool;

use super::encode::Encoder;
use super::faults::checked;
use super::optimize::{Ledger, minimize};
use super::session::{Answer, Session};
use crate::engines::End;
use crate::problem::{Problem, Program, Relation, Term, Values};

/// A statement about the problem's terms.
#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    Holds(Term),
    Equals(Term, Number),
    Not(Box<Claim>),
    All(Vec<Claim>),
    Any(Vec<Claim>),
}

pub enum Reply {
    /// The values of the problem's terms in one solution, and its variables.
    Possible(Values, Vec<Number>),
    /// With the positions of some switches that are enough to make it so.
    Impossible(Vec<usize>),
    Unknown,
}

pub enum Least {
    Attained(Number),
    /// Approached, but never reached.
    Approached(Number),
    Unbounded,
    Unknown,
}

pub struct Oracle<'a> {
    session: Session<'a>,
    program: Program,
}

impl Claim {
    pub fn not(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub(super) fn encode(&self, encoder: &mut Encoder) -> Bool {
        let mut all = |claims: &[Claim]| claims.iter().map(|claim| claim.encode(encoder)).collect::<Vec<_>>();
        match self {
            Self::All(claims) => Bool::and(&all(claims)),
            Self::Any(claims) => Bool::or(&all(claims)),
            Self::Not(claim) => claim.encode(encoder).not(),
            Self::Holds(term) => encoder.truth(*term),
            Self::Equals(term, number) => encoder.equals(*term, number),
        }
    }
}

impl<'a> Oracle<'a> {
    /// Claims may be about the terms that the problem watches. `None` when stopped.
    pub fn new(problem: &'a Problem, prefers_sat: bool, is_over: &dyn Fn() -> bool) -> Option<Self> {
        let program = Program::new(&problem.terms, problem.watched.iter().copied().chain([Term::TRUE]));
        Some(Self { session: Session::new(problem, prefers_sat, is_over)?, program })
    }

    /// Takes the claims to hold during `work`.
    pub fn assuming<T>(&mut self, claims: &[Claim], work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.session.assumed.len();
        checked(|| self.session.solver.push());
        for claim in claims {
            let assertion = claim.encode(&mut self.session.encoder);
            self.session.assert(&assertion);
            self.session.assumed.push(claim.clone());
        }
        let result = work(self);
        checked(|| self.session.solver.pop(1));
        self.session.assumed.truncate(outer);
        result
    }

    fn reply(&self, answer: Answer, core: impl FnOnce() -> Vec<usize>) -> Reply {
        match answer {
            Answer::Found(assignment) => {
                Reply::Possible(self.program.run(&self.session.problem.terms, &assignment), assignment)
            }
            Answer::Impossible => Reply::Impossible(core()),
            Answer::Unknown(_) => Reply::Unknown,
        }
    }

    pub fn ask(&mut self, claim: &Claim, patience: Duration) -> Reply {
        let condition = claim.encode(&mut self.session.encoder);
        let answer = self.session.check_with(&condition, Some(patience));
        self.reply(answer, Vec::new)
    }

    /// Whether these truth variables can all be on.
    pub fn ask_with(&mut self, switches: &[Term], patience: Duration) -> Reply {
        let assumptions: Vec<Bool> = switches.iter().map(|&switch| self.session.encoder.truth(switch)).collect();
        let answer = self.session.check(&assumptions, Some(patience));
        self.reply(answer, || {
            let core: FxHashSet<Bool> = if switches.is_empty() {
                FxHashSet::default()
            } else {
                self.session.solver.get_unsat_core().into_iter().collect()
            };
            (0..switches.len()).filter(|&index| core.contains(&assumptions[index])).collect()
        })
    }

    /// The least value of a term, where `known` is one that it takes.
    pub fn least(&mut self, term: Term, known: Number) -> Least {
        let problem = self.session.problem;
        let books = Books {
            problem,
            term,
            program: Program::new(&problem.terms, [term]),
            best: known.into(),
            bound: problem.terms.bounds(term).low.clone().into(),
        };
        if books.best() == books.bound() {
            return Least::Attained(books.best.into_inner());
        }
        match self.assuming(&[], |oracle| minimize(&mut oracle.session, term, &books)) {
            End::Exhausted(_) => Least::Attained(books.best.into_inner()),
            End::Unattained(limit) => Least::Approached(limit),
            End::Unbounded => Least::Unbounded,
            _ => Least::Unknown,
        }
    }
}

struct Books<'a> {
    problem: &'a Problem,
    term: Term,
    program: Program,
    best: RefCell<Number>,
    bound: RefCell<Option<Number>>,
}

impl Ledger for Books<'_> {
    fn best(&self) -> Option<Number> {
        Some(self.best.borrow().clone())
    }

    fn bound(&self) -> Option<Number> {
        self.bound.borrow().clone()
    }

    fn raise_bound(&self, bound: Number) {
        self.bound.replace_with(|known| known.take().max(Some(bound)));
    }

    fn offer(&self, assignment: &[Number]) -> Result<(), End> {
        self.best.replace_with(|best| {
            self.program.run(&self.problem.terms, assignment)[self.term].clone().min(best.clone())
        });
        if self.best() <= self.bound() { Err(End::PROVED) } else { Ok(()) }
    }
}

impl Encoder<'_> {
    /// Uses a choice's own condition where there is one, which the solver propagates best.
    fn equals(&mut self, term: Term, number: &Number) -> Bool {
        match (self.terms.as_constant(term), self.terms.constant_cases(term)) {
            (Some(constant), _) => Bool::from_bool(constant == number),
            (_, Some(cases)) => cases
                .iter()
                .find(|(_, value)| value == number)
                .map_or(Bool::from_bool(false), |(condition, _)| self.truth(*condition)),
            _ => self.compare(term, Relation::Equal, number),
        }
    }
}
