//! Keeps empty cells around every table, by inserting and deleting cells as a careful user of a spreadsheet would.

use std::ops::Range;

use super::blocks::blocks;
use super::{Address, Area, Axis, Change, Document, ExcelTable, Move, Table, TableId};

/// Cells that are fewer blank rows than this under a table may be read as more of its rows.
const ROWS_BEFORE_LOOSE_CELLS: u32 = 3;

/// Something on a sheet that must stay in one piece.
#[derive(Clone, Copy)]
struct Block {
    area: Area,
    is_loose: bool,
}

impl Block {
    /// How many empty lines it needs before it.
    fn margin(self, axis: Axis) -> u32 {
        if self.is_loose && axis == Axis::Rows { ROWS_BEFORE_LOOSE_CELLS } else { 1 }
    }

    /// With the empty lines that it needs before it.
    fn claim(self, axis: Axis) -> Area {
        let lines = self.area.lines(axis);
        self.area.with_lines(axis, lines.start.saturating_sub(self.margin(axis))..lines.end)
    }

    fn is_cut_at(self, axis: Axis, line: u32) -> bool {
        self.area.first.line(axis) < line && line <= self.area.last.line(axis)
    }
}

fn widened(area: Area, axis: Axis) -> Area {
    let lines = area.lines(axis);
    area.with_lines(axis, lines.start.saturating_sub(1)..lines.end + 1)
}

impl Document {
    fn blocks_on(&self, sheet: usize, except: Option<TableId>) -> Vec<Block> {
        let own = &self.sheets[sheet];
        let excepted = except.and_then(|id| self.table(id)).map(Table::area);
        let tables = self.tables_on(sheet).filter(|table| Some(table.id) != except).map(Table::area);
        let excel_tables = own.excel_tables.iter().map(|table| table.area);
        let is_apart = |area: &Area| excepted.is_none_or(|it| !it.overlaps(*area));
        let firm = tables.chain(own.merges.iter().chain(&own.pivots).copied()).chain(excel_tables.filter(is_apart));
        let loose = blocks(own.cells.iter().filter(|(_, cell)| !cell.is_empty()).map(|(address, _)| *address));
        let loose = loose.into_iter().map(|area| Block { area, is_loose: true });
        firm.map(|area| Block { area, is_loose: false }).chain(loose).collect()
    }

    /// The same, with the charts and pictures, which a table should not hide under.
    fn all_on(&self, sheet: usize, except: Option<TableId>) -> Vec<Block> {
        let drawings = self.sheets[sheet].drawings.iter().map(|&area| Block { area, is_loose: false });
        self.blocks_on(sheet, except).into_iter().chain(drawings).collect()
    }

    fn shift(&mut self, sheet: usize, band: Area, axis: Axis, at: u32, count: i32) {
        self.follow(Change::Move(Move::shift(&self.sheets[sheet].name, band, axis, at, count)), None);
    }

    /// Readies the sheet for a table whose lines become these: each one of its present lines, or a new one.
    pub(super) fn rearrange(&mut self, id: TableId, axis: Axis, sources: &[Option<usize>]) -> Option<()> {
        let (sheet, before) = self.table(id).map(|table| (table.sheet, table.area()))?;
        let (old, new) = (before.lines(axis).len() as u32, sources.len() as u32);
        let kept = sources.iter().enumerate().take_while(|(line, source)| **source == Some(*line)).count() as u32;
        let changing = |area: Area| area.first.line(axis) + kept..area.lines(axis).end;
        let is_alone = kept < old && {
            // Lines that go must not be all that kept two other things apart.
            let margin = if new >= old {
                0
            } else if axis == Axis::Rows {
                ROWS_BEFORE_LOOSE_CELLS
            } else {
                1
            };
            let lines =
                Area::SHEET.with_lines(axis, changing(before).start.saturating_sub(margin)..changing(before).end);
            !self.blocks_on(sheet, Some(id)).iter().any(|block| block.area.overlaps(lines))
        };
        if new > old && !is_alone {
            self.make_room(id, axis, new - old);
        }
        let area = self.table(id)?.area();
        if kept == old {
            if new > old && axis == Axis::Rows {
                self.append_rows(sheet, area, new - old, self.table(id)?.heads().is_some());
            }
            return Some(());
        }
        let (start, lines) = (area.first.line(axis), changing(area));
        let band = if is_alone { Area::SHEET } else { area };
        let rest = (is_alone && new != old && lines.end < axis.end()).then(|| (lines.end..axis.end(), start + new));
        let end = rest.as_ref().map_or(lines.end, |(rest, _)| rest.end);
        let pieces = runs(sources, kept).map(|(from, to)| (start + from.start..start + from.end, start + to));
        let pieces = pieces.chain(rest).map(|(from, to)| (band.with_lines(axis, from), band.first.with_line(axis, to)));
        let change = Move {
            sheet: self.sheets[sheet].name.clone(),
            axis,
            region: band.with_lines(axis, lines.start..end),
            pieces: pieces.collect(),
            landing: (new > old).then(|| band.with_lines(axis, lines.start..start + new)),
            surroundings: None,
        };
        self.follow(Change::Move(change), Some(id));
        let added = sources[kept as usize..].iter().take_while(|source| source.is_none()).count() as u32;
        if axis == Axis::Rows && added > 0 {
            self.prepend_rows(sheet, area.with_lines(axis, lines.start..lines.start + added));
        }
        Some(())
    }

