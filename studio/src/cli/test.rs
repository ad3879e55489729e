//! `test`.

use cdmn_model::Diagnostic;
use cdmn_solver::{Status, run_scenarios};

use super::arguments::Input;
use super::{Reply, Stopping, Verdict};

pub(super) fn run(input: &Input, stopping: &Stopping) -> Result<Reply, Diagnostic> {
    Reply::about(input, |checked, reply| {
        stopping.take_over();
        let report = run_scenarios(checked, &stopping.flag);
        reply.diagnostics.extend(stopping.warning());
        let failures: Vec<_> = report.results.iter().filter(|result| !result.differences.is_empty()).collect();
        reply.verdict = match failures[..] {
            [] => Verdict::Passed,
            _ if failures.iter().all(|result| result.is_undecided) => Verdict::Searched(Status::Unknown),
            _ => Verdict::Failed,
        };
        let none = Diagnostic::warning("The workbook has no scenarios.")
            .hint("They are the rows of a table with the hit policy T.");
        reply.diagnostics.extend(report.results.is_empty().then_some(none));
        reply.tests = Some(report);
        Ok(())
    })
}
