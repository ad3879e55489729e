//! The bar at the top: menus, the goal picker and Solve.

use cdmn_solver::Gaps;
use egui::{
    Align, Button, ComboBox, Context, Frame, Id, Layout, Margin, MenuBar, Panel, RichText, ThemePreference, Ui,
};

use super::commands::{COLUMNS, MENUS, ROWS};
use super::files::Intent;
use super::theme::palette;
use super::{Command, Studio, icons, widgets};
use crate::project::Project;

const FIRST_MENU: &str = "first menu";

pub(super) fn focus_first(context: &Context) {
    context
        .data(|data| data.get_temp::<Id>(Id::unique(FIRST_MENU)))
        .into_iter()
        .for_each(|id| context.memory_mut(|memory| memory.request_focus(id)));
}

pub(super) fn shortcut_text(ui: &Ui, command: Command) -> Option<String> {
    Some(
        ui.ctx()
            .format_shortcut(&command.shortcut()?)
            .replace("Equals", "Plus")
            .replace("Period", ".")
            .replace("Slash", "/"),
    )
}

/// True if it was clicked.
pub(super) fn item(ui: &mut Ui, command: Command, is_enabled: bool) -> bool {
    let button = Button::new(command.label()).shortcut_text(shortcut_text(ui, command).unwrap_or_default());
    widgets::named(ui.add_enabled(is_enabled, button), command.label()).clicked()
}

impl Studio {
    pub(super) fn show_menus(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        Panel::top("menus").frame(Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(10, 7))).show(
            ui,
            |ui| {
                ui.spacing_mut().interact_size.y = 28.0;
                MenuBar::new().ui(ui, |ui| {
                    ui.spacing_mut().button_padding.x = 8.0;
                    ui.spacing_mut().item_spacing.x = 2.0;
                    for (index, (name, groups)) in MENUS.into_iter().enumerate() {
                        let menu = ui.menu_button(name, |ui| self.show_menu(ui, name, groups, commands));
                        widgets::named(menu.response.clone(), &format!("{name} menu"));
                        if index == 0 {
                            ui.data_mut(|data| data.insert_temp(Id::unique(FIRST_MENU), menu.response.id));
                        }
                    }
                    if let Some(project) = self.project_mut().filter(|project| project.importing.is_none()) {
                        ui.reset_style();
                        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                            solve_controls(ui, project, commands)
                        });
                    }
                });
            },
        );
    }

    fn show_menu(&mut self, ui: &mut Ui, name: &str, groups: &[&[Command]], commands: &mut Vec<Command>) {
        ui.set_min_width(230.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, &group) in groups.iter().enumerate() {
            let mut items = |ui: &mut Ui| {
                commands.extend(group.iter().filter(|&&command| item(ui, command, self.can_perform(command))))
            };
            match [(ROWS, "Rows"), (COLUMNS, "Columns")].into_iter().find(|(it, _)| *it == group) {
                Some((_, label)) => drop(ui.menu_button(label, items)),
                None => {
                    (index > 0).then(|| ui.separator());
                    items(ui);
                }
            }
            if name == "File" && index == 0 {
                self.recent_menu(ui);
            }
        }
        match (name, self.project_mut()) {
            ("View", _) => {
                ui.separator();
                let mut theme = ui.options(|options| options.theme_preference);
                for (choice, label) in [
                    (ThemePreference::Light, "Light theme"),
                    (ThemePreference::Dark, "Dark theme"),
                    (ThemePreference::System, "Theme of the system"),
                ] {
                    ui.radio_value(&mut theme, choice, label);
                }
                ui.ctx().set_theme(theme);
            }
            ("Solve", Some(project)) => {
                ui.separator();
                let mut allows = project.gaps == Gaps::Allow;
                ui.checkbox(&mut allows, "Include solutions with gaps").on_hover_text("A gap is a case for which a decision table has no row. Such solutions are otherwise shown only when there is no other.");
                project.gaps = if allows { Gaps::Allow } else { Gaps::Avoid };
            }
            _ => {}
        }
    }

    fn recent_menu(&mut self, ui: &mut Ui) {
        let recent = self.settings.now.recent.clone();
        ui.add_enabled_ui(!recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| {
                for path in recent {
                    if ui.button(cdmn_model::files::name_of(&path)).on_hover_text(path.display().to_string()).clicked()
                    {
                        self.leave_for(Intent::Open(path), ui.ctx());
                    }
                }
            })
        });
    }
}

fn solve_controls(ui: &mut Ui, project: &mut Project, commands: &mut Vec<Command>) {
    let (command, icon) =
        if project.is_solving() { (Command::Stop, icons::STOP) } else { (Command::Solve, icons::PLAY) };
    if widgets::primary_button(ui, icon, command.label())
        .on_hover_text(shortcut_text(ui, command).unwrap_or_default())
        .clicked()
    {
        commands.push(command);
    }
    goal_picker(ui, project);
}

/// The Goal table keeps the notation's own words.
fn in_plain_words(goal: &str) -> String {
    match goal.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
        ["get", "1" | "a" | "one", _] => "Find a solution".to_owned(),
        ["get", count, _] => format!("Find {count} solutions"),
        ["propagate"] => "Find what is certain".to_owned(),
        _ => goal.to_owned(),
    }
}

/// Shows and edits the Goal table.
fn goal_picker(ui: &mut Ui, project: &mut Project) {
    let ((goal, has_error), mut picked) = (project.goal(), None);
    let shown = match has_error {
        true => RichText::new(format!("{} {goal}", icons::WARNING)).color(palette(ui).error),
        false => RichText::new(in_plain_words(&goal)),
    };
    let picker =
        ComboBox::from_id_salt("goal").width(230.0).height(420.0).truncate().selected_text(shown).show_ui(ui, |ui| {
            let usual: Vec<String> = cdmn_model::assist::goals(&project.analysis.checked.model.glossary).collect();
            let earlier = project.earlier_goals.iter().filter(|it| **it != goal);
            let own = [&goal].into_iter().filter(|_| !has_error).chain(earlier).filter(|it| !usual.contains(it));
            for choice in own.chain(&usual) {
                if ui.selectable_label(*choice == goal, in_plain_words(choice)).clicked() && *choice != goal {
                    picked = Some(choice.clone());
                }
            }
        });
    let hint =
        if has_error { "The Goal table has a mistake. See Problems." } else { "Picking one changes the Goal table." };
    picker.response.on_hover_text(hint).labelled_by(ui.label(widgets::muted(ui, "Goal")).id);
    picked.into_iter().for_each(|goal| project.set_goal(&goal));
}
