//! What a search claims when it ends.

use std::time::Duration;

use cdmn_model::Number;

use super::{model, outcome};
use crate::{Finish, Gaps, Job, Options, Outcome, Status, solve};

fn optimize(kind: &str, limits: &str, goal: &str) -> Outcome {
    outcome(&format!(
        "## Constant\nName | Type\nX | {kind}\nY | {kind}\n## Limits\nE* || X | Y | X + Y\n|| {limits}\n## Goal\n{goal}"
    ))
}

/// More pigeons than holes, which takes any of our engines practically for ever to refute.
const PIGEONS: &str = "## Type\nName | Type | Values\nBird | Int | [1..40]\nHole | Int | [1..39]\n## Function\nName | Type\nhome of Bird | Hole\n\
    ## Apart\nE* | Bird called a | Bird called b || (home of a - home of b) * (home of a + home of b)\n- | > a || Not(0)";

#[test]
fn proves_exact_optima_of_real_objectives() {
    for (goal, best) in [("Maximize 2 * X + Y / 3", "12.5"), ("Maximize X * Y", "14.0625"), ("Minimize X - Y", "-7.5")]
    {
        let found = optimize("Real", "[0..6] | >= 0 | <= 7.5", goal);
        assert_eq!(
            (found.status(), found.objective()),
            (Status::Optimal, Number::parse(best).as_ref()),
            "{goal}: {:?}",
            found.finish
        );
    }
}

#[test]
fn recognises_an_unbounded_objective() {
    for (kind, goal) in [
        ("Int", "Maximize X - Y"),
        ("Real", "Maximize X"),
        ("Int", "Maximize X * Y"),
        ("Int", "Maximize X // 7 + X % 2"),
    ] {
        assert_eq!(optimize(kind, ">= 0 | [0..9] | -", goal).finish, Some(Finish::Unbounded), "{kind} {goal}");
    }
}

#[test]
fn a_far_limit_is_not_called_unbounded() {
    let found = optimize("Int", ">= 0 | >= 0 | <= 10 ** 40", "Maximize X");
    assert_eq!((found.status(), found.objective()), (Status::Optimal, Number::parse("1e40").as_ref()));
}

#[test]
fn a_limit_that_is_never_reached_is_not_optimal() {
    let found = optimize("Real", "< 5 | - | -", "Maximize X");
    assert_eq!((found.status(), found.finish), (Status::BestFound, Some(Finish::Unattained(5.into()))));
    assert_eq!(found.bound, Some(5.into()));
}

#[test]
fn an_irrational_answer_is_undecided() {
    assert_eq!(outcome("## Constant\nName | Type\nX | Real\n## Root\nE* || X * X\n|| 2").status(), Status::Unknown);
}

#[test]
fn a_time_out_is_not_no_solution() {
    let found = solve(model(PIGEONS), Options::new(Gaps::Avoid, Some(Duration::from_millis(300))));
    assert_eq!((found.status(), found.finish), (Status::Unknown, Some(Finish::TimedOut)));
}

#[test]
fn stopping_keeps_what_was_found_and_claims_no_more() {
    let mut job =
        Job::start(model("## Constant\nName | Type\nX | Int\n## Goal\nGet all models").into(), Options::default());
    while job.outcome().solutions.len() < 3 {
        job.update(Duration::from_millis(10));
    }
    job.stop();
    let found = job.wait();
    assert_eq!((found.status(), &found.finish), (Status::Solved, &Some(Finish::Stopped)));
    assert!(found.solutions.len() >= 3);
}

#[test]
fn a_huge_power_is_refused_on_its_cell() {
    let found = outcome("## Constant\nName | Type\nX | Int\n## T\nU || X\n|| 9 ** 9 ** 9");
    assert_eq!(found.status(), Status::Invalid);
    assert_eq!(found.diagnostics()[0].place.map(|place| (place.row, place.column)), Some((2, 1)));
}
