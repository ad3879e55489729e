//! The list of mistakes and warnings.

use cdmn_model::Diagnostic;
use cdmn_model::assist::fix_label;
use cdmn_model::text::grouped;
use egui::text::LayoutJob;
use egui::{Align, Layout, ScrollArea, Sense, TextFormat, Ui, vec2};

use super::theme::{self, RADIUS, TEXT_SIZE, palette};
use super::view::{Message, View};
use super::{icons, widgets};

const ITEM_HEIGHT: f32 = 40.0;

/// The message and its hint, for a tooltip or a dialog.
pub(super) fn explain(ui: &mut Ui, diagnostic: &Diagnostic) {
    ui.label(&diagnostic.message);
    diagnostic.hint.iter().for_each(|hint| drop(ui.label(widgets::muted(ui, hint))));
}

#[derive(Default)]
pub struct ProblemsView {
    /// The group of like mistakes that is listed in full.
    opened: Option<usize>,
}

impl ProblemsView {
    pub fn show(&mut self, ui: &mut Ui, view: View) {
        let analysis = &view.project.analysis;
        let (diagnostics, opened) = (&analysis.diagnostics, self.opened);
        widgets::caption(ui, &format!("Problems ({})", grouped(diagnostics.len())));
        ui.spacing_mut().item_spacing.y = 0.0;
        // A group's first line stands for all of it, and is followed by each member once it is opened.
        let lines = |(number, group): (usize, &'_ Vec<usize>)| {
            let members = (0..group.len()).take(if opened == Some(number) && group.len() > 1 { usize::MAX } else { 0 });
            [(number, 0..group.len())].into_iter().chain(members.map(move |it| (number, it..it + 1)))
        };
        let lines: Vec<_> = analysis.groups.iter().enumerate().flat_map(lines).collect();
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ITEM_HEIGHT, lines.len(), |ui, rows| {
            for (number, members) in &lines[rows] {
                let alike: Vec<&Diagnostic> =
                    analysis.groups[*number][members.clone()].iter().map(|&it| &diagnostics[it]).collect();
                let size = vec2(ui.available_width(), ITEM_HEIGHT);
                ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                    self.problem(ui, view, &alike, *number)
                });
            }
        });
    }

    fn problem(&mut self, ui: &mut Ui, view: View, alike: &[&Diagnostic], group: usize) {
        let document = &view.project.analysis.document;
        ui.add_space(8.0);
        let label = fix_label(document, alike[0])
            .map(|label| if alike.len() > 1 { format!("Fix all {}", grouped(alike.len())) } else { label });
        if label.is_some_and(|label| widgets::button(ui, icons::MAGIC_WAND, &label).clicked()) {
            view.send(Message::Fix(alike.iter().copied().cloned().collect()));
        }
        let is_opened = self.opened == Some(group);
        let caret = if is_opened { icons::CARET_UP } else { icons::CARET_DOWN };
        if alike.len() > 1 && widgets::quiet_button(ui, caret, &format!("{} like this", grouped(alike.len()))).clicked()
        {
            self.opened = Some(group).filter(|_| !is_opened);
        }
        let location = alike[0].place.map(|place| format!("{}: ", document.describe(place))).unwrap_or_default();
        if item(ui, &location, alike[0]).clicked() {
            alike[0].place.into_iter().for_each(|place| view.send(Message::Reveal(place)));
        }
    }
}

fn item(ui: &mut Ui, location: &str, diagnostic: &Diagnostic) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ITEM_HEIGHT), Sense::click());
    let colours = palette(ui);
    if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, RADIUS, colours.hover);
    }
    let mut job = LayoutJob::default();
    job.append(location, 0.0, TextFormat::simple(theme::bold(TEXT_SIZE - 0.5), colours.text));
    job.append(&diagnostic.message, 0.0, TextFormat::simple(theme::regular(TEXT_SIZE - 0.5), colours.text));
    job.append(
        &format!(" {}", diagnostic.hint.as_deref().unwrap_or_default()),
        0.0,
        TextFormat::simple(theme::regular(TEXT_SIZE - 0.5), colours.muted),
    );
    let (name, galley) = (job.text.trim_end().to_owned(), widgets::fitted(ui, job, rect.width() - 34.0, 2));
    let icon = widgets::severity_icon(diagnostic.is_error());
    ui.painter().text(
        rect.left_center() + vec2(5.0, 0.0),
        egui::Align2::LEFT_CENTER,
        icon,
        theme::regular(16.0),
        colours.severity(diagnostic.is_error()).0,
    );
    let is_cut_short = galley.elided;
    ui.painter().galley(rect.left_center() + vec2(28.0, -galley.size().y / 2.0), galley, colours.text);
    let response = widgets::named(response, &name);
    if is_cut_short { response.on_hover_ui(|ui| explain(ui, diagnostic)) } else { response }
}
