//! Typing formulas, working them out, and how they follow rows and columns.

use crate::document::{
    Address, Area, Document, ExcelColumn, ExcelTable, NewColumn, Obstacle, Place, Side, Stored, TableId,
};

/// Its amounts are in C3 to C6, and D holds the formulas under test.
const DATA: &str = "## Costs\nD | Item || net | gross\na || 10 | -\nb || 20 | -\nc || 30 | -\nd || 40 | -\n\
    ## Limit\nE* || Total\n|| -\n## Type\nName | Type | Values\nLicence | String | B2, C1";
const COSTS: TableId = TableId(0);
const LIMIT: Place = Place { table: TableId(1), row: 2, column: 1 };

fn at(address: &str) -> Place {
    let address = Address::parse(address).unwrap();
    Place::new(COSTS, address.row as usize, address.column as usize)
}

fn with(entries: &[(&str, &str)]) -> Document {
    let mut document = Document::from_text(DATA);
    entries.iter().for_each(|(address, typed)| document.enter(at(address), typed));
    document
}

#[track_caller]
fn holds(document: &Document, place: Place, entry: &str, text: &str) {
    assert_eq!((&*document.entry(place), document.text(place)), (entry, text));
}

#[test]
fn a_typed_formula_is_worked_out_and_follows_its_inputs() {
    let mut document = with(&[("D3", "=c3*1.21"), ("D4", "=sum(D3,C4:C6)")]);
    holds(&document, at("D3"), "=C3*1.21", "12.1");
    document.enter(at("C3"), "100");
    holds(&document, at("D4"), "=SUM(D3,C4:C6)", "211");
}

#[test]
fn results_are_as_in_a_spreadsheet() {
    for (formula, result) in [
        ("=1.1*3", "3.3"),
        ("=-2^2", "4"),
        ("=TEXT(7,\"000\")", "007"),
        ("=VLOOKUP(\"c\",B3:C6,2,FALSE)", "30"),
        ("=XLOOKUP(\"d\",B3:B6,C3:C6)", "40"),
        ("=SUM(C3:C6*C3:C6)", "3000"),
        ("=SUMIF(C:C,\">15\")", "90"),
        ("=LET(x,C4,x*x)", "400"),
        ("=INDIRECT(\"C\"&5)", "30"),
        ("=SUM(C3:OFFSET(C3,1,0))", "30"),
        ("=0.1+0.2-0.3", "0"),
        ("=1.0001-1.00005", "0.0000499999999998835"),
        ("=ROWS(C:C)", "1048576"),
        ("=C3>5", "TRUE"),
        ("=C3/0", "#DIV/0!"),
        ("=DATE(2026,12,31)+1", "2027-01-01"),
        ("=Nowhere!A1", "#REF!"),
    ] {
        holds(&with(&[("D3", formula)]), at("D3"), formula, result);
    }
}

#[test]
fn a_result_is_kept_in_full_for_the_formulas_that_read_it() {
    assert_eq!(with(&[("D3", "=1/3"), ("D4", "=D3*3")]).text(at("D4")), "1");
}

#[test]
fn numbers_typed_as_people_write_them_count_in_a_sum() {
    let document = with(&[("C3", "1.50"), ("D3", "=SUM(C3:C6)"), ("C4", "20%"), ("C5", "€ 5")]);
    assert_eq!(document.text(at("D3")), "46.7");
}

#[test]
fn a_code_among_words_stays_as_typed() {
    let document = with(&[("C4", "A-7"), ("D3", "=COUNTA(C3:C6)"), ("C3", "1.10")]);
    assert_eq!(document.text(at("C3")), "1.10");
}

#[test]
fn a_range_over_a_whole_column_of_an_excel_table_takes_in_a_new_first_row() {
    let mut document = with(&[]);
    let area = Area { first: Address::new(1, 0), ..document.tables[0].area() };
    let columns = ["D", "Item", "Cost", "Gross"].map(|name| ExcelColumn { name: name.into(), source: None }).into();
    let table = ExcelTable { name: "Costs".into(), area, has_headers: true, has_totals: false, columns };
    std::sync::Arc::make_mut(&mut document.sheets[0]).excel_tables.push(table);
    document.enter(LIMIT, "=SUM(C3:C6)+SUM(C3:C4)");
    document.insert_rows(COSTS, 2, 1);
    document.enter(at("C3"), "5");
    holds(&document, LIMIT, "=SUM(C3:C7)+SUM(C4:C5)", "135");
}

