//! A table's cells, under a header and beside row numbers that stay in view. Only what is visible is drawn.

use cdmn_model::document::{HEADER_ROW, Policy, TITLE_ROW, Table, TableKind};
use egui::{Align2, CursorIcon, Id, Popup, Pos2, Rangef, Rect, ScrollArea, Sense, Stroke, Ui, UiBuilder, Vec2, vec2};

use super::Page;
use super::card::TITLE_HEIGHT;
use super::dragging::Drag;
use super::geometry::Geometry;
use crate::window::theme::{self, SMALL_SIZE, TEXT_SIZE, palette};
use crate::window::{icons, widgets};

/// One table as it lies on the screen in this frame.
pub(super) struct Grid<'a> {
    pub table: &'a Table,
    pub geometry: &'a Geometry,
    /// Where the scrolled content starts.
    pub origin: Pos2,
    pub window: Rect,
}

impl Grid<'_> {
    pub fn column(&self, column: usize) -> Rangef {
        let range = self.geometry.column(column);
        Rangef::new(self.origin.x + range.min, self.origin.x + range.max)
    }

    pub fn row(&self, position: usize) -> Rangef {
        let top = self.origin.y + self.geometry.row_top(position);
        Rangef::new(top, top + self.geometry.row_height)
    }

    pub fn header(&self) -> Rangef {
        Rangef::new(self.window.top(), self.window.top() + self.geometry.header_height)
    }

    pub fn gutter(&self) -> Rangef {
        Rangef::new(self.window.left(), self.window.left() + self.geometry.gutter)
    }

    fn visible_columns(&self) -> impl Iterator<Item = usize> + use<> {
        self.geometry.column_at(self.window.left() - self.origin.x).max(self.table.first_column())
            ..=self.geometry.column_at(self.window.right() - self.origin.x)
    }
}

fn offset_id(table: &Table) -> Id {
    Id::unique(("scrolled", table.id))
}

