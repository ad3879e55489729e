//! The Try it form, made from the glossary. What has two arguments or more is a grid.

mod field;

use std::collections::BTreeMap;
use std::sync::Arc;

use cdmn_model::answer::{Origin, Pivot};
use cdmn_model::text::capitalized;
use cdmn_model::typed::{Base, Direction, Entry, Goal, Objective, SymbolId};
use cdmn_solver::{Consequence, Consequences};
use egui::{Frame, Margin, Popup, Rect, RichText, ScrollArea, Ui};

use super::pivot_grid::{Content, Gesture, PivotGrid};
use super::theme::{GAP, palette};
use super::view::{Message, View};
use super::{Command, icons, widgets};
use field::{Action, Field, LINE_HEIGHT};

#[derive(Default)]
pub struct TryItView {
    /// The title of the grid on show, or `None` for the single values. It is not set until the user picks.
    part: Option<Option<String>>,
    grids: BTreeMap<String, PivotGrid>,
    /// The cell whose choices are open.
    opened: Option<(Entry, Rect)>,
    /// Why what was typed last is no value.
    refusal: Option<String>,
    drawn: Arc<Consequences>,
    version: usize,
}

impl TryItView {
    pub fn show(&mut self, ui: &mut Ui, view: View) {
        if view.project.analysis.checked.has_errors() {
            return widgets::placeholder(ui, "Mend the mistakes under Problems, and the form appears here.");
        }
        widgets::tool_bar(ui, "trial tools", |ui| self.tools(ui, view));
        let trial = &view.project.trial;
        let (glossary, entries) = (&trial.model.glossary, &trial.consequences.entries);
        if entries.is_empty() {
            let words =
                if trial.is_thinking { "Working out what is possible…" } else { "There is nothing to choose." };
            return widgets::placeholder(ui, words);
        }
        self.version += usize::from(!Arc::ptr_eq(
            &std::mem::replace(&mut self.drawn, trial.consequences.clone()),
            &trial.consequences,
        ));
        let symbols =
            glossary.symbol_ids().map(|symbol| (symbol, of_symbol(entries, symbol))).filter(|(_, it)| !it.is_empty());
        let (grids, lines): (Vec<_>, Vec<_>) =
            symbols.partition(|(it, own)| glossary[*it].arguments.len() > 1 && own.len() == glossary.entry_count(*it));
        let pivot = |(symbol, _): &(SymbolId, _)| Pivot {
            title: capitalized(&glossary[*symbol].name),
            origin: Origin::Decided,
            symbols: vec![*symbol],
        };
        let pivots: Vec<Pivot> = grids.iter().map(pivot).collect();
        let shown = match &self.part {
            Some(None) if !lines.is_empty() => None,
            Some(Some(title)) if let Some(it) = pivots.iter().find(|it| it.title == *title) => Some(it),
            _ => pivots.first(),
        };
        Frame::new().inner_margin(GAP).show(ui, |ui| {
            (!pivots.is_empty()).then(|| self.parts(ui, &pivots, shown, !lines.is_empty()));
            ui.multiply_opacity(if trial.is_current() { 1.0 } else { 0.55 });
            match shown {
                Some(pivot) => self.grid(ui, view, pivot),
                None => self.lines(ui, view, &lines.iter().flat_map(|(_, own)| *own).collect::<Vec<_>>()),
            }
        });
    }

    fn parts(&mut self, ui: &mut Ui, pivots: &[Pivot], shown: Option<&Pivot>, has_lines: bool) {
        ui.horizontal_wrapped(|ui| {
            for part in pivots.iter().map(Some).chain(has_lines.then_some(None)) {
                if widgets::chip(ui, part.map_or("Other values", |it| &it.title), part == shown).clicked() {
                    (self.part, self.opened) = (Some(part.map(|it| it.title.clone())), None);
                }
            }
            shown.into_iter().for_each(|pivot| self.grids.entry(pivot.title.clone()).or_default().tools(ui));
        });
    }

    fn grid(&mut self, ui: &mut Ui, view: View, pivot: &Pivot) {
        let trial = &view.project.trial;
        let own = of_symbol(&trial.consequences.entries, pivot.symbols[0]);
        let look = |(_, entry): Entry| Field::new(trial, &own[entry]).look();
        let glossary = &trial.model.glossary;
        let content = Content {
            pivot,
            glossary,
            solution: None,
            format: None,
            version: (self.version, false),
            is_wanted: None,
            look: &look,
        };
        let grid = self.grids.entry(pivot.title.clone()).or_default();
        match ui.push_id(&pivot.title, |ui| grid.show(ui, &content, self.opened.is_none())).inner {
            Some(Gesture::Edit(entry, rect, _) | Gesture::Click(entry, rect)) => self.opened = Some((entry, rect)),
            _ => {
                let Some((it, rect)) = self.opened.and_then(|((_, entry), rect)| Some((own.get(entry)?, rect))) else {
                    return;
                };
                let acted = widgets::pop_over(ui, rect, |ui| Field::new(trial, it).show_alone(ui));
                self.opened.take_if(|_| !matches!(acted, Some(None)));
                acted.flatten().into_iter().for_each(|action| self.act(view, it, action));
            }
        }
    }

