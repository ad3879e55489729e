//! Makes what is pasted mean what it did: a name with a comma is no list of two, and `$1,200` is a number.

use crate::document::{Cell, FIRST_BODY_ROW, GlossaryKind, HEADER_ROW, Policy, TITLE_ROW, Table, TableKind};
use crate::language::check::data_columns::{self, DataColumn};
use crate::language::check::headers::{variable_header, variables};
use crate::language::syntax::{Names, Scope, read_plain_value, split_list, unquote};
use crate::language::typed::{Glossary, Type};
use crate::values::content::{base_of, base_of_all};
use crate::values::spelling::Spelling;
use crate::values::{Base, Value, text};

/// Whether a range that is pasted at this row is a list or grid with its headings, and no rows of the table itself.
pub fn is_ordinary_data(rows: &[Vec<String>], table: &Table, row: usize, glossary: &Glossary) -> bool {
    let [first, second, ..] = rows else { return false };
    let names_a_type = |cell: &String| {
        let name = text::keyword(cell);
        let is_base = ["", "type", "integer", "float", "bool"].contains(&&*name);
        is_base || glossary.types.iter().any(|it| name.starts_with(&it.name.to_lowercase()))
    };
    let is_blank = table
        .content_columns()
        .all(|column| (HEADER_ROW..table.rows.len()).all(|row| text::is_blank(table.text(row, column))));
    first.len().max(second.len()) > 1
        && match table.kind {
            TableKind::Glossary(GlossaryKind::Link) | TableKind::Linked(_) => false,
            TableKind::Glossary(kind) => {
                kind.headers().len() == 1
                    || !rows.iter().filter_map(|row| row.get(1)).take(2).all(names_a_type)
                    || first[0].is_empty()
            }
            TableKind::Goal => true,
            TableKind::Rules => {
                let is_known = variable_header(&first[0], glossary).is_some() && row == HEADER_ROW
                    || Policy::parse(&first[0]).is_some();
                row == TITLE_ROW && table.policy() == Some(Policy::Data)
                    || is_blank && table.holds_data() && !is_known && row == HEADER_ROW
            }
        }
}

/// The cells of a column, each as a number in its format, if they are numbers that have one.
fn formatted(texts: &[&str]) -> Vec<Option<Cell>> {
    let figures: Vec<&str> =
        texts.iter().copied().skip_while(|it| base_of(it).is_none_or(|it| it == Base::Text)).collect();
    let (spelling, are_numbers) =
        (Spelling::of(figures.iter().copied()), base_of_all(&figures).is_some_and(Base::is_numeric));
    texts.iter().map(|text| Cell::formatted(text, spelling).filter(|_| are_numbers)).collect()
}

/// For the rows of a new sheet.
pub fn with_number_formats(mut rows: Vec<Vec<Cell>>) -> Vec<Vec<Cell>> {
    for column in 0..rows.iter().map(Vec::len).max().unwrap_or(0) {
        let numbers =
            formatted(&rows.iter().map(|row| row.get(column).map_or("", |cell| &cell.text)).collect::<Vec<_>>());
        for (row, number) in rows.iter_mut().zip(numbers) {
            number.into_iter().for_each(|number| row[column] = number);
        }
    }
    rows
}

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

    /// What is pasted into a column of data, as numbers in their formats where it is that.
    pub fn as_numbers(table: &Table, column: usize, glossary: &Glossary, texts: &[&str]) -> Vec<Option<Cell>> {
        let (names, (variables, _)) = (Names::new(glossary), variables(table, glossary, &mut Vec::new()));
        let is_of_numbers =
            match data_columns::read(table, column, Scope { variables: &variables, ..Scope::new(glossary, &names) }) {
                _ if table.heads().is_some() => true,
                _ if !table.holds_data() || column <= table.inputs => false,
                Ok(DataColumn::Written(output) | DataColumn::Short(output)) => output
                    .header
                    .application()
                    .is_some_and(|(symbol, _)| glossary[glossary[symbol].result].base.is_numeric()),
                Ok(DataColumn::Grid(symbol)) => glossary[glossary[symbol].result].base.is_numeric(),
                Err(_) => true,
            };
        if is_of_numbers { formatted(texts) } else { Vec::new() }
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
