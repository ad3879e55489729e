//! Each cell keeps its value and its kind.

use rust_xlsxwriter::{Format, Formula, Table, TableColumn, Workbook, Worksheet};

use super::{SHEET, at, packed, parts_of, read, reopened, replace, text_of, write};
use crate::document::{Address, Document, NewColumn, Obstacle, Side, Stored, TableId};
use crate::language::check::{Question, check};

/// A data table with its headers in row 2, and three rows whose cells in B, C and D are for `fill` to write.
fn workbook(fill: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Bob's model").unwrap();
    sheet
        .merge_range(0, 0, 0, 1, "Given", &Format::new())
        .unwrap()
        .write_row(1, 0, ["D", "Item", "net", "gross"])
        .unwrap();
    sheet.write_column(2, 0, [1, 2, 3]).unwrap().write_column(2, 1, ["a", "b", "c"]).unwrap();
    sheet.write_column(2, 2, [10, 20, 30]).unwrap();
    fill(sheet);
    workbook.define_name("Rate", "='Bob''s model'!$C$3").unwrap();
    workbook.save_to_buffer().unwrap()
}

fn formula(sheet: &mut Worksheet, address: &str, text: &str, result: &str) {
    let Address { row, column } = Address::parse(address).unwrap();
    sheet.write_formula(row, column as u16, Formula::new(text).set_result(result)).unwrap();
}

fn texts<const N: usize>(document: &Document, addresses: [&str; N]) -> [String; N] {
    addresses.map(|it| document.cell_at(0, Address::parse(it).unwrap()).map_or(String::new(), |it| it.text.to_string()))
}

fn edited(bytes: &[u8], address: &str, typed: &str) -> Document {
    let mut document = read(bytes).unwrap();
    document.enter(at(&document, address), typed);
    document
}

#[test]
fn with_no_edit_the_file_is_the_same_to_the_byte() {
    let bytes = workbook(|sheet| {
        formula(sheet, "D3", "=Rate*2", "0");
        // Nearly a table, but no business of ours.
        sheet.write_row_matrix(9, 0, [["Shopping", ""], ["", "What"], ["1", "Milk"]]).unwrap();
    });
    assert!(write(&read(&bytes).unwrap()).unwrap() == bytes);
    assert_eq!(texts(&reopened(&edited(&bytes, "C4", "5")), ["A11", "D3"]), ["", "20"]);
}

#[test]
fn a_formula_has_its_new_result_after_saving() {
    let bytes = workbook(|sheet| {
        formula(sheet, "D3", "=\"<= \"&Rate*2", "<= 20");
        formula(sheet, "D4", "=TEXT(C3,\"000\")", "x");
    });
    let saved = write(&edited(&bytes, "C3", "7")).unwrap();
    assert_eq!(texts(&read(&saved).unwrap(), ["D3", "D4"]), ["<= 14", "007"]);
    assert!(text_of(&parts_of(&saved), SHEET).contains("<v>007</v>"));
}

#[test]
fn a_stored_result_stands_until_an_input_changes_and_is_then_an_error_before_and_after_saving() {
    let bytes = workbook(|sheet| formula(sheet, "D3", "=MYSTERY(C3)", "42"));
    assert_eq!(texts(&edited(&bytes, "C4", "1"), ["D3"]), ["42"]);
    let document = edited(&bytes, "C3", "1");
    for document in [reopened(&document), document] {
        let place = at(&document, "D3");
        assert_eq!(document.cell(place).unwrap().stored, Stored::Uncalculated(Obstacle::UnknownFunction));
        let diagnostics = check(&document, &Question::default()).diagnostics;
        let error = diagnostics.iter().find(|it| it.place == Some(place) && it.is_error()).unwrap();
        assert_eq!(
            error.message,
            "The formula =MYSTERY(C3) can't be worked out: the studio doesn't know the function MYSTERY."
        );
    }
}

