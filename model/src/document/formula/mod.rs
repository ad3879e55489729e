//! Spreadsheet formulas: what they read, how they follow cells that move, and working them out.

mod engine;
mod entry;
mod recalculate;
mod reference;
mod resolve;
mod structured;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use reference::Reference;
pub(crate) use structured::Selector;
pub(crate) use tokens::{LOST, Sheets, TokenKind, rewritten, sheet_prefix, with_references};

use super::{Address, Area};

/// A file puts these before newer functions and their parameters. Users never see them.
const FILE_PREFIXES: [&str; 3] = ["_xlfn.", "_xlws.", "_xlpm."];

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    /// As a file holds it, without the equals sign.
    pub text: String,
    pub kind: FormulaKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormulaKind {
    Plain,
    /// Fills this many rows and columns from its own cell on.
    Array {
        rows: u32,
        columns: u32,
        is_dynamic: bool,
    },
    /// A cell that an array formula fills.
    Filled,
    /// From an .xls, .xlsb or .ods file, and not understood well enough to work out or to save.
    Foreign,
}

/// Why a formula can't be worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    UnknownFunction,
    OtherWorkbook,
    Circle,
    /// It reads a formula that can't be worked out.
    Inherited,
    /// An array no longer has the size of the cells that it fills.
    Resized,
    Foreign,
    /// It is a subtotal, and the engine isn't told which rows are hidden.
    HiddenRows,
    IndexAsPlace,
    /// It is written in a way that the engine doesn't take.
    Unreadable,
}

/// A name that the workbook defines for cells or for a formula.
#[derive(Clone, Debug, PartialEq)]
pub struct DefinedName {
    pub name: String,
    /// The one sheet on which it holds, if not on all.
    pub sheet: Option<String>,
    pub formula: String,
}

impl Formula {
    pub fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), kind: FormulaKind::Plain }
    }

    /// As a user types it. A cell that an array fills has none.
    pub fn entry(&self) -> Option<String> {
        let typed = rewritten(&self.text, |token| match token.kind {
            TokenKind::Function(name) | TokenKind::Name(name) => Some(format!("{}{}", token.prefix, bare(name))),
            _ => None,
        });
        (self.kind != FormulaKind::Filled).then(|| format!("={}", typed.as_ref().unwrap_or(&self.text)))
    }

    /// As it reads when copied from one cell to another.
    pub fn copied(&self, from: Address, to: Address) -> Self {
        let text = with_references(&self.text, |_, reference| reference.copied(from, to));
        Self { text: text.unwrap_or_else(|| self.text.clone()), kind: self.kind }
    }

    /// The cells that it fills when it stands at `address`.
    pub fn extent(&self, address: Address) -> Area {
        match self.kind {
            FormulaKind::Array { rows, columns, .. } => {
                Area { first: address, last: address.offset(rows as usize - 1, columns as usize - 1) }
            }
            _ => Area::cell(address),
        }
    }

    /// The first function that the engine lacks.
    pub fn unknown_function(&self) -> Option<String> {
        engine::unknown_function(&self.text)
    }
}

fn bare(name: &str) -> &str {
    FILE_PREFIXES.iter().fold(name, |name, prefix| name.strip_prefix(prefix).unwrap_or(name))
}

/// Spreadsheets compare the names of sheets, ranges and columns without regard to letter case.
pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}
