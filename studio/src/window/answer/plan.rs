//! One plan, as a chart or a grid at a time.

use std::collections::BTreeMap;
use std::sync::Arc;

use cdmn_model::Value;
use cdmn_model::answer::{Gantt, Looks, Origin, Pivot, Routes};
use cdmn_model::typed::Entry;
use egui::{Align, Layout, Popup, Pos2, Rect, Ui};

use super::editing::Editing;
use super::{gantt, routes};
use crate::project::planning::Review;
use crate::window::pivot_grid::{Content, Gesture, Look, PivotGrid};
use crate::window::theme::SMALL_SIZE;
use crate::window::view::{Message, View};
use crate::window::{Command, icons, widgets};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Working,
    /// Cells say what they were, and perhaps only the rows that differ are shown.
    Comparing {
        only_changes: bool,
    },
}

#[derive(Default)]
pub struct PlanView {
    /// The title of the part on show. It starts with the first.
    part: Option<String>,
    grids: BTreeMap<String, PivotGrid>,
    /// What is selected in a chart, and in which model's terms.
    picked: (usize, Vec<Entry>),
    is_on_chart: bool,
    editing: Option<Editing>,
    menu: Option<Pos2>,
    drawn: Option<Arc<Review>>,
    /// Counts the reviews that have been drawn.
    version: usize,
}

#[derive(Clone, Copy)]
enum Part<'a> {
    Gantt(&'a Gantt),
    Routes(&'a Routes),
    Pivot(&'a Pivot),
}

/// What a chart is drawn with.
pub struct Chart<'a> {
    pub review: &'a Review,
    pub picked: &'a mut Vec<Entry>,
    pub can_edit: bool,
}

impl<'a> Part<'a> {
    fn all(review: &'a Review) -> impl Iterator<Item = Self> {
        let answer = &review.answer;
        let charts = answer.gantts.iter().map(Part::Gantt).chain(answer.routes.iter().map(Part::Routes));
        charts.chain(answer.pivots.iter().map(Part::Pivot))
    }

    fn title(self) -> &'a str {
        match self {
            Self::Gantt(it) => &it.title,
            Self::Routes(it) => &it.title,
            Self::Pivot(it) => &it.title,
        }
    }

    fn is_given(self) -> bool {
        matches!(self, Self::Pivot(it) if it.origin == Origin::Given)
    }
}

pub fn look(review: &Review, (symbol, entry): Entry) -> Look {
    let (answer, value) = (&review.answer, review.answer.plan.solution.value(symbol, entry));
    let shown =
        |value: &Value| Looks::show(&answer.plan.model.glossary[symbol].shown(value.clone()), answer.looks.of(symbol));
    let breach = review.blamed.get(&(symbol, entry)).map(|&it| &answer.standing.breaches[it]);
    Look {
        text: shown(&value),
        tint: Pivot::tint(&answer.plan.model.glossary, symbol, &value),
        is_number: value.as_number().is_some(),
        is_faint: value == Value::Bool(false) || value.as_number().is_some_and(|it| it.is_zero()),
        is_pinned: review.pins.contains(&(symbol, entry)),
        earlier: review.changes.values.get(&(symbol, entry)).map(shown),
        breach: breach.map(|it| format!("{}: {}", it.broken.table, answer.shortfall(it))),
    }
}

