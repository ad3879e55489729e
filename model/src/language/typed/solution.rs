//! A value for every entry of every symbol.

use std::sync::Arc;

use crate::language::typed::{Glossary, SymbolId};
use crate::values::Value;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Solution {
    /// In the order of the glossary's symbols.
    pub symbols: Vec<Interpretation>,
}

/// Shared between solutions where it is the same in all, as data is.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Interpretation {
    /// The value of each entry.
    Function(Arc<[Value]>),
    /// The entries that hold, in order.
    Relation(Arc<[usize]>),
}

impl Solution {
    #[inline]
    pub fn value(&self, symbol: SymbolId, entry: usize) -> Value {
        match &self.symbols[symbol.0] {
            Interpretation::Function(values) => values.get(entry).cloned().unwrap_or(Value::Null),
            Interpretation::Relation(entries) => Value::Bool(entries.binary_search(&entry).is_ok()),
        }
    }

    /// Looks a value up by the symbol's glossary name.
    pub fn get(&self, glossary: &Glossary, name: &str, arguments: &[Value]) -> Option<Value> {
        let symbol =
            glossary.symbol_named(name).filter(|&symbol| glossary[symbol].arguments.len() == arguments.len())?;
        Some(self.value(symbol, glossary.entry(symbol, arguments)?))
    }

    /// Each row holds arguments and then, unless the symbol is a relation, the value. A relation has the rows where it holds.
    pub fn rows(&self, glossary: &Glossary, symbol: SymbolId) -> Vec<Vec<Value>> {
        match &self.symbols[symbol.0] {
            Interpretation::Relation(entries) => {
                entries.iter().map(|&entry| glossary.entry_arguments(symbol, entry)).collect()
            }
            Interpretation::Function(values) => {
                let row = |(entry, value): (usize, &Value)| {
                    let mut row = glossary.entry_arguments(symbol, entry);
                    row.push(value.clone());
                    row
                };
                values.iter().enumerate().map(row).collect()
            }
        }
    }
}
