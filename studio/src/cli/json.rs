//! A reply as one JSON object. Solutions are streamed, since there can be very many.

use std::io::{self, Write};
use std::ops::Bound;

use cdmn_model::assist::import::Block;
use cdmn_model::document::Place;
use cdmn_model::evaluate::Broken;
use cdmn_model::feel::Datum;
use cdmn_model::typed::{Glossary, LeftOut, TypeId};
use cdmn_model::{Diagnostic, Document, Solution, Value};
use cdmn_solver::{Cause, Consequence, Possible, TestResult};
use serde_json::{Map, json};

use super::Reply;

pub(super) fn write(out: &mut impl Write, reply: &Reply) -> io::Result<()> {
    let solutions = reply.answer.as_ref().map_or(&[][..], |(_, outcome)| &outcome.solutions);
    write!(out, "{{\"status\": \"{}\", \"count\": {}", reply.status().0, solutions.len())?;
    if let Some((model, outcome)) = &reply.answer {
        let objective = outcome.leading_score().map(|score| score.value.clone()).filter(|it| !it.is_null());
        let levels = Some(outcome.scores.iter().map(|score| score.value.clone()).collect())
            .filter(|_| !outcome.scores.is_empty());
        let figures = [
            ("objective", objective),
            ("objectives", levels.map(Value::List)),
            ("bound", outcome.shown_bound()),
            ("proof", outcome.proof().map(|proof| Value::text(proof.name()))),
            ("today", model.glossary.today.if_used().cloned()),
        ];
        for (key, value) in figures.iter().filter_map(|(key, value)| Some((key, value.as_ref()?))) {
            write!(out, ", \"{key}\": ")?;
            write_value(out, value)?;
        }
    }
    write!(out, ",\n \"solutions\": ")?;
    match &reply.answer {
        Some((model, _)) => {
            write_list(out, solutions, ",\n  ", |out, solution| write_solution(out, &model.glossary, solution))?
        }
        None => write!(out, "[]")?,
    }
    if let Some((answer, is_proved)) = &reply.closest {
        write!(out, ",\n \"closest_is_proved\": {is_proved}, \"closest\": ")?;
        write_solution(out, &answer.plan.model.glossary, &answer.plan.solution)?;
    }
    write!(out, ",\n \"diagnostics\": ")?;
    write_list(out, &reply.diagnostics, ",\n  ", |out, it| write!(out, "{}", diagnostic(&reply.document, it)))?;
    for (key, items) in extras(reply) {
        write!(out, ",\n \"{key}\": ")?;
        write_list(out, items, ",\n  ", |out, item| write!(out, "{item}"))?;
    }
    writeln!(out, "}}")
}

/// The lists that only some replies have.
fn extras(reply: &Reply) -> Vec<(&'static str, Vec<serde_json::Value>)> {
    let placed = |place: Option<Place>, more: serde_json::Value| {
        let mut fields = location(&reply.document, place);
        fields.insert("row".to_owned(), json!(place.and_then(Place::body_row)));
        fields.extend(more.as_object().cloned().unwrap_or_default());
        serde_json::Value::from(fields)
    };
    let mut extras = Vec::new();
    if let Some((model, outcome)) = &reply.answer {
        let cause = |it: &Cause| {
            placed(
                it.place,
                if it.place.is_some() {
                    json!({"text": it.text})
                } else {
                    json!({"table": "Settings", "text": it.text})
                },
            )
        };
        extras.extend(
            outcome.conflict.as_ref().map(|conflict| ("conflict", conflict.causes.iter().map(cause).collect())),
        );
        let left_out = |it: &LeftOut| placed(Some(it.place), json!({"names": it.names, "text": it.reason}));
        extras
            .extend((!model.left_out.is_empty()).then(|| ("left_out", model.left_out.iter().map(left_out).collect())));
        let broken = |it: &Broken| {
            let values: Map<_, _> = it.values.iter().map(|(name, value)| (name.clone(), to_json(value))).collect();
            placed(
                Some(it.place),
                json!({"values": values, "weight": to_json(&it.weight.clone().into()), "text": it.wish}),
            )
        };
        let has_preferences = model.preferences().next().is_some() && !outcome.scores.is_empty();
        extras.extend(has_preferences.then(|| ("broken", outcome.broken.iter().map(broken).collect())));
        if let Some((answer, _)) = &reply.closest {
            let rules = answer.standing.breaches.iter().map(|it| (&it.broken, "rule"));
            let all = rules.chain(answer.broken.iter().map(|it| (it, "preference"))).map(|(it, kind)| {
                let mut fields = broken(it);
                fields["kind"] = json!(kind);
                fields
            });
            extras.push(("broken", all.collect()));
        }
        if let Some(found) = &outcome.consequences {
            let entries = |is_settled| {
                let alike = found.entries.iter().filter(move |it| it.is_settled == is_settled);
                alike.map(|it| consequence(&model.glossary, it)).collect()
            };
            extras.push(("consequences", entries(true)));
            extras.extend((!found.is_settled()).then(|| ("undecided", entries(false))));
        }
    }
    if let Some(report) = &reply.tests {
        let differences = |result: &TestResult| {
            result.differences.iter().map(|it| placed(Some(it.place), json!({"text": it.text}))).collect::<Vec<_>>()
        };
        let result = |it: &TestResult| {
            placed(
                Some(it.place),
                json!({"name": it.name, "passed": it.differences.is_empty(), "differences": differences(it)}),
            )
        };
        extras.push(("tests", report.results.iter().map(result).collect()));
        extras.push(("unreached", report.unreached.iter().map(|&row| placed(Some(row), json!({}))).collect()));
    }
    let block = |it: &Block| {
        let sheet = &reply.document.sheets[it.table.sheet].name;
        json!({"sheet": sheet, "range": it.table.area().to_string(), "used": it.is_used, "text": it.sentence()})
    };
    extras.extend((!reply.found.is_empty()).then(|| ("found", reply.found.iter().map(block).collect())));
    extras.extend(reply.cases.as_ref().map(|tally| {
        ("cases", tally.0.iter().map(|(status, count)| json!({"status": status.name(), "count": count})).collect())
    }));
    extras
}

