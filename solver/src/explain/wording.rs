//! Says each member of a conflict in a sentence, with its actual values.

use std::collections::BTreeSet;

use cdmn_model::dependencies::definition_order;
use cdmn_model::document::{Place, Policy};
use cdmn_model::syntax::{sentence, statement};
use cdmn_model::text::{counted, first_few};
use cdmn_model::typed::{Data, Expression, RuleTable, SymbolId};
use cdmn_model::{Model, Value};

use super::Cause;
use crate::ground::Member;

const MOST_INSTANCES_SAID: usize = 3;

/// The conflict before any narrowing.
pub(super) fn everything(model: &Model) -> BTreeSet<Member> {
    let tables = model.tables.iter().enumerate().filter(|(_, table)| table.policy != Policy::Preference);
    let rows = tables.flat_map(|(index, table)| {
        table.rows.iter().map(move |row| {
            if row.place == Place::REQUEST { Member::Requirement(index) } else { Member::Row(row.place) }
        })
    });
    let is_ranged = |result: &cdmn_model::typed::Type| result.base.is_numeric() && result.place.is_some();
    let ranges = model
        .glossary
        .symbols
        .iter()
        .filter(|symbol| is_ranged(&model.glossary[symbol.result]))
        .map(|symbol| Member::Range(symbol.result));
    rows.chain(ranges).chain((0..model.settings.len()).map(Member::Setting)).collect()
}

fn table_at(model: &Model, place: Place) -> Option<&RuleTable> {
    model.tables.iter().find(|table| table.id == place.table)
}

fn symbols_read_by(model: &Model, members: &BTreeSet<Member>) -> BTreeSet<SymbolId> {
    let (mut used, mut tables) = (BTreeSet::<SymbolId>::new(), BTreeSet::new());
    for member in members {
        match member {
            Member::Row(place) | Member::Otherwise(place) => {
                tables.extend(model.tables.iter().position(|table| table.id == place.table))
            }
            Member::Requirement(index) => tables.extend([*index]),
            Member::Setting(index) => used.extend([model.settings[*index].symbol]),
            Member::Recursion(_) => used.extend(model.glossary.symbol_ids()),
            _ => {}
        }
    }
    for table in tables.into_iter().map(|index| &model.tables[index]) {
        let headers = table.outputs.iter().map(|output| &output.header);
        used.extend(
            table.rows.iter().flat_map(|row| table.expressions_of(row)).chain(headers).flat_map(Expression::symbols),
        );
    }
    used
}

pub(super) fn data_read_by(model: &Model, members: &BTreeSet<Member>) -> BTreeSet<Member> {
    let of = |symbol: SymbolId| {
        let cells = model.data[symbol.0].iter().flat_map(|data| &data.facts).map(|fact| Member::DataCell(fact.place));
        cells.chain([Member::Unlisted(symbol)])
    };
    symbols_read_by(model, members).into_iter().flat_map(of).collect()
}

/// The data tables that the members may rest on, each as a whole.
pub(super) fn whole_data(model: &Model, members: &BTreeSet<Member>) -> Vec<Cause> {
    symbols_read_by(model, members)
        .into_iter()
        .filter_map(|symbol| Some((symbol, whole_of(model.data[symbol.0].as_ref()?))))
        .map(|(symbol, header)| Cause {
            place: Some(header),
            text: format!("The data for \"{}\".", model.glossary[symbol].name),
            row: None,
        })
        .collect()
}

