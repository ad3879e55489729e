//! Runs the scenarios saved in a workbook.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use cdmn_model::document::Place;
use cdmn_model::evaluate::Evaluator;
use cdmn_model::typed::{Comparison, Expression, Goal, Kind, Today};
use cdmn_model::{Checked, Expectation, Model, Scenario, Solution, Subject, Value};

use super::{Outcome, solve_here};
use crate::search::{Finish, Options};

#[derive(Clone, Debug, Default)]
pub struct TestReport {
    pub results: Vec<TestResult>,
    /// The first cells of the rows that apply in no scenario's solution.
    pub unreached: Vec<Place>,
}

#[derive(Clone, Debug)]
pub struct TestResult {
    pub name: String,
    pub place: Place,
    /// Empty when it passed.
    pub differences: Vec<Difference>,
    /// The search gave no verdict, so the scenario neither passed nor was shown wrong.
    pub is_undecided: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    pub place: Place,
    pub text: String,
}

/// For a model without errors. Needs a deep stack.
pub fn run_scenarios(checked: &Checked, stop: &AtomicBool) -> TestReport {
    let (mut model, mut reached, mut report) = (checked.model.clone(), BTreeSet::new(), TestReport::default());
    for scenario in &checked.scenarios {
        let mistakes = scenario
            .mistakes
            .iter()
            .map(|it| Difference { place: it.place.unwrap_or(scenario.place), text: it.message.clone() });
        let mut result = TestResult {
            name: scenario.name.clone(),
            place: scenario.place,
            differences: mistakes.collect(),
            is_undecided: false,
        };
        if result.differences.is_empty() {
            model.settings = [&checked.model.settings[..], &scenario.settings].concat();
            model.goal = scenario.goal.clone().unwrap_or_else(|| checked.model.goal.clone());
            let today = &checked.model.glossary.today;
            model.glossary.today = scenario.today.clone().map_or_else(|| today.clone(), |date| Today::new(Some(date)));
            run(&mut model, scenario, stop, &mut result, &mut reached);
            model.tables.truncate(checked.model.tables.len());
        }
        report.results.push(result);
    }
    let rows = checked
        .model
        .tables
        .iter()
        .flat_map(|table| &table.rows)
        .filter(|row| row.outputs.iter().any(Option::is_some))
        .map(|row| row.place);
    report.unreached = rows
        .filter(|place| *place != Place::REQUEST && !reached.contains(place) && !checked.scenarios.is_empty())
        .collect();
    report
}

fn run(
    model: &mut Model,
    scenario: &Scenario,
    stop: &AtomicBool,
    result: &mut TestResult,
    reached: &mut BTreeSet<Place>,
) {
    let counts = scenario.expectations.iter().any(|it| matches!(it.subject, Subject::Solutions));
    if model.goal == Goal::Propagate || !counts && matches!(model.goal, Goal::Get(_)) {
        model.goal = Goal::Get(Some(1));
    }
    let outcome = solve_here(model, &Options::default(), stop);
    if !is_decided(&outcome, scenario, result) {
        return;
    }
    if outcome.solutions.is_empty() && !counts {
        return result.differences.push(Difference { place: scenario.place, text: "There is no solution.".to_owned() });
    }
    let (empty, evaluator) = (Solution { symbols: Vec::new() }, Evaluator::new(model, stop));
    reached.extend(
        outcome.solutions.iter().take(50).flat_map(|solution| evaluator.rows_reached(solution).unwrap_or_default()),
    );
    let first = outcome.solutions.first().map(|solution| &**solution);
    for expectation in &scenario.expectations {
        let figure: Value = match (&expectation.subject, first) {
            (Subject::Solutions, _) => (outcome.solutions.len() as i64).into(),
            (Subject::Objective, _) => outcome.objective().cloned().into(),
            (Subject::Value(_), Some(solution)) => {
                result.differences.extend(difference(&evaluator, expectation, solution, "is"));
                continue;
            }
            (Subject::Value(_), None) => Value::text("nothing, since there is no solution"),
        };
        let can_test = !matches!(expectation.subject, Subject::Value(_))
            && (first.is_some() || expectation.test.symbols().is_empty());
        if !can_test
            || evaluator.reader(first.unwrap_or(&empty)).holds(&expectation.test, std::slice::from_ref(&figure))
                != Ok(true)
        {
            result.differences.push(differs(expectation, "is", &figure));
        }
    }
    if result.differences.is_empty() && first.is_some() {
        look_for_exception(model, scenario, &outcome, stop, result);
    }
}

fn is_decided(outcome: &Outcome, scenario: &Scenario, result: &mut TestResult) -> bool {
    result.is_undecided =
        !matches!(outcome.finish, Some(Finish::Enough | Finish::AllFound | Finish::Optimal | Finish::NoSolution));
    result.differences.extend(
        outcome
            .diagnostics()
            .into_iter()
            .take(usize::from(result.is_undecided))
            .map(|it| Difference { place: scenario.place, text: it.message }),
    );
    !result.is_undecided
}

fn differs(expectation: &Expectation, verb: &str, actual: &Value) -> Difference {
    Difference {
        place: expectation.test.place,
        text: format!("{} {verb} {actual}, but {} was expected.", expectation.header, expectation.written),
    }
}

fn difference(evaluator: &Evaluator, expectation: &Expectation, solution: &Solution, verb: &str) -> Option<Difference> {
    let (reader, Subject::Value(subject)) = (evaluator.reader(solution), &expectation.subject) else { return None };
    (reader.holds(&expectation.test, &[]) != Ok(true))
        .then(|| differs(expectation, verb, &reader.value(subject, &[]).ok().flatten().unwrap_or(Value::Null)))
}

/// A value is only to be expected if no other solution, or no other best one, has a different one.
fn look_for_exception(
    model: &mut Model,
    scenario: &Scenario,
    outcome: &Outcome,
    stop: &AtomicBool,
    result: &mut TestResult,
) {
    let tests: Vec<Expression> = scenario
        .expectations
        .iter()
        .filter(|it| matches!(it.subject, Subject::Value(_)))
        .map(|it| it.test.clone())
        .collect();
    if tests.is_empty() {
        return;
    }
    let compared =
        |comparison, left, value| Expression::unwritten(Kind::Compare(comparison, left, Expression::of(value)));
    for (level, score) in model.levels().into_iter().zip(&outcome.scores).filter(|(_, it)| !it.value.is_null()) {
        model.require_that(compared(Comparison::Equal, level.expression, score.value.clone()));
    }
    model.goal = Goal::default();
    model.require_that(compared(Comparison::NotEqual, Expression::unwritten(Kind::And(tests)), Value::Bool(true)));
    let other = solve_here(model, &Options::default(), stop);
    // A solution with a gap counts only if the scenario had no other.
    if is_decided(&other, scenario, result)
        && (outcome.has_gaps() || !other.has_gaps())
        && let Some(solution) = other.solutions.first()
    {
        let evaluator = Evaluator::new(model, stop);
        result.differences.extend(
            scenario
                .expectations
                .iter()
                .filter_map(|expectation| difference(&evaluator, expectation, solution, "can also be")),
        );
    }
}
