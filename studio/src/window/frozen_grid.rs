//! A grid of any size whose first rows and columns stay in view. Only the visible cells are drawn.

use std::ops::Range;

use egui::{Rangef, Rect, ScrollArea, Ui, UiBuilder, Vec2, vec2};

pub struct FrozenGrid<'a> {
    pub widths: &'a [f32],
    /// With the header.
    pub rows: usize,
    pub frozen_columns: usize,
    pub header_height: f32,
    pub row_height: f32,
    /// A row and a column to bring into view.
    pub target: Option<(usize, usize)>,
}

impl FrozenGrid<'_> {
    pub fn size(&self) -> Vec2 {
        vec2(self.widths.iter().sum(), self.top_of(self.rows))
    }

    fn top_of(&self, row: usize) -> f32 {
        if row == 0 { 0.0 } else { self.header_height + (row - 1) as f32 * self.row_height }
    }

    /// Fills the space that is left. `cell` gets a row, of which 0 is the header, a column, and where they are.
    pub fn show(&self, ui: &mut Ui, mut cell: impl FnMut(&mut Ui, usize, usize, Rect)) {
        let mut edges = vec![0.0];
        self.widths.iter().for_each(|width| edges.push(edges[edges.len() - 1] + width));
        let (window, frozen) = (
            ui.available_rect_before_wrap(),
            vec2(edges[self.frozen_columns.min(self.widths.len())], self.header_height),
        );
        ScrollArea::both().auto_shrink(false).min_scrolled_height(0.0).animated(false).show_viewport(ui, |ui, view| {
            let origin = ui.max_rect().min;
            ui.set_min_size(self.size() - Vec2::splat(0.5));
            if let Some((row, column)) = self.target.filter(|it| it.1 < self.widths.len()) {
                let rect = Rect::from_x_y_ranges(
                    edges[column] - frozen.x..=edges[column + 1],
                    self.top_of(row) - frozen.y..=self.top_of(row + 1),
                );
                ui.scroll_to_rect(rect.translate(origin.to_vec2()), None);
            }
            let column_at = |x: f32| edges.partition_point(|&edge| edge <= x).saturating_sub(1);
            let row_at = |y: f32| 1 + ((y - self.header_height) / self.row_height).max(0.0) as usize;
            let columns = column_at(view.left() + frozen.x).max(self.frozen_columns)
                ..(column_at(view.right()) + 1).min(self.widths.len());
            let rows = row_at(view.top() + frozen.y)..(row_at(view.bottom()) + 1).min(self.rows);
            let corner = window.min + frozen;
            let across: [(Range<usize>, f32, Rangef); 2] = [
                (columns, origin.x, Rangef::new(corner.x, window.right())),
                (0..self.frozen_columns.min(self.widths.len()), window.left(), Rangef::new(window.left(), corner.x)),
            ];
            let down = [
                (rows, origin.y, Rangef::new(corner.y, window.bottom())),
                (0..1, window.top(), Rangef::new(window.top(), corner.y)),
            ];
            for ((rows, top, y_range), (columns, left, x_range)) in
                down.iter().flat_map(|it| across.iter().map(move |other| (it, other)))
            {
                let mut part = ui
                    .new_child(UiBuilder::new().id_salt((rows.start == 0, columns.start == 0)).max_rect(ui.max_rect()));
                part.shrink_clip_rect(Rect::from_x_y_ranges(*x_range, *y_range));
                for (row, column) in rows.clone().flat_map(|row| columns.clone().map(move |column| (row, column))) {
                    let rect = Rect::from_x_y_ranges(
                        left + edges[column]..=left + edges[column + 1],
                        top + self.top_of(row)..=top + self.top_of(row + 1),
                    );
                    cell(&mut part, row, column, rect);
                }
            }
        });
    }
}
