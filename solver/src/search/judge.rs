//! Has the evaluator check each solution against the model itself, and reports those that pass.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use cdmn_model::evaluate::{Evaluator, Gap, Rejection};
use cdmn_model::typed::{Direction, Goal, SymbolId};
use cdmn_model::{Diagnostic, Model, Number, Solution};

use super::{Event, Finish, Report};
use crate::engines::{Board, End, Judge, Publish, native};
use crate::ground::Decoder;
use crate::problem::{Term, Values, internal_error};

const MOST_GAP_WARNINGS: usize = 10;

pub(super) struct ModelJudge<'a> {
    pub model: &'a Model,
    pub decoder: &'a Decoder,
    pub objective: Option<Term>,
    pub evaluator: Evaluator<'a>,
    pub stop: &'a AtomicBool,
    pub report: Report<'a>,
    /// Whether a verdict ends the whole search, so that it can be passed on without waiting for the other engines.
    pub is_last: bool,
    pub warned_gaps: Mutex<BTreeSet<(SymbolId, usize)>>,
}

impl Judge for ModelJudge<'_> {
    fn admit(&self, values: Values) -> Result<Publish<'_>, End> {
        let solution = self.decoder.solution(&values);
        let objective = self.objective.map(|objective| self.as_shown(&values[objective]));
        let gaps = self.recheck(&solution, objective.as_ref()).map_err(rejected)?;
        Ok(Box::new(move || {
            let warnings = self.gap_warnings(&gaps, &solution);
            (self.report)(Event::Solution { solution: Arc::new(solution), objective, warnings });
        }))
    }

    fn note_bound(&self, bound: Option<&Number>) {
        (self.report)(Event::Bound(bound.map(|bound| self.as_shown(bound))));
    }

    fn settle(&self, board: &Board, end: &End) {
        if let End::Exhausted(proof) = end {
            (self.report)(Event::Proof(*proof));
        }
        if native::is_any_missing() {
            let warning =
                Diagnostic::warning("CP-SAT or HiGHS could not be loaded, so large models are solved far more slowly.");
            (self.report)(Event::Note(warning.hint("Install the program again.")));
        }
        let finish = self.finish(board, end.clone());
        if self.is_last && finish != Finish::NoSolution {
            (self.report)(Event::Finished(finish));
        }
    }

    fn solution_bytes(&self) -> usize {
        self.decoder.solution_size()
    }
}

impl ModelJudge<'_> {
    /// Engines always minimise, so a goal to maximise has its sign turned.
    fn as_shown(&self, objective: &Number) -> Number {
        if matches!(self.model.goal, Goal::Optimize(Direction::Maximize, _)) { -objective } else { objective.clone() }
    }

    fn recheck(&self, solution: &Solution, objective: Option<&Number>) -> Result<Vec<Gap>, Rejection> {
        if let Goal::Optimize(_, written) = &self.model.goal
            && self.evaluator.objective(solution)?.as_number() != objective
        {
            return Err(Rejection::Broken(written.place));
        }
        self.evaluator.verify(solution)
    }

    fn gap_warnings(&self, gaps: &[Gap], solution: &Solution) -> Vec<Diagnostic> {
        let mut warned = self.warned_gaps.lock().unwrap_or_else(PoisonError::into_inner);
        if self.objective.is_some() {
            warned.clear();
        }
        let new = gaps.iter().filter(|gap| warned.len() < MOST_GAP_WARNINGS && warned.insert((gap.symbol, gap.entry)));
        new.map(|gap| self.evaluator.describe_gap(gap, solution)).collect()
    }

    pub fn finish(&self, board: &Board, end: End) -> Finish {
        match end {
            End::GaveUp(_) | End::Unsuited if self.stop.load(Ordering::Relaxed) => Finish::Stopped,
            End::Exhausted(_) if board.count() == 0 => Finish::NoSolution,
            End::Exhausted(_) if board.is_optimizing() => Finish::Optimal,
            End::Exhausted(_) => Finish::AllFound,
            End::Enough => Finish::Enough,
            End::Unbounded => Finish::Unbounded,
            End::Unattained(limit) => Finish::Unattained(self.as_shown(&limit)),
            End::Full => Finish::GaveUp(format!(
                "The search stopped at {} solutions, which is as many as fit in memory.",
                cdmn_model::text::grouped(board.count())
            )),
            End::Stopped if self.stop.load(Ordering::Relaxed) => Finish::Stopped,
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
