//! Find and replace over the model, and filtering one table.

use std::ops::Range;

use cdmn_model::Document;
use cdmn_model::document::{Entry, FIRST_BODY_ROW, Place, Table, TableId};

use super::{Editor, Spot};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Search {
    pub text: String,
    pub matches_case: bool,
    pub is_whole_cell: bool,
}

pub struct Filter {
    pub table: TableId,
    pub text: String,
    rows: Vec<usize>,
}

impl Search {
    /// The first match at or after `from`.
    fn next_in(&self, text: &str, from: usize) -> Option<Range<usize>> {
        let is_same = |a: char, b: char| {
            a == b
                || !self.matches_case
                    && if a.is_ascii() { a.eq_ignore_ascii_case(&b) } else { a.to_lowercase().eq(b.to_lowercase()) }
        };
        let starts = text[from..].char_indices().map(|(offset, _)| from + offset).take(if self.is_whole_cell {
            usize::from(from == 0)
        } else {
            usize::MAX
        });
        let mut found = starts.filter_map(|start| {
            let mut letters = text[start..].chars();
            self.text
                .chars()
                .all(|wanted| letters.next().is_some_and(|letter| is_same(letter, wanted)))
                .then(|| start..text.len() - letters.as_str().len())
        });
        found.find(|span| !span.is_empty() && (!self.is_whole_cell || span.end == text.len()))
    }

    pub fn matches(&self, text: &str) -> bool {
        self.next_in(text, 0).is_some()
    }

    fn replaced(&self, text: &str, replacement: &str) -> String {
        let (mut result, mut done) = (String::new(), 0);
        while let Some(span) = self.next_in(text, done) {
            result.extend([&text[done..span.start], replacement]);
            done = span.end;
        }
        result + &text[done..]
    }

    /// The editable cells that match, in reading order.
    pub fn places(&self, document: &Document) -> Vec<Place> {
        let in_table = |table: &Table| {
            let spots =
                (0..table.rows.len()).flat_map(|row| (0..table.width()).map(move |column| Spot { row, column }));
            let found = spots
                .filter(|spot| self.matches(table.text(spot.row, spot.column)) && Editor::is_editable(table, *spot));
            found.map(|spot| table.place(spot.row, spot.column)).collect::<Vec<_>>()
        };
        document.tables.iter().filter(|_| !self.text.is_empty()).flat_map(|table| in_table(table)).collect()
    }
}

/// Replacing in its result would put a fixed text in its place.
fn has_formula(document: &Document, place: Place) -> bool {
    document.cell(place).is_some_and(|cell| cell.formula.is_some())
}

impl Editor {
    /// Selects the next match, going round at the end. False if there is none.
    pub fn find_next(&mut self, search: &Search, is_backwards: bool) -> bool {
        self.commit();
        let places = search.places(&self.document);
        let order = |place: Place| {
            (self.document.tables.iter().position(|table| table.id == place.table), place.row, place.column)
        };
        let here = self.cursor().map(order);
        let next = match is_backwards {
            false => places.get(places.partition_point(|&place| Some(order(place)) <= here)).or(places.first()),
            true => places[..places.partition_point(|&place| Some(order(place)) < here)].last().or(places.last()),
        };
        next.inspect(|&&place| self.select(place)).is_some()
    }

    /// Replaces within the selected cell if it matches, and goes on to the next.
    pub fn replace_next(&mut self, search: &Search, replacement: &str) {
        if let Some(place) = self.cursor().filter(|&place| !has_formula(&self.document, place)) {
            let text = search.replaced(self.document.text(place), replacement);
            self.write(place.table, vec![(place.row as usize, place.column as usize, Entry::Text(text.into()))]);
        }
        self.find_next(search, false);
    }

    /// Gives how many cells changed.
    pub fn replace_all(&mut self, search: &Search, replacement: &str) -> usize {
        self.change(|document| {
            let mut places = search.places(document);
            places.retain(|&place| !has_formula(document, place));
            for same in places.chunk_by(|a, b| a.table == b.table) {
                let texts = same.iter().map(|&place| {
                    (place.row as usize, place.column as usize, search.replaced(document.text(place), replacement))
                });
                document.set_texts(same[0].table, texts.collect::<Vec<_>>());
            }
            places.len()
        })
    }

    /// Shows only the rows that hold every word of `text`.
    pub fn set_filter(&mut self, table: TableId, text: &str) {
        self.commit();
        self.selection = self.selection.filter(|selection| selection.table != table);
        self.filter = (!text.is_empty()).then(|| Filter { table, text: text.to_owned(), rows: Vec::new() });
        self.refresh_filter();
    }

    /// The row being worked on stays, even if it no longer matches.
    pub(super) fn refresh_filter(&mut self) {
        let cursor = self.cursor();
        self.filter = self.filter.take().and_then(|filter| {
            let table = self.document.table(filter.table)?;
            let words: Vec<Search> = filter
                .text
                .split_whitespace()
                .map(|word| Search { text: word.to_owned(), ..Search::default() })
                .collect();
            let is_current =
                |row: usize| cursor.is_some_and(|place| (place.table, place.row as usize) == (table.id, row));
            let is_shown = |&row: &usize| {
                is_current(row)
                    || words
                        .iter()
                        .all(|word| table.rows[row][table.first_column()..].iter().any(|cell| word.matches(&cell.text)))
            };
            Some(Filter { rows: table.body_rows().filter(is_shown).collect(), ..filter })
        });
    }

    pub fn filter_of(&self, table: TableId) -> Option<&Filter> {
        self.filter.as_ref().filter(|filter| filter.table == table)
    }

    pub fn shown_count(&self, table: &Table) -> usize {
        self.filter_of(table.id).map_or(table.body_rows().len(), |filter| filter.rows.len())
    }

    /// The body row shown at a position.
    pub fn shown_row(&self, table: &Table, position: usize) -> Option<usize> {
        self.filter_of(table.id).map_or(table.body_rows().nth(position), |filter| filter.rows.get(position).copied())
    }

    /// Where a body row is shown, or else where it would be.
    pub fn shown_position(&self, table: &Table, row: usize) -> Result<usize, usize> {
        match self.filter_of(table.id) {
            Some(filter) => filter.rows.binary_search(&row),
            None if table.body_rows().contains(&row) => Ok(row - FIRST_BODY_ROW),
            None => Err(row.saturating_sub(FIRST_BODY_ROW)),
        }
    }

    pub(super) fn shown_rows(&self, table: &Table) -> impl Iterator<Item = usize> {
        (0..).map_while(move |position| self.shown_row(table, position))
    }
}
