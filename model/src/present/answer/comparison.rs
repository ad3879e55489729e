//! What differs between two states of a model's tables.

use std::collections::BTreeMap;

use crate::document::{Document, HEADER_ROW, Place, Table};
use crate::values::text;

#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    pub table: String,
    pub text: String,
    /// In the later state.
    pub place: Option<Place>,
}

pub fn differences(earlier: &Document, later: &Document) -> Vec<Difference> {
    let twin = |document: &'_ Document, table: &Table| {
        let is_same =
            |it: &&Table| it.id == table.id && std::mem::discriminant(&it.kind) == std::mem::discriminant(&table.kind);
        document.tables().find(is_same).map(|it| it.id)
    };
    let whole = |table: &Table, text: &str, place| Difference { table: table.title(), text: text.to_owned(), place };
    let gone =
        earlier.tables().filter(|it| twin(later, it).is_none()).map(|it| whole(it, "The table was removed.", None));
    let changed = later.tables().flat_map(|table| match twin(earlier, table).and_then(|id| earlier.table(id)) {
        Some(old) if old.rows == table.rows => Vec::new(),
        Some(old) => in_table((earlier, old), (later, table)),
        None => vec![whole(
            table,
            &format!("The table was added, with {}.", text::counted(table.body_rows().len(), "row")),
            Some(table.place(0, 0)),
        )],
    });
    gone.chain(changed).collect()
}

/// Rows that are the same cancel out, wherever they stand. The rest are paired by their first cell, in order.
fn in_table((earlier, old): (&Document, &Table), (later, new): (&Document, &Table)) -> Vec<Difference> {
    let texts = |document: &Document, table: &Table, row: usize| -> Vec<String> {
        table.rows[row][if row == HEADER_ROW { 0 } else { table.first_column() }..]
            .iter()
            .map(|cell| document.shown_text(cell).into_owned())
            .collect()
    };
    let mut unmatched = BTreeMap::<Vec<String>, Vec<usize>>::new();
    (HEADER_ROW..old.rows.len()).rev().for_each(|row| unmatched.entry(texts(earlier, old, row)).or_default().push(row));
    let fresh = (HEADER_ROW..new.rows.len())
        .filter(|&row| unmatched.get_mut(&texts(later, new, row)).and_then(Vec::pop).is_none());
    let fresh: Vec<usize> = fresh.collect();
    let mut left: Vec<usize> = unmatched.into_values().flatten().collect();
    left.sort_unstable();
    let difference = |text: String, place| Difference { table: new.title(), text, place };
    let mut found = Vec::new();
    for row in fresh {
        let now = texts(later, new, row);
        let is_twin = |&it: &usize| {
            (it == HEADER_ROW) == (row == HEADER_ROW)
                && (it == row && old.rows.len() == new.rows.len() || texts(earlier, old, it).first() == now.first())
        };
        let Some(before) = left.iter().position(is_twin).map(|at| texts(earlier, old, left.remove(at))) else {
            found.push(difference(format!("Added: {}", now.join(" | ")), Some(new.place(row, new.first_column()))));
            continue;
        };
        let first = if row == HEADER_ROW { 0 } else { new.first_column() };
        let shown = |cell: Option<&String>| cell.filter(|it| !it.is_empty()).map_or("nothing".to_owned(), Clone::clone);
        for column in (0..now.len().max(before.len())).filter(|&it| shown(now.get(it)) != shown(before.get(it))) {
            let name = if row == HEADER_ROW {
                "Heading".to_owned()
            } else if new.holds_data() {
                now[0].clone()
            } else {
                format!("Row {}", row - 1)
            };
            let header = Some(new.text(HEADER_ROW, first + column))
                .filter(|_| row > HEADER_ROW && new.unwritten_rows() <= HEADER_ROW);
            let name = header.map_or(name.clone(), |header| format!("{name}, {header}"));
            found.push(difference(
                format!("{name}: {} → {}", shown(before.get(column)), shown(now.get(column))),
                Some(new.place(row, first + column)),
            ));
        }
    }
    found.extend(
        left.into_iter().map(|row| difference(format!("Removed: {}", texts(earlier, old, row).join(" | ")), None)),
    );
    found.extend(
        found
            .is_empty()
            .then(|| difference("Its title or the order of its rows differs.".to_owned(), Some(new.place(0, 0)))),
    );
    found
}
