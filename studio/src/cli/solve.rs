//! `solve`.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use cdmn_model::{Diagnostic, Question, check, files};
use cdmn_solver::{Job, Options, Outcome};

use super::arguments::Solve;
use super::{INTERRUPTED, Reply, Verdict, show_progress};
use crate::answers::Answers;

pub(super) fn run(arguments: &Solve) -> Result<Reply, Diagnostic> {
    let document = files::open(&arguments.input.file)?;
    let question = Question {
        sheets: arguments.input.sheets.to_sheets(),
        goal: arguments.goal.clone(),
        settings: arguments.settings.clone(),
        requirements: arguments.requirements.clone(),
        ..Question::default()
    };
    let checked = check(&document, &question);
    if checked.has_errors() {
        return Ok(Reply { document, diagnostics: checked.diagnostics, ..Reply::default() });
    }
    let model = Arc::new(checked.model);
    let outcome = follow(Job::start(model.clone(), Options::new(arguments.gaps.into(), arguments.time_limit)));

    let title = arguments.input.file.file_stem().unwrap_or_default().to_string_lossy();
    let answers = Answers { title: title.into_owned(), document, question, model, outcome };
    let instance = arguments
        .output
        .as_ref()
        .filter(|_| !answers.outcome.solutions.is_empty())
        .map(|path| answers.export_instance(0, path));
    let report = arguments.report.as_ref().map(|path| answers.export_report(path));
    let failures: Vec<Diagnostic> = instance.into_iter().chain(report).filter_map(Result::err).collect();
    let verdict = if failures.is_empty() { Verdict::Searched(answers.outcome.status()) } else { Verdict::Invalid };
    let Answers { document, model, outcome, .. } = answers;
    let diagnostics = [checked.diagnostics, outcome.diagnostics(), failures].concat();
    Ok(Reply { verdict, document, diagnostics, answer: Some((model, outcome)), ..Reply::default() })
}

/// Waits for the job, showing progress on a terminal and passing on Ctrl+C.
fn follow(mut job: Job) -> Outcome {
    while !job.is_finished() {
        job.update(Duration::from_millis(100));
        if INTERRUPTED.load(Ordering::Relaxed) {
            job.stop();
        }
        let outcome = job.outcome();
        let found = if outcome.solutions.is_empty() { String::new() } else { outcome.headline() };
        show_progress(&format!("{} ({:.1} s) {found}", outcome.stage.label(), outcome.elapsed.as_secs_f64()));
    }
    show_progress("");
    job.wait()
}
