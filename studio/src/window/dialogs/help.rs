//! Help: the notation, the shortcuts, and what the program is.

use egui::{Grid, ScrollArea, Ui};

use super::{State, buttons, title};
use crate::window::{Command, markdown, widgets};

#[derive(Default)]
pub struct Help {
    page: usize,
}

const PAGES: [&str; 3] = ["Notation", "Shortcuts", "About"];
const NOTATION: &str = include_str!("../../../../docs/notation.md");
const ABOUT: &str =
    concat!("## cDMN Studio ", env!("CARGO_PKG_VERSION"), "\n\n", include_str!("../../../../resources/about.md"));

const GRID_KEYS: [(&str, &str); 9] = [
    ("Replace a cell", "Just type"),
    ("Edit a cell", "F2, or double-click"),
    ("Enter it and move on", "Enter, Tab, or an arrow"),
    ("Enter it in all selected cells", "Ctrl+Enter"),
    ("Take a suggestion", "Down, then Enter or Tab"),
    ("Leave it as it was", "Esc"),
    ("Jump to the end of a block", "Ctrl+arrow"),
    ("Select more", "Shift+arrow, or drag"),
    ("Select the row, or the column", "Shift+Space, Ctrl+Space"),
];

impl Help {
    pub(super) fn show(&mut self, ui: &mut Ui) -> State {
        title(ui, "Help", 760.0);
        ui.horizontal(|ui| {
            for (page, name) in PAGES.into_iter().enumerate() {
                ui.selectable_value(&mut self.page, page, name);
            }
        });
        ui.separator();
        let height = (ui.ctx().content_rect().height() - 250.0).max(100.0);
        let area = ScrollArea::vertical().id_salt(self.page).min_scrolled_height(height).max_height(height);
        area.auto_shrink(false).show(ui, |ui| match self.page {
            0 => markdown::show(ui, NOTATION),
            1 => shortcuts(ui),
            _ => markdown::show(ui, ABOUT),
        });
        if buttons(ui, &["Close"]).is_some() { State::Closed } else { State::Open }
    }
}

fn shortcuts(ui: &mut Ui) {
    let commands: Vec<_> = Command::all()
        .filter_map(|command| {
            Some((command.label().trim_end_matches('…'), crate::window::menus::shortcut_text(ui, command)?))
        })
        .collect();
    Grid::new("shortcuts").striped(true).min_col_width(240.0).show(ui, |ui| {
        for (what, keys) in GRID_KEYS.map(|(what, keys)| (what, keys.to_owned())).into_iter().chain(commands) {
            ui.label(what);
            ui.label(widgets::muted(ui, keys));
            ui.end_row();
        }
    });
}
