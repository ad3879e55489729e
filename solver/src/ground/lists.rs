//! What the C, R and O tables make of a symbol.

use cdmn_model::Value;
use cdmn_model::typed::SymbolId;

use super::instances::Focus;
use super::stores::Store;
use super::{Ground, Grounded, Grounder, MOST_BYTES, too_large};
use crate::problem::Term;

/// Each value that may be in a list, with when it is.
pub(super) type Items = Vec<(Term, Ground)>;

impl Grounder<'_> {
    pub(super) fn define_lists(&mut self, symbol: SymbolId) -> Grounded {
        let column = self.columns[symbol.0][0];
        let mut found = Vec::new();
        for (rank, row) in column.table.rows.iter().enumerate() {
            let focus = Focus { output: Some(column.index), conditions: &[] };
            self.for_each_instance(column.table, row, focus, &mut |grounder, instance| {
                let targets = grounder.targets(symbol, column.arguments(), instance.bindings)?;
                if let Some((targets, value)) = targets.zip(instance.outputs[column.index].clone()) {
                    let order: Vec<usize> = instance.bindings.iter().map(|binding| binding.position).collect();
                    found.push(((targets[0].0, rank, order), (instance.applies, value)));
                }
                if found.len() > MOST_BYTES / 200 { Err(too_large(row.place)) } else { Ok(()) }
            })?;
        }
        found.sort_by(|a, b| a.0.cmp(&b.0));
        let mut lists = vec![Items::new(); self.glossary.entry_count(symbol)];
        found.into_iter().for_each(|((entry, ..), item)| lists[entry].push(item));
        for items in &mut lists {
            let any = self.terms().or(items.iter().map(|(applies, _)| *applies));
            let default = column.output().default.clone().filter(|_| any != Term::TRUE);
            items.extend(default.map(|default| (self.terms().not(any), Ground::Known(default))));
        }
        let known = |items: &Items| {
            let values = items.iter().map(|(applies, value)| value.known().filter(|_| *applies == Term::TRUE).cloned());
            Some(Ground::Known(Value::List(values.collect::<Option<_>>()?)))
        };
        let store = lists.iter().map(known).collect::<Option<_>>().map_or(Store::Lists(lists), Store::function);
        self.set_store(symbol, store);
        Ok(())
    }
}
