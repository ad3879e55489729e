//! The Tests tab: scenarios, and batches of cases.

use cdmn_model::assist::Skeleton;
use cdmn_model::document::{Place, Policy};
use cdmn_model::files::name_of;
use cdmn_model::text::{counted, grouped};
use cdmn_solver::TestReport;
use egui::{Margin, ProgressBar, RichText, ScrollArea, Ui};

use super::theme::{GAP, palette};
use super::view::{Message, View};
use super::{Command, icons, problems, widgets};

const MOST_SHOWN: usize = 300;

pub(super) fn show(ui: &mut Ui, view: View) {
    if view.project.analysis.checked.has_errors() {
        return widgets::placeholder(ui, "Mend the mistakes under Problems, and the tests run here.");
    }
    ScrollArea::vertical().auto_shrink(false).content_margin(GAP).show(ui, |ui| {
        widgets::card(ui)
            .inner_margin(Margin::same(14))
            .show(ui, |ui| (ui.take_available_width(), scenarios(ui, view)));
        ui.add_space(GAP / 2.0);
        widgets::card(ui).inner_margin(Margin::same(14)).show(ui, |ui| (ui.take_available_width(), batch(ui, view)));
    });
}

fn scenarios(ui: &mut Ui, view: View) {
    ui.heading("Scenarios");
    let analysis = view.project.analysis.clone();
    if analysis.checked.scenarios.is_empty() {
        ui.label(widgets::muted(
            ui,
            "A scenario gives some values and says what should follow. Save one from Try it, or write them in a table.",
        ));
        view.on_click(
            widgets::button(ui, icons::PLUS, "Add a Tests table"),
            Message::AddTable(Skeleton::Rules(Policy::Tests)),
        );
        return;
    }
    let Some(report) = view.project.testing.report.clone() else {
        ui.horizontal(|ui| {
            (ui.spinner(), ui.label("Running…"), view.on_click(ui.button("Stop the tests"), Message::StopTests))
        });
        return;
    };
    let failed = report.results.iter().filter(|result| !result.differences.is_empty()).count();
    ui.horizontal(|ui| {
        ui.label(
            widgets::strong(format!("{} passed, {} failed", grouped(report.results.len() - failed), grouped(failed)))
                .color(if failed > 0 { palette(ui).error } else { palette(ui).good }),
        );
        widgets::quiet_button(ui, icons::ARROW_COUNTER_CLOCKWISE, "Run again")
            .clicked()
            .then(|| view.send(Message::RunTests));
    });
    test_results(ui, &report, |place| analysis.document.describe(place))
        .into_iter()
        .for_each(|place| view.send(Message::Reveal(place)));
}

fn batch(ui: &mut Ui, view: View) {
    ui.heading("A list of cases");
    ui.label(widgets::muted(ui, "Solve once for each row of a workbook or CSV file whose columns are headed by names from the glossary. The answers are written beside a copy of the rows."));
    let testing = &view.project.testing;
    match &testing.batch {
        Some((_, None)) => {
            let (done, total) = testing.progress.lock().map_or((0, 0), |progress| *progress);
            ui.add(ProgressBar::new(done as f32 / total.max(1) as f32).text(format!(
                "{} of {}",
                grouped(done),
                grouped(total)
            )));
            view.on_click(ui.button("Stop the batch"), Message::StopBatch);
            return;
        }
        Some((out, Some(Ok((tally, warnings))))) => {
            ui.label(widgets::strong(format!("{tally}. Written to {}.", name_of(out))));
            warnings.iter().for_each(|warning| problems::explain(ui, warning));
        }
        Some((_, Some(Err(problem)))) => {
            widgets::banner(ui, palette(ui).error_wash, |ui| problems::explain(ui, problem))
        }
        None => {}
    }
    view.button(ui, icons::FOLDER_OPEN, Command::Batch);
}

/// Gives the place that was clicked.
fn test_results(ui: &mut Ui, report: &TestReport, describe: impl Fn(Place) -> String) -> Option<Place> {
    let (colours, mut clicked) = (palette(ui), None);
    let mut line = |ui: &mut Ui, icon: &str, colour, text: &str, place| {
        clicked = clicked.or(widgets::list_row(ui, RichText::new(icon).size(15.0).color(colour), text, None, false)
            .clicked()
            .then_some(place))
    };
    ui.spacing_mut().item_spacing.y = 1.0;
    let (failed, passed): (Vec<_>, Vec<_>) = report.results.iter().partition(|result| !result.differences.is_empty());
    for result in failed.into_iter().chain(passed).take(MOST_SHOWN) {
        let (icon, colour) = if result.differences.is_empty() {
            (icons::CHECK_CIRCLE, colours.good)
        } else {
            (icons::X_CIRCLE, colours.error)
        };
        line(ui, icon, colour, &result.name, result.place);
        ui.indent(result.place, |ui| {
            result.differences.iter().for_each(|it| line(ui, icons::ARROW_RIGHT, colours.error, &it.text, it.place))
        });
    }
    if !report.unreached.is_empty() {
        ui.add_space(GAP);
        widgets::caption(ui, &format!("{} that no scenario reaches", counted(report.unreached.len(), "row")));
        report
            .unreached
            .iter()
            .take(MOST_SHOWN)
            .for_each(|&row| line(ui, icons::CIRCLE_DASHED, colours.muted, &describe(row), row));
    }
    clicked
}
