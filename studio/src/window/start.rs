//! The start screen, and the offer to bring back unsaved work.

use cdmn_model::files::name_of;
use egui::text::LayoutJob;
use egui::{CentralPanel, Frame, Margin, Panel, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, UiBuilder, vec2};

use super::files::Intent;
use super::theme::{self, GAP, RADIUS, SMALL_SIZE, TEXT_SIZE, palette};
use super::{Command, Studio, icons, widgets};
use crate::examples::{CHALLENGES, Example, TEMPLATES};

const PAGE_WIDTH: f32 = 980.0;
const TILE_WIDTH: f32 = 232.0;

impl Studio {
    pub(super) fn show_start(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        CentralPanel::no_frame().frame(Frame::new().fill(palette(ui).page)).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                let margin = ((ui.available_width() - PAGE_WIDTH) / 2.0).max(28.0);
                let page = ui.available_rect_before_wrap().shrink2(vec2(margin, 0.0));
                let intent =
                    ui.scope_builder(UiBuilder::new().max_rect(page), |ui| self.start_page(ui, commands)).inner;
                intent.into_iter().for_each(|intent| self.leave_for(intent, ui.ctx()));
            });
        });
    }

    fn start_page(&self, ui: &mut Ui, commands: &mut Vec<Command>) -> Option<Intent> {
        ui.add_space(44.0);
        ui.label(RichText::new("cDMN Studio").font(theme::bold(30.0)));
        ui.label(
            widgets::muted(ui, "Open your data, say what you want, and get the roster, the price or the best plan.")
                .size(16.0),
        );
        ui.add_space(GAP);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().button_padding = vec2(14.0, 8.0);
            let start = widgets::primary_button(ui, icons::DATABASE, "Start from your spreadsheet");
            commands.extend(start.clicked().then_some(Command::Open));
            for (icon, label, command) in [
                (icons::BOOK_OPEN, "Five-minute tutorial", Command::Tutorial),
                (icons::FOLDER_OPEN, "Open a model…", Command::Open),
                (icons::PLUS, Command::New.label(), Command::New),
            ] {
                commands.extend(widgets::button(ui, icon, label).clicked().then_some(command));
            }
            if self.opener.is_busy() {
                ui.spinner();
            }
            ui.label(widgets::muted(ui, if self.opener.is_busy() { "Opening…" } else { "or drop a file here" }));
        });
        let mut intent = None;
        if !self.settings.now.recent.is_empty() {
            ui.add_space(2.0 * GAP);
            widgets::caption(ui, "Recent");
            for path in self.settings.now.recent.iter().take(5) {
                let folder =
                    path.parent().map(|folder| widgets::muted(ui, folder.display().to_string()).size(SMALL_SIZE));
                if widgets::list_row(ui, widgets::muted(ui, icons::FILE), &name_of(path), folder, false).clicked() {
                    intent = Some(Intent::Open(path.clone()));
                }
            }
        }
        for (caption, examples) in
            [("Templates for real jobs", TEMPLATES), ("Puzzles and examples from the DM Community", CHALLENGES)]
        {
            ui.add_space(2.0 * GAP);
            widgets::caption(ui, caption);
            intent = intent.or(gallery(ui, examples).map(Intent::Example));
        }
        intent
    }

    pub(super) fn offer_recovery(&mut self, ui: &mut Ui) {
        let Some(orphan) = self.orphans.first().cloned() else { return };
        Panel::top("recovery")
            .frame(Frame::new().fill(palette(ui).warning_wash).inner_margin(Margin::symmetric(16, 8)))
            .show(ui, |ui| {
                ui.horizontal(|ui| {
                    ui.label(format!(
                        "{}  The studio ended before your changes to \"{}\" were saved.",
                        icons::CLOCK_COUNTER_CLOCKWISE,
                        orphan.note.title
                    ));
                    if widgets::primary_button(ui, "", "Restore them").clicked() {
                        self.leave_for(Intent::Recover(orphan.clone()), ui.ctx());
                    }
                    if ui.button("Discard them").clicked() {
                        self.orphans.remove(0).discard();
                    }
                });
            });
    }
}

fn gallery(ui: &mut Ui, examples: &[Example]) -> Option<Example> {
    let (colours, spacing) = (palette(ui), 12.0);
    let across = ((ui.available_width() + spacing) / (TILE_WIDTH + spacing)).max(1.0).floor();
    let size = vec2((ui.available_width() - spacing * (across - 1.0)) / across, 80.0);
    let mut chosen = None;
    for row in examples.chunks(across as usize) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = spacing;
            for &example in row {
                let (rect, response) = ui.allocate_exact_size(size, Sense::click());
                let outline = if response.hovered() || response.has_focus() { colours.accent } else { colours.line };
                ui.painter().rect(rect, RADIUS + 2, colours.card, Stroke::new(1.0, outline), StrokeKind::Inside);
                for (text, font, colour, top, lines) in [
                    (example.title(), theme::bold(14.5), colours.text, 12.0, 1),
                    (example.summary(), theme::regular(TEXT_SIZE - 0.5), colours.muted, 35.0, 2),
                ] {
                    let galley = widgets::fitted(
                        ui,
                        LayoutJob::simple_singleline(text.to_owned(), font, colour),
                        size.x - 28.0,
                        lines,
                    );
                    ui.painter().galley(rect.min + vec2(14.0, top), galley, colour);
                }
                if response.gained_focus() {
                    response.scroll_to_me(None);
                }
                chosen = chosen.or(widgets::named(response, example.title())
                    .on_hover_cursor(egui::CursorIcon::PointingHand)
                    .clicked()
                    .then_some(example));
            }
        });
        ui.add_space(spacing - ui.spacing().item_spacing.y);
    }
    chosen
}
