//! Workbooks with known answers, and what earlier releases saved. `cases/run.py` says how a case is written.

use std::path::Path;
use std::process::Command;

use crate::program::{Scratch, in_project};
use crate::window::Window;

fn assert_passes(suite: &str) {
    let mut runner = Command::new(if cfg!(windows) { "python" } else { "python3" });
    let cases = in_project("tests/cases");
    runner.arg(cases.join("run.py")).arg(env!("CARGO_BIN_EXE_cdmn-studio")).arg(cases.join(suite));
    let output = runner.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let failures: Vec<&str> = printed.lines().filter(|line| !line.starts_with("ok")).collect();
    assert!(output.status.success(), "{}\n{}", failures.join("\n"), String::from_utf8_lossy(&output.stderr));
}

macro_rules! suites {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            assert_passes(stringify!($name));
        }
    )*};
}

suites!(conflicts, dmn, everyday, files, models, ordinary, saving, slips);

#[test]
fn workbooks_of_the_first_release_give_the_same_answers() {
    assert_passes("released/c884c8a");
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy_folder(&from, &to) } else { _ = std::fs::copy(from, to).unwrap() }
    }
}

/// That release left these files when it was killed, in the dark theme and with one cell of Map coloring changed.
#[test]
fn unsaved_work_and_settings_of_the_first_release_come_back() {
    let scratch = Scratch::new();
    let home = scratch.path("home");
    copy_folder(&in_project("tests/cases/released/c884c8a/home"), &home);
    let mut window = Window::new(Some(&home));
    assert_eq!(window.0.ctx.options(|it| it.theme_preference), egui::ThemePreference::Dark);
    window.click("Restore them");
    assert_eq!(window.cell("Function, row 1, Name"), "color of Land");
    assert!(window.project().has_changes());
    assert_eq!(window.project().disk.path.as_deref(), Some(Path::new("/tmp/plans/map.xlsx")));
    window.press(egui::Key::F5);
    window.wait_for("solution");
    assert!(window.project().analysis.diagnostics.is_empty());
}
