//! The Answer view: the plan at full size, to adjust, compare and study.

mod compare;
mod editing;
mod gantt;
mod holds_back;
mod plan;
mod plot;
mod routes;
mod starter;
mod summary;
mod what_if;

use std::sync::Arc;

use cdmn_model::typed::Entry;
use cdmn_model::{Model, Value};
use cdmn_solver::Status;
use egui::{Align, Frame, Key, Layout, Margin, Panel, Popup, PopupCloseBehavior, ScrollArea, TextEdit, Ui};

use super::theme::{GAP, palette};
use super::view::{Message, View};
use super::why::WhyView;
use super::{Command, conflict, icons, results, widgets};
use crate::project::Project;

const SUMMARY_WIDTH: f32 = 330.0;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Page {
    #[default]
    Plan,
    Compare,
    WhatIf,
    HoldsBack,
}

#[derive(Default)]
pub struct AnswerView {
    page: Page,
    plan: plan::PlanView,
    compare: compare::CompareView,
    what_if: what_if::WhatIfView,
    holds_back: holds_back::HoldsBackView,
    /// What is typed as the name to keep the plan under.
    name: String,
}

impl AnswerView {
    pub fn show_plan(&mut self) {
        self.page = Page::Plan;
    }

    pub fn has_selection(&self) -> bool {
        self.page == Page::Plan && self.plan.has_selection()
    }

    pub fn select_all(&mut self) {
        self.plan.select_all();
    }

    pub fn copied(&self, project: &Project) -> Option<String> {
        match self.page {
            Page::Compare => self.compare.plan.copied(&project.planning.comparison.found.as_ref()?.0),
            _ => self.plan.copied(project.planning.review.as_ref()?),
        }
    }

    /// What pinning or unpinning the selection changes.
    pub fn pins(&self, project: &Project, is_pinning: bool) -> Option<(Arc<Model>, Vec<PinChange>)> {
        let review = project.planning.review.as_ref()?;
        Some((review.answer.plan.model.clone(), review.pin_changes(self.plan.selected(review), is_pinning)))
    }

    pub fn show(&mut self, ui: &mut Ui, view: View, why: &mut WhyView) {
        widgets::tool_bar(ui, "answer tools", |ui| ui.horizontal(|ui| self.tools(ui, view)));
        match self.page {
            Page::Plan => self.plan_page(ui, view, why),
            Page::Compare => self.compare.show(ui, view),
            Page::WhatIf => self.what_if.show(ui, view),
            Page::HoldsBack => self.holds_back.show(ui, view),
        }
    }

