//! Reads the values that a request, a pin or a case gives.

use super::Question;
use super::request::about;
use crate::document::{Diagnostic, Place};
use crate::language::feel::{Datum, Shape};
use crate::language::syntax::{Parser, Scope, Source, read_plain_value, split_list, unquote};
use crate::language::typed::{Function, Glossary, Kind, RuleTable, Setting, Symbol, SymbolId, TypeId};
use crate::values::text::{self, nearest};
use crate::values::{Base, Number, Temporal, Value};

pub(super) fn read(question: &Question, scope: Scope, report: &mut Vec<Diagnostic>) -> Vec<Setting> {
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
    // A part that the model never reads makes no difference, unless all are such.
    let given = whole.parts();
    if let Some((path, _)) = given.first().filter(|_| !given.iter().any(|(path, _)| is_part(path))) {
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
    if let Some(symbol) = scope.names.constant(text.trim()) {
        return Ok((symbol, 0));
    }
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
    } else if glossary[symbol].is_guess && belies_guess(text.trim(), &glossary[symbol], glossary) {
        let message = format!("\"{}\" was guessed to be a {}, and {value} is not.", glossary[symbol].name, result.name);
        return Err(Diagnostic::error(message).hint("Give it the right type in the glossary."));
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
    let is_word = ["true", "false", "null"].contains(&text) || Source::new(text).tokens.len() == 1;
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

/// Where one guess proves wrong, those that were made from it may be too.
pub(super) fn drop_wrong_guesses(question: &Question, glossary: &mut Glossary) {
    let is_at_odds = |setting: &String| {
        let Some((name, value)) = setting.split_once('=').map(|(name, value)| (name.trim(), value.trim())) else {
            return false;
        };
        glossary.symbols.iter().filter(|it| it.is_guess).any(|symbol| match symbol.name.strip_prefix(name) {
            Some("") => belies_guess(value, symbol, glossary),
            Some(path) if let Some((keys, whole)) = path.strip_prefix('.').zip(Datum::read(value)) => {
                belies_guess(&keys.split('.').fold(whole, |it, key| it.part(key)).to_string(), symbol, glossary)
            }
            _ => false,
        })
    };
    if question.settings.iter().any(is_at_odds) {
        glossary.symbols.iter_mut().filter(|it| it.is_guess).for_each(|it| it.result = TypeId::ANY);
    }
}

fn belies_guess(text: &str, symbol: &Symbol, glossary: &Glossary) -> bool {
    let (Ok(packed), base) = (read_any(text), glossary[symbol.result].base) else { return false };
    let (datum, is_quoted) = (Datum::of(&packed, true), text.starts_with('"'));
    match &datum {
        _ if symbol.is_list => false,
        // A number, a date or a Yes may be spelled in other ways than FEEL's.
        Datum::Text(_) if base != Base::Text && (!is_quoted || base.temporal().is_some()) => {
            read_plain_value(text, base).is_none()
        }
        _ => !Shape::of_base(base).holds(&datum),
    }
}
