//! Reads the Type tables.

use std::ops::{Bound, Range};

use super::ends::Ends;
use super::{data_ranges, filled_rows, glossary_tables};
use crate::document::{Diagnostic, Fix, GlossaryKind, HEADER_ROW, Place, Table};
use crate::language::syntax::{Names, Parser, RangeTokens, Scope, read_plain_value, split_list};
use crate::language::typed::{Domain, Glossary, Type, TypeId, ValueSet};
use crate::values::text::{self, nearest};
use crate::values::{Base, Number, Temporal};

/// Also gives the types that leave their values to the data tables.
pub(super) fn declare(tables: &[&Table], ends: &mut Ends, report: &mut Vec<Diagnostic>) -> (Glossary, Vec<TypeId>) {
    let (mut glossary, mut open_types) = (Glossary::default(), Vec::new());
    for table in glossary_tables(tables, GlossaryKind::Type) {
        let Some(&[name_column, base_column, values_column]) = columns(table, GlossaryKind::Type, report).as_deref()
        else {
            continue;
        };
        for row in filled_rows(table) {
            let Some(name) = declared_name(table, row, name_column, report) else { continue };
            if glossary.type_named(&name).is_some() {
                report.push(
                    Diagnostic::error(format!("There is already a type \"{name}\".")).at(table.place(row, name_column)),
                );
                continue;
            }
            let (values, place) =
                (table.text(row, values_column), table.place(row, values_column.min(table.width() - 1)));
            let parent =
                type_named(&text::plain(table.text(row, base_column)), table.place(row, base_column), &glossary);
            let parent = parent.unwrap_or_else(|mistake| {
                report.push(mistake);
                if values.trim_start().starts_with(['[', '(']) { TypeId::REAL } else { TypeId::TEXT }
            });
            let mut computed = Vec::new();
            let domain = if leaves_values_to_data(values) {
                open_types.push(TypeId(glossary.types.len()));
                glossary[parent].domain.clone()
            } else {
                let mut end = |text: &str, tokens| {
                    let (number, expression) = ends.work_out(text, tokens, place, glossary[parent].base)?;
                    computed.push(expression);
                    Ok(number)
                };
                read_domain(values, place, &glossary[parent], &mut end, report)
            };
            let (base, parent) = (glossary[parent].base, glossary[parent].place.map(|_| parent));
            glossary.types.push(Type { name, base, parent, domain, place: Some(place), ends: computed });
        }
    }
    (glossary, open_types)
}

pub(crate) fn leaves_values_to_data(values: &str) -> bool {
    text::is_dash(values) || text::keyword(values).replace(' ', "").starts_with("seedata")
}

/// Where each of the kind's columns is. A missing Values column is one past the end, which reads as blank.
pub(super) fn columns(table: &Table, kind: GlossaryKind, report: &mut Vec<Diagnostic>) -> Option<Vec<usize>> {
    let find = |wanted: &str| {
        (0..table.width()).find(|&column| match &*text::keyword(table.text(HEADER_ROW, column)).replace(' ', "") {
            "datatype" => wanted == "Type",
            "possiblevalues" => wanted == "Values",
            header => header.eq_ignore_ascii_case(wanted),
        })
    };
    let mut found = Vec::new();
    for (position, &wanted) in kind.headers().iter().enumerate() {
        let Some(column) = find(wanted).or((wanted == "Values" && table.width() == position).then_some(position))
        else {
            let mistake = Diagnostic::error(format!("A {} table needs a column headed \"{wanted}\".", kind.title()))
                .at(table.place(HEADER_ROW, position.min(table.width() - 1)))
                .hint(format!("Its second row holds the headers: {}.", kind.headers().join(", ")));
            report.push(if nearest(table.text(HEADER_ROW, position), [wanted]).is_some() {
                mistake.fix(Fix::Replace(wanted.to_owned()))
            } else {
                mistake
            });
            return (table.width() >= kind.headers().len()).then(|| (0..kind.headers().len()).collect());
        };
        found.push(column);
    }
    Some(found)
}

