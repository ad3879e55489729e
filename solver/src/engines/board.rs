//! Where engines post what they find. Nothing leaves here without being checked exactly, and then by the judge.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use cdmn_model::Number;
use rustc_hash::FxHashSet;

use super::End;
use crate::problem::{Node, Prepared, Problem, Values, internal_error};

/// The most memory that a list of solutions may take.
const MOST_SOLUTION_BYTES: usize = 150 << 20;
const SMALLEST_COUNTED_STEP: f64 = 1e-4;

/// What "best possible" rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Proof {
    #[default]
    Exact,
    /// A bound in floating point, which the solution meets to within a billionth.
    Numeric,
}

impl Proof {
    /// As in the command line's JSON.
    pub fn name(self) -> &'static str {
        if self == Self::Exact { "exact" } else { "numeric" }
    }
}

/// Passes a solution on. It is called only if the solution is still news after its check.
pub type Publish<'a> = Box<dyn FnOnce() + 'a>;

/// Whoever set the engines to work.
pub trait Judge: Sync {
    /// Checks a solution, which may take long. The values are those of the problem as first grounded.
    fn admit(&self, values: Values) -> Result<Publish<'_>, End>;
    fn note_bound(&self, _bound: Option<&Number>) {}
    /// The first verdict, given before the other engines have wound down.
    fn settle(&self, _board: &Board, _end: &End) {}
    /// Roughly what each further solution takes.
    fn solution_bytes(&self) -> usize {
        0
    }
}

pub struct Request<'a> {
    /// How many solutions, when not optimising. `None` for all.
    pub wanted: Option<usize>,
    pub is_stopped: &'a (dyn Fn() -> bool + Sync),
    /// Another seed gives other solutions.
    pub seed: u64,
}

pub struct Board<'a> {
    pub prepared: &'a Prepared,
    pub request: Request<'a>,
    judge: &'a dyn Judge,
    is_settled: AtomicBool,
    /// Engines that have a solution to hand in when they are stopped.
    holders: AtomicUsize,
    /// The cores that the running engines would like.
    claimed_cores: AtomicUsize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    count: usize,
    /// The decisions of each solution so far, since two engines may find the same one.
    seen: FxHashSet<Box<[Number]>>,
    best: Option<Number>,
    best_assignment: Option<Vec<Number>>,
    exact_bound: Option<Number>,
    numeric_bound: Option<Number>,
}

/// Counts as long as it lives.
pub struct Claim<'a>(&'a AtomicUsize, usize);

impl<'a> Claim<'a> {
    fn new(counter: &'a AtomicUsize, amount: usize) -> Self {
        counter.fetch_add(amount, Ordering::Relaxed);
        Self(counter, amount)
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Ordering::Relaxed);
    }
}

impl<'a> Board<'a> {
    pub fn new(prepared: &'a Prepared, request: Request<'a>, judge: &'a dyn Judge) -> Self {
        let problem = prepared.problem();
        let exact_bound = problem.objective.and_then(|objective| problem.terms.bounds(objective).low.clone());
        let state = Mutex::new(State { exact_bound, ..State::default() });
        Self { prepared, request, judge, is_settled: false.into(), holders: 0.into(), claimed_cores: 0.into(), state }
    }

    pub fn problem(&self) -> &Problem {
        self.prepared.problem()
    }

    pub fn is_optimizing(&self) -> bool {
        self.problem().objective.is_some()
    }

    pub fn wants_many(&self) -> bool {
        self.request.wanted != Some(1) && !self.is_optimizing()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether engines should return now.
    pub fn is_over(&self) -> bool {
        self.is_settled.load(Ordering::Relaxed) || (self.request.is_stopped)()
    }

    /// The first verdict ends the race.
    pub fn settle(&self, end: &End) {
        if !self.is_settled.swap(true, Ordering::Relaxed) {
            self.judge.settle(self, end);
        }
    }

    /// After a stop, the result waits a moment for the engines that hold this.
    pub fn hold(&self) -> Claim<'_> {
        Claim::new(&self.holders, 1)
    }

    pub fn is_held(&self) -> bool {
        self.holders.load(Ordering::Relaxed) > 0
    }

