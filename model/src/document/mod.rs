//! The document: tables of cell text, and whatever else the workbook holds. All else is derived from it.

mod address;
mod blocks;
mod cell;
mod diagnostic;
mod edit;
mod find;
mod formulas;
mod policy;
mod room;
mod sheet;
mod split;
mod table;
mod text_form;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use address::{Address, Area, Place, TableId};
pub use cell::{Cell, Stored};
pub use diagnostic::{Diagnostic, DiagnosticKind, Fix, Severity};
pub use edit::{NewColumn, Side};
pub(crate) use find::is_prose;
pub(crate) use formulas::depends_on;
pub use policy::Policy;
pub use sheet::{Line, Sheet, Visibility};
pub(crate) use table::heads_notes;
pub use table::{FIRST_BODY_ROW, GlossaryKind, HEADER_ROW, STANDARD_MARK, Split, TITLE_ROW, Table, TableKind};

/// Cloning is cheap, since tables and their rows are shared until changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    pub sheets: Vec<Arc<Sheet>>,
    pub tables: Vec<Arc<Table>>,
    pub(crate) styles: Arc<Vec<calamine::Style>>,
    /// What the file held that a document can't, such as "charts".
    pub(crate) left_behind: BTreeSet<&'static str>,
    /// Named ranges, each with its formula.
    pub(crate) names: Vec<(String, String)>,
    pub(crate) has_formulas: bool,
}

impl Document {
    /// Finds the tables among the cells of each sheet.
    pub(crate) fn from_sheets(sheets: Vec<Sheet>, styles: Vec<calamine::Style>) -> Self {
        let mut document = Self { styles: Arc::new(styles), ..Self::default() };
        let mut tables = Vec::new();
        for (index, mut sheet) in sheets.into_iter().enumerate() {
            find::take_tables(&mut sheet, index, &mut tables, !document.styles.is_empty());
            document.sheets.push(Arc::new(sheet));
        }
        split::find_splits(&mut tables, &document.styles);
        document.tables = tables.into_iter().map(Arc::new).collect();
        document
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
        Some((&self.sheets.get(table.sheet)?.name, table.origin.offset(place.row as usize, place.column as usize)))
    }

    /// `Flag, row 1`, for messages.
    pub fn describe(&self, place: Place) -> String {
        let Some(table) = self.table(place.table) else { return String::new() };
        match place.body_row() {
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
    pub fn style(&self, cell: &Cell) -> Option<&calamine::Style> {
        self.styles.get(usize::from(cell.style?))
    }

    pub fn unused_table_id(&self) -> TableId {
        TableId(self.tables.iter().map(|table| table.id.0 + 1).max().unwrap_or(0))
    }
}
