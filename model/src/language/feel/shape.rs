//! What can be told of a term's value without working it out.

use super::library::Gives;
use super::{Datum, Form, Loop, Term};
use crate::values::{Base, Operator, Reckoning, Temporal};

/// Every shape allows null too.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Shape {
    /// Always null.
    Null,
    /// A plain value holds it. All numbers are `Real`.
    Plain(Base),
    List(Box<Shape>),
    Record(Vec<(String, Shape)>),
    #[default]
    Any,
}

type Names<'a> = &'a dyn Fn(&str) -> Shape;

impl Shape {
    pub const BOOLEAN: Self = Self::Plain(Base::Boolean);
    pub const NUMBER: Self = Self::Plain(Base::Real);
    pub const TEXT: Self = Self::Plain(Base::Text);

    pub fn of_base(base: Base) -> Self {
        if base.is_numeric() { Self::NUMBER } else { Self::Plain(base) }
    }

    pub fn list(self) -> Self {
        Self::List(Box::new(self))
    }

    /// One of FEEL's own types.
    pub fn named(name: &str) -> Option<Self> {
        if let Some(item) = name.strip_prefix("list<").and_then(|it| it.strip_suffix('>')) {
            return Self::named(item).map(Self::list);
        }
        let temporal = |kind| Self::Plain(Base::Temporal(kind));
        Some(match name {
            "Any" => Self::Any,
            "boolean" => Self::BOOLEAN,
            "number" => Self::NUMBER,
            "string" => Self::TEXT,
            "date" => temporal(Temporal::Date),
            "time" => temporal(Temporal::Time),
            "date and time" => temporal(Temporal::DateTime),
            "days and time duration" => temporal(Temporal::Duration),
            "years and months duration" => temporal(Temporal::Months),
            "list" => Self::Any.list(),
            "context" => Self::Record(Vec::new()),
            _ => return None,
        })
    }

    pub fn of(datum: &Datum) -> Self {
        match datum {
            Datum::Null => Self::Null,
            Datum::List(items) => Self::of_all(items.iter().map(Self::of)).list(),
            Datum::Record(entries) => {
                Self::Record(entries.iter().map(|(key, it)| (key.clone(), Self::of(it))).collect())
            }
            _ => datum.base().filter(|_| datum.plain().is_some()).map_or(Self::Any, Self::Plain),
        }
    }

    /// Whether the value is of this type.
    pub fn holds(&self, datum: &Datum) -> bool {
        match (self, datum) {
            (Self::Any, _) | (_, Datum::Null) => true,
            (Self::Plain(base), _) => datum.base() == Some(*base),
            (Self::List(item), Datum::List(items)) => items.iter().all(|it| item.holds(it)),
            (Self::Record(parts), Datum::Record(_)) => {
                parts.iter().all(|(key, shape)| datum.entry(key).is_some_and(|it| shape.holds(it)))
            }
            _ => false,
        }
    }

    /// Whether a value of the other shape may be of this type.
    pub fn may_hold(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Any, _) | (_, Self::Any | Self::Null) => true,
            (Self::List(item), Self::List(other)) => item.may_hold(other),
            (Self::Record(parts), Self::Record(_)) => {
                parts.iter().all(|(key, shape)| other.entry(key).is_some_and(|it| shape.may_hold(it)))
            }
            _ => self == other,
        }
    }

    /// The narrowest that holds them all.
    pub fn of_all(shapes: impl IntoIterator<Item = Self>) -> Self {
        shapes.into_iter().fold(Self::Null, |so_far, next| match (so_far, next) {
            (Self::Null, only) | (only, Self::Null) => only,
            (Self::List(one), Self::List(other)) => Self::of_all([*one, *other]).list(),
            (Self::Record(own), Self::Record(others))
                if own.iter().map(|it| &it.0).eq(others.iter().map(|it| &it.0)) =>
            {
                Self::Record(
                    own.into_iter().zip(others).map(|(one, other)| (one.0, Self::of_all([one.1, other.1]))).collect(),
                )
            }
            (one, other) if one == other => one,
            _ => Self::Any,
        })
    }

    pub fn base(&self) -> Option<Base> {
        if let Self::Plain(base) = self { Some(*base) } else { None }
    }

    /// Anything but a list is its own item.
    pub fn item(&self) -> &Self {
        if let Self::List(item) = self { item } else { self }
    }

    pub fn entries(&self) -> &[(String, Self)] {
        if let Self::Record(entries) = self { entries } else { &[] }
    }

    pub fn entry(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|it| it.0 == key).map(|it| &it.1)
    }

    fn part(&self, key: &str) -> Self {
        match self {
            Self::List(item) => item.part(key).list(),
            Self::Plain(Base::Temporal(kind)) if key != "time offset" => {
                let example = super::Moment::local(*kind, 0.into());
                Self::of(&example.property(key).into())
            }
            Self::Any | Self::Plain(Base::Temporal(_)) => Self::Any,
            _ => self.entry(key).cloned().unwrap_or(Self::Null),
        }
    }

    fn calculated(operator: Operator, left: &Self, right: &Self) -> Self {
        let (Self::Plain(one), Self::Plain(other)) = (left, right) else {
            let known = [left, right].into_iter().find(|it| **it != Self::Any);
            return match (known, operator) {
                (None, Operator::Power) => Self::NUMBER,
                (Some(Self::Plain(Base::Real)), Operator::Add | Operator::Subtract | Operator::Power) => Self::NUMBER,
                (Some(Self::Plain(Base::Text)), _) => Self::TEXT,
                _ if [left, right].iter().all(|it| matches!(it, Self::Any | Self::Plain(_))) => Self::Any,
                _ => Self::Null,
            };
        };
        let can_reckon = [one, other].iter().all(|it| it.is_ordered());
        match (one, other) {
            (Base::Real, Base::Real) => Self::NUMBER,
            (Base::Text, Base::Text) if operator == Operator::Add => Self::TEXT,
            _ => match Reckoning::of(operator, one.temporal(), other.temporal()).filter(|_| can_reckon) {
                Some(how) => how.result.map_or(Self::NUMBER, |kind| Self::Plain(Base::Temporal(kind))),
                None => Self::Null,
            },
        }
    }
}

