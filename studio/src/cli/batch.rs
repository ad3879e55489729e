//! `batch`.

use cdmn_model::{Diagnostic, files};

use super::arguments::Batch;
use super::{Reply, Stopping, Verdict, show_progress};

pub(super) fn run(Batch { input, cases, output, .. }: &Batch, stopping: &Stopping) -> Result<Reply, Diagnostic> {
    if files::is_same_file(&input.file, output) {
        return Err(Diagnostic::error("The answers can't replace the model's own file.").hint("Choose another name."));
    }
    Reply::about(input, |checked, reply| {
        let finished = crate::batch::run(checked, cases, output, &stopping.flag, &|done, total| {
            stopping.take_over();
            show_progress(&format!("Case {done} of {total}"))
        });
        show_progress("");
        let (tally, warnings) = finished?;
        reply.diagnostics.extend(warnings.into_iter().chain(stopping.warning()));
        (reply.verdict, reply.cases) = (tally.overall().map_or(Verdict::Written, Verdict::Searched), Some(tally));
        Ok(())
    })
}
