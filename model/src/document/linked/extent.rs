//! How far a block reaches from its first heading. Saved links rely on these rules, so they must stay as they are.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU32;
use std::sync::Arc;

use super::Linked;
use crate::document::{Address, Area, Axis, Cell, Place, Sheet, Split, Table, TableId, TableKind};
use crate::values::{Base, content};

/// A larger merge is page decoration.
const MOST_MERGED_CELLS: usize = 2000;
const MOST_BLANK_ROWS: u32 = 2;
const SAMPLED_ROWS: u32 = 20;

/// A sheet's loose cells as the eye sees them, with a merge's text in all of its cells.
pub(crate) struct SheetView<'a> {
    pub sheet: &'a Sheet,
    index: usize,
    /// For each merged cell, which merge it is in.
    merged: BTreeMap<Address, usize>,
    empty: Cell,
}

/// The lines and fields of one block, in the sheet's coordinates.
struct Walk<'a> {
    view: &'a SheetView<'a>,
    heads: Axis,
    start: Address,
    /// Where other blocks start.
    barriers: &'a [Address],
}

impl<'a> SheetView<'a> {
    pub fn new(sheet: &'a Sheet, index: usize, is_styled: bool) -> Self {
        let small = sheet.merges.iter().enumerate().filter(|(_, it)| it.width() * it.height() <= MOST_MERGED_CELLS);
        let merged = small.flat_map(|(index, area)| area.addresses().map(move |address| (address, index))).collect();
        Self { sheet, index, merged, empty: Cell { style: is_styled.then_some(0), ..Cell::default() } }
    }

    pub fn cell(&self, address: Address) -> &Cell {
        let anchor = self.merged.get(&address).map_or(address, |&merge| self.sheet.merges[merge].first);
        self.sheet.cells.get(&anchor).unwrap_or(&self.empty)
    }

    pub fn text(&self, address: Address) -> &str {
        &self.cell(address).text
    }

    pub fn is_filled(&self, address: Address) -> bool {
        !self.cell(address).is_blank()
    }

    /// In reading order.
    pub fn filled(&self) -> Vec<Address> {
        let all = self.sheet.cells.keys().chain(self.merged.keys()).copied();
        let mut filled: Vec<Address> = all.filter(|&address| self.is_filled(address)).collect();
        filled.sort_unstable();
        filled.dedup();
        filled
    }

    /// The headings that run on from `start`. One may be blank, if more of the list follows.
    pub fn headings(&self, start: Address, heads: Axis, barriers: &[Address]) -> Vec<Address> {
        let walk = Walk { view: self, heads, start, barriers };
        (0..walk.field_count()).map(|field| walk.at(0, field)).collect()
    }

    /// A copy of the block, without the totals and notes at its end.
    pub fn block(&self, start: Address, heads: Axis, barriers: &[Address]) -> Table {
        let walk = Walk { view: self, heads, start, barriers };
        let fields = walk.field_count();
        let whole = self.table(Area { first: start, last: walk.at(walk.last_line(fields), fields - 1) }, heads);
        let last = whole.lines().rfind(|&line| whole.is_record(line));
        match last.map_or(0, |line| line - whole.heading_line()) {
            count if count == whole.lines().len() => whole,
            count => self.table(Area { first: start, last: walk.at(count as u32, fields - 1) }, heads),
        }
    }

    /// Where headings come round again under others, as AM and PM do under each day: the columns, each with both.
    fn grouped_headings(&self, area: Area) -> Vec<(usize, String)> {
        let Some(row) = area.first.row.checked_sub(1) else { return Vec::new() };
        let own = |column: usize| self.text(area.first.offset(0, column)).trim();
        let (mut group, mut found) = ("", Vec::new());
        for column in (1..area.width()).filter(|&it| !own(it).is_empty()) {
            let above = self.text(Address { row, ..area.first.offset(0, column) }).trim();
            group = if above.is_empty() { group } else { above };
            let is_repeated = (1..area.width()).any(|other| other != column && own(other) == own(column));
            found.extend((is_repeated && !group.is_empty()).then(|| (column, format!("{group} {}", own(column)))));
        }
        let distinct: BTreeSet<&String> = found.iter().map(|(_, heading)| heading).collect();
        if distinct.len() == found.len() { found } else { Vec::new() }
    }

    fn table(&self, area: Area, heads: Axis) -> Table {
        let cell = |address: Address| {
            let own = self.sheet.cells.get(&address).unwrap_or(&self.empty);
            let merge = self.merged.get(&address).and_then(|&merge| NonZeroU32::new(merge as u32 + 1));
            let shown = self.cell(address);
            Cell { merge, text: shown.text.clone(), stored: shown.stored, ..own.clone() }
        };
        let row = |row: usize| (0..area.width()).map(|column| cell(area.first.offset(row, column))).collect();
        let mut title = vec![Cell::default(); area.width()];
        title[0] = Cell::new(&self.sheet.name);
        for (column, heading) in self.grouped_headings(area).into_iter().filter(|_| heads == Axis::Columns) {
            title[column] = Cell::new(&heading);
        }
        let letters = area.lines(Axis::Columns).map(|column| Cell::new(&Address::column_letters(column)));
        let above = [title].into_iter().chain((heads == Axis::Rows).then(|| letters.collect()));
        Table {
            id: TableId(0),
            kind: TableKind::Linked(Linked { heads, link: Place::REQUEST }),
            sheet: self.index,
            origin: area.first,
            rows: above.chain((0..area.height()).map(row)).map(Arc::new).collect(),
            inputs: 0,
            split: Split::Stated,
            widths: Vec::new(),
        }
    }
}

