//! A reply as tables and sentences for people.

use std::io::{self, Write};

use cdmn_model::answer::Answer;
use cdmn_model::document::Place;
use cdmn_model::evaluate::{Breach, Broken};
use cdmn_model::report::{Layout, View, layouts};
use cdmn_model::text::counted;
use cdmn_model::{Diagnostic, Document, Model, Value};
use cdmn_solver::{Outcome, TestReport};
use unicode_width::UnicodeWidthStr;

use super::{Reply, Verdict};
use crate::answers::closest_status;

pub(super) fn write(out: &mut impl Write, reply: &Reply) -> io::Result<()> {
    if let Some((model, outcome)) = &reply.answer {
        let layouts = news_of(model);
        for it in outcome.consequences.iter().flat_map(|found| &found.entries) {
            writeln!(
                out,
                "{} {} {}{}",
                model.glossary.entry_name(it.symbol, it.entry),
                if it.possible.forced().is_some() { "is" } else { "can be" },
                it.possible,
                if it.is_settled { "" } else { " (or narrower: not known)" }
            )?;
        }
        if let Some(conflict) = &outcome.conflict {
            writeln!(out, "These can't all hold:")?;
            conflict.causes.iter().try_for_each(|cause| {
                writeln!(
                    out,
                    "  {}{}",
                    cause.place.map(|place| located(&reply.document, place) + ": ").unwrap_or_default(),
                    cause.text
                )
            })?;
        }
        for (number, solution) in outcome.solutions.iter().enumerate().filter(|_| outcome.consequences.is_none()) {
            if outcome.solutions.len() > 1 {
                writeln!(out, "== Solution {} ==\n", number + 1)?;
            }
            layouts
                .iter()
                .try_for_each(|layout| write_view(out, View { glossary: &model.glossary, layout, solution }))?;
        }
        write_goals(out, model, outcome)?;
    }
    reply.closest.iter().try_for_each(|(answer, is_proved)| write_closest(out, answer, *is_proved))?;
    for block in &reply.found {
        let (sheet, state) =
            (&reply.document.sheets[block.table.sheet].name, if block.is_used { "" } else { " (left out)" });
        writeln!(out, "{sheet}!{}{state}: {}", block.table.area(), block.sentence())?;
    }
    reply.diagnostics.iter().try_for_each(|diagnostic| write_diagnostic(out, &reply.document, diagnostic))?;
    let errors = reply.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    if let Some(report) = &reply.tests {
        return write_tests(out, &reply.document, report);
    }
    if let Some(tally) = &reply.cases {
        return writeln!(out, "{tally}");
    }
    match (&reply.answer, reply.verdict) {
        (Some((_, outcome)), _) => match outcome.shown_bound() {
            Some(bound) => {
                let distance = outcome.distance_to_best().map(|distance| format!("{distance}: ")).unwrap_or_default();
                writeln!(out, "{} ({distance}none is better than {bound})", outcome.headline())
            }
            None => writeln!(out, "{}", outcome.headline()),
        },
        (None, Verdict::Passed) => writeln!(out, "No mistakes found."),
        (None, Verdict::Written | Verdict::Searched(_)) => Ok(()),
        (None, _) if reply.document.tables.is_empty() => Ok(()),
        (None, _) => writeln!(out, "{} found.", counted(errors, "mistake")),
    }
}

/// What was given is left out, unless that is all.
fn news_of(model: &Model) -> Vec<Layout> {
    let mut layouts = layouts(model);
    if layouts.iter().any(|layout| !layout.is_given) {
        layouts.retain(|layout| !layout.is_given);
    }
    layouts
}

