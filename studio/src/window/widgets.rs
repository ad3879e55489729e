//! Small pieces that several views share.

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Button, Color32, FontId, Frame, Galley, Margin, Response, RichText, Role, Sense, Stroke, Ui, WidgetInfo, vec2,
};

use super::theme::{self, RADIUS, SMALL_SIZE, TEXT_SIZE, palette};
use super::{icons, scripts};

/// Gives a widget its accessible name, in place of text that has an icon in it.
pub fn named(response: Response, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(Role::Button, response.enabled(), name));
    response
}

pub fn icon_button(ui: &mut Ui, icon: &str, name: &str) -> Response {
    let button = Button::new(RichText::new(icon).size(16.0)).frame_when_inactive(false).min_size(vec2(26.0, 26.0));
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding.x = 4.0;
        ui.add(button)
    });
    named(response.inner, name).on_hover_text(name)
}

pub fn button(ui: &mut Ui, icon: &str, label: &str) -> Response {
    named(ui.button(format!("{icon}  {label}")), label)
}

pub fn quiet_button(ui: &mut Ui, icon: &str, label: &str) -> Response {
    let text = RichText::new(format!("{icon} {label}")).size(SMALL_SIZE).color(palette(ui).muted);
    named(ui.add(Button::new(text).frame_when_inactive(false)), label)
}

/// The one button that a view is about.
pub fn primary_button(ui: &mut Ui, icon: &str, label: &str) -> Response {
    let text = RichText::new(format!("{icon}  {label}").trim_start())
        .font(theme::bold(TEXT_SIZE))
        .color(palette(ui).on_accent);
    let (accent, least) = (palette(ui).accent, vec2(92.0, 28.0));
    let response = ui.add(Button::new(text).fill(accent).stroke(Stroke::new(1.0, accent)).min_size(least));
    if response.has_focus() || response.hovered() {
        ui.painter().rect_stroke(
            response.rect.expand(1.0),
            RADIUS + 1,
            Stroke::new(1.5, palette(ui).accent.gamma_multiply(0.5)),
            egui::StrokeKind::Outside,
        );
    }
    named(response, label)
}

pub fn caption(ui: &mut Ui, text: &str) -> Response {
    ui.label(
        RichText::new(text.to_uppercase()).font(theme::bold(11.0)).color(palette(ui).muted).extra_letter_spacing(0.6),
    )
}

pub fn muted(ui: &Ui, text: impl Into<String>) -> RichText {
    RichText::new(text).color(palette(ui).muted)
}

pub fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(theme::bold(TEXT_SIZE))
}

pub fn card(ui: &Ui) -> Frame {
    Frame::new().fill(palette(ui).card).stroke(Stroke::new(1.0, palette(ui).line)).corner_radius(RADIUS + 2)
}

/// A tinted strip that calls for attention.
pub fn banner<R>(ui: &mut Ui, fill: Color32, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let frame = Frame::new().fill(fill).corner_radius(RADIUS).inner_margin(Margin::symmetric(10, 6));
    let shown = frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal_wrapped(contents).inner
    });
    shown.inner
}

pub fn severity_icon(is_error: bool) -> &'static str {
    if is_error { icons::X_CIRCLE } else { icons::WARNING }
}

/// A count of errors, or else of warnings.
pub fn problem_count(ui: &Ui, [errors, warnings]: [usize; 2]) -> Option<RichText> {
    let (is_error, count) = if errors > 0 { (true, errors) } else { (false, warnings) };
    (count > 0).then(|| {
        RichText::new(format!("{} {count}", severity_icon(is_error)))
            .size(SMALL_SIZE)
            .color(palette(ui).severity(is_error).0)
    })
}

/// Text cut short with an ellipsis where it doesn't fit.
pub fn fitted(ui: &Ui, mut job: LayoutJob, width: f32, lines: usize) -> Arc<Galley> {
    job.wrap = TextWrapping {
        max_width: width.max(1.0),
        max_rows: lines,
        break_anywhere: lines == 1 || !job.text.contains(' '),
        overflow_character: Some('…'),
    };
    job.break_on_newline = false;
    if let ([only], Some(text)) = (&job.sections[..], scripts::in_visual_order(&job.text)) {
        job = LayoutJob { wrap: job.wrap, halign: job.halign, ..LayoutJob::single_section(text, only.format.clone()) };
    }
    ui.painter().layout_job(job)
}

pub fn text_width(ui: &Ui, text: &str, font: FontId) -> f32 {
    ui.painter()
        .layout_no_wrap(
            text.chars().take(120).map(|letter| if letter.is_control() { ' ' } else { letter }).collect(),
            font,
            Color32::PLACEHOLDER,
        )
        .size()
        .x
}

