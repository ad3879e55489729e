//! Changes to a document. Undo needs nothing here, since an earlier clone is untouched by them.

use std::ops::Range;
use std::sync::Arc;

use super::{
    Address, Area, Cell, Document, FIRST_BODY_ROW, HEADER_ROW, Place, Sheet, Split, Stored, TITLE_ROW, Table, TableId,
    TableKind,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Input,
    Output,
}

/// A column of a rearranged table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NewColumn {
    /// The present column that it copies, or else it is blank.
    pub from: Option<usize>,
    pub side: Side,
}

impl Table {
    /// The columns after the row numbers, to be changed and given to `Document::set_columns`.
    pub fn columns(&self) -> Vec<NewColumn> {
        let side = |column: usize| if column <= self.inputs { Side::Input } else { Side::Output };
        (self.first_column()..self.width()).map(|column| NewColumn { from: Some(column), side: side(column) }).collect()
    }

    fn rearrange_rows(&mut self, body: &[Option<usize>]) {
        let neighbour = self.rows.get(FIRST_BODY_ROW..).and_then(<[_]>::last);
        let blank = (0..self.width())
            .map(|column| Cell { style: neighbour.and_then(|row| row[column].style), ..Cell::default() });
        let blank = Arc::new(blank.collect::<Vec<_>>());
        let rows = body.iter().map(|from| from.and_then(|row| self.rows.get(row)).unwrap_or(&blank).clone());
        self.rows = self.rows.iter().take(FIRST_BODY_ROW).cloned().chain(rows).collect();
        if self.kind != TableKind::Rules {
            return;
        }
        for (number, row) in self.rows.iter_mut().enumerate().skip(FIRST_BODY_ROW).map(|(row, cells)| (row - 1, cells))
        {
            let is_label = !row[0].is_blank() && row[0].text.parse::<usize>().is_err();
            if !is_label && row[0].text.parse() != Ok(number) {
                Arc::make_mut(row)[0].set_text(&number.to_string());
            }
        }
    }

    pub(crate) fn rearrange_columns(&mut self, columns: &[NewColumn]) {
        let (title, fixed) = (self.text(TITLE_ROW, 0).to_owned(), self.first_column());
        let sources: Vec<Option<usize>> =
            (0..fixed).map(Some).chain(columns.iter().map(|column| column.from)).collect();
        let present = self.columns();
        let header_style =
            |side| present.iter().find(|it| it.side == side).and_then(|it| self.rows[HEADER_ROW][it.from?].style);
        let header_styles: Vec<_> = columns.iter().map(|column| header_style(column.side)).collect();
        for row in &mut self.rows {
            let blank = Cell { style: row.last().and_then(|cell| cell.style), ..Cell::default() };
            // A copy must not pass for the other half of a merge.
            let cell = |(index, from): (usize, &Option<usize>)| match from {
                Some(from) if sources[..index].contains(&Some(*from)) => Cell { merge: None, ..row[*from].clone() },
                Some(from) => row[*from].clone(),
                None => blank.clone(),
            };
            *row = Arc::new(sources.iter().enumerate().map(cell).collect());
        }
        for index in (0..columns.len()).filter(|&index| !present.contains(&columns[index])) {
            Arc::make_mut(&mut self.rows[HEADER_ROW])[fixed + index].style = header_styles[index];
        }
        self.widths = sources.iter().map(|from| self.widths.get((*from)?).copied().flatten()).collect();
        self.inputs = columns.iter().filter(|column| column.side == Side::Input).count();
        self.set_title(&title);
    }
}

impl Document {
    fn index_of(&self, id: TableId) -> Option<usize> {
        self.tables.iter().position(|table| table.id == id)
    }

    pub fn table_mut(&mut self, id: TableId) -> Option<&mut Table> {
        self.index_of(id).map(|index| Arc::make_mut(&mut self.tables[index]))
    }