#[test]
fn a_shared_formula_means_the_same_in_each_cell_wherever_its_text_is() {
    let mut parts = parts_of(&workbook(|sheet| (3..=5).for_each(|row| formula(sheet, &format!("D{row}"), "=X", "1"))));
    let member = r#"<f t="shared" si="0"/>"#;
    for written in [member, r#"<f t="shared" ref="D3:D5" si="0">C4*2</f>"#, member] {
        replace(&mut parts, SHEET, "<f>X</f>", written);
    }
    let saved = write(&edited(&packed(&parts), "C5", "4")).unwrap();
    assert!(text_of(&parts_of(&saved), SHEET).contains(r#"<f t="shared" si="0"/><v>8</v>"#));
    let document = reopened(&edited(&saved, "D4", "5"));
    assert_eq!(["D3", "D4", "D5"].map(|it| document.entry(at(&document, it)).into_owned()), ["=C3*2", "5", "=C5*2"]);
}

#[test]
fn dates_stay_dates_in_both_date_systems() {
    let date = Format::new().set_num_format("d mmm yyyy");
    let bytes = workbook(|sheet| {
        sheet.write_with_format(2, 3, 44_925, &date).unwrap().write_with_format(4, 3, 1, &date).unwrap();
        sheet.write_formula_with_format(3, 3, "=EDATE(D3,2)", &date).unwrap();
    });
    let mut parts = parts_of(&bytes);
    replace(&mut parts, "xl/workbook.xml", "<workbookPr ", "<workbookPr date1904=\"1\" ");
    assert_eq!(texts(&read(&packed(&parts)).unwrap(), ["D3", "D4"]), ["2026-12-31", "2027-02-28"]);
    let saved = write(&edited(&packed(&parts), "D3", "2027-01-01")).unwrap();
    assert!(text_of(&parts_of(&saved), SHEET).contains("<v>44926</v>"));
    assert_eq!(texts(&reopened(&edited(&saved, "D5", "12")), ["D3", "D4", "D5"]), ["2027-01-01", "2027-03-01", "12"]);
}

#[test]
fn typed_text_stays_text_and_numbers_are_read_to_fifteen_digits() {
    let bytes = workbook(|sheet| drop(sheet.write(2, 3, 1.1 * 3.0)));
    assert_eq!(texts(&read(&bytes).unwrap(), ["D3"]), ["3.3"]);
    for typed in
        ["007", "+31 20", "@home", " a <b> & \"c\" ", "two\r\nlines", "_x0041_", "12345678901234567890", "\u{1}"]
    {
        assert_eq!(texts(&reopened(&edited(&bytes, "B3", typed)), ["B3"]), [typed]);
    }
}

#[test]
fn an_excel_table_grows_with_its_rows_and_its_columns_keep_their_formulas() {
    let bytes = workbook(|sheet| {
        let columns = ["Item", "net", "gross"].map(|name| TableColumn::new().set_header(name));
        sheet.add_table(1, 1, 4, 3, &Table::new().set_name("Costs").set_columns(&columns)).unwrap();
        formula(sheet, "D3", "=Costs[[#This Row],[net]]*2", "20");
        formula(sheet, "G20", "=SUM(Costs[net])", "60");
    });
    let mut document = edited(&bytes, "C2", "net [EUR]");
    document.set_texts(TableId(0), [(5, 1, "d"), (5, 2, "40")]);
    let mut columns = document.tables[0].columns();
    columns.insert(1, NewColumn { from: None, side: Side::Output });
    document.set_columns(TableId(0), columns);
    document.enter(at(&document, "C2"), "tax");
    document.enter(at(&document, "C4"), "=[@Item]");
    let saved = write(&document).unwrap();
    let (table, document) = (text_of(&parts_of(&saved), "xl/tables/table1.xml"), read(&saved).unwrap());
    assert!(table.contains(r#"<autoFilter ref="B2:E6"/>"#), "{table}");
    let names: Vec<_> = document.sheets[0].excel_tables[0].columns.iter().map(|it| it.name.as_str()).collect();
    assert_eq!(names, ["Item", "tax", "net [EUR]", "gross"]);
    assert_eq!(texts(&document, ["C4", "E3", "H20"]), ["b", "20", "100"]);
    assert_eq!(document.entry(at(&document, "E3")), "=Costs[[#This Row],[net '[EUR']]]*2");
}

#[test]
fn an_array_formula_fills_its_cells_again() {
    let bytes = workbook(|sheet| drop(sheet.write_array_formula(2, 3, 4, 3, "=C3:C5*2")));
    let mut document = reopened(&edited(&bytes, "C5", "1"));
    assert_eq!(texts(&document, ["D3", "D4", "D5"]), ["20", "40", "2"]);
    document.insert_rows(TableId(0), 2, 1);
    assert!(text_of(&parts_of(&write(&document).unwrap()), SHEET).contains(r#"<f t="array" ref="D4:D6">C4:C6*2</f>"#));
    document.insert_rows(TableId(0), 4, 1);
    assert!(!document.has_whole_arrays());
}

#[test]
fn a_merged_cell_counts_once() {
    let bytes = workbook(|sheet| {
        sheet.merge_range(2, 3, 3, 3, "", &Format::new()).unwrap().write(2, 3, 5).unwrap();
        formula(sheet, "F9", "=SUM(C3:D5)", "65");
    });
    assert_eq!(texts(&edited(&bytes, "C3", "0"), ["F9"]), ["55"]);
    assert_eq!(texts(&reopened(&edited(&bytes, "D3", "1")), ["D3", "D4", "F9"]), ["1", "5", "66"]);
}

#[test]
fn the_errors_of_newer_spreadsheets_are_no_damage() {
    let mut parts = parts_of(&workbook(|sheet| formula(sheet, "F9", "=A1", "#N/A")));
    replace(&mut parts, SHEET, "#N/A", "#SPILL!");
    assert_eq!(read(&packed(&parts)).unwrap().cell_at(0, Address::new(8, 5)).unwrap().stored, Stored::Error);
}
