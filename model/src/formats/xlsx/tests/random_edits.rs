//! Makes random edits to a workbook full of things that point at cells, and finds that each still points at its own.
//!
//! Every amount is a number that occurs once, so the test knows where it is without asking the code under test.
//! With `CDMN_KEEP_SAVES` set to a folder, the saved files are left there for a spreadsheet program to check.

use std::collections::BTreeMap;

use fastrand::Rng;
use rust_xlsxwriter::{
    Chart, ChartType, ConditionalFormatFormula, DataValidation, Format, Formula, Note, Table as ExcelTable,
    TableColumn, Workbook,
};

use super::{Parts, SHEET, packed, parts_of, read, text_of, write};
use crate::assist::Skeleton;
use crate::document::{Address, Area, Document, FIRST_BODY_ROW, NewColumn, Policy, Reference, Side, Table, TableKind};
use crate::formats::xlsx::package::Xml;
use crate::language::typed::Glossary;

/// The first amount of each table, with its cell. The others count on from it down the column.
const AMOUNTS: [(u32, &str); 3] = [(1000, "C3"), (2000, "H3"), (3000, "C14")];
const AMOUNTS_PER_TABLE: u32 = 4;
/// The first of a block of loose numbers, with its cell.
const LOOSE: [(u32, &str); 2] = [(5000, "J10"), (6000, "B23")];
const CHANGEABLE: [&str; 9] =
    ["sheet", "workbook.xml", "styles", "table", "chart1", "drawing1", "comments", "vmlDrawing", "[Content_Types]"];

fn amounts() -> impl Iterator<Item = (u32, Address)> {
    let column = |(first, address): (u32, &str)| {
        let address = Address::parse(address).unwrap();
        (0..AMOUNTS_PER_TABLE).map(move |step| (first + step, address.offset(step as usize, 0)))
    };
    AMOUNTS.into_iter().chain(LOOSE).flat_map(column)
}

fn workbook() -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Bob's model").unwrap();
    for (first, address) in AMOUNTS {
        let Address { row, column } = Address::parse(address).unwrap();
        let (top, left) = (row - 2, column as u16 - 2);
        sheet.merge_range(top, left, top, left + 1, &format!("Costs {first}"), &Format::new().set_bold()).unwrap();
        sheet.write_row(top + 1, left, ["D", "Item", "net"]).unwrap().write_column(row, left, 1..=4).unwrap();
        sheet.write_column(row, left + 1, ["a", "b", "c", "d"]).unwrap();
    }
    sheet.write_row(12, 3, ["gross", "b", "c", "d"]).unwrap();
    for row in 13..17 {
        sheet.write_formula(row, 3, Formula::new(format!("=C{}*2", row + 1))).unwrap();
        sheet.write_row(row, 4, [1, 2, 3]).unwrap();
    }
    amounts().for_each(|(amount, it)| _ = sheet.write(it.row, it.column as u16, amount).unwrap());
    let columns = ["Item", "net"].map(|name| TableColumn::new().set_header(name));
    sheet.add_table(1, 1, 5, 2, &ExcelTable::new().set_name("Costs").set_columns(&columns)).unwrap();
    sheet.insert_note(14, 2, &Note::new("Ask finance")).unwrap().set_row_height(22, 33).unwrap();
    sheet.merge_range(28, 1, 28, 3, "A remark", &Format::new()).unwrap().set_landscape().protect();
    sheet.add_conditional_format(22, 1, 25, 1, &ConditionalFormatFormula::new().set_rule("=B23>$J$10")).unwrap();
    let list = DataValidation::new().allow_list_formula(Formula::new("=$J$10:$J$13"));
    sheet.add_data_validation(23, 1, 23, 1, &list).unwrap();
    let mut chart = Chart::new(ChartType::Column);
    chart.add_series().set_values(("Bob's model", 2, 7, 5, 7));
    sheet.insert_chart(31, 1, &chart).unwrap();

    let watch = workbook.add_worksheet().set_name("Watch").unwrap();
    let each = amounts().map(|(_, address)| format!("='Bob''s model'!{address}"));
    let sums = ["=SUM(Costs[net])", "=SUM(Second)", "=SUM('Bob''s model'!C14:C17)"].map(String::from);
    watch.write_column(0, 0, each.map(Formula::new)).unwrap().write_column(0, 2, sums.map(Formula::new)).unwrap();
    workbook.define_name("Second", "='Bob''s model'!$H$3:$H$6").unwrap();
    let mut parts = parts_of(&workbook.save_to_buffer().unwrap());
    parts.insert("unheard/of.xml".to_owned(), b"<part  of='nobody' />".to_vec());
    packed(&parts)
}

