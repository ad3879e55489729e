//! Reads and writes the rows of the "Linked data" table.

use std::fmt;

use crate::document::{Address, Axis, GlossaryKind, Place, Table, TableKind};
use crate::values::text;

const SIDEWAYS: &str = " sideways";
const BLANK: &str = "(no heading)";
const OTHERS: &str = "(other headings)";
const ROW_NUMBER: &str = "(each row)";
const ROW: &str = "(row)";
const SKIP: &str = "(skip)";

/// The rows that are about one block.
#[derive(Clone, Debug)]
pub struct Link {
    pub sheet: String,
    /// Where its first heading was when it was linked, and which lines have headings. `None` if that can't be read.
    pub start: Option<(Address, Axis)>,
    pub lines: Vec<LinkLine>,
}

#[derive(Clone, Debug)]
pub struct LinkLine {
    /// The row's first cell.
    pub place: Place,
    pub heading: Heading,
    /// A type, a name from the glossary, or nothing.
    pub holds: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Heading {
    Named(String),
    /// The empty corner of a grid.
    Blank,
    /// Every heading that no row names. Each is a value, as the days along a grid are.
    Others,
    /// No column at all: each row is a thing, known by its number, or makes a relation hold.
    RowNumber,
    /// No column either: a row that holds only this text is a subheading.
    Skip(String),
    /// The row of a grid that starts with this text is no thing, but says something of each column.
    Margin(String),
}

impl Heading {
    fn read(cell: &str) -> Self {
        match &*text::plain(cell) {
            BLANK | "" => Self::Blank,
            OTHERS => Self::Others,
            ROW_NUMBER => Self::RowNumber,
            plain if let Some(label) = plain.strip_prefix(ROW) => Self::Margin(label.trim().to_owned()),
            plain => {
                plain.strip_prefix(SKIP).map_or(Self::Named(plain.to_owned()), |it| Self::Skip(it.trim().to_owned()))
            }
        }
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Named(heading) => out.write_str(heading),
            Self::Blank => out.write_str(BLANK),
            Self::Others => out.write_str(OTHERS),
            Self::RowNumber => out.write_str(ROW_NUMBER),
            Self::Margin(label) => write!(out, "{ROW} {label}"),
            Self::Skip(label) => write!(out, "{SKIP} {label}"),
        }
    }
}

impl Link {
    pub const SHEET: u32 = 0;
    pub const START: u32 = 1;
    pub const HEADING: u32 = 2;
    pub const HOLDS: u32 = 3;

    pub fn all<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Vec<Self> {
        let mut links: Vec<Self> = Vec::new();
        for table in tables.into_iter().filter(|it| it.kind == TableKind::Glossary(GlossaryKind::Link)) {
            for row in table.body_rows().filter(|&row| !table.is_blank_row(row)) {
                let cell = |column: u32| table.text(row, column as usize);
                let (sheet, start) = (text::plain(cell(Self::SHEET)).into_owned(), read_start(cell(Self::START)));
                let holds = if text::is_dash(cell(Self::HOLDS)) { "".into() } else { text::plain(cell(Self::HOLDS)) };
                let heading = Heading::read(cell(Self::HEADING));
                let line = LinkLine { place: table.place(row, 0), heading, holds: holds.into_owned() };
                match links.iter_mut().find(|it| it.sheet == sheet && it.start == start) {
                    Some(link) => link.lines.push(line),
                    None => links.push(Self { sheet, start, lines: vec![line] }),
                }
            }
        }
        links
    }

    /// The cells of one row of a link to this block.
    pub fn row(sheet: &str, block: &Table, heading: &Heading, holds: &str) -> Vec<String> {
        let start = write_start((block.origin, block.heads().unwrap_or(Axis::Columns)));
        let holds = if holds.is_empty() { "-" } else { holds };
        vec![sheet.to_owned(), start, heading.to_string(), holds.to_owned()]
    }

    pub fn start_text(&self) -> Option<String> {
        self.start.map(write_start)
    }

    pub fn place(&self) -> Place {
        self.lines[0].place
    }

    /// A block that is left out is listed too, so that it is never taken for more rows of another.
    pub fn is_used(&self) -> bool {
        self.lines.iter().any(|line| !line.holds.is_empty())
    }

    pub(super) fn named_headings(&self) -> Vec<String> {
        let named =
            |line: &LinkLine| if let Heading::Named(it) = &line.heading { Some(it.to_lowercase()) } else { None };
        self.lines.iter().filter_map(named).collect()
    }

    pub(super) fn has_blank_corner(&self) -> bool {
        self.lines.iter().any(|line| line.heading == Heading::Blank)
    }

    pub fn is_of(&self, table: &Table) -> bool {
        matches!(table.kind, TableKind::Linked(linked) if linked.link == self.place())
    }
}

impl LinkLine {
    pub fn cell(&self, column: u32) -> Place {
        Place { column, ..self.place }
    }
}

fn read_start(cell: &str) -> Option<(Address, Axis)> {
    let cell = text::keyword(cell);
    let (address, heads) = cell.strip_suffix(SIDEWAYS).map_or((&*cell, Axis::Columns), |it| (it, Axis::Rows));
    Some((Address::parse(&address.to_uppercase()).filter(|it| it.row <= Address::LAST.row)?, heads))
}

fn write_start((address, heads): (Address, Axis)) -> String {
    format!("{address}{}", if heads == Axis::Rows { SIDEWAYS } else { "" })
}
