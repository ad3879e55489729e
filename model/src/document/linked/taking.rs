//! Moves linked blocks out of their sheets' loose cells into tables, and back.

use std::sync::Arc;

use super::{Link, Linked, SheetView, locate};
use crate::document::Split;
use crate::document::{
    Address, Area, Axis, Cell, Document, FIRST_BODY_ROW, GlossaryKind, HEADER_ROW, Table, TableId, TableKind,
};
use crate::values::text;

impl Table {
    /// An ordinary list may look like a table of the model, if it starts with "Type" or has a numbered first column.
    pub fn is_surely_of_a_model(&self) -> bool {
        let first = text::keyword(self.text(HEADER_ROW, 0));
        match self.kind {
            TableKind::Glossary(kind) => {
                first == "name" && self.width() <= kind.headers().len() + 1 || kind == GlossaryKind::Link
            }
            TableKind::Goal => ["get ", "minimi", "maximi", "propagate"].iter().any(|word| first.starts_with(word)),
            TableKind::Rules => {
                let has_code = self.policy().is_some_and(|it| it.code() == self.text(HEADER_ROW, 0).trim());
                let is_numbered = matches!(self.text(FIRST_BODY_ROW, 0).trim(), "" | "1");
                self.policy().is_some() && is_numbered && (has_code || self.split == Split::Stated)
            }
            TableKind::Linked(_) => false,
        }
    }
}

impl Document {
    pub fn links(&self) -> Vec<Link> {
        Link::all(self.tables())
    }

    /// Whether it holds no model yet.
    pub fn is_ordinary(&self) -> bool {
        !self.tables.iter().any(|table| table.is_surely_of_a_model())
    }

