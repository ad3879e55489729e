//! Lays a draft out as a sheet of tables.

use std::sync::Arc;

use super::draft::{Block, Cell, Certainty, Draft, Item, Rules};
use super::items::{Allowed, Kind, plain_constant};
use crate::document::{self, Address, Document, GlossaryKind, Policy, STANDARD_MARK, Sheet, Table, TableId, TableKind};
use crate::language::feel::{Shape, Term};
use crate::language::syntax::unsupported::marked;
use crate::language::typed::{Glossary, TypeId};
use crate::values::Base;

type Rows = Vec<Vec<String>>;

pub(super) fn document(draft: &Draft) -> Document {
    let (mut sheet, mut tables, mut origin) = (Sheet::named("Model"), Vec::new(), Address::default());
    let mut add = |kind, title: &str, inputs, rows: Rows, origin: &mut Address| {
        let table = Table::new(TableId(tables.len() as u32), kind, title, inputs, rows);
        let next = origin.offset(table.rows.len() + 1, 0);
        tables.push(Arc::new(Table { origin: std::mem::replace(origin, next), ..table }));
    };
    for (kind, mut rows) in glossary(draft).into_iter().filter(|(_, rows)| !rows.is_empty()) {
        rows.insert(0, kind.headers().iter().map(|&header| header.to_owned()).collect());
        add(TableKind::Glossary(kind), kind.title(), 0, rows, &mut origin);
    }
    for block in &draft.blocks {
        match block {
            Block::Rules(rules) => add(
                TableKind::Rules,
                &format!("{} {STANDARD_MARK}", rules.title),
                rules.inputs.len(),
                rows(rules),
                &mut origin,
            ),
            Block::Remark(remark) => {
                sheet.cells.insert(origin, document::Cell::new(remark));
                origin = origin.offset(2, 0);
            }
        }
    }
    Document { sheets: vec![Arc::new(sheet)], tables, ..Document::default() }
}

fn written(cell: &Cell) -> String {
    cell.as_ref().map_or_else(String::clone, Term::to_string)
}

/// A default that is worked out can only be a last row, which takes a table in which the first hit counts.
fn rows(rules: &Rules) -> Rows {
    let computed =
        |default: &Option<Cell>| default.as_ref().is_some_and(|it| !it.as_ref().is_ok_and(Term::is_constant));
    let has_last_row = rules.outputs.iter().any(|it| computed(&it.default));
    let mut header = vec![rules.policy.clone().map_or_else(|unknown| unknown, |it| it.code().to_owned())];
    header.extend(rules.inputs.iter().map(|it| written(&it.header)));
    for output in &rules.outputs {
        let default = output.default.as_ref().filter(|_| !has_last_row);
        header.push(default.map_or(output.name.clone(), |it| format!("{} [default {}]", output.name, written(it))));
    }
    let blank = if rules.is(Policy::aggregates) { "-" } else { "null" };
    let result = |cell: &Option<Cell>| cell.as_ref().map_or(blank.to_owned(), written);
    let mut rows = vec![header];
    rows.extend(
        rules.rows.iter().map(|row| row.tests.iter().map(written).chain(row.results.iter().map(result)).collect()),
    );
    if has_last_row {
        rows.push(vec![no_rule_applies(rules); rules.inputs.len().min(1)]);
        let dashes = (1..rules.inputs.len()).map(|_| "-".to_owned());
        rows[rules.rows.len() + 1].extend(dashes.chain(rules.outputs.iter().map(|it| result(&it.default))));
    }
    if rules.rows.iter().any(|row| !row.note.is_empty()) {
        let notes = ["Annotation"].into_iter().chain(rules.rows.iter().map(|row| row.note.as_str())).chain([""]);
        rows.iter_mut().zip(notes).for_each(|(row, note)| row.push(note.to_owned()));
    }
    rows
}

fn no_rule_applies(rules: &Rules) -> String {
    if rules.policy == Ok(Policy::First) { "-".to_owned() } else { marked("default that is worked out", "-") }
}

