//! A column of names such as `Smith, John`, which a data table reads as lists.

use super::Slips;
use crate::document::{Diagnostic, Fix, Table};
use crate::language::check::{data_tables, filled_rows, headers, leaves_values_to_data};
use crate::language::syntax::split_list;
use crate::language::typed::Variable;
use crate::values::{Base, Value, text};

impl Slips<'_> {
    /// Where the type lists its values, such a name is a mistake or is known as a whole.
    pub(super) fn names_with_commas(self, tables: &[&Table]) -> Vec<Diagnostic> {
        let glossary = &self.model.glossary;
        let is_open = |it: &&Variable| {
            let it = &glossary[it.type_id];
            it.base == Base::Text && it.place.is_some_and(|values| leaves_values_to_data(self.document.text(values)))
        };
        let of_table = |table: &Table| {
            let (variables, _) = headers::variables(table, glossary, &mut Vec::new());
            variables.iter().filter(is_open).filter_map(|it| pairs_in(table, it)).collect::<Vec<_>>()
        };
        data_tables(tables).flat_map(of_table).collect()
    }
}

/// Every cell of the column is a list of just two.
fn pairs_in(table: &Table, variable: &Variable) -> Option<Diagnostic> {
    let column = variable.place.column as usize;
    let quote = |row: usize| {
        let cell = text::plain(table.text(row, column));
        let is_pair = split_list(&cell).count() == 2 && !cell.contains('"');
        is_pair.then(|| (table.place(row, column), Fix::Replace(Value::text(&cell).to_cell_text())))
    };
    let steps: Vec<_> = filled_rows(table).map(quote).collect::<Option<_>>()?;
    let first = steps.first().filter(|_| steps.len() > 2)?.0;
    let message =
        format!("\"{}\" is read as a list of two, as are the cells below.", table.text(first.row as usize, column));
    let warning = Diagnostic::warning(message).at(first).hint("A name with a comma in it needs quotes around it.");
    Some(warning.fix(Fix::Several { label: "Read each as one name".to_owned(), steps }))
}