pub(super) fn declared_name(table: &Table, row: usize, column: usize, report: &mut Vec<Diagnostic>) -> Option<String> {
    let name = text::plain(table.text(row, column));
    if name.contains(char::is_alphabetic) {
        return Some(name.into_owned());
    }
    let message = if name.is_empty() {
        "This row needs a name.".to_owned()
    } else {
        format!("\"{name}\" can't be a name, since it has no letter.")
    };
    report.push(Diagnostic::error(message).at(table.place(row, column)));
    None
}

/// The name in `Worker or null`.
fn optional_type<'a>(cell: &'a str, glossary: &Glossary) -> Option<&'a str> {
    let (name, rest) = cell.split_at_checked(cell.len().checked_sub(" or null".len())?)?;
    (rest.eq_ignore_ascii_case(" or null") && glossary.type_named(cell).is_none()).then_some(name)
}

/// What a Type cell says of a symbol's values.
pub(super) struct Declared {
    pub result: TypeId,
    pub is_optional: bool,
    pub is_guess: bool,
    pub is_list: bool,
    pub per: Option<String>,
}

impl Declared {
    pub const BOOLEAN: Self =
        Self { result: TypeId::BOOLEAN, is_optional: false, is_guess: false, is_list: false, per: None };
}

/// The bytes of `Worker` in `Worker or null`, `Worker or any`, `List of Worker` and `Worker per Orders`.
pub(crate) fn type_name_in(cell: &str, glossary: &Glossary) -> Range<usize> {
    if glossary.type_named(cell).is_some() {
        return 0..cell.len();
    }
    let start = if cell.starts_with("List of ") || cell.starts_with("list of ") { "List of ".len() } else { 0 };
    let rest = &cell[start..];
    let is_type = |name: &&str| type_named(name, Place::REQUEST, glossary).is_ok();
    let per = rest.match_indices(" per ").map(|(at, _)| &rest[..at]).find(is_type);
    start..start + optional_type(rest, glossary).or(per).or(rest.strip_suffix(" or any")).unwrap_or(rest).len()
}

pub(super) fn result_in_cell(
    table: &Table,
    row: usize,
    column: usize,
    glossary: &Glossary,
) -> Result<Declared, Diagnostic> {
    let cell = text::plain(table.text(row, column));
    let name = type_name_in(&cell, glossary);
    let found = type_named(&cell[name.clone()], table.place(row, column), glossary);
    let result = found.map_err(|it| if name.len() == cell.len() { it } else { it.spanning(name.clone()) })?;
    let (after, guessed) = (&cell[name.end..], cell[name.end..].strip_suffix(" or any"));
    let per = guessed.unwrap_or(after).strip_prefix(" per ").map(str::to_owned);
    let (is_optional, is_list) = (after.eq_ignore_ascii_case(" or null"), name.start > 0 || per.is_some());
    Ok(Declared { result, is_guess: guessed.is_some(), is_optional, is_list, per })
}

