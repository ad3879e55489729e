//! `import`.

use cdmn_model::assist::import::Survey;
use cdmn_model::{Diagnostic, Question, check, files, xlsx};

use super::arguments::Import;
use super::{Reply, Stopping, Verdict};

pub(super) fn run(Import { data, out, .. }: &Import, stopping: &Stopping) -> Result<Reply, Diagnostic> {
    let wrong_ending = || Diagnostic::error(format!("\"{}\" must end in .xlsx or .xlsm.", files::name_of(out)));
    let kind = xlsx::Kind::of_path(out).ok_or_else(wrong_ending)?;
    let (original, mut diagnostics) = files::open_data(data)?;
    if !original.is_ordinary() {
        let hint = "To add the data on its other sheets, open it and choose File, Use more data from this workbook.";
        return Err(Diagnostic::error(format!("\"{}\" holds a model already.", files::name_of(data))).hint(hint));
    }
    let survey = Survey::of(&original, &Default::default());
    if !survey.has_data() {
        return Err(Survey::no_data());
    }
    let document = survey.model();
    super::convert::refuse_losses(&document, data, out)?;
    diagnostics.extend(xlsx::loss_warning(&document, kind));
    diagnostics.extend(check(&document, &Question::default()).diagnostics);
    let bytes = xlsx::write_as(&document, kind)?;
    stopping.take_over();
    files::replace(out, &bytes)?;
    Ok(Reply { verdict: Verdict::Written, document, diagnostics, found: survey.blocks, ..Reply::default() })
}
