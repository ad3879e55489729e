//! Renames a type, symbol, value or variable everywhere it is meant.

use std::collections::BTreeMap;
use std::ops::Range;

use super::mentions::{Name, for_each_mention};
use crate::document::{Diagnostic, Document, Place};
use crate::language::check::symbols::cut_around_types;
use crate::language::check::{Checked, Question, check};
use crate::values::{Value, text};

/// Gives the changed document and how many cells changed. `checked` must be of this document and question.
pub fn rename(
    checked: &Checked,
    document: &Document,
    question: &Question,
    name: &Name,
    new: &str,
) -> Result<(Document, usize), Diagnostic> {
    let new = text::plain(new);
    let pieces = new_pieces(checked, name, &new)?;
    let mut edits = BTreeMap::<Place, Vec<(Range<usize>, String)>>::new();
    for table in document.tables.iter().filter(|table| question.sheets.has(document, table)) {
        // In the user's own data, a name needs no quotes.
        let pieces = if table.heads().is_some() { vec![new.to_string()] } else { pieces.clone() };
        for_each_mention(checked, document, table, &mut |mention| {
            // A formula gives the new name if it reads a cell that has it, and else the check below objects.
            if mention.name == *name && document.cell(mention.place).is_some_and(|cell| cell.formula.is_none()) {
                let arguments = mention.left_out.iter().map(String::as_str).chain([""]);
                let in_full = pieces.iter().zip(arguments).map(|(piece, argument)| format!("{piece}{argument}"));
                let texts = if mention.left_out.is_empty() { pieces.clone() } else { vec![in_full.collect()] };
                edits.entry(mention.place).or_default().extend(mention.spans.into_iter().zip(texts));
            }
        });
    }
    let mut renamed = document.clone();
    for table in &document.tables {
        let own = edits.range(Place::new(table.id, 0, 0)..Place::new(crate::document::TableId(table.id.0 + 1), 0, 0));
        renamed.set_texts(
            table.id,
            own.map(|(place, edits)| {
                (place.row as usize, place.column as usize, edited(document.text(*place), edits.clone()))
            }),
        );
    }
    // A new name can collide with another, or turn a word of some symbol into an argument.
    let after = check(&renamed, question);
    let errors = |it: &Checked| it.diagnostics.iter().filter(|it| it.is_error()).map(|it| it.place).collect::<Vec<_>>();
    let before = errors(checked);
    if let Some(clash) = after.diagnostics.iter().find(|it| it.is_error() && !before.contains(&it.place)) {
        return Err(Diagnostic::error(format!("\"{new}\" would cause a mistake: {}", clash.message)));
    }
    let arities =
        |it: &Checked| it.model.glossary.symbols.iter().map(|symbol| symbol.arguments.clone()).collect::<Vec<_>>();
    if arities(checked) != arities(&after) {
        return Err(Diagnostic::error(format!(
            "\"{new}\" is a word in another name, and would become an argument there."
        )));
    }
    Ok((renamed, edits.len()))
}

fn new_pieces(checked: &Checked, name: &Name, new: &str) -> Result<Vec<String>, Diagnostic> {
    let glossary = &checked.model.glossary;
    match name {
        _ if new.is_empty() => Err(Diagnostic::error("The new name is empty.")),
        Name::Value(type_id, _) if glossary[*type_id].contains(&Value::text(new)) => {
            Err(Diagnostic::error(format!("{} already has a value \"{new}\".", glossary[*type_id].name)))
        }
        Name::Value(..) => Ok(vec![Value::text(new).to_cell_text()]),
        Name::Symbol(symbol) if !glossary[*symbol].arguments.is_empty() => {
            let (pieces, arguments) = cut_around_types(new, glossary[*symbol].result, glossary);
            let types = text::listed(glossary[*symbol].arguments.iter().map(|&it| &glossary[it].name), "and");
            if arguments == glossary[*symbol].arguments {
                Ok(pieces)
            } else {
                Err(Diagnostic::error(format!("The new name must hold {types}, in that order, and no other type.")))
            }
        }
        _ => Ok(vec![new.to_owned()]),
    }
}

fn edited(text: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    let (mut result, mut done) = (String::new(), 0);
    for (span, replacement) in edits {
        result += text.get(done..span.start).unwrap_or_default();
        result += &replacement;
        done = done.max(span.end);
    }
    result + text.get(done..).unwrap_or_default()
}