/// A declared type or a base type.
fn type_named(name: &str, place: Place, glossary: &Glossary) -> Result<TypeId, Diagnostic> {
    let error = |message: String| Diagnostic::error(message).at(place);
    let base_type = match &*name.to_lowercase() {
        "string" => Some(TypeId::TEXT),
        "int" | "integer" => Some(TypeId::INT),
        "real" | "float" => Some(TypeId::REAL),
        "bool" | "boolean" => Some(TypeId::BOOLEAN),
        "any" => Some(TypeId::ANY),
        "datestring" => Some(TypeId::of(Temporal::Date)),
        other => Temporal::ALL.into_iter().find(|kind| kind.type_name().eq_ignore_ascii_case(other)).map(TypeId::of),
    };
    if let Some(found) = glossary.type_named(name).or(base_type) {
        return Ok(found);
    }
    let choices = "Use String (text), Int (whole numbers), Real (any number), Date or a type declared above.";
    Err(match &*name.to_lowercase() {
        "" => error("This row needs a type.".to_owned()).hint(choices),
        _ if optional_type(name, glossary).is_some() => error("A type itself has no null among its values.".to_owned())
            .hint("Write \"or null\" after the type of a function or a constant."),
        lower => {
            let error = error(format!("There is no type \"{name}\"."));
            let synonym = [("text", "String"), ("number", "Real"), ("decimal", "Real")]
                .into_iter()
                .find(|(word, _)| *word == lower);
            match nearest(
                name,
                glossary
                    .types
                    .iter()
                    .filter(|it| it.place.is_some() || !matches!(&*it.name, "Day of week" | "Any"))
                    .map(|it| it.name.as_str()),
            )
            .or(synonym.map(|(_, meant)| meant))
            {
                Some(similar) => error.did_you_mean(similar),
                None => error.hint(choices).fix(Fix::Declare {
                    kind: GlossaryKind::Type,
                    cells: vec![name.to_string(), "String".to_owned(), "-".to_owned()],
                }),
            }
        }
    })
}

type WorkOut<'a> = &'a mut dyn FnMut(&str, Range<usize>) -> Result<Number, Diagnostic>;

/// `[0..10]`, or a single limit such as `>= 0`.
fn range_in(parser: &Parser, base: Base) -> Option<RangeTokens> {
    let source = parser.source();
    let (limit, no_limit) = (1..source.tokens.len(), (0..0, true));
    match source.token(0) {
        sign @ (">=" | ">") if base.is_ordered() => Some(RangeTokens { low: (limit, sign == ">="), high: no_limit }),
        sign @ ("<=" | "<") if base.is_ordered() => Some(RangeTokens { low: no_limit, high: (limit, sign == "<=") }),
        _ => parser.range(source.all()).filter(|range| base.is_ordered() || source.token(range.low.0.end) == ".."),
    }
}

fn read_domain(text: &str, place: Place, parent: &Type, work_out: WorkOut, report: &mut Vec<Diagnostic>) -> Domain {
    let (glossary, names) = (Glossary::default(), Names::default());
    let plain = text::plain(text);
    let spelling = crate::values::spelling::Spelling::of(plain.split(", "));
    let standard =
        spelling.standard_tests(&plain, parent.base).map_err(|doubt| report.push(Diagnostic::from(doubt).at(place)));
    let Ok(standard) = standard else { return parent.domain.clone() };
    let text = standard.as_deref().unwrap_or(text);
    let parser = Parser::new(Scope::new(&glossary, &names), text, place);
    let source = parser.source();
    let mut error = |message: String, hint: &str| report.push(Diagnostic::error(message).at(place).hint(hint));
    let Some(range) = range_in(&parser, parent.base) else {
        let list = source.plain.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(&source.plain);
        let mut values = ValueSet::default();
        for item in split_list(list) {
            match read_plain_value(item.text, parent.base) {
                Some(value) if parent.contains(&value) => drop(values.insert(value)),
                _ if parent.place.is_some() => error(
                    format!("\"{}\" is not a value of {}.", item.text, parent.name),
                    "A type made from another can only use its values.",
                ),
                Some(_) => {
                    error(format!("{} is not a whole number.", item.text), "Make the type Real to allow fractions.")
                }
                None if let Base::Temporal(kind) = parent.base => {
                    error(format!("\"{}\" is not a {}.", item.text, kind.noun()), &kind.hint())
                }
                None => error(
                    format!("\"{}\" is not a number.", item.text),
                    "Write a list like 1, 2, 5 or a range like [0..10]. For words, make the type String.",
                ),
            }
        }
        return Domain::Listed(values);
    };
    if !parent.base.is_ordered() {
        let values =
            data_ranges::values(&source.plain, parent).map(|values| Domain::Listed(values.into_iter().collect()));
        let message = format!("\"{}\" is not a range of the type {}.", source.plain, parent.name);
        let hint = "A range is written like [0..10], or like [Mon..Fri] in a type made from one that lists those.";
        return values.ok_or_else(|| error(message, hint)).unwrap_or(parent.domain.clone());
    }
    let mut bound = |(tokens, is_included): (Range<usize>, bool)| {
        if tokens.is_empty() {
            return Ok(Bound::Unbounded);
        }
        let plain = read_plain_value(&source.text(tokens.clone()).replace("- ", "-"), parent.base);
        let end = plain.and_then(|it| it.magnitude().cloned()).map_or_else(|| work_out(text, tokens), Ok)?;
        Ok::<_, Diagnostic>(if is_included { Bound::Included(end) } else { Bound::Excluded(end) })
    };
    let (low, high) = match (bound(range.low), bound(range.high)) {
        (Ok(low), Ok(high)) => (low, high),
        (Err(mistake), _) | (_, Err(mistake)) => {
            report.push(mistake);
            return parent.domain.clone();
        }
    };
    let Some(domain) = interval(parent.base, low, high) else {
        error(format!("The range {} holds no values.", source.plain), "Write the smaller end first.");
        return parent.domain.clone();
    };
    if parent.place.is_some() && !is_part_of(&domain, parent) {
        error(
            format!("The range {} goes outside {}.", source.plain, parent.name),
            &format!("{} has {}.", parent.name, parent.describe_values()),
        );
    }
    domain
}

