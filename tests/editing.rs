//! Building and changing a model in the window.

use egui::{Event, Key, Modifiers};

use crate::program::{COLORING, Scratch, run};
use crate::window::Window;

const CTRL: Modifiers = Modifiers::COMMAND;

#[test]
fn map_colouring_can_be_built_from_nothing_and_saved() {
    let (scratch, mut window) = (Scratch::new(), Window::new(None));
    window.click("New model");
    window.write("Country\tString\tBelgium, France, Germany\nColor\tString\tRed, Green, Blue\n");
    window.chord(CTRL, Key::PageDown);
    window.write("color of Country\tColor\n");
    window.click("Go to Relation");
    window.write("Country borders Country\n");
    window.click("New table");
    window.click("New Data for Country borders Country");
    window.0.event(Event::Paste("Belgium\tFrance, Germany\tYes\r\nFrance\tGermany\tYes\r\n".to_owned()));
    window.click("New table");
    window.click("New Constraint");
    window.write("Differ\nCountry called c1");
    window.chord(CTRL, Key::I);
    window.write("Country called c2");
    window.chord(CTRL, Key::I);
    window.write("c1 b");
    window.wait_for("c1 borders c2");
    window.press(Key::ArrowDown);
    window.write("\tcolor of c1\n");
    window.write("-\t-\tYes\tNot(color of c2)");
    assert!(window.shows("For every Country c1 and c2: if c1 borders c2, then color of c1 is not color of c2."));
    window.chord(CTRL, Key::S);
    window.answer_path(&scratch.path("map"));
    window.wait_for("Saved map.xlsx");
    assert_eq!(run("solve", &scratch.path("map.xlsx"), &["--goal", "Get all models"]).1["count"], 6);
}

#[test]
fn a_mistake_shows_while_typing_and_escape_takes_it_back() {
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", COLORING));
    window.click("Neighbours differ, row 1, color of c1");
    window.write("Purple");
    assert!(window.shows("\"Purple\" is not a Color."));
    window.press(Key::Escape);
    assert!(window.shows("No mistakes") && !window.project().has_changes());
}

#[test]
fn changing_a_glossary_name_renames_its_uses_in_one_undo_step() {
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", COLORING));
    window.click("Function, row 1, Name");
    window.write("Country's paint\n");
    assert_eq!(window.cell("Neighbours differ, row 1, c1's paint"), "Not(c2's paint)");
    window.chord(CTRL, Key::Z);
    assert!(!window.project().has_changes());
}

#[test]
fn find_and_replace_go_over_every_table() {
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", COLORING));
    window.chord(CTRL, Key::H);
    window.write("denmark");
    window.click("Replace with");
    window.write("Poland");
    window.click("Replace all");
    assert!(window.shows("Replaced in 2 cells.") && window.shows("No mistakes"));
}

#[test]
fn a_click_in_the_diagram_opens_the_table() {
    let mut window = Window::opening(&Scratch::new().workbook("m.xlsx", COLORING));
    window.click("Diagram");
    window.click("Constraint: Neighbours differ");
    assert!(window.shows("Selected: Neighbours differ, title"));
}

#[test]
fn shortcuts_work_on_german_and_french_keyboards() {
    let scratch = Scratch::new();
    let mut window = Window::opening(&scratch.workbook("m.xlsx", COLORING));
    let press = |window: &mut Window, modifiers, key, place| {
        window.0.event(egui::Event::Key { key, physical_key: Some(place), pressed: true, repeat: false, modifiers });
        window.settle();
    };
    window.click("Neighbours differ, row 1, Country called c1");
    let shifted = Modifiers::COMMAND | Modifiers::SHIFT;
    press(&mut window, shifted, Key::Slash, Key::Num7);
    assert_eq!(window.project().question.switched_off.len(), 1, "German: Ctrl+Shift+7");
    press(&mut window, shifted, Key::Slash, Key::Period);
    assert!(window.project().question.switched_off.is_empty(), "French: Ctrl+Shift+:");
    assert!(!window.shows("Scenarios"));
    press(&mut window, Modifiers::COMMAND, Key::Quote, Key::Num4);
    assert!(window.shows("Scenarios"), "French: the key of 4");
}
