//! What a search for routes needs to know: what each leg costs, and where a stop can be put.

use cdmn_model::Number;

use super::network::Network;
use crate::problem::{Growth, Problem, Routes, Term, Tour};

const MOST_NEIGHBOURS: usize = 60;

/// Stop 0 is the depot, which the routes themselves leave out.
pub struct Roads {
    pub count: usize,
    /// By the stop left and the stop reached. Infinite for a leg that is ruled out.
    costs: Vec<f64>,
    /// For each stop, the others from near to far.
    pub neighbours: Vec<Vec<usize>>,
    /// The usual length of a short leg.
    pub unit: f64,
    pub is_one_round: bool,
    amounts: Vec<Amount>,
    names: Vec<f64>,
    writing: Writing,
}

enum Writing {
    /// The variable of each position, with the stops that it can't take.
    Positions(Vec<(usize, Vec<usize>)>),
    /// The variable that names the next stop, for each stop that has one.
    Successors(Vec<Option<usize>>),
}

struct Amount {
    variables: Vec<Option<usize>>,
    sign: f64,
    ranges: Vec<(f64, f64)>,
    steps: Vec<f64>,
    /// What each stop's amount must be at least and can be at most, given its present route.
    room: Vec<(f64, f64)>,
}

fn can_take(problem: &Problem, term: Term, value: &Number) -> bool {
    problem.terms.domain(term).map_or(problem.terms.as_constant(term) == Some(value), |domain| domain.contains(value))
}

impl Roads {
    pub fn of_tour(problem: &Problem, tour: &Tour) -> Option<Self> {
        let position = |&term: &Term| {
            let barred =
                (1..).zip(&tour.names).filter(|(_, name)| !can_take(problem, term, name)).map(|(stop, _)| stop);
            Some((problem.terms.variable_index(term)?, barred.collect()))
        };
        let writing = Writing::Positions(tour.positions.iter().map(position).collect::<Option<_>>()?);
        let names = std::iter::once(0.0).chain(tour.names.iter().map(Number::to_f64)).collect();
        Some(Self::new(tour.costs.iter().flatten().map(Number::to_f64).collect(), names, writing))
    }

    /// The costs are measured on the network, one leg at a time, so it doesn't matter how the rules add them up.
    pub fn of_routes(problem: &Problem, routes: &Routes, network: &mut Network) -> Self {
        let names: Vec<f64> = routes.names.iter().map(Number::to_f64).collect();
        let variables: Vec<_> = routes.next.iter().map(|next| problem.terms.variable_index((*next)?)).collect();
        let count = names.len();
        variables.iter().flatten().for_each(|&variable| network.set(variable, names[0]));
        network.propagate();
        network.keep();
        let (alone, mut savings) = (network.objective(), vec![0.0; count * count]);
        for (from, to) in (0..count).flat_map(|from| (1..count).map(move |to| (from, to))) {
            if let Some(variable) = variables[from].filter(|_| from != to) {
                network.set(variable, names[to]);
                network.propagate();
                savings[from * count + to] = network.objective() - alone;
                network.undo();
            }
        }
        // A leg also saves a trip from or to the depot. Adding those back changes no choice, and shows what is near.
        let row = |from: usize| savings[from * count..][..count].iter().copied();
        let trip =
            |stop: usize| if stop > 0 && variables[0].is_none() { -row(stop).fold(0.0, f64::min) / 2.0 } else { 0.0 };
        let trips: Vec<f64> = (0..count).map(trip).collect();
        let cost = |at: usize| {
            let (from, to) = (at / count, at % count);
            let is_open = routes.next[from].is_none_or(|next| can_take(problem, next, &routes.names[to]));
            if is_open { savings[at] + trips[from] + trips[to] } else { f64::INFINITY }
        };
        let costs = (0..count * count).map(cost).collect();
        let amounts = routes.growths.iter().map(|growth| Amount::new(problem, growth)).collect();
        Self { amounts, is_one_round: routes.is_one_round, ..Self::new(costs, names, Writing::Successors(variables)) }
    }

