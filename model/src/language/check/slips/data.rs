//! Names in a data table that are not the one thing they seem: `Smith, John`, `ann` beside `Ann`, or `Total`.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::Slips;
use crate::document::{Diagnostic, Fix, Place, Table};
use crate::language::check::{data_tables, filled_rows, headers, leaves_values_to_data};
use crate::language::syntax::split_list;
use crate::language::typed::Variable;
use crate::values::{Base, Number, Value, text};

const NAME_ENDINGS: [&str; 8] = ["inc", "ltd", "llc", "co", "corp", "plc", "jr", "sr"];
const TOTALS: [&str; 5] = ["total", "totals", "sum", "subtotal", "grand total"];

impl Slips<'_> {
    /// Where the type lists its values, such a name is a mistake or is known as a whole.
    pub(super) fn misread_names(self, tables: &[&Table]) -> Vec<Diagnostic> {
        let glossary = &self.model.glossary;
        let is_open = |it: &&Variable| {
            let it = &glossary[it.type_id];
            it.base == Base::Text && it.place.is_some_and(|values| leaves_values_to_data(self.document.text(values)))
        };
        let of_table = |table: &Table| {
            let (variables, _) = headers::variables(table, glossary, &mut Vec::new());
            let slips = |it| [pairs_in(table, it), case_twins_in(table, it), total_row_in(table, it)];
            variables.iter().filter(is_open).flat_map(slips).flatten().collect::<Vec<_>>()
        };
        data_tables(tables).flat_map(of_table).collect()
    }
}

fn names<'a>(table: &'a Table, variable: &Variable) -> Vec<(Place, Cow<'a, str>)> {
    let column = variable.place.column as usize;
    filled_rows(table).map(|row| (table.place(row, column), text::plain(table.text(row, column)))).collect()
}

/// A list of two is common, so something else must point to one name.
fn pairs_in(table: &Table, variable: &Variable) -> Option<Diagnostic> {
    let is_pair = |name: &str| split_list(name).count() == 2 && !name.contains('"');
    let (mut pairs, others): (Vec<_>, Vec<_>) = names(table, variable).into_iter().partition(|(_, name)| is_pair(name));
    let are_full_names = others.iter().all(|(_, name)| name.contains(' ') && !name.contains(','));
    let is_two_words = |name: &str| name.split_whitespace().count() == 2;
    let has_ending = |name: &str| {
        NAME_ENDINGS.iter().any(|it| name.trim_end_matches('.').to_lowercase().ends_with(&format!(", {it}")))
    };
    let are_all_pairs = others.is_empty() && pairs.len() > 2;
    pairs.retain(|(_, name)| {
        are_all_pairs || has_ending(name) || !others.is_empty() && are_full_names && is_two_words(name)
    });
    let (first, name) = pairs.first()?;
    let warning = Diagnostic::warning(format!("\"{name}\" is read as a list of two.")).at(*first);
    let steps = pairs.iter().map(|(place, name)| (*place, Fix::Replace(Value::text(name).to_cell_text()))).collect();
    let fix = Fix::Several { label: "Read each as one name".to_owned(), steps };
    Some(warning.hint("A name with a comma in it needs quotes around it.").fix(fix))
}

fn case_twins_in(table: &Table, variable: &Variable) -> Option<Diagnostic> {
    let mut spellings = BTreeMap::new();
    // Single letters and short codes often differ by case on purpose.
    names(table, variable).into_iter().filter(|(_, name)| name.len() > 2).find_map(|(place, name)| {
        let first = spellings.entry(name.to_lowercase()).or_insert_with(|| name.clone());
        let message = || format!("\"{name}\" counts as another {} than \"{first}\".", variable.name);
        (*first != name).then(|| Diagnostic::warning(message()).at(place).did_you_mean(first))
    })
}

fn total_row_in(table: &Table, variable: &Variable) -> Option<Diagnostic> {
    let (last, column) = (filled_rows(table).last()?, variable.place.column as usize);
    let name = text::plain(table.text(last, column));
    let adds_up = |column: usize| {
        let number = |row: usize| Number::parse(table.text(row, column));
        let sum =
            filled_rows(table).filter(|&row| row < last).try_fold(Number::ZERO, |sum, row| Some(&sum + &number(row)?));
        sum.is_some() && sum == number(last)
    };
    let is_total = TOTALS.contains(&&*name.trim_end_matches(':').to_lowercase()) && table.output_columns().any(adds_up);
    let message = format!("This row adds up the others, but \"{name}\" counts as one more {}.", variable.name);
    is_total.then(|| {
        Diagnostic::warning(message)
            .at(table.place(last, column))
            .hint("Delete the row. A C+ table can give the total.")
    })
}