impl Walk<'_> {
    fn at(&self, line: u32, field: u32) -> Address {
        let (rows, columns) = if self.heads == Axis::Columns { (line, field) } else { (field, line) };
        self.start.offset(rows as usize, columns as usize)
    }

    fn is_filled(&self, line: u32, field: u32) -> bool {
        self.view.is_filled(self.at(line, field))
    }

    fn field_count(&self) -> u32 {
        let goes_on = |&field: &u32| {
            let has_cells = || (1..=3).any(|line| self.is_filled(line, field));
            let is_bridged = || self.is_filled(0, field + 1) && (has_cells() || self.is_spacer(field));
            !self.barriers.contains(&self.at(0, field)) && (self.is_filled(0, field) || is_bridged())
        };
        1 + (1..).take_while(goes_on).count() as u32
    }

    /// An empty column within a list: what follows it has no names of its own, and fills the same rows.
    fn is_spacer(&self, field: u32) -> bool {
        let next = |line: u32| self.view.text(self.at(line, field + 1));
        let has_figures =
            content::base_of(next(1)).is_some_and(Base::is_ordered) && content::base_of(next(0)) == Some(Base::Text);
        let is_aligned = (1..=SAMPLED_ROWS).all(|line| self.is_filled(line, 0) == self.is_filled(line, field + 1));
        self.heads == Axis::Columns && has_figures && is_aligned && !self.barriers.contains(&self.at(0, field + 1))
    }

    fn filled_count(&self, line: u32, fields: u32) -> usize {
        let mut cells: Vec<&Cell> = (0..fields).map(|field| self.view.cell(self.at(line, field))).collect();
        cells.dedup_by(|one, other| std::ptr::eq(*one, *other));
        cells.iter().filter(|cell| !cell.is_blank()).count()
    }

    fn meets_barrier(&self, line: u32, fields: u32) -> bool {
        let span = Area { first: self.at(line, 0), last: self.at(line, fields - 1) };
        self.barriers.iter().any(|&barrier| span.contains(barrier))
    }

    fn last_line(&self, fields: u32) -> u32 {
        let is_filled = |line: u32| (0..fields).any(|field| self.is_filled(line, field));
        let is_title =
            |line: u32| self.meets_barrier(line + 1, fields) && fields > 1 && self.filled_count(line, fields) == 1;
        let own =
            self.view.sheet.excel_tables.iter().find(|it| it.area.first == self.start && self.heads == Axis::Columns);
        let ends_excel_table = |line: u32| own.is_some_and(|it| it.area.last.row == self.start.row + line);
        let mut last = 0;
        loop {
            let reach = if self.heads == Axis::Columns { MOST_BLANK_ROWS } else { 0 };
            let next = (last + 1..=last + 1 + reach).find(|&line| is_filled(line) || self.meets_barrier(line, fields));
            let next = next.filter(|&next| !self.meets_barrier(next, fields) && !is_title(next));
            match next.filter(|&next| {
                next == last + 1 && !ends_excel_table(last) || last == 0 || self.goes_on_at(next, last, fields)
            }) {
                Some(next) => last = next,
                None => return last,
            }
        }
    }

    /// Whether what follows some blank rows is more of the same, perhaps under a subheading.
    fn goes_on_at(&self, next: u32, last: u32, fields: u32) -> bool {
        let line = if fields > 2 && self.filled_count(next, fields) == 1 { next + 1 } else { next };
        let text = |line: u32, field: u32| self.view.text(self.at(line, field));
        let above = |field: u32| (1..=last.min(SAMPLED_ROWS)).map(move |line| text(line, field));
        let usual = |field: u32| above(field).find_map(content::base_of);
        let pairs: Vec<(Base, Base)> =
            (0..fields).filter_map(|field| usual(field).zip(content::base_of(text(line, field)))).collect();
        let is_alike = pairs.iter().all(|&(usual, own)| content::common_base(usual, own).is_some());
        let repeats = |field: u32| self.is_filled(line, field) && above(field).any(|it| it == text(line, field));
        let has_evidence = pairs.iter().any(|(usual, _)| *usual != Base::Text) || (0..fields).any(repeats);
        let has_headings_again = (0..fields).all(|field| text(line, field) == text(0, field));
        let has_ended = super::is_total_word(text(last, 0)) && !text(last, 0).to_lowercase().starts_with("sub");
        let is_wider = self.is_filled(line, fields) && !self.is_filled(last, fields);
        (is_alike && has_evidence || has_headings_again) && pairs.len() > 1 && !has_ended && !is_wider
    }
}
