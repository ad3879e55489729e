//! `convert`.

use cdmn_model::diagram::Diagram;
use cdmn_model::text::listed;
use cdmn_model::{Diagnostic, Question, check, dmn, files, xlsx};

use super::arguments::Convert;
use super::{Reply, Verdict};

pub(super) fn run(Convert { input, out }: &Convert) -> Result<Reply, Diagnostic> {
    let document = files::open(&input.file)?;
    let checked = || check(&document, &Question { sheets: input.sheets.to_sheets(), ..Question::default() });
    let mut diagnostics = Vec::new();
    let bytes = match files::extension_of(out).as_str() {
        "xlsx" => {
            let losses = listed(xlsx::losses(&document), "and");
            if !losses.is_empty() && files::is_same_file(&input.file, out) {
                return Err(Diagnostic::error(format!("Writing over this workbook would lose its {losses}."))
                    .hint("Give the copy another name."));
            }
            diagnostics.extend(
                (!losses.is_empty()).then(|| Diagnostic::warning(format!("The copy leaves out the {losses}."))),
            );
            xlsx::write(&document)?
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
                "\"{}\" must end in .xlsx, .dmn, .svg or .smt2.",
                files::name_of(out)
            )));
        }
    };
    files::replace(out, &bytes)?;
    Ok(Reply { verdict: Verdict::Written, document, diagnostics, ..Reply::default() })
}
