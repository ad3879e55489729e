//! Minimises by asking Z3 again and again for something better. Only "impossible" from the plain solver counts as proof.

use std::time::{Duration, Instant};

use cdmn_model::Number;
use z3::{Optimize, SatResult};

use super::encode::Numeric;
use super::faults::checked;
use super::session::{Answer, Session, parameters};
use super::{numerals, unbounded};
use crate::engines::End;
use crate::problem::{Relation, Term, simplest_between};

/// After this many doublings of the stride that all succeed, the objective may have no limit.
const SUSPICIOUS_RUN: u32 = 24;
const HOPELESS_RUN: u32 = 300;
/// Halving a smooth objective's range never ends by itself.
const MOST_HALVINGS: u32 = 100;

struct Descent<'d, 'a> {
    session: &'d mut Session<'a>,
    objective: Term,
    board: &'d dyn Ledger,
    /// The last two assignments found.
    recent: Vec<Vec<Number>>,
    started: Instant,
}

/// Where a descent keeps its books.
pub(super) trait Ledger {
    fn best(&self) -> Option<Number>;
    /// No solution is below this.
    fn bound(&self) -> Option<Number>;
    fn raise_bound(&self, bound: Number);
    fn offer(&self, assignment: &[Number]) -> Result<(), End>;
}

pub(super) fn minimize(session: &mut Session, objective: Term, board: &dyn Ledger) -> End {
    let mut descent = Descent { session, objective, board, recent: Vec::new(), started: Instant::now() };
    let Err(end) = descent.run();
    end
}

enum Probe {
    Reached,
    Impossible,
    Unknown(String),
}

impl Descent<'_, '_> {
    fn run(&mut self) -> Result<std::convert::Infallible, End> {
        if self.board.best().is_none() {
            let answer = self.session.check(&[], None);
            self.must_improve(answer)?;
        }
        let step = self.session.problem.terms.bounds(self.objective).step.clone().filter(|step| !step.is_zero());
        if step.is_none() && self.session.problem.is_linear() {
            self.jump_to_limit()?;
        }
        let unit = step.clone().unwrap_or(Number::ONE);
        let (mut stride, mut run, mut halvings) = (unit.clone(), 0, 0);
        loop {
            let best = self.board.best().ok_or(End::Stopped)?;
            let better = self.session.encoder.compare(self.objective, Relation::Below, &best);
            self.session.assert(&better);
            let target = self.target(&best, &stride, step.as_ref());
            let is_bold = step.as_ref().is_none_or(|step| &best - &target > *step);
            match if is_bold { self.probe(&target)? } else { Probe::Impossible } {
                Probe::Reached => (stride, run) = (&stride + &stride, run + 1),
                failure => {
                    let answer = self.session.check(&[], None);
                    self.must_improve(answer)?;
                    stride = if is_bold { unit.clone().max((&stride * &half()).floor()) } else { &unit + &unit };
                    run = 0;
                    halvings += u32::from(step.is_none());
                    if halvings > MOST_HALVINGS {
                        let closing_in =
                            "The objective keeps improving by ever smaller amounts, so no exact best was reached."
                                .to_owned();
                        return Err(End::GaveUp(if let Probe::Unknown(reason) = failure {
                            reason
                        } else {
                            closing_in
                        }));
                    }
                }
            }
            if run > 0 && run % SUSPICIOUS_RUN == 0 && self.board.bound().is_none() {
                self.look_for_no_limit(run)?;
            }
        }
    }

    /// A stride below the best, but no further than half way to the proven bound.
    fn target(&self, best: &Number, stride: &Number, step: Option<&Number>) -> Number {
        let leap = best - stride;
        let Some(bound) = self.board.bound() else { return round_down(leap, step) };
        let quarter = &(best - &bound) * &(&half() * &half());
        let middle = match simplest_between(&(&bound + &quarter), best) {
            _ if step.is_some() => &(best + &bound) * &half(),
            simplest if simplest < *best => simplest,
            _ => simplest_between(&(&bound + &quarter), &(best - &quarter)),
        };
        round_down(leap.max(middle), step)
    }

