//! Keeps empty cells around every table, by moving its neighbours as inserting rows or columns in a spreadsheet would.

use std::sync::Arc;

use super::{Address, Area, Document, Table, TableId};

const FAR: u32 = u32::MAX / 2;

#[derive(Clone, Copy)]
enum Axis {
    Rows,
    Columns,
}

impl Axis {
    fn of(self, address: &mut Address) -> &mut u32 {
        match self {
            Self::Rows => &mut address.row,
            Self::Columns => &mut address.column,
        }
    }
}

impl Document {
    pub(super) fn disturb(&mut self, sheet: usize, area: Area) {
        if self.has_formulas || !self.names.is_empty() {
            Arc::make_mut(&mut self.sheets[sheet]).disturbed.push(area);
        }
    }

    /// The other tables, remarks and merges on a sheet.
    fn occupied(&self, sheet: usize, except: Option<TableId>) -> impl Iterator<Item = Area> {
        let tables = self
            .tables
            .iter()
            .filter(move |table| table.sheet == sheet && Some(table.id) != except)
            .map(|table| table.area());
        let remarks = self.sheets[sheet]
            .cells
            .iter()
            .filter(|(_, cell)| !cell.is_blank() || cell.formula.is_some())
            .map(|(address, _)| Area::cell(*address));
        tables.chain(self.sheets[sheet].merges.iter().copied()).chain(remarks)
    }

    /// After a table has grown from `before`, moves away whatever it has come to touch.
    pub(super) fn make_room(&mut self, id: TableId, before: Area) {
        let Some((sheet, area)) = self.table(id).map(|table| (table.sheet, table.area())) else { return };
        let is_in_the_way = |other: &Area| other.overlaps(area) || other.touches(area) && !other.touches(before);
        loop {
            let escape = self.occupied(sheet, Some(id)).filter(is_in_the_way).find_map(|other| {
                if other.first.row > before.last.row {
                    Some((Axis::Rows, other.first.row, area.last.row + 2 - other.first.row))
                } else {
                    (other.first.column > before.last.column)
                        .then(|| (Axis::Columns, other.first.column, area.last.column + 2 - other.first.column))
                }
            });
            let Some((axis, from, distance)) = escape else { break };
            self.shift(sheet, axis, from, distance as i32, Some(id));
        }
        if self.sheets[sheet].cells.keys().any(|address| area.contains(*address)) {
            Arc::make_mut(&mut self.sheets[sheet]).cells.retain(|address, _| !area.contains(*address));
        }
    }

    /// Something that starts above a table's intended place and touches it. Opening rows would not move that.
    pub(super) fn reaching_into(&self, table: &Table) -> Option<Area> {
        self.occupied(table.sheet, None).find(|other| other.first.row < table.origin.row && other.touches(table.area()))
    }

    /// Frees `count` rows from `first` on.
    pub(super) fn open_rows(&mut self, sheet: usize, first: u32, count: u32) {
        if self.occupied(sheet, None).any(|other| (first..first + count).contains(&other.first.row)) {
            self.shift(sheet, Axis::Rows, first, count as i32, None);
        }
    }

    /// Takes out rows, if they hold nothing and an empty row remains above them.
    pub(super) fn close_rows(&mut self, sheet: usize, first: u32, count: u32) {
        let band = Area { first: Address::new(first.saturating_sub(1), 0), last: Address::new(first + count - 1, FAR) };
        if !self.occupied(sheet, None).any(|other| other.overlaps(band)) {
            let contents = Arc::make_mut(&mut self.sheets[sheet]);
            contents.cells.retain(|address, _| !(first..first + count).contains(&address.row));
            contents.rows.retain(|row, _| !(first..first + count).contains(row));
            self.shift(sheet, Axis::Rows, first + count, -(count as i32), None);
        }
    }

    /// Moves everything that starts at or after a line.
    fn shift(&mut self, sheet: usize, axis: Axis, from: u32, distance: i32, except: Option<TableId>) {
        let moved = |mut address: Address| {
            let line = axis.of(&mut address);
            *line = line.saturating_add_signed(distance);
            address
        };
        let is_moved = |mut address: Address| *axis.of(&mut address) >= from;
        let disturbed: Option<Area> =
            self.occupied(sheet, except).filter(|area| is_moved(area.first)).reduce(Area::union);
        disturbed.into_iter().for_each(|area| self.disturb(sheet, area));
        for table in self
            .tables
            .iter_mut()
            .filter(|table| table.sheet == sheet && Some(table.id) != except && is_moved(table.origin))
        {
            Arc::make_mut(table).origin = moved(table.origin);
        }
        let contents = Arc::make_mut(&mut self.sheets[sheet]);
        contents.cells = std::mem::take(&mut contents.cells)
            .into_iter()
            .map(|(address, cell)| (if is_moved(address) { moved(address) } else { address }, cell))
            .collect();
        for merge in contents.merges.iter_mut().filter(|merge| is_moved(merge.first)) {
            *merge = Area { first: moved(merge.first), last: moved(merge.last) };
        }
        let lines = if matches!(axis, Axis::Rows) { &mut contents.rows } else { &mut contents.columns };
        let limit = if matches!(axis, Axis::Rows) { 1 << 20 } else { 1 << 14 };
        let shifted = std::mem::take(lines)
            .into_iter()
            .map(|(index, line)| (if index >= from { index.saturating_add_signed(distance) } else { index }, line));
        *lines = shifted.filter(|(index, _)| *index < limit).collect();
    }
}
