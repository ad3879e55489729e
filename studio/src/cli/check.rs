//! `check`.

use std::sync::atomic::Ordering;

use cdmn_model::Diagnostic;
use cdmn_solver::{Status, check_tables};

use super::arguments::Input;
use super::{INTERRUPTED, Reply, Verdict};

pub(super) fn run(input: &Input) -> Result<Reply, Diagnostic> {
    Reply::about(input, |checked, reply| {
        reply
            .diagnostics
            .extend(check_tables(&checked.model, &INTERRUPTED).into_iter().map(|finding| finding.diagnostic));
        reply.verdict =
            if INTERRUPTED.load(Ordering::Relaxed) { Verdict::Searched(Status::Unknown) } else { Verdict::Passed };
        Ok(())
    })
}
