//! The solver against brute force with the evaluator, on random models.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use cdmn_model::evaluate::Evaluator;
use cdmn_model::export::solved_instance;
use cdmn_model::typed::{Direction, Objective, SymbolId};
use cdmn_model::{Document, Interpretation, Model, Number, Question, Solution, Value, check};

use super::random_models::Generator;
use crate::engines::Engine;
use crate::engines::backtrack::Backtracking;
use crate::engines::cp_sat::CpSat;
use crate::engines::highs::{Highs, Neighbourhoods};
use crate::engines::local::{LocalSearch, Moves};
use crate::engines::z3::Z3;
use crate::problem::Encoding;
use crate::search::Lane;
use crate::{Gaps, Options, Status, solve};

/// `CDMN_SEEDS=1000..9000` runs other seeds.
pub(super) fn seeds(usual: u64) -> std::ops::Range<u64> {
    let chosen = std::env::var("CDMN_SEEDS")
        .ok()
        .and_then(|text| text.split_once("..").map(|(from, to)| from.parse().unwrap()..to.parse().unwrap()));
    chosen.unwrap_or(0..usual)
}

/// Each engine and encoding on its own, with Z3 behind those that can't take or can't finish every problem.
pub(super) fn line_ups() -> Vec<Vec<Lane>> {
    let z3 = |encoding, prefers_sat| -> Arc<dyn Engine> { Arc::new(Z3 { encoding, prefers_sat, patience: None }) };
    let local =
        |moves| -> Arc<dyn Engine> { Arc::new(LocalSearch { moves, patience: Duration::from_micros(30), seed: 1 }) };
    let (fallback, backtracking) = (|| z3(Encoding::ByUse, false), || Arc::new(Backtracking(usize::MAX)));
    let lanes: [Lane; _] = [
        vec![z3(Encoding::Arithmetic, false)],
        vec![z3(Encoding::Truths, true)],
        vec![fallback()],
        vec![backtracking(), fallback()],
        vec![Arc::new(Highs(Duration::from_secs(1))), fallback()],
        vec![Arc::new(CpSat), fallback()],
        // These start from a solution.
        vec![local(Moves::Routes), local(Moves::Schedule), local(Moves::Values), Arc::new(CpSat), fallback()],
        vec![local(Moves::Values), Arc::new(Highs(Duration::from_secs(1))), fallback()],
        vec![local(Moves::Values), Arc::new(Neighbourhoods(Duration::from_micros(30))), backtracking(), fallback()],
    ];
    lanes.into_iter().map(|lane| vec![lane]).chain([Vec::new()]).collect()
}

fn interpretations(model: &Model, symbol: SymbolId) -> Vec<Interpretation> {
    let (glossary, declared) = (&model.glossary, &model.glossary[symbol]);
    let count = glossary.entry_count(symbol);
    let choices: Vec<Value> =
        glossary[declared.result].values().chain((!declared.is_relation).then_some(Value::Null)).collect();
    let interpretation = |number: usize| {
        let values = (0..count).map(|entry| choices[number / choices.len().pow(entry as u32) % choices.len()].clone());
        match declared.is_relation {
            true => Interpretation::Relation(
                values.enumerate().filter(|(_, value)| value.is_yes()).map(|(entry, _)| entry).collect(),
            ),
            false => Interpretation::Function(values.collect()),
        }
    };
    (0..choices.len().pow(count as u32)).map(interpretation).collect()
}

pub(super) fn brute_force(model: &Model, gaps: Gaps) -> BTreeSet<Solution> {
    let stop = AtomicBool::new(false);
    let evaluator = Evaluator::new(model, &stop);
    let mut candidates = vec![Vec::new()];
    for symbol in model.glossary.symbol_ids() {
        let choices = interpretations(model, symbol);
        candidates = candidates
            .iter()
            .flat_map(|start| choices.iter().map(move |choice| [&start[..], std::slice::from_ref(choice)].concat()))
            .collect();
    }
    let solutions = candidates.into_iter().map(|symbols| Solution { symbols });
    // In standard DMN, a null from a gap is an answer like any other.
    let columns = model.defining_columns();
    let is_standard =
        |gap: &cdmn_model::evaluate::Gap| columns[gap.symbol.0].iter().all(|column| column.table.is_standard);
    let mut solutions: Vec<_> = solutions
        .filter_map(|solution| Some((evaluator.verify(&solution).ok()?.iter().all(is_standard), solution)))
        .collect();
    if gaps == Gaps::Avoid && solutions.iter().any(|(is_gapless, _)| *is_gapless) {
        solutions.retain(|(is_gapless, _)| *is_gapless);
    }
    solutions.into_iter().map(|(_, solution)| solution).collect()
}

/// `None` for the few random models that break a rule of the notation.
pub(super) fn checked(text: &str, goal: &str) -> Option<Model> {
    let checked = check(&Document::from_text(text), &Question { goal: Some(goal.to_owned()), ..Question::default() });
    (!checked.has_errors()).then_some(checked.model)
}

fn assert_finds_all(model: &Model, options: Options, expected: &BTreeSet<Solution>, context: &str) {
    let outcome = solve(model.clone(), options);
    let found: BTreeSet<Solution> = outcome.solutions.iter().map(|solution| (**solution).clone()).collect();
    assert_eq!(
        outcome.status(),
        if expected.is_empty() { Status::NoSolution } else { Status::AllFound },
        "{:?} {context}",
        outcome.finish
    );
    assert_eq!(
        found.symmetric_difference(expected).next(),
        None,
        "found {} of {} {context}",
        found.len(),
        expected.len()
    );
    assert_eq!(outcome.solutions.len(), expected.len(), "repeats {context}");
}

