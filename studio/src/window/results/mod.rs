//! The results pane.

mod chart;
mod goals;
mod table;

use cdmn_model::assist::fix_label;
use cdmn_model::report;
use cdmn_model::text::{first_few, grouped};
use cdmn_solver::{Consequence, Outcome, Proof, Status};
use egui::{Align, CollapsingHeader, DragValue, Layout, Popup, RichText, ScrollArea, Ui};

pub use goals::broken_preferences;
pub use table::shown;

use super::theme::{self, GAP, SMALL_SIZE, palette};
use super::view::{Message, View};
use super::why::WhyView;
use super::{Command, conflict, icons, widgets};
use crate::project::Run;

const MOST_PINS_NAMED: usize = 3;
/// In a narrower pane, the buttons would cover it.
const WIDTH_FOR_CAPTION: f32 = 300.0;
pub const REPAIR_HINT: &str = "Find the plan that keeps to the rules and your pins with the fewest changes.";

pub(super) fn show(ui: &mut Ui, view: View, why: &mut WhyView) {
    ui.take_available_width();
    ui.horizontal(|ui| {
        if ui.available_width() >= WIDTH_FOR_CAPTION {
            widgets::caption(ui, "Results");
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            export_menu(ui, view);
            if view.project.planning.base().is_some() {
                view.on_click(widgets::button(ui, icons::ARROWS_OUT_SIMPLE, "Open the answer"), Message::Open(None));
            }
        });
    });
    if view.project.why.title.is_some() {
        let frame = egui::Frame::new().inner_margin(egui::Margin { top: 8, right: 8, ..Default::default() });
        egui::Panel::bottom("why")
            .frame(frame)
            .resizable(true)
            .default_size(ui.available_height() * 0.42)
            .min_size(120.0)
            .show(ui, |ui| why.show(ui, view));
    }
    let is_outdated = view.project.results_are_outdated();
    let Some(run) = &view.project.run else { return nothing_yet(ui) };
    headline(ui, run);
    if is_outdated {
        widgets::banner(ui, palette(ui).warning_wash, |ui| {
            ui.label(format!("{} Out of date", icons::WARNING))
                .on_hover_text("The model or its pins have changed since this was solved.");
            view.on_click(ui.button("Solve again"), Command::Solve);
            (view.can_perform(Command::Repair) && !run.model.open_symbols().is_empty())
                .then(|| view.on_click(ui.button("Repair").on_hover_text(REPAIR_HINT), Command::Repair));
        });
    }
    pager(ui, view, run);
    ScrollArea::vertical().auto_shrink(false).content_margin(egui::Margin { right: 10, ..Default::default() }).show(
        ui,
        |ui| {
            pins(ui, view, run);
            notes(ui, view, run);
            ui.multiply_opacity(if is_outdated { 0.6 } else { 1.0 });
            conflict::show(ui, view, run);
            goals::show(ui, view, run);
            let clicked = solution(ui, run, view.project.why.subject.as_ref().map(|(_, entry)| *entry));
            run.snapshot()
                .zip(clicked)
                .into_iter()
                .for_each(|(it, entry)| view.send(Message::Trace(it.clone(), entry)));
        },
    );
}

pub(super) fn export_menu(ui: &mut Ui, view: View) {
    let can_export = view.can_perform(Command::ExportReport);
    let export = ui.add_enabled_ui(can_export, |ui| widgets::button(ui, icons::EXPORT, "Export")).inner;
    Popup::menu(&export).show(|ui| {
        for (command, note) in [
            (Command::ExportReport, "The plan as a workbook to print or send"),
            (Command::PutAnswer, "On a sheet that your formulas can point at"),
            (Command::ExportInstance, "The model with this solution as its data"),
        ] {
            view.menu_item(ui, command);
            ui.label(widgets::muted(ui, note).size(SMALL_SIZE));
        }
    });
}

/// An answer that keeps to pins may be worse than the model allows, so they are shown with it.
fn pins(ui: &mut Ui, view: View, run: &Run) {
    let (pins, glossary) = (&run.model.settings, &run.model.glossary);
    if pins.is_empty() {
        return;
    }
    let named = pins.iter().map(|it| format!("{} = {}", glossary.entry_name(it.symbol, it.entry), it.value));
    let contents = |ui: &mut Ui| {
        let pins = if pins.len() > MOST_PINS_NAMED {
            format!("{} pins", grouped(pins.len()))
        } else {
            format!("pins: {}", first_few(named, pins.len()))
        };
        ui.label(format!("{} With your {pins}.", icons::PUSH_PIN));
        if ui.link("Remove them and solve again").clicked() {
            view.send(Command::ClearPins);
            view.send(Command::Solve);
        }
    };
    widgets::banner(ui, palette(ui).accent_wash, |ui| ui.vertical(contents));
}

pub(super) fn notes(ui: &mut Ui, view: View, run: &Run) {
    let (outcome, is_outdated) = (run.job.outcome(), view.project.results_are_outdated());
    for note in outcome.diagnostics() {
        let is_shown = widgets::banner(ui, palette(ui).severity(note.is_error()).1, |ui| {
            ui.vertical(|ui| {
                super::problems::explain(ui, &note);
                let fix = fix_label(view.project.editor.document(), &note).filter(|_| !is_outdated);
                if fix.is_some_and(|label| ui.link(label).clicked()) {
                    view.send(Message::Fix(vec![note.clone()]));
                    return true;
                }
                note.place.is_some() && ui.link("Show the table").clicked()
            })
            .inner
        });
        note.place.filter(|_| is_shown).into_iter().for_each(|place| view.send(Message::Reveal(place)));
    }
}

fn nothing_yet(ui: &mut Ui) {
    ui.add_space(ui.available_height() * 0.3);
    ui.vertical_centered(|ui| {
        ui.label(RichText::new(icons::PLAY_CIRCLE).size(40.0).color(palette(ui).faint));
        ui.label(widgets::muted(ui, "Press Solve, and the answers appear here."));
    });
}

pub(super) fn headline(ui: &mut Ui, run: &Run) {
    let (colours, outcome) = (palette(ui), run.job.outcome());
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
        ui.add(egui::Label::new(RichText::new(run.headline()).font(theme::bold(18.0))).wrap());
    });
    progress(ui, outcome);
}

pub(super) fn progress(ui: &mut Ui, outcome: &Outcome) {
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

pub(super) fn pager(ui: &mut Ui, view: View, run: &Run) {
    let count = run.job.outcome().solutions.len();
    if count < 2 {
        return;
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let step = |ui: &mut Ui, command: Command, icon| {
            let button =
                ui.add_enabled_ui(view.can_perform(command), |ui| widgets::icon_button(ui, icon, command.label()));
            view.on_click(button.inner, command);
        };
        step(ui, Command::PreviousSolution, icons::CARET_LEFT);
        let mut number = run.page + 1;
        widgets::named_field(ui.add(DragValue::new(&mut number).range(1..=count)), "Solution number");
        (number != run.page + 1).then(|| view.send(Message::TurnTo(number - 1)));
        ui.label(format!("of {}", grouped(count)));
        step(ui, Command::NextSolution, icons::CARET_RIGHT);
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
fn solution(ui: &mut Ui, run: &Run, asked: Option<cdmn_model::typed::Entry>) -> Option<cdmn_model::typed::Entry> {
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
            ui.push_id(index, |ui| table::show(ui, report::View { glossary, layout, solution }, &mut context));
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
