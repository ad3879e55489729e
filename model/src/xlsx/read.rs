//! Reads a workbook's cells, merges and styles.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::sync::Arc;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Style, Xlsx, XlsxError};

use super::package::Package;
use crate::Diagnostic;
use crate::document::{Address, Cell, Document, Sheet, Stored};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(bytes: &[u8]) -> Result<Document, Diagnostic> {
    // The reader indexes by numbers from the file, so a damaged one can make it panic.
    match std::panic::catch_unwind(|| read_document(bytes)) {
        Ok(Ok(document)) => Ok(document),
        Ok(Err(XlsxError::Password)) => Err(Diagnostic::error("It is protected by a password.")
            .hint("Save a copy without the password in your spreadsheet program.")),
        _ => Err(unreadable(bytes)),
    }
}

fn unreadable(bytes: &[u8]) -> Diagnostic {
    let save_again = "Open it in your spreadsheet program and save it as an Excel workbook (.xlsx).";
    match bytes {
        [] => Diagnostic::error("The file is empty."),
        [b'P', b'K', ..] => Diagnostic::error("It is damaged, cut short, or not an .xlsx workbook.").hint(save_again),
        _ => Diagnostic::error("It is not an .xlsx workbook.").hint(save_again),
    }
}

fn read_document(bytes: &[u8]) -> Result<Document, XlsxError> {
    let (values, package) = std::thread::scope(|scope| {
        let package = scope.spawn(|| Package::read(bytes));
        (read_all_values(bytes), package.join().ok().flatten())
    });
    let ((mut workbook, cells, styles), mut package) =
        (values?, package.ok_or(XlsxError::Unexpected("damaged package"))?);
    let has_formulas = package.sheets.values().any(|part| part.has_formulas);
    let mut sheets = Vec::new();
    for (name, mut cells) in cells {
        let part = package.sheets.remove(&name).ok_or(XlsxError::Unexpected("missing sheet"))?;
        if part.has_formulas {
            add_formulas(&mut workbook, &name, &mut cells)?;
        }
        sheets.push(Sheet { name, cells, ..part.sheet });
    }
    Ok(Document {
        left_behind: package.left_behind,
        names: package.names,
        has_formulas,
        ..Document::from_sheets(sheets, styles)
    })
}

type Cells = BTreeMap<Address, Cell>;
type NamedCells = Vec<(String, Cells)>;

fn read_all_values(bytes: &[u8]) -> Result<(Workbook<'_>, NamedCells, Vec<Style>), XlsxError> {
    let mut workbook = Workbook::new(Cursor::new(bytes))?;
    let (mut sheets, mut styles) = (Vec::new(), Vec::new());
    for metadata in
        workbook.sheets_metadata().to_vec().into_iter().filter(|metadata| metadata.typ == SheetType::WorkSheet)
    {
        let cells = read_values(&mut workbook, &metadata.name, &mut styles)?;
        sheets.push((metadata.name, cells));
    }
    Ok((workbook, sheets, styles))
}

/// Streams the cells, since asking for the range would allocate its whole bounding box.
fn read_values(workbook: &mut Workbook, sheet: &str, styles: &mut Vec<Style>) -> Result<Cells, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    if styles.is_empty() {
        *styles = reader.styles().to_vec();
    }
    let mut cells = Vec::new();
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let (row, column) = cell.get_position();
        let (text, stored) = content(cell.get_value());
        if style != 0 || stored != Stored::Typed {
            cells.push((
                Address::new(row, column),
                Cell { text, stored, style: u16::try_from(style).ok(), ..Cell::default() },
            ));
        }
    }
    Ok(cells.into_iter().collect())
}

fn content(value: &DataRef) -> (Arc<str>, Stored) {
    match value {
        DataRef::Empty => (Arc::default(), Stored::Typed),
        DataRef::Int(whole) => (whole.to_string().into(), Stored::Number),
        DataRef::Float(number) => (number.to_string().into(), Stored::Number),
        DataRef::SharedString(text) => ((*text).into(), Stored::Text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.as_str().into(), Stored::Text)
        }
        DataRef::Bool(truth) => ((if *truth { "TRUE" } else { "FALSE" }).into(), Stored::Boolean),
        DataRef::DateTime(date) => (date_text(date).into(), Stored::Date(date.as_f64())),
        DataRef::Error(error) => (error.to_string().into(), Stored::Error),
    }
}

fn date_text(date: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
    let day = format!("{year:04}-{month:02}-{day:02}");
    let time =
        if second == 0 { format!("{hour:02}:{minute:02}") } else { format!("{hour:02}:{minute:02}:{second:02}") };
    match date.as_f64() {
        serial if serial < 1.0 => time,
        serial if serial.fract() == 0.0 => day,
        _ => format!("{day} {time}"),
    }
}

fn add_formulas(workbook: &mut Workbook, sheet: &str, cells: &mut Cells) -> Result<(), XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    while let Some(record) = reader.next_cell_with_formula()? {
        let Some(formula) = record.formula.filter(|formula| !formula.is_empty()) else { continue };
        let cell = cells.entry(Address::new(record.pos.0, record.pos.1)).or_default();
        match record.value {
            DataRef::Empty => (cell.text, cell.stored) = (format!("={formula}").into(), Stored::Uncalculated),
            // Spreadsheets show 15 digits; the rest of a calculated number is rounding noise.
            DataRef::Float(number) => cell.text = format!("{number:.14e}").parse().unwrap_or(number).to_string().into(),
            _ => {}
        }
        cell.formula = Some(Arc::new(formula));
    }
    Ok(())
}
