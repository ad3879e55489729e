//! The moves of local search: one new value, or two variables trading theirs.

use cdmn_model::Number;
use fastrand::Rng;

use super::network::Network;
use crate::problem::{Domain, Node, Problem};

/// A range without an end is searched this far.
const FAR: f64 = 1e9;

enum Range {
    Listed(Vec<f64>),
    Whole(f64, f64),
}

pub struct Mover {
    domains: Vec<Domain>,
    ranges: Vec<Range>,
    /// The variables that the problem uses.
    movable: Vec<usize>,
}

impl Mover {
    /// `None` where a variable can vary smoothly, or there is nothing to move.
    pub fn new(problem: &Problem) -> Option<Self> {
        let terms = &problem.terms;
        let end = |end: &Option<Number>, far: f64| end.as_ref().map_or(far, Number::to_f64);
        let range = |domain: &Domain| match domain {
            Domain::Real(..) => None,
            Domain::Whole(low, high) => Some((end(low, -FAR), end(high, FAR)))
                .filter(|(low, high)| -1e15 < *low && low < high && *high < 1e15)
                .map(|(low, high)| Range::Whole(low, high)),
            _ => Some(Range::Listed(domain.values(usize::MAX >> 1)?.iter().map(Number::to_f64).collect())),
        };
        let domains: Vec<Domain> = terms.variables().iter().map(|(_, domain)| domain.clone()).collect();
        let used = terms.reachable(problem.constraints.iter().map(|it| it.term).chain(problem.objective));
        let movable: Vec<usize> = used
            .into_iter()
            .filter_map(|term| if let Node::Variable(index) = terms.node(term) { Some(*index) } else { None })
            .collect();
        (!movable.is_empty()).then_some(Self {
            ranges: domains.iter().map(range).collect::<Option<_>>()?,
            domains,
            movable,
        })
    }

    pub fn count(&self) -> usize {
        self.movable.len()
    }

    pub fn start(&self, random: &mut Rng) -> Vec<f64> {
        let value = |range: &Range| match *range {
            Range::Listed(ref values) => values[random.usize(..values.len())],
            Range::Whole(low, high) if high - low <= 1000.0 => low + random.u32(..=(high - low) as u32) as f64,
            Range::Whole(low, high) => 0f64.clamp(low, high),
        };
        self.ranges.iter().map(value).collect()
    }

    pub fn exact(&self, values: &[f64]) -> Vec<Number> {
        let exact = |(domain, &value): (&Domain, &f64)| match domain {
            Domain::Choice(choices) => {
                choices[choices.partition_point(|it| it.to_f64() < value).min(choices.len() - 1)].clone()
            }
            _ => (value as i64).into(),
        };
        self.domains.iter().zip(values).map(exact).collect()
    }

    fn allows(&self, variable: usize, value: f64) -> bool {
        match &self.ranges[variable] {
            Range::Listed(values) => values.binary_search_by(|it| it.total_cmp(&value)).is_ok(),
            Range::Whole(low, high) => (*low..=*high).contains(&value) && value.fract() == 0.0,
        }
    }

    fn other_value(&self, variable: usize, current: f64, random: &mut Rng) -> f64 {
        match self.ranges[variable] {
            Range::Listed(ref values) => {
                Some(values[random.usize(1..values.len())]).filter(|&value| value != current).unwrap_or(values[0])
            }
            Range::Whole(low, high) if high - low <= 1000.0 && random.bool() => {
                low + (current - low + 1.0 + random.u32(..(high - low) as u32) as f64) % (high - low + 1.0)
            }
            Range::Whole(low, high) => {
                // Short steps are the likeliest, but steps of every size occur.
                let step = (high - low).powf(random.f64().powi(2)).floor() * if random.bool() { 1.0 } else { -1.0 };
                if (current + step).clamp(low, high) == current { current - step } else { current + step }
                    .clamp(low, high)
            }
        }
    }

    /// Moves `wanted`, or else any variable.
    pub fn make_move(&self, network: &mut Network, wanted: Option<usize>, random: &mut Rng) {
        let any = |random: &mut Rng| self.movable[random.usize(..self.movable.len())];
        let first = wanted.unwrap_or_else(|| any(random));
        let current = network.value_of(first);
        // A partner from the same constraint keeps that constraint's count, which a stranger would not.
        let partner = match random.u8(..4) {
            0 => Some(any(random)),
            1 => network.neighbour(first, random),
            _ => None,
        };
        match partner.map(|partner| (partner, network.value_of(partner))) {
            Some((partner, theirs))
                if theirs != current && self.allows(first, theirs) && self.allows(partner, current) =>
            {
                network.set(first, theirs);
                network.set(partner, current);
            }
            _ => network.set(first, self.other_value(first, current, random)),
        }
        network.propagate();
    }
}