/// The amount in a cell, if it holds one.
fn amount_in(text: &str) -> Option<u32> {
    text.parse().ok().filter(|amount| amounts().any(|(it, _)| it == *amount))
}

/// Copies are given other numbers, so that each amount still occurs once.
fn clear_copies(document: &mut Document, table: &Table, is_copy: impl Fn(usize, usize) -> bool) {
    let cells = table.body_rows().flat_map(|row| (0..table.width()).map(move |column| (row, column)));
    let is_amount = |row: usize, column: usize| {
        table.rows[row][column].formula.is_none() && amount_in(table.text(row, column)).is_some()
    };
    let copies = cells.filter(|&(row, column)| is_copy(row, column) && is_amount(row, column));
    document.set_texts(table.id, copies.map(|(row, column)| (row, column, "7")).collect::<Vec<_>>());
}

fn random_edit(document: &mut Document, random: &mut Rng) {
    let Some(table) = random.choice(&document.tables).map(|table| (**table).clone()) else { return };
    let (id, mut body, mut columns) = (table.id, table.body_rows().map(Some).collect::<Vec<_>>(), table.columns());
    let (row, column) = (random.usize(..=body.len()), random.usize(..columns.len()));
    match random.usize(..13) {
        0 | 1 => document.insert_rows(id, FIRST_BODY_ROW + row, random.usize(1..9)),
        2 if row < body.len() && body.len() > 1 => document.splice_rows(id, row + 2..row + 3, Vec::new()),
        3 => {
            random.shuffle(&mut body);
            document.set_rows(id, &body);
        }
        4 if row < body.len() => {
            document.splice_rows(id, row + 3..row + 3, vec![Some(row + 2)]);
            clear_copies(document, &document.table(id).unwrap().clone(), |it, _| it == row + 3);
        }
        5 => {
            columns.insert(column + 1, NewColumn { from: None, side: columns[column].side });
            document.set_columns(id, columns);
            document.set_text(table.place(1, column + 2), &format!("new {}", random.u32(..)));
        }
        6 if columns[column].side == Side::Output && columns.len() > table.inputs + 1 => {
            columns.remove(column);
            document.set_columns(id, columns);
        }
        7 => {
            random.shuffle(&mut columns);
            document.set_columns(id, columns);
        }
        8 => {
            let new = Skeleton::Rules(Policy::First).add_to(document, &Glossary::default(), Some(id));
            document.set_texts(new, [(1, 1, "in"), (1, 2, "out")]);
        }
        9 => document.move_table_up(id),
        10 if random.bool() => drop(document.remove_table(id)),
        11 => {
            let copy = document.duplicate_table(id, "A copy").unwrap();
            clear_copies(document, &document.table(copy).unwrap().clone(), |_, _| true);
        }
        _ if column < table.inputs => document.enter(table.place(row + 2, column + 1), ["x", "+y", "=1+1"][row % 3]),
        _ => {}
    }
}

fn tables_of(document: &Document) -> BTreeMap<Address, (TableKind, usize, Vec<Vec<String>>)> {
    let rows = |table: &Table| {
        table.rows.iter().map(|row| row.iter().map(|it| format!("{} {}", it.entry(), it.text)).collect()).collect()
    };
    document.tables.iter().map(|table| (table.origin, (table.kind, table.inputs, rows(table)))).collect()
}

/// The text of each element of that name, or else the attribute's value.
fn found_in(parts: &Parts, path: &str, element: &str, attribute: &str) -> Vec<String> {
    let mut found = Vec::new();
    Xml::parse(&text_of(parts, path)).unwrap().root.walk(&mut |it| {
        found.extend((it.name() == element).then(|| it.get(attribute).map_or(it.text(), String::from)));
    });
    found
}

fn area_in(reference: &str) -> Option<Area> {
    Reference::parse(reference.rsplit('!').next()?).map(Reference::area)
}

