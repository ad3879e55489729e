//! The ground terms as a network in floating point, in which a change costs only what it touches.

use fastrand::Rng;
use indexmap::IndexSet;

use super::units::{EPSILON, Grid, Kind, shape_of};
use crate::problem::{Constraint, Problem, Relation, Term};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct State {
    value: f64,
    sum: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Untouched,
    Pending,
    Updated,
}

struct Unit {
    kind: Kind,
    level: u32,
    inputs: Box<[(u32, f64)]>,
    outputs: Vec<(u32, f64)>,
    /// The outputs that only ask whether it has some value, in the order of those. A change touches just two of them.
    tests: Vec<(f64, u32)>,
    /// The constraint on this unit, if any.
    demand: u32,
}

struct Demand {
    unit: usize,
    holds: bool,
    /// The size of a typical step of the unit's sum.
    step: f64,
    weight: f64,
    violation: f64,
    /// Where it is among the broken ones.
    position: u32,
}

pub struct Network {
    units: Vec<Unit>,
    states: Vec<State>,
    grids: Vec<Grid>,
    unit_of: Vec<u32>,
    variable_units: Vec<usize>,
    objective: Option<usize>,
    demands: Vec<Demand>,
    broken: Vec<u32>,
    violation: f64,
    /// The units touched by the move in hand, with their states before it.
    touched: Vec<(u32, State)>,
    marks: Vec<Mark>,
    pending: Vec<Vec<u32>>,
}

impl Network {
    /// It heeds only these constraints. The values of `watched` can be asked for.
    pub fn new(problem: &Problem, constraints: &[Constraint], watched: &[Term], start: &[f64]) -> Self {
        let terms = &problem.terms;
        let (mut units, mut states, mut unit_of) = (Vec::<Unit>::new(), Vec::<State>::new(), vec![NONE; terms.count()]);
        // A negation, and the sum under a comparison, are folded into the weights of what reads them.
        let mut needed = vec![false; terms.count()];
        let variables = terms.variables().iter().map(|it| it.0);
        let demanded = constraints.iter().map(|it| terms.atom(it.term).0);
        let roots: Vec<Term> =
            demanded.chain(problem.objective).chain(variables).chain(watched.iter().copied()).collect();
        roots.iter().for_each(|root| needed[root.index()] = true);
        let (order, mut shapes, mut tables) = (terms.reachable(roots), Vec::new(), IndexSet::default());
        for &term in order.iter().rev() {
            if needed[term.index()] {
                let shape = shape_of(problem, term, &mut tables);
                shape.1.iter().for_each(|(input, _)| needed[input.index()] = true);
                shapes.push((term, shape));
            }
        }
        let grids: Vec<Grid> = tables.into_iter().map(|table| Grid::of(table)).collect();
        for (term, (kind, inputs, constant)) in shapes.into_iter().rev() {
            let inputs: Box<[(u32, f64)]> =
                inputs.iter().map(|(input, weight)| (unit_of[input.index()], *weight)).collect();
            unit_of[term.index()] = units.len() as u32;
            for &(input, weight) in &inputs {
                let (input, own) = (&mut units[input as usize], unit_of[term.index()]);
                match (kind, terms.as_value_test(term)) {
                    (Kind::Compare(_, value), Some(_)) => input.tests.push((value, own)),
                    _ => input.outputs.push((own, weight)),
                }
            }
            let level = inputs.iter().map(|(input, _)| units[*input as usize].level + 1).max().unwrap_or(0);
            let sum = if let Kind::Variable(index) = kind {
                start[index]
            } else {
                inputs.iter().map(|&(input, weight)| states[input as usize].value * weight).sum::<f64>() + constant
            };
            let unit = Unit { kind, level, inputs, outputs: Vec::new(), tests: Vec::new(), demand: NONE };
            states.push(State { value: unit.value(sum, &states, &grids), sum });
            units.push(unit);
        }
        units.iter_mut().for_each(|unit| unit.tests.sort_by(|a, b| a.0.total_cmp(&b.0)));
        let mut network = Self {
            variable_units: terms.variables().iter().map(|(term, _)| unit_of[term.index()] as usize).collect(),
            objective: problem.objective.map(|term| unit_of[term.index()] as usize),
            pending: vec![Vec::new(); units.iter().map(|unit| unit.level as usize + 1).max().unwrap_or(0)],
            marks: vec![Mark::Untouched; units.len()],
            units,
            states,
            grids,
            unit_of,
            demands: Vec::new(),
            broken: Vec::new(),
            violation: 0.0,
            touched: Vec::new(),
        };
        for (atom, holds) in constraints.iter().map(|it| terms.atom(it.term)) {
            network.add_demand(network.unit_of[atom.index()] as usize, holds);
        }
        network
    }

