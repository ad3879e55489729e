//! Finds tasks that share a capacity, said as a sum for each moment, or for the start of each task.
//!
//! A resource is guessed from one sum. It is accepted only if every sum that it amounts to is among the constraints.

use std::collections::BTreeMap;

use cdmn_model::Number;

use super::{Global, Task};
use crate::problem::{Node, Problem, Relation, Term, Terms};

const MOST_WRONG_GUESSES: usize = 40;
const LONGEST_HORIZON: i64 = 200_000;
const FAR: i64 = 1 << 50;

/// Counts with this weight when the variable, less the sum's reference, is in this range.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Window {
    variable: Term,
    first: i64,
    last: i64,
    weight: i64,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Load {
    /// The variable at whose value the sum is taken, if not at a fixed moment.
    reference: Option<Term>,
    windows: Vec<Window>,
    capacity: i64,
}

/// Its windows are those of the sum at moment 0.
struct Resource {
    windows: Vec<Window>,
    capacity: i64,
}

pub(super) fn recognise(problem: &mut Problem, is_over: &dyn Fn() -> bool) {
    let mut loads = BTreeMap::<Load, Vec<usize>>::new();
    for (index, constraint) in problem.constraints.iter().enumerate() {
        if let Some(load) = as_load(&problem.terms, constraint.term) {
            loads.entry(load).or_default().push(index);
        }
    }
    let mut fullest: Vec<&Load> = loads.keys().filter(|load| is_telling(&problem.terms, load)).collect();
    fullest.sort_by_key(|load| std::cmp::Reverse(load.windows.len()));
    let mut wrong_guesses = 0;
    for &load in &fullest {
        if problem.constraints[loads[load][0]].covered_by.is_some() {
            continue;
        }
        let is_new = |covered: &Vec<usize>| covered.iter().any(|&it| problem.constraints[it].covered_by.is_none());
        let verify = |it: Resource| Some((it.sums_among(&problem.terms, &loads).filter(is_new)?, it));
        match guesses(load, &fullest).find_map(verify) {
            Some((covered, resource)) => {
                let tasks = resource.tasks(&mut problem.terms);
                problem.add_global(Global::Cumulative(tasks, resource.capacity), covered);
            }
            None if wrong_guesses == MOST_WRONG_GUESSES || is_over() => return,
            None => wrong_guesses += 1,
        }
    }
}

/// The range of a variable, or of the difference between two, in which a truth holds.
fn as_range(terms: &Terms, truth: Term) -> Option<(Term, i64, i64)> {
    let (atom, holds) = terms.atom(truth);
    let whole = |limit: &Number| limit.to_i64().filter(|it| (-FAR..FAR).contains(it));
    match (terms.node(atom), holds) {
        (Node::Compare(body, Relation::AtMost, limit), true) => Some((*body, -FAR, whole(limit)?)),
        (Node::Compare(body, Relation::AtMost, limit), false) => Some((*body, whole(limit)? + 1, FAR)),
        (Node::Compare(body, Relation::Equal, limit), true) => Some((*body, whole(limit)?, whole(limit)?)),
        (Node::And(parts), true) if parts.len() == 2 => {
            let (one, other) = as_range(terms, parts[0]).zip(as_range(terms, parts[1]))?;
            (one.0 == other.0).then_some((one.0, one.1.max(other.1), one.2.min(other.2)))
        }
        _ => None,
    }
}

fn as_load(terms: &Terms, constraint: Term) -> Option<Load> {
    let excess = terms.as_weighted_truths(terms.excess(terms.atom(constraint)).filter(|it| it.parts.len() > 1)?)?;
    if excess.parts.len() < 2 {
        return None;
    }
    let small = |number: &Number| number.to_i64().filter(|it| it.unsigned_abs() < 1 << 40);
    let mut capacity = -small(&excess.constant)?;
    let ranges = excess.parts.iter().map(|(truth, _)| as_range(terms, *truth)).collect::<Option<Vec<_>>>()?;
    let reference = terms.as_difference(ranges[0].0).zip(terms.as_difference(ranges[1].0));
    let reference = reference.map(|(one, other)| if one.0 == other.0 || one.0 == other.1 { one.0 } else { one.1 });
    let mut windows = Vec::new();
    for ((body, mut first, mut last), (_, weight)) in ranges.into_iter().zip(&excess.parts) {
        let weight = small(weight)?;
        if weight < 0 {
            capacity -= weight;
            (first, last) = if first == -FAR { (last + 1, FAR) } else { (last == FAR).then_some((-FAR, first - 1))? };
        }
        let (variable, first, last) = match (terms.as_difference(body), reference) {
            (None, None) => (terms.domain(body).map(|_| body)?, first, last),
            (Some((added, taken)), Some(reference)) if taken == reference => (added, first, last),
            (Some((added, taken)), Some(reference)) if added == reference => (taken, -last, -first),
            _ => return None,
        };
        windows.push(Window { variable, first, last, weight: weight.abs() });
    }
    Load { reference, windows, capacity }.normal(terms)
}

