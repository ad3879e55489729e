//! Has the evaluator check each solution against the model itself, and reports those that pass.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use cdmn_model::evaluate::{Evaluator, Gap, Rejection};
use cdmn_model::syntax::print_goal;
use cdmn_model::typed::{Direction, Objective, SymbolId};
use cdmn_model::{Diagnostic, Model, Number, Solution, Value};

use super::{Event, Finish, Report, Score};
use crate::engines::{Board, End, Judge, Publish, native};
use crate::ground::{Decoder, Level};
use crate::problem::{Term, Values, internal_error};

const MOST_GAP_WARNINGS: usize = 10;

/// What all the rounds of one search share.
pub(super) struct Court<'a> {
    pub model: &'a Model,
    pub decoder: &'a Decoder,
    pub levels: Vec<(Level, Objective)>,
    /// The problem's variables, where a later round is to start from a solution.
    pub variables: Vec<Term>,
    pub evaluator: Evaluator<'a>,
    pub stop: &'a AtomicBool,
    pub report: Report<'a>,
    pub best: Mutex<Option<Best>>,
}

#[derive(Clone)]
pub(super) struct Best {
    /// Of each level, as the engines minimise it. `None` for null.
    pub values: Vec<Option<Number>>,
    pub assignment: Vec<Number>,
    pub found: Instant,
}

pub(super) struct ModelJudge<'a> {
    pub court: &'a Court<'a>,
    /// The one being improved. Without it, solutions are listed.
    pub level: Option<usize>,
    /// Whether the engines' bound is one on the value that is shown.
    pub tells_bound: bool,
    /// Whether a verdict ends the whole search, so that it can be passed on without waiting for the other engines.
    pub is_last: bool,
    pub warned_gaps: Mutex<BTreeSet<(SymbolId, usize)>>,
}

impl Court<'_> {
    pub fn best(&self) -> MutexGuard<'_, Option<Best>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Engines always minimise, so a goal to maximise has its sign turned.
    fn as_shown(&self, level: usize, value: &Number) -> Number {
        if self.levels[level].1.direction == Direction::Maximize { -value } else { value.clone() }
    }

    /// By the evaluator, which must agree with the engines.
    fn scores(&self, solution: &Solution, values: &[Option<Number>]) -> Result<Vec<Score>, Rejection> {
        let score = |(level, value): (usize, Value)| {
            let objective = &self.levels[level].1;
            let is_same = value.magnitude() == values[level].as_ref().map(|it| self.as_shown(level, it)).as_ref();
            let score = Score {
                goal: print_goal(objective, &self.model.glossary),
                value,
                is_stated: objective.is_stated,
                counts: objective.counts,
            };
            is_same.then_some(score).ok_or(Rejection::Broken(objective.expression.place))
        };
        self.evaluator.objectives(solution)?.into_iter().enumerate().map(score).collect()
    }

    /// Keeps it unless the best so far is as good. A null is worse than any value.
    fn improves(&self, new: Best) -> bool {
        let rank = |it: &Best| it.values.iter().map(|value| (value.is_none(), value.clone())).collect::<Vec<_>>();
        let mut best = self.best();
        let is_better = best.as_ref().is_none_or(|best| rank(&new) < rank(best));
        is_better.then(|| *best = Some(new)).is_some()
    }
}

impl Judge for ModelJudge<'_> {
    fn admit(&self, values: Values) -> Result<Publish<'_>, End> {
        let (court, solution) = (self.court, self.court.decoder.solution(&values));
        let of_level = |(level, _): &(Level, _)| (!values.holds(level.null)).then(|| values[level.term].clone());
        let of_levels: Vec<Option<Number>> = court.levels.iter().map(of_level).collect();
        let scores = court.scores(&solution, &of_levels).map_err(rejected)?;
        let gaps = court.evaluator.verify(&solution).map_err(rejected)?;
        let broken = court.evaluator.broken_preferences(&solution).map_err(rejected)?;
        let assignment = court.variables.iter().map(|&variable| values[variable].clone()).collect();
        Ok(Box::new(move || {
            if self.level.is_none() || court.improves(Best { values: of_levels, assignment, found: Instant::now() }) {
                let (warnings, scores) =
                    (self.gap_warnings(&gaps, &solution), self.level.map_or(Vec::new(), |_| scores));
                (court.report)(Event::Solution { solution: Arc::new(solution), scores, broken, warnings });
            }
        }))
    }

    fn note_bound(&self, bound: Option<&Number>) {
        if let Some(level) = self.level.filter(|_| self.tells_bound) {
            (self.court.report)(Event::Bound(bound.map(|bound| self.court.as_shown(level, bound))));
        }
    }

    fn settle(&self, board: &Board, end: &End) {
        if let End::Exhausted(proof) = end {
            (self.court.report)(Event::Proof(*proof));
        }
        if native::is_any_missing() {
            let warning =
                Diagnostic::warning("CP-SAT or HiGHS could not be loaded, so large models are solved far more slowly.");
            (self.court.report)(Event::Note(warning.hint("Install the program again.")));
        }
        let finish = self.finish(board, end.clone());
        if self.is_last && finish != Finish::NoSolution {
            (self.court.report)(Event::Finished(finish));
        }
    }

    fn solution_bytes(&self) -> usize {
        self.court.decoder.solution_size()
    }
}

impl ModelJudge<'_> {
    fn gap_warnings(&self, gaps: &[Gap], solution: &Solution) -> Vec<Diagnostic> {
        let mut warned = self.warned_gaps.lock().unwrap_or_else(PoisonError::into_inner);
        if self.level.is_some() {
            warned.clear();
        }
        let new = gaps.iter().filter(|gap| warned.len() < MOST_GAP_WARNINGS && warned.insert((gap.symbol, gap.entry)));
        new.map(|gap| self.court.evaluator.describe_gap(gap, solution)).collect()
    }

    pub fn finish(&self, board: &Board, end: End) -> Finish {
        match end {
            End::GaveUp(_) | End::Unsuited if self.court.stop.load(Ordering::Relaxed) => Finish::Stopped,
            End::Exhausted(_) if board.count() == 0 => Finish::NoSolution,
            End::Exhausted(_) if board.is_optimizing() => Finish::Optimal,
            End::Exhausted(_) => Finish::AllFound,
            End::Enough => Finish::Enough,
            End::Unbounded => Finish::Unbounded,
            End::Unattained(limit) => Finish::Unattained(self.court.as_shown(self.level.unwrap_or(0), &limit)),
            End::Full => Finish::GaveUp(format!(
                "The search stopped at {} solutions, which is as many as fit in memory.",
                cdmn_model::text::grouped(board.count())
            )),
            End::Stopped if self.court.stop.load(Ordering::Relaxed) => Finish::Stopped,
            End::Unsuited | End::Stopped => Finish::GaveUp("No engine could decide this model.".to_owned()),
            End::GaveUp(reason) => Finish::GaveUp(reason),
            End::Failed(problem) => Finish::Failed(*problem),
        }
    }
}

fn rejected(rejection: Rejection) -> End {
    let failed = |mistake: Diagnostic| End::Failed(Box::new(mistake));
    match rejection {
        Rejection::Stopped => End::Stopped,
        Rejection::Broken(place) => {
            failed(internal_error("an answer failed the independent check here, and was thrown away").at(place))
        }
        Rejection::TooLarge(place) => failed(Diagnostic::error("This power is too large to work out.").at(place)),
    }
}
