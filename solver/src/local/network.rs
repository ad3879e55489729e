//! The ground terms as a network in floating point, in which a change costs only what it touches.

use fastrand::Rng;

use crate::problem::{Node, Problem, Relation, Term};

const EPSILON: f64 = 1e-7;
const NONE: u32 = u32::MAX;

/// How a unit's value follows from the weighted sum of its inputs, or from the inputs themselves.
#[derive(Clone, Copy)]
enum Kind {
    Variable(usize),
    Sum,
    Compare(Relation, f64),
    /// The inputs are pairs of a condition and a value.
    Select,
    Product,
    Quotient,
    Floor,
}

#[derive(Clone, Copy)]
struct State {
    value: f64,
    sum: f64,
}

struct Unit {
    kind: Kind,
    level: u32,
    inputs: Box<[(u32, f64)]>,
    outputs: Vec<(u32, f64)>,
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
    variable_units: Vec<usize>,
    objective: Option<usize>,
    demands: Vec<Demand>,
    broken: Vec<u32>,
    violation: f64,
    /// The units touched by the move in hand, with their states before it.
    touched: Vec<(u32, State)>,
    is_touched: Vec<bool>,
    pending: Vec<Vec<u32>>,
}

impl Network {
    pub fn new(problem: &Problem, start: &[f64]) -> Self {
        let terms = &problem.terms;
        let (mut units, mut states, mut unit_of) = (Vec::<Unit>::new(), Vec::<State>::new(), vec![NONE; terms.count()]);
        // A negation, and the sum under a comparison, are folded into the weights of what reads them.
        let mut needed = vec![false; terms.count()];
        let atom = |term: Term| if let Node::Not(inner) = terms.node(term) { (*inner, false) } else { (term, true) };
        problem
            .constraints
            .iter()
            .map(|it| atom(it.term).0)
            .chain(problem.objective)
            .chain(terms.variables().iter().map(|it| it.0))
            .for_each(|root| needed[root.index()] = true);
        let order = terms.reachable(problem.roots().chain(terms.variables().iter().map(|it| it.0)));
        let mut shapes = Vec::new();
        for &term in order.iter().rev() {
            if needed[term.index()] {
                let shape = shape_of(problem, term);
                shape.1.iter().for_each(|(input, _)| needed[input.index()] = true);
                shapes.push((term, shape));
            }
        }
        for (term, (kind, inputs, constant)) in shapes.into_iter().rev() {
            let inputs: Box<[(u32, f64)]> =
                inputs.iter().map(|(input, weight)| (unit_of[input.index()], *weight)).collect();
            unit_of[term.index()] = units.len() as u32;
            inputs
                .iter()
                .for_each(|&(input, weight)| units[input as usize].outputs.push((unit_of[term.index()], weight)));
            let level = inputs.iter().map(|(input, _)| units[*input as usize].level + 1).max().unwrap_or(0);
            let sum = if let Kind::Variable(index) = kind {
                start[index]
            } else {
                inputs.iter().map(|&(input, weight)| states[input as usize].value * weight).sum::<f64>() + constant
            };
            let unit = Unit { kind, level, inputs, outputs: Vec::new(), demand: NONE };
            states.push(State { value: unit.value(sum, &states), sum });
            units.push(unit);
        }
        let mut network = Self {
            variable_units: terms.variables().iter().map(|(term, _)| unit_of[term.index()] as usize).collect(),
            objective: problem.objective.map(|term| unit_of[term.index()] as usize),
            pending: vec![Vec::new(); units.iter().map(|unit| unit.level as usize + 1).max().unwrap_or(0)],
            is_touched: vec![false; units.len()],
            units,
            states,
            demands: Vec::new(),
            broken: Vec::new(),
            violation: 0.0,
            touched: Vec::new(),
        };
        problem
            .constraints
            .iter()
            .map(|it| atom(it.term))
            .for_each(|(term, holds)| network.add_demand(unit_of[term.index()] as usize, holds));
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
        if !std::mem::replace(&mut self.is_touched[unit as usize], true) {
            self.touched.push((unit, self.states[unit as usize]));
            self.pending[self.units[unit as usize].level as usize].push(unit);
        }
        &mut self.states[unit as usize]
    }

    /// Takes effect with `propagate`.
    pub fn set(&mut self, variable: usize, value: f64) {
        self.touch(self.variable_units[variable] as u32).sum = value;
    }

