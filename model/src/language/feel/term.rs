//! A FEEL expression as a tree.

use std::ops::Range;

use super::{Datum, Function, Shape};
use crate::values::{Comparison, Operator};

/// How a test names the value that it tests.
pub const OWN_INPUT: &str = "?";

#[derive(Clone, Debug)]
pub struct Term {
    pub form: Form,
    pub parts: Vec<Term>,
    /// Those of the text that it was read from.
    pub tokens: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Literal(Datum),
    Name(String),
    Path(String),
    /// A list, and then a position or a condition.
    Filter,
    Negate,
    Arithmetic(Operator),
    Compare(Comparison),
    And,
    Or,
    If,
    /// A value, and then the tests of which it must meet one.
    In,
    /// A cell's tests. With none, it is a dash.
    Tests {
        is_negated: bool,
    },
    /// The test `< 5`.
    Limit(Comparison),
    /// With whether each end is included.
    Range([bool; 2]),
    Between,
    InstanceOf(String),
    List,
    Context(Vec<String>),
    /// What each variable goes through, and then the body.
    Loop(Loop, Vec<String>),
    /// The `1..5` that a variable goes through.
    Span,
    /// The names of its parameters, and their types or blanks.
    Function(Vec<String>, Vec<String>),
    Library(&'static Function),
    /// A function of the user's, and then its arguments, with their names if they have any.
    Call(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loop {
    For,
    Some,
    Every,
}

/// Terms are equal when they say the same thing, wherever they were written.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form && self.parts == other.parts
    }
}

impl Term {
    pub fn new(form: Form, parts: impl Into<Vec<Self>>) -> Self {
        let parts = parts.into();
        let written = || parts.iter().map(|it| &it.tokens).filter(|it| !it.is_empty());
        let tokens = written().map(|it| it.start).min().unwrap_or(0)..written().map(|it| it.end).max().unwrap_or(0);
        Self { form, parts, tokens }
    }

    pub fn of(datum: Datum) -> Self {
        Self::new(Form::Literal(datum), [])
    }

    pub fn null() -> Self {
        Self::of(Datum::Null)
    }

    pub fn named(name: &str) -> Self {
        Self::new(Form::Name(name.to_owned()), [])
    }

    pub fn path(self, key: &str) -> Self {
        Self::new(Form::Path(key.to_owned()), [self])
    }

    /// A call of one of FEEL's own functions.
    pub fn calling(name: &str, arguments: impl Into<Vec<Self>>) -> Self {
        Function::named(name).map_or_else(Self::null, |function| Self::new(Form::Library(function), arguments))
    }

    pub fn name(&self) -> Option<&str> {
        if let Form::Name(name) = &self.form { Some(name) } else { None }
    }

    pub fn is_null(&self) -> bool {
        self.form == Form::Literal(Datum::Null)
    }

    pub fn size(&self) -> usize {
        1 + self.parts.iter().map(Self::size).sum::<usize>()
    }

    pub fn height(&self) -> usize {
        1 + self.parts.iter().map(Self::height).max().unwrap_or(0)
    }

    pub fn has(&self, is_meant: &impl Fn(&Self) -> bool) -> bool {
        is_meant(self) || self.parts.iter().any(|part| part.has(is_meant))
    }

    /// The names that this term gives a meaning within one of its parts.
    pub fn bound_in(&self, part: usize) -> &[String] {
        static ITEM: std::sync::LazyLock<[String; 1]> = std::sync::LazyLock::new(|| ["item".to_owned()]);
        match &self.form {
            Form::Context(names) | Form::Loop(_, names) => &names[..part],
            Form::Function(names, _) => names,
            Form::Filter if part == 1 => &*ITEM,
            _ => &[],
        }
    }

    /// Whether it reads such a name from outside itself.
    pub fn reads(&self, is_meant: &dyn Fn(&str) -> bool) -> bool {
        let part_reads = |(index, part): (usize, &Self)| match self.bound_in(index) {
            [] => part.reads(is_meant),
            bound => part.reads(&|name| is_meant(name) && bound.iter().all(|it| it != name)),
        };
        self.name().is_some_and(is_meant) || self.parts.iter().enumerate().any(part_reads)
    }

