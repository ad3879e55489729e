//! The cells of a sheet as a spreadsheet holds them, whether they are in a table or not.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Address, Area, Cell, Document, Table};

#[derive(Default)]
pub(crate) struct Layout<'a> {
    /// In reading order. The cells that a merge covers are blank.
    pub cells: Vec<Placed<'a>>,
    pub merges: Vec<Area>,
}

pub(crate) struct Placed<'a> {
    pub address: Address,
    pub cell: Cow<'a, Cell>,
    pub table: Option<&'a Table>,
    pub is_of_answer: bool,
}

impl Document {
    pub(crate) fn layout(&self, sheet: usize) -> Layout<'_> {
        let (loose, is_of_answer) = (self.sheets[sheet].cells.iter(), self.sheets[sheet].holds_answer());
        let loose =
            loose.map(|(&address, cell)| Placed { address, cell: Cow::Borrowed(cell), table: None, is_of_answer });
        let mut layout = Layout { cells: loose.collect(), merges: self.sheets[sheet].merges.clone() };
        for table in self.tables_on(sheet) {
            let (cells, merges) = self.layout_of(table);
            layout.cells.extend(cells);
            layout.merges.extend(merges);
        }
        layout.cells.sort_by_key(|placed| placed.address);
        layout
    }

    /// The merges over a linked table stay with its sheet.
    pub(super) fn layout_of<'a>(&self, table: &'a Table) -> (Vec<Placed<'a>>, Vec<Area>) {
        let merges = table.merges();
        let on_sheet = |address: Address| self.sheets[table.sheet].merges.iter().find(|it| it.contains(address));
        let placed = |(address, cell): (Address, &'a Cell)| {
            let merge = cell
                .merge
                .and_then(|id| if table.heads().is_some() { on_sheet(address) } else { merges.get(&id.get()) });
            let cell = match merge.is_some_and(|it| it.first != address) {
                true => Cow::Owned(Cell { style: cell.style, ..Cell::default() }),
                false => Cow::Borrowed(cell),
            };
            Placed { address, cell, table: Some(table), is_of_answer: false }
        };
        let cells = table.cells().map(placed).collect();
        (cells, merges.into_values().filter(|area| area.first != area.last).collect())
    }

    pub(crate) fn tables_on(&self, sheet: usize) -> impl Iterator<Item = &Table> {
        self.tables().filter(move |table| table.sheet == sheet)
    }

    /// Every cell, with its sheet and address.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (usize, Address, &Cell)> {
        (0..self.sheets.len()).flat_map(|sheet| self.cells_of(sheet).map(move |(address, cell)| (sheet, address, cell)))
    }

    pub(crate) fn cells_of(&self, sheet: usize) -> impl Iterator<Item = (Address, &Cell)> {
        let loose = self.sheets[sheet].cells.iter().map(|(address, cell)| (*address, cell));
        loose.chain(self.tables_on(sheet).flat_map(Table::cells))
    }

    pub fn cell_at(&self, sheet: usize, address: Address) -> Option<&Cell> {
        match self.tables_on(sheet).find(|table| table.area().contains(address)) {
            Some(table) => {
                let (row, column) = table.position(address);
                table.cell(row, column)
            }
            None => self.sheets.get(sheet)?.cells.get(&address),
        }
    }

    /// Also updates the other cells of a table's merge, since each holds the same.
    pub(crate) fn update_cell(&mut self, sheet: usize, address: Address, mut update: impl FnMut(&mut Cell)) {
        let Some(table) = self.tables.iter_mut().find(|it| it.sheet == sheet && it.area().contains(address)) else {
            return Arc::make_mut(&mut self.sheets[sheet]).cells.get_mut(&address).into_iter().for_each(update);
        };
        let table = Arc::make_mut(table);
        let (row, column) = table.position(address);
        let merge = table.rows[row][column].merge.and_then(|id| table.merges().remove(&id.get()));
        for address in merge.unwrap_or(Area::cell(address)).addresses() {
            let (row, column) = table.position(address);
            update(&mut Arc::make_mut(&mut table.rows[row])[column]);
        }
    }
}

impl Table {
    /// The row and column of an address inside it.
    pub(crate) fn position(&self, address: Address) -> (usize, usize) {
        (
            (address.row - self.origin.row) as usize + self.unwritten_rows(),
            (address.column - self.origin.column) as usize,
        )
    }

    fn cells(&self) -> impl Iterator<Item = (Address, &Cell)> {
        self.rows.iter().enumerate().skip(self.unwritten_rows()).flat_map(move |(row, cells)| {
            cells.iter().enumerate().map(move |(column, cell)| (self.address(row, column), cell))
        })
    }

    /// The merges that editing has left whole. The cells of any other each hold their own text.
    fn merges(&self) -> BTreeMap<u32, Area> {
        let mut found = BTreeMap::<u32, (Area, usize, &str)>::new();
        for (address, cell) in self.cells().take_while(|_| self.heads().is_none()) {
            let (Some(id), here) = (cell.merge, Area::cell(address)) else { continue };
            let (area, count, text) = found.entry(id.get()).or_insert((here, 0, &cell.text));
            (*area, *count) = (area.union(here), *count + usize::from(**text == *cell.text));
        }
        let whole = found.into_iter().filter(|(_, (area, count, _))| area.width() * area.height() == *count);
        whole.map(|(id, (area, ..))| (id, area)).collect()
    }
}
