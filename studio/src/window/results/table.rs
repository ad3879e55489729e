//! One result table.

use cdmn_model::report::{ResultCell, Shape, View, short_number};
use cdmn_model::typed::Entry;
use cdmn_model::{Solution, Value};
use egui::text::LayoutJob;
use egui::{Align, Color32, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo, vec2};
use egui_extras::{Column, TableBuilder};

use crate::window::theme::{self, ROW_HEIGHT, TALL_ROW_HEIGHT, palette};
use crate::window::widgets;

const SIZE: f32 = 13.0;
const PADDING: f32 = 6.5;
const MOST_VISIBLE_ROWS: usize = 16;
const SAMPLED_ROWS: usize = 30;
const SCROLL_BAR_WIDTH: f32 = 12.0;
const WIDEST: f32 = 220.0;
/// A header longer than this wraps before it widens its column.
const WIDEST_HEADER: f32 = 104.0;

pub struct Context<'a> {
    /// The solution to mark differences from.
    pub previous: Option<&'a Solution>,
    /// The entry whose "why" is open.
    pub asked: Option<Entry>,
    pub clicked: Option<Entry>,
}

pub fn shown(value: &Value) -> String {
    value.as_number().map_or_else(|| value.to_string(), short_number)
}

pub fn show(ui: &mut Ui, view: View, context: &mut Context) {
    let (headers, rows, is_summary) =
        (view.headers(), view.row_count(), matches!(view.layout.shape, Shape::Summary(_)));
    if !is_summary {
        ui.label(widgets::strong(&view.layout.title));
    }
    if rows == 0 {
        return drop(ui.label(widgets::muted(ui, "None.")));
    }
    let (widths, header_height) = measure(ui, view, &headers);
    widgets::card(ui).corner_radius(3).show(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
        ScrollArea::horizontal().show(ui, |ui| {
            ui.spacing_mut().scroll.floating_allocated_width = SCROLL_BAR_WIDTH;
            let mut builder = TableBuilder::new(ui)
                .vscroll(rows > MOST_VISIBLE_ROWS)
                .min_scrolled_height(MOST_VISIBLE_ROWS as f32 * ROW_HEIGHT)
                .max_scroll_height(MOST_VISIBLE_ROWS as f32 * ROW_HEIGHT);
            for &width in &widths {
                builder = builder.column(Column::exact(width));
            }
            let is_number =
                |column: usize| view.row(0)[column].value.as_number().is_some() && column >= view.label_columns();
            let table = builder.header(if is_summary { 0.0 } else { header_height }, |mut row| {
                for (column, header) in headers.iter().enumerate().filter(|_| !is_summary) {
                    row.col(|ui| {
                        _ = cell(
                            ui,
                            &shown(header),
                            Look {
                                fill: palette(ui).header,
                                is_bold: true,
                                is_right: is_number(column),
                                ..Look::default()
                            },
                        )
                    });
                }
            });
            table.body(|body| {
                body.rows(ROW_HEIGHT, rows, |mut row| {
                    for it in view.row(row.index()) {
                        row.col(|ui| value_cell(ui, view, &it, context, is_summary));
                    }
                });
            });
        });
    });
}

fn measure(ui: &Ui, view: View, headers: &[Value]) -> (Vec<f32>, f32) {
    let rows = view.row_count();
    let sample: Vec<Vec<ResultCell>> = (0..rows.min(SAMPLED_ROWS)).chain([rows - 1]).map(|row| view.row(row)).collect();
    let width_of = |text: &str| widgets::text_width(ui, text, theme::bold(SIZE)) + 2.0 * PADDING + 2.0;
    let needs = |column: usize| {
        let longest = sample.iter().map(|row| shown(&row[column].value)).max_by_key(String::len).unwrap_or_default();
        let header = width_of(&shown(&headers[column]));
        (width_of(&longest).max(if header > WIDEST_HEADER { header * 0.62 } else { header }).min(WIDEST), header)
    };
    let mut needs: Vec<(f32, f32)> = (0..headers.len()).map(needs).collect();
    // Cutting the widest text a little short beats scrolling sideways.
    let room = ui.available_width() - 3.0 - if rows > MOST_VISIBLE_ROWS { SCROLL_BAR_WIDTH } else { 0.0 };
    let excess = needs.iter().map(|(width, _)| width).sum::<f32>() - room;
    if let Some((widest, _)) = needs.iter_mut().max_by(|a, b| a.0.total_cmp(&b.0))
        && excess > 0.0
        && *widest - excess >= WIDEST_HEADER
    {
        *widest -= excess;
    }
    let share = (room - needs.iter().map(|(width, _)| width).sum::<f32>()).max(0.0) / headers.len() as f32;
    let wraps = needs.iter().any(|(width, header)| *header > width + share);
    (needs.iter().map(|(width, _)| width + share).collect(), if wraps { TALL_ROW_HEIGHT } else { ROW_HEIGHT })
}

