//! Turns keys into commands and into moves in the tables.

use std::collections::VecDeque;

use egui::{Context, Event, FocusDirection, Key, Modifiers, Popup};

use super::tables::{BAR_FIELD, CELL_FIELD, CURSOR};
use super::workspace::{Pane, Workspace};
use super::{Command, Studio};
use crate::editor::{Direction, Reach};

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
                    || is_arrow(*key)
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

fn is_arrow(key: Key) -> bool {
    direction_of(key).is_some()
}

fn direction_of(key: Key) -> Option<Direction> {
    match key {
        Key::ArrowUp => Some(Direction::Up),
        Key::ArrowDown => Some(Direction::Down),
        Key::ArrowLeft => Some(Direction::Left),
        Key::ArrowRight => Some(Direction::Right),
        _ => None,
    }
}

impl Studio {
    pub(super) fn handle_keys(&mut self, context: &Context) {
        let focused = context.memory(|memory| memory.focused());
        let is_on_tables = self.workspace.as_ref().is_some_and(Workspace::tables_have_keys);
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
                (None, Some(workspace)) if workspace.pane == Pane::Results => {
                    !context.text_edit_focused()
                        && !Popup::is_any_open(context)
                        && workspace.handle_in_results(event, context)
                }
                (None, Some(workspace)) => tables_have_focus && workspace.handle(event),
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
        Event::Key { key, pressed: true, modifiers, .. } => Command::all()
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
            .find(|command| {
                command.shortcut().is_some_and(|it| it.logical_key == key && modifiers.matches_exact(it.modifiers))
            }),
        _ => None,
    }
}

impl Workspace {
    /// Typing on a result asks why it is not that, and Esc goes back to the tables.
    fn handle_in_results(&mut self, event: &Event, context: &Context) -> bool {
        match event {
            Event::Key { key: Key::Escape, pressed: true, .. } => {
                self.pane = Pane::Centre;
                context.memory_mut(|memory| memory.focused().into_iter().for_each(|id| memory.surrender_focus(id)));
            }
            Event::Text(text) if text != " " && self.clicked_result().is_some() => {
                self.start_asking_why_not(text, context)
            }
            _ => return false,
        }
        true
    }

    /// True if the tables used the event.
    fn handle(&mut self, event: &Event) -> bool {
        let has_field = self.project.editor.draft().is_some() && self.tables.is_field_shown();
        let is_handled = match event {
            Event::Key { key, pressed: true, modifiers, .. } if self.project.editor.draft().is_some() => {
                self.key_while_typing(*key, *modifiers)
            }
            Event::Key { key, pressed: true, modifiers, .. } => self.key_in_tables(*key, *modifiers),
            Event::Text(text) if !has_field => {
                // Shift and Space selects the row, and types a space as well.
                if text != " " || self.project.editor.draft().is_some() {
                    self.project.editor.type_text(text);
                }
                true
            }
            Event::Text(text) => {
                self.tables.left_to_field += text;
                false
            }
            Event::Paste(text) if !has_field => {
                self.project.paste(text);
                true
            }
            _ => false,
        };
        self.tables.wants_cursor_in_view |= is_handled;
        is_handled
    }

    fn key_while_typing(&mut self, key: Key, modifiers: Modifiers) -> bool {
        if self.tables.completion.handle(key, &mut self.project) {
            return true;
        }
        let keeps_arrows = self.project.editor.draft().is_some_and(|draft| draft.keeps_arrows);
        match key {
            Key::Escape => self.project.editor.cancel(),
            Key::F2 => self.project.editor.begin_editing(),
            Key::Enter if modifiers.command => self.project.editor.commit_to_selection(),
            _ if matches!(key, Key::Enter | Key::Tab) || is_arrow(key) && !keeps_arrows => {
                self.project.commit();
                return self.key_in_tables(key, modifiers);
            }
            _ => return false,
        }
        true
    }

    fn key_in_tables(&mut self, key: Key, modifiers: Modifiers) -> bool {
        let editor = &mut self.project.editor;
        let (direction, reach) = match (key, direction_of(key)) {
            (_, Some(direction)) => (direction, if modifiers.command { Reach::Block } else { Reach::Step }),
            (Key::PageUp, _) => (Direction::Up, Reach::Page),
            (Key::PageDown, _) => (Direction::Down, Reach::Page),
            (Key::Home, _) => (Direction::Left, Reach::Edge),
            (Key::End, _) => (Direction::Right, Reach::Edge),
            _ => {
                match key {
                    Key::Tab => editor.tab(modifiers.shift),
                    Key::Enter => editor.enter(modifiers.shift),
                    Key::F2 => editor.begin_editing(),
                    Key::Backspace => editor.type_text(""),
                    Key::Space if modifiers.shift => editor.select_rows(),
                    Key::Space if modifiers.ctrl => editor.select_columns(),
                    Key::Escape => self.tables.find = None,
                    _ => return false,
                }
                return true;
            }
        };
        let vertical = (modifiers.command && reach == Reach::Edge).then_some(if key == Key::Home {
            Direction::Up
        } else {
            Direction::Down
        });
        for direction in vertical.into_iter().chain([direction]) {
            if modifiers.shift { editor.extend(direction, reach) } else { editor.go(direction, reach) }
        }
        true
    }
}
