//! Improves the levels of a goal one after another, and then lists the solutions that were asked for.
//!
//! A level that is hard to prove must not starve the later ones. When it stalls they get their turn, and the search
//! then comes back to it with more patience.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cdmn_model::document::Place;
use cdmn_model::evaluate::Evaluator;
use cdmn_model::typed::Goal;
use cdmn_model::{Diagnostic, Model, Number};

use super::judge::{Court, ModelJudge};
use super::race::race;
use super::{Event, Finish, LAST_CALL, Options, Report, Score, with_flag};
use crate::engines::{Board, Request};
use crate::ground::{Grounding, Level};
use crate::problem::{Prepared, Problem, Relation, Term};

const FIRST_PATIENCE: Duration = Duration::from_secs(2);
const PATIENCE_GROWTH: u32 = 4;

struct Search<'a> {
    court: Court<'a>,
    problem: Problem,
    options: &'a Options,
    /// How many solutions to list once the levels are proved. `None` if the best one is all that is asked for.
    listing: Option<Option<usize>>,
    /// How many values differ from those of an earlier plan.
    changes: Option<Term>,
}

/// One race of the engines.
#[derive(Default)]
struct Round {
    level: Option<usize>,
    wanted: Option<usize>,
    /// Whether the levels before it are proved.
    is_sure: bool,
    /// How long it may go without a better solution.
    patience: Option<Duration>,
    /// Only the earlier plan will do.
    is_start: bool,
}

pub(super) fn search_ground(
    model: &Model,
    grounding: Grounding,
    options: &Options,
    stop: &AtomicBool,
    report: Report,
) -> Finish {
    let Grounding { problem, decoder, mut levels, .. } = grounding;
    let changes = levels.split_off(model.levels().len()).pop().map(|level| level.term);
    let listing = match model.goal {
        Goal::Get(wanted) if wanted != Some(1) || levels.is_empty() => Some(wanted),
        Goal::Propagate => Some(Some(1)),
        _ => None,
    };
    let variables = problem
        .terms
        .variables()
        .iter()
        .map(|(term, _)| *term)
        .filter(|_| levels.len() > 1 || changes.is_some())
        .collect();
    let levels: Vec<_> = levels.into_iter().zip(model.levels()).collect();
    let search = |abandon: &AtomicBool, levels| {
        let (decoder, evaluator) = (&decoder, Evaluator::new(model, abandon));
        let court = Court { model, decoder, levels, variables, evaluator, stop, report, best: None.into() };
        Search { court, problem, options, listing, changes }.run()
    };
    if levels.is_empty() {
        return search(stop, levels);
    }
    let mut stopped = None;
    let is_too_late = || stop.load(Ordering::Relaxed) && stopped.get_or_insert_with(Instant::now).elapsed() > LAST_CALL;
    with_flag(is_too_late, |abandon| search(abandon, levels))
}

