//! FEEL's own functions: what each takes and gives.

mod dates;
mod lists;
mod numbers;
mod records;
mod texts;

use std::fmt;

use super::run::Outcome;
use super::{Datum, Term};
use crate::values::Base;
use crate::values::calendar::Today;

pub struct Function {
    pub name: &'static str,
    /// The names of its parameters, for each way of calling it.
    ways: &'static [&'static str],
    /// By position. The last goes for any further ones.
    takes: &'static [Takes],
    pub(super) gives: Gives,
    work: Work,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Takes {
    Number,
    Text,
    List,
    /// A list, or its items one by one.
    Several,
    /// A date, with or without a time.
    Day,
    Anything,
}

#[derive(Clone, Copy)]
pub(super) enum Gives {
    Plain(Base),
    List(Option<Base>),
    /// Some items of its first argument.
    SomeItems,
    /// One of its arguments, or of the items of its only one.
    AnItem,
    Unknown,
}

/// `None` stands for null.
#[derive(Clone, Copy)]
enum Work {
    Sure(fn(&[Datum]) -> Option<Datum>),
    MayRefuse(fn(&[Datum]) -> Outcome<Option<Datum>>),
    Clock(fn(&Today) -> Datum),
}

const BOOLEAN: Gives = Gives::Plain(Base::Boolean);
const NUMBER: Gives = Gives::Plain(Base::Real);
const TEXT: Gives = Gives::Plain(Base::Text);
/// After the last parameter of a function that takes any number of arguments.
const MORE: &str = "...";

const fn function(
    name: &'static str,
    ways: &'static [&'static str],
    takes: &'static [Takes],
    gives: Gives,
    work: fn(&[Datum]) -> Option<Datum>,
) -> Function {
    Function { name, ways, takes, gives, work: Work::Sure(work) }
}

impl Function {
    pub fn named(name: &str) -> Option<&'static Self> {
        let all = [numbers::FUNCTIONS, texts::FUNCTIONS, lists::FUNCTIONS, records::FUNCTIONS, dates::FUNCTIONS];
        all.into_iter().flatten().find(|it| it.name == name)
    }

    pub fn takes(&self, position: usize) -> Takes {
        self.takes.get(position).or(self.takes.last()).copied().unwrap_or(Takes::Anything)
    }

    pub(super) fn reads_clock(&self) -> bool {
        matches!(self.work, Work::Clock(_))
    }

    pub(super) fn compares_pairs(&self) -> bool {
        matches!(self.name, "union" | "distinct values")
    }

    /// The arguments in order, if they fit a way of calling it.
    pub fn arranged(&self, names: &[String], arguments: &[Term]) -> Option<Vec<Term>> {
        self.ways.iter().find_map(|way| {
            let parameters: Vec<&str> = way.trim_end_matches(MORE).split(", ").filter(|it| !it.is_empty()).collect();
            let takes_more = way.ends_with(MORE) && names.is_empty() && arguments.len() > parameters.len();
            let named = |parameter: &&str| Some(arguments[names.iter().position(|it| it == parameter)?].clone());
            let arranged =
                if names.is_empty() { Some(arguments.to_vec()) } else { parameters.iter().map(named).collect() };
            arranged.filter(|_| takes_more || arguments.len() == parameters.len())
        })
    }

    pub(super) fn apply(&self, arguments: &[Datum], today: &Today) -> Outcome {
        let gathered =
            (self.takes(0) == Takes::Several && arguments.len() > 1).then(|| [Datum::list(arguments.to_vec())]);
        let arguments = gathered.as_ref().map_or(arguments, |it| &it[..]).iter().enumerate();
        let fitted: Option<Vec<Datum>> = arguments.map(|(position, it)| self.takes(position).fitted(it)).collect();
        Ok(match (self.work, fitted) {
            (_, None) => Datum::Null,
            (Work::Sure(work), Some(arguments)) => work(&arguments).into(),
            (Work::MayRefuse(work), Some(arguments)) => work(&arguments)?.into(),
            (Work::Clock(work), _) => work(today),
        })
    }
}

impl Takes {
    fn fitted(self, argument: &Datum) -> Option<Datum> {
        let single = argument.single();
        match self {
            Self::Number => single.number().map(|_| single.clone()),
            Self::Text => single.words().map(|_| single.clone()),
            Self::Day => single.moment()?.date().map(|_| single.clone()),
            Self::List | Self::Several => (!argument.is_null()).then(|| Datum::list(argument.items().iter().cloned())),
            Self::Anything => Some(argument.clone()),
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name)
    }
}
