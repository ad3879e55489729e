//! An open model with all that is derived from it, kept up to date in the background. Knows nothing of drawing.

mod analysis;
mod disk;
mod importing;
mod notice;
pub mod planning;
pub mod recovery;
mod run;
mod switches;
mod testing;
mod trial;
mod why;

use std::sync::Arc;

use cdmn_model::assist::guide::Additions;
use cdmn_model::assist::{self, Completions, Name};
use cdmn_model::diagram::Diagram;
use cdmn_model::document::{HEADER_ROW, Place, TableKind};
use cdmn_model::{Diagnostic, Document, Question, Sheets, text};
use cdmn_solver::Gaps;

use crate::background::{Background, Wake, discard};
use crate::editor::{Editor, Version, pasted_rows};
pub use analysis::Analysis;
use analysis::{Assistance, Stamp};
use cdmn_model::document::{Policy, Table, TableId};
pub use disk::{Disk, Opened, survey_of};
pub use importing::Importing;
use notice::Notice;
use planning::{Planning, Snapshot};
pub use run::Run;
pub use testing::Testing;
pub use trial::Trial;
pub use why::{Line, Why};

pub struct Project {
    pub title: String,
    pub editor: Editor,
    pub question: Question,
    pub gaps: Gaps,
    pub disk: Disk,
    /// May lag behind the editor by a moment.
    pub analysis: Arc<Analysis>,
    pub diagram: Arc<Diagram>,
    pub wants_diagram: bool,
    /// Data that is being looked over, before it joins the model.
    pub importing: Option<Importing>,
    pub run: Option<Run>,
    pub planning: Planning,
    pub why: Why,
    pub trial: Trial,
    pub testing: Testing,
    notice: Option<Notice>,
    /// Goals that the picker has replaced, so that it can offer them again.
    pub earlier_goals: Vec<String>,
    /// Something went wrong that the user must see.
    pub failure: Option<Diagnostic>,
    wants_solving: Option<run::Request>,
    /// The rows that are switched off, as they were then, to find them again after edits.
    switched_off: Vec<switches::Switched>,
    inspected: Option<Stamp>,
    inspector: Background<Analysis>,
    wake: Wake,
    requested: Option<Stamp>,
    drawn: Option<Stamp>,
    checker: Background<Analysis>,
    drawer: Background<Diagram>,
    assistant: Background<Assistance>,
    assistance: Assistance,
    assisted: Option<(Place, String, usize)>,
}

impl Project {
    pub fn new(title: &str, document: Document, sheets: Sheets, disk: Disk, wake: &Wake) -> Self {
        let sheets = match (sheets, document.separate_models().first()) {
            (Sheets::Automatic, Some(first)) => Sheets::Named(vec![(*first).to_owned()]),
            (sheets, _) => sheets,
        };
        let mut editor = Editor::new(document);
        editor.go_to_table(0);
        Self {
            title: title.to_owned(),
            editor,
            question: Question { sheets, ..Question::default() },
            gaps: Gaps::default(),
            disk,
            analysis: Arc::default(),
            diagram: Arc::default(),
            wants_diagram: false,
            importing: None,
            run: None,
            notice: None,
            earlier_goals: Vec::new(),
            failure: None,
            wants_solving: None,
            planning: Planning::new(wake),
            why: Why::new(wake),
            trial: Trial::default(),
            testing: Testing::new(wake),
            switched_off: Vec::new(),
            inspected: None,
            inspector: Background::new(wake),
            wake: wake.clone(),
            requested: None,
            drawn: None,
            checker: Background::new(wake),
            drawer: Background::new(wake),
            assistant: Background::new(wake),
            assistance: Assistance::default(),
            assisted: None,
        }
    }

    fn stamp(&self) -> Stamp {
        let draft = self
            .editor
            .cursor()
            .zip(self.editor.draft())
            .filter(|(place, draft)| self.editor.document().entry(*place) != draft.text);
        Stamp {
            version: self.editor.version(),
            draft: draft.map(|(place, draft)| (place, draft.text.clone())),
            question: self.question.clone(),
        }
    }

    /// Whether the analysis is of just what the editor shows.
    pub fn is_checked(&self) -> bool {
        self.analysis.stamp.as_ref() == Some(&self.stamp())
    }

