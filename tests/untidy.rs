//! Workbooks as people really save them, and files that must be refused.

use std::time::Duration;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use serde_json::{Value, json};

use crate::program::{Scratch, command, run};

fn solve(text: &str) -> Value {
    let scratch = Scratch::new();
    run("solve", &scratch.workbook("model.xlsx", text), &[]).1
}

fn messages(reply: &Value) -> String {
    reply["diagnostics"].as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap()).collect()
}

#[test]
fn numbers_are_read_as_people_spell_them() {
    let reply = solve(
        "## Type\nName | Type | Values\nItem | String | -\n## Function\nName | Type\nprice of Item | Real\ncut of Item | Real\n\
        ## Prices\nD | Item || price of Item\npen || 2,5\ndesk || € 1.250\n\
        ## Cuts\nF | Item | price of Item || cut of Item\n- | > 1 000,50 || price of Item * 10%\n- | - || 2,5%",
    );
    assert_eq!(reply["solutions"][0]["cut of Item"], json!([["pen", 0.025], ["desk", 125]]), "{reply}");
}

#[test]
fn a_number_that_can_be_read_in_two_ways_is_an_error_on_its_cell() {
    let reply = solve("## Constant\nName | Type\nX | Real\n## Given\nD || X\n|| 1,250");
    assert_eq!(
        (&*messages(&reply), &reply["diagnostics"][0]["cell"]),
        ("\"1,250\" could mean 1250 or 1.25.", &json!("B7"))
    );
}

/// `change` works on a sheet with a blank row in its glossary, and a table of unnumbered rows in A8:C12 with another.
fn solve_changed(change: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Value {
    let (scratch, mut workbook) = (Scratch::new(), Workbook::new());
    let sheet = workbook.add_worksheet();
    let rows = "Constant\nName|Type\nDue|Date\n\nFee|Int\n\n\nFees|Fees\nC+|Due|Fee\n|-|5\n\n|2026-03-01|7";
    for (row, line) in (0..).zip(rows.lines()) {
        sheet.write_row(row, 0, line.split('|')).unwrap();
    }
    change(sheet);
    workbook.save(scratch.path("model.xlsx")).unwrap();
    run("solve", &scratch.path("model.xlsx"), &["--set", "Due=1 March 2026"]).1
}

#[test]
fn blank_and_hidden_rows_and_date_cells_count() {
    let (date, format) = (ExcelDateTime::from_ymd(2026, 3, 1).unwrap(), Format::new().set_num_format("d/m/yy"));
    let reply = solve_changed(|sheet| _ = sheet.write_with_format(11, 1, &date, &format).unwrap().set_row_hidden(11));
    assert_eq!(reply["solutions"][0], json!({"Due": "2026-03-01", "Fee": 12}), "{reply}");
    assert!(messages(&reply).contains("hidden in the workbook, in row 12"), "{reply}");

    let reply = solve_changed(|sheet| _ = sheet.write_with_format(11, 2, &date, &format));
    assert!(messages(&reply).contains("The spreadsheet holds this cell as a date"), "{reply}");
}

#[test]
fn a_file_that_is_no_model_is_told_for_what_it_is() {
    let scratch = Scratch::new();
    let whole = std::fs::read(scratch.workbook("whole.xlsx", crate::program::COLORING)).unwrap();
    for (bytes, expected) in [
        (&b""[..], "is empty"),
        (&whole[..whole.len() / 2], "cut short"),
        (b"a,b\n1,2\n", "plain text"),
        (b"%PDF-1.7", "PDF"),
        (b"<definitions><process/></definitions>", "BPMN"),
    ] {
        std::fs::write(scratch.path("model.xlsx"), bytes).unwrap();
        let (code, reply) = run("check", &scratch.path("model.xlsx"), &[]);
        assert!(code == 2 && messages(&reply).contains(expected), "{reply}");
    }
}

#[test]
fn a_save_that_is_killed_leaves_a_whole_file() {
    let scratch = Scratch::new();
    let rows: String = (0..2000).map(|row| format!("{row} || {row}\n")).collect();
    let source = scratch
        .workbook("source.xlsx", &format!("## Constant\nName | Type\nX | Int\nY | Int\n## T\nU | X || Y\n{rows}"));
    let target = scratch.workbook("target.xlsx", crate::program::COLORING);
    let (mut delay, mut kills) = (Duration::from_millis(5), 0);
    loop {
        let mut save = command("convert", &source).arg(&target).stdout(std::process::Stdio::null()).spawn().unwrap();
        std::thread::sleep(delay);
        save.kill().unwrap();
        let has_finished = save.wait().unwrap().success();
        let tables = cdmn_model::files::open(&target).unwrap().tables.len();
        assert!(tables == 2 || tables == 7 && !has_finished);
        if has_finished {
            return assert!(kills > 0);
        }
        (delay, kills) = (delay.mul_f64(1.2), kills + 1);
    }
}