impl Load {
    fn reach(&self, terms: &Terms, variable: Term) -> Option<(i64, i64)> {
        let (own, other) = (terms.whole_range(variable)?, terms.whole_range(self.reference.unwrap_or(Term::ZERO))?);
        Some((own.0 - other.1, own.1 - other.0))
    }

    /// In the one form that equal sums share.
    fn normal(mut self, terms: &Terms) -> Option<Self> {
        let mut open = Vec::new();
        for window in std::mem::take(&mut self.windows) {
            let (low, high) = self.reach(terms, window.variable)?;
            let (first, last) = (window.first.max(low), window.last.min(high));
            if Some(window.variable) == self.reference {
                self.capacity -= if (window.first..=window.last).contains(&0) { window.weight } else { 0 };
            } else if (first, last) == (low, high) {
                self.capacity -= window.weight;
            } else if first <= last {
                open.push(Window { first, last, ..window });
            }
        }
        let step = open.iter().fold(Number::ZERO, |step, it| step.common_step(&it.weight.into())).to_i64()?.max(1);
        open.iter_mut().for_each(|window| window.weight /= step);
        open.sort_unstable();
        Some(Self { reference: self.reference, windows: open, capacity: self.capacity.div_euclid(step) })
    }
}

/// Whether it shows how long its tasks are. Tasks that all last one step are better left as a sum for each step.
fn is_telling(terms: &Terms, load: &Load) -> bool {
    let is_whole =
        |it: &Window| load.reach(terms, it.variable).is_some_and(|(low, high)| low < it.first && it.last < high);
    load.windows.iter().all(is_whole) && load.windows.iter().any(|it| it.first < it.last)
}

/// A sum at a task's start doesn't show that task's own need, but the sum at another's does.
fn guesses<'a>(load: &'a Load, others: &'a [&Load]) -> impl Iterator<Item = Resource> + 'a {
    let moment = load.windows.iter().map(|it| it.last).max().unwrap_or(0);
    let shifted = |it: &Window| Window { first: it.first - moment, last: it.last - moment, ..*it };
    let plain = Resource { windows: load.windows.iter().map(shifted).collect(), capacity: load.capacity };
    let with_own = others.iter().filter(|_| load.reference.is_some()).filter_map(move |other| {
        let own = other.windows.iter().find(|it| Some(it.variable) == load.reference)?;
        let is_shared = |it: &Window| Some(it.variable) == other.reference || other.windows.contains(it);
        let windows = || load.windows.iter().chain([own]).copied().collect();
        load.windows
            .iter()
            .all(is_shared)
            .then(|| Resource { windows: windows(), capacity: load.capacity + own.weight })
    });
    std::iter::once(plain).chain(with_own.take(3))
}

impl Resource {
    /// The constraints that this resource covers, if they are enough to make it hold.
    fn sums_among(&self, terms: &Terms, loads: &BTreeMap<Load, Vec<usize>>) -> Option<Vec<usize>> {
        let sum_at = |reference: Option<Term>, moment: i64| {
            let windows =
                self.windows.iter().map(|it| Window { first: it.first + moment, last: it.last + moment, ..*it });
            let load = Load { reference, windows: windows.collect(), capacity: self.capacity }.normal(terms)?;
            let always_holds = load.windows.iter().map(|it| it.weight).sum::<i64>() <= load.capacity;
            if always_holds { Some(Vec::new()) } else { loads.get(&load).cloned() }
        };
        // A resource is fullest at a moment when some task starts.
        let at_starts: Option<Vec<_>> = self.windows.iter().map(|it| sum_at(Some(it.variable), -it.last)).collect();
        if at_starts.is_some() {
            let of_others = terms.variables().iter().filter_map(|(variable, _)| sum_at(Some(*variable), 0));
            return Some(at_starts.into_iter().flatten().chain(of_others).flatten().collect());
        }
        let starts = |it: &Window| terms.whole_range(it.variable).map(|(low, high)| (low - it.last, high - it.last));
        let starts: Vec<(i64, i64)> = self.windows.iter().map(starts).collect::<Option<_>>()?;
        let (earliest, latest) = (starts.iter().map(|it| it.0).min()?, starts.iter().map(|it| it.1).max()?);
        let moments = (latest - earliest <= LONGEST_HORIZON).then_some(earliest..=latest)?;
        let sums: Vec<Vec<usize>> = moments.map(|moment| sum_at(None, moment)).collect::<Option<_>>()?;
        Some(
            sums.into_iter()
                .flatten()
                .chain((latest + 1..latest + 1000).map_while(|it| sum_at(None, it)).flatten())
                .collect(),
        )
    }

    fn tasks(&self, terms: &mut Terms) -> Vec<Task> {
        let task = |it: &Window| Task {
            start: terms.sum([(it.variable, Number::ONE), (Term::TRUE, (-it.last).into())]),
            length: terms.constant((it.last - it.first + 1).into()),
            is_present: Term::TRUE,
            need: it.weight,
        };
        self.windows.iter().map(task).collect()
    }
}
