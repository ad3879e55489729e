//! The tutorial, beside the sample workbook that it is about.

use egui::{Align, Frame, Layout, Margin, Panel, ScrollArea, Ui};

use super::theme::palette;
use super::{Studio, icons, markdown, widgets};

const PAGE: &str = include_str!("../../../docs/tutorial.md");
const SAMPLE: &[u8] = include_bytes!("../../../resources/cafe.xlsx");

impl Studio {
    pub(super) fn start_tutorial(&mut self) {
        cdmn_model::files::from_bytes(SAMPLE).into_iter().for_each(|document| self.start_with("cafe", document));
        self.shows_tutorial = true;
    }

    pub(super) fn show_tutorial(&mut self, ui: &mut Ui) {
        let frame = Frame::new().fill(palette(ui).card).inner_margin(Margin::symmetric(14, 8));
        Panel::left("tutorial").frame(frame).default_size(300.0).size_range(220.0..=520.0).show(ui, |ui| {
            ui.horizontal(|ui| {
                widgets::caption(ui, "Tutorial");
                let close = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    widgets::icon_button(ui, icons::X, "Close the tutorial")
                });
                self.shows_tutorial = !close.inner.clicked();
            });
            // The sample is open already, and links lead nowhere here.
            let steps = PAGE.find("## 2.").zip(PAGE.find("## Next")).map_or(PAGE, |(start, end)| &PAGE[start..end]);
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| markdown::show(ui, steps));
        });
    }
}
