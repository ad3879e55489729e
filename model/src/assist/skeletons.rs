//! Ready-made tables to start from.

use crate::document::{Document, FIRST_BODY_ROW, GlossaryKind, HEADER_ROW, Place, Policy, Table, TableId, TableKind};
use crate::language::check::weights::WEIGHT;
use crate::language::typed::{Glossary, SymbolId};

/// Beyond this, filling in every argument makes a table that nobody would complete by hand.
const MOST_FILLED_ROWS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skeleton {
    Glossary(GlossaryKind),
    Rules(Policy),
    /// A data table with the symbol's arguments filled in.
    DataFor(SymbolId),
    Goal,
}

pub fn blank_model() -> Document {
    let mut document = Document::default();
    let glossary = [GlossaryKind::Type, GlossaryKind::Function, GlossaryKind::Constant, GlossaryKind::Relation];
    for skeleton in glossary.map(Skeleton::Glossary) {
        skeleton.add_to(&mut document, &Glossary::default(), None);
    }
    document
}

/// Writes the goal in the Goal table among `tables`, or in a new one after the last of them.
pub fn set_goal(document: &mut Document, tables: &[TableId], goal: &str) {
    let existing = tables.iter().copied().find(|&id| document.table(id).is_some_and(|it| it.kind == TableKind::Goal));
    let id = existing
        .unwrap_or_else(|| document.add_table(Skeleton::Goal.table(&Glossary::default()), tables.last().copied()));
    // The one cell says it all, so any later goals go.
    document.set_rows(id, &[]);
    document.set_text(Place::new(id, HEADER_ROW, 0), goal);
}

/// Adds rows to the glossary table of this kind. A workbook that has no model yet gets a sheet for one.
/// Gives the first new cell.
pub(super) fn declare(document: &mut Document, kind: GlossaryKind, rows: Vec<Vec<String>>) -> Option<Place> {
    rows.first()?;
    let (skeleton, glossary) = (Skeleton::Glossary(kind), Glossary::default());
    let id = match document.tables.iter().find(|table| table.kind == TableKind::Glossary(kind)) {
        Some(table) => table.id,
        None if document.tables.is_empty() => document.start_model_sheet(skeleton.table(&glossary)),
        None => skeleton.add_to(document, &glossary, None),
    };
    let table = document.table(id)?;
    let first = table.body_rows().rfind(|&row| !table.is_blank_row(row)).map_or(FIRST_BODY_ROW, |row| row + 1);
    let cells =
        |(row, texts): (usize, Vec<String>)| texts.into_iter().enumerate().map(move |(it, text)| (row, it, text));
    document.set_texts(id, (first..).zip(rows).flat_map(cells));
    Some(Place::new(id, first, 0))
}

impl Skeleton {
    /// Glossary tables go with the glossary and the goal last. Any other goes after the rule table `near`, or the last one.
    pub fn add_to(self, document: &mut Document, glossary: &Glossary, near: Option<TableId>) -> TableId {
        let last = |wanted: fn(TableKind) -> bool| {
            document.tables.iter().rfind(|table| wanted(table.kind)).map(|table| table.id)
        };
        let after = match self {
            Self::Glossary(GlossaryKind::Pin) => None,
            Self::Glossary(_) => last(|kind| matches!(kind, TableKind::Glossary(it) if it.declares())),
            Self::Goal => last(|kind| kind != TableKind::Glossary(GlossaryKind::Pin)),
            _ => near
                .filter(|&id| document.table(id).is_some_and(|table| table.kind == TableKind::Rules))
                .or(last(|kind| !matches!(kind, TableKind::Goal | TableKind::Glossary(GlossaryKind::Pin)))),
        };
        document.add_table(self.table(glossary), after)
    }

    fn table(self, glossary: &Glossary) -> Table {
        let texts = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>();
        let (kind, title, inputs, rows) = match self {
            Self::Glossary(kind) => {
                (TableKind::Glossary(kind), kind.title().to_owned(), 0, vec![texts(kind.headers())])
            }
            Self::Goal => (TableKind::Goal, "Goal".to_owned(), 0, vec![texts(&["Get 1 model"])]),
            Self::Rules(Policy::Preference) => {
                let rows = vec![texts(&[Policy::Preference.code(), "", "", WEIGHT]), Vec::new()];
                (TableKind::Rules, "New preference".to_owned(), 1, rows)
            }
            Self::Rules(policy) => {
                let title = match policy {
                    Policy::Constraint => "New constraint",
                    Policy::Data => "New data",
                    Policy::Tests => "Tests",
                    _ if policy.aggregates() => "New total",
                    _ => "New decision",
                };
                (TableKind::Rules, title.to_owned(), 1, vec![texts(&[policy.code(), "", ""]), Vec::new()])
            }
            Self::DataFor(symbol) => {
                let count = glossary.entry_count(symbol);
                let is_filled = count <= MOST_FILLED_ROWS
                    && (!glossary[symbol].is_relation || glossary[symbol].arguments.len() < 2);
                let arguments = |entry| {
                    glossary.entry_arguments(symbol, entry).iter().map(crate::values::Value::to_cell_text).collect()
                };
                let body: Vec<Vec<String>> =
                    if is_filled && count > 0 { (0..count).map(arguments).collect() } else { vec![Vec::new()] };
                let rows = [glossary.data_headers(&[symbol])].into_iter().chain(body).collect();
                (TableKind::Rules, format!("Data: {}", glossary[symbol].name), glossary[symbol].arguments.len(), rows)
            }
        };
        Table::new(TableId(0), kind, &title, inputs, rows)
    }
}
