//! Finds the tables among a sheet's cells.

use std::num::NonZeroU32;
use std::sync::Arc;

use super::blocks::blocks;
use super::table::policy_of;
use super::{Address, Area, Cell, GlossaryKind, Policy, Sheet, Split, Table, TableId, TableKind};
use crate::values::text;

/// A larger merge is page decoration, not part of a table.
const MOST_MERGED_CELLS: usize = 100_000;
/// How far below the top of a block a title may sit, under headings that touch it.
const MOST_HEADING_ROWS: usize = 4;

/// Between two rows whose numbers follow each other.
const MOST_BLANK_ROWS: u32 = 30;

/// Moves the sheet's tables out of its loose cells and onto the end of `tables`.
pub(super) fn take_tables(sheet: &mut Sheet, sheet_index: usize, tables: &mut Vec<Table>, is_styled: bool) {
    let empty = Cell { style: is_styled.then_some(0), ..Cell::default() };
    spread_merges(sheet);
    let filled = sheet.cells.iter().filter(|(_, cell)| !cell.is_blank()).map(|(address, _)| *address);
    let mut found: Vec<(TableKind, Area)> = Vec::new();
    for block in blocks(filled) {
        let inside = tables_in(sheet, block);
        if !inside.is_empty() {
            found.extend(inside);
        } else if is_nearly_a_table(sheet, block) {
            found.push((TableKind::Rules, block));
        } else if let Some(index) = found.iter().rposition(|(kind, area)| continues(sheet, *kind, *area, block, &found))
        {
            found[index].1.last.row = block.last.row;
        }
    }
    found.sort_by_key(|(_, area)| area.first);
    for (kind, area) in found {
        let rows = (0..area.height().max(2)).map(|row| {
            let cells = (0..area.width())
                .map(|column| sheet.cells.remove(&area.first.offset(row, column)).unwrap_or_else(|| empty.clone()));
            Arc::new(cells.collect())
        });
        let rows = rows.collect();
        sheet.merges.retain(|merge| !merge.overlaps(area));
        let id = TableId(tables.len() as u32);
        tables.push(Table {
            id,
            kind,
            sheet: sheet_index,
            origin: area.first,
            rows,
            inputs: 0,
            split: Split::Stated,
            widths: Vec::new(),
        });
    }
    gather_merges(sheet);
}

impl Sheet {
    /// How many cells finding the tables would fill in.
    pub(crate) fn covered_cells(&self) -> usize {
        let size = |area: &Area| area.width() * area.height();
        let filled = self.cells.iter().filter(|(_, cell)| !cell.is_blank()).map(|(address, _)| *address);
        self.merges.iter().map(size).filter(|&size| size <= MOST_MERGED_CELLS).sum::<usize>()
            + blocks(filled).iter().map(size).sum::<usize>()
    }
}

/// Gives each merged area's text to every cell that it covers.
fn spread_merges(sheet: &mut Sheet) {
    for (index, area) in sheet.merges.iter().enumerate() {
        let anchor = sheet.cells.get(&area.first).cloned().unwrap_or_default();
        if area.width() * area.height() > MOST_MERGED_CELLS {
            continue;
        }
        for address in area.addresses() {
            let cell = sheet.cells.entry(address).or_default();
            *cell =
                Cell { style: cell.style.or(anchor.style), merge: NonZeroU32::new(index as u32 + 1), ..anchor.clone() };
        }
    }
}

/// Undoes `spread_merges` for the cells left outside tables.
fn gather_merges(sheet: &mut Sheet) {
    for area in sheet.merges.iter().filter(|area| area.width() * area.height() <= MOST_MERGED_CELLS) {
        for address in area.addresses().skip(1) {
            sheet.cells.entry(address).and_modify(|cell| *cell = Cell { style: cell.style, ..Cell::default() });
        }
    }
    sheet.cells.values_mut().for_each(|cell| cell.merge = None);
}

fn text_at(sheet: &Sheet, address: Address) -> &str {
    sheet.cells.get(&address).map_or("", |cell| &cell.text)
}

fn is_filled(sheet: &Sheet, address: Address) -> bool {
    !text::is_blank(text_at(sheet, address))
}

