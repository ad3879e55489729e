//! Solves over a range of one number, or between two goals, and plots what comes of it.

use std::sync::Arc;

use cdmn_model::Number;
use cdmn_model::answer::{Looks, Reached};
use cdmn_model::assist::{Dial, dials};
use cdmn_model::text::capitalized;
use cdmn_solver::Status;
use egui::{ComboBox, DragValue, Frame, Label, Margin, Panel, PopupCloseBehavior, ScrollArea, TextEdit, Ui};

use super::plot::{self, Dot};
use super::starter::Starter;
use crate::project::Analysis;
use crate::project::planning::{Inquiry, Point};
use crate::window::theme::{GAP, SMALL_SIZE, palette};
use crate::window::view::{Message, View};
use crate::window::widgets;

const MOST_LISTED: usize = 300;
const USUAL_STEPS: usize = 7;

#[derive(Default)]
pub struct WhatIfView {
    is_trade_off: bool,
    dials: (Option<Arc<Analysis>>, Vec<Dial>),
    dial: Option<Dial>,
    search: String,
    ends: [String; 2],
    steps: Option<usize>,
    levels: Option<[usize; 2]>,
    starter: Starter,
}

impl WhatIfView {
    pub fn show(&mut self, ui: &mut Ui, view: View) {
        let (analysis, study) = (&view.project.analysis, &view.project.planning.study);
        if analysis.checked.has_errors() {
            return widgets::placeholder(ui, "Mend the mistakes under Problems first.");
        }
        self.follow_model(view);
        let names = analysis.checked.model.level_names();
        self.is_trade_off &= names.len() > 1;
        widgets::tool_bar(ui, "what if", |ui| {
            if names.len() > 1 {
                ui.horizontal(|ui| {
                    widgets::chip(ui, "One number changes", !self.is_trade_off)
                        .clicked()
                        .then(|| self.is_trade_off = false);
                    widgets::chip(ui, "One goal against another", self.is_trade_off)
                        .clicked()
                        .then(|| self.is_trade_off = true);
                });
            }
            ui.horizontal_wrapped(|ui| {
                let inquiry = if self.is_trade_off { self.goals(ui, &names) } else { self.range(ui) };
                self.starter.show(ui, view, "Solve them", inquiry);
            });
        });
        let is_own = |it: &Inquiry| {
            if self.is_trade_off { matches!(it, Inquiry::TradeOff(_)) } else { matches!(it, Inquiry::WhatIf(..)) }
        };
        match study.inquiry.as_ref().filter(|it| is_own(it) && !study.points.is_empty()) {
            Some(inquiry) => points(ui, view, inquiry, &study.points),
            None if study.is_running() => drop(ui.centered_and_justified(|ui| ui.spinner())),
            None => widgets::placeholder(ui, "Each step is solved in the background. Your model stays as it is."),
        }
    }

    /// It starts at the number that is selected in the tables.
    fn follow_model(&mut self, view: View) {
        let analysis = &view.project.analysis;
        if self.dials.0.as_ref().is_some_and(|it| Arc::ptr_eq(&it.checked, &analysis.checked)) {
            return;
        }
        self.dials = (Some(analysis.clone()), dials(&analysis.document, &analysis.checked.model));
        let at = |place| self.dials.1.iter().find(|it| Some(it.place) == place);
        let dial =
            at(self.dial.as_ref().map(|it| it.place)).or(at(view.project.editor.cursor())).or(self.dials.1.first());
        self.pick(dial.cloned());
    }

    fn pick(&mut self, dial: Option<Dial>) {
        if let Some(dial) = dial.as_ref().filter(|_| dial != self.dial) {
            self.ends = dial.usual_range().map(|end| Looks::show(&end.into(), dial.format));
        }
        self.dial = dial;
    }

