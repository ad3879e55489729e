//! The hit policies that order rows or gather them into lists: P, C, R and O.

use super::headers::{defining_output, variables};
use crate::document::{Diagnostic, HEADER_ROW, Policy, Table};
use crate::language::syntax::Scope;
use crate::language::typed::{Expression, Glossary, Model, Row, RuleTable, SymbolId};

/// The symbols that a C, R or O table sets.
pub(super) fn list_symbols(tables: &[&Table], scope: Scope) -> Vec<SymbolId> {
    let mut symbols = Vec::new();
    for table in tables.iter().filter(|table| table.policy().is_some_and(Policy::lists)) {
        let (variables, _) = variables(table, scope.glossary, &mut Vec::new());
        let scope = Scope { variables: &variables, is_standard: table.is_standard(), ..scope };
        let output = |column| defining_output(table, column, table.text(HEADER_ROW, column), scope).ok();
        symbols.extend(table.output_columns().filter_map(|column| Some(output(column)?.0.header.application()?.0)));
    }
    symbols.retain(|&symbol| !scope.glossary[symbol].is_relation);
    symbols
}

/// Sorts the rows of a P or O table by where their values come in the outputs' types, the first output first.
pub(super) fn sort_by_priority(table: &mut RuleTable, glossary: &Glossary, report: &mut Vec<Diagnostic>) {
    let result = |header: &Expression| Some(&glossary[glossary[header.application()?.0].result]);
    let ranked = table.outputs.iter().map(|output| result(&output.header).filter(|it| it.size().is_some()));
    let ranked: Vec<_> = ranked.map(|it| it.filter(|it| it.place.is_some() || !table.is_standard)).collect();
    if let Some(output) = table.outputs.first().filter(|_| ranked.iter().all(Option::is_none)) {
        let warning = Diagnostic::warning("No output has a type that lists its values, so the rows count in order.");
        report.push(warning.at(output.header.place).hint("List the type's values, highest priority first."));
    }
    let mut rank = |row: &Row| -> Vec<usize> {
        let cells = row.outputs.iter().zip(&ranked).filter_map(|(cell, it)| Some((cell.as_ref(), (*it)?)));
        let position = |(cell, it): (Option<&Expression>, &crate::language::typed::Type)| {
            if let Some(computed) = cell.filter(|cell| cell.literal().is_none()) {
                let message = format!("The rows are ranked by this output, so it needs a plain value of {}.", it.name);
                report.push(Diagnostic::error(message).at(computed.place));
            }
            cell.and_then(|cell| it.position(cell.literal()?)).unwrap_or(usize::MAX)
        };
        cells.map(position).collect()
    };
    table.rows.sort_by_cached_key(&mut rank);
}

/// A list is a final answer: one table makes it, and nothing reads it.
pub(super) fn check_uses(model: &Model, report: &mut Vec<Diagnostic>) {
    let glossary = &model.glossary;
    for (symbol, columns) in glossary.symbol_ids().zip(model.defining_columns()) {
        let Some(list) = columns.iter().find(|column| column.table.policy.lists()) else { continue };
        let (name, header) = (&glossary[symbol].name, &list.output().header);
        let message = if glossary[symbol].is_relation {
            format!("A {} table gives a list, so \"{name}\" must be a constant or function.", list.table.policy.code())
        } else if columns.len() > 1 || model.data[symbol.0].is_some() {
            format!("This table makes \"{name}\" a list, so no other table can set it.")
        } else if header.operands().any(|it| it.variable().is_none()) {
            "Each argument of a list must be a variable.".to_owned()
        } else {
            continue;
        };
        report.push(Diagnostic::error(message).at(header.place));
    }
    if glossary.symbols.iter().all(|symbol| !symbol.is_list) {
        return;
    }
    let cells = model.tables.iter().flat_map(|table| table.rows.iter().flat_map(|row| table.expressions_of(row)));
    for expression in cells.chain(model.goal.objectives().iter().map(|it| &it.expression)) {
        expression.walk(&mut |part| {
            if let Some((symbol, _)) = part.application().filter(|(symbol, _)| glossary[*symbol].is_list) {
                let message = format!("\"{}\" is a list, and reading a list is not supported.", glossary[symbol].name);
                let hint = "To use its values in other tables, make it a relation that a U or A table sets.";
                report.push(Diagnostic::error(message).at(part.place).spanning(part.text_span()).hint(hint));
            }
        });
    }
}
