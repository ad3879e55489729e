//! Answers that a slip could change without a word.

use cdmn_model::{Document, Question, check};

use super::model;
use crate::{Gaps, Options, Status, solve};

const LOOK_UP: &str = "## Type\nName | Type | Values\nD | Int | [1..3]\nX | Int | [1..4]\n## Function\nName | Type\nw of D | Int\n\
    ## Constant\nName | Type\nx | X\n## P\nD | D || w of D\n1 || 4\n2 || 1\n3 || 5\n## Goal\nGet all models";
const GIFT: &str = "## Type\nName | Type | Values\nAmount | Int | [1..4]\n## Constant\nName | Type\nQuantity | Amount\nGift | Int\n\
    ## Free gift\nU | Quantity || Gift\n>= 3 || 1\n## Goal\n";

#[test]
fn a_requirement_is_not_met_by_leaving_a_type() {
    for (requirement, count) in [
        ("w of x > 9", 0),
        ("not(w of x > 4)", 2),
        ("x = 4 or w of x = 1", 2),
        ("w of (w of x) > 0", 1),
        ("w of (x / 2) > 0", 2),
        ("w of 7 = 1", 0),
        ("(if x > 3 then 5 else w of x) = 5", 2),
    ] {
        let question = Question { requirements: vec![requirement.to_owned()], ..Question::default() };
        let outcome = solve(check(&Document::from_text(LOOK_UP), &question).model, Options::new(Gaps::Avoid, None));
        let status = if count == 0 { Status::NoSolution } else { Status::AllFound };
        assert_eq!((outcome.status(), outcome.solutions.len()), (status, count), "{requirement}");
    }
}

#[test]
fn an_avoided_gap_is_named_when_it_limits_the_answer() {
    for (goal, status, ending) in [
        ("Minimize Quantity // 3", Status::Optimal, Some("Solutions like that were left out, though one reaches 0.")),
        ("Get all models", Status::AllFound, Some("Solutions like that were left out.")),
        ("Maximize Quantity", Status::Optimal, None),
        ("Get 1 model", Status::Solved, None),
    ] {
        let outcome = solve(model(&format!("{GIFT}{goal}")), Options::new(Gaps::Avoid, None));
        let warning = outcome.diagnostics().pop().filter(|it| it.fix.is_some());
        let said = warning.as_ref().map(|it| it.message.rsplit("null. ").next().unwrap());
        assert_eq!((outcome.status(), said), (status, ending), "{goal}");
    }
}

#[test]
fn a_choice_that_interrupts_the_last_one_is_not_lost() {
    use cdmn_model::typed::Setting;
    let model = std::sync::Arc::new(model(
        "## Type\nName | Type | Values\nColor | String | Red, Green\nTeam | Int | [1..12]\nMoney | Int | [0..1000]\n\
        ## Constant\nName | Type\nAlpha | Color\nGamma | Color\nTotal | Int\n## Function\nName | Type\nbudget of Team | Money\n\
        ## Same\nE* || Gamma | Total\n|| Alpha | <= 900\n## Sum\nC+ | Team || Total\n- || budget of Team",
    ));
    let [alpha, gamma] = ["Alpha", "Gamma"].map(|name| model.glossary.symbol_named(name).unwrap());
    let choice = |color| vec![Setting { symbol: alpha, entry: 0, value: cdmn_model::Value::text(color) }];
    let explorer = crate::Explorer::start(model.clone(), Gaps::Avoid, || {});
    for pause in [5, 15, 25, 40, 60] {
        explorer.ask(choice("Green"));
        std::thread::sleep(std::time::Duration::from_millis(pause));
        explorer.ask(choice("Red"));
        let entries = loop {
            match explorer.take() {
                Some(Ok(found)) if found.is_final => break found.entries,
                _ => std::thread::sleep(std::time::Duration::from_millis(5)),
            }
        };
        assert_eq!(entries.iter().find(|it| it.symbol == gamma).unwrap().possible.to_string(), "Red");
    }
}
