//! The panes around an open model.

use cdmn_model::Sheets;
use cdmn_model::document::Place;
use egui::{Align, Button, CentralPanel, Frame, Layout, Margin, Panel, Pos2, Rect, RichText, Stroke, Ui};

use super::diagram::DiagramView;
use super::guide::GuideView;
use super::import::ImportView;
use super::tables::TablesView;
use super::theme::{self, SMALL_SIZE, TEXT_SIZE, palette};
use super::{Command, Tab, icons, widgets};
use crate::project::Project;

/// The side panes give way before the tables get narrower than this.
const NARROWEST_CENTRE: f32 = 600.0;
const OUTLINE_WIDTH: f32 = 205.0;
const NARROWEST_RESULTS: f32 = 250.0;

pub struct Workspace {
    pub project: Project,
    pub tab: Tab,
    pub pane: Pane,
    pub tables: TablesView,
    pub diagram: DiagramView,
    pub import: ImportView,
    pub guide: GuideView,
    /// The rows and cells that are lit up, by a row's first cell or by the one cell.
    pub marks: std::collections::BTreeMap<Place, super::why::Mark>,
    /// The group of like mistakes that is listed in full.
    pub opened_problems: Option<usize>,
    /// What is typed under "Why not".
    pub alternative: String,
}

/// Where the user last clicked, which is where keys go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pane {
    Centre,
    Results,
}

impl Workspace {
    pub fn new(project: Project) -> Self {
        Self {
            project,
            tab: Tab::default(),
            pane: Pane::Centre,
            tables: TablesView::default(),
            diagram: DiagramView::default(),
            import: ImportView::default(),
            guide: GuideView::default(),
            marks: Default::default(),
            opened_problems: None,
            alternative: String::new(),
        }
    }

    /// Selects a cell and brings it into view.
    pub fn reveal(&mut self, place: Place) {
        self.project.commit();
        self.project.editor.select(place);
        self.show_cursor();
    }

    pub fn show_cursor(&mut self) {
        (self.tab, self.pane, self.tables.wants_cursor_in_view) = (Tab::Tables, Pane::Centre, true);
    }

    pub fn tables_have_keys(&self) -> bool {
        self.tab == Tab::Tables && self.pane == Pane::Centre && self.project.importing.is_none()
    }

    /// Menus and pop-ups lie on other layers, and act on whichever pane has the keys.
    fn follow_clicks(&mut self, ui: &Ui, whole: Rect, results: Rect) {
        let press = ui.input(|input| input.pointer.interact_pos().filter(|_| input.pointer.any_pressed()));
        let is_on_panes =
            |at: &Pos2| whole.contains(*at) && ui.ctx().layer_id_at(*at).is_none_or(|it| it == ui.layer_id());
        match press.filter(is_on_panes) {
            Some(at) if results.contains(at) => {
                self.project.commit();
                self.pane = Pane::Results;
            }
            Some(_) => self.pane = Pane::Centre,
            None => {}
        }
    }

    pub fn show(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let (colours, width) = (palette(ui), ui.available_width());
        let pane = |x, y| Frame::new().fill(colours.panel).inner_margin(Margin::symmetric(x, y));
        self.project.wants_diagram = self.tab == Tab::Diagram;
        (self.project.trial.is_wanted, self.project.testing.is_wanted) =
            (self.tab == Tab::TryIt, self.tab == Tab::Tests);
        self.gather_marks();
        let whole = ui.available_rect_before_wrap();
        Panel::bottom("status").frame(pane(12, 2)).show(ui, |ui| self.status_bar(ui));
        if self.project.importing.is_some() {
            return self.show_import(ui);
        }
        let has_news = self.project.run.is_some() || self.project.why.title.is_some();
        let has_results = has_news
            || width > NARROWEST_CENTRE + OUTLINE_WIDTH + 1.5 * NARROWEST_RESULTS
                && self.project.analysis.next_step.is_none()
                && !self.guide.is_open();
        let has_outline = width >= NARROWEST_CENTRE + OUTLINE_WIDTH + if has_results { NARROWEST_RESULTS } else { 0.0 };
        if has_outline {
            let outline = Panel::left("outline").frame(pane(8, 10)).default_size(OUTLINE_WIDTH);
            outline
                .size_range(140.0..=(width * 0.22).max(OUTLINE_WIDTH))
                .show(ui, |ui| self.show_outline(ui, commands));
        }
        let widest = (ui.available_width() - NARROWEST_CENTRE).max(NARROWEST_RESULTS);
        let results = Panel::right("results")
            .frame(pane(0, 0).inner_margin(Margin { left: 14, right: 6, top: 10, bottom: 6 }))
            .default_size((width * 0.29).min(520.0))
            .size_range(NARROWEST_RESULTS..=widest);
        let results = has_results.then(|| results.show(ui, |ui| self.show_results(ui, commands)).response.rect);
        self.follow_clicks(ui, whole, results.unwrap_or(Rect::NOTHING));
        Panel::top("tabs").frame(pane(10, 0)).show(ui, |ui| self.tab_bar(ui, has_outline, commands));
        if !self.project.analysis.diagnostics.is_empty() {
            Panel::bottom("problems")
                .frame(pane(12, 8))
                .resizable(true)
                .default_size(132.0)
                .size_range(70.0..=360.0)
                .show(ui, |ui| self.show_problems(ui));
        }
        self.banners(ui, commands);
        self.show_guide(ui, commands);
        CentralPanel::no_frame().frame(Frame::new().fill(colours.page)).show(ui, |ui| match self.tab {
            Tab::Tables => self.show_tables(ui, commands),
            Tab::Diagram => self.show_diagram(ui, commands),
            Tab::TryIt => self.show_try_it(ui),
            Tab::Tests => self.show_tests(ui, commands),
        });
    }

