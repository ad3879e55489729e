//! The explanation of one value, and the question why it is not another.

use cdmn_model::Value;
use egui::{Align, Key, Layout, RichText, ScrollArea, TextEdit, Ui};

use super::theme::SMALL_SIZE;
use super::view::{Message, View};
use super::{conflict, icons, widgets};

const WHY_NOT_FIELD: &str = "why not";
const MOST_OFFERED_VALUES: usize = 12;

#[derive(Default)]
pub struct WhyView {
    /// What is typed under "Why not".
    alternative: String,
}

impl WhyView {
    pub fn clear(&mut self) {
        self.alternative.clear();
    }

    pub fn start_asking(&mut self, typed: &str, context: &egui::Context) {
        self.alternative = typed.to_owned();
        let end = typed.chars().count();
        widgets::focus_field(context, egui::Id::unique(WHY_NOT_FIELD), end..end);
    }

    pub fn show(&mut self, ui: &mut Ui, view: View) {
        let why = &view.project.why;
        ui.take_available_space();
        ui.allocate_ui_with_layout(egui::vec2(ui.available_width(), 26.0), Layout::right_to_left(Align::Min), |ui| {
            view.on_click(widgets::icon_button(ui, icons::X, "Close the explanation"), Message::CloseWhy);
            let title = widgets::strong(why.title.clone().unwrap_or_default()).size(15.0);
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                (ui.add_space(3.0), ui.add(egui::Label::new(title).wrap()))
            });
        });
        self.why_not(ui, view);
        let Some(answer) = &why.answer else { return drop(ui.spinner()) };
        ScrollArea::vertical().id_salt("why").auto_shrink(false).show(ui, |ui| {
            (!answer.summary.is_empty()).then(|| ui.label(&answer.summary));
            if let Some(plan) = &answer.alternative {
                ui.horizontal(|ui| {
                    view.on_click(ui.button("Show that plan"), Message::Open(Some(plan.clone())));
                    let adopt = ui.button("Adopt it").on_hover_text("Work on that plan, with this value pinned.");
                    view.on_click(adopt, Message::Adopt(plan.clone()));
                });
            }
            conflict::reasons(ui, view, answer.lines.iter().map(|line| (&line.cause, line.term.as_ref())), false);
        });
    }

    fn why_not(&mut self, ui: &mut Ui, view: View) {
        let Some((snapshot, (symbol, _))) = &view.project.why.subject else { return };
        let (glossary, own) = (&snapshot.plan.model.glossary, view.project.why.value());
        let result = &glossary[glossary[*symbol].result];
        let is_short = result.size().is_some_and(|size| size <= MOST_OFFERED_VALUES);
        let nothing = glossary[*symbol].is_optional.then_some(Value::Null);
        let others = is_short.then(|| result.values().chain(nothing).filter(|value| Some(value) != own.as_ref()));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding = egui::vec2(7.0, 2.0);
            ui.label(widgets::muted(ui, "Why not"));
            for value in others.into_iter().flatten() {
                let label = if value.is_null() { "nothing".to_owned() } else { value.to_string() };
                let button = ui.button(RichText::new(&label).size(SMALL_SIZE));
                view.on_click(
                    widgets::named(button, &format!("Why not {label}?")),
                    Message::WhyNot(value.to_cell_text()),
                );
            }
            if !is_short || !self.alternative.is_empty() {
                let field = TextEdit::singleline(&mut self.alternative)
                    .id(egui::Id::unique(WHY_NOT_FIELD))
                    .hint_text("another value")
                    .align(egui::Align2::LEFT_CENTER)
                    .desired_width(120.0);
                let field = widgets::named_field(ui.add(field), "Why not");
                let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                if (ui.button("Ask").clicked() || is_entered) && !self.alternative.is_empty() {
                    view.send(Message::WhyNot(self.alternative.clone()));
                }
            }
        });
    }
}
