use std::time::{Duration, Instant};

use cdmn_model::assist::dials;
use cdmn_model::{Document, Number, Sheets, xlsx};

use super::*;
use crate::project::Disk;

const WEEK: &str = include_str!("../../../../tests/models/week.txt");

fn project(text: &str) -> Project {
    let wake: Wake = Arc::new(|| {});
    let mut project = Project::new("Week", Document::from_text(text), Sheets::Automatic, Disk::new(None, &wake), &wake);
    project.planning.is_wanted = true;
    project.solve();
    settle(&mut project);
    project
}

fn settle(project: &mut Project) {
    let start = Instant::now();
    project.update();
    while !project.is_reviewed()
        || project.is_solving()
        || project.planning.closest.is_searching()
        || project.planning.study.is_running()
    {
        assert!(start.elapsed() < Duration::from_secs(120), "it never settled");
        std::thread::sleep(Duration::from_millis(2));
        project.update();
    }
}

fn review(project: &Project) -> &Review {
    project.planning.review.as_ref().unwrap()
}

/// The status, and the value of the first goal.
fn standing(project: &Project) -> (&str, String) {
    (&review(project).snapshot.status, review(project).answer.goals[0].shown())
}

fn pin(project: &mut Project, name: &str, value: bool) {
    let model = project.analysis.checked.model.clone();
    let works = model.open_symbols()[0];
    let entry =
        (0..model.glossary.entry_count(works)).find(|&it| model.glossary.entry_name(works, it) == name).unwrap();
    project.pin(&model, &[((works, entry), Some(Value::Bool(value)))]);
    settle(project);
}

fn enter(project: &mut Project, title: &str, [row, column]: [usize; 2], text: &str) {
    let place = project.editor.document().tables.iter().find(|it| it.title() == title).unwrap().place(row + 1, column);
    project.editor.change(|document| document.enter(place, text));
    settle(project);
}

#[test]
fn an_edit_shows_its_cost_and_what_it_breaks_and_a_repair_changes_least() {
    let mut project = project(WEEK);
    assert_eq!(standing(&project), ("Best possible", "$340".to_owned()));
    pin(&mut project, "Bob works on Fri", true);
    assert_eq!((standing(&project).0, project.results_are_outdated()), ("Best possible", false));
    pin(&mut project, "Bob works on Fri", false);
    assert_eq!(standing(&project), ("Not a solution: it breaks 1 rule", "$220".to_owned()));
    let answer = &review(&project).answer;
    assert_eq!(answer.shortfall(&answer.standing.breaches[0]), "Fri needs 2, and has 1.");
    assert!(project.results_are_outdated() && !project.answers().unwrap().0.shown.unwrap().is_valid);

    project.repair();
    settle(&mut project);
    assert_eq!(standing(&project), ("Repaired with 1 change, the fewest possible", "$370".to_owned()));
    assert_eq!(project.planning.kept.iter().map(|it| &*it.name).collect::<Vec<_>>(), ["Run 1", "Repair 2"]);
}

#[test]
fn pins_are_saved_and_undone_and_a_best_plan_is_only_best_with_them() {
    let mut project = project(WEEK);
    pin(&mut project, "Cy works on Thu", true);
    project.solve();
    settle(&mut project);
    assert_eq!(standing(&project), ("Best possible, with 1 pin", "$370".to_owned()));
    let reopened = cdmn_model::files::from_bytes(&xlsx::write(project.editor.document()).unwrap()).unwrap();
    assert_eq!(cdmn_model::check(&reopened, &Default::default()).pins, project.pins());

    project.editor.undo();
    settle(&mut project);
    assert_eq!(standing(&project), ("Keeps to every rule, and there may be a better plan", "$370".to_owned()));
    assert!(project.pins().is_empty() && project.results_are_outdated() && !review(&project).snapshot.is_proved);
}

#[test]
fn a_plan_is_carried_over_to_changed_data_by_its_names() {
    let mut project = project(WEEK);
    enter(&mut project, "Type", [1, 2], "Cy, Bob, Ann");
    assert_eq!((review(&project).is_valid(), review(&project).changes.decided), (true, 0));
    enter(&mut project, "Staff", [2, 3], "0");
    assert!(!review(&project).is_valid());
    project.repair();
    settle(&mut project);
    assert_eq!(standing(&project), ("Repaired with 4 changes, the fewest possible", "$400".to_owned()));

    let pair = [0, 1].map(|it| project.planning.kept[it].snapshot.clone());
    project.planning.comparison.start(pair);
    while project.planning.comparison.found.is_none() {
        project.update();
    }
    let (later, differences) = project.planning.comparison.found.as_ref().unwrap();
    assert_eq!((later.changes.decided, &later.changes.goals[..]), (4, &[Some(Value::from(340))][..]));
    assert_eq!(differences.last().unwrap().text, "Bob, most days of Person: 2 → 0");
}

