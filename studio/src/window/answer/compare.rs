//! The kept runs, and two of them side by side.

use std::sync::Arc;

use cdmn_model::answer::{Difference, Looks};
use cdmn_model::text::{counted, grouped};
use egui::{Align, ComboBox, Frame, Grid, Label, Layout, Margin, Panel, ScrollArea, Ui};

use super::plan::{Mode, PlanView};
use crate::project::planning::{Review, Snapshot};
use crate::window::theme::{GAP, SMALL_SIZE, palette};
use crate::window::view::{Message, View};
use crate::window::{icons, widgets};

const MOST_DIFFERENCES: usize = 200;

type Choice<'a> = (&'a str, &'a Arc<Snapshot>);

#[derive(Default)]
pub struct CompareView {
    pub plan: PlanView,
    shows_all_rows: bool,
    /// The newest plan that there was to choose. A newer one is compared unasked.
    newest: Option<Arc<Snapshot>>,
}

impl CompareView {
    pub fn show(&mut self, ui: &mut Ui, view: View) {
        let planning = &view.project.planning;
        let mut choices: Vec<Choice> = planning.kept.iter().map(|it| (it.name.as_str(), &it.snapshot)).collect();
        let is_kept =
            |own: &Arc<Snapshot>| choices.iter().any(|(_, it)| Arc::ptr_eq(&it.plan.solution, &own.plan.solution));
        let own =
            planning.review.as_ref().map(|it| &it.snapshot).filter(|it| !is_kept(it) && !view.project.is_solving());
        choices.extend(own.map(|it| ("The plan on show", it)));
        let [.., earlier, later] = choices[..] else {
            return widgets::placeholder(
                ui,
                "Each solve is kept here. Change something and solve again, and the two appear side by side.",
            );
        };
        let position = |own: &Arc<Snapshot>| choices.iter().position(|(_, it)| Arc::ptr_eq(it, own));
        let is_news = self.newest.replace(later.1.clone()).is_none_or(|it| !Arc::ptr_eq(&it, later.1));
        let pair = planning.comparison.pair.as_ref().and_then(|[one, other]| Some([position(one)?, position(other)?]));
        let Some(pair) = pair.filter(|_| !is_news) else {
            return view.send(Message::Compare([earlier.1.clone(), later.1.clone()]));
        };
        let names = pair.map(|it| choices[it].0);
        let frame =
            Frame::new().fill(palette(ui).panel).inner_margin(Margin { left: 14, right: 4, top: 10, bottom: 4 });
        Panel::right("comparison").frame(frame).default_size(380.0).size_range(280.0..=600.0).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).content_margin(Margin { right: 12, ..Margin::ZERO }).show(
                ui,
                |ui| {
                    pickers(ui, view, &choices, pair);
                    if let Some((review, differences)) = &planning.comparison.found {
                        goals(ui, review, names, &choices[pair[0]].1.status);
                        tables(ui, view, differences);
                    }
                    kept(ui, view);
                },
            )
        });
        let Some((review, _)) = &planning.comparison.found else {
            return drop(ui.centered_and_justified(|ui| ui.spinner()));
        };
        Frame::new().inner_margin(Margin::symmetric(GAP as i8, 10)).show(ui, |ui| {
            ui.horizontal(|ui| {
                let title = match review.changes.decided {
                    0 => format!("{} and {} decide the same", names[0], names[1]),
                    count => format!("{} from {} to {}", counted(count, "change"), names[0], names[1]),
                };
                ui.label(widgets::strong(title).size(15.0));
                ui.checkbox(&mut self.shows_all_rows, "Show the rows that are the same too");
            });
            self.plan.show(ui, view, review, Mode::Comparing { only_changes: !self.shows_all_rows });
        });
    }
}

