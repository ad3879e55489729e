//! Repair and the closest plan against brute force.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use cdmn_model::document::Policy;
use cdmn_model::evaluate::Evaluator;
use cdmn_model::replan::{self, Plan};
use cdmn_model::{Model, Solution, Value};
use fastrand::Rng;

use super::brute_force::{brute_force, checked, seeds};
use super::random_models::Generator;
use crate::{Gaps, Options, Status, closest_plan, solve, worked_out};

static NEVER: AtomicBool = AtomicBool::new(false);

/// With all the plans that its decision tables allow, whatever the constraints say.
fn random_model(seed: u64) -> Option<(String, Model, Vec<Solution>)> {
    let text = if seed.is_multiple_of(2) { Generator::new(seed) } else { Generator::everyday(seed) }.model();
    let model = checked(&text, "Get 1 model")?;
    let tables = model.tables.iter().filter(|table| !table.policy.demands()).cloned().collect();
    let plans: Vec<Solution> = brute_force(&Model { tables, ..model.clone() }, Gaps::Allow).into_iter().collect();
    (!plans.is_empty()).then_some((text, model, plans))
}

fn with_gaps() -> Options {
    Options { gaps: Gaps::Allow, ..Options::default() }
}

#[test]
fn a_repair_changes_the_fewest_values() {
    let mut repaired = 0;
    for (seed, (text, model, plans)) in seeds(200).filter_map(|seed| Some((seed, random_model(seed)?))) {
        let earlier = plans[Rng::with_seed(seed).usize(..plans.len())].clone();
        let open = model.open_symbols();
        let entries = || open.iter().flat_map(|&it| (0..model.glossary.entry_count(it)).map(move |entry| (it, entry)));
        let changes =
            |new: &Solution| entries().filter(|&(it, entry)| new.value(it, entry) != earlier.value(it, entry)).count();
        let solutions = brute_force(&model, Gaps::Allow);
        let chosen = Plan { model: Arc::new(model.clone()), solution: Arc::new(earlier.clone()) }.chosen_in(&model);
        let start = Some(chosen.clone()).filter(|_| seed % 3 == 0);
        let outcome = solve(chosen.repair_of(&model), Options { start, ..with_gaps() });
        let (fewest, found) = (solutions.iter().map(changes).min(), outcome.solutions.first());
        assert_eq!(found.map(|it| changes(it)), fewest, "seed {seed}\n{text}");
        assert!(found.is_none_or(|it| solutions.contains(&**it)), "seed {seed}\n{text}");
        assert_eq!(outcome.scores.first().map(|it| it.value.clone()), fewest.map(|it| Value::from(it as i64)));
        repaired += usize::from(fewest > Some(0));
    }
    assert!(repaired > 10, "only {repaired} plans needed a repair");
}

#[test]
fn a_plan_is_worked_out_from_its_decisions_and_breaks_a_rule_only_if_it_is_no_solution() {
    let mut tried = 0;
    for (seed, (text, model, plans)) in seeds(200).filter_map(|seed| Some((seed, random_model(seed)?))) {
        let plan = Plan {
            model: Arc::new(model),
            solution: Arc::new(plans[Rng::with_seed(seed).usize(..plans.len())].clone()),
        };
        let chosen = plan.chosen_in(&plan.model);
        let (again, _) =
            worked_out(&chosen, plan.model.clone(), &NEVER).unwrap_or_else(|| panic!("seed {seed}\n{text}"));
        assert_eq!(chosen.differences(&again.solution).count(), 0, "seed {seed}\n{text}");
        let evaluator = Evaluator::new(&plan.model, &NEVER);
        let is_unbroken = evaluator.standing(&again.solution).unwrap().breach_count == 0;
        assert_eq!(is_unbroken, evaluator.verify(&again.solution).is_ok(), "seed {seed}\n{text}");
        tried += 1;
    }
    assert!(tried > 50);
}

