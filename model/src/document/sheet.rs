//! What a sheet holds besides its tables.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Address, Area, Cell, Document, ExcelTable};

/// Opens a sheet that holds an answer, and no part of the model.
pub(crate) const ANSWER_MARK: &str =
    "Answer from cDMN Studio. This sheet is replaced by the next one: point your formulas at it.";
const ANSWER_MARK_START: usize = 23;
pub(crate) const ANSWER_HEADER_ROW: u32 = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    pub name: String,
    /// The cells that belong to no table.
    pub cells: BTreeMap<Address, Cell>,
    /// The merged areas that belong to no table.
    pub merges: Vec<Area>,
    pub hidden_rows: BTreeSet<u32>,
    pub hidden_columns: BTreeSet<u32>,
    pub visibility: Visibility,
    pub excel_tables: Vec<ExcelTable>,
    pub pivots: Vec<Area>,
    /// The cells under each chart, picture or shape.
    pub drawings: Vec<Area>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Visible,
    Hidden,
    VeryHidden,
}

impl Sheet {
    pub fn holds_answer(&self) -> bool {
        self.cells.get(&Address::default()).is_some_and(|cell| cell.text.starts_with(&ANSWER_MARK[..ANSWER_MARK_START]))
    }

    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }
}

impl Document {
    /// A workbook of one sheet, with these rows from its corner on.
    pub fn of_rows(name: &str, rows: Vec<Vec<Cell>>) -> Self {
        let mut document = Self::default();
        document.add_sheet(name, rows);
        document
    }

    /// Gives a sheet with no tables these cells and no others. Each keeps the look that its place had.
    pub(crate) fn replace_cells(&mut self, sheet: usize, mut cells: BTreeMap<Address, Cell>) {
        let own = Arc::make_mut(&mut self.sheets[sheet]);
        for (address, old) in own.cells.iter().filter(|(_, old)| old.style.is_some()) {
            cells.entry(*address).or_default().style = old.style;
        }
        let corner = own.cells.keys().chain(cells.keys()).map(|&it| Area::cell(it)).reduce(Area::union);
        own.cells = cells;
        self.recalculate(&corner.map(|area| (sheet, area)).into_iter().collect::<Vec<_>>());
    }

    /// At the end, with a name like `wanted` that a workbook allows. Gives its index.
    pub fn add_sheet(&mut self, wanted: &str, rows: Vec<Vec<Cell>>) -> usize {
        let allowed: String =
            wanted.replace(['[', ']', ':', '*', '?', '/', '\\', '\''], " ").chars().take(26).collect();
        let name = self.unused_sheet_name(Some(allowed.trim()).filter(|it| !it.is_empty()).unwrap_or("Data"));
        let row =
            |(row, cells): (u32, Vec<Cell>)| (0..).zip(cells).map(move |(it, cell)| (Address::new(row, it), cell));
        let cells = (0..).zip(rows).flat_map(row).filter(|(_, cell)| !cell.is_empty()).collect();
        self.sheets.push(Arc::new(Sheet { cells, ..Sheet::named(&name) }));
        self.sheets.len() - 1
    }
}
