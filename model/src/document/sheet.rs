//! What a sheet holds besides its tables.

use std::collections::BTreeMap;

use super::{Address, Area, Cell};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    pub name: String,
    /// The cells that belong to no table.
    pub cells: BTreeMap<Address, Cell>,
    /// The merged areas that belong to no table.
    pub merges: Vec<Area>,
    pub columns: BTreeMap<u32, Line>,
    pub rows: BTreeMap<u32, Line>,
    /// The size of a column and a row that state none.
    pub default_sizes: (Option<f64>, Option<f64>),
    pub visibility: Visibility,
    /// The first cell that scrolls, where panes are frozen.
    pub frozen: Option<Address>,
    pub tab_colour: Option<u32>,
    pub hides_gridlines: bool,
    pub is_right_to_left: bool,
    pub is_landscape: bool,
    /// Where cells have moved since the file was read, so that formulas which point there are wrong.
    pub disturbed: Vec<Area>,
}

/// A row or column that is not as the default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Line {
    /// A height in points, or a width in digits as the file states it.
    pub size: Option<f64>,
    pub is_hidden: bool,
    pub style: Option<u16>,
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
