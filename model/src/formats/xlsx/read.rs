//! Reads a workbook's cells, and keeps its package for saving.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::sync::Arc;

use calamine::{DataRef, Reader, SheetType, Style, Xlsx, XlsxError};

use super::furniture::{self, Furniture, WrittenFormula};
use super::package::{Book, Package};
use super::{limits, other_formats};
use crate::document::{Address, Cell, Diagnostic, Document, Formula, FormulaKind, Look, Sheet, Shown, Source, Stored};
use crate::values::NumberFormat;

const OLD_OFFICE_START: [u8; 4] = [0xD0, 0xCF, 0x11, 0xE0];
/// One long shared text can be used by any number of cells.
const TOO_MUCH_TEXT: &str = "too much text";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;
pub(super) type Cells = BTreeMap<Address, Cell>;

/// Also reads .xlsm, .xlsb, .xls and .ods, going by the content.
pub fn read(bytes: &[u8]) -> Result<Document, Diagnostic> {
    limits::check_package(bytes)?;
    let paths = Package::open(bytes).map(|package| package.paths()).unwrap_or_default();
    let read = || {
        if paths.iter().any(|path| path == "content.xml") {
            other_formats::read_ods(bytes)
        } else if paths.iter().any(|path| path.ends_with("workbook.bin")) {
            other_formats::read_xlsb(bytes)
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
        [b'P', b'K', ..] | [0xD0, 0xCF, ..] => "It is not a workbook of a kind that the studio can read.",
        _ if !bytes.iter().take(500).any(|&byte| byte < 9) => {
            "It is plain text, such as CSV, and not a workbook or a DMN file."
        }
        _ => "It is not a workbook or a DMN file.",
    };
    Diagnostic::error(message).hint("Open it in your spreadsheet program and save it as an Excel workbook (.xlsx).")
}

fn read_document(bytes: &[u8]) -> Result<Result<Document, Diagnostic>, XlsxError> {
    let (values, rest) = std::thread::scope(|scope| {
        let rest = scope.spawn(|| read_furniture(bytes));
        (read_all_values(bytes), rest.join().ok().flatten())
    });
    let ((cells, looks), (book, furniture)) = (values?, rest.ok_or(XlsxError::Unexpected("no workbook part"))?);
    let mut sheets = Vec::new();
    for (cells, furniture) in cells.into_iter().zip(furniture) {
        let Some(mut cells) = cells else { continue };
        let Furniture { sheet, formulas } = furniture.ok_or(XlsxError::Unexpected("no sheet part"))?;
        formulas.into_iter().for_each(|formula| add_formula(&mut cells, formula));
        sheets.push(Sheet { cells, ..sheet });
    }
    Ok(limits::check_sheets(&sheets).map(|()| {
        let mut loose = Document { looks: looks.into(), names: book.names.into(), ..Document::of_sheets(sheets) };
        // Before the tables are looked for, since a title or a header may be a formula.
        loose.recalculate(&[]);
        let opened = loose.with_tables();
        let sheet_names = book.sheets.into_iter().map(|sheet| sheet.name).collect();
        let source = Source { bytes: bytes.to_vec(), opened: opened.clone(), sheet_names };
        Document { source: Some(Arc::new(source)), ..opened }
    }))
}

fn read_furniture(bytes: &[u8]) -> Option<(Book, Vec<Option<Furniture>>)> {
    let mut package = Package::open(bytes)?;
    let book = Book::read(&mut package)?;
    let furniture = book.sheets.iter().map(|entry| furniture::read(&mut package, &book, entry)).collect();
    Some((book, furniture))
}

/// A sheet that holds only a chart has no cells.
fn read_all_values(bytes: &[u8]) -> Result<(Vec<Option<Cells>>, Vec<Look>), XlsxError> {
    let mut workbook = Workbook::new(Cursor::new(bytes))?;
    let (mut sheets, mut looks, mut room) = (Vec::new(), Vec::new(), limits::MOST_UNPACKED_BYTES);
    for metadata in workbook.sheets_metadata().to_vec() {
        let has_cells = metadata.typ == SheetType::WorkSheet;
        sheets.push(has_cells.then(|| read_values(&mut workbook, &metadata.name, &mut looks, &mut room)).transpose()?);
    }
    Ok((sheets, looks))
}

/// Streams the cells, since asking for the range would allocate its whole bounding box.
fn read_values(
    workbook: &mut Workbook,
    sheet: &str,
    looks: &mut Vec<Look>,
    room: &mut u64,
) -> Result<Cells, XlsxError> {
    let is_1904 = workbook.has_1904_epoch();
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    if looks.is_empty() {
        *looks = reader.styles().iter().map(look_of).collect();
    }
    let mut cells = Vec::new();
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let ((row, column), content) = (cell.get_position(), content(cell.get_value(), is_1904));
        *room = room.checked_sub(content.text.len() as u64).ok_or(XlsxError::Unexpected(TOO_MUCH_TEXT))?;
        if style != 0 || content.stored != Stored::Typed {
            cells.push((Address::new(row, column), Cell { style: u16::try_from(style).ok(), ..content }));
        }
    }
    Ok(cells.into_iter().collect())
}

fn look_of(style: &Style) -> Look {
    let fill = style.fill.as_ref().filter(|fill| fill.is_visible()).and_then(|fill| fill.get_color());
    Look {
        fill: fill.map(|colour| [colour.red, colour.green, colour.blue]),
        is_text: style.number_format.as_ref().is_some_and(|it| it.format_code == "@" || it.format_id == Some(49)),
        format: style.number_format.as_ref().and_then(|it| NumberFormat::of_code(&it.format_code)),
        shown: style.number_format.as_ref().map_or(Shown::Number, |it| Shown::of_format(it.format_id, &it.format_code)),
    }
}

pub(super) fn content(value: &DataRef, is_1904: bool) -> Cell {
    match value {
        DataRef::Empty => Cell::default(),
        DataRef::Int(whole) => Cell::number(*whole as f64),
        DataRef::Float(number) => Cell::number(*number),
        DataRef::SharedString(text) => Cell::holding(Stored::Text, text),
        DataRef::String(text) => Cell::holding(Stored::Text, text),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::dated(text).unwrap_or_else(|| Cell::holding(Stored::Text, text))
        }
        DataRef::Bool(truth) => Cell::boolean(*truth),
        DataRef::DateTime(date) if date.is_duration() => Cell::shown_as(Shown::Duration, date.as_f64()),
        DataRef::DateTime(date) => {
            Cell::shown_as(Shown::Date, date.as_f64() + Book::days_before(is_1904, date.as_f64()))
        }
        DataRef::Error(error) => Cell::holding(Stored::Error, &error.to_string()),
    }
}

pub(super) fn add_formula(cells: &mut Cells, WrittenFormula { address, formula, has_result }: WrittenFormula) {
    let filled = Arc::new(Formula { text: String::new(), kind: FormulaKind::Filled });
    for other in formula.extent(address).addresses().skip(1) {
        cells.entry(other).or_insert(Cell { style: Some(0), ..Cell::default() }).formula = Some(filled.clone());
    }
    let cell = cells.entry(address).or_insert(Cell { style: Some(0), ..Cell::default() });
    (cell.formula, cell.is_due) = (Some(Arc::new(formula)), !has_result);
    if cell.stored == Stored::Typed {
        cell.stored = Stored::Text;
    }
}
