//! Find and replace.

use cdmn_model::text::counted;
use egui::{Key, TextEdit, Ui};

use super::{Page, TablesView};
use crate::editor::{Editor, Search, Version};
use crate::window::{icons, widgets};

#[derive(Default)]
pub struct FindBar {
    pub search: Search,
    /// `None` while only finding.
    replacement: Option<String>,
    wants_focus: bool,
    counted: Option<(Search, Version, usize)>,
}

impl TablesView {
    pub fn open_find(&mut self, replaces: bool) {
        let bar = self.find.get_or_insert_default();
        bar.replacement = replaces.then(|| bar.replacement.take().unwrap_or_default());
        bar.wants_focus = true;
    }

    pub fn find_next(&mut self, editor: &mut Editor, is_backwards: bool) {
        match &self.find {
            Some(bar) => self.wants_cursor_in_view = editor.find_next(&bar.search, is_backwards),
            None => self.open_find(false),
        }
    }
}

impl Page<'_> {
    pub(super) fn find_bar(&mut self, ui: &mut Ui) {
        let Some(mut bar) = self.state.find.take() else { return };
        let (mut step, mut is_closed) = (None, false);
        let mut replaced = None;
        let editor = &mut self.project.editor;
        ui.horizontal_wrapped(|ui| {
            let field = widgets::named_field(
                ui.add(TextEdit::singleline(&mut bar.search.text).hint_text("Find in all tables").desired_width(200.0)),
                "Find",
            );
            if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
                (step, bar.wants_focus) = (Some(ui.input(|input| input.modifiers.shift)), true);
            }
            if std::mem::take(&mut bar.wants_focus) {
                field.request_focus();
            }
            // Straight after Find, which is where Tab goes.
            if let Some(replacement) = &mut bar.replacement {
                let field = TextEdit::singleline(replacement).hint_text("Replace with").desired_width(200.0);
                widgets::named_field(ui.add(field), "Replace with");
                if ui.button("Replace").clicked() {
                    editor.replace_next(&bar.search, replacement);
                    self.state.wants_cursor_in_view = true;
                }
                if ui.button("Replace all").clicked() {
                    replaced = Some(editor.replace_all(&bar.search, replacement));
                }
                ui.end_row();
            }
            step = step.or(widgets::icon_button(ui, icons::CARET_UP, "Find previous").clicked().then_some(true));
            step = step.or(widgets::icon_button(ui, icons::CARET_DOWN, "Find next").clicked().then_some(false));
            ui.checkbox(&mut bar.search.matches_case, "Match case");
            ui.checkbox(&mut bar.search.is_whole_cell, "Whole cell");
            let count = match bar
                .counted
                .take()
                .filter(|(search, version, _)| (search, *version) == (&bar.search, editor.version()))
            {
                Some((.., count)) => count,
                None => bar.search.places(editor.document()).len(),
            };
            bar.counted = Some((bar.search.clone(), editor.version(), count));
            ui.label(widgets::muted(
                ui,
                if bar.search.text.is_empty() { String::new() } else { counted(count, "cell") },
            ));
            is_closed = widgets::icon_button(ui, icons::X, "Close find").clicked();
        });
        replaced.into_iter().for_each(|count| self.project.notify(format!("Replaced in {}.", counted(count, "cell"))));
        self.state.find = Some(bar).filter(|_| !is_closed);
        step.into_iter().for_each(|is_backwards| self.state.find_next(&mut self.project.editor, is_backwards));
    }
}
