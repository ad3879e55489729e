//! Large-neighbourhood search: most of the best solution is kept, and HiGHS rethinks the rest, such as a few days.

use std::time::{Duration, Instant};

use cdmn_model::Number;
use fastrand::Rng;

use super::rows::{Rows, take};
use crate::engines::native::{self, Verdict};
use crate::engines::pace::Pace;
use crate::engines::{Board, End, Engine, Forms};

/// The time for one neighbourhood, and for each million entries in the rows.
const TRIAL_TIME: Duration = Duration::from_millis(300);
const TIME_PER_MILLION: Duration = Duration::from_secs(3);
const FIRST_SHARE: f64 = 0.12;

/// With how long it may go without progress before it gives way to others.
#[derive(Debug)]
pub struct Neighbourhoods(pub Duration);

/// One way to choose what is rethought.
struct Kind {
    /// Groups of variables. `None` groups them by their present values, as all that is in one bin.
    groups: Option<Vec<Vec<usize>>>,
    takes_a_run: bool,
    /// Of the groups. It grows while HiGHS finishes in time, and shrinks while it doesn't.
    share: f64,
    promise: f64,
}

impl Engine for Neighbourhoods {
    fn run(&self, board: &Board, forms: &Forms) -> End {
        let kinds = kinds(board);
        let Some(problem) = (!kinds.is_empty()).then(|| forms.mixed(board)).flatten() else { return End::Unsuited };
        let Some(library) = native::highs() else { return End::Unsuited };
        self.improve(board, &Rows::new(board, problem, library), kinds).err().unwrap_or(End::Unsuited)
    }
}

fn kinds(board: &Board) -> Vec<Kind> {
    let terms = &board.problem().terms;
    let kind = |groups, takes_a_run| Kind { groups, takes_a_run, share: FIRST_SHARE, promise: 1.0 };
    let mut kinds = Vec::new();
    for slices in &board.problem().slices {
        let groups =
            slices.iter().map(|slice| slice.iter().filter_map(|&it| terms.variable_index(it)).collect::<Vec<_>>());
        let groups: Vec<Vec<usize>> = groups.filter(|group| !group.is_empty()).collect();
        if groups.len() > 2 {
            let is_grid = groups.iter().any(|group| group.len() > 1);
            kinds.extend(is_grid.then(|| kind(Some(groups.clone()), true)));
            kinds.push(kind(Some(groups), false));
        }
    }
    let has_labels = terms.variables().iter().any(|(_, domain)| domain.size().is_some_and(|size| size > 4));
    kinds.extend((has_labels && !kinds.is_empty()).then(|| kind(None, false)));
    kinds
}

impl Neighbourhoods {
    fn improve(&self, board: &Board, rows: &Rows, mut kinds: Vec<Kind>) -> Result<(), End> {
        let (problem, mut random) = (rows.problem, Rng::with_seed(board.request.seed));
        let count = board.problem().terms.variables().len();
        let whole_columns =
            |variable| problem.columns_of(variable).filter(|&it| problem.columns[it].is_whole).collect();
        let columns: Vec<Vec<usize>> = (0..count).map(whole_columns).collect();
        let time = TRIAL_TIME + TIME_PER_MILLION.mul_f64(problem.size() as f64 / 1e6);
        self.find_start(board, rows, &columns)?;
        let (_core, mut pace) = (board.claim_cores(1), Pace::new(self.0));
        while !pace.is_exhausted() {
            let best = board.best_assignment().ok_or(End::Unsuited)?;
            let kind = choose(&mut kinds, &mut random);
            let is_free = kind.free_variables(&best, &columns, &mut random);
            let mut setting = rows.whole_problem.clone();
            setting.start = rows.best().ok_or(End::Unsuited)?;
            let kept = (0..count).filter(|&variable| !is_free[variable]).flat_map(|variable| &columns[variable]);
            for (column, value) in kept
                .filter_map(|column| setting.start.binary_search_by_key(column, |it| it.0).ok())
                .map(|at| setting.start[at])
            {
                setting.bounds.iter_mut().for_each(|ends| ends[column] = value);
            }
            setting.options.extend(BRIEF.map(|(name, value)| (name, value.to_owned())));
            let mut found = None;
            let verdict = rows.run(setting, time, |exchange| {
                found = take(&exchange.found).or(found.take());
                Ok(())
            });
            let has_improved = found.map_or(Ok(false), |values| rows.offer(&values))?;
            kind.learn(verdict? != Verdict::CutShort, has_improved);
            if has_improved {
                pace.note_progress();
            }
            pace.breathe(board);
        }
        Ok(())
    }

