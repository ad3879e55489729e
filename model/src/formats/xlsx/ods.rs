//! What calamine doesn't give of an .ods workbook: its layout, and its formulas as Excel writes them.

use std::io::{BufReader, Cursor};

use quick_xml::events::Event;

use super::limits::{MOST_CELLS, too_many_cells};
use super::package::Element;
use crate::document::{Address, Area, Diagnostic, Sheet};

/// Each sheet's merges and hidden rows and columns, which calamine doesn't give. `None` if the XML can't be read.
pub(super) fn layouts(bytes: &[u8]) -> Option<Result<Vec<Sheet>, Diagnostic>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name("content.xml").ok()?));
    let (mut buffer, mut sheets) = (Vec::new(), Vec::<Sheet>::new());
    let (mut rows, mut column, mut reach) = (0..0u32, 0u32, Address::default());
    loop {
        buffer.clear();
        let element = match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(tag) | Event::Empty(tag) => Element::from_tag(&tag),
            Event::Eof => return Some(Ok(sheets)),
            _ => continue,
        };
        let count = |name| element.value::<u32>(name).unwrap_or(1).clamp(1, 1 << 21);
        let is_hidden = element.get("visibility").is_some_and(|it| it != "visible");
        let hidden = |lines: std::ops::Range<u32>| lines.take(if is_hidden { 10_000 } else { 0 });
        match (element.name(), sheets.last_mut()) {
            ("table", _) => {
                sheets.push(Sheet::named(&element.get("name").unwrap_or_default()));
                (rows, column, reach) = (0..0, 0, Address::default());
            }
            ("table-column", Some(sheet)) => {
                let first = std::mem::replace(&mut column, 0);
                column = first.saturating_add(count("number-columns-repeated"));
                sheet.hidden_columns.extend(hidden(first..column));
            }
            ("table-row", Some(sheet)) => {
                (rows, column) = (rows.end..rows.end.saturating_add(count("number-rows-repeated")), 0);
                sheet.hidden_rows.extend(hidden(rows.clone()));
            }
            ("table-cell" | "covered-table-cell", Some(sheet)) => {
                let first = Address::new(rows.start, column);
                let last = first
                    .offset(count("number-rows-spanned") as usize - 1, count("number-columns-spanned") as usize - 1);
                sheet.merges.extend((first != last).then_some(Area { first, last }));
                column = column.saturating_add(count("number-columns-repeated"));
                if element.get("value-type").is_some() {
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

/// `of:=SUM([.A1:.A3];2)` becomes `SUM(A1:A3,2)`.
pub(super) fn as_excel_formula(formula: &str) -> String {
    let is_namespace = |start: &str| start.is_empty() || start.ends_with(':');
    let formula = formula.split_once('=').filter(|(start, _)| is_namespace(start)).map_or(formula, |(_, rest)| rest);
    let mut result = String::new();
    for (index, piece) in formula.split('"').enumerate() {
        if index % 2 == 1 {
            result.extend(["\"", piece, "\""]);
            continue;
        }
        for (index, part) in piece.split(['[', ']']).enumerate() {
            result += &match index % 2 {
                1 => as_excel_reference(part),
                _ => part.replace(';', ",").replace("COM.MICROSOFT.", "_xlfn."),
            };
        }
    }
    result
}

/// A name stands for cells, which are written without brackets, or for a formula.
pub(super) fn as_excel_meaning(meaning: &str) -> String {
    let is_formula = meaning.contains(['[', '"', '=']) || meaning.parse::<f64>().is_ok();
    if is_formula { as_excel_formula(meaning) } else { as_excel_reference(meaning) }
}

/// `$Data.$A$1:.$A$3` becomes `Data!$A$1:$A$3`.
fn as_excel_reference(reference: &str) -> String {
    let ends: Vec<_> = reference.split(':').map(|end| end.rsplit_once('.').unwrap_or(("", end))).collect();
    let mut sheets: Vec<_> =
        ends.iter().map(|(it, _)| it.trim_start_matches('$')).filter(|it| !it.is_empty()).collect();
    sheets.dedup();
    let cells: Vec<_> = ends.iter().map(|(_, cell)| *cell).collect();
    format!("{}{}{}", sheets.join(":"), if sheets.is_empty() { "" } else { "!" }, cells.join(":"))
}
