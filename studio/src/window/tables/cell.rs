//! One cell: its look, its mistakes, and what the pointer does with it.

use cdmn_model::Diagnostic;
use cdmn_model::assist::fix_label;
use cdmn_model::document::STANDARD_MARK;
use cdmn_model::document::{FIRST_BODY_ROW, HEADER_ROW, Place, TITLE_ROW, Table, TableKind};
use cdmn_model::syntax::legible;
use egui::text::LayoutJob;
use egui::{
    Color32, FontId, Id, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, TextFormat, Ui, WidgetInfo, vec2,
};

use super::Page;
use super::card::TITLE_SIZE;
use super::dragging::Drag;
use super::{CURSOR, prompts};
use crate::editor::Spot;
use crate::window::commands::{COLUMNS, ROWS, SORTING, TABLES};
use crate::window::theme::{self, CELL_PADDING, Palette, ROW_HEIGHT, TEXT_SIZE, palette};
use crate::window::view::Keys;
use crate::window::{Command, icons, problems, widgets};

/// More than this never fits in a cell.
const MOST_SHOWN_BYTES: usize = 400;

/// The text with the words that its diagnostics point at underlined.
pub(super) fn marked_text(
    text: &str,
    font: FontId,
    colour: Color32,
    diagnostics: &[Diagnostic],
    colours: &Palette,
) -> LayoutJob {
    let (mut job, mut done) = (LayoutJob::default(), 0);
    let plain = TextFormat::simple(font, colour);
    let mut append =
        |part: &str, format: &TextFormat| job.append(&part.replace(['\n', '\r', '\t'], " "), 0.0, format.clone());
    for diagnostic in diagnostics {
        let span = diagnostic.span.clone().unwrap_or(0..text.len());
        let Some((before, wrong)) = text.get(done..span.start).zip(text.get(span.start..span.end.min(text.len())))
        else {
            continue;
        };
        let ink = colours.severity(diagnostic.is_error()).0;
        append(before, &plain);
        append(
            wrong,
            &TextFormat {
                underline: Stroke::new(1.5, ink),
                color: if diagnostic.is_error() { ink } else { colour },
                ..plain.clone()
            },
        );
        done = span.start + wrong.len();
    }
    append(&text[done..], &plain);
    job
}

/// The `.price` of an output `Offer.price` in the table from DMN that is called Offer.
fn part_name(table: &Table, spot: Spot) -> Option<&str> {
    let is_output = spot.row == HEADER_ROW && table.is_standard() && table.output_columns().contains(&spot.column);
    let rest = is_output.then(|| {
        table.text(HEADER_ROW, spot.column).strip_prefix(table.title().trim_end_matches(STANDARD_MARK).trim_end())
    })??;
    rest.starts_with('.').then_some(rest)
}

/// A long expression, with a line for each of its branches.
fn in_lines(text: &str) -> String {
    let broken = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.replace(" then ", "\n    then ").replace(" else ", "\nelse ").replace(" or ", "\n  or "),
        _ => piece.to_owned(),
    };
    let is_long_expression = text.len() > 100 && text.contains(['=', '(', '<', '>']);
    if is_long_expression {
        legible(text).split('"').enumerate().map(broken).collect::<Vec<_>>().join("\"")
    } else {
        legible(text).into_owned()
    }
}

/// `Flag, row 1, color of c`.
fn name_of(table: &Table, place: Place) -> String {
    let (title, column) = (table.title(), place.column as usize);
    let header = Some(cdmn_model::text::plain(table.text(HEADER_ROW, column)).into_owned())
        .filter(|header| !header.is_empty())
        .unwrap_or_else(|| format!("column {column}"));
    match (table.kind, place.row as usize, column) {
        (_, TITLE_ROW, _) => format!("{title}, title"),
        (TableKind::Goal, HEADER_ROW, _) => format!("{title}, cell"),
        (TableKind::Rules, HEADER_ROW, 0) => format!("{title}, hit policy"),
        (_, HEADER_ROW, _) => format!("{title}, header {}", column + 1 - table.first_column()),
        (_, row, _) => format!("{title}, row {}, {header}", row - 1),
    }
}

