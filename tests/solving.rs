//! Solving, stopping and exporting in the window.

use cdmn_model::{Question, check, files};
use cdmn_solver::{Options, Status, solve};
use egui::{Key, Modifiers};

use crate::program::{COLORING, ENDLESS, Scratch};
use crate::window::Window;

#[test]
fn opens_solves_and_exports_the_solution_that_is_shown() {
    let scratch = Scratch::new();
    let mut window = Window::opening(&scratch.workbook("map.xlsx", COLORING));
    window.click("Solve");
    window.wait_for("All 144 solutions");
    window.click("Next solution");
    assert!(window.shows("(changed)"));
    let shown = window.project().run.as_ref().unwrap().job.outcome().solutions[1].clone();

    for (command, name) in [("Export solved instance…", "solved.xlsx"), ("Export report…", "report.xlsx")] {
        window.click("Export");
        window.click(command);
        window.answer_path(&scratch.path(name));
        window.wait_for(&format!("Exported {}", scratch.path(name).display()));
    }
    let reopened = solve(
        check(&files::open(&scratch.path("solved.xlsx")).unwrap(), &Question::default()).model,
        Options::default(),
    );
    assert_eq!((reopened.status(), reopened.solutions), (Status::AllFound, vec![shown]));
    let report = files::open(&scratch.path("report.xlsx")).unwrap();
    assert!(report.sheets[0].cells.values().any(|cell| &*cell.text == "All 144 solutions"));
    assert!(report.sheets.iter().any(|sheet| sheet.name == "All solutions" && sheet.cells.len() > 144 * 7));
}

#[test]
fn stop_ends_an_endless_search_and_keeps_what_was_found() {
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", ENDLESS));
    window.press(Key::F5);
    window.wait_for("solutions so far");
    window.click("Stop");
    window.wait_for("Stopped after");
    assert!(window.shows("There may be more solutions") && window.shows("X: "));
}

#[test]
fn an_edit_marks_the_results_out_of_date_and_undo_restores_them() {
    let mut window = Window::new(None);
    window.click("Zoo, buses and kids");
    window.press(Key::F5);
    window.wait_for("Best possible: 3800");
    window.click("Rent, row 1, Cost");
    window.write("Large\n");
    assert!(window.shows("Out of date"));
    window.chord(Modifiers::COMMAND, Key::Z);
    assert!(!window.shows("Out of date"));
}

#[test]
fn a_mistake_blocks_solving_until_its_fix_is_clicked() {
    let mut window =
        Window::opening(&Scratch::new().workbook("m.xlsx", &COLORING.replace("Not(color of", "Not(colour of")));
    window.press(Key::F5);
    assert!(window.shows("can't be solved yet") && window.project().run.is_none());
    window.click("Change to \"color\"");
    window.press(Key::F5);
    window.wait_for("All 144 solutions");
}
