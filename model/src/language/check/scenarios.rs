//! Reads the Tests tables: given values on the left, and what should follow on the right.

use super::settings::{read_target, read_value};
use super::{filled_rows, goal, today};
use crate::document::{Diagnostic, HEADER_ROW, Place, Policy, Table};
use crate::language::syntax::{Parser, Scope, Typed};
use crate::language::typed::{Expression, Goal, Kind, Setting, TypeId};
use crate::values::{Value, text};

#[derive(Clone, Debug)]
pub struct Scenario {
    /// The row's first cell.
    pub place: Place,
    pub name: String,
    pub settings: Vec<Setting>,
    pub(crate) setting_places: Vec<Place>,
    /// Replaces the model's goal.
    pub goal: Option<Goal>,
    /// What `today()` gives, if the test says.
    pub today: Option<Value>,
    pub expectations: Vec<Expectation>,
    pub mistakes: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Expectation {
    pub subject: Subject,
    /// Where the subject is no expression, the test has it as variable 0.
    pub test: Expression,
    /// The header and the cell, as written.
    pub header: String,
    pub written: String,
}

#[derive(Clone, Debug)]
pub enum Subject {
    /// Must pass in every solution that meets the goal.
    Value(Expression),
    /// How many solutions the goal gives.
    Solutions,
    Objective,
}

pub(super) fn read(tables: &[&Table], scope: Scope) -> Vec<Scenario> {
    let tests = tables.iter().filter(|table| table.policy() == Some(Policy::Tests));
    tests.flat_map(|table| filled_rows(table).map(move |row| read_row(table, row, scope))).collect()
}

fn read_row(table: &Table, row: usize, scope: Scope) -> Scenario {
    let label = text::plain(table.text(row, 0));
    let name = if label.is_empty() || label.parse::<usize>().is_ok() {
        format!("{}, row {}", table.title(), row - 1)
    } else {
        label.into_owned()
    };
    let mut scenario = Scenario {
        place: table.place(row, 0),
        name,
        settings: Vec::new(),
        setting_places: Vec::new(),
        goal: None,
        today: None,
        expectations: Vec::new(),
        mistakes: Vec::new(),
    };
    for column in table.content_columns().filter(|&column| !text::is_dash(table.text(row, column))) {
        read_cell(table, row, column, scope, &mut scenario).unwrap_or_else(|mistake| scenario.mistakes.push(mistake));
    }
    scenario
}

fn read_cell(
    table: &Table,
    row: usize,
    column: usize,
    scope: Scope,
    scenario: &mut Scenario,
) -> Result<(), Diagnostic> {
    let (header, cell, header_place, place) = (
        table.text(HEADER_ROW, column),
        table.text(row, column),
        table.place(HEADER_ROW, column),
        table.place(row, column),
    );
    let is_word =
        |word: &str| text::keyword(header) == word && scope.glossary.symbol_named(&text::plain(header)).is_none();
    if header.trim().is_empty() {
        return Err(Diagnostic::error("This column needs a header.").at(header_place));
    } else if is_word("goal") {
        scenario.goal = Some(goal::read_cell(cell, place, scope)?);
    } else if today::is_today(header) && table.input_columns().contains(&column) {
        scenario.today = Some(today::read_date(cell).map_err(|mistake| mistake.at(place))?);
    } else if table.input_columns().contains(&column) {
        let (symbol, entry) = read_target(header, header_place, scope)?;
        scenario.settings.push(Setting {
            symbol,
            entry,
            value: read_value(cell, symbol, scope.glossary).map_err(|mistake| mistake.at(place))?,
        });
        scenario.setting_places.push(place);
    } else {
        let special = [("solutions", Subject::Solutions), ("objective", Subject::Objective)]
            .into_iter()
            .find(|(word, _)| is_word(word));
        let typed = match special {
            Some(_) => Typed {
                expression: Expression::new(Kind::Variable(0), header_place, 0..0),
                type_id: Some(TypeId::REAL),
            },
            None => Parser::new(scope, header, header_place).whole(None)?,
        };
        let test = Parser::new(scope, cell, place).test(&typed)?;
        let subject = special.map_or(Subject::Value(typed.expression), |(_, subject)| subject);
        scenario.expectations.extend(test.map(|test| Expectation {
            subject,
            test,
            header: text::plain(header).into_owned(),
            written: text::plain(cell).into_owned(),
        }));
    }
    Ok(())
}
