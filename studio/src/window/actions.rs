//! What each command does, and when it can.

use cdmn_model::assist::{fix_label, names_in};
use cdmn_model::document::TableKind;
use egui::{Context, ViewportCommand, gui_zoom};

use super::dialogs::{Dialog, NewTable, Renaming};
use super::files::{Intent, Purpose};
use super::workspace::{Pane, Workspace};
use super::{Command, Studio};

const NOTHING_COPIED: &str = "Copy a list or a grid with its headings, and then paste it here.";

impl Studio {
    pub(super) fn can_perform(&self, command: Command) -> bool {
        use Command::*;
        match command {
            New | Open | OpenByPath | Quit | ZoomIn | ZoomOut | ActualSize | Help | Tutorial | LeaveTables => true,
            _ => self.workspace.as_ref().is_some_and(|workspace| workspace.can_perform(command)),
        }
    }

    pub fn perform(&mut self, command: Command, context: &Context) {
        if !self.can_perform(command) {
            return;
        }
        match command {
            Command::New => self.leave_for(Intent::New, context),
            Command::Open => self.choose_file(Purpose::Open),
            Command::OpenByPath => self.ask_for_path(Purpose::Open),
            Command::Save => self.save(),
            Command::SaveAs => self.choose_file(Purpose::Save),
            Command::Reload => self.leave_for(Intent::Reload, context),
            Command::ExportReport => self.choose_file(Purpose::Report),
            Command::ExportInstance => self.choose_file(Purpose::Instance),
            Command::ExportDmn => self.start_dmn_export(),
            Command::ExportDiagram => self.choose_file(Purpose::Diagram),
            Command::Batch => self.choose_file(Purpose::Cases),
            Command::TakeData => self.choose_file(Purpose::Data),
            Command::Tutorial => self.leave_for(Intent::Tutorial, context),
            Command::PasteAsData => {
                self.awaits_data = true;
                self.project_mut().into_iter().for_each(|it| it.notify(NOTHING_COPIED.to_owned()));
                context.send_viewport_cmd(ViewportCommand::RequestPaste);
            }
            Command::Close => self.leave_for(Intent::Close, context),
            Command::Quit => self.leave_for(Intent::Quit, context),
            Command::ZoomIn => gui_zoom::zoom_in(context),
            Command::ZoomOut => gui_zoom::zoom_out(context),
            Command::ActualSize => context.set_zoom_factor(1.0),
            Command::Help => self.dialog = Some(Dialog::Help(Default::default())),
            Command::LeaveTables => {
                self.project_mut().into_iter().for_each(crate::project::Project::commit);
                super::menus::focus_first(context);
            }
            _ => self.dialog = self.workspace.as_mut().and_then(|workspace| workspace.perform(command, context)),
        }
    }
}

impl Workspace {
    pub(super) fn can_perform(&self, command: Command) -> bool {
        use Command::*;
        let (project, editor) = (&self.project, &self.project.editor);
        let (page, solutions) =
            project.run.as_ref().map_or((0, 0), |run| (run.page, run.job.outcome().solutions.len()));
        let has_cell = self.tables_have_keys() && editor.selection().is_some();
        match command {
            _ if project.importing.is_some() => matches!(command, Close),
            TakeData => editor.document().tables.iter().any(|table| table.heads().is_some()),
            Filter => has_cell && editor.current_table().is_some_and(|table| table.kind != TableKind::Goal),
            Reload => project.disk.path.is_some(),
            ExportReport => {
                solutions > 0 || project.run.as_ref().is_some_and(|run| run.job.outcome().conflict.is_some())
            }
            ExportInstance => solutions > 0,
            Undo => editor.can_undo(),
            Redo => editor.can_redo(),
            Copy if self.pane == Pane::Results => self.clicked_result().is_some(),
            Cut | Copy | Paste | Clear | FillDown | SelectAll | Rename | FillPane => has_cell,
            QuickFix => has_cell && self.fix_at_cursor().is_some(),
            NextProblem => project.analysis.diagnostics.iter().any(|it| it.place.is_some()),
            Restructure(action) => has_cell && editor.can_restructure(action),
            Stop => project.is_solving(),
            SwitchRow => has_cell && editor.cursor().is_some_and(|place| project.can_switch(place)),
            Batch => project.is_sound(),
            PreviousSolution => page > 0,
            NextSolution => page + 1 < solutions,
            _ => true,
        }
    }

