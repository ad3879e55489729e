//! Tells the user where a solution has a gap.

use super::{Evaluator, Gap};
use crate::document::{Place, TITLE_ROW};
use crate::syntax::print;
use crate::text::listed;
use crate::typed::{Expression, Variable};
use crate::{Diagnostic, Solution, Value};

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
        let Some(column) = covering.or(columns().next()) else {
            return Diagnostic::warning(format!("\"{name}\" is null."));
        };
        let table = column.table;
        let mut values = vec![Value::Null; table.variables.len()];
        for (written, value) in column.arguments().iter().zip(&arguments) {
            written.variable().into_iter().for_each(|index| values[index] = value.clone());
        }
        let named = |(variable, value): (&Variable, &Value)| Variable { name: value.to_string(), ..variable.clone() };
        let variables: Vec<Variable> = table.variables.iter().zip(&values).map(named).collect();
        let describe = |input: &Expression| {
            let is_known = input.variables().iter().all(|&index| !values[index].is_null());
            let value = is_known.then(|| self.reader(solution).value(input, &values).ok()?)??;
            Some(format!("{} is {value}", print(input, glossary, &variables)))
        };
        let inputs = listed(table.inputs.iter().filter_map(describe), "and");
        let when = if inputs.is_empty() { String::new() } else { format!(" when {inputs}") };
        Diagnostic::warning(format!("No row of \"{}\" applies{when}, so \"{name}\" is null.", table.title))
            .at(Place::new(table.id, TITLE_ROW, 0))
            .hint("Add a row for this case, or give the output a default, as in \"Bonus [default 0]\".")
    }
}