    fn tab_bar(&mut self, ui: &mut Ui, has_outline: bool, commands: &mut Vec<Command>) {
        ui.horizontal(|ui| {
            ui.set_height(36.0);
            if !has_outline {
                egui::Popup::menu(&widgets::icon_button(ui, icons::LIST, "List of tables")).show(|ui| {
                    ui.set_min_size(egui::vec2(240.0, ui.ctx().content_rect().height() * 0.7));
                    self.show_outline(ui, commands)
                });
            }
            for tab in Tab::ALL {
                let (label, colours) = (Command::Show(tab).label(), palette(ui));
                let text = RichText::new(label).font(theme::bold(TEXT_SIZE)).color(if self.tab == tab {
                    colours.accent
                } else {
                    colours.muted
                });
                let response = ui.add(
                    Button::new(text)
                        .frame(false)
                        .min_size(egui::vec2(widgets::text_width(ui, label, theme::bold(TEXT_SIZE)) + 16.0, 36.0)),
                );
                if self.tab == tab || response.hovered() || response.has_focus() {
                    ui.painter().hline(
                        response.rect.x_range(),
                        response.rect.bottom() - 1.0,
                        Stroke::new(2.0, if self.tab == tab { colours.accent } else { colours.strong_line }),
                    );
                }
                if response.clicked() {
                    self.project.commit();
                    self.tab = tab;
                }
            }
        });
    }

    fn banners(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let strip =
            |id: &str, fill| Panel::top(id).frame(Frame::new().fill(fill).inner_margin(Margin::symmetric(14, 6)));
        if self.project.disk.was_changed_outside() {
            strip("changed outside", palette(ui).warning_wash).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    ui.label(format!("{}  Another program has changed this file.", icons::WARNING));
                    commands.extend(ui.button("Reload").clicked().then_some(Command::Reload));
                    if ui.button("Keep my version").clicked() {
                        self.project.disk.dismiss_outside_change();
                    }
                });
            });
        }
        if let Some(failure) = self.project.disk.autosave_failure() {
            strip("autosave", palette(ui).warning_wash).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    let consequence = "Your changes could not be kept for recovery after a crash.";
                    ui.label(format!("{}  {consequence} {}", icons::WARNING, failure.message));
                    commands.extend(ui.button("Save now").clicked().then_some(Command::Save));
                });
            });
        }
        if let count @ 1.. = self.project.question.switched_off.len() {
            strip("switched off", palette(ui).warning_wash).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    ui.label(format!(
                        "{}  Switched off: {}. Saving keeps every row.",
                        icons::PROHIBIT,
                        cdmn_model::text::counted(count, "row")
                    ));
                    if ui.button("Switch all on").clicked() {
                        self.project.switch_all_on();
                    }
                });
            });
        }
        let document = self.project.editor.document();
        if !document.separate_models().is_empty() || self.project.question.sheets != Sheets::Automatic {
            let with_tables = document.sheets.iter().enumerate().filter(|(index, _)| {
                document.tables.iter().any(|table| table.sheet == *index && table.heads().is_none())
            });
            let names: Vec<String> = with_tables.map(|(_, sheet)| sheet.name.clone()).collect();
            strip("sheets", palette(ui).accent_wash)
                .show(ui, |ui| ui.horizontal_wrapped(|ui| sheet_picker(ui, names, &mut self.project.question.sheets)));
        }
    }

    fn status_bar(&mut self, ui: &mut Ui) {
        let project = &self.project;
        ui.horizontal(|ui| {
            let counts = [true, false]
                .map(|is_error| project.analysis.diagnostics.iter().filter(|it| it.is_error() == is_error).count());
            let fine =
                RichText::new(format!("{} No mistakes", icons::CHECK_CIRCLE)).size(SMALL_SIZE).color(palette(ui).good);
            ui.label(if project.importing.is_some() {
                RichText::default()
            } else if project.analysis.stamp.is_none() {
                widgets::muted(ui, "Checking…").size(SMALL_SIZE)
            } else {
                widgets::problem_count(ui, counts).unwrap_or(fine)
            });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let state = match &project.disk.path {
                    _ if project.disk.is_saving() => "Saving…".to_owned(),
                    Some(path) => {
                        cdmn_model::files::name_of(path) + if project.has_changes() { " (changed)" } else { "" }
                    }
                    None => "Not saved".to_owned(),
                };
                ui.label(widgets::muted(ui, state).size(SMALL_SIZE));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    if let Some((notice, time_left)) = project.notice() {
                        ui.add(egui::Label::new(RichText::new(notice).size(SMALL_SIZE)).truncate());
                        ui.ctx().request_repaint_after(time_left);
                    }
                });
            });
        });
    }
}

fn sheet_picker(ui: &mut Ui, names: Vec<String>, sheets: &mut Sheets) {
    ui.label("Sheets in this model:");
    let mut chosen = if let Sheets::Named(chosen) = &*sheets { chosen.clone() } else { names.clone() };
    for name in names {
        let mut is_chosen = chosen.contains(&name);
        if ui.checkbox(&mut is_chosen, &name).changed() {
            chosen.retain(|other| *other != name);
            chosen.extend(is_chosen.then_some(name));
            *sheets = Sheets::Named(chosen.clone());
        }
    }
}
