//! Routes as their stops in order.

use cdmn_model::Value;
use cdmn_model::answer::{Routes, label};
use cdmn_model::report::tint;
use cdmn_model::text::counted;
use egui::{Align2, Margin, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2};

use super::plan::{Chart, look};
use crate::window::pivot_grid::{Gesture, Look};
use crate::window::theme::{self, SMALL_SIZE, TEXT_SIZE, palette};
use crate::window::{icons, widgets};

const ARROW_WIDTH: f32 = 22.0;

pub fn show(ui: &mut Ui, routes: &Routes, chart: &mut Chart) -> Option<Gesture> {
    let mut gesture = None;
    let mut route = |ui: &mut Ui, number: usize| {
        let stops = &routes.routes[number];
        let entries: Vec<_> = stops.iter().filter_map(|(_, entry)| *entry).collect();
        ui.take_available_width();
        ui.horizontal(|ui| {
            let title = if routes.routes.len() > 1 { format!("Route {}", number + 1) } else { "In order".to_owned() };
            let heading =
                ui.add(egui::Button::new(widgets::strong(title)).frame(false)).on_hover_text("Select all its stops");
            ui.label(widgets::muted(ui, counted(entries.len(), "stop")).size(SMALL_SIZE));
            gesture = gesture.take().or(chart.follow(&heading, entries));
        });
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(0.0, 8.0);
            for (index, (place, entry)) in stops.iter().enumerate() {
                let (colours, name) = (palette(ui), label(place));
                let width = widgets::text_width(ui, &name, theme::regular(TEXT_SIZE)) + 28.0;
                let (whole, response) = ui.allocate_exact_size(vec2(width + ARROW_WIDTH, 30.0), Sense::CLICK);
                let (rect, arrow) = whole.split_left_right_at_x(whole.left() + width);
                let is_picked = entry.is_some_and(|it| chart.picked.contains(&it));
                let outline =
                    if is_picked { Stroke::new(2.0, colours.accent) } else { Stroke::new(1.0, colours.strong_line) };
                let fill = if entry.is_some() { colours.wash(tint(number, &Value::Null)) } else { colours.header };
                ui.painter().rect(rect, 4.0, fill, outline, StrokeKind::Inside);
                ui.painter().text(rect.center(), Align2::CENTER_CENTER, &name, theme::regular(TEXT_SIZE), colours.text);
                if index + 1 < stops.len() {
                    ui.painter().text(
                        arrow.center(),
                        Align2::CENTER_CENTER,
                        icons::ARROW_RIGHT,
                        theme::regular(13.0),
                        colours.muted,
                    );
                }
                let look = Look { is_number: false, ..entry.map(|it| look(chart.review, it)).unwrap_or_default() };
                let response = look.mark(ui, rect, widgets::named(response, &look.name(&format!("Stop {name}"))));
                gesture = gesture.take().or(chart.follow(&response, entry.iter().copied().collect()));
            }
        });
    };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for number in 0..routes.routes.len() {
            widgets::card(ui)
                .inner_margin(Margin { left: 12, right: 8, top: 6, bottom: 12 })
                .show(ui, |ui| route(ui, number));
        }
    });
    gesture
}