    /// Adds rows as far as needed to reach the cell.
    pub fn set_text(&mut self, place: Place, text: &str) {
        self.set_texts(place.table, [(place.row as usize, place.column as usize, text)]);
    }

    /// Sets many cells of one table, given by row and column.
    pub fn set_texts<T: AsRef<str>>(&mut self, id: TableId, texts: impl IntoIterator<Item = (usize, usize, T)>) {
        let Some(table) = self.table(id) else { return };
        let is_change = |(row, column, text): &(usize, usize, T)| match table.cell(*row, *column) {
            Some(cell) => *cell.text != *text.as_ref() || cell.stored == Stored::Outdated,
            None => *column < table.width() && !text.as_ref().is_empty() && table.kind != TableKind::Goal,
        };
        let texts: Vec<_> = texts.into_iter().filter(is_change).collect();
        let Some(needed) = texts.iter().map(|(row, ..)| row + 1).max() else { return };
        if needed > table.rows.len() {
            self.insert_rows(id, table.rows.len(), needed - table.rows.len());
        }
        let Some(table) = self.table_mut(id) else { return };
        let mut changed = None::<Area>;
        for (row, column, text) in &texts {
            let here = Area::cell(table.origin.offset(*row, *column));
            changed = Some(changed.map_or(here, |area| area.union(here)));
            match *row {
                TITLE_ROW if table.split == Split::Stated => table.set_title(text.as_ref()),
                _ => Arc::make_mut(&mut table.rows[*row])[*column].set_text(text.as_ref()),
            }
        }
        let sheet = table.sheet;
        changed.into_iter().for_each(|area| self.outdate_formulas(sheet, area));
    }

    /// Marks the formulas that read the area, and those that read them.
    fn outdate_formulas(&mut self, sheet: usize, area: Area) {
        let mut pending = vec![(sheet, area)];
        while let Some((sheet, area)) = pending.pop().filter(|_| self.has_formulas) {
            let reads = |home: usize, cell: &Cell| {
                cell.stored != Stored::Outdated
                    && cell
                        .formula
                        .as_ref()
                        .is_some_and(|it| crate::document::depends_on(self, home, it, sheet, &[area]))
            };
            let readers: Vec<_> = self
                .cells()
                .filter(|(home, _, cell)| reads(*home, cell))
                .map(|(home, address, _)| (home, address))
                .collect();
            for (home, address) in readers {
                self.cell_mut(home, address).into_iter().for_each(|cell| cell.stored = Stored::Outdated);
                pending.push((home, Area::cell(address)));
            }
        }
    }