fn write_closest(out: &mut impl Write, answer: &Answer, is_proved: bool) -> io::Result<()> {
    let (model, solution) = (&answer.plan.model, &*answer.plan.solution);
    writeln!(out, "\n== {} ==\n", closest_status(is_proved))?;
    news_of(model)
        .iter()
        .try_for_each(|layout| write_view(out, View { glossary: &model.glossary, layout, solution }))?;
    let line = |it: &Breach| vec![Value::text(&it.broken.table), Value::text(&answer.shortfall(it))];
    write_table(
        out,
        "Broken rules",
        ["Rule", "Shortfall"].map(Value::text).into(),
        answer.standing.breaches.iter().map(line),
    )?;
    answer.obstacle(is_proved).iter().try_for_each(|sentence| writeln!(out, "{sentence}"))
}

/// `Model!C12 (Flag, row 1)`.
fn located(document: &Document, place: Place) -> String {
    document
        .locate(place)
        .map(|(sheet, address)| format!("{sheet}!{address} ({})", document.describe(place)))
        .unwrap_or_default()
}

fn write_tests(out: &mut impl Write, document: &Document, report: &TestReport) -> io::Result<()> {
    for result in &report.results {
        let verdict = match result.differences[..] {
            [] => "ok  ",
            _ if result.is_undecided => "open",
            _ => "FAIL",
        };
        writeln!(out, "{verdict} {}", result.name)?;
        result
            .differences
            .iter()
            .try_for_each(|it| writeln!(out, "       {}: {}", located(document, it.place), it.text))?;
    }
    report.unreached.iter().try_for_each(|&row| writeln!(out, "No scenario reaches {}", located(document, row)))?;
    let passed = report.results.iter().filter(|result| result.differences.is_empty()).count();
    let undecided = report.results.iter().filter(|result| result.is_undecided).count();
    let more = if undecided > 0 { format!(", {undecided} undecided") } else { String::new() };
    writeln!(out, "{passed} passed, {} failed{more}", report.results.len() - passed - undecided)
}

fn write_diagnostic(out: &mut impl Write, document: &Document, diagnostic: &Diagnostic) -> io::Result<()> {
    write!(out, "{}", if diagnostic.is_error() { "error" } else { "warning" })?;
    diagnostic.place.into_iter().try_for_each(|place| write!(out, " at {}", located(document, place)))?;
    writeln!(out, ": {}", diagnostic.message)?;
    diagnostic.hint.iter().try_for_each(|hint| writeln!(out, "  {hint}"))
}

fn write_goals(out: &mut impl Write, model: &Model, outcome: &Outcome) -> io::Result<()> {
    if !outcome.broken.is_empty() {
        let title = if outcome.solutions.len() > 1 { "Broken preferences of solution 1" } else { "Broken preferences" };
        write_table(
            out,
            title,
            Broken::HEADERS.map(Value::text).into(),
            outcome.broken.iter().map(|it| it.cells().into()),
        )?;
    }
    if outcome.scores.len() > 1 {
        let scores = outcome.scores.iter().map(|score| vec![Value::text(&score.goal), score.value.clone()]);
        write_table(out, "Goals", ["Goal", "Value"].map(Value::text).into(), scores)?;
    }
    model.glossary.today.if_used().iter().try_for_each(|today| writeln!(out, "today() is {today}"))
}

fn write_view(out: &mut impl Write, view: View) -> io::Result<()> {
    let body = (0..view.row_count()).map(|row| view.row(row).into_iter().map(|cell| cell.value).collect());
    write_table(out, &view.layout.title, view.headers(), body)
}

fn write_table(
    out: &mut impl Write,
    title: &str,
    headers: Vec<Value>,
    body: impl Iterator<Item = Vec<Value>>,
) -> io::Result<()> {
    let rows: Vec<Vec<String>> =
        std::iter::once(headers).chain(body).map(|row| row.iter().map(Value::to_string).collect()).collect();
    let widths: Vec<usize> =
        (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0)).collect();
    let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
    writeln!(out, "{title}")?;
    for row in rows.iter().take(1).chain([&rule]).chain(&rows[1..]) {
        let cells: Vec<String> = row
            .iter()
            .zip(&widths)
            .map(|(text, width)| format!("{text}{}", " ".repeat(width - text.width())))
            .collect();
        writeln!(out, "  {}", cells.join("  ").trim_end())?;
    }
    writeln!(out)
}
