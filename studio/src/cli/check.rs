//! `check`.

use cdmn_model::Diagnostic;
use cdmn_solver::{Status, check_tables};

use super::arguments::Input;
use super::{Reply, Stopping, Verdict};

pub(super) fn run(input: &Input, stopping: &Stopping) -> Result<Reply, Diagnostic> {
    Reply::about(input, |checked, reply| {
        stopping.take_over();
        let findings = check_tables(&checked.model, &stopping.flag);
        reply.diagnostics.extend(findings.into_iter().map(|finding| finding.diagnostic).chain(stopping.warning()));
        reply.verdict = if stopping.is_asked() { Verdict::Searched(Status::Unknown) } else { Verdict::Passed };
        Ok(())
    })
}
