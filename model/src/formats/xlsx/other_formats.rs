//! Reads the cells of .xls, .xlsb and .ods workbooks. They are saved as .xlsx, without their formatting.

use std::io::Cursor;
use std::sync::Arc;

use calamine::{
    Data, DataRef, Dimensions, Ods, OdsError, Range, Reader, SheetType, SheetVisible, Xls, XlsError, Xlsb, XlsbError,
};

use super::limits::{MOST_CELLS, check_sheets, too_many_cells};
use super::ods;
use super::read::{Cells, content, protected, unreadable};
use crate::document::{
    Address, Area, Cell, DefinedName, Diagnostic, Document, Formula, Sheet, Shown, Stored, Visibility,
};

pub(super) fn read_xls(bytes: &[u8]) -> Result<Document, Diagnostic> {
    let refusal = |problem| if matches!(problem, XlsError::Password) { protected() } else { unreadable(bytes) };
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(refusal)?;
    let mut sheets = Vec::new();
    for (index, metadata) in worksheets(workbook.sheets_metadata()) {
        let mut cells = values(&workbook.worksheet_range(&metadata.name).map_err(refusal)?, workbook.has_1904_epoch());
        add_formulas(&mut cells, placed(&workbook.worksheet_formula(&metadata.name).map_err(refusal)?, String::clone));
        let merges = areas(workbook.merge_cells_by_sheet_id(index).map_err(refusal)?);
        sheets.push(described(&metadata, Sheet { cells, merges, ..Sheet::default() }));
    }
    document(sheets, workbook.defined_names().to_vec())
}

pub(super) fn read_xlsb(bytes: &[u8]) -> Result<Document, Diagnostic> {
    let refusal = |problem| if matches!(problem, XlsbError::Password) { protected() } else { unreadable(bytes) };
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(refusal)?;
    let (mut sheets, is_1904, mut count) = (Vec::new(), workbook.has_1904_epoch(), 0);
    for (index, metadata) in worksheets(workbook.sheets_metadata()) {
        let (mut reader, mut cells) = (workbook.worksheet_cells_reader(&metadata.name).map_err(refusal)?, Cells::new());
        while let Some(cell) = reader.next_cell().map_err(refusal)? {
            let (row, column) = cell.get_position();
            cells.insert(Address::new(row, column), content(cell.get_value(), is_1904));
            count = Some(count + 1).filter(|&count| count <= MOST_CELLS).ok_or_else(too_many_cells)?;
        }
        drop(reader);
        let formulas =
            workbook.worksheet_cells_reader(&metadata.name).and_then(|mut it| it.formulas()).map_err(refusal)?;
        let at = |(row, column)| Address::new(row, column);
        add_formulas(&mut cells, formulas.iter().map(|it| (at(it.get_position()), it.get_value().clone())));
        let merges = areas(workbook.merge_cells_by_sheet_id(index).map_err(refusal)?);
        sheets.push(described(&metadata, Sheet { cells, merges, ..Sheet::default() }));
    }
    document(sheets, workbook.defined_names().to_vec())
}

pub(super) fn read_ods(bytes: &[u8]) -> Result<Document, Diagnostic> {
    let layouts = ods::layouts(bytes).unwrap_or(Ok(Vec::new()))?;
    let refusal = |problem| if matches!(problem, OdsError::Password) { protected() } else { unreadable(bytes) };
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(refusal)?;
    let mut sheets = Vec::new();
    for (_, metadata) in worksheets(workbook.sheets_metadata()) {
        let layout = layouts.iter().find(|it| it.name == metadata.name).ok_or_else(|| unreadable(bytes))?;
        let mut cells = values(&workbook.worksheet_range(&metadata.name).map_err(refusal)?, false);
        let formulas = workbook.worksheet_formula(&metadata.name).map_err(refusal)?;
        add_formulas(&mut cells, placed(&formulas, |formula| ods::as_excel_formula(formula)));
        sheets.push(described(&metadata, Sheet { cells, ..layout.clone() }));
    }
    let names = workbook.defined_names().iter().map(|(name, it)| (name.clone(), ods::as_excel_meaning(it)));
    document(sheets, names.collect())
}

fn worksheets(all: &[calamine::Sheet]) -> Vec<(usize, calamine::Sheet)> {
    all.iter().cloned().enumerate().filter(|(_, sheet)| sheet.typ == SheetType::WorkSheet).collect()
}

fn document(sheets: Vec<Sheet>, names: Vec<(String, String)>) -> Result<Document, Diagnostic> {
    check_sheets(&sheets)?;
    let names = names.into_iter().map(|(name, formula)| DefinedName { name, sheet: None, formula }).collect();
    let mut loose = Document { names: Arc::new(names), is_converted: true, ..Document::of_sheets(sheets) };
    loose.vet_formulas();
    Ok(loose.with_tables())
}

fn described(metadata: &calamine::Sheet, sheet: Sheet) -> Sheet {
    let visibility = if metadata.visible == SheetVisible::Visible { Visibility::Visible } else { Visibility::Hidden };
    Sheet { name: metadata.name.clone(), visibility, ..sheet }
}

fn areas(merges: Vec<Dimensions>) -> Vec<Area> {
    let area =
        |it: Dimensions| Area { first: Address::new(it.start.0, it.start.1), last: Address::new(it.end.0, it.end.1) };
    merges.into_iter().map(area).filter(|it| it.first.row <= it.last.row && it.first.column <= it.last.column).collect()
}

fn placed<T: calamine::CellType, U>(range: &Range<T>, read: impl Fn(&T) -> U) -> impl Iterator<Item = (Address, U)> {
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().map(move |(row, column, value)| (Address::new(top, left).offset(row, column), read(value)))
}

fn values(range: &Range<Data>, is_1904: bool) -> Cells {
    let cell = |value: &Data| match value {
        Data::Int(whole) => Cell::number(*whole as f64),
        Data::Float(number) => Cell::number(*number),
        Data::Bool(truth) => Cell::boolean(*truth),
        Data::DateTime(date) => content(&DataRef::DateTime(*date), is_1904),
        Data::Error(error) => content(&DataRef::Error(error.clone()), is_1904),
        Data::DateTimeIso(text) | Data::DurationIso(text) => {
            let cell = content(&DataRef::DateTimeIso(text.clone()), is_1904);
            // An .ods file writes a time of day as a duration.
            cell.held_number()
                .filter(|days| (0.0..1.0).contains(days))
                .map_or(cell, |it| Cell::shown_as(Shown::Date, it))
        }
        other => Cell::holding(Stored::Text, &other.to_string()),
    };
    placed(range, cell).collect()
}

fn add_formulas(cells: &mut Cells, formulas: impl Iterator<Item = (Address, String)>) {
    for (address, text) in formulas {
        let cell = cells.entry(address).or_insert(Cell::holding(Stored::Text, ""));
        cell.formula = Some(Arc::new(Formula::plain(&text)));
    }
}
