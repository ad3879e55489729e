//! A local search's dealings with the board.

use std::time::{Duration, Instant};

use cdmn_model::Number;

use super::network::Network;
use crate::engines::pace::Pace;
use crate::engines::{Board, End};
use crate::problem::{Domain, Term};

/// Checking solutions may take a fifth of the time.
const WORK_PER_CHECK: u32 = 4;

pub struct Reporter<'a> {
    pub board: &'a Board<'a>,
    /// The objective to beat.
    pub best: f64,
    /// An improvement that waits to be offered, since checking every one would take all the time.
    unoffered: Option<Vec<f64>>,
    next_offer: Instant,
    pace: Pace,
}

impl<'a> Reporter<'a> {
    pub fn new(board: &'a Board<'a>, patience: Duration) -> Self {
        let (now, pace) = (Instant::now(), Pace::new(patience));
        Self { board, best: f64::INFINITY, unoffered: None, next_offer: now, pace }
    }

    /// For a network whose values are all within their domains.
    pub fn note(&mut self, network: &Network) {
        if network.is_feasible() && network.objective() < self.best - 1e-9 {
            self.best = network.objective();
            self.unoffered = Some(network.assignment());
        }
    }

    /// To be called often. An error tells the search to return with it.
    pub fn tick(&mut self) -> Result<(), End> {
        if Instant::now() >= self.next_offer {
            self.hand_in()?;
        }
        if self.board.is_over() || self.pace.is_exhausted() {
            return Err(End::Unsuited);
        }
        self.pace.breathe(self.board);
        Ok(())
    }

    /// Offers the improvement that is waiting, if any.
    pub fn hand_in(&mut self) -> Result<(), End> {
        let Some(values) = self.unoffered.take() else { return Ok(()) };
        let (start, before) = (Instant::now(), self.board.best().map_or(f64::INFINITY, |best| best.to_f64()));
        if self.best >= before {
            self.best = before;
            return Ok(());
        }
        let exact = |((_, domain), &value): (&(Term, Domain), &f64)| match domain {
            Domain::Choice(choices) => {
                choices[choices.partition_point(|it| it.to_f64() < value).min(choices.len() - 1)].clone()
            }
            _ => Number::from(value as i64),
        };
        let assignment: Vec<Number> = self.board.problem().terms.variables().iter().zip(&values).map(exact).collect();
        if !self.board.offer_if_right(&assignment)? {
            self.best = before;
        } else if self.board.is_optimizing() {
            self.pace.note_progress();
        } else {
            return Err(End::Unsuited);
        }
        self.next_offer = Instant::now() + start.elapsed() * WORK_PER_CHECK;
        Ok(())
    }

    /// The best solution of any engine.
    pub fn best_values(&self) -> Option<Vec<f64>> {
        let posted = || Some(self.board.best_assignment()?.iter().map(Number::to_f64).collect());
        let is_ahead = self.board.best().is_none_or(|best| self.best < best.to_f64());
        self.unoffered.clone().filter(|_| is_ahead).or_else(posted)
    }
}
