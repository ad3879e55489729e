//! Reads a linked block's cells as values. Outside a column of lists, a cell is one value, whatever commas or brackets it holds.

use super::plan::{Filling, Plan};
use crate::document::{Diagnostic, Stored};
use crate::language::check::cells::unreadable;
use crate::language::typed::{Glossary, TypeId};
use crate::values::content::{self, Mark};
use crate::values::spelling::Spelling;
use crate::values::{Base, Number, Value, text};

/// Cells, by line and field, that are read alike.
pub(super) struct Stretch {
    pub cells: Vec<(usize, usize)>,
    pub type_id: TypeId,
}

/// Which record it is of, its text, and its value if it has one.
type Item<'a> = (usize, &'a str, Option<Value>);

impl Plan<'_> {
    pub(super) fn key_stretch(&self, key: usize) -> Stretch {
        let cells =
            self.keys[key].field.into_iter().flat_map(|field| self.records.iter().map(move |&line| (line, field)));
        Stretch { cells: cells.collect(), type_id: self.keys[key].type_id }
    }

    /// `None` unless it is a grid.
    pub(super) fn heading_stretch(&self, filling: &Filling, glossary: &Glossary) -> Option<Stretch> {
        let across = filling.arguments.iter().position(Option::is_none).filter(|_| !filling.is_list)?;
        let cells = filling.fields.iter().map(|&field| (self.table.heading_line(), field)).collect();
        Some(Stretch { cells, type_id: glossary[filling.symbol].arguments[across] })
    }

    /// Record by record.
    pub(super) fn value_stretch(&self, filling: &Filling, glossary: &Glossary) -> Stretch {
        let lines = filling.margin.as_ref().map_or(&self.records[..], std::slice::from_ref);
        let cells = lines.iter().flat_map(|&line| filling.fields.iter().map(move |&field| (line, field)));
        Stretch { cells: cells.collect(), type_id: glossary[filling.symbol].result }
    }

    /// Those of declared types.
    pub(super) fn stretches(&self, glossary: &Glossary) -> Vec<Stretch> {
        let keys = (0..self.keys.len()).map(|key| self.key_stretch(key));
        let headings = self.fillings.iter().filter_map(|it| self.heading_stretch(it, glossary));
        let typed = self.fillings.iter().filter(|it| glossary[glossary[it.symbol].result].place.is_some());
        keys.chain(headings).chain(typed.map(|it| self.value_stretch(it, glossary))).collect()
    }

    pub(super) fn row_numbers(&self) -> impl Iterator<Item = Value> + use<> {
        (1..=self.records.len() as i64).map(Value::from)
    }

    /// What the block adds to the types that take their values from the data.
    pub fn type_values(&self, glossary: &Glossary) -> Vec<(TypeId, Vec<Value>)> {
        let counted =
            self.keys.iter().filter(|key| key.field.is_none()).map(|key| (key.type_id, self.row_numbers().collect()));
        let read = |it: Stretch| (it.type_id, self.read(&it, glossary).flatten().filter(|it| !it.is_null()).collect());
        let listed = |it: &Filling| {
            let (type_id, items) = self.items(it, glossary)?;
            Some((type_id, items.into_iter().filter_map(|(.., value)| value).collect()))
        };
        counted
            .chain(self.stretches(glossary).into_iter().map(read))
            .chain(self.fillings.iter().filter_map(listed))
            .collect()
    }

    /// Of a column of lists: their type, and each item.
    pub(super) fn items(&self, filling: &Filling, glossary: &Glossary) -> Option<(TypeId, Vec<Item<'_>>)> {
        let (&field, listed) = filling
            .fields
            .first()
            .zip(filling.arguments.iter().position(Option::is_none))
            .filter(|_| filling.is_list)?;
        let type_id = glossary[filling.symbol].arguments[listed];
        let value = |item: &str| match glossary[type_id].base {
            Base::Text => Some(Value::text(&text::plain(item))),
            base => content::value_of(item, base, Spelling::default()),
        };
        let of = |(record, &line): (usize, &usize)| {
            content::items(&self.table.cell_in(line, field).text).map(move |item| (record, item, value(item)))
        };
        Some((type_id, self.records.iter().enumerate().flat_map(of).collect()))
    }

    /// Null for an empty cell. The type itself may not have the value.
    pub(super) fn read<'s>(
        &'s self,
        stretch: &'s Stretch,
        glossary: &Glossary,
    ) -> impl Iterator<Item = Result<Value, Diagnostic>> + use<'s> {
        let (table, base) = (self.table, glossary[stretch.type_id].base);
        let cells = move || {
            stretch.cells.iter().map(move |&(line, field)| (table.cell_in(line, field), table.place_in(line, field)))
        };
        let spelling =
            if base.is_ordered() { table.spelling_in(stretch.cells.iter().copied()) } else { Spelling::default() };
        let has_ticks = base == Base::Boolean && cells().any(|(cell, _)| Mark::of(&cell.text) == Some(Mark::Tick));
        cells().map(move |(cell, place)| {
            let value = match (cell.stored, base) {
                _ if let Some(mistake) = unreadable(cell) => Err(mistake),
                (Stored::Number(_), Base::Int | Base::Real) => Ok(Number::parse(&cell.text).into()),
                (_, Base::Text) if text::is_dash(&cell.text) => Ok(Value::Null),
                (_, Base::Text) => Ok(Value::text(&text::plain(&cell.text))),
                _ if content::is_missing(&cell.text) => Ok(Value::Null),
                (_, Base::Boolean) => truth(&text::plain(&cell.text), has_ticks),
                _ => magnitude(&text::plain(&cell.text), base, spelling),
            };
            value.map_err(|mistake| mistake.at(place))
        })
    }
}

fn truth(cell: &str, has_ticks: bool) -> Result<Value, Diagnostic> {
    let truth = Mark::of(cell).map(|mark| mark.is_yes(has_ticks)).or(matches!(cell, "0" | "1").then_some(cell == "1"));
    let hint = "Write Yes, x, Y or 1 for Yes, and No, N, 0 or nothing for No.";
    truth.map(Value::Bool).ok_or_else(|| Diagnostic::error(format!("\"{cell}\" is not Yes or No.")).hint(hint))
}

fn magnitude(cell: &str, base: Base, spelling: Spelling) -> Result<Value, Diagnostic> {
    spelling.standard(cell, base)?;
    content::value_of(cell, base, spelling).filter(|value| !value.is_null()).ok_or_else(|| match base.temporal() {
        Some(kind) => Diagnostic::error(format!("\"{cell}\" is not a {}.", kind.noun())).hint(kind.hint()),
        None => Diagnostic::error(format!("\"{cell}\" is not a number.")),
    })
}
