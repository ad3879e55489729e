//! Standard DMN through the command line.

use std::path::Path;

use egui::{Key, Modifiers};
use serde_json::json;

use crate::program::{Scratch, run};
use crate::window::Window;

const LOAN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/models/loan.dmn");

#[test]
fn a_model_gives_the_same_answers_as_dmn_as_a_workbook_and_exported_again() {
    let scratch = Scratch::new();
    let (workbook, exported) = (scratch.path("loan.xlsx"), scratch.path("loan.dmn"));
    assert_eq!(run("convert", Path::new(LOAN), &[workbook.to_str().unwrap()]).0, 0);
    assert_eq!(run("convert", &workbook, &[exported.to_str().unwrap()]).0, 0);
    for file in [Path::new(LOAN), &workbook, &exported] {
        for (amount, status, rate) in [("30000", "Approved", json!(0.045)), ("30001", "Declined", json!(null))] {
            let amount = format!("Amount={amount}");
            let given = [&amount, "Applicant.monthly income=2000", "Applicant.born=1990-05-01", "Applicant.job=baker"];
            let (_, reply) = run("solve", file, &given.map(|setting| ["--set", setting]).concat());
            let solution = &reply["solutions"][0];
            assert_eq!((&solution["Offer.status"], &solution["Offer.rate"]), (&json!(status), &rate), "{reply}");
        }
    }
}

#[test]
fn an_imported_model_says_which_inputs_give_approved() {
    let given = ["--set", "Offer.status=Approved", "--set", "Applicant.monthly income=2000"];
    let (_, reply) = run("solve", Path::new(LOAN), &[&given[..], &["--goal", "Maximize Amount"]].concat());
    let solution = &reply["solutions"][0];
    assert_eq!((&solution["Amount"], &solution["Applicant.job"]), (&json!(30000), &json!("anything else")), "{reply}");
    assert!(solution["Applicant.born"].as_str().unwrap() < "2008");
}

#[test]
fn the_window_saves_a_dmn_file_as_a_workbook_and_exports_it_again() {
    let scratch = Scratch::new();
    let (original, workbook, exported) = (scratch.path("a.dmn"), scratch.path("a.xlsx"), scratch.path("b.dmn"));
    std::fs::copy(LOAN, &original).unwrap();
    let mut window = Window::opening(&original);
    window.chord(Modifiers::COMMAND, Key::S);
    window.answer_path(&workbook);
    window.wait_for("Saved a.xlsx");
    window.click("File menu");
    window.click("Export as DMN…");
    window.answer_path(&exported);
    window.wait_for("Exported");
    assert_eq!(std::fs::read(&original).unwrap(), std::fs::read(LOAN).unwrap());
    assert_eq!((run("check", &workbook, &[]).0, run("check", &exported, &[]).0), (0, 0));
}
