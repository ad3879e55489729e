//! Conflicts, consequences and table checks, on examples and against brute force.

use std::collections::BTreeSet;
use std::ops::Bound;
use std::sync::atomic::AtomicBool;

use cdmn_model::document::Place;
use cdmn_model::evaluate::Evaluator;
use cdmn_model::typed::Setting;
use cdmn_model::{Model, Solution, Value};

use super::brute_force::{brute_force, checked, seeds};
use super::model;
use super::random_models::Generator;
use crate::engines::z3::{Oracle, Reply};
use crate::ground::{Member, Relaxation, relax};
use crate::problem::{Encoding, Term};
use crate::{Consequences, Explorer, Flaw, Gaps, Options, Possible, check_tables, solve};

static RUNNING: AtomicBool = AtomicBool::new(false);

fn random_models(count: u64) -> impl Iterator<Item = (String, Model)> {
    seeds(count).filter_map(|seed| {
        let text = if seed % 3 == 2 { Generator::everyday(seed) } else { Generator::new(seed) }.model();
        checked(&text, "Get 1 model").map(|model| (format!("with seed {seed}:\n{text}"), model))
    })
}

/// Grounds afresh with every part switchable at once, unlike the search for a conflict, which goes in stages.
fn is_solvable_with(model: &Model, is_on: impl Fn(&Member) -> bool) -> Option<bool> {
    let (problem, members) = relax(model, Relaxation::of(None, true), &RUNNING).ok()?;
    let encoded = problem.encoded(Encoding::Arithmetic, &|| false).unwrap();
    let on: Vec<Term> = members
        .iter()
        .zip(&encoded.problem.watched)
        .filter(|(member, _)| is_on(member))
        .map(|(_, switch)| *switch)
        .collect();
    Some(!matches!(
        Oracle::new(&encoded.problem, false, &|| false).unwrap().ask_with(&on, std::time::Duration::from_secs(20)),
        Reply::Impossible(_)
    ))
}

#[test]
fn a_conflict_has_no_solution_and_gains_one_without_any_member() {
    let mut conflicts = 0;
    for (context, model) in random_models(200) {
        let is_solvable = !brute_force(&model, Gaps::Allow).is_empty();
        let latest = std::cell::RefCell::new(None);
        let conflict =
            crate::explain::narrow_conflict(&model, None, &RUNNING, &|conflict| *latest.borrow_mut() = Some(conflict))
                .and(latest.take());
        assert_eq!(conflict.is_none(), is_solvable, "{context}");
        let Some(conflict) = conflict.filter(|conflict| conflict.is_minimal) else { continue };

        let members: Vec<&Member> =
            conflict.members.iter().filter(|member| !matches!(member, Member::Instance(..))).collect();
        let Some(is_solvable) = is_solvable_with(&model, |member| members.contains(&member)) else { continue };
        assert!(conflict.causes.len() >= members.len() && !is_solvable, "{conflict:?} {context}");
        conflicts += 1;
        for dropped in &members {
            assert!(
                is_solvable_with(&model, |member| members.contains(&member) && member != *dropped) == Some(true),
                "{dropped:?} is needless {context}"
            );
        }
    }
    assert!(conflicts > 20, "only {conflicts} conflicts were tried");
}

#[test]
fn a_conflict_is_said_with_its_actual_values() {
    let text =
        include_str!("../../../resources/examples/doctor_planning.txt").split("## Tests").next().unwrap().to_owned()
            + "\n## Wish\nE* || doctor on Sat at Night\n|| Freud";
    let conflict = solve(model(&text), Options::new(Gaps::Avoid, None)).conflict.unwrap();
    let said: Vec<&str> = conflict.causes.iter().map(|cause| cause.text.as_str()).collect();
    assert_eq!(
        said,
        [
            "It is given that Freud is away on Sat at Night.",
            "If Freud is away on Sat at Night, then doctor on Sat at Night is not Freud.",
            "Always: doctor on Sat at Night is Freud.",
        ]
    );
    assert!(conflict.is_minimal);
}

fn ask(explorer: &Explorer, choices: Vec<Setting>) -> Consequences {
    explorer.ask(choices);
    let answers = std::iter::repeat_with(|| (std::thread::yield_now(), explorer.take()).1).flatten();
    answers.map(Result::unwrap).find(|found| found.is_final).unwrap()
}

fn assert_matches(found: &Consequences, solutions: &BTreeSet<Solution>, context: &str) {
    assert_eq!(found.is_solvable, !solutions.is_empty(), "{context}");
    assert!(found.is_settled(), "{context}");
    for it in &found.entries {
        let values: BTreeSet<Value> = solutions.iter().map(|solution| solution.value(it.symbol, it.entry)).collect();
        let mut numbers = values.iter().filter_map(Value::as_number).cloned().map(Bound::Included);
        match &it.possible {
            Possible::Values(listed) => {
                assert_eq!(listed.iter().cloned().collect::<BTreeSet<_>>(), values, "{it:?} {context}")
            }
            range => assert_eq!(
                *range,
                Possible::Range {
                    low: numbers.next().unwrap().map(Value::Number),
                    high: numbers.next_back().unwrap().map(Value::Number),
                    can_be_null: values.contains(&Value::Null)
                },
                "{context}"
            ),
        }
    }
}

