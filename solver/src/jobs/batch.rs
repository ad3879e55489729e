//! Solves once for each of many cases.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cdmn_model::evaluate::Evaluator;
use cdmn_model::typed::{Goal, Setting, SymbolId};
use cdmn_model::{Diagnostic, Model, Solution};
use rustc_hash::FxHashMap;

use super::{Status, solve_here};
use crate::ground::{Gaps, Grounding, ground};
use crate::problem::{Node, Program};
use crate::search::Options;

pub struct BatchRow {
    pub status: Status,
    pub solution: Option<Arc<Solution>>,
    /// What the user should know of this row. Often nothing.
    pub message: String,
}

/// `report` gets the result of each case in turn. Needs a deep stack.
pub fn run_batch(
    model: &Model,
    cases: impl Iterator<Item = Result<Vec<Setting>, Diagnostic>>,
    stop: &AtomicBool,
    report: &mut dyn FnMut(BatchRow),
) {
    let calculator = Calculator::new(model, stop);
    let mut instance = model.clone();
    if !matches!(instance.goal, Goal::Optimize(..)) {
        // A second solution shows that the inputs don't settle the answer.
        instance.goal = Goal::Get(Some(2));
    }
    for case in cases.take_while(|_| !stop.load(Ordering::Relaxed)) {
        report(match case {
            Err(mistake) => BatchRow {
                status: Status::Invalid,
                solution: None,
                message: [mistake.message, mistake.hint.unwrap_or_default()].join(" ").trim_end().to_owned(),
            },
            Ok(settings) => calculator.as_ref().and_then(|it| it.calculate(&settings)).unwrap_or_else(|| {
                instance.settings = [&model.settings[..], &settings].concat();
                search(&instance, stop)
            }),
        });
    }
}

fn search(model: &Model, stop: &AtomicBool) -> BatchRow {
    let mut outcome = solve_here(model, &Options::default(), stop);
    let mut notes: Vec<String> = outcome.diagnostics().into_iter().map(|note| note.message).collect();
    notes.extend((outcome.solutions.len() > 1).then(|| "The inputs allow other answers too.".to_owned()));
    notes.extend(
        (outcome.status() == Status::NoSolution).then(|| "The tables can't all hold for these inputs.".to_owned()),
    );
    let status = if outcome.status() == Status::AllFound { Status::Solved } else { outcome.status() };
    BatchRow { status, solution: outcome.solutions.drain(..).next(), message: notes.join(" ") }
}

/// Grounds once. A case that sets every unknown then needs only arithmetic, and the evaluator's check.
struct Calculator<'a> {
    model: &'a Model,
    grounding: Grounding,
    program: Program,
    evaluator: Evaluator<'a>,
    variables: FxHashMap<(SymbolId, usize), usize>,
}

impl<'a> Calculator<'a> {
    fn new(model: &'a Model, stop: &'a AtomicBool) -> Option<Self> {
        let grounding = ground(model, Gaps::Allow, stop).ok()?;
        let (problem, columns) = (&grounding.problem, model.defining_columns());
        let free = grounding.decoder.open_entries().into_iter().filter(|it| columns[it.symbol.0].is_empty());
        let variables: FxHashMap<_, _> = free
            .filter_map(|it| {
                if let Node::Variable(index) = problem.terms.node(it.term) {
                    Some(((it.symbol, it.entry), *index))
                } else {
                    None
                }
            })
            .collect();
        let program = Program::new(&problem.terms, problem.roots().chain(grounding.decoder.roots()));
        (variables.len() == problem.terms.variables().len()).then(|| Self {
            model,
            program,
            evaluator: Evaluator::new(model, stop),
            variables,
            grounding,
        })
    }

    /// `None` leaves the case to a search.
    fn calculate(&self, settings: &[Setting]) -> Option<BatchRow> {
        let (problem, decoder) = (&self.grounding.problem, &self.grounding.decoder);
        let mut assignment = vec![None; self.variables.len()];
        for setting in settings {
            let index = *self.variables.get(&(setting.symbol, setting.entry))?;
            assignment[index] =
                decoder.number_of(&setting.value).filter(|number| problem.terms.variables()[index].1.contains(number));
        }
        let values = self.program.run(&problem.terms, &assignment.into_iter().collect::<Option<Vec<_>>>()?);
        let solution = problem
            .constraints
            .iter()
            .all(|constraint| values.holds(constraint.term))
            .then(|| decoder.solution(&values))?;
        let gaps = self.evaluator.verify(&solution).ok()?;
        let message = gaps.first().map(|gap| self.evaluator.describe_gap(gap, &solution).message).unwrap_or_default();
        let has_value = self.evaluator.objectives(&solution).ok()?.iter().any(|value| !value.is_null());
        let is_best = matches!(self.model.goal, Goal::Optimize(..)) && has_value;
        Some(BatchRow {
            status: if is_best { Status::Optimal } else { Status::Solved },
            solution: Some(Arc::new(solution)),
            message,
        })
    }
}