/// The tables of one block: usually one that fills it, but headings and other tables may touch it.
fn tables_in(sheet: &Sheet, block: Area) -> Vec<(TableKind, Area)> {
    let mut found: Vec<(TableKind, Area)> = Vec::new();
    let candidates = (block.first.row..=block.last.row).flat_map(|row| {
        let line = Address::new(row, block.first.column)..=Address::new(row, block.last.column);
        sheet.cells.range(line).map(|(address, _)| *address)
    });
    for start in candidates {
        if found.first().is_some_and(|(_, area)| *area == block) {
            break;
        }
        if found.is_empty() && (start.row - block.first.row) as usize > MOST_HEADING_ROWS {
            break;
        }
        if found.iter().any(|(_, area)| area.contains(start)) {
            continue;
        }
        let Some(kind) = kind_at(sheet, start, start == block.first) else { continue };
        found.push((kind, extent(sheet, kind, start, block)));
    }
    found
}

/// What kind of table has its title at `start`. Away from a block's corner, it takes more evidence.
fn kind_at(sheet: &Sheet, start: Address, at_corner: bool) -> Option<TableKind> {
    let (title, corner) = (text_at(sheet, start), text_at(sheet, start.offset(1, 0)));
    let merge_at = |address: Address| sheet.cells.get(&address).and_then(|cell| cell.merge);
    let is_inside_merge = start.column > 0
        && merge_at(start).is_some()
        && merge_at(start) == merge_at(Address::new(start.row, start.column - 1));
    if text::is_blank(title) || is_inside_merge {
        return None;
    }
    if let Some(policy) = policy_of(title, corner) {
        let below = text_at(sheet, start.offset(2, 0));
        let has_headers = is_filled(sheet, start.offset(1, 1));
        let is_numbered = text::plain(below) == "1";
        // A list of sizes starts with S too.
        let has_no_label = text::is_blank(below) || text::plain(below).parse::<usize>().is_ok();
        let at_corner = at_corner && (policy != Policy::Preference || has_no_label);
        let looks_right = at_corner || is_numbered || text::is_blank(below) && is_filled(sheet, start.offset(2, 1));
        if policy == Policy::Logic || looks_right && (has_headers || is_numbered) {
            return Some(TableKind::Rules);
        }
    }
    let has_headers = |kind: &GlossaryKind| {
        (0..2).all(|it| text::plain(text_at(sheet, start.offset(1, it))).eq_ignore_ascii_case(kind.headers()[it]))
    };
    let is_titled = |kind: &GlossaryKind| title.trim().eq_ignore_ascii_case(kind.title());
    if let Some(kind) = [GlossaryKind::Link, GlossaryKind::Pin].into_iter().filter(is_titled).find(has_headers) {
        return Some(TableKind::Glossary(kind));
    }
    if let Some(kind) = GlossaryKind::from_title(title)
        && (at_corner && is_filled(sheet, start.offset(1, 0)) || text::keyword(corner) == "name")
    {
        return Some(TableKind::Glossary(kind));
    }
    let goal = text::keyword(corner);
    let reads_as_goal = ["get ", "minimi", "maximi", "propagate"].iter().any(|word| goal.starts_with(word));
    let is_goal = matches!(&*text::keyword(title), "goal" | "execute") && (at_corner || reads_as_goal);
    is_goal.then_some(TableKind::Goal)
}

/// How far the table at `start` reaches within its block.
fn extent(sheet: &Sheet, kind: TableKind, start: Address, block: Area) -> Area {
    let column_is_filled =
        |column: u32| (start.row + 2..=block.last.row).any(|row| is_filled(sheet, Address::new(row, column)));
    let starts_table = |address: Address| kind_at(sheet, address, false).is_some();
    let mut last = start;
    for column in start.column + 1..=block.last.column {
        let top = Address::new(start.row, column);
        if text_at(sheet, top) != text_at(sheet, start) && starts_table(top) {
            break;
        }
        // Cells under no header stay in a rule table, to be reported: dropping them could drop a condition.
        let belongs = is_filled(sheet, top.offset(1, 0)) && kind != TableKind::Goal
            || text_at(sheet, top) == text_at(sheet, start)
            || kind == TableKind::Rules && column_is_filled(column);
        if !belongs {
            break;
        }
        last.column = column;
    }
    for row in start.row + 1..=block.last.row {
        let first = Address::new(row, start.column);
        let is_numbered = text_at(sheet, first).starts_with(|letter: char| letter.is_ascii_digit());
        // A name may be spelled like a hit policy, but a title has no type beside it.
        let beside = first.offset(0, 1);
        let is_declaration = matches!(kind, TableKind::Glossary(_))
            && last.column > start.column
            && is_filled(sheet, beside)
            && text_at(sheet, beside) != text_at(sheet, first);
        if row > start.row + 1 && !is_numbered && !is_declaration && starts_table(first) {
            break;
        }
        if (start.column..=last.column).any(|column| is_filled(sheet, Address::new(row, column))) {
            last.row = row;
        }
    }
    last.row -= u32::from(ends_in_remark(sheet, kind, Area { first: start, last }));
    Area { first: start, last }
}

