//! Changes to where cells are, and what each does to whatever points at cells. The rules are Excel's.

use std::ops::Range;

use super::formula::{LOST, Selector, Sheets, TokenKind, is_same_name, rewritten, with_references};
use super::{Address, Area, Axis};

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Move(Move),
    /// Rows are added under `row`, the last of a table. Formats that end there go on, and so does `excel_table`.
    Append {
        sheet: String,
        row: Area,
        count: u32,
        excel_table: Option<Area>,
    },
    /// Rows have been put above `rows`, which were all the data of an Excel table. What covered those covers these too.
    Prepend {
        sheet: String,
        rows: Area,
        count: u32,
    },
    /// A column of an Excel table gets another name, or goes.
    RenameColumn {
        table: String,
        from: String,
        to: Option<String>,
    },
    DropExcelTable(String),
    DropSheet(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Move {
    pub sheet: String,
    pub axis: Axis,
    /// Its cells are deleted, unless a piece takes them somewhere.
    pub region: Area,
    /// Slices of the region along the axis, in order, each with where its first cell goes.
    pub pieces: Vec<(Area, Address)>,
    /// What the region has become. Other cells that were here are overwritten.
    pub landing: Option<Area>,
    /// For a table that is cut and pasted: the empty space around it. A range that reaches further stays.
    pub surroundings: Option<Area>,
}

/// What a range is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Reference,
    /// A conditional format, a validation or a filter, which new rows take on from the row above.
    Format,
}

impl Move {
    /// Inserts lines at `at`, or deletes them from there on, as far across the sheet as `band` reaches.
    pub(super) fn shift(sheet: &str, band: Area, axis: Axis, at: u32, count: i32) -> Self {
        let region = band.with_lines(axis, at..axis.end().max(at + 1));
        let (from, to) = (at + count.min(0).unsigned_abs(), at + count.max(0).unsigned_abs());
        let rest = (from < axis.end()).then(|| region.with_lines(axis, from..axis.end()));
        let pieces = rest.map(|rest| (rest, rest.first.with_line(axis, to))).into_iter().collect();
        Self { sheet: sheet.to_owned(), axis, region, pieces, landing: None, surroundings: None }
    }

    /// Whether whole rows or columns move, and so their sizes too.
    pub fn takes_lines(&self, axis: Axis) -> bool {
        self.axis == axis && self.region.lines(axis.across()) == Area::SHEET.lines(axis.across())
    }

    fn pieces_in(&self, lines: Range<u32>) -> impl Iterator<Item = &(Area, Address)> {
        let skipped = self.pieces.partition_point(|(piece, _)| piece.last.line(self.axis) < lines.start);
        self.pieces[skipped..].iter().take_while(move |(piece, _)| piece.first.line(self.axis) < lines.end)
    }

    fn area(&self, area: Area) -> Option<Area> {
        let is_whole_line = area.lines(self.axis) == Area::SHEET.lines(self.axis);
        if !area.overlaps(self.region) || is_whole_line || self.surroundings.is_some_and(|it| !it.covers(area)) {
            return Some(area);
        }
        let moved = self.pieces_in(area.lines(self.axis)).filter_map(|&(piece, to)| {
            let part = area.intersection(piece)?;
            part.placed_at(part.first.carried(piece.first, to)).intersection(Area::SHEET)
        });
        let unmoved = [Axis::Rows, Axis::Columns].into_iter().flat_map(|axis| {
            let (own, taken) = (area.lines(axis), self.region.lines(axis));
            let sides = [own.start..taken.start, taken.end..own.end];
            sides.into_iter().filter(|side| !side.is_empty()).map(move |side| area.with_lines(axis, side))
        });
        let whole = moved.chain(unmoved.filter(|_| self.surroundings.is_none())).reduce(Area::union)?;
        // A range to the sheet's end stays one.
        let is_open = area.last.line(self.axis) + 1 == self.axis.end() && area.first != area.last;
        Some(if is_open { whole.with_lines(self.axis, whole.first.line(self.axis)..self.axis.end()) } else { whole })
    }
}

impl Change {
    /// The sheet whose cells it moves or adds to.
    pub fn sheet(&self) -> Option<&str> {
        match self {
            Self::Move(Move { sheet, .. }) | Self::Append { sheet, .. } | Self::Prepend { sheet, .. } => Some(sheet),
            _ => None,
        }
    }

    /// Where the content of a cell goes.
    pub fn cell(&self, sheet: &str, address: Address) -> Option<Address> {
        match self {
            Self::Move(it) if it.sheet == sheet && it.region.contains(address) => {
                it.area(Area::cell(address)).map(|area| area.first)
            }
            Self::Move(it) if it.sheet == sheet && it.landing.is_some_and(|it| it.contains(address)) => None,
            _ => Some(address),
        }
    }

