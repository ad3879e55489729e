//! What each command does.

use cdmn_model::assist::{is_same_but_for_pins, names_in};
use egui::{Context, ViewportCommand, gui_zoom};

use super::availability::{can_perform, fix_at_cursor};
use super::dialogs::{Dialog, NewTable, Renaming};
use super::file_choice::Purpose;
use super::files::Intent;
use super::view::Keys;
use super::workspace::{Pane, Workspace};
use super::{Command, Studio, Tab};

const NOTHING_COPIED: &str = "Copy a list or a grid with its headings, and then paste it here.";

impl Studio {
    pub(super) fn can_perform(&self, command: Command) -> bool {
        use Command::*;
        match command {
            New | Open | OpenByPath | Quit | ZoomIn | ZoomOut | ActualSize | Help | Tutorial | LeaveTables => true,
            _ => self
                .workspace
                .as_ref()
                .is_some_and(|workspace| can_perform(&workspace.project, workspace.keys(), command)),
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
    /// Gives the dialog that the command opens, if any.
    fn perform(&mut self, command: Command, context: &Context) -> Option<Dialog> {
        use Command::*;
        match (command, self.keys()) {
            (Copy, Keys::Results) => context.copy_text(self.project.why.value()?.to_string()),
            (Copy, Keys::Answer(_)) => context.copy_text(self.answer.copied(&self.project)?),
            (SelectAll, Keys::Answer(_)) => self.answer.select_all(),
            (Pin | Unpin | Clear, Keys::Answer(_)) => {
                let (model, changes) = self.answer.pins(&self.project, command == Pin)?;
                self.project.pin(&model, &changes);
            }
            _ => return self.perform_on_model(command, context),
        }
        None
    }

    fn perform_on_model(&mut self, command: Command, context: &Context) -> Option<Dialog> {
        use Command::*;
        let fix = fix_at_cursor(&self.project).cloned();
        if !matches!(command, Undo | QuickFix | Stop) {
            self.project.commit();
        }
        let (before, project) = (self.project_state(), &mut self.project);
        let (document, editor) = (project.editor.document().clone(), &mut project.editor);
        match command {
            Undo => editor.undo(),
            Redo => editor.redo(),
            Cut => context.copy_text(editor.cut()?),
            Copy => context.copy_text(editor.copy()?),
            Paste => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Clear => editor.clear(),
            FillDown => editor.fill_down(),
            SelectAll => editor.select_all(),
            Find | Replace | FindNext => {
                self.tab = Tab::Tables;
                match command {
                    FindNext => self.tables.find_next(editor, false),
                    _ => self.tables.open_find(command == Replace),
                }
            }
            Rename => return self.start_renaming(),
            QuickFix => project.apply_fixes(&[&fix?]),
            ImportSheets => project.import_from_sheets(),
            Ask(step) => {
                self.guide.open(step);
                self.tab = Tab::Tables;
            }
            Filter => self.tables.filtering = editor.selection().map(|it| (it.table, true)),
            NextProblem => self.go_to_next_problem(),
            NewTable => return Some(Dialog::NewTable(self::NewTable::default())),
            Restructure(action) => editor.restructure(action),
            Solve => project.solve(),
            Repair => project.repair(),
            ClearPins => project.clear_pins(),
            PutAnswer => project.put_answer_in_workbook(),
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
        let is_about_answer = is_same_but_for_pins(&document, self.project.editor.document())
            && (self.tab != Tab::Tables && matches!(command, Undo | Redo) || matches!(command, ClearPins | PutAnswer));
        if self.project_state() != before && !is_about_answer {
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
