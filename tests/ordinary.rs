//! From a spreadsheet with no model in it to a first plan.

use std::path::Path;

use cdmn_model::assist::import::Survey;
use cdmn_model::document::{Cell, NewColumn, Side};
use cdmn_model::{Document, xlsx};
use egui::Key;

use crate::program::{Scratch, in_project, run};
use crate::window::Window;

const MOST_CLICKS: usize = 25;

/// The tutorial's steps, with nothing typed but the length of a shift.
fn cheapest_roster(workbook: &Path) -> Window {
    let steps = [
        "Use this data",
        "Yes or No for each pair",
        "Add to the model",
        "Add to the model",
        "Only if",
        "Add to the model",
        "A total within a limit",
        "Times",
        "Add to the model",
        "Go on to what is best",
        "Times",
        "Add to the model",
        "Close and solve",
    ];
    assert!(steps.len() <= MOST_CLICKS);
    let mut window = Window::opening(workbook);
    for label in steps {
        window.click(label);
        (label == "Times").then(|| window.write("8"));
    }
    window.wait_for("Best possible");
    window
}

#[test]
fn the_tutorial_leads_to_the_cheapest_roster() {
    let mut window = cheapest_roster(&in_project("resources/cafe.xlsx"));
    window.wait_for("Lowest ");
    assert_eq!(window.project().planning.review.as_ref().unwrap().answer.goals[0].shown(), "$3,528.00");
}

#[test]
fn a_key_that_is_pressed_in_the_questions_overwrites_no_cell() {
    let mut window = Window::opening(&in_project("resources/cafe.xlsx"));
    ["Use this data", "How many"].into_iter().for_each(|label| window.click(label));
    window.write("z");
    assert!(window.project().editor.draft().is_none());
    window.click("Add to the model");
    window.wait_for("Add up");
}

#[test]
fn another_staff_list_s_roster_costs_3552() {
    let window = cheapest_roster(&in_project("tests/cases/ordinary/roster.xlsx"));
    assert_eq!(window.project().run.as_ref().unwrap().headline(), "Best possible: 3552");
}

#[test]
fn a_pasted_list_is_looked_over_and_then_the_next_step_shows() {
    let mut window = Window::new(None);
    window.0.event(egui::Event::Paste("Project\tCost\tGain\nRoof\t$1,200\t5\nSolar\t$900\t7\n".to_owned()));
    window.wait_for("2 Projects, each with a Cost and a Gain");
    window.click("Use this data");
    window.wait_for("Add to the model");
    window.click("Add to the model");
    window.press(Key::F5);
    window.wait_for("1 solution");
    assert!(window.project().analysis.diagnostics.is_empty());
}

#[test]
fn next_month_s_data_is_read_through_the_links() {
    let scratch = Scratch::new();
    let write = |name: &str, rows: &[[&str; 2]]| {
        let mut document = Document::default();
        document.add_sheet("Staff", rows.iter().map(|row| row.map(Cell::new).into()).collect());
        std::fs::write(scratch.path(name), xlsx::write(&document).unwrap()).unwrap();
        scratch.path(name).display().to_string()
    };
    let (now, model) =
        (write("now.xlsx", &[["Name", "Hours"], ["Ann", "8"], ["Bob", "6"]]), scratch.path("model.xlsx"));
    assert_eq!(run("import", now.as_ref(), &[&model.display().to_string()]).0, 0);
    let total = |data: &str| run("solve", &model, &["--goal", "Maximize sum(Hours of Staff)", "--data", data]).1;
    assert_eq!(
        total(&write("next.xlsx", &[["Name", "Hours"], ["Ann", "8"], ["Bob", "7"], ["Cy", "5"]]))["objective"],
        20
    );
    let renamed = total(&write("renamed.xlsx", &[["Name", "Hour"], ["Ann", "8"], ["Bob", "7"]]));
    assert_eq!(renamed["diagnostics"][0]["hint"], "Did you mean \"Hour\"?");
}

#[test]
fn saving_keeps_an_empty_column_of_the_users_and_drops_one_that_would_end_the_list() {
    let line = |document: &Document, row: usize| -> String {
        let list = &document.tables[0];
        (0..list.width()).map(|column| list.text(row, column)).collect::<Vec<_>>().join("|")
    };
    let staff = "== Staff\n## Staff\nName | Team | | Hours | Rate\nAnn | A | | 10 | 12\nBob | A | | 20 | 13";
    let mut document = saved(&Survey::of(&Document::from_text(staff), &Default::default()).model());
    assert_eq!(line(&document, 1), "Name|Team||Hours|Rate");

    let (id, mut columns) = (document.tables[0].id, document.tables[0].columns());
    columns.insert(1, NewColumn { from: None, side: Side::Output });
    document.set_columns(id, columns);
    document.set_texts(id, [(2, 4, "11")]);
    assert_eq!(line(&saved(&document), 2), "Ann|A||11|12");
}

#[test]
fn a_number_typed_among_linked_numbers_is_saved_as_one_however_it_is_spelt() {
    let prices = "== Prices\n## Prices\nItem | Price\nTea | 2\nCake | 3\nSoup | 4\nPie | 5\nBun | 6";
    let mut document = saved(&Survey::of(&Document::from_text(prices), &Default::default()).model());
    let list = document.tables[0].clone();
    for (row, typed) in list.body_rows().zip(["99,5", "1.50", "€ 7", "1,234", "007"]) {
        document.enter(list.place(row, 1), typed);
    }
    document.enter(list.place(2, 0), "1,5");
    let document = saved(&document);
    let held = |row: usize, column: usize| document.tables[0].cell(row, column).unwrap().held_number();
    let numbers: Vec<_> = list.body_rows().map(|row| held(row, 1)).collect();
    assert_eq!(numbers, [Some(99.5), Some(1.5), Some(7.0), None, None]);
    assert_eq!(held(2, 0), None);
}

#[test]
fn what_is_typed_under_the_format_text_stays_text_among_linked_numbers() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let (sheet, as_text) = (workbook.add_worksheet(), rust_xlsxwriter::Format::new().set_num_format("@"));
    sheet.write_column(0, 0, ["Item", "Tea", "Cake", "Soup"]).unwrap().write(0, 1, "Price").unwrap();
    sheet.write_column(1, 1, [2, 3]).unwrap().write_with_format(3, 1, "4", &as_text).unwrap();
    let data = xlsx::read(&workbook.save_to_buffer().unwrap()).unwrap();
    let mut document = Survey::of(&data, &Default::default()).model();
    let [number, text] = [3, 4].map(|row| document.tables[0].place(row, 1));
    [number, text].into_iter().for_each(|place| document.enter(place, "1.10"));
    assert_eq!([document.text(number), document.text(text)], ["1.1", "1.10"]);
}

fn saved(document: &Document) -> Document {
    xlsx::read(&xlsx::write(document).unwrap()).unwrap()
}