    /// Every cell, with its sheet and address.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (usize, Address, &Cell)> {
        let loose = self
            .sheets
            .iter()
            .enumerate()
            .flat_map(|(index, sheet)| sheet.cells.iter().map(move |(address, cell)| (index, *address, cell)));
        loose.chain(self.tables.iter().flat_map(|table| {
            let rows = table.rows.iter().enumerate();
            rows.flat_map(move |(row, cells)| {
                cells
                    .iter()
                    .enumerate()
                    .map(move |(column, cell)| (table.sheet, table.origin.offset(row, column), cell))
            })
        }))
    }

    pub(crate) fn cell_mut(&mut self, sheet: usize, address: Address) -> Option<&mut Cell> {
        match self.tables.iter_mut().find(|table| table.sheet == sheet && table.area().contains(address)) {
            Some(table) => {
                let (row, column) = (address.row - table.origin.row, address.column - table.origin.column);
                Arc::make_mut(&mut Arc::make_mut(table).rows[row as usize]).get_mut(column as usize)
            }
            None => Arc::make_mut(&mut self.sheets[sheet]).cells.get_mut(&address),
        }
    }

    /// Makes the body these rows: each a copy of a present row, or blank.
    pub fn set_rows(&mut self, id: TableId, body: &[Option<usize>]) {
        let Some(table) = self.table_mut(id).filter(|table| table.kind != TableKind::Goal) else { return };
        let before = table.area();
        let kept = body.iter().zip(table.body_rows()).take_while(|(from, row)| **from == Some(*row)).count();
        let first_moved = table.origin.offset(FIRST_BODY_ROW + kept, 0);
        table.rearrange_rows(body);
        let sheet = table.sheet;
        if first_moved.row <= before.last.row {
            self.disturb(sheet, Area { first: first_moved, ..before });
        }
        self.make_room(id, before);
    }

    pub fn insert_rows(&mut self, id: TableId, at: usize, count: usize) {
        self.splice_rows(id, at..at, vec![None; count]);
    }

    /// Replaces some body rows by copies of present rows, or by blank ones.
    pub fn splice_rows(&mut self, id: TableId, rows: Range<usize>, replacement: Vec<Option<usize>>) {
        let Some(present) = self.table(id).map(Table::body_rows) else { return };
        let mut body: Vec<Option<usize>> = present.clone().map(Some).collect();
        let index = |row: usize| row.clamp(present.start, present.end) - present.start;
        body.splice(index(rows.start)..index(rows.end), replacement);
        self.set_rows(id, &body);
    }

    /// Gives a rule table these columns, the inputs first.
    pub fn set_columns(&mut self, id: TableId, mut columns: Vec<NewColumn>) {
        let Some(table) = self.table_mut(id).filter(|table| table.kind == TableKind::Rules && !columns.is_empty())
        else {
            return;
        };
        columns.sort_by_key(|column| column.side == Side::Output);
        let before = table.area();
        let kept = 1 + columns.iter().zip(1..).take_while(|(column, index)| column.from == Some(*index)).count();
        table.rearrange_columns(&columns);
        let (sheet, first_moved) = (table.sheet, table.origin.offset(0, kept));
        if first_moved.column <= before.last.column {
            self.disturb(sheet, Area { first: first_moved, ..before });
        }
        self.make_room(id, before);
    }

    /// Places a table under `after`, or else at the end of the last sheet that has tables. Gives its new id.
    pub fn add_table(&mut self, table: Table, after: Option<TableId>) -> TableId {
        let id = self.unused_table_id();
        let index = after.and_then(|after| self.index_of(after)).map_or(self.tables.len(), |index| index + 1);
        if self.sheets.is_empty() {
            self.sheets.push(Arc::new(Sheet::named("Model")));
        }
        let (sheet, origin) = match index.checked_sub(1).map(|previous| &self.tables[previous]) {
            Some(previous) => (previous.sheet, previous.origin.offset(previous.rows.len() + 1, 0)),
            None => (
                0,
                self.sheets[0]
                    .cells
                    .keys()
                    .next_back()
                    .map_or(Address::default(), |last| Address::new(last.row + 2, 0)),
            ),
        };
        self.place_table(index, Table { id, sheet, origin, ..table });
        id
    }

    fn place_table(&mut self, index: usize, mut table: Table) {
        while let Some(above) = self.reaching_into(&table) {
            table.origin.row = above.last.row + 2;
        }
        self.open_rows(table.sheet, table.origin.row, table.rows.len() as u32 + 1);
        let (id, area) = (table.id, table.area());
        self.tables.insert(index, Arc::new(table));
        self.make_room(id, area);
    }

    pub fn remove_table(&mut self, id: TableId) -> Option<Table> {
        let table = Arc::unwrap_or_clone(self.tables.remove(self.index_of(id)?));
        self.disturb(table.sheet, table.area());
        self.close_rows(table.sheet, table.origin.row, table.rows.len() as u32 + 1);
        Some(table)
    }

    /// Swaps a table with the one before it, in the studio and on the sheet.
    pub fn move_table_up(&mut self, id: TableId) {
        let Some(index) = self.index_of(id).and_then(|index| index.checked_sub(1)) else { return };
        let Some(table) = self.remove_table(id) else { return };
        let previous = &self.tables[index];
        self.place_table(index, Table { sheet: previous.sheet, origin: previous.origin, ..table });
    }
}
