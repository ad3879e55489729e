//! Opening, saving and exporting, with the questions that keep work from being lost.

use std::path::{Path, PathBuf};

use cdmn_model::diagram::Diagram;
use cdmn_model::xlsx::Kind;
use cdmn_model::{Diagnostic, Document, Sheets, dmn, files};
use egui::{Context, ViewportCommand};

use super::Studio;
use super::dialogs::{Dialog, PathPrompt};
use super::file_choice::{Choice, Purpose};
use super::workspace::Workspace;
use crate::examples::Example;
use crate::project::recovery::Orphan;
use crate::project::{Disk, Opened, Project, survey_of};

/// Something that replaces the open model.
#[derive(Clone, Debug)]
pub enum Intent {
    New,
    Example(Example),
    Tutorial,
    Open(PathBuf),
    Recover(Orphan),
    Reload,
    Close,
    Quit,
}

impl Studio {
    pub fn open(&mut self, path: PathBuf, sheets: Sheets) {
        self.opener.start(move || (Opened::read(&path), sheets));
    }

    fn new_disk(&self) -> Disk {
        Disk::new(self.environment.recovery_folder().as_deref(), &self.wake)
    }

    /// Shows a document that has no file yet.
    pub fn start_with(&mut self, title: &str, document: Document) {
        let survey = survey_of(&document).filter(|survey| survey.has_data());
        let mut project = Project::new(title, document, Sheets::Automatic, self.new_disk(), &self.wake);
        survey.into_iter().for_each(|survey| project.start_import(survey));
        self.replace_project(Some(project));
    }

    fn replace_project(&mut self, project: Option<Project>) {
        self.project_mut().into_iter().for_each(|old| old.disk.forget_unsaved_work());
        self.workspace = project.map(Workspace::new);
    }

    /// Asks about unsaved changes first.
    pub(super) fn leave_for(&mut self, intent: Intent, context: &Context) {
        if self.project().is_some_and(Project::has_changes) {
            self.dialog = Some(Dialog::Unsaved(intent))
        } else {
            self.pursue(intent, context)
        }
    }

