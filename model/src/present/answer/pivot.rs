//! A symbol, or several with one argument, as rows and columns that can be turned, sorted and filtered.

use std::cmp::Ordering;

use super::{Looks, label};
use crate::language::typed::{Base, Entry, Glossary, Model, Solution, SymbolId};
use crate::present::report::tint;
use crate::values::{Number, Value, text};

/// A relation with more entries than this is too sparse to look at as a grid.
const MOST_CELLS: usize = 3_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Decided,
    WorkedOut,
    Given,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pivot {
    pub title: String,
    pub origin: Origin,
    /// One with two arguments or more, whose last goes across. Or else any number that have the same argument, or none.
    pub symbols: Vec<SymbolId>,
}

/// What the user has asked of a pivot.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement {
    pub is_transposed: bool,
    /// The column, or `None` for the labels, and whether the greatest come first. One past the last is the totals.
    pub sort: Option<(Option<usize>, bool)>,
    pub filter: String,
}

pub fn pivots(model: &Model) -> Vec<Pivot> {
    let (glossary, open) = (&model.glossary, model.open_symbols());
    let origin = |it: SymbolId| match (open.contains(&it), model.data[it.0].is_some()) {
        (true, _) => Origin::Decided,
        (_, false) => Origin::WorkedOut,
        _ => Origin::Given,
    };
    let mut symbols: Vec<SymbolId> =
        glossary.symbol_ids().filter(|&it| glossary.entry_count(it) <= MOST_CELLS).collect();
    symbols.sort_by_key(|&it| (origin(it), glossary[it].arguments.is_empty()));
    let mut pivots: Vec<Pivot> = Vec::new();
    for symbol in symbols {
        let (arguments, origin) = (&glossary[symbol].arguments, origin(symbol));
        let goes_with = |it: &&mut Pivot| {
            arguments.len() < 2
                && glossary[it.symbols[0]].arguments == *arguments
                && (it.origin == Origin::Given) == (origin == Origin::Given)
        };
        let title = match (&arguments[..], origin) {
            ([], Origin::Given) => "Given values".to_owned(),
            ([], _) => "Values".to_owned(),
            ([only], Origin::Given) => format!("Data for each {}", glossary[*only].name),
            ([only], _) => format!("For each {}", glossary[*only].name),
            _ => text::capitalized(&glossary[symbol].name),
        };
        match pivots.iter_mut().find(goes_with) {
            Some(pivot) => pivot.symbols.push(symbol),
            None => pivots.push(Pivot { title, origin, symbols: vec![symbol] }),
        }
    }
    pivots
}

/// Rows and columns are counted as they stand: with `is_turned`, what went across goes down.
impl Pivot {
    fn arity(&self, glossary: &Glossary) -> usize {
        glossary[self.symbols[0]].arguments.len()
    }

    pub fn is_grid(&self, glossary: &Glossary) -> bool {
        self.arity(glossary) > 1
    }

    /// How many rows and columns of values it has.
    pub fn size(&self, glossary: &Glossary, is_turned: bool) -> [usize; 2] {
        let (arguments, entries) = (&glossary[self.symbols[0]].arguments, glossary.entry_count(self.symbols[0]));
        let [rows, columns] = match arguments[..] {
            [] => [self.symbols.len(), 1],
            [_] => [entries, self.symbols.len()],
            [.., last] => glossary[last].size().map_or([0, 0], |across| [entries / across.max(1), across]),
        };
        if is_turned { [columns, rows] } else { [rows, columns] }
    }

    pub fn entry(&self, glossary: &Glossary, is_turned: bool, [row, column]: [usize; 2]) -> Entry {
        let [row, column] = if is_turned { [column, row] } else { [row, column] };
        match glossary[self.symbols[0]].arguments[..] {
            [] => (self.symbols[row], 0),
            [_] => (self.symbols[column], row),
            [.., last] => (self.symbols[0], row * glossary[last].size().unwrap_or(0) + column),
        }
    }

    /// The values that name a row. Those of a column are the ones that name it as a row of the turned pivot.
    pub fn labels(&self, glossary: &Glossary, is_turned: bool, row: usize) -> Vec<Value> {
        let (symbol, entry) = self.entry(glossary, is_turned, [row, 0]);
        let mut arguments = glossary.entry_arguments(symbol, entry);
        match (arguments.len(), is_turned) {
            (0, false) | (1, true) => vec![Value::text(&glossary[symbol].name)],
            (0, true) => vec![Value::text("Value")],
            (1, false) => arguments,
            (count, true) => arguments.split_off(count - 1),
            (count, false) => arguments.drain(..count - 1).collect(),
        }
    }

