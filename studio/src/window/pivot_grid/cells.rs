//! The cells and headings of a grid: how they look, and what the pointer does with them.

use cdmn_model::Number;
use cdmn_model::answer::Looks;
use egui::text::LayoutJob;
use egui::{
    Align, Align2, Color32, FontId, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2,
};

use super::{Content, Gesture, PivotGrid, SORT_WIDTH, TOTAL_HEIGHT};
use crate::window::theme::{self, ROW_HEIGHT, palette};
use crate::window::{icons, widgets};

pub const SIZE: f32 = 13.0;
pub const PADDING: f32 = 7.0;

#[derive(Default)]
pub struct Look {
    pub text: String,
    /// RGB.
    pub tint: Option<u32>,
    pub is_number: bool,
    pub is_faint: bool,
    pub is_pinned: bool,
    /// What it was before.
    pub earlier: Option<String>,
    /// The rule that it helps to break.
    pub breach: Option<String>,
}

impl Look {
    /// For a screen reader.
    pub fn name(&self, subject: &str) -> String {
        let states = [
            (self.is_pinned, " (pinned)"),
            (self.earlier.is_some(), " (changed)"),
            (self.breach.is_some(), " (breaks a rule)"),
        ];
        let states: String = states.into_iter().filter(|(is_so, _)| *is_so).map(|(_, state)| state).collect();
        format!("{subject}: {}{states}", if self.text.is_empty() { "nothing" } else { &self.text })
    }

    /// The signs of a pin, a change and a broken rule, with what they mean when pointed at.
    pub fn mark(&self, ui: &Ui, rect: Rect, response: Response) -> Response {
        let (colours, painter) = (palette(ui), ui.painter());
        if self.earlier.is_some() {
            let corner = rect.left_top() + vec2(0.5, 0.5);
            let triangle = vec![corner, corner + vec2(8.0, 0.0), corner + vec2(0.0, 8.0)];
            painter.add(egui::Shape::convex_polygon(triangle, colours.accent, Stroke::NONE));
        }
        if self.is_pinned {
            let (corner, align) = if self.is_number {
                (rect.left_bottom() + vec2(2.0, -1.0), Align2::LEFT_BOTTOM)
            } else {
                (rect.right_top() + vec2(-1.5, 1.0), Align2::RIGHT_TOP)
            };
            painter.text(corner, align, icons::PUSH_PIN, theme::regular(12.0), colours.text);
        }
        if self.breach.is_some() {
            painter.rect_stroke(rect.shrink(1.0), 2.0, Stroke::new(1.5, colours.error), StrokeKind::Inside);
        }
        if self.earlier.is_none() && self.breach.is_none() {
            return response;
        }
        response.on_hover_ui(|ui| {
            self.earlier
                .iter()
                .for_each(|it| drop(ui.label(format!("Was {}", if it.is_empty() { "empty" } else { it }))));
            self.breach.iter().for_each(|it| drop(ui.colored_label(colours.error, it)));
        })
    }
}

pub(super) fn total_text(total: &Number, content: &Content) -> String {
    Looks::show(&total.clone().into(), content.format)
}

/// True if it was cut short.
fn write(ui: &Ui, rect: Rect, text: &str, font: FontId, colour: Color32, is_right: bool) -> bool {
    let job = LayoutJob {
        halign: if is_right { Align::RIGHT } else { Align::LEFT },
        ..LayoutJob::simple_singleline(text.to_owned(), font, colour)
    };
    let galley = widgets::fitted(
        ui,
        job,
        rect.width() - 2.0 * PADDING + 2.0,
        if rect.height() > ROW_HEIGHT + 8.0 { 2 } else { 1 },
    );
    let (x, is_cut_short) = (if is_right { rect.right() - PADDING } else { rect.left() + PADDING }, galley.elided);
    ui.painter().galley(pos2(x, rect.center().y - galley.size().y / 2.0), galley, colour);
    is_cut_short
}