impl PlanView {
    fn current<'a>(&self, review: &'a Review) -> Option<Part<'a>> {
        Part::all(review).find(|it| Some(it.title()) == self.part.as_deref()).or(Part::all(review).next())
    }

    fn grid(&self) -> Option<&PivotGrid> {
        self.grids.get(self.part.as_ref()?).filter(|_| !self.is_on_chart)
    }

    pub fn has_selection(&self) -> bool {
        self.grid().map_or(!self.picked.1.is_empty(), PivotGrid::has_selection)
    }

    pub fn select_all(&mut self) {
        self.part.as_ref().and_then(|title| self.grids.get_mut(title)).into_iter().for_each(PivotGrid::select_all);
    }

    pub fn selected(&self, review: &Review) -> Vec<Entry> {
        match (self.current(review), self.grid()) {
            (Some(Part::Pivot(pivot)), Some(grid)) => grid.selected(pivot, &review.answer.plan.model.glossary),
            _ if self.picked.0 == shape_of(review) => self.picked.1.clone(),
            _ => Vec::new(),
        }
    }

    fn cursor(&self, review: &Review) -> Option<Entry> {
        match (self.current(review)?, self.grid()) {
            (Part::Pivot(pivot), Some(grid)) => grid.cursor(pivot, &review.answer.plan.model.glossary),
            _ => self.picked.1.first().copied(),
        }
    }

    pub fn copied(&self, review: &Review) -> Option<String> {
        let (plan, Part::Pivot(pivot)) = (&review.answer.plan, self.current(review)?) else { return None };
        self.grid()?.copied(pivot, &plan.model.glossary, &plan.solution)
    }

    pub fn show(&mut self, ui: &mut Ui, view: View, review: &Arc<Review>, mode: Mode) {
        let Some(part) = self.current(review) else {
            return widgets::placeholder(ui, "The model has nothing to decide.");
        };
        (self.part, self.is_on_chart) = (Some(part.title().to_owned()), !matches!(part, Part::Pivot(_)));
        self.version += usize::from(self.drawn.replace(review.clone()).is_none_or(|it| !Arc::ptr_eq(&it, review)));
        if std::mem::replace(&mut self.picked.0, shape_of(review)) != self.picked.0 {
            (self.picked.1, self.editing) = (Vec::new(), None);
        }
        let can_edit = mode == Mode::Working && view.project.planning.opened().is_none();
        self.parts(ui, review);
        ui.horizontal(|ui| self.tools(ui, view, review, part, mode, can_edit));
        let (has_keys, was_open) = (self.editing.is_none() && self.menu.is_none(), self.editing.is_some());
        let mut chart = Chart { review, picked: &mut self.picked.1, can_edit };
        let gesture = match part {
            Part::Gantt(it) => gantt::show(ui, view, it, &mut chart),
            Part::Routes(it) => routes::show(ui, it, &mut chart),
            Part::Pivot(pivot) => self.pivot(ui, review, pivot, mode, has_keys),
        };
        let is_fresh = matches!(gesture, Some(Gesture::Edit(..) | Gesture::Menu(_))) && !was_open;
        match gesture {
            Some(Gesture::Edit(entry, rect, typed)) if can_edit => self.start_editing(view, review, entry, rect, typed),
            Some(Gesture::Menu(at)) if mode == Mode::Working => self.menu = Some(at),
            _ => {}
        }
        // The key or click that opens something must not also answer it.
        if is_fresh {
            return ui.ctx().request_repaint();
        }
        self.editing.take_if(|editing| !editing.show(ui, view, review));
        self.context_menu(ui, view, review, can_edit);
    }

    fn parts(&mut self, ui: &mut Ui, review: &Review) {
        let shown = self.part.clone();
        let mut pick = |response: egui::Response, part: Part| {
            response.clicked().then(|| (self.part, self.picked.1) = (Some(part.title().to_owned()), Vec::new()));
        };
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(5.0, 5.0);
            for part in Part::all(review).filter(|it| !it.is_given() || Some(it.title()) == shown.as_deref()) {
                pick(widgets::chip(ui, part.title(), Some(part.title()) == shown.as_deref()), part);
            }
            if Part::all(review).any(Part::is_given) {
                Popup::menu(&widgets::quiet_button(ui, icons::CARET_DOWN, "The data")).show(|ui| {
                    Part::all(review).filter(|it| it.is_given()).for_each(|part| pick(ui.button(part.title()), part));
                });
            }
        });
    }

    fn tools(&mut self, ui: &mut Ui, view: View, review: &Arc<Review>, part: Part, mode: Mode, can_edit: bool) {
        ui.spacing_mut().item_spacing.x = 5.0;
        let cursor = self.cursor(review);
        if can_edit {
            let change =
                ui.add_enabled_ui(cursor.is_some(), |ui| widgets::button(ui, icons::PENCIL_SIMPLE, "Change")).inner;
            if let Some(entry) = cursor.filter(|_| change.clicked()) {
                self.start_editing(view, review, entry, change.rect, String::new());
            }
            view.button(ui, icons::PUSH_PIN, Command::Pin).on_hover_text("Every solve keeps these values as they are.");
            view.button(ui, icons::PUSH_PIN_SLASH, Command::Unpin);
        }
        if mode == Mode::Working {
            let why = ui.add_enabled_ui(cursor.is_some(), |ui| widgets::button(ui, icons::QUESTION, "Why?")).inner;
            cursor
                .into_iter()
                .for_each(|entry| view.on_click(why.clone(), Message::Trace(review.snapshot.clone(), entry)));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Part::Pivot(pivot) = part {
                view.on_click(widgets::quiet_button(ui, icons::COPY, "Copy"), Command::Copy);
                self.grids.entry(pivot.title.clone()).or_default().tools(ui);
            }
            let hint = match part {
                Part::Gantt(_) => "Drag a bar to move it.",
                Part::Routes(_) => "Double-click a stop to change it.",
                Part::Pivot(_) => "Double-click a value to change it.",
            };
            (can_edit && !part.is_given())
                .then(|| ui.add(egui::Label::new(widgets::muted(ui, hint).size(SMALL_SIZE)).truncate()));
        });
    }

    fn pivot(&mut self, ui: &mut Ui, review: &Review, pivot: &Pivot, mode: Mode, has_keys: bool) -> Option<Gesture> {
        let (plan, only_changes) = (&review.answer.plan, mode == Mode::Comparing { only_changes: true });
        let look = |entry: Entry| match look(review, entry) {
            it if mode != Mode::Working && it.earlier.is_some() => {
                let [before, now] = [it.earlier.as_deref().unwrap_or_default(), &it.text]
                    .map(|text| if text.is_empty() { "–" } else { text });
                Look { text: format!("{before} → {now}"), is_faint: false, ..it }
            }
            it => Look {
                is_faint: it.is_faint || mode != Mode::Working,
                tint: it.tint.filter(|_| mode == Mode::Working),
                ..it
            },
        };
        let is_changed = |entry: Entry| review.changes.values.contains_key(&entry);
        let content = Content {
            pivot,
            glossary: &plan.model.glossary,
            solution: Some(&plan.solution),
            format: review.answer.looks.of(pivot.symbols[0]),
            version: (self.version, only_changes),
            is_wanted: Some(&is_changed as &dyn Fn(Entry) -> bool)
                .filter(|_| only_changes && pivot.origin != Origin::Given),
            look: &look,
        };
        let grid = self.grids.entry(pivot.title.clone()).or_default();
        ui.push_id(&pivot.title, |ui| grid.show(ui, &content, has_keys)).inner
    }

    fn start_editing(&mut self, view: View, review: &Review, entry: Entry, rect: Rect, typed: String) {
        let model = &review.answer.plan.model;
        let name = &model.glossary[entry.0].name;
        match &model.data[entry.0.0] {
            _ if model.open_symbols().contains(&entry.0) => self.editing = Some(Editing::new(entry, rect, typed)),
            Some(data) => {
                let fact = data.facts.iter().find(|fact| fact.entry == entry.1).map(|fact| fact.place);
                view.send(Message::Reveal(fact.unwrap_or(data.headers[0])));
            }
            None => {
                view.send(Message::Notify(format!("\"{name}\" is worked out from other values. Change one of those.")))
            }
        }
    }

    fn context_menu(&mut self, ui: &Ui, view: View, review: &Arc<Review>, can_edit: bool) {
        let Some((at, entry)) = self.menu.take().zip(self.cursor(review)) else { return };
        let (anchor, sent) = (Rect::from_pos(at), view.outbox.borrow().len());
        let items = |ui: &mut Ui| {
            ui.set_width(200.0);
            egui::containers::menu::menu_style(ui.style_mut());
            ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                (can_edit && ui.button("Change…").clicked())
                    .then(|| self.start_editing(view, review, entry, anchor, String::new()));
                [Command::Pin, Command::Unpin, Command::Copy]
                    .into_iter()
                    .for_each(|command| view.menu_item(ui, command));
                view.on_click(ui.button("Why?"), Message::Trace(review.snapshot.clone(), entry));
            });
        };
        let is_open = widgets::pop_over(ui, anchor, items).is_some();
        self.menu = Some(at).filter(|_| is_open && self.editing.is_none() && view.outbox.borrow().len() == sent);
    }
}

/// Entries mean the same in two reviews that agree on this.
fn shape_of(review: &Review) -> usize {
    let glossary = &review.answer.plan.model.glossary;
    glossary.symbol_ids().fold(0, |hash: usize, it| hash.wrapping_mul(31).wrapping_add(glossary.entry_count(it) + 1))
}

impl Chart<'_> {
    /// A click selects what a shape stands for, and with Shift or Ctrl adds it.
    pub fn follow(&mut self, response: &egui::Response, entries: Vec<Entry>) -> Option<Gesture> {
        let is_picked = !entries.is_empty() && entries.iter().all(|it| self.picked.contains(it));
        let edit = entries
            .first()
            .filter(|_| response.double_clicked())
            .map(|&it| Gesture::Edit(it, response.rect, String::new()));
        if response.clicked() || response.secondary_clicked() && !is_picked {
            let is_added = response.ctx.input(|input| input.modifiers.shift || input.modifiers.command);
            self.picked.retain(|it| is_added && !entries.contains(it));
            self.picked.extend(entries);
        }
        edit.or(response.interact_pointer_pos().filter(|_| response.secondary_clicked()).map(Gesture::Menu))
    }
}