fn look(table: &Table, place: Place, colours: &Palette) -> (Color32, FontId) {
    let column = place.column as usize;
    match (table.kind, place.row as usize) {
        (_, TITLE_ROW) => (Color32::TRANSPARENT, theme::bold(TITLE_SIZE)),
        (TableKind::Rules, HEADER_ROW) if (1..=table.inputs).contains(&column) => {
            (colours.input, theme::bold(TEXT_SIZE))
        }
        (TableKind::Rules, HEADER_ROW) if table.output_columns().contains(&column) => {
            (colours.output, theme::bold(TEXT_SIZE))
        }
        (TableKind::Linked(_), FIRST_BODY_ROW..) if table.heading_line() == 0 && column == 0 => {
            (colours.header, theme::bold(TEXT_SIZE))
        }
        (TableKind::Rules | TableKind::Glossary(_) | TableKind::Linked(_), HEADER_ROW) => {
            (colours.header, theme::bold(TEXT_SIZE))
        }
        _ => (Color32::TRANSPARENT, theme::regular(TEXT_SIZE)),
    }
}

impl Page<'_> {
    pub(super) fn show_cell(&mut self, ui: &mut Ui, table: &Table, place: Place, rect: Rect) -> Response {
        let (colours, spot) = (palette(ui), Spot { row: place.row as usize, column: place.column as usize });
        let text = table.text(spot.row, spot.column);
        let response = ui.interact(rect, Id::unique(("cell", place)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.to_owned()),
            ..WidgetInfo::labeled(Role::Cell, true, name_of(table, place))
        });
        self.follow_pointer(ui, &response, place);

        let selection = self.project.editor.selection().filter(|selection| selection.table == table.id);
        let is_cursor = selection.is_some_and(|selection| selection.cursor == spot);
        let is_typed_in = is_cursor && self.project.editor.draft().is_some();
        // A row that is being filled in is not nagged about its empty cells.
        let is_unfinished = text.is_empty() && selection.is_some_and(|selection| selection.cursor.row == spot.row);
        let diagnostics = if is_unfinished { &[] } else { self.project.diagnostics_at(place, text) };
        let worst = diagnostics.iter().map(Diagnostic::is_error).max().map(|is_error| colours.severity(is_error));
        let is_found = self.state.find.as_ref().is_some_and(|find| find.search.matches(text));
        let (fill, font) = look(table, place, colours);
        let row = Place { column: 0, ..place };
        let mark = self.marks.get(&place).or(self.marks.get(&row).filter(|_| spot.row > HEADER_ROW));
        let (fill, is_off) =
            (mark.map_or(fill, |mark| mark.colours(colours).1), self.project.question.switched_off.contains(&row));
        let painter = ui.painter();
        painter.rect_filled(
            rect,
            0.0,
            if is_found { colours.warning_wash } else { worst.map_or(fill, |(_, wash)| wash) },
        );
        if selection.is_some_and(|selection| selection.contains(spot)) && !is_cursor {
            painter.rect_filled(rect, 0.0, colours.accent.gamma_multiply(0.14));
        }
        if spot.row != TITLE_ROW {
            painter.hline(rect.x_range(), rect.top(), Stroke::new(1.0, colours.line));
            (table.kind != TableKind::Goal && (spot.column > 0 || table.kind != TableKind::Rules))
                .then(|| painter.vline(rect.left(), rect.y_range(), Stroke::new(1.0, colours.line)));
        }
        if let Some((ink, _)) = worst {
            painter.add(Shape::convex_polygon(
                vec![rect.right_top(), rect.right_top() + vec2(0.0, 7.0), rect.right_top() - vec2(7.0, 0.0)],
                ink,
                Stroke::NONE,
            ));
        }
        if table.cell(spot.row, spot.column).is_some_and(|cell| cell.formula.is_some()) {
            let corner = rect.left_top() + vec2(1.0, 1.0);
            let mark = vec![corner, corner + vec2(6.0, 0.0), corner + vec2(0.0, 6.0)];
            painter.add(Shape::convex_polygon(mark, colours.accent, Stroke::NONE));
        }
        let cell = table.cell(spot.row, spot.column).filter(|_| table.holds_data() && diagnostics.is_empty());
        let shown = cell.map_or(text.into(), |cell| self.project.editor.document().shown_text(cell));
        // A mark is placed by the text as it is typed.
        let shown = part_name(table, spot).filter(|_| diagnostics.is_empty()).map_or(shown, Into::into);
        let shown = if diagnostics.is_empty() { legible(&shown) } else { shown.clone() };
        let job = match text {
            "" => LayoutJob::simple_singleline(
                prompts::for_cell(table, spot.row, spot.column).to_owned(),
                theme::regular(TEXT_SIZE - 0.5),
                colours.faint,
            ),
            _ => marked_text(
                &shown[..shown.floor_char_boundary(MOST_SHOWN_BYTES)],
                font.clone(),
                if text == "-" || is_off { colours.faint } else { colours.text },
                diagnostics,
                colours,
            ),
        };
        let galley = widgets::fitted(
            ui,
            job,
            rect.width() - 2.0 * CELL_PADDING,
            if rect.height() > ROW_HEIGHT + 8.0 { 2 } else { 1 },
        );
        let is_cut_short = galley.elided && !text.is_empty();
        if is_off && !text.is_empty() {
            painter.hline(
                rect.left() + CELL_PADDING..=rect.left() + CELL_PADDING + galley.size().x,
                rect.center().y,
                Stroke::new(1.0, colours.muted),
            );
        }
        painter.galley(rect.left_center() + vec2(CELL_PADDING, -galley.size().y / 2.0), galley, colours.text);
        if !is_typed_in && (is_cut_short || !diagnostics.is_empty()) {
            response.clone().on_hover_ui(|ui| {
                is_cut_short.then(|| ui.label(in_lines(&text[..text.floor_char_boundary(4 * MOST_SHOWN_BYTES)])));
                diagnostics.iter().for_each(|diagnostic| problems::explain(ui, diagnostic));
            });
        }
        if is_typed_in {
            self.cell_field(ui, place, rect, font);
        } else if is_cursor {
            let ink = if self.keys == Keys::Tables { colours.accent } else { colours.strong_line };
            ui.painter().rect_stroke(rect, 2.0, Stroke::new(2.0, ink), StrokeKind::Inside);
            self.state.selected_cell = Some((rect, format!("Selected: {}: {text}", name_of(table, place))));
        }
        if (spot.row, spot.column) != (HEADER_ROW, 0) || table.kind != TableKind::Rules {
            response.context_menu(|ui| self.context_menu(ui));
        }
        response
    }

    fn follow_pointer(&mut self, ui: &Ui, response: &Response, place: Place) {
        let is_pressed = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_pressed());
        let spot = Spot { row: place.row as usize, column: place.column as usize };
        let is_selected =
            self.project.editor.selection().is_some_and(|it| it.table == place.table && it.contains(spot));
        if is_pressed || response.clicked() && !is_selected || response.secondary_clicked() && !is_selected {
            self.point_at(place, ui);
            self.state.drag = is_pressed.then_some(Drag::Selection);
            ui.ctx().request_repaint();
        }
        if response.double_clicked() {
            self.project.editor.begin_editing();
        }
    }

    /// Selects the cell, or with Shift extends the selection to it.
    pub(super) fn point_at(&mut self, place: Place, ui: &Ui) {
        self.project.commit();
        ui.memory_mut(|memory| memory.stop_text_input());
        let editor = &mut self.project.editor;
        if ui.input(|input| input.modifiers.shift)
            && editor.selection().is_some_and(|selection| selection.table == place.table)
        {
            editor.extend_to(Spot { row: place.row as usize, column: place.column as usize });
        } else {
            editor.select(place);
        }
    }

    pub(super) fn context_menu(&mut self, ui: &mut Ui) {
        ui.set_min_width(220.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        let analysis = self.project.analysis.clone();
        for diagnostic in self.project.editor.cursor().map_or(&[][..], |place| analysis.at(place)) {
            if let Some(label) = fix_label(&analysis.document, diagnostic)
                && widgets::button(ui, icons::MAGIC_WAND, &label).clicked()
            {
                self.project.apply_fixes(&[diagnostic]);
            }
        }
        let items =
            |ui: &mut Ui, group: &[Command]| group.iter().for_each(|&command| self.view().menu_item(ui, command));
        items(ui, &[Command::Cut, Command::Copy, Command::Paste, Command::Rename, Command::SwitchRow]);
        ui.separator();
        items(ui, ROWS);
        ui.separator();
        items(ui, SORTING);
        ui.separator();
        ui.menu_button("Columns", |ui| items(ui, COLUMNS));
        ui.menu_button("Table", |ui| items(ui, TABLES));
    }
}

/// Gives the keyboard's focus a home on the selected cell, so that a screen reader follows it.
pub(super) fn hold_focus(ui: &Ui, rect: Rect, name: &str) {
    let response = ui.interact(rect, Id::unique(CURSOR), Sense::focusable_noninteractive());
    response.widget_info(|| WidgetInfo::labeled(Role::Cell, true, name));
    if ui.memory(|memory| memory.focused().is_none() && memory.top_modal_layer().is_none())
        && !egui::Popup::is_any_open(ui.ctx())
    {
        response.request_focus();
    }
}
