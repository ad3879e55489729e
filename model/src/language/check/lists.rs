//! The hit policies that order rows or gather them into lists: P, C, R and O.

use super::headers::{defining_output, variables};
use crate::document::{Diagnostic, HEADER_ROW, Policy, Table};
use crate::language::syntax::{Names, Scope};
use crate::language::typed::{Expression, Glossary, Kind, Model, Row, RuleTable, Symbol, SymbolId};
use crate::values::Value;

/// Marks what the C, R and O tables set. Outputs that are named as the parts of one whole make a list of structures.
pub(super) fn mark_lists(tables: &[&Table], glossary: &mut Glossary) {
    let mut names = None;
    for table in tables.iter().filter(|table| table.policy().is_some_and(Policy::lists)) {
        let (variables, _) = variables(table, glossary, &mut Vec::new());
        let scope = Scope::new(glossary, names.get_or_insert_with(|| Names::new(glossary)));
        let scope = Scope { variables: &variables, is_standard: table.is_standard(), ..scope };
        let output = |column| defining_output(table, column, table.text(HEADER_ROW, column), scope).ok();
        let symbols: Vec<SymbolId> =
            table.output_columns().filter_map(|column| Some(output(column)?.0.header.application()?.0)).collect();
        let whole = |symbol: &SymbolId| glossary[*symbol].name.rsplit_once('.').map(|it| it.0.to_owned());
        let per = symbols.get(1).and_then(whole).filter(|own| symbols.iter().all(|it| whole(it).as_ref() == Some(own)));
        for symbol in symbols {
            let it = &mut glossary.symbols[symbol.0];
            (it.is_list, it.per) = (!it.is_relation, it.per.take().or(per.clone()));
        }
    }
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

/// A list is an input, or one table gathers it. Only FEEL looks into it.
pub(super) fn check_uses(model: &Model, report: &mut Vec<Diagnostic>) {
    let glossary = &model.glossary;
    for (symbol, columns) in glossary.symbol_ids().zip(model.defining_columns()) {
        let Some(list) = columns.iter().find(|column| column.table.policy.lists()) else {
            let is_input =
                columns.is_empty() && model.data[symbol.0].is_none() && glossary[symbol].arguments.is_empty();
            if glossary[symbol].is_list && !is_input {
                let message = format!(
                    "\"{}\" is a list, so it is an input, or a C, R or O table sets it.",
                    glossary[symbol].name
                );
                report.push(
                    Diagnostic::error(message)
                        .at(glossary[symbol].place)
                        .hint("The type Any can hold a list that is worked out."),
                );
            }
            continue;
        };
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
    if !glossary.symbols.iter().any(Symbol::is_composite) {
        return;
    }
    let cells = model.tables.iter().flat_map(|table| table.rows.iter().flat_map(|row| table.expressions_of(row)));
    for expression in cells.chain(model.goal.objectives().iter().map(|it| &it.expression)) {
        find_misuses(expression, glossary, report);
    }
}

fn find_misuses(expression: &Expression, glossary: &Glossary, report: &mut Vec<Diagnostic>) {
    match &*expression.kind {
        Kind::Feel(..) => {}
        Kind::Compare(_, left, right)
            if right.literal().is_some_and(Value::is_null)
                && left.application().is_some_and(|it| !glossary[it.0].is_list) => {}
        Kind::Apply(symbol, arguments) if glossary[*symbol].is_composite() => {
            let (name, is_constant) = (&glossary[*symbol].name, arguments.is_empty());
            let (message, hint) = match is_constant {
                true => (
                    format!("\"{name}\" may hold a list, so this cell must be written in FEEL."),
                    format!("Quote each text, as in list contains({name}, \"a\") or count({name}) > 0."),
                ),
                false => (
                    format!("\"{name}\" is a list with arguments, and reading such a list is not supported."),
                    "To use its values in other tables, make it a relation that a U or A table sets.".to_owned(),
                ),
            };
            report.push(Diagnostic::error(message).at(expression.place).spanning(expression.text_span()).hint(hint));
        }
        _ => expression.operands().for_each(|operand| find_misuses(operand, glossary, report)),
    }
}
