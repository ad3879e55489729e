//! Beside the plan: what may be said of it, what it scores and why, what it breaks, and its totals against their limits.

use cdmn_model::answer::{Answer, Looks, Reached};
use cdmn_model::evaluate::Limit;
use cdmn_model::text::{capitalized, counted, grouped};
use cdmn_model::typed::Comparison;
use cdmn_model::{Number, Value};
use egui::{CollapsingHeader, Label, Margin, RichText, Ui};

use crate::project::planning::Review;
use crate::window::theme::{self, GAP, SMALL_SIZE, palette};
use crate::window::view::{Message, View};
use crate::window::{Command, conflict, icons, results, widgets};

const MOST_PARTS: usize = 5;
const MOST_BREACHES: usize = 60;
const MOST_LIMITS: usize = 400;
/// A rule with more limits than this starts folded.
const MOST_UNFOLDED: usize = 12;

pub fn show(ui: &mut Ui, view: View, review: &Review) {
    let answer = &review.answer;
    status(ui, view, review);
    breaches(ui, view, answer);
    for (index, goal) in answer.goals.iter().enumerate().filter(|(_, it)| it.is_stated || answer.goals.len() == 1) {
        let earlier = review.changes.goals.get(index).and_then(Option::as_ref);
        ui.push_id(index, |ui| self::goal(ui, goal, earlier, review.snapshot.is_proved, index > 0));
    }
    if review.snapshot.is_closest {
        view.project.run.iter().for_each(|run| conflict::firm_rules(ui, view, &run.model));
    }
    if answer.plan.model.preferences().next().is_some() {
        results::broken_preferences(ui, view, &answer.broken);
    }
    for (index, group) in answer.limit_groups().iter().enumerate() {
        (index == 0).then(|| (ui.add_space(GAP / 2.0), widgets::caption(ui, "Totals and their limits")));
        limits(ui, answer, group);
    }
}

fn status(ui: &mut Ui, view: View, review: &Review) {
    let (project, colours) = (view.project, palette(ui));
    let (icon, colour) =
        if review.is_valid() { (icons::CHECK_CIRCLE, colours.good) } else { (icons::X_CIRCLE, colours.error) };
    ui.horizontal(|ui| {
        match project.is_solving()
            || !project.is_reviewed() && project.is_sound()
            || project.planning.closest.is_searching()
        {
            true => ui.add(egui::Spinner::new().size(18.0).color(colours.accent)),
            false => ui.label(RichText::new(icon).size(19.0).color(colour)),
        };
        ui.add(Label::new(RichText::new(&review.snapshot.status).font(theme::bold(15.0))).wrap());
    });
    review.flaws.iter().for_each(|flaw| drop(ui.colored_label(colours.error, flaw)));
    let is_own =
        |run: &&crate::project::Run| run.snapshot().is_some_and(|it| std::sync::Arc::ptr_eq(it, &review.snapshot));
    if let Some(run) = project.run.as_ref().filter(|run| !run.job.is_finished() || is_own(run)) {
        results::progress(ui, run.job.outcome());
        results::notes(ui, view, run);
        results::pager(ui, view, run);
    }
    if let count @ 1.. = review.changes.decided {
        let other = if project.planning.opened().is_some() { "your plan" } else { "the plan before" };
        ui.label(
            widgets::muted(ui, format!("It differs from {other} in {}.", counted(count, "value"))).size(SMALL_SIZE),
        );
    }
    if !project.pins().is_empty() && project.planning.opened().is_none() {
        ui.horizontal_top(|ui| {
            let pins = format!("{} {}", icons::PUSH_PIN, counted(project.pins().len(), "pin"));
            ui.label(widgets::muted(ui, pins).size(SMALL_SIZE));
            view.on_click(ui.link(RichText::new(Command::ClearPins.label()).size(SMALL_SIZE)), Command::ClearPins);
        });
    }
    if !review.is_valid() && project.planning.opened().is_none() && view.can_perform(Command::Repair) {
        view.on_click(
            widgets::primary_button(ui, icons::WRENCH, "Repair it").on_hover_text(results::REPAIR_HINT),
            Command::Repair,
        );
    }
}

