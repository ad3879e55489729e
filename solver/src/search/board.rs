//! Where engines post what they find. Nothing leaves here without being checked exactly, twice.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cdmn_model::document::Place;
use cdmn_model::evaluate::{Evaluator, Gap, Rejection};

use cdmn_model::typed::{Direction, Goal, SymbolId};
use cdmn_model::{Diagnostic, Model, Number, Solution};
use rustc_hash::FxHashSet;

use super::{End, Report, internal_error};
use crate::ground::Grounding;
use crate::outcome::Event;
use crate::problem::{Problem, Program, Rewritten, Values};

/// The most memory that a list of solutions may take.
const MOST_SOLUTION_BYTES: usize = 150 << 20;
const MOST_GAP_WARNINGS: usize = 10;

type Announce<'a> = &'a (dyn Fn(&Board, &End) + Sync);

pub struct Board<'a> {
    model: &'a Model,
    grounding: &'a Grounding,
    /// The engines work on the last of these, and each leads back to the one before.
    narrowed: Vec<Rewritten>,
    announce: Announce<'a>,
    evaluator: Evaluator<'a>,
    program: Program,
    wanted: Option<usize>,
    stop: &'a AtomicBool,
    is_settled: AtomicBool,
    report: Report<'a>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    count: usize,
    /// The decisions of each solution so far, since two engines may find the same one.
    seen: FxHashSet<Box<[Number]>>,
    best: Option<Number>,
    best_assignment: Option<Vec<Number>>,
    bound: Option<Number>,
    warned_gaps: BTreeSet<(SymbolId, usize)>,
}

impl<'a> Board<'a> {
    pub fn new(
        model: &'a Model,
        grounding: &'a Grounding,
        wanted: Option<usize>,
        stop: &'a AtomicBool,
        report: Report<'a>,
        announce: Announce<'a>,
    ) -> Self {
        let problem = &grounding.problem;
        let program = Program::new(&problem.terms, problem.roots().chain(grounding.decoder.roots()));
        let narrowed = problem.narrowed(&|| stop.load(Ordering::Relaxed));
        let problem = narrowed.last().map_or(problem, |last| &last.problem);
        let bound = problem.objective.and_then(|objective| problem.terms.bounds(objective).low.clone());
        let state = Mutex::new(State { bound, ..State::default() });
        Self {
            model,
            grounding,
            narrowed,
            announce,
            evaluator: Evaluator::new(model, stop),
            program,
            wanted,
            stop,
            is_settled: AtomicBool::new(false),
            report,
            state,
        }
    }

    pub fn problem(&self) -> &Problem {
        self.narrowed.last().map_or(&self.grounding.problem, |last| &last.problem)
    }

