//! The recognisers, and the engines that use what they find, against brute force.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use cdmn_model::{Model, Number};

use super::brute_force::{line_ups, seeds};
use super::planning_models::{self, Case};
use super::{model, outcome};
use crate::engines::Engine;
use crate::engines::highs::{Highs, Neighbourhoods};
use crate::engines::local::{LocalSearch, Moves};
use crate::ground::ground;
use crate::problem::{Global, Prepared};
use crate::{Gaps, Job, Options, Proof, Status, solve};

fn cases() -> impl Iterator<Item = (Case, Model)> {
    use planning_models::{depots, machines, packing, round_trip, routes, schedule, tour};
    let case = |seed: u64, family: fn(&mut fastrand::Rng, usize) -> Case| {
        family(&mut fastrand::Rng::with_seed(seed), seed as usize)
    };
    let cases = seeds(11).flat_map(move |seed| {
        [schedule, machines, tour, round_trip, routes, packing, depots].map(|family| case(seed, family))
    });
    cases.map(|case| (model(&case.text), case)).map(|(model, case)| (case, model))
}

fn prepared(model: &Model) -> Prepared {
    let grounding = ground(model, Gaps::Avoid, &AtomicBool::new(false)).ok().unwrap();
    Prepared::new(grounding.problem, Vec::new(), &|| false)
}

fn alone(engine: impl Engine + 'static) -> Options {
    Options { engines: vec![vec![Arc::new(engine)]], ..Options::default() }
}

/// For engines that prove nothing, and so would go on.
#[track_caller]
fn reaches(model: &Model, options: Options, best: &Number, context: &str) {
    let (mut job, started) = (Job::start(model.clone().into(), options), Instant::now());
    while job.outcome().objective() != Some(best) && !job.is_finished() && started.elapsed() < Duration::from_secs(120)
    {
        job.update(Duration::from_millis(2));
    }
    assert_eq!(job.outcome().objective(), Some(best), "{context}");
}

#[test]
fn structure_is_recognised_in_every_wording_and_not_in_near_misses() {
    for (case, model) in cases().filter(|(case, _)| case.best.is_some()) {
        let prepared = prepared(&model);
        let name = |global: &Global| match global {
            Global::AllDifferent { .. } => "different",
            Global::NoOverlap(_) => "turns",
            Global::Cumulative(..) => "capacity",
            Global::Routes(_) | Global::Circuit { .. } => "routes",
        };
        let others = prepared.tour.iter().map(|_| "tour").chain(prepared.symmetry.iter().map(|_| "symmetry"));
        let found: BTreeSet<&str> = prepared.problem().globals.iter().map(name).chain(others).collect();
        assert_eq!(found, case.structure.split_whitespace().collect(), "{}", case.text);
    }
}

#[test]
fn every_engine_proves_the_best_plan() {
    for (case, model) in cases() {
        for engines in line_ups() {
            let context = format!("with {engines:?}:\n{}", case.text);
            let found = solve(model.clone(), Options { engines, ..Options::default() });
            let status = if case.best.is_some() { Status::Optimal } else { Status::NoSolution };
            assert_eq!(
                (found.status(), found.objective()),
                (status, case.best.map(Number::from).as_ref()),
                "{context}"
            );
        }
    }
}

#[test]
fn cp_sat_and_local_search_need_no_other_engine() {
    for (case, model) in cases() {
        let Some(best) = case.best.map(Number::from) else { continue };
        let found = solve(model.clone(), alone(crate::engines::cp_sat::CpSat));
        assert_eq!((found.proof(), found.objective()), (Some(Proof::Exact), Some(&best)), "{}", case.text);
        let moves = match case.structure {
            "turns" | "capacity" => Moves::Schedule,
            "different tour" | "different routes" => Moves::Routes,
            "symmetry" => Moves::Values,
            _ => continue,
        };
        reaches(&model, alone(LocalSearch { moves, patience: Duration::from_secs(60), seed: 1 }), &best, &case.text);
    }
}