#[derive(Default)]
struct Look {
    fill: Color32,
    is_bold: bool,
    is_faint: bool,
    is_right: bool,
    is_marked: bool,
    name: Option<String>,
}

fn value_cell(ui: &mut Ui, view: View, it: &ResultCell, context: &mut Context, is_summary: bool) {
    if !ui.is_rect_visible(ui.max_rect()) {
        return;
    }
    let is_marked = it
        .entry
        .zip(context.previous)
        .is_some_and(|((symbol, entry), previous)| previous.value(symbol, entry) != view.solution.value(symbol, entry));
    let look = Look {
        fill: view.tint(it).map_or(Color32::TRANSPARENT, |tint| palette(ui).wash(tint)),
        is_bold: is_marked || is_summary && it.entry.is_some(),
        is_faint: matches!(it.value, Value::Bool(false) | Value::Null) && !is_summary,
        is_right: it.entry.is_some() && (is_summary || it.value.as_number().is_some()),
        is_marked,
        name: it.entry.map(|(symbol, entry)| {
            format!("{}: {}", view.glossary.entry_name(symbol, entry), view.solution.value(symbol, entry))
        }),
    };
    let response = cell(ui, &shown(&it.value), look);
    if it.entry.is_some() && (context.asked == it.entry || response.hovered() || response.has_focus()) {
        ui.painter().rect_stroke(
            response.rect,
            2.0,
            Stroke::new(if context.asked == it.entry { 2.0 } else { 1.0 }, palette(ui).accent),
            egui::StrokeKind::Inside,
        );
    }
    if response.clicked() {
        response.request_focus();
    }
    context.clicked = context.clicked.or(it.entry.filter(|_| response.clicked()));
}

fn cell(ui: &mut Ui, text: &str, look: Look) -> egui::Response {
    let (colours, (rect, response)) = (
        palette(ui),
        ui.allocate_exact_size(ui.max_rect().size(), if look.name.is_some() { Sense::click() } else { Sense::hover() }),
    );
    ui.painter().rect_filled(rect, 0.0, look.fill);
    ui.painter().hline(rect.x_range(), rect.top(), Stroke::new(1.0, colours.line));
    let colour = if look.is_faint { colours.faint } else { colours.text };
    let mut job = LayoutJob::simple_singleline(
        text.to_owned(),
        if look.is_bold { theme::bold(SIZE) } else { theme::regular(SIZE) },
        colour,
    );
    job.halign = if look.is_right { Align::RIGHT } else { Align::LEFT };
    let galley =
        widgets::fitted(ui, job, rect.width() - 2.0 * PADDING + 1.0, if rect.height() > ROW_HEIGHT { 2 } else { 1 });
    let (x, is_cut_short) = (
        if look.is_right { rect.right() - PADDING } else { rect.left() + PADDING },
        galley.elided || text.ends_with('…'),
    );
    ui.painter().galley(egui::pos2(x, rect.center().y - galley.size().y / 2.0), galley, colour);
    if look.is_marked {
        ui.painter().circle_filled(rect.right_top() + vec2(-5.0, 6.0), 2.5, colours.accent);
    }
    let name = look.name.as_deref().unwrap_or(text);
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Cell,
            true,
            if look.is_marked { format!("{name} (changed)") } else { name.to_owned() },
        )
    });
    if is_cut_short { response.on_hover_text(name) } else { response }
}
