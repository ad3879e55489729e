//! Why there is no solution: a sentence first, the offer of the closest plan, and then the rows that clash.

use cdmn_model::Value;
use cdmn_model::document::Policy;
use cdmn_model::text::{counted, grouped};
use cdmn_solver::{Cause, Status};
use egui::{Align, CollapsingHeader, Label, Layout, Margin, RichText, Ui};

use super::theme::{self, GAP, SMALL_SIZE};
use super::view::{Message, View};
use super::{Command, icons, widgets};
use crate::project::Run;

/// More reasons than this are not read by anyone.
const MOST_SHOWN: usize = 200;
/// More cells of one data table, or more pins, are folded into one card.
const MOST_APART: usize = 2;

type Reason<'a> = (&'a Cause, Option<&'a Value>);

pub fn show(ui: &mut Ui, view: View, run: &Run) {
    if run.job.outcome().status() != Status::NoSolution {
        return;
    }
    closest(ui, view, run);
    let Some(conflict) = run.job.outcome().conflict.as_ref().filter(|_| run.job.is_finished()) else { return };
    ui.add_space(GAP / 2.0);
    ui.label(match conflict.causes.len() {
        1 => "This can't hold:",
        _ if conflict.is_minimal => "These can't all hold. Without any one of them, the rest can.",
        _ => "These can't all hold:",
    });
    reasons(ui, view, conflict.causes.iter().map(|cause| (cause, None)), !view.project.results_are_outdated());
}

fn closest(ui: &mut Ui, view: View, run: &Run) {
    match &view.project.planning.closest.found {
        None => drop(ui.horizontal(|ui| (ui.spinner(), ui.label(widgets::muted(ui, "Looking for the closest plan…"))))),
        Some(Err(reason)) => drop(ui.label(widgets::muted(ui, *reason))),
        Some(Ok((plan, obstacle))) => {
            obstacle.iter().for_each(|it| drop(ui.add(Label::new(RichText::new(it).font(theme::bold(15.0))).wrap())));
            let button = widgets::primary_button(ui, icons::ARROW_RIGHT, "Show the closest plan");
            view.on_click(button, Message::Open(Some(plan.clone())));
        }
    }
    firm_rules(ui, view, &run.model);
}

pub fn firm_rules(ui: &mut Ui, view: View, model: &cdmn_model::Model) {
    let (closest, document) = (&view.project.planning.closest, view.project.editor.document());
    let is_rule = |id| document.table(id).is_some_and(|it| it.policy() == Some(Policy::Constraint));
    let title = format!("Rules that may never give ({})", closest.firm.len());
    CollapsingHeader::new(widgets::muted(ui, title)).id_salt("firm").show_unindented(ui, |ui| {
        for table in model.tables.iter().filter(|table| is_rule(table.id)) {
            let mut is_firm = closest.firm.contains(&table.id);
            let tick = widgets::named_field(
                ui.checkbox(&mut is_firm, &table.title),
                &format!("{} may never give", table.title),
            );
            tick.changed().then(|| view.send(Message::SetFirm(table.id, is_firm)));
        }
    });
}

/// The rules first. Data from one table goes on one card, and so do pins.
pub fn reasons<'a>(ui: &mut Ui, view: View, reasons: impl Iterator<Item = Reason<'a>>, offers_switch: bool) {
    let document = view.project.editor.document();
    let table_of = |(cause, _): &Reason| cause.place.and_then(|place| document.table(place.table));
    let is_given = |it: &Reason| it.1.is_none() && table_of(it).is_none_or(|table| table.holds_data());
    let mut reasons: Vec<Reason> = reasons.collect();
    reasons.sort_by_key(is_given);
    let are_alike = |a: &Reason, b: &Reason| {
        is_given(a) && is_given(b) && table_of(a).map(|it| it.id) == table_of(b).map(|it| it.id)
    };
    let groups: Vec<&[Reason]> = reasons.chunk_by(are_alike).collect();
    for (index, group) in groups.iter().take(MOST_SHOWN).enumerate() {
        let cards = |ui: &mut Ui| group.iter().take(MOST_SHOWN).for_each(|it| reason(ui, view, *it, offers_switch));
        if group.len() <= MOST_APART {
            cards(ui);
            continue;
        }
        let title = match table_of(&group[0]) {
            Some(table) => format!("{} of {}", counted(group.len(), "cell"), table.title()),
            None => format!("{} of yours", counted(group.len(), "pin")),
        };
        widgets::card(ui).inner_margin(Margin::symmetric(6, 4)).show(ui, |ui| {
            ui.take_available_width();
            let header =
                CollapsingHeader::new(widgets::strong(title)).id_salt(("given", index)).show_unindented(ui, cards);
            if header.fully_closed() {
                ui.add(Label::new(widgets::muted(ui, format!("For one: {}", group[0].0.text)).size(SMALL_SIZE)).wrap());
            }
        });
    }
    if let Some(more @ 1..) = groups.len().checked_sub(MOST_SHOWN) {
        ui.label(widgets::muted(ui, format!("and {} more", grouped(more))));
    }
}

fn reason(ui: &mut Ui, view: View, (cause, term): Reason, offers_switch: bool) {
    let title = cause.place.map_or("Your pin".to_owned(), |place| view.project.editor.document().describe(place));
    let heading = |ui: &mut Ui| {
        if let Some(row) = cause.row.filter(|&row| offers_switch && view.project.can_switch(row)) {
            let button = widgets::quiet_button(ui, icons::PROHIBIT, "Switch off");
            if widgets::named(button, &format!("Switch off {title}")).clicked() {
                view.send(Message::SwitchRow(row));
                view.send(Command::Solve);
            }
        }
        term.map(|term| ui.label(widgets::strong(cdmn_model::answer::Looks::show(term, None))));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| match cause.place {
            Some(place) => view.on_click(widgets::link(ui, &title), Message::Reveal(place)),
            None => drop(ui.label(widgets::strong(&title))),
        });
    };
    widgets::card(ui).inner_margin(Margin::symmetric(10, 6)).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = 22.0;
        ui.allocate_ui_with_layout(
            egui::vec2(ui.available_width(), 22.0),
            Layout::right_to_left(Align::Center),
            heading,
        );
        ui.add(Label::new(&cause.text).wrap());
    });
}
