//! When each command on an open model can be carried out.

use cdmn_model::Diagnostic;
use cdmn_model::assist::fix_label;
use cdmn_model::document::TableKind;

use super::Command;
use super::view::Keys;
use crate::project::Project;

pub(super) fn can_perform(project: &Project, keys: Keys, command: Command) -> bool {
    use Command::*;
    let (editor, planning) = (&project.editor, &project.planning);
    let (page, solutions) = project.run.as_ref().map_or((0, 0), |run| (run.page, run.job.outcome().solutions.len()));
    let has_cell = keys == Keys::Tables && editor.selection().is_some();
    let has_plan = planning.review.is_some() && project.is_reviewed();
    match command {
        _ if project.importing.is_some() => matches!(command, Close),
        TakeData => editor.document().tables.iter().any(|table| table.heads().is_some()),
        Filter => has_cell && editor.current_table().is_some_and(|table| table.kind != TableKind::Goal),
        Reload => project.disk.path.is_some(),
        ExportReport => {
            solutions > 0 || has_plan || project.run.as_ref().is_some_and(|run| run.job.outcome().conflict.is_some())
        }
        ExportInstance => solutions > 0 || has_plan,
        Undo => editor.can_undo(),
        Redo => editor.can_redo(),
        Copy if keys == Keys::Results => project.why.subject.is_some(),
        Copy | SelectAll if matches!(keys, Keys::Answer(_)) => planning.review.is_some(),
        Clear if keys == Keys::Answer(true) => can_perform(project, keys, Unpin),
        Pin | Unpin => keys == Keys::Answer(true) && planning.opened().is_none(),
        ClearPins => !project.pins().is_empty(),
        Repair => planning.base().is_some() && !project.is_solving(),
        PutAnswer => has_plan,
        Cut | Copy | Paste | Clear | FillDown | SelectAll | Rename | FillPane => has_cell,
        QuickFix => has_cell && fix_at_cursor(project).is_some(),
        NextProblem => project.analysis.diagnostics.iter().any(|it| it.place.is_some()),
        Restructure(action) => has_cell && editor.can_restructure(action),
        Stop => project.is_solving() || planning.closest.is_searching(),
        SwitchRow => has_cell && editor.cursor().is_some_and(|place| project.can_switch(place)),
        Batch => project.is_sound(),
        PreviousSolution => page > 0,
        NextSolution => page + 1 < solutions,
        _ => true,
    }
}

pub(super) fn fix_at_cursor(project: &Project) -> Option<&Diagnostic> {
    let analysis = &project.analysis;
    analysis.at(project.editor.cursor()?).iter().find(|it| fix_label(&analysis.document, it).is_some())
}
