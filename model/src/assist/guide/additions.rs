//! The rows and tables that a finished sentence adds to the model.

use super::sentence::Sentence;
use crate::assist::{Skeleton, declare};
use crate::document::{Document, FIRST_BODY_ROW, GlossaryKind, HEADER_ROW, Place, Policy, Table, TableId, TableKind};
use crate::language::check::weights::WEIGHT;
use crate::language::typed::Glossary;
use crate::values::text;

#[derive(Clone, Debug, Default)]
pub struct Additions {
    pub declarations: Vec<(GlossaryKind, Vec<String>)>,
    pub tables: Vec<Rule>,
    pub goal: Option<String>,
}

/// A table of one row: each column's header and cell.
#[derive(Clone, Debug)]
pub struct Rule {
    pub title: String,
    pub policy: Policy,
    pub inputs: Vec<(String, String)>,
    pub outputs: Vec<(String, String)>,
}

/// A "must", or a "prefer" with its weight.
pub(super) struct Strength(Option<Result<String, String>>);

impl Rule {
    pub(super) fn new(title: impl AsRef<str>, policy: Policy, headers: impl IntoIterator<Item = String>) -> Self {
        let inputs = headers.into_iter().map(|header| (header, "-".to_owned())).collect();
        Self { title: text::capitalized(title.as_ref()), policy, inputs, outputs: Vec::new() }
    }

    pub(super) fn when(mut self, header: impl Into<String>, cell: impl Into<String>) -> Self {
        self.inputs.push((header.into(), cell.into()));
        self
    }

    pub(super) fn then(mut self, header: impl Into<String>, cell: impl Into<String>) -> Self {
        self.outputs.push((header.into(), cell.into()));
        self
    }

    fn table(&self, title: &str) -> Table {
        let columns = || self.inputs.iter().chain(&self.outputs).cloned();
        let headers = [self.policy.code().to_owned()].into_iter().chain(columns().map(|(header, _)| header)).collect();
        let rows = [headers, columns().map(|(_, cell)| cell).collect()];
        Table::new(TableId(0), TableKind::Rules, title, self.inputs.len(), rows)
    }
}

impl Strength {
    pub fn ask(sentence: &mut Sentence) -> Self {
        let is_preferred = sentence.line("This is a").either("Must or prefer", ["must", "prefer"], false);
        Self(is_preferred.then(|| sentence.say("and each time that it is broken counts").number("Weight", "1")))
    }

    pub fn of(self, rule: Rule, glossary: &Glossary) -> Result<Additions, String> {
        let header = if glossary.symbol_named(WEIGHT).is_some() { WEIGHT.to_uppercase() } else { WEIGHT.to_owned() };
        let rule = match self.0.transpose()? {
            Some(weight) => Rule { policy: Policy::Preference, ..rule }.then(header, weight),
            None => rule,
        };
        Ok(Additions { tables: vec![rule], ..Additions::default() })
    }
}

impl Additions {
    pub(super) fn declaring(mut self, kind: GlossaryKind, cells: &[&str]) -> Self {
        self.declarations.push((kind, cells.iter().map(|&cell| cell.to_owned()).collect()));
        self
    }

    pub(super) fn with(mut self, rule: Rule) -> Self {
        self.tables.push(rule);
        self
    }

    /// What to call it in a list of what has been added.
    pub fn summary(&self) -> String {
        let declared =
            self.declarations.iter().find(|(kind, _)| *kind != GlossaryKind::Type).map(|(_, cells)| cells[0].clone());
        self.goal.clone().or(declared).or(self.tables.first().map(|rule| rule.title.clone())).unwrap_or_default()
    }

    /// Gives the cell to show.
    pub fn add_to(&self, document: &mut Document) -> Option<Place> {
        let mut shown = None;
        for (kind, cells) in &self.declarations {
            shown = declare(document, *kind, vec![cells.clone()]);
        }
        for rule in &self.tables {
            let titles = [rule.title.clone()].into_iter().chain((2..).map(|number| format!("{} {number}", rule.title)));
            let title = { titles }.find(|title| document.tables.iter().all(|table| table.title() != *title))?;
            let after = document.tables.iter().rfind(|it| {
                !matches!(it.kind, TableKind::Goal | TableKind::Glossary(GlossaryKind::Pin))
                    && it.policy() != Some(Policy::Tests)
            });
            shown = Some(Place::new(document.add_table(rule.table(&title), after.map(|it| it.id)), FIRST_BODY_ROW, 1));
        }
        if let Some(goal) = &self.goal {
            let existing = document.tables.iter().find(|table| table.kind == TableKind::Goal).map(|table| table.id);
            let id = existing.unwrap_or_else(|| Skeleton::Goal.add_to(document, &Glossary::default(), None));
            let row = document.table(id).map(|table| if table.takes_rows() { table.rows.len() } else { HEADER_ROW })?;
            document.set_text(Place::new(id, row, 0), goal);
        }
        shown
    }
}