    /// Tries for `target` or better, but not for so long that a hard proof holds up easy progress.
    fn probe(&mut self, target: &Number) -> Result<Probe, End> {
        let condition = self.session.encoder.compare(self.objective, Relation::AtMost, target);
        let patience = (self.started.elapsed() / 2).max(Duration::from_millis(300));
        Ok(match self.session.check_with(&condition, Some(patience)) {
            Answer::Found(assignment) => {
                self.keep(assignment)?;
                Probe::Reached
            }
            Answer::Impossible => {
                let step = self.session.problem.terms.bounds(self.objective).step.as_ref();
                self.board.raise_bound(target + step.unwrap_or(&Number::ZERO));
                Probe::Impossible
            }
            Answer::Unknown(reason) => Probe::Unknown(reason),
        })
    }

    fn must_improve(&mut self, answer: Answer) -> Result<(), End> {
        match answer {
            Answer::Found(assignment) => self.keep(assignment),
            Answer::Impossible => Err(End::PROVED),
            Answer::Unknown(reason) => Err(End::GaveUp(reason)),
        }
    }

    fn keep(&mut self, assignment: Vec<Number>) -> Result<(), End> {
        self.board.offer(&assignment)?;
        self.recent.insert(0, assignment);
        self.recent.truncate(2);
        Ok(())
    }

    fn look_for_no_limit(&mut self, run: u32) -> Result<(), End> {
        if let [later, earlier] = &self.recent[..]
            && unbounded::improves_for_ever(self.session, self.objective, earlier, later)
        {
            return Err(End::Unbounded);
        }
        if self.session.problem.is_linear() {
            self.jump_to_limit()?;
        }
        if run >= HOPELESS_RUN {
            Err(End::GaveUp("The objective seems to improve without limit, but that could not be proved.".to_owned()))
        } else {
            Ok(())
        }
    }

    /// Asks Z3's optimiser for the limit of a linear problem, and has the plain solver confirm a finite one.
    fn jump_to_limit(&mut self) -> Result<(), End> {
        let optimizer =
            optimizer(self.session, self.objective, (self.started.elapsed() * 4).max(Duration::from_secs(10)));
        let Some(printed) =
            (optimizer.check(&[]) == SatResult::Sat).then(|| optimizer.get_upper(0)).flatten().map(|it| it.to_string())
        else {
            return Ok(());
        };
        let Some(limit) = numerals::read(&printed) else {
            let far = &self.board.best().ok_or(End::Stopped)?.abs() + &Number::ONE;
            let far = &far * &Number::parse("-1e30").ok_or(End::Stopped)?;
            return if printed.contains("oo") && matches!(self.probe(&far)?, Probe::Reached) {
                Err(End::Unbounded)
            } else {
                Ok(())
            };
        };
        if !matches!(self.probe(&limit)?, Probe::Impossible) || !printed.contains("epsilon") {
            return Ok(());
        }
        let near = &limit + &Number::parse("1e-6").ok_or(End::Stopped)?;
        if self.board.best().is_some_and(|best| best <= near) || matches!(self.probe(&near)?, Probe::Reached) {
            Err(End::Unattained(limit))
        } else {
            Ok(())
        }
    }
}

fn optimizer(session: &mut Session, objective: Term, patience: Duration) -> Optimize {
    let optimizer = Optimize::new();
    let parameters = parameters(Some(patience));
    checked(|| optimizer.set_params(&parameters));
    let assumed: Vec<_> = session.assumed.iter().map(|claim| claim.encode(&mut session.encoder)).collect();
    session.assertions.iter().chain(&assumed).for_each(|assertion| checked(|| optimizer.assert(assertion)));
    match session.encoder.number(objective) {
        Numeric::Int(objective) => checked(|| optimizer.minimize(&objective)),
        Numeric::Real(objective) => checked(|| optimizer.minimize(&objective)),
    }
    optimizer
}

fn half() -> Number {
    Number::ONE.divide(&2.into()).unwrap_or(Number::ZERO)
}

fn round_down(number: Number, step: Option<&Number>) -> Number {
    step.and_then(|step| Some(&number.divide(step)?.floor() * step)).unwrap_or(number)
}
