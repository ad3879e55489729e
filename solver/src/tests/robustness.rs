//! No text, layout or XML makes the program panic, and printed expressions read back the same.
//!
//! `CDMN_FUZZ_SECONDS` makes each of the fuzz tests run for that long, on fresh seeds.

use std::time::{Duration, Instant, SystemTime};

use cdmn_model::document::Place;
use cdmn_model::syntax::{Parser, Scope, print};
use cdmn_model::typed::Kind;
use cdmn_model::{Document, Question, check, dmn, xlsx};
use fastrand::Rng;

use super::random_models::Generator;

const PIECES: &str = "( ) [ ] .. , - + * ** / // % < >= = != \" ' \\ # @ ? { } : . not( Not if then else and or null some called \
    X Z Thing Step of size is t s 0 1 2.5 1e999 1,000 € é \u{301} \u{a0} “ 横 2024-02-30 10:00 P1Y date( min( [default [DMN] U E* C+ P R D T";
const DMN: &str = include_str!("../../../tests/models/loan.dmn");

fn fuzz(quick_seeds: u64, test: impl Fn(&mut Rng) + std::panic::RefUnwindSafe) {
    let seconds = std::env::var("CDMN_FUZZ_SECONDS").ok().map(|it| Duration::from_secs(it.parse().unwrap()));
    let first = seconds.map_or(0, |_| SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() << 24);
    let start = Instant::now();
    let seeds = (first..).take_while(|&seed| seconds.map_or(seed < quick_seeds, |it| start.elapsed() < it));
    let mut count = 0;
    let failed: Vec<u64> = seeds
        .inspect(|_| count += 1)
        .filter(|&seed| std::panic::catch_unwind(|| test(&mut Rng::with_seed(seed))).is_err())
        .collect();
    println!("{count} seeds");
    assert_eq!(failed, [0u64; 0]);
}

fn mutated(text: &str, extra: &[&str], random: &mut Rng) -> String {
    let (mut letters, pieces): (Vec<char>, Vec<&str>) =
        (text.chars().collect(), PIECES.split(' ').chain(extra.iter().copied()).collect());
    for _ in 0..random.usize(1..6) {
        let start = random.usize(..=letters.len());
        let end = letters.len().min(start + random.usize(..3) * random.usize(..4));
        let from = random.usize(..=letters.len());
        let inserted: Vec<char> = match random.usize(..4) {
            0 => letters[from..letters.len().min(from + random.usize(..40))].to_vec(),
            _ => {
                format!("{}{}", random.choice(&pieces).unwrap(), if random.bool() { " " } else { "" }).chars().collect()
            }
        };
        letters.splice(start..end, inserted);
    }
    letters.into_iter().collect()
}

fn check_spans(document: &Document) {
    for problem in check(document, &Question::default()).diagnostics {
        if let Some((place, span)) = problem.place.zip(problem.span) {
            assert!(document.text(place).get(span).is_some(), "{}", problem.message);
        }
    }
}

#[test]
fn fuzz_cell_text() {
    fuzz(300, |random| {
        let mut document = Document::from_text(&Generator::new(random.u64(..)).model());
        for _ in 0..10 {
            let table = random.choice(&document.tables).unwrap().clone();
            let place = table.place(random.usize(1..table.rows.len()), random.usize(..table.width()));
            let before = document.text(place).to_owned();
            document.set_text(place, &mutated(&before, &[], random));
            check_spans(&document);
            document.set_text(place, &before);
        }
    });
}

#[test]
fn fuzz_table_layout() {
    fuzz(200, |random| {
        let layout = [
            "\n",
            "|",
            "||",
            "\n##",
            "\n>> B2\n",
            "\n>> D7\n",
            "\n>> A9\n",
            "\n== Other\n",
            "\n## Goal\n",
            "\n## Type\n",
        ]
        .repeat(8);
        let document = Document::from_text(&mutated(&Generator::new(random.u64(..)).model(), &layout, random));
        check_spans(&document);
        if let Some(saved) = (random.usize(..10) == 0).then(|| xlsx::write(&document).ok()).flatten() {
            check_spans(&xlsx::read(&saved).unwrap());
        }
    });
}

#[test]
fn fuzz_dmn_import() {
    fuzz(100, |random| {
        // Most changes go within texts and attributes, or hardly any file would get past the XML reader.
        let mut parts: Vec<String> = DMN.split_inclusive(['<', '>', '"']).map(str::to_owned).collect();
        let values: Vec<usize> =
            (1..parts.len()).filter(|&it| parts[it - 1].ends_with("=\"") || parts[it - 1] == "text>").collect();
        for _ in 0..random.usize(1..4) {
            let part = &mut parts[*random.choice(&values).unwrap()];
            let end = part.pop().unwrap();
            *part = format!(
                "{}{end}",
                mutated(part, &["monthly(", "Applicant.", "tApplicant", "FIRST"], random)
                    .replace('<', "&lt;")
                    .replace('"', "&quot;")
            );
        }
        let text = parts.concat();
        let mut lines: Vec<&str> = text.lines().collect();
        lines.remove(if random.bool() { random.usize(..lines.len()) } else { 0 });
        let Ok(document) = dmn::read(lines.join("\n").as_bytes()) else { return };
        check_spans(&document);
        let checked = check(&document, &Question::default());
        if let Some(exported) =
            (!checked.has_errors()).then(|| dmn::write(&document, &checked.model, "m").ok()).flatten()
        {
            dmn::read(&exported).unwrap();
        }
    });
}

#[test]
fn a_printed_expression_reads_back_the_same() {
    let mut compared = 0;
    for seed in 0..400 {
        let checked = check(&Document::from_text(&Generator::new(seed).model()), &Question::default());
        for table in &checked.model.tables {
            let scope = Scope { variables: &table.variables, ..checked.scope() };
            let values =
                table.rows.iter().flat_map(|row| row.outputs.iter().flatten()).filter(|_| table.policy.decides());
            for expression in table.inputs.iter().chain(values).filter(|it| !matches!(*it.kind, Kind::Literal(_))) {
                let text = print(expression, scope.glossary, scope.variables);
                let read = Parser::new(scope, &text, Place::REQUEST).whole(None).map(|it| it.expression);
                assert_eq!(read.as_ref(), Ok(expression), "{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 500);
}

#[test]
fn a_table_with_too_many_combinations_is_refused_by_name() {
    let text = "## Type\nName | Type | Values\nPerson | Int | [1..2000]\n## Function\nName | Type\nseat of Person | Person\n\
        ## Triples\nE* | Person called p1 | Person called p2 | Person called p3 || seat of p1 + seat of p2\n- | - | - || != seat of p3";
    let message = super::outcome(text).diagnostics().remove(0).message;
    assert_eq!(message, "\"Triples\" would need about 8 billion combinations of p1, p2 and p3.");
}
