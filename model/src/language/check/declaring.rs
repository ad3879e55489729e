//! Offers to declare a header that is a new name, or all that a data table needs.

use super::data_columns;
use super::headers::{variable_header, variables};
use super::linked::naming;
use crate::document::{Fix, GlossaryKind, HEADER_ROW, Table};
use crate::language::syntax::{Parser, Scope, read_plain_value, unquote};
use crate::language::typed::TypeId;
use crate::values::content::{base_of_all, is_missing};
use crate::values::{Base, Value, text};

/// A type for each input that has none, and a name over those inputs for each output that is none.
pub(super) fn whole_data_table(table: &Table, scope: Scope) -> Fix {
    let (glossary, mut steps) = (scope.glossary, Vec::new());
    let rows: Vec<usize> = super::filled_rows(table).collect();
    let cells = |column: usize| rows.iter().map(|&row| table.text(row, column)).collect::<Vec<_>>();
    let (mut keys, mut combinations) = (Vec::<String>::new(), 1_usize);
    for (column, place) in table.input_columns().map(|it| (it, table.place(HEADER_ROW, it))) {
        let header = table.text(HEADER_ROW, column);
        let named = variable_header(header, glossary).map(|(name, _)| name);
        let name = named.clone().unwrap_or_else(|| naming::words(header, false));
        let own = cells(column).into_iter().collect::<std::collections::BTreeSet<_>>().len();
        combinations = combinations
            .saturating_mul(glossary.type_named(&name).and_then(|it| glossary[it].size()).unwrap_or(0).max(own));
        if glossary.type_named(&name).is_none() && !keys.contains(&name) {
            let base = base_of_all(&cells(column)).filter(|it| it.is_whole()).unwrap_or(Base::Text);
            let base_name = if base == Base::Int { "Int" } else { naming::type_name(base) };
            steps.push((
                place,
                Fix::Declare {
                    kind: GlossaryKind::Type,
                    cells: vec![name.clone(), base_name.to_owned(), "-".to_owned()],
                },
            ));
            let has_comma = |row: &&usize| {
                base == Base::Text
                    && table.text(**row, column).contains(',')
                    && unquote(table.text(**row, column)) == table.text(**row, column)
            };
            let quoted = |&row: &usize| {
                (
                    table.place(row, column),
                    Fix::Replace(Value::text(&text::plain(table.text(row, column))).to_cell_text()),
                )
            };
            steps.extend(rows.iter().filter(has_comma).map(quoted));
        }
        steps.extend((named.is_none() && name != header).then(|| (place, Fix::Replace(name.clone()))));
        keys.push(name);
    }
    let (variables, _) = variables(table, glossary, &mut Vec::new());
    let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
    let types: Vec<&str> =
        glossary.declared_types().map(|(_, it)| it.name.as_str()).chain(keys.iter().copied()).collect();
    let mut names: Vec<String> = Vec::new();
    for (column, header) in table.output_columns().map(|it| (it, text::plain(table.text(HEADER_ROW, it)))) {
        if header.is_empty() || data_columns::read(table, column, Scope { variables: &variables, ..scope }).is_ok() {
            continue;
        }
        let (place, base) = (table.place(HEADER_ROW, column), base_of_all(&cells(column)).unwrap_or(Base::Text));
        let has_keys = !keys.is_empty()
            && keys.iter().all(|key| format!(" {header} ").contains(&format!(" {key} ")))
            && !keys.contains(&&*header);
        let is_taken = |name: &str| glossary.symbol_named(name).is_some() || names.iter().any(|it| it == name);
        let name = if has_keys {
            header.to_string()
        } else {
            naming::unused(|it| naming::symbol(it, &keys, base, &types), &header, is_taken)
        };
        let lacks_rows = rows.len() < combinations && base != Base::Boolean;
        let (kind, row) = naming::declaration(
            &name,
            keys.len(),
            base,
            naming::type_name(base),
            lacks_rows || cells(column).into_iter().any(is_missing),
        );
        let is_short_for_it = name.starts_with(&format!("{header} ")) && !lacks_rows;
        steps.extend(
            (!is_short_for_it)
                .then(|| (place, Fix::Replace(format!("{name}{}", if lacks_rows { " [default null]" } else { "" })))),
        );
        steps.push((place, Fix::Declare { kind, cells: row }));
        names.push(name);
    }
    Fix::Several { label: "Add this table to the glossary".to_owned(), steps }
}

/// The glossary row for a new name, with its type guessed from the column's cells.
pub(super) fn declaration(table: &Table, column: usize, header: &str, scope: Scope) -> Fix {
    let mut has_arguments = false;
    let header = text::plain(header);
    let words = header.split(' ').map(|word| match scope.variable_named(word) {
        Some(variable) => {
            has_arguments = true;
            &scope.glossary[scope.variables[variable].type_id].name
        }
        None => {
            has_arguments |= scope.glossary.type_named(word).is_some();
            word
        }
    });
    let name = words.collect::<Vec<_>>().join(" ");
    let cells: Vec<_> = table
        .body_rows()
        .take(100)
        .map(|row| text::plain(table.text(row, column)))
        .filter(|cell| !text::is_dash(cell))
        .collect();
    let all = |test: &dyn Fn(&str) -> bool| !cells.is_empty() && cells.iter().all(|cell| test(cell));
    if all(&|cell| read_plain_value(cell, Base::Boolean).is_some()) {
        return Fix::Declare {
            kind: if has_arguments { GlossaryKind::Relation } else { GlossaryKind::Boolean },
            cells: vec![name],
        };
    }
    let reads_as = |type_id: TypeId| {
        all(&|cell| {
            Parser::new(scope, cell.trim_start_matches(['<', '>', '=', '!']), table.place(0, 0))
                .whole(Some(type_id))
                .is_ok()
        })
    };
    let listed_type =
        scope.glossary.declared_types().find(|(id, it)| it.base == Base::Text && it.size().is_some() && reads_as(*id));
    let result = match listed_type {
        Some((_, it)) => &it.name,
        None if !cells.is_empty()
            && !reads_as(TypeId::REAL)
            && !all(&|cell| cell.contains(|letter: char| letter.is_ascii_digit())) =>
        {
            "String"
        }
        None if cells.iter().any(|cell| cell.replace("..", "").contains(['.', '/'])) => "Real",
        None => "Int",
    };
    Fix::Declare {
        kind: if has_arguments { GlossaryKind::Function } else { GlossaryKind::Constant },
        cells: vec![name, result.to_owned()],
    }
}