    fn fix_at_cursor(&self) -> Option<&cdmn_model::Diagnostic> {
        let analysis = &self.project.analysis;
        analysis.at(self.project.editor.cursor()?).iter().find(|it| fix_label(&analysis.document, it).is_some())
    }

    /// Gives the dialog that the command opens, if any.
    fn perform(&mut self, command: Command, context: &Context) -> Option<Dialog> {
        use Command::*;
        if command == Copy && self.pane == Pane::Results {
            context.copy_text(self.clicked_result()?.to_string());
            return None;
        }
        let fix = self.fix_at_cursor().cloned();
        if !matches!(command, Undo | QuickFix | Stop) {
            self.project.commit();
        }
        let (before, project) = (self.project_state(), &mut self.project);
        let editor = &mut project.editor;
        match command {
            Undo => editor.undo(),
            Redo => editor.redo(),
            Cut => context.copy_text(editor.cut()?),
            Copy => context.copy_text(editor.copy()?),
            Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Clear => editor.clear(),
            FillDown => editor.fill_down(),
            SelectAll => editor.select_all(),
            Find | Replace => self.open_find(command == Replace),
            FindNext => self.find_next(false),
            Rename => return self.start_renaming(),
            QuickFix => project.apply_fixes(&[&fix?]),
            ImportSheets => project.import_from_sheets(),
            Ask(step) => {
                self.guide.open(step);
                self.tab = super::Tab::Tables;
            }
            Filter => self.tables.filtering = editor.selection().map(|it| (it.table, true)),
            NextProblem => self.go_to_next_problem(),
            NewTable => return Some(Dialog::NewTable(self::NewTable::default())),
            Restructure(action) => editor.restructure(action),
            Solve => project.solve(),
            Stop => project.stop(),
            SwitchRow => {
                let place = editor.cursor()?;
                project.switch_row(place)
            }
            PreviousSolution => project.run.as_mut()?.page -= 1,
            NextSolution => project.run.as_mut()?.page += 1,
            Show(tab) => (self.tab, self.pane) = (tab, Pane::Centre),
            NextTable => editor.go_to_table(1),
            PreviousTable => editor.go_to_table(-1),
            FillPane => (self.tables.fills_pane, self.tables.wants_cursor_in_view) = (!self.tables.fills_pane, true),
            _ => {}
        }
        if self.project_state() != before {
            self.show_cursor();
        }
        None
    }

    fn project_state(&self) -> (crate::editor::Version, Option<cdmn_model::document::Place>) {
        (self.project.editor.version(), self.project.editor.cursor())
    }

    fn start_renaming(&mut self) -> Option<Dialog> {
        let project = &mut self.project;
        let checked = (!project.is_checked()).then(|| cdmn_model::check(project.editor.document(), &project.question));
        let checked = checked.as_ref().unwrap_or(&project.analysis.checked);
        let names = names_in(checked, project.editor.document(), project.editor.cursor()?);
        let dialog = (!names.is_empty()).then(|| Dialog::Rename(Renaming::new(names, &checked.model.glossary)));
        if dialog.is_none() {
            project.notify("This cell holds no name to rename.".to_owned());
        }
        dialog
    }

    fn go_to_next_problem(&mut self) {
        let (analysis, editor) = (self.project.analysis.clone(), &mut self.project.editor);
        let order = |place: cdmn_model::document::Place| {
            (analysis.document.tables.iter().position(|table| table.id == place.table), place.row, place.column)
        };
        let places = || analysis.diagnostics.iter().filter_map(|it| it.place);
        let here = editor.cursor().map(order);
        places()
            .find(|&place| Some(order(place)) > here)
            .or(places().next())
            .into_iter()
            .for_each(|place| editor.select(place));
    }
}
