//! Cells near a table that look as if they were meant to be in it.

use crate::document::{Address, Diagnostic, Document, GlossaryKind, TITLE_ROW, Table, TableKind};

pub(super) fn note(document: &Document, tables: &[&Table], report: &mut Vec<Diagnostic>) {
    for (table, sheet) in tables.iter().filter_map(|table| Some((table, document.sheets.get(table.sheet)?))) {
        let area = table.area();
        let loose = |address: Address| Some((address, &*sheet.cells.get(&address).filter(|it| !it.is_blank())?.text));
        let below = |rows: u32, column: u32| loose(Address::new(area.last.row + rows, column));
        let is_name = |(_, text): &(Address, &str)| {
            let is_heading = ["comment", "glossary", "note"].iter().any(|it| text.to_lowercase().starts_with(it));
            text.split_whitespace().count() <= 4 && !text.ends_with(['.', ':', '!']) && !is_heading
        };
        let stray = match table.kind {
            TableKind::Glossary(GlossaryKind::Type) => {
                table.body_rows().filter_map(|row| loose(table.origin.offset(row, table.width()))).find(is_name)
            }
            TableKind::Glossary(GlossaryKind::Relation | GlossaryKind::Boolean) => {
                below(2, area.first.column).filter(is_name)
            }
            TableKind::Rules => {
                let next = table.text(table.rows.len() - 1, 0).parse::<u32>().map(|last| (last + 1).to_string());
                let numbered =
                    (2..100).find_map(|rows| below(rows, area.first.column)).filter(|it| Ok(it.1) == next.as_deref());
                numbered.or_else(|| (area.first.column + 1..=area.last.column).find_map(|column| below(1, column)))
            }
            _ => None,
        };
        report.extend(stray.map(|(address, text)| {
            Diagnostic::warning(format!("\"{text}\" in {address} is taken for a remark, not for a part of this table."))
                .at(table.place(TITLE_ROW, 0))
                .hint("If it belongs to the table, move it there.")
        }));
    }
}
