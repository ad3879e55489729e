//! `convert`.

use std::path::Path;

use cdmn_model::diagram::Diagram;
use cdmn_model::text::listed;
use cdmn_model::{Diagnostic, Document, Question, check, dmn, files, xlsx};

use super::arguments::Convert;
use super::{Reply, Stopping, Verdict};

pub(super) fn run(Convert { input, out }: &Convert, stopping: &Stopping) -> Result<Reply, Diagnostic> {
    let document = files::open(&input.file)?;
    let checked = || check(&document, &Question { sheets: input.sheets.to_sheets(), ..Question::default() });
    let mut diagnostics = Vec::new();
    let bytes = match files::extension_of(out).as_str() {
        _ if let Some(kind) = xlsx::Kind::of_path(out) => {
            refuse_losses(&document, &input.file, out)?;
            diagnostics.extend(xlsx::loss_warning(&document, kind));
            xlsx::write_as(&document, kind)?
        }
        "svg" => {
            let checked = checked();
            if checked.tables.is_empty() {
                return Ok(Reply { document, diagnostics: checked.diagnostics, ..Reply::default() });
            }
            Diagram::new(&document, &checked).to_svg().into_bytes()
        }
        extension @ ("smt2" | "dmn") => {
            let checked = checked();
            if checked.has_errors() {
                return Ok(Reply { document, diagnostics: checked.diagnostics, ..Reply::default() });
            }
            if extension == "smt2" {
                cdmn_solver::to_smt_lib(&checked.model)?.into_bytes()
            } else {
                match dmn::write(&document, &checked.model, &out.file_stem().unwrap_or_default().to_string_lossy()) {
                    Ok(bytes) => {
                        diagnostics.extend(dmn::losses(&checked));
                        bytes
                    }
                    Err(refusal) => return Ok(Reply { document, diagnostics: vec![refusal], ..Reply::default() }),
                }
            }
        }
        _ => {
            return Err(Diagnostic::error(format!(
                "\"{}\" must end in .xlsx, .xlsm, .dmn, .svg or .smt2.",
                files::name_of(out)
            )));
        }
    };
    stopping.take_over();
    files::replace(out, &bytes)?;
    Ok(Reply { verdict: Verdict::Written, document, diagnostics, ..Reply::default() })
}

/// A copy may lack something, but the original must not.
pub(super) fn refuse_losses(document: &Document, file: &Path, out: &Path) -> Result<(), Diagnostic> {
    let losses =
        if files::is_same_file(file, out) { xlsx::losses(document, xlsx::Kind::for_path(out)) } else { Vec::new() };
    if losses.is_empty() {
        return Ok(());
    }
    let message = format!("Writing over this workbook would lose its {}.", listed(losses, "and"));
    Err(Diagnostic::error(message).hint("Give the copy another name."))
}