    pub fn claim_cores(&self, cores: usize) -> Claim<'_> {
        Claim::new(&self.claimed_cores, cores)
    }

    /// Whether some engine has to wait for a core.
    pub fn is_crowded(&self) -> bool {
        self.claimed_cores.load(Ordering::Relaxed) > super::pace::cores()
    }

    pub fn best_assignment(&self) -> Option<Vec<Number>> {
        self.state().best_assignment.clone()
    }

    pub fn count(&self) -> usize {
        self.state().count
    }

    pub fn best(&self) -> Option<Number> {
        self.state().best.clone()
    }

    /// No solution has an objective below this.
    pub fn exact_bound(&self) -> Option<Number> {
        self.state().exact_bound.clone()
    }

    /// As `exact_bound`, with floating point trusted too.
    pub fn bound(&self) -> Option<Number> {
        self.state().bound().cloned()
    }

    /// An error tells the engine to return with it.
    pub fn raise_bound(&self, bound: Number, proof: Proof) -> Result<(), End> {
        let mut state = self.state();
        // A bound beyond a checked solution shows that the engine has been misled.
        if state.best.as_ref().is_some_and(|best| !self.is_near(best, &bound, proof))
            && state.best.as_ref() < Some(&bound)
        {
            return Err(End::Unsuited);
        }
        let before = state.bound().cloned();
        let known = if proof == Proof::Exact { &mut state.exact_bound } else { &mut state.numeric_bound };
        *known = known.take().max(Some(bound));
        if state.bound() != before.as_ref() {
            self.judge.note_bound(state.bound());
        }
        self.verdict(&state)
    }

    /// Posts an assignment that the engine is sure of. An error tells the engine to return with it.
    pub fn offer(&self, assignment: &[Number]) -> Result<(), End> {
        match self.prepared.values(assignment) {
            Ok(values) => self.post(assignment, values),
            // An interrupted engine may hand over half an answer.
            Err(_) if self.is_over() => Err(End::Stopped),
            Err(origin) => Err(End::Failed(Box::new(
                internal_error("an answer broke a rule here, and was thrown away").at(origin),
            ))),
        }
    }

    /// For engines that work in floating point: a wrong assignment is no fault, and gives false.
    pub fn offer_if_right(&self, assignment: &[Number]) -> Result<bool, End> {
        let variables = self.problem().terms.variables().iter();
        let is_inside = variables.zip(assignment).all(|((_, domain), value)| domain.contains(value));
        match is_inside.then(|| self.prepared.values(assignment)) {
            Some(Ok(values)) => self.post(assignment, values).map(|()| true),
            _ => Ok(false),
        }
    }

    fn post(&self, assignment: &[Number], values: Values) -> Result<(), End> {
        let problem = self.prepared.original();
        let objective = problem.objective.map(|objective| values[objective].clone());
        let told_apart = problem.decisions.iter().filter(|_| objective.is_none());
        let decisions: Box<[Number]> = told_apart.map(|&decision| values[decision].clone()).collect();
        let is_news = |state: &State| match &objective {
            Some(objective) => state.best.as_ref().is_none_or(|best| objective < best),
            None => !state.seen.contains(&decisions),
        };
        if !is_news(&self.state()) {
            return if self.is_over() { Err(End::Stopped) } else { Ok(()) };
        }
        let publish = self.judge.admit(values)?;

        let mut state = self.state();
        if is_news(&state) && self.request.wanted.is_none_or(|wanted| state.count < wanted) {
            publish();
            state.count += 1;
            match objective {
                Some(objective) => {
                    if state
                        .numeric_bound
                        .take_if(|it| objective < *it && !self.is_near(&objective, it, Proof::Numeric))
                        .is_some()
                    {
                        self.judge.note_bound(state.bound());
                    }
                    (state.best, state.best_assignment) = (Some(objective), Some(assignment.to_vec()));
                }
                None => drop(state.seen.insert(decisions)),
            }
        }
        self.verdict(&state)
    }

    /// Whether a solution meets a bound. Floating point may miss by a billionth, but never by a step that people count.
    fn is_near(&self, best: &Number, bound: &Number, proof: Proof) -> bool {
        let (terms, gap) = (&self.problem().terms, (best - bound).abs());
        let Some(objective) = self.problem().objective.filter(|_| proof == Proof::Numeric) else {
            return gap.is_zero();
        };
        let constant = if let Node::Sum(_, constant) = terms.node(objective) { constant } else { &Number::ZERO };
        let size = best.abs().min((best - constant).abs());
        let counted_step = terms.bounds(objective).step.as_ref().filter(|step| step.to_f64() >= SMALLEST_COUNTED_STEP);
        &gap * &1_000_000_000.into() <= size && counted_step.is_none_or(|step| gap < *step)
    }

    fn verdict(&self, state: &State) -> Result<(), End> {
        let size = self.judge.solution_bytes() + self.problem().decisions.len() * size_of::<Number>();
        let meets = |bound: &Option<Number>, proof| {
            state.best.as_ref().zip(bound.as_ref()).is_some_and(|(best, it)| self.is_near(best, it, proof))
        };
        if self.request.wanted.is_some_and(|wanted| state.count >= wanted) {
            Err(End::Enough)
        } else if meets(&state.exact_bound, Proof::Exact) {
            Err(End::PROVED)
        } else if meets(&state.numeric_bound, Proof::Numeric) {
            Err(End::Exhausted(Proof::Numeric))
        } else if state.best.is_none() && state.count * size > MOST_SOLUTION_BYTES {
            Err(End::Full)
        } else if self.is_over() {
            Err(End::Stopped)
        } else {
            Ok(())
        }
    }
}

impl State {
    fn bound(&self) -> Option<&Number> {
        self.exact_bound.as_ref().max(self.numeric_bound.as_ref())
    }
}
