//! Improves a schedule by changing the order in which its tasks are placed, so that no resource is ever overloaded.

use fastrand::Rng;

use super::moves::Mover;
use super::network::Network;
use super::timetable::Timetable;
use super::{Reporter, accepts, typical};
use crate::engines::End;
use crate::problem::{Problem, Signed, Term};

const BATCH: usize = 10;
const FIRST_ROUND_BATCHES: usize = 100;
const LONGEST_ROUND_BATCHES: usize = 20_000;
/// What a step of load costs, against what a step of time does.
const LOAD_WEIGHT: f64 = 1.5;

struct Search {
    timetable: Timetable,
    /// The variable of each event that has one.
    variables: Vec<Option<usize>>,
    network: Network,
    /// For the unknowns that are no moments, such as machines.
    mover: Mover,
    /// Truths that are to hold just when an order of two moments does.
    switches: Vec<(usize, Signed)>,
    random: Rng,
    list: Vec<usize>,
    times: Vec<i64>,
    /// By how much the events pass their latest moments.
    overrun: i64,
    load: f64,
    price_of_load: f64,
}

pub(super) fn run(reporter: &mut Reporter, random: Rng) -> Result<(), End> {
    let mut search = Search::new(reporter.board.problem(), random).ok_or(End::Unsuited)?;
    search.attempt(0.0, f64::INFINITY);
    let unit = typical((0..5 * BATCH).map(|_| search.attempt(1.0, f64::INFINITY)));
    let (mut batches, mut penalty) = (FIRST_ROUND_BATCHES, unit);
    loop {
        let last_start = search.times.iter().copied().fold(1, i64::max);
        search.price_of_load = LOAD_WEIGHT * search.network.objective().abs() / last_start as f64;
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
        let switches = problem.switches().into_iter().filter(|((_, holds), _)| *holds);
        let switches: Vec<(Term, Signed)> = switches.map(|((switch, _), order)| (switch, order)).collect();
        let settled: Vec<Term> = moments.iter().copied().chain(switches.iter().map(|it| it.0)).collect();
        let watched: Vec<Term> = timetable.watched().into_iter().chain(switches.iter().map(|it| it.1.0)).collect();
        let switches = switches.iter().filter_map(|it| Some((problem.terms.variable_index(it.0)?, it.1))).collect();
        let mover = Mover::new(problem, &settled)?;
        let constraints = problem.constraints_beyond(|global| !problem.globals[global].tasks().is_empty());
        let network = Network::new(problem, &constraints, &watched, &mover.start(&mut random));
        timetable.refresh(&network);
        let variables = moments.iter().map(|&moment| problem.terms.variable_index(moment)).collect();
        let (list, times) = ((0..moments.len()).collect(), vec![0; moments.len()]);
        Some(Self {
            timetable,
            variables,
            network,
            mover,
            switches,
            random,
            list,
            times,
            overrun: 0,
            load: 0.0,
            price_of_load: 0.0,
        })
    }

    /// Gives the change in the objective that was tried.
    fn attempt(&mut self, penalty: f64, temperature: f64) -> f64 {
        let cost =
            |network: &Network, overrun: i64| network.objective() + penalty * (network.violation() + overrun as f64);
        let (objective, before, mut list) =
            (self.network.objective(), cost(&self.network, self.overrun), self.list.clone());
        let is_reassigning = self.mover.count() > 0 && self.random.bool();
        is_reassigning.then(|| self.mover.make_move(&mut self.network, None, &mut self.random));
        if self.mover.count() > 0 {
            self.timetable.refresh(&self.network);
        }
        // Few single moves change when the last task ends, but less work in all makes room for those that do.
        let load = self.timetable.mean_load();
        let strain = (load - self.load) * self.price_of_load;
        let shifts = if is_reassigning { 0 } else { self.random.usize(1..=3) };
        for _ in 0..shifts {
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
        if accepts(cost(&self.network, overrun) - before + strain, temperature, &mut self.random) {
            (self.list, self.overrun, self.load) = (list, overrun, load);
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
        for &(switch, (order, holds)) in &self.switches {
            let is_kept = (self.network.value_of_term(order) != 0.0) == holds;
            self.network.set(switch, f64::from(u8::from(is_kept)));
        }
        self.network.propagate();
        self.timetable.events.iter().zip(&self.times).map(|(event, time)| (time - event.range.1).max(0)).sum()
    }
}