/// A full-width row of a list, with an icon, a label and something at its end.
pub fn list_row(ui: &mut Ui, icon: RichText, label: &str, end: Option<RichText>, is_selected: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 25.0), Sense::click());
    if !ui.is_rect_visible(rect) {
        return named(response, label);
    }
    let colours = palette(ui);
    if is_selected || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(
            rect,
            RADIUS,
            if is_selected && !response.has_focus() { colours.accent_wash } else { colours.hover },
        );
    }
    let galley = |text: RichText| {
        egui::WidgetText::from(text).into_galley(
            ui,
            Some(egui::TextWrapMode::Extend),
            f32::INFINITY,
            egui::TextStyle::Body,
        )
    };
    let put = |x: f32, galley: Arc<Galley>| {
        ui.painter().galley(egui::pos2(x, rect.center().y - galley.size().y / 2.0), galley, colours.text)
    };
    let end = end.map(galley);
    let end_width = end.as_ref().map_or(0.0, |end| end.size().x + 6.0);
    put(rect.left() + 6.0, galley(icon));
    put(
        rect.left() + 28.0,
        fitted(
            ui,
            LayoutJob::simple_singleline(label.to_owned(), theme::regular(TEXT_SIZE), colours.text),
            rect.width() - 32.0 - end_width,
            1,
        ),
    );
    end.into_iter().for_each(|end| put(rect.right() - end_width, end));
    named(response, label)
}

pub fn named_field(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// What a pane says when it has nothing to show.
pub fn placeholder(ui: &mut Ui, text: &str) {
    ui.centered_and_justified(|ui| ui.label(muted(ui, text).size(15.0)));
}

/// Focuses a text field with these characters selected.
pub fn focus_field(context: &egui::Context, id: egui::Id, selected: std::ops::Range<usize>) {
    let mut state = egui::TextEdit::load_state(context, id).unwrap_or_default();
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(
        egui::text::CCursor::new(selected.start),
        egui::text::CCursor::new(selected.end),
    )));
    state.store(context, id);
    context.memory_mut(|memory| memory.request_focus(id));
}

/// A text on the left, which may wrap, and a figure on the right.
pub fn line<R>(ui: &mut Ui, figure: RichText, text: impl FnOnce(&mut Ui) -> R) -> R {
    let line = ui.horizontal_top(|ui| {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
            ui.label(figure);
            ui.with_layout(egui::Layout::top_down(egui::Align::Min), text).inner
        })
    });
    line.inner.inner
}

/// A bar as wide as the space, filled up to a share of it.
pub fn bar(ui: &mut Ui, share: f32, colour: Color32) -> egui::Rect {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 5.0));
    ui.painter().rect_filled(rect, 2.5, palette(ui).line);
    ui.painter().rect_filled(rect.with_max_x(rect.left() + rect.width() * share.clamp(0.0, 1.0)), 2.5, colour);
    rect
}

/// One of a few views, of which one is shown.
pub fn chip(ui: &mut Ui, label: &str, is_selected: bool) -> Response {
    ui.add(Button::new(RichText::new(label).size(SMALL_SIZE + 0.5)).selected(is_selected).corner_radius(13))
}

/// The title of something that a click goes to.
pub fn link(ui: &mut Ui, title: &str) -> Response {
    let link = Button::new(strong(title).color(palette(ui).accent)).frame(false).truncate();
    ui.add(link).on_hover_cursor(egui::CursorIcon::PointingHand)
}

/// Shows something beside `anchor`, over all else. Gives `None` once a press elsewhere or Esc has closed it.
pub fn pop_over<R>(ui: &Ui, anchor: egui::Rect, contents: impl FnOnce(&mut Ui) -> R) -> Option<R> {
    let is_low = anchor.bottom() > ui.ctx().content_rect().bottom() - 320.0;
    let (pivot, corner) = if is_low {
        (egui::Align2::LEFT_BOTTOM, anchor.left_top())
    } else {
        (egui::Align2::LEFT_TOP, anchor.left_bottom())
    };
    let id = egui::Id::unique(("pop over", anchor.left() as i32, anchor.top() as i32));
    let area = egui::Area::new(id).order(egui::Order::Foreground).pivot(pivot).fixed_pos(corner).fade_in(false);
    let shown = area.show(ui.ctx(), |ui| Frame::menu(ui.style()).show(ui, contents).inner);
    let has_list = egui::Popup::is_any_open(ui.ctx());
    let is_dismissed = ui.input(|input| {
        let press = input.pointer.interact_pos().filter(|_| input.pointer.any_pressed());
        input.key_pressed(egui::Key::Escape) || press.is_some_and(|at| !shown.response.rect.contains(at)) && !has_list
    });
    Some(shown.inner).filter(|_| !is_dismissed)
}

/// The strip of tools above a view.
pub fn tool_bar<R>(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let frame = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(12, 6));
    egui::Panel::top(name).frame(frame).show(ui, contents).inner
}

pub fn typed_text(events: &[egui::Event]) -> String {
    events.iter().filter_map(|it| if let egui::Event::Text(text) = it { Some(text.as_str()) } else { None }).collect()
}
