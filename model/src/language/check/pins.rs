//! Reads the Pinned table: values that the user has fixed in an answer, or in Try it.

use indexmap::IndexMap;

use super::{filled_rows, glossary_tables, read_target, read_value};
use crate::document::{Diagnostic, GlossaryKind, Table};
use crate::language::syntax::Scope;
use crate::language::typed::Setting;

/// A pin on someone who has left is no reason not to solve.
pub(super) fn read(tables: &[&Table], scope: Scope, report: &mut Vec<Diagnostic>) -> Vec<Setting> {
    let mut pins = IndexMap::new();
    for (table, row) in
        glossary_tables(tables, GlossaryKind::Pin).flat_map(|it| filled_rows(it).map(move |row| (it, row)))
    {
        let target = read_target(table.text(row, 0), table.place(row, 0), scope);
        match target
            .and_then(|(symbol, entry)| Ok((symbol, entry, read_value(table.text(row, 1), symbol, scope.glossary)?)))
        {
            Ok((symbol, entry, value)) => drop(pins.insert((symbol, entry), Setting { symbol, entry, value })),
            Err(mistake) => report.push(
                Diagnostic::warning(format!("This pin is passed over. {}", mistake.message)).at(table.place(row, 0)),
            ),
        }
    }
    pins.into_values().collect()
}
