//! The behaviour of editing, with no window: selection, typing, clipboard, structure and history.

mod arranging;
mod clipboard;
mod find;
mod history;
mod navigation;
mod selection;
mod structure;
#[cfg(test)]
mod tests;

use cdmn_model::Document;
use cdmn_model::document::{Entry, HEADER_ROW, Place, TITLE_ROW, Table, TableId, TableKind};

pub use clipboard::pasted_rows;
pub use find::{Filter, Search};
use history::History;
pub use history::Version;
pub use navigation::{Direction, Reach};
pub use selection::{Selection, Spot, last_row};
pub use structure::Restructure;

pub struct Editor {
    document: Document,
    selection: Option<Selection>,
    /// The text being typed into the selected cell.
    draft: Option<Draft>,
    filter: Option<Filter>,
    history: History,
    /// The column where a run of Tabs began, to which Enter returns.
    tab_origin: Option<usize>,
    copied: Option<clipboard::Copied>,
    /// What the user should be told of the last gesture.
    remark: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub text: String,
    /// After F2 the arrows move the caret. After plain typing they leave the cell.
    pub keeps_arrows: bool,
}

impl Editor {
    pub fn new(document: Document) -> Self {
        Self {
            document,
            selection: None,
            draft: None,
            filter: None,
            history: History::default(),
            tab_origin: None,
            copied: None,
            remark: None,
        }
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn selection(&self) -> Option<Selection> {
        self.selection
    }

    pub fn draft(&self) -> Option<&Draft> {
        self.draft.as_ref()
    }

    pub fn draft_mut(&mut self) -> Option<&mut Draft> {
        self.draft.as_mut()
    }

    pub fn cursor(&self) -> Option<Place> {
        self.selection.map(Selection::cursor_place)
    }

    pub fn current_table(&self) -> Option<&Table> {
        self.document.table(self.selection?.table)
    }

    /// The document as it would be if the draft were entered.
    pub fn preview(&self) -> Document {
        let mut document = self.document.clone();
        if let Some((place, draft)) = self.cursor().zip(self.draft.as_ref()) {
            document.enter(place, &draft.text);
        }
        document
    }

    /// Makes one gesture one undo step, unless it changes nothing.
    pub fn change<T>(&mut self, gesture: impl FnOnce(&mut Document) -> T) -> T {
        self.commit();
        let before = self.document.clone();
        let result = gesture(&mut self.document);
        if history::is_same(&before, &self.document) {
            self.document = before;
        } else if !self.document.has_whole_arrays() && before.has_whole_arrays() {
            self.document = before;
            self.remark = Some("An array formula fills these cells, so they can only be changed together.".to_owned());
        } else {
            self.remark = self.relocation(&before);
            self.history.record(before, self.selection);
            self.settle();
        }
        result
    }

    fn relocation(&self, before: &Document) -> Option<String> {
        let table = self.current_table()?;
        let old = before.table(table.id).filter(|old| old.origin != table.origin)?;
        let has_grown = table.rows.len() > old.rows.len() || table.width() > old.width();
        has_grown.then(|| format!("\"{}\" had no room to grow, so it has moved to {}.", table.title(), table.origin))
    }

    pub fn take_remark(&mut self) -> Option<String> {
        self.remark.take()
    }

    /// Keeps the selection and the filter true to the document.
    fn settle(&mut self) {
        self.selection =
            self.selection.and_then(|selection| Some(selection.clamped(self.document.table(selection.table)?)));
        self.refresh_filter();
    }

    /// The glossary's titles and headers, and a rule's number, are not for editing.
    pub fn is_editable(table: &Table, spot: Spot) -> bool {
        match (table.kind, spot.row) {
            (TableKind::Rules, TITLE_ROW) => spot.column == 0,
            (TableKind::Rules, row) => row == HEADER_ROW || spot.column > 0,
            (_, row) if row == TITLE_ROW || row < table.unwritten_rows() => false,
            (TableKind::Glossary(kind), HEADER_ROW) => {
                kind.headers().get(spot.column).is_none_or(|&usual| usual != table.text(spot.row, spot.column))
            }
            _ => true,
        }
    }

    fn can_edit_cursor(&self) -> bool {
        self.current_table()
            .zip(self.selection)
            .is_some_and(|(table, selection)| Self::is_editable(table, selection.cursor))
    }

    /// Typing replaces what the cell held.
    pub fn type_text(&mut self, text: &str) {
        if self.can_edit_cursor() {
            self.draft.get_or_insert(Draft { text: String::new(), keeps_arrows: false }).text += text;
        }
    }

    /// Starts from what the cell holds.
    pub fn begin_editing(&mut self) {
        let text = self
            .draft
            .take()
            .map(|draft| draft.text)
            .or(self.cursor().map(|place| self.document.entry(place).into_owned()));
        self.draft = text.filter(|_| self.can_edit_cursor()).map(|text| Draft { text, keeps_arrows: true });
    }

    pub fn cancel(&mut self) {
        self.draft = None;
    }

    pub fn commit(&mut self) {
        if let Some((draft, place)) = self.draft.take().zip(self.cursor()) {
            self.change(|document| document.enter(place, &draft.text));
        }
    }

    /// Enters the draft into every selected cell. A formula is copied there from the cursor.
    pub fn commit_to_selection(&mut self) {
        let (preview, Some(draft)) = (self.preview(), self.draft.take()) else { return };
        let entered = self.cursor().and_then(|place| preview.cell(place).cloned().zip(preview.locate(place)));
        self.fill_selection(match entered {
            Some((cell, (_, address))) if cell.formula.is_some() => Entry::Copy(cell, Some(address)),
            _ => Entry::Typed(draft.text.into()),
        });
    }

    pub fn clear(&mut self) {
        self.fill_selection(Entry::Typed("".into()));
    }

    fn fill_selection(&mut self, entry: Entry) {
        let Some(selection) = self.selection else { return };
        let spots =
            self.selected_rows().into_iter().flat_map(|row| selection.columns().map(move |column| (row, column)));
        self.write(selection.table, spots.map(|(row, column)| (row, column, entry.clone())).collect());
    }

    /// Copies the top row of the selection down through it, or the row above into a single row.
    pub fn fill_down(&mut self) {
        self.commit();
        let Some((selection, table)) = self.selection.zip(self.current_table()) else { return };
        let mut rows = self.selected_rows();
        if let [only] = rows[..] {
            rows.splice(0..0, self.shown_rows(table).take_while(|&row| row < only).last());
        }
        let Some((&source, targets)) = rows.split_first().filter(|(source, _)| **source > HEADER_ROW) else { return };
        let entries = targets
            .iter()
            .flat_map(|&row| selection.columns().map(move |column| (row, column, copy_of(table, source, column))));
        self.write(selection.table, entries.collect());
    }

    fn write(&mut self, id: TableId, mut entries: Vec<(usize, usize, Entry)>) {
        let Some(table) = self.document.table(id) else { return };
        entries.retain(|&(row, column, _)| Self::is_editable(table, Spot { row, column }));
        self.change(|document| document.enter_all(id, entries));
    }
}

fn copy_of(table: &Table, row: usize, column: usize) -> Entry<'static> {
    Entry::Copy(table.cell(row, column).cloned().unwrap_or_default(), Some(table.address(row, column)))
}
