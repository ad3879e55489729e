//! Sorting, dragging rows, and the fill handle.

use std::cmp::Ordering;

use cdmn_model::assist::continued;
use cdmn_model::document::{Axis, Entry, FIRST_BODY_ROW, Table, TableKind};
use cdmn_model::text::{is_dash, keyword};
use cdmn_model::{Number, Value};

use super::{Editor, Selection, Spot, copy_of};

/// Numbers come before words, and empty cells last whichever way it goes.
fn compare(table: &Table, column: usize, rows: [usize; 2], is_descending: bool) -> Ordering {
    let [one, other] = rows.map(|row| table.text(row, column));
    let key = |text: &str| Number::parse(text.trim()).map_or_else(|| Value::text(&keyword(text)), Value::Number);
    let order = key(one).cmp(&key(other));
    is_dash(one).cmp(&is_dash(other)).then(if is_descending { order.reverse() } else { order })
}

impl Editor {
    /// In linked data, rows stay between their subtotals and subheadings.
    pub(super) fn sort(&mut self, table: &Table, column: usize, is_descending: bool) {
        let is_linked = table.heads() == Some(Axis::Columns);
        let records = if is_linked { table.records() } else { table.body_rows().collect() };
        let is_moved = |row: &usize| {
            records.binary_search(row).is_ok() && !(is_linked && table.width() > 2 && table.lone_text(*row).is_some())
        };
        let mut rows: Vec<usize> = table.body_rows().collect();
        for run in rows.chunk_by_mut(|one, other| is_moved(one) && is_moved(other)) {
            run.sort_by(|&one, &other| compare(table, column, [one, other], is_descending));
        }
        self.change(|document| document.set_rows(table.id, &rows.into_iter().map(Some).collect::<Vec<_>>()));
        if table.policy().is_some_and(|policy| policy.takes_first() || policy.lists()) {
            self.remark = Some("The order of the rows is part of this table's meaning.".to_owned());
        }
    }

    pub fn can_drag_rows(&self) -> bool {
        let is_in_body = |(table, it): (&Table, Selection)| {
            table.body_rows().contains(&it.rows().start) && it.rows().end <= table.rows.len()
        };
        self.current_table()
            .zip(self.selection)
            .is_some_and(|it| is_in_body(it) && it.0.kind != TableKind::Goal && self.filter_of(it.0.id).is_none())
    }

    /// Puts the selected rows just above `row`.
    pub fn drop_rows_at(&mut self, row: usize) {
        let Some((table, selection)) = self.current_table().zip(self.selection).filter(|_| self.can_drag_rows()) else {
            return;
        };
        let (id, moved) = (table.id, selection.rows());
        let mut body: Vec<Option<usize>> = table.body_rows().filter(|it| !moved.contains(it)).map(Some).collect();
        let at = body.partition_point(|it| *it < Some(row));
        body.splice(at..at, moved.clone().map(Some));
        self.change(|document| document.set_rows(id, &body));
        let (cursor, reach) = (
            Spot { row: FIRST_BODY_ROW + at, ..selection.cursor },
            Spot { row: FIRST_BODY_ROW + at + moved.len() - 1, ..selection.reach },
        );
        self.set_selection(Selection { table: id, cursor, reach });
    }

    /// Carries the selection on down to `last`. In data, a series continues; anything else is repeated.
    pub fn fill_to(&mut self, last: usize) {
        self.commit();
        let Some((table, selection)) =
            self.current_table().zip(self.selection).filter(|it| it.1.rows().start >= FIRST_BODY_ROW)
        else {
            return;
        };
        let (sources, mut entries) = (self.selected_rows(), Vec::new());
        let below = self.shown_rows(table).chain(table.rows.len()..).skip_while(|&row| row < selection.rows().end);
        let targets: Vec<usize> = below.take_while(|&row| row <= last && !sources.is_empty()).collect();
        for column in selection.columns() {
            let texts: Vec<&str> = sources.iter().map(|&row| table.text(row, column)).collect();
            let is_plain = table.holds_data()
                && sources.iter().all(|&row| table.cell(row, column).is_some_and(|it| it.formula.is_none()));
            let entry = |step: usize| match is_plain.then(|| continued(&texts, step + 1)).flatten() {
                Some(text) => Entry::Text(text.into()),
                None => copy_of(table, sources[step % sources.len()], column),
            };
            entries.extend(targets.iter().enumerate().map(|(step, &row)| (row, column, entry(step))));
        }
        let (cursor, column) =
            (Spot { row: selection.rows().start, column: selection.columns().start }, selection.columns().end - 1);
        self.write(selection.table, entries);
        targets
            .last()
            .into_iter()
            .for_each(|&row| self.set_selection(Selection { cursor, reach: Spot { row, column }, ..selection }));
    }
}
