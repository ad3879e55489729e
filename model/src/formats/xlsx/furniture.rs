//! What calamine doesn't tell of a sheet: its formulas as written, its merges, what is hidden, and what stands on it.

use rustc_hash::FxHashMap;

use super::limits::MOST_CELLS;
use super::package::{Book, Element, Package, SheetEntry, SheetXml, xml};
use crate::document::{Address, Area, ExcelColumn, ExcelTable, Formula, FormulaKind, Sheet};

/// The default size of a cell, in the units that drawings are measured in.
const CELL_WIDTH: usize = 609_600;
const CELL_HEIGHT: usize = 190_500;

pub(super) struct Furniture {
    /// Without its cells.
    pub sheet: Sheet,
    pub formulas: Vec<WrittenFormula>,
}

pub(super) struct WrittenFormula {
    pub address: Address,
    pub formula: Formula,
    pub has_result: bool,
}

pub(super) fn read(package: &mut Package, book: &Book, entry: &SheetEntry) -> Option<Furniture> {
    let text = package.text(&entry.path)?;
    let xml = SheetXml::parse(&text)?;
    let root = &xml.frame.root;
    let hidden_columns = root.list("cols").filter(|it| it.flag("hidden")).flat_map(columns_of);
    let mut sheet = Sheet {
        visibility: entry.visibility,
        merges: root.list("mergeCells").filter_map(area_of).collect(),
        hidden_rows: xml.rows.iter().filter(|(_, it)| it.flag("hidden")).map(|(row, _)| *row).collect(),
        hidden_columns: hidden_columns.collect(),
        ..Sheet::named(&entry.name)
    };
    for part in package.relationships(&entry.path) {
        let mut root = || package.xml(&part.path).map(|it| it.root);
        match part.kind.as_str() {
            "table" => sheet.excel_tables.extend(root().as_ref().and_then(excel_table)),
            "pivotTable" => sheet.pivots.extend(root().and_then(|it| area_of(it.child("location")?))),
            "drawing" => root().iter().for_each(|it| it.walk(&mut |it| sheet.drawings.extend(drawing_area(it)))),
            _ => {}
        }
    }
    Some(Furniture { sheet, formulas: formulas(&xml, book) })
}

pub(super) fn area_of(element: &Element) -> Option<Area> {
    Area::parse(&element.get("ref")?.replace('$', "").to_uppercase())?.intersection(Area::SHEET)
}

pub(super) fn columns_of(element: &Element) -> std::ops::Range<u32> {
    let first = element.value::<u32>("min").unwrap_or(1).saturating_sub(1);
    first..element.value::<u32>("max").unwrap_or(0).min(Address::LAST.column + 1)
}

pub(super) fn excel_table(table: &Element) -> Option<ExcelTable> {
    let column = |(index, it): (usize, &Element)| ExcelColumn {
        name: xml::decoded(&it.get("name").unwrap_or_default()),
        source: Some(index),
    };
    let found = ExcelTable {
        name: table.get("displayName").or(table.get("name"))?.into_owned(),
        area: area_of(table)?,
        has_headers: table.value("headerRowCount") != Some(0),
        has_totals: table.value::<u32>("totalsRowCount").is_some_and(|count| count > 0),
        columns: table.list("tableColumns").enumerate().map(column).collect(),
    };
    (found.columns.len() == found.area.width()).then_some(found)
}

/// The cell of an anchor's `from` or `to`.
pub(super) fn corner_of(corner: &Element) -> Option<Address> {
    let line = |name| corner.child(name)?.text().trim().parse().ok();
    Some(Address::new(line("row")?, line("col")?)).filter(|&it| Area::SHEET.contains(it))
}

fn drawing_area(anchor: &Element) -> Option<Area> {
    let first = corner_of(anchor.child("from")?)?;
    let by_size = |size: &Element| {
        let cells = |name, unit: usize| size.value::<usize>(name).map(|length| (length / unit).min(1000));
        Some(first.offset(cells("cy", CELL_HEIGHT)?, cells("cx", CELL_WIDTH)?))
    };
    let last = anchor.child("to").and_then(corner_of).or_else(|| by_size(anchor.child("ext")?))?;
    Some(Area::cell(first).union(Area::cell(last)))
}

fn formulas(xml: &SheetXml, book: &Book) -> Vec<WrittenFormula> {
    let cells = xml.cells.iter().filter(|cell| cell.has_formula);
    let cells: Vec<(Address, Element)> = cells.filter_map(|cell| Some((cell.address, cell.element()?))).collect();
    // One cell of a group has the text, and it need not be the first.
    let shared = cells.iter().filter_map(|(address, cell)| {
        let written = cell.child("f").filter(|it| !it.text().is_empty())?;
        Some((written.value::<u32>("si")?, (*address, Formula::plain(&written.text()))))
    });
    let (shared, mut room): (FxHashMap<_, _>, _) = (shared.collect(), MOST_CELLS);
    let read = |(address, cell): &(Address, Element)| {
        let written = cell.child("f")?;
        let text = written.text().trim_start_matches('=').to_owned();
        let mut array = |text: String| {
            let area = area_of(written).filter(|it| it.first == *address).unwrap_or(Area::cell(*address));
            room = room.checked_sub(area.height() * area.width())?;
            let (rows, columns, is_dynamic) = (area.height() as u32, area.width() as u32, cell.get("cm").is_some());
            Some(Formula { text, kind: FormulaKind::Array { rows, columns, is_dynamic } })
        };
        let formula = match written.get("t").as_deref() {
            Some("dataTable") => array("TABLE()".to_owned())?,
            Some("shared") if text.is_empty() => {
                let (from, formula) = shared.get(&written.value("si")?)?;
                formula.copied(*from, *address)
            }
            _ if text.is_empty() => return None,
            Some("array") => array(text)?,
            _ => Formula::plain(&text),
        };
        Some(WrittenFormula { address: *address, formula, has_result: has_result(cell, book) })
    };
    cells.iter().filter_map(read).collect()
}

/// Programs that can't calculate leave the result out, or write a zero and ask the next one to calculate.
fn has_result(cell: &Element, book: &Book) -> bool {
    match cell.child("v").map(Element::text).as_deref() {
        None => cell.child("is").is_some(),
        Some("") => cell.get("t").as_deref() == Some("str") && !book.wants_calculating,
        Some("0") => !book.wants_calculating,
        Some(_) => true,
    }
}
