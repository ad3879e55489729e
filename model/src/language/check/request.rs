//! Reads what a request adds to the workbook.

use crate::document::{Diagnostic, Place};
use crate::language::feel::Datum;
use crate::language::syntax::{Parser, Scope, print, split_list, unquote};
use crate::language::typed::{
    Comparison, Data, Expression, Function, Glossary, Kind, Model, RuleTable, Setting, SymbolId, TypeId,
};
use crate::values::text::{self, nearest};
use crate::values::{Base, Number, Temporal, Value};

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
    question.settings.iter().filter(|it| super::today::in_setting(it).is_none()).filter_map(read).flatten().collect()
}

/// A whole structure, or a list of them, sets each of its parts.
fn read_structure(text: &str, scope: Scope) -> Option<Result<Vec<Setting>, Diagnostic>> {
    let (name, value) = text.split_once('=').map(|(name, value)| (name.trim(), value))?;
    let (glossary, parts) = (scope.glossary, Some(scope.names.parts_of(name)).filter(|it| !it.is_empty())?);
    let Some(whole) = Datum::read(value).filter(|it| it.items().iter().all(|it| it.base().is_none())) else {
        let example = &glossary[parts[0]].name;
        return Some(Err(Diagnostic::error(format!(
            "\"{name}\" has parts. Set each, such as {example}, or write {{part: value}}."
        ))));
    };
    let is_part = |path: &str| {
        parts.iter().any(|&it| format!("{path}.").starts_with(&format!("{}.", &glossary[it].name[name.len()..])))
    };
    if let Some((path, _)) = whole.parts().iter().find(|(path, value)| !value.is_null() && !is_part(path)) {
        return Some(Err(Diagnostic::error(format!("The model has no \"{name}{path}\"."))));
    }
    let setting = |&symbol: &SymbolId| {
        let keys = glossary[symbol].name[name.len() + 1..].split('.');
        let part = keys.fold(whole.clone(), |it, key| it.part(key));
        Ok(Setting { symbol, entry: 0, value: read_value(&part.to_string(), symbol, glossary)? })
    };
    Some(parts.iter().map(setting).collect())
}

fn read_setting(text: &str, scope: Scope) -> Result<Vec<Setting>, Diagnostic> {
    if let Some(settings) = read_structure(text, scope) {
        return settings;
    }
    // Names and values may themselves hold an equals sign.
    let mut splits = text
        .match_indices('=')
        .map(|(position, _)| (read_target(&text[..position], Place::REQUEST, scope), &text[position + 1..]));
    let first = splits.next().ok_or_else(|| Diagnostic::error("It needs the form NAME=VALUE."))?;
    let (target, value) =
        if first.0.is_ok() { first } else { splits.find(|(target, _)| target.is_ok()).unwrap_or(first) };
    let (symbol, entry) = target?;
    Ok(vec![Setting { symbol, entry, value: read_value(value, symbol, scope.glossary)? }])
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
    match Datum::read(text) {
        Some(Datum::Null) => return Ok(Value::Null),
        Some(Datum::List(items)) => {
            let items = items.iter().map(|item| read_item(&item.to_string(), symbol, glossary));
            return items.collect::<Result<_, _>>().map(Value::List);
        }
        _ => {}
    }
    let list = text.trim().strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(text);
    split_list(list).map(|item| read_item(item.text, symbol, glossary)).collect::<Result<_, _>>().map(Value::List)
}

fn read_item(text: &str, symbol: SymbolId, glossary: &Glossary) -> Result<Value, Diagnostic> {
    let (result, value) = (&glossary[glossary[symbol].result], text::plain(text));
    if glossary[symbol].result == TypeId::ANY {
        return read_any(text.trim());
    } else if glossary.minds_offsets && result.base == Base::Temporal(Temporal::DateTime) && has_offset(&value) {
        let message = format!(
            "\"{value}\" has an offset, which \"{}\" can't keep, and this model reads local dates and times.",
            glossary[symbol].name
        );
        return Err(Diagnostic::error(message).hint("Give it without the offset, or change its type to Any."));
    }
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

/// Words that are no FEEL are a text.
fn read_any(text: &str) -> Result<Value, Diagnostic> {
    let is_written = text.starts_with(['[', '{', '"', '@']) || text.ends_with("\")") || Number::parse(text).is_some();
    let is_word =
        ["true", "false", "null"].contains(&text) || crate::language::syntax::Source::new(text).tokens.len() == 1;
    let is_fraction = text.split_once('/').is_some_and(|it| Number::parse(it.0).zip(Number::parse(it.1)).is_some());
    match Datum::read(text).filter(|_| is_written || is_word || is_fraction) {
        Some(datum) => Ok(datum.packed()),
        None if text.starts_with(['[', '{']) => {
            Err(Diagnostic::error(format!("{text} can't be read.")).hint("Write it like [1, 2] or {name: \"Ann\"}."))
        }
        None => Ok(Datum::text(text).packed()),
    }
}

fn has_offset(moment: &str) -> bool {
    let offset = moment.split_once(':').and_then(|(_, time)| time.split_once(['+', '-']));
    offset.is_some_and(|(_, size)| size.contains(|digit| ('1'..='9').contains(&digit)))
}

pub(super) fn minds_offsets(tables: &[RuleTable], glossary: &Glossary) -> bool {
    const MOMENT: Base = Base::Temporal(Temporal::DateTime);
    let mut minds = false;
    for table in tables.iter().filter(|table| table.is_standard) {
        for cell in table.rows.iter().flat_map(|row| table.expressions_of(row)) {
            cell.walk(&mut |part| {
                minds |= match &*part.kind {
                    Kind::Call(Function::Reckon(how), _) => how.needs_calendar() && how.result == MOMENT.temporal(),
                    Kind::Call(Function::Builtin(_, bases), _) => bases.operands.contains(&MOMENT),
                    Kind::Feel(..) => part.symbols().iter().any(|&it| glossary[glossary[it].result].base == MOMENT),
                    _ => false,
                }
            });
        }
    }
    minds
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
