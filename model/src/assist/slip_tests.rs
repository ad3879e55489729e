//! Each slip gets its warning, and its quick fix leaves a model with nothing to warn of.

use super::{apply_fix, fix_label};
use crate::document::Document;
use crate::language::check::{Question, check};

const GLOSSARY: &str = "## Type\nName | Type | Values\nDay | Int | [1..3]\nSlot | Int | [1..4]\nAge | Int | [0..120]\n\
    Color | String | Red, Green, Blue\nPerson | String | -\n\
    ## Function\nName | Type\nload on Day | Int\nwage of Person | Int\n\
    ## Constant\nName | Type\nx | Int\ny | Int\nLow | Int\nHigh | Int\nStart | Time\nPaint | Color\nCustomer age | Age\nPick | Slot\n\
    Price | Real\nBase rate | Real\nTier | String\n\
    ## Relation\nName\nwork on Day\n## Boolean\nName\nAdult\n## Limits\nD || Low | High | Tier\n|| 1 | 4 | Gold\n>> H1\n";
const WAGES: &str = "## Wages\nD | Person || wage of Person\nAnn || 1\nBo || 2\nCy || 2\n";

fn messages(document: &Document) -> Vec<String> {
    check(document, &Question::default()).diagnostics.into_iter().map(|it| it.message).collect()
}

fn model(tables: &str) -> Document {
    Document::from_text(&format!("{GLOSSARY}{}## T\n{tables}", if tables.starts_with("D |") { "" } else { WAGES }))
}

/// `fixed` are texts that some cells have once the fix is applied.
#[track_caller]
fn warns(tables: &str, words: &str, fixed: &[&str]) {
    let mut document = model(tables);
    let diagnostics = check(&document, &Question::default()).diagnostics;
    let [warning] = &diagnostics[..] else { panic!("{diagnostics:#?}") };
    assert!(warning.message.contains(words), "{}", warning.message);
    assert!(fix_label(&document, warning).is_some());
    apply_fix(&mut document, warning).unwrap();
    assert_eq!(messages(&document), [""; 0]);
    let texts: Vec<&str> = document.cells().map(|(.., cell)| &*cell.text).collect();
    assert!(fixed.iter().all(|text| texts.contains(text)), "{texts:?}");
}

#[test]
fn a_cell_that_always_or_never_holds() {
    warns("E* || x\n|| > 1, < 4", "every value", &["(1..4)"]);
    warns("E* || x\n|| <= High, >= Low", "every value", &["[Low..High]"]);
    warns("E* || Paint\n|| != Red, != Green", "every value", &["not(Red, Green)"]);
    warns("E* || Paint\n|| Not(Red), Not(Green)", "every value", &["not(Red, Green)"]);
    warns("U | Start || x\n[22:00..06:00] || 1", "ends before it starts", &[">= 22:00, <= 06:00"]);
    warns("E* || x\n|| [10..5)", "ends before it starts", &["(5..10]"]);
    warns("E* || x\n|| x", "with itself", &["-"]);
    warns("E* || x\n|| != 1, 2", "only 1", &["not(1, 2)"]);
    for (written, meant) in
        [("gold", "Gold"), ("Gold or Silver", "Gold, Silver"), ("Gold/Tin", "Gold, Tin"), ("Any", "-")]
    {
        warns(&format!("E* | Tier || x\n{written} || 1"), "exact text", &[meant]);
    }
}

#[test]
fn a_type_where_its_constant_was_meant() {
    warns("U | Age || Adult\n>= 18 || Yes", "is a type", &["Customer age"]);
    warns("E* | Color || x\nRed || 1", "is a type", &["Paint"]);
    warns("U | Day || x\n> 1 || Day * 2", "is a type", &["given day", "given day * 2"]);
}

#[test]
fn totals_that_do_not_add_up() {
    warns("C# | Person | wage of Person || x\n- | > 1 || 1", "never more than 1", &["C+"]);
    warns("C+ || x\n|| 3 * y\n## U\nC+ || x\n|| 2", "must be equal", &["first x + second x"]);
    let per_day = "C+ | Day || load on Day\n- || y";
    warns(&format!("{per_day}\n## U\n{per_day}"), "must be equal", &["first load on Day + second load on Day"]);
}

