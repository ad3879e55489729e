//! Reads the Function, Constant, Relation and Boolean tables.

use super::filled_rows;
use super::types::{Declared, columns, declared_name, result_in_cell};
use crate::document::{Diagnostic, GlossaryKind, Place, Table, TableKind};
use crate::language::syntax::Source;
use crate::language::typed::{Glossary, Symbol, TypeId};
use crate::values::text::{grouped, nearest};

/// A function has a value for each entry in every solution, so it can't have more than this.
const MOST_FUNCTION_ENTRIES: usize = 5_000_000;

/// Gives the names whose declaration is broken, so that their uses are not reported as well.
pub(super) fn declare(tables: &[&Table], glossary: &mut Glossary, report: &mut Vec<Diagnostic>) -> Vec<String> {
    let mut broken = Vec::new();
    for table in tables {
        let TableKind::Glossary(kind) = table.kind else { continue };
        let Some(columns) =
            (kind.declares() && kind != GlossaryKind::Type).then(|| columns(table, kind, report)).flatten()
        else {
            continue;
        };
        for row in filled_rows(table) {
            let Some(name) = declared_name(table, row, columns[0], report) else { continue };
            let result =
                columns.get(1).map_or(Ok(Declared::BOOLEAN), |&column| result_in_cell(table, row, column, glossary));
            match result.and_then(|result| symbol(&name, kind, result, table.place(row, columns[0]), glossary)) {
                Ok(symbol) => glossary.symbols.push(symbol),
                Err(mistake) => {
                    report.push(mistake);
                    broken.push(name);
                }
            }
        }
    }
    broken
}

fn symbol(
    name: &str,
    kind: GlossaryKind,
    Declared { result, is_guess, is_optional, is_list, per }: Declared,
    place: Place,
    glossary: &Glossary,
) -> Result<Symbol, Diagnostic> {
    let error = |message: String| Diagnostic::error(message).at(place);
    if glossary.symbol_named(name).is_some() {
        return Err(error(format!("\"{name}\" is in the glossary twice.")));
    }
    if let Some(whole) = per.as_ref().filter(|whole| !name.starts_with(&format!("{whole}."))) {
        return Err(error(format!("A part of each item of {whole} is named like \"{whole}.price\".")));
    }
    let takes_arguments = matches!(kind, GlossaryKind::Function | GlossaryKind::Relation);
    let (pieces, arguments) =
        if takes_arguments { cut_around_types(name, result, glossary) } else { (vec![name.to_owned()], Vec::new()) };
    if takes_arguments
        && arguments.is_empty()
        && let Some(meant) = with_type_name(name, glossary)
    {
        return Err(error(format!("\"{name}\" names no type, so it has no argument.")).did_you_mean(&meant));
    }
    if pieces.iter().all(|piece| piece.trim().is_empty()) {
        return Err(error(format!("\"{name}\" is only type names. It needs a word of its own."))
            .hint("For example: \"color of Country\", \"Country borders Country\"."));
    }
    let is_relation = matches!(kind, GlossaryKind::Relation | GlossaryKind::Boolean);
    Ok(Symbol {
        name: name.to_owned(),
        pieces,
        arguments,
        result,
        is_relation,
        is_list,
        per,
        is_guess,
        is_optional,
        place,
    })
}

pub(crate) fn cut_around_types(name: &str, result: TypeId, glossary: &Glossary) -> (Vec<String>, Vec<TypeId>) {
    let source = Source::new(name);
    let count = source.tokens.len();
    let (mut pieces, mut arguments) = (Vec::new(), Vec::new());
    let (mut token, mut piece_start) = (0, 0);
    let longest = glossary.types.iter().map(|it| it.name.len()).max().unwrap_or(0);
    while token < count {
        let mut ends = (token + 1..=count.min(token + longest)).rev();
        let Some((end, found)) = ends.find_map(|end| Some((end, glossary.type_named(source.text(token..end))?))) else {
            token += 1;
            continue;
        };
        let names_the_result = token == 0 && found == result && source.token(end) == "of";
        if !names_the_result {
            pieces.push(name[piece_start..source.tokens[token].bytes.start].to_owned());
            arguments.push(found);
            piece_start = source.tokens[end - 1].bytes.end;
        }
        token = end;
    }
    pieces.push(name[piece_start..].to_owned());
    (pieces, arguments)
}

/// The name with a word that is nearly a type's name corrected, the last one first.
fn with_type_name(name: &str, glossary: &Glossary) -> Option<String> {
    let source = Source::new(name);
    source.all().rev().filter(|_| source.tokens.len() > 1).find_map(|token| {
        let similar = nearest(source.token(token), glossary.declared_types().map(|(_, it)| it.name.as_str()))?;
        let bytes = &source.tokens[token].bytes;
        (similar != source.token(token)).then(|| format!("{}{similar}{}", &name[..bytes.start], &name[bytes.end..]))
    })
}

pub(super) fn check_argument_types(glossary: &Glossary, report: &mut Vec<Diagnostic>) {
    for id in glossary.symbol_ids() {
        let symbol = &glossary[id];
        let entries = glossary.entry_count(id);
        if let Some(&endless) = symbol.arguments.iter().find(|&&argument| glossary[argument].size().is_none()) {
            report.push(uncountable(glossary, endless).at(symbol.place));
        } else if entries == usize::MAX || !symbol.is_relation && entries > MOST_FUNCTION_ENTRIES {
            let message =
                format!("\"{}\" would need more than {} values.", symbol.name, grouped(MOST_FUNCTION_ENTRIES));
            report.push(Diagnostic::error(message).at(symbol.place).hint("Make the types in its name smaller."));
        }
    }
}

pub(super) fn uncountable(glossary: &Glossary, type_id: TypeId) -> Diagnostic {
    let it = &glossary[type_id];
    Diagnostic::error(format!("{} holds {}, which can't be gone through one by one.", it.name, it.describe_values()))
        .hint(format!("Give {} a list of values, or make it an Int with a range like [1..10].", it.name))
}