#[test]
fn consequences_are_what_all_solutions_share() {
    for (context, mut model) in random_models(100) {
        let explorer = Explorer::start(model.clone().into(), Gaps::Avoid, || {});
        for _ in 0..3 {
            assert_matches(
                &ask(&explorer, model.settings.clone()),
                &brute_force(&model, Gaps::Avoid),
                &format!("after {:?} {context}", model.settings),
            );
            let symbol = model.glossary.symbol_ids().nth(model.settings.len() % model.glossary.symbols.len()).unwrap();
            model.settings.push(Setting {
                symbol,
                entry: 0,
                value: model.glossary[model.glossary[symbol].result].value(1),
            });
        }
    }
}

#[test]
fn ranges_follow_in_either_direction() {
    let text = "## Type\nName | Type | Values\nYears | Int | [0..120]\n## Constant\nName | Type\nAge | Years\nPrice | Real\nTip | Real\n\
        ## Ticket\nU | Age || Price\n< 18 || 4.5\n>= 18 || 12\n## Tip\nE* || Tip\n|| > Price";
    let model = model(text);
    let choice = Setting { symbol: model.glossary.symbol_named("Price").unwrap(), entry: 0, value: 12.into() };
    let found = ask(&Explorer::start(model.into(), Gaps::Avoid, || {}), vec![choice]);
    assert_eq!(
        found.entries.iter().map(|it| it.possible.to_string()).collect::<Vec<_>>(),
        ["18 to 120", "12", "above 12"]
    );
}

#[test]
fn every_finding_shows_in_its_example_and_no_solution_reaches_a_dead_row() {
    let mut kinds = [0; 3];
    for (context, model) in random_models(500) {
        let evaluator = Evaluator::new(&model, &RUNNING);
        let cells_hitting = |symbol, entry, example: &Solution| {
            let mut cells: Vec<Place> = Vec::new();
            evaluator
                .for_each_hit(symbol, &evaluator.reader(example), &mut |hit| {
                    cells.extend((hit.entry == entry).then_some(hit.cell.place));
                    Ok(())
                })
                .unwrap();
            cells
        };
        for finding in check_tables(&model, &RUNNING) {
            let (kind, is_real) = match &finding.flaw {
                Flaw::Gap { symbol, entry, example } => (0, cells_hitting(*symbol, *entry, example).is_empty()),
                Flaw::Overlap { symbol, entry, cells, example } => {
                    (1, cells.iter().all(|cell| cells_hitting(*symbol, *entry, example).contains(cell)))
                }
                Flaw::DeadRows(rows) => (
                    2,
                    brute_force(&model, Gaps::Allow)
                        .iter()
                        .all(|it| evaluator.rows_reached(it).unwrap().iter().all(|row| !rows.contains(row))),
                ),
                Flaw::Unchecked => (0, false),
            };
            assert!(is_real, "{finding:?} {context}");
            kinds[kind] += 1;
        }
    }
    assert!(kinds.iter().all(|&count| count > 10), "too few findings: {kinds:?}");
}

#[test]
fn table_checks_heed_types_and_upstream_tables() {
    let text = "## Type\nName | Type | Values\nPoints | Int | [0..10]\nP | String | Ann\n## Function\nName | Type\nscore of P | Points\nlevel of P | Int\n## Constant\nName | Type\nFee | Int\n\
        ## Levels\nU | P | score of P || level of P\n- | <= 4 || 1\n- | [4..8] || 2\n- | > 9 || 2\n## Fees\nF | level of Ann || Fee\n1, 2 || 5\n3 || 9";
    let messages: Vec<String> =
        check_tables(&model(text), &RUNNING).into_iter().map(|finding| finding.diagnostic.message).collect();
    assert_eq!(
        messages,
        [
            "No row of \"Levels\" applies when score of Ann is 9, so \"level of Ann\" is null.",
            "Rows 1 and 2 both apply when score of Ann is 4, with different values for \"level of Ann\". That case has no solution.",
            "Row 2 can never apply: no inputs meet its conditions without meeting an earlier row's.",
        ]
    );
}

/// Z3 can't count people, so this takes the other engines.
#[test]
fn too_much_demand_on_one_day_of_a_real_roster_names_that_day_alone() {
    let roster = include_str!("../../../resources/examples/staff_roster.txt");
    let model = model(&roster.replace("Early | 4 | 4 | 4 | 4 | 5", "Early | 4 | 4 | 4 | 4 | 12"));
    let options = Options::new(Gaps::Avoid, Some(std::time::Duration::from_secs(600)));
    let conflict = solve(model, options).conflict.unwrap();
    let texts: Vec<&str> = conflict.causes.iter().map(|cause| &*cause.text).collect();
    assert!(conflict.is_minimal && texts.len() == 7 && texts.iter().all(|it| it.contains("2027-01-08")), "{texts:#?}");
}
