//! Item definitions: the types that a file declares.

use roxmltree::Node;

use super::files::Files;
use super::xml::Element;
use crate::language::feel::{Datum, Form, Reader, Shape, Term, tidied};
use crate::language::syntax::Source;
use crate::values::{Base, Comparison, Temporal, text};

const MOST_DEPTH: usize = 12;
const MOST_PARTS: usize = 2000;

#[derive(Clone, Debug, Default)]
pub(super) struct ItemType {
    pub kind: Kind,
    pub allowed: Option<Allowed>,
    /// That of the definition which lists the allowed values.
    pub name: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Kind {
    #[default]
    Unknown,
    Plain(Base),
    List(Box<ItemType>),
    Record(Vec<(String, ItemType)>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Allowed {
    Listed(Vec<Datum>),
    /// As a Type table writes it.
    Range(String, Shape),
}

struct Expansion<'f, 'a> {
    files: &'f Files<'a>,
    open: Vec<Node<'a, 'a>>,
    parts: usize,
}

impl ItemType {
    /// The type that the element's `typeRef` names.
    pub fn of<'a>(files: &Files<'a>, file: usize, element: Option<Node<'a, 'a>>) -> Self {
        Self::named(files, file, element.and_then(|it| it.stated("typeRef")).unwrap_or_default())
    }

    pub fn named(files: &Files, file: usize, reference: &str) -> Self {
        Expansion { files, open: Vec::new(), parts: 0 }.named(file, reference)
    }

    fn plain(kind: Kind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub fn shape(&self) -> Shape {
        match &self.kind {
            Kind::Unknown => Shape::Any,
            Kind::Plain(base) => Shape::of_base(*base),
            Kind::List(item) => item.shape().list(),
            Kind::Record(parts) => Shape::Record(parts.iter().map(|(key, it)| (key.clone(), it.shape())).collect()),
        }
    }

    /// Anything but a list is its own item.
    pub fn item(&self) -> &Self {
        if let Kind::List(item) = &self.kind { item } else { self }
    }

    pub fn part(&self, key: &str) -> Self {
        let Kind::Record(parts) = &self.item().kind else { return Self::default() };
        parts.iter().find(|it| it.0 == key).map(|it| it.1.clone()).unwrap_or_default()
    }

    pub fn or(self, other: &Self) -> Self {
        let is_better = matches!(self.kind, Kind::Unknown) || self.allowed.is_none() && other.item().allowed.is_some();
        if is_better { other.item().clone() } else { self }
    }
}

impl<'a> Expansion<'_, 'a> {
    fn named(&mut self, file: usize, reference: &str) -> ItemType {
        let local = reference.rsplit([':', '}']).next().unwrap_or_default().trim();
        let own = [reference, local].into_iter().find_map(|it| Some((file, *self.files[file].types.get(it)?)));
        let imported = self.files[file].imports.iter().find_map(|import| {
            let name =
                if import.name.is_empty() { local } else { local.strip_prefix(&import.name)?.strip_prefix('.')? };
            let file = import.file.clone().ok()?;
            Some((file, *self.files[file].types.get(name)?))
        });
        match own.or(imported).filter(|it| !self.open.contains(&it.1)) {
            Some((file, definition)) if self.open.len() < MOST_DEPTH && self.parts < MOST_PARTS => {
                self.defined(file, definition)
            }
            _ if local == "list" => ItemType::plain(Kind::List(Box::default())),
            _ => ItemType::plain(base_named(local).map_or(Kind::Unknown, Kind::Plain)),
        }
    }

    fn defined(&mut self, file: usize, definition: Node<'a, 'a>) -> ItemType {
        self.open.push(definition);
        self.parts += 1;
        let component =
            |it: Node<'a, 'a>| (text::plain(it.stated("name").unwrap_or("part")).into_owned(), self.defined(file, it));
        let mut item = match definition.all("itemComponent").map(component).collect::<Vec<_>>() {
            parts if parts.is_empty() => self.named(file, &definition.text_of("typeRef")),
            parts => ItemType::plain(Kind::Record(parts)),
        };
        self.open.pop();
        if let Some(allowed) = Allowed::of(definition.one("allowedValues").or(definition.one("typeConstraint"))) {
            let is_named = definition.tag_name().name() == "itemDefinition";
            (item.allowed, item.name) =
                (Some(allowed), definition.stated("name").filter(|_| is_named).map(str::to_owned));
        }
        if definition.stated("isCollection") == Some("true") {
            ItemType::plain(Kind::List(Box::new(item)))
        } else {
            item
        }
    }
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

/// The term's value, if it is always the same plain one.
pub(super) fn plain_constant(term: &Term) -> Option<Datum> {
    term.constant()?.ok().filter(|it| it.plain().is_some())
}

impl Allowed {
    /// `None` unless they are a list of plain values, or one range.
    pub fn of<'a>(element: Option<Node<'a, 'a>>) -> Option<Self> {
        let feel = tidied(&element?.text_of("text"));
        let source = Source::new(&feel);
        let all = Reader::new(&source, source.all(), &|_| None).whole_tests().ok()?;
        let tests: Vec<&Term> = all.parts.iter().filter(|it| !it.is_null()).collect();
        let only = tests.first().filter(|_| all.form == Form::Tests { is_negated: false })?;
        let end =
            |index: usize| plain_constant(&only.parts[index]).filter(|it| it.base().is_some_and(Base::is_ordered));
        let range = match only.form {
            _ if tests.len() > 1 => None,
            Form::Range(_) => Some(only.to_string()).filter(|_| end(1).is_some()),
            Form::Limit(Comparison::AtLeast) => Some(format!("[{}..)", end(0)?)),
            Form::Limit(Comparison::Greater) => Some(format!("({}..)", end(0)?)),
            Form::Limit(Comparison::AtMost) => Some(format!("(..{}]", end(0)?)),
            Form::Limit(Comparison::Less) => Some(format!("(..{})", end(0)?)),
            _ => None,
        };
        match range {
            Some(range) => Some(Self::Range(range, Shape::of(&end(0)?))),
            None => tests.into_iter().map(plain_constant).collect::<Option<_>>().map(Self::Listed),
        }
    }

    pub fn shape(&self) -> Shape {
        match self {
            Self::Listed(values) => Shape::of_all(values.iter().map(Shape::of)),
            Self::Range(_, shape) => shape.clone(),
        }
    }

    /// What either allows, if that can be said.
    pub fn with(self, other: &Self) -> Option<Self> {
        let (Self::Listed(mut values), Self::Listed(others)) = (self.clone(), other) else {
            return (self == *other).then_some(self);
        };
        for other in others {
            values.extend((!values.contains(other)).then(|| other.clone()));
        }
        Some(Self::Listed(values))
    }

    pub fn written(&self) -> String {
        match self {
            Self::Listed(values) => values.iter().map(Datum::to_string).collect::<Vec<_>>().join(", "),
            Self::Range(range, _) => range.clone(),
        }
    }
}
