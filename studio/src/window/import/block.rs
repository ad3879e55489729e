//! The card of one block: what it becomes, and the means to change that.

use cdmn_model::assist::import::{Field, Layout, Role, Source, Survey};
use cdmn_model::typed::Base;
use egui::{Align, ComboBox, Grid, Label, RichText, Stroke, TextEdit, Ui};

use super::ImportView;
use crate::window::theme::{SMALL_SIZE, palette};
use crate::window::{icons, widgets};

const LAYOUTS: [(Layout, &str); 4] = [
    (Layout::List, "A list, with a row for each"),
    (Layout::Grid, "A grid, with things along the top"),
    (Layout::Sideways, "A list, with a column for each"),
    (Layout::Labels, "Labels beside single values"),
];
const ROLES: [(Role, &str); 3] = [(Role::Key, "Key"), (Role::Detail, "Value"), (Role::LeftOut, "Left out")];

fn choice<T: Clone + PartialEq>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: &T,
    options: &[(T, String)],
) -> Option<T> {
    let (shown, mut picked) = (options.iter().find(|(it, _)| it == current).map_or("", |(_, label)| label), None);
    let list = ComboBox::from_id_salt(name).width(width).truncate().selected_text(shown).show_ui(ui, |ui| {
        for (option, label) in options {
            picked =
                picked.take().or((ui.selectable_label(option == current, label).clicked() && option != current)
                    .then(|| option.clone()));
        }
    });
    widgets::named_field(list.response, name);
    picked
}

impl ImportView {
    /// True if the survey has changed.
    pub(super) fn block(&mut self, ui: &mut Ui, survey: &mut Survey, index: usize) -> bool {
        let (is_opened, colours) = (self.opened == Some(index), palette(ui));
        let card = widgets::card(ui)
            .inner_margin(10)
            .stroke(Stroke::new(1.0, if is_opened { colours.accent } else { colours.line }));
        let contents = |ui: &mut Ui| {
            ui.set_width(ui.available_width());
            let (block, mut is_changed) = (&mut survey.blocks[index], false);
            let place = format!("{}, {}", survey.document.sheets[block.table.sheet].name, block.table.area());
            ui.horizontal(|ui| {
                is_changed = widgets::named_field(
                    ui.checkbox(&mut block.is_used, widgets::strong(&place)),
                    &format!("Use {place}"),
                )
                .changed();
                let (icon, label) = if is_opened { (icons::CARET_UP, "Done") } else { (icons::CARET_DOWN, "Change") };
                let button = ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                    widgets::quiet_button(ui, icon, label)
                });
                if widgets::named(button.inner, &format!("{label} {place}")).clicked() {
                    self.opened = Some(index).filter(|_| !is_opened);
                    (self.sheet, self.target) = (Some(block.table.sheet), Some(block.table.origin));
                }
            });
            ui.label(if block.is_used { RichText::new(block.sentence()) } else { widgets::muted(ui, "Left out") });
            if let Some(key) = (is_opened && block.is_used).then(|| block.repeated_key()).flatten() {
                ui.label(
                    RichText::new(format!(
                        "{} Two rows have the key {key}. Make a further column a key.",
                        icons::WARNING
                    ))
                    .color(colours.warning),
                );
            }
            is_changed | (is_opened && block.is_used && self.details(ui, survey, index))
        };
        ui.push_id(index, |ui| card.show(ui, contents).inner).inner
    }

    fn details(&mut self, ui: &mut Ui, survey: &mut Survey, index: usize) -> bool {
        ui.separator();
        if let Some(layout) = choice(
            ui,
            "Layout",
            250.0,
            &survey.blocks[index].layout,
            &LAYOUTS.map(|(it, label)| (it, label.to_owned())),
        ) {
            survey.set_layout(index, layout);
            return true;
        }
        let (things, third) = (survey.things(), (ui.available_width() - 16.0 - 86.0) / 2.0);
        let block = &mut survey.blocks[index];
        let mut is_changed = false;
        Grid::new("fields").spacing([8.0, 4.0]).show(ui, |ui| {
            for (number, field) in block.fields.iter_mut().enumerate().filter(|(_, it)| it.source != Source::RowNumber)
            {
                is_changed |= field_row(ui, field, number, &things, third);
                ui.end_row();
            }
        });
        let own: std::collections::BTreeSet<String> =
            block.fields.iter().filter(|it| block.has_type(it)).map(|it| it.thing.clone()).collect();
        ui.label(widgets::muted(ui, "A key says which thing a row is about.").size(SMALL_SIZE));
        own.into_iter().fold(is_changed, |is_changed, thing| {
            is_changed | (!survey.is_known_type(&thing) && self.name_field(ui, survey, thing))
        })
    }

    /// The name is applied when the field is left, so that passing through another's name doesn't join the two.
    fn name_field(&mut self, ui: &mut Ui, survey: &mut Survey, thing: String) -> bool {
        let mut text =
            self.renaming.as_ref().filter(|(old, _)| *old == thing).map_or(&thing, |(_, typed)| typed).clone();
        let row = ui.horizontal(|ui| {
            let field = ui.add(TextEdit::singleline(&mut text).id_salt(&thing).desired_width(140.0));
            ui.add(
                Label::new(widgets::muted(ui, format!("is the name for {}", survey.examples_of(&thing)))).truncate(),
            );
            widgets::named_field(field, &format!("Name for {thing}"))
        });
        let is_left =
            row.inner.lost_focus() || row.inner.changed() && self.renaming.as_ref().is_some_and(|it| it.0 != thing);
        is_left.then(|| self.end_renaming(survey));
        if row.inner.changed() {
            self.renaming = Some((thing, text));
        }
        is_left
    }

    pub(super) fn end_renaming(&mut self, survey: &mut Survey) {
        if let Some((old, new)) = self.renaming.take().filter(|(_, new)| new.trim().starts_with(char::is_alphabetic)) {
            survey.rename_thing(&old, new.trim());
        }
    }
}