    pub fn wants_many(&self) -> bool {
        self.wanted != Some(1) && self.problem().objective.is_none()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether engines should return now.
    pub fn is_over(&self) -> bool {
        self.stop.load(Ordering::Relaxed) || self.is_settled.load(Ordering::Relaxed)
    }

    /// The first verdict ends the race.
    pub fn settle(&self, end: &End) {
        if !self.is_settled.swap(true, Ordering::Relaxed) {
            (self.announce)(self, end);
        }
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
    pub fn bound(&self) -> Option<Number> {
        self.state().bound.clone()
    }

    /// Engines always minimise, so a goal to maximise has its sign turned.
    pub fn as_shown(&self, objective: &Number) -> Number {
        if matches!(self.model.goal, Goal::Optimize(Direction::Maximize, _)) { -objective } else { objective.clone() }
    }

    pub fn raise_bound(&self, bound: Number) {
        let mut state = self.state();
        if state.bound.as_ref().is_none_or(|known| *known < bound) {
            (self.report)(Event::Bound(self.as_shown(&bound)));
            state.bound = Some(bound);
        }
    }

    /// Posts an assignment that the engine is sure of. An error tells the engine to return with it.
    pub fn offer(&self, assignment: &[Number]) -> Result<(), End> {
        let values = self.values(assignment).map_err(|origin| self.rejected(Rejection::Broken(origin)))?;
        self.post(assignment, &values)
    }

    /// For engines that work in floating point: a wrong assignment is no fault, and gives false.
    pub fn offer_if_right(&self, assignment: &[Number]) -> Result<bool, End> {
        let is_inside =
            self.problem().terms.variables().iter().zip(assignment).all(|((_, domain), value)| domain.contains(value));
        self.values(assignment)
            .ok()
            .filter(|_| is_inside)
            .map_or(Ok(false), |values| self.post(assignment, &values).map(|()| true))
    }

    /// The exact values of the terms as first grounded, or the origin of a constraint that they break.
    fn values(&self, assignment: &[Number]) -> Result<Values, Place> {
        let problem = &self.grounding.problem;
        let original = self
            .narrowed
            .iter()
            .rev()
            .fold(assignment.to_vec(), |assignment, step| step.original_assignment(&assignment));
        let values = self.program.run(&problem.terms, &original);
        problem
            .constraints
            .iter()
            .find(|constraint| !values.holds(constraint.term))
            .map_or(Ok(()), |broken| Err(broken.origin))
            .map(|()| values)
    }

    fn post(&self, assignment: &[Number], values: &Values) -> Result<(), End> {
        let problem = &self.grounding.problem;
        let objective = problem.objective.map(|objective| values[objective].clone());
        let decisions: Box<[Number]> = problem
            .decisions
            .iter()
            .filter(|_| objective.is_none())
            .map(|&decision| values[decision].clone())
            .collect();
        let is_news = |state: &State| match &objective {
            Some(objective) => state.best.as_ref().is_none_or(|best| objective < best),
            None => !state.seen.contains(&decisions),
        };
        if !is_news(&self.state()) {
            return if self.is_over() { Err(End::Stopped) } else { Ok(()) };
        }
        let solution = self.grounding.decoder.solution(values);
        let shown = objective.as_ref().map(|objective| self.as_shown(objective));
        let gaps = self.recheck(&solution, shown.as_ref()).map_err(|rejection| self.rejected(rejection))?;

        let mut state = self.state();
        if is_news(&state) && self.wanted.is_none_or(|wanted| state.count < wanted) {
            let warnings = self.gap_warnings(&mut state, &gaps, &solution);
            (self.report)(Event::Solution { solution: Arc::new(solution), objective: shown, warnings });
            state.count += 1;
            match objective {
                Some(objective) => (state.best, state.best_assignment) = (Some(objective), Some(assignment.to_vec())),
                None => drop(state.seen.insert(decisions)),
            }
        }
        self.verdict(&state)
    }

    fn recheck(&self, solution: &Solution, objective: Option<&Number>) -> Result<Vec<Gap>, Rejection> {
        if let Goal::Optimize(_, written) = &self.model.goal
            && self.evaluator.objective(solution)?.as_number() != objective
        {
            return Err(Rejection::Broken(written.place));
        }
        self.evaluator.verify(solution)
    }

    fn rejected(&self, rejection: Rejection) -> End {
        match rejection {
            Rejection::Stopped => End::Stopped,
            // An interrupted engine may hand over half an answer.
            _ if self.is_over() => End::Stopped,
            Rejection::Broken(place) => End::Failed(Box::new(
                internal_error("an answer failed the independent check here, and was thrown away").at(place),
            )),
            Rejection::TooLarge(place) => {
                End::Failed(Box::new(Diagnostic::error("This power is too large to work out.").at(place)))
            }
        }
    }

    fn gap_warnings(&self, state: &mut State, gaps: &[Gap], solution: &Solution) -> Vec<Diagnostic> {
        if self.problem().objective.is_some() {
            state.warned_gaps.clear();
        }
        let new = gaps.iter().filter(|gap| {
            state.warned_gaps.len() < MOST_GAP_WARNINGS && state.warned_gaps.insert((gap.symbol, gap.entry))
        });
        new.map(|gap| self.evaluator.describe_gap(gap, solution)).collect()
    }

    fn verdict(&self, state: &State) -> Result<(), End> {
        let size = self.grounding.decoder.solution_size() + self.problem().decisions.len() * size_of::<Number>();
        if self.wanted.is_some_and(|wanted| state.count >= wanted) {
            Err(End::Enough)
        } else if state.best.is_some() && state.best <= state.bound {
            Err(End::Exhausted)
        } else if state.best.is_none() && state.count * size > MOST_SOLUTION_BYTES {
            Err(End::Full)
        } else if self.is_over() {
            Err(End::Stopped)
        } else {
            Ok(())
        }
    }
}
