//! Writes a document as a new workbook, with values only.

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use rustc_hash::FxHashMap;

use super::printing::breaks_between;
use super::styles::{Role, fitted_widths};
use crate::document::{Area, Diagnostic, Document, Placed, Stored, Visibility};

/// By role, number format, and whether the text needs a quote prefix.
type Formats = FxHashMap<(Role, Option<String>, bool), Format>;

pub(super) fn new_workbook(document: &Document) -> Result<Vec<u8>, Diagnostic> {
    let (mut workbook, mut formats) = (Workbook::new(), Formats::default());
    let first_visible = document.sheets.iter().position(|sheet| sheet.visibility == Visibility::Visible);
    for (index, sheet) in document.sheets.iter().enumerate() {
        let target = workbook.add_worksheet().set_active(first_visible == Some(index));
        write_sheet(target, document, index, &mut formats).map_err(|error| cannot_write(&error, &sheet.name))?;
    }
    workbook.save_to_buffer().map_err(|error| cannot_write(&error, "the workbook"))
}

pub(crate) fn cannot_write(error: &XlsxError, what: &str) -> Diagnostic {
    Diagnostic::error(match error {
        XlsxError::RowColumnLimitError => format!("\"{what}\" has more rows or columns than a sheet can hold."),
        XlsxError::MaxStringLengthExceeded => {
            format!("A cell in \"{what}\" has more than the 32,767 characters that a workbook allows.")
        }
        other => format!("\"{what}\" can't be written to a workbook: {other}"),
    })
}

/// A spreadsheet would take such text for a formula as soon as the cell is edited.
pub(crate) fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@']) && text != "-"
}

fn column_number(column: u32) -> Result<u16, XlsxError> {
    u16::try_from(column).map_err(|_| XlsxError::RowColumnLimitError)
}

fn write_sheet(
    target: &mut Worksheet,
    document: &Document,
    index: usize,
    formats: &mut Formats,
) -> Result<(), XlsxError> {
    let (sheet, layout) = (&document.sheets[index], document.layout(index));
    target.set_name(&sheet.name)?.set_hidden(sheet.visibility != Visibility::Visible);
    target.set_landscape().set_print_fit_to_pages(1, 0).set_page_breaks(&breaks_between(document.tables_on(index)))?;
    for (column, width) in fitted_widths(&layout, document.tables_on(index)) {
        target.set_column_width(column_number(column)?, width)?;
    }
    for &column in &sheet.hidden_columns {
        target.set_column_hidden(column_number(column)?)?;
    }
    for &row in &sheet.hidden_rows {
        target.set_row_hidden(row)?;
    }
    for Area { first, last } in layout.merges.iter().filter(|area| area.first != area.last) {
        let (left, right) = (column_number(first.column)?, column_number(last.column)?);
        target.merge_range(first.row, left, last.row, right, "", &Format::new())?;
    }
    layout.cells.iter().try_for_each(|placed| write_cell(target, placed, formats))
}

fn write_cell(target: &mut Worksheet, placed: &Placed, formats: &mut Formats) -> Result<(), XlsxError> {
    let (row, column, cell) = (placed.address.row, column_number(placed.address.column)?, &*placed.cell);
    let (number, text) = (cell.held_number(), &*cell.text);
    let look = (Role::of(placed), cell.format_code(), number.is_none() && looks_like_formula(text));
    let format = formats.entry(look).or_insert_with_key(|(role, code, is_quoted)| {
        let format = code.as_ref().map_or(role.format(), |code| role.format().set_num_format(code));
        if *is_quoted { format.set_quote_prefix() } else { format }
    });
    match number {
        Some(number) => target.write_number_with_format(row, column, number, format),
        _ if cell.stored == Stored::Boolean => target.write_boolean_with_format(row, column, text == "TRUE", format),
        _ if text.is_empty() => target.write_blank(row, column, format),
        _ => target.write_string_with_format(row, column, text, format),
    }
    .map(drop)
}
