//! The look of tables made in the studio.

use std::collections::BTreeMap;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder};

use crate::document::{ANSWER_HEADER_ROW, HEADER_ROW, Layout, Placed, TITLE_ROW, Table, TableKind};

/// The pixels of one digit in the default font, which is the unit of column widths.
const DIGIT_PIXELS: f64 = 7.0;
const WIDEST_FITTED_COLUMN: usize = 60;
const DEFAULT_WIDTH: f64 = 9.0;
const INPUT_FILL: u32 = 0xC6E0B4;
const OUTPUT_FILL: u32 = 0xDDEBF7;
const PLAIN_FILL: u32 = 0xEDEDED;
pub(super) const LINE: u32 = 0xBFBFBF;

/// The look of a cell that was made in the studio.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Title,
    Header(u32),
    RowNumber,
    Body,
    Plain,
}

impl Role {
    pub fn of(placed: &Placed) -> Self {
        let Some(table) = placed.table else {
            return match placed.address.row {
                ANSWER_HEADER_ROW if placed.is_of_answer => Self::Header(OUTPUT_FILL),
                1..ANSWER_HEADER_ROW if placed.is_of_answer => Self::Title,
                _ => Self::Plain,
            };
        };
        let (row, column) = table.position(placed.address);
        let is_rules = table.kind == TableKind::Rules;
        match row {
            HEADER_ROW if table.heads().is_some() => Self::Header(PLAIN_FILL),
            _ if table.heads().is_some() => Self::Plain,
            TITLE_ROW if column == 0 || !table.text(row, column).is_empty() => Self::Title,
            TITLE_ROW => Self::Plain,
            HEADER_ROW if table.kind == TableKind::Goal => Self::Body,
            HEADER_ROW if is_rules && column <= table.inputs => Self::Header(INPUT_FILL),
            HEADER_ROW if is_rules && table.content_columns().contains(&column) => Self::Header(OUTPUT_FILL),
            HEADER_ROW => Self::Header(PLAIN_FILL),
            _ if is_rules && column == 0 => Self::RowNumber,
            _ => Self::Body,
        }
    }

    pub fn format(self) -> Format {
        let boxed = Format::new()
            .set_border(FormatBorder::Thin)
            .set_border_color(LINE)
            .set_align(FormatAlign::Left)
            .set_align(FormatAlign::VerticalCenter);
        match self {
            Self::Title => Format::new().set_bold(),
            Self::Header(fill) => boxed.set_bold().set_background_color(fill),
            Self::RowNumber => boxed.set_font_color(0x7F7F7F),
            Self::Body => boxed,
            Self::Plain => Format::new(),
        }
    }
}

/// The width in digits of a column that the user has dragged.
pub(super) fn dragged_widths(table: &Table) -> impl Iterator<Item = (u32, f64)> {
    let widths = (table.origin.column..).zip(&table.widths);
    widths.filter_map(|(column, points)| Some((column, (f64::from((*points)?) / DIGIT_PIXELS).round())))
}

/// The columns that need more than the default width for their tables, with how many digits they need.
pub(super) fn fitted_widths<'a>(layout: &Layout, tables: impl Iterator<Item = &'a Table>) -> BTreeMap<u32, f64> {
    let mut widths = BTreeMap::<u32, f64>::new();
    let mut need = |column, width: f64| {
        let needed = widths.entry(column).or_default();
        *needed = needed.max(width);
    };
    for placed in layout.cells.iter().filter(|it| it.is_of_answer && it.address.row >= ANSWER_HEADER_ROW) {
        need(placed.address.column, placed.cell.text.chars().count().min(WIDEST_FITTED_COLUMN) as f64 * 1.1 + 4.0);
    }
    for table in tables {
        for (row, cells) in table.rows.iter().enumerate().skip(table.unwritten_rows()) {
            // A title may run on into empty cells, but not past its merge.
            let title_span = cells.iter().filter(|cell| !cell.text.is_empty()).count();
            for (column, cell) in (table.origin.column..).zip(cells.iter()).filter(|_| row > 0 || title_span > 1) {
                let length = cell.text.chars().count().div_ceil(if row == 0 { title_span } else { 1 });
                need(column, length.min(WIDEST_FITTED_COLUMN) as f64 * 1.1 + 2.0);
            }
        }
        dragged_widths(table).for_each(|(column, width)| need(column, width));
    }
    widths.retain(|_, width| *width > DEFAULT_WIDTH);
    widths
}
