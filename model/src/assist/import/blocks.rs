//! Finds where each block of data on a sheet starts, and which way it lies.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Block, Layout, nouns};
use crate::document::{
    Address, Area, Axis, Document, HEADER_ROW, Heading, SheetView, Table, Visibility, blocks, is_note, is_total_word,
    title_above,
};
use crate::values::content::{base_of, base_of_all, common_base};
use crate::values::{Base, text};

/// Titles and group headings don't go on for longer.
const ROWS_SEARCHED: usize = 30;
const SETTING_WORDS: [&str; 9] =
    ["setting", "parameter", "assumption", "input", "constant", "variable", "option", "key", "label"];
const VALUE_WORDS: [&str; 2] = ["value", "values"];

struct Finder<'a> {
    view: SheetView<'a>,
    found: Vec<(Table, Layout)>,
    /// The starts of Excel tables, and of what has been found.
    barriers: Vec<Address>,
}

pub(super) fn on_sheet(document: &Document, sheet: usize) -> Vec<Block> {
    let own = &document.sheets[sheet];
    let listed = own.excel_tables.iter().filter(|it| it.has_headers).map(|it| it.area.first);
    let barriers = listed.clone().chain(document.tables_on(sheet).map(|table| table.origin)).collect();
    let mut finder = Finder { view: document.view(sheet), found: Vec::new(), barriers };
    listed.for_each(|start| _ = finder.take(start));
    finder.search();
    finder.found.sort_by_key(|(table, _)| table.origin);
    let (links, is_alone) = (document.links(), finder.found.iter().filter(|it| it.1 != Layout::Labels).count() == 1);
    let block = |(table, layout): &(Table, Layout)| {
        // Now that all the starts are known, as they will be when the links are followed.
        let table = finder.view.block(table.origin, table.heads()?, &finder.barriers);
        let excel_table = own.excel_tables.iter().find(|it| it.area.first == table.origin).map(|it| it.name.as_str());
        let (title, name) = (
            title_above(&finder.view, table.origin).filter(|_| !table.has_grouped_headings()),
            Some(own.name.as_str()).filter(|_| is_alone),
        );
        let is_short = title
            .is_some_and(|it| it.split(' ').count() <= 2 || *layout != Layout::List || table.heading(0).is_empty());
        let titles = [title.filter(|_| is_short), name, excel_table, title].into_iter().flatten();
        let titles = titles.filter(|it| !nouns::says_nothing(it)).map(|it| text::plain(it).into_owned()).collect();
        let first = Heading::Named(text::plain(table.heading(table.fields().start)).into_owned());
        let was_left_out = links
            .iter()
            .any(|it| document.linked_sheet(it) == Some(sheet) && !it.is_used() && it.lines[0].heading == first);
        let is_derived = own.pivots.iter().any(|pivot| pivot.overlaps(table.area()));
        let is_used = own.visibility == Visibility::Visible && !is_derived && !was_left_out;
        Some(Block { is_used, ..Block::new(table, *layout, titles) }).filter(|block| !block.records.is_empty())
    };
    finder.found.iter().filter_map(block).collect()
}

impl Block {
    pub(super) fn new(table: Table, layout: Layout, titles: Vec<String>) -> Self {
        let mut records = table.records();
        records.truncate(if layout == Layout::Labels { 1 } else { usize::MAX });
        let lone = |line: &usize| table.lone_text(*line).filter(|_| table.fields().len() > 2 && layout == Layout::List);
        let is_full = |line: &&usize| {
            table.fields().filter(|&it| table.cell_in(**line, it).is_blank()).count() * 3 <= table.fields().len()
        };
        let (alone, others): (Vec<usize>, Vec<usize>) = records.iter().partition(|line| lone(line).is_some());
        // In a grid of crosses, a name alone is someone who has none.
        let has_marks = others.iter().take(5).any(|&line| {
            table.fields().filter(|&it| base_of(&table.cell_in(line, it).text) == Some(Base::Boolean)).count() > 1
        });
        let are_subheadings = !has_marks
            && others.len() > alone.len()
            && others.iter().all(|line| is_full(&line))
            && alone.first() == records.first();
        let subheadings =
            alone.iter().filter(|_| are_subheadings).filter_map(lone).map(|it| text::plain(it).into_owned()).collect();
        let records = if are_subheadings { others } else { records };
        Self { table: Arc::new(table), layout, is_used: true, fields: Vec::new(), titles, records, subheadings }
    }
}

