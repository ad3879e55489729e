//! Standard DMN through the command line.

use std::path::Path;

use egui::{Key, Modifiers};
use serde_json::json;

use crate::program::{Scratch, run};
use crate::window::Window;

const LOAN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/models/loan.dmn");
const ORDERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/models/orders.dmn");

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

fn solved(file: &Path, settings: &[&str], more: &[&str]) -> serde_json::Value {
    let settings = settings.iter().flat_map(|setting| ["--set", setting]);
    run("solve", file, &settings.chain(more.iter().copied()).collect::<Vec<_>>()).1
}

#[test]
fn lists_contexts_and_calls_are_worked_out_in_every_form_of_the_model() {
    let scratch = Scratch::new();
    let [workbook, exported, instance] = ["orders.xlsx", "orders.dmn", "solved.xlsx"].map(|it| scratch.path(it));
    assert_eq!(run("convert", Path::new(ORDERS), &[workbook.to_str().unwrap()]).0, 0);
    assert_eq!(run("convert", &workbook, &[exported.to_str().unwrap()]).0, 0);
    let by_parts =
        ["Lines.product=[nut, bolt]", "Lines.unit price=[2, 5]", "Lines.quantity=[10, 1]", "Age=64", "Member=true"];
    let lines =
        r#"Lines=[{product: "nut", unit price: 2, quantity: 10}, {product: "bolt", unit price: 5, quantity: 1}]"#;
    let replies = [
        solved(Path::new(ORDERS), &by_parts, &["--output", instance.to_str().unwrap()]),
        solved(&workbook, &[lines, "Age=64", "Member=true"], &[]),
        solved(&exported, &by_parts, &[]),
        solved(&instance, &[], &[]),
    ];
    for reply in replies {
        let found = ["Invoice.amounts", "Invoice.total", "Invoice.bulk", "Level", "Level next year"];
        let found = json!(found.map(|name| &reply["solutions"][0][name]));
        assert_eq!(found, json!([[18, 5], 23, ["nut"], "plain", "gold"]), "{reply}");
    }
}

#[test]
fn a_gathered_list_is_read_backwards_and_an_unset_one_is_empty() {
    let reply = solved(Path::new(ORDERS), &["Level=gold"], &[]);
    let solution = &reply["solutions"][0];
    assert!(solution["Age"].as_f64().unwrap() >= 65.0, "{reply}");
    assert_eq!((&solution["Member"], &solution["Invoice.total"]), (&json!(true), &json!(0)));
    assert!(reply["diagnostics"].to_string().contains("has no value, so it is taken to be empty"), "{reply}");
    // Some list would give that total, so "no solution" would be wrong.
    assert_eq!(solved(Path::new(ORDERS), &["Invoice.total=5"], &[])["status"], "unknown");
}

#[test]
fn what_can_not_be_read_blocks_only_what_depends_on_it() {
    let (scratch, sum) = (Scratch::new(), "<literalExpression><text>if count(Perks) = 2");
    let (path, script) = (scratch.path("a.dmn"), sum.replace("><text>", " expressionLanguage='groovy'><text>"));
    let model =
        std::fs::read_to_string(ORDERS).unwrap().replace(sum, &script).replace("Level for(Age + 1, Member)", "Level");
    std::fs::write(&path, model).unwrap();
    let given = ["Age=70", "Member=false", "Lines=[]"];
    assert_eq!(solved(&path, &given, &[])["status"], "invalid");

    let reply = solved(&path, &given, &["--partial", "--goal", "Get all models"]);
    assert_eq!(
        (&reply["status"], &reply["solutions"][0]["Perks"]),
        (&json!("solved"), &json!(["delivery"])),
        "{reply}"
    );
    assert_eq!(reply["solutions"][0].get("Level"), None);
    let left_out: Vec<_> =
        reply["left_out"].as_array().unwrap().iter().map(|it| it["text"].as_str().unwrap()).collect();
    assert_eq!(left_out, ["DMN's \"groovy\" is not supported.", "It needs \"Level\"."]);

    let mut window = Window::opening(&path);
    window.wait_for("Answers leave out \"Level\" and \"Level next year\"");
    window.press(Key::F5);
    window.wait_for("1 solution");
    window.click("Try it");
    window.wait_for("Member: Yes");
}

#[test]
fn an_offset_is_refused_where_losing_it_would_change_the_answer() {
    let (scratch, input) =
        (Scratch::new(), "<inputData name='At'><variable name='At' typeRef='date and time'/></inputData>");
    for (feel, status) in [("At.day", "invalid"), ("At > @\"2026-01-01T00:00:00Z\"", "solved")] {
        let decision =
            format!("<decision name='D'><literalExpression><text>{feel}</text></literalExpression></decision>");
        std::fs::write(scratch.path("a.dmn"), format!("<definitions>{input}{decision}</definitions>")).unwrap();
        assert_eq!(solved(&scratch.path("a.dmn"), &["At=2026-03-01T00:30:00+01:00"], &[])["status"], status);
    }
}

#[test]
fn rounding_to_even_runs_backwards() {
    let scratch = Scratch::new();
    let decision =
        "<decision name='D'><literalExpression><text>decimal(x / 2, 0)</text></literalExpression></decision>";
    let input = "<inputData name='x'><variable name='x' typeRef='integer'/></inputData>";
    std::fs::write(scratch.path("a.dmn"), format!("<definitions>{input}{decision}</definitions>")).unwrap();
    for (rounded, expected) in [("D=2", vec![3, 4, 5]), ("D=-3", vec![-6]), ("D=0", vec![-1, 0, 1])] {
        let reply = solved(&scratch.path("a.dmn"), &[rounded], &["--goal", "Get all models"]);
        let mut found: Vec<i64> =
            reply["solutions"].as_array().unwrap().iter().filter_map(|it| it["x"].as_i64()).collect();
        found.sort();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_guessed_type_gives_way_to_the_values_that_are_set() {
    let scratch = Scratch::new();
    for (feel, [a, b], expected) in [
        ("a = b", ["10.50", "10.5"], json!(true)),
        ("a + b", ["1", "2"], json!(3)),
        ("a + b", ["\"1\"", "\"2\""], json!("12")),
        ("a - b", ["2026-03-02", "2026-03-01"], json!("P1D")),
        ("a = [] and b = {c: 1}", ["[]", "{c: 1}"], json!(true)),
    ] {
        let decision =
            format!("<decision name='D'><literalExpression><text>{feel}</text></literalExpression></decision>");
        std::fs::write(scratch.path("a.dmn"), format!("<definitions>{decision}</definitions>")).unwrap();
        let reply = solved(&scratch.path("a.dmn"), &[&format!("a={a}"), &format!("b={b}")], &[]);
        assert_eq!(reply["solutions"][0]["D"], expected, "{reply}");
    }
}
