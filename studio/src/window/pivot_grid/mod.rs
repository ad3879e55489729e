//! Values in a grid with frozen headers and totals, to sort, filter, turn, select and copy.

mod cells;
mod selection;

use cdmn_model::answer::{Arrangement, Pivot};
use cdmn_model::typed::{Entry, Glossary};
use cdmn_model::{Number, NumberFormat, Solution};
use egui::{Rect, TextEdit, Ui};

use super::frozen_grid::FrozenGrid;
use super::theme::{self, ROW_HEIGHT, TALL_ROW_HEIGHT, palette};
use super::{icons, widgets};
pub use cells::Look;
use cells::{PADDING, SIZE};

const SAMPLED_ROWS: usize = 24;
const WIDEST: f32 = 230.0;
/// A longer heading wraps before it widens its column.
const WIDEST_HEADING: f32 = 120.0;
/// In a grid with more columns, headings such as `Mon 4 Jan` take two lines.
const MOST_UNWRAPPED: usize = 7;
const TOTAL_HEIGHT: f32 = 18.0;
const SORT_WIDTH: f32 = 16.0;

pub struct Content<'a> {
    pub pivot: &'a Pivot,
    pub glossary: &'a Glossary,
    /// Without one there are no totals, and only the labels sort and filter.
    pub solution: Option<&'a Solution>,
    /// Of the totals.
    pub format: Option<NumberFormat>,
    /// Differs whenever the looks or the wanted rows do.
    pub version: (usize, bool),
    /// Only the rows with such an entry are shown.
    pub is_wanted: Option<&'a dyn Fn(Entry) -> bool>,
    pub look: &'a dyn Fn(Entry) -> Look,
}

#[derive(Default)]
pub struct PivotGrid {
    how: Arrangement,
    /// Where it began and where it reaches, each as a position among the shown rows and a column.
    selection: Option<[[usize; 2]; 2]>,
    shape: Shape,
    is_dragging: bool,
    wants_reach_in_view: bool,
}

/// What takes too long to work out in every frame.
#[derive(Default)]
struct Shape {
    of: Option<((usize, bool), Arrangement)>,
    rows: Vec<usize>,
    columns: usize,
    /// For each row and for each column.
    totals: Option<[Vec<Number>; 2]>,
    widths: Vec<f32>,
    has_tall_headings: bool,
}

pub enum Gesture {
    /// With where the cell is, and what was typed to start.
    Edit(Entry, Rect, String),
    Click(Entry, Rect),
    Menu(egui::Pos2),
}

impl Shape {
    fn frozen(&self) -> usize {
        1 + usize::from(self.totals.is_some())
    }

    fn new(ui: &Ui, content: &Content, how: &Arrangement) -> Self {
        let (Content { pivot, glossary, solution, .. }, is_turned) = (content, how.is_transposed);
        let columns = pivot.size(glossary, is_turned)[1];
        let entry = |row: usize, column: usize| pivot.entry(glossary, is_turned, [row, column]);
        let mut rows = pivot.rows(glossary, *solution, how);
        rows.retain(|&row| content.is_wanted.is_none_or(|is_wanted| (0..columns).any(|it| is_wanted(entry(row, it)))));
        let totals = solution
            .and_then(|it| Some([pivot.totals(glossary, it, is_turned)?, pivot.totals(glossary, it, !is_turned)?]));
        let width_of = |text: &str| widgets::text_width(ui, text, theme::bold(SIZE)) + 2.0 * PADDING + 4.0;
        let longest =
            |texts: &mut dyn Iterator<Item = String>| width_of(&texts.max_by_key(String::len).unwrap_or_default());
        let labels = rows.iter().take(2000).map(|&row| pivot.label(glossary, is_turned, row));
        let corner = width_of(&pivot.corner(glossary, is_turned).join(" · ")) + SORT_WIDTH;
        let mut widths = vec![(longest(&mut { labels }) + 8.0).max(corner).min(WIDEST)];
        let total = |it: &Number| cells::total_text(it, content);
        widths.extend(
            totals.iter().map(|[sums, _]| longest(&mut sums.iter().map(total)).max(width_of("Total") + SORT_WIDTH)),
        );
        let mut has_tall_headings = false;
        let width = |column: usize| {
            let sample = rows.iter().take(SAMPLED_ROWS).map(|&row| (content.look)(entry(row, column)).text);
            let label = pivot.label(glossary, !is_turned, column);
            let (first, rest) = label.split_once(' ').unwrap_or((&label, ""));
            let whole = width_of(&label) + if pivot.is_grid(glossary) { 0.0 } else { SORT_WIDTH };
            let wraps =
                !rest.is_empty() && (whole > WIDEST_HEADING || pivot.is_grid(glossary) && columns > MOST_UNWRAPPED);
            let heading = if !wraps {
                whole
            } else if whole > WIDEST_HEADING {
                whole * 0.62
            } else {
                width_of(first).max(width_of(rest)) - 4.0
            };
            has_tall_headings |= wraps;
            let sum = totals.as_ref().map_or(0.0, |[_, sums]| width_of(&total(&sums[column])));
            (longest(&mut { sample }) + 6.0).max(heading).max(sum).clamp(52.0, WIDEST)
        };
        let mut own: Vec<f32> = (0..columns).map(width).collect();
        if pivot.is_grid(glossary) {
            own = vec![own.iter().copied().fold(0.0, f32::max); columns];
        }
        widths.extend(own);
        Self { of: Some((content.version, how.clone())), rows, columns, totals, widths, has_tall_headings }
    }
}