    /// Takes in finished work and starts whatever has become due.
    pub fn update(&mut self) {
        match self.checker.take() {
            Some(Ok(analysis)) => discard(std::mem::replace(&mut self.analysis, Arc::new(analysis))),
            Some(Err(fault)) => (self.failure, self.wants_solving) = (Some(fault.into()), None),
            None => {}
        }
        self.assistance =
            self.assistant.take().and_then(Result::ok).unwrap_or_else(|| std::mem::take(&mut self.assistance));
        self.drawer.take().and_then(Result::ok).into_iter().for_each(|diagram| self.diagram = Arc::new(diagram));
        self.editor.take_remark().into_iter().for_each(|remark| self.notify(remark));
        self.notice.take_if(|notice| notice.is_outdated(self.editor.version()));
        self.follow_switched_rows();
        self.inspect_tables();
        let stamp = self.stamp();
        if self.requested.as_ref() != Some(&stamp) {
            let document = self.editor.preview();
            self.disk.keep_recoverable(&self.title, &document, self.has_changes());
            self.requested = Some(stamp.clone());
            let earlier = self.analysis.clone();
            self.inspector.stop();
            self.inspected = None;
            self.checker.start(move || Analysis::new(document, stamp, &earlier));
        }
        if self.wants_diagram && self.drawn != self.analysis.stamp {
            self.drawn.clone_from(&self.analysis.stamp);
            let (analysis, previous) = (self.analysis.clone(), self.diagram.clone());
            self.drawer.start(move || Diagram::unplaced(&analysis.document, &analysis.whole).placed(Some(&previous)));
        }
        self.update_import();
        self.update_run();
        self.update_planning();
        self.update_why();
        self.update_trial();
        self.update_testing();
        self.update_disk();
    }

    /// Looks for gaps, overlaps and dead rows whenever the model is free of mistakes and nothing is being typed.
    fn inspect_tables(&mut self) {
        if let Some(inspected) =
            self.inspector.take_final().and_then(Result::ok).filter(|it| it.stamp == self.inspected)
        {
            self.analysis = Arc::new(inspected);
        }
        if self.inspected != self.analysis.stamp && self.is_sound() && self.editor.draft().is_none() {
            self.inspected.clone_from(&self.analysis.stamp);
            let analysis = self.analysis.clone();
            self.inspector.start_stoppable(move |stop| {
                analysis.with_findings(
                    cdmn_solver::check_tables(&analysis.checked.model, stop)
                        .into_iter()
                        .map(|it| it.diagnostic)
                        .collect(),
                )
            });
        }
    }

    /// Whether the model is checked and has no mistakes.
    pub fn is_sound(&self) -> bool {
        self.is_checked() && !self.analysis.checked.has_errors()
    }

    pub fn is_drawing_diagram(&self) -> bool {
        self.drawer.is_busy()
    }

    pub fn has_changes(&self) -> bool {
        self.disk.saved != Some(self.editor.version()) || self.stamp().draft.is_some()
    }

    /// Asks for completions, and a quick check of the row, for the draft with its caret at this byte.
    pub fn assist(&mut self, caret: usize) {
        let wanted =
            self.editor.cursor().zip(self.editor.draft()).map(|(place, draft)| (place, draft.text.clone(), caret));
        if let Some((place, text, _)) = wanted.clone().filter(|_| wanted != self.assisted) {
            let (analysis, document) = (self.analysis.clone(), self.editor.preview());
            self.assistant.start(move || Assistance::new(&analysis, &document, place, text, caret));
        }
        self.assisted = wanted;
    }

    fn current_assistance(&self) -> Option<&Assistance> {
        let draft = self.editor.cursor().zip(self.editor.draft())?;
        Some(&self.assistance).filter(|it| it.place == Some(draft.0) && it.text == draft.1.text)
    }

    pub fn completions(&self) -> Option<&Completions> {
        self.current_assistance().map(|it| &it.completions).filter(|completions| !completions.suggestions.is_empty())
    }

    /// The diagnostics on a cell, as far as they are about the text that it shows now.
    pub fn diagnostics_at(&self, place: Place, shown: &str) -> &[Diagnostic] {
        let found = self.analysis.at(place);
        match self.current_assistance().filter(|it| it.place == Some(place)) {
            Some(quick) if self.analysis.document.text(place) != shown => &quick.diagnostics,
            _ if found.is_empty() || self.analysis.document.text(place) == shown => found,
            _ => &[],
        }
    }