impl Search<'_> {
    fn run(mut self) -> Finish {
        let (count, mut proved, mut patience) = (self.court.levels.len(), 0, FIRST_PATIENCE);
        if self.changes.is_some() {
            let start = Round {
                level: (count > 0).then_some(0),
                wanted: (count == 0).then_some(1),
                is_start: true,
                ..Round::default()
            };
            match self.round(&start).0 {
                Finish::Enough => return Finish::Enough,
                Finish::Stopped => return Finish::Stopped,
                _ => {}
            }
        }
        while proved < count {
            let unproved = proved..count;
            for level in unproved {
                let is_sure = level == proved;
                let has_rivals = !is_sure || level + 1 < count;
                let round =
                    Round { level: Some(level), is_sure, patience: has_rivals.then_some(patience), ..Round::default() };
                let can_be_null = self.court.levels[level].0.null != Term::FALSE;
                match self.round(&round) {
                    (Finish::Optimal, _) => proved += usize::from(is_sure),
                    (Finish::NoSolution, _) if can_be_null => proved += usize::from(is_sure),
                    (Finish::GaveUp(_), true) => {}
                    (Finish::Unbounded | Finish::Unattained(_) | Finish::GaveUp(_), _) if !is_sure => break,
                    (finish, _) => return finish,
                }
            }
            patience = patience.saturating_mul(PATIENCE_GROWTH);
        }
        let best = self.court.best().clone();
        let finish = match (self.listing, &best) {
            (None, Some(_)) => Finish::Optimal,
            (listing, _) => {
                self.round(&Round { wanted: listing.unwrap_or(Some(1)), is_sure: true, ..Round::default() }).0
            }
        };
        // A null objective is never optimal, but its solution is still a solution.
        let is_null = |level: &usize| best.as_ref().is_none_or(|best| best.values[*level].is_none());
        for level in (0..count).filter(is_null).filter(|_| matches!(finish, Finish::Enough | Finish::Optimal)) {
            let warning = Diagnostic::warning(match count {
                1 => "The goal's value is null in every solution, so none is the best.",
                _ => "This goal's value is null in every solution that is best so far, so it settles nothing.",
            });
            (self.court.report)(Event::Note(warning.at(self.court.levels[level].1.expression.place)));
        }
        finish
    }

    /// Also gives whether it ran out of patience.
    fn round(&mut self, round: &Round) -> (Finish, bool) {
        let (count, best) = (self.court.levels.len(), self.court.best().clone());
        let can_be_null = round.level.is_some_and(|level| self.court.levels[level].0.null != Term::FALSE);
        let is_final = round.level.is_none_or(|level| level + 1 == count && self.listing.is_none());
        let is_last = is_final && round.is_sure && self.court.model.goal != Goal::Propagate;
        // A problem can be large, so it is copied only if another round may need it.
        let problem = if is_last && !can_be_null { std::mem::take(&mut self.problem) } else { self.problem.clone() };
        let mut problem = self.with_goal(problem, round.level, best.as_ref().map_or(&[], |best| &best.values));
        if let Some(changes) = self.changes.filter(|_| round.is_start) {
            let is_same = problem.terms.compare(changes, Relation::AtMost, &Number::ZERO);
            problem.require(is_same, Place::REQUEST);
        }

        let (court, is_stopped) = (&self.court, || self.court.stop.load(Ordering::Relaxed));
        let leading = Score::leading(court.levels.iter().map(|(_, objective)| objective.is_stated));
        let tells_bound = round.is_sure && round.level == Some(leading);
        let has_null_level = best.as_ref().map_or(count > 1, |best| best.values.contains(&None));
        let judge = ModelJudge {
            court,
            level: round.level,
            tells_bound,
            is_last: is_last && !has_null_level,
            warned_gaps: Default::default(),
        };
        let of_levels = court.levels.iter().flat_map(|(level, _)| [level.term, level.null]);
        let shown = court.decoder.roots().into_iter().chain(of_levels).chain(court.variables.clone()).collect();
        let prepared = Prepared::new(problem, shown, &is_stopped);

        let started = Instant::now();
        let has_stalled = || {
            let found = round.patience.and_then(|_| court.best().as_ref().map(|best| best.found.max(started)));
            found.zip(round.patience).is_some_and(|(found, patience)| found.elapsed() > patience.max(found - started))
        };
        let race_until = |is_stopped: &(dyn Fn() -> bool + Sync)| {
            let board = Board::new(&prepared, Request { wanted: round.wanted, is_stopped, seed: 0 }, &judge);
            crate::engines::Judge::note_bound(&judge, board.bound().as_ref());
            let start =
                best.as_ref().filter(|_| round.level.is_some()).map(|it| prepared.narrowed_assignment(&it.assignment));
            let verdict = start.and_then(|start| board.offer_if_right(&start).err());
            verdict.iter().for_each(|end| board.settle(end));
            judge.finish(&board, verdict.unwrap_or_else(|| race(&board, &self.options.engines)))
        };
        match round.patience {
            None => (race_until(&is_stopped), false),
            Some(_) => with_flag(has_stalled, |stalled| {
                let has_stalled = || stalled.load(Ordering::Relaxed);
                (race_until(&|| is_stopped() || has_stalled()), has_stalled())
            }),
        }
    }

    /// Improves `level`, if any, while those before it stay as good as `best` has them.
    fn with_goal(&self, mut problem: Problem, level: Option<usize>, best: &[Option<Number>]) -> Problem {
        let levels = &self.court.levels;
        let kept = levels.iter().zip(best).take(level.unwrap_or(levels.len()));
        let kept = kept.filter_map(|(it, value)| Some((it, Some(value.as_ref()?))));
        for ((Level { term, null }, objective), limit) in kept.chain(level.map(|level| (&levels[level], None))) {
            let within = limit.map_or(Term::TRUE, |limit| problem.terms.compare(*term, Relation::AtMost, limit));
            let demand = problem.terms.unless(within, *null);
            problem.require(demand, objective.expression.place);
        }
        Problem { objective: level.map(|level| levels[level].0.term), ..problem }
    }
}
