//! Tells the user for which inputs a table has a gap or an overlap.

use super::{Evaluator, Gap};
use crate::document::{Diagnostic, Fix, Place, TITLE_ROW};
use crate::language::syntax::print;
use crate::language::typed::{ANYTHING_ELSE, Column, Expression, Solution, SymbolId, ValueSet, Variable};
use crate::values::Value;
use crate::values::text::listed;

/// A table's inputs in one solution.
pub struct Example {
    /// ` when Score is 5`, or nothing.
    pub when: String,
    /// The cells of a row that covers just this case, each with its column.
    pub cells: Vec<(usize, String)>,
}

impl Evaluator<'_> {
    /// Names the table and the inputs for which none of its rows applies.
    pub fn describe_gap(&self, gap: &Gap, solution: &Solution) -> Diagnostic {
        let glossary = &self.model.glossary;
        let (name, arguments) =
            (glossary.entry_name(gap.symbol, gap.entry), glossary.entry_arguments(gap.symbol, gap.entry));
        let columns = || self.columns[gap.symbol.0].iter().filter(|column| column.table.policy.decides());
        let covering = columns().find(|column| {
            column
                .arguments()
                .iter()
                .zip(&arguments)
                .all(|(written, value)| written.literal().is_none_or(|it| it == value))
        });
        let Some(&column) = covering.or(columns().next()) else {
            return Diagnostic::warning(format!("\"{name}\" is null."));
        };
        let Example { when, cells } = self.example(column, gap.symbol, gap.entry, solution);
        if gap.is_clash {
            let message = format!("Several rows of \"{}\" apply{when}, so \"{name}\" is null.", column.table.title);
            return Diagnostic::warning(message)
                .at(Place::new(column.table.id, TITLE_ROW, 0))
                .hint("Keep the rows apart, or use the hit policy F.");
        }
        let warning =
            Diagnostic::warning(format!("No row of \"{}\" applies{when}, so \"{name}\" is null.", column.table.title))
                .at(Place::new(column.table.id, TITLE_ROW, 0))
                .hint("Add a row for this case, or give the output a default, as in \"Bonus [default 0]\".");
        if covering.is_some() && !cells.is_empty() { warning.fix(Fix::AddRow(cells)) } else { warning }
    }

    /// The inputs that an entry's arguments determine.
    pub fn example(&self, column: Column, symbol: SymbolId, entry: usize, solution: &Solution) -> Example {
        let (glossary, table) = (&self.model.glossary, column.table);
        let mut values = vec![Value::Null; table.variables.len()];
        for (written, value) in column.arguments().iter().zip(glossary.entry_arguments(symbol, entry)) {
            written.variable().into_iter().for_each(|index| values[index] = value.clone());
        }
        let named = |(variable, value): (&Variable, &Value)| Variable { name: value.to_string(), ..variable.clone() };
        let variables: Vec<Variable> = table.variables.iter().zip(&values).map(named).collect();
        let known = |input: &&Expression| input.variables().iter().all(|&index| !values[index].is_null());
        let inputs: Vec<_> = table
            .inputs
            .iter()
            .filter(known)
            .filter_map(|input| Some((input, self.reader(solution).value(input, &values).ok()??)))
            .collect();
        let when = listed(
            inputs.iter().map(|(input, value)| format!("{} is {value}", print(input, glossary, &variables))),
            "and",
        );

        // A variable's column is narrowed only where the table's rows narrow it.
        let is_tested = |variable: &Variable| {
            table
                .rows
                .iter()
                .flat_map(|row| &row.conditions)
                .any(|condition| condition.place.column == variable.place.column)
        };
        let narrowed = table
            .variables
            .iter()
            .zip(&values)
            .filter(|(variable, value)| !value.is_null() && is_tested(variable))
            .map(|(variable, value)| (variable.place, value.clone()));
        let cell = |(place, value): (Place, Value)| {
            let written = |value: Value| print(&Expression::of(value), glossary, &table.variables);
            if !value.to_string().starts_with(ANYTHING_ELSE) {
                return (place.column as usize, written(value));
            }
            let mut named = ValueSet::default();
            for test in table.rows.iter().flat_map(|row| &row.conditions).filter(|it| it.place.column == place.column) {
                test.walk(&mut |part| named.extend(part.literal().filter(|_| part.place == test.place).cloned()));
            }
            let named: Vec<String> = named.into_iter().map(written).collect();
            (
                place.column as usize,
                if named.is_empty() { "-".to_owned() } else { format!("Not({})", named.join(", ")) },
            )
        };
        let cells = narrowed.chain(inputs.into_iter().map(|(input, value)| (input.place, value))).map(cell).collect();
        Example { when: if when.is_empty() { when } else { format!(" when {when}") }, cells }
    }
}
