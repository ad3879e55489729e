//! The command line.

mod arguments;
mod batch;
mod check;
mod convert;
mod import;
mod json;
mod reply;
mod resources;
mod solve;
mod stopping;
mod test;
mod text;

use std::io::{BufWriter, IsTerminal, Write};

use cdmn_model::Diagnostic;
use clap::Parser;

use cdmn_solver::{engines_folder, exit, join_terminal};

use crate::window;
use arguments::{Arguments, Command, Format};
use reply::{Reply, Verdict};
use stopping::Stopping;

/// Progress is padded to this, since an old Windows console knows no code to clear a line.
const PROGRESS_WIDTH: usize = 79;

pub fn main() -> ! {
    // Panics are caught and turned into messages, so the default report would only alarm.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let is_heard = join_terminal();
    let words: Vec<_> = std::env::args_os().collect();
    let wants_json = words.iter().any(|word| word == "--format=json")
        || words.windows(2).any(|pair| pair[0] == "--format" && pair[1] == "json");
    let reply = match Arguments::try_parse_from(words) {
        Ok(Arguments { command: Some(command), .. }) => {
            Stopping::run(command.time_limit(), |stopping| run(command, stopping))
        }
        Ok(Arguments { file, sheets, .. }) => match window::run(file, sheets.to_sheets()) {
            Ok(code) => exit(code),
            Err(reason) => {
                let message = format!("The window could not be opened: {reason}");
                if cfg!(windows) || !std::io::stdout().is_terminal() && has_display() {
                    window::show_failure(&message);
                }
                Reply::invalid(Diagnostic::error(message).hint("The subcommands need no display: see --help."))
            }
        },
        Err(error) if wants_json && error.use_stderr() => Reply::invalid(Diagnostic::error(
            error.to_string().split("\n\n").next().unwrap_or_default().trim_start_matches("error: "),
        )),
        Err(error) => {
            if !is_heard {
                window::show_failure(&error.to_string());
            }
            error.exit()
        }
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

fn has_display() -> bool {
    cfg!(target_os = "macos") || ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some())
}

/// Shows progress where a person is watching. An empty text takes it away.
fn show_progress(text: &str) {
    if std::io::stderr().is_terminal() {
        eprint!("\r{text:PROGRESS_WIDTH$.PROGRESS_WIDTH$}\r");
    }
}

fn run(command: Command, stopping: &Stopping) -> Reply {
    match command {
        Command::Solve(arguments) => solve::run(&arguments, stopping),
        Command::Check(arguments) => check::run(&arguments.input, stopping),
        Command::Convert(arguments) => convert::run(&arguments, stopping),
        Command::Test(arguments) => test::run(&arguments.input, stopping),
        Command::Batch(arguments) => batch::run(&arguments, stopping),
        Command::Import(arguments) => import::run(&arguments, stopping),
        Command::Example(arguments) => resources::write_example(&arguments),
        Command::Manuals { folder } => resources::write_manuals(&folder),
        Command::EnginesFolder => {
            let folder = engines_folder();
            folder.iter().for_each(|folder| println!("{}", folder.display()));
            exit(i32::from(folder.is_none()))
        }
    }
    .unwrap_or_else(Reply::invalid)
}
