//! The sizes of one table's columns and rows.

use cdmn_model::document::{FIRST_BODY_ROW, HEADER_ROW, Table, TableKind};
use egui::{Rangef, Ui};

use crate::window::theme::{self, CELL_PADDING, ROW_HEIGHT, TALL_ROW_HEIGHT, TEXT_SIZE};
use crate::window::widgets::text_width;

const NARROWEST: f32 = 82.0;
/// Columns are squeezed to this before the table scrolls sideways.
const SQUEEZED: f32 = 112.0;
const WIDEST: f32 = 480.0;
const SAMPLED_ROWS: usize = 300;

pub struct Geometry {
    /// Where each column starts, and where the last ends. A rule table's first column is its gutter.
    edges: Vec<f32>,
    /// The width of the row numbers.
    pub gutter: f32,
    pub header_height: f32,
    pub row_height: f32,
    /// The body rows shown, with the blank one at the end.
    pub rows: usize,
}

impl Geometry {
    pub fn new(ui: &Ui, table: &Table, shown_rows: usize, available: f32, dragged: Option<(usize, f32)>) -> Self {
        let gutter = if table.kind == TableKind::Goal {
            0.0
        } else {
            46.0_f32.max(20.0 + 8.0 * table.rows.len().ilog10() as f32 + 8.0)
        };
        let columns = table.first_column()..table.width();
        let needs: Vec<[f32; 2]> = columns.clone().map(|column| need(ui, table, column)).collect();
        let fixed: Vec<Option<f32>> = columns
            .map(|column| {
                dragged.filter(|it| it.0 == column).map(|it| it.1).or(table.widths.get(column).copied().flatten())
            })
            .collect();
        let natural = |index: usize| needs[index][0].max(needs[index][1]).clamp(NARROWEST, WIDEST);
        let total_at =
            |cap: f32| (0..needs.len()).map(|index| fixed[index].unwrap_or(natural(index).min(cap))).sum::<f32>();
        let room = available - gutter;
        let cap = (0..)
            .map(|step| WIDEST - 4.0 * step as f32)
            .find(|&cap| cap <= SQUEEZED || total_at(cap) <= room)
            .unwrap_or(SQUEEZED);
        let share =
            (room - total_at(cap)).max(0.0) / fixed.iter().filter(|width| width.is_none()).count().max(1) as f32;
        let widths: Vec<f32> =
            (0..needs.len()).map(|index| fixed[index].unwrap_or(natural(index).min(cap) + share)).collect();
        let height = |part: usize| {
            if needs.iter().zip(&widths).any(|(need, width)| need[part] > *width + 0.5) {
                TALL_ROW_HEIGHT
            } else {
                ROW_HEIGHT
            }
        };

        let mut edges = if table.kind == TableKind::Rules { vec![0.0, gutter] } else { vec![gutter] };
        widths.iter().for_each(|width| edges.push(edges[edges.len() - 1] + width));
        let row_height = if table.rows.len() <= SAMPLED_ROWS { height(1) } else { ROW_HEIGHT };
        Self {
            edges,
            gutter,
            header_height: height(0) + 3.0,
            row_height,
            rows: shown_rows + usize::from(table.takes_rows()),
        }
    }

    pub fn column(&self, column: usize) -> Rangef {
        let column = column.min(self.edges.len() - 2);
        Rangef::new(self.edges[column], self.edges[column + 1])
    }

    pub fn column_at(&self, x: f32) -> usize {
        self.edges.partition_point(|&edge| edge <= x).clamp(1, self.edges.len() - 1) - 1
    }

    pub fn width(&self) -> f32 {
        self.edges[self.edges.len() - 1]
    }

    pub fn height_for(&self, most_rows: usize) -> f32 {
        self.header_height + self.rows.min(most_rows) as f32 * self.row_height
    }

    /// The top of the body row shown at a position.
    pub fn row_top(&self, position: usize) -> f32 {
        self.header_height + position as f32 * self.row_height
    }

    pub fn position_at(&self, y: f32) -> usize {
        (((y - self.header_height) / self.row_height).max(0.0) as usize).min(self.rows.saturating_sub(1))
    }
}

/// The widths that a column's header and its longest cell need.
fn need(ui: &Ui, table: &Table, column: usize) -> [f32; 2] {
    let sample = table
        .rows
        .iter()
        .skip(FIRST_BODY_ROW)
        .take(SAMPLED_ROWS)
        .chain(table.rows[FIRST_BODY_ROW.min(table.rows.len())..].last());
    let longest = sample.map(|row| &*row[column].text).max_by_key(|text| text.len()).unwrap_or_default();
    let header = Some(table.text(HEADER_ROW, column))
        .filter(|header| !header.is_empty())
        .unwrap_or(super::prompts::for_cell(table, HEADER_ROW, column));
    [text_width(ui, header, theme::bold(TEXT_SIZE)), text_width(ui, longest, theme::regular(TEXT_SIZE))]
        .map(|width| width + 2.0 * CELL_PADDING + 2.0)
}
