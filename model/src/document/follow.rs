//! Carries out a change on all that the document holds, and notes it for the parts of the file that it doesn't.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{
    Address, Area, Axis, Change, DefinedName, Document, ExcelTable, Formula, FormulaKind, Purpose, Sheet, Stored,
    TableId,
};

impl Document {
    /// The table that is being rearranged is left to the caller, but for its formulas.
    pub(super) fn follow(&mut self, change: Change, rearranged: Option<TableId>) {
        let sheet = change.sheet().and_then(|name| self.sheet_named(name));
        let mut consequences = Vec::new();
        let excel_tables = sheet.map(|sheet| self.sheets[sheet].excel_tables_after(&change, &mut consequences));
        // Formulas first, while every cell is still to be found at its address.
        for change in [&change].into_iter().chain(&consequences) {
            self.follow_in_formulas(change);
            self.changes.extend(self.source.is_some().then(|| Arc::new(change.clone())));
        }
        let Some((sheet, excel_tables)) = sheet.zip(excel_tables) else { return };
        let own = Arc::make_mut(&mut self.sheets[sheet]);
        own.excel_tables = excel_tables;
        if matches!(change, Change::Move(_)) {
            own.follow(&change);
            for table in self.tables.iter_mut().filter(|it| it.sheet == sheet && Some(it.id) != rearranged) {
                let origin = change.cell(&own.name, table.origin).filter(|&origin| origin != table.origin);
                origin.into_iter().for_each(|origin| Arc::make_mut(table).origin = origin);
            }
        }
    }

    fn follow_in_formulas(&mut self, change: &Change) {
        let mut updates = Vec::new();
        for (sheet, address, cell) in self.cells().take(if self.has_formulas { usize::MAX } else { 0 }) {
            let Some(formula) = &cell.formula else { continue };
            let resolved = self.resolve(&formula.text, sheet, address);
            let is_disturbed = |&(it, area): &(usize, Area)| change.disturbs(&self.sheets[it].name, area);
            let is_due = resolved.asks_position || resolved.wanders || resolved.reads.iter().any(is_disturbed);
            let text = change.formula(&formula.text, Some(&self.sheets[sheet].name));
            let formula = text.map(|text| Arc::new(Formula { text, kind: formula.kind }));
            if is_due || formula.is_some() {
                updates.push((sheet, address, formula, is_due));
            }
        }
        for (sheet, address, formula, is_due) in updates {
            self.update_cell(sheet, address, |cell| {
                // The text of a formula that failed is the formula.
                cell.is_due |= is_due || matches!(cell.stored, Stored::Uncalculated(_));
                cell.formula = formula.clone().or(cell.formula.take());
            });
        }
        let followed = |name: &DefinedName| {
            let formula = change.formula(&name.formula, name.sheet.as_deref());
            DefinedName { formula: formula.unwrap_or_else(|| name.formula.clone()), ..name.clone() }
        };
        self.names = self.names.iter().map(followed).collect::<Vec<_>>().into();
    }

    /// An Excel table's column is named by its header. A blank or a double can't be such a name.
    pub(super) fn follow_header(&mut self, sheet: usize, address: Address) {
        let is_header =
            |it: &ExcelTable| it.has_headers && it.area.contains(address) && it.area.first.row == address.row;
        let Some(index) = self.sheets[sheet].excel_tables.iter().position(is_header) else { return };
        let Some(text) = self.cell_at(sheet, address).filter(|it| !it.is_blank()).map(|it| it.text.to_string()) else {
            return;
        };
        self.update_cell(sheet, address, |cell| cell.stored = Stored::Text);
        let table = &mut Arc::make_mut(&mut self.sheets[sheet]).excel_tables[index];
        if table.column_named(&text).is_none_or(|column| column == address.column) {
            let column = &mut table.columns[(address.column - table.area.first.column) as usize];
            let from = std::mem::replace(&mut column.name, text.clone());
            let rename = Change::RenameColumn { table: table.name.clone(), from, to: Some(text) };
            self.follow(rename, None);
        }
    }

