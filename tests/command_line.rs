//! The command line's contract.

use serde_json::json;

use crate::program::{COLORING, ENDLESS, Scratch, command, run};

#[test]
fn a_solution_holds_every_symbol_with_exact_numbers() {
    let text = "## Type\nName | Type | Values\nT | String | b, a\n## Function\nName | Type\nshare of T | Real\n## Relation\nName\nT is on\n## Boolean\nName\nOpen\n\
        ## Shares\nF | T || share of T | T is on\na || 1 / 3 | Yes\n- || 10 ** 25 + 0.5 | No\n## Open\nU || Open\n|| a is on";
    let (code, reply) = run("solve", &Scratch::new().workbook("m.xlsx", text), &[]);
    assert_eq!((code, &reply["status"], &reply["count"]), (0, &json!("solved"), &json!(1)));
    assert_eq!(
        reply["solutions"][0].to_string(),
        r#"{"share of T":[["b",10000000000000000000000000.5],["a",0.33333333333333333333]],"T is on":[["a"]],"Open":true}"#
    );
}

#[test]
fn statuses_have_their_exit_codes() {
    let scratch = Scratch::new();
    let (coloring, endless) = (scratch.workbook("a.xlsx", COLORING), scratch.workbook("b.xlsx", ENDLESS));
    for (file, arguments, status, code) in [
        (&coloring, &[][..], "all_found", 0),
        (&coloring, &["--set", "color of Belgium=Red", "--set", "color of France=\"Red\""], "no_solution", 1),
        (&coloring, &["--set", "color of Belgium=Rde"], "invalid", 2),
        (&coloring, &["--gaps", "never"], "invalid", 2),
        (&scratch.path("missing.xlsx"), &[], "invalid", 2),
        (&endless, &["--goal", "Maximise X"], "unbounded", 3),
        (&endless, &["--goal", "Maximise X", "--require", "X * 2 < 9"], "optimal", 0),
        (&endless, &["--time-limit", "1"], "solved", 0),
    ] {
        let (exit, reply) = run("solve", file, arguments);
        assert_eq!((exit, reply["status"].as_str().unwrap()), (code, status), "{arguments:?}");
        assert_eq!(reply["count"], reply["solutions"].as_array().unwrap().len());
    }
}

#[test]
fn check_names_the_cell_and_a_correction() {
    let scratch = Scratch::new();
    let file = scratch.workbook("m.xlsx", &format!("{ENDLESS}\n>> D5\n## Limit\nE* || x\n|| > 1"));
    let expected = json!([{"severity": "error", "sheet": "Model", "cell": "E6", "table": "Limit", "message": "\"x\" is not in the glossary.", "hint": "Did you mean \"X\"?"}]);
    let (code, reply) = run("check", &file, &[]);
    assert_eq!((code, &reply["diagnostics"]), (2, &expected));
    assert_eq!(run("check", &scratch.workbook("m.xlsx", COLORING), &[]).0, 0);
}

#[test]
fn text_output_is_tables_for_people() {
    let output = command("solve", &Scratch::new().workbook("m.xlsx", ENDLESS))
        .args(["--goal", "Minimize abs(X - 7)"])
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "Values\n  Name  Value\n  ----  -----\n  X     7\n\nBest possible: 0\n"
    );
}

#[test]
fn the_diagram_keeps_text_as_text() {
    let scratch = Scratch::new();
    let file = scratch.workbook("m.xlsx", &format!("{ENDLESS}\n## <b>&\nE* || X\n|| 1"));
    assert_eq!(run("convert", &file, &[scratch.path("d.svg").to_str().unwrap()]).0, 0);
    assert!(std::fs::read_to_string(scratch.path("d.svg")).unwrap().contains(">&lt;b&gt;&amp;</text>"));
}

#[test]
fn the_time_limit_ends_tests_and_batches_that_would_go_on_for_ever() {
    let scratch = Scratch::new();
    let endless = scratch.workbook("m.xlsx", &format!("{ENDLESS}\n## Tests\nT || Solutions\n|| 5"));
    let (code, reply) = run("test", &endless, &["--time-limit", "0.5"]);
    assert_eq!((code, &reply["status"]), (3, &json!("unknown")));

    let cubes =
        "## Constant\nName | Type\nN | Int\nA | Int\nB | Int\nC | Int\n## Cubes\nE* || A ** 3 + B ** 3 + C ** 3\n|| N";
    std::fs::write(scratch.path("in.csv"), "N\n114\n390\n").unwrap();
    let [cases, out] = ["in.csv", "out.csv"].map(|name| scratch.path(name).display().to_string());
    let (code, reply) =
        run("batch", &scratch.workbook("c.xlsx", cubes), &[&cases, "--output", &out, "--time-limit", "0.5"]);
    assert_eq!((code, &reply["status"]), (3, &json!("unknown")));
}

/// Nothing ever comes through the pipe, so reading never ends.
#[cfg(unix)]
#[test]
fn the_time_limit_and_control_c_cover_reading() {
    let scratch = Scratch::new();
    let (pipe, out) = (scratch.path("pipe.xlsx"), scratch.path("out.xlsx"));
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let (code, reply) = run("solve", &pipe, &["--time-limit", "0.1"]);
    assert_eq!((code, &reply["status"]), (3, &json!("unknown")));

    let mut convert = command("convert", &pipe).arg(&out).stdout(std::process::Stdio::null()).spawn().unwrap();
    // This returns once the program has the pipe open, by when it is ready for the signal.
    let _writer = std::fs::OpenOptions::new().write(true).open(&pipe).unwrap();
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", convert.id())]).status().unwrap();
    assert_eq!((convert.wait().unwrap().code(), out.exists()), (Some(3), false));
}

#[test]
fn an_export_never_replaces_the_model() {
    let scratch = Scratch::new();
    let file = scratch.workbook("m.xlsx", COLORING);
    let before = std::fs::read(&file).unwrap();
    assert_eq!(run("solve", &file, &["--report", file.to_str().unwrap()]).0, 2);
    assert!(std::fs::read(&file).unwrap() == before);
}
