//! Finds tasks that take turns: of each two, one ends before the other starts, at least where they share a machine.

use std::collections::BTreeMap;

use cdmn_model::Number;

use super::{Global, Task};
use crate::problem::cliques::{Pair, cover_with_cliques};
use crate::problem::{Domain, Linear, Problem, Relation, Term, Terms};

const MOST_MACHINES: usize = 100;

/// One of the two tasks in a constraint.
#[derive(Clone, Copy)]
struct Side {
    start: Term,
    length: Term,
    /// The variable that says where it runs, if the two clash only in the same place.
    machine: Option<Term>,
}

pub(super) fn recognise(problem: &mut Problem, is_over: &dyn Fn() -> bool) {
    let constraints = problem.constraints.iter().enumerate();
    let clashes: Vec<(usize, [Side; 2])> =
        constraints.filter_map(|(index, it)| Some((index, as_clash(&mut problem.terms, it.term)?))).collect();
    for has_machines in [false, true] {
        let alike: Vec<_> = clashes.iter().filter(|(_, [side, _])| side.machine.is_some() == has_machines).collect();
        gather(problem, &alike, is_over);
    }
}

fn as_clash(terms: &mut Terms, constraint: Term) -> Option<[Side; 2]> {
    let clause = Some(terms.clause(constraint)).filter(|it| (2..=3).contains(&it.len()))?;
    let machines = clause.iter().find_map(|&(atom, holds)| terms.as_sameness(atom).filter(|_| !holds));
    let orders: Vec<Linear> = clause.iter().filter_map(|&literal| terms.excess(literal)).collect();
    let [one, other] = &orders[..] else { return None };
    let (first, second) = terms.opposed(&one.parts).filter(|_| clause.len() == 2 || machines.is_some())?;
    let is_range = |start| matches!(terms.domain(start), Some(Domain::Whole(..)));
    if terms.opposed(&other.parts) != Some((second, first)) || !is_range(first) || !is_range(second) {
        return None;
    }
    let mut side = |start, order: &Linear, machine| {
        let rest = order.parts.iter().filter(|(part, _)| *part != first && *part != second).cloned();
        let length = terms.sum(rest.chain([(Term::TRUE, order.constant.clone())]));
        terms.whole_range(length).filter(|(shortest, _)| *shortest > 0).map(|_| Side { start, length, machine })
    };
    // Variables are made in the order of their entries, so the earlier start goes with the earlier machine. A
    // task that would get two machines this way is left out later.
    let machines = machines.map(|(low, high)| if first < second { (low, high) } else { (high, low) });
    Some([side(first, one, machines.map(|it| it.0))?, side(second, other, machines.map(|it| it.1))?])
}

fn gather(problem: &mut Problem, clashes: &[&(usize, [Side; 2])], is_over: &dyn Fn() -> bool) {
    let terms = &problem.terms;
    let is_as_long = |one: Term, other: Term| match terms.as_constant(one).zip(terms.as_constant(other)) {
        Some((one, other)) => one >= other,
        None => one == other,
    };
    // Where the length depends on the other task, as with a changeover, the shortest holds for all of them.
    let mut tasks = BTreeMap::<Term, Side>::new();
    for side in clashes.iter().flat_map(|(_, sides)| sides) {
        let known = tasks.entry(side.start).or_insert(*side);
        if is_as_long(known.length, side.length) {
            known.length = side.length;
        }
    }
    let fits =
        |side: &Side| tasks[&side.start].machine == side.machine && is_as_long(side.length, tasks[&side.start].length);
    let fitting: Vec<_> = clashes.iter().filter(|(_, sides)| sides.iter().all(fits)).collect();
    let pair = |constraint: usize| Pair {
        left: fitting[constraint].1[0].start,
        right: fitting[constraint].1[1].start,
        constraint,
    };
    let pairs: Vec<Pair> = (0..fitting.len()).map(pair).collect();
    for (starts, inside) in cover_with_cliques(&pairs, is_over) {
        let members: Vec<Side> = starts.iter().map(|start| tasks[start]).collect();
        let Some(queues) = queues(&mut problem.terms, &members) else { continue };
        let says_no_more = |sides: &[Side; 2]| sides.iter().all(|side| side.length == tasks[&side.start].length);
        let covered = inside.iter().map(|&at| fitting[at]).filter(|(_, sides)| says_no_more(sides));
        let mut covered: Vec<usize> = covered.map(|(index, _)| *index).collect();
        for queue in queues {
            problem.add_global(Global::NoOverlap(queue), std::mem::take(&mut covered));
        }
    }
}

/// The tasks of each machine.
fn queues(terms: &mut Terms, members: &[Side]) -> Option<Vec<Vec<Task>>> {
    let task = |side: &Side, is_present| Task { start: side.start, length: side.length, is_present, need: 1 };
    let Some(machines) = members.iter().map(|side| side.machine).collect::<Option<Vec<Term>>>() else {
        return Some(vec![members.iter().map(|side| task(side, Term::TRUE)).collect()]);
    };
    let values: Option<Vec<Vec<Number>>> = machines.iter().map(|&it| terms.key_values(it, MOST_MACHINES)).collect();
    let mut values = values?.concat();
    values.sort();
    values.dedup();
    let mut queues = Vec::new();
    for value in values {
        let mut queue = Vec::new();
        for (side, &machine) in members.iter().zip(&machines) {
            let (is_present, chosen) = (terms.compare(machine, Relation::Equal, &value), terms.constant(value.clone()));
            if is_present != Term::FALSE {
                queue.push(Task {
                    length: terms.substitute(side.length, &[(machine, chosen)]),
                    ..task(side, is_present)
                });
            }
        }
        queues.push(queue);
    }
    Some(queues)
}
