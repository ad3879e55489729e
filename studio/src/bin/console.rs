//! Shipped on Windows as `cdmn-studio.com`, which a terminal prefers to the .exe beside it.
//!
//! A terminal doesn't wait for a program that can open a window, and so never learns its exit code. It waits for this.

use std::env;
use std::process::{Command, exit};

const INVALID: i32 = 2;

fn main() {
    // Ctrl+C reaches the program too, which then prints what it has found.
    ctrlc::set_handler(|| {}).ok();
    let program = env::current_exe().map(|own| own.with_extension("exe"));
    match program.and_then(|program| Command::new(program).args(env::args_os().skip(1)).status()) {
        Ok(status) => exit(status.code().unwrap_or(INVALID)),
        Err(error) => {
            eprintln!("cdmn-studio.exe could not be started: {error}");
            exit(INVALID)
        }
    }
}
