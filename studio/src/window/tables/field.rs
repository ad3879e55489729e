//! The text fields in which a draft is typed: over its cell, or in the formula bar.

use cdmn_model::document::Place;
use egui::text::{CCursor, CCursorRange};
use egui::{EventFilter, FontId, Frame, Id, Margin, Order, Rect, Response, Stroke, TextEdit, Ui, vec2};

use super::Page;
use super::cell::marked_text;
use super::{BAR_FIELD, CELL_FIELD};
use crate::window::theme::{CELL_PADDING, palette};
use crate::window::widgets;

impl Page<'_> {
    pub(super) fn cell_field(&mut self, ui: &mut Ui, place: Place, cell: Rect, font: FontId) {
        let Some(draft) = self.project.editor.draft() else { return };
        let colours = palette(ui);
        let wanted = widgets::text_width(ui, &draft.text, font.clone()) + 2.0 * CELL_PADDING + 24.0;
        let rect = Rect::from_min_size(
            cell.min,
            vec2(wanted.min(ui.ctx().content_rect().right() - cell.left() - 8.0).max(cell.width()), cell.height()),
        );
        let frame = Frame::new()
            .fill(colours.card)
            .stroke(Stroke::new(2.0, colours.accent))
            .corner_radius(2)
            .inner_margin(Margin::symmetric(CELL_PADDING as i8 - 2, 0));
        if !ui.memory(|memory| memory.has_focus(Id::unique(BAR_FIELD))) {
            ui.memory_mut(|memory| {
                (!memory.has_focus(Id::unique(CELL_FIELD))
                    && (self.state.field.is_none() || memory.focused().is_none()))
                .then(|| memory.request_focus(Id::unique(CELL_FIELD)))
            });
        }
        if self.state.field.replace(place).is_none() {
            self.state.completion = Default::default();
            self.state.completion.caret = self.project.editor.draft().map(|draft| draft.text.len());
        }
        // On a layer of its own, the field can grow over its neighbours.
        let layer = egui::LayerId::new(Order::Middle, Id::unique("cell field layer"));
        let mut above = ui.new_child(egui::UiBuilder::new().layer_id(layer).max_rect(rect).id_salt("field"));
        above.set_clip_rect(rect.expand(2.0).intersect(ui.clip_rect().with_max_x(f32::INFINITY)));
        self.draft_field(&mut above, CELL_FIELD, place, font, |field| {
            field.frame(frame).min_size(rect.size()).desired_width(rect.width())
        });
    }

    /// A field on the draft, or on the cell's text until it is clicked.
    pub(super) fn draft_field(
        &mut self,
        ui: &mut Ui,
        name: &str,
        place: Place,
        font: FontId,
        style: impl FnOnce(TextEdit) -> TextEdit,
    ) -> Response {
        let (id, colours) = (Id::unique(name), palette(ui));
        let editor = &self.project.editor;
        let mut text =
            editor.draft().map_or_else(|| editor.document().entry(place).into_owned(), |draft| draft.text.clone());
        if let Some(caret) =
            ui.memory(|memory| memory.has_focus(id)).then(|| self.state.completion.caret.take()).flatten()
        {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(
                text.get(..caret).unwrap_or(&text).chars().count(),
            ))));
            state.clear_undoer();
            state.store(ui.ctx(), id);
        }
        let project = &self.project;
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, _| {
            ui.painter().layout_job(marked_text(
                text.as_str(),
                font.clone(),
                colours.text,
                project.diagnostics_at(place, text.as_str()),
                colours,
            ))
        };
        let all_keys = EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: true };
        let field = TextEdit::singleline(&mut text)
            .id(id)
            .font(font.clone())
            .align(egui::Align2::LEFT_CENTER)
            .event_filter(all_keys)
            .return_key(None)
            .layouter(&mut layouter);
        let output = style(field).show(ui);
        let response = widgets::named_field(
            output.response.response.clone(),
            if name == BAR_FIELD { "Formula bar" } else { "Cell text" },
        );
        if response.has_focus()
            && (response.changed()
                || response.is_pointer_button_down_on()
                || response.gained_focus() && name == BAR_FIELD)
            && (self.project.editor.draft().is_none() || !response.changed())
        {
            self.project.editor.begin_editing();
            self.state.field = Some(place);
        }
        if let (Some(draft), true) = (self.project.editor.draft_mut(), response.has_focus()) {
            let letters = output.cursor_range.map_or(usize::MAX, |range| range.primary.index.into());
            let caret = text.char_indices().nth(letters).map_or(text.len(), |(offset, _)| offset);
            draft.text = text;
            self.state.left_to_field.clear();
            self.project.assist(caret);
            self.state.completion.show(ui, response.rect, response.changed(), self.project);
        }
        response
    }
}