    fn add_demand(&mut self, unit: usize, holds: bool) {
        let inputs = &self.units[unit].inputs;
        let step =
            (inputs.iter().map(|(_, weight)| weight.abs()).sum::<f64>() / inputs.len().max(1) as f64).max(EPSILON);
        if self.units[unit].demand == NONE {
            self.units[unit].demand = self.demands.len() as u32;
            self.demands.push(Demand { unit, holds, step, weight: 1.0, violation: 0.0, position: NONE });
            self.measure(unit);
        }
    }

    /// Brings the unit's constraint up to date. A comparison counts by how far off it is, so that getting closer shows.
    fn measure(&mut self, unit: usize) {
        let index = self.units[unit].demand;
        let Some(demand) = self.demands.get_mut(index as usize) else { return };
        let state = self.states[unit];
        let violation = match self.units[unit].kind {
            _ if (state.value != 0.0) == demand.holds => 0.0,
            Kind::Compare(relation, limit) if demand.holds && relation != Relation::Below => {
                ((state.sum - limit).abs() / demand.step).max(0.1)
            }
            Kind::Compare(_, limit) => 1.0 + (state.sum - limit).abs() / demand.step,
            _ => 1.0,
        };
        self.violation += demand.weight * (violation - std::mem::replace(&mut demand.violation, violation));
        if violation > 0.0 && demand.position == NONE {
            demand.position = self.broken.len() as u32;
            self.broken.push(index);
        } else if violation == 0.0 && demand.position != NONE {
            let position = std::mem::replace(&mut demand.position, NONE);
            self.broken.swap_remove(position as usize);
            self.broken
                .get(position as usize)
                .into_iter()
                .for_each(|&moved| self.demands[moved as usize].position = position);
        }
    }

    pub fn is_feasible(&self) -> bool {
        self.broken.is_empty()
    }

    pub fn violation(&self) -> f64 {
        if self.is_feasible() { 0.0 } else { self.violation }
    }

    pub fn objective(&self) -> f64 {
        self.objective.map_or(0.0, |unit| self.states[unit].value)
    }

    pub fn value_of(&self, variable: usize) -> f64 {
        self.states[self.variable_units[variable]].value
    }

    pub fn value_of_term(&self, watched: Term) -> f64 {
        self.states[self.unit_of[watched.index()] as usize].value
    }

    pub fn assignment(&self) -> Vec<f64> {
        (0..self.variable_units.len()).map(|variable| self.value_of(variable)).collect()
    }

    pub fn assign(&mut self, values: &[f64]) {
        values.iter().enumerate().for_each(|(variable, &value)| self.set(variable, value));
        self.propagate();
        self.keep();
    }

    pub fn stress_broken(&mut self) {
        for &index in &self.broken {
            self.demands[index as usize].weight += 0.5;
            self.violation += 0.5 * self.demands[index as usize].violation;
        }
    }

    pub fn relax_weights(&mut self) {
        self.demands.iter_mut().for_each(|demand| demand.weight = 1.0);
        self.violation = self.demands.iter().map(|demand| demand.violation).sum();
    }

