//! What the C, R and O tables make of a symbol.

use super::{Evaluator, Reader, Verdict, demand};
use crate::language::typed::{Column, SymbolId};
use crate::values::Value;

impl Evaluator<'_> {
    pub(super) fn verify_lists(&self, symbol: SymbolId, column: Column, reader: &Reader) -> Verdict {
        let mut lists = vec![Vec::new(); self.model.glossary.entry_count(symbol)];
        self.for_each_instance(column.table, reader, &mut |row, variables| {
            let entry = reader.entry(symbol, column.arguments(), variables)?;
            if let Some((cell, entry)) = row.outputs[column.index].as_ref().zip(entry) {
                lists[entry].extend(reader.value(cell, variables)?);
            }
            Ok(())
        })?;
        lists.into_iter().enumerate().try_for_each(|(entry, list)| {
            let list = if list.is_empty() { column.output().default.iter().cloned().collect() } else { list };
            demand(reader.solution.value(symbol, entry) == Value::List(list.into()), column.output().header.place)
        })
    }
}
