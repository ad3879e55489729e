//! The functions on dates, times and durations.

use jiff::civil::Date;

use super::Takes::{Anything, Day, Text};
use super::{Function, Gives, NUMBER, TEXT, Work, function};
use crate::language::feel::moment::Zone;
use crate::language::feel::run::Outcome;
use crate::language::feel::{Datum, Moment, Refusal};
use crate::values::calendar::{self, WEEKDAYS};
use crate::values::temporal::{DAY_SECONDS, date_of, days_of};
use crate::values::{Base, Number, Temporal};

const DATE: Gives = Gives::Plain(Base::Temporal(Temporal::Date));

#[rustfmt::skip]
pub(super) static FUNCTIONS: &[Function] = &[
    Function { name: "date", ways: &["from", "year, month, day"], takes: &[Anything], gives: DATE, work: Work::MayRefuse(date) },
    Function { name: "time", ways: &["from", "hour, minute, second", "hour, minute, second, offset"], takes: &[Anything], gives: Gives::Unknown, work: Work::MayRefuse(time) },
    Function { name: "date and time", ways: &["from", "date, time"], takes: &[Anything], gives: Gives::Unknown, work: Work::MayRefuse(date_and_time) },
    Function { name: "duration", ways: &["from"], takes: &[Text], gives: Gives::Unknown, work: Work::MayRefuse(|it| made(Temporal::Duration, it, |_| None)) },
    Function { name: "today", ways: &[""], takes: &[], gives: DATE, work: Work::Clock(|today| Datum::of(today.value(), false)) },
    Function { name: "now", ways: &[""], takes: &[], gives: Gives::Plain(Base::Temporal(Temporal::DateTime)), work: Work::Clock(|today| Datum::of(&today.now(), false)) },
    function("years and months duration", &["from, to"], &[Day], Gives::Plain(Base::Temporal(Temporal::Months)), months_between),
    function("day of week", &["date"], &[Day], TEXT, |it| Some(Datum::text(WEEKDAYS[calendar::weekday(&it[0].moment()?.date()?.plain()?)?]))),
    function("day of year", &["date"], &[Day], NUMBER, |it| Some(Datum::whole(day(&it[0])?.day_of_year() as usize))),
    function("week of year", &["date"], &[Day], NUMBER, |it| Some(Datum::whole(day(&it[0])?.iso_week_date().week() as usize))),
    function("month of year", &["date"], &[Day], TEXT, |it| Some(Datum::text(&day(&it[0])?.strftime("%B").to_string()))),
];

fn day(value: &Datum) -> Option<Date> {
    date_of(value.moment()?.date()?.count.to_i64()?)
}

/// From a text, or else as `otherwise` makes it.
fn made(kind: Temporal, arguments: &[Datum], otherwise: fn(&[Datum]) -> Option<Moment>) -> Outcome<Option<Datum>> {
    let arguments: Vec<Datum> = arguments.iter().map(Datum::single).cloned().collect();
    let moment = match &arguments[..] {
        [Datum::Text(text)] => Moment::read(kind, text)?,
        _ => otherwise(&arguments),
    };
    Ok(moment.map(Datum::Moment))
}

fn date(arguments: &[Datum]) -> Outcome<Option<Datum>> {
    if arguments.len() > 1 && arguments[0].number().is_some_and(|year| *year < Number::ONE || *year > 9999.into()) {
        return Err(Refusal("year outside 1 to 9999".to_owned()));
    }
    made(Temporal::Date, arguments, |arguments| {
        let [year, month, day] = arguments else { return arguments[0].moment()?.date() };
        let [year, month, day] = [year, month, day].map(|it| it.number()?.to_i64());
        let date = Date::new(year?.try_into().ok()?, month?.try_into().ok()?, day?.try_into().ok()?).ok()?;
        Some(Moment::local(Temporal::Date, days_of(date).into()))
    })
}

fn time(arguments: &[Datum]) -> Outcome<Option<Datum>> {
    made(Temporal::Time, arguments, |arguments| {
        let [hour, minute, second, offset @ ..] = arguments else { return arguments[0].moment()?.time() };
        let below =
            |part: &Datum, limit: i64| part.number().filter(|it| !it.is_negative() && **it < limit.into()).cloned();
        let minutes = below(hour, 24)?.to_i64()? * 60 + below(minute, 60)?.to_i64()?;
        let zone = match offset.first().filter(|it| !it.is_null()) {
            None => Zone::Local,
            Some(offset) => {
                let seconds = offset.moment().filter(|it| it.kind == Temporal::Duration)?.count.to_i64();
                Zone::Offset(seconds.filter(|it| it.abs() < DAY_SECONDS)?)
            }
        };
        Some(Moment { kind: Temporal::Time, count: &below(second, 60)? + &(minutes * 60).into(), zone })
    })
}

fn date_and_time(arguments: &[Datum]) -> Outcome<Option<Datum>> {
    made(Temporal::DateTime, arguments, |arguments| match arguments {
        [date, time] => Some(date.moment()?.date()?.at(time.moment().filter(|it| it.kind == Temporal::Time)?)),
        _ => Some(arguments[0].moment()?.with_time()).filter(|it| it.kind == Temporal::DateTime),
    })
}

fn months_between(arguments: &[Datum]) -> Option<Datum> {
    let (from, to) = (day(&arguments[0])?, day(&arguments[1])?);
    let months = |date: Date| i64::from(date.year()) * 12 + i64::from(date.month());
    let (apart, days) = (months(to) - months(from), i64::from(to.day() - from.day()));
    // The last month counts only once it is full.
    let whole = if apart.signum() == -days.signum() { apart - apart.signum() } else { apart };
    Some(Datum::Moment(Moment::local(Temporal::Months, whole.into())))
}