fn to_json(value: &Value) -> serde_json::Value {
    let mut text = Vec::new();
    write_value(&mut text, value).ok().and_then(|()| serde_json::from_slice(&text).ok()).unwrap_or_default()
}

fn consequence(glossary: &Glossary, it: &Consequence) -> serde_json::Value {
    let arguments: Vec<_> = glossary.entry_arguments(it.symbol, it.entry).iter().map(to_json).collect();
    let mut fields =
        json!({"symbol": glossary[it.symbol].name, "arguments": arguments, "forced": it.possible.forced().is_some()});
    match &it.possible {
        Possible::Values(values) => fields["values"] = values.iter().map(to_json).collect(),
        Possible::Range { low, high, can_be_null } => {
            for (bound, closed, open) in [(low, "min", "above"), (high, "max", "below")] {
                if let Bound::Included(end) | Bound::Excluded(end) = bound {
                    fields[if matches!(bound, Bound::Included(_)) { closed } else { open }] = to_json(end);
                }
            }
            fields["can_be_null"] = json!(can_be_null);
        }
    }
    fields
}

fn write_list<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    separator: &str,
    mut write_item: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_all(if index > 0 { separator.as_bytes() } else { b"" })?;
        write_item(out, item)?;
    }
    out.write_all(b"]")
}

fn write_solution(out: &mut impl Write, glossary: &Glossary, solution: &Solution) -> io::Result<()> {
    out.write_all(b"{")?;
    for symbol in glossary.symbol_ids() {
        out.write_all(if symbol.0 > 0 { b", " } else { b"" })?;
        serde_json::to_writer(&mut *out, &glossary[symbol].name)?;
        out.write_all(b": ")?;
        if glossary[symbol].arguments.is_empty() && glossary[symbol].result == TypeId::ANY {
            write_with_parts(out, &glossary[symbol].name, &glossary[symbol].datum(&solution.value(symbol, 0)))?;
        } else if glossary[symbol].arguments.is_empty() {
            write_value(out, &solution.value(symbol, 0))?;
        } else {
            write_list(out, solution.rows(glossary, symbol), ", ", |out, row| {
                write_list(out, &row, ", ", write_value)
            })?;
        }
    }
    out.write_all(b"}")
}

/// The parts of a structure are named `Whole.Part`, also where only its value shows that it has any.
fn write_with_parts(out: &mut impl Write, name: &str, datum: &Datum) -> io::Result<()> {
    write_datum(out, datum)?;
    datum.parts().iter().try_for_each(|(path, part)| {
        write!(out, ", {}: ", json!(format!("{name}{path}")))?;
        write_datum(out, part)
    })
}

fn write_datum(out: &mut impl Write, datum: &Datum) -> io::Result<()> {
    match datum {
        Datum::List(items) => write_list(out, items.iter(), ", ", write_datum),
        Datum::Moment(moment) => write!(out, "\"{moment}\""),
        Datum::Record(entries) => {
            out.write_all(b"{")?;
            for (index, (key, part)) in entries.iter().enumerate() {
                write!(out, "{}{}: ", if index > 0 { ", " } else { "" }, json!(key))?;
                write_datum(out, part)?;
            }
            out.write_all(b"}")
        }
        _ => write_value(out, &datum.plain().unwrap_or(Value::Null)),
    }
}

fn write_value(out: &mut impl Write, value: &Value) -> io::Result<()> {
    match value {
        Value::Bool(truth) => write!(out, "{truth}"),
        Value::Null | Value::Number(_) => write!(out, "{value}"),
        Value::Temporal(..) => write!(out, "\"{value}\""),
        Value::List(items) => write_list(out, items.iter(), ", ", write_value),
        Value::Text(text) => Ok(serde_json::to_writer(out, &**text)?),
    }
}

fn location(document: &Document, place: Option<Place>) -> Map<String, serde_json::Value> {
    let located = place.and_then(|place| document.locate(place));
    let table = place.and_then(|place| document.table(place.table)).map(|table| table.title());
    let fields = [
        ("sheet", located.map(|(sheet, _)| sheet.to_owned())),
        ("cell", located.map(|(_, address)| address.to_string())),
        ("table", table),
    ];
    fields.into_iter().map(|(key, text)| (key.to_owned(), json!(text))).collect()
}

fn diagnostic(document: &Document, it: &Diagnostic) -> serde_json::Value {
    let mut fields = Map::from_iter([("severity".to_owned(), json!(if it.is_error() { "error" } else { "warning" }))]);
    fields.extend(location(document, it.place));
    fields.extend([("message".to_owned(), json!(it.message)), ("hint".to_owned(), json!(it.hint))]);
    fields.into()
}
