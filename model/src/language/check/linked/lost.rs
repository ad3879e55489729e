//! Links whose block can't be found, and rows that look as if they had been cut off from one.

use crate::document::{Address, Axis, Diagnostic, Document, Fix, Heading, Link, Table, is_total_word};
use crate::values::text::{self, listed, nearest};

const ROWS_LOOKED_AT: usize = 8;

pub(in crate::language::check) fn note_lost(document: &Document, tables: &[&Table], report: &mut Vec<Diagnostic>) {
    let links = Link::all(tables.iter().copied());
    for link in links.iter().filter(|link| link.is_used()) {
        report.extend(match tables.iter().find(|table| link.is_of(table)) {
            Some(table) => cut_off(document, table, &links),
            None => Some(not_found(document, link, &links)),
        });
    }
}

fn not_found(document: &Document, link: &Link, links: &[Link]) -> Diagnostic {
    let line = &link.lines[0];
    if document.linked_sheet(link).is_none() {
        let is_free = |index: usize| {
            let is_linked = links.iter().any(|it| document.linked_sheet(it) == Some(index));
            !is_linked && document.tables.iter().all(|it| it.sheet != index)
        };
        let free = (0..document.sheets.len()).filter(|&it| is_free(it)).map(|it| document.sheets[it].name.as_str());
        let free: Vec<&str> = free.collect();
        let mistake = Diagnostic::error(format!("There is no sheet \"{}\".", link.sheet)).at(line.cell(Link::SHEET));
        let Some(likely) =
            nearest(&link.sheet, free.iter().copied()).or(free.first().copied().filter(|_| free.len() == 1))
        else {
            return mistake;
        };
        let steps = link.lines.iter().map(|it| (it.cell(Link::SHEET), Fix::Replace(likely.to_owned())));
        let fix = Fix::Several { label: format!("Change to \"{likely}\""), steps: steps.collect() };
        return mistake.hint(format!("Did you mean \"{likely}\"?")).fix(fix);
    }
    let mistake = match link.start {
        None => Diagnostic::error("This is not the address of a cell.").hint("Write it like A3, or like B2 sideways."),
        Some(_) => {
            let headings = listed(link.lines.iter().take(4).map(|line| format!("\"{}\"", line.heading)), "and");
            Diagnostic::error(format!("The sheet \"{}\" has no block with {headings}.", link.sheet))
                .hint("If it has moved and has other headings, write where it starts now.")
        }
    };
    mistake.at(line.cell(Link::START))
}

fn cut_off(document: &Document, table: &Table, links: &[Link]) -> Option<Diagnostic> {
    let (sheet, area) =
        (document.sheets.get(table.sheet).filter(|_| table.heads() == Some(Axis::Columns))?, table.area());
    let is_heading = |cell: &str| {
        let heading = Heading::Named(text::plain(cell).into_owned());
        links.iter().any(|link| !link.is_of(table) && link.lines.iter().any(|line| line.heading == heading))
    };
    // What stands directly under a total is more figures about the list.
    let mut has_total = false;
    for row in (area.last.row + 1..).take(ROWS_LOOKED_AT) {
        let (first, last) = (Address { row, ..area.first }, Address { row, ..area.last });
        let cells: Vec<_> = sheet.cells.range(first..=last).filter(|(_, cell)| !cell.is_blank()).collect();
        let is_sum = cells.iter().any(|(_, cell)| cell.formula.is_some() || cell.text.split(' ').any(is_total_word));
        if cells.iter().any(|(_, cell)| is_heading(&cell.text)) {
            return None;
        } else if cells.first().is_some_and(|(_, cell)| is_total_word(&cell.text)) {
            has_total = true;
        } else if cells.is_empty() {
            has_total = false;
        } else if !has_total && cells.len() > 1 && !is_sum && *cells[0].0 == first {
            let warning =
                Diagnostic::warning(format!("The cells from {first} on are not read as a part of this data."));
            return Some(warning.at(table.place(0, 0)).hint("If they belong to it, delete the empty rows above them."));
        }
    }
    None
}
