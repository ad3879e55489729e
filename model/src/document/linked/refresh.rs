//! Takes the linked data from another file of the same layout.

use std::sync::Arc;

use crate::document::{
    Axis, Cell, Diagnostic, Document, Entry, FIRST_BODY_ROW, NewColumn, Sheet, Side, Table, TableId,
};
use crate::values::text::listed;

impl Document {
    /// Each block gets the other's values, and keeps its own look. Gives the other's blocks, by the ids of ours.
    pub fn take_data_from(&mut self, other: &Self) -> Result<Vec<Table>, Diagnostic> {
        let (links, mut other) = (self.links(), other.clone());
        other.release(|_| true);
        let mut sheets: Vec<&str> = links.iter().filter(|it| it.is_used()).map(|it| it.sheet.as_str()).collect();
        sheets.sort_unstable();
        sheets.dedup();
        match (&sheets[..], &mut other.sheets[..]) {
            ([], _) => {
                let hint = "Only a model that was started from a spreadsheet, or by \"import\", has any.";
                return Err(Diagnostic::error("This model has no linked data to replace.").hint(hint));
            }
            // The one sheet of a CSV file is named after the file.
            ([name], [only]) => *only = Arc::new(Sheet { name: (*name).to_owned(), ..(**only).clone() }),
            _ => {}
        }
        let mut blocks: Vec<Table> = (0..other.sheets.len()).flat_map(|sheet| other.blocks_of(sheet, &links)).collect();
        for link in links.iter().filter(|link| link.is_used()) {
            let own = self.tables.iter().find(|table| link.is_of(table)).map(|table| table.id);
            let Some((block, id)) = blocks.iter_mut().find(|block| link.is_of(block)).zip(own) else {
                let headings = listed(link.lines.iter().take(4).map(|line| format!("\"{}\"", line.heading)), "and");
                let message = match (own, other.linked_sheet(link)) {
                    (None, _) => "The model's own data must be found first.".to_owned(),
                    (_, None) => format!("The new data has no sheet \"{}\".", link.sheet),
                    _ => format!("The new data has no block with {headings} on its sheet \"{}\".", link.sheet),
                };
                return Err(Diagnostic::error(message).at(link.place()));
            };
            let groups = |table: &Table| {
                table.fields().filter_map(|it| Some(table.grouped_heading(it)?.text.clone())).collect::<Vec<_>>()
            };
            if self.table(id).is_some_and(|own| groups(own) != groups(block)) {
                let message = format!("The new data has other headings above the columns of \"{}\".", link.sheet);
                return Err(Diagnostic::error(message)
                    .at(link.place())
                    .hint("Paste it into that sheet in your spreadsheet program."));
            }
            block.id = id;
        }
        blocks.iter().for_each(|block| self.fill_from(block));
        Ok(blocks)
    }

    fn fill_from(&mut self, block: &Table) {
        self.resize(block.id, block.rows.len(), block.width());
        let Some(own) = self.table(block.id) else { return };
        let spots = (own.unwritten_rows()..own.rows.len()).flat_map(|row| (0..own.width()).map(move |it| (row, it)));
        let differs = |&(row, column): &(usize, usize)| own.text(row, column) != block.text(row, column);
        let entry = |(row, column): (usize, usize)| {
            let Cell { text, stored, .. } = &block.rows[row][column];
            (row, column, Entry::Copy(Cell::holding(*stored, text), None))
        };
        // Formulas go too, since what they read may be about to change.
        let has_formula = |&(row, column): &(usize, usize)| own.rows[row][column].formula.is_some();
        let entries = spots.filter(|spot| differs(spot) || has_formula(spot)).map(entry).collect();
        self.enter_all(block.id, entries);
    }

    fn resize(&mut self, id: TableId, height: usize, width: usize) {
        let Some((rows, columns)) =
            self.table(id).map(|it| (it.area().lines(Axis::Rows).len() + it.unwritten_rows(), it.width()))
        else {
            return;
        };
        if width != columns {
            let column =
                |column: usize| NewColumn { from: Some(column).filter(|&it| it < columns), side: Side::Output };
            self.set_columns(id, (0..width).map(column).collect());
        }
        if height != rows {
            self.set_rows(
                id,
                &(FIRST_BODY_ROW..height).map(|row| Some(row).filter(|&it| it < rows)).collect::<Vec<_>>(),
            );
        }
    }
}
