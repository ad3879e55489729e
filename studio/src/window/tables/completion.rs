//! The list of what fits the cell being typed.

use egui::{Area, Frame, Id, Key, Order, Rect, Ui, vec2};

use crate::project::Project;
use crate::window::theme::SMALL_SIZE;
use crate::window::{icons, widgets};

/// Nothing is highlighted until the user goes down into the list, so Enter and Tab never take a suggestion unasked.
#[derive(Default)]
pub struct CompletionList {
    highlighted: Option<usize>,
    is_dismissed: bool,
    /// Editing a cell's old text brings no list until something is typed.
    has_typed: bool,
    /// Where the field's caret is to go, in bytes.
    pub(super) caret: Option<usize>,
}

impl CompletionList {
    fn count(&self, project: &Project) -> usize {
        let is_wanted = !self.is_dismissed
            && project
                .editor
                .draft()
                .is_some_and(|draft| self.has_typed || !draft.keeps_arrows || draft.text.is_empty());
        project.completions().filter(|_| is_wanted).map_or(0, |completions| completions.suggestions.len())
    }

    /// True if the key was the list's alone.
    pub fn handle(&mut self, key: Key, project: &mut Project) -> bool {
        let count = self.count(project);
        match (key, self.highlighted) {
            _ if count == 0 => return false,
            (Key::ArrowDown, at) => self.highlighted = Some(at.map_or(0, |at| (at + 1) % count)),
            (Key::ArrowUp, Some(at)) => self.highlighted = at.checked_sub(1),
            (Key::Escape, Some(_)) => (self.highlighted, self.is_dismissed) = (None, true),
            (Key::Enter | Key::Tab | Key::ArrowRight, Some(at)) => {
                return !self.accept(at, project) || key == Key::ArrowRight;
            }
            _ => return false,
        }
        true
    }

    /// Gives whether the text may now be entered as it is.
    fn accept(&mut self, index: usize, project: &mut Project) -> bool {
        let chosen =
            project.completions().and_then(|it| Some((it.replaces.clone(), it.suggestions.get(index)?.text.clone())));
        let Some(((replaces, text), draft)) = chosen.zip(project.editor.draft_mut()) else { return true };
        draft.text.replace_range(replaces.clone(), &text);
        (self.highlighted, self.caret) = (None, Some(replaces.start + text.len()));
        let unclosed = draft.text.matches('(').count().saturating_sub(draft.text.matches(')').count());
        let is_negation = draft.text.to_lowercase().starts_with("not(") && unclosed == 1;
        if !text.ends_with(['(', ' ']) && is_negation {
            draft.text += &")".repeat(unclosed);
        }
        !text.ends_with(['(', ' ']) && (unclosed == 0 || draft.text.ends_with(')') && is_negation)
    }

    pub(super) fn show(&mut self, ui: &Ui, field: Rect, was_typed_in: bool, project: &mut Project) {
        if was_typed_in {
            (self.highlighted, self.is_dismissed, self.has_typed) = (None, false, true);
        }
        let Some(completions) = project.completions().filter(|_| self.count(project) > 0).cloned() else { return };
        let explained = completions.suggestions.get(self.highlighted.unwrap_or(0)).and_then(|it| it.help);
        let height = completions.suggestions.len() as f32 * 25.0 + if explained.is_some() { 85.0 } else { 40.0 };
        let corner = if field.bottom() + height < ui.ctx().content_rect().bottom() {
            field.left_bottom() + vec2(0.0, 3.0)
        } else {
            field.left_top() - vec2(0.0, height)
        };
        Area::new(Id::unique("completions")).order(Order::Foreground).fixed_pos(corner).fade_in(false).show(
            ui.ctx(),
            |ui| {
                Frame::menu(ui.style()).show(ui, |ui| {
                    ui.set_width(310.0);
                    ui.spacing_mut().item_spacing.y = 0.0;
                    for (index, suggestion) in completions.suggestions.iter().enumerate() {
                        let is_highlighted = self.highlighted == Some(index);
                        let (mark, note) = (
                            widgets::muted(ui, if is_highlighted { icons::CARET_RIGHT } else { "" }),
                            widgets::muted(ui, &suggestion.note).size(SMALL_SIZE),
                        );
                        let row = widgets::list_row(ui, mark, &suggestion.text, Some(note), is_highlighted);
                        // The press would take the focus from the field before a click was complete.
                        if row.clicked()
                            || row.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_pressed())
                        {
                            self.accept(index, project);
                        }
                    }
                    ui.add_space(4.0);
                    if let Some(word) = explained {
                        Frame::new().inner_margin(egui::Margin::symmetric(8, 4)).show(ui, |ui| {
                            ui.label(widgets::strong(word.signature).size(SMALL_SIZE));
                            ui.label(widgets::muted(ui, word.help).size(SMALL_SIZE));
                        });
                    }
                    ui.label(widgets::muted(ui, "  ↓ to choose, then Enter or Tab").size(11.0));
                });
            },
        );
    }
}