#[test]
fn the_closest_plan_breaks_the_fewest_rules() {
    let mut impossible = 0;
    for (seed, (text, model, plans)) in seeds(300).filter_map(|seed| Some((seed, random_model(seed)?))) {
        let rules: Vec<_> = model.tables.iter().filter(|it| it.policy == Policy::Constraint).map(|it| it.id).collect();
        let firm: BTreeSet<_> = rules.into_iter().take(usize::from(seed % 3 == 0)).collect();
        let evaluator = Evaluator::new(&model, &NEVER);
        let breaches = |plan: &Solution| {
            let standing = evaluator.standing(plan).unwrap();
            standing.breaches.iter().all(|it| !firm.contains(&it.broken.place.table)).then_some(standing.breach_count)
        };
        let (fewest, outcome) =
            (plans.iter().filter_map(breaches).min(), solve(replan::closest(&model, &firm), with_gaps()));
        assert_eq!(
            outcome.solutions.first().map(|it| breaches(it)),
            fewest.map(Some),
            "seed {seed} {:?}\n{text}",
            outcome.finish
        );
        impossible += usize::from(fewest > Some(0));
    }
    assert!(impossible > 10, "only {impossible} models had no solution");
}

/// Three people and three days, with the measure of closeness worked out here from the numbers alone.
#[test]
fn the_closest_roster_falls_short_by_the_least_and_is_then_the_cheapest() {
    for seed in seeds(40) {
        let mut random = Rng::with_seed(seed);
        let [needs, most, wages] = [1..=5, 0..=2, 1..=9].map(|range| [(); 3].map(|()| random.i64(range.clone())));
        let rows = |names: [&str; 3], values: [i64; 3]| {
            (0..3).map(|it| format!("{} || {}\n", names[it], values[it])).collect::<String>()
        };
        let (people, days) = (["A", "B", "C"], ["X", "Y", "Z"]);
        let text = format!(
            "## Type\nName | Type | Values\nPerson | String | A, B, C\nDay | String | X, Y, Z\n## Relation\nName\nPerson works on Day\n\
             ## Function\nName | Type\nneed of Day | Int\nmost of Person | Int\nwage of Person | Int\n\
             ## Needs\nD | Day || need of Day\n{}## Limits\nD | Person || most of Person\n{}## Wages\nD | Person || wage of Person\n{}\
             ## Cover\nE* | Day || count(Person works on Day)\n- || >= need of Day\n\
             ## Rest\nE* | Person || count(Person works on Day)\n- || <= most of Person",
            rows(days, needs),
            rows(people, most),
            rows(people, wages)
        );
        let model = checked(&text, "Minimize sum(wage of Person where Person works on Day)").unwrap();
        let distance = |works: &dyn Fn(usize, usize) -> bool| {
            let shifts = |person: usize| (0..3).filter(|&day| works(person, day)).count() as i64;
            let staff = |day: usize| (0..3).filter(|&person| works(person, day)).count() as i64;
            let misses: Vec<i64> =
                (0..3).flat_map(|it| [needs[it] - staff(it), shifts(it) - most[it]]).filter(|&it| it > 0).collect();
            (misses.len(), misses.iter().sum::<i64>(), (0..3).map(|it| wages[it] * shifts(it)).sum::<i64>())
        };
        let least = (0..512).map(|bits: u32| distance(&|person, day| bits >> (3 * person + day) & 1 == 1)).min();
        let closest = closest_plan(&model, &BTreeSet::new(), None, &NEVER, &|_| {}).unwrap();
        let works = model.open_symbols()[0];
        let found = distance(&|person, day| closest.plan.solution.value(works, 3 * person + day).is_yes());
        assert_eq!((Some(found), closest.is_proved), (least, true), "{text}");
        let all = model.tables.iter().map(|table| table.id).collect();
        assert_eq!(
            closest_plan(&model, &all, None, &NEVER, &|_| {}).err(),
            (found.0 > 0).then_some(Status::NoSolution)
        );
    }
}