    /// Enters the draft. Changing a name in the glossary renames its uses too.
    pub fn commit(&mut self) {
        let renaming = self.stamp().draft.filter(|(place, _)| {
            self.editor.document().table(place.table).is_some_and(|table| matches!(table.kind, TableKind::Glossary(_)))
        });
        let renaming = renaming.filter(|(_, typed)| !typed.starts_with('='));
        if let Some((place, new)) =
            renaming.filter(|(place, _)| place.column == 0 && !self.editor.document().text(*place).is_empty())
        {
            let checked = cdmn_model::check(self.editor.document(), &self.question);
            let name = assist::names_in(&checked, self.editor.document(), place).into_iter().next();
            if let Some(Ok((renamed, count @ 2..))) =
                name.map(|name| assist::rename(&checked, self.editor.document(), &self.question, &name, &new))
            {
                self.editor.cancel();
                return self.apply_rename(renamed, count);
            }
        }
        self.editor.commit();
    }

    pub fn rename(&mut self, name: &Name, new: &str) -> Result<(), Diagnostic> {
        let checked = cdmn_model::check(self.editor.document(), &self.question);
        let (renamed, count) = assist::rename(&checked, self.editor.document(), &self.question, name, new)?;
        self.apply_rename(renamed, count);
        Ok(())
    }

    fn apply_rename(&mut self, renamed: Document, count: usize) {
        self.editor.change(|document| *document = renamed);
        self.earlier_goals.clear();
        self.notify(format!("Renamed in {}.", text::counted(count, "cell")));
    }

    /// What the Goal table says, and whether that is a mistake.
    pub fn goal(&self) -> (String, bool) {
        let (document, checked) = (self.editor.document(), &self.analysis.whole);
        let table = checked.tables.iter().filter_map(|&id| document.table(id)).find(|it| it.kind == TableKind::Goal);
        let written = table.map(|table| table.goal_text()).filter(|goal| !goal.is_empty());
        let has_error = table.is_some_and(|table| self.analysis.counts(table.id)[0] > 0);
        (written.unwrap_or_else(|| "Get 1 model".to_owned()), has_error)
    }

    pub fn set_goal(&mut self, goal: &str) {
        self.commit();
        let (old, has_error) = self.goal();
        self.earlier_goals.retain(|it| *it != old);
        self.earlier_goals.extend((!has_error).then_some(old));
        let tables = self.analysis.whole.tables.clone();
        self.editor.change(|document| assist::set_goal(document, &tables, goal));
    }

    /// Between a constraint and a preference, the Weight column comes and goes too.
    pub fn set_policy(&mut self, id: TableId, policy: Policy) {
        let analysis = self.analysis.clone();
        self.editor.change(|document| match document.table(id).and_then(|table| table.policy()) {
            Some(old) if old != policy && old.demands() && policy.demands() => {
                assist::toggle_preference(document, &analysis.whole.model.glossary, id);
            }
            _ => document.set_text(Place::new(id, HEADER_ROW, 0), policy.code()),
        });
    }

    /// A list with its headings that is no part of the table at hand is taken as new data.
    pub fn paste(&mut self, text: &str) {
        let (editor, glossary) = (&self.editor, &self.analysis.whole.model.glossary);
        let is_new = |(table, place): (_, Place)| {
            assist::is_ordinary_data(&pasted_rows(text), table, place.row as usize, glossary)
        };
        if editor.current_table().zip(editor.cursor()).is_none_or(is_new) && self.import_pasted(text) {
            return;
        }
        let refusal = self.editor.paste(text, &self.analysis.whole.model.glossary).err();
        refusal.into_iter().for_each(|refusal| self.notify(refusal));
    }

    pub fn apply_fixes(&mut self, diagnostics: &[&Diagnostic]) {
        if !self.is_checked() {
            return;
        }
        self.editor.commit();
        match assist::mended(self.editor.document(), &self.question, diagnostics) {
            Some(mended) => self.editor.change(|document| *document = mended),
            None => self.notify("That fix would bring more mistakes than it mends, so nothing was changed.".to_owned()),
        }
    }

    /// The document with what a sentence of the guide says, and where that is. Refused if it would bring a mistake.
    pub fn with_added(&self, additions: &Additions) -> Result<(Document, Option<Place>), String> {
        let mut document = self.editor.preview();
        let shown = additions.add_to(&mut document);
        let is_known = |it: &Diagnostic| self.analysis.diagnostics.iter().any(|old| old.message == it.message);
        let found = cdmn_model::check(&document, &self.question).diagnostics;
        if let Some(mistake) = found.into_iter().find(|it| it.is_error() && !is_known(it)) {
            return Err(format!("That can't be added. {}", mistake.message));
        }
        Ok((document, shown))
    }

    /// The tables on the sheets that make up the model.
    pub fn shown_tables(&self) -> Vec<Arc<Table>> {
        let document = self.editor.document();
        document.tables.iter().filter(|table| self.question.sheets.has(document, table)).cloned().collect()
    }

    fn version(&self) -> Version {
        self.editor.version()
    }
}