#[test]
fn a_row_that_is_lost_at_the_edge_of_a_type() {
    let either = "E* | Day | work on Day || work on (Day + 1) | or | work on (Day - 1)\n- | Yes || Yes | | Yes";
    warns(either, "When Day is 1, Day - 1 is outside Day", &["if Day + 1 <= 3 then work on (Day + 1) else null"]);
    warns("E* | Day || load on Day | load on (Day + 1)\n- || > 0 | < 9", "When Day is 3", &["> 0", "< 9"]);
    warns("E* || load on Pick\n|| > 9", "\"Pick\" can be 4", &["Day"]);
}

#[test]
fn commas_and_percent_signs() {
    warns("U || x\n|| min(y, 10,000)", "separates two numbers", &["min(y, 10000)"]);
    warns("U || x\n|| max(y, 1,500)", "separates two numbers", &["max(y, 1500)"]);
    warns("E* || x\n|| < y + 10,000", "separates two numbers", &["< y + 10000"]);
    warns("U || x\n|| y * 10,000", "separates two numbers", &["y * 10000"]);
    warns("U || x\n|| max(y,1,200)", "separate numbers", &["max(y,1200)"]);
    warns("E* || x\n|| < y - 20%", "not a share of y", &["< y * (100% - 20%)"]);
    warns("E* || x\n|| < 10% y", "remainder", &["< 10% * y"]);
    let names = "D | Person || wage of Person\nSmith, John || 1\nLind, Bo || 2\nRuiz, Ana || 3";
    warns(names, "list of two", &["\"Lind, Bo\""]);
    warns("D | Person || wage of Person\nSmith, John || 1\nAnn Lee || 2", "list of two", &["\"Smith, John\""]);
    warns("D | Person || wage of Person\nAcme, Inc. || 1\nGlobex || 2", "list of two", &["\"Acme, Inc.\""]);
    warns("E* || x\n|| < Price + 21%", "not a share of Price", &["< Price * (100% + 21%)"]);
}

#[test]
fn rows_of_data_that_are_no_new_thing() {
    warns("D | Person || wage of Person\nAnn || 1\nann || 1", "another Person than \"Ann\"", &[]);
    let with_total = messages(&model("D | Person || wage of Person\nAnn || 1\nBo || 3\nTotal || 4"));
    assert_eq!(with_total, ["This row adds up the others, but \"Total\" counts as one more Person."]);
}

#[test]
fn goals_that_mislead() {
    warns("C+ || y\n|| 2\n## Goal\nMinimize x", "No table says anything", &["Minimize y"]);
    warns("T | x || Solutions\n1 || 1", "at most 1 solution", &["Get all models"]);
    warns("T | x || Solutions\n1 || 12\n## Goal\nGet 5 models", "at most 5 solutions", &["Get all models"]);
}

#[test]
fn what_is_meant_as_it_stands_gets_no_warning() {
    for tables in [
        "E* || x | y\n|| < 1, > 4 | > High, < Low",
        "E* || x\n|| 1,2, 300,400",
        "E* | Day called a | Day called b || load on a\n- | [a..2] || > load on b",
        "E* | Day || work on Day\n> 1 || Yes",
        "C+ | Day || x\n> 1 || 1",
        "C# | Person || x\n- || wage of Person",
        "E* | Day || load on (Day + 1)\n- || > load on Day",
        "E* | Day || load on Day | load on (Day + 1)\n< 3 || > 0 | < 9",
        "E* | Day | work on (Day + 1) || load on Day | load on (Day + 1)\n- | Yes || > 0 | < 9",
        "C+ || load on 1\n|| y\n## U\nC+ || load on 2\n|| x",
        "U || x\n|| min(y, 10, 200) + y % 7 + 7 % -3",
        "E* || Price\n|| Base rate + 2%",
        "E* | Tier || x\nSilver || 1",
        "D | Person || wage of Person\nAnn, Bo || 1\nCy || 2\nTotal || 9",
        "T | x || Solutions\n1 || >= 1",
        "T | x || Solutions\n1 || 1\n2 || 0",
    ] {
        assert_eq!(messages(&model(tables)), [""; 0], "{tables}");
    }
}
