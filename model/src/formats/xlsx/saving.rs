//! Makes a document fit to be a workbook, and tells what that loses.

use super::write::write_as_it_is;
use crate::document::depends_on;
use crate::document::{
    Address, Diagnostic, Document, HEADER_ROW, NewColumn, Side, Split, Stored, TITLE_ROW, TableKind,
};
use crate::values::text;

/// Holds the place of a header that is still to be written.
const PLACEHOLDER: &str = "?";

/// What the document's file holds that a saved one would not, in the user's words.
pub fn losses(document: &Document) -> Vec<String> {
    let document = tidied(document);
    let broken = broken_formulas(&document);
    let cells = broken.iter().map(|(sheet, address)| format!("{}!{address}", document.sheets[*sheet].name));
    let formulas = (!broken.is_empty()).then(|| {
        format!(
            "formulas that read cells which have moved, in {} (their values are kept)",
            text::first_few(cells, broken.len())
        )
    });
    let names = document
        .names
        .iter()
        .filter(|(_, formula)| is_broken(&document, 0, formula))
        .map(|(name, _)| format!("the named range {name}, whose cells have moved"));
    document.left_behind.iter().map(|&what| what.to_owned()).chain(formulas).chain(names).collect()
}

pub fn write(document: &Document) -> Result<Vec<u8>, Diagnostic> {
    let mut document = tidied(document);
    for (sheet, address) in broken_formulas(&document) {
        // A result that is missing or out of date must not pass for a value, so the formula stays as text.
        let Some(cell) = document.cell_mut(sheet, address) else { continue };
        if let (Some(formula), Stored::Outdated | Stored::Uncalculated) = (cell.formula.take(), cell.stored) {
            (cell.text, cell.stored) = (format!("formula: {formula}").into(), Stored::Text);
        }
    }
    let mut names = std::mem::take(&mut document.names);
    names.retain(|(_, formula)| !is_broken(&document, 0, formula));
    document.names = names;
    write_as_it_is(&document)
}

fn is_broken(document: &Document, home: usize, formula: &str) -> bool {
    document
        .sheets
        .iter()
        .enumerate()
        .any(|(index, sheet)| depends_on(document, home, formula, index, &sheet.disturbed))
}

fn broken_formulas(document: &Document) -> Vec<(usize, Address)> {
    let cells = document.cells().take(if document.has_formulas { usize::MAX } else { 0 });
    cells
        .filter(|(home, _, cell)| cell.formula.as_ref().is_some_and(|formula| is_broken(document, *home, formula)))
        .map(|(sheet, address, _)| (sheet, address))
        .collect()
}

/// A wholly empty row or column, or a missing title, would make a table fall apart when it is read again.
fn tidied(document: &Document) -> Document {
    let mut tidy = document.clone();
    for table in &document.tables {
        let is_empty =
            |row: usize, column: usize| table.rows[row][column].is_blank() && table.rows[row][column].formula.is_none();
        let is_rules = table.kind == TableKind::Rules;
        let is_kept = |&row: &usize| is_rules || !(0..table.width()).all(|column| is_empty(row, column));
        let body: Vec<_> = table.body_rows().filter(is_kept).map(Some).collect();
        if body.len() < table.body_rows().len() {
            tidy.set_rows(table.id, &body);
        }
        if !is_rules {
            continue;
        }
        let mut columns = table.columns();
        columns.retain(|column| {
            column.from.is_some_and(|column| !(HEADER_ROW..table.rows.len()).all(|row| is_empty(row, column)))
        });
        // Without a column after it, the last input would be read as an output.
        let lacks_output = columns.iter().all(|column| column.side == Side::Input) && table.split == Split::Stated;
        columns.extend(lacks_output.then_some(NewColumn { from: None, side: Side::Output }));
        let last = table.place(HEADER_ROW, columns.len());
        if columns != table.columns() {
            tidy.set_columns(table.id, columns);
        }
        if lacks_output {
            tidy.set_text(last, PLACEHOLDER);
        }
        if table.policy().is_none() && is_empty(HEADER_ROW, 0) {
            tidy.set_text(table.place(HEADER_ROW, 0), PLACEHOLDER);
        }
        if is_empty(TITLE_ROW, 0) {
            tidy.set_text(table.place(TITLE_ROW, 0), "Untitled");
        }
    }
    tidy
}
