//! `solve`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use cdmn_model::document::Table;
use cdmn_model::{Diagnostic, Document, Question, Sheets, check, files, xlsx};
use cdmn_solver::{Job, Options, Outcome};

use super::arguments::Solve;
use super::{Reply, Stopping, Verdict, show_progress};
use crate::answers::Answers;

pub(super) fn run(arguments: &Solve, stopping: &Stopping) -> Result<Reply, Diagnostic> {
    let mut document = files::open(&arguments.input.file)?;
    let (mut blocks, mut notes) = (Vec::new(), Vec::new());
    if let Some(path) = &arguments.data {
        let (other, warnings) = files::open_data(path)?;
        (blocks, notes) = (document.take_data_from(&other)?, warnings);
    }
    let today = arguments.today.iter().map(|date| format!("{}={date}", cdmn_model::TODAY));
    let question = Question {
        sheets: arguments.input.sheets.to_sheets(),
        goal: arguments.goal.clone(),
        settings: arguments.settings.iter().cloned().chain(today).collect(),
        requirements: arguments.requirements.clone(),
        ..Question::default()
    };
    spare_the_model(arguments, &document, &question)?;
    let checked = check(&document, &question);
    if checked.has_errors() {
        return Ok(Reply {
            document: located_in(document, blocks),
            diagnostics: checked.diagnostics,
            ..Reply::default()
        });
    }
    let model = Arc::new(checked.model);
    stopping.take_over();
    let job = Job::start(model.clone(), Options::new(arguments.gaps.into(), stopping.time_left()));
    let outcome = follow(job, stopping);

    let title = arguments.input.file.file_stem().unwrap_or_default().to_string_lossy();
    let answers = Answers { title: title.into_owned(), document, question, model, outcome };
    let instance = arguments
        .output
        .as_ref()
        .filter(|_| !answers.outcome.solutions.is_empty())
        .map(|path| answers.export_instance(0, path));
    let report = arguments.report.as_ref().map(|path| answers.export_report(path));
    let instance = instance.and_then(|written| written.unwrap_or_else(Some));
    let export_notes: Vec<Diagnostic> = instance.into_iter().chain(report.and_then(Result::err)).collect();
    let has_failed = export_notes.iter().any(Diagnostic::is_error);
    let verdict = if has_failed { Verdict::Invalid } else { Verdict::Searched(answers.outcome.status()) };
    let Answers { document, model, outcome, .. } = answers;
    let diagnostics = [notes, checked.diagnostics, outcome.diagnostics(), export_notes].concat();
    Ok(Reply {
        verdict,
        document: located_in(document, blocks),
        diagnostics,
        answer: Some((model, outcome)),
        ..Reply::default()
    })
}

/// Messages about new data give its addresses in the file that it came from.
fn located_in(mut document: Document, blocks: Vec<Table>) -> Document {
    for block in blocks {
        document.table_mut(block.id).into_iter().for_each(|table| table.origin = block.origin);
    }
    document
}

/// A solved instance may replace the model's file only if it holds all of that file.
fn spare_the_model(arguments: &Solve, document: &Document, question: &Question) -> Result<(), Diagnostic> {
    let file = &arguments.input.file;
    let is_own = |path: &Option<PathBuf>| path.as_ref().is_some_and(|path| files::is_same_file(file, path));
    let is_whole = matches!(question.sheets, Sheets::Automatic | Sheets::All) && xlsx::Kind::of_path(file).is_some();
    let is_data = |path: &PathBuf| arguments.data.as_ref().is_some_and(|data| files::is_same_file(data, path));
    if arguments.output.iter().chain(&arguments.report).any(is_data) {
        return Err(Diagnostic::error("An export can't replace the file with the data.").hint("Choose another name."));
    }
    if is_own(&arguments.report) || is_own(&arguments.output) && !is_whole {
        return Err(Diagnostic::error("An export can't replace the model's own file.").hint("Choose another name."));
    }
    arguments.output.iter().try_for_each(|out| super::convert::refuse_losses(document, file, out))
}

/// Waits for the job, showing progress on a terminal and passing on Ctrl+C.
fn follow(mut job: Job, stopping: &Stopping) -> Outcome {
    while !job.is_finished() {
        job.update(Duration::from_millis(100));
        // The job keeps the time limit itself.
        if stopping.is_asked() && !stopping.is_late() {
            job.stop();
        }
        let outcome = job.outcome();
        let found = if outcome.solutions.is_empty() { String::new() } else { outcome.headline() };
        show_progress(&format!("{} ({:.1} s) {found}", outcome.stage.label(), outcome.elapsed.as_secs_f64()));
    }
    show_progress("");
    job.wait()
}
