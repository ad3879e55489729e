//! How the answer does on each goal, and which preferences it breaks.

use std::sync::Arc;

use cdmn_model::document::Place;
use cdmn_model::evaluate::Broken;
use cdmn_model::report::short_number;
use cdmn_model::text::grouped;
use cdmn_solver::Outcome;
use egui::{Label, RichText, Ui};

use crate::project::Run;
use crate::project::planning::Review;
use crate::window::theme::{GAP, SMALL_SIZE, palette};
use crate::window::view::{Message, View};
use crate::window::{icons, widgets};

const MOST_SHOWN_PER_TABLE: usize = 8;

pub fn show(ui: &mut Ui, view: View, run: &Run) {
    let outcome = run.job.outcome();
    if let Some(today) = run.model.glossary.today.if_used() {
        ui.label(widgets::muted(ui, format!("today() is {today}")).size(SMALL_SIZE));
    }
    let is_own = |it: &&Arc<Review>| run.snapshot().is_some_and(|own| Arc::ptr_eq(own, &it.snapshot));
    match view.project.planning.review.as_ref().filter(is_own) {
        Some(review) => review.answer.goals.iter().for_each(|goal| {
            let title = Label::new(goal.title(review.snapshot.is_proved)).truncate();
            widgets::line(ui, widgets::strong(goal.shown()), |ui| ui.add(title));
        }),
        None => scores(ui, outcome),
    }
    let has_preferences = run.model.preferences().next().is_some() && outcome.consequences.is_none();
    run.broken().filter(|_| has_preferences).into_iter().for_each(|broken| broken_preferences(ui, view, broken));
}

pub fn broken_preferences(ui: &mut Ui, view: View, broken: &[Broken]) {
    ui.add_space(GAP / 2.0);
    if broken.is_empty() {
        ui.label(RichText::new(format!("{} Every preference is met.", icons::CHECK_CIRCLE)).color(palette(ui).good));
        return;
    }
    widgets::caption(ui, "Broken preferences");
    for same in broken.chunk_by(|a, b| a.place.table == b.place.table) {
        table(ui, same).into_iter().for_each(|row| view.send(Message::Reveal(row)));
    }
}

fn scores(ui: &mut Ui, outcome: &Outcome) {
    if outcome.scores.len() > 1 {
        for score in &outcome.scores {
            widgets::line(ui, widgets::strong(score.short_value()), |ui| ui.add(Label::new(&score.goal).truncate()));
        }
    }
}

fn table(ui: &mut Ui, broken: &[Broken]) -> Option<Place> {
    let weight = broken.iter().fold(cdmn_model::Number::ZERO, |sum, it| &sum + &it.weight);
    let card = widgets::card(ui).inner_margin(8).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.spacing_mut().interact_size.y = 18.0;
        let title = widgets::strong(format!("{} {}", icons::HEART, broken[0].table));
        widgets::line(ui, widgets::strong(format!("weight {}", short_number(&weight))), |ui| {
            ui.add(Label::new(title).truncate())
        });
        let mut clicked = None;
        for it in broken.iter().take(MOST_SHOWN_PER_TABLE) {
            let whom = Some(it.whom()).filter(|whom| !whom.is_empty());
            let whom = whom.unwrap_or_else(|| format!("Row {}", it.place.body_row().unwrap_or(1)));
            let link = widgets::line(ui, RichText::new(short_number(&it.weight)), |ui| {
                let name = if it.values.is_empty() { &it.wish } else { &cdmn_model::answer::whom(&it.values) };
                widgets::named(ui.link(name), &format!("Broken for {whom}")).on_hover_text(&it.wish)
            });
            clicked = clicked.or(link.clicked().then_some(it.place));
        }
        if let Some(more) = broken.len().checked_sub(MOST_SHOWN_PER_TABLE).filter(|&more| more > 0) {
            ui.label(
                widgets::muted(ui, format!("And {} more. The report lists them all.", grouped(more))).size(SMALL_SIZE),
            );
        }
        clicked
    });
    card.inner
}
