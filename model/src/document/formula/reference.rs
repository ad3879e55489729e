//! A reference to cells, as a formula writes it: `B2`, `$B$2:C5`, `B:C` or `2:5`.

use std::fmt;

use crate::document::{Address, Area};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    first: Corner,
    last: Option<Corner>,
}

/// A whole column has no row, and a whole row no column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Corner {
    column: Option<Line>,
    row: Option<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Line {
    index: u32,
    /// Has a dollar sign.
    is_fixed: bool,
}

impl Reference {
    /// The reference that `text` starts with, and its length.
    pub fn starting(text: &str) -> Option<(Self, usize)> {
        let (first, length) = Corner::starting(text)?;
        let shape = |corner: Corner| (corner.column.is_some(), corner.row.is_some());
        let last = text[length..].strip_prefix(':').and_then(Corner::starting);
        match last.filter(|(last, _)| shape(*last) == shape(first)) {
            Some((last, more)) => Some((Self { first, last: Some(last) }, length + 1 + more)),
            None => (shape(first) == (true, true)).then_some((Self { first, last: None }, length)),
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        Self::starting(text).filter(|(_, length)| *length == text.len()).map(|(reference, _)| reference)
    }

    pub fn area(self) -> Area {
        let first = self.first.address(Address::default());
        Area::cell(first).union(Area::cell(self.last.unwrap_or(self.first).address(Address::LAST)))
    }

    /// Points at `area`, with the same dollar signs.
    pub fn with_area(self, area: Area) -> Self {
        let last = self.last.or((area.first != area.last).then_some(self.first));
        Self { first: self.first.at(area.first), last: last.map(|corner| corner.at(area.last)) }
    }

    /// As it reads when its formula is copied from one cell to another. `None` if that is off the sheet.
    pub fn copied(self, from: Address, to: Address) -> Option<Self> {
        let copy = self.wrapped(from, to);
        let is_sound = |old: Option<Line>, new: Option<Line>, from: u32, to: u32| {
            old.zip(new).is_none_or(|(old, new)| old.is_fixed || old.index + to == new.index + from)
        };
        let mut corners = [(self.first, copy.first)].into_iter().chain(self.last.zip(copy.last));
        let stays_on_sheet = corners.all(|(old, new)| {
            is_sound(old.row, new.row, from.row, to.row) && is_sound(old.column, new.column, from.column, to.column)
        });
        stays_on_sheet.then_some(copy)
    }

    /// The same, going round at the sheet's edges as names and conditional formats do.
    pub fn wrapped(self, from: Address, to: Address) -> Self {
        let moved = |line: Line, from: u32, to: u32, last: u32| {
            let index = line.index.wrapping_add(to).wrapping_sub(from) % (last + 1);
            if line.is_fixed { line } else { Line { index, ..line } }
        };
        let corner = |corner: Corner| Corner {
            column: corner.column.map(|it| moved(it, from.column, to.column, Address::LAST.column)),
            row: corner.row.map(|it| moved(it, from.row, to.row, Address::LAST.row)),
        };
        Self { first: corner(self.first), last: self.last.map(corner) }
    }
}

impl Corner {
    fn starting(text: &str) -> Option<(Self, usize)> {
        let run = |from: usize, test: fn(&u8) -> bool| {
            let is_fixed = text[from..].starts_with('$');
            let start = from + usize::from(is_fixed);
            let end = start + text.as_bytes()[start..].iter().take_while(|byte| test(byte)).count();
            (end > start).then(|| (is_fixed, &text[start..end], end))
        };
        let (mut corner, mut end) = (Self { column: None, row: None }, 0);
        if let Some((is_fixed, letters, after)) = run(0, u8::is_ascii_alphabetic) {
            let index = Address::parse(&format!("{}1", letters.to_ascii_uppercase()))?.column;
            (corner.column, end) = (Some((index <= Address::LAST.column).then_some(Line { index, is_fixed })?), after);
        }
        if let Some((is_fixed, digits, after)) = run(end, u8::is_ascii_digit) {
            let index = digits.parse::<u32>().ok()?.checked_sub(1).filter(|&it| it <= Address::LAST.row)?;
            (corner.row, end) = (Some(Line { index, is_fixed }), after);
        }
        let goes_on = text[end..].starts_with(|it| super::tokens::is_word_letter(it) || "([!".contains(it));
        (end > 0 && !goes_on).then_some((corner, end))
    }

    fn address(self, missing: Address) -> Address {
        Address::new(self.row.map_or(missing.row, |it| it.index), self.column.map_or(missing.column, |it| it.index))
    }

    fn at(self, address: Address) -> Self {
        Self {
            column: self.column.map(|it| Line { index: address.column, ..it }),
            row: self.row.map(|it| Line { index: address.row, ..it }),
        }
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.first.fmt(out)?;
        self.last.map_or(Ok(()), |last| write!(out, ":{last}"))
    }
}

impl fmt::Display for Corner {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let dollar = |line: Line| if line.is_fixed { "$" } else { "" };
        self.column.map_or(Ok(()), |it| write!(out, "{}{}", dollar(it), Address::column_letters(it.index)))?;
        self.row.map_or(Ok(()), |it| write!(out, "{}{}", dollar(it), it.index + 1))
    }
}