    fn prepend_rows(&mut self, sheet: usize, added: Area) {
        let own = &self.sheets[sheet];
        let starts_here = |it: &&ExcelTable| it.area.overlaps(added) && it.data_rows().start == added.first.row;
        let Some(table) =
            own.excel_tables.iter().find(starts_here).filter(|it| it.data_rows().end > added.last.row + 1)
        else {
            return;
        };
        let rows = table.area.with_lines(Axis::Rows, added.last.row + 1..table.data_rows().end);
        self.follow(Change::Prepend { sheet: own.name.clone(), rows, count: added.height() as u32 }, None);
    }

    /// A total under a linked list takes in the new rows, as one under an Excel table does.
    fn append_rows(&mut self, sheet: usize, table: Area, count: u32, is_linked: bool) {
        let (own, row) = (&self.sheets[sheet], table.with_lines(Axis::Rows, table.last.row..table.last.row + 1));
        let ends_here =
            own.excel_tables.iter().find(|it| table.covers(it.area) && it.area.overlaps(row) && !it.has_totals);
        let excel_table = ends_here.map(|it| it.area).or(is_linked.then_some(table));
        self.follow(Change::Append { sheet: own.name.clone(), row, count, excel_table }, None);
    }

    /// Frees `count` lines after a table. Where that would tear something, the table goes to the end of the sheet.
    fn make_room(&mut self, id: TableId, axis: Axis, count: u32) {
        let Some((sheet, area)) = self.table(id).map(|table| (table.sheet, table.area())) else { return };
        let end = area.lines(axis).end;
        let strip = area.with_lines(axis, end..end + count);
        let is_in_the_way = |block: &&Block| {
            let claim = block.claim(axis);
            claim.overlaps(strip) || claim.overlaps(widened(strip, axis.across())) && !block.area.touches(area)
        };
        let nearest = |blocks: &[Block]| blocks.iter().filter(is_in_the_way).map(|it| it.area.first.line(axis)).min();
        let blocks = self.blocks_on(sheet, Some(id));
        let Some(first) = nearest(&blocks).or(nearest(&self.all_on(sheet, Some(id)))) else {
            return self.clear(sheet, strip);
        };
        let whole_line = (end..=first).find(|&line| !blocks.iter().any(|block| block.is_cut_at(axis, line)));
        if let Some(line) = whole_line {
            self.shift(sheet, Area::SHEET, axis, line, count as i32);
        } else if let Some(band) = band_after(area, axis, &blocks) {
            self.shift(sheet, band, axis, end, count as i32);
        } else if nearest(&blocks).is_some() {
            self.carry(id, Address::new(self.free_row(sheet), area.first.column));
        }
        let Some(area) = self.table(id).map(Table::area) else { return };
        self.clear(sheet, area.with_lines(axis, area.lines(axis).end..area.lines(axis).end + count));
    }

    /// Forgets the formats of the empty cells that a table is about to take.
    fn clear(&mut self, sheet: usize, area: Area) {
        if self.sheets[sheet].cells.range(area.first..=area.last).any(|(address, _)| area.contains(*address)) {
            std::sync::Arc::make_mut(&mut self.sheets[sheet]).cells.retain(|address, _| !area.contains(*address));
        }
    }

    /// The first row that has a blank one between it and everything on the sheet.
    pub(super) fn free_row(&self, sheet: usize) -> u32 {
        self.all_on(sheet, None).iter().map(|block| block.area.last.row + 2).max().unwrap_or(0)
    }

    /// Cuts a table and pastes it on free cells.
    pub(super) fn carry(&mut self, id: TableId, to: Address) {
        let Some((sheet, area)) = self.table(id).map(|table| (table.sheet, table.area())) else { return };
        let (blocks, mut surroundings) = (self.blocks_on(sheet, Some(id)), area);
        for axis in [Axis::Rows, Axis::Columns] {
            let lane = surroundings.with_lines(axis, Area::SHEET.lines(axis));
            let others = || blocks.iter().filter(|it| it.area.overlaps(lane)).map(|it| it.area.lines(axis));
            let own = area.lines(axis);
            let start = others().filter(|it| it.start < own.start).map(|it| it.end.min(own.start)).max();
            let end = others().filter(|it| it.end > own.end).map(|it| it.start.max(own.end)).min();
            surroundings = surroundings.with_lines(axis, start.unwrap_or(0)..end.unwrap_or(axis.end()).max(own.end));
        }
        let change = Move {
            sheet: self.sheets[sheet].name.clone(),
            axis: Axis::Rows,
            region: area,
            pieces: vec![(area, to)],
            landing: Some(area.placed_at(to)),
            surroundings: Some(surroundings),
        };
        self.follow(Change::Move(change), None);
    }

