//! Gives the types that list no values those found in the data tables.

use super::data::values_in;
use super::headers::{defining_output, variable_header, variables};
use super::{data_tables, filled_rows};
use crate::document::{Diagnostic, HEADER_ROW, Table, TableKind};
use crate::language::syntax::{Names, Scope};
use crate::language::typed::{Domain, Glossary, TypeId, ValueSet};
use crate::values::{Base, text};

pub(super) fn fill(tables: &[&Table], open_types: &[TypeId], glossary: &mut Glossary, report: &mut Vec<Diagnostic>) {
    let ranged = ranged_types(tables, glossary);
    let is_wanted = |id: TypeId, glossary: &Glossary| {
        open_types.contains(&id) && (ranged.contains(&id) || !glossary[id].base.is_ordered())
    };
    let mut found = vec![ValueSet::default(); glossary.types.len()];
    for (id, it) in glossary.declared_types().filter(|(id, _)| !open_types.contains(id)) {
        for ancestor in glossary.lineage(id).filter(|&ancestor| is_wanted(ancestor, glossary)) {
            found[ancestor.0].extend(it.values().take(1_000_000));
        }
    }
    let names = Names::new(glossary);
    for table in data_tables(tables) {
        for (column, type_id) in column_types(table, Scope::new(glossary, &names)) {
            let is_input = table.input_columns().contains(&column);
            // A value outside a listed ancestor is left out here, and so reported with the data.
            let limit = glossary.lineage(type_id).find(|id| !open_types.contains(id));
            for target in glossary.lineage(type_id).filter(|&id| is_wanted(id, glossary)) {
                for row in filled_rows(table) {
                    let cell = text::plain(table.text(row, column));
                    let values = values_in(&cell, &glossary[type_id], is_input).filter_map(|(_, value)| value);
                    found[target.0].extend(values.filter(|value| glossary[limit.unwrap_or(type_id)].contains(value)));
                }
            }
        }
    }
    for &id in open_types {
        let values = std::mem::take(&mut found[id.0]);
        let inherited = glossary[id].parent.map(|parent| glossary[parent].domain.clone());
        let it = &mut glossary.types[id.0];
        match inherited {
            _ if it.base == Base::Boolean => {}
            Some(inherited) if values.is_empty() => it.domain = inherited,
            _ if values.is_empty() && !ranged.contains(&id) => {}
            _ => it.domain = Domain::Listed(values),
        }
        if let (Some(0), Some(place)) = (it.size(), it.place) {
            let message = format!("{} has no values.", it.name);
            report.push(
                Diagnostic::error(message)
                    .at(place)
                    .hint("List them here, or add a data table that has a column of this type."),
            );
        }
    }
}

/// The types that an argument, a variable or `#` goes through.
fn ranged_types(tables: &[&Table], glossary: &Glossary) -> Vec<TypeId> {
    let mut ranged: Vec<TypeId> = glossary.symbols.iter().flat_map(|symbol| symbol.arguments.clone()).collect();
    for table in tables.iter().filter(|table| table.kind == TableKind::Rules) {
        let headers =
            table.input_columns().filter_map(|column| variable_header(table.text(HEADER_ROW, column), glossary));
        ranged.extend(headers.filter_map(|(type_name, _)| glossary.type_named(&type_name)));
        if table.policy() != Some(crate::document::Policy::Data) {
            for cell in table.rows.iter().flat_map(|row| row.iter()).filter(|cell| cell.text.contains('#')) {
                ranged.extend(
                    glossary
                        .declared_types()
                        .filter(|(_, it)| cell.text.contains(&format!("#{}", it.name)))
                        .map(|(id, _)| id),
                );
            }
        }
    }
    ranged
}

/// The type of each column that can be worked out before the types have their values.
fn column_types(table: &Table, scope: Scope) -> Vec<(usize, TypeId)> {
    let (variables, _) = variables(table, scope.glossary, &mut Vec::new());
    let scope = Scope { variables: &variables, ..scope };
    let inputs = variables.iter().map(|variable| (variable.place.column as usize, variable.type_id));
    let outputs = table.output_columns().filter_map(|column| {
        let header = table.text(HEADER_ROW, column);
        let result = defining_output(table, column, header, scope).map(|(_, result)| result).ok();
        // A header with a value as argument can't be parsed yet, but its words still tell the symbol.
        let by_words = || {
            scope
                .glossary
                .symbols
                .iter()
                .find(|symbol| has_pieces(&text::plain(header), &symbol.pieces))
                .map(|symbol| symbol.result)
        };
        Some((column, result.or_else(by_words)?))
    });
    inputs.chain(outputs).collect()
}

fn has_pieces(header: &str, pieces: &[String]) -> bool {
    let rest = pieces.iter().try_fold(header, |rest, piece| Some(rest.split_once(piece.as_str())?.1));
    pieces.len() > 1 && header.starts_with(&pieces[0]) && rest.is_some()
}
