//! Shows reasons: in the results pane, and lit up on the cells.

use cdmn_model::Value;
use cdmn_solver::Cause;
use egui::{Align, Color32, Key, Layout, Margin, RichText, ScrollArea, TextEdit, Ui};

use super::theme::{Palette, SMALL_SIZE, palette};
use super::workspace::Workspace;
use super::{Command, icons, widgets};

/// More reasons than this are not read by anyone.
const WHY_NOT_FIELD: &str = "why not";
const MOST_SHOWN: usize = 200;
const MOST_OFFERED_VALUES: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Conflict,
    Source,
    Failed,
    Unreached,
}

impl Mark {
    pub fn icon(self) -> &'static str {
        match self {
            Self::Conflict => icons::LIGHTNING,
            Self::Source => icons::ARROW_RIGHT,
            Self::Failed => icons::X_CIRCLE,
            Self::Unreached => icons::CIRCLE_DASHED,
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Conflict => "Part of the conflict.",
            Self::Source => "Gave the value that you asked about.",
            Self::Failed => "This test fails.",
            Self::Unreached => "No test reaches this row.",
        }
    }

    /// The ink and the wash.
    pub fn colours(self, colours: &Palette) -> (Color32, Color32) {
        match self {
            Self::Conflict => colours.severity(false),
            Self::Source => (colours.accent, colours.accent_wash),
            Self::Failed => colours.severity(true),
            Self::Unreached => (colours.muted, colours.header),
        }
    }
}

impl Workspace {
    pub(super) fn gather_marks(&mut self) {
        let (project, marks) = (&self.project, &mut self.marks);
        marks.clear();
        if let Some(report) = &project.testing.report {
            marks.extend(report.unreached.iter().map(|&row| (row, Mark::Unreached)));
            marks.extend(
                report.results.iter().flat_map(|result| &result.differences).map(|it| (it.place, Mark::Failed)),
            );
        }
        let is_current = !project.results_are_outdated();
        let conflict = project
            .run
            .as_ref()
            .and_then(|run| run.job.outcome().conflict.as_ref().filter(|_| is_current && run.job.is_finished()));
        marks.extend(
            conflict
                .iter()
                .flat_map(|conflict| &conflict.causes)
                .take(MOST_SHOWN)
                .filter_map(|cause| Some((cause.place?, Mark::Conflict))),
        );
        if let Some(answer) = project.why.answer.as_ref().filter(|_| is_current || project.why.subject.is_none()) {
            marks.extend(answer.lines.iter().filter_map(|line| {
                Some((line.cause.place?, if answer.is_conflict { Mark::Conflict } else { Mark::Source }))
            }));
        }
    }

    pub(super) fn show_conflict(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let Some(conflict) = self
            .project
            .run
            .as_ref()
            .filter(|run| run.job.is_finished())
            .and_then(|run| run.job.outcome().conflict.as_ref())
        else {
            return;
        };
        let (causes, total): (Vec<Cause>, _) =
            (conflict.causes.iter().take(MOST_SHOWN).cloned().collect(), conflict.causes.len());
        ui.label(match total {
            1 => "This can't hold:",
            _ if conflict.is_minimal => "These can't all hold. Without any one of them, the rest can.",
            _ => "These can't all hold:",
        });
        for cause in &causes {
            if self.reason(ui, cause, None, true) {
                commands.push(Command::Solve);
            }
        }
        (total > MOST_SHOWN).then(|| ui.label(widgets::muted(ui, format!("and {} more", total - MOST_SHOWN))));
    }

