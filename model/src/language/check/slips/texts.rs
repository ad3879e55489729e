//! A test for a text that the data never has, though it has something close.

use std::collections::BTreeSet;

use super::Slips;
use crate::document::Diagnostic;
use crate::language::typed::{Comparison, Domain, Expression, Kind, RuleTable};
use crate::values::{Value, quoted};

const ANYTHING: [&str; 5] = ["any", "all", "anything", "*", "n/a"];
const TEXT_TESTS: &str =
    "Each test on text is written in full: starts with \"A\" or ends with \"B\", or Not(contains \"C\").";
/// Going through the data for each cell is only worth it in a small table.
const MOST_ROWS: usize = 200;

impl<'a> Slips<'a> {
    pub(super) fn unmatched_texts(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        table.rows.iter().take(MOST_ROWS).flat_map(|row| &row.conditions).filter_map(move |test| self.unmatched(test))
    }

    /// Where any text will do, what can't be read otherwise is that very text.
    pub(super) fn texts_like_formulas(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        let rows = table.rows.iter().take(if table.is_standard { 0 } else { MOST_ROWS });
        rows.flat_map(|row| row.conditions.iter().chain(row.outputs.iter().flatten())).filter_map(move |cell| {
            let mut found = None;
            cell.walk(&mut |part| found = found.take().or_else(|| self.text_like_formula(part, cell)));
            found
        })
    }

    fn text_like_formula(self, part: &Expression, cell: &Expression) -> Option<Diagnostic> {
        let (glossary, is_test) = (&self.model.glossary, part != cell);
        let Value::Text(text) = part.literal()? else { return None };
        let is_bare = self.document.text(part.place).get(part.text_span()) == Some(text);
        if !is_bare
            || glossary.declared_types().any(|(_, it)| it.position(part.literal().unwrap_or(&Value::Null)).is_some())
        {
            return None;
        }
        let warning = Diagnostic::warning(format!("This is the exact text \"{text}\"."))
            .at(part.place)
            .spanning(part.text_span());
        let after = |word: &str| {
            Some((text.get(..word.len()).filter(|it| it.eq_ignore_ascii_case(word))?, &text[word.len()..]))
        };
        let joins_a_name = text.contains('&')
            && text
                .split('&')
                .map(str::trim)
                .any(|side| side.starts_with('"') || glossary.symbol_named(side).is_some());
        let call =
            text.split_once('(').filter(|(name, _)| name.len() > 2 && name.bytes().all(|it| it.is_ascii_uppercase()));
        let reads_a_name = |(_, inside): (&str, &str)| glossary.symbols.iter().any(|it| inside.contains(&it.pieces[0]));
        match ["starts with ", "ends with ", "contains ", "like "].into_iter().find_map(after) {
            _ if call.is_some_and(reads_a_name) => {
                Some(warning.hint("That is not one of the functions here. Help lists them."))
            }
            _ if is_test && text.contains(" \"") => Some(warning.hint(TEXT_TESTS)),
            Some((word, rest)) if is_test => Some(warning.did_you_mean(&format!("{word}{}", quoted(rest)))),
            _ if is_test && text.len() > 1 && text.contains('*') => {
                Some(warning.did_you_mean(&format!("like {}", quoted(text))))
            }
            _ if joins_a_name => {
                Some(warning.hint("To join texts with &, each side is a name from the glossary or a text in quotes."))
            }
            _ => None,
        }
    }

    pub(super) fn unmatched(self, test: &Expression) -> Option<Diagnostic> {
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
        let warning = format!("This holds only for the exact text \"{written}\", which the data doesn't have.");
        let warning = Diagnostic::warning(warning).at(test.place);
        if subject.place == test.place {
            let meant = like(written).map(|value| quoted(&value.to_string()));
            let pattern =
                || written.contains('*').then(|| warning.clone().hint("For a pattern, write like in place of =."));
            return meant.map(|it| warning.clone().spanning(operand.text_span()).did_you_mean(&it)).or_else(pattern);
        }
        let meant = match like(written) {
            Some(value) => value.to_cell_text(),
            None if ANYTHING.contains(&&*written.to_lowercase()) => "-".to_owned(),
            None if choices.iter().any(|it| like(it).is_some()) => {
                choices.iter().map(spelled).collect::<Vec<_>>().join(", ")
            }
            None => return None,
        };
        Some(warning.did_you_mean(&meant))
    }
}
