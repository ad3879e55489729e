//! Asks which parts of a model can hold together, and drops those that a conflict doesn't need.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use crate::engines::End;
use crate::engines::z3::{self, Oracle};
use crate::problem::{Problem, Term};
use crate::search::ask_after_z3;

const Z3_PATIENCE: Duration = Duration::from_millis(600);

pub(super) enum Reply {
    Possible,
    /// With members that are enough to make it so.
    Impossible(Vec<usize>),
    Unknown,
}

type Regrounding<'a> = &'a dyn Fn(&[usize]) -> Option<Problem>;

/// A problem that watches a switch for each member.
pub(super) struct Panel<'a> {
    /// Grounds the problem afresh, for the other engines.
    with_only: Regrounding<'a>,
    /// Only Z3 can tell which members it needed, so it is asked first.
    warm: Option<(Oracle<'a>, &'a Problem)>,
    z3_patience: Duration,
    is_over: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Panel<'a> {
    pub fn new(
        with_only: Regrounding<'a>,
        encoded: Option<&'a Problem>,
        is_over: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        let warm = encoded.and_then(|it| Some((Oracle::new(it, false, is_over)?, it)));
        Self { with_only, warm, z3_patience: Z3_PATIENCE, is_over }
    }

    /// Z3 has been at a loss, so an impossible set comes with no hint of what it needs.
    pub fn is_blind(&self) -> bool {
        self.warm.is_none() || self.z3_patience < Z3_PATIENCE
    }

    /// Whether these members can hold together. Takes at most a share of the time left.
    pub fn ask(&mut self, on: &[usize], deadline: Instant, share: u32) -> Reply {
        let patience = deadline.saturating_duration_since(Instant::now()) / share;
        if patience < Duration::from_millis(4) {
            return Reply::Unknown;
        }
        if let Some((oracle, encoded)) = &mut self.warm {
            let switches: Vec<Term> = on.iter().map(|&index| encoded.watched[index]).collect();
            match oracle.ask_with(&switches, self.z3_patience.min(patience / 2)) {
                z3::Reply::Impossible(core) => return Reply::Impossible(core.into_iter().map(|at| on[at]).collect()),
                z3::Reply::Possible(..) => return Reply::Possible,
                z3::Reply::Unknown => self.z3_patience = (self.z3_patience / 10).max(Z3_PATIENCE / 50),
            }
        }
        let Some(problem) = (self.with_only)(on) else { return Reply::Unknown };
        match ask_after_z3(problem, patience, self.is_over) {
            answer if answer.values.is_some() => Reply::Possible,
            answer if answer.end == End::PROVED => Reply::Impossible(on.to_vec()),
            _ => Reply::Unknown,
        }
    }

    /// Drops whatever can be dropped while `fixed` stays on, and gives whether that is proved. A member that can't be
    /// decided in time stays. Without Z3's hints, members are tried in batches that grow while they succeed.
    pub fn shrink(&mut self, mut untried: Vec<usize>, fixed: &[usize], deadline: Instant) -> (Vec<usize>, bool) {
        let (mut needed, mut is_minimal) = (Vec::new(), true);
        let mut batch = if self.is_blind() { untried.len().div_ceil(2) } else { 1 };
        while !untried.is_empty() {
            let candidates = untried.split_off(untried.len().saturating_sub(batch));
            match self.ask(&[fixed, &needed, &untried].concat(), deadline, 4) {
                Reply::Impossible(core) => {
                    let core: BTreeSet<usize> = core.into_iter().collect();
                    untried.retain(|index| core.contains(index));
                    batch = if self.is_blind() { (2 * batch).min(untried.len().div_ceil(2)).max(1) } else { 1 };
                }
                _ if candidates.len() > 1 => {
                    batch = candidates.len() / 2;
                    untried.extend(candidates);
                }
                reply => {
                    needed.extend(candidates);
                    is_minimal &= matches!(reply, Reply::Possible);
                }
            }
        }
        (needed, is_minimal)
    }
}
