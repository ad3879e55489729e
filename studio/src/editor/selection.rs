//! A rectangle of selected cells within one table.

use std::ops::Range;

use cdmn_model::document::{FIRST_BODY_ROW, HEADER_ROW, Place, TITLE_ROW, Table, TableId};

use super::Editor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    pub row: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub table: TableId,
    /// The active cell, where typing goes.
    pub cursor: Spot,
    /// The opposite corner, which Shift and dragging move.
    pub reach: Spot,
}

/// The blank row under a table's last, where typing adds a row. A goal has none.
pub fn last_row(table: &Table) -> usize {
    table.rows.len() - usize::from(!table.takes_rows())
}

impl Spot {
    pub(super) fn clamped(self, table: &Table) -> Self {
        let row = self.row.min(last_row(table));
        let first_column = if row > HEADER_ROW { table.first_column() } else { 0 };
        Self { row, column: if row == TITLE_ROW { 0 } else { self.column.max(first_column).min(table.width() - 1) } }
    }
}

impl Selection {
    pub fn cell(table: TableId, spot: Spot) -> Self {
        Self { table, cursor: spot, reach: spot }
    }

    pub fn cursor_place(self) -> Place {
        Place::new(self.table, self.cursor.row, self.cursor.column)
    }

    pub fn rows(self) -> Range<usize> {
        self.cursor.row.min(self.reach.row)..self.cursor.row.max(self.reach.row) + 1
    }

    pub fn columns(self) -> Range<usize> {
        self.cursor.column.min(self.reach.column)..self.cursor.column.max(self.reach.column) + 1
    }

    pub fn contains(self, spot: Spot) -> bool {
        self.rows().contains(&spot.row) && self.columns().contains(&spot.column)
    }

    /// The title is selected on its own or not at all.
    pub(super) fn clamped(self, table: &Table) -> Self {
        let cursor = self.cursor.clamped(table);
        let reach = if cursor.row == TITLE_ROW {
            cursor
        } else {
            Spot { row: self.reach.row.max(HEADER_ROW), ..self.reach }.clamped(table)
        };
        Self { cursor, reach, ..self }
    }
}

impl Editor {
    pub fn select(&mut self, place: Place) {
        self.set_selection(Selection::cell(
            place.table,
            Spot { row: place.row as usize, column: place.column as usize },
        ));
    }

    pub fn set_selection(&mut self, selection: Selection) {
        self.commit();
        self.tab_origin = None;
        self.selection = self.document.table(selection.table).map(|table| selection.clamped(table)).or(self.selection);
        let is_hidden = self.current_table().is_some_and(|table| {
            table.body_rows().contains(&selection.cursor.row)
                && self.shown_position(table, selection.cursor.row).is_err()
        });
        if is_hidden {
            self.filter = None;
        }
    }

    pub fn extend_to(&mut self, spot: Spot) {
        self.selection.into_iter().for_each(|selection| self.set_selection(Selection { reach: spot, ..selection }));
    }

    /// The body, or the headers as well if the body is selected already.
    pub fn select_all(&mut self) {
        let Some(table) = self.current_table() else { return };
        let (first, last) = (
            self.shown_rows(table).next().unwrap_or(FIRST_BODY_ROW),
            Spot { row: table.rows.len() - 1, column: table.width() - 1 },
        );
        let body =
            Selection { table: table.id, cursor: Spot { row: first, column: table.first_column() }, reach: last };
        self.set_selection(if self.selection == Some(body) {
            Selection { cursor: Spot { row: HEADER_ROW, ..body.cursor }, ..body }
        } else {
            body
        });
    }

    /// Widens the selection to whole rows.
    pub fn select_rows(&mut self) {
        let Some((table, it)) = self.current_table().zip(self.selection) else { return };
        self.set_selection(Selection {
            cursor: Spot { column: table.first_column(), ..it.cursor },
            reach: Spot { column: table.width() - 1, ..it.reach },
            ..it
        });
    }

    /// Lengthens the selection to whole columns.
    pub fn select_columns(&mut self) {
        let Some((table, it)) = self.current_table().zip(self.selection) else { return };
        self.set_selection(Selection {
            cursor: Spot { row: HEADER_ROW, ..it.cursor },
            reach: Spot { row: table.rows.len() - 1, ..it.reach },
            ..it
        });
    }

    /// The selected rows that a filter doesn't hide.
    pub(super) fn selected_rows(&self) -> Vec<usize> {
        let Some((table, selection)) = self.current_table().zip(self.selection) else { return Vec::new() };
        selection
            .rows()
            .filter(|row| !table.body_rows().contains(row) || self.shown_position(table, *row).is_ok())
            .collect()
    }
}
