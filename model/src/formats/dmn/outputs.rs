//! The names and first types of what a decision gives, from what the file states or its cells suggest.

use roxmltree::Node;

use super::decisions::{entries, policy_of};
use super::feel;
use super::items::{self, Certainty, Item, base_of_literal};
use super::xml::Element;
use crate::document::Policy;
use crate::language::syntax::{Source, TokenKind, split_list};
use crate::values::{Base, Temporal, text};

/// The path and type of each output column.
pub(super) fn output_parts<'a>(
    root: Node<'a, 'a>,
    table: Node<'a, 'a>,
    declared: &[(String, Item)],
) -> Vec<(String, Item)> {
    let (count, policy) = (table.all("output").count(), policy_of(table));
    // Only the columns that list their values then have a say in the order.
    let is_ranked = matches!(policy, Some(Policy::Priority | Policy::OutputOrder))
        && table.all("output").any(|it| it.one("outputValues").is_some());
    let mut parts: Vec<(String, Item)> = Vec::new();
    for (column, output) in table.all("output").enumerate() {
        let name = output.stated("name").or(output.stated("label")).map(|name| format!(".{}", text::plain(name)));
        let name = name.filter(|name| parts.iter().all(|(path, _)| path != name));
        let path = if count == 1 { String::new() } else { name.unwrap_or(format!(".output {}", column + 1)) };
        let own = items::parts(root, output.stated("typeRef"))
            .into_iter()
            .find(|it| it.0.is_empty())
            .map(|it| Item { certainty: Certainty::Suggested, ..it.1 });
        let inherited = declared.iter().find(|it| it.0 == path).map(|it| it.1.clone());
        let mut item = own
            .into_iter()
            .chain(inherited)
            .filter(|it| it.base.is_some())
            .min_by_key(|it| it.values.is_none())
            .unwrap_or_default();
        if let Some(values) = output.one("outputValues").and_then(|it| items::values(&it.text_of("text"))) {
            item = Item { values: Some(values), type_name: None, ..item };
        } else if is_ranked {
            item.values = None;
        }
        let default = output.one("defaultOutputEntry").map(|it| feel::tidied(&it.text_of("text")));
        let given: Vec<String> = entries(table, "outputEntry", column)
            .chain(default)
            .filter(|it| !matches!(&**it, "" | "-" | "null"))
            .collect();
        item.base = item
            .base
            .or_else(|| given.iter().find_map(|it| base_of_literal(it)))
            .or_else(|| given.first().map(|it| likely_result(it)));
        match policy {
            Some(Policy::Count) => {
                item = Item { base: Some(Base::Int), certainty: Certainty::Declared, ..Item::default() }
            }
            Some(Policy::Sum) => item.values = None,
            _ => widen(&mut item, &given),
        }
        parts.push((path, item));
    }
    parts
}

/// Engines give an output whether or not it is among the allowed values, so the type has to hold it.
fn widen(item: &mut Item, given: &[String]) {
    let Some(values) = item.values.as_mut().filter(|values| !values.starts_with(['[', '(', ']'])) else { return };
    for literal in given.iter().filter(|it| base_of_literal(it).is_some()) {
        if split_list(values).all(|known| known.text != literal) {
            *values += &format!(", {literal}");
        }
    }
}

/// A first guess at the type of an expression, and of the untyped names in it.
pub(super) fn likely_base(feel: &str) -> Base {
    let source = Source::new(feel);
    let has = |signs: &[&str]| source.all().any(|token| signs.contains(&source.token(token)));
    let has_kind = |kind| source.all().any(|token| source.kind(token) == Some(kind));
    let kinds = [Temporal::DateTime, Temporal::Date, Temporal::Time, Temporal::Duration];
    match kinds.into_iter().find(|kind| feel.contains(&format!("{}(", kind.function()))) {
        Some(kind) => Base::Temporal(kind),
        None if has_kind(TokenKind::Quoted) => Base::Text,
        None if has_kind(TokenKind::Number)
            || has(&["+", "*", "/", "**", "<", ">", "<=", ">="])
            || has(&["-"]) && feel != "-" =>
        {
            Base::Real
        }
        None if has(&["true", "false", "and", "or"]) => Base::Boolean,
        None => Base::Text,
    }
}

pub(super) fn likely_result(feel: &str) -> Base {
    let source = Source::new(feel);
    let start = source.all().rfind(|&token| source.token(token) == "then").map_or(0, |then| then + 1);
    let is_logical =
        |word: &str| crate::language::typed::Comparison::parse(word).is_some() || matches!(word, "or" | "not");
    if (start..source.tokens.len()).any(|it| is_logical(source.token(it))) {
        Base::Boolean
    } else {
        likely_base(source.text(start..source.tokens.len()))
    }
}
