//! Writes the cases again with their answers beside them.

use std::path::Path;

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::Cases;
use crate::document::{Cell, Diagnostic, Stored};
use crate::formats::files;
use crate::formats::xlsx::{ROWS_PER_SHEET, cannot_write, looks_like_formula};
use crate::values::{Number, Value};

impl Cases {
    /// As CSV or as a workbook, by the path's ending. `answers` has a row for each case, under `headers`.
    pub fn write(&self, path: &Path, headers: &[String], answers: &[Vec<Option<Value>>]) -> Result<(), Diagnostic> {
        let header: Vec<Cell> =
            self.headers.iter().chain(headers).map(|text| Cell { stored: Stored::Text, ..Cell::new(text) }).collect();
        let answer = |value: &Option<Value>| match value {
            Some(Value::Number(number)) => Cell {
                stored: if number.has_exact_decimal() { Stored::Typed } else { Stored::Number(number.to_f64()) },
                ..Cell::new(&number.to_string())
            },
            other => {
                Cell { stored: Stored::Text, ..Cell::new(&other.as_ref().map(Value::to_string).unwrap_or_default()) }
            }
        };
        let rows: Vec<Vec<Cell>> = self
            .rows
            .iter()
            .zip(answers)
            .map(|(row, answers)| row.iter().cloned().chain(answers.iter().map(answer)).collect())
            .collect();
        let bytes = match files::extension_of(path).as_str() {
            "csv" => self.to_csv(&header, &rows),
            "xlsx" => to_workbook(&header, &rows, self.headers.len())
                .map_err(|error| cannot_write(&error, &files::name_of(path)))?,
            _ => return Err(Diagnostic::error(format!("\"{}\" must end in .xlsx or .csv.", files::name_of(path)))),
        };
        files::replace(path, &bytes)
    }

    fn to_csv(&self, header: &Vec<Cell>, rows: &[Vec<Cell>]) -> Vec<u8> {
        let mut writer = csv::WriterBuilder::new().delimiter(self.delimiter).from_writer(Vec::new());
        // An apostrophe is all that keeps a spreadsheet from running a CSV cell as a formula.
        let is_harmless =
            |text: &str| !looks_like_formula(text.trim_start()) || Number::parse(&text.replace(',', ".")).is_some();
        for row in [header].into_iter().chain(rows) {
            writer
                .write_record(row.iter().map(|cell| {
                    if is_harmless(&cell.text) { cell.text.to_string() } else { format!("'{}", cell.text) }
                }))
                .ok();
        }
        let bytes = writer.into_inner().unwrap_or_default();
        // Excel needs the mark to see that accents are UTF-8.
        if bytes.is_ascii() { bytes } else { [b"\xEF\xBB\xBF", &bytes[..]].concat() }
    }
}

fn to_workbook(header: &[Cell], rows: &[Vec<Cell>], inputs: usize) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let (plain, quoted) = (Format::new(), Format::new().set_quote_prefix());
    for rows in rows.chunks(ROWS_PER_SHEET).chain(rows.is_empty().then_some(rows)) {
        let sheet = workbook.add_worksheet().set_freeze_panes(1, 0)?;
        for (column, cell) in header.iter().enumerate() {
            let format = if looks_like_formula(&cell.text) { &quoted } else { &plain }
                .clone()
                .set_bold()
                .set_background_color(if column < inputs { 0xC6E0B4 } else { 0xDDEBF7 });
            let longest = rows
                .iter()
                .take(200)
                .map(|row| &row[column])
                .chain([cell])
                .map(|cell| cell.text.chars().count())
                .max()
                .unwrap_or(0);
            let column = u16::try_from(column).map_err(|_| XlsxError::RowColumnLimitError)?;
            sheet
                .write_string_with_format(0, column, &*cell.text, &format)?
                .set_column_width(column, longest.min(60) as f64 + 3.0)?;
        }
        for (row, cells) in (1..).zip(rows) {
            for (column, cell) in (0..).zip(cells).filter(|(_, cell)| !cell.text.is_empty()) {
                match (cell.held_number(), cell.date_format()) {
                    (Some(serial), Some(code)) => {
                        sheet.write_number_with_format(row, column, serial, &Format::new().set_num_format(code))
                    }
                    (Some(number), None) => sheet.write_number(row, column, number),
                    _ => sheet.write_string_with_format(
                        row,
                        column,
                        &*cell.text,
                        if looks_like_formula(&cell.text) { &quoted } else { &plain },
                    ),
                }?;
            }
        }
    }
    workbook.save_to_buffer()
}
