//! A table: a rectangle of cells that mirrors its block on the sheet.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::Arc;

use super::{Address, Area, Axis, Cell, Linked, Place, Policy, TableId};
use crate::values::spelling::Spelling;
use crate::values::text;

pub const TITLE_ROW: usize = 0;
pub const HEADER_ROW: usize = 1;
pub const FIRST_BODY_ROW: usize = 2;
/// Ends the title of a table that came from standard DMN.
pub const STANDARD_MARK: &str = "[DMN]";

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub id: TableId,
    pub kind: TableKind,
    /// An index into the document's sheets.
    pub sheet: usize,
    pub origin: Address,
    /// The title row, the headers, then the body, all of one width. A goal's one cell is in the header row.
    pub rows: Vec<Arc<Vec<Cell>>>,
    /// In a rule table, how many input columns follow the first column.
    pub inputs: usize,
    pub split: Split,
    /// Column widths in points, as far as the user has dragged them.
    pub widths: Vec<Option<f32>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableKind {
    Glossary(GlossaryKind),
    /// Decisions, constraints and data: the first column holds the hit policy and row numbers.
    Rules,
    Goal,
    /// A block of the user's own data. Its title is not on the sheet, and nor is its header row if it lies sideways.
    Linked(Linked),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlossaryKind {
    Type,
    Function,
    Constant,
    Relation,
    Boolean,
    /// Where the user's own data is, and what it holds.
    Link,
    /// Values that the user has fixed.
    Pin,
}

/// How we know where the inputs end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    Stated,
    ByColour,
    ByMeaning,
    Unknown,
}

impl GlossaryKind {
    pub const ALL: [Self; 5] = [Self::Type, Self::Function, Self::Constant, Self::Relation, Self::Boolean];

    /// Whether its rows declare names.
    pub fn declares(self) -> bool {
        Self::ALL.contains(&self)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Type => "Type",
            Self::Function => "Function",
            Self::Constant => "Constant",
            Self::Relation => "Relation",
            Self::Boolean => "Boolean",
            Self::Link => "Linked data",
            Self::Pin => "Pinned",
        }
    }

    pub fn headers(self) -> &'static [&'static str] {
        match self {
            Self::Type => &["Name", "Type", "Values"],
            Self::Function | Self::Constant => &["Name", "Type"],
            Self::Relation | Self::Boolean => &["Name"],
            Self::Pin => &["Name", "Value"],
            Self::Link => &["Sheet", "Starts at", "Heading", "Holds"],
        }
    }

    pub fn from_title(title: &str) -> Option<Self> {
        let title = text::keyword(title);
        let singular = title.strip_suffix('s').unwrap_or(&title);
        Self::ALL.into_iter().find(|kind| kind.title().eq_ignore_ascii_case(singular))
    }
}

impl Table {
    /// A table made in the studio. `rows` are the headers and the body, without a rule table's row numbers.
    pub fn new(
        id: TableId,
        kind: TableKind,
        title: &str,
        inputs: usize,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let mut cells: Vec<Vec<Cell>> = vec![vec![Cell::new(title)]];
        for (number, row) in rows.into_iter().enumerate() {
            let number = (kind == TableKind::Rules && number > 0).then(|| number.to_string());
            cells.push(number.iter().chain(&row).map(|text| Cell::new(text)).collect());
        }
        let width = cells.iter().map(Vec::len).max().unwrap_or(1);
        cells.iter_mut().for_each(|row| row.resize(width, Cell::default()));
        let rows = cells.into_iter().map(Arc::new).collect();
        let mut table = Self {
            id,
            kind,
            sheet: 0,
            origin: Address::default(),
            rows,
            inputs,
            split: Split::Stated,
            widths: Vec::new(),
        };
        table.set_title(title);
        table
    }

    /// Writes the title merged over the first column and the inputs, or over the whole of any other table.
    pub fn set_title(&mut self, title: &str) {
        let span = if self.kind == TableKind::Rules { 1 + self.inputs } else { self.width() };
        let row = Arc::make_mut(&mut self.rows[TITLE_ROW]);
        let (old, style) = (row[0].text.clone(), row[0].style);
        let content = if *old == *title { row[0].clone() } else { Cell::new(title) };
        for (column, cell) in row.iter_mut().enumerate() {
            if column < span {
                *cell = Cell { style, merge: Some(NonZeroU32::MAX), ..content.clone() };
            } else if cell.text == old {
                *cell = Cell { style: style.map(|_| 0), ..Cell::default() };
            }
        }
        self.split = Split::Stated;
    }

    pub fn title(&self) -> String {
        text::plain(self.text(TITLE_ROW, 0)).trim_end_matches(STANDARD_MARK).trim_end().to_owned()
    }

    /// A goal to improve something may be followed by others. One to get solutions stands alone.
    pub fn takes_rows(&self) -> bool {
        let goal = || text::keyword(self.text(HEADER_ROW, 0));
        self.kind != TableKind::Goal || ["minimi", "maximi"].iter().any(|verb| goal().starts_with(verb))
    }

