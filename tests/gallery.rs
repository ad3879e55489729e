//! Every built-in example checks cleanly and gives its known answer.

use std::path::Path;

use egui::Key;

use crate::program::{Scratch, run};
use crate::window::Window;

#[test]
fn every_example_passes_its_own_tests() {
    let (scratch, mut faults) = (Scratch::new(), Vec::new());
    for example in cdmn_studio::examples::all() {
        let file = scratch.path(&format!("{}.xlsx", example.name));
        assert_eq!(run("example", Path::new(example.name), &[file.to_str().unwrap()]).0, 0);
        let (code, reply) = run("test", &file, &[]);
        let is_clean = reply["diagnostics"].as_array().unwrap().is_empty();
        if code != 0 || !is_clean || reply["tests"].as_array().unwrap().is_empty() {
            faults.push(format!("{}: {reply}", example.name));
        }
    }
    assert_eq!(faults, [""; 0]);
    assert_eq!(cdmn_studio::examples::CHALLENGES.len(), 24);
}

#[test]
fn a_template_opens_from_the_start_screen_and_solves() {
    let mut window = Window::new(None);
    window.click("Budget allocation");
    window.press(Key::F5);
    window.wait_for("Benefit: 2055000");
}

#[test]
fn help_shows_the_notation_the_shortcuts_and_the_version() {
    let mut window = Window::new(None);
    window.press(Key::F1);
    window.wait_for("For every, some and or");
    window.click("Shortcuts");
    window.wait_for("Fill down");
    window.click("About");
    window.wait_for(env!("CARGO_PKG_VERSION"));
}
