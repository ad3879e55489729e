//! One line of the Try it form: a value to choose, with what is still possible.

use cdmn_model::answer::Pivot;
use cdmn_model::typed::{Base, Glossary, Type};
use cdmn_model::{Value, read_value};
use cdmn_solver::{Consequence, Possible};
use egui::{Align, Button, ComboBox, Id, Layout, Margin, RichText, TextEdit, Ui, vec2};

use crate::project::Trial;
use crate::window::pivot_grid::Look;
use crate::window::results::shown;
use crate::window::theme::{self, TEXT_SIZE, palette};
use crate::window::{icons, widgets};

pub const LINE_HEIGHT: f32 = 36.0;
const MOST_BUTTONS: usize = 8;
const MOST_IN_MENU: usize = 2000;

pub enum Action {
    Choose(Option<Value>),
    Explain(Option<Value>),
    Refuse(String),
}

/// One line of the form.
pub struct Field<'a> {
    name: String,
    it: &'a Consequence,
    glossary: &'a Glossary,
    result: &'a Type,
    chosen: Option<&'a Value>,
}

impl<'a> Field<'a> {
    pub fn new(trial: &'a Trial, it: &'a Consequence) -> Self {
        let glossary = &trial.model.glossary;
        let (name, result) = (glossary.entry_name(it.symbol, it.entry), &glossary[glossary[it.symbol].result]);
        Self { name, it, glossary, result, chosen: trial.choice_for(it) }
    }

    /// For a cell of a grid: what it is or can be, in a word or two.
    pub fn look(&self) -> Look {
        let known = self.chosen.or(self.it.possible.forced());
        let open = || match &self.it.possible {
            Possible::Values(values) if self.result.values().take(values.len() + 1).all(|it| values.contains(&it)) => {
                "?".to_owned()
            }
            Possible::Values(values) if !self.result.base.is_numeric() => format!("{} left", values.len()),
            _ => self.remaining(),
        };
        Look {
            text: known.map_or_else(open, |it| if it.is_null() { "–".to_owned() } else { shown(it) }),
            tint: known.and_then(|it| Pivot::tint(self.glossary, self.it.symbol, it)),
            is_faint: known.is_none(),
            is_pinned: self.chosen.is_some(),
            ..Look::default()
        }
    }

    /// For a pop-up, with its name above it.
    pub fn show_alone(&self, ui: &mut Ui) -> Option<Action> {
        ui.set_width(360.0);
        ui.add(egui::Label::new(widgets::strong(&self.name)).wrap());
        self.show(ui, false)
    }

    pub fn show(&self, ui: &mut Ui, has_name: bool) -> Option<Action> {
        let line = ui.allocate_ui_with_layout(
            vec2(ui.available_width(), LINE_HEIGHT),
            Layout::left_to_right(Align::Center),
            |ui| {
                ui.set_height(LINE_HEIGHT);
                ui.spacing_mut().item_spacing.x = 4.0;
                ui.spacing_mut().button_padding.x = 8.0;
                let name_width = if has_name { (ui.available_width() * 0.33).min(320.0) } else { 0.0 };
                has_name.then(|| {
                    ui.allocate_ui(vec2(name_width, LINE_HEIGHT), |ui| {
                        (ui.set_min_width(name_width), ui.add(egui::Label::new(&self.name).truncate()))
                    })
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
                    _ => self.typed(ui),
                };
                control.or(ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.last_button(ui)).inner)
            },
        );
        line.inner
    }

    /// The type's values, and any other that can come about.
    fn offered(&self) -> Option<Vec<Value>> {
        let Possible::Values(possible) = &self.it.possible else { return None };
        if self.glossary[self.it.symbol].is_composite() {
            return None;
        } else if self.result.base == Base::Text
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
        let (colours, text, is_possible) = (
            palette(ui),
            RichText::new(if value.is_null() { "nothing".to_owned() } else { shown(value) }),
            self.is_possible(value),
        );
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

    fn typed(&self, ui: &mut Ui) -> Option<Action> {
        let (id, settled) = (
            Id::unique(("trial field", self.it.symbol, self.it.entry)),
            self.chosen.map(|it| self.glossary[self.it.symbol].cell_text(it)).unwrap_or_default(),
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
        let read = |text: &str| match read_value(text, self.it.symbol, self.glossary) {
            Ok(value) => Action::Choose(Some(value)),
            Err(mistake) => Action::Refuse(mistake.message),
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