fn assert_finds_best(model: &Model, options: Options, solutions: &BTreeSet<Solution>, context: &str) {
    let stop = AtomicBool::new(false);
    let evaluator = Evaluator::new(model, &stop);
    let best = solutions.iter().map(|solution| merit(model, &evaluator.objectives(solution).unwrap())).min();
    let status = match &best {
        Some(best) if best.iter().any(|(is_null, _)| !is_null) => Status::Optimal,
        Some(_) => Status::Solved,
        None => Status::NoSolution,
    };
    let outcome = solve(model.clone(), options);
    let values: Vec<Value> = outcome.scores.iter().map(|score| score.value.clone()).collect();
    let found = (status == Status::Optimal).then(|| merit(model, &values));
    let best = best.filter(|_| status == Status::Optimal);
    assert_eq!((outcome.status(), found), (status, best), "{:?} {context}", outcome.finish);
}

/// The least is the best. A null is worse than any value.
fn merit(model: &Model, values: &[Value]) -> Vec<(bool, Option<Number>)> {
    let of_level = |(level, value): (&Objective, &Value)| {
        let turned = |it: &Number| if level.direction == Direction::Minimize { it.clone() } else { -it };
        (value.is_null(), value.magnitude().map(turned))
    };
    model.levels().iter().zip(values).map(of_level).collect()
}

/// Those that break the least weight of preferences.
fn preferred(model: &Model, solutions: &BTreeSet<Solution>) -> BTreeSet<Solution> {
    let stop = AtomicBool::new(false);
    let evaluator = Evaluator::new(model, &stop);
    let weight = |solution: &Solution| {
        let broken = evaluator.broken_preferences(solution).unwrap();
        broken.iter().fold(Number::ZERO, |sum, it| &sum + &it.weight)
    };
    let least = solutions.iter().map(weight).min();
    solutions.iter().filter(|solution| Some(weight(solution)) == least).cloned().collect()
}

#[test]
fn every_engine_agrees_with_brute_force() {
    assert_engines_agree(Generator::new, 200);
}

#[test]
fn every_engine_agrees_with_brute_force_on_everyday_language() {
    assert_engines_agree(Generator::everyday, 100);
}

#[test]
fn every_engine_agrees_with_brute_force_on_each_everyday_form() {
    for text in seeds(2).flat_map(Generator::model_for_each_form) {
        let model = super::model(&format!("{text}## Goal\nGet all models"));
        let expected = brute_force(&model, Gaps::Avoid);
        for engines in line_ups() {
            let (context, options) = (format!("with {engines:?}:\n{text}"), Options { engines, ..Options::default() });
            let one = solve(Model { goal: Default::default(), ..model.clone() }, options.clone());
            assert_eq!(one.solutions.len(), expected.len().min(1), "{:?} {context}", one.finish);
            assert_finds_all(&model, options, &expected, &context);
        }
    }
}

fn assert_engines_agree(generator: fn(u64) -> Generator, usual_seeds: u64) {
    let (mut valid, mut solvable) = (0, 0);
    for seed in seeds(usual_seeds) {
        let mut generator = generator(seed);
        let (text, objective) = (generator.model(), generator.objective());
        let (Some(model), Some(optimizing)) = (checked(&text, "Get all models"), checked(&text, &objective)) else {
            continue;
        };
        let gaps = if seed % 2 == 0 { Gaps::Avoid } else { Gaps::Allow };
        let expected = brute_force(&model, gaps);
        (valid, solvable) = (valid + 1, solvable + usize::from(!expected.is_empty()));
        for engines in line_ups() {
            let context = format!("with seed {seed}, {engines:?}, {gaps:?}:\n{text}{objective}");
            let options = Options { gaps, engines, ..Options::default() };
            assert_finds_all(&model, options.clone(), &preferred(&model, &expected), &context);
            assert_finds_best(&optimizing, options, &expected, &context);
        }
    }
    let total = seeds(usual_seeds).count();
    assert!(
        valid * 4 > total * 3 && solvable * 2 > valid,
        "the generator is too wild: {valid} valid and {solvable} solvable of {total}"
    );
}

#[test]
fn a_saved_solved_instance_has_just_its_solution() {
    for seed in seeds(100) {
        let text = if seed % 2 == 0 { Generator::new(seed) } else { Generator::everyday(seed) }.model();
        let Some(model) = checked(&text, "Get 1 model") else { continue };
        let Some(solution) = solve(model.clone(), Options::default()).solutions.pop() else { continue };
        let instance = solved_instance(&Document::from_text(&text), &Question::default(), &model, &solution);
        let reopened = cdmn_model::xlsx::read(&cdmn_model::xlsx::write(&instance).unwrap()).unwrap();
        let reopened = check(&reopened, &Question { goal: Some("Get all models".to_owned()), ..Question::default() });
        assert!(!reopened.has_errors(), "{:?} with seed {seed}:\n{text}", reopened.diagnostics);
        assert_finds_all(
            &reopened.model,
            Options::default(),
            &[(*solution).clone()].into(),
            &format!("with seed {seed}:\n{text}"),
        );
    }
}
