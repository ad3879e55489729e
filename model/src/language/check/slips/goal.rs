//! A goal that no table has a say in, and a test of how many solutions there are that the goal cuts short.

use super::Slips;
use crate::document::{Diagnostic, Fix, Place};
use crate::language::check::{Scenario, Subject};
use crate::language::typed::{Expression, Goal, SymbolId};
use crate::values::Value;

impl Slips<'_> {
    pub(super) fn unconnected_goal(self, objective: &Expression) -> Option<Diagnostic> {
        let (model, glossary) = (self.model, &self.model.glossary);
        let (symbol, _) = objective.application().filter(|_| objective.place != Place::REQUEST)?;
        let is_mentioned = |symbol: SymbolId| {
            model.tables.iter().any(|table| {
                let cells = table.rows.iter().flat_map(|row| table.expressions_of(row));
                let mut all = table.outputs.iter().map(|it| &it.header).chain(cells);
                all.any(|it: &Expression| it.symbols().contains(&symbol))
            })
        };
        if model.data[symbol.0].is_some()
            || model.tables.is_empty()
            || objective.symbols().into_iter().any(is_mentioned)
        {
            return None;
        }
        let message = format!(
            "No table says anything about \"{}\", so its best value has nothing to do with the rules.",
            glossary[symbol].name
        );
        let warning = Diagnostic::warning(message).at(objective.place).spanning(objective.text_span());
        let columns = model.defining_columns();
        let is_total = |it: &SymbolId| {
            glossary[*it].arguments.is_empty()
                && glossary[glossary[*it].result].base.is_numeric()
                && !columns[it.0].is_empty()
        };
        Some(match glossary.symbol_ids().filter(is_total).last() {
            Some(total) => warning.did_you_mean(&glossary[total].name),
            None => warning.hint("Add a table that sets it, such as a sum (C+)."),
        })
    }

    pub(super) fn capped_count(self, scenario: &Scenario) -> Option<Diagnostic> {
        let cap = match scenario.goal.as_ref().unwrap_or(&self.model.goal) {
            Goal::Get(cap) => i64::try_from((*cap)?).ok()?,
            Goal::Optimize(..) | Goal::Propagate => 1,
        };
        let test = &scenario.expectations.iter().find(|it| matches!(it.subject, Subject::Solutions))?.test;
        let mut counts = vec![cap.saturating_add(1), i64::MAX];
        test.walk(&mut |part| {
            counts.extend(part.literal().and_then(|it| it.as_number()?.to_i64()).filter(|&it| it > cap))
        });
        let passes = |count: i64| self.known(test, &[Value::from(count)]);
        // Among noughts, a 1 says that there is a solution.
        let table = self.document.table(test.place.table)?;
        let expected = |row: usize| table.text(row, test.place.column as usize).trim();
        if cap == 1 && expected(test.place.row as usize) == "1" && table.body_rows().any(|row| expected(row) == "0") {
            return None;
        }
        // Any number of solutions above the cap is counted as the cap.
        counts.into_iter().any(|count| passes(count) != passes(cap)).then(|| {
            let most = crate::values::text::counted(cap as usize, "solution");
            Diagnostic::warning(format!(
                "The goal gives at most {most}, so this test can't tell whether there are more."
            ))
            .at(test.place)
            .hint(format!("Give the test the goal \"Get all models\", or expect \">= {cap}\"."))
            .fix(Fix::SetInput { header: "Goal".to_owned(), text: "Get all models".to_owned() })
        })
    }
}
