//! The objective over time.

use cdmn_model::report::short_number;
use cdmn_solver::Outcome;
use egui::{Align2, Role, Sense, Stroke, Ui, WidgetInfo, pos2, remap, vec2};

use crate::window::theme::{self, palette};
use crate::window::widgets;

const LABEL_SIZE: f32 = 11.0;

pub fn objective_over_time(ui: &mut Ui, outcome: &Outcome) {
    let [(_, first), .., (_, last)] = &outcome.improvements[..] else { return };
    // While an earlier goal improves, this one may go either way.
    let values = || outcome.improvements.iter().map(|(_, value)| value);
    let (low, high) = (values().fold(first, Ord::min), values().fold(first, Ord::max));
    let (colours, labels) = (palette(ui), [high, low].map(short_number));
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 92.0), Sense::hover());
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Image,
            true,
            format!("The goal's value went from {} to {}", short_number(first), short_number(last)),
        )
    });
    let margin = labels
        .iter()
        .map(|label| widgets::text_width(ui, label, theme::regular(LABEL_SIZE)))
        .fold(0.0, f32::max)
        .min(90.0)
        + 8.0;
    let plot = rect.with_min_x(rect.left() + margin).with_max_y(rect.bottom() - 12.0).shrink2(vec2(4.0, 8.0));
    let (painter, total) = (ui.painter_at(rect), outcome.elapsed.as_secs_f32().max(1e-4));
    let label = |at, align, text: &str| painter.text(at, align, text, theme::regular(LABEL_SIZE), colours.muted);
    for (y, text) in [plot.top(), plot.bottom()].into_iter().zip(&labels) {
        painter.hline(plot.x_range(), y, Stroke::new(1.0, colours.line));
        label(pos2(plot.left() - 8.0, y), Align2::RIGHT_CENTER, text);
    }
    label(pos2(plot.left(), rect.bottom()), Align2::LEFT_BOTTOM, "0 s");
    label(pos2(plot.right(), rect.bottom()), Align2::RIGHT_BOTTOM, &format!("{total:.2} s"));
    let range = high - low;
    let mut points = Vec::<egui::Pos2>::new();
    for (time, value) in &outcome.improvements {
        let share = (value - low).divide(&range).map_or(0.0, |share| share.to_f64() as f32);
        let point = pos2(
            remap(time.as_secs_f32(), 0.0..=total, plot.x_range()),
            remap(share, 0.0..=1.0, plot.bottom()..=plot.top()),
        );
        points.extend(points.last().map(|before| pos2(point.x, before.y)));
        points.push(point);
    }
    if let Some(&best) = points.last() {
        painter.circle_filled(best, 3.5, colours.accent);
        points.push(pos2(plot.right(), best.y));
    }
    for pair in points.windows(2) {
        painter.line_segment([pair[0], pair[1]], Stroke::new(2.0, colours.accent));
    }
}
