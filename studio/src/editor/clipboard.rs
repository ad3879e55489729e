//! Copy and paste, in the tab-separated form that spreadsheets use.

use cdmn_model::assist::PastedColumns;
use cdmn_model::document::{Entry, FIRST_BODY_ROW, NewColumn, Side, TITLE_ROW};
use cdmn_model::text::counted;
use cdmn_model::typed::Glossary;

use super::{Editor, Selection, Spot, copy_of};

/// The cells behind the text that was last put on the clipboard, which has their formulas only as results.
pub(super) struct Copied {
    text: String,
    cells: Vec<Vec<Entry<'static>>>,
}

impl Editor {
    pub fn copy(&mut self) -> Option<String> {
        let (table, selection) = self.current_table().zip(self.selection)?;
        let line = |&row: &usize| {
            selection.columns().map(|column| quoted(table.text(row, column))).collect::<Vec<_>>().join("\t")
        };
        let rows = self.selected_rows();
        let text = rows.iter().map(line).collect::<Vec<_>>().join("\n");
        let cells = rows.iter().map(|&row| selection.columns().map(|column| copy_of(table, row, column)).collect());
        self.copied = Some(Copied { text: text.clone(), cells: cells.collect() });
        Some(text)
    }

    pub fn cut(&mut self) -> Option<String> {
        let text = self.copy();
        for entry in self.copied.iter_mut().flat_map(|copied| copied.cells.iter_mut().flatten()) {
            if let Entry::Copy(_, from) = entry {
                *from = None;
            }
        }
        self.clear();
        text
    }

    /// The table grows as far as needed. A block that divides the selection evenly is repeated over it.
    pub fn paste(&mut self, text: &str, glossary: &Glossary) -> Result<(), String> {
        self.commit();
        let own = self.copied.as_ref().filter(|copied| copied.text == text.replace("\r\n", "\n") && !text.is_empty());
        let typed = |line: Vec<String>| line.into_iter().map(|cell| Entry::Typed(cell.into())).collect();
        let block: Vec<Vec<Entry>> =
            own.map_or_else(|| pasted_rows(text).into_iter().map(typed).collect(), |it| it.cells.clone());
        let Some((table, selection)) = self.current_table().zip(self.selection) else { return Ok(()) };
        let (id, left, width) = (table.id, selection.columns().start, block.iter().map(Vec::len).max().unwrap_or(1));
        let mut rows = self.selected_rows();
        let repeats = |selected: usize, pasted: usize| if selected.is_multiple_of(pasted) { selected } else { pasted };
        let (height, span) = (repeats(rows.len(), block.len()), repeats(selection.columns().len(), width));
        let top = rows.first().copied().unwrap_or(FIRST_BODY_ROW);
        rows = (top..FIRST_BODY_ROW)
            .chain(self.shown_rows(table).filter(|&row| row >= top))
            .chain(table.rows.len()..)
            .take(height)
            .collect();
        let extra = (left + span).saturating_sub(table.width());
        if extra > 0 && !table.takes_columns() || !table.takes_rows() && height > 1 {
            return Err(format!(
                "That is {} by {}, which doesn't fit here.",
                counted(block.len(), "row"),
                counted(width, "column")
            ));
        }
        let (mut entries, pasted_columns) = (Vec::new(), PastedColumns::of(table, glossary));
        let numbers_in = |column: usize| {
            let texts =
                block.iter().map(|line| if let Some(Entry::Typed(text)) = line.get(column) { &**text } else { "" });
            PastedColumns::as_numbers(table, left + column, glossary, &texts.collect::<Vec<_>>())
        };
        let numbers: Vec<_> = (0..width).map(numbers_in).collect();
        for (&row, (index, line)) in rows.iter().zip(block.iter().enumerate().cycle()) {
            for column in (left..left + span).filter(|&column| Self::is_editable(table, Spot { row, column })) {
                let entry = match line.get((column - left) % width).cloned().unwrap_or(Entry::Typed("".into())) {
                    _ if let Some(Some(number)) = numbers[(column - left) % width].get(index) => {
                        Entry::Copy(number.clone(), None)
                    }
                    Entry::Typed(text) => {
                        Entry::Typed(pasted_columns.as_one_value(row, column, &text).map_or(text, Into::into))
                    }
                    copy => copy,
                };
                entries.push((row, column, entry));
            }
        }
        let mut columns = table.columns();
        let notes = table.width() - table.content_columns().end;
        columns.splice(
            columns.len() - notes..columns.len() - notes,
            vec![NewColumn { from: None, side: Side::Output }; extra],
        );
        self.change(|document| {
            if extra > 0 {
                document.set_columns(id, columns);
            }
            document.enter_all(id, entries);
        });
        if top != TITLE_ROW {
            let reach = Spot { row: rows.last().copied().unwrap_or(top), column: left + span - 1 };
            self.set_selection(Selection { table: id, cursor: Spot { row: top, column: left }, reach });
        }
        Ok(())
    }
}

fn quoted(text: &str) -> String {
    if text.contains(['\t', '\n', '\r']) || text.starts_with('"') {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

/// A CSV reader won't do: blank lines are rows here, and spreadsheets leave a cell's own quotes unescaped.
pub fn pasted_rows(text: &str) -> Vec<Vec<String>> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let (mut rest, mut rows) = (text.strip_suffix('\n').unwrap_or(&text), vec![Vec::new()]);
    loop {
        let (cell, length) = quoted_cell(rest).unwrap_or_else(|| {
            let length = rest.find(['\t', '\n']).unwrap_or(rest.len());
            (rest[..length].to_owned(), length)
        });
        rows.last_mut().into_iter().for_each(|row| row.push(cell.clone()));
        match rest[length..].chars().next() {
            None => return rows,
            Some('\n') => rows.push(Vec::new()),
            Some(_) => {}
        }
        rest = &rest[length + 1..];
    }
}

/// The cell and its length, if it is quoted for a reason: it holds a tab, a line break or a quote.
fn quoted_cell(text: &str) -> Option<(String, usize)> {
    let inner = text.strip_prefix('"')?;
    let mut end = 0;
    loop {
        end += inner[end..].find('"')?;
        if !inner[end + 1..].starts_with('"') {
            break;
        }
        end += 2;
    }
    let is_whole_cell = inner[end + 1..].chars().next().is_none_or(|next| matches!(next, '\t' | '\n'));
    (is_whole_cell && inner[..end].contains(['\t', '\n', '"'])).then(|| (inner[..end].replace("\"\"", "\""), end + 2))
}
