//! Solves a file of cases and writes the answers beside them. The window and the command line both come here.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use cdmn_model::cases::Cases;
use cdmn_model::text::{counted, grouped, listed};
use cdmn_model::typed::SymbolId;
use cdmn_model::{Checked, Diagnostic, Value, files};
use cdmn_solver::{Status, run_batch};

const MOST_ANSWER_COLUMNS: usize = 2000;
const MOST_ROW_WARNINGS: usize = 10;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// How many cases ended in each way.
#[derive(Clone, Debug, Default)]
pub struct Tally(pub Vec<(Status, usize)>);

impl Tally {
    fn add(&mut self, status: Status) {
        match self.0.iter_mut().find(|(known, _)| *known == status) {
            Some((_, count)) => *count += 1,
            None => self.0.push((status, 1)),
        }
    }

    /// A batch that was cut short is undecided. Otherwise one solved case makes it a success.
    pub fn overall(&self) -> Option<Status> {
        let order = [
            Status::Unknown,
            Status::Solved,
            Status::Optimal,
            Status::BestFound,
            Status::Invalid,
            Status::Unbounded,
            Status::NoSolution,
        ];
        order.into_iter().find(|status| self.0.iter().any(|(it, _)| it == status))
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let parts =
            self.0.iter().map(|(status, count)| format!("{} {}", grouped(count), status.name().replace('_', " ")));
        write!(out, "{}: {}", counted(self.0.iter().map(|(_, count)| count).sum(), "case"), listed(parts, "and"))
    }
}

/// `progress` gets how many cases are done, and of how many. After a stop, the cases not reached are written without answers.
pub fn run(
    checked: &Checked,
    cases_path: &Path,
    out: &Path,
    stop: &AtomicBool,
    progress: &dyn Fn(usize, usize),
) -> Result<(Tally, Vec<Diagnostic>), Diagnostic> {
    if files::is_same_file(cases_path, out) || !matches!(files::extension_of(out).as_str(), "xlsx" | "csv") {
        return Err(Diagnostic::error("The answers need a file of their own, whose name ends in .xlsx or .csv."));
    }
    let (model, cases) = (&checked.model, Cases::read(cases_path, checked)?);
    let is_always_given = |entry: &(SymbolId, usize)| {
        cases
            .targets
            .iter()
            .position(|target| *target == Some(*entry))
            .is_some_and(|column| cases.rows.iter().all(|row| !cdmn_model::text::is_dash(&row[column].text)))
    };
    let symbols = model.glossary.symbol_ids().filter(|symbol| model.data[symbol.0].is_none());
    let entries = symbols.flat_map(|symbol| (0..model.glossary.entry_count(symbol)).map(move |entry| (symbol, entry)));
    let entries: Vec<_> = entries.filter(|entry| !is_always_given(entry)).take(MOST_ANSWER_COLUMNS + 1).collect();
    if entries.len() > MOST_ANSWER_COLUMNS {
        return Err(Diagnostic::error(format!(
            "Each case has more than {} values to show, which is too many for one row.",
            grouped(MOST_ANSWER_COLUMNS)
        )));
    }
    let (mut tally, mut answers, mut warnings, mut last_report) =
        (Tally::default(), Vec::new(), cases.warnings.clone(), Instant::now());
    progress(0, cases.rows.len());
    run_batch(model, (0..cases.rows.len()).map(|row| cases.settings(row, checked)), stop, &mut |row| {
        tally.add(row.status);
        let values =
            entries.iter().map(|&(symbol, entry)| row.solution.as_ref().map(|solution| solution.value(symbol, entry)));
        answers.push(
            values.chain([row.status.name(), &row.message].map(|text| Some(Value::text(text)))).collect::<Vec<_>>(),
        );
        warnings.extend(
            (row.solution.is_none() && warnings.len() < MOST_ROW_WARNINGS)
                .then(|| Diagnostic::warning(format!("Case {}: {}", answers.len(), row.message))),
        );
        if last_report.elapsed() > PROGRESS_INTERVAL {
            last_report = Instant::now();
            progress(answers.len(), cases.rows.len());
        }
    });
    while answers.len() < cases.rows.len() {
        tally.add(Status::Unknown);
        answers.push(
            entries
                .iter()
                .map(|_| None)
                .chain([Status::Unknown.name(), "Stopped before this case."].map(|text| Some(Value::text(text))))
                .collect(),
        );
    }
    let names = entries
        .iter()
        .map(|&(symbol, entry)| model.glossary.entry_name(symbol, entry))
        .chain(["Status", "Message"].map(str::to_owned));
    let headers: Vec<String> =
        names.map(|name| if cases.headers.contains(&name) { format!("{name} (answer)") } else { name }).collect();
    cases.write(out, &headers, &answers)?;
    Ok((tally, warnings))
}
