//! `check`.

use cdmn_model::{Diagnostic, Question, check, files};

use super::arguments::Input;
use super::{Reply, Verdict};

pub(super) fn run(input: &Input) -> Result<Reply, Diagnostic> {
    let document = files::open(&input.file)?;
    let checked = check(&document, &Question { sheets: input.sheets.to_sheets(), ..Question::default() });
    let verdict = if checked.has_errors() { Verdict::Invalid } else { Verdict::Passed };
    Ok(Reply { verdict, document, diagnostics: checked.diagnostics, answer: None })
}