    fn range(&mut self, ui: &mut Ui) -> Result<Inquiry, String> {
        let name = self
            .dial
            .as_ref()
            .map(|it| it.name.clone())
            .ok_or("The model has no number in its data or its rules to change.")?;
        ui.label("What if");
        let list = ComboBox::from_id_salt("dial").width(300.0).height(380.0).truncate().selected_text(name);
        let list = list.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| self.dial_list(ui));
        widgets::named_field(list.response, "The number");
        for (end, (words, name)) in self.ends.iter_mut().zip([("goes from", "From"), ("to", "To")]) {
            ui.label(words);
            let id = egui::Id::unique(("what if", name));
            if widgets::named_field(
                ui.add(TextEdit::singleline(end).id(id).desired_width(84.0).margin(egui::vec2(6.0, 4.0))),
                name,
            )
            .gained_focus()
            {
                widgets::focus_field(ui.ctx(), id, 0..end.chars().count());
            }
        }
        ui.label("in");
        let steps = self.steps.get_or_insert(USUAL_STEPS);
        widgets::named_field(ui.add(DragValue::new(steps).range(2..=40).suffix(" steps")), "Steps");
        let read = |typed: &String| Dial::read(typed).ok_or_else(|| format!("\"{typed}\" is not a number."));
        let (from, to): (Number, Number) = (read(&self.ends[0])?, read(&self.ends[1])?);
        let dial = self.dial.clone().ok_or_else(String::new)?;
        let values = dial.steps(&from, &to, *steps);
        Ok(Inquiry::WhatIf(dial, values))
    }

    fn dial_list(&mut self, ui: &mut Ui) {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let search = widgets::named_field(
            ui.add(TextEdit::singleline(&mut self.search).hint_text("Search")),
            "Search the numbers",
        );
        ui.memory(|memory| memory.focused().is_none()).then(|| search.request_focus());
        let words = self.search.to_lowercase();
        let fits = |it: &&Dial| words.split_whitespace().all(|word| it.name.to_lowercase().contains(word));
        let mut picked = None;
        for dial in self.dials.1.iter().filter(fits).take(MOST_LISTED) {
            ui.selectable_label(Some(dial) == self.dial.as_ref(), &dial.name)
                .clicked()
                .then(|| picked = Some(dial.clone()));
        }
        if picked.is_some() {
            self.pick(picked);
            ui.close();
        }
    }

    fn goals(&mut self, ui: &mut Ui, names: &[String]) -> Result<Inquiry, String> {
        self.levels.take_if(|levels| levels.iter().any(|&it| it >= names.len()));
        let levels = self.levels.get_or_insert([0, 1]);
        for (level, (words, name)) in levels.iter_mut().zip([("Trade", "First goal"), ("against", "Second goal")]) {
            ui.label(words);
            let list = ComboBox::from_id_salt(name).width(220.0).truncate().selected_text(capitalized(&names[*level]));
            let list = list.show_index(ui, level, names.len(), |it| capitalized(&names[it]));
            widgets::named_field(list, name);
        }
        if levels[0] == levels[1] {
            Err("Choose two different goals.".to_owned())
        } else {
            Ok(Inquiry::TradeOff(*levels))
        }
    }
}

fn points(ui: &mut Ui, view: View, inquiry: &Inquiry, points: &[Point]) {
    let goals = points.iter().map(|it| &it.goals[..]).find(|it| !it.is_empty()).unwrap_or_default();
    let up = if let Inquiry::TradeOff([first, _]) = inquiry {
        *first
    } else {
        goals.iter().position(|it| it.is_stated).unwrap_or(0)
    };
    let frame = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(14, 10));
    Panel::right("points").frame(frame).default_size(330.0).size_range(240.0..=560.0).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| points.iter().for_each(|it| point(ui, view, it, up)))
    });
    let measure = |goal: &Reached| Some((goal.value.magnitude()?.to_f64(), goal.shown()));
    let dot = |point: &Point| {
        let x = match inquiry {
            Inquiry::WhatIf(dial, _) => {
                point.at.as_ref().map(|it| (it.to_f64(), Looks::show(&it.clone().into(), dial.format)))?
            }
            Inquiry::TradeOff([_, second]) => measure(point.goals.get(*second)?)?,
            Inquiry::HoldsBack => return None,
        };
        let y = point.goals.get(up).and_then(measure);
        let name = format!("{}: {}", point.name, y.as_ref().map_or(point.verdict(), |it| &it.1));
        Some((Dot { x, y, is_proved: point.status == Status::Optimal, name }, point.snapshot.clone()))
    };
    let Some(goal) = goals.get(up) else {
        return widgets::placeholder(ui, "There is no goal to plot. Each step is listed at the side.");
    };
    let across = match inquiry {
        Inquiry::WhatIf(dial, _) => dial.name.clone(),
        Inquiry::TradeOff([_, second]) => goals.get(*second).map(|it| it.title(false)).unwrap_or_default(),
        Inquiry::HoldsBack => String::new(),
    };
    let (dots, plans): (Vec<Dot>, Vec<_>) = points.iter().filter_map(dot).unzip();
    Frame::new().inner_margin(GAP).show(ui, |ui| {
        ui.label(
            widgets::muted(ui, "Click a point to open its plan. A hollow one is the best that was found in the time.")
                .size(SMALL_SIZE),
        );
        if let (Inquiry::TradeOff(_), [one, other]) = (inquiry, &dots[..])
            && (&one.x, &one.y) == (&other.x, &other.y)
            && one.is_proved
            && other.is_proved
        {
            ui.label(widgets::strong("There is nothing to trade: one plan is the best for both goals."));
        }
        plot::show(ui, &dots, [&across, &goal.title(false)])
            .into_iter()
            .for_each(|it| view.send(Message::Open(plans[it].clone())));
    });
}

fn point(ui: &mut Ui, view: View, point: &Point, goal: usize) {
    widgets::card(ui).inner_margin(Margin::symmetric(10, 5)).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = 18.0;
        let figure = widgets::strong(point.goals.get(goal).map(Reached::shown).unwrap_or_default());
        widgets::line(ui, figure, |ui| match &point.snapshot {
            Some(plan) => view.on_click(widgets::link(ui, &point.name), Message::Open(Some(plan.clone()))),
            None => drop(ui.label(widgets::strong(&point.name))),
        });
        let others = point.goals.iter().enumerate().filter(|(index, _)| *index != goal);
        let others: String = others.map(|(_, it)| format!(" · {}: {}", it.title(false), it.shown())).collect();
        ui.add(Label::new(widgets::muted(ui, format!("{}{others}", point.verdict())).size(SMALL_SIZE)).wrap());
    });
}