    /// Frees cells of this shape at its place, or else at the nearest row below where that can be done.
    pub(super) fn room_below(&mut self, sheet: usize, wanted: Area) -> Address {
        let (all, surrounded) = (self.all_on(sheet, None), widened(wanted, Axis::Columns));
        let is_in_the_way = |block: &Block| block.area.touches(wanted) || block.claim(Axis::Rows).overlaps(surrounded);
        let mut row = wanted.first.row;
        if all.iter().any(is_in_the_way) {
            while let Some(block) = all.iter().find(|it| row > 0 && it.area.lines(Axis::Rows).contains(&(row - 1))) {
                row = block.area.last.row + 2;
            }
            self.open_rows(sheet, row, wanted.height() as u32);
        }
        self.clear(sheet, wanted.placed_at(Address { row, ..wanted.first }));
        Address { row, ..wanted.first }
    }

    /// Frees whole rows just above `place`, and above any heading that stands on it.
    pub(super) fn room_above(&mut self, sheet: usize, place: Address, height: u32) -> Address {
        let (all, mut row) = (self.all_on(sheet, None), place.row);
        while let Some(block) = all.iter().find(|it| row > 0 && it.area.lines(Axis::Rows).contains(&(row - 1))) {
            row = block.area.first.row;
        }
        self.open_rows(sheet, row, height);
        Address { row, ..place }
    }

    /// Inserts as many rows at `row` as it takes to free `height` of them. The row above must be empty.
    fn open_rows(&mut self, sheet: usize, row: u32, height: u32) {
        let below = self.all_on(sheet, None).into_iter().filter(|block| block.area.first.row >= row);
        let lacking = below.map(|it| (row + height + it.margin(Axis::Rows)).saturating_sub(it.area.first.row)).max();
        if let Some(count @ 1..) = lacking {
            self.shift(sheet, Area::SHEET, Axis::Rows, row, count as i32);
        }
    }

    /// Deletes the cells where a table was.
    pub(super) fn vacate(&mut self, sheet: usize, area: Area) {
        let name = self.sheets[sheet].name.clone();
        let (axis, pieces) = (Axis::Rows, Vec::new());
        self.follow(
            Change::Move(Move { sheet: name, axis, region: area, pieces, landing: None, surroundings: None }),
            None,
        );
        self.close_up(sheet, area);
    }

    /// Deletes the rows where a table was, if they hold nothing else.
    pub(super) fn close_up(&mut self, sheet: usize, area: Area) {
        let rows = Area::SHEET.with_lines(Axis::Rows, area.lines(Axis::Rows));
        if self.all_on(sheet, None).iter().any(|block| block.area.touches(rows)) {
            return;
        }
        // One of the two blank rows goes too, unless cells below would then seem to go on from a table above.
        let next = Area::SHEET.with_lines(Axis::Rows, area.last.row + 1..area.last.row + 2);
        let is_needed = self.blocks_on(sheet, None).iter().any(|it| it.is_loose && it.claim(Axis::Rows).overlaps(next));
        self.shift(sheet, Area::SHEET, Axis::Rows, area.first.row, -(area.height() as i32) - i32::from(!is_needed));
    }
}

/// The narrowest band after `area` that can be shifted without tearing anything.
fn band_after(area: Area, axis: Axis, blocks: &[Block]) -> Option<Area> {
    let end = area.lines(axis).end;
    let mut band = area.with_lines(axis, end..axis.end().max(end + 1));
    while let Some(block) =
        blocks.iter().find(|it| it.area.overlaps(widened(band, axis.across())) && !band.covers(it.area))
    {
        band = Some(band.union(block.area)).filter(|_| block.area.first.line(axis) >= end)?;
    }
    Some(band)
}

/// The stretches of old lines that stay together, from line `kept` on and in their old order, each with its new start.
fn runs(sources: &[Option<usize>], kept: u32) -> impl Iterator<Item = (Range<u32>, u32)> {
    let moved = (0..).zip(sources).skip(kept as usize).filter_map(|(to, from)| Some(((*from)? as u32, to)));
    let mut moved: Vec<(u32, u32)> = moved.filter(|(from, _)| *from >= kept).collect();
    moved.sort_unstable();
    // Of a line and its copies, the first is the line itself.
    moved.dedup_by_key(|(from, _)| *from);
    let runs =
        moved.chunk_by(|a, b| (a.0 + 1, a.1 + 1) == *b).map(|run| (run[0].0..run[0].0 + run.len() as u32, run[0].1));
    runs.collect::<Vec<_>>().into_iter()
}
