//! The list of tables at the side.

use cdmn_model::document::{GlossaryKind, Policy, Table, TableKind};
use egui::{RichText, ScrollArea, Ui};

use super::theme::palette;
use super::view::{Message, View};
use super::{Command, icons, widgets};

const SECTIONS: [&str; 6] = ["Your data", "Glossary", "Data", "Rules", "Goal", "Tests"];

fn section_of(table: &Table) -> &'static str {
    SECTIONS[match table.kind {
        TableKind::Linked(_) => 0,
        TableKind::Glossary(GlossaryKind::Pin) => 4,
        TableKind::Glossary(_) => 1,
        TableKind::Rules if table.policy() == Some(Policy::Tests) => 5,
        TableKind::Rules => 2 + usize::from(table.policy() != Some(Policy::Data)),
        TableKind::Goal => 4,
    }]
}

pub(super) fn icon_of(kind: TableKind, policy: Option<Policy>) -> &'static str {
    match (kind, policy) {
        (TableKind::Glossary(GlossaryKind::Link), _) => icons::LINK,
        (TableKind::Glossary(GlossaryKind::Pin), _) => icons::PUSH_PIN,
        (TableKind::Linked(_), _) => icons::DATABASE,
        (TableKind::Glossary(_), _) => icons::BOOK_OPEN,
        (TableKind::Goal, _) => icons::TARGET,
        (_, Some(Policy::Data)) => icons::DATABASE,
        (_, Some(Policy::Tests)) => icons::FLASK,
        (_, Some(Policy::Constraint)) => icons::SHIELD_CHECK,
        (_, Some(Policy::Preference)) => icons::HEART,
        (_, Some(policy)) if policy.aggregates() => icons::SIGMA,
        _ => icons::GIT_FORK,
    }
}

pub(super) fn show(ui: &mut Ui, view: View) {
    let response = ui.add_sized([ui.available_width(), 30.0], egui::Button::new(format!("{}  New table", icons::PLUS)));
    view.on_click(widgets::named(response, "New table"), Command::NewTable);
    let (tables, current) =
        (view.project.shown_tables(), view.project.editor.selection().map(|selection| selection.table));
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for section in SECTIONS.into_iter().filter(|&section| tables.iter().any(|table| section_of(table) == section)) {
            ui.add_space(8.0);
            ui.horizontal(|ui| (ui.add_space(6.0), widgets::caption(ui, section)));
            for table in tables.iter().filter(|table| section_of(table) == section) {
                let icon = RichText::new(icon_of(table.kind, table.policy())).size(15.0).color(palette(ui).muted);
                let lit = view
                    .marks
                    .iter()
                    .find(|(place, _)| place.table == table.id)
                    .map(|(_, mark)| RichText::new(mark.icon()).color(mark.colours(palette(ui)).0));
                let problems = widgets::problem_count(ui, view.project.analysis.counts(table.id)).or(lit);
                if widgets::named(
                    widgets::list_row(ui, icon, &table.title(), problems, current == Some(table.id)),
                    &format!("Go to {}", table.title()),
                )
                .clicked()
                {
                    view.send(Message::EnterTable(table.id));
                    ui.memory_mut(|memory| memory.stop_text_input());
                }
            }
        }
    });
}