    pub fn takes_columns(&self) -> bool {
        matches!(self.kind, TableKind::Rules | TableKind::Linked(_))
    }

    /// For a Goal table: its rows on one line.
    pub fn goal_text(&self) -> String {
        let rows = (HEADER_ROW..self.rows.len()).map(|row| text::plain(self.text(row, 0)));
        rows.filter(|goal| !goal.is_empty()).collect::<Vec<_>>().join(", then ")
    }

    /// Whether the table keeps DMN's meaning where that differs from cDMN's.
    pub fn is_standard(&self) -> bool {
        self.text(TITLE_ROW, 0).trim_end().ends_with(STANDARD_MARK)
    }

    pub fn width(&self) -> usize {
        self.rows.first().map_or(0, |row| row.len())
    }

    pub fn body_rows(&self) -> Range<usize> {
        FIRST_BODY_ROW..self.rows.len().max(FIRST_BODY_ROW)
    }

    pub fn cell(&self, row: usize, column: usize) -> Option<&Cell> {
        self.rows.get(row)?.get(column)
    }

    /// The text as typed, or nothing outside the table.
    pub fn text(&self, row: usize, column: usize) -> &str {
        self.cell(row, column).map_or("", |cell| &cell.text)
    }

    pub fn place(&self, row: usize, column: usize) -> Place {
        Place::new(self.id, row, column)
    }

    pub fn area(&self) -> Area {
        Area {
            first: self.origin,
            last: self.address(self.rows.len().saturating_sub(1), self.width().saturating_sub(1)),
        }
    }

    /// How many of its first rows are not on the sheet.
    pub fn unwritten_rows(&self) -> usize {
        self.heads().map_or(0, |heads| if heads == Axis::Columns { HEADER_ROW } else { FIRST_BODY_ROW })
    }

    pub fn address(&self, row: usize, column: usize) -> Address {
        self.origin.offset(row.saturating_sub(self.unwritten_rows()), column)
    }

    /// Whether its cells are plain values, as in a spreadsheet.
    pub fn holds_data(&self) -> bool {
        self.heads().is_some() || self.policy() == Some(Policy::Data)
    }

    /// `None` for glossary and goal tables, and for a corner that holds no known policy.
    pub fn policy(&self) -> Option<Policy> {
        (self.kind == TableKind::Rules).then(|| policy_of(self.text(TITLE_ROW, 0), self.text(HEADER_ROW, 0)))?
    }

    /// The first column that holds content rather than row numbers.
    pub fn first_column(&self) -> usize {
        usize::from(self.kind == TableKind::Rules)
    }

    /// The columns that carry meaning: not row numbers, and not the notes at the end.
    pub fn content_columns(&self) -> Range<usize> {
        let is_notes = |column: &usize| self.heads().is_none() && heads_notes(self.text(HEADER_ROW, *column));
        let notes = (self.first_column()..self.width()).rev().take_while(is_notes).count();
        self.first_column()..self.width() - notes
    }

    pub fn input_columns(&self) -> Range<usize> {
        let content = self.content_columns();
        content.start..(content.start + self.inputs).min(content.end)
    }

    pub fn output_columns(&self) -> Range<usize> {
        self.input_columns().end..self.content_columns().end
    }

    /// Whether a merge only widens the previous column into this one.
    pub fn continues_previous_column(&self, column: usize) -> bool {
        column > 0
            && self.rows[HEADER_ROW..].iter().all(|row| {
                let (previous, cell) = (&row[column - 1], &row[column]);
                cell.merge == previous.merge && (cell.merge.is_some() || cell.is_blank() && previous.is_blank())
            })
            && self.rows[HEADER_ROW][column].merge.is_some()
    }

    /// A cell that the spreadsheet holds as a number tells nothing of how its neighbours were typed.
    pub(crate) fn spelling(&self, column: usize) -> Spelling {
        let cells = self.body_rows().filter_map(|row| self.cell(row, column));
        Spelling::of(cells.filter(|cell| !cell.stored.is_number()).map(|cell| &*cell.text))
    }

    pub(crate) fn header_spelling(&self) -> Spelling {
        Spelling::of(self.output_columns().map(|column| self.text(HEADER_ROW, column)))
    }

    pub fn is_blank_row(&self, row: usize) -> bool {
        self.content_columns().all(|column| text::is_blank(self.text(row, column)))
    }
}

pub(super) fn policy_of(title: &str, corner: &str) -> Option<Policy> {
    if text::is_blank(corner) {
        let title = text::keyword(title);
        return (title.contains("data table") || title.contains("datatable")).then_some(Policy::Data);
    }
    Policy::parse(corner)
}

pub(crate) fn heads_notes(header: &str) -> bool {
    matches!(&*text::keyword(header), "annotation" | "annotations")
}