    /// Whether it gives the same value whatever the inputs and the day.
    pub fn is_constant(&self) -> bool {
        !self.reads(&|_| true) && !self.has(&|it| matches!(it.form, Form::Library(function) if function.reads_clock()))
    }

    /// The term, or the branches that it chooses from.
    pub fn outcomes(&self) -> Vec<&Self> {
        if self.form == Form::If { self.parts[1..].iter().flat_map(Self::outcomes).collect() } else { vec![self] }
    }

    /// Names a part that nothing here can work out.
    pub fn unsupported(&self) -> Option<String> {
        let own = match &self.form {
            Form::Range(_) | Form::Limit(_) => Some("range as a value".to_owned()),
            Form::Function(..) => Some("function as a value".to_owned()),
            Form::Call(_) => Some(format!("function {}", self.parts[0])),
            _ => None,
        };
        let of_part = |(index, part): (usize, &Self)| match (&self.form, &part.form) {
            (Form::Tests { .. }, _) => part.unsupported_as_test(),
            (Form::In, _) if index > 0 => part.unsupported_as_test(),
            (Form::Library(function), Form::Function(..)) if function.name == "sort" && index == 1 => {
                part.parts[0].unsupported()
            }
            _ => part.unsupported(),
        };
        own.or_else(|| self.parts.iter().enumerate().find_map(of_part))
    }

    fn unsupported_as_test(&self) -> Option<String> {
        match self.form {
            Form::Range(_) | Form::Limit(_) => self.parts.iter().find_map(Self::unsupported),
            Form::List => self.parts.iter().find_map(Self::unsupported_as_test),
            _ => self.unsupported(),
        }
    }

    /// A test as a condition on `subject`, where its form alone says how.
    pub fn as_condition(&self, subject: &Self) -> Option<Self> {
        let compared = |comparison, limit: &Self| Self {
            tokens: self.tokens.clone(),
            ..Self::new(Form::Compare(comparison), [subject.clone(), limit.clone()])
        };
        match self.form {
            Form::Limit(comparison) => Some(compared(comparison, &self.parts[0])),
            Form::Range([has_low, has_high]) => {
                let low = compared(if has_low { Comparison::AtLeast } else { Comparison::Greater }, &self.parts[0]);
                let high = compared(if has_high { Comparison::AtMost } else { Comparison::Less }, &self.parts[1]);
                let ends = [(low, 0), (high, 1)].map(|(it, end)| Self { tokens: self.parts[end].tokens.clone(), ..it });
                Some(Self { tokens: self.tokens.clone(), ..Self::new(Form::And, ends) })
            }
            _ => None,
        }
    }

    /// Whether its form makes it a question of its own, and not a value to compare with.
    pub fn is_condition(&self) -> bool {
        !matches!(self.form, Form::Literal(_) | Form::Name(_)) && self.shape(&|_| Shape::Any) == Shape::BOOLEAN
    }

    /// A cell's tests as one condition on `?`. For a Yes or No, a condition is a value like any other.
    pub fn tests_as_condition(&self, tests_truth: bool) -> Self {
        let own = Self::named(OWN_INPUT);
        let condition = |test: &Self| match test.as_condition(&own) {
            Some(condition) => condition,
            None if test.reads(&|name| name == OWN_INPUT) || !tests_truth && test.is_condition() => test.clone(),
            None => Self::new(Form::In, [own.clone(), test.clone()]),
        };
        let any = Self::any_of(self.parts.iter().map(condition).collect());
        let whole = if self.form == (Form::Tests { is_negated: true }) { Self::calling("not", [any]) } else { any };
        Self { tokens: self.tokens.clone(), ..whole }
    }

    pub fn any_of(conditions: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(conditions).map_or_else(|all| Self::new(Form::Or, all), |[only]| only)
    }

    /// With `value` wherever it reads `name`.
    pub fn with(&self, name: &str, value: &Self) -> Self {
        if self.name() == Some(name) {
            return value.clone();
        }
        let replaced = |(index, part): (usize, &Self)| {
            if self.bound_in(index).iter().any(|it| it == name) { part.clone() } else { part.with(name, value) }
        };
        let parts = self.parts.iter().enumerate().map(replaced).collect();
        Self { form: self.form.clone(), parts, tokens: self.tokens.clone() }
    }
}