fn glossary(draft: &Draft) -> [(GlossaryKind, Rows); 2] {
    let (base_types, mut types, mut constants) = (Glossary::default(), Rows::new(), Rows::new());
    let mut declared: Vec<_> = draft.constants.iter().collect();
    declared.sort_by_key(|(_, item)| item.column.is_some());
    for (name, item) in declared {
        let rules = item.column.and_then(|(block, _)| draft.rules(block));
        let is_list = rules.map_or(matches!(item.shape, Shape::List(_)), |it| it.is(Policy::lists));
        let own = if is_list { item.shape.item() } else { &item.shape };
        let results = || rules.zip(item.column).into_iter().flat_map(|(rules, (_, column))| rules.results(column));
        let is_whole = |cell: &Cell| {
            cell.as_ref().ok().and_then(plain_constant).is_some_and(|it| it.number().is_none_or(|it| it.is_whole()))
        };
        let type_id = match (own, &item.declared.kind) {
            _ if rules.is_some_and(|it| it.policy == Ok(Policy::Count)) => TypeId::INT,
            (&Shape::NUMBER, Kind::Plain(Base::Int)) if results().all(is_whole) => TypeId::INT,
            (Shape::Plain(base), _) => TypeId::of_base(*base),
            (Shape::Null, _) => TypeId::TEXT,
            _ => TypeId::ANY,
        };
        let mut type_name = base_types[type_id].name.clone();
        let fits = |it: &Allowed| {
            own.base().is_some()
                && it.shape() == *own
                && (type_id != TypeId::INT || !it.written().contains('.') || matches!(it, Allowed::Range(..)))
        };
        if let Some(allowed) = allowed_values(item, rules, results()).filter(fits) {
            type_name =
                named_type(draft, &mut types, [name, &type_name, &allowed.written()], item.declared.name.as_ref());
        }
        let doubt = if item.certainty == Certainty::Guessed && type_id != TypeId::ANY { " or any" } else { "" };
        constants.push(vec![
            name.clone(),
            match &item.per {
                Some(list) => format!("{type_name} per {list}"),
                None if is_list && rules.is_none() => format!("List of {type_name}"),
                None => type_name,
            } + doubt,
        ]);
    }
    [(GlossaryKind::Type, types), (GlossaryKind::Constant, constants)]
}

/// Engines give an output whether or not it is among the allowed values, so a decision's type has to hold them all.
fn allowed_values<'r>(item: &Item, rules: Option<&Rules>, results: impl Iterator<Item = &'r Cell>) -> Option<Allowed> {
    let (allowed, Some(rules)) = (item.declared.allowed.clone()?, rules) else { return item.declared.allowed.clone() };
    let is_ranked = matches!(rules.policy, Ok(Policy::Priority | Policy::OutputOrder));
    let given: Vec<_> =
        results.flatten().flat_map(Term::outcomes).filter(|it| !it.is_null()).map(plain_constant).collect();
    let is_listed = !rules.is(Policy::aggregates) && (is_ranked || given.iter().all(Option::is_some));
    allowed.with(&Allowed::Listed(given.into_iter().flatten().collect())).filter(|_| is_listed)
}

/// Adds the type, unless there is one just like it.
fn named_type(
    draft: &Draft,
    types: &mut Rows,
    [symbol, base, values]: [&String; 3],
    stated: Option<&String>,
) -> String {
    let numbered = (2..).map(|number| format!("{symbol} values {number}"));
    let fits = |it: &String| {
        let same_name = types.iter().find(|row| row[0] == *it);
        !draft.has(it) && it != "Any" && same_name.is_none_or(|row| row[1] == *base && row[2] == *values)
    };
    let name =
        stated.cloned().into_iter().chain([format!("{symbol} values")]).chain(numbered).find(fits).unwrap_or_default();
    if types.iter().all(|row| row[0] != name) {
        types.push(vec![name.clone(), base.clone(), values.clone()]);
    }
    name
}
