//! Finds routes: each stop names the next, no two name the same, and something grows along the way, so none is a loop.

use std::collections::{BTreeMap, BTreeSet};

use cdmn_model::Number;
use petgraph::unionfind::UnionFind;

use super::{Global, Leg};
use crate::problem::{Node, Problem, Relation, Signed, Term, Terms};

const MOST_STOPS: usize = 2000;

/// Stop 0 is the depot.
#[derive(Clone, Debug)]
pub struct Routes {
    /// For each stop, the term that names the next. The depot has one only where there is one route.
    pub next: Vec<Option<Term>>,
    /// The value by which each stop is named.
    pub names: Vec<Number>,
    pub is_one_round: bool,
    pub growths: Vec<Growth>,
}

/// An amount that grows along a route, such as a load or the time.
#[derive(Clone, Debug)]
pub struct Growth {
    pub amounts: Vec<Option<Term>>,
    /// Then it is the negated amounts that grow.
    pub is_falling: bool,
    /// By how much at least, for the legs that it is said of.
    pub steps: BTreeMap<(usize, usize), i64>,
}

/// If `next` is `name`, then `high` is at least `low` plus `step`.
#[derive(Clone)]
struct Link {
    next: Term,
    name: Number,
    low: Term,
    high: Term,
    step: i64,
    /// The constraint, unless it says more than this.
    constraint: Option<usize>,
}

pub(super) fn recognise(problem: &mut Problem) {
    let terms = &problem.terms;
    let constraints = || problem.constraints.iter().enumerate();
    let mut links: Vec<Link> = constraints().filter_map(|(index, it)| as_link(terms, it.term, index)).collect();
    let mut ruled_out = BTreeSet::new();
    if links.is_empty() {
        links = links_by_arrival(problem, &mut ruled_out);
    }
    if links.is_empty() {
        return;
    }
    let mut related = UnionFind::<usize>::new(terms.count());
    links.iter().for_each(|link| _ = related.union(link.low.index(), link.high.index()));
    let mut families = BTreeMap::<usize, Vec<Link>>::new();
    links.into_iter().for_each(|link| families.entry(related.find_mut(link.low.index())).or_default().push(link));
    let denials = constraints().map(|(_, it)| terms.atom(it.term)).filter(|(_, holds)| !holds);
    ruled_out.extend(denials.filter_map(|(atom, _)| terms.as_value_test(atom)));
    let Some(mut routes) = families.values().find_map(|links| as_routes(problem, links, &ruled_out)) else { return };
    let mut covered = Vec::new();
    for links in families.values() {
        if let Some(growth) = routes.growth(links) {
            routes.growths.push(growth);
            covered.extend(links.iter().filter_map(|link| link.constraint));
        }
    }
    problem.add_global(Global::Routes(routes), covered);
}

fn as_link(terms: &Terms, constraint: Term, index: usize) -> Option<Link> {
    let [one, other] = terms.clause(constraint)[..] else { return None };
    [(one, other), (other, one)].into_iter().find_map(|((test, holds), demand)| {
        let (next, name) = terms.as_value_test(test).filter(|_| !holds)?;
        link(terms, (next, name), demand, Some(index))
    })
}

fn link(terms: &Terms, (next, name): (Term, &Number), demand: Signed, constraint: Option<usize>) -> Option<Link> {
    let (excess, constraint) = match (terms.node(demand.0), demand.1) {
        (Node::Compare(body, Relation::Equal, limit), true) => {
            let sign = Number::from(if limit.is_negative() { 1 } else { -1 });
            (terms.linear([(*body, sign), (Term::TRUE, limit.abs())]), None)
        }
        _ => (terms.excess(demand)?, constraint),
    };
    let (low, high) = terms.opposed(&excess.parts).filter(|_| excess.parts.len() == 2)?;
    terms.whole_range(low).zip(terms.whole_range(high))?;
    Some(Link { next, name: name.clone(), low, high, step: excess.constant.to_i64()?, constraint })
}

/// "Every stop is reached" says that some stop of lower rank leads to it. Where only one can, that is a link.
fn links_by_arrival<'a>(problem: &'a Problem, ruled_out: &mut BTreeSet<(Term, &'a Number)>) -> Vec<Link> {
    let terms = &problem.terms;
    let Some(Global::AllDifferent { members, exception: None }) = problem.globals.first() else { return Vec::new() };
    let mut links = Vec::new();
    for constraint in problem.constraints.iter().filter(|it| it.covered_by.is_none()) {
        let ways =
            terms.clause(constraint.term).into_iter().map(|(way, holds)| as_arrival(terms, way).filter(|_| holds));
        let Some(ways) = ways.collect::<Option<Vec<_>>>() else { continue };
        let (name, sources) = (ways[0].0.1, ways.iter().map(|((next, _), _)| *next).collect::<BTreeSet<Term>>());
        if ways.iter().all(|((next, to), _)| *to == name && members.contains(next)) {
            ruled_out.extend(members.iter().filter(|it| !sources.contains(it)).map(|&member| (member, name)));
            let is_only_way = |link: &Link| ways.iter().filter(|((next, _), _)| *next == link.next).count() == 1;
            links.extend(ways.iter().filter_map(|(_, link)| link.clone()).filter(is_only_way));
        }
    }
    // The way back to the start is no part of the growth.
    let leading_on: BTreeSet<Term> = links.iter().map(|link| link.low).collect();
    links.retain(|link| leading_on.contains(&link.high));
    links
}

