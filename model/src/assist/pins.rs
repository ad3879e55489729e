//! Writes the Pinned table, so that pins are saved and undone like any other edit.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Skeleton;
use crate::document::{Cell, Document, GlossaryKind, Table, TableKind};
use crate::language::syntax::print;
use crate::language::typed::{Entry, Glossary};
use crate::values::Value;

const PINS: TableKind = TableKind::Glossary(GlossaryKind::Pin);

/// `None` takes a pin away. The table is there only while it has pins.
pub fn set_pins(document: &mut Document, glossary: &Glossary, changes: &[(Entry, Option<Value>)]) -> Option<()> {
    let named = |((symbol, entry), value): &(Entry, Option<Value>)| {
        (
            print(&glossary.entry_expression(*symbol, *entry), glossary, &[]),
            value.as_ref().map(|it| glossary[*symbol].cell_text(it)),
        )
    };
    let changes: Vec<(String, Option<String>)> = changes.iter().map(named).collect();
    let by_name: BTreeMap<&str, &Option<String>> = changes.iter().map(|(name, value)| (&**name, value)).collect();
    let existing = document.tables.iter().find(|table| table.kind == PINS).map(|table| table.id);
    let id = existing.unwrap_or_else(|| Skeleton::Glossary(GlossaryKind::Pin).add_to(document, glossary, None));
    let table = document.table(id)?;
    let kept: Vec<Option<usize>> =
        table.body_rows().filter(|&row| !by_name.contains_key(table.text(row, 0))).map(Some).collect();
    document.set_rows(id, &kept);
    let added = changes.iter().filter_map(|(name, value)| Some([name, value.as_ref()?]));
    let rows = (document.table(id)?.rows.len()..).zip(added);
    document.set_texts(id, rows.flat_map(|(row, [name, value])| [(row, 0, name), (row, 1, value)]));
    document.table(id)?.body_rows().is_empty().then(|| drop(document.remove_table(id)))
}

pub fn clear_pins(document: &mut Document) {
    while let Some(table) = document.tables.iter().find(|table| table.kind == PINS) {
        document.remove_table(table.id);
    }
}

/// Whether two states of a document say the same, but for their pins. Quick where they share their rows.
pub fn is_same_but_for_pins(one: &Document, other: &Document) -> bool {
    let tables = |document| Document::tables(document).filter(|table| table.kind != PINS).collect::<Vec<&Table>>();
    let is_same = |(one, other): (&&Table, &&Table)| {
        let has_same_texts = |(a, b): (&Arc<Vec<_>>, &Arc<Vec<Cell>>)| Arc::ptr_eq(a, b) || a == b;
        std::ptr::eq(*one, *other)
            || (one.id, one.inputs, one.rows.len()) == (other.id, other.inputs, other.rows.len())
                && one.rows.iter().zip(&other.rows).all(has_same_texts)
    };
    let (ones, others) = (tables(one), tables(other));
    ones.len() == others.len() && ones.iter().zip(&others).all(is_same)
}
