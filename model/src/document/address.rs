//! Where things are: on a sheet, and within a table.

use std::fmt;
use std::ops::Range;

/// Stays with a table through every edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TableId(pub u32);

/// A cell of a table. Row 0 is the title and row 1 the headers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub table: TableId,
    pub row: u32,
    pub column: u32,
}

impl Place {
    /// Stands for text that came with the request and is in no cell.
    pub const REQUEST: Self = Self { table: TableId(u32::MAX), row: 0, column: 0 };

    pub fn new(table: TableId, row: usize, column: usize) -> Self {
        Self { table, row: row as u32, column: column as u32 }
    }

    /// The row's number among the body rows, from 1.
    pub fn body_row(self) -> Option<u32> {
        self.row.checked_sub(1).filter(|&row| row > 0)
    }
}

/// A cell of a sheet, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address {
    pub row: u32,
    pub column: u32,
}

impl Address {
    /// The far corner of every sheet.
    pub const LAST: Self = Self { row: (1 << 20) - 1, column: (1 << 14) - 1 };

    pub fn new(row: u32, column: u32) -> Self {
        Self { row, column }
    }

    pub fn offset(self, rows: usize, columns: usize) -> Self {
        Self::new(self.row + rows as u32, self.column + columns as u32)
    }

    /// Goes the way that leads from `from` to `to`, and stops at the sheet's first row and column.
    pub fn carried(self, from: Self, to: Self) -> Self {
        let line = |own: u32, from: u32, to: u32| own.saturating_add(to).saturating_sub(from);
        Self::new(line(self.row, from.row, to.row), line(self.column, from.column, to.column))
    }

    pub fn line(self, axis: Axis) -> u32 {
        if axis == Axis::Rows { self.row } else { self.column }
    }

    pub fn with_line(self, axis: Axis, line: u32) -> Self {
        if axis == Axis::Rows { Self { row: line, ..self } } else { Self { column: line, ..self } }
    }

    /// `C` for column 2.
    pub fn column_letters(column: u32) -> String {
        let (mut letters, mut rest) = (String::new(), column + 1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        letters
    }

    /// Reads `C12`.
    pub fn parse(text: &str) -> Option<Self> {
        let (letters, digits) = text.split_at(text.find(|letter: char| !letter.is_ascii_uppercase())?);
        let column = (letters.len() <= 3)
            .then(|| letters.bytes().fold(0, |sum, letter| sum * 26 + u32::from(letter - b'A') + 1))?;
        Some(Self::new(digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", Self::column_letters(self.column), self.row + 1)
    }
}

/// A rectangle of a sheet, with both corners inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Area {
    pub first: Address,
    pub last: Address,
}

impl Area {
    pub const SHEET: Self = Self { first: Address { row: 0, column: 0 }, last: Address::LAST };

    pub fn cell(address: Address) -> Self {
        Self { first: address, last: address }
    }

    /// Reads `B2:C12` or `C12`.
    pub fn parse(text: &str) -> Option<Self> {
        let (first, last) = text.split_once(':').unwrap_or((text, text));
        Some(Self::cell(Address::parse(first)?).union(Self::cell(Address::parse(last)?)))
    }

    pub fn height(self) -> usize {
        (self.last.row - self.first.row) as usize + 1
    }

    pub fn width(self) -> usize {
        (self.last.column - self.first.column) as usize + 1
    }

    pub fn contains(self, address: Address) -> bool {
        self.overlaps(Self::cell(address))
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.is_within(0, other)
    }

    /// Whether no empty row or column lies between the two.
    pub fn touches(self, other: Self) -> bool {
        self.is_within(1, other)
    }

    fn is_within(self, reach: u32, other: Self) -> bool {
        self.first.row <= other.last.row + reach
            && other.first.row <= self.last.row + reach
            && self.first.column <= other.last.column + reach
            && other.first.column <= self.last.column + reach
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            first: Address::new(self.first.row.min(other.first.row), self.first.column.min(other.first.column)),
            last: Address::new(self.last.row.max(other.last.row), self.last.column.max(other.last.column)),
        }
    }

    pub fn covers(self, other: Self) -> bool {
        self.contains(other.first) && self.contains(other.last)
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        self.overlaps(other).then(|| Self {
            first: Address::new(self.first.row.max(other.first.row), self.first.column.max(other.first.column)),
            last: Address::new(self.last.row.min(other.last.row), self.last.column.min(other.last.column)),
        })
    }

    /// The same shape, starting at `first`.
    pub fn placed_at(self, first: Address) -> Self {
        Self { first, last: self.last.carried(self.first, first) }
    }

    /// Its rows, or its columns.
    pub fn lines(self, axis: Axis) -> Range<u32> {
        self.first.line(axis)..self.last.line(axis) + 1
    }

    /// `lines` must not be empty.
    pub fn with_lines(self, axis: Axis, lines: Range<u32>) -> Self {
        Self { first: self.first.with_line(axis, lines.start), last: self.last.with_line(axis, lines.end - 1) }
    }

    pub fn addresses(self) -> impl Iterator<Item = Address> {
        let columns = self.first.column..=self.last.column;
        (self.first.row..=self.last.row)
            .flat_map(move |row| columns.clone().map(move |column| Address::new(row, column)))
    }
}

impl fmt::Display for Area {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.first == self.last { self.first.fmt(out) } else { write!(out, "{}:{}", self.first, self.last) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Rows,
    Columns,
}

impl Axis {
    pub fn across(self) -> Self {
        if self == Self::Rows { Self::Columns } else { Self::Rows }
    }

    /// How many lines a sheet has.
    pub fn end(self) -> u32 {
        Address::LAST.line(self) + 1
    }
}
