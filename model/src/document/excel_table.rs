//! An Excel table: a range with a name and named columns, which formulas can refer to. No table of the model.

use std::ops::Range;

use super::formula::is_same_name;
use super::{Area, Axis};

#[derive(Clone, Debug, PartialEq)]
pub struct ExcelTable {
    pub name: String,
    pub area: Area,
    pub has_headers: bool,
    pub has_totals: bool,
    pub columns: Vec<ExcelColumn>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ExcelColumn {
    pub name: String,
    /// Its position in the file's table, unless it is new.
    pub source: Option<usize>,
}

impl ExcelTable {
    pub fn data_rows(&self) -> Range<u32> {
        let rows = self.area.lines(Axis::Rows);
        rows.start + u32::from(self.has_headers)..rows.end - u32::from(self.has_totals)
    }

    /// The column of the sheet.
    pub fn column_named(&self, name: &str) -> Option<u32> {
        let index = self.columns.iter().position(|column| is_same_name(&column.name, name))?;
        Some(self.area.first.column + index as u32)
    }

    pub(super) fn unused_column(&self) -> ExcelColumn {
        let name = (1..).map(|number| format!("Column{number}")).find(|name| self.column_named(name).is_none());
        ExcelColumn { name: name.unwrap_or_default(), source: None }
    }
}
