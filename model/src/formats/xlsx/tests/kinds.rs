//! Workbooks with macros, with several models, and in another program's format.

use super::{Parts, at, packed, parts_of, read, reopened, replace, text_of, write};
use crate::document::{Address, Document, Obstacle, Stored};
use crate::formats::xlsx::{Kind, losses, write_as};

const MODEL: &str = "## Given\nD || Rate | Fee\n|| 2 | 3\n== Other\n## Given\nD || Rate\n|| 5";

#[test]
fn macros_stay_in_an_xlsm_and_are_named_when_an_xlsx_leaves_them_out() {
    let mut parts = parts_of(&write_as(&Document::from_text(MODEL), Kind::WithMacros).unwrap());
    let link = r#"<Relationship Id="m" Type="http://schemas.microsoft.com/office/2006/relationships/vbaProject" Target="vbaProject.bin"/>"#;
    replace(&mut parts, "xl/_rels/workbook.xml.rels", "</Relationships>", &format!("{link}</Relationships>"));
    parts.insert("xl/vbaProject.bin".to_owned(), vec![0xD0, 0xCF, 0, 0xFF]);
    let mut document = read(&packed(&parts)).unwrap();
    document.enter(at(&document, "B3"), "4");
    assert_eq!((Kind::of(&document), losses(&document, Kind::WithMacros)), (Kind::WithMacros, Vec::new()));
    assert_eq!(parts_of(&write(&document).unwrap())["xl/vbaProject.bin"], parts["xl/vbaProject.bin"]);

    assert_eq!(losses(&document, Kind::Plain), ["macros"]);
    let plain = write_as(&document, Kind::Plain).unwrap();
    assert_eq!(Kind::of(&read(&plain).unwrap()), Kind::Plain);
    assert!(!parts_of(&plain).contains_key("xl/vbaProject.bin"));
}

#[test]
fn a_sheet_that_is_left_out_leaves_its_values_in_the_formulas_that_read_it() {
    let mut document = Document::from_text(MODEL);
    document.enter(at(&document, "C3"), "=Other!B3*B3");
    let mut document = reopened(&document);
    document.remove_sheet(1);
    let saved = write(&document).unwrap();
    assert!(!text_of(&parts_of(&saved), "[Content_Types].xml").contains("sheet2"));
    let document = read(&saved).unwrap();
    assert_eq!((document.sheets.len(), &*document.entry(at(&document, "C3"))), (1, "10"));
}

#[test]
fn an_ods_file_keeps_its_dates_and_the_formulas_that_we_can_work_out() {
    let text = |text: &str| {
        format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#)
    };
    let number = |value: i32, formula: &str| {
        let formula = if formula.is_empty() { String::new() } else { format!(r#"table:formula="of:={formula}""#) };
        format!(r#"<table:table-cell {formula} office:value-type="float" office:value="{value}"/>"#)
    };
    let date = r#"<table:table-cell office:value-type="date" office:date-value="2026-12-31"/>"#.to_owned();
    let rows = [
        vec![text("Given")],
        ["D", "Rate", "Due", "Fee", "Odd", "Label", "Tax"].map(text).into(),
        vec![
            number(1, ""),
            number(2, ""),
            date,
            number(7, "SUM([.B3];5)"),
            number(9, "ORG.EXAMPLE.ODD([.B3])"),
            number(0, "&quot;n&quot;&amp;[.B3]"),
            number(1, "[.B3]*Half"),
        ],
    ];
    let rows: String =
        rows.iter().map(|cells| format!("<table:table-row>{}</table:table-row>", cells.concat())).collect();
    let name = r#"<table:named-expression table:name="Half" table:expression="0.5"></table:named-expression>"#;
    let names = format!("<table:named-expressions>{name}</table:named-expressions>");
    let content = format!(
        r#"<office:document-content><table:table table:name="Model">{rows}</table:table>{names}</office:document-content>"#
    );
    let parts: Parts = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ]
    .map(|(path, text)| (path.to_owned(), text.as_bytes().to_vec()))
    .into();
    let mut document = read(&packed(&parts)).unwrap();
    let cell = |document: &Document, column| document.cell_at(0, Address::new(2, column)).unwrap().clone();
    assert_eq!(losses(&document, Kind::Plain)[3], "formulas in Model!E3 (their values are kept)");
    let saved = reopened(&document);
    assert_eq!((cell(&saved, 2).stored, &*cell(&saved, 2).text), (Stored::Date(46_387.0), "2026-12-31"));
    assert_eq!([3, 4].map(|column| cell(&saved, column).entry().into_owned()), ["=SUM(B3,5)", "9"]);
    assert_eq!(&*cell(&document, 5).text, "n2");
    document.enter(at(&document, "B3"), "10");
    assert_eq!(&*cell(&document, 6).text, "5");
    assert_eq!((&*cell(&document, 3).text, cell(&document, 4).stored), ("15", Stored::Uncalculated(Obstacle::Foreign)));
}