    #[inline]
    fn touch(&mut self, unit: u32) -> &mut State {
        let mark = std::mem::replace(&mut self.marks[unit as usize], Mark::Pending);
        if mark == Mark::Untouched {
            self.touched.push((unit, self.states[unit as usize]));
        }
        if mark != Mark::Pending {
            self.pending[self.units[unit as usize].level as usize].push(unit);
        }
        &mut self.states[unit as usize]
    }

    /// Takes effect with `propagate`.
    pub fn set(&mut self, variable: usize, value: f64) {
        if self.states[self.variable_units[variable]].sum != value {
            self.touch(self.variable_units[variable] as u32).sum = value;
        }
    }

    pub fn propagate(&mut self) {
        for level in 0..self.pending.len() {
            while let Some(unit) = self.pending[level].pop().map(|unit| unit as usize) {
                let value = self.units[unit].value(self.states[unit].sum, &self.states, &self.grids);
                let before = std::mem::replace(&mut self.states[unit].value, value);
                let change = value - before;
                self.marks[unit] = Mark::Updated;
                self.measure(unit);
                if change != 0.0 && !self.units[unit].tests.is_empty() {
                    for tested in [before, value] {
                        let tests = &self.units[unit].tests;
                        if let Ok(at) = tests.binary_search_by(|it| it.0.total_cmp(&(tested + 0.0))) {
                            self.touch(tests[at].1).sum = value;
                        }
                    }
                }
                for index in 0..if change == 0.0 { 0 } else { self.units[unit].outputs.len() } {
                    let (output, weight) = self.units[unit].outputs[index];
                    self.touch(output).sum += weight * change;
                }
            }
        }
    }

    pub fn keep(&mut self) {
        self.touched.drain(..).for_each(|(unit, _)| self.marks[unit as usize] = Mark::Untouched);
    }

    pub fn undo(&mut self) {
        while let Some((unit, state)) = self.touched.pop() {
            (self.states[unit as usize], self.marks[unit as usize]) = (state, Mark::Untouched);
            self.measure(unit as usize);
        }
    }

    /// A variable under some broken constraint. Of a sum that is too high, one that adds to it is likelier.
    pub fn culprit(&self, random: &mut Rng) -> Option<usize> {
        const TRIES: usize = 100;
        let unit = self.demands[*random.choice(&self.broken)? as usize].unit;
        let (inputs, sum) = (&self.units[unit].inputs, self.states[unit].sum);
        let is_too_high = matches!(self.units[unit].kind, Kind::Compare(_, limit) if sum > limit) && inputs.len() > 2;
        let mut picks = (0..if is_too_high { TRIES } else { 0 }).filter_map(|_| random.choice(inputs));
        let adding = picks.find(|(input, weight)| (self.states[*input as usize].value > 0.0) == (*weight > 0.0));
        self.variable_under(adding.map_or(unit, |(input, _)| *input as usize), random)
    }

    /// A variable that shares a constraint with this one.
    pub fn neighbour(&self, variable: usize, random: &mut Rng) -> Option<usize> {
        let mut unit = self.variable_units[variable];
        loop {
            let Unit { outputs, tests, .. } = &self.units[unit];
            unit = match random.choice(0..outputs.len() + tests.len()) {
                Some(at) => outputs.get(at).map_or_else(|| tests[at - outputs.len()].1, |output| output.0) as usize,
                None => return self.variable_under(unit, random),
            };
        }
    }

    fn variable_under(&self, mut unit: usize, random: &mut Rng) -> Option<usize> {
        loop {
            match self.units[unit].kind {
                Kind::Variable(index) => return Some(index),
                _ => unit = random.choice(&self.units[unit].inputs)?.0 as usize,
            }
        }
    }
}

impl Unit {
    #[inline]
    fn value(&self, sum: f64, states: &[State], grids: &[Grid]) -> f64 {
        self.kind.value(sum, self.inputs.len(), |index| states[self.inputs[index].0 as usize].value, grids)
    }
}