impl Page<'_> {
    /// The cursor's cell within the table's content.
    fn cursor_in_content(&self, table: &Table, geometry: &Geometry) -> Option<Rect> {
        let spot = self
            .project
            .editor
            .selection()
            .filter(|it| it.table == table.id)
            .map(|it| it.reach)
            .filter(|spot| spot.row != TITLE_ROW)?;
        let top = geometry.row_top(self.project.editor.shown_position(table, spot.row).unwrap_or_else(|at| at));
        Some(Rect::from_x_y_ranges(geometry.column(spot.column), top..=top + geometry.row_height))
    }

    /// The scroll offset that shows the cursor, moving as little as possible.
    fn offset_for_cursor(&self, ui: &Ui, table: &Table, geometry: &Geometry, size: Vec2) -> Option<Vec2> {
        let (cell, offset) = (
            self.cursor_in_content(table, geometry)?,
            ui.data(|data| data.get_temp::<Vec2>(offset_id(table))).unwrap_or_default(),
        );
        Some(
            offset
                .max(cell.max.to_vec2() - size)
                .min(cell.min.to_vec2() - vec2(geometry.gutter, geometry.header_height))
                .max(Vec2::ZERO),
        )
    }

    /// Where the cursor will be on the screen, in a card at `card`.
    pub(super) fn cursor_rect(&self, ui: &Ui, table: &Table, geometry: &Geometry, card: Rect) -> Option<Rect> {
        let offset = self.offset_for_cursor(ui, table, geometry, card.size() - vec2(2.0, TITLE_HEIGHT + 2.0));
        let cell = self
            .cursor_in_content(table, geometry)
            .zip(offset)
            .map(|(cell, offset)| cell.translate(card.min.to_vec2() + vec2(0.0, TITLE_HEIGHT) - offset));
        Some(cell.map_or(card.with_max_y(card.top() + TITLE_HEIGHT), |cell| {
            cell.expand2(vec2(0.0, geometry.row_height + 8.0))
        }))
    }

    pub(super) fn show_grid(&mut self, ui: &mut Ui, table: &Table, geometry: &Geometry) {
        let window = ui.max_rect();
        let mut area = ScrollArea::both().id_salt("cells").auto_shrink(false).min_scrolled_height(0.0).animated(false);
        if let Some(offset) = self
            .state
            .wants_cursor_in_view
            .then(|| self.offset_for_cursor(ui, table, geometry, window.size()))
            .flatten()
        {
            area = area.scroll_offset(offset);
        }
        let shown = area.show_viewport(ui, |ui, _| {
            let grid = Grid { table, geometry, origin: ui.max_rect().min, window };
            ui.set_min_size(vec2(geometry.width() - 0.5, geometry.height_for(usize::MAX) - 0.5));
            self.show_body(ui, &grid);
            self.show_header(ui, &grid);
            self.follow_drag(ui, &grid);
        });
        ui.data_mut(|data| data.insert_temp(offset_id(table), shown.state.clamped_offset()));
    }

    fn show_body(&mut self, ui: &mut Ui, grid: &Grid) {
        let (table, visible) = (grid.table, ui.clip_rect().intersect(grid.window));
        let below_header = visible.with_min_y(visible.top().max(grid.header().max));
        let (mut cells, mut numbers) =
            (clipped(ui, below_header.with_min_x(grid.gutter().max), "body"), clipped(ui, below_header, "numbers"));
        let positions = grid.geometry.position_at(below_header.top() - grid.origin.y)
            ..(grid.geometry.position_at(visible.bottom() - grid.origin.y) + 1).min(grid.geometry.rows);
        for position in positions {
            let row = self.project.editor.shown_row(table, position).unwrap_or(table.rows.len());
            for column in grid.visible_columns() {
                self.show_cell(
                    &mut cells,
                    table,
                    table.place(row, column),
                    Rect::from_x_y_ranges(grid.column(column), grid.row(position)),
                );
            }
            if table.kind != TableKind::Goal {
                self.row_number(&mut numbers, table, row, Rect::from_x_y_ranges(grid.gutter(), grid.row(position)));
            }
        }
    }

    fn row_number(&mut self, ui: &mut Ui, table: &Table, row: usize, rect: Rect) {
        let (colours, place) = (palette(ui), table.place(row, 0));
        let is_selected =
            self.project.editor.selection().is_some_and(|it| it.table == table.id && it.rows().contains(&row));
        let response = widgets::named(
            ui.interact(rect, Id::unique(("row", place)), Sense::CLICK | Sense::DRAG),
            &format!("Select {} row {}", table.title(), row - 1),
        );
        ui.painter().rect_filled(rect, 0.0, if is_selected { colours.accent_wash } else { colours.card });
        ui.painter().hline(rect.x_range(), rect.top(), Stroke::new(1.0, colours.line));
        // Linked data is numbered as its sheet is.
        let number = if table.heads().is_some() { table.address(row, 0).row as usize + 1 } else { row - 1 };
        let label = if row < table.rows.len() { number.to_string() } else { icons::PLUS.to_owned() };
        ui.painter().text(
            rect.center(),
            Align2::CENTER_CENTER,
            label,
            theme::regular(SMALL_SIZE),
            if is_selected { colours.accent } else { colours.faint },
        );
        // A remark on the whole row is on its number, which only a rule table has as a cell.
        let diagnostics =
            if table.kind == TableKind::Rules { self.project.diagnostics_at(place, table.text(row, 0)) } else { &[] };
        let mark = self.marks.range(place..table.place(row + 1, 0)).next().map(|(_, mark)| *mark);
        let sign = mark.map(|mark| (mark.icon(), mark.colours(colours).0)).or(diagnostics
            .first()
            .map(|it| (widgets::severity_icon(it.is_error()), colours.severity(it.is_error()).0)));
        if let Some((icon, colour)) = sign {
            ui.painter().text(
                rect.left_center() + vec2(3.0, 0.0),
                Align2::LEFT_CENTER,
                icon,
                theme::regular(TEXT_SIZE),
                colour,
            );
            response.clone().on_hover_ui(|ui| {
                mark.map(|mark| ui.label(mark.meaning()));
                diagnostics.iter().for_each(|diagnostic| crate::window::problems::explain(ui, diagnostic));
            });
        }
        if response.clicked() || (response.secondary_clicked() || response.drag_started()) && !is_selected {
            self.point_at(place, ui);
            self.project.editor.select_rows();
        }
        if response.drag_started() && self.project.editor.can_drag_rows() {
            self.state.drag = Some(Drag::Rows);
        }
        response.context_menu(|ui| self.context_menu(ui));
    }

    fn show_header(&mut self, ui: &mut Ui, grid: &Grid) {
        let (table, colours) = (grid.table, palette(ui));
        let mut headers = clipped(ui, grid.window.with_min_x(grid.gutter().max), "headers");
        for column in grid.visible_columns() {
            self.show_cell(
                &mut headers,
                table,
                table.place(HEADER_ROW, column),
                Rect::from_x_y_ranges(grid.column(column), grid.header()),
            );
        }
        if table.kind == TableKind::Rules && table.inputs > 0 {
            let (x, bottom) =
                (grid.column(table.inputs).max, grid.row(grid.geometry.rows).min.min(grid.window.bottom()));
            for side in [-1.0, 1.0] {
                headers.painter().vline(x + side, grid.window.top()..=bottom, Stroke::new(1.0, colours.strong_line));
            }
        }
        grid.visible_columns()
            .filter(|_| table.kind != TableKind::Goal)
            .for_each(|column| self.column_border(&mut headers, grid, column));
        let corner = Rect::from_x_y_ranges(grid.gutter(), grid.header());
        if table.kind == TableKind::Rules {
            self.policy_menu(ui, table, corner);
        } else {
            ui.painter().rect_filled(corner, 0.0, colours.header);
        }
    }

    fn column_border(&mut self, ui: &mut Ui, grid: &Grid, column: usize) {
        let (range, id) = (grid.column(column), grid.table.id);
        let response = ui.interact(
            Rect::from_x_y_ranges(range.max - 4.0..=range.max + 3.0, grid.header()),
            Id::unique(("border", id, column)),
            Sense::CLICK | Sense::DRAG,
        );
        let response = widgets::named(response, &format!("Resize {} column {column}", grid.table.title()))
            .on_hover_cursor(CursorIcon::ResizeColumn);
        if response.dragged() {
            let width = self.state.resizing.map_or(range.span(), |(.., width)| width);
            self.state.resizing = Some((id, column, (width + response.drag_delta().x).clamp(36.0, 900.0)));
        } else if response.drag_stopped() || response.double_clicked() {
            let width = self.state.resizing.take().map(|(.., width)| width.round());
            self.project.editor.set_column_width(id, column, width);
        }
    }

    fn policy_menu(&mut self, ui: &mut Ui, table: &Table, corner: Rect) {
        let place = table.place(HEADER_ROW, 0);
        let response = self.show_cell(ui, table, place, corner).on_hover_cursor(CursorIcon::PointingHand);
        ui.painter().text(
            corner.right_center() - vec2(4.0, 0.0),
            Align2::RIGHT_CENTER,
            icons::CARET_DOWN,
            theme::regular(11.0),
            palette(ui).muted,
        );
        Popup::menu(&response).show(|ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for policy in Policy::SUPPORTED {
                let mut text = egui::text::LayoutJob::default();
                text.append(
                    &format!("{}  {}\n", policy.code(), policy.name()),
                    0.0,
                    egui::TextFormat::simple(theme::bold(TEXT_SIZE), palette(ui).text),
                );
                text.append(
                    policy.explanation(),
                    0.0,
                    egui::TextFormat::simple(theme::regular(SMALL_SIZE), palette(ui).muted),
                );
                let choice = egui::Button::selectable(table.policy() == Some(policy), text)
                    .wrap_mode(egui::TextWrapMode::Extend);
                if widgets::named(ui.add(choice), policy.name()).clicked() {
                    self.project.set_policy(table.id, policy);
                }
            }
        });
    }
}

fn clipped(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    let mut child = ui.new_child(UiBuilder::new().id_salt(name).max_rect(ui.max_rect()));
    child.shrink_clip_rect(rect);
    child
}
