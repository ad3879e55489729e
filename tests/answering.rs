//! Working with an answer: in the window, on the command line and in the exports.

use cdmn_model::document::Address;
use cdmn_model::files;
use egui::{Key, Modifiers};
use serde_json::json;

use crate::program::{Scratch, run};
use crate::window::Window;

const WEEK: &str = include_str!("models/week.txt");
const JOBS: &str = "## Type\nName | Type | Values\nJob | String | Cut, Sand\nHour | Int | [0..20]\n## Function\nName | Type\n\
    start of Job | Hour\nlength of Job | Int\n## Lengths\nD | Job || length of Job\nCut || 3\nSand || 5\n\
    ## One at a time\nE* || no overlap(start of Job, start of Job + length of Job)\n|| Yes\n## Goal\nMinimize sum(start of Job)";

fn solved(scratch: &Scratch, text: &str) -> Window {
    let mut window = Window::opening(&scratch.workbook("week.xlsx", text));
    window.press(Key::F5);
    window.click("Answer");
    window
}

fn change(window: &mut Window, cell: &str, value: &str) {
    window.click(cell);
    window.click("Change");
    window.click(&format!("Change to {value}"));
}

#[test]
fn an_edit_is_a_pin_whose_cost_shows_and_repair_and_compare_follow() {
    let mut window = solved(&Scratch::new(), WEEK);
    window.wait_for("Lowest Wage bill: $340");
    change(&mut window, "Bob works on Fri: Yes", "No");
    window.wait_for("Bob works on Fri: No (pinned) (changed)");
    assert!(window.shows("Fri needs 2, and has 1.") && window.shows("$120 less") && window.shows("(breaks a rule)"));
    assert!(!window.shows("Lowest"));

    window.click("Repair it");
    window.wait_for("Repaired with 1 change, the fewest possible");
    assert!(window.shows("Cy works on Fri: Yes (changed)") && window.shows("Wage bill: $370"));
    window.click("Keep as…");
    window.write("Bob off\n");
    window.click("Compare");
    window.wait_for("2 changes from Run 1 to Bob off");
    assert!(window.shows("$340 → $370") && window.shows("Bob works on Fri: Yes → No") && !window.shows("Row Ann"));
}

#[test]
fn rows_are_pinned_sorted_turned_and_copied() {
    let mut window = solved(&Scratch::new(), WEEK);
    window.click("Row Bob");
    window.click("Pin");
    window.wait_for("Bob works on Thu: Yes (pinned)");
    assert!(window.project().pins().len() == 2 && window.shows("Lowest Wage bill"));
    window.chord(Modifiers::COMMAND, Key::Z);
    window.wait_until("the pins are undone", |it| it.shows("Bob works on Thu: Yes") && !it.shows("(pinned)"));

    window.click("Sort by Total");
    assert_eq!(
        window.copy().lines().map(|it| it.split('\t').next().unwrap()).collect::<Vec<_>>(),
        ["Person", "Cy", "Ann", "Bob"]
    );
    window.click("Swap rows and columns");
    assert!(window.copy().starts_with("Day\tAnn\tBob\tCy\nThu\t"));
    window.click("Filter the rows");
    window.write("fri");
    assert!(window.shows("Row Fri") && !window.shows("Row Thu"));
}

#[test]
fn a_start_is_typed_and_a_clash_shows_on_the_bars() {
    let mut window = solved(&Scratch::new(), JOBS);
    window.click("Sand: 3 to 8");
    window.click("Change");
    window.write("99\n");
    assert!(window.shows("\"99\" is not a value of Hour"));
    window.chord(Modifiers::COMMAND, Key::A);
    window.write("2\n");
    window.wait_for("Sand: 2 to 7 (pinned) (changed) (breaks a rule)");
    window.click("Repair");
    window.wait_for("Cut: 7 to 10 (changed)");
    window.drag("Cut: 7 to 10 (changed)", 600.0);
    window.wait_until("the bar is pinned where it was dropped", |it| it.project().pins().len() == 2);
    assert!(window.project().pins()[1].value > 10.into());
}

#[test]
fn why_not_offers_its_plan_and_try_it_has_the_same_pins() {
    let mut window = solved(&Scratch::new(), WEEK);
    window.click("Cy works on Fri: No");
    window.click("Why?");
    window.click("Why not Yes?");
    window.wait_for("the best is then 370 instead of 340");
    window.click("Adopt it");
    window.wait_for("Cy works on Fri: Yes (pinned)");
    window.click("Try it");
    window.wait_for("Cy works on Fri: Yes (pinned)");
    window.click("Ann works on Thu: ?");
    window.click("Ann works on Thu: Yes");
    window.wait_for("Ann works on Fri: No");
    assert_eq!(window.project().pins().len(), 2);
}