    pub(super) fn pursue(&mut self, intent: Intent, context: &Context) {
        match intent {
            Intent::New => self.start_with("Untitled", cdmn_model::assist::blank_model()),
            Intent::Example(example) => self.start_with(example.title(), example.document()),
            Intent::Tutorial => self.start_tutorial(),
            Intent::Open(path) => self.open(path, Sheets::Automatic),
            Intent::Recover(orphan) => self.recover(&orphan),
            Intent::Reload => self
                .project()
                .and_then(|it| Some((it.disk.path.clone()?, it.question.sheets.clone())))
                .into_iter()
                .for_each(|(path, sheets)| self.open(path, sheets)),
            Intent::Close => self.replace_project(None),
            Intent::Quit => {
                self.replace_project(None);
                self.may_close = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    fn recover(&mut self, orphan: &Orphan) {
        let document = match orphan.document() {
            Ok(document) => document,
            Err(problem) => return self.dialog = Some(Dialog::Failure(problem)),
        };
        let (mut disk, note) = (self.new_disk(), orphan.note.clone());
        (disk.saved, disk.earlier_losses) = (None, note.losses);
        note.path.into_iter().for_each(|path| disk.attach(path, note.fingerprint));
        disk.adopt(orphan.clone());
        self.replace_project(Some(Project::new(&note.title, document, Sheets::Automatic, disk, &self.wake)));
        self.orphans.retain(|other| other != orphan);
    }

    pub(super) fn save(&mut self) {
        let Some(project) = self.project_mut() else { return };
        project.commit();
        match project.disk.path.clone().filter(|path| Kind::of_path(path).is_some()) {
            None => self.choose_file(Purpose::Save),
            Some(path) if project.disk.differs_from_last_read() => self.dialog = Some(Dialog::Overwrite(path)),
            Some(path) => self.save_unless_lossy(path),
        }
    }

    pub(super) fn save_unless_lossy(&mut self, path: PathBuf) {
        let Some(project) = self.project_mut() else { return };
        match project.losses(&path) {
            losses if losses.is_empty() => project.save(path),
            losses => self.dialog = Some(Dialog::Losses { losses, path }),
        }
    }

    fn suggested_path(&self, purpose: Purpose) -> PathBuf {
        let known = self.project().and_then(|project| project.disk.path.as_deref()).or(self
            .settings
            .now
            .recent
            .first()
            .map(PathBuf::as_path));
        let folder = known
            .and_then(Path::parent)
            .filter(|folder| folder.is_dir())
            .map(Path::to_owned)
            .or_else(dirs::document_dir)
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default();
        let ending = match purpose {
            Purpose::Open | Purpose::Cases | Purpose::Data => return folder.join(""),
            Purpose::Save | Purpose::Diagram | Purpose::Dmn => "",
            Purpose::SaveCopy => " copy",
            Purpose::Report => " report",
            Purpose::Instance => " solved",
            Purpose::Answers => " answers",
        };
        let own = self.project().map(|project| Kind::of(project.editor.document()).extension());
        let extension = own.filter(|it| purpose.extensions().contains(it)).unwrap_or(purpose.extensions()[0]);
        folder.join(format!("{}{ending}.{extension}", self.project().map_or("", |project| &project.title)))
    }

    /// Says first what the file would lack.
    pub(super) fn start_dmn_export(&mut self) {
        let Some(project) = self.project_mut() else { return };
        project.commit();
        let checked = cdmn_model::check(project.editor.document(), &project.question);
        if !checked.has_errors()
            && let Err(refusal) = dmn::write(project.editor.document(), &checked.model, "")
        {
            return project.failure = Some(refusal);
        }
        let lacking = dmn::losses(&checked).map(|warning| warning.message).into_iter();
        let switched_off =
            (!project.question.switched_off.is_empty()).then(|| "Rows that are switched off are left out.".to_owned());
        match lacking.chain(switched_off).collect::<Vec<_>>() {
            losses if losses.is_empty() || checked.has_errors() => self.choose_file(Purpose::Dmn),
            losses => self.dialog = Some(Dialog::DmnLosses(losses)),
        }
    }

    pub(super) fn choose_file(&mut self, purpose: Purpose) {
        let Some(dialog) = self.environment.file_dialog.clone() else { return self.ask_for_path(purpose) };
        let suggested = self.suggested_path(purpose);
        if !self.chooser.is_busy() {
            self.chooser.start(move || (purpose, purpose.ask(dialog, &suggested)));
        }
    }

    pub(super) fn ask_for_path(&mut self, purpose: Purpose) {
        self.dialog = Some(Dialog::Path(PathPrompt::new(purpose, &self.suggested_path(purpose))));
    }

    pub(super) fn use_path(&mut self, purpose: Purpose, path: PathBuf, context: &Context) {
        if purpose == Purpose::Open {
            return self.leave_for(Intent::Open(path), context);
        }
        let Some(project) = self.project_mut() else { return };
        let is_own_file = project.disk.path.as_deref().is_some_and(|own| files::is_same_file(own, &path));
        let (answers, analysis) = (project.answers(), project.analysis.clone());
        match (purpose, answers) {
            (Purpose::Cases, _) => {
                project.testing.cases = Some(path);
                self.choose_file(Purpose::Answers);
            }
            (Purpose::Data, _) => project.take_data_from(&path),
            (Purpose::SaveCopy, _) if !is_own_file => project.save(path),
            (Purpose::Save | Purpose::SaveCopy, _) => self.save_unless_lossy(path),
            _ if is_own_file => {
                project.failure = Some(
                    Diagnostic::error("An export can't replace the model's own file.").hint("Choose another name."),
                )
            }
            (Purpose::Answers, _) => {
                project.run_batch(path);
                self.perform(super::Command::Show(super::Tab::Tests), context);
            }
            (Purpose::Report, Some((answers, _))) => {
                self.exporter.start(move || answers.export_report(&path).map(|()| (path, None)))
            }
            (Purpose::Instance, Some((answers, page))) => {
                self.exporter.start(move || answers.export_instance(page, &path).map(|warning| (path, warning)))
            }
            (Purpose::Dmn, _) if analysis.whole.has_errors() => {
                project.failure = Some(
                    Diagnostic::error("The model has errors, so it can't be exported yet.")
                        .hint("They are listed under Problems."),
                )
            }
            (Purpose::Dmn, _) => {
                let title = project.title.clone();
                self.exporter.start(move || {
                    files::replace(&path, &dmn::write(&analysis.document, &analysis.whole.model, &title)?)
                        .map(|()| (path, None))
                })
            }
            (Purpose::Diagram, _) => self.exporter.start(move || {
                files::replace(&path, Diagram::new(&analysis.document, &analysis.whole).to_svg().as_bytes())
                    .map(|()| (path, None))
            }),
            _ => {}
        }
    }

    /// Takes in what the background has finished, and what the desktop asks of us.
    pub(super) fn update_files(&mut self, context: &Context) {
        if context.input(|input| input.viewport().close_requested()) && !self.may_close {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.leave_for(Intent::Quit, context);
        }
        if let Some(dropped) = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))
        {
            self.leave_for(Intent::Open(dropped), context);
        }
        match self.chooser.take() {
            Some(Ok((purpose, Choice::Path(path)))) => self.use_path(purpose, path, context),
            Some(Ok((purpose, Choice::Unconfirmed(path)))) => self.dialog = Some(Dialog::Replace(purpose, path)),
            Some(Ok((purpose, Choice::NoDialog))) => self.ask_for_path(purpose),
            _ => {}
        }
        let opened = self
            .opener
            .take()
            .map(|result| result.map_err(Diagnostic::from).and_then(|(opened, sheets)| Ok((opened?, sheets))));
        let exported = self.exporter.take().map(|result| result?);
        let failures = [
            opened.and_then(|it| it.map(|(opened, sheets)| self.show_opened(opened, sheets)).err()),
            exported.and_then(|it| it.map(|(path, warning)| self.announce_export(&path, warning)).err()),
        ];
        if let Some(problem) = failures.into_iter().flatten().next().or_else(|| self.project_mut()?.failure.take()) {
            self.dialog = Some(Dialog::Failure(problem));
        }
        if let Some(path) = self.project().and_then(|project| project.disk.path.clone()) {
            self.settings.remember(&path);
        }
        self.continue_after_saving(context);
    }

    fn show_opened(&mut self, opened: Opened, sheets: Sheets) {
        let (mut disk, title) =
            (self.new_disk(), opened.path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
        disk.attach(opened.path, opened.fingerprint);
        let mut project = Project::new(&title, opened.document, sheets, disk, &self.wake);
        opened.survey.into_iter().for_each(|survey| project.start_import(survey));
        opened.warning.into_iter().for_each(|warning| project.notify(warning.message));
        self.replace_project(Some(project));
    }

    fn announce_export(&mut self, path: &Path, warning: Option<Diagnostic>) {
        let notice = format!("Exported {}. {}", path.display(), warning.map(|it| it.message).unwrap_or_default());
        self.project_mut().into_iter().for_each(|project| project.notify(notice.trim_end().to_owned()));
    }

    /// A save that was cancelled or failed leaves changes, and so drops the intent.
    fn continue_after_saving(&mut self, context: &Context) {
        let is_asking =
            self.chooser.is_busy() || self.dialog.as_ref().is_some_and(|dialog| !matches!(dialog, Dialog::Failure(_)));
        if !is_asking && self.project().is_some_and(|project| !project.disk.is_saving()) {
            let intent =
                self.after_saving.take().filter(|_| self.project().is_some_and(|project| !project.has_changes()));
            intent.into_iter().for_each(|intent| self.pursue(intent, context));
        }
    }
}
