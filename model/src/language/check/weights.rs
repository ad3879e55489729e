//! The Weight column of a preference, and what `broken` adds up.

use std::sync::Arc;

use super::rules::Reader;
use crate::document::{Cell, Diagnostic, HEADER_ROW, Place, Policy, Table};
use crate::language::typed::{Expression, Glossary, RuleTable, TypeId};
use crate::values::{Number, text};

pub const WEIGHT: &str = "Weight";

/// The last column, if it is headed Weight and follows some output.
pub(crate) fn headed_column(table: &Table) -> Option<usize> {
    let last = table.output_columns().skip(1).last()?;
    (text::keyword(table.text(HEADER_ROW, last)) == "weight").then_some(last)
}

/// A name in the glossary wins over the word.
pub(crate) fn column(table: &Table, glossary: &Glossary) -> Option<usize> {
    let is_name = |&column: &usize| glossary.symbol_named(&text::plain(table.text(HEADER_ROW, column))).is_some();
    headed_column(table).filter(|column| table.policy() == Some(Policy::Preference) && !is_name(column))
}

/// The table with that column taken for notes, so that it reads as a constraint does.
pub(super) fn set_aside(table: &Table, column: usize) -> Table {
    let mut rest = table.clone();
    Arc::make_mut(&mut rest.rows[HEADER_ROW])[column] = Cell::new("Annotation");
    rest
}

pub(super) fn warn_of_name(table: &Table, report: &mut Vec<Diagnostic>) {
    if let Some(column) = headed_column(table).filter(|_| table.policy() == Some(Policy::Preference)) {
        let name = text::plain(table.text(HEADER_ROW, column));
        let warning = Diagnostic::warning(format!(
            "\"{name}\" is in the glossary, so this column tests it, and holds no weights."
        ));
        report.push(
            warning
                .at(table.place(HEADER_ROW, column))
                .hint(format!("For weights, head it \"{}\".", name.to_uppercase())),
        );
    }
}

impl Reader<'_> {
    pub fn weight(&mut self, place: Place) -> Option<Expression> {
        if text::is_dash(self.text(place)) {
            return None;
        }
        let weight = self.parse(place, Some(TypeId::REAL), false, |parser| parser.whole(Some(TypeId::REAL)));
        let weight = self.keep(weight)?.expression;
        if weight.literal().is_some_and(|it| it.as_number().is_none_or(Number::is_negative)) {
            let mistake = Diagnostic::error("A weight is a number of 0 or more.").at(place);
            return self.keep(Err(mistake.hint("To reward something, prefer it, with a weight above 0.")));
        }
        Some(weight)
    }
}

/// For each preference table: its title, and the weight of what is broken in each row that is on.
pub(super) fn shares(tables: &[RuleTable], switched_off: &[Place]) -> Vec<(String, Vec<Expression>)> {
    let share = |table: &RuleTable| {
        let rows = table.rows.iter().filter(|row| !switched_off.contains(&row.place));
        (table.title.clone(), rows.map(|row| table.broken_weight(row)).collect())
    };
    tables.iter().map(share).collect()
}
