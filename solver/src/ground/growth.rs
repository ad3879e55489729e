//! Foresees that a row has too many instances, so that it is refused at once and not after filling the memory.

use cdmn_model::Diagnostic;
use cdmn_model::document::Place;
use cdmn_model::text::{grouped, listed};

use cdmn_model::typed::{Glossary, Row, RuleTable};

use super::{Halt, MOST_BYTES, refuse};

const MOST_COMBINATIONS: f64 = 1e9;
const STEPS_BETWEEN_FORECASTS: usize = 1 << 16;
/// The first combinations may be denser than the rest, so memory must be foreseen to run out several times over.
const MARGIN: f64 = 4.0;

#[derive(Default)]
pub(super) struct Growth {
    /// For each variable that has a value: which of its candidates that is, and how many there are.
    pub position: Vec<(usize, usize)>,
    steps: usize,
    first_bytes: usize,
}

impl Growth {
    /// Counts a step. Gives the likely number of combinations if that is too many.
    pub fn step(&mut self, bytes: impl FnOnce() -> usize) -> Option<f64> {
        self.steps += 1;
        if self.steps % STEPS_BETWEEN_FORECASTS != 64 {
            return None;
        } else if self.steps == 64 {
            self.first_bytes = bytes();
            return None;
        }
        let done = self.position.iter().rev().fold(1.0, |inner, &(index, count)| (index as f64 + inner) / count as f64);
        let (combinations, bytes) = (self.steps as f64 / done, bytes().saturating_sub(self.first_bytes) as f64 / done);
        (combinations > MOST_COMBINATIONS || bytes > MARGIN * MOST_BYTES as f64).then_some(combinations)
    }
}

/// "For every" and `some` go through all their values, so their cost is known beforehand.
pub(super) fn check_nesting(glossary: &Glossary, table: &RuleTable, row: &Row) -> Result<(), Halt> {
    for (combinations, names) in row.outputs.iter().flatten().map(|demand| demand.nesting(glossary, false)) {
        if combinations > MOST_COMBINATIONS / 10.0 {
            return Err(too_many(&table.title, combinations, &names, row.place));
        }
    }
    Ok(())
}

pub(super) fn too_many(title: &str, combinations: f64, variables: &[&str], row: Place) -> Halt {
    let scales = [(1e12, " trillion"), (1e9, " billion"), (1e6, " million")];
    let (scale, word) = scales.into_iter().find(|(scale, _)| combinations >= scale * 0.995).unwrap_or((1.0, ""));
    let count = grouped(format!("{:.0}", combinations / scale));
    let subject = if title.is_empty() { "This total".to_owned() } else { format!("\"{title}\"") };
    let message = format!("{subject} would need about {count}{word} combinations of {}.", listed(variables, "and"));
    refuse(
        Diagnostic::error(message)
            .at(row)
            .hint("Use fewer variables in one table, narrow them, or make their types smaller."),
    )
}
