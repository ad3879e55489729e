//! What a view is given: the project to read, and a way to send what the user asks for.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use cdmn_model::assist::Skeleton;
use cdmn_model::document::{Place, TableId};
use cdmn_model::typed::{Entry, Goal};
use cdmn_model::{Diagnostic, Document, Model, Value};
use cdmn_solver::Consequence;
use egui::{Response, Ui};

use super::marks::Marks;
use super::{Command, availability, menus, widgets};
use crate::project::Project;
use crate::project::planning::{Inquiry, Snapshot};

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub project: &'a Project,
    pub marks: &'a Marks,
    pub keys: Keys,
    pub outbox: &'a Outbox,
}

pub type Outbox = RefCell<Vec<Message>>;

/// Where keys and the commands of the Edit menu go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keys {
    Tables,
    /// With whether anything is selected there.
    Answer(bool),
    Results,
    Nowhere,
}

pub enum Message {
    Command(Command),
    /// Selects a cell and brings it into view.
    Reveal(Place),
    EnterTable(TableId),
    AddTable(Skeleton),
    /// The document with something added, and where that is.
    Replace(Document, Option<Place>),
    Fix(Vec<Diagnostic>),
    SwitchRow(Place),
    SwitchAllOn,
    UseSheets(Vec<String>),
    /// Of a file that another program has changed.
    KeepOwnVersion,
    TurnTo(usize),
    Trace(Arc<Snapshot>, Entry),
    WhyNot(String),
    CloseWhy,
    Choose(Entry, Option<Value>),
    Explain(Consequence, Option<Value>),
    Complete(Goal),
    SaveAsTest,
    RunTests,
    StopTests,
    StopBatch,
    Notify(String),
    /// The entries are those of this model.
    Pin(Arc<Model>, Vec<(Entry, Option<Value>)>),
    /// `None` goes back to the plan being worked on.
    Open(Option<Arc<Snapshot>>),
    Adopt(Arc<Snapshot>),
    Keep(String),
    Forget(Arc<Snapshot>),
    Compare([Arc<Snapshot>; 2]),
    SetFirm(TableId, bool),
    /// With the time for each solve.
    Study(Inquiry, Duration),
    StopStudy,
}

impl From<Command> for Message {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

impl View<'_> {
    pub fn send(self, message: impl Into<Message>) {
        self.outbox.borrow_mut().push(message.into());
    }

    pub fn on_click(self, response: Response, message: impl Into<Message>) {
        response.clicked().then(|| self.send(message));
    }

    pub fn can_perform(self, command: Command) -> bool {
        availability::can_perform(self.project, self.keys, command)
    }

    pub fn menu_item(self, ui: &mut Ui, command: Command) {
        menus::item(ui, command, self.can_perform(command)).then(|| self.send(command));
    }

    /// A button for a command, which is greyed out while that can't be done.
    pub fn button(self, ui: &mut Ui, icon: &str, command: Command) -> Response {
        let button =
            ui.add_enabled_ui(self.can_perform(command), |ui| widgets::button(ui, icon, command.label())).inner;
        self.on_click(button.clone(), command);
        button
    }
}
