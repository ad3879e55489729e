//! Points that each stand for a plan, on two axes.

use egui::{Align2, CursorIcon, Rect, Sense, Stroke, Ui, Vec2, pos2, remap};

use crate::window::theme::{self, SMALL_SIZE, palette};
use crate::window::{icons, widgets};

const TICK_SPACING: f32 = 84.0;

pub struct Dot {
    pub x: (f64, String),
    /// `None` where there is no plan.
    pub y: Option<(f64, String)>,
    pub is_proved: bool,
    pub name: String,
}

/// Fills the space that is left, and gives the dot that was clicked.
pub fn show(ui: &mut Ui, dots: &[Dot], [across, up]: [&str; 2]) -> Option<usize> {
    let (colours, (_, area), font) = (palette(ui), ui.allocate_space(ui.available_size()), theme::regular(SMALL_SIZE));
    let ys = || dots.iter().filter_map(|dot| dot.y.as_ref());
    let margin = ys().map(|(_, text)| widgets::text_width(ui, text, font.clone())).fold(20.0, f32::max) + 28.0;
    let plot = Rect::from_min_max(area.min + Vec2::new(margin + 14.0, 56.0), area.max - Vec2::new(44.0, 76.0));
    let range = |values: &mut dyn Iterator<Item = f64>| {
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
        if low < high { low..=high } else { low - 1.0..=high + 1.0 }
    };
    let (xs, heights) = (range(&mut dots.iter().map(|dot| dot.x.0)), range(&mut ys().map(|it| it.0)));
    let x = |value| remap(value, xs.clone(), plot.left().into()..=plot.right().into()) as f32;
    let y = |value| remap(value, heights.clone(), plot.bottom().into()..=plot.top().into()) as f32;
    let (painter, axis) = (ui.painter_at(area), plot.bottom() + 22.0);
    painter.rect(area, 6.0, colours.card, (1.0, colours.line), egui::StrokeKind::Inside);
    painter.text(area.min + Vec2::new(16.0, 14.0), Align2::LEFT_TOP, up, theme::bold(14.0), colours.text);
    painter.text(
        pos2(plot.center().x, area.bottom() - 10.0),
        Align2::CENTER_BOTTOM,
        across,
        theme::bold(SMALL_SIZE + 0.5),
        colours.text,
    );
    painter.hline(plot.x_range().expand(14.0), axis, Stroke::new(1.0, colours.strong_line));
    let (mut labelled_x, mut labelled_y) = (Vec::<f32>::new(), Vec::<f32>::new());
    for dot in dots {
        if labelled_x.iter().all(|it| (it - x(dot.x.0)).abs() > TICK_SPACING * 0.8) {
            labelled_x.push(x(dot.x.0));
            painter.text(pos2(x(dot.x.0), axis + 6.0), Align2::CENTER_TOP, &dot.x.1, font.clone(), colours.muted);
        }
        if let Some((value, text)) = dot.y.as_ref().filter(|it| labelled_y.iter().all(|at| (at - y(it.0)).abs() > 18.0))
        {
            labelled_y.push(y(*value));
            painter.hline(plot.x_range().expand(14.0), y(*value), Stroke::new(1.0, colours.line));
            painter.text(pos2(plot.left() - 22.0, y(*value)), Align2::RIGHT_CENTER, text, font.clone(), colours.muted);
        }
    }
    let centre = |dot: &Dot| dot.y.as_ref().map(|it| pos2(x(dot.x.0), y(it.0)));
    let mut ordered: Vec<&Dot> = dots.iter().collect();
    ordered.sort_by(|a, b| a.x.0.total_cmp(&b.x.0));
    for ends in ordered.windows(2).filter_map(|pair| Some([centre(pair[0])?, centre(pair[1])?])) {
        painter.line_segment(ends, Stroke::new(2.0, colours.accent.gamma_multiply(0.6)));
    }
    let mut clicked = None;
    for (index, dot) in dots.iter().enumerate() {
        let at = centre(dot).unwrap_or(pos2(x(dot.x.0), axis));
        let response =
            ui.interact(Rect::from_center_size(at, Vec2::splat(20.0)), ui.scope_id().with(index), Sense::click());
        let response = widgets::named(response, &dot.name).on_hover_text(&dot.name);
        if dot.y.is_none() {
            painter.circle_filled(at, 7.0, colours.card);
            painter.text(at, Align2::CENTER_CENTER, icons::X_CIRCLE, theme::regular(17.0), colours.error);
            continue;
        }
        let fill = if dot.is_proved { colours.accent } else { colours.card };
        painter.circle(at, if response.hovered() { 7.0 } else { 5.0 }, fill, Stroke::new(2.0, colours.accent));
        clicked = clicked.or(response.on_hover_cursor(CursorIcon::PointingHand).clicked().then_some(index));
    }
    clicked
}
