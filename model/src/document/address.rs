//! Where things are: on a sheet, and within a table.

use std::fmt;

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
    pub fn new(row: u32, column: u32) -> Self {
        Self { row, column }
    }

    pub fn offset(self, rows: usize, columns: usize) -> Self {
        Self::new(self.row + rows as u32, self.column + columns as u32)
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
        let (mut letters, mut rest) = (String::new(), self.column + 1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        write!(out, "{letters}{}", self.row + 1)
    }
}

/// A rectangle of a sheet, with both corners inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Area {
    pub first: Address,
    pub last: Address,
}

impl Area {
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

    pub fn addresses(self) -> impl Iterator<Item = Address> {
        let columns = self.first.column..=self.last.column;
        (self.first.row..=self.last.row)
            .flat_map(move |row| columns.clone().map(move |column| Address::new(row, column)))
    }
}
