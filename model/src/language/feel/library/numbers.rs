//! The functions on numbers.

use super::Takes::{Anything, Number as Amount, Several, Text};
use super::{BOOLEAN, Function, Gives, NUMBER, function};
use crate::language::feel::{Datum, Moment};
use crate::values::{Number, Rounding};

const ROUNDED: &[&str] = &["n", "n, scale"];
/// The digits that FEEL's numbers have room for.
const SCALES: std::ops::RangeInclusive<i64> = -6111..=6176;

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    function("decimal", &["n, scale"], &[Amount], NUMBER, |it| rounded(it, Rounding::HalfToEven)),
    function("floor", ROUNDED, &[Amount], NUMBER, |it| rounded(it, if is_negative(it) { Rounding::AwayFromZero } else { Rounding::TowardsZero })),
    function("ceiling", ROUNDED, &[Amount], NUMBER, |it| rounded(it, if is_negative(it) { Rounding::TowardsZero } else { Rounding::AwayFromZero })),
    function("round up", ROUNDED, &[Amount], NUMBER, |it| rounded(it, Rounding::AwayFromZero)),
    function("round down", ROUNDED, &[Amount], NUMBER, |it| rounded(it, Rounding::TowardsZero)),
    function("round half up", ROUNDED, &[Amount], NUMBER, |it| rounded(it, Rounding::Nearest)),
    function("round half down", ROUNDED, &[Amount], NUMBER, |it| rounded(it, Rounding::HalfTowardsZero)),
    function("abs", &["n"], &[Anything], Gives::AnItem, |it| size(it[0].single())),
    function("modulo", &["dividend, divisor"], &[Amount], NUMBER, |it| modulo(it[0].number()?, it[1].number()?).map(Datum::Number)),
    function("sqrt", &["number"], &[Amount], NUMBER, |it| root(it[0].number()?)),
    function("log", &["number"], &[Amount], NUMBER, |it| estimate(it[0].number()?.to_f64().ln())),
    function("exp", &["number"], &[Amount], NUMBER, |it| estimate(it[0].number()?.to_f64().exp())),
    function("odd", &["number"], &[Amount], BOOLEAN, |it| leaves(it, Number::ONE)),
    function("even", &["number"], &[Amount], BOOLEAN, |it| leaves(it, Number::ZERO)),
    function("number", &["from", "from, grouping separator, decimal separator"], &[Text, Anything], NUMBER, read),
    function("sum", &["list..."], &[Several], NUMBER, |it| Some(Datum::Number(sum(&numbers(it)?)))),
    function("product", &["list..."], &[Several], NUMBER, product),
    function("mean", &["list..."], &[Several], NUMBER, |it| mean(&numbers(it)?).map(Datum::Number)),
    function("median", &["list..."], &[Several], NUMBER, median),
    function("stddev", &["list..."], &[Several], NUMBER, deviation),
    function("mode", &["list..."], &[Several], Gives::SomeItems, commonest),
];

fn is_negative(arguments: &[Datum]) -> bool {
    arguments[0].number().is_some_and(Number::is_negative)
}

fn rounded(arguments: &[Datum], how: Rounding) -> Option<Datum> {
    let digits = arguments.get(1).map_or(Some(&Number::ZERO), Datum::number)?;
    digits.floor().to_i64().filter(|it| SCALES.contains(it))?;
    how.apply(arguments[0].number()?, digits).map(Datum::Number)
}

fn size(value: &Datum) -> Option<Datum> {
    match value {
        Datum::Moment(it) if it.kind.limits().is_none() => Some(Datum::Moment(Moment::local(it.kind, it.count.abs()))),
        _ => Some(Datum::Number(value.number()?.abs())),
    }
}

fn modulo(dividend: &Number, divisor: &Number) -> Option<Number> {
    Some(dividend - &(divisor * &dividend.divide(divisor)?.floor()))
}

fn leaves(arguments: &[Datum], rest: Number) -> Option<Datum> {
    Some(Datum::Bool(modulo(arguments[0].number()?, &2.into())? == rest))
}

fn root(number: &Number) -> Option<Datum> {
    number.power(&Number::ONE.divide(&2.into())?).ok()?.map(Datum::Number)
}

fn estimate(number: f64) -> Option<Datum> {
    Number::parse(&format!("{number:e}")).map(Datum::Number)
}

fn read(arguments: &[Datum]) -> Option<Datum> {
    let sign = |position: usize, allowed: &[&str]| match arguments.get(position) {
        None | Some(Datum::Null) => Some(None),
        Some(sign) => sign.words().filter(|it| allowed.contains(it)).map(Some),
    };
    let (grouping, point) = (sign(1, &[" ", ",", "."])?, sign(2, &[",", "."])?);
    let text = arguments[0].words().filter(|_| grouping.is_none() || grouping != point)?;
    let digits = grouping.map_or(text.to_owned(), |it| text.replace(it, "")).replace(point.unwrap_or("."), ".");
    Number::parse(&digits).map(Datum::Number)
}

/// `None` unless there are some, and nothing else.
fn numbers(arguments: &[Datum]) -> Option<Vec<Number>> {
    arguments[0].items().iter().map(|it| it.number().cloned()).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
}

fn sum(numbers: &[Number]) -> Number {
    numbers.iter().fold(Number::ZERO, |sum, it| &sum + it)
}

fn product(arguments: &[Datum]) -> Option<Datum> {
    let times = |product: Number, it: &Number| Some(&product * it).filter(|it| !it.is_huge());
    numbers(arguments)?.iter().try_fold(Number::ONE, times).map(Datum::Number)
}

fn mean(numbers: &[Number]) -> Option<Number> {
    sum(numbers).divide(&(numbers.len() as i64).into())
}

fn median(arguments: &[Datum]) -> Option<Datum> {
    let mut sorted = numbers(arguments)?;
    sorted.sort();
    mean(&sorted[(sorted.len() - 1) / 2..=sorted.len() / 2]).map(Datum::Number)
}

/// That of a sample.
fn deviation(arguments: &[Datum]) -> Option<Datum> {
    let numbers = numbers(arguments)?;
    let mean = mean(&numbers)?;
    let squares: Vec<Number> = numbers.iter().map(|it| it - &mean).map(|it| &it * &it).collect();
    root(&sum(&squares).divide(&(numbers.len() as i64 - 1).into())?)
}

fn commonest(arguments: &[Datum]) -> Option<Datum> {
    let mut sorted = if arguments[0].items().is_empty() { Vec::new() } else { numbers(arguments)? };
    sorted.sort();
    let most = sorted.chunk_by(Number::eq).map(<[_]>::len).max();
    Some(Datum::list(
        sorted.chunk_by(Number::eq).filter(|it| Some(it.len()) == most).map(|it| Datum::Number(it[0].clone())),
    ))
}
