//! The Try it form, made from the glossary.

use cdmn_model::typed::{Base, Direction, Goal, Objective, Type};
use cdmn_model::{Value, read_value};
use cdmn_solver::{Consequence, Possible};
use egui::{
    Align, Button, ComboBox, Frame, Id, Layout, Margin, Panel, Popup, RichText, ScrollArea, TextEdit, Ui, vec2,
};

use super::results::shown;
use super::theme::{self, GAP, TEXT_SIZE, palette};
use super::workspace::Workspace;
use super::{icons, widgets};

const LINE_HEIGHT: f32 = 36.0;
const MOST_BUTTONS: usize = 8;
const MOST_IN_MENU: usize = 2000;

enum Action {
    Choose(Option<Value>),
    Explain(Option<Value>),
    Refuse(String),
}

/// One line of the form.
struct Field<'a> {
    name: String,
    it: &'a Consequence,
    result: &'a Type,
    chosen: Option<&'a Value>,
}

impl Workspace {
    pub(super) fn show_try_it(&mut self, ui: &mut Ui) {
        if self.project.analysis.checked.has_errors() {
            return widgets::placeholder(ui, "Mend the mistakes under Problems, and the form appears here.");
        }
        Panel::top("trial tools")
            .frame(Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(12, 6)))
            .show(ui, |ui| self.trial_tools(ui));
        let (model, consequences, choices) = (
            self.project.trial.model.clone(),
            self.project.trial.consequences.clone(),
            self.project.trial.choices.clone(),
        );
        if consequences.entries.is_empty() {
            return widgets::placeholder(
                ui,
                if self.project.trial.is_thinking {
                    "Working out what is possible…"
                } else {
                    "There is nothing to choose."
                },
            );
        }
        let mut acted = None;
        ui.multiply_opacity(if self.project.trial.is_current() { 1.0 } else { 0.55 });
        widgets::card(ui).outer_margin(GAP).inner_margin(Margin::symmetric(12, 4)).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical().auto_shrink([false, true]).show_rows(
                ui,
                LINE_HEIGHT,
                consequences.entries.len(),
                |ui, rows| {
                    for (index, it) in consequences.entries.iter().enumerate().take(rows.end).skip(rows.start) {
                        let chosen = choices
                            .iter()
                            .find(|choice| (choice.symbol, choice.entry) == (it.symbol, it.entry))
                            .map(|choice| &choice.value);
                        let field = Field {
                            name: model.glossary.entry_name(it.symbol, it.entry),
                            it,
                            result: &model.glossary[model.glossary[it.symbol].result],
                            chosen,
                        };
                        if index > 0 && consequences.entries[index - 1].symbol != it.symbol {
                            ui.painter().hline(
                                ui.max_rect().x_range(),
                                ui.cursor().top(),
                                egui::Stroke::new(1.0, palette(ui).line),
                            );
                        }
                        let read = |text: &str| {
                            read_value(text, it.symbol, &model.glossary).map_or_else(
                                |mistake| Action::Refuse(mistake.message),
                                |value| Action::Choose(Some(value)),
                            )
                        };
                        acted = ui
                            .push_id(index, |ui| field.show(ui, &read))
                            .inner
                            .map(|action| (it, action))
                            .or(acted.take());
                    }
                },
            );
        });
        match acted {
            Some((it, Action::Choose(value))) => self.project.choose(it.symbol, it.entry, value),
            Some((it, Action::Explain(excluded))) => self.project.explain_consequence(it, excluded),
            Some((_, Action::Refuse(message))) => self.project.trial.trouble = Some(message),
            None => {}
        }
    }

    fn trial_tools(&mut self, ui: &mut Ui) {
        let model = self.project.trial.model.clone();
        ui.horizontal(|ui| {
            if widgets::button(ui, icons::PLAY, "Complete")
                .on_hover_text("Fill in everything that is still open, in some way that works.")
                .clicked()
            {
                self.project.complete_trial(Goal::default());
            }
            let numbers = model.glossary.symbol_ids().filter(|&it| {
                model.glossary[it].arguments.is_empty() && model.glossary[model.glossary[it].result].base.is_ordered()
            });
            let mut goals: Vec<Goal> = numbers
                .flat_map(|symbol| {
                    let (subject, base) = (
                        model.glossary.entry_expression(symbol, 0),
                        model.glossary[model.glossary[symbol].result].base,
                    );
                    let base = if base.is_numeric() { Base::Real } else { base };
                    [Direction::Minimize, Direction::Maximize]
                        .map(|it| Goal::Optimize(vec![Objective::new(it, subject.clone(), base)]))
                })
                .collect();
            if matches!(model.goal, Goal::Optimize(..)) {
                goals.retain(|goal| *goal != model.goal);
                goals.insert(0, model.goal.clone());
            }
            Popup::menu(
                &ui.add_enabled_ui(!goals.is_empty(), |ui| widgets::button(ui, icons::TARGET, "Optimise")).inner,
            )
            .show(|ui| {
                for goal in goals {
                    ui.button(crate::answers::goal_text(&goal, &model.glossary))
                        .clicked()
                        .then(|| self.project.complete_trial(goal));
                }
            });
            let trial = &self.project.trial;
            let (has_choices, is_settled) =
                (!trial.choices.is_empty(), trial.is_current() && trial.consequences.is_solvable);
            if ui
                .add_enabled_ui(has_choices && is_settled, |ui| widgets::button(ui, icons::FLASK, "Save as a test"))
                .inner
                .clicked()
            {
                self.project.save_trial_as_test().into_iter().for_each(|place| self.reveal(place));
            }
            ui.add_enabled_ui(has_choices, |ui| widgets::button(ui, icons::ARROW_COUNTER_CLOCKWISE, "Start over"))
                .inner
                .clicked()
                .then(|| self.project.clear_choices());
            self.project.trial.is_thinking.then(|| ui.spinner());
        });
        let trial = &self.project.trial;
        let open = trial.consequences.entries.iter().filter(|it| !it.is_settled).count();
        match trial.trouble.clone() {
            Some(trouble) => {
                ui.label(RichText::new(format!("{} {trouble}", icons::WARNING)).color(palette(ui).warning))
            }
            None if let Some(reason) = &trial.consequences.waits_for => {
                ui.label(widgets::muted(ui, format!("Give the inputs values to see what follows. {reason}")))
            }
            None if open > 0 => {
                let subject = if trial.is_thinking { "Still working out" } else { "It could not work out" };
                let lines = cdmn_model::text::counted(open, "line");
                ui.label(widgets::muted(
                    ui,
                    format!("{subject} {lines}. Values in italics may turn out to be impossible."),
                ))
            }
            None => {
                ui.label(widgets::muted(ui, "Set any values, inputs or results alike. What follows fills itself in."))
            }
        };
    }
}

