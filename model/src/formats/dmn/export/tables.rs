//! Writes the logic of one decision as DMN.

use super::markup::Xml;
use super::{allowed_values, type_reference};
use crate::document::{Document, Policy};
use crate::formats::dmn::POLICIES;
use crate::language::syntax::{print_feel, print_feel_test};
use crate::language::typed::{Builtin, Column, Comparison, Expression, Glossary, Kind, Row, SymbolId};
use crate::values::Value;

/// `columns` are of one table, each with its symbol and, if there are several, the name of its part.
pub(super) fn write_logic(
    xml: &mut Xml,
    document: &Document,
    glossary: &Glossary,
    columns: &[(Column, SymbolId, &str)],
) {
    let (first, _, _) = columns[0];
    let table = first.table;
    let mut rows: Vec<&Row> = table.rows.iter().collect();
    rows.retain(|row| table.has_precedence() || columns.iter().any(|(it, ..)| row.outputs[it.index].is_some()));
    rows.sort_by_key(|row| (row.is_otherwise, row.place));
    let otherwise = |column: Column, symbol: SymbolId| match &column.output().default {
        None if glossary[symbol].is_relation => Some(Value::Bool(false)),
        default => default.clone(),
    };

    let entry = |row: &Row, &(column, symbol, _): &(Column, SymbolId, &str)| match &row.outputs[column.index] {
        Some(cell) => print_feel(cell, glossary),
        None => glossary[symbol].datum(&otherwise(column, symbol).unwrap_or(Value::Null)).to_string(),
    };
    if let ([row], [column], true) = (&rows[..], columns, table.inputs.is_empty() && table.policy.decides()) {
        xml.with_text("literalExpression", &[], &entry(row, column));
        return;
    }
    // DMN has no "otherwise", but the last row of a first-hit table is as good.
    let policy = if rows.iter().any(|row| row.is_otherwise) { Policy::First } else { table.policy };
    let (_, hit, aggregation) = POLICIES.into_iter().find(|it| it.0 == policy).unwrap_or(POLICIES[0]);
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
            .for_each(|it| xml.with_text("defaultOutputEntry", &[], &glossary[symbol].datum(&it).to_string()));
        xml.close();
    }
    let written = document.table(table.id);
    let notes = written.and_then(|it| Some(it.content_columns().end).filter(|&end| end < it.width()));
    notes.into_iter().for_each(|_| xml.empty("annotation", &[("name", "Annotation")]));
    // An empty sum is 0 in cDMN and null in DMN.
    let adds_zero = table.policy == Policy::Sum && !table.is_standard && first.output().default.is_none();
    let zero = Some(Expression::of(0.into()));
    let always = Row::new(crate::document::Place::REQUEST, Vec::new(), vec![zero; table.outputs.len()]);
    for row in rows.into_iter().chain(adds_zero.then_some(&always)) {
        xml.open("rule", &[]);
        for input in &table.inputs {
            let test = row.conditions.iter().find(|it| it.place.column == input.place.column);
            let written =
                |test| unary_tests(test, input, glossary).unwrap_or_else(|| print_feel_test(test, input, glossary));
            let feel = test.map_or("-".to_owned(), written);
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
}

/// `None` for a test that needs `?` for its header.
fn unary_tests(test: &Expression, input: &Expression, glossary: &Glossary) -> Option<String> {
    match &*test.kind {
        Kind::Not(inner) => Some(format!("not({})", positive_tests(inner, input, glossary)?)),
        Kind::Compare(Comparison::NotEqual, subject, value) if subject == input => {
            Some(format!("not({})", print_feel(value, glossary)))
        }
        _ => positive_tests(test, input, glossary),
    }
}

fn positive_tests(test: &Expression, input: &Expression, glossary: &Glossary) -> Option<String> {
    let end = |limit: &Expression| match &*limit.kind {
        Kind::Compare(comparison, subject, value) => {
            let is_by_position =
                matches!(subject.builtin(), Some((Builtin::Rank(id), _)) if glossary[id].size().is_some());
            (!is_by_position && subject.unranked() == input).then(|| (*comparison, print_feel(value, glossary)))
        }
        _ => None,
    };
    match &*test.kind {
        Kind::Or(choices) => {
            Some(choices.iter().map(|it| positive_tests(it, input, glossary)).collect::<Option<Vec<_>>>()?.join(", "))
        }
        Kind::And(ends) => {
            let ((above, low), (below, high)) = (end(ends.first()?)?, end(ends.last()?)?);
            let is_range = ends.len() == 2
                && matches!(above, Comparison::AtLeast | Comparison::Greater)
                && matches!(below, Comparison::AtMost | Comparison::Less);
            let (open, close) = (
                if above == Comparison::AtLeast { '[' } else { '(' },
                if below == Comparison::AtMost { ']' } else { ')' },
            );
            is_range.then(|| format!("{open}{low}..{high}{close}"))
        }
        _ => match end(test)? {
            (Comparison::Equal, value) => Some(value),
            (Comparison::NotEqual, _) => None,
            (comparison, value) => Some(format!("{} {value}", comparison.sign())),
        },
    }
}
