//! Starts and stops a series of solves.

use std::time::Duration;

use egui::{DragValue, RichText, Ui};

use crate::project::planning::Inquiry;
use crate::window::theme::palette;
use crate::window::view::{Message, View};
use crate::window::{icons, widgets};

pub struct Starter {
    seconds_each: u64,
}

impl Default for Starter {
    fn default() -> Self {
        Self { seconds_each: 5 }
    }
}

impl Starter {
    /// The error says why there is nothing to start.
    pub fn show(&mut self, ui: &mut Ui, view: View, label: &str, inquiry: Result<Inquiry, String>) {
        let study = &view.project.planning.study;
        let time = DragValue::new(&mut self.seconds_each).range(1..=3600).prefix("up to ").suffix(" s each");
        widgets::named_field(ui.add(time), "Seconds for each solve");
        if study.is_running() {
            view.on_click(widgets::button(ui, icons::STOP, "Stop these solves"), Message::StopStudy);
            ui.spinner();
            (study.expected > 0)
                .then(|| ui.label(widgets::muted(ui, format!("{} of {}", study.points.len(), study.expected))));
            return;
        }
        let start = ui.add_enabled_ui(inquiry.is_ok(), |ui| widgets::primary_button(ui, icons::PLAY, label)).inner;
        let is_same_kind = |own: &Inquiry| {
            study.inquiry.as_ref().is_some_and(|it| (*it == Inquiry::HoldsBack) == (*own == Inquiry::HoldsBack))
        };
        let remark = match inquiry {
            Ok(inquiry) if start.clicked() => {
                return view.send(Message::Study(inquiry, Duration::from_secs(self.seconds_each)));
            }
            Ok(own) if is_same_kind(&own) && view.project.study_is_outdated() => {
                "Out of date: the model has changed since.".to_owned()
            }
            Ok(_) => return,
            Err(reason) => reason,
        };
        ui.label(RichText::new(remark).color(palette(ui).warning));
    }
}
