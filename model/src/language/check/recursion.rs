//! Refuses a relation that is defined from its own absence.

use crate::document::Diagnostic;
use crate::language::typed::dependencies::recursive_groups;
use crate::language::typed::{Aggregate, Column, Comparison, Expression, Kind, Model, SymbolId};
use crate::values::Value;

/// How an expression moves when a relation in it turns from No to Yes.
#[derive(Clone, Copy, PartialEq)]
enum Polarity {
    Same,
    Opposite,
    Either,
}

pub(super) fn check(model: &Model, report: &mut Vec<Diagnostic>) {
    let columns = model.defining_columns();
    for group in recursive_groups(model, false) {
        let columns: Vec<&Column> = group.iter().flat_map(|symbol| &columns[symbol.0]).collect();
        if let Some(first) =
            columns.first().filter(|_| columns.iter().all(|it| it.table.is_standard && it.arguments().is_empty()))
        {
            let names =
                crate::values::text::listed(group.iter().map(|&it| format!("\"{}\"", model.glossary[it].name)), "and");
            report.push(
                Diagnostic::error(format!("DMN allows no circle, and there is one through {names}."))
                    .at(first.output().header.place),
            );
        }
    }
    for group in recursive_groups(model, true) {
        let mut offenders = Vec::new();
        for symbol in &group {
            columns[symbol.0].iter().for_each(|&column| find_in_column(column, &group, &mut offenders));
        }
        for (symbol, place) in offenders {
            let message = format!(
                "\"{}\" is defined from itself through a negation, which has no clear meaning.",
                model.glossary[symbol].name
            );
            let hint = "A relation may depend on itself being Yes, but not on itself being No. A constraint table (E*) has no such limit.";
            report.push(Diagnostic::error(message).at(place).hint(hint));
        }
    }
}

type Offenders = Vec<(SymbolId, crate::document::Place)>;

fn find_in_column(column: Column, group: &[SymbolId], offenders: &mut Offenders) {
    let cells: Vec<_> = column.table.rows.iter().map(|row| row.outputs[column.index].as_ref()).collect();
    let can_be_yes = |cell: &Option<&Expression>| cell.is_some_and(|cell| cell.literal().is_none_or(Value::is_yes));
    let Some(last_yes) = cells.iter().rposition(can_be_yes) else { return };
    for (position, (row, cell)) in column.table.rows.iter().zip(&cells).enumerate().take(last_yes + 1) {
        let is_yes = cell.and_then(Expression::literal).is_some_and(Value::is_yes);
        let is_earlier =
            position < last_yes && column.table.tier(row) != column.table.tier(&column.table.rows[last_yes]);
        let shuts_out_a_yes = is_earlier && !is_yes;
        let polarity = match (can_be_yes(cell), shuts_out_a_yes) {
            (true, false) => Polarity::Same,
            (false, true) => Polarity::Opposite,
            (true, true) => Polarity::Either,
            (false, false) => continue,
        };
        let mut find = |expression: &Expression, polarity| {
            find(expression, polarity, group, &mut |symbol| offenders.push((symbol, expression.place)))
        };
        row.conditions.iter().for_each(|condition| find(condition, polarity));
        cell.iter().for_each(|cell| find(cell, Polarity::Same));
        column.arguments().iter().for_each(|argument| find(argument, Polarity::Either));
    }
}

fn find(expression: &Expression, polarity: Polarity, group: &[SymbolId], offend: &mut dyn FnMut(SymbolId)) {
    let flipped = match polarity {
        Polarity::Same => Polarity::Opposite,
        Polarity::Opposite => Polarity::Same,
        Polarity::Either => Polarity::Either,
    };
    let inner = match &*expression.kind {
        Kind::Apply(symbol, _) if group.contains(symbol) && polarity != Polarity::Same => return offend(*symbol),
        Kind::And(_) | Kind::Or(_) => polarity,
        Kind::Not(_) => flipped,
        Kind::Total(total, _) if total.aggregate == Aggregate::Any => polarity,
        Kind::Total(total, parts) if total.aggregate == Aggregate::All => {
            find(&parts[0], flipped, group, offend);
            return find(&parts[1], polarity, group, offend);
        }
        Kind::Compare(comparison, left, right) => match left.literal().or(right.literal()) {
            Some(&Value::Bool(truth)) if truth == (*comparison == Comparison::Equal) => polarity,
            Some(Value::Bool(_)) => flipped,
            _ => Polarity::Either,
        },
        _ => Polarity::Either,
    };
    expression.operands().for_each(|operand| find(operand, inner, group, offend));
}
