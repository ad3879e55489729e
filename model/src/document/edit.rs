//! Changes to the rows, columns and tables of a document. Undo needs nothing here: an earlier clone is untouched.

use std::ops::Range;
use std::sync::Arc;

use super::{Address, Axis, Cell, Document, FIRST_BODY_ROW, HEADER_ROW, Sheet, TITLE_ROW, Table, TableId, TableKind};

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
        let side = |column: usize| {
            if self.kind == TableKind::Rules && column <= self.inputs { Side::Input } else { Side::Output }
        };
        (self.first_column()..self.width()).map(|column| NewColumn { from: Some(column), side: side(column) }).collect()
    }

    fn rearrange_rows(&mut self, body: &[Option<usize>]) {
        let neighbour = self.rows.get(FIRST_BODY_ROW..).and_then(<[_]>::last);
        let blank = (0..self.width()).map(|column| neighbour.map(|row| &row[column])).map(|above| Cell {
            style: above.and_then(|it| it.style),
            format: above.and_then(|it| it.format),
            ..Cell::default()
        });
        let blank = Arc::new(blank.collect::<Vec<_>>());
        let rows = body.iter().map(|from| from.and_then(|row| self.rows.get(row)).unwrap_or(&blank).clone());
        self.rows = self.rows.iter().take(FIRST_BODY_ROW).cloned().chain(rows).collect();
        if self.kind != TableKind::Rules {
            return;
        }
        for (number, row) in self.rows.iter_mut().enumerate().skip(FIRST_BODY_ROW).map(|(row, cells)| (row - 1, cells))
        {
            let is_label = row[0].formula.is_some() || !row[0].is_blank() && row[0].text.parse::<usize>().is_err();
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

    /// The formulas in a copied line read the cells that stand to them as the originals' do.
    fn adjust_copies(&mut self, axis: Axis, sources: &[Option<usize>]) {
        let mut originals = rustc_hash::FxHashMap::default();
        for (line, source) in sources.iter().enumerate().filter(|(_, source)| source.is_some()) {
            let original = *originals.entry(source).or_insert(line);
            let [from, to] = [original, line].map(|line| Address::default().with_line(axis, line as u32));
            match axis {
                _ if original == line => {}
                Axis::Rows => Arc::make_mut(&mut self.rows[line]).iter_mut().for_each(|it| it.copy_formula(from, to)),
                Axis::Columns => {
                    self.rows[HEADER_ROW..].iter_mut().for_each(|row| Arc::make_mut(row)[line].copy_formula(from, to))
                }
            }
        }
    }

    /// The cells that have not simply moved here: new ones, copies, row numbers, and merges that may have come apart.
    fn cells_unlike(&self, before: &Self, axis: Axis, sources: &[Option<usize>]) -> Vec<Address> {
        let mut seen = rustc_hash::FxHashSet::default();
        let origins: Vec<Option<usize>> = sources.iter().map(|source| source.filter(|&it| seen.insert(it))).collect();
        let is_unlike = |address: &Address| {
            let (row, column) = self.position(*address);
            let old = match axis {
                Axis::Rows => origins[row].and_then(|row| before.cell(row, column)),
                Axis::Columns => origins[column].and_then(|column| before.cell(row, column)),
            };
            let new = &self.rows[row][column];
            old.is_none_or(|old| old.text != new.text || new.merge.is_some())
        };
        self.area().addresses().filter(is_unlike).collect()
    }
}

impl Document {
    fn index_of(&self, id: TableId) -> Option<usize> {
        self.tables.iter().position(|table| table.id == id)
    }

    pub fn table_mut(&mut self, id: TableId) -> Option<&mut Table> {
        self.index_of(id).map(|index| Arc::make_mut(&mut self.tables[index]))
    }

    /// Makes the body these rows: each a copy of a present row, or blank.
    pub fn set_rows(&mut self, id: TableId, body: &[Option<usize>]) {
        if let Some(table) = self.table(id).filter(|table| table.takes_rows() || body.is_empty()) {
            // A table must keep a cell on its sheet.
            let body = if body.is_empty() && table.unwritten_rows() == FIRST_BODY_ROW { &[None] } else { body };
            let sources: Vec<_> = (0..FIRST_BODY_ROW).map(Some).chain(body.iter().copied()).collect();
            self.set_lines(id, Axis::Rows, &sources, |table| table.rearrange_rows(body));
        }
    }

    fn set_lines(&mut self, id: TableId, axis: Axis, sources: &[Option<usize>], rearrange: impl FnOnce(&mut Table)) {
        let Some((kind, area, unwritten)) = self.table(id).map(|it| (it.kind, it.area(), it.unwritten_rows())) else {
            return;
        };
        let unwritten = if axis == Axis::Rows { unwritten } else { 0 };
        let on_sheet: Vec<_> = sources[unwritten..].iter().map(|source| source.map(|line| line - unwritten)).collect();
        if !(0..area.lines(axis).len()).all(|line| on_sheet.get(line) == Some(&Some(line))) {
            self.unmerge(id, area);
        }
        self.rearrange(id, axis, &on_sheet);
        let Some(before) = self.table(id).cloned() else { return };
        let has_formulas = self.has_formulas;
        let Some(table) = self.table_mut(id) else { return };
        rearrange(table);
        if has_formulas {
            table.adjust_copies(axis, sources);
            let (sheet, changed) = (table.sheet, table.cells_unlike(&before, axis, sources));
            self.recalculate(
                &changed.into_iter().map(|address| (sheet, super::Area::cell(address))).collect::<Vec<_>>(),
            );
        }
        self.relink_if_links(Some(kind));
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

    /// Gives a rule table or a linked one these columns, the inputs first.
    pub fn set_columns(&mut self, id: TableId, mut columns: Vec<NewColumn>) {
        if let Some(table) = self.table(id).filter(|table| table.takes_columns() && !columns.is_empty()) {
            columns.sort_by_key(|column| column.side == Side::Output);
            let sources: Vec<_> =
                (0..table.first_column()).map(Some).chain(columns.iter().map(|column| column.from)).collect();
            self.set_lines(id, Axis::Columns, &sources, |table| table.rearrange_columns(&columns));
        }
    }

    /// Places a table under `after`, or else at the end of the last sheet that has tables. Gives its new id.
    pub fn add_table(&mut self, table: Table, after: Option<TableId>) -> TableId {
        let id = self.unused_table_id();
        let after = after.filter(|&after| self.table(after).is_some_and(|table| table.heads().is_none()));
        let index = after.and_then(|after| self.index_of(after)).map_or(self.tables.len(), |index| index + 1);
        if self.sheets.is_empty() {
            self.sheets.push(Arc::new(Sheet::named(&self.unused_sheet_name("Model"))));
        }
        let (sheet, origin) = match index.checked_sub(1).map(|previous| &self.tables[previous]) {
            Some(previous) => (previous.sheet, previous.origin.offset(previous.rows.len() + 1, 0)),
            None => (0, Address::new(self.free_row(0), 0)),
        };
        let origin = self.room_below(sheet, table.area().placed_at(origin));
        let table = Table { id, sheet, origin, ..table };
        let area = table.area();
        self.tables.insert(index, Arc::new(table));
        self.recalculate(&[(sheet, area)]);
        id
    }

    /// Adds a sheet for the model, with this as its first table. Gives the table's new id.
    pub(crate) fn start_model_sheet(&mut self, table: Table) -> TableId {
        let (id, sheet) = (self.unused_table_id(), self.add_sheet("Model", Vec::new()));
        self.tables.push(Arc::new(Table { id, sheet, ..table }));
        id
    }

    /// Puts a copy with this title under a table. Gives the copy's id.
    pub fn duplicate_table(&mut self, id: TableId, title: &str) -> Option<TableId> {
        let (index, copy_id) = (self.index_of(id)?, self.unused_table_id());
        let (sheet, area) = (self.tables[index].sheet, self.tables[index].area());
        let origin = self.room_below(sheet, area.placed_at(area.first.offset(area.height() + 1, 0)));
        // Only now, since making room may have changed its formulas.
        let mut copy = Table { id: copy_id, origin, ..(*self.tables[index]).clone() };
        for row in copy.rows.iter_mut().filter(|row| row.iter().any(|cell| cell.formula.is_some())) {
            Arc::make_mut(row).iter_mut().for_each(|cell| cell.copy_formula(area.first, origin));
        }
        if copy.kind == TableKind::Rules {
            copy.set_title(title);
        }
        self.tables.insert(index + 1, Arc::new(copy));
        self.recalculate(&[(sheet, area.placed_at(origin))]);
        Some(copy_id)
    }

    pub fn remove_table(&mut self, id: TableId) -> Option<Table> {
        let table = Arc::unwrap_or_clone(self.tables.remove(self.index_of(id)?));
        self.vacate(table.sheet, table.area());
        self.recalculate(&[]);
        self.relink_if_links(Some(table.kind));
        Some(table)
    }

    /// A table leaves its sheet only in a document where nothing can point at its cells.
    pub fn can_move_table_up(&self, id: TableId) -> bool {
        let pair = self.index_of(id).and_then(|index| self.tables.get(index.checked_sub(1)?..=index));
        let pair = pair.filter(|pair| pair[0].heads().is_none());
        pair.is_some_and(|pair| pair[0].sheet == pair[1].sheet || self.source.is_none() && !self.has_formulas)
    }

    /// Swaps a table with the one before it, in the studio and on the sheet.
    pub fn move_table_up(&mut self, id: TableId) {
        let Some(index) = self.index_of(id).filter(|_| self.can_move_table_up(id)) else { return };
        let (sheet, place) = (self.tables[index - 1].sheet, self.tables[index - 1].origin);
        let origin = self.room_above(sheet, place, self.tables[index].rows.len() as u32);
        let (home, left) = (self.tables[index].sheet, self.tables[index].area());
        if home == sheet {
            self.carry(id, origin);
        } else {
            let table = Arc::make_mut(&mut self.tables[index]);
            (table.sheet, table.origin) = (sheet, origin);
        }
        self.tables.swap(index - 1, index);
        self.close_up(home, left);
        self.recalculate(&[]);
    }
}
