//! Works out where the inputs of each rule table end.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{GlossaryKind, HEADER_ROW, Look, Policy, Split, TITLE_ROW, Table, TableKind};
use crate::values::text;

pub(super) fn find_splits(tables: &mut [Table], looks: &[Look]) {
    let names_in = |kind| -> FxHashSet<String> {
        let glossary = tables.iter().filter(|table| table.kind == TableKind::Glossary(kind));
        glossary.flat_map(|table| table.body_rows().map(|row| text::plain(table.text(row, 0)).into_owned())).collect()
    };
    let types = &names_in(GlossaryKind::Type) - &names_in(GlossaryKind::Constant);
    let merges_survive = tables.iter().any(|table| table.kind == TableKind::Rules && under_title(table) > 0);
    for table in tables.iter_mut().filter(|table| table.kind == TableKind::Rules) {
        (table.inputs, table.split) = split_of(table, &types, looks, merges_survive);
    }
}

/// How many content columns the title is merged or repeated over.
fn under_title(table: &Table) -> usize {
    let title = table.text(TITLE_ROW, 0);
    (1..table.width()).take_while(|&column| table.text(TITLE_ROW, column) == title).count()
}

fn split_of(table: &Table, types: &FxHashSet<String>, looks: &[Look], merges_survive: bool) -> (usize, Split) {
    let columns = table.content_columns().len();
    let stated = under_title(table);
    let fills: Vec<_> = (0..=columns).map(|column| header_fill(table, column, looks)).collect();
    let changes: Vec<usize> = (1..columns).filter(|&column| fills[column] != fills[column + 1]).collect();
    let is_variable = |column: &usize| {
        let header = text::plain(table.text(HEADER_ROW, *column));
        types.contains(&*header) || names_a_variable(&header.to_lowercase())
    };
    // These can only head outputs.
    let is_choice = |column: &usize| {
        let header = text::keyword(table.text(HEADER_ROW, *column));
        header == "or"
            || table.policy() == Some(Policy::Tests) && matches!(&*header, "solutions" | "objective")
            || header.starts_with("some ")
                && (header.contains(" called ") || types.iter().any(|it| it.to_lowercase() == header[5..]))
    };
    let first_choice = (1..=columns).find(is_choice);
    let least = (1..first_choice.unwrap_or(columns)).rfind(is_variable).unwrap_or(0);
    // A merge can stop short, as when a column is inserted at its end.
    let is_short = matches!(changes[..], [inputs] if inputs > stated && fills[1].is_some_and(is_green))
        || table.policy() == Some(Policy::Data) && least > stated;
    if stated > 0 && stated < columns && !is_short || columns <= 1 {
        return (stated.min(columns.saturating_sub(1)), Split::Stated);
    }
    if let [inputs] = changes[..] {
        return (inputs, Split::ByColour);
    }
    if table.policy() == Some(Policy::Data) {
        return (least, if least == 0 { Split::Stated } else { Split::ByMeaning });
    }
    let possible: Vec<usize> =
        (least..first_choice.unwrap_or(columns)).filter(|&inputs| can_split_after(table, inputs)).collect();
    let is_all_output_colour = changes.is_empty() && fills[0] != fills[1];
    let title_is_trusted = stated == 0 && (merges_survive || is_all_output_colour);
    match possible[..] {
        _ if stated == 0
            && is_all_output_colour
            && fills[0].is_some_and(is_green)
            && table.policy().is_some_and(Policy::demands) =>
        {
            (0, Split::Stated)
        }
        _ if title_is_trusted && first_choice.is_some() => (0, Split::Stated),
        _ if let Some(first) = first_choice.filter(|_| table.policy() == Some(Policy::Tests)) => {
            (first - 1, Split::ByMeaning)
        }
        _ if title_is_trusted
            && (merges_survive || fills[0].is_some_and(is_green))
            && is_all_output_colour
            && least == 0 =>
        {
            (0, Split::Stated)
        }
        [0, ..] if title_is_trusted => (0, Split::Stated),
        [] if title_is_trusted && least == 0 => (0, Split::Stated),
        [0, ..] if table.body_rows().len() <= 1 => (0, Split::ByMeaning),
        [only] => (only, Split::ByMeaning),
        [first, ..] if table.body_rows().len() <= 1 && table.policy().is_some_and(Policy::aggregates) => {
            (first, Split::ByMeaning)
        }
        _ => (possible.last().copied().unwrap_or(columns - 1), Split::Unknown),
    }
}

/// Within brackets, "called" belongs to a total.
fn names_a_variable(header: &str) -> bool {
    header.split_once(" called ").is_some_and(|(before, _)| before.matches('(').count() == before.matches(')').count())
}

/// The colour of inputs, which the corner shares.
fn is_green([red, green, blue]: [u8; 3]) -> bool {
    green > red && green > blue
}

fn header_fill(table: &Table, column: usize, looks: &[Look]) -> Option<[u8; 3]> {
    looks.get(usize::from(table.cell(HEADER_ROW, column)?.style?))?.fill
}

/// Whether the rows make sense with this many inputs.
fn can_split_after(table: &Table, inputs: usize) -> bool {
    let outputs = inputs + 1..table.content_columns().end;
    let texts = |row: usize, columns: std::ops::Range<usize>| -> Vec<&str> {
        columns.map(|column| table.text(row, column)).collect()
    };
    let mut rows = table.body_rows().filter(|&row| !table.is_blank_row(row));
    let Some(policy) = table.policy().filter(|policy| !policy.demands()) else {
        return rows.all(|row| !texts(row, outputs.clone()).into_iter().all(text::is_dash));
    };
    let mut decided = FxHashMap::default();
    rows.all(|row| {
        let values = texts(row, outputs.clone());
        let agrees =
            !policy.decides() || *decided.entry(texts(row, 1..inputs + 1)).or_insert_with(|| values.clone()) == values;
        agrees && !values.iter().any(|value| looks_like_a_test(value))
    })
}

fn looks_like_a_test(cell: &str) -> bool {
    let cell = text::keyword(cell);
    text::is_dash(&cell)
        || cell.starts_with(['<', '>', '!', '[', ']'])
        || cell.starts_with("not(")
        || cell.contains("..")
}