impl Finder<'_> {
    fn is_claimed(&self, address: Address) -> bool {
        self.found.iter().any(|(table, _)| table.area().contains(address))
    }

    /// Each island of cells gives a block, or is cut at its headings. What is left of it is searched again.
    fn search(&mut self) {
        let mut islands = VecDeque::from(islands(self.view.filled()));
        while let Some(mut cells) = islands.pop_front() {
            cells.retain(|&address| !self.is_claimed(address));
            let Some(top) = cells.first().map(|it| it.row) else { continue };
            let header = self.header_row(&cells);
            let rest = if header > top {
                cells.split_off(cells.partition_point(|it| it.row < header))
            } else {
                let (first, left) = (cells[0], cells.iter().map(|it| it.column).min().unwrap_or(0));
                let corner = (first.column > left).then(|| Address { column: first.column - 1, ..first });
                let is_found = corner.into_iter().chain([first]).any(|start| self.take(start));
                // Under a row of figures, any later row would pass for headings too.
                let is_caption =
                    cells.iter().take_while(|it| it.row == top).all(|&it| is_note(self.view.text(it)) || it == first)
                        && cells.len() < 5000;
                cells.retain(|&it| !self.is_claimed(it) && it != first && (is_found || it.row != top && is_caption));
                Vec::new()
            };
            // What stands on the headings comes after them, so that it doesn't run on into their block.
            for island in self::islands(rest).into_iter().chain(self::islands(cells)).rev() {
                islands.push_front(island);
            }
        }
    }

    /// The first row that is nearly as full as any.
    fn header_row(&self, cells: &[Address]) -> u32 {
        let count = |row: &[Address]| {
            let mut cells: Vec<_> = row.iter().map(|&it| self.view.cell(it)).collect();
            cells.dedup_by(|one, other| std::ptr::eq(*one, *other));
            (row[0].row, cells.len())
        };
        let rows: Vec<(u32, usize)> = cells.chunk_by(|a, b| a.row == b.row).take(ROWS_SEARCHED).map(count).collect();
        let widest = rows.iter().map(|it| it.1).max().unwrap_or(0);
        let first =
            rows.iter().find(|(_, count)| count * 10 >= widest * 6 && *count >= widest.min(2)).map_or(0, |it| it.0);
        first + u32::from(self.is_over_groups(cells, first))
    }

    /// Whether the row only groups the headings under it.
    fn is_over_groups(&self, cells: &[Address], row: u32) -> bool {
        let Some(&start) = cells.iter().find(|it| it.row == row + 1) else { return false };
        let below = self.view.block(start, Axis::Columns, &self.barriers);
        let above = |field: usize| Address { row, ..start.offset(0, field) };
        let spans = |field: usize| {
            !self.view.is_filled(above(field + 1)) || self.view.text(above(field)) == self.view.text(above(field + 1))
        };
        let grouped: Vec<usize> = below.fields().filter(|&it| below.grouped_heading(it).is_some()).collect();
        grouped.len() > 3 && spans(grouped[0]) && base_of(below.text(HEADER_ROW, grouped[0])) != Some(Base::Boolean)
    }

    fn take(&mut self, start: Address) -> bool {
        // After an empty column, a week or an ID starts a list of its own.
        let headings = self.view.headings(start, Axis::Columns, &self.barriers);
        let starts_list = |pair: &&[Address]| {
            let heading = self.view.text(pair[1]);
            let is_empty = !self.view.is_filled(pair[0]) && !self.view.is_filled(pair[0].offset(1, 0));
            is_empty && (nouns::identifies(heading) || nouns::is_period(heading) && !heading.ends_with('s'))
        };
        self.barriers.extend(headings.windows(2).skip(1).filter(starts_list).map(|pair| pair[1]).collect::<Vec<_>>());
        let list = self.view.block(start, Axis::Columns, &self.barriers);
        let list = self.without_labels_below(list);
        let Some(layout) = layout_of(&list).filter(|_| !self.is_claimed(start) && !self.is_total_row(&list)) else {
            return false;
        };
        let table = if layout == Layout::List { list } else { self.view.block(start, Axis::Rows, &self.barriers) };
        let is_free = !self.found.iter().any(|(other, _)| other.area().overlaps(table.area()));
        if is_free {
            self.barriers.push(start);
            self.found.push((table, layout));
        }
        is_free
    }

    /// Under a list of two columns, `Budget | 5000` after an empty row is a block of its own.
    fn without_labels_below(&self, list: Table) -> Table {
        let Some(gap) = list.lines().skip(1).find(|&line| list.is_blank_row(line)).filter(|_| list.width() == 2) else {
            return list;
        };
        let size = |line: usize| list.cell_in(line, 1).held_number().map(f64::abs);
        let largest = (list.lines().start..gap).filter_map(size).fold(0.0, f64::max);
        let label = |line: usize| &*list.cell_in(line, 0).text;
        let is_of_a_kind = |line: usize| nouns::of_value(label(line)) == nouns::of_value(label(gap - 1));
        let is_like = |line: usize| {
            is_of_a_kind(line) && !label(line).ends_with(':') && size(line).is_none_or(|it| it <= 5.0 * largest)
        };
        let after: Vec<usize> = list.records().into_iter().filter(|&line| line > gap).collect();
        match after.first().filter(|_| after.len() < 2 || !after.iter().all(|&line| is_like(line))) {
            Some(&line) => {
                self.view.block(list.origin, Axis::Columns, &[&self.barriers[..], &[list.address(line, 0)]].concat())
            }
            None => list,
        }
    }

    fn is_total_row(&self, list: &Table) -> bool {
        let above = Area::cell(Address { row: list.origin.row.saturating_sub(2), ..list.origin });
        let is_under_a_block = self.found.iter().any(|(table, _)| table.area().touches(above));
        let has_sum = list.fields().any(|it| list.cell_in(list.heading_line(), it).formula.is_some());
        let is_touching = self.found.iter().any(|(table, _)| table.area().touches(Area::cell(list.origin)));
        is_total_word(list.heading(0))
            || is_under_a_block && (has_sum || is_touching) && list.heading(0).split(' ').any(is_total_word)
    }
}

