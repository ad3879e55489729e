//! The choice of a new table.

use cdmn_model::assist::Skeleton;
use cdmn_model::assist::guide::Step;
use cdmn_model::document::{GlossaryKind, Policy, TableKind};
use egui::{Key, Modifiers, ScrollArea, Ui};

use super::title;
use crate::project::Project;
use crate::window::outline::icon_of;
use crate::window::theme::SMALL_SIZE;
use crate::window::view::Message;
use crate::window::{Command, icons, widgets};

#[derive(Default)]
pub struct NewTable {
    highlighted: usize,
}

struct Choice {
    section: &'static str,
    icon: &'static str,
    label: String,
    note: &'static str,
    /// Or else the command that asks for it.
    skeleton: Result<Skeleton, Command>,
}

fn choices(project: &Project) -> Vec<Choice> {
    let rules = [
        (Policy::Constraint, "Constraint", "what must hold"),
        (Policy::Preference, "Preference", "what should hold, if it can"),
        (Policy::Unique, "Decision", "works out a value from others"),
        (Policy::Sum, "Total", "a sum, count, least or greatest"),
        (Policy::Data, "Data", "known facts, from a blank table"),
        (Policy::Tests, "Tests", "cases with the answers that you expect"),
    ];
    let rule = |(policy, label, note): (Policy, &str, _)| Choice {
        section: "From a blank table",
        icon: icon_of(TableKind::Rules, Some(policy)),
        label: label.to_owned(),
        note,
        skeleton: Ok(Skeleton::Rules(policy)),
    };
    let asked = [
        (Command::Ask(Step::Decide), icons::QUESTION, "who, which, how many or when"),
        (Command::Ask(Step::Rule), icons::SHIELD_CHECK, "as a sentence"),
        (Command::Ask(Step::Best), icons::TARGET, "the least or greatest of a total"),
        (Command::PasteAsData, icons::DATABASE, "a list or grid that you have copied"),
    ];
    let ask = |(command, icon, note): (Command, _, _)| Choice {
        section: "In your own words",
        icon,
        label: command.label().to_owned(),
        note,
        skeleton: Err(command),
    };
    let mut choices: Vec<Choice> = asked.map(ask).into_iter().chain(rules.map(rule)).collect();
    let model = &project.analysis.whole.model;
    let columns = model.defining_columns();
    for symbol in
        model.glossary.symbol_ids().filter(|symbol| model.data[symbol.0].is_none() && columns[symbol.0].is_empty())
    {
        let label = format!("Data for {}", model.glossary[symbol].name);
        choices.push(Choice {
            section: "Data with its columns filled in",
            icon: icons::DATABASE,
            label,
            note: "",
            skeleton: Ok(Skeleton::DataFor(symbol)),
        });
    }
    let notes =
        ["kinds of things", "a value for each thing", "a single value", "Yes or No for things", "a single Yes or No"];
    for (kind, note) in GlossaryKind::ALL.into_iter().zip(notes) {
        choices.push(Choice {
            section: "Glossary",
            icon: icons::BOOK_OPEN,
            label: kind.title().to_owned(),
            note,
            skeleton: Ok(Skeleton::Glossary(kind)),
        });
    }
    if project.shown_tables().iter().all(|table| table.kind != TableKind::Goal) {
        choices.push(Choice {
            section: "Goal",
            icon: icons::TARGET,
            label: "Goal".to_owned(),
            note: "what to look for",
            skeleton: Ok(Skeleton::Goal),
        });
    }
    choices
}

impl NewTable {
    /// Gives what was chosen.
    pub(super) fn show(&mut self, ui: &mut Ui, project: &Project) -> Option<Message> {
        title(ui, "New table", 460.0);
        let choices = choices(project);
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        self.highlighted = self.highlighted.saturating_add_signed(step).min(choices.len() - 1);
        let mut chosen =
            (ui.memory(|memory| memory.focused().is_none()) && pressed(Key::Enter)).then_some(self.highlighted);
        let height = (ui.ctx().content_rect().height() - 180.0).min(560.0);
        ScrollArea::vertical().min_scrolled_height(height).max_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (index, choice) in choices.iter().enumerate() {
                if index == 0 || choices[index - 1].section != choice.section {
                    ui.add_space(8.0);
                    widgets::caption(ui, choice.section);
                }
                let row = widgets::list_row(
                    ui,
                    widgets::muted(ui, choice.icon).size(15.0),
                    &choice.label,
                    Some(widgets::muted(ui, choice.note).size(SMALL_SIZE)),
                    index == self.highlighted,
                );
                if step != 0 && index == self.highlighted {
                    row.scroll_to_me(None);
                }
                chosen = chosen.or(widgets::named(row, &format!("New {}", choice.label)).clicked().then_some(index));
            }
        });
        Some(choices[chosen?].skeleton.map_or_else(Message::Command, Message::AddTable))
    }
}
