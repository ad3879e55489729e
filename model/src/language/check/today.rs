//! Where `today()` is set: by the request, or by a data table.

use super::{Question, data_tables, filled_rows};
use crate::document::{Diagnostic, HEADER_ROW, Place, Table};
use crate::language::syntax::read_plain_value;
use crate::language::typed::Today;
use crate::values::spelling::Spelling;
use crate::values::{Base, Temporal, Value, text};

pub const TODAY: &str = "today()";

pub(super) fn is_today(name: &str) -> bool {
    text::keyword(name).replace(' ', "") == TODAY
}

/// The date in a setting such as `today()=2026-12-20`.
pub(super) fn in_setting(setting: &str) -> Option<&str> {
    setting.split_once('=').filter(|(name, _)| is_today(name)).map(|(_, date)| date)
}

pub(crate) fn cell(tables: &[&Table]) -> Option<Place> {
    data_tables(tables).find_map(|table| {
        let column = table.output_columns().find(|&column| is_today(table.text(HEADER_ROW, column)))?;
        Some(table.place(filled_rows(table).next()?, column))
    })
}

pub(super) fn read_date(written: &str) -> Result<Value, Diagnostic> {
    let (plain, base) = (text::plain(written), Base::Temporal(Temporal::Date));
    let standard = Spelling::default().standard(&plain, base)?;
    read_plain_value(standard.as_deref().unwrap_or(&plain), base)
        .ok_or_else(|| Diagnostic::error(format!("\"{plain}\" is not a date for {TODAY}.")).hint(Temporal::Date.hint()))
}

pub(super) fn read(tables: &[&Table], question: &Question, report: &mut Vec<Diagnostic>) -> Today {
    let requested = question.settings.iter().rev().find_map(|setting| Some((in_setting(setting)?, Place::REQUEST)));
    let written = || {
        let place = cell(tables)?;
        let table = tables.iter().find(|table| table.id == place.table)?;
        Some((table.text(place.row as usize, place.column as usize), place)).filter(|(date, _)| !text::is_dash(date))
    };
    let given = requested.or_else(written).map(|(date, place)| read_date(date).map_err(|it| report.push(it.at(place))));
    Today::new(given.and_then(Result::ok))
}
