//! The command line.

mod arguments;
mod check;
mod convert;
mod json;
mod solve;
mod text;

use std::io::{BufWriter, Write};

use cdmn_model::{Diagnostic, Document, Model};
use cdmn_solver::Outcome;
use clap::Parser;

use arguments::{Arguments, Command, Format};

/// Everything that a subcommand has to say.
#[derive(Default)]
struct Reply {
    verdict: Verdict,
    document: Document,
    diagnostics: Vec<Diagnostic>,
    answer: Option<(std::sync::Arc<Model>, Outcome)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Verdict {
    /// The outcome speaks.
    Searched,
    Passed,
    Written,
    #[default]
    Invalid,
}

impl Reply {
    fn invalid(problem: Diagnostic) -> Self {
        Self { diagnostics: vec![problem], ..Self::default() }
    }

    fn status(&self) -> (&'static str, i32) {
        use cdmn_solver::Status;
        match (self.verdict, self.answer.as_ref().map(|(_, outcome)| outcome.status())) {
            (Verdict::Passed | Verdict::Written, _) => ("ok", 0),
            (Verdict::Invalid, _) | (_, None | Some(Status::Invalid)) => ("invalid", 2),
            (_, Some(Status::Solved)) => ("solved", 0),
            (_, Some(Status::AllFound)) => ("all_found", 0),
            (_, Some(Status::Optimal)) => ("optimal", 0),
            (_, Some(Status::BestFound)) => ("best_found", 0),
            (_, Some(Status::NoSolution)) => ("no_solution", 1),
            (_, Some(Status::Unbounded)) => ("unbounded", 3),
            (_, Some(Status::Unknown)) => ("unknown", 3),
        }
    }
}

pub fn main() -> ! {
    // Panics are caught and turned into messages, so the default report would only alarm.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let words: Vec<_> = std::env::args_os().collect();
    let wants_json = words.iter().any(|word| word == "--format=json")
        || words.windows(2).any(|pair| pair[0] == "--format" && pair[1] == "json");
    let reply = match Arguments::try_parse_from(words) {
        Ok(Arguments { command: Some(command), .. }) => std::panic::catch_unwind(|| run(command))
            .unwrap_or_else(|_| Reply::invalid(crate::background::Fault.into())),
        Ok(Arguments { file, sheets, .. }) => match crate::window::run(file, sheets.to_sheets()) {
            Ok(()) => exit(0),
            Err(reason) => Reply::invalid(
                Diagnostic::error(format!("The window could not be opened: {reason}"))
                    .hint("The subcommands need no display: see --help."),
            ),
        },
        Err(error) if wants_json && error.use_stderr() => Reply::invalid(Diagnostic::error(
            error.to_string().split("\n\n").next().unwrap_or_default().trim_start_matches("error: "),
        )),
        Err(error) => error.exit(),
    };
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    // A reader that has closed the pipe wants no more, and no complaint either.
    match if wants_json { Format::Json } else { Format::Text } {
        Format::Json => json::write(&mut out, &reply),
        Format::Text => text::write(&mut out, &reply),
    }
    .and_then(|()| out.flush())
    .ok();
    exit(reply.status().1)
}

fn run(command: Command) -> Reply {
    match command {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Check(input) => check::run(&input),
        Command::Convert(arguments) => convert::run(&arguments),
    }
    .unwrap_or_else(Reply::invalid)
}

/// Skips the C++ destructors, which would pull Z3's state from under an engine that is still winding down.
#[allow(unsafe_code)]
fn exit(code: i32) -> ! {
    unsafe extern "C" {
        safe fn _exit(code: std::ffi::c_int) -> !;
    }
    _exit(code)
}
