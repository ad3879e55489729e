//! Keys as moves and typing in the tables.

use egui::{Event, Key, Modifiers};

use super::TablesView;
use crate::editor::{Direction, Reach};
use crate::project::Project;

pub fn direction_of(key: Key) -> Option<Direction> {
    match key {
        Key::ArrowUp => Some(Direction::Up),
        Key::ArrowDown => Some(Direction::Down),
        Key::ArrowLeft => Some(Direction::Left),
        Key::ArrowRight => Some(Direction::Right),
        _ => None,
    }
}

impl TablesView {
    /// True if the tables used the event.
    pub fn handle(&mut self, project: &mut Project, event: &Event) -> bool {
        let has_field = project.editor.draft().is_some() && self.field.is_some();
        let is_handled = match event {
            Event::Key { key, pressed: true, modifiers, .. } if project.editor.draft().is_some() => {
                self.key_while_typing(project, *key, *modifiers)
            }
            Event::Key { key, pressed: true, modifiers, .. } => self.key_in_tables(project, *key, *modifiers),
            Event::Text(text) if !has_field => {
                // Shift and Space selects the row, and types a space as well.
                if text != " " || project.editor.draft().is_some() {
                    project.editor.type_text(text);
                }
                true
            }
            Event::Text(text) => {
                self.left_to_field += text;
                false
            }
            Event::Paste(text) if !has_field => {
                project.paste(text);
                true
            }
            _ => false,
        };
        self.wants_cursor_in_view |= is_handled;
        is_handled
    }

    fn key_while_typing(&mut self, project: &mut Project, key: Key, modifiers: Modifiers) -> bool {
        if self.completion.handle(key, project) {
            return true;
        }
        let keeps_arrows = project.editor.draft().is_some_and(|draft| draft.keeps_arrows);
        match key {
            Key::Escape => project.editor.cancel(),
            Key::F2 => project.editor.begin_editing(),
            Key::Enter if modifiers.command => project.editor.commit_to_selection(),
            _ if matches!(key, Key::Enter | Key::Tab) || direction_of(key).is_some() && !keeps_arrows => {
                project.commit();
                return self.key_in_tables(project, key, modifiers);
            }
            _ => return false,
        }
        true
    }

    fn key_in_tables(&mut self, project: &mut Project, key: Key, modifiers: Modifiers) -> bool {
        let editor = &mut project.editor;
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
                    Key::Escape => self.find = None,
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