pub(super) fn causes(model: &Model, members: &BTreeSet<Member>) -> Vec<Cause> {
    let glossary = &model.glossary;
    let instances = |place: Place| -> Vec<&[Value]> {
        let from_here = members.range(Member::Instance(place, Vec::new())..);
        from_here
            .map_while(|member| {
                if let Member::Instance(at, values) = member
                    && *at == place
                {
                    Some(&values[..])
                } else {
                    None
                }
            })
            .collect()
    };
    let at = |place: Place, text: String| Cause { place: Some(place), text, row: None };
    let causes_of = |member: &Member| -> Option<Vec<Cause>> {
        Some(vec![match member {
            Member::Row(place) => {
                Cause { row: Some(*place), ..at(*place, row_text(model, *place, &instances(*place))?) }
            }
            Member::DataCell(place) => Cause {
                row: place.body_row().map(|_| Place { column: 0, ..*place }),
                ..at(*place, data_text(model, *place, &instances(*place))?)
            },
            Member::Otherwise(header) => at(*header, otherwise_text(model, *header)?),
            Member::Unlisted(symbol) => at(
                whole_of(model.data[symbol.0].as_ref()?),
                format!("\"{}\" is No wherever the data doesn't list it.", glossary[*symbol].name),
            ),
            Member::Range(id) => at(
                glossary[*id].place?,
                format!("The type {} holds only {}.", glossary[*id].name, glossary[*id].describe_values()),
            ),
            Member::Requirement(index) => {
                Cause { place: None, text: format!("It is required that {}.", model.tables[*index].title), row: None }
            }
            Member::Setting(index) => {
                let setting = &model.settings[*index];
                Cause {
                    place: None,
                    text: format!(
                        "\"{}\" is set to {}.",
                        glossary.entry_name(setting.symbol, setting.entry),
                        setting.value
                    ),
                    row: None,
                }
            }
            Member::Recursion(first) => {
                let (group, columns) = (
                    definition_order(model).into_iter().find(|group| group.symbols[0] == *first)?,
                    model.defining_columns(),
                );
                let headers = group.symbols.iter().flat_map(|symbol| {
                    columns[symbol.0].iter().map(move |column| (*symbol, column.output().header.place))
                });
                return Some(
                    headers
                        .map(|(symbol, header)| {
                            at(
                                header,
                                format!("The definition of \"{}\", which builds on itself.", glossary[symbol].name),
                            )
                        })
                        .collect(),
                );
            }
            Member::Instance(..) => return None,
        }])
    };
    let mut causes: Vec<Cause> = members.iter().filter_map(causes_of).flatten().collect();
    causes.sort_by_key(|cause| cause.place);
    causes
}

fn row_text(model: &Model, place: Place, instances: &[&[Value]]) -> Option<String> {
    let table = table_at(model, place)?;
    let row = &table.rows[table.rows.iter().position(|row| row.place == place)?];
    let said = |values| sentence(&model.glossary, table, row, values);
    let named = |values: &&[Value]| {
        values.iter().filter(|value| !value.is_null()).map(Value::to_string).collect::<Vec<_>>().join(" / ")
    };
    Some(match instances.len() {
        0 => said(None),
        1..=MOST_INSTANCES_SAID => instances.iter().map(|values| said(Some(values))).collect::<Vec<_>>().join(" "),
        count => format!(
            "{} It matters in {}: {}.",
            said(None),
            counted(count, "case"),
            first_few(instances.iter().map(named), count)
        ),
    })
}

fn data_text(model: &Model, place: Place, instances: &[&[Value]]) -> Option<String> {
    let glossary = &model.glossary;
    let has_cell = |data: &Data| {
        let is_in_line =
            |header: &Place| header.table == place.table && (header.column == place.column || header.row == place.row);
        data.headers.iter().any(is_in_line) && data.facts.iter().any(|fact| fact.place == place)
    };
    let symbol = glossary.symbol_ids().find(|symbol| model.data[symbol.0].as_ref().is_some_and(has_cell))?;
    let facts = model.data[symbol.0].as_ref()?.facts.iter().filter(|fact| fact.place == place);
    let facts: Vec<_> = facts
        .filter(|fact| instances.is_empty() || instances.contains(&&glossary.entry_arguments(symbol, fact.entry)[..]))
        .collect();
    Some(format!(
        "It is given that {}.",
        first_few(
            facts.iter().map(|fact| statement(&glossary.entry_name(symbol, fact.entry), &fact.value)),
            facts.len()
        )
    ))
}

fn otherwise_text(model: &Model, header: Place) -> Option<String> {
    use cdmn_model::document::Policy;
    let table = table_at(model, header)?;
    let output = table.outputs.iter().find(|output| output.header.place == header)?;
    let symbol = &model.glossary[output.header.application()?.0];
    let value = match table.policy {
        _ if symbol.is_relation => Value::Bool(false),
        Policy::Sum | Policy::Count => output.default.clone().unwrap_or(0.into()),
        _ => output.default.clone().unwrap_or(Value::Null),
    };
    Some(format!("Where no row applies, \"{}\" is {value}.", symbol.name))
}

/// The header of a symbol's one column, or the title of its grid.
fn whole_of(data: &Data) -> Place {
    match data.headers[..] {
        [first, second, ..] if first.table == second.table => Place { row: 0, column: 0, ..first },
        _ => data.headers[0],
    }
}