#[test]
fn what_cannot_be_worked_out_never_passes_for_a_value() {
    let stored = |entries: &[(&str, &str)]| with(entries).cell(at("D3")).unwrap().stored;
    assert_eq!(stored(&[("D3", "=IFERROR(MYSTERY(C3),0)")]), Stored::Uncalculated(Obstacle::UnknownFunction));
    assert_eq!(stored(&[("D4", "=MYSTERY()"), ("D3", "=IFERROR(D4,0)")]), Stored::Uncalculated(Obstacle::Inherited));
    assert_eq!(stored(&[("D4", "=D3"), ("D3", "=D4+1")]), Stored::Uncalculated(Obstacle::Circle));
    for formula in ["=IFERROR(SUM(C3:INDEX(C:C,4)),0)", "=ROW(INDEX(C3:C6,2))"] {
        assert_eq!(stored(&[("D3", formula)]), Stored::Uncalculated(Obstacle::IndexAsPlace));
    }
    assert_eq!(stored(&[("D3", "=C3:C6*2")]), Stored::Uncalculated(Obstacle::Resized));
    assert_eq!(stored(&[("D4", "=MYSTERY()"), ("D3", "=D4"), ("D4", "5")]), Stored::Number(5.0));
}

#[test]
fn what_a_spreadsheet_would_refuse_stays_text() {
    for typed in ["=SUM(C3", "=ROUND()", "=1 2", "=C3)+(1", "=cmd|' /C calc'!A0", "="] {
        let document = with(&[("D3", typed)]);
        assert_eq!((document.text(at("D3")), &document.cell(at("D3")).unwrap().formula), (typed, &None));
    }
}

#[test]
fn in_a_rule_an_equals_sign_starts_a_test_unless_only_a_formula_can_be_meant() {
    for (typed, text) in [("= 5", "= 5"), ("=Budget", "=Budget"), ("=B2", "=B2"), ("=\"<= \"&C4*2", "<= 40")] {
        let mut document = Document::from_text(DATA);
        document.enter(LIMIT, typed);
        holds(&document, LIMIT, typed, text);
    }
}

#[test]
fn references_follow_rows_as_in_a_spreadsheet() {
    let mut document = with(&[("D3", "=C5"), ("D4", "=C4*$C$3")]);
    document.enter(LIMIT, "=SUM(C3:C6)");
    document.set_rows(COSTS, &[2, 3, 3, 5, 4].map(Some));
    holds(&document, at("D3"), "=C7", "30");
    holds(&document, at("D5"), "=C5*$C$3", "200");
    holds(&document, LIMIT, "=SUM(C3:C7)", "120");
    document.set_rows(COSTS, &[2, 3].map(Some));
    holds(&document, at("D3"), "=#REF!", "#REF!");
    holds(&document, LIMIT, "=SUM(C3:C4)", "30");
}

#[test]
fn references_follow_columns_and_tables() {
    let mut document = with(&[("D3", "=C3+1")]);
    document.enter(LIMIT, "=SUM(C3:C6)");
    let mut columns = document.table(COSTS).unwrap().columns();
    columns.insert(0, NewColumn { from: None, side: Side::Input });
    document.set_columns(COSTS, columns);
    holds(&document, at("E3"), "=D3+1", "11");
    document.move_table_up(LIMIT.table);
    holds(&document, LIMIT, "=SUM(D7:D10)", "100");
    document.remove_table(COSTS);
    assert_eq!(document.text(LIMIT), "#REF!");
}

#[test]
fn a_table_that_would_tear_its_neighbours_moves_to_free_cells() {
    let beside = ">> F1\n## Long\nD | x || y\na || 1\nb || 1\nc || 1\nd || 1\ne || 1\nf || 1\n";
    let below = ">> A5\n## Wide\nE* || a | b | c\n|| 1 | 2 | 3";
    let mut document = Document::from_text(&format!("## Short\nD | k || v\na || 7\n{beside}{below}"));
    document.enter(Place::new(TableId(1), 2, 2), "=C3");
    let others = |it: &Document| [1, 2].map(|id| it.table(TableId(id)).unwrap().origin.to_string());
    document.insert_rows(TableId(0), 2, 3);
    // Shifting only its own columns leaves the table beside it whole.
    assert_eq!(others(&document), ["F1", "A8"]);
    document.set_columns(TableId(2), vec![NewColumn { from: Some(1), side: Side::Output }; 5]);
    document.insert_rows(TableId(0), 2, 1);
    let areas: Vec<_> = document.tables.iter().map(|table| table.area()).collect();
    assert!(!areas[0].touches(areas[1]) && !areas[1].touches(areas[2]) && !areas[0].touches(areas[2]), "{areas:?}");
    assert_eq!(document.text(Place::new(TableId(1), 2, 2)), "7");
}
