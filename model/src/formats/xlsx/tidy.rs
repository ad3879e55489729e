//! Mends the tables that editing has left in a state which would not be read back as it is.

use std::sync::Arc;

use crate::document::{Document, HEADER_ROW, NewColumn, Side, Split, TITLE_ROW, Table, TableId, TableKind};

/// Holds the place of a header that is still to be written.
const PLACEHOLDER: &str = "?";

/// A wholly empty row or column, or a missing title, would make a table fall apart when it is read again.
pub(super) fn tidied(document: &Document) -> Document {
    let mut tidy = document.clone();
    for table in &document.tables {
        // What a table lacked when it was found in the file is no obstacle to finding it again.
        let opened = document
            .source
            .as_ref()
            .and_then(|it| it.opened.table(table.id))
            .filter(|it| it.kind == table.kind || it.heads().is_some() && table.heads().is_some());
        if opened.is_some_and(|opened| has_same_texts(opened, table)) {
            continue;
        }
        let is_empty = |row: usize, column: usize| table.rows[row][column].is_empty();
        let had_corner = opened.is_none_or(|it| it.policy().is_some() || !it.rows[HEADER_ROW][0].is_blank());
        let is_rules = table.kind == TableKind::Rules;
        let is_gap = |row: usize| (0..table.width()).all(|column| is_empty(row, column));
        // A linked list keeps the empty rows that it was found with, but no others.
        let had_gap = |row: usize| opened.is_some_and(|it| it.rows.iter().any(|it| Arc::ptr_eq(it, &table.rows[row])));
        let is_kept =
            |&row: &usize| is_rules || !is_gap(row) || table.heads().is_some() && (opened.is_none() || had_gap(row));
        let body: Vec<_> = table.body_rows().filter(is_kept).map(Some).collect();
        if body.len() < table.body_rows().len() {
            tidy.set_rows(table.id, &body);
        }
        if table.heads().is_some() {
            close_gaps(&mut tidy, table.id);
        }
        if !is_rules {
            continue;
        }
        let mut columns = table.columns();
        columns.retain(|column| !is_empty_column(table, column));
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
        if table.policy().is_none() && is_empty(HEADER_ROW, 0) && had_corner {
            tidy.set_text(table.place(HEADER_ROW, 0), PLACEHOLDER);
        }
        if is_empty(TITLE_ROW, 0) {
            tidy.set_text(table.place(TITLE_ROW, 0), "Untitled");
        }
    }
    tidy
}

fn is_empty_column(table: &Table, column: &NewColumn) -> bool {
    let rows = &table.rows[table.unwritten_rows().max(HEADER_ROW)..];
    column.from.is_none_or(|column| rows.iter().all(|row| row[column].is_empty()))
}

/// A linked list loses only the empty columns at which reading would stop. Any other is part of the user's layout.
fn close_gaps(document: &mut Document, id: TableId) {
    while let Some(table) = document.table(id).filter(|table| table.width() > 1) {
        let mut columns = table.columns();
        let empty: Vec<usize> = (0..columns.len()).filter(|&it| is_empty_column(table, &columns[it])).collect();
        if empty.is_empty() {
            return;
        }
        let mut read_again = document.clone();
        read_again.relink();
        let reached = read_again.table(id).map_or(0, Table::width);
        let Some(gap) = empty.into_iter().find(|&column| column >= reached) else { return };
        columns.remove(gap);
        document.set_columns(id, columns);
    }
}

fn has_same_texts(one: &Table, other: &Table) -> bool {
    let is_same_shape = (one.rows.len(), one.width(), one.inputs) == (other.rows.len(), other.width(), other.inputs);
    let mut rows = one.rows.iter().zip(&other.rows);
    is_same_shape && rows.all(|(one, other)| one.iter().zip(other.iter()).all(|(one, other)| one.text == other.text))
}
