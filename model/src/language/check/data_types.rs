//! Gives the types that list no values those found in the data tables.

use super::data::values_in;
use super::data_columns::{self, DataColumn, symbol_by_words};
use super::headers::{variable_header, variables};
use super::{data_ranges, data_tables, filled_rows, linked};
use crate::document::{Diagnostic, HEADER_ROW, Table, TableKind};
use crate::language::syntax::{Names, Scope, unquote};
use crate::language::typed::{Domain, Glossary, TypeId, ValueSet};
use crate::values::{Base, Value, text};

pub(super) fn fill(tables: &[&Table], open_types: &[TypeId], glossary: &mut Glossary, report: &mut Vec<Diagnostic>) {
    let plans = linked::plans(tables, glossary, &mut Vec::new());
    let linked: Vec<(TypeId, Vec<Value>)> = plans.iter().flat_map(|plan| plan.type_values(glossary)).collect();
    let mut ranged = ranged_types(tables, glossary);
    ranged.extend(plans.iter().flat_map(|plan| plan.key_types()));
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
        for Stretch { column, is_header, type_id } in stretches(table, Scope::new(glossary, &names)) {
            let is_input = table.input_columns().contains(&column);
            // A value outside a listed ancestor is left out here, and so reported with the data.
            let limit = glossary.lineage(type_id).find(|id| !open_types.contains(id));
            for target in glossary.lineage(type_id).filter(|&id| is_wanted(id, glossary)) {
                for row in filled_rows(table).filter(|_| !is_header).chain(is_header.then_some(HEADER_ROW)) {
                    let cell = text::plain(table.text(row, column));
                    let standard = is_header.then(|| table.header_spelling().standard(&cell, glossary[type_id].base));
                    let cell = standard.and_then(|it| it.ok().flatten()).map_or(cell, Into::into);
                    let values = values_in(&cell, &glossary[type_id], is_input).filter_map(|(_, value)| value);
                    found[target.0].extend(values.filter(|value| glossary[limit.unwrap_or(type_id)].contains(value)));
                }
            }
        }
    }
    found = found.into_iter().map(without_ranges).collect();
    for (type_id, values) in linked {
        let limit = &glossary[glossary.lineage(type_id).find(|id| !open_types.contains(id)).unwrap_or(type_id)];
        for target in glossary.lineage(type_id).filter(|&id| is_wanted(id, glossary)) {
            found[target.0].extend(values.iter().filter(|value| limit.contains(value)).cloned());
            // Dates are wanted in the calendar's order, however the rows were sorted.
            limit.base.is_ordered().then(|| found[target.0].sort());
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

/// `[Mon..Wed]` is a range if the data has both of its ends. Otherwise it is a value, as an age band may be.
fn without_ranges(mut values: ValueSet) -> ValueSet {
    let is_range = |value: &&Value| {
        let ends = if let Value::Text(text) = value { data_ranges::ends(text) } else { None };
        ends.is_some_and(|ends| ends.iter().all(|(end, _)| values.contains(&*unquote(end))))
    };
    let ranges: Vec<Value> = values.iter().filter(is_range).cloned().collect();
    ranges.iter().for_each(|range| _ = values.shift_remove(range));
    values
}

/// The types that an argument, a variable, a total or `#` goes through.
fn ranged_types(tables: &[&Table], glossary: &Glossary) -> Vec<TypeId> {
    let mut ranged: Vec<TypeId> = glossary.symbols.iter().flat_map(|symbol| symbol.arguments.clone()).collect();
    for table in tables.iter().filter(|table| table.kind == TableKind::Rules) {
        let headers =
            table.input_columns().filter_map(|column| variable_header(table.text(HEADER_ROW, column), glossary));
        ranged.extend(headers.filter_map(|(type_name, _)| glossary.type_named(&type_name)));
    }
    for table in tables.iter().filter(|table| !table.holds_data()) {
        let cells = table.rows.iter().flat_map(|row| row.iter()).map(|cell| &cell.text);
        for cell in cells.filter(|cell| cell.contains('#') || cell.contains(" each ")) {
            let listed = cell.split_once(" each ").map_or("", |(_, rest)| rest.split(" where ").next().unwrap_or(rest));
            let is_listed = |name: &str| {
                listed.split([',', ')']).any(|it| it.split(" called ").next().map(str::trim) == Some(name))
            };
            let named = glossary
                .declared_types()
                .filter(|(_, it)| cell.contains(&format!("#{}", it.name)) || is_listed(&it.name));
            ranged.extend(named.map(|(id, _)| id));
        }
    }
    ranged
}

/// The cells of a column, or its header, which hold values of one type.
struct Stretch {
    column: usize,
    is_header: bool,
    type_id: TypeId,
}

/// Those whose type can be worked out before the types have their values.
fn stretches(table: &Table, scope: Scope) -> Vec<Stretch> {
    let (variables, _) = variables(table, scope.glossary, &mut Vec::new());
    let scope = Scope { variables: &variables, ..scope };
    let body = |column, type_id| Stretch { column, is_header: false, type_id };
    let mut stretches: Vec<Stretch> = variables.iter().map(|it| body(it.place.column as usize, it.type_id)).collect();
    for column in table.output_columns() {
        let symbol = match data_columns::read(table, column, scope) {
            Ok(DataColumn::Written(output) | DataColumn::Short(output)) => {
                output.header.application().map(|(symbol, _)| &scope.glossary[symbol])
            }
            Ok(DataColumn::Grid(symbol)) => {
                stretches.push(Stretch { column, is_header: true, type_id: scope.glossary[symbol].arguments[1] });
                Some(&scope.glossary[symbol])
            }
            Err(_) => symbol_by_words(table.text(HEADER_ROW, column), scope),
        };
        stretches.extend(symbol.map(|symbol| body(column, symbol.result)));
    }
    stretches
}
