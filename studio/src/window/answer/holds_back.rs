//! The limits that the best plan runs into, and what easing each by one would gain.

use cdmn_model::text::counted;
use cdmn_model::typed::Comparison;
use cdmn_model::{Number, report::short_number};
use egui::{Grid, Margin, RichText, ScrollArea, Ui};

use super::starter::Starter;
use crate::project::planning::{Inquiry, Point};
use crate::window::theme::{GAP, palette};
use crate::window::view::{Message, View};
use crate::window::widgets;

#[derive(Default)]
pub struct HoldsBackView {
    starter: Starter,
}

impl HoldsBackView {
    pub fn show(&mut self, ui: &mut Ui, view: View) {
        let (checked, study) = (&view.project.analysis.checked, &view.project.planning.study);
        let inquiry = match () {
            _ if checked.has_errors() => Err("Mend the mistakes under Problems first.".to_owned()),
            _ if checked.model.levels().is_empty() => Err("The model has no goal that could gain.".to_owned()),
            _ => Ok(Inquiry::HoldsBack),
        };
        widgets::tool_bar(ui, "holds back", |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.label("Ease each limit that the plan runs into by one, and solve again, for");
                self.starter.show(ui, view, "Find out", inquiry);
            })
        });
        let Some((base, eased)) = study.points.split_first().filter(|_| study.inquiry == Some(Inquiry::HoldsBack))
        else {
            return widgets::placeholder(
                ui,
                "What would one more hour, seat or dollar gain? Your model stays as it is.",
            );
        };
        ScrollArea::both().auto_shrink(false).content_margin(GAP).show(ui, |ui| {
            let goals: String = base.goals.iter().map(|it| format!(" · {}: {}", it.title(false), it.shown())).collect();
            ui.label(widgets::strong(format!("{}{goals}", base.verdict())).size(15.0));
            let untried = if study.is_running() { 0 } else { study.expected - study.points.len() };
            match (study.expected - 1, untried) {
                _ if base.snapshot.is_none() => return,
                (0, _) => {
                    return drop(
                        ui.label("The plan is exactly at none of its limits. To try a larger step, use What if."),
                    );
                }
                (count, 0) => ui.label(widgets::muted(ui, format!("The plan is at {}.", counted(count, "limit")))),
                (count, _) => ui.label(widgets::muted(
                    ui,
                    format!("The plan is at {}, and {untried} of them were not tried.", counted(count, "limit")),
                )),
            };
            let mut points: Vec<&Point> = eased.iter().collect();
            points.sort_by_cached_key(|it| (!it.gain_over(base).1, it.rank()));
            widgets::card(ui).inner_margin(Margin::symmetric(14, 8)).show(ui, |ui| table(ui, view, base, &points));
        });
    }
}

fn table(ui: &mut Ui, view: View, base: &Point, points: &[&Point]) {
    Grid::new("limits").spacing([28.0, 2.0]).show(ui, |ui| {
        ["Limit", "Now", "Eased to", "What that gains"].into_iter().for_each(|title| drop(widgets::caption(ui, title)));
        ui.end_row();
        for (point, limit) in points.iter().filter_map(|it| Some((it, it.eased.as_ref()?))) {
            let (gain, is_gain) = point.gain_over(base);
            let eased = if limit.comparison == Comparison::AtMost {
                &limit.limit + &Number::ONE
            } else {
                &limit.limit - &Number::ONE
            };
            view.on_click(ui.link(limit.full_name()), Message::Reveal(limit.place));
            ui.label(format!("{} {}", limit.relation(), short_number(&limit.limit)));
            ui.label(short_number(&eased));
            ui.label(if is_gain {
                widgets::strong(gain).color(palette(ui).good)
            } else {
                RichText::new(gain).color(palette(ui).muted)
            });
            if is_gain {
                let open =
                    widgets::named(ui.button("Open the plan"), &format!("Open the plan for {}", limit.full_name()));
                view.on_click(open, Message::Open(point.snapshot.clone()));
            }
            ui.end_row();
        }
    });
}
