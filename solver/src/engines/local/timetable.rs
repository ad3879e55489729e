//! Turns an order of tasks into start times: each in turn starts as early as those before it allow.

use std::collections::{BTreeMap, BTreeSet};

use cdmn_model::Number;

use super::network::Network;
use crate::problem::{Domain, Global, Linear, Node, Problem, Relation, Term, Terms};

/// A number that may depend on unknowns other than the starts, with its present value.
struct Measure {
    sum: Linear,
    value: i64,
}

struct Usage {
    resource: usize,
    /// From the variable to the start.
    offset: i64,
    length: Measure,
    is_present: Measure,
    need: i64,
}

/// `after` is at least `before` plus the lag.
struct Order {
    before: usize,
    after: usize,
    lag: Measure,
}

/// A variable that stands for a moment.
pub struct Event {
    pub term: Term,
    pub range: (i64, i64),
    usages: Vec<Usage>,
    /// Indices of the orders in which it comes second, and first.
    orders: [Vec<usize>; 2],
}

pub struct Timetable {
    /// In an order that every kept precedence agrees with.
    pub events: Vec<Event>,
    orders: Vec<Order>,
    resources: Vec<Profile>,
}

/// How much of a resource is in use, from each of these moments on.
struct Profile {
    capacity: i64,
    levels: Vec<(i64, i64)>,
}

fn measure(terms: &Terms, term: Term) -> Measure {
    Measure { sum: terms.linear([(term, Number::ONE)]), value: 0 }
}

fn as_order(terms: &Terms, constraint: Term) -> Option<(Term, Term, Linear)> {
    let mut excess = match terms.node(constraint) {
        Node::Compare(body, Relation::Equal, limit) => {
            terms.linear([(*body, Number::from(if limit.is_negative() { 1 } else { -1 })), (Term::TRUE, limit.abs())])
        }
        _ => terms.excess(terms.atom(constraint))?,
    };
    let (before, after) = terms.opposed(&excess.parts)?;
    excess.parts.retain(|(part, _)| *part != before && *part != after);
    let is_moment = |term| matches!(terms.domain(term), Some(Domain::Whole(..))) && terms.whole_range(term).is_some();
    let is_forward = !excess.constant.is_negative() || !excess.parts.is_empty();
    (is_moment(before) && is_moment(after) && is_forward).then_some((before, after, excess))
}

/// Each after those that must come before it. A circle is broken anywhere.
fn in_order(mut waiting: BTreeSet<Term>, orders: &[(Term, Term, Linear)]) -> Vec<Term> {
    let (mut blockers, mut followers) = (BTreeMap::<Term, usize>::new(), BTreeMap::<Term, Vec<Term>>::new());
    for (before, after, _) in orders {
        *blockers.entry(*after).or_default() += 1;
        followers.entry(*before).or_default().push(*after);
    }
    let mut ready: std::collections::VecDeque<Term> =
        waiting.iter().copied().filter(|it| !blockers.contains_key(it)).collect();
    let mut sorted = Vec::new();
    while let Some(next) = ready.pop_front().or(waiting.first().copied()) {
        sorted.extend(waiting.take(&next));
        for follower in followers.remove(&next).unwrap_or_default() {
            blockers.entry(follower).and_modify(|count| *count -= 1);
            ready.extend((blockers[&follower] == 0).then_some(follower));
        }
    }
    sorted
}

impl Timetable {
    pub fn new(problem: &Problem) -> Option<Self> {
        let terms = &problem.terms;
        let (mut resources, mut usages) = (Vec::new(), BTreeMap::<Term, Vec<Usage>>::new());
        for global in problem.globals.iter().filter(|global| !global.tasks().is_empty()) {
            let capacity = if let Global::Cumulative(_, capacity) = global { *capacity } else { 1 };
            for task in global.tasks() {
                let start = Some(terms.linear([(task.start, Number::ONE)])).filter(|_| task.need <= capacity)?;
                let (variable, offset) = (start.parts.first().map_or(Term::ZERO, |it| it.0), start.constant.to_i64()?);
                let (length, is_present) = (measure(terms, task.length), measure(terms, task.is_present));
                let usage = Usage { resource: resources.len(), offset, length, is_present, need: task.need };
                usages.entry(variable).or_default().push(usage);
            }
            resources.push(Profile { capacity, levels: Vec::new() });
        }
        let plain = problem.constraints.iter().filter(|it| it.covered_by.is_none());
        let found: Vec<_> = plain.filter_map(|it| as_order(terms, it.term)).collect();
        let moments =
            in_order(found.iter().flat_map(|it| [it.0, it.1]).chain(usages.keys().copied()).collect(), &found);
        let indices: BTreeMap<Term, usize> = moments.iter().copied().zip(0..).collect();
        let event = |&term: &Term| {
            let usages = usages.remove(&term).unwrap_or_default();
            Some(Event { term, range: terms.whole_range(term)?, usages, orders: Default::default() })
        };
        let mut events: Vec<Event> = moments.iter().map(event).collect::<Option<_>>()?;
        let order = |(before, after, sum)| Order {
            before: indices[&before],
            after: indices[&after],
            lag: Measure { sum, value: 0 },
        };
        let orders: Vec<Order> = found.into_iter().map(order).filter(|it| it.before < it.after).collect();
        for (index, order) in orders.iter().enumerate() {
            events[order.after].orders[0].push(index);
            events[order.before].orders[1].push(index);
        }
        (events.len() > 1).then_some(Self { events, orders, resources })
    }

