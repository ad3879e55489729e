//! Finds "all different", said of each pair, or by counting who takes each value.

use std::collections::{BTreeMap, BTreeSet};

use cdmn_model::Number;

use super::Global;
use crate::problem::cliques::{Pair, cover_with_cliques};
use crate::problem::{Node, Problem, Relation, Term, Terms};

const MOST_VALUES: usize = 5000;

pub(super) fn recognise(problem: &mut Problem, is_over: &dyn Fn() -> bool) {
    let mut pairs = BTreeMap::<Option<Number>, Vec<Pair>>::new();
    let mut counts = BTreeMap::<Vec<Term>, Vec<(Count, usize)>>::new();
    for (index, constraint) in problem.constraints.iter().enumerate() {
        if let Some((left, right, exception)) = as_pair(&problem.terms, constraint.term) {
            pairs.entry(exception).or_default().push(Pair { left, right, constraint: index });
        }
        if let Some((members, count)) = as_count(&problem.terms, constraint.term) {
            counts.entry(members).or_default().push((count, index));
        }
    }
    for (exception, pairs) in pairs {
        for (members, covered) in cover_with_cliques(&pairs, is_over) {
            problem.add_global(Global::AllDifferent { members, exception: exception.clone() }, covered);
        }
    }
    for (members, counts) in counts {
        if let Some((exception, covered)) = judge_counts(&problem.terms, &members, &counts) {
            problem.add_global(Global::AllDifferent { members, exception }, covered);
        }
    }
}

/// Two variables that must differ, unless one of them takes the exception.
fn as_pair(terms: &Terms, constraint: Term) -> Option<(Term, Term, Option<Number>)> {
    let (excuses, demands): (Vec<_>, Vec<_>) = terms.clause(constraint).into_iter().partition(|(_, holds)| *holds);
    let [(same, _)] = demands[..] else { return None };
    let ((left, right), mut exception) = (terms.as_sameness(same)?, None);
    for (excuse, _) in excuses {
        let (variable, value) = terms.as_value_test(excuse)?;
        if variable != left && variable != right || exception.get_or_insert(value) != &value {
            return None;
        }
    }
    Some((left, right, exception.cloned()))
}

/// What a constraint says of how many members take one value.
struct Count {
    value: Number,
    is_at_most_one: bool,
    is_at_least_one: bool,
}

/// The variables of tests that are all for the same value.
fn takers(terms: &Terms, tests: impl Iterator<Item = Option<Term>>) -> Option<(Vec<Term>, Number)> {
    let (mut members, mut common) = (Vec::new(), None);
    for test in tests {
        let (member, value) = terms.as_value_test(test?)?;
        members.push(Some(member).filter(|_| common.get_or_insert(value) == &value)?);
    }
    members.sort_unstable();
    members.dedup();
    Some((members, common?.clone())).filter(|(members, _)| members.len() > 2)
}

fn as_count(terms: &Terms, constraint: Term) -> Option<(Vec<Term>, Count)> {
    let (atom, holds) = terms.atom(constraint);
    let ((members, value), is_at_most_one, is_at_least_one) = match (terms.node(atom), holds) {
        (Node::And(parts), false) => {
            let tests = parts.iter().map(|&part| terms.atom(part)).map(|(test, holds)| (!holds).then_some(test));
            (takers(terms, tests)?, false, true)
        }
        (Node::Compare(body, relation, limit), true) if *limit == Number::ONE => {
            let Node::Sum(parts, _) = terms.node(*body) else { return None };
            let tests = parts.iter().map(|(part, factor)| (*factor == Number::ONE).then_some(*part));
            (takers(terms, tests)?, true, *relation == Relation::Equal)
        }
        _ => return None,
    };
    Some((members, Count { value, is_at_most_one, is_at_least_one }))
}

/// The exception and the constraints that are covered, if the counts amount to "all different".
fn judge_counts(terms: &Terms, members: &[Term], counts: &[(Count, usize)]) -> Option<(Option<Number>, Vec<usize>)> {
    let domain = terms.domain(members[0]).filter(|&it| members.iter().all(|&other| terms.domain(other) == Some(it)))?;
    let values = domain.values(MOST_VALUES)?;
    let lacking = |has: fn(&Count) -> bool| -> Vec<&Number> {
        let said: BTreeSet<&Number> = counts.iter().filter(|(it, _)| has(it)).map(|(it, _)| &it.value).collect();
        values.iter().filter(|value| !said.contains(value)).collect()
    };
    let (shared, is_tight) = (lacking(|it| it.is_at_most_one), values.len() == members.len());
    let exception = match shared[..] {
        [] => None,
        _ if is_tight && lacking(|it| it.is_at_least_one).is_empty() => None,
        [only] if values.len() > 2 => Some(only.clone()),
        _ => return None,
    };
    let is_permutation = is_tight && exception.is_none();
    let covered = counts.iter().filter(|(count, _)| is_permutation || !count.is_at_least_one).map(|(_, index)| *index);
    Some((exception, covered.collect()))
}
