//! The questions and messages that hold the window until they are answered.

mod help;
mod new_table;
mod path;
mod rename;

use std::path::PathBuf;

use cdmn_model::Diagnostic;
use cdmn_model::files::name_of;
use egui::{Align, Context, Frame, Id, Key, Layout, Modal, Ui};

use super::file_choice::Purpose;
use super::files::Intent;
use super::theme::GAP;
use super::{Command, Studio, problems, widgets};
pub use new_table::NewTable;
pub use path::PathPrompt;
pub use rename::Renaming;

pub enum Dialog {
    Unsaved(Intent),
    /// Saving to `path` would lose these.
    Losses {
        losses: Vec<String>,
        path: PathBuf,
    },
    /// Another program has changed the file.
    Overwrite(PathBuf),
    Replace(Purpose, PathBuf),
    DmnLosses(Vec<String>),
    Failure(Diagnostic),
    Path(PathPrompt),
    Rename(Renaming),
    NewTable(NewTable),
    Help(help::Help),
}

/// Whether a dialog has been answered.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Closed,
}

/// A row of buttons, of which Enter presses the first. Gives the one pressed.
fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.add_space(GAP);
    let is_on_button = ui.memory(|memory| memory.focused().is_some()) && !ui.ctx().text_edit_focused();
    let mut pressed = (!is_on_button && ui.input(|input| input.key_pressed(Key::Enter))).then_some(0);
    ui.allocate_ui_with_layout(egui::vec2(ui.available_width(), 30.0), Layout::right_to_left(Align::Center), |ui| {
        for (index, label) in labels.iter().enumerate() {
            let response = if index == 0 {
                widgets::primary_button(ui, "", label)
            } else {
                ui.add(egui::Button::new(*label).min_size(egui::vec2(80.0, 28.0)))
            };
            pressed = pressed.or(response.clicked().then_some(index));
        }
    });
    pressed
}

fn title(ui: &mut Ui, text: &str, width: f32) {
    ui.set_width(width.min(ui.ctx().content_rect().width() - 80.0));
    ui.heading(text);
    ui.add_space(4.0);
}

impl Studio {
    pub(super) fn show_dialog(&mut self, context: &Context, commands: &mut Vec<Command>) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let frame = Frame::popup(&context.global_style()).inner_margin(20.0);
        let shown = Modal::new(Id::unique(("dialog", std::mem::discriminant(&dialog))))
            .frame(frame)
            .show(context, |ui| self.dialog_contents(ui, &mut dialog, commands));
        if shown.inner == State::Open && !shown.should_close() {
            self.dialog.get_or_insert(dialog);
        } else {
            context.request_repaint();
        }
    }

    fn dialog_contents(&mut self, ui: &mut Ui, dialog: &mut Dialog, commands: &mut Vec<Command>) -> State {
        let context = ui.ctx().clone();
        let model_title = self.project().map(|project| project.title.clone()).unwrap_or_default();
        match dialog {
            Dialog::Unsaved(intent) => {
                title(ui, &format!("Save the changes to \"{model_title}\"?"), 420.0);
                ui.label("They will be lost if you don't.");
                match buttons(ui, &["Save", "Don't save", "Cancel"]) {
                    Some(0) => {
                        self.after_saving = Some(intent.clone());
                        self.save();
                    }
                    Some(1) => self.pursue(intent.clone(), &context),
                    Some(_) => {}
                    None => return State::Open,
                }
            }
            Dialog::Losses { losses, path } => {
                title(ui, "The studio can't keep everything in this workbook", 500.0);
                ui.label("Saving would leave out:");
                losses.iter().for_each(|loss| drop(ui.label(format!("  •  the {loss}"))));
                let is_original = self.project().and_then(|project| project.disk.path.as_ref()) == Some(path);
                ui.label(widgets::muted(
                    ui,
                    if is_original { "A copy leaves the original as it is." } else { "The original stays as it is." },
                ));
                match (
                    buttons(
                        ui,
                        if is_original {
                            &["Save a copy…", "Save without them", "Cancel"]
                        } else {
                            &["Save without them", "Cancel"]
                        },
                    ),
                    is_original,
                ) {
                    (Some(0), true) => self.choose_file(Purpose::SaveCopy),
                    (Some(1), true) | (Some(0), false) => {
                        self.project_mut().into_iter().for_each(|project| project.save(path.clone()))
                    }
                    (Some(_), _) => {}
                    (None, _) => return State::Open,
                }
            }
            Dialog::Overwrite(path) => {
                title(ui, &format!("Another program has changed \"{}\"", name_of(path)), 460.0);
                ui.label("Saving over it would lose those changes.");
                match buttons(ui, &["Save a copy…", "Save over it", "Cancel"]) {
                    Some(0) => self.choose_file(Purpose::SaveCopy),
                    Some(1) => self.save_unless_lossy(path.clone()),
                    Some(_) => {}
                    None => return State::Open,
                }
            }
            Dialog::Replace(purpose, path) => {
                title(ui, &format!("Replace \"{}\"?", name_of(path)), 460.0);
                ui.label("A file of that name is there already.");
                match buttons(ui, &["Choose another name…", "Replace", "Cancel"]) {
                    Some(0) => self.choose_file(*purpose),
                    Some(1) => self.use_path(*purpose, path.clone(), &context),
                    Some(_) => {}
                    None => return State::Open,
                }
            }
            Dialog::DmnLosses(losses) => {
                title(ui, "A DMN file can't hold all of this model", 460.0);
                losses.iter().for_each(|loss| drop(ui.label(loss)));
                ui.label(widgets::muted(ui, "The model here stays as it is."));
                match buttons(ui, &["Export the rest…", "Cancel"]) {
                    Some(0) => self.choose_file(Purpose::Dmn),
                    Some(_) => {}
                    None => return State::Open,
                }
            }
            Dialog::Failure(problem) => {
                title(ui, "That didn't work", 460.0);
                problems::explain(ui, problem);
                if buttons(ui, &["OK"]).is_none() {
                    return State::Open;
                }
            }
            Dialog::Path(prompt) => return prompt.show(ui, self),
            Dialog::Rename(renaming) => {
                return self.project_mut().map_or(State::Closed, |project| renaming.show(ui, project));
            }
            Dialog::NewTable(chooser) => {
                let Some(workspace) = &mut self.workspace else { return State::Closed };
                let Some(message) = chooser.show(ui, &workspace.project) else { return State::Open };
                commands.extend(workspace.deliver(vec![message]));
            }
            Dialog::Help(help) => return help.show(ui),
        }
        State::Closed
    }
}
