//! Picks or types another value for one decision. The new value is a pin.

use cdmn_model::answer::{Pivot, label};
use cdmn_model::typed::Entry;
use cdmn_model::{Value, read_value};
use egui::{Key, Rect, RichText, ScrollArea, TextEdit, Ui};

use crate::project::planning::Review;
use crate::window::theme::{SMALL_SIZE, palette};
use crate::window::view::{Message, View};
use crate::window::{icons, widgets};

const MOST_LISTED: usize = 2000;
const MOST_LISTED_NUMBERS: usize = 12;

pub struct Editing {
    entry: Entry,
    anchor: Rect,
    typed: String,
    highlighted: Option<usize>,
    mistake: Option<String>,
    is_focused: bool,
}

impl Editing {
    pub fn new(entry: Entry, anchor: Rect, typed: String) -> Self {
        Self { entry, anchor, typed, highlighted: None, mistake: None, is_focused: false }
    }

    /// False once it is closed.
    pub fn show(&mut self, ui: &Ui, view: View, review: &Review) -> bool {
        let Some(chosen) = widgets::pop_over(ui, self.anchor, |ui| self.contents(ui, review)) else { return false };
        let Some(value) = chosen else { return true };
        view.send(Message::Pin(review.answer.plan.model.clone(), vec![(self.entry, Some(value))]));
        false
    }

    /// Those that start with what is typed come first.
    fn choices(&self, review: &Review) -> Vec<(String, Value)> {
        let glossary = &review.answer.plan.model.glossary;
        let (symbol, typed) = (&glossary[self.entry.0], self.typed.trim().to_lowercase());
        let result = &glossary[symbol.result];
        let most = if result.base.is_numeric() { MOST_LISTED_NUMBERS } else { MOST_LISTED };
        let values = result.size().filter(|&size| size <= most).map(|_| result.values());
        let named = values.into_iter().flatten().map(|value| (label(&value), value));
        let nothing = symbol.is_optional.then(|| ("Nothing".to_owned(), Value::Null));
        let mut choices: Vec<_> =
            named.chain(nothing).filter(|(name, _)| name.to_lowercase().contains(&typed)).collect();
        choices.sort_by_key(|(name, _)| (name.to_lowercase() != typed, !name.to_lowercase().starts_with(&typed)));
        choices
    }

    fn contents(&mut self, ui: &mut Ui, review: &Review) -> Option<Value> {
        let (plan, (symbol, entry), id) = (&review.answer.plan, self.entry, egui::Id::unique("new value"));
        let (glossary, own) = (&plan.model.glossary, plan.solution.value(symbol, entry));
        ui.set_width(240.0);
        ui.label(widgets::strong(glossary.entry_name(symbol, entry)).size(SMALL_SIZE + 0.5));
        let pressed = |key| ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key));
        let (step, is_entered) =
            (isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp)), pressed(Key::Enter));
        // The field takes a frame or two to get the keys, and a quick typist doesn't wait.
        if !ui.memory(|memory| memory.has_focus(id)) || !ui.is_enabled() {
            let is_text = |event: &mut egui::Event| matches!(event, egui::Event::Text(_));
            let early = ui.input_mut(|input| input.events.extract_if(.., is_text).collect::<Vec<_>>());
            self.is_focused &= early.is_empty();
            self.typed += &widgets::typed_text(&early);
        }
        let field = TextEdit::singleline(&mut self.typed).id(id).hint_text(label(&own)).desired_width(f32::INFINITY);
        let field = widgets::named_field(ui.add(field), "New value");
        if !field.has_focus() && !ui.input(|input| input.pointer.any_down() || input.pointer.any_released())
            || !self.is_focused
        {
            let end = self.typed.chars().count();
            widgets::focus_field(ui.ctx(), id, end..end);
            self.is_focused = true;
        }
        field.changed().then(|| (self.highlighted, self.mistake) = (None, None));
        let choices = self.choices(review);
        if step != 0 {
            self.highlighted = Some(
                self.highlighted.map_or(0, |at| at.saturating_add_signed(step)).min(choices.len().saturating_sub(1)),
            );
        }
        let mut chosen = None;
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().max_height(220.0).min_scrolled_height(220.0).show(ui, |ui| {
            for (index, (name, value)) in choices.iter().enumerate() {
                let ink = Pivot::tint(glossary, symbol, value).map_or(palette(ui).line, |tint| palette(ui).wash(tint));
                let now = (*value == own).then(|| widgets::muted(ui, icons::CHECK_CIRCLE));
                let row =
                    widgets::list_row(ui, RichText::new("●").color(ink), name, now, self.highlighted == Some(index));
                (step != 0 && self.highlighted == Some(index)).then(|| row.scroll_to_me(None));
                widgets::named(row, &format!("Change to {name}")).clicked().then(|| chosen = Some(value.clone()));
            }
        });
        if is_entered {
            let is_text = !glossary[glossary[symbol].result].base.is_ordered() && !self.typed.trim().is_empty();
            match (self.highlighted.or(is_text.then_some(0)).and_then(|it| choices.get(it)), self.typed.trim()) {
                (Some((_, value)), _) => chosen = Some(value.clone()),
                (None, "") => {}
                (None, typed) => match read_value(typed, symbol, glossary) {
                    Ok(value) => chosen = Some(value),
                    Err(_)
                        if let [(_, only)] = &choices[..]
                            && only.as_number().is_none() =>
                    {
                        chosen = Some(only.clone())
                    }
                    Err(it) => self.mistake = Some(format!("{} {}", it.message, it.hint.unwrap_or_default())),
                },
            }
        }
        self.mistake.iter().for_each(|it| drop(ui.label(RichText::new(it).size(SMALL_SIZE).color(palette(ui).error))));
        chosen
    }
}