    /// Takes a sheet away. Formulas that read it are replaced by their results.
    pub(crate) fn remove_sheet(&mut self, index: usize) {
        let reads_it = |sheet, address, formula: &Formula| {
            let resolved = self.resolve(&formula.text, sheet, address);
            resolved.reads.iter().any(|(it, _)| *it == index)
        };
        let formulas = self.cells().filter_map(|(sheet, address, cell)| Some((sheet, address, cell.formula.as_ref()?)));
        let readers = formulas.filter(|&(sheet, address, formula)| reads_it(sheet, address, formula));
        for (sheet, extent) in readers.map(|(sheet, address, it)| (sheet, it.extent(address))).collect::<Vec<_>>() {
            extent.addresses().for_each(|address| self.update_cell(sheet, address, |cell| cell.formula = None));
        }
        let sheet = self.sheets.remove(index);
        self.tables.retain(|table| table.sheet != index);
        self.tables.iter_mut().filter(|table| table.sheet > index).for_each(|table| Arc::make_mut(table).sheet -= 1);
        self.follow(Change::DropSheet(sheet.name.clone()), None);
        self.recalculate(&[]);
    }

    /// Whether every array formula still has all the cells that it fills, and no such cell is left without one.
    pub fn has_whole_arrays(&self) -> bool {
        let is_filled =
            |formula: &Option<Arc<Formula>>| formula.as_ref().is_some_and(|it| it.kind == FormulaKind::Filled);
        let (mut filled, mut claimed) = (0, 0);
        for (sheet, address, cell) in self.cells().take(if self.has_formulas { usize::MAX } else { 0 }) {
            filled += usize::from(is_filled(&cell.formula));
            for other in cell.formula.iter().flat_map(|it| it.extent(address).addresses().skip(1)) {
                if !self.cell_at(sheet, other).is_some_and(|it| is_filled(&it.formula)) {
                    return false;
                }
                claimed += 1;
            }
        }
        filled == claimed
    }
}

impl Sheet {
    fn follow(&mut self, change: &Change) {
        let name = &self.name;
        let cells = std::mem::take(&mut self.cells).into_iter();
        self.cells = cells.filter_map(|(address, cell)| Some((change.cell(name, address)?, cell))).collect();
        let lines = |lines: &BTreeSet<u32>, axis| lines.iter().filter_map(|&it| change.line(name, axis, it)).collect();
        self.hidden_rows = lines(&self.hidden_rows, Axis::Rows);
        self.hidden_columns = lines(&self.hidden_columns, Axis::Columns);
        let area = |area: &Area| change.area(name, *area, Purpose::Reference);
        self.merges = self.merges.iter().filter_map(area).collect();
        self.pivots = self.pivots.iter().filter_map(area).collect();
        self.drawings = self.drawings.iter().map(|&it| change.anchored(name, it)).collect();
    }

    /// Adds what follows for the names of the tables and their columns to `consequences`.
    fn excel_tables_after(&self, change: &Change, consequences: &mut Vec<Change>) -> Vec<ExcelTable> {
        let mut tables = self.excel_tables.clone();
        tables.retain_mut(|table| {
            let is_kept = table.follow(change, &self.name, consequences).is_some();
            consequences.extend((!is_kept).then(|| Change::DropExcelTable(table.name.clone())));
            is_kept
        });
        tables
    }
}

impl ExcelTable {
    fn follow(&mut self, change: &Change, sheet: &str, consequences: &mut Vec<Change>) -> Option<()> {
        let (old, mut new) = (self.area, change.area(sheet, self.area, Purpose::Reference)?);
        let stays_at = |corner: Address, row: u32| {
            let line = old.with_lines(Axis::Rows, corner.row..corner.row + 1);
            change.area(sheet, line, Purpose::Reference).is_some_and(|it| it.first.row == row)
        };
        self.has_headers &= stays_at(old.first, new.first.row);
        self.has_totals &= stays_at(old.last, new.last.row);
        // Excel wants a row of data, even an empty one.
        if new.height() <= usize::from(self.has_headers) + usize::from(self.has_totals) {
            self.has_totals = false;
            new.last.row = new.first.row + u32::from(self.has_headers);
        }
        let mut columns = vec![None; new.width()];
        for (line, column) in old.lines(Axis::Columns).zip(&self.columns) {
            let moved = change.area(sheet, old.with_lines(Axis::Columns, line..line + 1), Purpose::Reference);
            match moved.and_then(|it| columns.get_mut(it.first.column.checked_sub(new.first.column)? as usize)) {
                Some(slot) => *slot = Some(column.clone()),
                None => consequences.push(Change::RenameColumn {
                    table: self.name.clone(),
                    from: column.name.clone(),
                    to: None,
                }),
            }
        }
        let mut filled = Vec::new();
        for column in columns {
            let column = column.unwrap_or_else(|| self.unused_column());
            self.columns.push(column.clone());
            filled.push(column);
        }
        (self.area, self.columns) = (new, filled);
        Some(())
    }
}