fn check_save(original: &Parts, document: &Document, saved: &[u8]) {
    let (parts, reopened) = (parts_of(saved), read(saved).unwrap());
    assert_eq!(tables_of(&reopened), tables_of(document));
    for (path, content) in original.iter().filter(|(path, _)| !CHANGEABLE.iter().any(|it| path.contains(it))) {
        assert!(parts[path] == *content, "{path} has changed");
    }
    parts.keys().for_each(|path| drop(roxmltree::Document::parse(&text_of(&parts, path)).unwrap()));
    for element in ["pageSetup", "sheetProtection", "pageMargins", "drawing", "legacyDrawing"] {
        assert_eq!(found_in(&parts, SHEET, element, "").len(), 1, "{element}");
    }

    let plain = reopened.cells_of(0).filter(|(_, cell)| cell.formula.is_none());
    let places: BTreeMap<u32, Address> =
        plain.filter_map(|(address, cell)| Some((amount_in(&cell.text)?, address))).collect();
    let watched = |row: usize, column| reopened.cell_at(1, Address::new(row as u32, column)).unwrap();
    for (row, (amount, _)) in amounts().enumerate() {
        let (target, value) =
            places.get(&amount).map_or(("#REF!".into(), "#REF!".into()), |it| (it.to_string(), amount.to_string()));
        let cell = watched(row, 0);
        assert_eq!((cell.entry().into_owned(), cell.text.to_string()), (format!("='Bob''s model'!{target}"), value));
    }
    let group =
        |first: u32| places.range(first..first + AMOUNTS_PER_TABLE).map(|(amount, address)| (*amount, *address));
    for (row, (first, _)) in AMOUNTS.into_iter().enumerate().filter(|(_, (first, _))| group(*first).next().is_some()) {
        let others = watched(row, 2).text.parse::<u32>().unwrap() - group(first).map(|(amount, _)| amount).sum::<u32>();
        assert!(
            others % 7 == 0 && others < 100,
            "the sum of {first} has {others} more than its amounts and their copies"
        );
    }
    let charted = area_in(&found_in(&parts, "xl/charts/chart1.xml", "f", "")[0]);
    assert!(group(2000).all(|(_, address)| charted.unwrap().contains(address) && charted.unwrap().width() == 1));
    let noted: Vec<String> = places.get(&3001).map(Address::to_string).into_iter().collect();
    assert_eq!(found_in(&parts, "xl/comments1.xml", "comment", "ref"), noted);
    let boxed: Vec<String> = places.get(&3001).map(|it| it.row.to_string()).into_iter().collect();
    assert_eq!(found_in(&parts, "xl/drawings/vmlDrawing1.vml", "Row", ""), boxed);

    for (first, _) in LOOSE {
        assert!((0..AMOUNTS_PER_TABLE).all(|step| places[&(first + step)] == places[&first].offset(step as usize, 0)));
    }
    let fixed = |address: Address| format!("${}${}", Address::column_letters(address.column), address.row + 1);
    assert_eq!(
        found_in(&parts, SHEET, "conditionalFormatting", "sqref"),
        [format!("{}:{}", places[&6000], places[&6003])]
    );
    assert_eq!(found_in(&parts, SHEET, "formula", ""), [format!("{}>{}", places[&6000], fixed(places[&5000]))]);
    assert_eq!(found_in(&parts, SHEET, "dataValidation", "sqref"), [places[&6001].to_string()]);
    assert_eq!(found_in(&parts, SHEET, "formula1", ""), [format!("{}:{}", fixed(places[&5000]), fixed(places[&5003]))]);
    let remark = reopened.sheets[0].merges.iter().map(|it| (it.width(), &*reopened.sheets[0].cells[&it.first].text));
    assert_eq!(remark.collect::<Vec<_>>(), [(3, "A remark")]);
    for table in reopened.sheets[0].excel_tables.iter().filter(|table| table.has_headers) {
        let header = |index| reopened.cell_at(0, table.area.first.offset(0, index)).unwrap().text.to_string();
        assert!(table.columns.iter().enumerate().all(|(index, column)| column.name == header(index)));
    }
}

#[test]
fn after_any_edits_all_else_is_kept_and_points_at_the_same_cells() {
    let (bytes, folder) = (workbook(), std::env::var_os("CDMN_KEEP_SAVES").map(std::path::PathBuf::from));
    let seeds = std::env::var("CDMN_SEEDS")
        .ok()
        .and_then(|it| Some((it.split_once("..")?.0.parse().ok()?, it.split_once("..")?.1.parse().ok()?)));
    let ((first, end), original) = (seeds.unwrap_or((0, 120)), parts_of(&bytes));
    for seed in first..end {
        println!("seed {seed}");
        let (mut random, mut saved) = (Rng::with_seed(seed), bytes.clone());
        // The second round starts from a file that we wrote.
        for _ in 0..2 {
            let mut document = read(&saved).unwrap();
            (0..random.usize(1..10)).for_each(|_| random_edit(&mut document, &mut random));
            saved = write(&document).unwrap();
            folder.iter().for_each(|folder| std::fs::write(folder.join(format!("{seed}.xlsx")), &saved).unwrap());
            check_save(&original, &document, &saved);
        }
    }
}