    fn tools(&mut self, ui: &mut Ui, view: View) {
        let pages = [
            (Page::Plan, "Plan"),
            (Page::Compare, "Compare"),
            (Page::WhatIf, "What if"),
            (Page::HoldsBack, "What holds it back"),
        ];
        for (page, label) in pages {
            ui.selectable_value(&mut self.page, page, label);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            results::export_menu(ui, view);
            self.keep_menu(ui, view);
            view.button(ui, icons::WRENCH, Command::Repair).on_hover_text(results::REPAIR_HINT);
        });
    }

    fn keep_menu(&mut self, ui: &mut Ui, view: View) {
        let can_keep = view.can_perform(Command::PutAnswer);
        let button = ui.add_enabled_ui(can_keep, |ui| widgets::button(ui, icons::BOOKMARK_SIMPLE, "Keep as…")).inner;
        Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            ui.set_width(240.0);
            let field = widgets::named_field(
                ui.add(TextEdit::singleline(&mut self.name).hint_text("A name for this plan")),
                "Name of the plan",
            );
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            (!field.has_focus() && !is_entered).then(|| field.request_focus());
            ui.label(widgets::muted(ui, "It stays under Compare while this model is open."));
            if (ui.button("Keep").clicked() || is_entered) && !self.name.trim().is_empty() {
                view.send(Message::Notify(format!("Kept as \"{}\".", self.name.trim())));
                view.send(Message::Keep(std::mem::take(&mut self.name)));
                ui.close();
            }
        });
    }

    fn plan_page(&mut self, ui: &mut Ui, view: View, why: &mut WhyView) {
        let (project, planning) = (view.project, &view.project.planning);
        let fruitless = project.run.as_ref().filter(|run| {
            run.job.is_finished() && run.snapshot().is_none() || run.job.outcome().status() == Status::NoSolution
        });
        let fruitless = fruitless.filter(|_| planning.opened().is_none() && !project.results_are_outdated());
        if planning.review.is_none() && fruitless.is_none() {
            return nothing_yet(ui, view);
        }
        let frame =
            Frame::new().fill(palette(ui).panel).inner_margin(Margin { left: 14, right: 4, top: 10, bottom: 4 });
        let widest = (ui.available_width() * 0.5).max(240.0);
        Panel::right("answer summary").frame(frame).default_size(SUMMARY_WIDTH).size_range(240.0..=widest).show(
            ui,
            |ui| {
                ui.take_available_width();
                if project.why.title.is_some() {
                    let frame = Frame::new().inner_margin(Margin { top: 8, right: 10, ..Margin::ZERO });
                    let pane = Panel::bottom("answer why").frame(frame).resizable(true).min_size(120.0);
                    pane.default_size(ui.available_height() * 0.45).show(ui, |ui| why.show(ui, view));
                }
                let area =
                    ScrollArea::vertical().auto_shrink(false).content_margin(Margin { right: 12, ..Margin::ZERO });
                area.show(ui, |ui| match (fruitless, &planning.review) {
                    (Some(run), _) => {
                        results::headline(ui, run);
                        results::notes(ui, view, run);
                        conflict::show(ui, view, run);
                    }
                    (None, review) => review.iter().for_each(|review| summary::show(ui, view, review)),
                });
            },
        );
        let Some(review) = &planning.review else { return widgets::placeholder(ui, "There is no plan to show.") };
        self.notice(ui, view, fruitless.is_some());
        Frame::new()
            .inner_margin(Margin::symmetric(GAP as i8, 10))
            .show(ui, |ui| self.plan.show(ui, view, review, plan::Mode::Working));
    }

    /// Says so when the plan on show is not simply what the last solve found.
    fn notice(&self, ui: &mut Ui, view: View, is_fruitless: bool) {
        let (planning, colours) = (&view.project.planning, palette(ui));
        let strip =
            |fill| Panel::top("answer notice").frame(Frame::new().fill(fill).inner_margin(Margin::symmetric(14, 6)));
        if let Some(opened) = planning.opened() {
            let contents = |ui: &mut Ui| {
                ui.label(if opened.is_closest {
                    "This plan breaks the rules least. It is not a solution."
                } else {
                    "You are looking at another plan."
                });
                view.on_click(ui.button("Work on this plan"), Message::Adopt(opened.clone()));
                view.on_click(ui.button("Go back"), Message::Open(None));
            };
            strip(if opened.is_closest { colours.warning_wash } else { colours.accent_wash })
                .show(ui, |ui| ui.horizontal_wrapped(contents));
        } else if is_fruitless {
            strip(colours.warning_wash)
                .show(ui, |ui| ui.label("The last solve gave no plan. This is the plan from before."));
        } else if !view.project.is_sound() && view.project.is_checked() {
            strip(colours.warning_wash)
                .show(ui, |ui| ui.label("The model has mistakes, so this plan has not been checked against it."));
        }
    }
}

fn nothing_yet(ui: &mut Ui, view: View) {
    let project = view.project;
    ui.add_space(ui.available_height() * 0.35);
    ui.vertical_centered(|ui| {
        if project.is_solving() || project.planning.is_reviewing() {
            ui.spinner();
            project.run.iter().for_each(|run| results::progress(ui, run.job.outcome()));
        } else if project.planning.base().is_some() && project.is_sound() {
            ui.label(widgets::muted(
                ui,
                "The decision tables can't work out this plan. Undo, repair it, or solve again.",
            ));
        } else {
            ui.label(widgets::muted(ui, "Press Solve, and the plan appears here.").size(15.0));
        }
    });
}

/// With `None`, the entry is freed.
type PinChange = (Entry, Option<Value>);
