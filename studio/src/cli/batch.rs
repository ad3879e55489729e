//! `batch`.

use cdmn_model::{Diagnostic, files};

use super::arguments::Batch;
use super::{INTERRUPTED, Reply, Verdict, show_progress};

pub(super) fn run(Batch { input, cases, output }: &Batch) -> Result<Reply, Diagnostic> {
    if files::is_same_file(&input.file, output) {
        return Err(Diagnostic::error("The answers can't replace the model's own file.").hint("Choose another name."));
    }
    Reply::about(input, |checked, reply| {
        let finished = crate::batch::run(checked, cases, output, &INTERRUPTED, &|done, total| {
            show_progress(&format!("Case {done} of {total}"))
        });
        show_progress("");
        let (tally, warnings) = finished?;
        reply.diagnostics.extend(warnings);
        (reply.verdict, reply.cases) = (tally.overall().map_or(Verdict::Written, Verdict::Searched), Some(tally));
        Ok(())
    })
}
