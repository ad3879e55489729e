//! Finds tasks that take turns: of each two, one ends before the other starts, at least where they share a machine.

use std::collections::{BTreeMap, BTreeSet};

use cdmn_model::Number;

use super::{Global, Task};
use crate::problem::cliques::{Pair, cover_with_cliques};
use crate::problem::{Domain, Linear, Node, Problem, Relation, Signed, Table, Term, Terms};

const MOST_MACHINES: usize = 100;

/// One of the two tasks in a constraint.
#[derive(Clone, Copy)]
struct Side {
    start: Term,
    length: Term,
    /// The variable that says where it runs, if the two clash only in the same place.
    machine: Option<Term>,
}

/// Of two tasks, one ends before the other starts.
struct Clash {
    sides: [Side; 2],
    /// Those that say no more than this.
    constraints: Vec<usize>,
}

/// The values that the constraints leave each variable, if those are fewer than its domain has.
struct Allowed(Option<Vec<Domain>>);

impl Allowed {
    fn has(&self, terms: &Terms, variable: Term, value: &Number) -> bool {
        let domain = self.0.as_ref().zip(terms.variable_index(variable)).map(|(domains, index)| &domains[index]);
        domain.is_none_or(|domain| domain.contains(value))
    }

    /// Data often gives a length of 0 where a machine can't do the task. Any length will do there.
    fn without_blanks(&self, terms: &mut Terms, length: Term) -> Option<Term> {
        let Node::Lookup(table, keys) = terms.node(length).clone() else { return None };
        let longest = table.values.iter().max().filter(|_| keys.len() == 1)?;
        let entry = |at: &[usize]| {
            let is_possible = self.has(terms, keys[0], &table.axes[0][at[0]]);
            Some(if is_possible { &table.values[at[0]] } else { longest }.clone())
        };
        let filled = Table::new(table.axes.clone(), entry)?;
        Some(terms.lookup(&filled, &keys))
    }
}

pub(super) fn recognise(problem: &mut Problem, is_over: &dyn Fn() -> bool) {
    let mut clashes = BTreeMap::<[(Term, Option<Term>); 2], Clash>::new();
    let clauses = clauses(problem);
    let allowed = Allowed((!clauses.is_empty()).then(|| problem.narrower_domains()).flatten());
    for (clause, constraint) in clauses {
        let Some(mut sides) = as_clash(&mut problem.terms, &clause, &allowed) else { continue };
        sides.sort_by_key(|side| side.start);
        let key = sides.map(|side| (side.start, side.machine));
        let known = clashes.entry(key).or_insert(Clash { sides, constraints: Vec::new() });
        // "If a starts first, it ends first" is half a clash. With its mirror image it makes a whole one.
        let longer = |at: usize| longer(&problem.terms, known.sides[at].length, sides[at].length);
        if let (Some(one), Some(other)) = (longer(0), longer(1)) {
            (known.sides[0].length, known.sides[1].length) = (one, other);
            known.constraints.extend(constraint);
        }
    }
    let (placed, plain) = clashes.into_values().partition(|clash| clash.sides[0].machine.is_some());
    [plain, placed].into_iter().for_each(|clashes| gather(problem, clashes, &allowed, is_over));
}

/// The short clauses, each with its constraint. Where a truth stands for "a goes first", also those that follow.
fn clauses(problem: &Problem) -> Vec<(Vec<Signed>, Option<usize>)> {
    let terms = &problem.terms;
    let open = problem.constraints.iter().zip(0..).filter(|(it, _)| it.covered_by.is_none());
    let all = open.map(|(it, index)| (terms.clause(it.term), Some(index)));
    let mut short: Vec<_> = all.filter(|(clause, _)| (2..=3).contains(&clause.len())).collect();
    let is_order = |literal: &Signed| terms.is_order(*literal);
    let pairs = || short.iter().filter_map(|(clause, _)| <[Signed; 2]>::try_from(&clause[..]).ok());
    let meanings = problem.switches();
    let either_way = meanings.keys().filter(|(_, holds)| *holds).map(|&(switch, _)| [(switch, true), (switch, false)]);
    let meant = |pair: [Signed; 2]| Some((vec![*meanings.get(&pair[0])?, *meanings.get(&pair[1])?], None));
    let following: Vec<_> = pairs().chain(either_way).filter_map(meant).collect();
    short.retain(|(clause, _)| clause.iter().filter(|it| is_order(it)).count() == 2);
    short.extend(following);
    short
}

