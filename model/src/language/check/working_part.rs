//! What is left of a model without the tables from DMN that can't be read, and all that depends on them.

use std::collections::BTreeMap;

use super::{Checked, Question, check};
use crate::document::{Cell, Diagnostic, Document, Place, TITLE_ROW, TableId};
use crate::language::typed::{Expression, LeftOut, RuleTable, SymbolId};

fn outputs(table: &RuleTable) -> impl Iterator<Item = SymbolId> {
    table.outputs.iter().filter(|_| !table.policy.demands()).filter_map(|it| Some(it.header.application()?.0))
}

impl Checked {
    /// `None` if there are no errors, if some are outside the tables from DMN, or if no table would be left.
    #[doc(hidden)]
    pub fn working_part(&self, document: &Document, question: &Question) -> Option<Self> {
        let mut reasons = BTreeMap::<TableId, (Place, String)>::new();
        for mistake in self.diagnostics.iter().filter(|it| it.is_error()) {
            let place = mistake.place.filter(|it| document.table(it.table).is_some_and(|table| table.is_standard()))?;
            reasons.entry(place.table).or_insert((place, mistake.message.clone()));
        }
        // What a table sets must be known, or its outputs would pass for inputs.
        let is_understood = |id: &TableId| {
            let (read, written) = (self.model.tables.iter().find(|it| it.id == *id), document.table(*id));
            read.zip(written).is_some_and(|(read, written)| read.outputs.len() == written.output_columns().len())
        };
        if reasons.is_empty() || !reasons.keys().all(is_understood) {
            return None;
        }
        self.add_dependents(&mut reasons);
        let (mut rest, mut left_out, glossary) = (document.clone(), Vec::new(), &self.model.glossary);
        rest.tables.retain(|table| !reasons.contains_key(&table.id));
        for table in &self.model.tables {
            let Some((place, reason)) = reasons.remove(&table.id) else { continue };
            for declared in outputs(table).map(|it| glossary[it].place) {
                let row = rest.table_mut(declared.table)?.rows.get_mut(declared.row as usize)?;
                *row = vec![Cell::default(); row.len()].into();
            }
            let names = outputs(table).map(|it| glossary[it].name.clone()).collect();
            left_out.push(LeftOut { title: table.title.clone(), names, place, reason });
        }
        let mut part = check(&rest, question);
        part.model.left_out = left_out;
        (!part.has_errors() && !part.model.tables.is_empty()).then_some(part)
    }

    fn add_dependents(&self, reasons: &mut BTreeMap<TableId, (Place, String)>) {
        let mut users = vec![Vec::new(); self.model.glossary.symbols.len()];
        for table in &self.model.tables {
            let cells = table.rows.iter().flat_map(|row| table.expressions_of(row)).chain(&table.inputs);
            cells.flat_map(Expression::symbols).chain(outputs(table)).for_each(|it| users[it.0].push(table));
        }
        let mut pending: Vec<&RuleTable> = self.model.tables.iter().filter(|it| reasons.contains_key(&it.id)).collect();
        while let Some(table) = pending.pop() {
            for symbol in outputs(table) {
                for user in std::mem::take(&mut users[symbol.0]) {
                    reasons.entry(user.id).or_insert_with(|| {
                        pending.push(user);
                        (
                            Place::new(user.id, TITLE_ROW, 0),
                            format!("It needs \"{}\".", self.model.glossary[symbol].name),
                        )
                    });
                }
            }
        }
    }
}

impl LeftOut {
    pub fn warning(&self) -> Diagnostic {
        Diagnostic::warning(format!("The answer leaves out \"{}\". {}", self.title, self.reason)).at(self.place)
    }
}
