//! The functions on contexts.

use super::Takes::{Anything, List, Text};
use super::{Function, Gives, Work, function};
use crate::language::feel::run::Outcome;
use crate::language::feel::{Datum, Refusal};

type Entries = Vec<(String, Datum)>;

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    function("get value", &["m, key", "context, key"], &[Anything, Text], Gives::Unknown, |it| it[0].single().entry(it[1].words()?).cloned()),
    function("get entries", &["m", "context"], &[Anything], Gives::List(None), |it| Some(Datum::list(entries(it[0].single())?.into_iter().map(pair)))),
    function("context", &["entries"], &[List], Gives::Unknown, from_pairs),
    function("context merge", &["contexts"], &[List], Gives::Unknown, |it| merged(it[0].items())),
    Function { name: "context put", ways: &["context, key, value"], takes: &[Anything], gives: Gives::Unknown, work: Work::MayRefuse(put) },
];

fn entries(record: &Datum) -> Option<Entries> {
    matches!(record, Datum::Record(_)).then(|| record.entries().to_vec())
}

fn pair((key, value): (String, Datum)) -> Datum {
    Datum::Record([("key".to_owned(), Datum::text(&key)), ("value".to_owned(), value)].into())
}

fn from_pairs(arguments: &[Datum]) -> Option<Datum> {
    let entry =
        |it: &Datum| Some(Datum::Record([(it.entry("key")?.words()?.to_owned(), it.entry("value")?.clone())].into()));
    let records: Vec<Datum> = arguments[0].items().iter().map(entry).collect::<Option<_>>()?;
    merged(&records).filter(|it| it.entries().len() == records.len())
}

fn merged(records: &[Datum]) -> Option<Datum> {
    let all: Vec<Entries> = records.iter().map(entries).collect::<Option<_>>()?;
    let last_of_each: indexmap::IndexMap<String, Datum> = all.into_iter().flatten().collect();
    Some(Datum::Record(last_of_each.into_iter().collect()))
}

fn put(arguments: &[Datum]) -> Outcome<Option<Datum>> {
    if matches!(arguments[1], Datum::List(_)) {
        return Err(Refusal("context put with a list of keys".to_owned()));
    }
    let entry = arguments[1].words().map(|key| Datum::Record([(key.to_owned(), arguments[2].clone())].into()));
    Ok(entry.and_then(|entry| merged(&[arguments[0].clone(), entry])))
}
