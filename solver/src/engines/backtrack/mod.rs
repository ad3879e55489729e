//! Exact depth-first search with bounds propagation.
//!
//! It learns nothing, so it loses on hard problems. But it starts in microseconds, always gives the same answer, and lists
//! solutions far faster than asking Z3 for one more.

use super::{Board, End, Engine, Forms};
use crate::problem::linear::{Column, LinearProblem};

/// A sum that may not pass its limit.
struct Cap {
    parts: Vec<(usize, i64)>,
    /// The limit less the least that the sum can be.
    slack: i64,
    /// While the slack is at least this, no column is limited by it.
    widest: i64,
    is_queued: bool,
}

struct Search {
    /// Each column's low and high bound.
    bounds: Vec<[i64; 2]>,
    caps: Vec<Cap>,
    /// For each column and each of its bounds: the caps that lose slack as that bound moves in, and how fast.
    watchers: Vec<[Vec<(usize, i64)>; 2]>,
    trail: Vec<(usize, usize, i64)>,
    queue: Vec<usize>,
    prefers_high: Vec<bool>,
    steps: usize,
}

/// The untried half of a column's range.
struct Alternative {
    trail: usize,
    column: usize,
    side: usize,
    bound: i64,
}

const LOW: usize = 0;
const HIGH: usize = 1;

/// Gives up after this many steps without a new solution, or when optimising, in all.
#[derive(Debug)]
pub struct Backtracking(pub usize);

impl Engine for Backtracking {
    fn run(&self, board: &Board, forms: &Forms) -> End {
        let listing = board.problem().is_discrete().then(|| forms.listing(board)).flatten();
        let Some(problem) = listing else { return End::Unsuited };
        // Improvements come far faster than they can be checked, so only the last is posted.
        let mut best = None;
        let end = run(problem, board, self.0, &mut best);
        best.and_then(|best| board.offer(&problem.assignment(|column| best[column][LOW].into())).err()).unwrap_or(end)
    }
}

fn run(problem: &LinearProblem, board: &Board, patience: usize, best: &mut Option<Vec<[i64; 2]>>) -> End {
    let Some(mut search) = Search::new(problem) else { return End::Unsuited };
    let is_optimizing = board.problem().objective.is_some();
    let (mut alternatives, mut next_column, mut objective_limit) = (Vec::<Alternative>::new(), 0, i64::MAX / 2);
    loop {
        let is_tired = |steps: usize| steps > patience || board.is_over();
        let Some(is_consistent) = search.propagate(is_tired) else { return End::Unsuited };
        if is_consistent {
            if let Some(column) = (next_column..search.bounds.len())
                .find(|&column| search.bounds[column][LOW] < search.bounds[column][HIGH])
            {
                alternatives.push(search.branch(column));
                next_column = column;
                continue;
            }
            let known = board.count();
            if is_optimizing {
                let limit = search.caps[0]
                    .parts
                    .iter()
                    .map(|&(column, factor)| factor * search.bounds[column][LOW])
                    .sum::<i64>()
                    - 1;
                search.caps[0].slack -= std::mem::replace(&mut objective_limit, limit) - limit;
                search.steps += best.insert(search.bounds.clone()).len();
            } else if let Err(end) = board.offer(&problem.assignment(|column| search.bounds[column][LOW].into())) {
                return end;
            } else if board.count() > known {
                search.steps = 0;
            }
        }
        let Some(alternative) = alternatives.pop() else { return End::PROVED };
        search.undo(alternative.trail);
        search.tighten(alternative.column, alternative.side, alternative.bound);
        search.enqueue(0);
        next_column = alternative.column;
    }
}

