//! Reads the values and merges of .xls and .ods workbooks. They are saved as .xlsx, without their formatting.

use std::io::{BufReader, Cursor};

use calamine::{Data, DataRef, Ods, Range, Reader, SheetVisible, Xls, XlsError};
use quick_xml::events::Event;

use super::limits::{MOST_CELLS, check_sheets, too_many_cells};
use super::package::{attribute, number};
use super::read::{content, protected, unreadable};
use crate::document::{Address, Area, Cell, Diagnostic, Document, Line, Sheet, Stored, Visibility};
use crate::values::Temporal;

pub(super) fn read_xls(bytes: &[u8]) -> Result<Document, Diagnostic> {
    let refusal = |problem| if matches!(problem, XlsError::Password) { protected() } else { unreadable(bytes) };
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(refusal)?;
    let mut sheets = Vec::new();
    for (index, metadata) in workbook.sheets_metadata().to_vec().into_iter().enumerate() {
        let range = workbook.worksheet_range(&metadata.name).map_err(refusal)?;
        let merges = workbook.merge_cells_by_sheet_id(index).map_err(refusal)?.into_iter();
        let merges = merges
            .map(|it| Area { first: Address::new(it.start.0, it.start.1), last: Address::new(it.end.0, it.end.1) });
        let merges = merges.filter(|it| it.first.row <= it.last.row && it.first.column <= it.last.column).collect();
        sheets.push(filled(Sheet { merges, ..Sheet::default() }, &metadata, &range));
    }
    document(sheets)
}

pub(super) fn read_ods(bytes: &[u8]) -> Result<Document, Diagnostic> {
    let layouts = ods_layouts(bytes).unwrap_or(Ok(Vec::new()))?;
    let refusal =
        |problem| if matches!(problem, calamine::OdsError::Password) { protected() } else { unreadable(bytes) };
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(refusal)?;
    let mut sheets = Vec::new();
    for metadata in workbook.sheets_metadata().to_vec() {
        let layout = layouts.iter().find(|it| it.name == metadata.name).ok_or_else(|| unreadable(bytes))?;
        sheets.push(filled(layout.clone(), &metadata, &workbook.worksheet_range(&metadata.name).map_err(refusal)?));
    }
    document(sheets)
}

fn document(sheets: Vec<Sheet>) -> Result<Document, Diagnostic> {
    check_sheets(&sheets)?;
    Ok(Document { left_behind: ["formatting and formulas"].into(), ..Document::from_sheets(sheets, Vec::new()) })
}

fn filled(layout: Sheet, metadata: &calamine::Sheet, range: &Range<Data>) -> Sheet {
    let (top, left) = range.start().unwrap_or_default();
    let cell = |value: &Data| {
        let (text, stored) = content(&match value {
            Data::Int(whole) => DataRef::Int(*whole),
            Data::Float(number) => DataRef::Float(format!("{number:.14e}").parse().unwrap_or(*number)),
            Data::Bool(truth) => DataRef::Bool(*truth),
            Data::DateTime(date) => DataRef::DateTime(*date),
            Data::Error(error) => DataRef::Error(error.clone()),
            // An .ods file writes a time of day as a duration.
            Data::DurationIso(text) => {
                DataRef::String(match Temporal::Duration.parse(text).as_ref().and_then(|it| it.magnitude()) {
                    Some(seconds)
                        if !seconds.is_negative() && *seconds < crate::values::temporal::DAY_SECONDS.into() =>
                    {
                        Temporal::Time.write(seconds)
                    }
                    _ => text.clone(),
                })
            }
            other => DataRef::String(other.to_string()),
        });
        // With no number format to save, a date is kept as its ISO text.
        Cell { text, stored: if matches!(stored, Stored::Date(_)) { Stored::Text } else { stored }, ..Cell::default() }
    };
    let cells =
        range.used_cells().map(|(row, column, value)| (Address::new(top, left).offset(row, column), cell(value)));
    let visibility = if metadata.visible == SheetVisible::Visible { Visibility::Visible } else { Visibility::Hidden };
    Sheet { name: metadata.name.clone(), cells: cells.collect(), visibility, ..layout }
}

/// Each sheet's merges and hidden rows and columns, which calamine doesn't give. `None` if the XML can't be read.
fn ods_layouts(bytes: &[u8]) -> Option<Result<Vec<Sheet>, Diagnostic>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name("content.xml").ok()?));
    let (mut buffer, mut sheets) = (Vec::new(), Vec::<Sheet>::new());
    let (mut rows, mut column, mut reach) = (0..0u32, 0u32, Address::default());
    loop {
        buffer.clear();
        let element = match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Some(Ok(sheets)),
            _ => continue,
        };
        let count = |name| number::<u32>(&element, name).unwrap_or(1).clamp(1, 1 << 21);
        let is_hidden = attribute(&element, "visibility").is_some_and(|it| it != "visible");
        let hidden = |lines: std::ops::Range<u32>| {
            lines.take(if is_hidden { 10_000 } else { 0 }).map(|line| (line, Line { is_hidden, ..Line::default() }))
        };
        match (element.local_name().as_ref(), sheets.last_mut()) {
            ("table", _) => {
                sheets.push(Sheet::named(&attribute(&element, "name").unwrap_or_default()));
                (rows, column, reach) = (0..0, 0, Address::default());
            }
            ("table-column", Some(sheet)) => {
                let first = std::mem::replace(&mut column, 0);
                column = first.saturating_add(count("number-columns-repeated"));
                sheet.columns.extend(hidden(first..column));
            }
            ("table-row", Some(sheet)) => {
                (rows, column) = (rows.end..rows.end.saturating_add(count("number-rows-repeated")), 0);
                sheet.rows.extend(hidden(rows.clone()));
            }
            ("table-cell" | "covered-table-cell", Some(sheet)) => {
                let first = Address::new(rows.start, column);
                let last = first
                    .offset(count("number-rows-spanned") as usize - 1, count("number-columns-spanned") as usize - 1);
                sheet.merges.extend((first != last).then_some(Area { first, last }));
                column = column.saturating_add(count("number-columns-repeated"));
                if attribute(&element, "value-type").is_some() {
                    reach = Address::new(rows.end, reach.column.max(column));
                }
                if reach.row as usize * reach.column as usize > 2 * MOST_CELLS {
                    return Some(Err(too_many_cells()));
                }
            }
            _ => {}
        }
    }
}