fn frame(ui: &Ui, rect: Rect, fill: Color32) {
    ui.painter().rect(rect, 0.0, fill, Stroke::new(0.5, palette(ui).line), StrokeKind::Inside);
}

fn is_pressed(ui: &Ui, response: &Response) -> bool {
    response.clicked() || response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_pressed())
}

impl PivotGrid {
    pub(super) fn value_cell(&mut self, ui: &Ui, content: &Content, spot: [usize; 2], rect: Rect) -> Option<Gesture> {
        let (entry, colours) = (self.entry_at(content.pivot, content.glossary, spot), palette(ui));
        let (look, response) =
            ((content.look)(entry), ui.interact(rect, ui.scope_id().with(spot), Sense::CLICK | Sense::DRAG));
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Cell, true, look.name(&content.glossary.entry_name(entry.0, entry.1)))
        });
        let is_selected =
            self.ranges().is_some_and(|[rows, columns]| rows.contains(&spot[0]) && columns.contains(&spot[1]));
        if is_pressed(ui, &response) || response.secondary_clicked() && !is_selected {
            self.select(ui, [spot, spot]);
            self.is_dragging = response.is_pointer_button_down_on();
        } else if self.is_dragging && ui.rect_contains_pointer(rect) {
            self.selection.iter_mut().for_each(|ends| ends[1] = spot);
        }
        let plain = if look.breach.is_some() { colours.error_wash } else { Color32::TRANSPARENT };
        frame(ui, rect, look.tint.map_or(plain, |tint| colours.wash(tint)));
        if is_selected && self.selection.is_some_and(|[start, reach]| start != reach) {
            ui.painter().rect_filled(rect, 0.0, colours.accent.gamma_multiply(0.16));
        }
        let font = if look.earlier.is_some() { theme::bold(SIZE) } else { theme::regular(SIZE) };
        let is_cut_short =
            write(ui, rect, &look.text, font, if look.is_faint { colours.faint } else { colours.text }, look.is_number);
        let response = look.mark(ui, rect, if is_cut_short { response.on_hover_text(&look.text) } else { response });
        if self.selection.is_some_and(|[start, _]| start == spot) {
            ui.painter().rect_stroke(rect, 2.0, Stroke::new(2.0, colours.accent), StrokeKind::Inside);
        }
        let edit = response.double_clicked().then(|| Gesture::Edit(entry, rect, String::new()));
        edit.or(response.clicked().then_some(Gesture::Click(entry, rect))).or(menu(&response))
    }

    pub(super) fn row_heading(
        &mut self,
        ui: &Ui,
        content: &Content,
        position: usize,
        is_total: bool,
        rect: Rect,
    ) -> Option<Gesture> {
        let (row, colours) = (self.shape.rows[position], palette(ui));
        let is_selected = self.ranges().is_some_and(|[rows, _]| rows.contains(&position));
        frame(ui, rect, if is_selected { colours.accent_wash } else { colours.header });
        if let Some([totals, _]) = self.shape.totals.as_ref().filter(|_| is_total) {
            write(ui, rect, &total_text(&totals[row], content), theme::regular(SIZE), colours.muted, true);
            return None;
        }
        let label = content.pivot.label(content.glossary, self.how.is_transposed, row);
        let is_cut_short = write(ui, rect, &label, theme::bold(SIZE), colours.text, false);
        let response =
            widgets::named(ui.interact(rect, ui.scope_id().with(("row", row)), Sense::CLICK), &format!("Row {label}"));
        if response.clicked() || response.secondary_clicked() && !is_selected {
            self.select(ui, [[position, 0], [position, self.last()?[1]]]);
        }
        menu(&if is_cut_short { response.on_hover_text(label) } else { response })
    }

    /// With no column, it stands over the labels or the totals.
    pub(super) fn column_heading(
        &mut self,
        ui: &Ui,
        content: &Content,
        column: Option<usize>,
        is_past_labels: bool,
        rect: Rect,
    ) -> Option<Gesture> {
        let (Content { pivot, glossary, .. }, colours, is_turned) = (content, palette(ui), self.how.is_transposed);
        let (label, key) = match column {
            Some(column) => (pivot.label(glossary, !is_turned, column), Some(column)),
            None if is_past_labels => ("Total".to_owned(), Some(self.shape.columns)),
            None => (pivot.corner(glossary, is_turned).join(" · "), None),
        };
        let is_selected = self.ranges().zip(column).is_some_and(|([_, columns], column)| columns.contains(&column));
        frame(ui, rect, if is_selected { colours.accent_wash } else { colours.header });
        let (top, bottom) = rect.split_top_bottom_at_y(if self.shape.totals.is_some() {
            rect.bottom() - TOTAL_HEIGHT
        } else {
            rect.bottom()
        });
        let is_narrow = column.is_some() && pivot.is_grid(glossary);
        let room = top.with_max_x(top.right() - if is_narrow { 0.0 } else { SORT_WIDTH - 4.0 });
        // Every heading of a grid breaks in the same place, whatever its length.
        let lines = label.split_once(' ').filter(|_| is_narrow && self.shape.has_tall_headings && label.len() < 14);
        let is_cut_short = lines.is_some_and(|(first, rest)| {
            let (upper, lower) = room.shrink2(vec2(0.0, 4.0)).split_top_bottom_at_fraction(0.5);
            write(ui, upper, first, theme::bold(SIZE), colours.text, false)
                | write(ui, lower, rest, theme::bold(SIZE), colours.text, false)
        }) || lines.is_none() && write(ui, room, &label, theme::bold(SIZE), colours.text, false);
        if let Some([sums, totals]) = &self.shape.totals {
            let all = || sums.iter().fold(Number::ZERO, |sum, it| &sum + it);
            let text = key
                .map_or("Total".to_owned(), |key| total_text(&totals.get(key).cloned().unwrap_or_else(all), content));
            let is_right = key.is_some()
                && (column.is_none()
                    || self.last().is_some_and(|_| (content.look)(self.entry_at(pivot, glossary, [0, 0])).is_number));
            write(ui, bottom.translate(vec2(0.0, -3.0)), &text, theme::regular(SIZE - 0.5), colours.muted, is_right);
        }
        let response = widgets::named(
            ui.interact(rect, ui.scope_id().with(("column", key)), Sense::CLICK),
            &format!("Column {label}"),
        );
        self.sort_button(
            ui,
            &label,
            key,
            top.with_min_x(top.right() - SORT_WIDTH - 2.0),
            ui.rect_contains_pointer(rect),
        );
        if response.clicked() || response.secondary_clicked() && !is_selected {
            let last = self.last()?;
            self.select(ui, column.map_or([[0, 0], last], |column| [[0, column], [last[0], column]]));
        }
        menu(&if is_cut_short { response.on_hover_text(label) } else { response })
    }

    /// Up, then down, then as it was.
    fn sort_button(&mut self, ui: &Ui, label: &str, key: Option<usize>, rect: Rect, is_pointed_at: bool) {
        let (order, colours) = (self.how.sort.filter(|(own, _)| *own == key).map(|(_, is_down)| is_down), palette(ui));
        let name = format!("Sort by {label}");
        let response = widgets::named(ui.interact(rect, ui.scope_id().with(("sort", key)), Sense::CLICK), &name)
            .on_hover_text(name);
        if is_pointed_at || order.is_some() {
            let icon = order
                .map_or(icons::ARROWS_DOWN_UP, |is_down| if is_down { icons::ARROW_DOWN } else { icons::ARROW_UP });
            ui.painter().rect_filled(rect.shrink(1.0), 3.0, colours.header);
            ui.painter().text(rect.center(), Align2::CENTER_CENTER, icon, theme::regular(SIZE), colours.accent);
        }
        if response.clicked() {
            (self.how.sort, self.selection) = ((order != Some(true)).then_some((key, order.is_some())), None);
        }
    }
}

fn menu(response: &Response) -> Option<Gesture> {
    response.interact_pointer_pos().filter(|_| response.secondary_clicked()).map(Gesture::Menu)
}
