//! Turns a constraint into a preference, and back.

use crate::document::{Document, HEADER_ROW, NewColumn, Place, Policy, Side, TableId};
use crate::language::check::weights::{self, WEIGHT};
use crate::language::typed::Glossary;
use crate::values::text;

/// Heads the weights of a table that was a preference. They are notes until it is one again.
const NOTES: &str = "Annotation";
const WEIGHT_NOTE: &str = "Weight as a preference: ";

/// Nothing is lost either way.
pub fn toggle_preference(document: &mut Document, glossary: &Glossary, id: TableId) -> Option<()> {
    let table = document.table(id)?;
    let rows: Vec<usize> = table.body_rows().filter(|&row| !table.is_blank_row(row)).collect();
    let (corner, end) = (Place::new(id, HEADER_ROW, 0), table.content_columns().end);
    let column_of = |column: usize, cell: &dyn Fn(&str) -> String| -> Vec<(usize, usize, String)> {
        rows.iter().map(|&row| (row, column, cell(table.text(row, column)))).collect()
    };
    if table.policy() == Some(Policy::Preference) {
        let weights = weights::column(table, glossary);
        let says_little =
            |column: &usize| rows.iter().all(|&row| matches!(table.text(row, *column).trim(), "" | "-" | "1"));
        if let Some(column) = weights.filter(says_little) {
            let columns = table.columns().into_iter().filter(|it| it.from != Some(column)).collect();
            document.set_columns(id, columns);
        } else if let Some(column) = weights {
            let notes = column_of(column, &|weight| {
                format!("{WEIGHT_NOTE}{}", if text::is_dash(weight) { "1" } else { weight })
            });
            document.set_texts(id, notes.into_iter().chain([(HEADER_ROW, column, NOTES.to_owned())]));
        }
        document.set_text(corner, Policy::Constraint.code());
        return Some(());
    }
    let has_notes = rows.iter().any(|&row| table.text(row, end).starts_with(WEIGHT_NOTE));
    let weights =
        column_of(end, &|note| note.strip_prefix(WEIGHT_NOTE).filter(|_| has_notes).unwrap_or("1").to_owned());
    let is_only_weights =
        rows.iter().all(|&row| table.text(row, end).starts_with(WEIGHT_NOTE) || text::is_blank(table.text(row, end)));
    if !has_notes || !is_only_weights {
        let mut columns = table.columns();
        columns.insert(end - 1, NewColumn { from: None, side: Side::Output });
        document.set_columns(id, columns);
    }
    let header = if glossary.symbol_named(WEIGHT).is_some() { WEIGHT.to_uppercase() } else { WEIGHT.to_owned() };
    document.set_texts(id, weights.into_iter().chain([(HEADER_ROW, end, header)]));
    document.set_text(corner, Policy::Preference.code());
    Some(())
}
