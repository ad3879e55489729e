//! Bars on lanes along a time line. A bar can be dragged to another start.

use cdmn_model::answer::{Bar, Gantt, label};
use cdmn_model::typed::Entry;
use egui::text::LayoutJob;
use egui::{Align2, CursorIcon, Rangef, Rect, ScrollArea, Sense, Stroke, StrokeKind, Ui, pos2, remap, vec2};

use super::plan::{Chart, look};
use crate::window::pivot_grid::Gesture;
use crate::window::theme::{self, SMALL_SIZE, TEXT_SIZE, palette};
use crate::window::view::{Message, View};
use crate::window::widgets;

const AXIS_HEIGHT: f32 = 26.0;

struct Scale {
    span: [f64; 2],
    across: Rangef,
}

impl Scale {
    fn x(&self, moment: f64) -> f32 {
        remap(moment, self.span[0]..=self.span[1], f64::from(self.across.min)..=f64::from(self.across.max)) as f32
    }

    fn length(&self, pixels: f32) -> f64 {
        f64::from(pixels / self.across.span()) * (self.span[1] - self.span[0])
    }
}

pub fn show(ui: &mut Ui, view: View, gantt: &Gantt, chart: &mut Chart) -> Option<Gesture> {
    let (colours, area, mut gesture) = (palette(ui), ui.available_rect_before_wrap(), None);
    let longest = gantt.lanes.iter().map(|(name, _)| name).max_by_key(|name| name.len());
    let margin = longest.map_or(0.0, |name| widgets::text_width(ui, name, theme::bold(TEXT_SIZE))).min(190.0) + 20.0;
    let lane_height = ((area.height() - AXIS_HEIGHT) / gantt.lanes.len() as f32).clamp(26.0, 56.0);
    let area =
        area.with_max_y(area.bottom().min(area.top() + AXIS_HEIGHT + lane_height * gantt.lanes.len() as f32 + 4.0));
    let scale = Scale { span: gantt.span(), across: Rangef::new(area.left() + margin, area.right() - 26.0) };
    ui.painter().rect(area, 4.0, colours.card, (1.0, colours.strong_line), StrokeKind::Inside);
    for (moment, text) in gantt.ticks((scale.across.span() / 110.0) as usize + 1) {
        let x = scale.x(moment);
        ui.painter().vline(x, area.top() + AXIS_HEIGHT - 4.0..=area.bottom() - 1.0, Stroke::new(1.0, colours.line));
        ui.painter().text(
            pos2(x, area.top() + 13.0),
            Align2::CENTER_CENTER,
            text,
            theme::regular(SMALL_SIZE),
            colours.muted,
        );
    }
    ui.add_space(AXIS_HEIGHT);
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, lane_height, gantt.lanes.len(), |ui, lanes| {
        for (index, (name, bars)) in lanes.clone().zip(&gantt.lanes[lanes]) {
            let (_, lane) = ui.allocate_space(vec2(ui.available_width(), lane_height));
            ui.painter().hline(lane.x_range().shrink(1.0), lane.top(), Stroke::new(1.0, colours.line));
            let heading =
                ui.interact(lane.with_max_x(scale.across.min - 2.0), ui.scope_id().with(("lane", index)), Sense::CLICK);
            let job = LayoutJob::simple_singleline(name.clone(), theme::bold(TEXT_SIZE), colours.text);
            let galley = widgets::fitted(ui, job, margin - 14.0, 1);
            ui.painter().galley(lane.left_center() + vec2(10.0, -galley.size().y / 2.0), galley, colours.text);
            let heading = widgets::named(heading, &format!("Lane {name}"));
            gesture = gesture.take().or(chart.follow(&heading, bars.iter().filter_map(|bar| bar.entry).collect()));
            let halves = halves(bars);
            for (number, it) in bars.iter().enumerate() {
                let [start, end] = it.span().map(|moment| scale.x(moment));
                let rect = Rect::from_x_y_ranges(
                    start..=end.max(start + 3.0),
                    lane.y_range().shrink((lane_height * 0.14).round()),
                );
                // Bars that overlap share the lane's height, so that none is hidden.
                let (upper, lower) = rect.split_top_bottom_at_fraction(0.5);
                let rect = halves[number].map_or(rect, |is_lower| if is_lower { lower } else { upper });
                let response = ui.interact(rect, ui.scope_id().with((index, number)), Sense::CLICK | Sense::DRAG);
                gesture = gesture.take().or(bar(ui, view, it, (&scale, response), chart));
            }
        }
    });
    gesture
}

