//! Local search for any problem of whole numbers: repairs what is broken, then anneals.

use fastrand::Rng;

use super::moves::Mover;
use super::network::Network;
use super::{Reporter, accepts, typical};
use crate::engines::End;
use crate::problem::{Node, Problem, Symmetry};

/// Moves between looks at the clock and the board.
const BATCH: usize = 200;
/// The first cooling takes this many moves for each variable, and each later one longer.
const FIRST_ROUND_MOVES: usize = 40;
const LONGEST_ROUND_MOVES: usize = 20_000;

struct Search<'r, 'a> {
    reporter: &'r mut Reporter<'a>,
    network: Network,
    mover: Mover,
    random: Rng,
    /// What a unit of violation costs against the objective.
    penalty: f64,
}

pub(super) fn run(reporter: &mut Reporter, mut random: Rng) -> Result<(), End> {
    let (board, problem) = (reporter.board, reporter.board.problem());
    let mut mover = Mover::new(problem, &[]).filter(|it| it.count() > 0).ok_or(End::Unsuited)?;
    let mut start = mover.start(&mut random);
    let kept = mover.keep_permutations(problem, &mut start, &mut random);
    let network = Network::new(problem, &problem.constraints_beyond(|global| kept.contains(&global)), &[], &start);
    let mut search = Search { reporter, network, mover, random, penalty: 1.0 };
    while !search.network.is_feasible() {
        search.repair()?;
        search.follow_board();
    }
    search.reporter.note(&search.network);
    search.reporter.tick()?;
    match &board.prepared.symmetry {
        _ if !board.is_optimizing() => Ok(()),
        Some(symmetry) if kept.is_empty() && counts_values_in_use(problem) => search.close_values(problem, symmetry),
        _ => search.improve(),
    }
}

/// As in "use as few bins as possible", where nearly every move leaves the objective as it is.
fn counts_values_in_use(problem: &Problem) -> bool {
    let terms = &problem.terms;
    let is_unused = |part| match terms.node(part) {
        Node::And(tests) => {
            tests.iter().map(|&it| terms.atom(it)).all(|(it, holds)| !holds && terms.as_value_test(it).is_some())
        }
        _ => false,
    };
    matches!(problem.objective.map(|it| terms.node(it)),
        Some(Node::Sum(parts, _)) if parts.iter().all(|(part, factor)| factor.is_negative() && is_unused(*part)))
}

impl Search<'_, '_> {
    /// Works on broken constraints alone. Those that stay broken weigh more and more, which reshapes dead ends.
    fn repair(&mut self) -> Result<(), End> {
        for _ in 0..BATCH {
            if self.network.is_feasible() {
                return Ok(());
            }
            self.attempt(0.0, 0.15, true);
        }
        self.network.stress_broken();
        self.reporter.tick()
    }

    /// Again and again, takes the least used value away and repairs the damage.
    fn close_values(&mut self, problem: &Problem, symmetry: &Symmetry) -> Result<(), End> {
        let variables: Vec<usize> =
            symmetry.variables.iter().filter_map(|&it| problem.terms.variable_index(it)).collect();
        let values: Vec<f64> = symmetry.values.iter().map(|value| value.to_f64()).collect();
        let mut patience = 500;
        loop {
            self.follow_board();
            let users = |value: f64| variables.iter().filter(|&&it| self.network.value_of(it) == value).count();
            let (mut closed, used): (Vec<f64>, Vec<f64>) = values.iter().partition(|&&value| users(value) == 0);
            let candidates = self.random.choose_multiple(used.iter().copied(), used.len().div_ceil(2));
            closed.extend(candidates.into_iter().min_by_key(|&value| users(value)));
            self.mover.close(&mut self.network, &variables, &closed, &mut self.random).ok_or(End::Unsuited)?;
            self.network.relax_weights();
            for _ in 0..patience {
                self.repair()?;
            }
            patience += if self.network.is_feasible() { 0 } else { patience / 2 };
            self.reporter.note(&self.network);
            self.reporter.tick()?;
        }
    }

    /// Simulated annealing, in ever longer rounds that start from the best solution.
    fn improve(&mut self) -> Result<(), End> {
        let (unit, size, mut moves) = (self.typical_change(), self.mover.count(), FIRST_ROUND_MOVES);
        self.network.relax_weights();
        self.penalty = 2.0 * unit;
        for heat in [0.03, 0.3, 0.1, 1.0].into_iter().cycle() {
            let (batches, hottest) = ((moves * size).div_ceil(BATCH).max(20), unit * heat);
            for batch in 0..batches {
                self.anneal(hottest * (0.004 / heat).powf(batch as f64 / batches as f64), unit);
                self.reporter.tick()?;
            }
            moves = (moves * 3 / 2).min(LONGEST_ROUND_MOVES);
            self.follow_board();
        }
        Ok(())
    }

    /// The penalty rises while the search is among broken states and falls while it is not, to keep it near the border.
    fn anneal(&mut self, temperature: f64, unit: f64) {
        let mut feasible = 0;
        for _ in 0..BATCH {
            let is_repair = !self.network.is_feasible() && self.random.bool();
            self.attempt(1.0, temperature, is_repair);
            feasible += usize::from(self.network.is_feasible());
            self.reporter.note(&self.network);
        }
        self.penalty = (self.penalty * if feasible * 4 < BATCH { 1.1 } else { 0.98 }).clamp(unit * 0.05, unit * 1e6);
    }

    fn attempt(&mut self, objective_weight: f64, temperature: f64, is_repair: bool) {
        let cost =
            |network: &Network, penalty: f64| objective_weight * network.objective() + penalty * network.violation();
        let before = cost(&self.network, self.penalty);
        let culprit = is_repair.then(|| self.network.culprit(&mut self.random)).flatten();
        self.mover.make_move(&mut self.network, culprit, &mut self.random);
        let is_kept = accepts(cost(&self.network, self.penalty) - before, temperature, &mut self.random);
        if is_kept { self.network.keep() } else { self.network.undo() }
    }

    /// How much a move changes the objective, as the scale for temperatures and penalties.
    fn typical_change(&mut self) -> f64 {
        typical((0..BATCH).map(|_| {
            let before = self.network.objective();
            self.mover.make_move(&mut self.network, None, &mut self.random);
            let change = self.network.objective() - before;
            self.network.undo();
            change
        }))
    }

    fn follow_board(&mut self) {
        self.reporter.best_values().into_iter().for_each(|values| self.network.assign(&values));
    }
}
