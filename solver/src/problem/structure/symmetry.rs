//! Finds values that can trade places in any solution, such as colours or equal bins, and picks one way to use them.

use cdmn_model::Number;
use cdmn_model::document::Place;
use rustc_hash::FxHashSet;

use super::Global;
use crate::problem::{Domain, Node, Problem, Relation, Term, Terms};

const MOST_VALUES: usize = 1000;
/// With more values than this, only all of them together are tried.
const MOST_TRIED_SINGLY: usize = 12;
const MOST_TESTS: usize = 300_000;

#[derive(Clone, Debug)]
pub struct Symmetry {
    /// Those that must differ come first, and then the heaviest, since that settles the most.
    pub variables: Vec<Term>,
    pub values: Vec<Number>,
}

impl Symmetry {
    pub fn of(problem: &Problem) -> Option<Self> {
        let terms = &problem.terms;
        let used = terms.reachable(problem.constraints.iter().map(|it| it.term).chain(problem.objective));
        let labels = labels(problem, &used);
        let domain = terms.domain(*labels.first()?)?;
        let mut variables: Vec<Term> = labels.into_iter().filter(|&it| terms.domain(it) == Some(domain)).collect();
        let all = domain
            .values(MOST_VALUES)
            .filter(|all| all.len().min(variables.len()) > 1 && all.len() * variables.len() <= MOST_TESTS)?;
        let can_rotate = |values: &[Number]| is_unchanged(problem, &used, &variables, values);
        // A swap and a rotation together give every order.
        let values = if can_rotate(&all[..2]) && can_rotate(&all) {
            all
        } else {
            let like = |first: usize| {
                let later = all[first + 1..].iter().filter(|&other| can_rotate(&[all[first].clone(), other.clone()]));
                Some(std::iter::once(&all[first]).chain(later).cloned().collect::<Vec<_>>()).filter(|it| it.len() > 1)
            };
            (0..if all.len() <= MOST_TRIED_SINGLY { all.len() } else { 0 }).find_map(like)?
        };
        let groups = problem.globals.iter().filter_map(|global| match global {
            Global::AllDifferent { members, exception: None } => Some(members),
            _ => None,
        });
        let weights = weights(terms, &used);
        variables.sort_by(|a, b| weights[b.index()].total_cmp(&weights[a.index()]));
        if let Some(largest) = groups.max_by_key(|members| members.len()) {
            variables.sort_by_key(|variable| !largest.contains(variable));
        }
        Some(Self { variables, values })
    }

    /// Demands some of what holds when the values are first used in their order.
    pub fn break_in(&self, problem: &mut Problem) {
        let (terms, mut demands, mut earlier_is_used) = (&mut problem.terms, Vec::new(), Term::TRUE);
        for (rank, value) in self.values.iter().enumerate() {
            let takers: Vec<Term> =
                self.variables.iter().map(|&it| terms.compare(it, Relation::Equal, value)).collect();
            demands.extend(takers.iter().take(rank).map(|&too_early| terms.not(too_early)));
            let is_used = terms.or(takers);
            demands.push(terms.implies(is_used, std::mem::replace(&mut earlier_is_used, is_used)));
        }
        demands.into_iter().for_each(|demand| problem.require(demand, Place::REQUEST));
    }

    /// Makes a solution use the values in their order.
    pub fn relabel(&self, terms: &Terms, assignment: &mut [Number]) {
        let (mut ranks, mut count) = (vec![None; self.values.len()], 0);
        for index in self.variables.iter().filter_map(|&variable| terms.variable_index(variable)) {
            if let Ok(position) = self.values.binary_search(&assignment[index]) {
                let rank = *ranks[position].get_or_insert(count);
                count = count.max(rank + 1);
                assignment[index] = self.values[rank].clone();
            }
        }
    }
}

/// For each variable, how much its tests weigh in all sums.
fn weights(terms: &Terms, used: &[Term]) -> Vec<f64> {
    let mut weights = vec![0.0; terms.count()];
    for &term in used {
        let Node::Sum(parts, _) = terms.node(term) else { continue };
        for (test, factor) in parts {
            terms.as_value_test(*test).into_iter().for_each(|(it, _)| weights[it.index()] += factor.to_f64().abs());
        }
    }
    weights
}

/// The variables that are only ever tested for being some value, or the same as another variable.
fn labels(problem: &Problem, used: &[Term]) -> Vec<Term> {
    let terms = &problem.terms;
    let mut is_quantity = vec![false; terms.count()];
    problem.objective.iter().for_each(|objective| is_quantity[objective.index()] = true);
    for &term in used.iter().rev() {
        let is_test = terms.as_value_test(term).is_some() || terms.as_sameness(term).is_some();
        if !is_test && (terms.as_difference(term).is_none() || is_quantity[term.index()]) {
            terms.node(term).for_each_operand(|operand| is_quantity[operand.index()] = true);
        }
    }
    let is_label = |term: &Term| matches!(terms.domain(*term), Some(Domain::Choice(_) | Domain::Whole(..)));
    used.iter().copied().filter(|term| is_label(term) && !is_quantity[term.index()]).collect()
}

/// Whether giving each of these values the role of the next leaves the constraints and the objective as they are.
fn is_unchanged(problem: &Problem, used: &[Term], variables: &[Term], values: &[Number]) -> bool {
    let terms = &problem.terms;
    let is_member = |variable: Term| variables.binary_search(&variable).is_ok();
    let mut images = vec![Term::FALSE; terms.count()];
    for &term in used {
        let mut is_same = true;
        terms.node(term).for_each_operand(|operand| is_same &= images[operand.index()] == operand);
        let image = match (terms.as_value_test(term), terms.as_sameness(term)) {
            (Some((variable, value)), _) if let (true, Ok(at)) = (is_member(variable), values.binary_search(value)) => {
                terms.find(&Node::Compare(variable, Relation::Equal, values[(at + 1) % values.len()].clone()))
            }
            (_, Some((left, right))) if is_member(left) != is_member(right) => None,
            _ if is_same => Some(term),
            _ => terms.find(&terms.node(term).with_operands(|operand| images[operand.index()])),
        };
        let Some(image) = image else { return false };
        images[term.index()] = image;
    }
    let demands: FxHashSet<Term> = problem.constraints.iter().map(|it| it.term).collect();
    problem.constraints.iter().all(|it| demands.contains(&images[it.term.index()]))
        && problem.objective.is_none_or(|objective| images[objective.index()] == objective)
}
