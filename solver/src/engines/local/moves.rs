//! The moves of local search: one new value, or variables trading theirs.

use cdmn_model::Number;
use fastrand::Rng;

use super::network::Network;
use crate::problem::{Domain, Global, Problem, Term};

/// A range without an end is searched this far.
const FAR: f64 = 1e9;

#[derive(Clone, PartialEq)]
enum Range {
    Listed(Vec<f64>),
    Whole(f64, f64),
}

pub struct Mover {
    ranges: Vec<Range>,
    /// The ranges as they were before values were closed.
    full_ranges: Vec<Range>,
    /// The variables that the problem uses.
    movable: Vec<usize>,
    /// Variables that every move keeps all different, and the group of each variable.
    groups: Vec<Vec<usize>>,
    group_of: Vec<Option<usize>>,
}

impl Mover {
    /// Leaves the `settled` variables alone. `None` where a variable can vary smoothly.
    pub fn new(problem: &Problem, settled: &[Term]) -> Option<Self> {
        let terms = &problem.terms;
        let end = |end: &Option<Number>, far: f64| end.as_ref().map_or(far, Number::to_f64);
        let range = |domain: &Domain| match domain {
            Domain::Real(..) => None,
            Domain::Whole(low, high) => Some((end(low, -FAR), end(high, FAR)))
                .filter(|(low, high)| -1e15 < *low && low < high && *high < 1e15)
                .map(|(low, high)| Range::Whole(low, high)),
            _ => Some(Range::Listed(domain.values(usize::MAX >> 1)?.iter().map(Number::to_f64).collect())),
        };
        let ranges: Vec<Range> = terms.variables().iter().map(|(_, domain)| range(domain)).collect::<Option<_>>()?;
        let mut used = terms.reachable(problem.constraints.iter().map(|it| it.term).chain(problem.objective));
        used.retain(|&term| terms.domain(term).is_some() && !settled.contains(&term));
        let movable = used.into_iter().filter_map(|term| terms.variable_index(term)).collect();
        let group_of = vec![None; ranges.len()];
        Some(Self { full_ranges: ranges.clone(), ranges, movable, groups: Vec::new(), group_of })
    }

    /// Makes the start all different where the moves can keep it so. Gives the indices of those globals.
    pub fn keep_permutations(&mut self, problem: &Problem, start: &mut [f64], random: &mut Rng) -> Vec<usize> {
        const MOST_VALUES: usize = 5000;
        let (terms, mut kept) = (&problem.terms, Vec::new());
        for (index, global) in problem.globals.iter().enumerate() {
            let Global::AllDifferent { members, exception: None } = global else { continue };
            let fixed: Vec<f64> = members.iter().filter_map(|&it| Some(terms.as_constant(it)?.to_f64())).collect();
            let group: Vec<usize> = members.iter().filter_map(|&member| terms.variable_index(member)).collect();
            let Some(values) = group.first().and_then(|&it| terms.variables()[it].1.values(MOST_VALUES)) else {
                continue;
            };
            let mut values: Vec<f64> = values.iter().map(Number::to_f64).collect();
            let is_alike = |&it: &usize| self.group_of[it].is_none() && self.ranges[it] == self.ranges[group[0]];
            // With many values to spare, as for colours, a clash is easily mended and trading places only hinders.
            let is_crowded = (group.len().max(2)..=group.len() * 3 / 2).contains(&values.len());
            if is_crowded && group.iter().all(is_alike) && !fixed.iter().any(|it| values.contains(it)) {
                random.shuffle(&mut values);
                for (&variable, value) in group.iter().zip(values) {
                    (start[variable], self.group_of[variable]) = (value, Some(self.groups.len()));
                }
                self.groups.push(group);
                kept.push(index);
            }
        }
        kept
    }

    /// Takes these values away from the variables, and opens all others. `None` if that leaves them no choice.
    pub fn close(
        &mut self,
        network: &mut Network,
        variables: &[usize],
        closed: &[f64],
        random: &mut Rng,
    ) -> Option<()> {
        let mut open: Vec<f64> = match &self.full_ranges[*variables.first()?] {
            Range::Listed(values) => values.clone(),
            Range::Whole(low, high) => (*low as i64..=*high as i64).map(|value| value as f64).collect(),
        };
        open.retain(|value| !closed.contains(value));
        for &variable in Some(variables).filter(|_| open.len() > 1)? {
            self.ranges[variable] = Range::Listed(open.clone());
            if closed.contains(&network.value_of(variable)) {
                network.set(variable, open[random.usize(..open.len())]);
            }
        }
        network.propagate();
        network.keep();
        Some(())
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
        if let Some(group) = self.group_of[first] {
            self.rearrange(network, &self.groups[group], first, random);
            return network.propagate();
        }
        // A partner from the same constraint keeps that constraint's count, which a stranger would not.
        let partner = match random.u8(..4) {
            0 => Some(any(random)),
            1 => network.neighbour(first, random),
            _ => None,
        };
        match partner.filter(|&it| self.group_of[it].is_none()).map(|partner| (partner, network.value_of(partner))) {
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

    /// Trades two values of a group, or now and then shifts or reverses those of a stretch.
    fn rearrange(&self, network: &mut Network, group: &[usize], first: usize, random: &mut Rng) {
        const LONGEST_STRETCH: usize = 30;
        if group.len() > 3 && random.u8(..8) == 0 {
            let length = random.usize(3..=group.len().min(LONGEST_STRETCH));
            let stretch = &group[random.usize(..=group.len() - length)..][..length];
            let mut values: Vec<f64> = stretch.iter().map(|&it| network.value_of(it)).collect();
            match random.u8(..3) {
                0 => values.reverse(),
                1 => values.rotate_left(1),
                _ => values.rotate_right(1),
            }
            return stretch.iter().zip(values).for_each(|(&variable, value)| network.set(variable, value));
        }
        let current = network.value_of(first);
        let value = self.other_value(first, current, random);
        group
            .iter()
            .find(|&&it| network.value_of(it) == value)
            .into_iter()
            .for_each(|&holder| network.set(holder, current));
        network.set(first, value);
    }
}
