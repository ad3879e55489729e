//! Undo and redo. A step is an earlier document, which shares all that has not changed since.

use std::collections::VecDeque;
use std::sync::Arc;

use cdmn_model::Document;

use super::{Editor, Selection};

const MOST_STEPS: usize = 500;

/// Names one state of the document. Undoing returns to the same name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version(u64);

#[derive(Default)]
pub(super) struct History {
    past: VecDeque<Step>,
    future: Vec<Step>,
    current: Version,
    newest: u64,
}

struct Step {
    document: Document,
    selection: Option<Selection>,
    version: Version,
}

impl History {
    pub fn record(&mut self, before: Document, selection: Option<Selection>) {
        self.past.push_back(Step { document: before, selection, version: self.current });
        self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
        self.future.clear();
        self.newest += 1;
        self.current = Version(self.newest);
    }
}

/// Compares only what is no longer shared.
pub(super) fn is_same(before: &Document, after: &Document) -> bool {
    let same_table = |(a, b): (&Arc<cdmn_model::document::Table>, &Arc<cdmn_model::document::Table>)| {
        let same_rows =
            || a.rows.len() == b.rows.len() && a.rows.iter().zip(&b.rows).all(|(a, b)| Arc::ptr_eq(a, b) || a == b);
        Arc::ptr_eq(a, b)
            || (a.id, a.origin, a.sheet, a.inputs, a.split, &a.widths)
                == (b.id, b.origin, b.sheet, b.inputs, b.split, &b.widths)
                && same_rows()
    };
    (before.tables.len(), before.sheets.len()) == (after.tables.len(), after.sheets.len())
        && before.tables.iter().zip(&after.tables).all(same_table)
        && before.sheets.iter().zip(&after.sheets).all(|(a, b)| Arc::ptr_eq(a, b) || a == b)
}

impl Editor {
    pub fn version(&self) -> Version {
        self.history.current
    }

    pub fn can_undo(&self) -> bool {
        !self.history.past.is_empty() || self.draft.is_some()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.future.is_empty()
    }

    /// Takes back the draft if there is one, and else the last gesture.
    pub fn undo(&mut self) {
        if self.draft.take().is_none()
            && let Some(step) = self.history.past.pop_back()
        {
            let left = self.go_to(step);
            self.history.future.push(left);
        }
    }

    pub fn redo(&mut self) {
        self.commit();
        if let Some(step) = self.history.future.pop() {
            let left = self.go_to(step);
            self.history.past.push_back(left);
        }
    }

    /// The step's selection is where its change was made, so it serves in both directions.
    fn go_to(&mut self, step: Step) -> Step {
        let left = Step {
            document: std::mem::replace(&mut self.document, step.document),
            selection: step.selection,
            version: self.history.current,
        };
        (self.selection, self.history.current) = (step.selection, step.version);
        self.settle();
        left
    }
}
