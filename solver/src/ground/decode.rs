//! Reads a solution off the values of the ground terms.

use std::collections::BTreeMap;

use cdmn_model::typed::{Base, Glossary, SymbolId};
use cdmn_model::{Interpretation, Number, Solution, Value};

use super::stores::Store;
use super::values::value_of;
use super::{Ground, Texts};
use crate::problem::{Domain, Term, Terms, Values};

pub struct Decoder {
    symbols: Vec<Reading>,
    texts: Texts,
}

#[derive(Clone, Copy)]
pub struct OpenEntry {
    pub symbol: SymbolId,
    pub entry: usize,
    pub term: Term,
    pub null: Term,
    pub base: Base,
}

enum Reading {
    /// Shared by all solutions.
    Fixed(Interpretation),
    Function(Vec<Ground>, Base),
    Relation(Vec<(usize, Term)>),
    Lists(Vec<super::lists::Items>, Base),
}

impl Decoder {
    pub(super) fn new(glossary: &Glossary, stores: Vec<Store>, texts: Texts) -> Self {
        let reading = |(store, symbol): (Store, &cdmn_model::typed::Symbol)| match store {
            Store::Function { entries, is_known: true } => {
                Reading::Fixed(Interpretation::Function(entries.iter().filter_map(Ground::known).cloned().collect()))
            }
            Store::Relation { entries, is_known: true } => {
                Reading::Fixed(Interpretation::Relation(entries.iter().map(|(entry, _)| *entry).collect()))
            }
            Store::Function { entries, .. } => Reading::Function(entries, glossary[symbol.result].base),
            Store::Relation { entries, .. } => Reading::Relation(entries),
            Store::Lists(lists) => Reading::Lists(lists, glossary[symbol.result].base),
            Store::Pending | Store::Lazy(_) => Reading::Relation(Vec::new()),
        };
        Self { symbols: stores.into_iter().zip(&glossary.symbols).map(reading).collect(), texts }
    }

    /// The terms whose values `solution` reads.
    pub fn roots(&self) -> Vec<Term> {
        let mut roots: Vec<Term> = self.open_entries().into_iter().flat_map(|it| [it.term, it.null]).collect();
        for reading in &self.symbols {
            let Reading::Lists(lists, _) = reading else { continue };
            for (applies, value) in lists.iter().flatten() {
                roots.push(*applies);
                if let Ground::Open { term, null } = value {
                    roots.extend([term, null]);
                }
            }
        }
        roots.push(Term::TRUE);
        roots
    }

    /// Whether the symbol is a list that depends on unknowns. Such a list has no open entries and no known values.
    pub fn is_open_list(&self, symbol: SymbolId) -> bool {
        matches!(self.symbols[symbol.0], Reading::Lists(..))
    }

    pub fn texts(&self) -> &Texts {
        &self.texts
    }

    /// The entries that the data leaves open.
    pub fn open_entries(&self) -> Vec<OpenEntry> {
        let mut open = Vec::new();
        for (symbol, reading) in self.symbols.iter().enumerate() {
            let entry = |entry, term, null, base| OpenEntry { symbol: SymbolId(symbol), entry, term, null, base };
            match reading {
                Reading::Fixed(_) | Reading::Lists(..) => {}
                Reading::Relation(entries) => open.extend(
                    entries
                        .iter()
                        .filter(|it| it.1 != Term::TRUE)
                        .map(|&(index, term)| entry(index, term, Term::FALSE, Base::Boolean)),
                ),
                Reading::Function(entries, base) => {
                    open.extend(entries.iter().enumerate().filter_map(|(index, it)| match *it {
                        Ground::Open { term, null } => Some(entry(index, term, null, *base)),
                        Ground::Known(_) => None,
                    }))
                }
            }
        }
        open
    }

    /// For each type and each of its values, the discrete unknowns that have it as an argument.
    pub(super) fn slices(&self, glossary: &Glossary, terms: &Terms) -> Vec<Vec<Vec<Term>>> {
        let mut slices = BTreeMap::<usize, BTreeMap<usize, Vec<Term>>>::new();
        let is_discrete =
            |it: &OpenEntry| terms.domain(it.term).is_some_and(|domain| !matches!(domain, Domain::Real(..)));
        for OpenEntry { symbol, mut entry, term, .. } in self.open_entries().into_iter().filter(is_discrete) {
            for &type_id in glossary[symbol].arguments.iter().rev() {
                let size = glossary[type_id].size().unwrap_or(1);
                slices.entry(type_id.0).or_default().entry(entry % size).or_default().push(term);
                entry /= size;
            }
        }
        slices.into_values().map(|of_type| of_type.into_values().collect()).collect()
    }

    /// The value that the data gives an entry which is not open.
    pub fn known_value(&self, symbol: SymbolId, entry: usize) -> Value {
        match &self.symbols[symbol.0] {
            Reading::Fixed(Interpretation::Function(values)) => values[entry].clone(),
            Reading::Fixed(Interpretation::Relation(entries)) => Value::Bool(entries.binary_search(&entry).is_ok()),
            Reading::Relation(entries) => Value::Bool(entries.binary_search_by_key(&entry, |it| it.0).is_ok()),
            Reading::Lists(..) => Value::Null,
            Reading::Function(entries, _) => entries[entry].known().cloned().unwrap_or(Value::Null),
        }
    }

    pub fn value_of(&self, number: &Number, base: Base) -> Value {
        value_of(number, base, |code| self.texts.get_index(code).cloned())
    }

    /// `None` for null, and for a text that the problem never met.
    pub fn number_of(&self, value: &Value) -> Option<Number> {
        match value {
            Value::Null => None,
            Value::Text(text) => Some((self.texts.get_index_of(text)? as i64).into()),
            _ => Some(super::values::plain_number(value)),
        }
    }

    /// Roughly the bytes that each further solution takes.
    pub fn solution_size(&self) -> usize {
        let size = |reading: &Reading| match reading {
            Reading::Fixed(_) => 0,
            Reading::Lists(lists, _) => lists.iter().map(|items| 64 + items.len() * size_of::<Value>()).sum(),
            Reading::Function(entries, _) => 32 + entries.len() * size_of::<Value>(),
            Reading::Relation(entries) => 32 + entries.len() * size_of::<usize>(),
        };
        128 + self.symbols.iter().map(|reading| size_of::<Interpretation>() + size(reading)).sum::<usize>()
    }

    pub fn solution(&self, values: &Values) -> Solution {
        let interpret = |reading: &Reading| match reading {
            Reading::Fixed(interpretation) => interpretation.clone(),
            Reading::Lists(lists, base) => {
                let list = |items: &super::lists::Items| {
                    let held = items.iter().filter(|(applies, _)| values.holds(*applies));
                    Value::List(held.map(|(_, item)| self.value(item, *base, values)).collect())
                };
                Interpretation::Function(lists.iter().map(list).collect())
            }
            Reading::Relation(entries) => Interpretation::Relation(
                entries.iter().filter(|(_, holds)| values.holds(*holds)).map(|(entry, _)| *entry).collect(),
            ),
            Reading::Function(entries, base) => {
                Interpretation::Function(entries.iter().map(|entry| self.value(entry, *base, values)).collect())
            }
        };
        Solution { symbols: self.symbols.iter().map(interpret).collect() }
    }

    fn value(&self, entry: &Ground, base: Base, values: &Values) -> Value {
        match entry {
            Ground::Known(value) => value.clone(),
            Ground::Open { null, .. } if values.holds(*null) => Value::Null,
            Ground::Open { term, .. } => self.value_of(&values[*term], base),
        }
    }
}
