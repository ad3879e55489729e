//! A linear problem in floating point, and runs of HiGHS on it.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use cdmn_model::Number;

use crate::engines::forms::{best_columns, board_assignment};
use crate::engines::native::{Exchange, Highs, Matrix, Setting, Verdict};
use crate::engines::{Board, End};
use crate::problem::linear::{Column, Form, LinearProblem};

/// Whole factors are kept whole up to this size, since HiGHS makes use of that.
const LARGEST_WHOLE_FACTOR: f64 = 1e6;
/// With factors further apart than this in one row, its tolerances could hide a part of the row.
const WIDEST_SAFE_RATIO: f64 = 1e7;
const LARGEST_SAFE_VALUE: f64 = 1e10;
const POLISHING_TIME: Duration = Duration::from_secs(10);

pub(super) struct Rows<'a> {
    pub problem: &'a LinearProblem,
    board: &'a Board<'a>,
    library: &'static Highs,
    matrix: Arc<Matrix>,
    /// What the costs were divided by.
    unit: Number,
    /// Whether the numbers are such that a bound can be trusted.
    pub is_tame: bool,
    pub whole_problem: Setting,
}

pub(super) fn take<T>(slot: &Mutex<Option<T>>) -> Option<T> {
    slot.lock().unwrap_or_else(PoisonError::into_inner).take()
}

/// What to divide a row by.
fn unit_of(form: &Form) -> Number {
    let (step, largest) = (form.step(), form.parts.iter().map(|(_, factor)| factor.abs()).max().unwrap_or(Number::ONE));
    let is_small = largest.to_f64() <= step.to_f64() * LARGEST_WHOLE_FACTOR;
    if is_small { step } else { largest.divide(&1000.into()).unwrap_or(Number::ONE) }
}

fn is_tame(factors: &[f64], widest_ratio: f64) -> bool {
    let sizes = || factors.iter().map(|factor| factor.abs());
    sizes().fold(0.0, f64::max) <= sizes().fold(f64::INFINITY, f64::min) * widest_ratio
}

impl<'a> Rows<'a> {
    pub fn new(board: &'a Board<'a>, problem: &'a LinearProblem, library: &'static Highs) -> Self {
        let mut matrix = Matrix { costs: vec![0.0; problem.columns.len()], ..Matrix::default() };
        let (unit, mut has_tame_rows) = (unit_of(&problem.objective), true);
        let scaled = |number: &Number, unit: &Number| number.divide(unit).map_or(0.0, |it| it.to_f64());
        let costs: Vec<f64> = problem.objective.parts.iter().map(|(_, cost)| scaled(cost, &unit)).collect();
        problem.objective.parts.iter().zip(&costs).for_each(|((column, _), cost)| matrix.costs[*column] = *cost);
        for row in &problem.rows {
            let (unit, start) = (unit_of(&row.form), matrix.factors.len());
            let limit = -scaled(&row.form.constant, &unit);
            matrix.starts.push(start as i32);
            matrix.row_bounds[0].push(if row.is_equation { limit } else { f64::NEG_INFINITY });
            matrix.row_bounds[1].push(limit);
            matrix.columns.extend(row.form.parts.iter().map(|(column, _)| *column as i32));
            matrix.factors.extend(row.form.parts.iter().map(|(_, factor)| scaled(factor, &unit)));
            has_tame_rows &= is_tame(&matrix.factors[start..], WIDEST_SAFE_RATIO) && limit.abs() <= LARGEST_SAFE_VALUE;
        }
        let ends = |end: fn(&Column) -> &Option<Number>, far: f64| {
            problem.columns.iter().map(|it| end(it).as_ref().map_or(far, Number::to_f64)).collect::<Vec<f64>>()
        };
        let bounds = [ends(|it| &it.low, f64::NEG_INFINITY), ends(|it| &it.high, f64::INFINITY)];
        let has_tame_bounds = bounds.iter().flatten().all(|end| end.is_infinite() || end.abs() <= LARGEST_SAFE_VALUE);
        let options = [
            (c"output_flag", "false"),
            (c"threads", "1"),
            (c"mip_rel_gap", "0"),
            (c"mip_abs_gap", "0"),
            (c"mip_feasibility_tolerance", "1e-8"),
        ];
        let kinds = problem.columns.iter().map(|it| it.is_whole.into()).collect();
        let options = options.map(|(name, value)| (name, value.to_owned())).into();
        let whole_problem = Setting { bounds, kinds, options, start: Vec::new() };
        let is_tame = has_tame_rows && has_tame_bounds && is_tame(&costs, WIDEST_SAFE_RATIO * 10.0);
        Self { problem, board, library, matrix: matrix.into(), unit, is_tame, whole_problem }
    }

