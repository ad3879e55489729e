//! The rows and cells that are lit up, and why.

use std::collections::BTreeMap;

use cdmn_model::document::Place;
use egui::Color32;

use super::icons;
use super::theme::Palette;
use crate::project::Project;

const MOST_LIT: usize = 2000;

/// By a row's first cell, or by the one cell.
pub type Marks = BTreeMap<Place, Mark>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Conflict,
    Source,
    Failed,
    Unreached,
}

impl Mark {
    pub fn icon(self) -> &'static str {
        match self {
            Self::Conflict => icons::LIGHTNING,
            Self::Source => icons::ARROW_RIGHT,
            Self::Failed => icons::X_CIRCLE,
            Self::Unreached => icons::CIRCLE_DASHED,
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Conflict => "Part of the conflict.",
            Self::Source => "Gave the value that you asked about.",
            Self::Failed => "This test fails.",
            Self::Unreached => "No test reaches this row.",
        }
    }

    /// The ink and the wash.
    pub fn colours(self, colours: &Palette) -> (Color32, Color32) {
        match self {
            Self::Conflict => colours.severity(false),
            Self::Source => (colours.accent, colours.accent_wash),
            Self::Failed => colours.severity(true),
            Self::Unreached => (colours.muted, colours.header),
        }
    }
}

pub fn gather(project: &Project) -> Marks {
    let mut marks = Marks::new();
    if let Some(report) = &project.testing.report {
        marks.extend(report.unreached.iter().map(|&row| (row, Mark::Unreached)));
        marks.extend(report.results.iter().flat_map(|result| &result.differences).map(|it| (it.place, Mark::Failed)));
    }
    let is_current = !project.results_are_outdated();
    let conflict = project
        .run
        .as_ref()
        .and_then(|run| run.job.outcome().conflict.as_ref().filter(|_| is_current && run.job.is_finished()));
    marks.extend(
        conflict
            .iter()
            .flat_map(|conflict| &conflict.causes)
            .take(MOST_LIT)
            .filter_map(|cause| Some((cause.place?, Mark::Conflict))),
    );
    if let Some(answer) = project.why.answer.as_ref().filter(|_| is_current || project.why.subject.is_none()) {
        marks.extend(answer.lines.iter().filter_map(|line| {
            Some((line.cause.place?, if answer.is_conflict { Mark::Conflict } else { Mark::Source }))
        }));
    }
    marks
}
