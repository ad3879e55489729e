//! A linked table as records with fields. The fields are its columns, or its rows if it lies sideways.

use std::ops::Range;

use crate::document::{Axis, Cell, FIRST_BODY_ROW, HEADER_ROW, Place, TITLE_ROW, Table, TableKind};
use crate::values::spelling::Spelling;
use crate::values::{Number, content, text};

const TOTALS: [&str; 14] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub-total",
    "sub total",
    "sum",
    "average",
    "avg",
    "mean",
    "totaal",
    "gesamt",
    "summe",
    "totale",
];
const STATISTICS: [&str; 6] = ["min", "max", "minimum", "maximum", "median", "count"];
const SAMPLED_CELLS: usize = 1000;
const AGGREGATES: [&str; 4] = ["SUM(", "SUBTOTAL(", "AVERAGE(", "COUNT"];
const NOTE_STARTS: [&str; 9] = ["*", "note", "nb", "n.b.", "source", "key:", "legend", "last updated", "updated"];

pub(crate) fn is_total_word(cell: &str) -> bool {
    cell.len() < 16 && TOTALS.contains(&text::keyword(cell).trim_end_matches([':', ' ']))
}

/// Of a cell that is alone in its row.
pub(crate) fn is_note(cell: &str) -> bool {
    let cell = text::keyword(cell);
    let (words, starts) = (cell.split(' ').count(), |start: &&str| {
        cell.strip_prefix(start)
            .is_some_and(|rest| start.len() == 1 || rest.trim_start_matches('s').starts_with([' ', ':']))
    });
    words > 6
        || words > 3 && cell.ends_with(['.', '!'])
        || cell.contains(" = ")
        || words > 1 && NOTE_STARTS.iter().any(starts)
}

impl Table {
    /// `None` unless it is linked.
    pub fn heads(&self) -> Option<Axis> {
        if let TableKind::Linked(linked) = self.kind { Some(linked.heads) } else { None }
    }

    fn is_sideways(&self) -> bool {
        self.heads() == Some(Axis::Rows)
    }

    pub fn fields(&self) -> Range<usize> {
        if self.is_sideways() { self.body_rows() } else { 0..self.width() }
    }

    /// The line that holds the headings.
    pub fn heading_line(&self) -> usize {
        if self.is_sideways() { 0 } else { HEADER_ROW }
    }

    /// The lines after that one.
    pub fn lines(&self) -> Range<usize> {
        if self.is_sideways() { 1..self.width() } else { FIRST_BODY_ROW..self.rows.len() }
    }

    pub fn place_in(&self, line: usize, field: usize) -> Place {
        if self.is_sideways() { self.place(field, line) } else { self.place(line, field) }
    }

    pub fn cell_in(&self, line: usize, field: usize) -> &Cell {
        match line {
            _ if self.is_sideways() => &self.rows[field][line],
            HEADER_ROW if let Some(heading) = self.grouped_heading(field) => heading,
            _ => &self.rows[line][field],
        }
    }

    pub(crate) fn has_grouped_headings(&self) -> bool {
        self.fields().any(|field| self.grouped_heading(field).is_some())
    }

    /// With the heading above it, as in `Mon AM`. It is kept in the title row, which is never written.
    pub(crate) fn grouped_heading(&self, field: usize) -> Option<&Cell> {
        let (whole, own) = (self.rows[TITLE_ROW].get(field)?, self.text(HEADER_ROW, field).trim());
        Some(whole).filter(|it| field > 0 && !self.is_sideways() && !own.is_empty() && it.text.ends_with(own))
    }

    pub fn heading(&self, field: usize) -> &str {
        &self.cell_in(self.heading_line(), field).text
    }

    /// Where these cells leave a doubt, the rest of the block may settle it.
    pub(crate) fn spelling_in(&self, cells: impl Iterator<Item = (usize, usize)>) -> Spelling {
        let of = |cells: &mut dyn Iterator<Item = (usize, usize)>| {
            let cells = cells.map(|(line, field)| self.cell_in(line, field));
            Spelling::of(cells.filter(|cell| !cell.stored.is_number()).map(|cell| &*cell.text))
        };
        let others = self.lines().flat_map(|line| self.fields().map(move |field| (line, field)));
        of(&mut { cells }).or(of(&mut others.take(SAMPLED_CELLS)))
    }

