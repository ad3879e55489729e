//! Tests of the solver, on models written in the text form.

mod brute_force;
mod everyday;
mod explaining;
mod language;
mod meaning;
mod planning;
mod planning_models;
mod random_models;
mod replanning;
mod robustness;
mod searching;
mod slips;

use cdmn_model::{Document, Model, Question, Solution, check};

use crate::{Options, Outcome, solve};

fn model(text: &str) -> Model {
    let checked = check(&Document::from_text(text), &Question::default());
    assert!(!checked.has_errors(), "{:#?}\n{text}", checked.diagnostics);
    checked.model
}

fn outcome(text: &str) -> Outcome {
    solve(model(text), Options::default())
}

/// The values of all symbols that are not data, as in `3 Red [1, 2]`.
fn shown(model: &Model, solution: &Solution) -> String {
    let glossary = &model.glossary;
    let symbol_text = |symbol| {
        let values: Vec<String> =
            (0..glossary.entry_count(symbol)).map(|entry| solution.value(symbol, entry).to_cell_text()).collect();
        if glossary[symbol].arguments.is_empty() { values.concat() } else { format!("[{}]", values.join(", ")) }
    };
    glossary.symbol_ids().filter(|symbol| model.data[symbol.0].is_none()).map(symbol_text).collect::<Vec<_>>().join(" ")
}

/// Asserts the complete list of solutions.
#[track_caller]
fn solutions_are(text: &str, expected: &[&str]) {
    let model = model(&format!("{text}\n## Goal\nGet all models"));
    let outcome = solve(model.clone(), Options::default());
    let mut found: Vec<String> = outcome.solutions.iter().map(|solution| shown(&model, solution)).collect();
    found.sort();
    assert_eq!(found, expected, "{:?}", outcome.finish);
    assert_eq!(outcome.status(), if expected.is_empty() { crate::Status::NoSolution } else { crate::Status::AllFound });
}
