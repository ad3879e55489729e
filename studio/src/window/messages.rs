//! Carries out what the views ask for.

use super::view::Message;
use super::workspace::{Pane, Workspace};
use super::{Command, Tab};

impl Workspace {
    /// Gives the commands, which may concern more than the open model.
    pub(super) fn deliver(&mut self, messages: Vec<Message>) -> Vec<Command> {
        messages.into_iter().filter_map(|message| self.receive(message)).collect()
    }

    fn receive(&mut self, message: Message) -> Option<Command> {
        let project = &mut self.project;
        match message {
            Message::Command(command) => return Some(command),
            Message::Reveal(place) => self.reveal(place),
            Message::EnterTable(table) => {
                project.commit();
                project.editor.enter_table(table);
                (self.tab, self.tables.wants_card_in_view) = (Tab::Tables, true);
            }
            Message::AddTable(skeleton) => {
                project.editor.add_table(skeleton, &project.analysis.whole.model.glossary);
                self.show_cursor();
            }
            Message::Replace(document, place) => {
                project.editor.change(|own| *own = document);
                place.into_iter().for_each(|place| project.editor.select(place));
                self.tables.wants_card_in_view = true;
            }
            Message::Fix(diagnostics) => project.apply_fixes(&diagnostics.iter().collect::<Vec<_>>()),
            Message::SwitchRow(row) => project.switch_row(row),
            Message::SwitchAllOn => project.switch_all_on(),
            Message::UseSheets(names) => project.question.sheets = cdmn_model::Sheets::Named(names),
            Message::KeepOwnVersion => project.disk.dismiss_outside_change(),
            Message::TurnTo(page) => project.run.as_mut()?.page = page,
            Message::Trace(snapshot, entry) => {
                self.why.clear();
                project.trace(snapshot, entry);
            }
            Message::WhyNot(text) => project.why_not(&text),
            Message::CloseWhy => project.why.close(),
            Message::Choose(entry, value) => project.choose(entry, value),
            Message::Explain(consequence, excluded) => project.explain_consequence(&consequence, excluded),
            Message::Complete(goal) => project.complete_trial(goal),
            Message::SaveAsTest => project.save_trial_as_test().into_iter().for_each(|place| self.reveal(place)),
            Message::RunTests => project.testing.run_tests_again(),
            Message::StopTests => project.testing.stop_tests(),
            Message::StopBatch => project.testing.stop_batch(),
            Message::Notify(text) => project.notify(text),
            Message::Pin(model, changes) => project.pin(&model, &changes),
            Message::Open(snapshot) => {
                project.planning.open(snapshot);
                self.show_plan();
            }
            Message::Adopt(snapshot) => {
                project.adopt(snapshot);
                self.show_plan();
            }
            Message::Keep(name) => project.planning.keep(&name),
            Message::Forget(snapshot) => project.planning.forget(&snapshot),
            Message::Compare(pair) => project.planning.comparison.start(pair),
            Message::SetFirm(table, is_firm) => project.planning.closest.set_firm(table, is_firm),
            Message::Study(inquiry, time_each) => project.start_study(inquiry, time_each),
            Message::StopStudy => project.planning.study.stop(),
        }
        None
    }

    fn show_plan(&mut self) {
        (self.tab, self.pane) = (Tab::Answer, Pane::Centre);
        self.answer.show_plan();
    }
}
