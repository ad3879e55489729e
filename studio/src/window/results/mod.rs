//! The results pane.

mod chart;
mod goals;
mod table;

use cdmn_model::assist::fix_label;
use cdmn_model::report::View;
use cdmn_model::text::{first_few, grouped};
use cdmn_solver::{Consequence, Outcome, Proof, Status};
use egui::{Align, CollapsingHeader, DragValue, Layout, Popup, RichText, ScrollArea, Ui};

pub use table::shown;

use super::theme::{self, GAP, SMALL_SIZE, palette};
use super::workspace::Workspace;
use super::{Command, icons, menus, widgets};
use crate::project::Run;

impl Workspace {
    pub(super) fn show_results(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        ui.take_available_width();
        ui.horizontal(|ui| {
            widgets::caption(ui, "Results");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let export = ui
                    .add_enabled_ui(self.can_perform(Command::ExportReport), |ui| {
                        widgets::button(ui, icons::EXPORT, "Export")
                    })
                    .inner;
                Popup::menu(&export).show(|ui| {
                    for (command, note) in [
                        (Command::ExportReport, "The answers as a formatted workbook"),
                        (Command::ExportInstance, "The model with this solution as its data"),
                    ] {
                        menus::item(ui, command, self.can_perform(command), commands);
                        ui.label(widgets::muted(ui, note).size(SMALL_SIZE));
                    }
                });
            });
        });
        if self.project.why.title.is_some() {
            let frame = egui::Frame::new().inner_margin(egui::Margin { top: 8, right: 8, ..Default::default() });
            egui::Panel::bottom("why")
                .frame(frame)
                .resizable(true)
                .default_size(ui.available_height() * 0.42)
                .min_size(120.0)
                .show(ui, |ui| self.show_why(ui));
        }
        let is_outdated = self.project.results_are_outdated();
        let Some(run) = &mut self.project.run else { return nothing_yet(ui) };
        headline(ui, run.job.outcome());
        if is_outdated {
            widgets::banner(ui, palette(ui).warning_wash, |ui| {
                ui.label(format!("{} Out of date", icons::WARNING))
                    .on_hover_text("The model or your choices have changed since this was solved.");
                commands.extend(ui.button("Solve again").clicked().then_some(Command::Solve));
            });
        }
        pager(ui, run, commands);
        ScrollArea::vertical()
            .auto_shrink(false)
            .content_margin(egui::Margin { right: 10, ..Default::default() })
            .show(ui, |ui| {
                self.choices(ui, commands);
                self.notes(ui);
                ui.multiply_opacity(if is_outdated { 0.6 } else { 1.0 });
                self.show_conflict(ui, commands);
                let broken_row = self.project.run.as_ref().and_then(|run| goals::show(ui, run));
                broken_row.into_iter().for_each(|row| self.reveal(row));
                let clicked = self.project.run.as_ref().and_then(|run| solution(ui, run, self.project.why.subject));
                if let Some(subject) = clicked {
                    self.alternative.clear();
                    self.project.trace(subject);
                }
            });
    }

    /// An answer that keeps to choices may be worse than the model allows, so they are shown with it.
    fn choices(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let Some(model) = self.project.run.as_ref().map(|run| &run.model).filter(|it| !it.settings.is_empty()) else {
            return;
        };
        let choices = model
            .settings
            .iter()
            .map(|it| format!("{} = {}", model.glossary.entry_name(it.symbol, it.entry), it.value));
        let text = format!("With your choices in Try it: {}.", first_few(choices, model.settings.len()));
        let is_dropped = widgets::banner(ui, palette(ui).accent_wash, |ui| {
            ui.vertical(|ui| {
                ui.label(text);
                ui.link("Clear them and solve again").clicked()
            })
            .inner
        });
        if is_dropped {
            self.project.clear_choices();
            commands.push(Command::Solve);
        }
    }

    fn notes(&mut self, ui: &mut Ui) {
        let Some(outcome) = self.project.run.as_ref().map(|run| run.job.outcome()) else { return };
        let is_outdated = self.project.results_are_outdated();
        for note in outcome.diagnostics() {
            let is_shown = widgets::banner(ui, palette(ui).severity(note.is_error()).1, |ui| {
                ui.vertical(|ui| {
                    super::problems::explain(ui, &note);
                    let fix = fix_label(self.project.editor.document(), &note).filter(|_| !is_outdated);
                    if fix.is_some_and(|label| ui.link(label).clicked()) {
                        self.project.apply_fixes(&[&note]);
                        return true;
                    }
                    note.place.is_some() && ui.link("Show the table").clicked()
                })
                .inner
            });
            note.place.filter(|_| is_shown).into_iter().for_each(|place| self.reveal(place));
        }
    }
}

fn nothing_yet(ui: &mut Ui) {
    ui.add_space(ui.available_height() * 0.3);
    ui.vertical_centered(|ui| {
        ui.label(RichText::new(icons::PLAY_CIRCLE).size(40.0).color(palette(ui).faint));
        ui.label(widgets::muted(ui, "Press Solve, and the answers appear here."));
    });
}

