//! Carries out a diagnostic's quick fix.

use std::ops::Range;

use super::Skeleton;
use crate::document::{Diagnostic, Document, Fix, HEADER_ROW, NewColumn, Place, Side, Table, TableKind};
use crate::language::check::leaves_values_to_data;
use crate::language::typed::Glossary;
use crate::values::{Value, text};

/// `None` where there is no fix that can be carried out.
pub fn fix_label(document: &Document, diagnostic: &Diagnostic) -> Option<String> {
    let has_formula = |place| document.cell(place).is_some_and(|cell| cell.formula.is_some());
    Some(match diagnostic.fix.as_ref()? {
        Fix::Replace(_) if has_formula(diagnostic.place?) => return None,
        Fix::AddValue { values, .. } if has_formula(*values) => return None,
        Fix::Replace(text) => format!("Change to \"{text}\""),
        Fix::Declare { .. } => "Add to the glossary".to_owned(),
        Fix::AddValue { values, .. } if leaves_values_to_data(document.text(*values)) => return None,
        Fix::AddValue { value, .. } => format!("Add \"{value}\" to its type"),
        Fix::AddInput(_) if document.table(diagnostic.place?.table)?.kind != TableKind::Rules => return None,
        Fix::AddInput(header) => format!("Add a {header} column"),
        Fix::AddRow(_) => "Add a row for it".to_owned(),
        Fix::SetInput { header, text } => format!("Set its {header} to \"{text}\""),
        Fix::SplitRow => "Give each output a row".to_owned(),
        Fix::AddTable { title, .. } => format!("Add the table \"{title}\""),
        Fix::Several { steps, .. } if steps.iter().any(|(place, _)| has_formula(*place)) => return None,
        Fix::Several { label, .. } => label.clone(),
    })
}

pub fn apply_fix(document: &mut Document, diagnostic: &Diagnostic) -> Option<()> {
    apply(document, diagnostic.fix.as_ref()?, diagnostic.place?, diagnostic.span.clone())
}

fn apply(document: &mut Document, fix: &Fix, place: Place, span: Option<Range<usize>>) -> Option<()> {
    match fix {
        Fix::Several { steps, .. } => steps.iter().try_for_each(|(place, step)| apply(document, step, *place, None))?,
        Fix::AddTable { title, inputs, rows } => {
            let table = Table::new(place.table, TableKind::Rules, title, *inputs, rows.clone());
            document.add_table(table, Some(place.table));
        }
        Fix::SetInput { header, text } => {
            let table = document.table(place.table)?;
            let known =
                table.input_columns().find(|&it| text::keyword(table.text(HEADER_ROW, it)) == text::keyword(header));
            if known.is_none() {
                apply(document, &Fix::AddInput(header.clone()), place, None)?;
            }
            document.set_text(Place::new(place.table, place.row as usize, known.unwrap_or(1)), text);
        }
        Fix::SplitRow => {
            let (table, row) = (document.table(place.table)?, place.row as usize);
            let filled: Vec<usize> = table.output_columns().filter(|&it| !text::is_dash(table.text(row, it))).collect();
            document.splice_rows(place.table, row..row + 1, vec![Some(row); filled.len()]);
            let pairs =
                (row..).zip(&filled).flat_map(|(row, kept)| filled.iter().map(move |column| (row, kept, column)));
            let others = pairs.filter(|(_, kept, column)| kept != column).map(|(row, _, &column)| (row, column, "-"));
            document.set_texts(place.table, others);
        }
        Fix::Replace(replacement) => {
            let text = document.text(place);
            let span = span.unwrap_or(0..text.len());
            let mended = [text.get(..span.start)?, replacement, text.get(span.end..)?].concat();
            document.set_text(place, &mended);
        }
        Fix::AddValue { values, value } => document.set_text(
            *values,
            &format!("{}, {}", document.text(*values).trim_end(), Value::text(value).to_cell_text()),
        ),
        Fix::Declare { kind, cells } => {
            let sheet = document.table(place.table)?.sheet;
            let of_kind = document.tables.iter().filter(|table| table.kind == TableKind::Glossary(*kind));
            let existing = of_kind.min_by_key(|table| table.sheet != sheet).map(|table| table.id);
            let id = existing.unwrap_or_else(|| Skeleton::Glossary(*kind).add_to(document, &Glossary::default(), None));
            let table = document.table(id)?;
            // A type must come before a type that is made from it.
            let row = if id == place.table {
                place.row as usize
            } else {
                table.body_rows().find(|&row| table.is_blank_row(row)).unwrap_or(table.rows.len())
            };
            if id == place.table {
                document.insert_rows(id, row, 1);
            }
            document.set_texts(id, cells.iter().enumerate().map(|(column, text)| (row, column, text)));
        }
        Fix::AddRow(cells) => {
            let table = document.table(place.table)?;
            let (row, text) =
                (table.rows.len(), |column| cells.iter().find(|(it, _)| *it == column).map_or("-", |(_, text)| text));
            let texts: Vec<_> = table.input_columns().map(|column| (row, column, text(column))).collect();
            document.set_texts(place.table, texts);
        }
        Fix::AddInput(header) => {
            let table = document.table(place.table)?;
            let (mut columns, body) =
                (table.columns(), table.body_rows().filter(|&row| !table.is_blank_row(row)).collect::<Vec<_>>());
            columns.insert(0, NewColumn { from: None, side: Side::Input });
            document.set_columns(place.table, columns);
            document.set_text(Place::new(place.table, HEADER_ROW, 1), header);
            document.set_texts(place.table, body.into_iter().map(|row| (row, 1, "-")));
        }
    }
    Some(())
}