    fn lines(&mut self, ui: &mut Ui, view: View, lines: &[&Consequence]) {
        widgets::card(ui).inner_margin(Margin::symmetric(12, 4)).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical().auto_shrink([false, true]).show_rows(ui, LINE_HEIGHT, lines.len(), |ui, rows| {
                for (index, it) in rows.clone().zip(&lines[rows]) {
                    if index > 0 && lines[index - 1].symbol != it.symbol {
                        ui.painter().hline(ui.max_rect().x_range(), ui.cursor().top(), (1.0, palette(ui).line));
                    }
                    let acted = ui.push_id(index, |ui| Field::new(&view.project.trial, it).show(ui, true)).inner;
                    acted.into_iter().for_each(|action| self.act(view, it, action));
                }
            });
        });
    }

    fn act(&mut self, view: View, it: &Consequence, action: Action) {
        self.refusal = None;
        match action {
            Action::Choose(value) => view.send(Message::Choose((it.symbol, it.entry), value)),
            Action::Explain(excluded) => view.send(Message::Explain(it.clone(), excluded)),
            Action::Refuse(message) => self.refusal = Some(message),
        }
    }

    fn tools(&self, ui: &mut Ui, view: View) {
        let model = &view.project.trial.model;
        ui.horizontal(|ui| {
            if widgets::button(ui, icons::PLAY, "Complete")
                .on_hover_text("Fill in everything that is still open, in some way that works.")
                .clicked()
            {
                view.send(Message::Complete(Goal::default()));
            }
            let numbers = model.glossary.symbol_ids().filter(|&it| {
                model.glossary[it].arguments.is_empty() && model.glossary[model.glossary[it].result].base.is_ordered()
            });
            let mut goals: Vec<Goal> = numbers
                .flat_map(|symbol| {
                    let (subject, base) = (
                        model.glossary.entry_expression(symbol, 0),
                        model.glossary[model.glossary[symbol].result].base,
                    );
                    let base = if base.is_numeric() { Base::Real } else { base };
                    [Direction::Minimize, Direction::Maximize]
                        .map(|it| Goal::Optimize(vec![Objective::new(it, subject.clone(), base)]))
                })
                .collect();
            if matches!(model.goal, Goal::Optimize(..)) {
                goals.retain(|goal| *goal != model.goal);
                goals.insert(0, model.goal.clone());
            }
            Popup::menu(
                &ui.add_enabled_ui(!goals.is_empty(), |ui| widgets::button(ui, icons::TARGET, "Optimise")).inner,
            )
            .show(|ui| {
                for goal in goals {
                    ui.button(crate::answers::goal_text(&goal, &model.glossary))
                        .clicked()
                        .then(|| view.send(Message::Complete(goal)));
                }
            });
            let trial = &view.project.trial;
            let (has_choices, is_settled) =
                (!trial.choices.is_empty(), trial.is_current() && trial.consequences.is_solvable);
            if ui
                .add_enabled_ui(has_choices && is_settled, |ui| widgets::button(ui, icons::FLASK, "Save as a test"))
                .inner
                .clicked()
            {
                view.send(Message::SaveAsTest);
            }
            ui.add_enabled_ui(has_choices, |ui| widgets::button(ui, icons::ARROW_COUNTER_CLOCKWISE, "Start over"))
                .inner
                .clicked()
                .then(|| view.send(Command::ClearPins));
            view.project.trial.is_thinking.then(|| ui.spinner());
        });
        let trial = &view.project.trial;
        let open = trial.consequences.entries.iter().filter(|it| !it.is_settled).count();
        match self.refusal.as_ref().or(trial.trouble.as_ref()) {
            Some(trouble) => {
                ui.label(RichText::new(format!("{} {trouble}", icons::WARNING)).color(palette(ui).warning))
            }
            None if let Some(reason) = &trial.consequences.waits_for => {
                ui.label(widgets::muted(ui, format!("Give the inputs values to see what follows. {reason}")))
            }
            None if open > 0 => {
                let subject = if trial.is_thinking { "Still working out" } else { "It could not work out" };
                let lines = cdmn_model::text::counted(open, "line");
                ui.label(widgets::muted(
                    ui,
                    format!("{subject} {lines}. Values in italics may turn out to be impossible."),
                ))
            }
            None => {
                ui.label(widgets::muted(ui, "Set any values, inputs or results alike. What follows fills itself in. Your choices are pins, which Solve keeps to."))
            }
        };
    }
}

/// They stand in the glossary's order.
fn of_symbol(entries: &[Consequence], symbol: SymbolId) -> &[Consequence] {
    &entries[entries.partition_point(|it| it.symbol < symbol)..entries.partition_point(|it| it.symbol <= symbol)]
}
