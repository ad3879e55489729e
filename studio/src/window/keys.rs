//! Turns keys into commands, or hands them to the view that has them.

use std::collections::VecDeque;

use egui::{Context, Event, FocusDirection, Key, KeyboardShortcut, Modifiers, Popup};

use super::tables::{BAR_FIELD, CELL_FIELD, CURSOR, direction_of};
use super::view::Keys;
use super::workspace::{Pane, Workspace};
use super::{Command, Studio};

/// Gives each key that may move the focus a frame of its own, so that fast typing lands in the right cells.
#[derive(Default)]
pub(super) struct Pacer {
    waiting: VecDeque<Event>,
}

impl Pacer {
    pub fn pace(&mut self, context: &Context, events: &mut Vec<Event>) {
        self.waiting.extend(events.drain(..));
        let is_turning_point = |event: &Event| match event {
            Event::Key { key, pressed: true, modifiers, .. } => {
                modifiers.command
                    || modifiers.alt
                    || key.symbol_or_name().chars().count() > 1 && *key != Key::Space
                    || direction_of(*key).is_some()
            }
            Event::PointerButton { .. } | Event::Paste(_) | Event::Cut => true,
            _ => false,
        };
        let mut has_text = false;
        while let Some(event) = self.waiting.pop_front_if(|event| !(has_text && is_turning_point(event))) {
            has_text |= matches!(event, Event::Text(_));
            let is_last = is_turning_point(&event);
            events.push(event);
            if is_last {
                break;
            }
        }
        if !self.waiting.is_empty() {
            context.request_repaint();
        }
    }
}

impl Studio {
    pub(super) fn handle_keys(&mut self, context: &Context) {
        let focused = context.memory(|memory| memory.focused());
        let is_on_tables = self.workspace.as_ref().is_some_and(|it| it.keys() == Keys::Tables);
        let tables_have_focus = is_on_tables
            && !Popup::is_any_open(context)
            && focused.is_none_or(|id| [CURSOR, CELL_FIELD, BAR_FIELD].map(egui::Id::unique).contains(&id));
        let mut events = context.input_mut(|input| std::mem::take(&mut input.events));
        events.retain(|event| {
            let is_typing = self.project().is_some_and(|project| project.editor.draft().is_some())
                || !tables_have_focus && context.text_edit_focused();
            let command = command_for(event).filter(|command| !(is_typing && command.yields_to_text()));
            let is_handled = match (command, &mut self.workspace) {
                (_, None) if let Event::Paste(text) = event => {
                    self.start_with("Untitled", cdmn_model::assist::blank_model());
                    if !self.project_mut().is_some_and(|project| project.import_pasted(text)) {
                        self.workspace = None;
                    }
                    true
                }
                (_, Some(workspace)) if let (Event::Paste(text), true) = (event, self.awaits_data) => {
                    workspace.project.import_pasted(text);
                    true
                }
                (Some(command), _) => {
                    self.perform(command, context);
                    true
                }
                (None, Some(workspace)) if workspace.keys() == Keys::Results => {
                    !context.text_edit_focused()
                        && !Popup::is_any_open(context)
                        && handle_in_results(workspace, event, context)
                }
                (None, Some(workspace)) => tables_have_focus && workspace.tables.handle(&mut workspace.project, event),
                (None, None) => false,
            };
            if is_handled {
                context.memory_mut(|memory| memory.move_focus(FocusDirection::None));
            }
            !is_handled
        });
        self.awaits_data &=
            self.project().is_some_and(|project| project.notice().is_some() && project.importing.is_none());
        context.input_mut(|input| input.events = events);
    }
}

fn command_for(event: &Event) -> Option<Command> {
    match *event {
        Event::Copy => Some(Command::Copy),
        Event::Cut => Some(Command::Cut),
        Event::Key { key: Key::Z, pressed: true, modifiers, .. } if modifiers.command && modifiers.shift => {
            Some(Command::Redo)
        }
        // The clipboard's keys arrive as events of their own, and egui zooms by itself.
        Event::Key { key, physical_key, pressed: true, modifiers, .. } => Command::all()
            .filter(|command| {
                !matches!(
                    command,
                    Command::Cut
                        | Command::Copy
                        | Command::Paste
                        | Command::ZoomIn
                        | Command::ZoomOut
                        | Command::ActualSize
                )
            })
            .find(|command| command.shortcut().is_some_and(|it| is_pressed(it, key, physical_key, modifiers))),
        _ => None,
    }
}

/// Many keyboards need Shift for `/` or `.`, and a French one has signs where the digits are.
fn is_pressed(shortcut: KeyboardShortcut, key: Key, place: Option<Key>, modifiers: Modifiers) -> bool {
    let wanted = shortcut.logical_key;
    let is_digit = wanted.name().chars().all(|it| it.is_ascii_digit());
    let is_sign = is_digit || matches!(wanted, Key::Slash | Key::Period);
    let modifiers = Modifiers { shift: modifiers.shift && !is_sign, ..modifiers };
    (key == wanted || is_digit && place == Some(wanted)) && modifiers.matches_exact(shortcut.modifiers)
}

/// Typing on a result asks why it is not that, and Esc goes back to the tables.
fn handle_in_results(workspace: &mut Workspace, event: &Event, context: &Context) -> bool {
    match event {
        Event::Key { key: Key::Escape, pressed: true, .. } => {
            workspace.pane = Pane::Centre;
            context.memory_mut(|memory| memory.focused().into_iter().for_each(|id| memory.surrender_focus(id)));
        }
        Event::Text(text) if text != " " && workspace.project.why.subject.is_some() => {
            workspace.why.start_asking(text, context)
        }
        _ => return false,
    }
    true
}