#[test]
fn a_decision_that_the_plan_lacks_is_never_passed_off_as_made() {
    let text = "## Type\nName | Type | Values\nJob | String | A, B\nRoom | String | X, Y\n## Function\nName | Type\nroom of Job | Room";
    let mut project = project(text);
    enter(&mut project, "Type", [1, 2], "A, B, C");
    assert_eq!(
        (&*review(&project).snapshot.status, &*review(&project).flaws[0]),
        ("Not a solution", "It has 1 value still to be decided.")
    );
}

#[test]
fn with_no_solution_a_sentence_leads_and_firm_rules_hold() {
    let mut project = project(&WEEK.replace("Fri || 2", "Fri || 4"));
    let found = |project: &Project| project.planning.closest.found.clone().unwrap();
    let (plan, obstacle) = found(&project).unwrap();
    assert_eq!(obstacle.unwrap(), "Fri needs 4, and only 3 are available if the other rules hold (Cover).");
    assert_eq!((&*plan.status, project.planning.base().is_none()), ("Not a solution: the closest plan", true));
    let cover = project.editor.document().tables.iter().find(|it| it.title() == "Cover").unwrap().id;
    project.planning.closest.set_firm(cover, true);
    settle(&mut project);
    assert_eq!(found(&project).err(), Some("There is no closest plan: what may never give allows none."));
}

fn study(project: &mut Project, inquiry: Inquiry) -> Vec<String> {
    project.start_study(inquiry, Duration::from_secs(60));
    settle(project);
    let said = |it: &Point| {
        [it.name.clone()]
            .into_iter()
            .chain(it.goals.iter().map(|it| it.shown()))
            .chain([it.verdict().to_owned()])
            .collect::<Vec<_>>()
            .join(", ")
    };
    project.planning.study.points.iter().map(said).collect()
}

#[test]
fn what_if_solves_each_step_and_leaves_the_model_alone() {
    let mut project = project(WEEK);
    let dial = dials(&project.analysis.document, &project.analysis.checked.model)
        .into_iter()
        .find(|it| it.name == "need of Fri")
        .unwrap();
    let steps = dial.steps(&Number::ONE, &Number::from(4), 7);
    let expected =
        ["At 1, $220, Best possible", "At 2, $340, Best possible", "At 3, $490, Best possible", "At 4, No solution"];
    assert_eq!(study(&mut project, Inquiry::WhatIf(dial, steps)), expected);
    assert!(!project.has_changes());

    project.adopt(project.planning.study.points[0].snapshot.clone().unwrap());
    settle(&mut project);
    assert_eq!(standing(&project).0, "Not a solution: it breaks 1 rule");
}

#[test]
fn each_limit_that_binds_is_eased_alone() {
    let mut project = project(WEEK);
    study(&mut project, Inquiry::HoldsBack);
    let (base, eased) = project.planning.study.points.split_first().unwrap();
    let mut gains: Vec<String> = eased
        .iter()
        .map(|it| format!("{}: {}", it.eased.as_ref().unwrap().full_name(), it.gain_over(base).0))
        .collect();
    gains.sort();
    let expected = [
        "Cover for Fri: Wage bill: $120 less",
        "Cover for Thu: Wage bill: $120 less",
        "Rest for Ann: Wage bill: $20 less",
        "Rest for Bob: No gain",
    ];
    assert_eq!(gains, expected);
}

#[test]
fn a_trade_off_runs_from_the_best_of_one_goal_to_the_best_of_the_other() {
    let mut project = project(&format!("{WEEK}## Wishes\nS | Person | Day || Person works on Day\nCy | - || Yes"));
    let points = study(&mut project, Inquiry::TradeOff([1, 0]));
    let goals: Vec<_> = points.iter().map(|it| it.split_once(", ").unwrap().1).collect();
    assert_eq!(goals, ["2, $340, Best possible", "0, $400, Best possible", "1, $370, Best possible"]);
}

#[test]
fn the_loads_follow_a_route_that_is_changed_by_hand() {
    let mut project = project(
        "## Type\nName | Type | Values\nPlace | String | Depot, A, B, C\nStop | Place | A, B, C\nLoad | Int | [1..2]\n\
        ## Function\nName | Type\nnext after Stop | Place\nload at Stop | Load\n\
        ## Once\nE* || all different(next after Stop where next after Stop <> Depot)\n|| Yes\n\
        ## Loads\nE* | Stop called a | Stop called b | next after a || load at b\n- | - | b || > load at a\n\
        ## Goal\nMaximize count(next after Stop = Depot) * 10 - sum(load at Stop)",
    );
    let lead_to = |project: &mut Project, entry: usize, stop: &str| {
        let model = project.analysis.checked.model.clone();
        project.pin(&model, &[((model.open_symbols()[0], entry), Some(Value::text(stop)))]);
        settle(project);
        review(project).snapshot.status.clone()
    };
    assert_eq!(lead_to(&mut project, 0, "B"), "Keeps to every rule, and there may be a better plan");
    assert_eq!(lead_to(&mut project, 1, "C"), "Not a solution: it breaks 1 rule");
}
