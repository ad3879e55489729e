//! What is selected in a grid, and the keys that move it.

use std::ops::RangeInclusive;

use cdmn_model::answer::Pivot;
use cdmn_model::typed::{Entry, Glossary};
use cdmn_model::{Solution, Value};
use egui::{Event, Key, Ui};

use super::PivotGrid;
use crate::window::widgets::typed_text;

const PAGE_ROWS: isize = 15;

impl PivotGrid {
    pub fn has_selection(&self) -> bool {
        self.selection.is_some()
    }

    pub fn select_all(&mut self) {
        self.selection = self.last().map(|last| [[0, 0], last]);
    }

    pub(super) fn last(&self) -> Option<[usize; 2]> {
        Some([self.shape.rows.len().checked_sub(1)?, self.shape.columns.checked_sub(1)?])
    }

    /// The positions and the columns.
    pub(super) fn ranges(&self) -> Option<[RangeInclusive<usize>; 2]> {
        self.selection
            .map(|[start, reach]| [0, 1].map(|axis| start[axis].min(reach[axis])..=start[axis].max(reach[axis])))
    }

    pub(super) fn entry_at(&self, pivot: &Pivot, glossary: &Glossary, [position, column]: [usize; 2]) -> Entry {
        pivot.entry(glossary, self.how.is_transposed, [self.shape.rows[position], column])
    }

    /// A grid that has not been drawn since its pivot changed size has nothing to give.
    fn fits(&self, pivot: &Pivot, glossary: &Glossary) -> bool {
        let [rows, columns] = pivot.size(glossary, self.how.is_transposed);
        columns == self.shape.columns && self.shape.rows.iter().all(|&row| row < rows)
    }

    pub fn cursor(&self, pivot: &Pivot, glossary: &Glossary) -> Option<Entry> {
        Some(self.entry_at(pivot, glossary, self.selection.filter(|_| self.fits(pivot, glossary))?[0]))
    }

    pub fn selected(&self, pivot: &Pivot, glossary: &Glossary) -> Vec<Entry> {
        let Some([positions, columns]) = self.ranges().filter(|_| self.fits(pivot, glossary)) else {
            return Vec::new();
        };
        positions
            .flat_map(|it| columns.clone().map(move |column| self.entry_at(pivot, glossary, [it, column])))
            .collect()
    }

    /// As a spreadsheet pastes it. The whole grid comes with its headings.
    pub fn copied(&self, pivot: &Pivot, glossary: &Glossary, solution: &Solution) -> Option<String> {
        let whole = self.last().filter(|_| self.fits(pivot, glossary))?.map(|last| 0..=last);
        let ranges = self.ranges().unwrap_or(whole.clone());
        let (is_whole, is_turned, [positions, columns]) = (ranges == whole, self.how.is_transposed, ranges);
        let heading = |column: usize| match &pivot.labels(glossary, !is_turned, column)[..] {
            [only] => only.clone(),
            _ => Value::text(&pivot.label(glossary, !is_turned, column)),
        };
        let corner = pivot.corner(glossary, is_turned).into_iter().map(|name| Value::text(&name));
        let headings = is_whole.then(|| corner.chain(columns.clone().map(heading)).collect::<Vec<_>>());
        let row = |position: usize| {
            let labels = is_whole.then(|| pivot.labels(glossary, is_turned, self.shape.rows[position]));
            let entries = columns.clone().map(|column| self.entry_at(pivot, glossary, [position, column]));
            labels.into_iter().flatten().chain(entries.map(|(symbol, entry)| solution.value(symbol, entry))).collect()
        };
        let line = |values: Vec<Value>| values.iter().map(as_pasted).collect::<Vec<_>>().join("\t") + "\n";
        Some(headings.into_iter().chain(positions.map(row)).map(line).collect())
    }

    pub(super) fn select(&mut self, ui: &Ui, ends: [[usize; 2]; 2]) {
        let start = self.selection.filter(|_| ui.input(|input| input.modifiers.shift)).map_or(ends[0], |it| it[0]);
        self.selection = Some([start, ends[1]]);
        ui.memory_mut(|memory| memory.focused().into_iter().for_each(|id| memory.surrender_focus(id)));
    }

    /// Gives what was typed, if the cursor's cell is to be edited.
    pub(super) fn follow_keys(&mut self, ui: &Ui) -> Option<String> {
        let is_free = ui.memory(|memory| memory.focused().is_none() && memory.top_modal_layer().is_none());
        let last = self.last().filter(|_| is_free && !egui::Popup::is_any_open(ui.ctx()))?;
        let events = ui.input(|input| input.events.clone());
        for event in events.clone() {
            let (key, modifiers) = match event {
                Event::Text(_) => return Some(typed_text(&events).trim_start().to_owned()),
                Event::Key { key, pressed: true, modifiers, .. } => (key, modifiers),
                _ => continue,
            };
            let far = if modifiers.command { isize::MAX } else { 1 };
            let (axis, step) = match key {
                Key::Enter | Key::F2 => return Some(String::new()),
                Key::Escape => return self.selection.take().and(None),
                Key::ArrowUp => (0, -far),
                Key::ArrowDown => (0, far),
                Key::PageUp => (0, -PAGE_ROWS),
                Key::PageDown => (0, PAGE_ROWS),
                Key::ArrowLeft => (1, -far),
                Key::ArrowRight => (1, far),
                Key::Home => (1, -isize::MAX),
                Key::End => (1, isize::MAX),
                _ => continue,
            };
            let [start, mut reach] = self.selection.unwrap_or_default();
            reach[axis] =
                reach[axis].saturating_add_signed(if self.has_selection() { step } else { 0 }).min(last[axis]);
            (self.selection, self.wants_reach_in_view) =
                (Some([if modifiers.shift { start } else { reach }, reach]), true);
        }
        None
    }
}

/// A text that a spreadsheet would take for a formula, or split, stays one text.
fn as_pasted(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Text(text) if text.starts_with(['=', '+', '-', '@', '"']) => {
            format!("'{}", text.replace(['\t', '\n', '\r'], " "))
        }
        _ => value.to_string().replace(['\t', '\n', '\r'], " "),
    }
}
