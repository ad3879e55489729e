//! A table's card: its title bar, with the grid under it.

use cdmn_model::document::{Policy, Side, TITLE_ROW, Table, TableKind};
use cdmn_model::text::{counted, grouped};
use egui::{Align, Layout, Popup, Rect, RichText, Stroke, StrokeKind, TextEdit, Ui, UiBuilder, vec2};

use super::Page;
use super::geometry::Geometry;
use super::{MOST_CARD_ROWS, prompts};
use crate::editor::Restructure;
use crate::window::commands::TABLES;
use crate::window::outline::icon_of;
use crate::window::theme::{self, CELL_PADDING, RADIUS, SMALL_SIZE, palette};
use crate::window::{Command, Tab, icons, widgets};

pub const TITLE_HEIGHT: f32 = 38.0;
pub const TITLE_SIZE: f32 = 14.5;

impl Page<'_> {
    pub(super) fn show_card(&mut self, ui: &mut Ui, rect: Rect, table: &Table, geometry: &Geometry) {
        let colours = palette(ui);
        let is_current = self.project.editor.selection().is_some_and(|selection| selection.table == table.id);
        ui.painter().rect(
            rect,
            RADIUS,
            colours.card,
            Stroke::new(1.0, if is_current { colours.strong_line } else { colours.line }),
            StrokeKind::Inside,
        );
        let (bar, body) = rect.shrink(1.0).split_top_bottom_at_y(rect.top() + 1.0 + TITLE_HEIGHT);
        let builder = |rect| UiBuilder::new().max_rect(rect).id_salt(("card", table.id));
        let mut bar_ui =
            ui.new_child(builder(bar.shrink2(vec2(8.0, 0.0))).layout(Layout::right_to_left(Align::Center)));
        self.title_bar(&mut bar_ui, table);
        let mut grid_ui = ui.new_child(builder(body).id_salt(("grid", table.id)));
        grid_ui.shrink_clip_rect(body);
        self.show_grid(&mut grid_ui, table, geometry);
    }

    /// Makes the table current, so that a command from its card acts on it.
    fn act_on(&mut self, table: &Table, command: Command) {
        if self.project.editor.selection().is_none_or(|selection| selection.table != table.id) {
            self.project.commit();
            self.project.editor.enter_table(table.id);
        }
        self.view().send(command);
    }

    fn title_bar(&mut self, ui: &mut Ui, table: &Table) {
        let title = table.title();
        ui.spacing_mut().item_spacing.x = 2.0;
        let menu = widgets::icon_button(ui, icons::DOTS_THREE, &format!("More for {title}"));
        if menu.clicked() {
            self.act_on(table, Command::Show(Tab::Tables));
        }
        Popup::menu(&menu).show(|ui| TABLES.iter().for_each(|&command| self.view().menu_item(ui, command)));
        let is_long = table.body_rows().len() >= MOST_CARD_ROWS;
        if is_long || self.state.fills_pane {
            let (icon, name) = if self.state.fills_pane {
                (icons::ARROWS_IN_SIMPLE, "Show all tables")
            } else {
                (icons::ARROWS_OUT_SIMPLE, "Fill the pane")
            };
            if widgets::icon_button(ui, icon, name).clicked() {
                self.act_on(table, Command::FillPane);
            }
        }
        if is_long
            || self.project.editor.filter_of(table.id).is_some()
            || self.state.filtering.is_some_and(|it| it.0 == table.id)
        {
            self.filter_box(ui, table);
        } else if table.body_rows().len() > 1
            && table.takes_columns()
            && widgets::icon_button(ui, icons::FUNNEL, &format!("Show the filter of {title}")).clicked()
        {
            self.act_on(table, Command::Filter);
        }
        self.preference_switch(ui, table);
        if table.kind == TableKind::Rules && ui.available_width() > 330.0 {
            ui.spacing_mut().button_padding.x = 6.0;
            for (side, action) in [(Side::Output, Restructure::AddOutput), (Side::Input, Restructure::AddInput)] {
                let label = if side == Side::Input { "Input" } else { "Output" };
                if widgets::named(
                    widgets::quiet_button(ui, icons::PLUS, label),
                    &format!("Add {} to {title}", label.to_lowercase()),
                )
                .clicked()
                {
                    self.act_on(table, Command::Restructure(action));
                }
            }
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| self.title(ui, table));
    }

    fn preference_switch(&mut self, ui: &mut Ui, table: &Table) {
        let (icon, kind) = match table.policy() {
            Some(Policy::Constraint) => (icons::HEART, "preference"),
            Some(Policy::Preference) => (icons::SHIELD_CHECK, "constraint"),
            _ => return,
        };
        if widgets::icon_button(ui, icon, &format!("Make {} a {kind}", table.title())).clicked() {
            self.project.set_policy(
                table.id,
                if table.policy() == Some(Policy::Constraint) { Policy::Preference } else { Policy::Constraint },
            );
        }
    }

    fn title(&mut self, ui: &mut Ui, table: &Table) {
        ui.add_space(4.0);
        ui.label(RichText::new(icon_of(table.kind, table.policy())).size(17.0).color(palette(ui).muted));
        let wanted =
            widgets::text_width(ui, table.text(TITLE_ROW, 0), theme::bold(TITLE_SIZE)) + 2.0 * CELL_PADDING + 2.0;
        let (_, rect) = ui.allocate_space(vec2(wanted.max(50.0).min(ui.available_width()), 28.0));
        self.show_cell(ui, table, table.place(TITLE_ROW, 0), rect);
        let rows = table.body_rows().len();
        let note = match (table.policy(), self.project.editor.filter_of(table.id)) {
            (_, Some(_)) => format!("{} of {}", grouped(self.project.editor.shown_count(table)), counted(rows, "row")),
            (Some(policy), _) if rows >= MOST_CARD_ROWS => format!("{} · {}", policy.name(), counted(rows, "row")),
            (Some(policy), _) => policy.name().to_owned(),
            (None, _) if table.heads().is_some() => format!("Your data, in {}", table.area()),
            (None, _) => prompts::purpose(table.kind, None).to_owned(),
        };
        if ui.available_width() > 40.0 && self.state.field != Some(table.place(TITLE_ROW, 0)) {
            ui.add(egui::Label::new(widgets::muted(ui, note).size(SMALL_SIZE)).truncate());
        }
    }

    fn filter_box(&mut self, ui: &mut Ui, table: &Table) {
        let mut text = self.project.editor.filter_of(table.id).map(|filter| filter.text.clone()).unwrap_or_default();
        let field = TextEdit::singleline(&mut text)
            .id(egui::Id::unique(("filter", table.id)))
            .hint_text(format!("{} Filter", icons::FUNNEL))
            .desired_width(120.0);
        let response = widgets::named_field(ui.add(field), &format!("Filter {}", table.title()));
        if self.state.filtering == Some((table.id, true)) {
            self.state.filtering = Some((table.id, false));
            response.request_focus();
        }
        self.state.filtering.take_if(|_| response.lost_focus());
        if response.changed() {
            self.project.editor.set_filter(table.id, &text);
            self.project.editor.select(table.place(cdmn_model::document::HEADER_ROW, table.first_column()));
        }
    }
}
