//! Improves a schedule by changing the order in which its tasks are placed, so that no resource is ever overloaded.

use fastrand::Rng;

use super::moves::Mover;
use super::network::Network;
use super::timetable::Timetable;
use super::{Reporter, accepts, typical};
use crate::engines::End;
use crate::problem::{Problem, Term};

const BATCH: usize = 10;
const FIRST_ROUND_BATCHES: usize = 100;
const LONGEST_ROUND_BATCHES: usize = 20_000;

struct Search {
    timetable: Timetable,
    /// The variable of each event that has one.
    variables: Vec<Option<usize>>,
    network: Network,
    /// For the unknowns that are no moments, such as machines.
    mover: Mover,
    random: Rng,
    list: Vec<usize>,
    times: Vec<i64>,
    /// By how much the events pass their latest moments.
    overrun: i64,
}

pub(super) fn run(reporter: &mut Reporter, random: Rng) -> Result<(), End> {
    let mut search = Search::new(reporter.board.problem(), random).ok_or(End::Unsuited)?;
    search.attempt(0.0, f64::INFINITY);
    let unit = typical((0..5 * BATCH).map(|_| search.attempt(1.0, f64::INFINITY)));
    let (mut batches, mut penalty) = (FIRST_ROUND_BATCHES, unit);
    loop {
        for batch in 0..batches {
            let temperature = 0.4 * unit * 0.15f64.powf(batch as f64 / batches as f64);
            for _ in 0..BATCH {
                search.attempt(penalty, temperature);
                (search.overrun == 0).then(|| reporter.note(&search.network));
            }
            let is_feasible = search.overrun == 0 && search.network.is_feasible();
            penalty = (penalty * if is_feasible { 0.99 } else { 1.1 }).clamp(0.01 * unit, 1e6 * unit);
            reporter.tick()?;
        }
        batches = (batches * 2).min(LONGEST_ROUND_BATCHES);
    }
}

impl Search {
    fn new(problem: &Problem, mut random: Rng) -> Option<Self> {
        let mut timetable = Timetable::new(problem)?;
        let moments: Vec<Term> = timetable.events.iter().map(|event| event.term).collect();
        let mover = Mover::new(problem, &moments)?;
        let constraints = problem.constraints_beyond(|global| !problem.globals[global].tasks().is_empty());
        let network = Network::new(problem, &constraints, &timetable.watched(), &mover.start(&mut random));
        timetable.refresh(&network);
        let variables = moments.iter().map(|&moment| problem.terms.variable_index(moment)).collect();
        let (list, times) = ((0..moments.len()).collect(), vec![0; moments.len()]);
        Some(Self { timetable, variables, network, mover, random, list, times, overrun: 0 })
    }

    /// Gives the change in the objective that was tried.
    fn attempt(&mut self, penalty: f64, temperature: f64) -> f64 {
        let cost =
            |network: &Network, overrun: i64| network.objective() + penalty * (network.violation() + overrun as f64);
        let (objective, before, mut list) =
            (self.network.objective(), cost(&self.network, self.overrun), self.list.clone());
        if self.mover.count() > 0 {
            self.random.bool().then(|| self.mover.make_move(&mut self.network, None, &mut self.random));
            self.timetable.refresh(&self.network);
        }
        for _ in 0..self.random.usize(1..=3) {
            self.shift(&mut list);
        }
        self.place(&mut list, None);
        // Pushing everything to the end and back closes gaps. Where early matters for some tasks, it may also harm.
        if self.random.u8(..4) > 0 {
            let end = (0..list.len()).map(|event| self.times[event] + self.timetable.length(event)).max();
            list.reverse();
            list.sort_by_cached_key(|&event| -(self.times[event] + self.timetable.length(event)));
            self.place(&mut list, end);
            self.place(&mut list, None);
        }
        let overrun = self.write();
        let change = self.network.objective() - objective;
        if accepts(cost(&self.network, overrun) - before, temperature, &mut self.random) {
            (self.list, self.overrun) = (list, overrun);
            self.network.keep();
        } else {
            self.network.undo();
        }
        change
    }

    /// Leaves the list in the order of the times.
    fn place(&mut self, list: &mut [usize], end: Option<i64>) {
        self.timetable.place(list, end, &mut self.times);
        list.sort_by_key(|&event| (self.times[event], event));
    }

    /// Moves one event, but not past any that it is tied to.
    fn shift(&mut self, list: &mut Vec<usize>) {
        let from = self.random.usize(..list.len());
        let event = list.remove(from);
        let is_tied = |other: &usize, is_after| self.timetable.tied_to(event, is_after).any(|it| it == *other);
        let first = list[..from].iter().rposition(|other| is_tied(other, false)).map_or(0, |at| at + 1);
        let last = list[from..].iter().position(|other| is_tied(other, true)).map_or(list.len(), |at| from + at);
        list.insert(self.random.usize(first..=last), event);
    }

    fn write(&mut self) -> i64 {
        for (variable, &time) in self.variables.iter().zip(&self.times) {
            variable.iter().for_each(|&variable| self.network.set(variable, time as f64));
        }
        self.network.propagate();
        self.timetable.events.iter().zip(&self.times).map(|(event, time)| (time - event.range.1).max(0)).sum()
    }
}