    fn measures(&mut self) -> impl Iterator<Item = &mut Measure> {
        let usages = self.events.iter_mut().flat_map(|event| &mut event.usages);
        usages.flat_map(|it| [&mut it.length, &mut it.is_present]).chain(self.orders.iter_mut().map(|it| &mut it.lag))
    }

    /// The terms that `refresh` reads.
    pub fn watched(&mut self) -> Vec<Term> {
        self.measures().flat_map(|measure| &measure.sum.parts).map(|(part, _)| *part).collect()
    }

    pub fn refresh(&mut self, network: &Network) {
        for Measure { sum, value } in self.measures() {
            let parts = sum.parts.iter().map(|(part, factor)| network.value_of_term(*part) * factor.to_f64());
            *value = (parts.sum::<f64>() + sum.constant.to_f64()).ceil() as i64;
        }
    }

    /// The events that must come before this one, or after it.
    pub fn tied_to(&self, event: usize, is_after: bool) -> impl Iterator<Item = usize> {
        let orders = self.events[event].orders[usize::from(is_after)].iter().map(|&index| &self.orders[index]);
        orders.map(move |order| if is_after { order.after } else { order.before })
    }

    /// How long an event holds its resources.
    pub fn length(&self, event: usize) -> i64 {
        self.events[event]
            .usages
            .iter()
            .map(|it| (it.offset + it.length.value) * it.is_present.value)
            .max()
            .unwrap_or(0)
    }

    /// How long a resource is in full use, on average.
    pub fn mean_load(&self) -> f64 {
        let usages = self.events.iter().flat_map(|event| &event.usages);
        let load = |it: &Usage| {
            (it.length.value * it.is_present.value) as f64 * it.need as f64
                / self.resources[it.resource].capacity as f64
        };
        usages.map(load).sum::<f64>() / self.resources.len().max(1) as f64
    }

    /// With `end`, time runs backwards: each event in turn is put as late as it can be to end by then.
    pub fn place(&mut self, list: &[usize], end: Option<i64>, times: &mut [i64]) {
        let sign = if end.is_some() { -1 } else { 1 };
        self.resources.iter_mut().for_each(|it| it.levels.splice(.., [(i64::MIN, 0)]).for_each(drop));
        times.fill(i64::MIN / 2);
        // What can't move goes first.
        let is_fixed = |event: &&usize| self.events[**event].range.0 == self.events[**event].range.1;
        for &index in list.iter().filter(is_fixed).chain(list.iter().filter(|it| !is_fixed(it))) {
            let event = &self.events[index];
            let mut time = end.map_or(event.range.0, |end| -(end - self.length(index)).min(event.range.1));
            for order in event.orders[usize::from(end.is_some())].iter().map(|&order| &self.orders[order]) {
                time = time.max(times[if end.is_some() { order.after } else { order.before }] + order.lag.value);
            }
            let usages = || event.usages.iter().filter(|usage| usage.is_present.value != 0);
            let lead = |usage: &Usage| if end.is_some() { -usage.offset - usage.length.value } else { usage.offset };
            let (count, mut agreeing) = (usages().count(), 0);
            for usage in usages().cycle() {
                let free = self.resources[usage.resource].first_free(time + lead(usage), usage) - lead(usage);
                (agreeing, time) = (if free == time { agreeing + 1 } else { 1 }, free);
                if agreeing == count {
                    break;
                }
            }
            usages().for_each(|usage| self.resources[usage.resource].take(time + lead(usage), usage));
            times[index] = time;
        }
        times.iter_mut().for_each(|time| *time *= sign);
    }
}

impl Profile {
    fn level_at(&self, time: i64) -> usize {
        self.levels.partition_point(|&(from, _)| from <= time) - 1
    }

    fn first_free(&self, mut start: i64, usage: &Usage) -> i64 {
        for at in self.level_at(start)..self.levels.len() - 1 {
            if self.levels[at].0 >= start + usage.length.value {
                break;
            }
            if self.levels[at].1 + usage.need > self.capacity {
                start = self.levels[at + 1].0;
            }
        }
        start
    }

    fn take(&mut self, start: i64, usage: &Usage) {
        let [first, end] = [start, start + usage.length.value].map(|time| {
            let at = self.level_at(time);
            let is_new = self.levels[at].0 != time;
            is_new.then(|| self.levels.insert(at + 1, (time, self.levels[at].1)));
            at + usize::from(is_new)
        });
        self.levels[first..end.max(first)].iter_mut().for_each(|(_, level)| *level += usage.need);
    }
}
