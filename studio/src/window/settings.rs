//! What the window remembers from one start to the next.

use std::path::{Path, PathBuf};

use egui::{Context, ThemePreference};
use serde::{Deserialize, Serialize};

const FILE: &str = "settings.json";
const MOST_RECENT: usize = 8;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub recent: Vec<PathBuf>,
    /// `None` follows the system.
    is_dark: Option<bool>,
    zoom: Option<f32>,
}

pub struct Settings {
    pub now: Preferences,
    written: Preferences,
}

impl Settings {
    pub fn load(folder: Option<&Path>) -> Self {
        let now: Preferences = folder
            .and_then(|folder| serde_json::from_slice(&std::fs::read(folder.join(FILE)).ok()?).ok())
            .unwrap_or_default();
        Self { written: now.clone(), now }
    }

    pub fn apply(&self, context: &Context) {
        context.set_theme(self.now.is_dark.map_or(ThemePreference::System, |is_dark| {
            if is_dark { ThemePreference::Dark } else { ThemePreference::Light }
        }));
        context.set_zoom_factor(self.now.zoom.unwrap_or(1.0).clamp(0.5, 3.0));
    }

    pub fn remember(&mut self, path: &Path) {
        if self.now.recent.first().is_none_or(|first| first != path) {
            self.now.recent.retain(|known| known != path);
            self.now.recent.insert(0, path.to_owned());
            self.now.recent.truncate(MOST_RECENT);
        }
    }

    /// Writes the settings whenever they have changed. Failing to is no reason to bother the user.
    pub fn follow(&mut self, context: &Context, folder: Option<&Path>) {
        let theme = context.options(|options| options.theme_preference);
        self.now.is_dark = (theme != ThemePreference::System).then_some(theme == ThemePreference::Dark);
        self.now.zoom = Some(context.zoom_factor()).filter(|&zoom| zoom != 1.0);
        if let Some(folder) = folder.filter(|_| self.now != self.written)
            && let Ok(bytes) = serde_json::to_vec_pretty(&self.now)
        {
            self.written = self.now.clone();
            std::fs::create_dir_all(folder).ok();
            cdmn_model::files::replace(&folder.join(FILE), &bytes).ok();
        }
    }
}
