//! One incremental Z3 solver that holds a problem.

use std::time::Duration;

use cdmn_model::Number;
use z3::ast::Bool;
use z3::{Model, Params, SatResult, Solver};

use super::encode::{Encoder, Numeric};
use super::faults::checked;
use super::numerals;
use crate::problem::{Domain, Node, Problem, Program, Relation, Term};

pub(super) struct Session<'a> {
    pub problem: &'a Problem,
    pub encoder: Encoder<'a>,
    pub assertions: Vec<Bool>,
    /// What is taken to hold for now, beyond the problem.
    pub assumed: Vec<super::Claim>,
    pub solver: Solver,
    /// The variables that the problem uses.
    pub variables: Vec<Term>,
    decisions: Program,
    timeout: Option<Duration>,
}

pub(super) enum Answer {
    Found(Vec<Number>),
    Impossible,
    Unknown(String),
}

impl<'a> Session<'a> {
    /// `None` when stopped.
    pub fn new(problem: &'a Problem, prefers_sat: bool, is_over: &dyn Fn() -> bool) -> Option<Self> {
        let terms = &problem.terms;
        let mut encoder = Encoder::new(terms);
        let variables: Vec<Term> =
            terms.reachable(problem.roots()).into_iter().filter(|&term| terms.domain(term).is_some()).collect();
        let mut assertions = Vec::new();
        for &variable in &variables {
            assertions.extend(encoder.domain(variable, terms.domain(variable)?));
        }
        for constraint in &problem.constraints {
            if is_over() {
                return None;
            }
            assertions.push(encoder.truth(constraint.term));
        }
        // This shows whether the questions to come will need arithmetic.
        for &term in problem.objective.iter().chain(&problem.watched).filter(|&&term| terms.as_constant(term).is_none())
        {
            encoder.compare(term, Relation::AtMost, &Number::ZERO);
        }
        let solver = (prefers_sat && !encoder.uses_arithmetic)
            .then(|| Solver::new_for_logic("QF_FD"))
            .flatten()
            .unwrap_or_default();
        let mut session = Self {
            problem,
            encoder,
            assertions,
            assumed: Vec::new(),
            solver,
            variables,
            decisions: Program::new(terms, problem.decisions.iter().copied()),
            timeout: None,
        };
        session.set_timeout(None);
        for assertion in &session.assertions {
            if is_over() {
                return None;
            }
            session.assert(assertion);
        }
        Some(session)
    }

    fn set_timeout(&mut self, timeout: Option<Duration>) {
        let parameters = parameters(timeout);
        checked(|| self.solver.set_params(&parameters));
        self.timeout = timeout;
    }

    pub fn assert(&self, assertion: &Bool) {
        checked(|| self.solver.assert(assertion));
    }

    /// Looks for a solution in which `condition` holds too, without keeping the condition.
    pub fn check_with(&mut self, condition: &Bool, timeout: Option<Duration>) -> Answer {
        let switch = Bool::fresh_const("switch");
        self.assert(&switch.implies(condition));
        let answer = self.check(std::slice::from_ref(&switch), timeout);
        self.assert(&switch.not());
        answer
    }

    pub fn check(&mut self, assumptions: &[Bool], timeout: Option<Duration>) -> Answer {
        if timeout != self.timeout {
            self.set_timeout(timeout);
        }
        match if assumptions.is_empty() { self.solver.check() } else { self.solver.check_assumptions(assumptions) } {
            SatResult::Unsat => Answer::Impossible,
            SatResult::Unknown => {
                Answer::Unknown("The arithmetic of this model is beyond what the solver can decide.".to_owned())
            }
            SatResult::Sat => match self.solver.get_model().and_then(|model| self.assignment(&model)) {
                Some(assignment) => Answer::Found(assignment),
                None => Answer::Unknown(
                    "The solver's answer has a number that can't be written exactly, such as a square root.".to_owned(),
                ),
            },
        }
    }

    pub fn assignment(&mut self, model: &Model) -> Option<Vec<Number>> {
        let terms = &self.problem.terms;
        let mut assignment: Vec<Number> = terms.variables().iter().map(|(_, domain)| domain.any_value()).collect();
        for &term in &self.variables {
            let Node::Variable(variable) = terms.node(term) else { continue };
            assignment[*variable] = if terms.domain(term) == Some(&Domain::Truth) {
                i64::from(model.eval(&self.encoder.truth(term), true)?.as_bool()?).into()
            } else {
                match self.encoder.number(term) {
                    Numeric::Int(int) => model.eval(&int, true).and_then(|value| {
                        value.as_i64().map(Number::from).or_else(|| numerals::read(&value.to_string()))
                    })?,
                    Numeric::Real(real) => numerals::read(&model.eval(&real, true)?.to_string())?,
                }
            };
        }
        Some(assignment)
    }

    /// Rules out every assignment that makes the same decisions.
    pub fn exclude(&mut self, assignment: &[Number]) {
        let terms = &self.problem.terms;
        let values = self.decisions.run(terms, assignment);
        let differences = self.problem.decisions.iter().map(|&decision| match terms.node(decision) {
            Node::Select(cases)
                if let Some((chosen, _)) = cases
                    .iter()
                    .find(|(condition, value)| values.holds(*condition) && terms.as_constant(*value).is_some()) =>
            {
                self.encoder.truth(*chosen).not()
            }
            _ if terms.is_truth(decision) && values.holds(decision) => self.encoder.truth(decision).not(),
            _ if terms.is_truth(decision) => self.encoder.truth(decision),
            _ => self.encoder.compare(decision, Relation::Equal, &values[decision]).not(),
        });
        let differences: Vec<Bool> = differences.collect();
        self.assert(&Bool::or(&differences));
    }
}

pub(super) fn parameters(timeout: Option<Duration>) -> Params {
    let mut parameters = Params::new();
    parameters.set_u32("timeout", timeout.map_or(u32::MAX, |timeout| timeout.as_millis() as u32));
    // Z3 would otherwise take Ctrl+C for itself while it runs.
    parameters.set_bool("ctrl_c", false);
    parameters
}
