//! Exact depth-first search with bounds propagation.
//!
//! It learns nothing, so it loses on hard problems. But it starts in microseconds, always gives the same answer, and lists
//! solutions far faster than asking Z3 for one more.

mod prices;

use super::{Board, End, Engine, Forms};
use crate::problem::linear::{Column, LinearProblem, Row};
use prices::{Parts, SCALE, WholeRow, priced};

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
    /// The columns, in the order in which they are settled.
    order: Vec<usize>,
    /// The caps that tighten with the objective's limit, and how fast.
    goal_caps: Vec<(usize, i64)>,
    objective_limit: i64,
    steps: usize,
}

/// The untried half of a column's range.
struct Alternative {
    trail: usize,
    /// Of the column, in the order.
    place: usize,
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
    let (mut alternatives, mut next_place) = (Vec::<Alternative>::new(), 0);
    loop {
        let is_tired = |steps: usize| steps > patience || board.is_over();
        let Some(is_consistent) = search.propagate(is_tired) else { return End::Unsuited };
        if is_consistent {
            let is_open = |&column: &usize| search.bounds[column][LOW] < search.bounds[column][HIGH];
            if let Some(skipped) = search.order[next_place..].iter().position(is_open) {
                next_place += skipped;
                alternatives.push(search.branch(next_place));
                continue;
            }
            let known = board.count();
            if is_optimizing {
                search.demand_better();
                search.steps += best.insert(search.bounds.clone()).len();
            } else if let Err(end) = board.offer(&problem.assignment(|column| search.bounds[column][LOW].into())) {
                return end;
            } else if board.count() > known {
                search.steps = 0;
            }
        }
        let Some(alternative) = alternatives.pop() else { return End::PROVED };
        search.undo(alternative.trail);
        search.tighten(search.order[alternative.place], alternative.side, alternative.bound);
        (0..search.goal_caps.len()).for_each(|index| search.enqueue(search.goal_caps[index].0));
        next_place = alternative.place;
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
            order: (0..count).collect(),
            goal_caps: vec![(0, 1)],
            objective_limit: 0,
            steps: 0,
        };
        let costs = problem.objective.whole_parts(&problem.objective.step())?;
        costs.iter().for_each(|&(column, factor)| search.prefers_high[column] = factor < 0);
        search.add_cap(costs.clone(), 0)?;
        let highest = |&(column, factor): &(usize, i64)| factor * search.bounds[column][usize::from(factor > 0)];
        search.limit_objective(costs.iter().map(highest).sum());
        let whole = |row: &Row| {
            let (parts, limit) = row.form.whole_row(row.is_equation)?;
            Some(WholeRow { parts, limit, is_equation: row.is_equation })
        };
        let rows: Vec<WholeRow> = problem.rows.iter().map(whole).collect::<Option<_>>()?;
        let has_prices = !costs.is_empty() && search.add_priced_cap(&costs, &rows).is_some();
        for WholeRow { parts, limit, is_equation } in rows {
            if is_equation {
                search.add_cap(parts.iter().map(|&(column, factor)| (column, -factor)).collect(), -limit)?;
                // Picking a value settles a choice, where ruling one out hardly does.
                let picks = parts.iter().filter(|_| limit == 1 && !has_prices);
                picks.for_each(|&(column, _)| search.prefers_high[column] = true);
            }
            search.add_cap(parts, limit)?;
        }
        Some(search)
    }

    /// Also settles first the columns that the prices are surest of, so that the doubtful ones are varied most.
    fn add_priced_cap(&mut self, costs: &Parts, rows: &[WholeRow]) -> Option<()> {
        let reach = |&(column, cost): &(usize, i64)| self.bounds[column].map(|end| (cost * end).abs());
        let is_scalable = costs.iter().flat_map(reach).sum::<i64>() < 1 << 48;
        let (factors, allowance) = priced(costs, rows, &self.bounds).filter(|_| is_scalable)?;
        let limit = self.objective_limit * SCALE + allowance;
        self.add_cap(factors.iter().copied().enumerate().filter(|(_, factor)| *factor != 0).collect(), limit)?;
        self.goal_caps.push((self.caps.len() - 1, SCALE));
        self.order.sort_by_key(|&column| std::cmp::Reverse(factors[column].abs()));
        self.prefers_high = factors.iter().map(|&factor| factor < 0).collect();
        Some(())
    }

    /// Than the solution that the columns are now fixed at.
    fn demand_better(&mut self) {
        let costs = self.caps[0].parts.iter().map(|&(column, factor)| factor * self.bounds[column][LOW]);
        self.limit_objective(costs.sum::<i64>() - 1);
    }

    fn limit_objective(&mut self, limit: i64) {
        let drop = std::mem::replace(&mut self.objective_limit, limit) - limit;
        for &(cap, rate) in &self.goal_caps {
            self.caps[cap].slack -= drop * rate;
        }
    }

    fn add_cap(&mut self, parts: Vec<(usize, i64)>, limit: i64) -> Option<()> {
        let (index, mut slack, mut widest, mut reach) = (self.caps.len(), limit, 0, 0i64);
        for &(column, factor) in &parts {
            let ([low, high], side) = (self.bounds[column], usize::from(factor < 0));
            reach = reach
                .checked_add(factor.checked_abs()?.checked_mul(low.abs().max(high.abs()))?)
                .filter(|&reach| reach < i64::MAX / 8)?;
            slack -= factor * self.bounds[column][side];
            widest = widest.max(factor.abs() * (high - low));
        }
        for &(column, factor) in &parts {
            self.watchers[column][usize::from(factor < 0)].push((index, factor.abs()));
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

    fn branch(&mut self, place: usize) -> Alternative {
        let column = self.order[place];
        let ([low, high], trail) = (self.bounds[column], self.trail.len());
        let middle = low + (high - low) / 2;
        let mut halves = [(HIGH, middle), (LOW, middle + 1)];
        if self.prefers_high[column] {
            halves.reverse();
        }
        self.tighten(column, halves[0].0, halves[0].1);
        Alternative { trail, place, side: halves[1].0, bound: halves[1].1 }
    }
}
