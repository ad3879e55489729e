//! Preferences, ranked goals and functions, in the window and on the command line.

use egui::Key;
use serde_json::json;

use crate::program::{Scratch, run};
use crate::window::Window;

const COVER: &str = "## Type\nName | Type | Values\nPerson | String | -\nDay | Int | [1..2]\n\
    ## Function\nName | Type\nwage of Person | Int\ncover on Day | Person\n## People\nD | Person || wage\nAda || 10\nBen || 20\n\
    ## Days off\nE* | Day || cover on Day\n1 || Not(Ada)\n1 || Not(Ben)\n## Goal\nMinimize sum(wage of (cover on Day))";

const CODES: &str = "## Constant\nName | Type\nCode | String\nPrice | Real\nFee | Real\n\
    ## Fees\nU | Code || Fee\nstarts with \"BE\" || round(Price / 3, 2)\notherwise || len(upper(Code))";

#[test]
fn one_click_makes_a_constraint_a_preference_and_the_results_say_what_is_broken() {
    let mut window = Window::opening(&Scratch::new().workbook("cover.xlsx", COVER));
    window.click("Make Days off a preference");
    window.press(Key::F5);
    window.wait_for("Best possible: 20");
    window.wait_for("Lowest sum(wage of");
    assert!(window.shows("Broken for Day 1") && window.shows("Broken preferences"));
    window.click("Make Days off a constraint");
    window.press(Key::F5);
    window.wait_for("No solution");
}

#[test]
fn json_lists_every_level_and_what_is_broken() {
    let scratch = Scratch::new();
    let text = COVER
        .replace("E* | Day || cover on Day", "S | Day || cover on Day | Weight")
        .replace("(Ada)", "(Ada) | 5")
        .replace("(Ben)", "(Ben) | 3");
    let (code, reply) = run("solve", &scratch.workbook("cover.xlsx", &text), &[]);
    assert_eq!((code, &reply["objective"], &reply["objectives"]), (0, &json!(30), &json!([3, 30])));
    let broken = ["table", "row", "values", "weight"].map(|key| reply["broken"][0][key].clone());
    assert_eq!(broken, [json!("Days off"), json!(2), json!({"Day": 1}), json!(3)]);
}

#[test]
fn try_it_asks_for_a_text_that_a_function_needs() {
    let mut window = Window::opening(&Scratch::new().workbook("codes.xlsx", CODES));
    window.click("Try it");
    window.wait_for("Give the inputs values");
    window.click("Code");
    window.write("NL123");
    window.press(Key::Enter);
    window.wait_for("Fee: 5 (follows)");
}

#[test]
fn functions_are_exported_as_feel_says_them() {
    let scratch = Scratch::new();
    let exported = scratch.path("codes.dmn");
    let text = CODES.replace("Code || Fee\nstarts with \"BE\"", "starts with(Code, \"BE\") || Fee\nYes");
    assert_eq!(run("convert", &scratch.workbook("codes.xlsx", &text), &[exported.to_str().unwrap()]).0, 0);
    for (code, fee) in [("Code=BE1", json!(-3.33)), ("Code=NL1", json!(3))] {
        assert_eq!(run("solve", &exported, &["--set", code, "--set", "Price=-10"]).1["solutions"][0]["Fee"], fee);
    }
}