/// The one that is never the shorter.
fn longer(terms: &Terms, one: Term, other: Term) -> Option<Term> {
    let is_as_long = |a: Term, b: Term| a == b || terms.bounds(a).low >= terms.bounds(b).high;
    if is_as_long(one, other) { Some(one) } else { is_as_long(other, one).then_some(other) }
}

fn as_clash(terms: &mut Terms, clause: &[Signed], allowed: &Allowed) -> Option<[Side; 2]> {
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
        let length = allowed.without_blanks(terms, length).unwrap_or(length);
        terms.whole_range(length).filter(|(shortest, _)| *shortest > 0).map(|_| Side { start, length, machine })
    };
    // Variables are made in the order of their entries, so the earlier start goes with the earlier machine. A
    // task that would get two machines this way is left out later.
    let machines = machines.map(|(low, high)| if first < second { (low, high) } else { (high, low) });
    Some([side(first, one, machines.map(|it| it.0))?, side(second, other, machines.map(|it| it.1))?])
}

/// Where the variables are the tasks' ends, the distance between two is the length of the later one.
fn speaks_of_ends(terms: &Terms, clashes: &[Clash]) -> bool {
    let kinds = |own: usize| {
        let lengths = clashes.iter().flat_map(|it| [0, 1].map(|at| (it.sides[at].start, it.sides[at ^ own].length)));
        lengths.collect::<BTreeSet<_>>().len()
    };
    clashes.iter().flat_map(|it| &it.sides).all(|side| terms.as_constant(side.length).is_some()) && kinds(1) < kinds(0)
}

fn gather(problem: &mut Problem, mut clashes: Vec<Clash>, allowed: &Allowed, is_over: &dyn Fn() -> bool) {
    let terms = &problem.terms;
    let are_ends = speaks_of_ends(terms, &clashes);
    for Clash { sides: [one, other], .. } in clashes.iter_mut().filter(|_| are_ends) {
        std::mem::swap(&mut one.length, &mut other.length);
    }
    let is_as_long = |one: Term, other: Term| longer(terms, one, other) == Some(one);
    // Where the length depends on the other task, as with a changeover, the shortest holds for all of them.
    let mut tasks = BTreeMap::<Term, Side>::new();
    for side in clashes.iter().flat_map(|clash| &clash.sides) {
        let known = tasks.entry(side.start).or_insert(*side);
        if is_as_long(known.length, side.length) {
            known.length = side.length;
        }
    }
    let fits =
        |side: &Side| tasks[&side.start].machine == side.machine && is_as_long(side.length, tasks[&side.start].length);
    clashes.retain(|clash| clash.sides.iter().all(fits));
    let pair =
        |(it, constraint): (&Clash, usize)| Pair { left: it.sides[0].start, right: it.sides[1].start, constraint };
    let pairs: Vec<Pair> = clashes.iter().zip(0..).map(pair).collect();
    for (starts, inside) in cover_with_cliques(&pairs, is_over) {
        let mut members: Vec<Side> = starts.iter().map(|start| tasks[start]).collect();
        members.iter_mut().filter(|_| are_ends).for_each(|it| it.start = problem.terms.subtract(it.start, it.length));
        let Some(queues) = queues(&mut problem.terms, &members, allowed) else { continue };
        let says_no_more = |clash: &&Clash| clash.sides.iter().all(|side| side.length == tasks[&side.start].length);
        let covered = inside.iter().map(|&at| &clashes[at]).filter(says_no_more);
        let mut covered: Vec<usize> = covered.flat_map(|clash| &clash.constraints).copied().collect();
        for queue in queues {
            problem.add_global(Global::NoOverlap(queue), std::mem::take(&mut covered));
        }
    }
}

/// The tasks of each machine.
fn queues(terms: &mut Terms, members: &[Side], allowed: &Allowed) -> Option<Vec<Vec<Task>>> {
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
            if is_present != Term::FALSE && allowed.has(terms, machine, &value) {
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
