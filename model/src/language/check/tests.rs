//! Each test gives a small model and every diagnostic that it should get, hints included.

use crate::document::Document;
use crate::language::check::{Question, check};
use crate::language::syntax::print;

const GLOSSARY: &str = "## Type\nName | Type | Values\n\
    Country | String | Belgium, Bosnia and Herzegovina, Guinea-Bissau, Georgia\nState | String | Georgia, Ohio\n\
    Color | String | Red, Green, Not known\nDay | Int | [1..7]\n\
    ## Function\nName | Type\ncolor of Country | Color\nally of Country | Country\nkm from Country to Country | Int\n\
    size of Country | Int\nsize of State | Int\nsales on Day | Real\n\
    ## Constant\nName | Type\nTotal | Int\nTotal Cost | Int\n\
    ## Relation\nName\nCountry borders Country\nCountry is big\n>> F1\n";

/// As `cell «underlined words» message hint`.
#[track_caller]
fn reports(text: &str, expected: &[&str]) {
    let document = Document::from_text(text);
    let lines = check(&document, &Question::default()).diagnostics.into_iter().map(|it| {
        let cell = it.place.and_then(|place| document.locate(place)).map(|(_, address)| address.to_string());
        let words = it.place.zip(it.span).map(|(place, span)| format!("«{}»", &document.text(place)[span]));
        [cell, words, Some(it.message), it.hint].into_iter().flatten().collect::<Vec<_>>().join(" ")
    });
    assert_eq!(lines.collect::<Vec<_>>(), expected);
}

#[track_caller]
fn table_reports(table: &str, expected: &[&str]) {
    reports(&format!("{GLOSSARY}## T\n{table}"), expected);
}

#[track_caller]
fn reads(header: &str, cell: &str, expected: &str) {
    let text = format!("{GLOSSARY}## T\nE* | Country called c | Day called d || {header}\n- | - || {cell}");
    let checked = check(&Document::from_text(&text), &Question::default());
    assert_eq!(checked.diagnostics, []);
    let table = &checked.model.tables[0];
    assert_eq!(print(table.rows[0].outputs[0].as_ref().unwrap(), &checked.model.glossary, &table.variables), expected);
}

#[test]
fn applications_nest_and_bind_tighter_than_arithmetic() {
    reads("sales on d + 1", "Total Cost", "sales on d + 1 = Total Cost");
    reads("sales on (d + 1)", "Total", "sales on (d + 1) = Total");
    reads(
        "km from ally of c to ally of ally of Belgium",
        "≥ 1",
        "km from (ally of c) to (ally of (ally of Belgium)) >= 1",
    );
    reads("ally of Country borders c and Total > 0", "YES", "((ally of c) borders c and Total > 0) = Yes");
}

#[test]
fn values_may_hold_keywords_and_signs() {
    reads(
        "ally of c",
        "Bosnia and Herzegovina, Guinea–Bissau",
        "ally of c = Bosnia and Herzegovina or ally of c = \"Guinea-Bissau\"",
    );
    reads("color of c", "Not known", "color of c = Not known");
    reads("color of c", "Not(Not known, “Red”)", "not(color of c = Not known or color of c = Red)");
    reads("size of Ohio", "size of c", "size of Ohio = size of c");
}

#[test]
fn ranges_come_in_every_spelling() {
    for cell in ["(1..5]", "]1..5]", "(1, 5]"] {
        reads("Total", cell, "Total > 1 and Total <= 5");
    }
    reads(
        "Total",
        "[1..2[, (d + 1) * 2, ]7..9)",
        "Total >= 1 and Total < 2 or Total = (d + 1) * 2 or Total > 7 and Total < 9",
    );
    reads("Total", "not([min(1, d)..5])", "not(Total >= min(1, d) and Total <= 5)");
}

#[test]
fn every_mistake_is_reported_with_a_likely_correction() {
    table_reports(
        "E* | Country called c || colour of c | Total | color of c\nBelguim || Red | Red | Blue\n- || - | 1 + | > Belgium",
        &[
            "H2 «colour» \"colour of c\" is not in the glossary. Did you mean \"color of c\"?",
            "G3 «Belguim» \"Belguim\" is not a Country. Did you mean \"Belgium\"?",
            "I3 «Red» \"Red\" is a Color, but a number is needed here.",
            "J3 «Blue» \"Blue\" is not a Color. Color has Red, Green and Not known.",
            "I4 «+» Something is missing after \"+\".",
            "J4 «Belgium» Belgium has no place in the order of Color. Color has Red, Green and Not known. To compare by letters instead, use text(...).",
        ],
    );
    table_reports(
        "E* | country called c || Total\n- || 1",
        &["G2 «country» There is no type \"country\". Did you mean \"Country\"?"],
    );
}

#[test]
fn a_tie_shows_both_readings() {
    table_reports(
        "E* || size of Georgia\n|| 1",
        &[
            "G2 «size of Georgia» This can be read in two ways: as \"size of Georgia\" (from \"size of Country\" in the glossary) or as \
           \"size of Georgia\" (from \"size of State\" in the glossary). Add brackets, put a value in quotes, or rename one of them.",
        ],
    );
}

#[test]
fn division_into_a_whole_number_is_warned_of() {
    table_reports(
        "U || Total\n|| 1 + Total Cost / 2",
        &[
            "G3 «/» \"/\" divides exactly, but the output is a whole number, so a fraction here leaves no solution. Write \"//\" to round down.",
        ],
    );
}

#[test]
fn recursion_through_negation_is_an_error() {
    let message = "H3 \"Country is big\" is defined from itself through a negation, which has no clear meaning. \
        A relation may depend on itself being Yes, but not on itself being No. A constraint table (E*) has no such limit.";
    table_reports("A | Country | ally of Country is big || Country is big\n- | No || Yes", &[message]);
    table_reports("F | Country | ally of Country is big || Country is big\n- | Yes || No\n- | - || Yes", &[message]);
    table_reports("F | Country | ally of Country is big || Country is big\n- | Yes || Yes\n- | - || No", &[]);
}

#[test]
fn data_must_be_consistent_and_complete() {
    table_reports(
        "D | State || size of State\nOhio || 1\nGeorgia, Ohio || 2",
        &["H4 \"size of Ohio\" is 2 here, but 1 in row 1."],
    );
    table_reports(
        "D | Day || sales on Day\n1, 2, 3, 4, 6 || 1",
        &[
            "H2 \"sales on Day\" has no value for 5 and 7. A data table must give a function all of its values. Fill them in, or write \"or null\" after its type. To leave some to the solver, use a constraint table (E*).",
        ],
    );
}

#[test]
fn a_near_table_is_an_error_and_a_remark_is_not() {
    table_reports("Unique | Total || Total Cost\n1 || 2", &["F2 \"Unique\" is not a hit policy. Did you mean \"U\"?"]);
    table_reports(
        "FO || Total\n|| 1",
        &["F2 The hit policy FO (raw logic) is not supported. Write the rule as a constraint table (E*)."],
    );
    table_reports("Ask legal | about this\nsoon | please", &[]);
}

#[test]
fn long_ambiguous_names_do_not_take_exponential_time() {
    let glossary = "## Type\nName | Type | Values\nT | String | a, a a, a a a\n## Function\nName | Type\na T | T\nT a | T\nT a T | T\n";
    let checked = check(
        &Document::from_text(&format!("{glossary}## R\nE* || {}\n|| a", ["a"; 300].join(" "))),
        &Question::default(),
    );
    assert!(checked.has_errors());
}
