use super::{read, write};
use crate::document::Document;
use crate::language::check::{Question, check};

fn file(content: &str) -> Vec<u8> {
    format!("<definitions xmlns='https://www.omg.org/spec/DMN/20191111/MODEL/'>{content}</definitions>").into_bytes()
}

fn formula(name: &str, feel: &str) -> String {
    format!("<decision name='{name}'><literalExpression><text>{feel}</text></literalExpression></decision>")
}

fn errors(document: &Document) -> Vec<String> {
    check(document, &Question::default())
        .diagnostics
        .into_iter()
        .filter(|it| it.is_error())
        .map(|it| it.message)
        .collect()
}

fn last_cell(document: &Document) -> &str {
    document.tables.last().unwrap().text(2, 1)
}

#[test]
fn feel_is_rewritten_with_its_own_meaning() {
    let double = "<businessKnowledgeModel name='twice'><encapsulatedLogic><formalParameter name='n'/>\
        <literalExpression><text>n * 2</text></literalExpression></encapsulatedLogic></businessKnowledgeModel>";
    for (feel, cell) in [
        ("-2 ** 2 - 2 ** -1 // note", "(-2) ** 2 - 2 ** -1"),
        ("twice(net price + 1)", "(net price + 1) * 2"),
        (r#""a  b – \"c\"" + x"#, r#""a \u0020b \u2013 \"c\"" + x"#),
        ("if car != null then car.age > 3 else false", "if car != null then car.age > 3 else false"),
        (r#"start + duration("P1M") > date("2026-01-31")"#, r#"start + duration("P1M") > date("2026-01-31")"#),
    ] {
        let document = read(&file(&(formula("D", feel) + double))).unwrap();
        assert_eq!((last_cell(&document), errors(&document)), (cell, vec![]));
    }
}

#[test]
fn a_declared_type_stands_and_the_decisions_follow_it() {
    for (declared, feel, expected) in
        [("string", "x + x", "String"), ("number", "x", "Real"), ("date", "x + duration(\"P1D\")", "Date")]
    {
        let input = format!("<inputData name='x'><variable name='x' typeRef='{declared}'/></inputData>");
        let document = read(&file(&(input + &formula("S", "R") + &formula("R", feel)))).unwrap();
        let types: Vec<&str> = document.tables[0].body_rows().map(|row| document.tables[0].text(row, 1)).collect();
        assert_eq!((types, errors(&document)), (vec![expected; 3], vec![]));
    }
}

#[test]
fn an_input_with_no_type_gets_one_from_its_use() {
    for (feel, expected) in [
        ("x + 1 > 2", "Real"),
        ("count(x) > 0", "List of Any"),
        ("\"a\" in x", "List of String"),
        ("x.year > 2000 and x > date(\"2020-01-01\")", "Date"),
        ("x = true or x = \"Yes\"", "Any"),
        ("if x then True else False", "Boolean"),
    ] {
        let document = read(&file(&formula("D", feel))).unwrap();
        let constants = &document.tables[0];
        let declared: Vec<_> =
            constants.body_rows().map(|row| (constants.text(row, 0), constants.text(row, 1))).collect();
        assert_eq!((declared, errors(&document)), (vec![("x", expected), ("D", "Boolean")], vec![]), "{feel}");
    }
}

#[test]
fn an_import_is_read_only_from_the_model_s_own_folder_tree() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("own/below")).unwrap();
    for place in ["outside.dmn", "own/below/rates.dmn"] {
        std::fs::write(folder.path().join(place), file(&formula("Rate", "7"))).unwrap();
    }
    let absolute = folder.path().join("outside.dmn").display().to_string();
    for (location, is_read) in [("below/rates.dmn", true), ("../outside.dmn", false), (&absolute, false)] {
        let (path, import) =
            (folder.path().join("own/model.dmn"), format!("<import name='R' locationURI='{location}'/>"));
        std::fs::write(&path, file(&(import + &formula("D", "R.Rate * 2")))).unwrap();
        let errors = errors(&crate::formats::files::open(&path).unwrap());
        assert_eq!(
            (errors.len(), errors.iter().all(|it| it.contains(location))),
            (usize::from(!is_read), true),
            "{errors:?}"
        );
    }
}

#[test]
fn what_is_not_supported_is_kept_and_named() {
    let script = "<decision name='D'><literalExpression expressionLanguage='groovy'><text>a ? 1 : 2</text></literalExpression></decision>";
    let recursive = "<businessKnowledgeModel name='f'><encapsulatedLogic><formalParameter name='n'/>\
        <literalExpression><text>f(n - 1)</text></literalExpression></encapsulatedLogic></businessKnowledgeModel>";
    for (content, name, kept) in [
        (script.to_owned(), "groovy", "a ? 1 : 2"),
        (formula("D", "f(3)") + recursive, "recursive function f", "f(3)"),
        (formula("D", "D + 1"), "circle", "D + 1"),
        (formula("D", "time(\"01:00:00@Europe/Paris\")"), "time zone", "@Europe/Paris"),
        (formula("D", "lookup(items) + 1"), "function lookup", "lookup(items)"),
        (formula("D", "${list.contains(a)}"), "juel", "list.contains(a)"),
        (formula("D", "1 +"), "ends too soon", "1 +"),
    ] {
        let document = read(&file(&content)).unwrap();
        assert!(matches!(&errors(&document)[..], [only] if only.contains(name)), "{:?}", errors(&document));
        assert!(last_cell(&document).contains(kept));
    }
}

#[test]
fn xml_is_read_in_its_declared_encoding_and_within_limits() {
    let latin = [&b"<?xml version='1.0' encoding='ISO-8859-1'?>"[..], &file(&formula("D", "\"#\""))].concat();
    let latin: Vec<u8> = latin.into_iter().map(|byte| if byte == b'#' { 0xE9 } else { byte }).collect();
    assert_eq!(last_cell(&read(&latin).unwrap()), "\"é\"");
    let entity = [&b"<!DOCTYPE d [<!ENTITY x SYSTEM 'other.txt'>]>"[..], &file(&formula("D", "&x;"))].concat();
    assert!(read(&entity).unwrap_err().message.contains("DOCTYPE"));
    assert!(read(&file(&"<a>".repeat(100_000))).unwrap_err().message.contains("nested"));
}

#[test]
fn export_names_the_tables_that_dmn_cannot_hold() {
    let document = Document::from_text("## Constant\nName | Type\nx | Int\n## Small enough\nE* || x\n|| < 3");
    let refusal = write(&document, &check(&document, &Question::default()).model, "m").unwrap_err();
    assert!(refusal.message.contains("constraints in \"Small enough\""), "{}", refusal.message);
}
