//! The types and symbols that a model declares.

use std::ops::{Bound, Index, RangeBounds};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Expression, Kind};
use crate::document::Place;
use crate::language::feel::Datum;
use crate::values::Base;
use crate::values::calendar::{Today, WEEKDAYS};
use crate::values::{Number, Temporal, Value};

pub type ValueSet = IndexSet<Value, FxBuildHasher>;

#[derive(Clone, Debug)]
pub struct Glossary {
    /// The base types first, at the positions that `TypeId` names.
    pub types: Vec<Type>,
    pub symbols: Vec<Symbol>,
    /// As in DMN, texts that differ only in spaces or typography are different.
    pub has_exact_texts: bool,
    /// Some table reads the local date or clock of a date and time, which converting it to UTC would change.
    pub minds_offsets: bool,
    pub today: Today,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub usize);

#[derive(Clone, Debug)]
pub struct Type {
    pub name: String,
    pub base: Base,
    /// The declared type that this one is a part of.
    pub parent: Option<TypeId>,
    pub domain: Domain,
    /// The Values cell. Base types have none.
    pub place: Option<Place>,
    /// The ends of its range that are worked out from data.
    pub ends: Vec<Expression>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Domain {
    Listed(ValueSet),
    /// Every whole number from the first to the last.
    Span(i64, i64),
    /// Every number of the base type within the bounds, when those are too many to count.
    Interval(Bound<Number>, Bound<Number>),
    AnyText,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    /// The name cut around the arguments: one more piece than there are arguments.
    pub pieces: Vec<String>,
    pub arguments: Vec<TypeId>,
    pub result: TypeId,
    /// Relations and Booleans are No, not null, where nothing says otherwise.
    pub is_relation: bool,
    /// Each value is a list of values of the result type: it is declared so, or a C, R or O table sets it.
    pub is_list: bool,
    /// For a list that holds one part of every item of a list of structures: the name of that list.
    pub per: Option<String>,
    /// Its type says "or null", so a value may be left empty.
    pub is_optional: bool,
    /// Its type says "or any": it is a guess, which gives way to a setting of another kind.
    pub is_guess: bool,
    pub place: Place,
}

impl TypeId {
    pub const BOOLEAN: Self = Self(0);
    pub const INT: Self = Self(1);
    pub const REAL: Self = Self(2);
    pub const TEXT: Self = Self(3);
    /// What `day of week` gives.
    pub const WEEKDAY: Self = Self(4 + Temporal::ALL.len());
    /// Any value of FEEL, held as the text that writes it.
    pub const ANY: Self = Self(Self::WEEKDAY.0 + 1);

    pub fn of(kind: Temporal) -> Self {
        Self(4 + kind as usize)
    }

    pub fn of_base(base: Base) -> Self {
        match base {
            Base::Boolean => Self::BOOLEAN,
            Base::Int => Self::INT,
            Base::Real => Self::REAL,
            Base::Text => Self::TEXT,
            Base::Temporal(kind) => Self::of(kind),
        }
    }
}

impl Default for Glossary {
    fn default() -> Self {
        let unbounded = Domain::Interval(Bound::Unbounded, Bound::Unbounded);
        let base_types = [
            ("Boolean", Base::Boolean, Domain::Listed([false, true].map(Value::Bool).into_iter().collect())),
            ("Int", Base::Int, unbounded.clone()),
            ("Real", Base::Real, unbounded),
            ("String", Base::Text, Domain::AnyText),
        ];
        let temporal_types = Temporal::ALL.map(|kind| {
            let ends = kind.limits().map(|(first, last)| (Bound::Included(first.into()), Bound::Included(last.into())));
            let (first, last) = ends.unwrap_or((Bound::Unbounded, Bound::Unbounded));
            (kind.type_name(), Base::Temporal(kind), Domain::Interval(first, last))
        });
        let weekday = ("Day of week", Base::Text, Domain::Listed(WEEKDAYS.map(Value::text).into_iter().collect()));
        let types =
            base_types.into_iter().chain(temporal_types).chain([weekday, ("Any", Base::Text, Domain::AnyText)]).map(
                |(name, base, domain)| Type {
                    name: name.to_owned(),
                    base,
                    parent: None,
                    domain,
                    place: None,
                    ends: Vec::new(),
                },
            );
        Self {
            types: types.collect(),
            symbols: Vec::new(),
            has_exact_texts: false,
            minds_offsets: false,
            today: Today::default(),
        }
    }
}

impl Glossary {
    pub fn declared_types(&self) -> impl Iterator<Item = (TypeId, &Type)> {
        self.types.iter().enumerate().filter(|(_, it)| it.place.is_some()).map(|(index, it)| (TypeId(index), it))
    }