    /// Makes a first solution where it can, and else waits for the other engines to.
    fn find_start(&self, board: &Board, rows: &Rows, columns: &[Vec<usize>]) -> Result<(), End> {
        let problem = rows.problem;
        let are_switches =
            columns.iter().all(|it| it.len() <= 1) && problem.columns.iter().all(|it| !it.is_whole || it.is_binary());
        if board.count() == 0 && are_switches && !problem.is_all_whole() {
            switch_on_cheapest(rows)?.map(|values| rows.offer(&values)).transpose()?;
        }
        let start = Instant::now();
        while board.count() == 0 && start.elapsed() < self.0 * 30 {
            if board.is_over() {
                return Err(End::Stopped);
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(())
    }
}

/// With the switches set, the amounts are soon worked out. Twice as many are switched on until that stops paying.
fn switch_on_cheapest(rows: &Rows) -> Result<Option<Vec<f64>>, End> {
    let columns = &rows.problem.columns;
    let mut switches: Vec<usize> = (0..columns.len()).filter(|&column| columns[column].is_whole).collect();
    switches.sort_by(|&a, &b| rows.costs()[a].total_cmp(&rows.costs()[b]));
    let mut best: Option<Vec<f64>> = None;
    for count in (0..6).rev().map(|halvings| switches.len() >> halvings) {
        let mut values = vec![0.0; columns.len()];
        switches[..count].iter().for_each(|&switch| values[switch] = 1.0);
        match (rows.polish(&values)?, &best) {
            (Some(found), Some(known)) if rows.cost_of(&found) > rows.cost_of(known) => break,
            (found, _) => best = found.or(best),
        }
    }
    Ok(best)
}

/// A neighbourhood is not worth the work that pays off in a long proof.
const BRIEF: [(&std::ffi::CStr, &str); 5] = [
    (c"mip_heuristic_run_feasibility_jump", "false"),
    (c"mip_detect_symmetry", "false"),
    (c"mip_allow_restart", "false"),
    (c"mip_pscost_minreliable", "0"),
    (c"mip_rel_gap", "1e-5"),
];

fn choose<'k>(kinds: &'k mut [Kind], random: &mut Rng) -> &'k mut Kind {
    let mut lot = random.f64() * kinds.iter().map(|kind| kind.promise).sum::<f64>();
    let chosen = kinds.iter().position(|kind| {
        lot -= kind.promise;
        lot <= 0.0
    });
    &mut kinds[chosen.unwrap_or(0)]
}

impl Kind {
    fn free_variables(&self, best: &[Number], columns: &[Vec<usize>], random: &mut Rng) -> Vec<bool> {
        let by_value = || {
            let mut variables: Vec<usize> = (0..best.len()).filter(|&it| !columns[it].is_empty()).collect();
            variables.sort_by_key(|&it| &best[it]);
            variables.chunk_by(|&a, &b| best[a] == best[b]).map(<[usize]>::to_vec).collect()
        };
        let mut groups: Vec<Vec<usize>> = self.groups.clone().unwrap_or_else(by_value);
        let count = ((self.share * groups.len() as f64 + random.f64()) as usize).max(2).min(groups.len());
        let first = if self.takes_a_run { random.usize(..=groups.len() - count) } else { 0 };
        if !self.takes_a_run {
            random.shuffle(&mut groups);
        }
        let mut is_free = vec![false; best.len()];
        groups[first..first + count].iter().flatten().for_each(|&variable| is_free[variable] = true);
        is_free
    }

    fn learn(&mut self, has_finished: bool, has_improved: bool) {
        let growth = match (has_finished, has_improved) {
            (true, false) => 1.25,
            (true, true) => 1.05,
            (false, _) => 0.75,
        };
        self.share = (self.share * growth).clamp(0.002, 0.9);
        self.promise = (0.7 * self.promise + if has_improved { 0.3 } else { 0.0 }).max(0.1);
    }
}
