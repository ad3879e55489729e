//! The window: thin views over a `Project`.

mod actions;
mod answer;
mod availability;
mod banners;
mod commands;
mod conflict;
mod diagram;
mod dialogs;
mod file_choice;
mod files;
mod frozen_grid;
mod guide;
mod icons;
mod import;
mod keys;
mod launch;
mod markdown;
mod marks;
mod menus;
mod messages;
mod outline;
mod pivot_grid;
mod problems;
mod results;
mod scripts;
mod settings;
mod start;
mod tables;
mod tests_tab;
mod theme;
mod try_it;
mod tutorial;
mod view;
mod why;
mod widgets;
mod workspace;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use cdmn_model::{Diagnostic, Sheets};
use egui::{Context, Ui, ViewportCommand};

use crate::background::{Background, Wake};
use crate::project::recovery::{Orphan, orphans};
use crate::project::{Opened, Project};
pub use commands::{Command, Tab};
use dialogs::Dialog;
use file_choice::{Choice, Purpose};
use files::Intent;
pub use launch::{run, show_failure};
use settings::Settings;
use workspace::Workspace;

/// How often a running search is looked at.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);

/// What the window uses of the machine, so that tests can give it their own.
#[derive(Clone, Default)]
pub struct Environment {
    /// For settings and unsaved work.
    pub folder: Option<PathBuf>,
    /// One that belongs to the window. With none, paths are typed.
    pub file_dialog: Option<rfd::FileDialog>,
}

pub struct Studio {
    environment: Environment,
    settings: Settings,
    workspace: Option<Workspace>,
    dialog: Option<Dialog>,
    /// What to do once the save under way has succeeded.
    after_saving: Option<Intent>,
    orphans: Vec<Orphan>,
    opener: Background<(Result<Opened, Diagnostic>, Sheets)>,
    chooser: Background<(Purpose, Choice)>,
    /// Gives the file written, and what it lacks.
    exporter: Background<Result<(PathBuf, Option<Diagnostic>), Diagnostic>>,
    pacer: keys::Pacer,
    wake: Wake,
    shown_title: String,
    may_close: bool,
    shows_tutorial: bool,
    /// The next paste is new data, wherever the cursor is.
    awaits_data: bool,
}

impl Studio {
    pub fn new(context: &Context, environment: Environment) -> Self {
        theme::install(context);
        let settings = Settings::load(environment.folder.as_deref());
        settings.apply(context);
        let repainter = context.clone();
        let wake: Wake = Arc::new(move || repainter.request_repaint());
        Self {
            orphans: environment.recovery_folder().map(|folder| orphans(&folder)).unwrap_or_default(),
            environment,
            settings,
            workspace: None,
            dialog: None,
            after_saving: None,
            opener: Background::new(&wake),
            chooser: Background::new(&wake),
            exporter: Background::new(&wake),
            pacer: keys::Pacer::default(),
            wake,
            shown_title: String::new(),
            may_close: false,
            shows_tutorial: false,
            awaits_data: false,
        }
    }

    pub fn project(&self) -> Option<&Project> {
        self.workspace.as_ref().map(|workspace| &workspace.project)
    }

    pub fn project_mut(&mut self) -> Option<&mut Project> {
        self.workspace.as_mut().map(|workspace| &mut workspace.project)
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.project_mut().into_iter().for_each(Project::update);
        self.update_files(&context);
        if self.dialog.is_none() {
            self.handle_keys(&context);
        }
        let mut commands = Vec::new();
        self.show_menus(ui, &mut commands);
        self.offer_recovery(ui);
        if self.shows_tutorial {
            self.show_tutorial(ui);
        }
        match &mut self.workspace {
            Some(workspace) => commands.extend(workspace.show(ui)),
            None => self.show_start(ui, &mut commands),
        }
        self.show_dialog(&context, &mut commands);
        for command in commands {
            self.perform(command, &context);
            context.request_repaint();
        }
        // Again, so that an edit made in this frame is being checked before the next.
        self.project_mut().into_iter().for_each(Project::update);
        if self.project().is_some_and(Project::is_solving) {
            context.request_repaint_after(PROGRESS_INTERVAL);
        }
        self.settings.follow(&context, self.environment.folder.as_deref());
        self.update_title(&context);
    }

    fn update_title(&mut self, context: &Context) {
        let title = match self.project() {
            Some(project) => {
                format!("{}{} – cDMN Studio", project.title, if project.has_changes() { " *" } else { "" })
            }
            None => "cDMN Studio".to_owned(),
        };
        if title != self.shown_title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.shown_title = title;
        }
    }
}

impl Environment {
    fn recovery_folder(&self) -> Option<PathBuf> {
        self.folder.as_ref().map(|folder| folder.join("recovery"))
    }
}

impl eframe::App for Studio {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn raw_input_hook(&mut self, context: &Context, input: &mut egui::RawInput) {
        self.pacer.pace(context, &mut input.events);
    }
}
