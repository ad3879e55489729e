//! Gives the cores to the engines that are making progress: one that is not rests, as long as others want its core.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::Board;

/// However stale, an engine still works this share of the time.
const LEAST_SHARE: f64 = 0.08;
const STRETCH: Duration = Duration::from_millis(20);

pub fn cores() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

pub struct Pace {
    patience: Duration,
    /// Time worked, in all and up to the last progress.
    worked: Duration,
    worked_until_progress: Duration,
    resumed: Instant,
}

impl Pace {
    pub fn new(patience: Duration) -> Self {
        Self { patience, worked: Duration::ZERO, worked_until_progress: Duration::ZERO, resumed: Instant::now() }
    }

    pub fn note_progress(&mut self) {
        self.worked_until_progress = self.worked + self.resumed.elapsed();
    }

    /// Whether it has worked so long without progress that it should end.
    pub fn is_exhausted(&self) -> bool {
        self.worked + self.resumed.elapsed() > self.worked_until_progress * 3 + self.patience * 30
    }

    /// To be called between pieces of work.
    pub fn breathe(&mut self, board: &Board) {
        let stretch = self.resumed.elapsed();
        if stretch < STRETCH {
            return;
        }
        self.worked += stretch;
        let allowed = self.patience + self.worked_until_progress / 2;
        let staleness = (self.worked - self.worked_until_progress).div_duration_f64(allowed);
        let share = staleness.max(1.0).powi(-3).max(LEAST_SHARE);
        let until = Instant::now() + stretch.mul_f64(1.0 / share - 1.0);
        while Instant::now() < until && board.is_crowded() && !board.is_over() {
            std::thread::sleep(Duration::from_millis(5));
        }
        self.resumed = Instant::now();
    }
}