#[test]
fn what_if_plots_points_that_open_their_plans_and_limits_are_priced() {
    let mut window = solved(&Scratch::new(), WEEK);
    window.click("What if");
    window.click("The number");
    window.click("need of Fri");
    window.click("Solve them");
    window.wait_for("At 4: No solution");
    window.click("At 3: $490");
    window.wait_for("You are looking at another plan.");
    window.wait_for("Wage bill: $490");
    window.click("Go back");
    window.wait_for("Lowest Wage bill: $340");
    window.click("What holds it back");
    window.click("Find out");
    window.wait_for("Wage bill: $20 less");
}

#[test]
fn no_solution_leads_with_a_sentence_and_offers_the_closest_plan() {
    let mut window = solved(&Scratch::new(), &WEEK.replace("Fri || 2", "Fri || 4"));
    window.wait_for("Fri needs 4, and only 3 are available");
    window.click("Show the closest plan");
    window.wait_for("Not a solution: the closest plan");
    assert!(window.shows("Fri needs 4, and has 3.") && window.shows("Cy works on Fri: Yes (breaks a rule)"));
}

#[test]
fn the_answer_sheet_is_refreshed_in_place_and_never_read_back() {
    let scratch = Scratch::new();
    let mut window = solved(&scratch, WEEK);
    for (is_edited, bill) in [(false, "340"), (true, "490")] {
        is_edited.then(|| change(&mut window, "Cy works on Thu: No", "Yes"));
        window.wait_for(&format!("Wage bill: ${bill}"));
        window.click("Export");
        window.click("Put the answer in my workbook");
        window.chord(Modifiers::COMMAND, Key::S);
        window.wait_until("it is saved", |it| !it.project().has_changes() && !it.project().disk.is_saving());
        let saved = files::open(&scratch.path("week.xlsx")).unwrap();
        assert_eq!(saved.sheets.iter().map(|it| &*it.name).skip(1).collect::<Vec<_>>(), ["Answer"]);
        assert_eq!(&*saved.sheets[1].cells[&Address::parse("B6").unwrap()].text, bill);
        assert_eq!(run("check", &scratch.path("week.xlsx"), &[]).1["diagnostics"], json!([]));
    }
    let (_, reply) = run("solve", &scratch.path("week.xlsx"), &[]);
    assert_eq!(reply["objective"], 370);
    assert_eq!(reply["diagnostics"][0]["message"], "The answer keeps to the 1 pinned value of this workbook.");
}

#[test]
fn from_keeps_what_it_can_of_an_earlier_plan() {
    let scratch = Scratch::new();
    let earlier = scratch.path("earlier.xlsx").display().to_string();
    let same_wages = WEEK.replace("$120", "$100").replace("$150", "$100");
    let settings = ["--set", "Cy works on Thu=Yes", "--set", "Cy works on Fri=Yes", "--set", "Ann works on Fri=Yes"];
    run("solve", &scratch.workbook("a.xlsx", &same_wages), &[&settings[..], &["--output", &earlier]].concat());
    let ill = scratch.workbook("b.xlsx", &same_wages.replace("Ann || $100 | 1", "Ann || $100 | 0"));
    let (code, reply) = run("solve", &ill, &["--from", &earlier]);
    assert_eq!((code, &reply["objective"], &reply["objectives"]), (0, &json!(300), &json!([300, 2])));
    assert_eq!(reply["solutions"][0]["Person works on Day"], json!([["Bob", "Fri"], ["Cy", "Thu"], ["Cy", "Fri"]]));
    assert_eq!(run("solve", &ill, &["--from", &ill.display().to_string()]).0, 2);
}

#[test]
fn relax_gives_the_closest_plan_and_still_says_no_solution() {
    let scratch = Scratch::new();
    let report = scratch.path("report.xlsx").display().to_string();
    let file = scratch.workbook("m.xlsx", &WEEK.replace("Fri || 2", "Fri || 5"));
    let (code, reply) = run("solve", &file, &["--relax", "--report", &report]);
    assert_eq!((code, &reply["status"], &reply["solutions"]), (1, &json!("no_solution"), &json!([])));
    let broken = &reply["broken"][0];
    assert_eq!(
        json!([broken["table"], broken["row"], broken["values"], broken["weight"]]),
        json!(["Cover", 1, {"Day": "Fri"}, 2])
    );
    assert_eq!((&reply["closest"]["Wage bill"], reply["broken"].as_array().unwrap().len()), (&json!(490), 1));
    let first = files::open(report.as_ref()).unwrap().sheets.remove(0);
    assert!(first.cells.values().any(|cell| &*cell.text == "Not a solution: the closest plan"));
    assert!(run("solve", &scratch.workbook("fine.xlsx", WEEK), &["--relax"]).1["closest"].is_null());
}