impl PivotGrid {
    pub fn tools(&mut self, ui: &mut Ui) {
        let filter = TextEdit::singleline(&mut self.how.filter).hint_text(format!("{} Filter", icons::FUNNEL));
        let is_filtered = widgets::named_field(ui.add(filter.desired_width(110.0)), "Filter the rows").changed();
        let is_turned = widgets::named(widgets::quiet_button(ui, icons::SWAP, "Swap"), "Swap rows and columns")
            .on_hover_text("Swap rows and columns")
            .clicked();
        if is_turned {
            (self.how.is_transposed, self.how.sort) = (!self.how.is_transposed, None);
        }
        self.selection.take_if(|_| is_filtered || is_turned);
    }

    /// Fills the space that is left. `has_keys` is false while something lies over it.
    pub fn show(&mut self, ui: &mut Ui, content: &Content, has_keys: bool) -> Option<Gesture> {
        if self.shape.of.as_ref().is_none_or(|(version, how)| (version, how) != (&content.version, &self.how)) {
            self.shape = Shape::new(ui, content, &self.how);
            let (rows, columns) = (self.shape.rows.len(), self.shape.columns);
            self.selection.take_if(|ends| ends.iter().any(|&[row, column]| row >= rows || column >= columns));
        }
        let typed = has_keys.then(|| self.follow_keys(ui)).flatten();
        self.is_dragging &= ui.input(|input| input.pointer.primary_down());
        let (frozen, room) = (self.shape.frozen(), ui.available_width() - 14.0);
        let spare = (room - self.shape.widths.iter().sum::<f32>()) / self.shape.widths.len() as f32;
        let widths: Vec<f32> = self.shape.widths.iter().map(|width| width + spare.clamp(0.0, 60.0)).collect();
        let reach = self.selection.filter(|_| std::mem::take(&mut self.wants_reach_in_view));
        let grid = FrozenGrid {
            widths: &widths,
            rows: self.shape.rows.len() + 1,
            frozen_columns: frozen,
            header_height: if self.shape.has_tall_headings { TALL_ROW_HEIGHT - 3.0 } else { ROW_HEIGHT }
                + if self.shape.totals.is_some() { TOTAL_HEIGHT } else { 2.0 },
            row_height: ROW_HEIGHT,
            target: reach.map(|[_, [row, column]]| (row + 1, column + frozen)),
        };
        let area = Rect::from_min_size(ui.cursor().min, grid.size().min(ui.available_size()));
        ui.painter().rect_filled(area, 0.0, palette(ui).card);
        let (mut gesture, mut cursor) = (None, area.with_max_y(area.top()));
        grid.show(ui, |ui, row, column, rect| {
            let found = match (row.checked_sub(1), column.checked_sub(frozen)) {
                (Some(position), Some(column)) => {
                    cursor = if self.selection.is_some_and(|it| it[0] == [position, column]) { rect } else { cursor };
                    self.value_cell(ui, content, [position, column], rect)
                }
                (Some(position), None) => self.row_heading(ui, content, position, column > 0, rect),
                (None, across) => self.column_heading(ui, content, across, column > 0, rect),
            };
            gesture = gesture.take().or(found);
        });
        ui.painter().rect_stroke(area, 0.0, (1.0, palette(ui).strong_line), egui::StrokeKind::Outside);
        let entry = self.cursor(content.pivot, content.glossary);
        gesture.or(entry.zip(typed).map(|(entry, typed)| Gesture::Edit(entry, cursor, typed)))
    }
}
