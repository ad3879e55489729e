//! Changes to what cells hold.

use std::borrow::Cow;
use std::sync::Arc;

use super::cell::as_spreadsheet_number;
use super::{
    Address, Area, Axis, Cell, Document, FormulaKind, Obstacle, Place, Shown, Split, Stored, TITLE_ROW, Table, TableId,
};
use crate::values::spelling::{Spelling, sure_number};
use crate::values::{Base, content, text};

const SAMPLED_LINES: usize = 20;

#[derive(Clone, Debug, PartialEq)]
pub enum Entry<'a> {
    /// Never a formula, whatever it starts with.
    Text(Cow<'a, str>),
    /// By the user, so it may be a formula.
    Typed(Cow<'a, str>),
    /// The content of a cell at this address. With no address it was cut, and a formula keeps its references.
    Copy(Cell, Option<Address>),
}

impl Entry<'_> {
    fn changes(&self, table: &Table, row: usize, column: usize) -> bool {
        match (self, table.cell(row, column)) {
            (Self::Text(text), Some(cell)) => *cell.text != **text,
            (Self::Typed(text), Some(cell)) => cell.entry() != *text,
            (Self::Copy(copy, _), Some(cell)) => copy.formula.is_some() || cell.entry() != *copy.text,
            (Self::Text(text) | Self::Typed(text), None) if text.is_empty() => false,
            (Self::Copy(copy, _), None) if copy.is_empty() => false,
            (_, None) => column < table.width() && table.takes_rows(),
        }
    }
}