impl Term {
    pub fn shape(&self, names: Names) -> Shape {
        let part = |index: usize| self.parts[index].shape(names);
        match &self.form {
            Form::Literal(datum) => Shape::of(datum),
            Form::Name(name) => names(name),
            Form::Path(key) => part(0).part(key),
            Form::Filter => {
                let item = part(0).item().clone();
                match self.parts[1].shape(&|name| item_or(&item, name, names)) {
                    Shape::Plain(Base::Real)
                        if !self.parts[1].reads(&|it| it == "item" || item.entry(it).is_some()) =>
                    {
                        item
                    }
                    Shape::Plain(Base::Real) | Shape::Any => Shape::Any,
                    _ => item.list(),
                }
            }
            Form::Negate => Shape::calculated(Operator::Multiply, &Shape::NUMBER, &part(0)),
            Form::Arithmetic(operator) => Shape::calculated(*operator, &part(0), &part(1)),
            Form::If => Shape::of_all([part(1), part(2)]),
            Form::List => Shape::of_all((0..self.parts.len()).map(part)).list(),
            Form::Context(keys) => Shape::Record(self.bound_shapes(keys, names, |it| it)),
            Form::Loop(Loop::For, variables) => {
                let bound = Shape::Record(self.bound_shapes(variables, names, |it| it.item().clone()));
                let body = &self.parts[variables.len()];
                body.shape(&|name| bound.entry(name).cloned().unwrap_or_else(|| names(name))).list()
            }
            Form::Span => part(0).list(),
            Form::Library(function) => match function.gives {
                Gives::Plain(base) => Shape::Plain(base),
                Gives::List(base) => base.map_or(Shape::Any, Shape::Plain).list(),
                Gives::SomeItems => part(0).item().clone().list(),
                Gives::AnItem if self.parts.len() == 1 => part(0).item().clone(),
                Gives::AnItem => Shape::of_all((0..self.parts.len()).map(part)),
                Gives::Unknown => self.constant().and_then(Result::ok).map_or(Shape::Any, |it| Shape::of(&it)),
            },
            Form::Range(_) | Form::Limit(_) | Form::Function(..) | Form::Call(_) => Shape::Any,
            _ => Shape::BOOLEAN,
        }
    }

    /// For the first parts, each of which gives one of the names and may read the earlier ones.
    fn bound_shapes(&self, bound: &[String], names: Names, from: fn(Shape) -> Shape) -> Vec<(String, Shape)> {
        let mut shapes = Vec::<(String, Shape)>::new();
        for (name, part) in bound.iter().zip(&self.parts) {
            let earlier =
                |name: &str| shapes.iter().rfind(|it| it.0 == name).map_or_else(|| names(name), |it| it.1.clone());
            let shape = from(part.shape(&earlier));
            shapes.push((name.clone(), shape));
        }
        shapes
    }
}

/// A name's shape within a filter.
fn item_or(item: &Shape, name: &str, names: Names) -> Shape {
    match item.entry(name) {
        Some(shape) => shape.clone(),
        None if name == "item" => item.clone(),
        None if *item == Shape::Any => Shape::Any,
        None => names(name),
    }
}
