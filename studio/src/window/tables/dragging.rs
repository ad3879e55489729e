//! What dragging does in a table: it selects, moves rows by their numbers, or fills down from the handle.

use cdmn_model::document::{FIRST_BODY_ROW, HEADER_ROW};
use egui::{CursorIcon, Id, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, pos2};

use super::Page;
use super::grid::Grid;
use crate::editor::Spot;
use crate::window::theme::palette;
use crate::window::widgets;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Drag {
    Selection,
    Rows,
    Fill,
}

impl Page<'_> {
    pub(super) fn follow_drag(&mut self, ui: &Ui, grid: &Grid) {
        let Some(selection) = self.project.editor.selection().filter(|it| it.table == grid.table.id) else { return };
        let handle = self.fill_handle(ui, grid);
        let (pointer, is_released) = ui.input(|it| {
            (it.pointer.interact_pos().filter(|_| it.pointer.is_decidedly_dragging()), it.pointer.primary_released())
        });
        let (Some(drag), Some(pointer)) = (self.state.drag, pointer) else { return };
        let (editor, accent) = (&mut self.project.editor, Stroke::new(2.0, palette(ui).accent));
        let rows_down = ((pointer.y - grid.row(0).min) / grid.geometry.row_height).max(0.0);
        let shown = editor.shown_count(grid.table);
        let row_at = |position: usize| {
            editor.shown_row(grid.table, position).unwrap_or_else(|| grid.table.rows.len() + position - shown)
        };
        match drag {
            Drag::Selection => {
                let is_on_header = pointer.y < grid.header().max && grid.origin.y >= grid.window.top();
                let row =
                    if is_on_header { HEADER_ROW } else { row_at(rows_down as usize).min(grid.table.rows.len() - 1) };
                editor.extend_to(Spot { row, column: grid.geometry.column_at(pointer.x - grid.origin.x) });
            }
            Drag::Rows => {
                let position = (rows_down.round() as usize).min(shown);
                ui.painter().hline(grid.window.x_range(), grid.row(position).min, accent);
                ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
                is_released.then(|| editor.drop_rows_at(FIRST_BODY_ROW + position));
            }
            Drag::Fill => {
                let (last, corner) = (row_at(rows_down as usize), handle.unwrap_or(pointer));
                let filled = Rect::from_min_max(
                    pos2(grid.column(selection.columns().start).min, corner.y),
                    pos2(corner.x, grid.row(rows_down as usize).max.max(corner.y)),
                );
                // It may reach below the card, where rows are still to be added.
                ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Foreground, Id::unique("fill"))).rect_stroke(
                    filled,
                    0.0,
                    accent,
                    StrokeKind::Inside,
                );
                is_released.then(|| editor.fill_to(last));
            }
        }
        let overshoot = grid.window.with_min_y(grid.header().max).clamp(pointer) - pointer;
        if overshoot != Vec2::ZERO {
            ui.scroll_with_delta(overshoot * 0.3);
            ui.ctx().request_repaint();
        }
    }

    /// Gives where it is.
    fn fill_handle(&mut self, ui: &Ui, grid: &Grid) -> Option<Pos2> {
        let editor = &self.project.editor;
        let selection = editor
            .selection()
            .filter(|it| it.rows().start >= FIRST_BODY_ROW && editor.draft().is_none() && grid.table.takes_columns())?;
        let position = editor.shown_position(grid.table, selection.rows().end - 1).ok()?;
        let corner = pos2(grid.column(selection.columns().end - 1).max, grid.row(position).max);
        let centre =
            Some(corner - Vec2::splat(3.0)).filter(|it| it.y > grid.header().max && it.x > grid.gutter().max)?;
        let response =
            ui.interact(Rect::from_center_size(centre, Vec2::splat(12.0)), Id::unique("fill handle"), Sense::DRAG);
        ui.painter().rect(
            Rect::from_center_size(centre, Vec2::splat(7.0)),
            1.0,
            palette(ui).accent,
            Stroke::new(1.0, palette(ui).card),
            StrokeKind::Outside,
        );
        if widgets::named(response, "Fill handle").on_hover_cursor(CursorIcon::Crosshair).is_pointer_button_down_on() {
            self.state.drag = Some(Drag::Fill);
        }
        Some(corner)
    }
}
