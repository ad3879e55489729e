//! A solved instance: the model with one solution added as data tables.

use std::sync::Arc;

use crate::document::{Address, Document, Policy, Sheet, Table, TableKind};
use crate::formats::xlsx::ROWS_PER_SHEET;
use crate::language::check::{Question, Sheets, today};
use crate::language::typed::{Domain, Glossary, Model, Solution, SymbolId, ValueSet};
use crate::values::{Value, text};

/// Reopens with exactly this solution.
pub fn solved_instance(document: &Document, question: &Question, model: &Model, solution: &Solution) -> Document {
    let mut instance = document.clone();
    if let Sheets::Named(chosen) = &question.sheets {
        keep_sheets(&mut instance, chosen);
    }
    pin_open_types(&mut instance, model, solution);
    instance.sheets.push(Arc::new(Sheet::named(&instance.unused_sheet_name("Solution"))));

    let glossary = &model.glossary;
    let mut groups: Vec<Vec<SymbolId>> = Vec::new();
    for symbol in
        glossary.symbol_ids().filter(|symbol| model.data[symbol.0].is_none() && !glossary[*symbol].is_composite())
    {
        let is_complete = |it: SymbolId| !glossary[it].is_relation || glossary[it].arguments.is_empty();
        let fits = |group: &&mut Vec<SymbolId>| {
            is_complete(symbol) && is_complete(group[0]) && glossary[group[0]].arguments == glossary[symbol].arguments
        };
        match groups.iter_mut().find(fits) {
            Some(group) => group.push(symbol),
            None => groups.push(vec![symbol]),
        }
    }
    // Side by side, so that each table has the sheet's full height.
    let mut origin = Address::default();
    for group in groups {
        let title =
            format!("Solution: {}", text::first_few(group.iter().map(|&symbol| &glossary[symbol].name), group.len()));
        let mut body = rows(glossary, &group, solution);
        let header = body.remove(0);
        for part in body.chunks(ROWS_PER_SHEET).chain(body.is_empty().then_some(&body[..])) {
            let (rows, inputs) =
                ([header.clone()].into_iter().chain(part.iter().cloned()), glossary[group[0]].arguments.len());
            let table = Table::new(instance.unused_table_id(), TableKind::Rules, &title, inputs, rows);
            let width = table.width();
            instance.tables.push(Arc::new(Table { sheet: instance.sheets.len() - 1, origin, ..table }));
            origin = origin.offset(0, width + 1);
        }
    }
    pin_today(&mut instance, glossary, origin);
    // A data table holds no list.
    let lists = model.open_symbols().into_iter().filter(|&it| glossary[it].is_composite());
    let pins: Vec<_> = lists.map(|it| ((it, 0), Some(solution.value(it, 0)))).collect();
    (!pins.is_empty()).then(|| crate::assist::set_pins(&mut instance, glossary, &pins));
    instance
}

/// The solution holds for the day on which it was found.
fn pin_today(instance: &mut Document, glossary: &Glossary, origin: Address) {
    let Some(date) = glossary.today.if_used().map(Value::to_string) else { return };
    match today::cell(&instance.tables.iter().map(|table| &**table).collect::<Vec<_>>()) {
        Some(place) => instance.set_text(place, &date),
        None => {
            let rows = [vec![Policy::Data.code().to_owned(), today::TODAY.to_owned()], vec![date]];
            let table = Table::new(instance.unused_table_id(), TableKind::Rules, "Solved on", 0, rows);
            instance.tables.push(Arc::new(Table { sheet: instance.sheets.len() - 1, origin, ..table }));
        }
    }
}

fn rows(glossary: &Glossary, group: &[SymbolId], solution: &Solution) -> Vec<Vec<String>> {
    let mut rows = vec![glossary.data_headers(group)];
    let first = &glossary[group[0]];
    if first.is_relation && !first.arguments.is_empty() {
        let holding = solution.rows(glossary, group[0]).into_iter();
        rows.extend(
            holding.map(|arguments| arguments.iter().chain([&Value::Bool(true)]).map(Value::to_cell_text).collect()),
        );
    } else {
        rows.extend((0..glossary.entry_count(group[0])).map(|entry| {
            let values = group.iter().map(|&symbol| solution.value(symbol, entry));
            glossary
                .entry_arguments(group[0], entry)
                .into_iter()
                .chain(values)
                .map(|value| value.to_cell_text())
                .collect()
        }));
    }
    rows
}

/// Sheets with no tables stay, since formulas may read them.
fn keep_sheets(document: &mut Document, chosen: &[String]) {
    for sheet in (0..document.sheets.len()).rev() {
        if !chosen.contains(&document.sheets[sheet].name)
            && document.tables_on(sheet).any(|table| table.heads().is_none())
        {
            document.remove_sheet(sheet);
        }
    }
}

/// A type that lists no values takes them from the data, so new data would shrink one that took none before.
fn pin_open_types(document: &mut Document, model: &Model, solution: &Solution) {
    let glossary = &model.glossary;
    for (id, it) in glossary.declared_types() {
        let Some(place) = it.place.filter(|&place| crate::language::check::leaves_values_to_data(document.text(place)))
        else {
            continue;
        };
        let list = |values: &ValueSet| values.iter().map(Value::to_cell_text).collect::<Vec<_>>().join(", ");
        let values = match &it.domain {
            Domain::AnyText => {
                let symbols = glossary
                    .symbol_ids()
                    .filter(|&symbol| glossary.lineage(glossary[symbol].result).any(|it| it == id));
                let held = |symbol| {
                    (0..glossary.entry_count(symbol))
                        .map(move |entry| solution.value(symbol, entry))
                        .filter(|value| !value.is_null())
                };
                let texts = crate::language::typed::OpenTexts::of(model);
                list(&symbols.flat_map(|symbol| texts.to_try(symbol).into_iter().chain(held(symbol))).collect())
            }
            Domain::Listed(values) if it.parent.is_some_and(|parent| glossary[parent].domain == it.domain) => {
                list(values)
            }
            Domain::Span(first, last) => {
                format!("[{}..{}]", it.base.value((*first).into()), it.base.value((*last).into()))
            }
            _ => continue,
        };
        document.set_text(place, &values);
    }
}
