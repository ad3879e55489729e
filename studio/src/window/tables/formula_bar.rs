//! The selected cell in full, and its rule in plain English.

use cdmn_model::document::{HEADER_ROW, Place};
use cdmn_model::syntax::read_row;
use egui::text::LayoutJob;
use egui::{Id, RichText, Sense, Ui, vec2};

use super::Page;
use super::{BAR_FIELD, prompts};
use crate::editor::Editor;
use crate::project::Analysis;
use crate::window::theme::{self, SMALL_SIZE, TEXT_SIZE, palette};
use crate::window::widgets;

/// The last sentence, since finding a row's facts means going through all the data.
#[derive(Default)]
pub struct Reading {
    of: Option<(std::sync::Weak<Analysis>, Place)>,
    sentence: Option<String>,
}

impl Page<'_> {
    pub(super) fn formula_bar(&mut self, ui: &mut Ui) {
        let editor = &self.project.editor;
        let Some((table, selection)) = editor.current_table().zip(editor.selection()) else {
            return ui.set_height(64.0);
        };
        let (place, is_editable) = (selection.cursor_place(), Editor::is_editable(table, selection.cursor));
        let advice = prompts::advice(table, selection.cursor.row, selection.cursor.column);
        let (sheet, address) = editor
            .document()
            .locate(place)
            .map(|(sheet, address)| (sheet.to_owned(), address.to_string()))
            .unwrap_or_default();
        if editor.draft().is_none() {
            ui.memory_mut(|memory| {
                (memory.had_focus_last_frame(Id::unique(BAR_FIELD)))
                    .then(|| memory.surrender_focus(Id::unique(BAR_FIELD)))
            });
        }
        ui.horizontal(|ui| {
            ui.add_sized([42.0, 26.0], egui::Label::new(widgets::muted(ui, &address).size(SMALL_SIZE)))
                .on_hover_text(format!("Cell {address} of the sheet \"{sheet}\""));
            let width = ui.available_width();
            self.draft_field(ui, BAR_FIELD, place, theme::regular(TEXT_SIZE), |field| {
                field
                    .interactive(is_editable)
                    .desired_width(width)
                    .min_size(vec2(0.0, 26.0))
                    .margin(egui::Margin::symmetric(8, 2))
            });
        });
        let text = self
            .project
            .editor
            .draft()
            .map_or(self.project.editor.document().text(place), |draft| &draft.text)
            .to_owned();
        let mistake = self
            .project
            .diagnostics_at(place, &text)
            .first()
            .map(|it| (format!("{} {}", it.message, it.hint.as_deref().unwrap_or_default()), it.is_error()));
        let colours = palette(ui);
        let open_call = self.project.editor.draft().and_then(|draft| cdmn_model::assist::open_call(&draft.text));
        let (line, colour) = match (mistake.filter(|_| self.project.completions().is_none()), self.sentence(place)) {
            _ if let Some(word) = open_call => (format!("{}  ·  {}", word.signature, word.help), colours.accent),
            (Some((message, is_error)), _) => (message, colours.severity(is_error).0),
            (_, Some(sentence)) => (cdmn_model::syntax::legible(sentence).into_owned(), colours.text),
            _ => (advice.to_owned(), colours.muted),
        };
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 32.0), Sense::hover());
        let galley = widgets::fitted(
            ui,
            LayoutJob::simple_singleline(line.clone(), theme::regular(TEXT_SIZE - 0.5), colour),
            rect.width() - 52.0,
            2,
        );
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &line));
        if galley.elided {
            response.on_hover_text(RichText::new(&line));
        }
        ui.painter().galley(rect.left_center() + vec2(52.0, -galley.size().y / 2.0), galley, colour);
    }

    /// A row with a mistake would be read without the broken cell, which would mislead.
    fn sentence(&mut self, place: Place) -> Option<&str> {
        let (analysis, reading) = (&self.project.analysis, &mut self.state.reading);
        let row = Place { column: 0, ..place };
        if reading.of.as_ref().is_none_or(|(of, at)| *at != row || of.as_ptr() != std::sync::Arc::as_ptr(analysis)) {
            let is_in_row = |at: Place| at.table == row.table && (at.row == row.row || at.row as usize == HEADER_ROW);
            let is_broken = analysis.diagnostics.iter().any(|it| it.is_error() && it.place.is_some_and(is_in_row));
            *reading = Reading {
                of: Some((std::sync::Arc::downgrade(analysis), row)),
                sentence: (!is_broken).then(|| read_row(&analysis.whole.model, row)).flatten(),
            };
        }
        reading.sentence.as_deref()
    }
}
