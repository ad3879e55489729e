use super::{Datum, Reader, Shape, Term, tidied};
use crate::values::lexer::Source;

fn term(feel: &str) -> Term {
    let tidy = tidied(feel);
    let source = Source::new(&tidy);
    Reader::new(&source, source.all(), &|_| None).whole_expression().unwrap_or_else(|_| panic!("{feel}"))
}

const VALUES: [(&str, &str); 36] = [
    ("-2 ** 2 - 2 ** -1 // note", "3.5"),
    ("1 + if 1 > 2 then 10 else 20", "21"),
    ("\"a\" + 1", "null"),
    ("null < 1 or true", "true"),
    ("5 in (1, [2..5), > 7)", "false"),
    ("5 in ]4..6[", "true"),
    ("\"b\" between \"a\" and \"c\"", "true"),
    ("[1, 2, 3][-1] + [1, 2, 3][item > 1][1]", "5"),
    ("[1, 2][3]", "null"),
    ("{rows: [{a: 1, b c: 2}, {a: 3, b c: 4}], r: rows.b c}.r", "[2, 4]"),
    ("{a: 1, b: a + 1}", "{a: 1, b: 2}"),
    ("for i in 1..2, j in [10, 20] return i * j", "[10, 20, 20, 40]"),
    ("every x in [] satisfies false", "true"),
    ("some x in [1, null] satisfies x > 1", "false"),
    ("sort([1, 3, 2], function(a, b) a > b)", "[3, 2, 1]"),
    ("sum([])", "null"),
    ("[mean(1, 2), median([4, 1, 2, 3]), count([null])]", "[1.5, 2.5, 1]"),
    ("distinct values(flatten([[1, [2]], 1]))", "[1, 2]"),
    ("all([true, null])", "null"),
    ("[decimal(2.5, 0), decimal(-3.5, 0), round half down(2.5, 0), floor(-1.25, 1)]", "[2, -4, 2, -1.3]"),
    ("substring(string: \"foobar\", start position: -3, length: 2)", "\"ba\""),
    ("replace(\"a.b\", \"(a)\\\\.\", \"[$1]x\")", "\"[a]xb\""),
    ("split(\"a; b\", \"; ?\")", "[\"a\", \"b\"]"),
    ("upper case([\"one\"])", "\"ONE\""),
    ("number(\"1.000,5\", \".\", \",\")", "1000.5"),
    ("get entries({a: 1})", "[{key: \"a\", value: 1}]"),
    ("date(\"2023-02-29\")", "null"),
    ("time(\"16:00\")", "time(\"16:00:00\")"),
    ("date(\"2026-01-31\") + duration(\"P1M\")", "date(\"2026-02-28\")"),
    ("@\"2021-03-01T00:30:00+01:00\" + @\"P1M\"", "date and time(\"2021-04-01T00:30:00+01:00\")"),
    ("@\"2021-03-01T00:30:00+01:00\" = @\"2021-02-28T23:30:00Z\"", "true"),
    ("@\"2021-03-01T00:30:00+01:00\".day", "1"),
    ("time(\"23:59:59.5\") + duration(\"PT1S\")", "time(\"00:00:00.5\")"),
    ("-duration(\"P1DT0.25S\")", "duration(\"-P1DT0.25S\")"),
    ("years and months duration(date(\"2000-02-29\"), date(\"2026-02-28\")).years", "25"),
    ("[1] instance of list<number>", "true"),
];

#[test]
fn terms_have_the_values_that_dmn_gives_them() {
    for (feel, expected) in VALUES {
        assert_eq!(term(feel).constant().map(|it| it.unwrap().to_string()).as_deref(), Some(expected), "{feel}");
    }
}

#[test]
fn terms_and_values_read_back_as_they_are_written() {
    for (feel, _) in VALUES {
        let (term, again) = (term(feel), term(&term(feel).to_string()));
        assert_eq!(term, again, "{feel}");
        let value = term.constant().unwrap().unwrap();
        assert_eq!(Datum::of(&value.packed(), true), value, "{feel}");
    }
}

#[test]
fn a_value_has_the_shape_that_was_foretold() {
    for (feel, _) in VALUES {
        let (shape, value) = (term(feel).shape(&|_| Shape::Any), term(feel).constant().unwrap().unwrap());
        assert!(shape.holds(&value) && (shape.base().is_none() || value.plain().is_some()), "{feel}: {shape:?}");
    }
}

#[test]
fn what_can_not_be_worked_out_is_refused_and_not_null() {
    for (feel, reason) in [
        ("time(\"10:00:00@Europe/Paris\")", "named time zone"),
        ("matches(\"aa\", \"(a)\\\\1\")", "pattern (a)\\1"),
        ("for i in 1..1000000000 return i", "very long calculation"),
        ("10 ** 10 ** 10000000", "very large number"),
        ("[1..2]", "range as a value"),
    ] {
        assert_eq!(term(feel).constant().unwrap().unwrap_err().0, reason);
    }
    let deep = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    assert_eq!(Datum::read(&deep), None);
}