    pub fn type_named(&self, name: &str) -> Option<TypeId> {
        self.declared_types().find(|(_, it)| it.name == name).map(|(id, _)| id)
    }

    pub fn symbol_ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId)
    }

    pub fn symbol_named(&self, name: &str) -> Option<SymbolId> {
        self.symbols.iter().position(|symbol| symbol.name == name).map(SymbolId)
    }

    /// The type and those that it is a part of.
    pub fn lineage(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    /// How many combinations of arguments the symbol has. Each is an *entry*, numbered in the order of the types' values.
    pub fn entry_count(&self, symbol: SymbolId) -> usize {
        self[symbol]
            .arguments
            .iter()
            .fold(1, |count: usize, &argument| count.saturating_mul(self[argument].size().unwrap_or(0)))
    }

    /// `None` when an argument is outside its type.
    pub fn entry<'a>(&self, symbol: SymbolId, arguments: impl IntoIterator<Item = &'a Value>) -> Option<usize> {
        let mut pairs = self[symbol].arguments.iter().zip(arguments);
        pairs.try_fold(0usize, |entry, (&id, value)| {
            entry.checked_mul(self[id].size()?)?.checked_add(self[id].position(value)?)
        })
    }

    pub fn entry_arguments(&self, symbol: SymbolId, mut entry: usize) -> Vec<Value> {
        let mut arguments: Vec<Value> = Vec::with_capacity(self[symbol].arguments.len());
        for &id in self[symbol].arguments.iter().rev() {
            let size = self[id].size().unwrap_or(1).max(1);
            arguments.push(self[id].value(entry % size));
            entry /= size;
        }
        arguments.reverse();
        arguments
    }

    /// The header row of a data table for symbols that take the same arguments.
    pub fn data_headers(&self, symbols: &[SymbolId]) -> Vec<String> {
        let types = symbols.first().map_or(&[][..], |&symbol| &self[symbol].arguments);
        let (mut headers, mut variables) =
            (vec![crate::document::Policy::Data.code().to_owned()], Vec::<String>::new());
        for &id in types {
            let name = &self[id].name;
            let is_taken = |it: &String| {
                variables.contains(it)
                    || self.symbol_named(it).is_some()
                    || self.types.iter().any(|other| other.position(&Value::text(it)).is_some())
            };
            let initial = name.chars().find(|letter| letter.is_alphabetic()).unwrap_or('x').to_lowercase();
            let own = Some(name.clone()).filter(|_| types.iter().filter(|&&other| other == id).count() == 1);
            let variable = own
                .into_iter()
                .chain((1..).map(|number| format!("{initial}{number}")))
                .find(|it| !is_taken(it))
                .unwrap_or_default();
            headers.push(if variable == *name { variable.clone() } else { format!("{name} called {variable}") });
            variables.push(variable);
        }
        headers.extend(symbols.iter().map(|&symbol| self[symbol].applied_to(&variables)));
        headers
    }

    pub fn entry_expression(&self, symbol: SymbolId, entry: usize) -> Expression {
        Expression::unwritten(Kind::Apply(
            symbol,
            self.entry_arguments(symbol, entry).into_iter().map(Expression::of).collect(),
        ))
    }

    /// `color of Belgium`.
    pub fn entry_name(&self, symbol: SymbolId, entry: usize) -> String {
        self[symbol].applied_to(self.entry_arguments(symbol, entry))
    }
}

impl Index<TypeId> for Glossary {
    type Output = Type;
    fn index(&self, id: TypeId) -> &Type {
        &self.types[id.0]
    }
}

impl Index<SymbolId> for Glossary {
    type Output = Symbol;
    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }
}

impl Symbol {
    /// Whether only FEEL can look into its values.
    pub fn is_composite(&self) -> bool {
        self.is_list || self.result == TypeId::ANY
    }

