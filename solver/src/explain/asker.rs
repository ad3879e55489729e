//! Questions about a model's entries. A warm Z3 answers the easy ones at once, and all the engines get the rest.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use cdmn_model::Number;
use cdmn_model::document::Place;

use crate::engines::z3::{Claim, Least, Oracle, Reply, interruptible};
use crate::engines::{End, Proof};
use crate::problem::{Problem, Relation, Term, Terms, Values};
use crate::search::ask;

/// Z3 gets this share of a question's time.
const Z3_SHARE: u32 = 3;

/// Of an entry's value. `None` stands for null.
#[derive(Clone, Debug)]
pub(super) enum Test {
    Is(Option<Number>),
    /// Neither this nor null.
    Differs(Option<Number>),
}

/// In each group, some entry must pass its test.
pub(super) type Wish = Vec<Vec<(usize, Test)>>;
type IsOver<'o> = &'o (dyn Fn() -> bool + Sync);

pub(super) enum Found<T> {
    Solution(T),
    Impossible,
    Unknown,
}

pub(super) struct Extreme {
    pub least: Least,
    pub bound: Option<Number>,
    pub witness: Option<Vec<Option<Number>>>,
}

/// Both problems watch each entry's term, its null, and the term negated.
pub(super) struct Asker<'a> {
    problem: &'a Problem,
    encoded: Option<&'a Problem>,
    /// Started when needed, and thrown away after an interrupt or a fault, which may leave it half done.
    oracle: Option<Oracle<'a>>,
    seed: u64,
}

impl Test {
    pub fn passes(&self, value: &Option<Number>) -> bool {
        match self {
            Self::Is(wanted) => value == wanted,
            Self::Differs(other) => value.is_some() && value != other,
        }
    }
}

fn claim(problem: &Problem, wish: &Wish) -> Claim {
    let test = |(index, test): &(usize, Test)| {
        let (term, null) = (problem.watched[3 * index], problem.watched[3 * index + 1]);
        let with_value =
            |claim| if null == Term::FALSE { claim } else { Claim::All(vec![Claim::Holds(null).not(), claim]) };
        match test {
            Test::Is(None) => Claim::Holds(null),
            Test::Differs(None) => Claim::Holds(null).not(),
            Test::Is(Some(value)) => with_value(Claim::Equals(term, value.clone())),
            Test::Differs(Some(value)) => with_value(Claim::Equals(term, value.clone()).not()),
        }
    };
    Claim::All(wish.iter().map(|any| Claim::Any(any.iter().map(test).collect())).collect())
}

fn term_of(claim: &Claim, terms: &mut Terms) -> Term {
    let mut each = |claims: &[Claim]| claims.iter().map(|claim| term_of(claim, terms)).collect::<Vec<_>>();
    match claim {
        Claim::Holds(term) => *term,
        Claim::Equals(term, value) => terms.compare(*term, Relation::Equal, value),
        Claim::Not(inner) => {
            let inner = term_of(inner, terms);
            terms.not(inner)
        }
        Claim::All(claims) => {
            let parts = each(claims);
            terms.and(parts)
        }
        Claim::Any(claims) => {
            let parts = each(claims);
            terms.or(parts)
        }
    }
}

fn witness(problem: &Problem, values: &Values) -> Vec<Option<Number>> {
    problem.watched.chunks(3).map(|terms| (!values.holds(terms[1])).then(|| values[terms[0]].clone())).collect()
}

impl<'a> Asker<'a> {
    pub fn new(problem: &'a Problem, encoded: Option<&'a Problem>) -> Self {
        Self { problem, encoded, oracle: None, seed: 0 }
    }

    pub fn problem_with(&self, wish: &Wish) -> Problem {
        let mut problem = self.problem.clone();
        let demand = term_of(&claim(self.problem, wish), &mut problem.terms);
        problem.require(demand, Place::REQUEST);
        problem
    }

    fn with_z3<T>(&mut self, is_over: IsOver, work: impl FnOnce(&mut Oracle<'a>, &'a Problem) -> T) -> Option<T> {
        let (encoded, known) = (self.encoded?, self.oracle.take());
        let run = AssertUnwindSafe(|| {
            let mut oracle = known.or_else(|| Oracle::new(encoded, false, is_over))?;
            Some((work(&mut oracle, encoded), oracle))
        });
        let (result, oracle) = interruptible(is_over, || catch_unwind(run)).ok().flatten().filter(|_| !is_over())?;
        self.oracle = Some(oracle);
        Some(result)
    }

    pub fn find(&mut self, wish: &Wish, patience: Duration, is_over: IsOver) -> Found<Vec<Option<Number>>> {
        let quick =
            self.with_z3(is_over, |oracle, encoded| match oracle.ask(&claim(encoded, wish), patience / Z3_SHARE) {
                Reply::Possible(values, _) => Some(Found::Solution(witness(encoded, &values))),
                Reply::Impossible(_) => Some(Found::Impossible),
                Reply::Unknown => None,
            });
        quick.flatten().unwrap_or_else(|| {
            self.seed += 1;
            let answer = ask(self.problem_with(wish), patience, self.seed, is_over);
            match answer.values {
                Some(values) => Found::Solution(witness(self.problem, &values)),
                None if answer.end == End::PROVED => Found::Impossible,
                None => Found::Unknown,
            }
        })
    }

    /// The least value of an entry, or of its negation, where `known` is one that it takes.
    pub fn least(
        &mut self,
        choices: &Wish,
        (index, is_negated): (usize, bool),
        known: Number,
        patience: Duration,
        is_over: IsOver,
    ) -> Extreme {
        let wish = [&choices[..], &[vec![(index, Test::Differs(None))]]].concat();
        let (watched, deadline) = (3 * index + 2 * usize::from(is_negated), Instant::now() + patience / Z3_SHARE);
        let quick = self.with_z3(&|| is_over() || Instant::now() > deadline, |oracle, encoded| {
            oracle.assuming(&[claim(encoded, &wish)], |oracle| oracle.least(encoded.watched[watched], known))
        });
        if let Some(least) = quick.filter(|least| !matches!(least, Least::Unknown)) {
            return Extreme { least, bound: None, witness: None };
        }
        let objective = self.problem.watched[watched];
        let answer = ask(Problem { objective: Some(objective), ..self.problem_with(&wish) }, patience, 0, is_over);
        let least = match (answer.end, &answer.values) {
            (End::Exhausted(Proof::Exact | Proof::Numeric), Some(values)) => Least::Attained(values[objective].clone()),
            (End::Unattained(limit), _) => Least::Approached(limit),
            (End::Unbounded, _) => Least::Unbounded,
            _ => Least::Unknown,
        };
        Extreme { least, bound: answer.bound, witness: answer.values.map(|values| witness(self.problem, &values)) }
    }
}