fn goal(ui: &mut Ui, goal: &Reached, earlier: Option<&Value>, is_proved: bool, is_later: bool) {
    widgets::card(ui).inner_margin(Margin::symmetric(12, 9)).show(ui, |ui| {
        ui.take_available_width();
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.add(Label::new(widgets::muted(ui, goal.title(is_proved))).truncate());
        ui.horizontal_wrapped(|ui| {
            let figure = ui.label(RichText::new(goal.shown()).font(theme::bold(24.0)));
            widgets::named(figure, &format!("{}: {}", goal.title(is_proved), goal.shown()));
            if let Some((change, is_better)) = earlier.and_then(|earlier| goal.change_from(earlier)) {
                ui.label(widgets::strong(change).color(if is_better { palette(ui).good } else { palette(ui).warning }));
            }
        });
        (is_proved && is_later).then(|| {
            ui.label(widgets::muted(ui, "among the plans that are best on what comes first").size(SMALL_SIZE))
        });
        let largest = goal.parts.first().map_or(1.0, |(_, part)| part.abs().to_f64());
        let part = |ui: &mut Ui, (name, part): &(String, Number)| {
            let figure = RichText::new(Looks::show(&part.clone().into(), goal.format)).size(SMALL_SIZE + 0.5);
            widgets::line(ui, figure, |ui| ui.add(Label::new(RichText::new(name).size(SMALL_SIZE + 0.5)).truncate()));
            widgets::bar(ui, (part.abs().to_f64() / largest) as f32, palette(ui).accent.gamma_multiply(0.6));
        };
        ui.spacing_mut().interact_size.y = 16.0;
        let (first, rest) =
            goal.parts.split_at(if goal.parts.len() > MOST_PARTS + 1 { MOST_PARTS } else { goal.parts.len() });
        first.iter().filter(|_| goal.parts.len() > 1).for_each(|it| part(ui, it));
        if !rest.is_empty() {
            let sum = rest.iter().fold(Number::ZERO, |sum, (_, part)| &sum + part);
            let title = format!("{} more: {}", grouped(rest.len()), Looks::show(&sum.into(), goal.format));
            let header = CollapsingHeader::new(widgets::muted(ui, title).size(SMALL_SIZE + 0.5)).id_salt("parts");
            header.show_unindented(ui, |ui| rest.iter().take(MOST_LIMITS).for_each(|it| part(ui, it)));
        }
    });
}

fn breaches(ui: &mut Ui, view: View, answer: &Answer) {
    let (standing, fill) = (&answer.standing, palette(ui).error_wash);
    let shown = &standing.breaches[..standing.breaches.len().min(MOST_BREACHES)];
    for same in shown.chunk_by(|a, b| a.broken.table == b.broken.table) {
        let contents = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            view.on_click(widgets::link(ui, &same[0].broken.table), Message::Reveal(same[0].broken.place));
            same.iter().for_each(|breach| drop(ui.add(Label::new(answer.shortfall(breach)).wrap())));
        };
        widgets::banner(ui, fill, |ui| ui.vertical(contents));
    }
    if let more @ 1.. = standing.breach_count - shown.len() {
        ui.label(widgets::muted(ui, format!("And {} more.", grouped(more))));
    }
}

fn limits(ui: &mut Ui, answer: &Answer, group: &[&Limit]) {
    let bars = |ui: &mut Ui| group.iter().take(MOST_LIMITS).for_each(|it| limit(ui, answer, it));
    ui.spacing_mut().item_spacing.y = 3.0;
    if let [only] = group
        && only.values.is_empty()
    {
        return bars(ui);
    }
    let at_limit = group.iter().filter(|it| it.binds()).count();
    let note = if at_limit > 0 {
        format!(" · {} of {} at the limit", grouped(at_limit), grouped(group.len()))
    } else {
        String::new()
    };
    let mut title = egui::text::LayoutJob::default();
    widgets::strong(&group[0].table).color(palette(ui).text).append_to(
        &mut title,
        ui.style(),
        Default::default(),
        egui::Align::Center,
    );
    widgets::muted(ui, note).size(SMALL_SIZE).append_to(
        &mut title,
        ui.style(),
        Default::default(),
        egui::Align::Center,
    );
    let title = widgets::fitted(ui, title, ui.available_width() - 30.0, 1);
    let header = CollapsingHeader::new(title)
        .id_salt((group[0].place, group[0].relation()))
        .default_open(group.len() <= MOST_UNFOLDED);
    header.show_unindented(ui, |ui| {
        ui.add(Label::new(widgets::muted(ui, capitalized(&group[0].subject)).size(SMALL_SIZE)).truncate());
        bars(ui);
        (group.len() > MOST_LIMITS)
            .then(|| ui.label(widgets::muted(ui, format!("And {} more.", grouped(group.len() - MOST_LIMITS)))));
    });
}

fn limit(ui: &mut Ui, answer: &Answer, limit: &Limit) {
    let colours = palette(ui);
    let is_full = limit.binds() && limit.comparison == Comparison::AtMost;
    let colour = if !limit.is_kept() {
        colours.error
    } else if is_full {
        colours.warning
    } else {
        colours.good
    };
    let figure = RichText::new(answer.use_of(limit)).size(SMALL_SIZE + 0.5).color(if limit.is_kept() {
        colours.muted
    } else {
        colour
    });
    ui.spacing_mut().interact_size.y = 16.0;
    widgets::line(ui, figure, |ui| ui.add(Label::new(RichText::new(limit.name()).size(SMALL_SIZE + 0.5)).truncate()));
    let [reached, bound] = [&limit.reached, &limit.limit].map(|it| it.to_f64().max(0.0) as f32);
    let most = reached.max(bound).max(f32::MIN_POSITIVE);
    let rect = widgets::bar(ui, reached / most, colour.gamma_multiply(0.75));
    ui.painter().vline(
        rect.left() + (rect.width() - 1.0) * bound / most,
        rect.y_range().expand(2.0),
        (1.5, colours.muted),
    );
    ui.add_space(2.0);
}
