//! Rows that are switched off for solving, without changing the document.

use std::sync::Arc;

use cdmn_model::document::{Cell, Place, Policy};

use super::Project;

pub(super) struct Switched {
    place: Place,
    cells: Arc<Vec<Cell>>,
    row_count: usize,
}

impl Project {
    pub fn can_switch(&self, place: Place) -> bool {
        self.editor.document().table(place.table).is_some_and(|table| {
            table.policy().is_some_and(|it| it != Policy::Tests) && table.body_rows().contains(&(place.row as usize))
        })
    }

    pub fn switch_row(&mut self, place: Place) {
        let (place, count) = (Place { column: 0, ..place }, self.switched_off.len());
        self.switched_off.retain(|row| row.place != place);
        if let Some(table) = self
            .editor
            .document()
            .table(place.table)
            .filter(|_| self.switched_off.len() == count && self.can_switch(place))
        {
            self.switched_off.push(Switched {
                place,
                cells: table.rows[place.row as usize].clone(),
                row_count: table.rows.len(),
            });
        }
        self.follow_switched_rows();
    }

    pub fn switch_all_on(&mut self) {
        self.switched_off.clear();
    }

    /// A row that moves is found again by its cells. One that is deleted or changed is no longer off.
    pub(super) fn follow_switched_rows(&mut self) {
        let document = self.editor.document();
        self.switched_off.retain_mut(|it| {
            let Some(table) = document.table(it.place.table) else { return false };
            let is_same = |&row: &usize| table.rows.get(row).is_some_and(|cells| cells[1..] == it.cells[1..]);
            let reach = table.rows.len().abs_diff(it.row_count) + 1;
            let near = (0..=reach).flat_map(|distance| {
                [(it.place.row as usize).checked_sub(distance), Some(it.place.row as usize + distance)]
            });
            near.flatten()
                .find(is_same)
                .map(|row| (it.place, it.row_count) = (table.place(row, 0), table.rows.len()))
                .is_some()
        });
        self.question.switched_off = self.switched_off.iter().map(|row| row.place).collect();
    }
}