fn islands(cells: Vec<Address>) -> Vec<Vec<Address>> {
    let within = |area: Area| {
        let rows = &cells
            [cells.partition_point(|it| it.row < area.first.row)..cells.partition_point(|it| it.row <= area.last.row)];
        rows.iter().copied().filter(|&it| area.contains(it)).collect()
    };
    blocks(cells.iter().copied()).into_iter().map(within).collect()
}

/// `List` stands for grids too. `None` if it is no data.
fn layout_of(list: &Table) -> Option<Layout> {
    let (records, corner) = (list.records(), list.heading(0));
    let column = |field: usize| records.iter().map(|&line| &*list.cell_in(line, field).text).collect::<Vec<_>>();
    let is_text = |cell: &str| base_of(cell) == Some(Base::Text);
    let are_words = |cells: &[&str]| cells.iter().all(|it| is_text(it) || text::is_blank(it));
    let others: Vec<&str> = list.fields().skip(1).map(|it| list.heading(it)).filter(|it| !is_total_word(it)).collect();
    let Some(&second) = others.first() else {
        let is_list = records.len() > 1
            && records[0] == list.lines().start
            && is_text(corner)
            && !is_note(corner)
            && !corner.ends_with(':');
        return (is_list && !column(0).into_iter().any(is_note)).then_some(Layout::List);
    };
    if list.lone_text(list.heading_line()).is_some() {
        return None;
    }
    let has_labels = is_text(corner) && are_words(&column(0));
    let is_sequence = nouns::of_sequence(&others).is_some();
    let is_mixed = || {
        let figures = column(1).into_iter().filter(|it| !is_text(it) && !text::is_blank(it)).count();
        base_of_all(&column(1)) == Some(Base::Text) && figures * 2 >= records.len() && others.len() == 1
    };
    let names_settings = SETTING_WORDS.contains(&text::keyword(corner).trim_end_matches('s')) && others.len() <= 3;
    let is_headed_value =
        VALUE_WORDS.contains(&&*text::keyword(second)) && (names_settings || is_mixed() || nouns::is_vague(corner));
    let starts_with_value = base_of(second).is_some_and(|it| it != Base::Text)
        && !is_sequence
        && are_words(&others[1..])
        && others.len() <= 3;
    let is_unheaded_list =
        others.len() > 1 && (2..list.width()).any(|it| base_of_all(&column(it)).is_some_and(|it| it != Base::Text));
    if has_labels && (starts_with_value && !is_unheaded_list || corner.ends_with(':') || is_headed_value || is_mixed())
    {
        return Some(Layout::Labels);
    }
    let figures = others.iter().chain([&corner]).filter(|it| base_of(it).is_some_and(Base::is_ordered)).count();
    let has_run = (0..others.len()).any(|start| nouns::of_sequence(&others[start..]).is_some());
    let is_apart = records.len() == 1
        || records.first().is_some_and(|&line| {
            line > list.lines().start + 1 && list.is_blank_row(line - 1) || list.is_blank_row(list.lines().start)
        });
    let has_figures = || list.fields().any(|it| base_of_all(&column(it)).is_some_and(|it| it != Base::Text));
    let is_headed = (figures == 0 || has_run)
        && !is_note(corner)
        && !records.is_empty()
        && (!is_apart || has_figures() || is_sequence);
    let lies_sideways = are_words(&column(0))
        && (is_sequence && (records.len() == 1 || nouns::is_period(corner)) || differs_by_row(list, &records));
    is_headed.then_some(if lies_sideways { Layout::Sideways } else { Layout::List })
}

/// Whether each row is of one kind, and no column is.
fn differs_by_row(list: &Table, records: &[usize]) -> bool {
    let kind = |line: &usize| {
        let mut bases = list.fields().skip(1).filter_map(|field| base_of(&list.cell_in(*line, field).text));
        bases.next().and_then(|first| bases.try_fold(first, common_base))
    };
    let kinds: Option<Vec<Base>> = records.iter().map(kind).collect();
    list.width() > 2 && kinds.is_some_and(|kinds| kinds.iter().any(|&it| common_base(it, kinds[0]).is_none()))
}
