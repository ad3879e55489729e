//! The three questions above the tables, and the next step of a half-made model.

use cdmn_model::assist::guide::{Answers, FORMS, Part, Step};
use egui::{Align, Button, ComboBox, Frame, Layout, Margin, Panel, RichText, ScrollArea, TextEdit, Ui};

use super::theme::{self, GAP, SMALL_SIZE, TEXT_SIZE, palette};
use super::view::{Message, View};
use super::{Command, Tab, icons, widgets};

#[derive(Default)]
pub struct GuideView {
    /// The sentence being filled in. `None` while the guide is closed.
    form: Option<usize>,
    answers: Answers,
    /// What the last sentence added, or why it could not.
    outcome: Option<Result<String, String>>,
    /// It opens at the next step as soon as that is known.
    pub opens_next: bool,
    /// The last click was beside it. Until then, a stray key must not overwrite a cell.
    is_left: bool,
}

impl GuideView {
    pub fn open(&mut self, step: Step) {
        self.turn_to(FORMS.iter().position(|form| form.step == step));
    }

    pub fn is_open(&self) -> bool {
        self.form.is_some()
    }

    pub fn has_keys(&self) -> bool {
        self.is_open() && !self.is_left
    }

    fn turn_to(&mut self, form: Option<usize>) {
        *self = Self { form, ..Self::default() };
    }

    pub fn show(&mut self, ui: &mut Ui, view: View) {
        let next = view.project.analysis.next_step;
        if view.project.is_checked() && std::mem::take(&mut self.opens_next) {
            next.into_iter().for_each(|step| self.open(step));
        }
        let strip = |fill, y| Frame::new().fill(fill).inner_margin(Margin::symmetric(14, y));
        match (self.form, next) {
            (Some(form), _) => {
                let most = ui.available_height() * 0.72;
                let panel = Panel::top("guide").frame(strip(palette(ui).card, 10)).show(ui, |ui| {
                    ScrollArea::vertical()
                        .max_height(most)
                        .min_scrolled_height(most)
                        .show(ui, |ui| self.questions(ui, view, form))
                });
                let press = ui.input(|input| input.pointer.interact_pos().filter(|_| input.pointer.any_pressed()));
                if let Some(at) = press.filter(|&at| ui.ctx().layer_id_at(at).is_none_or(|it| it == ui.layer_id())) {
                    self.is_left = !panel.response.rect.contains(at);
                }
            }
            (None, Some(step)) => drop(
                Panel::top("next step")
                    .frame(strip(palette(ui).accent_wash, 8))
                    .show(ui, |ui| Self::next_step(ui, view, step)),
            ),
            (None, None) => {}
        }
    }

    fn next_step(ui: &mut Ui, view: View, step: Step) {
        ui.horizontal_wrapped(|ui| {
            ui.label(widgets::strong("Next:"));
            let button =
                |ui: &mut Ui, icon, label, command: Command| view.on_click(widgets::button(ui, icon, label), command);
            match step {
                Step::Data if view.project.editor.document().sheets.iter().any(|sheet| sheet.cells.len() > 3) => {
                    button(ui, icons::DATABASE, "Use the data in this workbook", Command::ImportSheets)
                }
                Step::Data => {
                    button(ui, icons::FOLDER_OPEN, "Open your spreadsheet", Command::Open);
                    button(ui, icons::DATABASE, "Paste a list", Command::PasteAsData);
                    ui.label("or name your things in the tables below.");
                }
                _ => button(ui, icons::ARROW_RIGHT, step.question(), Command::Ask(step)),
            }
        });
    }

