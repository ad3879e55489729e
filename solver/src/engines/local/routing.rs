//! Improves a tour or a set of routes: takes out some stops that are near each other, and puts each back where it
//! costs least. Whatever else the model asks is judged by the network.

use fastrand::Rng;

use super::moves::Mover;
use super::network::Network;
use super::roads::Roads;
use super::{Reporter, accepts};
use crate::engines::End;
use crate::problem::{Global, Term};

const BATCH: usize = 50;
/// The first cooling takes this many steps for each stop, and each later one longer.
const FIRST_ROUND_STEPS: usize = 50;
const LONGEST_ROUND_STEPS: usize = 5000;
const MOST_REMOVED: usize = 20;
const LONGEST_STRING: usize = 10;
/// Overlooking a place now and then keeps the same stops from going back the same way.
const BLINKS_IN_256: u8 = 4;

type Plan = Vec<Vec<usize>>;

struct Search {
    roads: Roads,
    network: Network,
    /// For the unknowns that the routes don't settle.
    mover: Mover,
    random: Rng,
    plan: Plan,
    faults: usize,
}

pub(super) fn run(reporter: &mut Reporter, random: Rng) -> Result<(), End> {
    let mut search = Search::new(reporter, random).ok_or(End::Unsuited)?;
    let (unit, mut steps) = (search.roads.unit, FIRST_ROUND_STEPS);
    let mut penalty = 20.0 * unit;
    loop {
        let batches = (steps * search.roads.count).div_ceil(BATCH);
        for batch in 0..batches {
            let temperature = 2.0 * unit * 0.02f64.powf(batch as f64 / batches as f64);
            for _ in 0..BATCH {
                search.attempt(penalty, temperature);
                (search.faults == 0).then(|| reporter.note(&search.network));
            }
            let is_feasible = search.faults == 0 && search.network.is_feasible();
            penalty = (penalty * if is_feasible { 0.99 } else { 1.1 }).clamp(unit, 1e6 * unit);
            reporter.tick()?;
        }
        steps = (steps * 2).min(LONGEST_ROUND_STEPS);
    }
}

impl Search {
    fn new(reporter: &Reporter, mut random: Rng) -> Option<Self> {
        let (problem, tour) = (reporter.board.problem(), reporter.board.prepared.tour.as_ref());
        let (settled, order): (Vec<Term>, Vec<Term>) = match (tour, problem.routes()) {
            (Some(tour), _) => (tour.positions.clone(), problem.globals[tour.global].terms()),
            (_, Some(routes)) => {
                (Global::Routes(routes.clone()).terms(), routes.next.iter().flatten().copied().collect())
            }
            _ => return None,
        };
        let is_kept = |global: &Global| match global {
            Global::Routes(_) => tour.is_none(),
            Global::AllDifferent { members, .. } => {
                members.len() == order.len() && members.iter().all(|it| order.contains(it))
            }
            _ => false,
        };
        let is_kept: Vec<bool> = problem.globals.iter().map(is_kept).collect();
        let mover = Mover::new(problem, &settled)?;
        let mut network =
            Network::new(problem, &problem.constraints_beyond(|it| is_kept[it]), &[], &mover.start(&mut random));
        let roads = match tour {
            Some(tour) => Roads::of_tour(problem, tour)?,
            None => Roads::of_routes(problem, problem.routes()?, &mut network),
        };
        let mut search = Self { roads, network, mover, random, plan: Vec::new(), faults: 0 };
        let mut plan = vec![Vec::new()];
        search.put_back(&mut plan, (1..search.roads.count).collect());
        (search.faults, search.plan) = (search.roads.write(&plan, &mut search.network), plan);
        search.network.keep();
        Some(search)
    }

    fn attempt(&mut self, penalty: f64, temperature: f64) {
        let cost =
            |network: &Network, faults: usize| network.objective() + penalty * (network.violation() + faults as f64);
        let (before, mut plan, mut faults) = (cost(&self.network, self.faults), self.plan.clone(), self.faults);
        if self.mover.count() > 0 && self.random.bool() {
            self.mover.make_move(&mut self.network, None, &mut self.random);
        } else {
            let removed = self.take_out(&mut plan);
            self.put_back(&mut plan, removed);
            faults = self.roads.write(&plan, &mut self.network);
        }
        if accepts(cost(&self.network, faults) - before, temperature, &mut self.random) {
            (self.plan, self.faults) = (plan, faults);
            self.network.keep();
        } else {
            self.network.undo();
        }
    }

    /// Removes strings of stops around one stop and its neighbours.
    fn take_out(&mut self, plan: &mut Plan) -> Vec<usize> {
        let (centre, random) = (self.random.usize(1..self.roads.count), &mut self.random);
        let (wanted, longest) = (random.usize(1..=MOST_REMOVED), random.usize(1..=LONGEST_STRING));
        let mut removed = Vec::new();
        for stop in [centre].iter().chain(&self.roads.neighbours[centre]) {
            if removed.len() >= wanted {
                break;
            }
            let place = plan.iter_mut().find_map(|route| Some((route.iter().position(|it| it == stop)?, route)));
            let Some((at, route)) = place else { continue };
            let length = random.usize(1..=longest.min(route.len()));
            let first = random.usize((at + 1).saturating_sub(length)..=at.min(route.len() - length));
            removed.extend(route.drain(first..first + length));
        }
        // Putting stops back can't turn a long stretch round.
        if let Some(route) =
            plan.iter_mut().find(|route| route.len() > 2).filter(|_| self.roads.is_one_round && random.u8(..4) == 0)
        {
            let mut near =
                self.roads.neighbours[centre].iter().filter_map(|stop| route.iter().position(|it| it == stop));
            if let Some((one, other)) = near.next().zip(near.nth(random.usize(..4))) {
                route[one.min(other) + 1..=one.max(other)].reverse();
            }
        }
        removed
    }

    fn put_back(&mut self, plan: &mut Plan, mut stops: Vec<usize>) {
        self.random.shuffle(&mut stops);
        match self.random.u8(..4) {
            0 => stops.sort_by(|&a, &b| self.roads.cost(0, b).total_cmp(&self.roads.cost(0, a))),
            1 if self.random.bool() => stops.sort_by(|&a, &b| self.roads.cost(0, a).total_cmp(&self.roads.cost(0, b))),
            _ => {}
        }
        plan.iter().for_each(|route| self.roads.measure(route));
        for stop in stops {
            if !self.roads.is_one_round && plan.iter().all(|route| !route.is_empty()) {
                plan.push(Vec::new());
            }
            let (route, at) = self.cheapest_place(plan, stop);
            plan[route].insert(at, stop);
            self.roads.measure(&plan[route]);
        }
    }

    /// Where there is no room, any place will do.
    fn cheapest_place(&mut self, plan: &Plan, stop: usize) -> (usize, usize) {
        let (roads, mut least, mut place) = (&self.roads, f64::INFINITY, None);
        for (index, route) in plan.iter().enumerate() {
            for (at, (&before, &after)) in [0].iter().chain(route).zip(route.iter().chain(&[0])).enumerate() {
                let detour =
                    roads.cost(before, stop) + roads.cost(stop, after) - roads.cost(before, after).min(f64::MAX);
                let is_seen = |random: &mut Rng| route.is_empty() || random.u8(..) >= BLINKS_IN_256;
                if detour < least && roads.has_room(before, stop, after) && is_seen(&mut self.random) {
                    (least, place) = (detour, Some((index, at)));
                }
            }
        }
        place.unwrap_or_else(|| {
            let route = self.random.usize(..plan.len());
            (route, self.random.usize(..=plan[route].len()))
        })
    }
}
