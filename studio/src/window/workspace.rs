//! Lays out the views of an open model. Each owns its state, reads the project and sends messages.

use cdmn_model::document::Place;
use egui::{Button, CentralPanel, Frame, Margin, Panel, Pos2, Rect, RichText, Stroke, Ui};

use super::answer::AnswerView;
use super::diagram::DiagramView;
use super::guide::GuideView;
use super::import::ImportView;
use super::marks::{self, Marks};
use super::problems::ProblemsView;
use super::tables::{Page, TablesView};
use super::theme::{self, TEXT_SIZE, palette};
use super::try_it::TryItView;
use super::view::{Keys, Outbox, View};
use super::why::WhyView;
use super::{Command, Tab, banners, icons, outline, results, tests_tab, widgets};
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
    pub guide: GuideView,
    pub answer: AnswerView,
    pub why: WhyView,
    diagram: DiagramView,
    import: ImportView,
    problems: ProblemsView,
    try_it: TryItView,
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
            answer: AnswerView::default(),
            why: WhyView::default(),
            problems: ProblemsView::default(),
            try_it: TryItView::default(),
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

    pub fn keys(&self) -> Keys {
        match (self.tab, self.pane) {
            _ if self.project.importing.is_some() => Keys::Nowhere,
            (Tab::Answer, _) => Keys::Answer(self.answer.has_selection()),
            (_, Pane::Results) => Keys::Results,
            (Tab::Tables, _) if !self.guide.has_keys() => Keys::Tables,
            _ => Keys::Nowhere,
        }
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

    /// Gives the commands that its views have sent.
    pub fn show(&mut self, ui: &mut Ui) -> Vec<Command> {
        let (project, outbox) = (&mut self.project, Outbox::default());
        (project.wants_diagram, project.planning.is_wanted) = (self.tab == Tab::Diagram, self.tab == Tab::Answer);
        (project.trial.is_wanted, project.testing.is_wanted) = (self.tab == Tab::TryIt, self.tab == Tab::Tests);
        let whole = ui.available_rect_before_wrap();
        Panel::bottom("status").frame(pane(ui, 12, 2)).show(ui, |ui| banners::status_bar(ui, project));
        match project.importing.as_mut().map(|importing| self.import.show(ui, importing)) {
            Some(Some(true)) => {
                project.finish_import();
                (self.tab, self.tables.wants_card_in_view, self.guide.opens_next) = (Tab::Tables, true, true);
            }
            Some(Some(false)) => project.importing = None,
            Some(None) => {}
            None => {
                let marks = marks::gather(project);
                let (has_outline, results) = self.show_sides(ui, &marks, &outbox);
                self.follow_clicks(ui, whole, results);
                self.show_centre(ui, has_outline, &marks, &outbox);
            }
        }
        (!outbox.borrow().is_empty()).then(|| ui.ctx().request_repaint());
        self.deliver(outbox.take())
    }

    /// Gives whether the outline is shown, and where the results are.
    fn show_sides(&mut self, ui: &mut Ui, marks: &Marks, outbox: &Outbox) -> (bool, Rect) {
        let (view, width) = (View { project: &self.project, marks, keys: self.keys(), outbox }, ui.available_width());
        let (project, is_full_size) = (view.project, self.tab == Tab::Answer);
        let has_room = width > NARROWEST_CENTRE + OUTLINE_WIDTH + 1.5 * NARROWEST_RESULTS;
        let is_inviting = has_room && project.analysis.next_step.is_none() && !self.guide.is_open();
        let has_results = !is_full_size && (project.run.is_some() || project.why.title.is_some() || is_inviting);
        let needed = NARROWEST_CENTRE + OUTLINE_WIDTH + if has_results { NARROWEST_RESULTS } else { 0.0 };
        let has_outline = !is_full_size && width >= needed;
        if has_outline {
            let outline = Panel::left("outline").frame(pane(ui, 8, 10)).default_size(OUTLINE_WIDTH);
            outline.size_range(140.0..=(width * 0.22).max(OUTLINE_WIDTH)).show(ui, |ui| outline::show(ui, view));
        }
        let widest = (ui.available_width() - NARROWEST_CENTRE).max(NARROWEST_RESULTS);
        let results = Panel::right("results")
            .frame(pane(ui, 0, 0).inner_margin(Margin { left: 14, right: 6, top: 10, bottom: 6 }))
            .default_size((width * 0.29).min(520.0))
            .size_range(NARROWEST_RESULTS..=widest);
        let results = has_results.then(|| results.show(ui, |ui| results::show(ui, view, &mut self.why)).response.rect);
        (has_outline, results.unwrap_or(Rect::NOTHING))
    }

    fn show_centre(&mut self, ui: &mut Ui, has_outline: bool, marks: &Marks, outbox: &Outbox) {
        let keys = self.keys();
        let view = View { project: &self.project, marks, keys, outbox };
        Panel::top("tabs").frame(pane(ui, 10, 0)).show(ui, |ui| tab_bar(ui, view, self.tab, has_outline));
        let diagnostics = &view.project.analysis.diagnostics;
        if diagnostics.iter().any(|it| self.tab != Tab::Answer || it.is_error()) {
            let problems = Panel::bottom("problems").frame(pane(ui, 12, 8)).resizable(true).default_size(132.0);
            problems.size_range(70.0..=360.0).show(ui, |ui| self.problems.show(ui, view));
        }
        banners::show(ui, view);
        (self.tab == Tab::Tables).then(|| self.guide.show(ui, view));
        let centre = CentralPanel::no_frame().frame(Frame::new().fill(palette(ui).page));
        match self.tab {
            Tab::Tables => {
                let mut page = Page { state: &mut self.tables, project: &mut self.project, marks, keys, outbox };
                centre.show(ui, |ui| page.show(ui))
            }
            Tab::Diagram => centre.show(ui, |ui| self.diagram.show(ui, view)),
            Tab::TryIt => centre.show(ui, |ui| self.try_it.show(ui, view)),
            Tab::Tests => centre.show(ui, |ui| tests_tab::show(ui, view)),
            Tab::Answer => centre.show(ui, |ui| self.answer.show(ui, view, &mut self.why)),
        };
    }
}

fn pane(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(x, y))
}

fn tab_bar(ui: &mut Ui, view: View, current: Tab, has_outline: bool) {
    ui.horizontal(|ui| {
        ui.set_height(36.0);
        if !has_outline {
            egui::Popup::menu(&widgets::icon_button(ui, icons::LIST, "List of tables")).show(|ui| {
                ui.set_min_size(egui::vec2(240.0, ui.ctx().content_rect().height() * 0.7));
                outline::show(ui, view)
            });
        }
        for tab in Tab::ALL {
            let (label, colours) = (Command::Show(tab).label(), palette(ui));
            let text = RichText::new(label).font(theme::bold(TEXT_SIZE)).color(if current == tab {
                colours.accent
            } else {
                colours.muted
            });
            let response = ui.add(
                Button::new(text)
                    .frame(false)
                    .min_size(egui::vec2(widgets::text_width(ui, label, theme::bold(TEXT_SIZE)) + 16.0, 36.0)),
            );
            if current == tab || response.hovered() || response.has_focus() {
                ui.painter().hline(
                    response.rect.x_range(),
                    response.rect.bottom() - 1.0,
                    Stroke::new(2.0, if current == tab { colours.accent } else { colours.strong_line }),
                );
            }
            view.on_click(response, Command::Show(tab));
        }
    });
}
