//! cDMN Studio: the window and the command line.

#![windows_subsystem = "windows"]

fn main() {
    cdmn_studio::cli::main();
}
