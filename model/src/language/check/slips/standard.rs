//! FEEL gives null for a mistake, and an import takes an unknown name for an input, so a table from DMN solves in spite of either.

use super::Slips;
use crate::document::Diagnostic;
use crate::language::typed::{Comparison, Kind, RuleTable, TypeId};
use crate::values::{Value, quoted};

impl<'a> Slips<'a> {
    /// A test that is only the name of an input that nothing declared, and that has no value.
    pub(super) fn unquoted_texts(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        let tests = table.rows.iter().flat_map(|row| &row.conditions).filter(|_| table.is_standard);
        tests.filter_map(move |test| {
            let Kind::Compare(Comparison::Equal, _, value) = &*test.kind else { return None };
            let (symbol, _) = value.application()?;
            let it = &self.model.glossary[symbol];
            let is_word = it.is_guess && it.result == TypeId::TEXT && self.document.text(test.place) == it.name;
            let is_open = || {
                self.model.settings.iter().all(|it| it.symbol != symbol) && self.model.open_symbols().contains(&symbol)
            };
            let warning =
                Diagnostic::warning(format!("{} has no quotes, so it is an input that can be any text.", it.name));
            (is_word && !it.name.contains('.') && is_open())
                .then(|| warning.at(test.place).did_you_mean(&quoted(&it.name)))
        })
    }

    pub(super) fn always_null(self, table: &RuleTable) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        let cells = table.rows.iter().flat_map(|row| table.expressions_of(row)).filter(|_| table.is_standard);
        for cell in cells {
            cell.walk(&mut |part| {
                let is_null = part.place == cell.place && part.literal().is_some_and(Value::is_null);
                let written = is_null.then(|| self.document.text(part.place).get(part.text_span())).flatten();
                if let Some(written) = written.filter(|it| !["", "null", "none"].contains(&&*it.to_lowercase())) {
                    let warning =
                        Diagnostic::warning(format!("{written} is always null here, as its parts don't go together."));
                    let hint = "Check for a text where a number is meant, or a date that doesn't exist.";
                    found.push(warning.at(part.place).spanning(part.text_span()).hint(hint));
                }
            });
        }
        found
    }
}
