//! A test for a text that the data never has, though it has something close.

use std::collections::BTreeSet;

use super::Slips;
use crate::document::Diagnostic;
use crate::language::typed::{Comparison, Domain, Expression, Kind, RuleTable};
use crate::values::Value;

const ANYTHING: [&str; 5] = ["any", "all", "anything", "*", "n/a"];
/// Going through the data for each cell is only worth it in a small table.
const MOST_ROWS: usize = 200;

impl<'a> Slips<'a> {
    pub(super) fn unmatched_texts(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        table.rows.iter().take(MOST_ROWS).flat_map(|row| &row.conditions).filter_map(move |test| self.unmatched(test))
    }

    fn unmatched(self, test: &Expression) -> Option<Diagnostic> {
        let Kind::Compare(Comparison::Equal, subject, operand) = &*test.kind else { return None };
        let (Value::Text(written), (symbol, _)) = (operand.literal()?, subject.application()?) else { return None };
        let glossary = &self.model.glossary;
        let data = self.model.data[symbol.0]
            .as_ref()
            .filter(|_| matches!(glossary[glossary[symbol].result].domain, Domain::AnyText))?;
        if data.facts.iter().any(|fact| Some(&fact.value) == operand.literal()) {
            return None;
        }
        let present: BTreeSet<&Value> = data.facts.iter().map(|fact| &fact.value).collect();
        let like = |text: &str| present.iter().find(|it| it.to_string().to_lowercase() == text.trim().to_lowercase());
        let choices: Vec<&str> = written.split(" or ").flat_map(|part| part.split('/')).collect();
        let spelled =
            |text: &&str| like(text).map_or_else(|| Value::text(text.trim()), |it| (*it).clone()).to_cell_text();
        let meant = match like(written) {
            Some(value) => value.to_cell_text(),
            None if ANYTHING.contains(&&*written.to_lowercase()) => "-".to_owned(),
            None if choices.iter().any(|it| like(it).is_some()) => {
                choices.iter().map(spelled).collect::<Vec<_>>().join(", ")
            }
            None => return None,
        };
        let message = format!("This holds only for the exact text \"{written}\", which the data doesn't have.");
        Some(Diagnostic::warning(message).at(test.place).did_you_mean(&meant))
    }
}
