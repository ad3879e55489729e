//! Reads a workbook's cells, merges and styles.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::sync::Arc;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Style, Xlsx, XlsxError};

use super::package::Package;
use super::{limits, other_formats};
use crate::document::{Address, Cell, Diagnostic, Document, Sheet, Stored};

const OLD_OFFICE_START: [u8; 4] = [0xD0, 0xCF, 0x11, 0xE0];
/// One long shared text can be used by any number of cells.
const TOO_MUCH_TEXT: &str = "too much text";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Also reads .xlsm, .xls and .ods, going by the content.
pub fn read(bytes: &[u8]) -> Result<Document, Diagnostic> {
    limits::check_package(bytes)?;
    let is_ods = zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(|it| it.index_for_name("content.xml").is_some());
    let read = || {
        if is_ods {
            other_formats::read_ods(bytes)
        } else {
            match read_document(bytes) {
                Ok(document) => document,
                Err(XlsxError::Password) => Err(protected()),
                Err(XlsxError::Unexpected(TOO_MUCH_TEXT)) => Err(limits::too_large_unpacked()),
                Err(_) if bytes.starts_with(&OLD_OFFICE_START) => other_formats::read_xls(bytes),
                Err(_) => Err(unreadable(bytes)),
            }
        }
    };
    // The readers index by numbers from the file, so a damaged one can make them panic.
    std::panic::catch_unwind(read).unwrap_or_else(|_| Err(unreadable(bytes)))
}

pub(super) fn protected() -> Diagnostic {
    Diagnostic::error("It is protected by a password.")
        .hint("Save a copy without the password in your spreadsheet program.")
}

pub(super) fn unreadable(bytes: &[u8]) -> Diagnostic {
    let is_whole_zip = zip::ZipArchive::new(Cursor::new(bytes)).is_ok();
    let message = match bytes {
        [] => return Diagnostic::error("The file is empty."),
        [b'%', b'P', b'D', b'F', ..] => return Diagnostic::error("It is a PDF document, not a workbook."),
        [b'P', b'K', ..] if !is_whole_zip => "It is damaged or cut short.",
        [b'P', b'K', ..] | [0xD0, 0xCF, ..] => "It is damaged, or is another kind of document than a workbook.",
        _ if !bytes.iter().take(500).any(|&byte| byte < 9) => {
            "It is plain text, such as CSV, and not a workbook or a DMN file."
        }
        _ => "It is not a workbook or a DMN file.",
    };
    Diagnostic::error(message).hint("Open it in your spreadsheet program and save it as an Excel workbook (.xlsx).")
}

fn read_document(bytes: &[u8]) -> Result<Result<Document, Diagnostic>, XlsxError> {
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
    Ok(limits::check_sheets(&sheets).map(|()| Document {
        left_behind: package.left_behind,
        names: package.names,
        has_formulas,
        ..Document::from_sheets(sheets, styles)
    }))
}

type Cells = BTreeMap<Address, Cell>;
type NamedCells = Vec<(String, Cells)>;

fn read_all_values(bytes: &[u8]) -> Result<(Workbook<'_>, NamedCells, Vec<Style>), XlsxError> {
    let mut workbook = Workbook::new(Cursor::new(bytes))?;
    let (mut sheets, mut styles, mut room) = (Vec::new(), Vec::new(), limits::MOST_UNPACKED_BYTES);
    for metadata in
        workbook.sheets_metadata().to_vec().into_iter().filter(|metadata| metadata.typ == SheetType::WorkSheet)
    {
        let cells = read_values(&mut workbook, &metadata.name, &mut styles, &mut room)?;
        sheets.push((metadata.name, cells));
    }
    Ok((workbook, sheets, styles))
}

/// Streams the cells, since asking for the range would allocate its whole bounding box.
fn read_values(
    workbook: &mut Workbook,
    sheet: &str,
    styles: &mut Vec<Style>,
    room: &mut u64,
) -> Result<Cells, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    if styles.is_empty() {
        *styles = reader.styles().to_vec();
    }
    let mut cells = Vec::new();
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let (row, column) = cell.get_position();
        let (text, stored) = content(cell.get_value());
        *room = room.checked_sub(text.len() as u64).ok_or(XlsxError::Unexpected(TOO_MUCH_TEXT))?;
        if style != 0 || stored != Stored::Typed {
            cells.push((
                Address::new(row, column),
                Cell { text, stored, style: u16::try_from(style).ok(), ..Cell::default() },
            ));
        }
    }
    Ok(cells.into_iter().collect())
}

pub(super) fn content(value: &DataRef) -> (Arc<str>, Stored) {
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
    if date.is_duration() {
        return crate::values::Temporal::Duration.write(&((date.as_f64() * 86_400.0).round() as i64).into());
    }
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
