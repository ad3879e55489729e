//! The document: tables of cell text, and whatever else the workbook holds. All else is derived from it.

mod address;
mod blocks;
mod cell;
mod change;
mod diagnostic;
mod edit;
mod excel_table;
mod find;
mod follow;
mod formula;
mod layout;
mod linked;
mod look;
mod policy;
mod room;
mod sheet;
mod split;
mod table;
mod text_form;
mod typing;

use std::borrow::Cow;
use std::sync::Arc;

use crate::values::{Number, NumberFormat};

pub use address::{Address, Area, Axis, Place, TableId};
pub(crate) use blocks::blocks;
pub(crate) use cell::as_spreadsheet_number;
pub use cell::{Cell, Stored};
pub(crate) use change::{Change, Move, Purpose};
pub use diagnostic::{Diagnostic, DiagnosticKind, Fix, Severity};
pub use edit::{NewColumn, Side};
pub use excel_table::{ExcelColumn, ExcelTable};
pub(crate) use find::is_prose;
pub(crate) use formula::{DefinedName, Reference, is_same_name, with_references};
pub use formula::{Formula, FormulaKind, Obstacle};
pub(crate) use layout::{Layout, Placed};
pub use linked::{Heading, Link, LinkLine, Linked};
pub(crate) use linked::{SheetView, is_note, is_total_word, title_above};
pub use look::{Look, Shown};
pub use policy::Policy;
pub(crate) use sheet::{ANSWER_HEADER_ROW, ANSWER_MARK};
pub use sheet::{Sheet, Visibility};
pub(crate) use table::heads_notes;
pub use table::{FIRST_BODY_ROW, GlossaryKind, HEADER_ROW, STANDARD_MARK, Split, TITLE_ROW, Table, TableKind};
pub use typing::Entry;

/// Cloning is cheap, since tables and their rows are shared until changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    pub sheets: Vec<Arc<Sheet>>,
    pub tables: Vec<Arc<Table>>,
    pub(crate) looks: Arc<Vec<Look>>,
    pub(crate) names: Arc<Vec<DefinedName>>,
    pub(crate) has_formulas: bool,
    pub(crate) source: Option<Arc<Source>>,
    /// What has happened since the source was read, for the parts of it that the document doesn't hold.
    pub(crate) changes: Vec<Arc<Change>>,
    /// It was read from a kind of workbook that can't be saved, so it holds only cells.
    pub(crate) is_converted: bool,
}

/// The file that a document came from. Saving changes in it only what differs from `opened`.
#[derive(PartialEq)]
pub(crate) struct Source {
    pub bytes: Vec<u8>,
    pub opened: Document,
    /// Sheets that hold only a chart are among them.
    pub sheet_names: Vec<String>,
}

impl std::fmt::Debug for Source {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "a file of {} bytes", self.bytes.len())
    }
}

impl Document {
    /// With every cell still loose.
    pub(crate) fn of_sheets(sheets: Vec<Sheet>) -> Self {
        let has_formulas = sheets.iter().flat_map(|sheet| sheet.cells.values()).any(|cell| cell.formula.is_some());
        Self { sheets: sheets.into_iter().map(Arc::new).collect(), has_formulas, ..Self::default() }
    }

    /// Finds the tables among the cells of each sheet.
    pub(crate) fn with_tables(mut self) -> Self {
        let mut tables = Vec::new();
        for (index, sheet) in self.sheets.iter_mut().enumerate().filter(|(_, sheet)| !sheet.holds_answer()) {
            find::take_tables(Arc::make_mut(sheet), index, &mut tables, !self.looks.is_empty());
        }
        split::find_splits(&mut tables, &self.looks);
        self.tables = tables.into_iter().map(Arc::new).collect();
        self.link();
        self
    }

    pub fn cell(&self, place: Place) -> Option<&Cell> {
        self.table(place.table)?.cell(place.row as usize, place.column as usize)
    }

    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.tables.iter().map(|table| &**table)
    }

    pub fn table(&self, id: TableId) -> Option<&Table> {
        self.tables.iter().find(|table| table.id == id).map(|table| &**table)
    }

    pub fn text(&self, place: Place) -> &str {
        self.table(place.table).map_or("", |table| table.text(place.row as usize, place.column as usize))
    }

    /// The sheet and cell where a spreadsheet program shows `place`.
    pub fn locate(&self, place: Place) -> Option<(&str, Address)> {
        let table = self.table(place.table)?;
        Some((&self.sheets.get(table.sheet)?.name, table.address(place.row as usize, place.column as usize)))
    }

    /// `Flag, row 1`, for messages.
    pub fn describe(&self, place: Place) -> String {
        let Some(table) = self.table(place.table) else { return String::new() };
        match place.body_row() {
            _ if table.heads().is_some() && place.row as usize >= table.unwritten_rows() => {
                format!("{}, {}", table.title(), table.address(place.row as usize, place.column as usize))
            }
            Some(row) => format!("{}, row {row}", table.title()),
            None => table.title(),
        }
    }

    /// The sheets that each hold a model of their own. Empty when the workbook is one model.
    pub fn separate_models(&self) -> Vec<&str> {
        let has_types = |sheet: usize| {
            self.tables
                .iter()
                .any(|table| table.sheet == sheet && table.kind == TableKind::Glossary(GlossaryKind::Type))
        };
        let sheets = self.sheets.iter().enumerate().filter(|(index, _)| has_types(*index));
        let names: Vec<&str> = sheets.map(|(_, sheet)| sheet.name.as_str()).collect();
        if names.len() > 1 { names } else { Vec::new() }
    }

    /// The look that the file gave a cell.
    pub fn look(&self, cell: &Cell) -> Look {
        cell.style.and_then(|style| self.looks.get(usize::from(style))).copied().unwrap_or_default()
    }

    /// How a cell's number is meant to be shown.
    pub fn format_of(&self, cell: &Cell) -> Option<NumberFormat> {
        cell.format.or(self.look(cell).format).filter(|_| cell.shown() == Shown::Number && cell.held_number().is_some())
    }

    /// The cell's text, or its number in its format.
    pub fn shown_text<'a>(&self, cell: &'a Cell) -> Cow<'a, str> {
        let shown = self.format_of(cell).and_then(|format| Some(format.show(&Number::parse(&cell.text)?)));
        shown.map_or(Cow::Borrowed(&cell.text), Cow::Owned)
    }

    /// `wanted`, with a number after it if a sheet has that name.
    pub(crate) fn unused_sheet_name(&self, wanted: &str) -> String {
        let in_file = self.source.iter().flat_map(|source| &source.sheet_names);
        let taken: Vec<&String> = self.sheets.iter().map(|sheet| &sheet.name).chain(in_file).collect();
        let mut names = std::iter::once(wanted.to_owned()).chain((2..).map(|number| format!("{wanted} {number}")));
        names.find(|name| !taken.iter().any(|it| is_same_name(it, name))).unwrap_or_default()
    }

    pub fn unused_table_id(&self) -> TableId {
        TableId(self.tables.iter().map(|table| table.id.0 + 1).max().unwrap_or(0))
    }
}
