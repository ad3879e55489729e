//! Messages, renaming, reading and help for totals, functions and preferences.

use super::*;
use crate::document::{Document, Place, TableId};
use crate::language::check::{Question, check};
use crate::language::syntax::read_row;

const GLOSSARY: &str = "## Type\nName | Type | Values\nPerson | String | -\nDay | String | Mon, Tue\nMonth | Int | [1..#Day]\n\
    ## Function\nName | Type\nwage of Person | Int\nstock at Month | Int\ncover on Day | Person or null\n\
    ## Constant\nName | Type\nPrice | Real\nCode | String\n## Relation\nName\nPerson is free on Day\n\
    ## People\nD | Person || wage\nAda || 10\n## Person is free on Day\nD | Person || Mon | Tue\nAda || x |\n";
const RULE: TableId = TableId(6);

fn document(rule: &str) -> Document {
    Document::from_text(&format!("{GLOSSARY}## Rule\n{rule}"))
}

fn cells(document: &Document, table: TableId) -> String {
    let rows = document.table(table).unwrap().rows.iter().skip(1);
    rows.map(|row| row.iter().map(|cell| &*cell.text).collect::<Vec<_>>().join("|")).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_spreadsheet_habit_is_accepted_or_shown_the_working_form() {
    for (rule, advice) in [
        ("U || Price\n|| SUMIF(wage of Person, \">1\")", "sum(wage of Person where"),
        ("U || Price\n|| =COUNTIF(A, 1)", "Count a condition"),
        ("U || Code\n|| VLOOKUP(Ada, People, 2)", "data table"),
        ("U || Price\n|| WEEKDAY(today())", "day of week("),
        ("U || Price\n|| IF(Price > 1, 2)", "if(test, value if yes, value if no)"),
        ("U || Price\n|| SUM(wage)", "\"wage of Person\""),
        ("U || Price\n|| rond(1.5)", "\"round\""),
        ("U || Price\n|| sum(wage of Person", "not closed"),
        ("E* | Person || sum(wage of Person)\n- || > 1", "add \"for each Person called"),
        ("E* | Person || max(wage of Person)\n- || > 1", "add \"for each Person called"),
        ("U | Month || stock at Month\n1 || 5\n> 1 || stock at Month - 1", "\"(Month - 1)\""),
        ("E* | Day || Ada is free on Day + 1\n- || Yes", "\"(Day + 1)\""),
        ("E* || Code\n|| starts with BE", "starts with \"BE\""),
        ("E* || today() - 2026-01-01\n|| > 30", "days between"),
        ("U || Price\n|| sum(wage of Person) where Person is free on Mon", "where Person is free on Mon)"),
        ("U || Price\n|| count(Ada is free on Day where Day in [Mon..Tue])", "between Mon and Tue"),
        ("U || Price\n|| count(Ada is free on Day where Day = Mon or Tue)", "in (Mon, Tue)"),
        ("E* | Month || stock at Month\n- || > stock at previous Month", "\"(Month - 1)\""),
        ("E* || Price\n|| (Price > 2) * 5", "if(test, 1, 0)"),
        ("E* || Price\n|| all different", "It is a function"),
        ("S || Price | Penalty\n|| 1 | 2", "\"Weight\""),
        ("D | Person || Monday\nAda || x", "grid"),
        ("E* | Person || count(wage of Person > wage of Person for each Person)\n- || 0", "with itself"),
        ("E* || all different(wage of Person where Person is free on Day)\n|| Yes", "every Day together"),
        ("E* || no overlap(stock at 1, wage of Person)\n|| Yes", "stock at 1 + wage of Person"),
        ("U || Price\n|| MAX(2*0,9;5)", "decimal point"),
        ("U || Code\n|| PROPER(Price)", "not one of the functions"),
        ("E* || Code\n|| begins with \"BE\"", "written in full"),
        ("E* | Day || cover on Day + 1\n- || Ada", "\"(Day + 1)\""),
        ("U | Price || Code\notherwise || a\n## More\nU | Price || Code\n1 || b", "must then agree"),
        ("S || Price | Weight\n|| 1 | -2", "0 or more"),
        ("E* || broken(\"Rul\")\n|| 0", "No preference table"),
    ] {
        let found = check(&document(rule), &Question::default()).diagnostics;
        let said: Vec<String> = found.into_iter().map(|it| it.message + &it.hint.unwrap_or_default()).collect();
        assert!(said.len() == 1 && said[0].contains(advice), "{rule}: {said:?}");
    }
    for test in ["< 10,000", "<> 5", "AND(> 1, < 5)", "= round(1.5)", "not between 1 and 2", "1 or 2"] {
        assert_eq!(check(&document(&format!("E* || =Price\n|| {test}")), &Question::default()).diagnostics, []);
    }
}

#[test]
fn renaming_reaches_totals_grids_short_headers_and_ranges() {
    let original = document(
        "S | Day || count(p is free on Day for each Person called p) | Weight\n> Mon || 1 | sum(wage of Person)",
    );
    let (question, tables) = (Question::default(), original.tables.len() as u32);
    let checked = check(&original, &question);
    let renamed = |old: &str, new: &str| {
        let places = (0..tables)
            .flat_map(|table| (0..5).flat_map(move |row| (0..4).map(move |it| Place::new(TableId(table), row, it))));
        let name = places
            .flat_map(|place| names_in(&checked, &original, place))
            .find(|it| it.text(&checked.model.glossary) == old);
        rename(&checked, &original, &question, &name.unwrap(), new).unwrap().0
    };
    assert!(
        cells(&renamed("Person", "Nurse"), RULE)
            .ends_with("for each Nurse called p)|Weight\n1|> Mon|1|sum(wage of Nurse)")
    );
    assert!(cells(&renamed("Person", "Nurse"), TableId(1)).ends_with("Nurse or null"));
    assert!(cells(&renamed("p", "who"), RULE).contains("count(who is free on Day for each Person called who)"));
    assert!(cells(&renamed("Day", "Date slot"), TableId(0)).ends_with("[1..#Date slot]"));
    assert!(cells(&renamed("wage of Person", "pay for Person"), TableId(4)).starts_with("D|Person|pay for Person"));
    assert!(cells(&renamed("Mon", "Sun"), TableId(5)).starts_with("D|Person|Sun|Tue"));
    assert!(cells(&renamed("Mon", "Sun"), RULE).contains("> Sun"));
    assert_eq!(
        renamed("Person is free on Day", "Person can do Day").table(TableId(5)).unwrap().title(),
        "Person can do Day"
    );
}

#[test]
fn the_new_forms_read_in_plain_english() {
    for (rule, sentence) in [
        (
            "S | Day || count(Person is free on Day) | Weight\n> Mon || >= 4 | 2",
            "For every Day: if Day is after Mon, then preferably the number of times that Person is free on Day (over every Person) is at least 4 (weight 2).",
        ),
        ("E* || all different(cover on Day)\n|| Yes", "Always: cover on Day is different for every Day."),
        ("U | Code || Price\notherwise || 1", "If no other row applies, then Price is 1."),
        ("E* || Code\n|| Not(starts with \"B\")", "Always: Code does not start with \"B\"."),
    ] {
        let model = check(&document(rule), &Question::default()).model;
        assert_eq!(read_row(&model, Place::new(RULE, 2, 0)).as_deref(), Some(sentence));
    }
}

#[test]
fn completion_shows_how_a_function_is_written() {
    let document = document("U || Price\n|| 1");
    let offered =
        complete(&check(&document, &Question::default()), &document, Place::new(RULE, 2, 1), "2 * roundu").suggestions;
    assert_eq!(
        (&*offered[0].text, offered[0].help.map(|it| it.signature)),
        ("roundup(", Some("roundup(number, digits)"))
    );
    assert_eq!(open_call("1 + count distinct(left(Code, 2) & (").map(|it| it.name()), Some("count distinct"));
}

#[test]
fn a_preference_becomes_a_constraint_and_back_with_its_weights() {
    for (weights, as_constraint) in
        [(["1", "1"], "E*|Price\n1|> 1\n2|< 9"), (["5", "1"], "E*|Price|Annotation\n1|> 1|Weight as a preference: 5")]
    {
        let mut document = document(&format!("S || Price | Weight\n|| > 1 | {}\n|| < 9 | {}", weights[0], weights[1]));
        let (before, glossary) = (cells(&document, RULE), check(&document, &Question::default()).model.glossary);
        toggle_preference(&mut document, &glossary, RULE);
        assert!(cells(&document, RULE).starts_with(as_constraint), "{}", cells(&document, RULE));
        toggle_preference(&mut document, &glossary, RULE);
        assert_eq!(cells(&document, RULE), before);
    }
}

#[test]
fn a_list_of_sizes_is_no_preference_table() {
    let sizes = Document::from_text("## Sizes\nS | small\nM | medium");
    assert!(sizes.tables.is_empty());
}