    /// Text that reads back as exactly this value of the symbol.
    pub fn cell_text(&self, value: &Value) -> String {
        if self.result == TypeId::ANY { self.datum(value).to_string() } else { value.to_cell_text() }
    }

    /// The value for the eye, where the type Any holds it as its written form.
    pub fn shown(&self, value: Value) -> Value {
        let datum = (self.result == TypeId::ANY).then(|| self.datum(&value));
        datum.map_or(value, |it| {
            it.plain().unwrap_or_else(|| Value::text(&crate::values::lexer::legible(&it.to_string())))
        })
    }

    pub fn datum(&self, value: &Value) -> Datum {
        Datum::of(value, self.result == TypeId::ANY)
    }

    /// The name with these written in place of the type names.
    pub fn applied_to<T: ToString>(&self, arguments: impl IntoIterator<Item = T>) -> String {
        let mut arguments = arguments.into_iter().map(|argument| argument.to_string());
        self.pieces.iter().map(|piece| piece.clone() + &arguments.next().unwrap_or_default()).collect()
    }
}

impl Type {
    /// `None` when the values can't be counted.
    #[inline]
    pub fn size(&self) -> Option<usize> {
        match &self.domain {
            Domain::Listed(values) => Some(values.len()),
            Domain::Span(first, last) => Some((last - first + 1).max(0) as usize),
            Domain::Interval(..) | Domain::AnyText => None,
        }
    }

    #[inline]
    pub fn position(&self, value: &Value) -> Option<usize> {
        match &self.domain {
            Domain::Listed(values) => values.get_index_of(value),
            Domain::Span(first, last) => {
                let whole = value.magnitude()?.to_i64()?;
                (*first..=*last).contains(&whole).then(|| (whole - first) as usize)
            }
            Domain::Interval(..) | Domain::AnyText => None,
        }
    }

    #[inline]
    pub fn value(&self, position: usize) -> Value {
        match &self.domain {
            Domain::Listed(values) => values.get_index(position).cloned().unwrap_or(Value::Null),
            Domain::Span(first, _) => self.base.value((first + position as i64).into()),
            Domain::Interval(..) | Domain::AnyText => Value::Null,
        }
    }

    /// Empty when the values can't be counted.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.size().unwrap_or(0)).map(|position| self.value(position))
    }

    pub fn contains(&self, value: &Value) -> bool {
        match (&self.domain, value) {
            (Domain::Interval(low, high), Value::Number(number) | Value::Temporal(_, number)) => {
                (self.base == Base::Real || number.is_whole()) && (low.as_ref(), high.as_ref()).contains(number)
            }
            (Domain::AnyText, Value::Text(_)) => true,
            _ => self.position(value).is_some(),
        }
    }

    /// What the type holds, to follow "is" or "holds" in a message.
    pub fn describe_values(&self) -> String {
        let numbers = match self.base {
            Base::Int => "whole numbers",
            Base::Temporal(Temporal::Date) => "dates",
            Base::Temporal(Temporal::Time | Temporal::DateTime) => "times",
            Base::Temporal(_) => "durations",
            _ => "numbers",
        };
        let shown = |number: &Number| self.base.value(number.clone());
        match &self.domain {
            Domain::Listed(values) if values.is_empty() => "no values".to_owned(),
            Domain::Listed(values) => crate::values::text::first_few(values, values.len()),
            Domain::Span(first, last) => {
                format!("{numbers} from {} to {}", shown(&(*first).into()), shown(&(*last).into()))
            }
            Domain::AnyText => "any text".to_owned(),
            _ if let Some(kind) = self.base.temporal().filter(|_| self.place.is_none()) => {
                format!("{numbers} written like {}", kind.example())
            }
            Domain::Interval(low, high) => {
                let limit = |bound: &Bound<Number>, closed: &str, open: &str| match bound {
                    Bound::Included(number) => format!(" {closed} {}", shown(number)),
                    Bound::Excluded(number) => format!(" {open} {}", shown(number)),
                    Bound::Unbounded => String::new(),
                };
                format!("{numbers}{}{}", limit(low, "from", "above"), limit(high, "up to", "below"))
            }
        }
    }
}