    /// The board's best solution, in the columns that follow from it.
    pub fn best(&self) -> Option<Vec<(usize, f64)>> {
        let columns = best_columns(self.board, self.problem)?.into_iter().enumerate();
        Some(columns.filter_map(|(column, value)| Some((column, value?.to_f64()))).collect())
    }

    /// HiGHS can't be interrupted at every stage, so it gets a thread that may be left behind. `watch` is called often.
    pub fn run(
        &self,
        mut setting: Setting,
        time: Duration,
        mut watch: impl FnMut(&Exchange) -> Result<(), End>,
    ) -> Result<Verdict, End> {
        setting.options.push((c"time_limit", time.as_secs_f64().to_string()));
        let (exchange, (sender, verdicts)) = (Arc::new(Exchange::default()), channel());
        let (library, matrix, shared) = (self.library, self.matrix.clone(), exchange.clone());
        let thread = std::thread::Builder::new().stack_size(64 << 20);
        thread.spawn(move || sender.send(library.run(&matrix, &setting, &shared))).map_err(|_| End::Unsuited)?;
        let mut follow = || loop {
            let verdict = verdicts.recv_timeout(Duration::from_millis(5));
            let is_over = self.board.is_over();
            watch(&exchange)?;
            match verdict {
                Err(RecvTimeoutError::Timeout) if is_over => return Err(End::Stopped),
                Err(RecvTimeoutError::Timeout) => {}
                other => return other.map_err(|_| End::Unsuited),
            }
        };
        let verdict = follow();
        exchange.is_stopped.store(true, Ordering::Relaxed);
        verdict
    }

    pub fn costs(&self) -> &[f64] {
        &self.matrix.costs
    }

    pub fn cost_of(&self, values: &[f64]) -> f64 {
        self.costs().iter().zip(values).map(|(cost, value)| cost * value).sum()
    }

    /// Makes a solution exact and posts it. Gives whether it was the best so far.
    pub fn offer(&self, values: &[f64]) -> Result<bool, End> {
        let (cost, before) = (self.cost_of(values) * self.unit.to_f64(), self.board.best());
        let to_beat = before.as_ref().map(|best| (best - &self.problem.objective.constant).to_f64());
        if to_beat.is_some_and(|to_beat| cost >= to_beat - 1e-14 * cost.abs()) {
            return Ok(false);
        }
        if !self.offer_exactly(values)? && !self.problem.is_all_whole() {
            self.polish(values)?.map(|polished| self.offer_exactly(&polished)).transpose()?;
        }
        Ok(self.board.best() != before)
    }

    fn offer_exactly(&self, values: &[f64]) -> Result<bool, End> {
        let Some(exact) = self.problem.exact_columns(values, &|| self.board.is_over()) else {
            return Err(End::Stopped);
        };
        self.board.offer_if_right(&board_assignment(self.board, self.problem, |column| exact[column].clone()))
    }

    /// With the whole columns rounded, the others are worked out again, which puts them exactly on a corner.
    pub fn polish(&self, values: &[f64]) -> Result<Option<Vec<f64>>, End> {
        let (mut setting, mut polished) = (self.whole_problem.clone(), None);
        for (column, value) in values.iter().enumerate().filter(|(column, _)| self.problem.columns[*column].is_whole) {
            setting.bounds.iter_mut().for_each(|ends| ends[column] = value.round());
        }
        setting.kinds.fill(0);
        setting.options.push((c"primal_feasibility_tolerance", "1e-10".to_owned()));
        self.run(setting, POLISHING_TIME, |exchange| {
            polished = take(&exchange.found).or(polished.take());
            Ok(())
        })?;
        Ok(polished)
    }

    /// HiGHS's bound in the objective's own terms, rounded up where that moves in whole steps.
    pub fn exact_bound(&self, bound: f64) -> Option<Number> {
        let (objective, step) = (&self.problem.objective, self.problem.objective.step());
        let is_stepped = objective.parts.iter().all(|(column, _)| self.problem.columns[*column].is_whole);
        let sum = match is_stepped && step == self.unit {
            true => Number::parse(&(bound - 0.01 - 1e-9 * bound.abs()).ceil().to_string())?,
            false => Number::parse(&format!("{bound:.12e}"))?,
        };
        Some(&objective.constant + &(&sum * &self.unit))
    }
}
