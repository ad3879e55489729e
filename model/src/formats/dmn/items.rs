//! Item definitions: what type a name has, or which parts.

use roxmltree::Node;

use super::feel;
use super::xml::Element;
use crate::language::syntax::{read_plain_value, split_list};
use crate::values::{Base, Temporal, text};

const MOST_DEPTH: usize = 12;
const MOST_PARTS: usize = 2000;

#[derive(Clone, Debug, Default)]
pub(super) struct Item {
    /// `None` where the file doesn't say.
    pub base: Option<Base>,
    /// As a Type table writes them.
    pub values: Option<String>,
    pub type_name: Option<String>,
    pub is_collection: bool,
    pub certainty: Certainty,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    #[default]
    Guessed,
    /// By a table's column, where modellers often leave their tool's default.
    Suggested,
    /// By an input's or a decision's variable.
    Declared,
}

impl Item {
    pub fn may_become(&self, base: Base) -> bool {
        // Camunda's `date` has a time of day.
        let gains_time =
            (self.base, base) == (Some(Base::Temporal(Temporal::Date)), Base::Temporal(Temporal::DateTime));
        self.base != Some(base) && (self.certainty != Certainty::Declared || gains_time)
    }
}

/// The simple parts of a value of type `reference`, each with its path: empty, or like `.address.city`.
pub(super) fn parts<'a>(root: Node<'a, 'a>, reference: Option<&str>) -> Vec<(String, Item)> {
    let mut found = Vec::new();
    add_named(root, reference.unwrap_or_default(), (String::new(), Item::default()), &mut Vec::new(), &mut found);
    found
}

type Part = (String, Item);

fn add_named<'a>(root: Node<'a, 'a>, reference: &str, part: Part, open: &mut Vec<Node<'a, 'a>>, found: &mut Vec<Part>) {
    let local = reference.rsplit([':', '}']).next().unwrap_or_default().trim();
    let is_meant = |it: &Node| it.stated("name").is_some_and(|name| name == local || name == reference);
    match root.all("itemDefinition").find(is_meant).filter(|definition| !open.contains(definition)) {
        Some(definition) if open.len() < MOST_DEPTH && found.len() < MOST_PARTS => {
            add_defined(root, definition, part, open, found)
        }
        _ => {
            let base = base_named(local);
            let certainty = if base.is_some() { Certainty::Declared } else { Certainty::Guessed };
            found.push((part.0, Item { base, certainty, ..part.1 }));
        }
    }
}

fn add_defined<'a>(
    root: Node<'a, 'a>,
    definition: Node<'a, 'a>,
    (path, mut item): Part,
    open: &mut Vec<Node<'a, 'a>>,
    found: &mut Vec<Part>,
) {
    open.push(definition);
    item.is_collection |= definition.stated("isCollection") == Some("true");
    let allowed = definition.one("allowedValues").or(definition.one("typeConstraint"));
    if let Some(values) = allowed.filter(|_| item.values.is_none()).and_then(|it| values(&it.text_of("text"))) {
        item.values = Some(values);
        item.type_name = definition.stated("name").filter(|_| definition.parent() == Some(root)).map(str::to_owned);
    }
    if definition.one("itemComponent").is_none() {
        add_named(root, &definition.text_of("typeRef"), (path.clone(), item.clone()), open, found);
    }
    for component in definition.all("itemComponent") {
        let path = format!("{path}.{}", text::plain(component.stated("name").unwrap_or("part")));
        add_defined(
            root,
            component,
            (path, Item { is_collection: item.is_collection, ..Item::default() }),
            open,
            found,
        );
    }
    open.pop();
}

fn base_named(name: &str) -> Option<Base> {
    Some(match &*name.to_lowercase().replace(' ', "") {
        "string" => Base::Text,
        "boolean" => Base::Boolean,
        "integer" | "int" | "long" => Base::Int,
        "number" | "double" | "decimal" | "float" => Base::Real,
        "date" => Base::Temporal(Temporal::Date),
        "time" => Base::Temporal(Temporal::Time),
        "datetime" | "dateandtime" => Base::Temporal(Temporal::DateTime),
        "daytimeduration" | "daysandtimeduration" | "duration" => Base::Temporal(Temporal::Duration),
        "yearmonthduration" | "yearsandmonthsduration" => Base::Temporal(Temporal::Months),
        _ => return None,
    })
}

/// The base type of a plain value in FEEL.
pub(super) fn base_of_literal(literal: &str) -> Option<Base> {
    let is_call = literal.ends_with(['"', ')']) && !literal.starts_with('"');
    let temporal = Temporal::ALL.map(Base::Temporal).into_iter().filter(|_| is_call);
    match literal {
        "true" | "false" => Some(Base::Boolean),
        _ if crate::language::syntax::unquote(literal) != literal => Some(Base::Text),
        _ if crate::values::Number::parse(literal).is_some() => Some(Base::Real),
        _ => { temporal }.find(|&base| read_plain_value(literal, base).is_some()),
    }
}

/// Allowed values as a Type table writes them, if they are a list of plain values or one range.
pub(super) fn values(tests: &str) -> Option<String> {
    let tests = feel::tidied(tests);
    let items: Vec<&str> = split_list(&tests).map(|item| item.text).filter(|&item| item != "null").collect();
    let is_end = |text: &str| base_of_literal(text.trim()).is_some_and(Base::is_ordered);
    match items[..] {
        [] => None,
        _ if items.iter().all(|item| base_of_literal(item).is_some()) => Some(items.join(", ")),
        [range] if range.starts_with(['[', '(', ']']) => {
            let (low, high) = range.get(1..range.len() - 1)?.split_once("..")?;
            (is_end(low) && is_end(high)).then(|| range.to_owned())
        }
        [limit] => [(">=", "[", "..)"), ("<=", "(..", "]"), (">", "(", "..)"), ("<", "(..", ")")].into_iter().find_map(
            |(sign, open, close)| {
                Some(format!("{open}{}{close}", limit.strip_prefix(sign).filter(|it| is_end(it))?.trim()))
            },
        ),
        _ => None,
    }
}
