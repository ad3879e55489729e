//! Nothing is lost: saving, closing, recovery and changes from outside.

use std::path::Path;

use cdmn_model::document::{Address, Place, Stored, TableId};
use cdmn_model::{files, xlsx};
use egui::{Key, Modifiers};
use rust_xlsxwriter::{Format, Formula, Note, Workbook};

use crate::program::{COLORING, Scratch};
use crate::window::Window;

/// A model with a styled remark, formulas, a merge, a width and a second sheet.
fn rich_workbook(path: &Path, has_comment: bool) {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row_matrix(0, 0, [["Constant", ""], ["Name", "Type"], ["Rate", "Rael"]]).unwrap();
    sheet
        .merge_range(4, 0, 4, 2, "=not a formula", &Format::new().set_italic().set_background_color(0xFFEE00))
        .unwrap();
    sheet.write_number_with_format(6, 0, 0.25, &Format::new().set_num_format("0.0%")).unwrap();
    sheet
        .write_formula(6, 1, Formula::new("=A7*2").set_result("0.5"))
        .unwrap()
        .set_column_width_pixels(0, 210)
        .unwrap();
    if has_comment {
        sheet.insert_note(0, 0, &Note::new("Ask finance")).unwrap();
    }
    workbook.add_worksheet().set_name("Notes").unwrap().set_hidden(true).write(1, 1, true).unwrap();
    workbook.save(path).unwrap();
}

#[test]
fn open_then_save_keeps_everything() {
    let scratch = Scratch::new();
    rich_workbook(&scratch.path("a.xlsx"), false);
    let opened = files::open(&scratch.path("a.xlsx")).unwrap();
    let saved = xlsx::read(&xlsx::write(&opened).unwrap()).unwrap();
    let content = |document: &cdmn_model::Document| {
        let cells = document.sheets.iter().flat_map(|sheet| &sheet.cells);
        cells
            .map(|(address, cell)| {
                (*address, cell.text.clone(), cell.stored, cell.formula.clone(), document.style(cell).cloned())
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(content(&saved), content(&opened));
    assert_eq!(saved.text(Place::new(TableId(0), 2, 1)), "Rael");
    let furniture = |document: &cdmn_model::Document| {
        document
            .sheets
            .iter()
            .map(|it| (it.name.clone(), it.merges.clone(), it.columns.get(&0).cloned(), it.visibility))
            .collect::<Vec<_>>()
    };
    assert_eq!(furniture(&saved), furniture(&opened));
    assert_eq!(xlsx::losses(&opened), [""; 0]);
}

#[test]
fn a_growing_table_moves_its_neighbours_and_owns_up_to_the_formulas_that_this_breaks() {
    let scratch = Scratch::new();
    rich_workbook(&scratch.path("a.xlsx"), false);
    let mut document = files::open(&scratch.path("a.xlsx")).unwrap();
    document.set_texts(TableId(0), [(3, 0, "A"), (4, 0, "B")]);
    assert_eq!(
        xlsx::losses(&document),
        ["formulas that read cells which have moved, in Sheet1!B9 (their values are kept)"]
    );
    let saved = xlsx::read(&xlsx::write(&document).unwrap()).unwrap();
    let cells = &saved.sheets[0].cells;
    assert_eq!(&*cells[&Address::new(6, 0)].text, "=not a formula");
    assert_eq!((&*cells[&Address::new(8, 1)].text, cells[&Address::new(8, 1)].stored), ("0.5", Stored::Number));
}

#[test]
fn what_cannot_be_kept_is_named_before_saving_and_a_copy_is_offered() {
    let scratch = Scratch::new();
    rich_workbook(&scratch.path("a.xlsx"), true);
    let original = std::fs::read(scratch.path("a.xlsx")).unwrap();
    let mut window = Window::opening(&scratch.path("a.xlsx"));
    window.write("Fee\n");
    window.chord(Modifiers::COMMAND, Key::S);
    assert!(window.shows("•  comments"));
    window.click("Save a copy…");
    window.press(Key::Enter);
    window.wait_for("Saved a copy.xlsx");
    assert_eq!(std::fs::read(scratch.path("a.xlsx")).unwrap(), original);
}

#[test]
fn closing_with_changes_asks_and_a_failed_save_closes_nothing() {
    let scratch = Scratch::new();
    let path = scratch.workbook("m.xlsx", COLORING);
    let (original, mut permissions) = (std::fs::read(&path).unwrap(), path.metadata().unwrap().permissions());
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    let mut window = Window::opening(&path);
    window.write("Land\n");
    window.chord(Modifiers::COMMAND, Key::W);
    window.click("Save");
    window.wait_for("read-only, or locked");
    window.click("OK");
    assert!(window.project().has_changes());
    assert_eq!(std::fs::read(&path).unwrap(), original);
    window.chord(Modifiers::COMMAND, Key::W);
    window.click("Don't save");
    assert!(window.studio().project().is_none());
}

#[test]
fn unsaved_work_comes_back_in_the_next_window() {
    let scratch = Scratch::new();
    let folder = scratch.path("home");
    let mut first = Window::new(Some(&folder));
    first.open(&scratch.workbook("m.xlsx", COLORING));
    first.write("Land\n");
    drop(first);
    let is_kept = || cdmn_studio::project::recovery::orphans(&folder.join("recovery")).len() == 1;
    Window::new(None).wait_until("the work is on disk", |_| is_kept());
    let mut second = Window::new(Some(&folder));
    second.click("Restore them");
    assert_eq!(second.cell("Function, row 1, Name"), "color of Land");
    assert!(second.project().has_changes() && second.project().disk.path == Some(scratch.path("m.xlsx")));
}

#[test]
fn a_change_from_outside_is_noticed_and_can_be_reloaded() {
    let scratch = Scratch::new();
    let mut window = Window::opening(&scratch.workbook("m.xlsx", COLORING));
    scratch.workbook("m.xlsx", &COLORING.replace("Neighbours differ", "No two alike"));
    window.click("Reload");
    window.wait_for("Go to No two alike");
}
