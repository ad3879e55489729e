//! Saves given and expected values as a row of the Tests table.

use super::Skeleton;
use crate::document::{Document, HEADER_ROW, NewColumn, Place, Policy, Side, TableKind};
use crate::language::syntax::print;
use crate::language::typed::{Expression, Glossary, Setting};
use crate::values::text;

/// Adds the table and its columns as needed. Gives the new row's first cell.
pub fn add_scenario(
    document: &mut Document,
    glossary: &Glossary,
    given: &[Setting],
    expected: &[Setting],
) -> Option<Place> {
    let existing = document.tables.iter().find(|table| table.policy() == Some(Policy::Tests)).map(|table| table.id);
    let id = existing.unwrap_or_else(|| Skeleton::Rules(Policy::Tests).add_to(document, glossary, None));
    let table = document.table(id)?;
    let row = table.body_rows().rfind(|&row| !table.is_blank_row(row)).unwrap_or(HEADER_ROW) + 1;
    let mut cells: Vec<(Side, String, String)> = Vec::new();
    for (side, setting) in given.iter().map(|it| (Side::Input, it)).chain(expected.iter().map(|it| (Side::Output, it)))
    {
        let header = glossary.entry_expression(setting.symbol, setting.entry);
        let cell = if side == Side::Input {
            glossary[setting.symbol].cell_text(&setting.value)
        } else {
            print(&Expression::of(setting.value.clone()), glossary, &[])
        };
        cells.push((side, print(&header, glossary, &[]), cell));
    }
    // What was expected holds in every solution, and not only in the best ones.
    if document
        .tables
        .iter()
        .any(|table| table.kind == TableKind::Goal && !text::keyword(table.text(HEADER_ROW, 0)).starts_with("get"))
    {
        cells.push((Side::Input, "Goal".to_owned(), "Get 1 model".to_owned()));
    }
    if expected.is_empty() {
        cells.push((Side::Output, "Solutions".to_owned(), ">= 1".to_owned()));
    }
    for (side, header, cell) in cells {
        let table = document.table(id)?;
        let mut own = if side == Side::Input { table.input_columns() } else { table.output_columns() };
        let known = own.clone().find(|&column| text::plain(table.text(HEADER_ROW, column)) == header);
        let (end, mut columns) = (own.end, table.columns());
        let column =
            known.or(own.find(|&column| text::is_blank(table.text(HEADER_ROW, column)))).unwrap_or_else(|| {
                columns.insert(end - 1, NewColumn { from: None, side });
                document.set_columns(id, columns);
                end
            });
        document.set_texts(id, [(HEADER_ROW, column, header), (row, column, cell)]);
    }
    Some(Place::new(id, row, 1))
}
