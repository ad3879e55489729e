//! A workbook written as plain text, for examples and tests that can be read in a diff.

use super::{Address, Area, Cell, Document, Sheet};

impl Document {
    /// Lays out tables written like this:
    ///
    /// ```text
    /// == Sheet name
    /// ; A line that is skipped, as is one that starts with @.
    /// ## A title with no rows is a remark
    /// >> C5
    /// ## Title
    /// U | input || output
    /// < 18 || No
    /// ```
    ///
    /// `>>` says where the next table starts. Rows under `||` are numbered here.
    pub fn from_text(text: &str) -> Self {
        let mut sheets = vec![Sheet::named("Model")];
        let mut origin = Address::default();
        let is_marker = |line: &&str| ["##", "==", ">>"].iter().any(|marker| line.starts_with(marker));
        let mut lines =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with([';', '@'])).peekable();
        while let Some(line) = lines.next() {
            if let Some(name) = line.strip_prefix("==") {
                sheets.retain(|sheet| !sheet.cells.is_empty());
                sheets.push(Sheet::named(name.trim()));
                origin = Address::default();
            } else if let Some(address) = line.strip_prefix(">>") {
                origin = Address::parse(address.trim()).unwrap_or(origin);
            } else if let (Some(title), Some(sheet)) = (line.strip_prefix("##"), sheets.last_mut()) {
                let rows: Vec<&str> = std::iter::from_fn(|| lines.next_if(|line| !is_marker(line))).collect();
                write_table(sheet, origin, title.trim(), &rows);
                origin = origin.offset(rows.len() + 2, 0);
            }
        }
        let mut document = Self::of_sheets(sheets).with_tables();
        document.state_plain_titles();
        document
    }

    /// Text can't lose a merge, so a title over one column does mean that there are no inputs.
    fn state_plain_titles(&mut self) {
        for table in self.tables.iter_mut().filter(|table| table.split != super::Split::Stated) {
            let table = std::sync::Arc::make_mut(table);
            (table.inputs, table.split) = (0, super::Split::Stated);
        }
    }
}

fn write_table(sheet: &mut Sheet, origin: Address, title: &str, lines: &[&str]) {
    let header = lines.first().copied().unwrap_or_default();
    let span = header.split("||").next().unwrap_or_default().split('|').count();
    sheet.cells.insert(origin, Cell::new(title));
    if span > 1 {
        sheet.merges.push(Area { first: origin, last: origin.offset(0, span - 1) });
    }
    for (row, line) in lines.iter().enumerate() {
        let line = line.replace("||", "|");
        let mut texts: Vec<String> = line.split('|').map(|text| text.trim().to_owned()).collect();
        if row > 0 && header.contains("||") {
            texts.splice(0..usize::from(span == 1), [row.to_string()]);
        }
        for (column, text) in texts.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
            sheet.cells.insert(origin.offset(row + 1, column), Cell::new(text));
        }
    }
}
