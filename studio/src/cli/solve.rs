//! `solve`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use cdmn_model::answer::Answer;
use cdmn_model::document::Table;
use cdmn_model::replan::{Chosen, Plan};
use cdmn_model::text::counted;
use cdmn_model::{Checked, Diagnostic, Document, Model, Question, Sheets, check, files, xlsx};
use cdmn_solver::{Job, Options, Outcome, Status, usual_closest_plan};

use super::arguments::Solve;
use super::{Reply, Stopping, Verdict, show_progress};
use crate::answers::{Answers, Shown, closest_status, why_no_closest};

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
    let checked = arguments.input.check(&document, &question);
    if checked.has_errors() {
        return Ok(Reply {
            document: located_in(document, blocks),
            diagnostics: checked.diagnostics,
            ..Reply::default()
        });
    }
    let own = Arc::new(checked.pinned_model());
    notes.extend(pin_warning(&checked));
    let earlier = arguments.from.as_ref().map(|path| earlier_choices(path, &question, &own)).transpose()?;
    let missing = earlier.as_ref().map(Chosen::missing_count).filter(|&count| count > 0);
    notes.extend(missing.map(|it| {
        Diagnostic::warning(format!("The earlier plan lacks {}, which count as no change.", counted(it, "value")))
    }));
    let model = earlier.as_ref().map_or_else(|| own.clone(), |it| Arc::new(it.continuation_of(&own)));
    stopping.take_over();
    let mut options = Options::new(arguments.gaps.into(), stopping.time_left());
    options.start = earlier;
    let mut job = Job::start(model.clone(), options);
    // Looking for the conflict can take all the time, so the closest plan is looked for beside it.
    follow(&mut job, stopping, |outcome| arguments.relax && outcome.status() == Status::NoSolution);
    let closest =
        (arguments.relax && job.outcome().status() == Status::NoSolution).then(|| closest(&document, &own, stopping));
    let closest = closest.and_then(|found| found.map_err(|warning| notes.push(warning)).ok());
    follow(&mut job, stopping, |_| false);

    let title = arguments.input.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let shown = closest.as_ref().map(|(answer, is_proved)| Shown {
        plan: answer.plan.clone(),
        status: closest_status(*is_proved),
        is_proved: false,
        is_valid: false,
    });
    let answers = Answers { title, document, question, model, outcome: job.wait(), shown };
    let instance = arguments
        .output
        .as_ref()
        .filter(|_| !answers.outcome.solutions.is_empty())
        .map(|path| answers.export_instance(0, path));
    let is_unwritten = arguments.output.is_some() && closest.is_some();
    notes.extend(is_unwritten.then(|| {
        Diagnostic::warning("The closest plan is no solution, so no solved instance was saved.")
            .hint("--report saves it.")
    }));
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
        closest,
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
    if arguments.report.iter().zip(&arguments.from).any(|(report, from)| files::is_same_file(from, report)) {
        return Err(Diagnostic::error("A report can't replace the earlier plan's file.").hint("Choose another name."));
    }
    if arguments.output.iter().chain(&arguments.report).any(is_data) {
        return Err(Diagnostic::error("An export can't replace the file with the data.").hint("Choose another name."));
    }
    if is_own(&arguments.report) || is_own(&arguments.output) && !is_whole {
        return Err(Diagnostic::error("An export can't replace the model's own file.").hint("Choose another name."));
    }
    arguments.output.iter().try_for_each(|out| super::convert::refuse_losses(document, file, out))
}

fn pin_warning(checked: &Checked) -> Option<Diagnostic> {
    let pins = counted(checked.pins.len(), "pinned value");
    let warning = Diagnostic::warning(format!("The answer keeps to the {pins} of this workbook."));
    (!checked.pins.is_empty()).then(|| warning.hint("Delete the table \"Pinned\" to solve without them."))
}

fn earlier_choices(path: &Path, question: &Question, model: &Model) -> Result<Chosen, Diagnostic> {
    let (name, asked) = (files::name_of(path), Question { sheets: question.sheets.clone(), ..Question::default() });
    let document = files::open(path)?;
    // A solved instance may hold only the sheets that were chosen, under other names.
    let checked = [asked, Question::default()].iter().map(|it| check(&document, it)).find(|it| !it.has_errors());
    let checked = checked.ok_or_else(|| {
        Diagnostic::error(format!("{name} is no solved instance, or has mistakes."))
            .hint("Give a workbook that was saved with --output.")
    })?;
    Some(Plan::of_data(checked.model).chosen_in(model)).filter(|it| !it.is_empty()).ok_or_else(|| {
        Diagnostic::error(format!("{name} holds no value for anything that this model decides."))
            .hint("Give a workbook that was saved with --output, or with Export solved instance.")
    })
}

/// With whether no plan is closer.
fn closest(document: &Document, model: &Model, stopping: &Stopping) -> Result<(Answer, bool), Diagnostic> {
    show_progress("Looking for the closest plan");
    let found = usual_closest_plan(model, stopping.time_left(), &stopping.flag, &|_| {});
    let found = found.map_err(|status| Diagnostic::warning(why_no_closest(status)))?;
    let answer = Answer::new(document, found.plan, &AtomicBool::new(false));
    Ok((answer.map_err(|_| Diagnostic::warning(why_no_closest(Status::Unknown)))?, found.is_proved))
}

/// Waits for the job or for `is_enough`, showing progress on a terminal and passing on Ctrl+C.
fn follow(job: &mut Job, stopping: &Stopping, is_enough: impl Fn(&Outcome) -> bool) {
    while !job.is_finished() && !is_enough(job.outcome()) {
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
}