/// For each bar that overlaps another, whether it takes the lower half.
fn halves(bars: &[Bar]) -> Vec<Option<bool>> {
    let (mut order, mut halves) = ((0..bars.len()).collect::<Vec<_>>(), vec![None; bars.len()]);
    order.sort_by(|&one, &other| bars[one].span()[0].total_cmp(&bars[other].span()[0]));
    let Some(mut longest) = order.first().copied() else { return halves };
    for &next in &order[1..] {
        if bars[next].span()[0] < bars[longest].span()[1] {
            halves[next] = Some(!*halves[longest].get_or_insert(false));
        }
        longest = if bars[next].span()[1] > bars[longest].span()[1] { next } else { longest };
    }
    halves
}

fn bar(
    ui: &Ui,
    view: View,
    bar: &Bar,
    (scale, response): (&Scale, egui::Response),
    chart: &mut Chart,
) -> Option<Gesture> {
    let (colours, model) = (palette(ui), &chart.review.answer.plan.model);
    let movable = bar.entry.filter(|(symbol, _)| chart.can_edit && model.open_symbols().contains(symbol));
    let (is_new, step, id) = (response.drag_started(), response.drag_delta().x, egui::Id::unique("bar shift"));
    let shift = (response.dragged() || response.drag_stopped()).then(|| {
        ui.data_mut(|data| {
            let shift = data.get_temp_mut_or_default::<f32>(id);
            *shift = if is_new { step } else { *shift + step };
            *shift
        })
    });
    let moved = movable.zip(shift).and_then(|((symbol, _), shift)| {
        bar.moved_by(scale.length(shift), &model.glossary[model.glossary[symbol].result])
    });
    let offset =
        moved.as_ref().and_then(|it| it.magnitude()).map_or(0.0, |it| scale.x(it.to_f64()) - response.rect.left());
    let (rect, painter) = (response.rect.translate(vec2(offset, 0.0)), ui.painter());
    let is_picked = bar.entry.is_some_and(|entry: Entry| chart.picked.contains(&entry));
    let outline =
        if is_picked { Stroke::new(2.0, colours.accent) } else { Stroke::new(1.0, colours.text.gamma_multiply(0.3)) };
    painter.rect(rect, 3.0, colours.wash(bar.tint), outline, StrokeKind::Inside);
    let text = moved.as_ref().map_or_else(|| bar.name.clone(), label);
    if rect.width() > 26.0 {
        let fits = |word: &str| widgets::text_width(ui, word, theme::regular(SMALL_SIZE - 0.5)) < rect.width() - 8.0;
        let lines = if rect.height() > 32.0 && text.split(' ').all(fits) { 2 } else { 1 };
        let job = LayoutJob::simple_singleline(text, theme::regular(SMALL_SIZE - 0.5), colours.text);
        let galley = widgets::fitted(ui, job, rect.width() - 7.0, lines);
        painter.with_clip_rect(rect).galley(
            rect.left_center() + vec2(4.0, -galley.size().y / 2.0),
            galley,
            colours.text,
        );
    }
    let look = bar.entry.map(|entry| look(chart.review, entry)).unwrap_or_default();
    let look = crate::window::pivot_grid::Look {
        is_number: false,
        text: format!("{} to {}", label(&bar.start), label(&bar.end)),
        ..look
    };
    let response =
        widgets::named(response, &look.name(&bar.name)).on_hover_text(format!("{}: {}", bar.name, look.text));
    let response =
        look.mark(ui, rect, if movable.is_some() { response.on_hover_cursor(CursorIcon::Grab) } else { response });
    if let Some((entry, start)) = movable.zip(moved).filter(|(_, start)| response.drag_stopped() && *start != bar.start)
    {
        view.send(Message::Pin(model.clone(), vec![(entry, Some(start))]));
    }
    chart.follow(&response, bar.entry.into_iter().collect())
}