    pub fn label(&self, glossary: &Glossary, is_turned: bool, row: usize) -> String {
        self.labels(glossary, is_turned, row).iter().map(label).collect::<Vec<_>>().join(" · ")
    }

    /// What stands over the labels.
    pub fn corner(&self, glossary: &Glossary, is_turned: bool) -> Vec<String> {
        let names = glossary[self.symbols[0]].arguments.iter().map(|&it| glossary[it].name.clone());
        match (self.arity(glossary), is_turned) {
            (0, _) | (1, true) => vec!["Name".to_owned()],
            (1, false) => names.collect(),
            (count, true) => names.skip(count - 1).collect(),
            (count, false) => names.take(count - 1).collect(),
        }
    }

    /// For each row of a grid: the sum of its numbers, or how many of its cells say Yes or are filled in.
    pub fn totals(&self, glossary: &Glossary, solution: &Solution, is_turned: bool) -> Option<Vec<Number>> {
        let (symbol, [rows, columns]) = (&glossary[self.symbols[0]], self.size(glossary, is_turned));
        let result = &glossary[symbol.result];
        let is_summed =
            result.base.is_numeric() && !glossary.symbols.iter().any(|it| it.arguments.contains(&symbol.result));
        let total = |row: usize| {
            let values = (0..columns)
                .map(|column| self.entry(glossary, is_turned, [row, column]))
                .map(|(it, entry)| solution.value(it, entry));
            match is_summed {
                true => values.filter_map(|it| it.as_number().cloned()).fold(Number::ZERO, |sum, it| &sum + &it),
                false => {
                    Number::from(values.filter(|it| !matches!(it, Value::Null | Value::Bool(false))).count() as i64)
                }
            }
        };
        (self.is_grid(glossary) && (is_summed || symbol.is_optional || result.base == Base::Boolean))
            .then(|| (0..rows).map(total).collect())
    }

    /// The rows that are shown, in their order.
    pub fn rows(&self, glossary: &Glossary, solution: Option<&Solution>, how: &Arrangement) -> Vec<usize> {
        let (is_turned, [rows, columns]) = (how.is_transposed, self.size(glossary, how.is_transposed));
        let value = |row: usize, column: usize| {
            let (symbol, entry) = self.entry(glossary, is_turned, [row, column]);
            solution.map_or(Value::Null, |it| it.value(symbol, entry))
        };
        let words: Vec<String> = how.filter.split_whitespace().map(str::to_lowercase).collect();
        let has = |row: usize, word: &String| {
            let mut cells = (0..columns).map(|column| Looks::show(&value(row, column), None));
            self.label(glossary, is_turned, row).to_lowercase().contains(word)
                || cells.any(|it| it.to_lowercase().starts_with(word))
        };
        let mut shown: Vec<usize> = (0..rows).filter(|&row| words.iter().all(|word| has(row, word))).collect();
        if let Some((column, is_descending)) = how.sort {
            let totals = column.filter(|&it| it >= columns).and_then(|_| self.totals(glossary, solution?, is_turned));
            let key = |row: usize| match (column, &totals) {
                (_, Some(totals)) => vec![totals[row].clone().into()],
                (Some(column), _) if column < columns => vec![value(row, column)],
                _ => self.labels(glossary, is_turned, row),
            };
            let mut keyed: Vec<(Vec<Value>, usize)> = shown.into_iter().map(|row| (key(row), row)).collect();
            let turned = |order: Ordering| if is_descending { order.reverse() } else { order };
            keyed
                .sort_by(|(one, _), (other, _)| one[0].is_null().cmp(&other[0].is_null()).then(turned(one.cmp(other))));
            shown = keyed.into_iter().map(|(_, row)| row).collect();
        }
        shown
    }

    /// The colour of a value that is one of a few kinds, as RGB.
    pub fn tint(glossary: &Glossary, symbol: SymbolId, value: &Value) -> Option<u32> {
        let result = &glossary[glossary[symbol].result];
        let category = match result.base {
            Base::Boolean => value.is_yes().then_some(0),
            Base::Text => result.position(value),
            _ => None,
        };
        category.filter(|_| !glossary[symbol].arguments.is_empty()).map(|category| tint(category, value))
    }
}