    fn filled_in(&self, line: usize) -> impl Iterator<Item = &Cell> {
        self.fields().map(move |field| self.cell_in(line, field)).filter(|cell| !cell.is_blank())
    }

    /// The text of a line that holds no other.
    pub fn lone_text(&self, line: usize) -> Option<&str> {
        let mut filled = self.filled_in(line);
        let first = filled.next()?;
        filled.all(|other| other.merge.is_some() && other.merge == first.merge).then_some(&*first.text)
    }

    /// The lines that hold data: not blanks, totals, notes or the headings again.
    pub fn records(&self) -> Vec<usize> {
        self.lines().filter(|&line| self.is_record(line)).collect()
    }

    pub(super) fn is_record(&self, line: usize) -> bool {
        let repeats_heading = |field: usize| {
            let (cell, heading) = (self.cell_in(line, field), self.cell_in(self.heading_line(), field));
            cell.text == heading.text && (cell.merge.is_some() || self.fields().len() > 1)
        };
        let is_note = self.fields().len() > 1 && self.lone_text(line).is_some_and(is_note);
        self.filled_in(line).next().is_some() && !is_note && !self.is_total(line) && !self.fields().all(repeats_heading)
    }

    /// `Total`, or `Total North` over figures that bear it out. A customer may be called Total Energies.
    pub(super) fn is_total(&self, line: usize) -> bool {
        let Some(label) = self.filled_in(line).next() else { return false };
        let aggregates = |cell: &Cell| {
            let formula = cell.formula.as_ref().map(|it| it.text.to_uppercase()).unwrap_or_default();
            AGGREGATES.iter().any(|it| formula.contains(it))
        };
        let is_figure = |cell: &&Cell| content::base_of(&cell.text).is_some_and(|it| it.is_ordered());
        let has_only_figures = || self.filled_in(line).skip(1).all(|it| is_figure(&it));
        let sums =
            || self.filled_in(line).filter(is_figure).all(aggregates) || self.fields().any(|it| self.adds_up(line, it));
        let has_total_word = label.text.contains(' ') && label.text.split(' ').any(is_total_word);
        let is_unlabelled = aggregates(label) && self.cell_in(line, self.fields().start).is_blank();
        let label_in = |line: usize| text::keyword(&self.cell_in(line, self.fields().start).text);
        let is_figure_word = |word: &str| is_total_word(word) || STATISTICS.contains(&word);
        // A firm may be called Total, and a person Max.
        let is_among_names = || {
            let mut below = (line + 1..self.lines().end).map(label_in).take_while(|it| !it.is_empty());
            let is_once = self.lines().filter(|&it| label_in(it) == label_in(line)).count() == 1;
            !label_in(line).starts_with("sub") && is_once && below.any(|it| !is_figure_word(&it)) && !sums()
        };
        let follows_total = || {
            let is_statistic = STATISTICS.contains(&&*text::keyword(&label.text));
            is_statistic && line > self.lines().start && self.is_total(line - 1)
        };
        (is_total_word(&label.text) && !is_among_names()
            || follows_total()
            || is_unlabelled
            || has_total_word && sums())
            && has_only_figures()
    }

    /// Whether the cell is the sum of the two or more just above it.
    fn adds_up(&self, line: usize, field: usize) -> bool {
        let number = |line: usize| Number::parse(&self.cell_in(line, field).text);
        let Some(total) = number(line).filter(|it| !it.is_zero()) else { return false };
        let above = (self.lines().start..line).rev().filter_map(number);
        let sums = above.scan(Number::ZERO, |sum, it| {
            *sum = &*sum + &it;
            Some(sum.clone())
        });
        sums.skip(1).any(|sum| sum == total)
    }
}
