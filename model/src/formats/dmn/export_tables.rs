//! Writes the logic of one decision as DMN.

use super::decisions::POLICIES;
use super::export::{allowed_values, feel_of, type_reference};
use super::markup::Xml;
use crate::document::{Diagnostic, Document, Policy};
use crate::language::syntax::print_feel;
use crate::language::typed::{Column, Comparison, Expression, Glossary, Kind, Row, SymbolId};
use crate::values::Value;

/// `columns` are of one table, each with its symbol and, if there are several, the name of its part.
pub(super) fn write_logic(
    xml: &mut Xml,
    document: &Document,
    glossary: &Glossary,
    columns: &[(Column, SymbolId, &str)],
) -> Result<(), Diagnostic> {
    let (first, _, _) = columns[0];
    let table = first.table;
    let mut rows: Vec<&Row> = table.rows.iter().collect();
    rows.retain(|row| table.policy.takes_first() || columns.iter().any(|(it, ..)| row.outputs[it.index].is_some()));
    rows.sort_by_key(|row| row.place);
    let otherwise = |column: Column, symbol: SymbolId| match &column.output().default {
        None if glossary[symbol].is_relation => Some(Value::Bool(false)),
        default => default.clone(),
    };

    let entry = |row: &Row, &(column, symbol, _): &(Column, SymbolId, &str)| match &row.outputs[column.index] {
        Some(cell) => print_feel(cell, glossary),
        None => feel_of(otherwise(column, symbol).unwrap_or(Value::Null), glossary),
    };
    if let ([row], [column], true) = (&rows[..], columns, table.inputs.is_empty() && table.policy.decides()) {
        xml.with_text("literalExpression", &[], &entry(row, column));
        return Ok(());
    }
    let (_, hit, aggregation) = POLICIES.into_iter().find(|it| it.0 == table.policy).unwrap_or(POLICIES[0]);
    xml.open("decisionTable", &[("hitPolicy", hit), ("aggregation", aggregation.unwrap_or_default())]);
    for input in &table.inputs {
        let feel = print_feel(input, glossary);
        let reference = input.application().map(|(symbol, _)| type_reference(glossary, symbol, false));
        xml.open("input", &[("label", &feel)]);
        xml.with_text("inputExpression", &[("typeRef", &reference.unwrap_or_default())], &feel);
        xml.close();
    }
    for &(column, symbol, part) in columns {
        let reference = if part.is_empty() { String::new() } else { type_reference(glossary, symbol, false) };
        xml.open("output", &[("name", part), ("typeRef", &reference)]);
        let is_ranked = matches!(table.policy, Policy::Priority | Policy::OutputOrder);
        let values = allowed_values(glossary, &glossary[glossary[symbol].result]).filter(|_| is_ranked);
        values.into_iter().for_each(|values| xml.with_text("outputValues", &[], &values));
        otherwise(column, symbol)
            .into_iter()
            .for_each(|it| xml.with_text("defaultOutputEntry", &[], &feel_of(it, glossary)));
        xml.close();
    }
    let written = document.table(table.id);
    let notes = written.and_then(|it| Some(it.content_columns().end).filter(|&end| end < it.width()));
    notes.into_iter().for_each(|_| xml.empty("annotation", &[("name", "Annotation")]));
    // An empty sum is 0 in cDMN and null in DMN.
    let adds_zero = table.policy == Policy::Sum && !table.is_standard && first.output().default.is_none();
    let zero = Some(Expression::of(0.into()));
    let always = Row {
        place: crate::document::Place::REQUEST,
        conditions: Vec::new(),
        outputs: vec![zero; table.outputs.len()],
    };
    for row in rows.into_iter().chain(adds_zero.then_some(&always)) {
        xml.open("rule", &[]);
        for input in &table.inputs {
            let test = row.conditions.iter().find(|it| it.place.column == input.place.column);
            let feel =
                test.map_or(Ok("-".to_owned()), |test| unary_tests(test, glossary).ok_or_else(|| too_nested(test)))?;
            xml.with_text("inputEntry", &[], &feel);
        }
        columns.iter().for_each(|column| xml.with_text("outputEntry", &[], &entry(row, column)));
        if let Some(column) = notes {
            let note = document.text(crate::document::Place { column: column as u32, ..row.place });
            xml.with_text("annotationEntry", &[], note);
        }
        xml.close();
    }
    xml.close();
    Ok(())
}

fn too_nested(test: &Expression) -> Diagnostic {
    Diagnostic::error("DMN allows \"Not\" only around a whole cell.")
        .at(test.place)
        .hint("Split this row into several.")
}

fn unary_tests(test: &Expression, glossary: &Glossary) -> Option<String> {
    match &*test.kind {
        Kind::Not(inner) => Some(format!("not({})", positive_tests(inner, glossary)?)),
        Kind::Compare(Comparison::NotEqual, _, value) => Some(format!("not({})", print_feel(value, glossary))),
        _ => positive_tests(test, glossary),
    }
}

fn positive_tests(test: &Expression, glossary: &Glossary) -> Option<String> {
    let end = |limit: &Expression| match &*limit.kind {
        Kind::Compare(comparison, _, value) => Some((*comparison, print_feel(value, glossary))),
        _ => None,
    };
    match &*test.kind {
        Kind::Or(choices) => {
            Some(choices.iter().map(|it| positive_tests(it, glossary)).collect::<Option<Vec<_>>>()?.join(", "))
        }
        Kind::And(ends) => {
            let ((above, low), (below, high)) = (end(ends.first()?)?, end(ends.last()?)?);
            let (open, close) = (
                if above == Comparison::AtLeast { '[' } else { '(' },
                if below == Comparison::AtMost { ']' } else { ')' },
            );
            Some(format!("{open}{low}..{high}{close}"))
        }
        _ => match end(test)? {
            (Comparison::Equal, value) => Some(value),
            (Comparison::NotEqual, _) => None,
            (comparison, value) => Some(format!("{} {value}", comparison.sign())),
        },
    }
}