const BLEND: &str = "## Type\nName | Type | Values\nPlant | Int | [1..4]\nTons | Real | [0..100]\n## Constant\nName | Type\nCost | Real\nMade | Real\n\
    ## Function\nName | Type\noutput of Plant | Tons\n## Relation\nName\nPlant is open\n\
    ## Closed\nE* | Plant | Plant is open || output of Plant\n- | No || 0\n- | Yes || <= 10 * Plant / 7\n\
    ## Sums\nC+ | Plant | Plant is open || Cost | Made\n- | - || output of Plant / 3 | output of Plant * 0.9\n- | Yes || 2 + Plant | 0\n\
    ## Enough\nE* || Made\n|| >= 7\n## Goal\nMinimize Cost";

#[test]
fn an_answer_in_floating_point_is_made_exact() {
    // Plants 2 and 4 are open, and make 70/9 tons.
    let best = Number::from(340).divide(&27.into()).unwrap();
    let found = solve(model(BLEND), alone(Highs(Duration::from_secs(60))));
    assert_eq!((found.proof(), found.objective()), (Some(Proof::Numeric), Some(&best)));
    reaches(&model(BLEND), alone(Neighbourhoods(Duration::from_secs(60))), &best, "by neighbourhoods");
}

#[test]
fn highs_proves_nothing_of_a_limit_that_is_never_reached() {
    let found = solve(model(&BLEND.replace(">= 7", "> 7")), alone(Highs(Duration::from_secs(60))));
    assert!([Status::BestFound, Status::Unknown].contains(&found.status()), "{:?}", found.finish);
}

#[test]
fn a_sum_of_penalties_is_never_negative() {
    let text = "## Type\nName | Type | Values\nN | Int | [0..500]\n## Constant\nName | Type\nStaff | N\nFine | Int\n\
        ## Fine\nC+ | Staff || Fine\n< 3 || 100 * (3 - Staff)\n> 3 || Staff - 3\n## Goal\nMinimize Fine";
    let prepared = prepared(&model(text));
    assert_eq!(prepared.problem().terms.bounds(prepared.problem().objective.unwrap()).low, Some(Number::ZERO));
}

#[test]
fn some_follows_the_data_to_the_same_answer() {
    let reach: String = (1..=6).map(|area| format!("{area} | {}, {} || Yes\n", area * 5, 31 + area / 2)).collect();
    let text = format!(
        "## Type\nName | Type | Values\nSite | Int | [1..40]\nArea | Int | [1..6]\n## Constant\nName | Type\nTotal | Int\n\
        ## Relation\nName\nSite covers Area\nSite is open\n## Reach\nD | Area | Site || Site covers Area\n{reach}\
        ## Cover\nE* | Area || some Site | Site covers Area | Site is open\n- || - | Yes | Yes\n\
        ## Total\nC+ | Site | Site is open || Total\n- | Yes || Site\n## Goal\nMinimize Total"
    );
    assert_eq!(outcome(&text).objective(), Some(&(5 + 10 + 15 + 33 + 30).into()));
}

#[test]
fn a_real_that_is_limited_either_way_is_left_to_highs() {
    let text =
        BLEND.replace("Tons | Real | [0..100]", "Tons | Real | -").replace("<= 10 * Plant / 7", "[0..10 * Plant / 7]");
    let found = solve(model(&text), alone(Highs(Duration::from_secs(60))));
    assert_eq!((found.status(), found.objective()), (Status::Optimal, Number::from(340).divide(&27.into()).as_ref()));
}

#[test]
fn a_large_constant_in_the_goal_does_not_make_any_solution_near_enough() {
    for (case, _) in cases().filter(|(case, _)| case.text.contains("Minimize Worst")) {
        let model = model(&case.text.replace("Minimize Worst", "Minimize Worst + 1000000000000"));
        let patience = Duration::from_micros(30);
        let first: Arc<dyn Engine> = Arc::new(LocalSearch { moves: Moves::Values, patience, seed: 1 });
        let engines = vec![vec![first, Arc::new(Highs(Duration::from_secs(60)))]];
        let found = solve(model, Options { engines, ..Options::default() });
        let best = case.best.map(|best| Number::from(best + 1_000_000_000_000));
        assert_eq!((found.status(), found.objective()), (Status::Optimal, best.as_ref()));
    }
}
