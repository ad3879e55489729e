//! Reads what a request adds to the workbook.

use crate::document::{Diagnostic, Place};
use crate::language::syntax::{Parser, Scope, print, split_list, unquote};
use crate::language::typed::{
    Comparison, Data, Expression, Glossary, Kind, Model, RuleTable, Setting, SymbolId, TypeId,
};
use crate::values::Value;
use crate::values::text::{self, nearest};

/// What is asked of a workbook, beyond what it says itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Question {
    pub sheets: Sheets,
    /// Replaces the workbook's goal.
    pub goal: Option<String>,
    /// Each reads like `color of Belgium=Red`, or `today()=2026-12-20`.
    pub settings: Vec<String>,
    /// Each reads like `Total Cost > 5`.
    pub requirements: Vec<String>,
    /// The first cells of rows to leave out.
    pub switched_off: Vec<Place>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Sheets {
    /// All of them, unless they hold separate models.
    #[default]
    Automatic,
    All,
    Named(Vec<String>),
}

pub(super) fn settings(question: &Question, scope: Scope, report: &mut Vec<Diagnostic>) -> Vec<Setting> {
    let read = |text: &String| {
        read_setting(text, scope).map_err(|mistake| report.push(about("the setting", text, mistake))).ok()
    };
    question.settings.iter().filter(|it| super::today::in_setting(it).is_none()).filter_map(read).collect()
}

fn read_setting(text: &str, scope: Scope) -> Result<Setting, Diagnostic> {
    // Names and values may themselves hold an equals sign.
    let mut splits = text
        .match_indices('=')
        .map(|(position, _)| (read_target(&text[..position], Place::REQUEST, scope), &text[position + 1..]));
    let first = splits.next().ok_or_else(|| Diagnostic::error("It needs the form NAME=VALUE."))?;
    let (target, value) =
        if first.0.is_ok() { first } else { splits.find(|(target, _)| target.is_ok()).unwrap_or(first) };
    let (symbol, entry) = target?;
    Ok(Setting { symbol, entry, value: read_value(value, symbol, scope.glossary)? })
}

/// Reads a name such as `color of Belgium` as a symbol and its entry.
pub fn read_target(text: &str, place: Place, scope: Scope) -> Result<(SymbolId, usize), Diagnostic> {
    let target = Parser::new(scope, text, place).whole(None)?.expression;
    let not_settable =
        || Diagnostic::error("Only a name from the glossary can be set, with plain values as its arguments.").at(place);
    let (symbol, arguments) = target.application().ok_or_else(not_settable)?;
    let arguments: Vec<_> =
        arguments.iter().map(|argument| argument.literal()).collect::<Option<_>>().ok_or_else(not_settable)?;
    Ok((
        symbol,
        scope
            .glossary
            .entry(symbol, arguments)
            .ok_or_else(|| Diagnostic::error("An argument is outside its type.").at(place))?,
    ))
}

/// Reads a value for the symbol, written as in a cell.
pub fn read_value(text: &str, symbol: SymbolId, glossary: &Glossary) -> Result<Value, Diagnostic> {
    if !glossary[symbol].is_list {
        return read_item(text, symbol, glossary);
    }
    let list = text.trim().strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(text);
    split_list(list).map(|item| read_item(item.text, symbol, glossary)).collect::<Result<_, _>>().map(Value::List)
}

fn read_item(text: &str, symbol: SymbolId, glossary: &Glossary) -> Result<Value, Diagnostic> {
    let (result, value) = (&glossary[glossary[symbol].result], text::plain(text));
    let exact = Value::text(&unquote(text.trim()));
    if glossary.has_exact_texts && value != text.trim() && result.contains(&exact) {
        return Ok(exact);
    }
    let standard = crate::values::spelling::Spelling::default().standard(&value, result.base)?;
    let read = super::data::values_in(standard.as_deref().unwrap_or(&value), result, false)
        .next()
        .and_then(|(_, value)| value);
    match read {
        Some(value) if result.contains(&value) || value.is_null() && !glossary[symbol].is_relation => Ok(value),
        _ => {
            let error = Diagnostic::error(format!("\"{value}\" is not a value of {}.", result.name));
            Err(
                match nearest(
                    &value,
                    result.values().take(10_000).filter(|it| it.as_number().is_none()).map(|it| it.to_string()),
                ) {
                    Some(similar) => error.did_you_mean(&similar),
                    None => error.hint(format!("{} has {}.", result.name, result.describe_values())),
                },
            )
        }
    }
}

impl Model {
    /// Adds the condition that an entry compares so with a value.
    pub fn require(&mut self, Setting { symbol, entry, value }: Setting, comparison: Comparison) {
        let (subject, value) = (self.glossary.entry_expression(symbol, entry), Expression::of(value));
        self.require_that(Expression::unwritten(Kind::Compare(comparison, subject, value)));
    }

    pub fn require_that(&mut self, condition: Expression) {
        self.tables.push(RuleTable::requirement(&print(&condition, &self.glossary, &[]), condition));
    }
}

pub(super) fn requirements(question: &Question, scope: Scope, report: &mut Vec<Diagnostic>) -> Vec<RuleTable> {
    let read = |text: &String| {
        let condition = Parser::new(scope, text, Place::REQUEST).whole(Some(TypeId::BOOLEAN));
        Some(RuleTable::requirement(
            text,
            condition
                .map_err(|mistake| report.push(about("the requirement", text, mistake)))
                .ok()?
                .expression
                .false_outside_types(scope.glossary),
        ))
    };
    question.requirements.iter().filter_map(read).collect()
}

/// A table with every row off sets nothing, and a function's entry whose data is off is left to the solver.
pub(super) fn switch_off(rows: &[Place], tables: &mut Vec<RuleTable>, data: &mut [Option<Data>]) {
    if rows.is_empty() {
        return;
    }
    tables.retain_mut(|table| {
        let count = table.rows.len();
        table.rows.retain(|row| !rows.contains(&row.place));
        count == 0 || !table.rows.is_empty()
    });
    data.iter_mut()
        .flatten()
        .for_each(|data| data.facts.retain(|fact| !rows.contains(&Place { column: 0, ..fact.place })));
}

pub(super) fn about(what: &str, text: &str, mistake: Diagnostic) -> Diagnostic {
    Diagnostic { message: format!("In {what} \"{text}\": {}", mistake.message), span: None, fix: None, ..mistake }
}