/// A test of which stop is next, perhaps with a demand on two ranks.
fn as_arrival(terms: &Terms, way: Term) -> Option<((Term, &Number), Option<Link>)> {
    let Node::And(parts) = terms.node(way) else { return Some((terms.as_value_test(way)?, None)) };
    let [one, other] = parts[..] else { return None };
    [(one, other), (other, one)].into_iter().find_map(|(test, demand)| {
        let test = terms.as_value_test(test)?;
        Some((test, Some(link(terms, test, terms.atom(demand), None)?)))
    })
}

/// The amount that belongs to each `next`, and to each name.
struct Owners<'a> {
    of_next: BTreeMap<Term, Term>,
    of_name: BTreeMap<&'a Number, Term>,
    is_falling: bool,
}

fn owners(links: &[Link]) -> Option<Owners<'_>> {
    [false, true].into_iter().find_map(|is_falling| {
        let mut owners = Owners { of_next: BTreeMap::new(), of_name: BTreeMap::new(), is_falling };
        let is_consistent = links.iter().all(|link| {
            let (own, theirs) = if is_falling { (link.high, link.low) } else { (link.low, link.high) };
            *owners.of_next.entry(link.next).or_insert(own) == own
                && *owners.of_name.entry(&link.name).or_insert(theirs) == theirs
        });
        is_consistent.then_some(owners)
    })
}

/// The routes, if these links rule out every loop that misses the depot.
fn as_routes(problem: &Problem, links: &[Link], ruled_out: &BTreeSet<(Term, &Number)>) -> Option<Routes> {
    let (terms, owners) = (&problem.terms, owners(links)?);
    let name_of: BTreeMap<Term, &Number> = owners.of_name.iter().map(|(name, amount)| (*amount, *name)).collect();
    let stops = owners.of_next.iter().filter_map(|(next, amount)| Some((*next, (*name_of.get(amount)?).clone())));
    let (nexts, names): (Vec<Term>, Vec<Number>) = stops.unzip();
    let named: BTreeSet<&Number> = names.iter().collect();
    if nexts.len() < 3 || named.len() != names.len() || named.len() != owners.of_name.len() {
        return None;
    }
    let (members, exception) = problem.globals.iter().find_map(|global| match global {
        Global::AllDifferent { members, exception } if nexts.iter().all(|next| members.contains(next)) => {
            Some((members, exception))
        }
        _ => None,
    })?;
    let growing: BTreeSet<(Term, &Number)> =
        links.iter().filter(|it| it.step > 0).map(|it| (it.next, &it.name)).collect();
    let mut depots = BTreeSet::new();
    for &member in members {
        let values = terms.key_values(member, MOST_STOPS)?;
        for value in values.iter().filter(|&value| !ruled_out.contains(&(member, value))) {
            if !named.contains(value) {
                depots.insert(value.clone());
            } else if nexts.contains(&member) && !growing.contains(&(member, value)) {
                return None;
            }
        }
    }
    let depot = depots.pop_first().filter(|_| depots.is_empty())?;
    let starts: Vec<Term> = members.iter().copied().filter(|member| !nexts.contains(member)).collect();
    let start = match (&starts[..], exception) {
        ([], None) => None,
        ([], Some(exception)) if *exception == depot => None,
        ([start], None) => Some(*start),
        _ => return None,
    };
    Some(Routes {
        next: std::iter::once(start).chain(nexts.into_iter().map(Some)).collect(),
        names: std::iter::once(depot).chain(names).collect(),
        is_one_round: exception.is_none(),
        growths: Vec::new(),
    })
}

impl Routes {
    /// `None` unless each amount belongs to one stop.
    fn growth(&self, links: &[Link]) -> Option<Growth> {
        let owners = owners(links)?;
        let by_next: BTreeMap<Term, usize> =
            self.next.iter().zip(0..).filter_map(|(it, at)| Some(((*it)?, at))).collect();
        let by_name: BTreeMap<&Number, usize> = self.names.iter().zip(0..).skip(1).collect();
        let (mut amounts, mut steps) = (vec![None; self.names.len()], BTreeMap::new());
        for link in links {
            let (from, to) = (*by_next.get(&link.next)?, *by_name.get(&link.name)?);
            for (stop, amount) in [(from, owners.of_next[&link.next]), (to, owners.of_name[&link.name])] {
                if *amounts[stop].get_or_insert(amount) != amount {
                    return None;
                }
            }
            let step = steps.entry((from, to)).or_insert(link.step);
            *step = link.step.max(*step);
        }
        let distinct: BTreeSet<&Term> = amounts.iter().flatten().collect();
        (distinct.len() == amounts.iter().flatten().count()).then(|| Growth {
            amounts: amounts.clone(),
            is_falling: owners.is_falling,
            steps,
        })
    }

    pub(super) fn terms_mut(&mut self) -> Vec<&mut Term> {
        let amounts = self.growths.iter_mut().flat_map(|growth| &mut growth.amounts);
        self.next.iter_mut().chain(amounts).flatten().collect()
    }

    /// The same routes as a truth for each leg.
    pub fn circuit(&self, terms: &mut Terms) -> Global {
        let mut legs = Vec::new();
        for (to, name) in self.names.iter().enumerate() {
            let first = legs.len();
            for (from, next) in self.next.iter().enumerate().filter(|(from, _)| *from != to) {
                legs.extend(next.map(|next| Leg { from, to, is_taken: terms.compare(next, Relation::Equal, name) }));
            }
            if to > 0 && self.next[0].is_none() {
                let follows_another = terms.or(legs[first..].iter().map(|leg| leg.is_taken));
                legs.push(Leg { from: 0, to, is_taken: terms.not(follows_another) });
            }
        }
        Global::Circuit { legs, is_one_round: self.is_one_round }
    }
}
