//! FEEL gives null for a mistake, so a table from DMN solves in spite of one.

use super::Slips;
use crate::document::Diagnostic;
use crate::language::typed::RuleTable;
use crate::values::Value;

impl Slips<'_> {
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
