//! Conflicts, traces, Try it, table checks, scenarios and batches, in the window and on the command line.

use egui::Key;
use serde_json::json;

use crate::program::{Scratch, run};
use crate::window::Window;

const TICKETS: &str = "## Type\nName | Type | Values\nYears | Int | [0..120]\nShow | String | Dinos, Garden\n\
    ## Constant\nName | Type\nAge | Years\nExhibit | Show\nPrice | Real\n\
    ## Ticket\nF | Exhibit | Age || Price\nGarden | - || 0\n- | >= 18 || 12\n- | - || 4.5\n";
const BUDGET: &str = "## Constant\nName | Type\nStaff | Int\nCost | Int\n## Team\nE* || Staff\n|| >= 5\n## Wages\nU || Cost\n|| Staff * 300\n## Budget\nE* || Cost\n|| <= 1000\n";

#[test]
fn a_conflict_names_rows_and_settings() {
    let scratch = Scratch::new();
    let (code, reply) =
        run("solve", &scratch.workbook("m.xlsx", TICKETS), &["--set", "Exhibit=Garden", "--require", "Price > 1"]);
    let named: Vec<_> =
        reply["conflict"].as_array().unwrap().iter().map(|it| json!([it["table"], it["row"], it["text"]])).collect();
    assert_eq!(code, 1);
    assert_eq!(
        json!(named),
        json!([
            ["Settings", null, "It is required that Price > 1."],
            ["Settings", null, "\"Exhibit\" is set to Garden."],
            ["Ticket", 1, "If Exhibit is Garden, then Price is 0."],
        ])
    );
}

#[test]
fn propagate_gives_what_is_forced_and_what_remains() {
    let (_, reply) =
        run("solve", &Scratch::new().workbook("m.xlsx", TICKETS), &["--goal", "Propagate", "--set", "Price=12"]);
    assert_eq!(
        reply["consequences"][0],
        json!({"symbol": "Age", "arguments": [], "forced": false, "min": 18, "max": 120, "can_be_null": false})
    );
    assert_eq!(
        reply["consequences"][1],
        json!({"symbol": "Exhibit", "arguments": [], "forced": true, "values": ["Dinos"]})
    );
}

#[test]
fn a_scenario_fails_if_any_solution_differs_and_unreached_rows_are_named() {
    let file = Scratch::new();
    let (code, reply) = run(
        "test",
        &file.workbook(
            "m.xlsx",
            &format!(
                "{TICKETS}## Tests\nT | Age | Exhibit || Price\n30 | Dinos || 12\n30 | - || 12\n30 | Dinos || < 5"
            ),
        ),
        &[],
    );
    let texts: Vec<_> =
        reply["tests"].as_array().unwrap().iter().map(|it| it["differences"][0]["text"].clone()).collect();
    assert_eq!(
        (code, json!(texts)),
        (1, json!([null, "Price can also be 0, but 12 was expected.", "Price is 12, but < 5 was expected."]))
    );
    assert!(reply["unreached"].as_array().unwrap().iter().any(|row| row["row"] == 3));
}

#[test]
fn a_batch_goes_on_past_a_bad_row_and_writes_no_formula() {
    let scratch = Scratch::new();
    std::fs::write(
        scratch.path("in.csv"),
        "Visitors in May\n\nWho;Age;Exhibit\n=1+1;30;Dinos\nBo;old;Dinos\nCy;;Garden\n",
    )
    .unwrap();
    let [cases, out] = ["in.csv", "out.csv"].map(|name| scratch.path(name).display().to_string());
    assert_eq!(run("batch", &scratch.workbook("m.xlsx", TICKETS), &[&cases, "--output", &out]).0, 0);
    let written = std::fs::read_to_string(out).unwrap();
    assert_eq!(
        written.lines().collect::<Vec<_>>(),
        [
            "Who;Age;Exhibit;Age (answer);Price;Status;Message",
            "'=1+1;30;Dinos;30;12;solved;",
            "Bo;old;Dinos;;;invalid;\"Age: \"\"old\"\" is not a value of Years. Years has whole numbers from 0 to 120.\"",
            "Cy;;Garden;0;0;solved;The inputs allow other answers too.",
        ]
    );
}

#[test]
fn switching_off_a_conflicting_row_solves_again() {
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", BUDGET));
    window.press(Key::F5);
    window.click("Switch off Budget, row 1");
    window.wait_for("1 solution");
    assert!(window.shows("Switched off: 1 row") && !window.project().has_changes());
}

#[test]
fn a_value_shows_its_rows_and_what_another_would_cost() {
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", &format!("{TICKETS}## Goal\nMaximize Price")));
    window.press(Key::F5);
    window.wait_for("Best possible");
    window.click("Price: 12");
    window.wait_for("If no earlier row applies and Age is at least 18, then Price is 12.");
    window.click("Exhibit: Dinos");
    window.click("Why not Garden?");
    window.wait_for("the best is then 0 instead of 12");
}

#[test]
fn try_it_works_backwards_explains_and_saves_a_test() {
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", TICKETS));
    window.click("Try it");
    window.wait_for("0 to 120");
    window.click("Price");
    window.write("4.5\n");
    window.wait_for("0 to 17");
    window.click("Exhibit: Garden (impossible)");
    window.wait_for("If Exhibit is Garden, then Price is 0.");
    window.click("Save as a test");
    assert_eq!(window.cell("Tests, row 1, Exhibit"), "Dinos");
    window.chord(egui::Modifiers::COMMAND, Key::Num4);
    window.wait_for("1 passed, 0 failed");
}

#[test]
fn a_gap_found_while_editing_offers_its_row() {
    let mut window =
        Window::opening(&Scratch::new().workbook("m.xlsx", &TICKETS.replace("- | - || 4.5", "- | < 17 || 4.5")));
    window.click("Add a row for it");
    assert_eq!([window.cell("Ticket, row 4, Exhibit"), window.cell("Ticket, row 4, Age")], ["Dinos", "17"]);
}
