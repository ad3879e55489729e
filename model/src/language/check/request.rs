//! Reads what a request adds to the workbook.

use crate::document::{Diagnostic, Place};
use crate::language::syntax::{Parser, Scope, print};
use crate::language::typed::{Comparison, Data, Expression, Kind, Model, RuleTable, Setting, TypeId};

/// What is asked of a workbook, beyond what it says itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Question {
    pub sheets: Sheets,
    /// Replaces the workbook's goal.
    pub goal: Option<String>,
    /// Each reads like `color of Belgium=Red`, or `today()=2026-12-20`.
    pub settings: Vec<String>,
    /// Each reads like `Total Cost > 5`.
    pub requirements: Vec<String>,
    /// The first cells of rows to leave out.
    pub switched_off: Vec<Place>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Sheets {
    /// All of them, unless they hold separate models.
    #[default]
    Automatic,
    All,
    Named(Vec<String>),
}

impl Model {
    /// Adds the condition that an entry compares so with a value.
    pub fn require(&mut self, Setting { symbol, entry, value }: Setting, comparison: Comparison) {
        let (subject, value) = (self.glossary.entry_expression(symbol, entry), Expression::of(value));
        self.require_that(Expression::unwritten(Kind::Compare(comparison, subject, value)));
    }

    pub fn require_that(&mut self, condition: Expression) {
        self.tables.push(RuleTable::requirement(&print(&condition, &self.glossary, &[]), condition));
    }
}

pub(super) fn requirements(question: &Question, scope: Scope, report: &mut Vec<Diagnostic>) -> Vec<RuleTable> {
    let read = |text: &String| {
        let condition = Parser::new(scope, text, Place::REQUEST).whole(Some(TypeId::BOOLEAN));
        Some(RuleTable::requirement(
            text,
            condition
                .map_err(|mistake| report.push(about("the requirement", text, mistake)))
                .ok()?
                .expression
                .false_outside_types(scope.glossary),
        ))
    };
    question.requirements.iter().filter_map(read).collect()
}

/// A table with every row off sets nothing, and a function's entry whose data is off is left to the solver.
pub(super) fn switch_off(rows: &[Place], tables: &mut Vec<RuleTable>, data: &mut [Option<Data>]) {
    if rows.is_empty() {
        return;
    }
    tables.retain_mut(|table| {
        let count = table.rows.len();
        table.rows.retain(|row| !rows.contains(&row.place));
        count == 0 || !table.rows.is_empty()
    });
    data.iter_mut()
        .flatten()
        .for_each(|data| data.facts.retain(|fact| !rows.contains(&Place { column: 0, ..fact.place })));
}

pub(super) fn about(what: &str, text: &str, mistake: Diagnostic) -> Diagnostic {
    Diagnostic { message: format!("In {what} \"{text}\": {}", mistake.message), span: None, fix: None, ..mistake }
}
