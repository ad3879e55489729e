//! Choosing a file by typing its path, for desktops that have no file dialog.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use cdmn_model::files::{extension_of, name_of};
use egui::{Id, RichText, ScrollArea, TextEdit, Ui};

use super::{State, buttons, title};
use crate::window::file_choice::Purpose;
use crate::window::theme::palette;
use crate::window::{Studio, icons, widgets};

pub struct PathPrompt {
    purpose: Purpose,
    suggested: PathBuf,
    text: String,
    has_had_focus: bool,
    /// A folder, and what it holds that is of use here: folders first.
    listing: (PathBuf, Vec<(bool, PathBuf)>),
}

impl PathPrompt {
    pub fn new(purpose: Purpose, suggested: &Path) -> Self {
        let text = suggested.display().to_string();
        Self { purpose, suggested: suggested.to_owned(), text, has_had_focus: false, listing: Default::default() }
    }

    fn typed_path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches('"');
        // A bare name belongs in the folder that was suggested.
        let folder = if self.purpose.reads() { Some(&*self.suggested) } else { self.suggested.parent() };
        let in_home = text.strip_prefix("~/").zip(dirs::home_dir()).map(|(rest, home)| home.join(rest));
        in_home.unwrap_or_else(|| folder.unwrap_or(Path::new("")).join(text))
    }

    pub(super) fn show(&mut self, ui: &mut Ui, studio: &mut Studio) -> State {
        title(ui, self.purpose.title(), 540.0);
        let id = Id::unique("path");
        if !ui.is_sizing_pass() && !std::mem::replace(&mut self.has_had_focus, true) {
            widgets::focus_field(ui.ctx(), id, 0..self.text.chars().count());
        }
        widgets::named_field(
            ui.add(
                TextEdit::singleline(&mut self.text).id(id).desired_width(f32::INFINITY).margin(6.0).return_key(None),
            ),
            "Path",
        );
        self.browse(ui);
        let (typed, is_opening) = (self.typed_path(), self.purpose.reads());
        let path = self.purpose.completed(typed.clone(), &self.suggested);
        let replaces = !is_opening && path.is_file();
        ui.label(
            RichText::new(if replaces {
                format!("\"{}\" exists and will be replaced.", name_of(&path))
            } else {
                String::new()
            })
            .color(palette(ui).warning),
        );
        let verb = match self.purpose {
            _ if is_opening => "Open",
            _ if replaces => "Replace",
            Purpose::Save | Purpose::SaveCopy => "Save",
            _ => "Write the file",
        };
        match buttons(ui, &[verb, "Cancel"]) {
            Some(0) if typed.is_dir() => self.text = typed.join("").display().to_string(),
            Some(0) if !self.text.trim().is_empty() => {
                studio.use_path(self.purpose, std::path::absolute(&path).unwrap_or(path), ui.ctx());
                return State::Closed;
            }
            Some(1) => return State::Closed,
            _ => {}
        }
        State::Open
    }

    fn browse(&mut self, ui: &mut Ui) {
        let typed = self.typed_path();
        let (folder, name) = if self.text.ends_with(MAIN_SEPARATOR) {
            (typed, String::new())
        } else {
            (typed.parent().map(Path::to_owned).unwrap_or_default(), name_of(&typed))
        };
        if self.listing.0 != folder {
            let paths = std::fs::read_dir(&folder)
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path())
                .filter(|path| !name_of(path).starts_with(['.', '~']));
            let mut entries: Vec<_> = paths
                .map(|path| (!path.is_dir(), path))
                .filter(|(is_file, path)| !is_file || self.purpose.extensions().contains(&extension_of(path).as_str()))
                .collect();
            entries.sort();
            self.listing = (folder.clone(), entries);
        }
        let up = folder.parent().map(|parent| (icons::ARROW_UP, "Up one folder".to_owned(), parent, false));
        let entries = self.listing.1.iter().map(|(is_file, path)| {
            (if *is_file { icons::FILE } else { icons::FOLDER }, name_of(path), path.as_path(), *is_file)
        });
        ScrollArea::vertical().min_scrolled_height(200.0).max_height(200.0).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (icon, label, path, is_file) in up.into_iter().chain(entries) {
                if widgets::list_row(ui, widgets::muted(ui, icon), &label, None, is_file && label == name).clicked() {
                    self.text = if is_file {
                        path.to_owned()
                    } else {
                        path.join(if self.purpose.reads() { "" } else { &name })
                    }
                    .display()
                    .to_string();
                }
            }
        });
    }
}
