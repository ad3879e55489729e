//! Nothing is lost: saving, closing, recovery and changes from outside.

use std::path::Path;

use cdmn_model::document::{Address, Place, TableId};
use cdmn_model::{files, xlsx};
use egui::{Key, Modifiers};
use rust_xlsxwriter::{Format, Formula, Note, Workbook};

use crate::program::{COLORING, Scratch};
use crate::window::Window;

/// A model with a styled remark, formulas, a merge, a width and a second sheet.
fn rich_workbook(path: &Path) {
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
    sheet.insert_note(0, 0, &Note::new("Ask finance")).unwrap();
    workbook.add_worksheet().set_name("Notes").unwrap().set_hidden(true).write(1, 1, true).unwrap();
    workbook.save(path).unwrap();
}

#[test]
fn a_growing_table_moves_its_neighbours_and_saving_keeps_them_all() {
    let scratch = Scratch::new();
    rich_workbook(&scratch.path("a.xlsx"));
    let mut window = Window::opening(&scratch.path("a.xlsx"));
    window.write("Fee\nA\nB\n");
    window.chord(Modifiers::COMMAND, Key::S);
    window.wait_for("Saved a.xlsx");
    let saved = files::open(&scratch.path("a.xlsx")).unwrap();
    let cell = |address| saved.cell_at(0, Address::parse(address).unwrap()).unwrap();
    assert_eq!([&*cell("A5").text, &*cell("A7").text], ["B", "=not a formula"]);
    assert_eq!((&*cell("B9").entry(), &*cell("B9").text), ("=A9*2", "0.5"));
    window.write("C\n");
    assert!(!window.shows("Saved a.xlsx"));
}

#[test]
fn a_formula_is_typed_filled_and_saved() {
    let scratch = Scratch::new();
    let path = scratch.workbook("m.xlsx", "## Prices\nD | Item || net | gross\na || 100 | 0\nb || 200 | 0");
    let mut window = Window::opening(&path);
    window.click("Prices, row 1, gross");
    window.write("=C3*1.21\n");
    window.chord(Modifiers::COMMAND, Key::D);
    assert_eq!([window.cell("Prices, row 2, gross"), window.cell("Formula bar")], ["242", "=C4*1.21"]);
    window.click("Prices, row 1, net");
    window.write("10\n");
    window.chord(Modifiers::COMMAND, Key::S);
    window.wait_for("Saved m.xlsx");
    assert_eq!(files::open(&path).unwrap().text(Place::new(TableId(0), 2, 3)), "12.1");
}

#[test]
fn macros_are_kept_by_saving_and_named_before_they_are_left_out() {
    let scratch = Scratch::new();
    let path = scratch.path("m.xlsm");
    std::fs::write(scratch.path("macros.bin"), "macros").unwrap();
    let mut workbook = Workbook::new();
    workbook.add_vba_project(scratch.path("macros.bin")).unwrap();
    workbook.add_worksheet().write_column(0, 0, ["Boolean", "Name", "Open"]).unwrap();
    workbook.save(&path).unwrap();
    let mut window = Window::opening(&path);
    window.write("Shut\n");
    window.chord(Modifiers::COMMAND, Key::S);
    window.wait_for("Saved m.xlsm");
    window.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.write("other\n");
    window.wait_for("Saved other.xlsm");
    assert_eq!(xlsx::Kind::of(&files::open(&scratch.path("other.xlsm")).unwrap()), xlsx::Kind::WithMacros);
    window.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.write("plain.xlsx\n");
    assert!(window.shows("•  the macros") && !scratch.path("plain.xlsx").exists());
}

#[test]
fn a_failed_autosave_is_shown() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("home")).unwrap();
    std::fs::write(scratch.path("home/recovery"), "a file where the folder should be").unwrap();
    let mut window = Window::new(Some(&scratch.path("home")));
    window.open(&scratch.workbook("m.xlsx", COLORING));
    window.write("Land\n");
    window.wait_for("could not be kept for recovery");
    window.click("Save now");
    window.wait_until("the warning goes", |it| !it.shows("could not be kept"));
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