    fn questions(&mut self, ui: &mut Ui, view: View, index: usize) {
        let form = &FORMS[index];
        ui.horizontal(|ui| {
            for (number, step) in (1..).zip(Step::ASKED) {
                let colour = if step == form.step { palette(ui).accent } else { palette(ui).muted };
                let text =
                    RichText::new(format!("{number}  {}", step.question())).font(theme::bold(TEXT_SIZE)).color(colour);
                if widgets::named(ui.add(Button::selectable(step == form.step, text)), &format!("Step {number}"))
                    .clicked()
                {
                    self.open(step);
                }
            }
            let close = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                widgets::icon_button(ui, icons::X, "Close the questions")
            });
            close.inner.clicked().then(|| self.turn_to(None));
        });
        if form.step != Step::Best {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = egui::vec2(5.0, 5.0);
                for (other, it) in FORMS.iter().enumerate().filter(|(_, it)| it.step == form.step) {
                    if widgets::chip(ui, it.title, other == index).on_hover_text(it.example).clicked() {
                        self.turn_to(Some(other));
                    }
                }
            });
        }
        ui.label(
            widgets::muted(ui, format!("For example: {}", cdmn_model::text::lowered(form.example))).size(SMALL_SIZE),
        );
        let draft = form.draft(&view.project.analysis.whole.model, &self.answers);
        let is_blank =
            draft.additions.is_err() && draft.parts.iter().all(|part| matches!(part, Part::Words(_) | Part::NewLine));
        for line in draft.parts.split(|part| *part == Part::NewLine).filter(|_| !is_blank) {
            ui.horizontal_wrapped(|ui| line.iter().for_each(|part| blank(ui, part, &mut self.answers)));
        }
        ui.add_space(GAP / 4.0);
        ui.horizontal_wrapped(|ui| {
            let is_ready = draft.additions.is_ok() && view.project.is_checked();
            let add = ui.add_enabled_ui(is_ready, |ui| widgets::primary_button(ui, icons::PLUS, "Add to the model"));
            if let (true, Ok(additions)) = (add.inner.clicked(), &draft.additions) {
                let outcome = view
                    .project
                    .with_added(additions)
                    .map(|(document, place)| view.send(Message::Replace(document, place)));
                if outcome.is_ok() {
                    self.turn_to(Some(index));
                    (form.step == Step::Decide).then(|| self.open(Step::Rule));
                    self.form = FORMS.iter().position(|it| it.title == form.first_rule).or(self.form);
                }
                self.outcome = Some(outcome.map(|()| additions.summary()));
            }
            if form.step == Step::Rule && ui.button("Go on to what is best").clicked() {
                self.open(Step::Best);
            } else if form.step == Step::Best && widgets::button(ui, icons::PLAY, "Close and solve").clicked() {
                self.turn_to(None);
                view.send(Command::Solve);
                view.send(Command::Show(Tab::Answer));
            }
            match (&draft.additions, &self.outcome) {
                (Err(reason), _) | (_, Some(Err(reason))) => ui.label(RichText::new(reason).color(palette(ui).warning)),
                (_, Some(Ok(added))) => {
                    ui.label(RichText::new(format!("{} Added: {added}", icons::CHECK_CIRCLE)).color(palette(ui).good))
                }
                _ => ui.label(""),
            };
        });
    }
}

fn blank(ui: &mut Ui, part: &Part, answers: &mut Answers) {
    match part {
        Part::Words(words) => drop(ui.label(words)),
        Part::Pick { name, options, chosen } => {
            let width = (widgets::text_width(ui, &options[*chosen], theme::regular(TEXT_SIZE)) + 44.0)
                .min(ui.max_rect().width());
            // A drop-down doesn't go to the next line by itself.
            (ui.available_size_before_wrap().x < width).then(|| ui.end_row());
            let shown = RichText::new(&options[*chosen]).color(palette(ui).accent);
            let list = ComboBox::from_id_salt(name).width(width).height(320.0).truncate().selected_text(shown).show_ui(
                ui,
                |ui| {
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                    for (index, option) in options.iter().enumerate() {
                        ui.selectable_label(index == *chosen, option)
                            .clicked()
                            .then(|| answers.insert(name, option.clone()));
                    }
                },
            );
            widgets::named_field(list.response, name);
        }
        Part::Typed { name, text, is_number } => {
            let (mut text, id) = (text.clone(), egui::Id::unique(("blank", name)));
            let field = TextEdit::singleline(&mut text)
                .id(id)
                .desired_width(if *is_number { 56.0 } else { 170.0 })
                .margin(egui::vec2(6.0, 4.0));
            let response = widgets::named_field(ui.add(field), name);
            // As in a cell, typing replaces what is there.
            if response.gained_focus() {
                widgets::focus_field(ui.ctx(), id, 0..text.chars().count());
            }
            response.changed().then(|| answers.insert(name, text));
        }
        Part::NewLine => {}
    }
}
