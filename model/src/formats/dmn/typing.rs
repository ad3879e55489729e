//! Finds the types that a DMN file leaves out or gets wrong, by what makes its cells check.

use super::draft::Draft;
use super::items::{Certainty, Item};
use crate::document::{Diagnostic, DiagnosticKind, Document, HEADER_ROW, Place};
use crate::language::check::{Checked, Question, check};
use crate::language::syntax::{Parser, Scope};
use crate::values::{Base, Temporal};

/// Each try checks the whole model, so a large one gets fewer.
const MOST_CELLS_CHECKED: usize = 300_000;

struct Attempt {
    document: Document,
    checked: Checked,
    mistakes: Vec<Place>,
}

impl Attempt {
    fn of(draft: &Draft) -> Self {
        let document = draft.document();
        let checked = check(&document, &Question::default());
        let is_mendable = |it: &&Diagnostic| it.is_error() && it.kind != DiagnosticKind::Unsupported;
        let mistakes = checked.diagnostics.iter().filter(is_mendable).filter_map(|it| it.place).collect();
        Self { document, checked, mistakes }
    }

    fn header(&self, place: Place) -> &str {
        self.document.text(Place { row: HEADER_ROW as u32, ..place })
    }

    /// Gives each output whose type was a guess the type of the cell that it is at odds with. False if there is none.
    fn follow_cells(&self, draft: &mut Draft) -> bool {
        let (scope, mut has_changed) = (Scope { is_standard: true, ..self.checked.scope() }, false);
        for &place in &self.mistakes {
            let is_output = self
                .document
                .table(place.table)
                .is_some_and(|it| it.output_columns().contains(&(place.column as usize)));
            let item = draft
                .constants
                .get_mut(self.header(place))
                .filter(|it| is_output && it.certainty == Certainty::Guessed);
            let found = Parser::new(scope, self.document.text(place), place).whole(None).ok().and_then(|it| it.type_id);
            if let Some((item, base)) = item.zip(found.map(|it| scope.glossary[it].base)) {
                let base = Some(if base == Base::Int { Base::Real } else { base });
                has_changed |= std::mem::replace(&mut item.base, base) != base;
            }
        }
        has_changed
    }
}

pub(super) fn settle(mut draft: Draft) -> Document {
    let mut best = Attempt::of(&draft);
    let cells: usize = best.document.tables.iter().map(|table| table.rows.len() * table.width()).sum();
    let mut tries = MOST_CELLS_CHECKED / cells.max(500);
    for _ in 0..tries.min(draft.constants.len()) {
        if !best.follow_cells(&mut draft) {
            break;
        }
        best = Attempt::of(&draft);
    }
    let mut order: Vec<usize> = (0..draft.constants.len()).collect();
    order.sort_by_key(|&index| draft.constants[index].certainty);
    let bases = [Base::Real, Base::Text, Base::Boolean].into_iter().chain(Temporal::ALL.map(Base::Temporal));
    let mut has_improved = true;
    while std::mem::take(&mut has_improved) {
        for (index, base) in order.iter().flat_map(|&index| bases.clone().map(move |base| (index, base))) {
            let Some((name, item)) = draft.constants.get_index_mut(index) else { continue };
            let is_involved =
                |&place: &Place| best.document.text(place).contains(&**name) || best.header(place).contains(&**name);
            if tries == 0 || !item.may_become(base) || !best.mistakes.iter().any(is_involved) {
                continue;
            }
            tries -= 1;
            let before =
                std::mem::replace(item, Item { base: Some(base), certainty: item.certainty, ..Item::default() });
            match Attempt::of(&draft) {
                attempt if attempt.mistakes.len() < best.mistakes.len() => (best, has_improved) = (attempt, true),
                _ => draft.constants[index] = before,
            }
        }
    }
    best.document
}
