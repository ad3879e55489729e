//! Finds what many small constraints amount to together, from what they mean and never from how they were written.
//!
//! A global constraint follows from the problem's own constraints. Those that follow from it in turn are marked as
//! covered: they are its plain decomposition, for the engines that don't take it whole.

mod cumulative;
mod different;
mod no_overlap;
mod ranks;
mod routes;
mod symmetry;
mod tour;

use std::collections::BTreeMap;

use cdmn_model::Number;

use super::{Node, Problem, Term};
pub use ranks::Ranks;
pub use routes::{Growth, Routes};
pub use symmetry::Symmetry;
pub use tour::Tour;

#[derive(Clone, Debug)]
pub enum Global {
    /// Any number of them may take the exception.
    AllDifferent {
        members: Vec<Term>,
        exception: Option<Number>,
    },
    NoOverlap(Vec<Task>),
    /// At no time do the tasks that run need more than this.
    Cumulative(Vec<Task>, i64),
    Routes(Routes),
    /// The legs that are taken visit every stop once, on rounds from stop 0.
    Circuit {
        legs: Vec<Leg>,
        is_one_round: bool,
    },
}

/// Runs from its start up to, but not at, its start plus its length, which is above 0.
#[derive(Clone, Debug)]
pub struct Task {
    pub start: Term,
    pub length: Term,
    pub is_present: Term,
    pub need: i64,
}

#[derive(Clone, Debug)]
pub struct Leg {
    pub from: usize,
    pub to: usize,
    pub is_taken: Term,
}

impl Global {
    pub fn tasks(&self) -> &[Task] {
        match self {
            Self::NoOverlap(tasks) | Self::Cumulative(tasks, _) => tasks,
            _ => &[],
        }
    }

    pub fn terms(&self) -> Vec<Term> {
        self.clone().terms_mut().into_iter().map(|term| *term).collect()
    }

    pub(super) fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::AllDifferent { members, .. } => members.iter_mut().collect(),
            Self::NoOverlap(tasks) | Self::Cumulative(tasks, _) => {
                tasks.iter_mut().flat_map(|it| [&mut it.start, &mut it.length, &mut it.is_present]).collect()
            }
            Self::Routes(routes) => routes.terms_mut(),
            Self::Circuit { legs, .. } => legs.iter_mut().map(|leg| &mut leg.is_taken).collect(),
        }
    }
}

impl Problem {
    /// Looks for the kinds that have not been found yet. Narrowing takes the regularity out of some constraints and
    /// brings it out in others, so this is worth doing both before and after.
    pub fn recognise(&mut self, is_over: &dyn Fn() -> bool) {
        let lacks = |problem: &Self, is_kind: fn(&Global) -> bool| !problem.globals.iter().any(is_kind) && !is_over();
        if lacks(self, |it| matches!(it, Global::AllDifferent { .. })) {
            different::recognise(self, is_over);
        }
        // The engines for schedules and routes work on whole numbers alone.
        if !self.is_discrete() {
            return;
        }
        if lacks(self, |it| matches!(it, Global::NoOverlap(_))) {
            self.adopt_named();
            no_overlap::recognise(self, is_over);
        }
        if lacks(self, |it| matches!(it, Global::Cumulative(..))) {
            cumulative::recognise(self, is_over);
        }
        if lacks(self, |it| matches!(it, Global::Routes(_))) {
            routes::recognise(self);
        }
    }

    fn adopt_named(&mut self) {
        let mut indices = BTreeMap::<Term, Vec<usize>>::new();
        for (index, constraint) in self.constraints.iter().enumerate().filter(|_| !self.named.is_empty()) {
            indices.entry(constraint.term).or_default().push(index);
        }
        for (global, truth) in std::mem::take(&mut self.named) {
            let parts = if let Node::And(parts) = self.terms.node(truth) { &parts[..] } else { &[truth] };
            let demands: Option<Vec<&Vec<usize>>> = parts.iter().map(|part| indices.get(part)).collect();
            let covered: Vec<usize> = demands.into_iter().flatten().flatten().copied().collect();
            if covered.iter().any(|&index| self.constraints[index].covered_by.is_none()) {
                self.add_global(global, covered);
            }
        }
    }

    fn add_global(&mut self, global: Global, covered: impl IntoIterator<Item = usize>) {
        for index in covered {
            self.constraints[index].covered_by.get_or_insert(self.globals.len() as u32);
        }
        self.globals.push(global);
    }
}
