//! Asks which name to rename, and to what.

use cdmn_model::assist::Name;
use cdmn_model::typed::Glossary;
use egui::{Id, RichText, TextEdit, Ui};

use super::{State, buttons, title};
use crate::project::Project;
use crate::window::theme::palette;
use crate::window::widgets;

pub struct Renaming {
    names: Vec<(Name, String)>,
    chosen: usize,
    /// `None` until the field has been filled with the chosen name.
    new: Option<String>,
    refusal: Option<String>,
}

impl Renaming {
    pub fn new(names: Vec<Name>, glossary: &Glossary) -> Self {
        Self {
            names: names.into_iter().map(|name| (name.clone(), name.text(glossary))).collect(),
            chosen: 0,
            new: None,
            refusal: None,
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, project: &mut Project) -> State {
        title(ui, "Rename everywhere", 420.0);
        egui::ScrollArea::vertical().max_height(220.0).show(ui, |ui| {
            for (index, (name, text)) in self.names.iter().enumerate() {
                if ui.radio_value(&mut self.chosen, index, format!("the {} \"{text}\"", name.kind())).changed() {
                    (self.new, self.refusal) = (None, None);
                }
            }
        });
        let (id, (name, old)) = (Id::unique("new name"), &self.names[self.chosen]);
        let mut new = self.new.clone().unwrap_or_else(|| {
            widgets::focus_field(ui.ctx(), id, 0..old.chars().count());
            old.clone()
        });
        widgets::named_field(
            ui.add(TextEdit::singleline(&mut new).id(id).desired_width(f32::INFINITY).margin(6.0).return_key(None)),
            "New name",
        );
        self.new = Some(new.clone()).filter(|_| !ui.is_sizing_pass());
        self.refusal.iter().for_each(|refusal| drop(ui.label(RichText::new(refusal).color(palette(ui).error))));
        match buttons(ui, &["Rename", "Cancel"]) {
            Some(0) if new != *old => self.refusal = project.rename(name, &new).err().map(|refusal| refusal.message),
            Some(_) => return State::Closed,
            None => return State::Open,
        }
        if self.refusal.is_some() { State::Open } else { State::Closed }
    }
}