impl Document {
    /// What a user would type to get the cell: its text, or its formula.
    pub fn entry(&self, place: Place) -> Cow<'_, str> {
        self.cell(place).map(Cell::entry).unwrap_or_default()
    }

    /// Adds rows as far as needed to reach the cell.
    pub fn set_text(&mut self, place: Place, text: &str) {
        self.set_texts(place.table, [(place.row as usize, place.column as usize, text)]);
    }

    /// Sets many cells of one table, given by row and column.
    pub fn set_texts<T: AsRef<str>>(&mut self, id: TableId, texts: impl IntoIterator<Item = (usize, usize, T)>) {
        let entry =
            |(row, column, text): (usize, usize, T)| (row, column, Entry::Text(text.as_ref().to_owned().into()));
        self.enter_all(id, texts.into_iter().map(entry).collect());
    }

    pub fn enter(&mut self, place: Place, typed: &str) {
        self.enter_all(place.table, vec![(place.row as usize, place.column as usize, Entry::Typed(typed.into()))]);
    }

    pub fn enter_all(&mut self, id: TableId, mut entries: Vec<(usize, usize, Entry)>) {
        let Some(table) = self.table(id) else { return };
        entries.retain(|(row, column, entry)| *row >= table.unwritten_rows() && entry.changes(table, *row, *column));
        let Some(needed) = entries.iter().map(|(row, ..)| row + 1).max() else { return };
        if needed > table.rows.len() {
            self.insert_rows(id, table.rows.len(), needed - table.rows.len());
        }
        let Some(table) = self.table(id) else { return };
        let merged = entries.iter().filter(|(row, column, _)| table.rows[*row][*column].merge.is_some());
        for address in merged.map(|(row, column, _)| table.address(*row, *column)).collect::<Vec<_>>() {
            self.unmerge(id, Area::cell(address));
        }
        let Some(table) = self.table(id) else { return };
        let cells: Vec<Cell> = entries.iter().map(|(row, column, it)| self.entered(table, *row, *column, it)).collect();
        let (sheet, kind) = (table.sheet, table.kind);
        let mut changed: Vec<_> =
            entries.iter().map(|(row, column, _)| Area::cell(table.address(*row, *column))).collect();
        // The other cells of a merge get its value when it comes apart.
        if entries.iter().any(|(row, column, _)| *row != TITLE_ROW && table.rows[*row][*column].merge.is_some()) {
            changed.push(table.area());
        }
        self.has_formulas |= cells.iter().any(|cell| cell.formula.is_some());
        let Some(table) = self.table_mut(id) else { return };
        for (&(row, column, _), cell) in entries.iter().zip(cells) {
            match row {
                TITLE_ROW if table.split == Split::Stated => table.set_title(&cell.text),
                _ => Arc::make_mut(&mut table.rows[row])[column] = cell,
            }
        }
        changed.iter().take(entries.len()).for_each(|area| self.follow_header(sheet, area.first));
        self.recalculate(&changed.into_iter().map(|area| (sheet, area)).collect::<Vec<_>>());
        self.take_back_malformed(id, &entries);
        self.relink_if_links(Some(kind));
    }

    fn entered(&self, table: &Table, row: usize, column: usize, entry: &Entry) -> Cell {
        let old = &table.rows[row][column];
        let is_dated = old.shown() != Shown::Number || self.look(old).shown != Shown::Number;
        let plain = |text: &str| match text {
            "TRUE" | "FALSE" if old.stored == Stored::Boolean => Cell::boolean(text == "TRUE"),
            _ => Cell::dated(text).filter(|_| is_dated).unwrap_or_else(|| Cell::new(text)),
        };
        let cell = match entry {
            Entry::Typed(text) if row != TITLE_ROW => {
                let takes_numbers = !is_dated && !self.look(old).is_text;
                let number = || takes_numbers.then(|| typed_number(table, row, column, text)).flatten();
                self.typed_formula(table, row, column, text).or_else(number).unwrap_or_else(|| plain(text))
            }
            Entry::Text(text) | Entry::Typed(text) => plain(text),
            Entry::Copy(source, from) => {
                let (mut copy, to) = (source.clone(), table.address(row, column));
                // A part of an array can only be copied as a value.
                copy.formula.take_if(|it| it.kind == FormulaKind::Filled || it.extent(to) != Area::cell(to));
                copy.copy_formula(from.unwrap_or(to), to);
                copy
            }
        };
        Cell { style: old.style, format: cell.format.or(old.format), merge: None, ..cell }
    }

    /// A spreadsheet refuses a whole file over one formula with the wrong arguments, so such an entry stays text.
    fn take_back_malformed(&mut self, id: TableId, entries: &[(usize, usize, Entry)]) {
        let Some(table) = self.table(id) else { return };
        let (sheet, mut changed) = (table.sheet, Vec::new());
        for (address, entry) in
            entries.iter().map(|(row, it, entry)| (table.address(*row, *it), entry)).collect::<Vec<_>>()
        {
            let Entry::Typed(text) = entry else { continue };
            if self.cell_at(sheet, address).is_some_and(|it| it.stored == Stored::Uncalculated(Obstacle::Unreadable)) {
                self.update_cell(sheet, address, |cell| *cell = Cell { style: cell.style, ..Cell::new(text) });
                changed.push((sheet, Area::cell(address)));
            }
        }
        if !changed.is_empty() {
            self.recalculate(&changed);
        }
    }
}

/// Among the numbers of a linked list, `99,5` or `1.50` is a number too. As text, the user's own `SUM` would skip it.
fn typed_number(table: &Table, row: usize, column: usize, typed: &str) -> Option<Cell> {
    let (line, field) = if table.heads()? == Axis::Columns { (row, column) } else { (column, row) };
    let lines = table.lines();
    let mut neighbours = [line].into_iter().chain(lines.clone().take(SAMPLED_LINES));
    let is_among_numbers = lines.contains(&line) && neighbours.any(|it| table.cell_in(it, field).stored.is_number());
    let is_plain_number = as_spreadsheet_number(typed).is_some();
    if !is_among_numbers || is_plain_number || !content::base_of(typed).is_some_and(Base::is_numeric) {
        return None;
    }
    let number = as_spreadsheet_number(&sure_number(&text::plain(typed))?.to_exact_text())?;
    Some(Cell::formatted(typed, Spelling::default()).unwrap_or_else(|| Cell::number(number)))
}
