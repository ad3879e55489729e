//! The page of table cards.

mod card;
mod cell;
mod completion;
mod dragging;
mod field;
mod find_bar;
mod formula_bar;
mod geometry;
mod grid;
mod keys;
mod prompts;

use std::sync::Arc;

use cdmn_model::document::{Place, Table, TableId};
use egui::{Align, Frame, Margin, Panel, Rect, ScrollArea, Ui, UiBuilder, pos2, vec2};

use super::marks::Marks;
use super::theme::{GAP, palette};
use super::view::{Keys, Outbox, View};
use super::widgets;
use crate::project::Project;
use geometry::Geometry;
pub use keys::direction_of;

/// The ids of the widgets that hold the focus on the tables' behalf.
pub const CURSOR: &str = "cursor";
pub const CELL_FIELD: &str = "cell field";
pub const BAR_FIELD: &str = "bar field";

const WIDEST_CARD: f32 = 1200.0;
/// A longer table scrolls within its card.
const MOST_CARD_ROWS: usize = 15;

#[derive(Default)]
pub struct TablesView {
    pub wants_cursor_in_view: bool,
    pub wants_card_in_view: bool,
    /// Only the current table is shown, as tall as the pane.
    pub fills_pane: bool,
    find: Option<find_bar::FindBar>,
    completion: completion::CompletionList,
    /// The cell whose draft a text field showed in the last frame.
    field: Option<Place>,
    /// The table, column and width of a border being dragged.
    resizing: Option<(TableId, usize, f32)>,
    reading: formula_bar::Reading,
    last_cursor: Option<Place>,
    /// What the pointer went down on, while it is still down.
    drag: Option<dragging::Drag>,
    /// The short table whose filter was asked for, and whether its field is still to get the focus.
    pub filtering: Option<(TableId, bool)>,
    /// Where the cursor was drawn in this frame, and its accessible name.
    selected_cell: Option<(Rect, String)>,
    /// Typing that was left to the text field. If none turns out to be shown, it still reaches the draft.
    left_to_field: String,
    page_height: f32,
}

/// The tables while they are drawn. Unlike other views they work the editor directly, since a key press or a drag must
/// show in the frame that it arrives in.
pub struct Page<'a> {
    pub state: &'a mut TablesView,
    pub project: &'a mut Project,
    pub marks: &'a Marks,
    pub keys: Keys,
    pub outbox: &'a Outbox,
}

impl Page<'_> {
    fn view(&self) -> View<'_> {
        View { project: self.project, marks: self.marks, keys: self.keys, outbox: self.outbox }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let cursor = self.project.editor.cursor();
        let is_pointing = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        self.state.wants_cursor_in_view |=
            std::mem::replace(&mut self.state.last_cursor, cursor) != cursor && !is_pointing;
        self.state.field =
            self.state.field.filter(|&place| Some(place) == cursor && self.project.editor.draft().is_some());
        self.state.drag.take_if(|_| !is_pointing);
        let bar = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(14, 7));
        Panel::top("formula bar").frame(bar).show(ui, |ui| self.formula_bar(ui));
        if self.state.find.is_some() {
            Panel::top("find bar").frame(bar).show(ui, |ui| self.find_bar(ui));
        }
        let tables = self.project.shown_tables();
        let page = ui.available_rect_before_wrap().shrink(GAP);
        // The Problems pane opens as mistakes come and go, and must not cover the cell being typed.
        let is_resized = std::mem::replace(&mut self.state.page_height, page.height()) != page.height();
        self.state.wants_cursor_in_view |= is_resized && self.project.editor.draft().is_some();
        match tables.iter().find(|table| self.state.fills_pane && cursor.is_some_and(|place| place.table == table.id)) {
            Some(table) => {
                let geometry = self.geometry(ui, table, page.width());
                self.show_card(ui, page, table, &geometry);
            }
            None => drop(
                ScrollArea::vertical()
                    .id_salt("cards")
                    .auto_shrink(false)
                    .animated(false)
                    .show(ui, |ui| self.show_page(ui, &tables)),
            ),
        }
        (self.state.wants_cursor_in_view, self.state.wants_card_in_view) = (false, false);
        let selected = self.state.selected_cell.take().filter(|_| self.keys == Keys::Tables);
        selected.into_iter().for_each(|(rect, name)| cell::hold_focus(ui, rect, &name));
        if !self.state.left_to_field.is_empty() {
            self.project.editor.type_text(&std::mem::take(&mut self.state.left_to_field));
            (self.state.field, self.state.wants_cursor_in_view) = (None, true);
        }
    }

    fn geometry(&self, ui: &Ui, table: &Table, width: f32) -> Geometry {
        let dragged = self.state.resizing.filter(|(id, ..)| *id == table.id).map(|(_, column, width)| (column, width));
        Geometry::new(ui, table, self.project.editor.shown_count(table), width - 2.0, dragged)
    }

    fn show_page(&mut self, ui: &mut Ui, tables: &[Arc<Table>]) {
        let (left, width) = (ui.max_rect().left() + GAP, (ui.available_width() - 2.0 * GAP).min(WIDEST_CARD));
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.add_space(GAP);
        self.show_remarks(ui, left, width);
        let current = self.project.editor.selection().map(|selection| selection.table);
        for table in tables {
            let geometry = self.geometry(ui, table, width);
            let rect = Rect::from_min_size(
                pos2(left, ui.cursor().top()),
                vec2(width, card::TITLE_HEIGHT + geometry.height_for(MOST_CARD_ROWS) + 2.0),
            );
            let is_current = current == Some(table.id);
            if is_current && self.state.wants_card_in_view {
                ui.scroll_to_rect(rect.expand(GAP), Some(Align::TOP));
            } else if is_current && self.state.wants_cursor_in_view {
                let whole = Some(rect.expand(GAP)).filter(|whole| whole.height() < ui.clip_rect().height());
                whole
                    .or_else(|| self.cursor_rect(ui, table, &geometry, rect))
                    .into_iter()
                    .for_each(|target| ui.scroll_to_rect(target, None));
            }
            if is_current || ui.is_rect_visible(rect) {
                self.show_card(ui, rect, table, &geometry);
            }
            ui.advance_cursor_after_rect(rect.with_max_y(rect.bottom() + GAP));
        }
        if tables.is_empty() {
            ui.vertical_centered(|ui| {
                ui.label(widgets::muted(ui, "There are no tables here yet. Start with New table."))
            });
        }
        ui.add_space(ui.clip_rect().height() / 3.0);
    }

    /// Text outside the tables, which often states the problem.
    fn show_remarks(&self, ui: &mut Ui, left: f32, width: f32) {
        const MOST_SHOWN: usize = 6;
        let document = self.project.editor.document();
        let has_model =
            |index: &usize| document.tables.iter().any(|table| table.sheet == *index && table.heads().is_none());
        let cells =
            (0..document.sheets.len()).filter(has_model).flat_map(|it| document.sheets[it].cells.values().take(500));
        let remarks: Vec<&str> = cells
            .map(|cell| cell.text.trim())
            .filter(|text| text.contains(' ') && text.len() < 600)
            .take(MOST_SHOWN)
            .collect();
        if !remarks.is_empty() {
            let area = Rect::from_min_size(pos2(left + 2.0, ui.cursor().top()), vec2(width - 4.0, 0.0));
            ui.scope_builder(UiBuilder::new().max_rect(area), |ui| {
                ui.add(egui::Label::new(widgets::muted(ui, remarks.join("\n")).line_height(Some(19.0))).wrap())
            });
            ui.add_space(GAP);
        }
    }
}