impl Field<'_> {
    fn show(&self, ui: &mut Ui, read: &dyn Fn(&str) -> Action) -> Option<Action> {
        let line = ui.allocate_ui_with_layout(
            vec2(ui.available_width(), LINE_HEIGHT),
            Layout::left_to_right(Align::Center),
            |ui| {
                ui.set_height(LINE_HEIGHT);
                ui.spacing_mut().item_spacing.x = 4.0;
                ui.spacing_mut().button_padding.x = 8.0;
                let name_width = (ui.available_width() * 0.33).min(320.0);
                ui.allocate_ui(vec2(name_width, LINE_HEIGHT), |ui| {
                    (ui.set_min_width(name_width), ui.add(egui::Label::new(&self.name).truncate()))
                });
                let values: Option<Vec<Value>> = self.offered();
                let width = |value: &Value| widgets::text_width(ui, &shown(value), theme::bold(TEXT_SIZE)) + 22.0;
                let control = match values {
                    Some(values)
                        if values.len() <= MOST_BUTTONS
                            && values.iter().map(width).sum::<f32>() < ui.available_width() - 40.0 =>
                    {
                        self.buttons(ui, &values)
                    }
                    Some(values) if !self.result.base.is_numeric() => self.menu(ui, &values),
                    _ => self.typed(ui, read),
                };
                control.or(ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.last_button(ui)).inner)
            },
        );
        line.inner
    }

    /// The type's values, and any other that can come about.
    fn offered(&self) -> Option<Vec<Value>> {
        let Possible::Values(possible) = &self.it.possible else { return None };
        if self.result.base == Base::Text
            && self.result.size().is_none()
            && possible.len() > 1
            && self.chosen.is_none()
            && possible.iter().any(|it| !it.to_string().starts_with(cdmn_model::typed::ANYTHING_ELSE))
        {
            return Some(possible.clone());
        }
        let listed = self.result.size().filter(|&size| size <= MOST_IN_MENU)?;
        let mut values: Vec<Value> =
            self.result.values().take(listed).chain(possible.iter().filter(|value| value.is_null()).cloned()).collect();
        values.sort_by_key(|value| !value.is_yes());
        Some(values)
    }

    fn is_possible(&self, value: &Value) -> bool {
        self.chosen.is_some() || matches!(&self.it.possible, Possible::Values(values) if values.contains(value))
    }

    /// A value that is ruled out is struck through, and tells why when clicked.
    fn button(&self, ui: &mut Ui, value: &Value) -> Option<Action> {
        let (colours, text, is_possible) = (palette(ui), RichText::new(shown(value)), self.is_possible(value));
        let (button, state) =
            match (self.chosen == Some(value), self.it.possible.forced() == Some(value) && self.chosen.is_none()) {
                (true, _) => (
                    Button::new(text.font(theme::bold(TEXT_SIZE)).color(colours.on_accent)).fill(colours.accent),
                    " (chosen)",
                ),
                (_, true) => (
                    Button::new(text.font(theme::bold(TEXT_SIZE)).color(colours.accent)).fill(colours.accent_wash),
                    " (follows)",
                ),
                _ if self.it.doubtful.contains(value) => {
                    (Button::new(text.italics().color(colours.muted)), " (not known yet)")
                }
                _ if is_possible => (Button::new(text), ""),
                _ => {
                    (Button::new(text.strikethrough().color(colours.faint)).frame_when_inactive(false), " (impossible)")
                }
            };
        widgets::named(ui.add(button), &format!("{}: {value}{state}", self.name)).clicked().then(|| match is_possible {
            true => Action::Choose(Some(value.clone()).filter(|value| self.chosen != Some(value))),
            false => Action::Explain(Some(value.clone())),
        })
    }

    fn buttons(&self, ui: &mut Ui, values: &[Value]) -> Option<Action> {
        values.iter().fold(None, |action, value| self.button(ui, value).or(action))
    }

    fn menu(&self, ui: &mut Ui, values: &[Value]) -> Option<Action> {
        let open = || {
            let count = values.iter().filter(|value| self.is_possible(value)).count();
            format!("{}{count} of {} possible", if self.it.is_settled { "" } else { "at most " }, values.len())
        };
        let text = self.chosen.or(self.it.possible.forced()).map_or_else(
            || widgets::muted(ui, open()),
            |value| widgets::strong(shown(value)).color(palette(ui).accent),
        );
        let menu = ComboBox::from_id_salt("values")
            .width(200.0)
            .height(360.0)
            .truncate()
            .selected_text(text)
            .show_ui(ui, |ui| self.buttons(ui, values));
        widgets::named_field(menu.response, &self.name);
        menu.inner.flatten()
    }

    fn typed(&self, ui: &mut Ui, read: &dyn Fn(&str) -> Action) -> Option<Action> {
        let (id, settled) = (
            Id::unique(("trial field", self.it.symbol, self.it.entry)),
            self.chosen.map(Value::to_cell_text).unwrap_or_default(),
        );
        let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or(settled.clone());
        let field = widgets::named_field(
            ui.add(TextEdit::singleline(&mut text).id(id).desired_width(110.0).margin(Margin::symmetric(8, 4))),
            &self.name,
        );
        match (self.chosen, self.it.possible.forced()) {
            (Some(_), _) => ui.label(widgets::muted(ui, " chosen")),
            (None, Some(value)) => widgets::named(
                ui.label(widgets::strong(format!(" = {}", shown(value))).color(palette(ui).accent)),
                &format!("{}: {value} (follows)", self.name),
            ),
            (None, None) => {
                ui.allocate_ui(vec2(ui.available_width() - 36.0, LINE_HEIGHT), |ui| {
                    let text = match self.it.is_settled {
                        true => widgets::muted(ui, format!(" {}", self.remaining())),
                        false => {
                            widgets::muted(ui, format!(" {}, or narrower: not known yet", self.remaining())).italics()
                        }
                    };
                    ui.add(egui::Label::new(text).truncate())
                })
                .inner
            }
        };
        let has_focus = field.has_focus();
        ui.data_mut(|data| if has_focus { _ = data.insert_temp(id, text.clone()) } else { data.remove::<String>(id) });
        (field.lost_focus() && text != settled)
            .then(|| if text.trim().is_empty() { Action::Choose(None) } else { read(&text) })
    }

    /// A run of whole numbers reads better as a range.
    fn remaining(&self) -> String {
        let Possible::Values(values) = &self.it.possible else { return self.it.possible.to_string() };
        match values.iter().map(|value| value.as_number()?.to_i64()).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[first, _, .., last]) if last - first + 1 == values.len() as i64 => format!("{first} to {last}"),
            _ => self.it.possible.to_string(),
        }
    }

    fn last_button(&self, ui: &mut Ui) -> Option<Action> {
        let is_narrowed = match &self.it.possible {
            Possible::Values(values) => {
                self.result.size().is_none_or(|size| values.len() < size)
                    && (self.result.base.is_numeric() || self.result.size().is_some() || values.len() == 1)
            }
            Possible::Range { low, high, .. } => [low, high].iter().any(|end| **end != std::ops::Bound::Unbounded),
        };
        ui.add_space(6.0);
        match self.chosen {
            Some(_) => widgets::icon_button(ui, icons::X, &format!("Take back {}", self.name))
                .clicked()
                .then_some(Action::Choose(None)),
            None => (is_narrowed
                && widgets::icon_button(ui, icons::QUESTION, &format!("Why? {}", self.name)).clicked())
            .then_some(Action::Explain(None)),
        }
    }
}