    /// Where the size and style of a whole row or column go.
    pub fn line(&self, sheet: &str, axis: Axis, line: u32) -> Option<u32> {
        match self {
            Self::Move(it) if it.takes_lines(axis) => {
                self.cell(sheet, Address::default().with_line(axis, line)).map(|address| address.line(axis))
            }
            _ => Some(line),
        }
    }

    /// What a range becomes. `None` when all of its cells are deleted.
    pub fn area(&self, sheet: &str, area: Area, purpose: Purpose) -> Option<Area> {
        match self {
            Self::Move(it) if is_same_name(&it.sheet, sheet) => it.area(area),
            Self::Append { sheet: own, row, count, excel_table } if is_same_name(own, sheet) => {
                let is_whole_column = |table: Area| table.covers(area) && area.first.row <= table.first.row + 1;
                let goes_on = match purpose {
                    Purpose::Format => row.contains(area.last) && area.height() > 1,
                    Purpose::Reference => excel_table.is_some_and(is_whole_column) && area.height() > 1,
                };
                let count = if goes_on && area.last.row == row.last.row { *count } else { 0 };
                Some(Area { last: area.last.offset(count as usize, 0), ..area })
            }
            Self::Prepend { sheet: own, rows, count }
                if is_same_name(own, sheet) && rows.covers(area) && area.height() == rows.height().max(2) =>
            {
                Some(area.with_lines(Axis::Rows, area.first.row - count..area.last.row + 1))
            }
            Self::DropSheet(own) if is_same_name(own, sheet) => None,
            _ => Some(area),
        }
    }

    /// A chart or picture keeps its size, and goes where its first cell goes.
    pub fn anchored(&self, sheet: &str, area: Area) -> Area {
        let first = self.area(sheet, Area::cell(area.first), Purpose::Reference);
        first.map_or(area, |first| area.placed_at(first.first))
    }

    /// Whether a range holds other cells afterwards, or the same ones in another order.
    pub(super) fn disturbs(&self, sheet: &str, area: Area) -> bool {
        match self {
            Self::Move(it) if it.sheet == sheet => {
                let is_reached = area.overlaps(it.region) || it.landing.is_some_and(|it| it.overlaps(area));
                is_reached && !it.pieces_in(area.lines(it.axis)).any(|(piece, _)| piece.covers(area))
            }
            Self::Append { sheet: own, row, .. } => own == sheet && area.overlaps(*row) && area.height() > 1,
            Self::Prepend { sheet: own, rows, .. } => own == sheet && area.overlaps(*rows),
            _ => false,
        }
    }

    /// What a formula on the sheet `home` becomes, if it changes.
    pub fn formula(&self, formula: &str, home: Option<&str>) -> Option<String> {
        match self {
            Self::Move(_) | Self::Append { .. } | Self::Prepend { .. } => {
                with_references(formula, |sheets, reference| {
                    let sheet = match sheets {
                        Sheets::Own => home,
                        Sheets::Named(name) => Some(name.as_str()),
                        Sheets::Several(..) | Sheets::Elsewhere => None,
                    };
                    let (Some(sheet), old) = (sheet, reference.area()) else { return Some(reference) };
                    let new = self.area(sheet, old, Purpose::Reference)?;
                    Some(if new == old { reference } else { reference.with_area(new) })
                })
            }
            Self::RenameColumn { table, from, to } => rewritten(formula, |token| {
                let TokenKind::Structured(name, inside) = token.kind else { return None };
                let mut selector =
                    (is_same_name(name, table) && token.prefix.is_empty()).then(|| Selector::parse(inside))?;
                selector.columns.iter().find(|column| is_same_name(column, from))?;
                let Some(to) = to else { return Some(LOST.to_owned()) };
                selector.columns.iter_mut().filter(|it| is_same_name(it, from)).for_each(|it| it.clone_from(to));
                Some(format!("{name}[{selector}]"))
            }),
            Self::DropExcelTable(table) => rewritten(formula, |token| match token.kind {
                TokenKind::Structured(name, _) | TokenKind::Name(name) if token.prefix.is_empty() => {
                    is_same_name(name, table).then(|| LOST.to_owned())
                }
                _ => None,
            }),
            Self::DropSheet(sheet) => rewritten(formula, |token| match &token.sheets {
                Sheets::Named(name) if is_same_name(name, sheet) => Some(LOST.to_owned()),
                _ => None,
            }),
        }
    }
}
