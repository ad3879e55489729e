//! The result of checking one state of the document.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use cdmn_model::assist::guide::Step;
use cdmn_model::assist::{Completions, alike, complete};
use cdmn_model::document::{Place, TableId};
use cdmn_model::{Checked, Diagnostic, Document, Question, check};

use crate::editor::Version;

/// Everything that an analysis depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Stamp {
    pub version: Version,
    pub draft: Option<(Place, String)>,
    pub question: Question,
}

#[derive(Default)]
pub struct Analysis {
    pub document: Document,
    /// What is solved. Where only some tables from DMN have mistakes, it is the part that works.
    pub checked: Arc<Checked>,
    /// What is edited.
    pub whole: Arc<Checked>,
    /// The mistakes, with what the table checks found.
    pub diagnostics: Vec<Diagnostic>,
    /// The indices of the diagnostics, with those that are alike together.
    pub groups: Vec<Vec<usize>>,
    /// What a half-made model needs next.
    pub next_step: Option<Step>,
    pub(super) findings: Vec<Diagnostic>,
    /// `None` before the first check.
    pub stamp: Option<Stamp>,
    by_place: BTreeMap<Place, Range<usize>>,
    /// Errors and warnings.
    by_table: BTreeMap<TableId, [usize; 2]>,
}

impl Analysis {
    /// Findings of the earlier analysis stay while their tables keep their shape, so that they don't flicker.
    pub(super) fn new(document: Document, stamp: Stamp, earlier: &Self) -> Self {
        let whole = Arc::new(check(&document, &stamp.question));
        let checked = whole.working_part(&document, &stamp.question).map_or_else(|| whole.clone(), Arc::new);
        let shape = |document: &Document, place: Option<Place>| {
            document.table(place?.table).map(|table| (table.rows.len(), table.width()))
        };
        let is_kept = |it: &&Diagnostic| {
            (stamp.draft.is_some() || !checked.has_errors())
                && shape(&document, it.place) == shape(&earlier.document, it.place)
        };
        let findings = earlier.findings.iter().filter(is_kept).cloned().collect();
        let next_step = Step::next(&document, &whole);
        Self { document, checked, whole, next_step, stamp: Some(stamp), ..Self::default() }.with_findings(findings)
    }

    pub(super) fn with_findings(&self, findings: Vec<Diagnostic>) -> Self {
        let mut diagnostics = [&self.whole.diagnostics[..], &findings].concat();
        let order: BTreeMap<_, _> =
            self.document.tables.iter().enumerate().map(|(index, table)| (table.id, index)).collect();
        diagnostics.sort_by_key(|it| it.place.map(|place| (order.get(&place.table).copied(), place)));
        let (mut by_place, mut by_table) = (BTreeMap::new(), BTreeMap::<_, [usize; 2]>::new());
        for (index, diagnostic) in diagnostics.iter().enumerate() {
            let Some(place) = diagnostic.place else { continue };
            by_place.entry(place).or_insert(index..index).end = index + 1;
            by_table.entry(place.table).or_default()[usize::from(!diagnostic.is_error())] += 1;
        }
        Self {
            document: self.document.clone(),
            checked: self.checked.clone(),
            whole: self.whole.clone(),
            stamp: self.stamp.clone(),
            next_step: self.next_step,
            groups: alike(&diagnostics),
            diagnostics,
            findings,
            by_place,
            by_table,
        }
    }

    /// For a variant of the document, which is only solved.
    pub(super) fn instead(&self, document: Document, checked: Arc<Checked>) -> Self {
        Self { document, whole: checked.clone(), checked, stamp: self.stamp.clone(), ..Self::default() }
    }

    pub fn question(&self) -> Question {
        self.stamp.as_ref().map(|stamp| stamp.question.clone()).unwrap_or_default()
    }

    pub fn at(&self, place: Place) -> &[Diagnostic] {
        self.by_place.get(&place).map_or(&[], |range| &self.diagnostics[range.clone()])
    }

    /// How many errors and warnings the table has.
    pub fn counts(&self, table: TableId) -> [usize; 2] {
        self.by_table.get(&table).copied().unwrap_or_default()
    }
}

/// Help with the draft, which needs only the last analysis and so comes at once.
#[derive(Default)]
pub(super) struct Assistance {
    pub place: Option<Place>,
    pub text: String,
    pub completions: Completions,
    pub diagnostics: Vec<Diagnostic>,
}

impl Assistance {
    pub fn new(analysis: &Analysis, document: &Document, place: Place, text: String, caret: usize) -> Self {
        let completions = complete(&analysis.whole, document, place, text.get(..caret).unwrap_or(&text));
        let mut diagnostics = analysis.whole.check_row(document, place);
        diagnostics.retain(|diagnostic| diagnostic.place == Some(place));
        Self { place: Some(place), text, completions, diagnostics }
    }
}
