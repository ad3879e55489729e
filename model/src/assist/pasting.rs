//! Keeps a pasted name with a comma in it from becoming a list of two.

use crate::document::{FIRST_BODY_ROW, Policy, Table};
use crate::language::check::headers::variables;
use crate::language::syntax::{read_plain_value, split_list, unquote};
use crate::language::typed::{Glossary, Type};
use crate::values::{Base, Value, text};

/// The input columns of a data table, where a comma separates values. Each has its type, if that is known yet.
pub struct PastedColumns<'a>(Vec<(usize, Option<&'a Type>)>);

impl<'a> PastedColumns<'a> {
    pub fn of(table: &Table, glossary: &'a Glossary) -> Self {
        let (variables, _) = variables(table, glossary, &mut Vec::new());
        let type_of =
            |column| variables.iter().find(|it| it.place.column as usize == column).map(|it| &glossary[it.type_id]);
        let inputs = table.input_columns().filter(|_| table.policy() == Some(Policy::Data));
        Self(inputs.map(|column| (column, type_of(column))).collect())
    }

    /// The text in quotes, unless it is plainly a list: of numbers, or of values that the type has already.
    pub fn as_one_value(&self, row: usize, column: usize, pasted: &str) -> Option<String> {
        let (_, it) = self.0.iter().find(|(it, _)| *it == column).filter(|_| row >= FIRST_BODY_ROW)?;
        let cell = text::plain(pasted);
        let is_item = |item: &str| match it {
            Some(it) if it.base == Base::Text => it.position(&Value::text(&unquote(item))).is_some(),
            Some(_) => true,
            None => read_plain_value(item, Base::Real).is_some(),
        };
        let is_list = split_list(&cell).all(|item| is_item(item.text) || unquote(item.text) != item.text);
        (cell.contains(',') && !cell.starts_with('=') && !is_list).then(|| Value::text(&cell).to_cell_text())
    }
}
