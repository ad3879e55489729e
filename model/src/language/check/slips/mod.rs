//! Models that are legal, but surely not what was meant. They keep their meaning, and get a warning with a quick fix.

mod cells;
mod data;
mod edges;
mod goal;
mod known;
mod standard;
mod steps;
mod tables;
mod texts;
mod totals;

use super::{Question, Scenario};
use crate::document::{Diagnostic, Document, Table};
use crate::language::typed::{Model, RuleTable};

/// After this many of one kind in one table, the user knows.
const MOST_PER_TABLE: usize = 20;

#[derive(Clone, Copy)]
struct Slips<'a> {
    document: &'a Document,
    model: &'a Model,
}

/// A table with an error is left alone, since only a part of it was read.
pub(super) fn find(
    document: &Document,
    tables: &[&Table],
    model: &Model,
    scenarios: &[Scenario],
    question: &Question,
    report: &mut Vec<Diagnostic>,
) {
    let errors: Vec<_> = report.iter().filter(|it| it.is_error()).map(|it| it.place.map(|place| place.table)).collect();
    let is_sound = |table: &&RuleTable| document.table(table.id).is_some() && !errors.contains(&Some(table.id));
    let slips = Slips { document, model };
    for table in model.tables.iter().filter(is_sound) {
        report.extend(slips.settled_tests(table).take(MOST_PER_TABLE));
        report.extend(slips.always_null(table).into_iter().take(MOST_PER_TABLE));
        report.extend(slips.unquoted_texts(table).take(MOST_PER_TABLE));
        report.extend(slips.misplaced_percents(table).take(MOST_PER_TABLE));
        report.extend(slips.unmatched_texts(table).take(MOST_PER_TABLE));
        report.extend(slips.texts_like_formulas(table).take(MOST_PER_TABLE));
        report.extend(slips.lost_rows(table).take(MOST_PER_TABLE));
        report.extend(slips.unbracketed_steps(table).take(MOST_PER_TABLE));
        report.extend(slips.extremes_of_one(table).take(MOST_PER_TABLE));
        report.extend(slips.misread_totals(table).take(MOST_PER_TABLE));
        report.extend(slips.unknowns_outside_types(table));
        report.extend(slips.types_for_constants(table));
        report.extend(slips.count_of_one_value(table));
    }
    if errors.is_empty() {
        report.extend(slips.rival_sums());
        report.extend(slips.rival_otherwise());
        report.extend(slips.misread_names(tables));
        let is_whole = question.requirements.is_empty() && question.switched_off.is_empty();
        let objectives = model.goal.objectives().iter().filter(|_| is_whole);
        report.extend(objectives.filter_map(|it| slips.unconnected_goal(&it.expression)));
        report.extend(scenarios.iter().filter(|_| question.goal.is_none()).filter_map(|it| slips.capped_count(it)));
    }
}
