//! The window does what it shows, and shows what it does.

use egui::{Event, Key, Modifiers};

use crate::program::{COLORING, Scratch};
use crate::window::Window;

const SHOP: &str = "## Type\nName | Type | Values\nAmount | Int | [1..9]\nSize | String | Small, Large\nPerson | String | -\n\
    ## Constant\nName | Type\nCount | Amount\nBox | Size\n## Function\nName | Type\nage of Person | Int\n\
    ## People\nD | Person || age of Person\nAnn || 1\nBo || 2\n## Fit\nE* | Box || Count\nSmall || <= 3\n";

fn shop(more: &str) -> Window {
    Window::opening(&Scratch::new().workbook("m.xlsx", &format!("{SHOP}{more}")))
}

#[test]
fn typing_on_a_result_asks_about_it_and_leaves_the_model_alone() {
    let mut window = shop("## Goal\nMaximize Count");
    window.press(Key::F5);
    window.click("Box: Large");
    window.press(Key::Delete);
    window.0.event(Event::Paste("Off".to_owned()));
    window.write("Small\n");
    window.wait_for("the best is then 3 instead of 9");
    assert!(!window.project().has_changes());
    window.press(Key::Escape);
    window.write("Number\n");
    assert_eq!(window.cell("Constant, row 1, Type"), "Number");
}

#[test]
fn the_goal_picker_edits_the_goal_table() {
    let mut window = shop("## Goal\nMaximize Cuont");
    assert!(window.cell("Goal").contains("Maximize Cuont"));
    window.click("Goal");
    window.click("Minimize Count");
    assert_eq!(window.project().goal(), ("Minimize Count".to_owned(), false));
    window.chord(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.project().goal(), ("Maximize Cuont".to_owned(), true));

    let mut window = shop("");
    window.click("Goal");
    window.click("Find all solutions");
    window.press(Key::F5);
    window.wait_for("All 12 solutions");
    assert!(window.project().has_changes());
}

#[test]
fn solve_keeps_to_the_choices_in_try_it_and_says_so() {
    let mut window = shop("## Goal\nMaximize Count");
    window.press(Key::F5);
    window.click("Try it");
    window.click("Box: Small");
    assert!(window.shows("Out of date"));
    window.press(Key::F5);
    window.wait_for("Best possible: 3");
    assert!(window.shows("With your pins: Box = Small."));
    window.click("Remove them and solve again");
    window.wait_for("Best possible: 9");
}

#[test]
fn a_pasted_name_with_a_comma_is_one_person() {
    let mut window = shop("");
    window.click("People, row 2, Person");
    window.0.event(Event::Paste("Smith, John\t40\nAnn, Bo\t1\n".to_owned()));
    window.settle();
    assert_eq!([2, 3].map(|row| window.cell(&format!("People, row {row}, Person"))), ["\"Smith, John\"", "Ann, Bo"]);
}

#[test]
fn exporting_as_dmn_says_first_what_it_leaves_out() {
    let decision =
        "## Constant\nName | Type\nAge | Int\nFee | Int\n## Fee\nU | Age || Fee\n- || 5\n## Goal\nMinimize Fee";
    for (model, message) in [(decision, "DMN has no place for the model's goal"), (COLORING, "It has constraints")] {
        let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", model));
        window.click("File menu");
        window.click("Export as DMN…");
        window.wait_for(message);
    }
}

#[test]
fn try_it_shows_its_form_at_once_marks_what_is_not_known_and_rests_when_left() {
    // More pigeons than holes, which no engine refutes soon.
    let hard = "## Type\nName | Type | Values\nBird | Int | [1..40]\nHole | Int | [1..39]\n## Boolean\nName\nCrowded\n\
        ## Function\nName | Type\nhome of Bird | Hole\n## Apart\n\
        E* | Crowded | Bird called a | Bird called b || (home of a - home of b) * (home of a + home of b)\nYes | - | > a || Not(0)";
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", hard));
    window.0.key_press_modifiers(Modifiers::COMMAND, Key::Num3);
    window.wait_for("Crowded: Yes (not known yet)");
    assert!(window.project().trial.is_thinking && window.shows("Still working out"));
    window.click("Tables");
    assert!(!window.project().trial.is_thinking);
}
