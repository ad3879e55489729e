//! cDMN Studio: the window and the command line.

fn main() {
    cdmn_studio::cli::main();
}
