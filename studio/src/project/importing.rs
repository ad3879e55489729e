//! The data that was found in a workbook or a paste, while the user looks it over.

use cdmn_model::assist::import::Survey;
use cdmn_model::document::{Address, Cell};
use cdmn_model::{Diagnostic, Document, Question, check, files};

use super::Project;
use crate::background::Background;

/// With its sheet and cell.
type Remark = (Diagnostic, Option<(usize, Address)>);

pub struct Importing {
    pub survey: Survey,
    /// What would be said of the model as it now stands.
    pub remarks: Vec<Remark>,
    previewer: Background<Vec<Remark>>,
}

impl Importing {
    /// To be called after each change to the survey.
    pub fn preview(&mut self) {
        let survey = self.survey.clone();
        self.previewer.start(move || {
            let model = survey.model();
            let located = |it: Diagnostic| {
                let table = it.place.and_then(|place| model.table(place.table)).filter(|table| table.heads().is_some());
                let cell = table
                    .zip(it.place)
                    .map(|(table, at)| (table.sheet, table.address(at.row as usize, at.column as usize)));
                (it, cell)
            };
            let mut found = check(&model, &Question::default()).diagnostics;
            found.retain(|_| survey.has_data());
            found.into_iter().map(located).filter(|(it, cell)| cell.is_some() || it.is_error()).collect()
        });
    }
}

impl Project {
    pub fn start_import(&mut self, survey: Survey) {
        let mut importing = Importing { survey, remarks: Vec::new(), previewer: Background::new(&self.wake) };
        importing.preview();
        self.importing = Some(importing);
    }

    /// Looks for data on the sheets that hold no part of the model.
    pub fn import_from_sheets(&mut self) {
        self.commit();
        self.start_import(Survey::of(self.editor.document(), &self.analysis.whole.model.glossary));
    }

    /// Puts a pasted range on a sheet of its own. False if it holds no list, grid or labels.
    pub fn import_pasted(&mut self, text: &str) -> bool {
        self.commit();
        let mut document = self.editor.document().clone();
        let rows = crate::editor::pasted_rows(text).into_iter().map(|row| row.iter().map(|it| Cell::new(it)).collect());
        let sheet = document.add_sheet("Data", cdmn_model::assist::with_number_formats(rows.collect()));
        let mut survey = Survey::of(&document, &self.analysis.whole.model.glossary);
        survey.blocks.retain(|block| block.table.sheet == sheet);
        survey.has_data().then(|| self.start_import(survey)).is_some()
    }

    pub fn finish_import(&mut self) {
        let Some(importing) = self.importing.take() else { return };
        self.editor.change(|document| *document = importing.survey.model());
        self.editor.enter_first_table();
    }

    /// Replaces the linked data by that of another file, in one undo step.
    pub fn take_data_from(&mut self, path: &std::path::Path) {
        let mut document: Document = self.editor.document().clone();
        match files::open_data(path).and_then(|(other, _)| document.take_data_from(&other)) {
            Ok(_) => {
                self.editor.change(|own| *own = document);
                self.notify(format!("The data is now that of {}.", files::name_of(path)));
            }
            Err(problem) => self.failure = Some(problem),
        }
    }

    pub(super) fn update_import(&mut self) {
        if let Some(importing) = &mut self.importing
            && let Some(Ok(remarks)) = importing.previewer.take()
        {
            importing.remarks = remarks;
        }
    }
}