fn field_row(ui: &mut Ui, field: &mut Field, number: usize, things: &[String], width: f32) -> bool {
    let name = match (&field.source, field.heading.as_str()) {
        (Source::Headings(_), _) => "Along the top",
        (Source::Body(_), _) => "In the grid",
        (_, "") => "No heading",
        (_, heading) => heading,
    };
    let (name, before) =
        (name.to_owned(), (field.role, field.base, field.is_thing, field.thing.clone(), field.heading.clone()));
    ui.allocate_ui(egui::vec2(width, 24.0), |ui| match field.source {
        Source::Body(_) => widgets::named_field(
            ui.add(TextEdit::singleline(&mut field.heading).desired_width(width - 8.0)),
            "Name of the grid",
        ),
        _ => ui.add_sized([width, 24.0], |ui: &mut Ui| ui.horizontal(|ui| ui.add(Label::new(&name).truncate())).inner),
    });
    ui.push_id(number, |ui| match field.source {
        Source::Line(_) => {
            field.role = choice(
                ui,
                &format!("Use of {name}"),
                86.0,
                &field.role,
                &ROLES.map(|(it, label)| (it, label.to_owned())),
            )
            .unwrap_or(field.role)
        }
        _ => drop(ui.label(widgets::muted(ui, if field.role == Role::Key { "Key" } else { "Value" }))),
    });
    let kinds = Field::KINDS
        .into_iter()
        .filter(|_| field.role != Role::Key)
        .map(|base| (Ok(base), Field::kind_name(base).to_owned()));
    let names = things.iter().chain(Some(&field.thing).filter(|it| !things.contains(it)));
    let options: Vec<(Result<Base, String>, String)> =
        kinds.chain(names.map(|it| (Err(it.clone()), it.clone()))).collect();
    let current = if field.is_thing || field.role == Role::Key {
        Err(field.thing.clone())
    } else {
        Ok(if field.base == Base::Int { Base::Real } else { field.base })
    };
    let picked = ui.push_id(number, |ui| {
        ui.add_enabled_ui(field.role != Role::LeftOut, |ui| {
            choice(ui, &format!("Type of {name}"), width, &current, &options)
        })
        .inner
    });
    match picked.inner {
        Some(Ok(base)) => (field.base, field.is_thing) = (base, false),
        Some(Err(thing)) => (field.thing, field.is_thing) = (thing, true),
        None => {}
    }
    before != (field.role, field.base, field.is_thing, field.thing.clone(), field.heading.clone())
}