    pub(crate) fn view(&self, sheet: usize) -> SheetView<'_> {
        SheetView::new(&self.sheets[sheet], sheet, !self.looks.is_empty())
    }

    /// Takes the sheet for one of the user's own, unless it has tables that are surely of the model.
    pub(crate) fn release_look_alikes(&mut self, sheet: usize) {
        if !self.tables_on(sheet).any(Table::is_surely_of_a_model) {
            self.release(|table| table.sheet == sheet && table.heads().is_none());
        }
    }

    /// For a document that has just been read.
    pub(in crate::document) fn link(&mut self) {
        let sheets: Vec<usize> = self.links().iter().filter_map(|link| self.linked_sheet(link)).collect();
        sheets.into_iter().for_each(|sheet| self.release_look_alikes(sheet));
        self.relink();
    }

    pub fn linked_sheet(&self, link: &Link) -> Option<usize> {
        self.sheets.iter().position(|sheet| text::keyword(&sheet.name) == link.sheet.to_lowercase())
    }

    pub(in crate::document) fn relink_if_links(&mut self, kind: Option<TableKind>) {
        if kind == Some(TableKind::Glossary(GlossaryKind::Link)) {
            self.relink();
        }
    }

    /// The linked tables come first, and each keeps its id while it stays in its place.
    pub(crate) fn relink(&mut self) {
        let mut unused = self.unused_table_id().0..;
        let (earlier, links) = (self.release(|table| table.heads().is_some()), self.links());
        let mut tables: Vec<Table> = (0..self.sheets.len()).flat_map(|sheet| self.blocks_of(sheet, &links)).collect();
        tables.sort_by_key(|table| links.iter().position(|link| link.is_of(table)));
        for table in &mut tables {
            let same = earlier.iter().find(|it| (it.sheet, it.origin) == (table.sheet, table.origin));
            table.id = same.map_or_else(|| TableId(unused.next().unwrap_or_default()), |it| it.id);
            table.widths = same.map(|it| it.widths.clone()).unwrap_or_default();
            let area = table.area();
            Arc::make_mut(&mut self.sheets[table.sheet]).cells.retain(|address, _| !area.contains(*address));
        }
        self.tables.splice(..0, tables.into_iter().map(Arc::new));
    }

    /// Copies of the blocks that these links point to on one sheet.
    pub(super) fn blocks_of(&self, sheet: usize, links: &[Link]) -> Vec<Table> {
        let links: Vec<&Link> = links.iter().filter(|link| self.linked_sheet(link) == Some(sheet)).collect();
        if links.is_empty() {
            return Vec::new();
        }
        let view = self.view(sheet);
        let starts = locate::starts(&view, &links);
        let own_tables = self.tables_on(sheet).map(|table| table.origin);
        let barriers: Vec<Address> = starts.iter().flatten().copied().chain(own_tables).collect();
        let mut blocks: Vec<Table> = Vec::new();
        for (link, start) in links.iter().zip(starts).filter(|(link, _)| link.is_used()) {
            let Some((start, (_, heads))) = start.zip(link.start) else { continue };
            let mut block = view.block(start, heads, &barriers);
            block.kind = TableKind::Linked(Linked { heads, link: link.place() });
            if links.iter().filter(|it| it.is_used()).count() > 1 {
                let first = block.fields().map(|field| block.heading(field)).find(|it| !text::is_blank(it));
                let name = title_above(&view, start)
                    .filter(|_| !block.has_grouped_headings())
                    .or(first.filter(|_| heads == Axis::Columns));
                let title = format!("{}: {}", view.sheet.name, name.map_or(start.to_string().into(), text::plain));
                Arc::make_mut(&mut block.rows[0])[0] = Cell::new(&title);
            }
            let is_free = !blocks.iter().chain(self.tables_on(sheet)).any(|it| it.area().overlaps(block.area()));
            blocks.extend(is_free.then_some(block));
        }
        blocks
    }

    /// Makes the cells of some tables loose again, and gives the tables.
    pub(super) fn release(&mut self, is_chosen: impl Fn(&Table) -> bool) -> Vec<Arc<Table>> {
        let released: Vec<Arc<Table>> = self.tables.iter().filter(|table| is_chosen(table)).cloned().collect();
        for table in &released {
            let (cells, merges) = self.layout_of(table);
            let is_filler =
                |cell: &Cell| cell.text.is_empty() && cell.formula.is_none() && cell.style.unwrap_or(0) == 0;
            let cells = cells.into_iter().map(|it| (it.address, Cell { merge: None, ..it.cell.into_owned() }));
            let cells: Vec<_> = cells.filter(|(_, cell)| !is_filler(cell)).collect();
            let sheet = Arc::make_mut(&mut self.sheets[table.sheet]);
            sheet.cells.extend(cells);
            sheet.merges.extend(merges);
        }
        self.tables.retain(|table| !is_chosen(table));
        released
    }

    /// Before an edit that would tear them: the merges over these cells of a linked table come apart, and each cell keeps the text.
    pub(in crate::document) fn unmerge(&mut self, id: TableId, area: Area) {
        let Some(sheet) = self.table(id).filter(|table| table.heads().is_some()).map(|table| table.sheet) else {
            return;
        };
        let torn: Vec<Area> = self.sheets[sheet].merges.iter().copied().filter(|it| it.overlaps(area)).collect();
        let Some(table) = self.table_mut(id).filter(|_| !torn.is_empty()) else { return };
        let whole = table.area();
        for address in torn.iter().filter_map(|merge| merge.intersection(whole)).flat_map(Area::addresses) {
            let (row, column) = table.position(address);
            Arc::make_mut(&mut table.rows[row])[column].merge = None;
        }
        Arc::make_mut(&mut self.sheets[sheet]).merges.retain(|merge| !torn.contains(merge));
    }
}

/// A short text that stands alone just above a block.
pub(crate) fn title_above<'a>(view: &'a SheetView, start: Address) -> Option<&'a str> {
    let line = |up: u32| Some(Address { row: start.row.checked_sub(up)?, ..start });
    let cells = |at: Address| (0..3).map(move |column| at.offset(0, column)).filter(|it| view.is_filled(*it));
    let above = [1, 2].into_iter().filter_map(line).find(|&at| cells(at).next().is_some())?;
    let title = view.text(cells(above).next()?);
    let is_alone = cells(above).all(|it| view.text(it) == title);
    Some(title).filter(|it| is_alone && it.contains(char::is_alphabetic) && !super::is_note(it))
}
