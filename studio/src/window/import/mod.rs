//! The page that shows what was found in an ordinary workbook, before a model is written for it.

mod block;
mod sheet;

use cdmn_model::assist::import::Survey;
use cdmn_model::document::Address;
use cdmn_model::text::counted;
use egui::{Align, Button, CentralPanel, Frame, Layout, Margin, Panel, RichText, ScrollArea, Ui};

use super::theme::{self, GAP, palette};
use super::{icons, problems, widgets};
use crate::project::Importing;

const MOST_REMARKS: usize = 5;

#[derive(Default)]
pub struct ImportView {
    sheet: Option<usize>,
    /// The block whose columns are open for changes.
    opened: Option<usize>,
    /// A cell to bring into self.
    target: Option<Address>,
    /// The cell that a remark is about.
    marked: Option<(usize, Address)>,
    /// The type whose name is being typed, and what has been typed.
    renaming: Option<(String, String)>,
}

impl ImportView {
    /// Gives whether to write the model, once that is answered.
    pub fn show(&mut self, ui: &mut Ui, importing: &mut Importing) -> Option<bool> {
        let colours = palette(ui);
        let pane = |x, y| Frame::new().fill(colours.panel).inner_margin(Margin::symmetric(x, y));
        let answer =
            Panel::top("import heading").frame(pane(18, 12)).show(ui, |ui| heading(ui, &importing.survey)).inner;
        let width = (ui.available_width() * 0.36).clamp(300.0, 480.0);
        Panel::right("import blocks").frame(pane(12, 10)).resizable(false).exact_size(width).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                self.remarks(ui, importing);
                let changes =
                    (0..importing.survey.blocks.len()).filter(|&index| self.block(ui, &mut importing.survey, index));
                (changes.count() > 0).then(|| importing.preview());
            })
        });
        Panel::bottom("import sheets").frame(pane(10, 6)).show(ui, |ui| self.sheet_tabs(ui, &importing.survey));
        CentralPanel::no_frame()
            .frame(Frame::new().fill(colours.card))
            .show(ui, |ui| self.sheet(ui, &importing.survey));
        if answer.is_some() {
            self.end_renaming(&mut importing.survey);
            *self = Self::default();
        }
        answer
    }
}

fn heading(ui: &mut Ui, survey: &Survey) -> Option<bool> {
    let row = ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let create = ui.add_enabled_ui(survey.has_data(), |ui| {
                widgets::primary_button(ui, icons::ARROW_RIGHT, "Use this data")
            });
            let cancel = ui.add(Button::new("Cancel").min_size(egui::vec2(80.0, 28.0)));
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                let none = Survey::no_data();
                let (title, advice) = match survey.blocks.is_empty() {
                    true => (none.message.trim_end_matches('.'), none.hint.as_deref().unwrap_or_default()),
                    false => (
                        "This is the data that was found",
                        "Check what each block becomes. Your sheets stay as they are: the model only links to them.",
                    ),
                };
                ui.label(RichText::new(title).font(theme::bold(18.0)));
                ui.label(widgets::muted(ui, advice));
            });
            create.inner.clicked().then_some(true).or(cancel.clicked().then_some(false))
        })
    });
    row.inner.inner
}

impl ImportView {
    fn remarks(&mut self, ui: &mut Ui, importing: &Importing) {
        for (remark, cell) in importing.remarks.iter().take(MOST_REMARKS) {
            widgets::banner(ui, palette(ui).severity(remark.is_error()).1, |ui| {
                ui.vertical(|ui| {
                    problems::explain(ui, remark);
                    if let Some((sheet, address)) = *cell
                        && ui
                            .link(format!("Show {address} on {}", importing.survey.document.sheets[sheet].name))
                            .clicked()
                    {
                        (self.sheet, self.target, self.marked) = (Some(sheet), Some(address), *cell);
                    }
                })
            });
        }
        if let Some(more @ 1..) = importing.remarks.len().checked_sub(MOST_REMARKS) {
            ui.label(widgets::muted(ui, format!("And {} like these.", counted(more, "more remark"))));
        }
        if !importing.remarks.is_empty() {
            ui.label(widgets::muted(ui, "You can go on, and mend these under Problems."));
            ui.add_space(GAP / 2.0);
        }
    }
}
