//! What a sheet holds besides its tables.

use std::collections::{BTreeMap, BTreeSet};

use super::{Address, Area, Cell, ExcelTable};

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
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }
}
