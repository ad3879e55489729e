//! Reads a solution off the values of the ground terms.

use std::sync::Arc;

use cdmn_model::typed::{Base, Glossary};
use cdmn_model::{Interpretation, Solution, Value};

use super::Ground;
use super::stores::Store;
use super::values::value_of;
use crate::problem::{Term, Values};

pub struct Decoder {
    symbols: Vec<Reading>,
    texts: Vec<Arc<str>>,
}

enum Reading {
    /// Shared by all solutions.
    Fixed(Interpretation),
    Function(Vec<Ground>, Base),
    Relation(Vec<(usize, Term)>),
}

impl Decoder {
    pub(super) fn new(glossary: &Glossary, stores: Vec<Store>, texts: Vec<Arc<str>>) -> Self {
        let reading = |(store, symbol): (Store, &cdmn_model::typed::Symbol)| match store {
            Store::Function { entries, is_known: true } => {
                Reading::Fixed(Interpretation::Function(entries.iter().filter_map(Ground::known).cloned().collect()))
            }
            Store::Relation { entries, is_known: true } => {
                Reading::Fixed(Interpretation::Relation(entries.iter().map(|(entry, _)| *entry).collect()))
            }
            Store::Function { entries, .. } => Reading::Function(entries, glossary[symbol.result].base),
            Store::Relation { entries, .. } => Reading::Relation(entries),
            Store::Pending | Store::Lazy(_) => Reading::Relation(Vec::new()),
        };
        Self { symbols: stores.into_iter().zip(&glossary.symbols).map(reading).collect(), texts }
    }

    /// The terms whose values `solution` reads.
    pub fn roots(&self) -> Vec<Term> {
        let mut roots = Vec::new();
        for reading in &self.symbols {
            match reading {
                Reading::Fixed(_) => {}
                Reading::Relation(entries) => roots.extend(entries.iter().map(|(_, holds)| *holds)),
                Reading::Function(entries, _) => {
                    for entry in entries {
                        if let Ground::Open { term, null } = entry {
                            roots.extend([*term, *null]);
                        }
                    }
                }
            }
        }
        roots
    }

    pub fn texts(&self) -> &[Arc<str>] {
        &self.texts
    }

    /// The name and term of each entry that the data leaves open.
    pub fn legend(&self, glossary: &Glossary) -> Vec<(String, Term)> {
        let entries = |reading: &Reading| -> Vec<(usize, Term)> {
            match reading {
                Reading::Fixed(_) => Vec::new(),
                Reading::Relation(entries) => entries.clone(),
                Reading::Function(entries, _) => entries
                    .iter()
                    .enumerate()
                    .filter_map(
                        |(entry, it)| if let Ground::Open { term, .. } = it { Some((entry, *term)) } else { None },
                    )
                    .collect(),
            }
        };
        glossary
            .symbol_ids()
            .flat_map(|symbol| {
                entries(&self.symbols[symbol.0])
                    .into_iter()
                    .map(move |(entry, term)| (glossary.entry_name(symbol, entry), term))
            })
            .collect()
    }

    /// Roughly the bytes that each further solution takes.
    pub fn solution_size(&self) -> usize {
        let size = |reading: &Reading| match reading {
            Reading::Fixed(_) => 0,
            Reading::Function(entries, _) => 32 + entries.len() * size_of::<Value>(),
            Reading::Relation(entries) => 32 + entries.len() * size_of::<usize>(),
        };
        128 + self.symbols.iter().map(|reading| size_of::<Interpretation>() + size(reading)).sum::<usize>()
    }

    pub fn solution(&self, values: &Values) -> Solution {
        let interpret = |reading: &Reading| match reading {
            Reading::Fixed(interpretation) => interpretation.clone(),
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
            Ground::Open { term, .. } => value_of(&values[*term], base, |code| self.texts.get(code).cloned()),
        }
    }
}