fn headline(ui: &mut Ui, outcome: &Outcome) {
    let colours = palette(ui);
    let (icon, colour) = match outcome.status() {
        Status::AllFound | Status::Optimal => (icons::CHECK_CIRCLE, colours.good),
        Status::Solved if outcome.finish == Some(cdmn_solver::Finish::Enough) => (icons::CHECK_CIRCLE, colours.good),
        Status::NoSolution | Status::Invalid => (icons::X_CIRCLE, colours.error),
        _ => (icons::WARNING, colours.warning),
    };
    ui.horizontal(|ui| {
        if outcome.finish.is_none() {
            ui.add(egui::Spinner::new().size(20.0).color(colours.accent))
        } else {
            ui.label(RichText::new(icon).size(22.0).color(colour))
        };
        ui.add(egui::Label::new(RichText::new(outcome.headline()).font(theme::bold(18.0))).wrap());
    });
    let seconds = outcome.elapsed.as_secs_f64();
    let mut progress = match outcome.finish {
        None => format!("{} · {seconds:.1} s", outcome.stage.label()),
        Some(_) if seconds < 0.01 => "In under 0.01 s".to_owned(),
        Some(_) => format!("In {seconds:.2} s"),
    };
    let bound = outcome.shown_bound().map(|bound| format!("none is better than {}", shown(&bound)));
    progress.extend(outcome.distance_to_best().into_iter().chain(bound).map(|remark| format!(" · {remark}")));
    let is_numeric = outcome.proof() == Some(Proof::Numeric);
    progress += if is_numeric { " · proved to within a billionth" } else { "" };
    ui.label(widgets::muted(ui, progress).size(SMALL_SIZE));
}

fn pager(ui: &mut Ui, run: &mut Run, commands: &mut Vec<Command>) {
    let count = run.job.outcome().solutions.len();
    if count < 2 {
        return run.page = 0;
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let mut step = |ui: &mut Ui, command: Command, icon, is_enabled| {
            commands.extend(
                ui.add_enabled_ui(is_enabled, |ui| widgets::icon_button(ui, icon, command.label()))
                    .inner
                    .clicked()
                    .then_some(command),
            )
        };
        step(ui, Command::PreviousSolution, icons::CARET_LEFT, run.page > 0);
        let mut number = run.page + 1;
        widgets::named_field(ui.add(DragValue::new(&mut number).range(1..=count)), "Solution number");
        run.page = number - 1;
        ui.label(format!("of {}", grouped(count)));
        step(ui, Command::NextSolution, icons::CARET_RIGHT, number < count);
        if number > 1 {
            ui.add(
                egui::Label::new(
                    widgets::muted(ui, format!("• differs from {}", grouped(number - 1))).size(SMALL_SIZE),
                )
                .truncate(),
            );
        }
    });
}

/// Gives the entry that was clicked.
fn solution(ui: &mut Ui, run: &Run, asked: Option<table::Entry>) -> Option<table::Entry> {
    let (outcome, glossary) = (run.job.outcome(), &run.model.glossary);
    if let Some(found) = &outcome.consequences {
        consequences(ui, glossary, found);
        return None;
    }
    if outcome.improvements.len() > 1 && outcome.leading_score().is_some_and(|it| it.value.as_number().is_some()) {
        chart::objective_over_time(ui, outcome);
    }
    let solution = outcome.solutions.get(run.page)?;
    let previous = run.page.checked_sub(1).and_then(|page| outcome.solutions.get(page)).map(|previous| &**previous);
    let mut context = table::Context { previous, asked, clicked: None };
    let mut show = |ui: &mut Ui, is_given: bool| {
        for (index, layout) in run.layouts.iter().enumerate().filter(|(_, layout)| layout.is_given == is_given) {
            ui.add_space(GAP / 2.0);
            ui.push_id(index, |ui| table::show(ui, View { glossary, layout, solution }, &mut context));
        }
    };
    show(ui, false);
    ui.label(widgets::muted(ui, "Click a value to see why.").size(SMALL_SIZE));
    if run.layouts.iter().any(|layout| layout.is_given) {
        CollapsingHeader::new(widgets::muted(ui, "The data that was given")).show_unindented(ui, |ui| show(ui, true));
    }
    context.clicked
}

fn consequences(ui: &mut Ui, glossary: &cdmn_model::typed::Glossary, found: &cdmn_solver::Consequences) {
    const MOST_SHOWN: usize = 300;
    let captions = ["Always", "Still open", "Not known yet: at most these"];
    let caption_of =
        |it: &Consequence| captions[if it.is_settled { usize::from(it.possible.forced().is_none()) } else { 2 }];
    for caption in captions {
        let entries: Vec<_> = found.entries.iter().filter(|it| caption_of(it) == caption).collect();
        (!entries.is_empty()).then(|| (ui.add_space(GAP / 2.0), widgets::caption(ui, caption)));
        for it in entries.iter().take(MOST_SHOWN) {
            ui.horizontal_wrapped(|ui| {
                (
                    ui.label(widgets::muted(ui, glossary.entry_name(it.symbol, it.entry))),
                    ui.label(it.possible.to_string()),
                )
            });
        }
        (entries.len() > MOST_SHOWN).then(|| {
            ui.label(widgets::muted(ui, format!("{} more are under Try it.", grouped(entries.len() - MOST_SHOWN))))
        });
    }
}