    fn new(mut costs: Vec<f64>, names: Vec<f64>, writing: Writing) -> Self {
        let count = names.len();
        (0..count).for_each(|stop| costs[stop * count + stop] = 0.0);
        let distance = |from: usize, to: usize| costs[from * count + to].min(costs[to * count + from]);
        let nearest = |from: usize| {
            let mut others: Vec<usize> = (1..count).filter(|&to| to != from).collect();
            others.sort_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b)));
            others.truncate(MOST_NEIGHBOURS);
            others
        };
        let neighbours: Vec<Vec<usize>> = (0..count).map(nearest).collect();
        let spread =
            |(from, near): (usize, &Vec<usize>)| distance(from, near[4.min(near.len() - 1)]) - distance(from, near[0]);
        let unit = super::typical(neighbours.iter().enumerate().map(spread));
        Self { count, costs, neighbours, unit, is_one_round: true, amounts: Vec::new(), names, writing }
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        self.costs[from * self.count + to]
    }

    /// Must follow each change to a route.
    pub fn measure(&mut self, route: &[usize]) {
        for Amount { ranges, steps, room, .. } in &mut self.amounts {
            for (&from, &to) in [0].iter().chain(route).zip(route) {
                room[to] = (ranges[to].0.max(room[from].0 + steps[from * self.count + to]), ranges[to].1);
            }
            for leg in route.windows(2).rev() {
                room[leg[0]].1 = room[leg[0]].1.min(room[leg[1]].1 - steps[leg[0] * self.count + leg[1]]);
            }
        }
    }

    /// Whether the amounts stay in their ranges with a stop put between these two.
    #[inline]
    pub fn has_room(&self, before: usize, stop: usize, after: usize) -> bool {
        self.amounts.iter().all(|Amount { ranges, steps, room, .. }| {
            let least = ranges[stop].0.max(room[before].0 + steps[before * self.count + stop]);
            least <= ranges[stop].1 && (after == 0 || least + steps[stop * self.count + after] <= room[after].1)
        })
    }

    /// Sets the variables from measured routes. Gives how many faults those have.
    pub fn write(&self, routes: &[Vec<usize>], network: &mut Network) -> usize {
        let mut faults = 0;
        for route in routes.iter().filter(|route| !route.is_empty()) {
            match &self.writing {
                Writing::Positions(positions) => {
                    for ((variable, barred), stop) in positions.iter().zip(route) {
                        network.set(*variable, self.names[*stop]);
                        faults += usize::from(barred.contains(stop));
                    }
                }
                Writing::Successors(variables) => {
                    for (&from, &to) in [0].iter().chain(route).zip(route.iter().chain(&[0])) {
                        variables[from].into_iter().for_each(|variable| network.set(variable, self.names[to]));
                        faults += usize::from(self.cost(from, to).is_infinite());
                    }
                }
            }
            for Amount { variables, sign, ranges, room, .. } in &self.amounts {
                for &stop in [0].iter().chain(route) {
                    variables[stop].into_iter().for_each(|variable| network.set(variable, room[stop].0 * sign));
                    faults += usize::from(room[stop].0 > ranges[stop].1);
                }
            }
        }
        network.propagate();
        faults
    }
}

impl Amount {
    fn new(problem: &Problem, growth: &Growth) -> Self {
        let (terms, count) = (&problem.terms, growth.amounts.len());
        let range = |amount: &Option<Term>| match amount.and_then(|it| terms.whole_range(it)) {
            Some((low, high)) if growth.is_falling => (-high as f64, -low as f64),
            Some((low, high)) => (low as f64, high as f64),
            None => (f64::NEG_INFINITY, f64::INFINITY),
        };
        let ranges: Vec<(f64, f64)> = growth.amounts.iter().map(range).collect();
        let mut steps = vec![f64::NEG_INFINITY; count * count];
        growth.steps.iter().for_each(|(&(from, to), &step)| steps[from * count + to] = step as f64);
        let variables = growth.amounts.iter().map(|amount| terms.variable_index((*amount)?)).collect();
        Self { variables, sign: if growth.is_falling { -1.0 } else { 1.0 }, room: ranges.clone(), ranges, steps }
    }
}
