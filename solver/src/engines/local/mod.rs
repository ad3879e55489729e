//! Local search: changes a solution a little, keeps what helps, and feeds in the improvements. It proves nothing.

mod annealing;
mod moves;
mod network;
mod reporter;
mod roads;
mod routing;
mod scheduling;
mod timetable;
mod units;

use std::time::Duration;

use super::{Board, End, Engine, Forms};
use reporter::Reporter;

#[derive(Debug)]
pub struct LocalSearch {
    pub moves: Moves,
    /// How long it may go without progress before it gives way to others. After far longer, it ends.
    pub patience: Duration,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug)]
pub enum Moves {
    /// Of one or two values, keeping permutations whole.
    Values,
    /// Of stops, keeping a tour or a set of routes whole.
    Routes,
    /// Of a task's priority, keeping a schedule whole.
    Schedule,
}

impl Engine for LocalSearch {
    fn run(&self, board: &Board, _: &Forms) -> End {
        let (_held, _core) = (board.hold(), board.claim_cores(1));
        let random = fastrand::Rng::with_seed(board.request.seed.wrapping_mul(101) + self.seed);
        let mut reporter = Reporter::new(board, self.patience);
        let end = match self.moves {
            Moves::Values => annealing::run(&mut reporter, random),
            Moves::Routes => routing::run(&mut reporter, random),
            Moves::Schedule => scheduling::run(&mut reporter, random),
        };
        reporter.hand_in().and(end).err().unwrap_or(End::Unsuited)
    }
}

/// Whether to take a step that makes things worse by `rise`.
fn accepts(rise: f64, temperature: f64, random: &mut fastrand::Rng) -> bool {
    rise <= 1e-9 || random.f64() < (-rise / temperature).exp()
}

/// The middle one of the sizes that are not 0.
fn typical(changes: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> = changes.map(f64::abs).filter(|&size| size > 1e-9 && size.is_finite()).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied().unwrap_or(1.0)
}
