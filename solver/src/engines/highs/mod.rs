//! HiGHS, for linear problems. It works in floating point, so each answer is made exact before it is posted.
//!
//! Its bounds are trusted only on tame numbers. That there is no solution, or no limit, is left to the exact engines.

mod neighbourhoods;
mod rows;

use std::sync::PoisonError;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::native::{self, Exchange, Setting, Verdict};
use super::pace::Pace;
use super::{Board, End, Engine, Forms, Proof};
pub use neighbourhoods::Neighbourhoods;
use rows::{Rows, take};

/// Rows of up to this many entries first get a plain search, which often ends before a thorough one is under way.
const SMALL: usize = 10_000;
const QUICK_ROUND: Duration = Duration::from_millis(150);
const QUICK: [(&std::ffi::CStr, &str); 7] = [
    (c"presolve", "off"),
    (c"mip_heuristic_run_feasibility_jump", "false"),
    (c"mip_heuristic_run_rins", "false"),
    (c"mip_heuristic_run_rens", "false"),
    (c"mip_heuristic_run_root_reduced_cost", "false"),
    (c"mip_allow_restart", "false"),
    (c"mip_detect_symmetry", "false"),
];
const FIRST_ROUND: Duration = Duration::from_secs(15);
/// Starting afresh also gives back the memory of the tree.
const LONGEST_ROUND: Duration = Duration::from_secs(300);

/// With how long it may go without progress before it gives way to others.
#[derive(Debug)]
pub struct Highs(pub Duration);

impl Engine for Highs {
    fn run(&self, board: &Board, forms: &Forms) -> End {
        let Some(problem) = forms.mixed(board).filter(|it| !it.columns.is_empty()) else { return End::Unsuited };
        let Some(library) = native::highs() else { return End::Unsuited };
        let (rows, _core) = (Rows::new(board, problem, library), board.claim_cores(1));
        let mut watcher = Watcher { board, rows: &rows, pace: Pace::new(self.0), known: 0, last_gap: f64::INFINITY };
        let is_small = problem.size() <= SMALL && problem.columns.iter().any(|column| column.is_whole);
        let mut length = if is_small { QUICK_ROUND } else { FIRST_ROUND };
        loop {
            watcher.known = board.count();
            // HiGHS completes a partial start by a search of its own, and would report that search's bounds.
            let start = rows.best().filter(|start| start.len() == problem.columns.len()).unwrap_or_default();
            let mut setting = Setting { start, ..rows.whole_problem.clone() };
            setting
                .options
                .extend(QUICK.iter().filter(|_| length == QUICK_ROUND).map(|&(name, value)| (name, value.to_owned())));
            match rows.run(setting, length, |exchange| watcher.watch(exchange)) {
                Ok(Verdict::CutShort) => length = (length * 4).clamp(FIRST_ROUND, LONGEST_ROUND),
                Ok(_) => return End::Unsuited,
                Err(end) => return end,
            }
        }
    }
}

struct Watcher<'a> {
    board: &'a Board<'a>,
    rows: &'a Rows<'a>,
    pace: Pace,
    /// How many of the board's solutions HiGHS has had.
    known: usize,
    /// The distance to the bound when that last counted as progress.
    last_gap: f64,
}

impl Watcher<'_> {
    fn watch(&mut self, exchange: &Exchange) -> Result<(), End> {
        let (board, bound) = (self.board, take(&exchange.bound));
        if let Some(values) = take(&exchange.found)
            && self.rows.offer(&values)?
        {
            self.known = board.count();
            self.pace.note_progress();
        }
        if let Some(bound) = bound
            .filter(|it| it.is_finite() && self.rows.is_tame && board.is_optimizing())
            .and_then(|it| self.rows.exact_bound(it))
        {
            let gap = board.best().map_or(f64::INFINITY, |best| (&best - &bound).to_f64());
            if gap < 0.9 * self.last_gap && board.bound().as_ref() <= Some(&bound) {
                self.last_gap = gap;
                self.pace.note_progress();
            }
            board.raise_bound(bound, Proof::Numeric)?;
        }
        if std::mem::replace(&mut self.known, board.count()) < board.count() {
            let values = self.rows.best().map(|columns| columns.into_iter().map(|(_, value)| value).collect());
            *exchange.suggested.lock().unwrap_or_else(PoisonError::into_inner) = values;
        }
        exchange.is_paused.store(true, Ordering::Relaxed);
        self.pace.breathe(board);
        exchange.is_paused.store(false, Ordering::Relaxed);
        Ok(())
    }
}
