//! The strips above and below the panes, which say what state the model and its file are in.

use cdmn_model::Sheets;
use egui::{Align, Frame, Layout, Margin, Panel, RichText, Ui};

use super::theme::{SMALL_SIZE, palette};
use super::view::{Message, View};
use super::{Command, icons, widgets};
use crate::project::Project;

pub fn show(ui: &mut Ui, view: View) {
    let strip = |id: &str, fill| Panel::top(id).frame(Frame::new().fill(fill).inner_margin(Margin::symmetric(14, 6)));
    if view.project.disk.was_changed_outside() {
        strip("changed outside", palette(ui).warning_wash).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.label(format!("{}  Another program has changed this file.", icons::WARNING));
                view.on_click(ui.button("Reload"), Command::Reload);
                if ui.button("Keep my version").clicked() {
                    view.send(Message::KeepOwnVersion);
                }
            });
        });
    }
    if let Some(failure) = view.project.disk.autosave_failure() {
        strip("autosave", palette(ui).warning_wash).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                let consequence = "Your changes could not be kept for recovery after a crash.";
                ui.label(format!("{}  {consequence} {}", icons::WARNING, failure.message));
                view.on_click(ui.button("Save now"), Command::Save);
            });
        });
    }
    if let count @ 1.. = view.project.question.switched_off.len() {
        strip("switched off", palette(ui).warning_wash).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.label(format!(
                    "{}  Switched off: {}. Saving keeps every row.",
                    icons::PROHIBIT,
                    cdmn_model::text::counted(count, "row")
                ));
                if ui.button("Switch all on").clicked() {
                    view.send(Message::SwitchAllOn);
                }
            });
        });
    }
    if let left_out @ [_, ..] = &view.project.analysis.checked.model.left_out[..] {
        let mut titles: Vec<String> = left_out.iter().map(|it| format!("\"{}\"", it.title)).collect();
        titles.dedup();
        let names = cdmn_model::text::first_few(&titles, titles.len());
        strip("left out", palette(ui).warning_wash).show(ui, |ui| {
            ui.label(format!("{}  Answers leave out {names}. Problems says what can't be read.", icons::WARNING));
        });
    }
    let document = view.project.editor.document();
    if !document.separate_models().is_empty() || view.project.question.sheets != Sheets::Automatic {
        let with_tables =
            document.sheets.iter().enumerate().filter(|(index, _)| {
                document.tables.iter().any(|table| table.sheet == *index && table.heads().is_none())
            });
        let names: Vec<String> = with_tables.map(|(_, sheet)| sheet.name.clone()).collect();
        strip("sheets", palette(ui).accent_wash)
            .show(ui, |ui| ui.horizontal_wrapped(|ui| sheet_picker(ui, names, view)));
    }
}

pub fn status_bar(ui: &mut Ui, project: &Project) {
    ui.horizontal(|ui| {
        let counts = [true, false]
            .map(|is_error| project.analysis.diagnostics.iter().filter(|it| it.is_error() == is_error).count());
        let fine =
            RichText::new(format!("{} No mistakes", icons::CHECK_CIRCLE)).size(SMALL_SIZE).color(palette(ui).good);
        ui.label(if project.importing.is_some() {
            RichText::default()
        } else if project.analysis.stamp.is_none() {
            widgets::muted(ui, "Checking…").size(SMALL_SIZE)
        } else {
            widgets::problem_count(ui, counts).unwrap_or(fine)
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let state = match &project.disk.path {
                _ if project.disk.is_saving() => "Saving…".to_owned(),
                Some(path) => cdmn_model::files::name_of(path) + if project.has_changes() { " (changed)" } else { "" },
                None => "Not saved".to_owned(),
            };
            ui.label(widgets::muted(ui, state).size(SMALL_SIZE));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if let Some((notice, time_left)) = project.notice() {
                    ui.add(egui::Label::new(RichText::new(notice).size(SMALL_SIZE)).truncate());
                    ui.ctx().request_repaint_after(time_left);
                }
            });
        });
    });
}

fn sheet_picker(ui: &mut Ui, names: Vec<String>, view: View) {
    ui.label("Sheets in this model:");
    let mut chosen =
        if let Sheets::Named(chosen) = &view.project.question.sheets { chosen.clone() } else { names.clone() };
    for name in names {
        let mut is_chosen = chosen.contains(&name);
        if ui.checkbox(&mut is_chosen, &name).changed() {
            chosen.retain(|other| *other != name);
            chosen.extend(is_chosen.then_some(name));
            view.send(Message::UseSheets(chosen.clone()));
        }
    }
}