impl Search {
    /// `None` unless every column is whole and bounded, and no sum can overflow. The first cap is the objective's.
    fn new(problem: &LinearProblem) -> Option<Self> {
        let small = |end: &Option<cdmn_model::Number>| end.as_ref()?.to_i64().filter(|it| it.unsigned_abs() < 1 << 44);
        let ends = |it: &Column| Some([small(&it.low)?, small(&it.high)?]).filter(|_| it.is_whole);
        let bounds: Vec<[i64; 2]> = problem.columns.iter().map(ends).collect::<Option<_>>()?;
        let count = bounds.len();
        let mut search = Self {
            bounds,
            caps: Vec::new(),
            watchers: vec![Default::default(); count],
            trail: Vec::new(),
            queue: Vec::new(),
            prefers_high: vec![false; count],
            steps: 0,
        };
        let costs = problem.objective.whole_parts(&problem.objective.step())?;
        costs.iter().for_each(|&(column, factor)| search.prefers_high[column] = factor < 0);
        search.add_cap(costs, i64::MAX / 2)?;
        for row in &problem.rows {
            let (parts, limit) = row.form.whole_row(row.is_equation)?;
            if row.is_equation {
                search.add_cap(parts.iter().map(|&(column, factor)| (column, -factor)).collect(), -limit)?;
                // Picking a value settles a choice, where ruling one out hardly does.
                parts.iter().filter(|_| limit == 1).for_each(|&(column, _)| search.prefers_high[column] = true);
            }
            search.add_cap(parts, limit)?;
        }
        Some(search)
    }

    fn add_cap(&mut self, parts: Vec<(usize, i64)>, limit: i64) -> Option<()> {
        let (index, mut slack, mut widest, mut reach) = (self.caps.len(), limit, 0, 0i64);
        for &(column, factor) in &parts {
            let ([low, high], side) = (self.bounds[column], usize::from(factor < 0));
            reach = reach
                .checked_add(factor.abs().checked_mul(low.abs().max(high.abs()))?)
                .filter(|&reach| reach < i64::MAX / 8)?;
            slack -= factor * self.bounds[column][side];
            widest = widest.max(factor.abs() * (high - low));
            self.watchers[column][side].push((index, factor.abs()));
        }
        self.caps.push(Cap { parts, slack, widest, is_queued: false });
        self.enqueue(index);
        Some(())
    }

    fn enqueue(&mut self, cap: usize) {
        let it = &mut self.caps[cap];
        if it.slack < it.widest && !std::mem::replace(&mut it.is_queued, true) {
            self.queue.push(cap);
        }
    }

    fn tighten(&mut self, column: usize, side: usize, bound: i64) {
        let old = std::mem::replace(&mut self.bounds[column][side], bound);
        self.trail.push((column, side, old));
        self.steps += 1 + self.watchers[column][side].len();
        for index in 0..self.watchers[column][side].len() {
            let (cap, rate) = self.watchers[column][side][index];
            self.caps[cap].slack -= rate * (bound - old).abs();
            self.enqueue(cap);
        }
    }

    fn undo(&mut self, length: usize) {
        self.queue.drain(..).for_each(|cap| self.caps[cap].is_queued = false);
        for (column, side, old) in self.trail.drain(length..).rev() {
            let distance = (std::mem::replace(&mut self.bounds[column][side], old) - old).abs();
            self.watchers[column][side].iter().for_each(|&(cap, rate)| self.caps[cap].slack += rate * distance);
        }
    }

    /// Whether the caps can still hold. `None` when tired.
    fn propagate(&mut self, is_tired: impl Fn(usize) -> bool) -> Option<bool> {
        while !is_tired(self.steps) {
            let Some(cap) = self.queue.pop() else { return Some(true) };
            self.caps[cap].is_queued = false;
            let slack = self.caps[cap].slack;
            if slack < 0 {
                return Some(false);
            }
            self.steps += self.caps[cap].parts.len();
            for index in 0..self.caps[cap].parts.len() {
                let (column, factor) = self.caps[cap].parts[index];
                let [low, high] = self.bounds[column];
                if factor.abs() * (high - low) > slack {
                    if factor > 0 {
                        self.tighten(column, HIGH, low + slack / factor)
                    } else {
                        self.tighten(column, LOW, high + slack / factor)
                    }
                }
            }
        }
        None
    }

    fn branch(&mut self, column: usize) -> Alternative {
        let ([low, high], trail) = (self.bounds[column], self.trail.len());
        let middle = low + (high - low) / 2;
        let mut halves = [(HIGH, middle), (LOW, middle + 1)];
        if self.prefers_high[column] {
            halves.reverse();
        }
        self.tighten(column, halves[0].0, halves[0].1);
        Alternative { trail, column, side: halves[1].0, bound: halves[1].1 }
    }
}