fn pickers(ui: &mut Ui, view: View, choices: &[Choice], pair: [usize; 2]) {
    let (mut picked, width) = (pair, (ui.available_width() - 44.0) / 2.0);
    ui.horizontal(|ui| {
        for (side, name) in ["Earlier plan", "Later plan"].into_iter().enumerate() {
            (side > 0).then(|| ui.label(widgets::muted(ui, icons::ARROW_RIGHT)));
            let list = ComboBox::from_id_salt(name).width(width).truncate().selected_text(choices[pair[side]].0);
            let list = list.show_ui(ui, |ui| {
                choices
                    .iter()
                    .enumerate()
                    .for_each(|(index, (name, _))| drop(ui.selectable_value(&mut picked[side], index, *name)))
            });
            widgets::named_field(list.response, name);
        }
    });
    (picked != pair).then(|| view.send(Message::Compare(picked.map(|it| choices[it].1.clone()))));
}

fn goals(ui: &mut Ui, review: &Review, names: [&str; 2], earlier_status: &str) {
    for (name, status) in names.into_iter().zip([earlier_status, &review.snapshot.status]) {
        ui.add(
            Label::new(widgets::muted(ui, format!("{name}: {}", cdmn_model::text::lowered(status))).size(SMALL_SIZE))
                .wrap(),
        );
    }
    for (goal, earlier) in review.answer.goals.iter().zip(&review.changes.goals) {
        widgets::card(ui).inner_margin(Margin::symmetric(12, 8)).show(ui, |ui| {
            ui.take_available_width();
            ui.add(Label::new(widgets::muted(ui, goal.title(false))).truncate());
            ui.horizontal_wrapped(|ui| {
                let before = earlier.as_ref().map_or("no goal".to_owned(), |it| Looks::show(it, goal.format));
                ui.label(widgets::strong(format!("{before} → {}", goal.shown())).size(17.0));
                if let Some((change, is_better)) = earlier.as_ref().and_then(|it| goal.change_from(it)) {
                    ui.label(widgets::strong(change).color(if is_better {
                        palette(ui).good
                    } else {
                        palette(ui).warning
                    }));
                }
            });
        });
    }
}

fn tables(ui: &mut Ui, view: View, differences: &[Difference]) {
    ui.add_space(GAP / 2.0);
    widgets::caption(ui, "What differed in the data and rules");
    differences.is_empty().then(|| ui.label(widgets::muted(ui, "Nothing.")));
    for same in differences[..differences.len().min(MOST_DIFFERENCES)].chunk_by(|a, b| a.table == b.table) {
        widgets::card(ui).inner_margin(Margin::symmetric(10, 6)).show(ui, |ui| {
            ui.take_available_width();
            ui.spacing_mut().item_spacing.y = 2.0;
            let link = widgets::link(ui, &same[0].table);
            let place = same[0].place.filter(|it| view.project.editor.document().table(it.table).is_some());
            place.into_iter().for_each(|place| view.on_click(link.clone(), Message::Reveal(place)));
            same.iter().for_each(|it| drop(ui.add(Label::new(&it.text).wrap())));
        });
    }
    if let Some(more @ 1..) = differences.len().checked_sub(MOST_DIFFERENCES) {
        ui.label(widgets::muted(ui, format!("And {} more.", grouped(more))));
    }
}

fn kept(ui: &mut Ui, view: View) {
    ui.add_space(GAP / 2.0);
    widgets::caption(ui, "Kept plans");
    Grid::new("kept").num_columns(1).show(ui, |ui| {
        for it in view.project.planning.kept.iter().rev() {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                view.on_click(
                    widgets::icon_button(ui, icons::TRASH, &format!("Forget {}", it.name)),
                    Message::Forget(it.snapshot.clone()),
                );
                let open = widgets::named(ui.button("Open"), &format!("Open {}", it.name));
                view.on_click(open, Message::Open(Some(it.snapshot.clone())));
                let name = if it.is_named { widgets::strong(&it.name) } else { it.name.as_str().into() };
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(name).truncate()).on_hover_text(&it.snapshot.status)
                });
            });
            ui.end_row();
        }
    });
}
