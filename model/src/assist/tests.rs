use super::*;
use crate::document::{Document, Place, TableId};
use crate::language::check::{Question, check};
use crate::language::syntax::read_row;

const MODEL: &str = "## Type\nName | Type | Values\nCity | String | Paris, York\nPerson | String | Paris, Ann\n\
    ## Function\nName | Type\nhome of Person | City\nboss of Person | Person\nage of Person | Int\n\
    ## Homes\nD | Person || home of Person\nParis, Ann || Paris\n\
    ## Paris rule\nE* | Person called p | home of (boss of p) || age of Paris | boss of Person\nNot(Paris) | Paris, York || [1..#Person) | Not(p)";

fn table_text(document: &Document, table: u32) -> String {
    let table = document.table(TableId(table)).unwrap();
    table.rows[1..]
        .iter()
        .map(|row| row[table.first_column()..].iter().map(|cell| &*cell.text).collect::<Vec<_>>().join("|"))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Renames the `nth` name in a cell of the last table.
fn renamed(row: usize, column: usize, nth: usize, new: &str) -> Result<Document, String> {
    let (document, question) = (Document::from_text(MODEL), Question::default());
    let checked = check(&document, &question);
    let name = &names_in(&checked, &document, Place::new(TableId(3), row, column))[nth];
    rename(&checked, &document, &question, name, new).map(|(document, _)| document).map_err(|refusal| refusal.message)
}

#[test]
fn a_value_is_renamed_by_meaning_and_not_by_text() {
    let document = renamed(2, 2, 0, "Lyon").unwrap();
    assert_eq!(table_text(&document, 2), "Person|home of Person\nParis, Ann|Lyon");
    assert_eq!(
        table_text(&document, 3),
        "Person called p|home of (boss of p)|age of Paris|boss of Person\nNot(Paris)|Lyon, York|[1..#Person)|Not(p)"
    );
}

#[test]
fn symbols_types_and_variables_are_renamed_in_every_use() {
    let last_table = |document: Result<Document, String>| table_text(&document.unwrap(), 3);
    assert!(last_table(renamed(1, 2, 0, "Person's town")).starts_with("Person called p|(boss of p)'s town|"));
    assert!(
        last_table(renamed(1, 1, 1, "Worker"))
            .ends_with("age of Paris|boss of Worker\nNot(Paris)|Paris, York|[1..#Worker)|Not(p)")
    );
    assert!(
        last_table(renamed(1, 1, 0, "who"))
            .starts_with("Person called who|home of (boss of who)|age of Paris|boss of Person")
    );
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    assert_eq!(
        renamed(1, 2, 0, "home").unwrap_err(),
        "The new name must hold Person, in that order, and no other type."
    );
    assert_eq!(renamed(2, 2, 0, "York").unwrap_err(), "City already has a value \"York\".");
    assert!(renamed(1, 2, 0, "age of Person").unwrap_err().contains("in the glossary twice"));
}

#[test]
fn completion_offers_what_fits_the_cell() {
    let document = Document::from_text(MODEL);
    let checked = check(&document, &Question::default());
    let offered = |row, column, typed| {
        complete(&checked, &document, Place::new(TableId(3), row, column), typed)
            .suggestions
            .into_iter()
            .map(|it| it.text)
            .collect::<Vec<_>>()
    };
    assert_eq!(offered(2, 2, ""), ["Paris", "York", "home of p", "Not("]);
    assert_eq!(offered(2, 4, "Not(a"), ["Ann"]);
    assert_eq!(offered(1, 3, "age o"), ["age of p"]);
}

#[test]
fn rules_read_as_plain_english() {
    let model = check(&Document::from_text(MODEL), &Question::default()).model;
    assert_eq!(
        read_row(&model, Place::new(TableId(3), 2, 0)).unwrap(),
        "For every Person p: if p is not Paris and home of (boss of p) is Paris or York, then age of Paris is at least 1 and less than 2 and boss of p is not p."
    );
    assert_eq!(
        read_row(&model, Place::new(TableId(2), 2, 0)).unwrap(),
        "It is given that home of Paris is Paris and home of Ann is Paris."
    );
}

#[test]
fn quick_fixes_mend_their_mistakes() {
    let mut document = Document::from_text(&format!(
        "{MODEL}\n## New\nE* || City is big | home of Ann | Budget\n|| Yes | Rome | > 2.5"
    ));
    for _ in 0..6 {
        let Some(mistake) = check(&document, &Question::default()).diagnostics.into_iter().next() else { break };
        apply_fix(&mut document, &mistake).unwrap_or_else(|| panic!("no fix for {mistake:?}"));
    }
    let checked = check(&document, &Question::default());
    assert_eq!(checked.diagnostics, []);
    let declared: Vec<_> = checked
        .model
        .glossary
        .symbols
        .iter()
        .skip(3)
        .map(|it| (it.name.as_str(), checked.model.glossary[it.result].name.as_str()))
        .collect();
    assert_eq!(declared, [("City is big", "Boolean"), ("Budget", "Real")]);
}