    pub fn propagate(&mut self) {
        for level in 0..self.pending.len() {
            while let Some(unit) = self.pending[level].pop().map(|unit| unit as usize) {
                let value = self.units[unit].value(self.states[unit].sum, &self.states);
                let change = value - std::mem::replace(&mut self.states[unit].value, value);
                self.measure(unit);
                for index in 0..if change == 0.0 { 0 } else { self.units[unit].outputs.len() } {
                    let (output, weight) = self.units[unit].outputs[index];
                    self.touch(output).sum += weight * change;
                }
            }
        }
    }

    pub fn keep(&mut self) {
        self.touched.drain(..).for_each(|(unit, _)| self.is_touched[unit as usize] = false);
    }

    pub fn undo(&mut self) {
        while let Some((unit, state)) = self.touched.pop() {
            (self.states[unit as usize], self.is_touched[unit as usize]) = (state, false);
            self.measure(unit as usize);
        }
    }

    /// A variable under some broken constraint.
    pub fn culprit(&self, random: &mut Rng) -> Option<usize> {
        self.variable_under(self.demands[*random.choice(&self.broken)? as usize].unit, random)
    }

    /// A variable that shares a constraint with this one.
    pub fn neighbour(&self, variable: usize, random: &mut Rng) -> Option<usize> {
        let mut unit = self.variable_units[variable];
        while let Some((output, _)) = random.choice(&self.units[unit].outputs) {
            unit = *output as usize;
        }
        self.variable_under(unit, random)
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
    fn value(&self, sum: f64, states: &[State]) -> f64 {
        let input = |index: usize| states[self.inputs[index].0 as usize].value;
        match self.kind {
            Kind::Variable(_) | Kind::Sum => sum,
            Kind::Compare(Relation::Equal, limit) => f64::from((sum - limit).abs() <= EPSILON),
            Kind::Compare(Relation::AtMost, limit) => f64::from(sum <= limit + EPSILON),
            Kind::Compare(Relation::Below, limit) => f64::from(sum < limit - EPSILON),
            Kind::Select => (0..self.inputs.len())
                .step_by(2)
                .find(|&index| input(index) != 0.0)
                .map_or(0.0, |index| input(index + 1)),
            Kind::Product => input(0) * input(1),
            Kind::Quotient => Some(input(0) / input(1)).filter(|quotient| quotient.is_finite()).unwrap_or(0.0),
            Kind::Floor => (sum + EPSILON).floor(),
        }
    }
}

/// The term's kind, its weighted inputs, and the constant of their sum.
fn shape_of(problem: &Problem, term: Term) -> (Kind, Vec<(Term, f64)>, f64) {
    let terms = &problem.terms;
    let weighted = |kind, multiples: &mut dyn Iterator<Item = (Term, cdmn_model::Number)>| {
        let linear = terms.linear(multiples);
        (kind, linear.parts.iter().map(|(part, factor)| (*part, factor.to_f64())).collect(), linear.constant.to_f64())
    };
    let once = |term: Term| std::iter::once((term, 1.into()));
    match terms.node(term) {
        Node::Variable(index) => (Kind::Variable(*index), Vec::new(), 0.0),
        Node::Constant(_) | Node::Not(_) | Node::Sum(..) => weighted(Kind::Sum, &mut once(term)),
        Node::And(parts) => {
            weighted(Kind::Compare(Relation::Equal, parts.len() as f64), &mut parts.iter().flat_map(|part| once(*part)))
        }
        Node::Compare(body, relation, limit) => weighted(Kind::Compare(*relation, limit.to_f64()), &mut once(*body)),
        Node::Floor(operand) => weighted(Kind::Floor, &mut once(*operand)),
        Node::Select(cases) => match terms.constant_cases(term) {
            Some(cases) => weighted(Kind::Sum, &mut cases.into_iter()),
            None => (
                Kind::Select,
                cases.iter().flat_map(|&(condition, value)| [(condition, 1.0), (value, 1.0)]).collect(),
                0.0,
            ),
        },
        Node::Product(left, right) => (Kind::Product, vec![(*left, 1.0), (*right, 1.0)], 0.0),
        Node::Quotient(left, right) => (Kind::Quotient, vec![(*left, 1.0), (*right, 1.0)], 0.0),
    }
}
