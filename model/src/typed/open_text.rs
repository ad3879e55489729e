//! Which values to try for a symbol that may hold any text.

use petgraph::unionfind::UnionFind;

use super::{Base, Expression, Kind, Model, RuleTable, SymbolId, ValueSet};
use crate::Value;

const ANYTHING_ELSE: &str = "anything else";
/// Texts that no table mentions differ only from each other, so a few of them stand for all.
const MOST_UNMENTIONED: usize = 50;

impl Model {
    /// The texts that `symbol` can be compared with, followed by stand-ins for every other text.
    pub fn texts_to_try(&self, symbol: SymbolId) -> ValueSet {
        let glossary = &self.glossary;
        let meetings = self.meetings();
        let mut groups = UnionFind::new(glossary.symbols.len());
        for (_, left, right) in &meetings {
            if let (Some((left, _)), Some((right, _))) = (left.application(), right.application()) {
                groups.union(left.0, right.0);
            }
        }
        let is_related = |other: SymbolId| groups.equiv(symbol.0, other.0);
        let mut texts = ValueSet::default();
        for (table, left, right) in &meetings {
            for (one, other) in [(left, right), (right, left)] {
                if one.application().is_some_and(|(it, _)| is_related(it)) {
                    texts.extend(other.literal().cloned());
                    texts.extend(
                        other.variable().into_iter().flat_map(|it| glossary[table.variables[it].type_id].values()),
                    );
                }
            }
        }
        self.for_each_expression(&mut |_, part| {
            let Some((applied, arguments)) = part.application() else { return };
            for (argument, &expected) in arguments.iter().zip(&glossary[applied].arguments) {
                if argument.application().is_some_and(|(it, _)| is_related(it)) {
                    texts.extend(glossary[expected].values());
                }
            }
        });
        let columns = self.defining_columns();
        let mut open_entries = 0;
        for other in glossary.symbol_ids().filter(|&other| is_related(other)) {
            let result = &glossary[glossary[other].result];
            texts.extend(result.values().take(if result.base == Base::Text { usize::MAX } else { 0 }));
            texts.extend(self.data[other.0].iter().flat_map(|data| &data.facts).map(|fact| fact.value.clone()));
            texts.extend(self.settings.iter().filter(|it| it.symbol == other).map(|it| it.value.clone()));
            texts.extend(columns[other.0].iter().filter_map(|column| column.output().default.clone()));
            if result.size().is_none() && self.data[other.0].is_none() && columns[other.0].is_empty() {
                open_entries += glossary.entry_count(other);
            }
        }
        texts.retain(|value| matches!(value, Value::Text(_)));
        texts.insert(Value::text(ANYTHING_ELSE));
        texts.extend(
            (2..=open_entries.min(MOST_UNMENTIONED)).map(|number| Value::text(&format!("{ANYTHING_ELSE} ({number})"))),
        );
        texts
    }

    /// Pairs of expressions of which one is compared with, or set to, the other.
    fn meetings(&self) -> Vec<(&RuleTable, &Expression, &Expression)> {
        let mut meetings = Vec::new();
        self.for_each_expression(&mut |table, part| {
            if let Kind::Compare(_, left, right) = &*part.kind {
                meetings.push((table, left, right));
            }
        });
        for table in self.tables.iter().filter(|table| table.policy.decides()) {
            for (output, value) in table.rows.iter().flat_map(|row| table.outputs.iter().zip(&row.outputs)) {
                meetings.extend(value.as_ref().map(|value| (table, &output.header, value)));
            }
        }
        meetings
    }

    fn for_each_expression<'a>(&'a self, visit: &mut impl FnMut(&'a RuleTable, &'a Expression)) {
        for table in &self.tables {
            for expression in table.rows.iter().flat_map(|row| table.expressions_of(row)) {
                expression.walk(&mut |part| visit(table, part));
            }
        }
    }
}
