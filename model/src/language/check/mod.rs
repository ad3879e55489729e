//! Turns a document into a typed model, reporting every mistake on its cell.

mod cells;
mod data;
pub(crate) mod data_columns;
pub(crate) mod data_ranges;
mod data_types;
mod declaring;
mod demands;
mod ends;
mod glossary;
pub(crate) mod goal;
pub(crate) mod headers;
pub(crate) mod linked;
mod lists;
mod pins;
mod recursion;
mod request;
mod row;
mod rules;
mod scenarios;
mod settings;
mod sheets;
mod slips;
mod strays;
pub(crate) mod symbols;
#[cfg(test)]
mod tests;
pub(crate) mod today;
mod types;
mod warnings;
pub(crate) mod weights;
mod working_part;

use crate::document::{Diagnostic, DiagnosticKind, Document, GlossaryKind, Policy, Table, TableId, TableKind};
use crate::language::syntax::{Names, Scope};
use crate::language::typed::{Model, Setting};

pub use request::{Question, Sheets};
pub use scenarios::{Expectation, Scenario, Subject};
pub use settings::{read_target, read_value};
pub use today::TODAY;
pub(crate) use types::{leaves_values_to_data, type_name_in};

/// Broken input is normal: the model holds whatever could be read. Solve it only when there are no errors.
#[derive(Clone, Debug, Default)]
pub struct Checked {
    pub model: Model,
    pub names: Names,
    /// The tables on the chosen sheets.
    pub tables: Vec<TableId>,
    pub scenarios: Vec<Scenario>,
    /// The values that the workbook has pinned. They are no part of `model`.
    pub pins: Vec<Setting>,
    /// In the order of the tables and their rows.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn check(document: &Document, question: &Question) -> Checked {
    let mut report = Vec::new();
    let tables = sheets::chosen_tables(document, &question.sheets, &mut report);
    cells::note_hidden(document, &tables, &mut report);
    strays::note(document, &tables, &mut report);
    linked::note_lost(document, &tables, &mut report);
    let unreadable = cells::unreadable_cells(&tables);
    let (mut glossary, broken_names) =
        glossary::read(&tables, today::read(&tables, question, &mut report), &mut report);
    cells::note_dates(&tables, &glossary, &mut report);
    glossary.has_exact_texts = tables.iter().any(|table| table.is_standard());
    settings::drop_wrong_guesses(question, &mut glossary);
    lists::mark_lists(&tables, &mut glossary);
    let mut names = Names::new(&glossary);
    // Any other table may ask which preferences are broken.
    let (preferences, others): (Vec<&Table>, _) = tables.iter().partition(|it| it.policy() == Some(Policy::Preference));
    let mut rule_tables = rules::read(&preferences, Scope::new(&glossary, &names), &mut report);
    names.preferences = Some(weights::shares(&rule_tables, &question.switched_off));
    let scope = Scope::new(&glossary, &names);
    let mut data = data::read(&tables, scope, true, &mut report);
    linked::note_near_misses(&linked::plans(&tables, &glossary, &mut Vec::new()), &glossary, &mut report);
    cells::note_failed_formulas(&tables, &mut report);
    rule_tables.splice(..0, rules::read(&others, scope, &mut report));
    request::switch_off(&question.switched_off, &mut rule_tables, &mut data);
    glossary.minds_offsets = settings::minds_offsets(&rule_tables, &glossary);
    let scope = Scope::new(&glossary, &names);
    let scenarios = scenarios::read(&tables, scope);
    // A broken test is no reason not to solve.
    report.extend(
        scenarios
            .iter()
            .flat_map(|it| &it.mistakes)
            .map(|it| Diagnostic { severity: crate::document::Severity::Warning, ..it.clone() }),
    );
    let pins = pins::read(&tables, scope, &mut report);
    let goal = goal::read(&tables, question, scope, &mut report);
    let settings = settings::read(question, scope, &mut report);
    rule_tables.extend(request::requirements(question, scope, &mut report));

    let model = Model { glossary, tables: rule_tables, data, settings, goal, left_out: Vec::new() };
    rules::check_defaults(&model, &mut report);
    lists::check_uses(&model, &mut report);
    recursion::check(&model, &mut report);
    slips::find(document, &tables, &model, &scenarios, question, &mut report);
    Checked {
        model,
        names,
        scenarios,
        pins,
        tables: tables.iter().map(|table| table.id).collect(),
        diagnostics: tidy(document, report, unreadable, &broken_names),
    }
}

impl Checked {
    /// The model with its pins. A setting of the request goes before a pin.
    pub fn pinned_model(&self) -> Model {
        let is_free =
            |pin: &&Setting| self.model.settings.iter().all(|it| (it.symbol, it.entry) != (pin.symbol, pin.entry));
        let settings = self.model.settings.iter().chain(self.pins.iter().filter(is_free)).cloned().collect();
        Model { settings, ..self.model.clone() }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Leaves out what only follows from another mistake, and sorts the rest.
fn tidy(
    document: &Document,
    mut report: Vec<Diagnostic>,
    unreadable: Vec<Diagnostic>,
    broken_names: &[String],
) -> Vec<Diagnostic> {
    let unreadable_places: rustc_hash::FxHashSet<_> = unreadable.iter().map(|problem| problem.place).collect();
    report.retain(|problem| !unreadable_places.contains(&problem.place));
    report.retain(|problem| {
        let Some((place, span)) = problem.place.zip(problem.span.clone()).filter(|_| !broken_names.is_empty()) else {
            return true;
        };
        let is_in_rules =
            document.table(place.table).is_some_and(|table| !matches!(table.kind, TableKind::Glossary(_)));
        let words = document.text(place).get(span).unwrap_or_default();
        !is_in_rules
            || !matches!(problem.kind, DiagnosticKind::UnknownName(_))
            || !broken_names.iter().any(|name| name.contains(words))
    });
    let wrong: rustc_hash::FxHashSet<_> = report.iter().filter(|it| it.is_error()).map(|it| it.place).collect();
    report.retain(|it| it.kind != DiagnosticKind::PossibleDate || !wrong.contains(&it.place));
    report.iter_mut().for_each(|problem| cells::explain_date(document, problem));
    report.extend(unreadable);
    let order: rustc_hash::FxHashMap<_, _> =
        document.tables.iter().enumerate().map(|(index, table)| (table.id, index)).collect();
    report
        .sort_by_key(|problem| problem.place.map(|place| (order.get(&place.table).copied(), place.row, place.column)));
    report.dedup();
    report
}

fn glossary_tables<'a>(tables: &[&'a Table], kind: GlossaryKind) -> impl Iterator<Item = &'a Table> {
    tables.iter().copied().filter(move |table| table.kind == TableKind::Glossary(kind))
}

fn data_tables<'a>(tables: &[&'a Table]) -> impl Iterator<Item = &'a Table> {
    tables.iter().copied().filter(|table| table.policy() == Some(Policy::Data))
}

/// The body rows that say something.
fn filled_rows(table: &Table) -> impl Iterator<Item = usize> {
    let columns = table.content_columns();
    table.body_rows().filter(move |&row| table.rows[row][columns.clone()].iter().any(|cell| !cell.is_blank()))
}
