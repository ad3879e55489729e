//! Reads the goal: how many solutions to get, or what to improve, the most important first.

use std::ops::Range;

use super::Question;
use super::request::about;
use crate::document::{Diagnostic, HEADER_ROW, Place, TITLE_ROW, Table, TableKind};
use crate::language::syntax::{Parser, Scope, Source};
use crate::language::typed::{Direction, Goal, Objective, TypeId};
use crate::values::Base;
use crate::values::text::{self, nearest};

const CHOICES: &str =
    "Write \"Get 1 model\", \"Get 5 models\", \"Get all models\", or \"Minimize\" or \"Maximize\" and what to improve.";

pub(super) fn read(tables: &[&Table], question: &Question, scope: Scope, report: &mut Vec<Diagnostic>) -> Goal {
    let mut goals = tables.iter().filter(|table| table.kind == TableKind::Goal);
    match (&question.goal, goals.next()) {
        (Some(text), _) => {
            let goal = read_cell(text, Place::REQUEST, scope);
            goal.map_err(|mistake| report.push(about("the goal", text, mistake))).unwrap_or_default()
        }
        (None, Some(table)) => {
            report.extend(goals.map(|extra| {
                let mistake = Diagnostic::error("A model has one Goal table, and this is a second.");
                mistake.at(extra.place(TITLE_ROW, 0)).hint("For several goals, give the first table a row for each.")
            }));
            read_table(table, scope, report)
        }
        (None, None) => Goal::default(),
    }
}

fn read_table(table: &Table, scope: Scope, report: &mut Vec<Diagnostic>) -> Goal {
    let mut goal = None;
    for row in (HEADER_ROW..table.rows.len()).filter(|&row| !table.is_blank_row(row)) {
        match (read_cell(table.text(row, 0), table.place(row, 0), scope), &mut goal) {
            (Err(mistake), _) => report.push(mistake),
            (Ok(first), None) => goal = Some(first),
            (Ok(Goal::Optimize(later)), Some(Goal::Optimize(earlier))) => earlier.extend(later),
            (Ok(_), Some(_)) => report.push(
                Diagnostic::error("Only Minimize and Maximize can follow each other in a Goal table.")
                    .at(table.place(row, 0))
                    .hint("Keep either this row or those above it."),
            ),
        }
    }
    goal.unwrap_or_default()
}

pub(crate) fn read_cell(text: &str, place: Place, scope: Scope) -> Result<Goal, Diagnostic> {
    let (mut parser, lower) = (Parser::new(scope, text, place), text::keyword(text));
    let error = |message: String| Diagnostic::error(message).at(place);
    let start = usize::from(parser.source().is_keyword(0, "then"));
    match (&lower.split(' ').collect::<Vec<_>>()[..], direction(parser.source(), start)) {
        ([""], _) => Ok(Goal::default()),
        (["get", count, "model" | "models" | "solution" | "solutions"], _) => {
            match (*count, count.replace(',', "").parse::<usize>()) {
                ("all", _) => Ok(Goal::Get(None)),
                ("a" | "one", _) => Ok(Goal::default()),
                (_, Ok(count)) if count > 0 => Ok(Goal::Get(Some(count))),
                _ => Err(error(format!("\"{count}\" is not a number of solutions to get.")).hint(CHOICES)),
            }
        }
        (["propagate"], _) => Ok(Goal::Propagate),
        (_, Some(mut latest)) => {
            let read = |tokens: Range<usize>| {
                let stated = direction(parser.source(), tokens.start);
                latest = stated.unwrap_or(latest);
                objective(&mut parser, scope, latest, tokens.start + usize::from(stated.is_some())..tokens.end)
            };
            steps(&Source::new(text), start).into_iter().map(read).collect::<Result<_, _>>().map(Goal::Optimize)
        }
        _ => {
            let error = error(format!("\"{}\" is not a goal.", text::plain(text)));
            let similar_verb = nearest(parser.source().token(0), ["Minimize", "Maximize"]);
            Err(match (similar_verb, nearest(&lower, ["Get all models", "Get 1 model", "Propagate"])) {
                (Some(word), _) => error.spanning(parser.source().span(0..1)).did_you_mean(word),
                (_, Some(goal)) => error.did_you_mean(goal),
                _ => error.hint(CHOICES),
            })
        }
    }
}

fn direction(source: &Source, token: usize) -> Option<Direction> {
    match &*source.token(token).to_lowercase() {
        "minimize" | "minimise" => Some(Direction::Minimize),
        "maximize" | "maximise" => Some(Direction::Maximize),
        _ => None,
    }
}

/// The stretches that `, then` separates. Before a verb, either of the two is enough.
fn steps(source: &Source, start: usize) -> Vec<Range<usize>> {
    let outermost: Vec<usize> = source.outside_brackets(start..source.tokens.len()).collect();
    let has_if = outermost.iter().any(|&token| source.is_keyword(token, "if"));
    let is_joint = |token: usize| {
        let (is_comma, is_then) = (source.token(token) == ",", source.is_keyword(token, "then"));
        outermost.contains(&token)
            && (is_comma && source.is_keyword(token + 1, "then")
                || is_then && token > start && (source.token(token - 1) == "," || !has_if)
                || (is_comma || is_then) && direction(source, token + 1).is_some())
    };
    let mut steps = source.split(start..source.tokens.len(), is_joint);
    steps.retain(|step| !step.is_empty() || step.end == source.tokens.len());
    steps
}

fn objective(
    parser: &mut Parser,
    scope: Scope,
    direction: Direction,
    tokens: Range<usize>,
) -> Result<Objective, Diagnostic> {
    let mistake = match parser.expression(tokens.clone(), Some(TypeId::REAL)) {
        Ok(typed) => return Ok(Objective::new(direction, typed.expression, Base::Real)),
        Err(mistake) => mistake,
    };
    let written = parser.source().text(tokens.clone()).to_owned();
    let Ok(typed) = parser.expression(tokens, None) else { return Err(mistake) };
    match typed.type_id.map(|it| &scope.glossary[it]) {
        Some(it) if it.base.temporal().is_some() => Ok(Objective::new(direction, typed.expression, it.base)),
        Some(it) if it.base == Base::Text && it.size().is_some() => {
            Err(mistake.did_you_mean(&format!("position({written})")))
        }
        _ => Err(mistake),
    }
}