/// Whether the last row is one cell of words: a note on this table, or a heading for the next.
fn ends_in_remark(sheet: &Sheet, kind: TableKind, area: Area) -> bool {
    let first = Address::new(area.last.row, area.first.column);
    let mut texts: Vec<&str> = (0..area.width()).map(|column| text_at(sheet, first.offset(0, column))).collect();
    texts.retain(|text| !text::is_blank(text));
    let (&[text], true) = (&texts[..], area.height() > 3 && area.width() > 1) else { return false };
    match kind {
        TableKind::Glossary(_) => text.ends_with(['.', ':']) || kind_at(sheet, first.offset(1, 0), false).is_some(),
        TableKind::Rules => {
            area.width() > 2
                && is_prose(text)
                && !is_filled(sheet, first)
                && row_number(sheet, Address::new(first.row - 1, first.column)).is_some()
        }
        TableKind::Goal | TableKind::Linked(_) => false,
    }
}

pub(crate) fn is_prose(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.trim().contains(' ')
        && !matches!(text::keyword(text).get(..4), Some("not " | "not("))
}

fn row_number(sheet: &Sheet, address: Address) -> Option<u32> {
    text::plain(text_at(sheet, address)).trim_end_matches('.').parse().ok()
}

/// Whether `block` holds more rows of the table at `area`, after a blank row or two.
fn continues(sheet: &Sheet, kind: TableKind, area: Area, block: Area, tables: &[(TableKind, Area)]) -> bool {
    let is_next = row_number(sheet, Address::new(area.last.row, area.first.column))
        .is_some_and(|last| row_number(sheet, block.first) == last.checked_add(1));
    let is_clear = || {
        (area.last.row + 1..block.first.row).all(|row| {
            (area.first.column..=area.last.column).all(|column| !is_filled(sheet, Address::new(row, column)))
        })
    };
    let reach = if is_next { MOST_BLANK_ROWS } else { 2 };
    let is_below = (area.last.row + 1..=area.last.row + 1 + reach).contains(&block.first.row) && is_clear();
    if !is_below || block.first.column < area.first.column || block.last.column > area.last.column {
        return false;
    }
    let (indent, reaches_end) = (block.first.column - area.first.column, block.last.column == area.last.column);
    let names_a_type = |name: &str| {
        let types = tables.iter().filter(|it| it.0 == TableKind::Glossary(GlossaryKind::Type));
        let mut names =
            types.flat_map(|(_, area)| (2..area.height()).map(|row| text_at(sheet, area.first.offset(row, 0))));
        let is_base =
            matches!(&*text::keyword(name), "string" | "int" | "integer" | "real" | "float" | "date" | "boolean");
        is_base || !text::is_blank(name) && names.any(|it| text::plain(it) == text::plain(name))
    };
    match (kind, row_number(sheet, block.first)) {
        (TableKind::Rules, Some(number)) if indent == 0 => {
            block.width() > 1 && (number > 1 || area.height() == 2 || reaches_end)
        }
        // Rows may have no numbers, and their first inputs may be blank.
        (TableKind::Rules, _) => {
            indent > 0 && reaches_end && !is_filled(sheet, Address::new(area.last.row, area.first.column))
        }
        (TableKind::Glossary(_), _) => {
            indent == 0 && block.width() > 1 && names_a_type(text_at(sheet, block.first.offset(0, 1)))
        }
        (TableKind::Goal | TableKind::Linked(_), _) => false,
    }
}

/// Numbered rows under a short corner that is no hit policy.
fn is_nearly_a_table(sheet: &Sheet, block: Area) -> bool {
    block.height() > 2
        && block.width() > 1
        && is_filled(sheet, block.first)
        && (is_filled(sheet, block.first.offset(1, 0)) || is_filled(sheet, block.first.offset(1, 1)))
        && !text::keyword(text_at(sheet, block.first)).starts_with("comment")
        && row_number(sheet, block.first.offset(2, 0)) == Some(1)
}
