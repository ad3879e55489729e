//! Local search: changes or swaps values, keeps what helps, and feeds in improving solutions. It proves nothing.

mod moves;
mod network;

use std::time::{Duration, Instant};

use cdmn_model::Number;

use crate::search::{Board, End};
use moves::Mover;
use network::Network;

/// Moves between looks at the clock and the board.
const BATCH: usize = 200;
/// The first cooling takes this many moves for each variable, and each later one longer.
const FIRST_ROUND_MOVES: usize = 40;
const LONGEST_ROUND_MOVES: usize = 20_000;

struct Search<'a> {
    board: &'a Board<'a>,
    network: Network,
    mover: Mover,
    random: fastrand::Rng,
    /// What a unit of violation costs against the objective.
    penalty: f64,
    best: f64,
    /// An improvement that waits to be offered, since checking every one would take all the time.
    unoffered: Option<Vec<f64>>,
    next_offer: Instant,
}

/// Gives up after `patience` without any solution, and after far longer without a better one.
pub fn run(board: &Board, patience: Duration) -> End {
    let mut random = fastrand::Rng::with_seed(1);
    let Some(mover) = Mover::new(board.problem()) else { return End::Unsuited };
    let network = Network::new(board.problem(), &mover.start(&mut random));
    let mut search = Search {
        board,
        network,
        mover,
        random,
        penalty: 1.0,
        best: f64::INFINITY,
        unoffered: None,
        next_offer: Instant::now(),
    };
    search.run(patience).err().unwrap_or(End::Unsuited)
}

impl Search<'_> {
    fn run(&mut self, patience: Duration) -> Result<(), End> {
        let started = Instant::now();
        while !self.network.is_feasible() {
            if self.board.is_over() || started.elapsed() > patience && self.board.count() == 0 {
                return Ok(());
            }
            self.repair();
            self.follow_board();
        }
        self.note_solution();
        self.offer()?;
        if self.board.problem().objective.is_some() { self.improve(patience) } else { Ok(()) }
    }

    /// Works on broken constraints alone. Those that stay broken weigh more and more, which reshapes dead ends.
    fn repair(&mut self) {
        for _ in 0..BATCH {
            if self.network.is_feasible() {
                return;
            }
            self.attempt(0.0, 0.15, true);
        }
        self.network.stress_broken();
    }

    /// Simulated annealing, in ever longer rounds that start from the best solution.
    fn improve(&mut self, patience: Duration) -> Result<(), End> {
        let (unit, size) = (self.typical_change(), self.mover.count());
        let (mut moves, mut last_gain) = (FIRST_ROUND_MOVES, Instant::now());
        self.network.relax_weights();
        self.penalty = 2.0 * unit;
        for round in 0.. {
            let (batches, before) = ((moves * size).div_ceil(BATCH).max(20), self.best);
            let hottest = unit * [0.03, 0.3, 0.1, 1.0][round % 4];
            for batch in 0..batches {
                let temperature = hottest * (0.004 * unit / hottest).powf(batch as f64 / batches as f64);
                self.anneal(temperature, unit);
                if self.board.is_over() {
                    return Ok(());
                }
                self.offer()?;
            }
            if self.best < before {
                last_gain = Instant::now();
            } else if last_gain.elapsed() > patience * 30 {
                break;
            }
            moves = (moves * 3 / 2).min(LONGEST_ROUND_MOVES);
            self.follow_board();
        }
        self.next_offer = Instant::now();
        self.offer()
    }

    /// The penalty rises while the search is among broken states and falls while it is not, to keep it near the border.
    fn anneal(&mut self, temperature: f64, unit: f64) {
        let mut feasible = 0;
        for _ in 0..BATCH {
            let is_repair = !self.network.is_feasible() && self.random.bool();
            self.attempt(1.0, temperature, is_repair);
            if self.network.is_feasible() {
                feasible += 1;
                self.note_solution();
            }
        }
        self.penalty = (self.penalty * if feasible * 4 < BATCH { 1.1 } else { 0.98 }).clamp(unit * 0.05, unit * 1e6);
    }

    fn attempt(&mut self, objective_weight: f64, temperature: f64, is_repair: bool) {
        let cost =
            |network: &Network, penalty: f64| objective_weight * network.objective() + penalty * network.violation();
        let before = cost(&self.network, self.penalty);
        let culprit = is_repair.then(|| self.network.culprit(&mut self.random)).flatten();
        self.mover.make_move(&mut self.network, culprit, &mut self.random);
        let rise = cost(&self.network, self.penalty) - before;
        if rise <= 1e-9 || self.random.f64() < (-rise / temperature).exp() {
            self.network.keep()
        } else {
            self.network.undo()
        }
    }

    /// How much a move changes the objective, as the scale for temperatures and penalties.
    fn typical_change(&mut self) -> f64 {
        let sample = (0..BATCH).map(|_| {
            let before = self.network.objective();
            self.mover.make_move(&mut self.network, None, &mut self.random);
            let change = (self.network.objective() - before).abs();
            self.network.undo();
            change
        });
        let mut changes: Vec<f64> = sample.filter(|&change| change > 1e-9).collect();
        changes.sort_by(f64::total_cmp);
        changes.get(changes.len() / 2).copied().unwrap_or(1.0)
    }

    fn note_solution(&mut self) {
        if self.network.objective() < self.best - 1e-9 {
            self.best = self.network.objective();
            self.unoffered = Some(self.network.assignment());
        }
    }

    fn offer(&mut self) -> Result<(), End> {
        let Some(values) = self.unoffered.take_if(|_| Instant::now() >= self.next_offer) else { return Ok(()) };
        let start = Instant::now();
        self.board.offer_if_right(&self.mover.exact(&values))?;
        self.next_offer = Instant::now() + start.elapsed() * 3;
        Ok(())
    }

    /// Continues from the best solution of any engine.
    fn follow_board(&mut self) {
        if let Some(assignment) = self.board.best_assignment().filter(|_| self.unoffered.is_none()) {
            self.network.assign(&assignment.iter().map(Number::to_f64).collect::<Vec<_>>());
            if self.network.is_feasible() {
                self.best = self.best.min(self.network.objective());
            }
        }
    }
}