/// `None` when empty.
fn interval(base: Base, low: Bound<Number>, high: Bound<Number>) -> Option<Domain> {
    if base == Base::Real {
        return match (&low, &high) {
            (Bound::Included(low), Bound::Included(high)) if low > high => None,
            (Bound::Included(low) | Bound::Excluded(low), Bound::Excluded(high))
            | (Bound::Excluded(low), Bound::Included(high))
                if low >= high =>
            {
                None
            }
            _ => Some(Domain::Interval(low, high)),
        };
    }
    let first = match low {
        Bound::Included(low) => Some(low.ceil()),
        Bound::Excluded(low) => Some(&low.floor() + &Number::ONE),
        Bound::Unbounded => None,
    };
    let last = match high {
        Bound::Included(high) => Some(high.floor()),
        Bound::Excluded(high) => Some(&high.ceil() - &Number::ONE),
        Bound::Unbounded => None,
    };
    let small = |end: &Option<Number>| end.as_ref()?.to_i64().filter(|end| end.unsigned_abs() < 1 << 61);
    match (small(&first), small(&last)) {
        _ if first.is_some() && last.is_some() && first > last => None,
        (Some(first), Some(last)) => Some(Domain::Span(first, last)),
        _ => Some(Domain::Interval(
            first.map_or(Bound::Unbounded, Bound::Included),
            last.map_or(Bound::Unbounded, Bound::Included),
        )),
    }
}

fn is_part_of(domain: &Domain, parent: &Type) -> bool {
    let holds_end = |end: &Bound<Number>, parents: &Bound<Number>| match end {
        Bound::Included(number) | Bound::Excluded(number) => {
            end == parents || parent.contains(&parent.base.value(number.clone()))
        }
        Bound::Unbounded => end == parents,
    };
    match (domain, &parent.domain) {
        (Domain::Span(first, last), Domain::Listed(_)) => (*first..=*last).all(|whole| parent.contains(&whole.into())),
        (Domain::Span(first, last), _) => parent.contains(&(*first).into()) && parent.contains(&(*last).into()),
        (Domain::Interval(low, high), Domain::Interval(outer_low, outer_high)) => {
            holds_end(low, outer_low) && holds_end(high, outer_high)
        }
        _ => false,
    }
}