    /// True if its row was switched off.
    fn reason(&mut self, ui: &mut Ui, cause: &Cause, term: Option<&Value>, offers_switch: bool) -> bool {
        let frame = widgets::card(ui).inner_margin(Margin::symmetric(10, 6));
        let shown = frame.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.spacing_mut().interact_size.y = 22.0;
            let mut is_switched = false;
            ui.allocate_ui_with_layout(
                egui::vec2(ui.available_width(), 22.0),
                Layout::right_to_left(Align::Center),
                |ui| {
                    let title = cause
                        .place
                        .map_or("Your choice".to_owned(), |place| self.project.editor.document().describe(place));
                    if let Some(row) = cause.row.filter(|_| offers_switch && !self.project.results_are_outdated()) {
                        is_switched = widgets::named(
                            widgets::quiet_button(ui, icons::PROHIBIT, "Switch off"),
                            &format!("Switch off {title}"),
                        )
                        .clicked();
                        is_switched.then(|| self.project.switch_row(row));
                    }
                    term.map(|term| ui.label(widgets::strong(super::results::shown(term))));
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| match cause.place {
                        Some(place) => {
                            let link = egui::Button::new(widgets::strong(&title).color(palette(ui).accent))
                                .frame(false)
                                .truncate();
                            ui.add(link)
                                .on_hover_cursor(egui::CursorIcon::PointingHand)
                                .clicked()
                                .then(|| self.reveal(place));
                        }
                        None => drop(ui.label(widgets::strong(title))),
                    });
                },
            );
            ui.add(egui::Label::new(&cause.text).wrap());
            is_switched
        });
        shown.inner
    }

    pub(super) fn show_why(&mut self, ui: &mut Ui) {
        ui.take_available_space();
        ui.allocate_ui_with_layout(egui::vec2(ui.available_width(), 26.0), Layout::right_to_left(Align::Min), |ui| {
            widgets::icon_button(ui, icons::X, "Close the explanation").clicked().then(|| self.project.why.close());
            let title = widgets::strong(self.project.why.title.clone().unwrap_or_default()).size(15.0);
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                (ui.add_space(3.0), ui.add(egui::Label::new(title).wrap()))
            });
        });
        self.why_not(ui);
        let Some((summary, lines)) =
            self.project.why.answer.as_ref().map(|answer| {
                (answer.summary.clone(), answer.lines.iter().take(MOST_SHOWN).cloned().collect::<Vec<_>>())
            })
        else {
            ui.spinner();
            return;
        };
        ScrollArea::vertical().id_salt("why").auto_shrink(false).show(ui, |ui| {
            (!summary.is_empty()).then(|| ui.label(summary));
            lines.iter().for_each(|line| _ = self.reason(ui, &line.cause, line.term.as_ref(), false));
        });
    }

    /// The value whose explanation is open.
    pub(super) fn clicked_result(&self) -> Option<Value> {
        let (run, (symbol, entry)) = self.project.run.as_ref().zip(self.project.why.subject)?;
        Some(run.job.outcome().solutions.get(run.page)?.value(symbol, entry))
    }

    pub(super) fn start_asking_why_not(&mut self, typed: &str, context: &egui::Context) {
        self.alternative = typed.to_owned();
        let end = typed.chars().count();
        widgets::focus_field(context, egui::Id::unique(WHY_NOT_FIELD), end..end);
    }

    fn why_not(&mut self, ui: &mut Ui) {
        let Some((run, (symbol, _))) = self.project.run.as_ref().zip(self.project.why.subject) else { return };
        let (glossary, own) = (&run.model.glossary, self.clicked_result());
        let result = &glossary[glossary[symbol].result];
        let others: Option<Vec<Value>> = result
            .size()
            .filter(|&size| size <= MOST_OFFERED_VALUES)
            .map(|_| result.values().filter(|value| Some(value) != own.as_ref()).collect());
        let mut asked = None;
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding = egui::vec2(7.0, 2.0);
            ui.label(widgets::muted(ui, "Why not"));
            for value in others.iter().flatten() {
                if widgets::named(
                    ui.button(RichText::new(value.to_string()).size(SMALL_SIZE)),
                    &format!("Why not {value}?"),
                )
                .clicked()
                {
                    asked = Some(value.to_cell_text());
                }
            }
            if others.is_none() || !self.alternative.is_empty() {
                let field = widgets::named_field(
                    ui.add(
                        TextEdit::singleline(&mut self.alternative)
                            .id(egui::Id::unique(WHY_NOT_FIELD))
                            .hint_text("another value")
                            .align(egui::Align2::LEFT_CENTER)
                            .desired_width(120.0),
                    ),
                    "Why not",
                );
                let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                asked = ((ui.button("Ask").clicked() || is_entered) && !self.alternative.is_empty())
                    .then(|| self.alternative.clone())
                    .or(asked.take());
            }
        });
        asked.into_iter().for_each(|text| self.project.why_not(&text));
    }
}
