//! The numbers of a model that a planner may want to turn: its data, and the limits written in its rules.

use std::collections::BTreeSet;

use crate::document::{Document, Place, Policy};
use crate::language::typed::Model;
use crate::values::spelling::Spelling;
use crate::values::{Number, NumberFormat, text};

/// Of each symbol's data. A list that is longer is not searched by eye.
const MOST_PER_SYMBOL: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub struct Dial {
    pub name: String,
    pub place: Place,
    pub value: Number,
    pub format: Option<NumberFormat>,
    /// What stands before the number in its cell, such as `<= `.
    test: String,
}

/// Single values first, then the limits in rules, then the rest of the data.
pub fn dials(document: &Document, model: &Model) -> Vec<Dial> {
    let (glossary, mut seen) = (&model.glossary, BTreeSet::new());
    let data = |is_single: bool| {
        let symbols = glossary.symbol_ids().filter(move |&it| glossary[it].arguments.is_empty() == is_single);
        symbols.filter_map(|it| Some((it, model.data[it.0].as_ref()?))).flat_map(|(symbol, data)| {
            data.facts.iter().take(MOST_PER_SYMBOL).filter_map(move |fact| {
                let (cell, value) = (document.cell(fact.place)?, fact.value.as_number()?.clone());
                let format = document.format_of(cell).or_else(|| read_with_format(&cell.text)?.1);
                let name = glossary.entry_name(symbol, fact.entry);
                Some(Dial { name, place: fact.place, value, format, test: String::new() })
            })
        })
    };
    let rules = model.tables.iter().filter(|table| table.policy != Policy::Data);
    let cells = rules.flat_map(|table| table.rows.iter().flat_map(|row| row.outputs.iter().flatten()));
    let limits = cells.take(MOST_PER_SYMBOL).filter_map(|cell| in_rule(document, cell.place));
    data(true).chain(limits).chain(data(false)).filter(|it| seen.insert(it.place)).collect()
}

fn in_rule(document: &Document, place: Place) -> Option<Dial> {
    let (table, cell) = (document.table(place.table)?, text::plain(document.text(place)));
    let number = cell.trim_start_matches(['<', '>', '=', '≤', '≥', ' ']);
    let ((value, format), test) = (read_with_format(number)?, &cell[..cell.len() - number.len()]);
    let header = text::plain(table.text(crate::document::HEADER_ROW, place.column as usize));
    let name = format!("{}: {header} {cell}", document.describe(place));
    Some(Dial { name, place, value, format, test: test.to_owned() })
}

fn read_with_format(typed: &str) -> Option<(Number, Option<NumberFormat>)> {
    let formatted = NumberFormat::read(typed, Spelling::default()).map(|(number, format)| (number, Some(format)));
    formatted.or_else(|| Some((Number::parse(typed)?, None)))
}

impl Dial {
    /// A number as people type it: `80`, `$1,200` or `15%`.
    pub fn read(typed: &str) -> Option<Number> {
        Some(read_with_format(typed.trim())?.0)
    }

    /// About a fifth either way, in round numbers.
    pub fn usual_range(&self) -> [Number; 2] {
        let fifth = self.value.abs().divide(&Number::from(5)).unwrap_or(Number::ONE);
        let reach = if self.value.is_whole() { fifth.ceil().max(Number::from(2)) } else { fifth };
        let low = &self.value - &reach;
        [if self.value.is_negative() { low } else { low.max(Number::ZERO) }, &self.value + &reach]
    }

    /// Values from one end to the other, which are whole if the ends and its own value are.
    pub fn steps(&self, from: &Number, to: &Number, count: usize) -> Vec<Number> {
        Number::spread(from, to, count, [from, to, &self.value].iter().all(|it| it.is_whole()))
    }

    /// Formulas that read its cell follow.
    pub fn turn(&self, document: &mut Document, number: &Number) {
        document.enter(self.place, &format!("{}{number}", self.test.trim_start_matches(['=', ' '])));
    }
}
