//! How soon the studio answers a choice in Try it, checks a long table, and solves a list of cases.

use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use cdmn_model::typed::Setting;
use cdmn_model::{Document, Question, check, xlsx};
use cdmn_solver::{Consequences, Explorer, Gaps, Possible};

pub fn measure() {
    println!("\n| Task | Time | Target |\n|---|---|---|");
    println!("| A choice in Try it on Doctor planning (slowest) | {} ms | 100 ms |", slowest_choice().as_millis());
    println!("| The Try it form, on the slowest example | {} ms | 1000 ms |", slowest_form().as_millis());
    let folder = tempfile::tempdir().unwrap();
    let bands = (0..500).map(|row| (row / 20 * 4, row % 20 * 5000, row));
    let rows: String = bands
        .map(|(age, income, row)| format!("[{age}..{}) | [{income}..{}) || {row}\n", age + 4, income + 5000))
        .collect();
    let text = format!(
        "## Constant\nName | Type\nAge | Int\nIncome | Real\nBand | Int\n## Bands\nU | Age | Income || Band\n{rows}"
    );
    std::fs::write(folder.path().join("model.xlsx"), xlsx::write(&Document::from_text(&text)).unwrap()).unwrap();
    let cases: String = (0..10_000).map(|case| format!("{},{}\n", case % 100, case * 37 % 100_000)).collect();
    std::fs::write(folder.path().join("cases.csv"), format!("Age,Income\n{cases}")).unwrap();
    for (task, arguments, target) in [
        ("`check` of a table of 500 rows", "check model.xlsx", 1000),
        ("`batch` of 10,000 cases through that table", "batch model.xlsx cases.csv --output answers.csv", 2000),
    ] {
        let (start, mut command) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_cdmn-studio")));
        command.current_dir(folder.path()).args(arguments.split(' ')).stdout(Stdio::null());
        assert!(command.status().unwrap().success());
        println!("| {task} | {} ms | {target} ms |", start.elapsed().as_millis());
    }
}

fn answers(explorer: &Explorer, woken: &Receiver<()>) -> impl Iterator<Item = Consequences> {
    woken.iter().filter_map(|()| explorer.take()).map(Result::unwrap)
}

/// Until the form is there, for the example that takes longest.
fn slowest_form() -> Duration {
    let time = |document: Document| {
        let (model, (wake, woken)) = (check(&document, &Question::default()).model, channel());
        let (start, explorer) = (Instant::now(), Explorer::start(model.into(), Gaps::Avoid, move || _ = wake.send(())));
        explorer.ask(Vec::new());
        answers(&explorer, &woken).next();
        start.elapsed()
    };
    cdmn_studio::examples::all().map(|example| time(example.document())).max().unwrap()
}

/// Fills the roster one open shift at a time.
fn slowest_choice() -> Duration {
    let example = cdmn_studio::examples::all().find(|it| it.name == "doctor_planning").unwrap();
    let model = Arc::new(check(&example.document(), &Question::default()).model);
    let (wake, woken) = channel();
    let explorer = Explorer::start(model, Gaps::Avoid, move || _ = wake.send(()));
    let (mut choices, mut slowest) = (Vec::new(), Duration::ZERO);
    loop {
        let start = Instant::now();
        explorer.ask(choices.clone());
        let entries = answers(&explorer, &woken).find(|found| found.is_final).unwrap().entries;
        slowest = slowest.max(if choices.is_empty() { Duration::ZERO } else { start.elapsed() });
        let open = entries.into_iter().find_map(|it| match it.possible {
            Possible::Values(mut values) if values.len() > 1 => {
                Some(Setting { symbol: it.symbol, entry: it.entry, value: values.remove(0) })
            }
            _ => None,
        });
        let Some(choice) = open else { return slowest };
        choices.push(choice);
    }
}
