//! Offers to declare a header that is a new name.

use crate::document::{Fix, GlossaryKind, Table};
use crate::language::syntax::{Parser, Scope, read_plain_value};
use crate::language::typed::TypeId;
use crate::values::{Base, text};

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
