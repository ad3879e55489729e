//! Drives the window as a user would: by labels and keys.

use std::path::Path;
use std::time::{Duration, Instant};

use cdmn_studio::project::Project;
use cdmn_studio::window::{Environment, Studio};
use egui::{Event, Key, Modifiers};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

/// Only a hang waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Window(pub Harness<'static, Option<Studio>>);

impl Window {
    pub fn new(folder: Option<&Path>) -> Self {
        let environment = Environment { folder: folder.map(Path::to_owned), file_dialog: None };
        // Fonts take effect in the frame after the one that installs them.
        let show = move |ui: &mut egui::Ui, studio: &mut Option<Studio>| match studio {
            Some(studio) => studio.show(ui),
            None => *studio = Some(Studio::new(ui.ctx(), environment.clone())),
        };
        let mut window = Self(Harness::builder().with_size([1366.0, 1400.0]).build_ui_state(show, None));
        window.settle();
        window
    }

    pub fn opening(path: &Path) -> Self {
        let mut window = Self::new(None);
        window.open(path);
        window
    }

    pub fn open(&mut self, path: &Path) {
        self.chord(Modifiers::COMMAND, Key::O);
        self.answer_path(path);
        self.wait_until("the model opens", |it| {
            it.studio().project().is_some_and(|project| project.disk.path.as_deref() == Some(path))
        });
        self.settle();
    }

    pub fn studio(&self) -> &Studio {
        self.0.state().as_ref().unwrap()
    }

    pub fn project(&self) -> &Project {
        self.studio().project().unwrap()
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
            std::thread::sleep(Duration::from_millis(2));
            self.0.step();
        }
    }

    pub fn settle(&mut self) {
        self.0.run_steps(3);
        self.wait_until("the model is checked", |it| it.studio().project().is_none_or(Project::is_checked));
        self.0.step();
    }

    pub fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(&format!("\"{text}\" shows"), |it| it.shows(text));
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.wait_until(&format!("\"{label}\" shows"), |it| it.0.query_all_by_label(label).next().is_some());
        self.0.run_steps(2);
        self.0.get_all_by_label(label).last().unwrap().click();
        self.settle();
    }

    /// Sideways, by so many points.
    pub fn drag(&mut self, label: &str, distance: f32) {
        let from = self.0.get_by_label(label).rect().center();
        let to = from + egui::vec2(distance, 0.0);
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let moves = [from.lerp(to, 0.1), from.lerp(to, 0.5), to].map(Event::PointerMoved);
        for event in [Event::PointerMoved(from), button(from, true)].into_iter().chain(moves).chain([button(to, false)])
        {
            self.0.event(event);
            self.0.step();
        }
        self.settle();
    }

    pub fn press(&mut self, key: Key) {
        self.chord(Modifiers::NONE, key);
    }

    pub fn chord(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Tabs and line breaks are keys.
    pub fn write(&mut self, text: &str) {
        for piece in text.split_inclusive(['\t', '\n']) {
            let words = piece.trim_end_matches(['\t', '\n']);
            if !words.is_empty() {
                self.0.event(Event::Text(words.to_owned()));
                self.settle();
            }
            if words.len() < piece.len() {
                self.press(if piece.ends_with('\t') { Key::Tab } else { Key::Enter });
            }
        }
    }

    pub fn answer_path(&mut self, path: &Path) {
        self.write(&format!("{}\n", path.display()));
    }

    /// What Ctrl+C puts on the clipboard.
    pub fn copy(&mut self) -> String {
        self.0.event(Event::Copy);
        self.0.step();
        let text = |it: &egui::OutputCommand| {
            if let egui::OutputCommand::CopyText(text) = it { Some(text.clone()) } else { None }
        };
        self.0.output().platform_output.commands.iter().find_map(text).unwrap_or_default()
    }

    pub fn cell(&self, label: &str) -> String {
        self.0.get_by_label(label).value().unwrap_or_default()
    }
}
