//! Dates, times and durations as FEEL has them: with an offset from UTC, and with parts of a second.

use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

use regex::Regex;

use super::{Datum, Refusal};
use crate::values::temporal::DAY_SECONDS;
use crate::values::{Number, Operator, Reckoning, Temporal, Value, calendar};

#[derive(Clone, Debug, PartialEq)]
pub struct Moment {
    pub kind: Temporal,
    /// In the kind's unit, as the local clock shows it.
    pub count: Number,
    pub zone: Zone,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Zone {
    Local,
    /// Seconds ahead of UTC.
    Offset(i64),
    /// A symbol holds local times and UTC alike, so its value goes with either.
    Unstated,
}

static TIME: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"^([0-9]{2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))?([zZ]|[+-][0-9]{2}:[0-9]{2})?$").ok()
});
static DURATION: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(
        r"^(-?)P(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+\.?[0-9]*)S)?)?$",
    )
    .ok()
});

fn remainder(number: &Number, divisor: i64) -> Number {
    number - &(&quotient(number, divisor) * &divisor.into())
}

fn quotient(number: &Number, divisor: i64) -> Number {
    number.divide(&divisor.into()).unwrap_or(Number::ZERO).floor()
}

impl Moment {
    pub fn local(kind: Temporal, count: Number) -> Self {
        Self { kind, count, zone: Zone::Local }
    }

    pub(super) fn held(kind: Temporal, count: Number) -> Self {
        Self { kind, count, zone: if kind == Temporal::DateTime { Zone::Unstated } else { Zone::Local } }
    }

    /// What a text in ISO form seems to be.
    pub(super) fn kind_of(text: &str) -> Temporal {
        match text.trim_start_matches('-').split_once(':') {
            _ if text.trim_start_matches('-').starts_with('P') => Temporal::Duration,
            None => Temporal::Date,
            Some((before, _)) if before.len() > 2 => Temporal::DateTime,
            Some(_) => Temporal::Time,
        }
    }

    /// As our own cells write it.
    pub(super) fn read_loosely(text: &str) -> Option<Self> {
        let kind = Some(Self::kind_of(text)).filter(|_| !text.contains('+') && text.matches(':').count() < 3)?;
        Some(Self::local(kind, kind.parse(text)?.magnitude()?.clone()))
    }

    /// `None` for a text that is no such thing.
    pub(super) fn read(kind: Temporal, text: &str) -> Result<Option<Self>, Refusal> {
        Ok(Self::read_standard(kind, text)?.or_else(|| Self::read_loosely(text).filter(|it| it.kind == kind)))
    }

    /// Whether we read it though FEEL doesn't, as with `7:20` or `P1W`.
    pub fn is_nonstandard(text: &str) -> bool {
        Self::read_loosely(text).is_some_and(|it| Self::read_standard(it.kind, text) == Ok(None))
    }

    fn read_standard(kind: Temporal, text: &str) -> Result<Option<Self>, Refusal> {
        let year = text.split('-').next().unwrap_or_default();
        let has_year = matches!(kind, Temporal::Date | Temporal::DateTime) && text.contains('-');
        if text.contains(['@', '[']) {
            return Err(Refusal("named time zone".to_owned()));
        } else if has_year && (year.is_empty() || year.len() > 4 && year.bytes().all(|it| it.is_ascii_digit())) {
            return Err(Refusal("year outside 1 to 9999".to_owned()));
        }
        let day = |text: &str| Self::read_loosely(text).filter(|it| it.kind == Temporal::Date && text.len() == 10);
        Ok(match (kind, text.split_once('T')) {
            (Temporal::Date, _) => day(text),
            (Temporal::Time, _) => {
                Self::read_time(text).map(|it| Self { count: remainder(&it.count, DAY_SECONDS), ..it })
            }
            (Temporal::DateTime, Some((date, time))) => {
                day(date).zip(Self::read_time(time)).map(|(it, time)| it.at(&time))
            }
            (Temporal::DateTime, None) => day(text).map(|it| it.with_time()),
            _ => Self::read_duration(text),
        })
    }

    fn read_time(text: &str) -> Option<Self> {
        let found = TIME.as_ref()?.captures(text)?;
        let (hours, minutes, seconds) = (
            found[1].parse::<i64>().ok()?,
            found[2].parse::<i64>().ok()?,
            Number::parse(found.get(3).map_or("0", |it| it.as_str()))?,
        );
        let count = &seconds + &(hours * 3600 + minutes * 60).into();
        let zone = match found.get(4).map(|it| it.as_str()) {
            None => Zone::Local,
            Some("z" | "Z") => Zone::Offset(0),
            Some(offset) => {
                let size = offset[1..3].parse::<i64>().ok()? * 3600 + offset[4..].parse::<i64>().ok()? * 60;
                Zone::Offset(Some(size).filter(|it| *it <= 18 * 3600)? * if offset.starts_with('-') { -1 } else { 1 })
            }
        };
        let is_valid = minutes < 60 && seconds < 60.into() && count <= DAY_SECONDS.into();
        is_valid.then_some(Self { kind: Temporal::Time, count, zone })
    }

    fn read_duration(text: &str) -> Option<Self> {
        let found = DURATION.as_ref()?.captures(text).filter(|_| !text.ends_with('T'))?;
        let total = |first: usize, sizes: &[i64]| {
            let amount = |index| Number::parse(found.get(index)?.as_str().trim_end_matches('.'));
            let amounts = (first..).zip(sizes).filter_map(|(index, &size)| Some(&amount(index)? * &size.into()));
            amounts.reduce(|sum, it| &sum + &it).map(|size| if found[1].is_empty() { size } else { -&size })
        };
        match (total(2, &[12, 1]), total(4, &[DAY_SECONDS, 3600, 60, 1])) {
            (Some(months), None) => Some(Self::local(Temporal::Months, months)),
            (None, Some(seconds)) => Some(Self::local(Temporal::Duration, seconds)),
            _ => None,
        }
    }

    /// `None` if that would lose its offset or a part of a second.
    pub(super) fn plain(&self) -> Option<Value> {
        let is_plain = self.count.is_whole() && !matches!(self.zone, Zone::Offset(_));
        is_plain.then(|| Value::Temporal(self.kind, self.count.clone()))
    }

    /// The same instant as a plain value.
    pub fn in_utc(&self) -> Option<Value> {
        if self.kind == Temporal::DateTime { Self::local(self.kind, self.instant()).plain() } else { self.plain() }
    }

    pub(super) fn date(&self) -> Option<Self> {
        let days = match self.kind {
            Temporal::Date => self.count.clone(),
            Temporal::DateTime => quotient(&self.count, DAY_SECONDS),
            _ => return None,
        };
        Some(Self::local(Temporal::Date, days))
    }

    /// A date's time is midnight in UTC.
    pub(super) fn time(&self) -> Option<Self> {
        let zone = if self.zone == Zone::Unstated { Zone::Local } else { self.zone };
        match self.kind {
            Temporal::Date => Some(Self { kind: Temporal::Time, count: Number::ZERO, zone: Zone::Offset(0) }),
            Temporal::Duration | Temporal::Months => None,
            _ => Some(Self { kind: Temporal::Time, count: remainder(&self.count, DAY_SECONDS), zone }),
        }
    }

    /// For a date.
    pub(super) fn at(&self, time: &Self) -> Self {
        Self { kind: Temporal::DateTime, count: &self.instant() + &time.count, zone: time.zone }
    }

    pub(super) fn with_time(&self) -> Self {
        if self.kind == Temporal::Date { Self::local(Temporal::DateTime, self.instant()) } else { self.clone() }
    }

    /// In seconds, or in months.
    fn instant(&self) -> Number {
        let offset = if let Zone::Offset(seconds) = self.zone { seconds } else { 0 };
        &(&self.count * &Temporal::scale(Some(self.kind))) - &offset.into()
    }

    /// A local time is no instant, so it can't be set against one.
    fn goes_with(&self, other: &Self) -> bool {
        let zone = |it: &Self| if it.kind == Temporal::Date { Zone::Unstated } else { it.zone };
        !matches!((zone(self), zone(other)), (Zone::Local, Zone::Offset(_)) | (Zone::Offset(_), Zone::Local))
    }

    pub(super) fn order(&self, other: &Self) -> Option<Ordering> {
        let is_alike = self.with_time().kind == other.with_time().kind && self.goes_with(other);
        // FEEL tells times apart to the millisecond.
        let milliseconds = |it: &Self| (&it.instant() * &1000.into()).floor();
        is_alike.then(|| milliseconds(self).cmp(&milliseconds(other)))
    }

    pub(super) fn property(&self, name: &str) -> Option<Datum> {
        let size = self.count.abs();
        let signed = |part: Number| if self.count.is_negative() { -&part } else { part };
        let day = || self.date()?.plain();
        let clock = || self.time().map(|it| it.count);
        Some(Datum::Number(match (self.kind, name) {
            (Temporal::Months, "years") => signed(quotient(&size, 12)),
            (Temporal::Months, "months") => signed(remainder(&size, 12)),
            (Temporal::Duration, "days") => signed(quotient(&size, DAY_SECONDS)),
            (Temporal::Duration, "hours") => signed(remainder(&quotient(&size, 3600), 24)),
            (Temporal::Duration, "minutes") => signed(remainder(&quotient(&size, 60), 60)),
            (Temporal::Duration, "seconds") => signed(remainder(&size, 60)),
            (_, "year") => calendar::year_month_day(&day()?)?[0].into(),
            (_, "month") => calendar::year_month_day(&day()?)?[1].into(),
            (_, "day") => calendar::year_month_day(&day()?)?[2].into(),
            (_, "weekday") => (calendar::weekday(&day()?)? as i64 + 1).into(),
            (_, "hour") => quotient(&clock()?, 3600),
            (_, "minute") => remainder(&quotient(&clock()?, 60), 60),
            (_, "second") => remainder(&clock()?, 60),
            (_, "time offset") if let Zone::Offset(seconds) = self.zone => {
                return Some(Datum::Moment(Self::local(Temporal::Duration, seconds.into())));
            }
            _ => return None,
        }))
    }

    /// Arithmetic with one on at least one side. Months are added on the local calendar.
    pub(super) fn reckon(operator: Operator, left: &Datum, right: &Datum) -> Option<Datum> {
        let (first, second) = (left.moment(), right.moment());
        let how = Reckoning::of(operator, first.map(|it| it.kind), second.map(|it| it.kind))?;
        let has_day = |it: &&Self| it.kind.limits().is_some();
        let amount = |side: &Datum| match side {
            Datum::Moment(it) => Some(&it.count * &Temporal::scale(Some(it.kind))),
            _ => side.number().cloned(),
        };
        if let Some((first, second)) = first.filter(has_day).zip(second.filter(has_day)) {
            // A date counts as its midnight in UTC.
            let is_local = |it: &Self| it.kind != Temporal::Date && it.zone == Zone::Local;
            let is_fit =
                first.goes_with(second) && (first.kind == second.kind || !is_local(first) && !is_local(second));
            return is_fit
                .then(|| Datum::Moment(Self::local(Temporal::Duration, &first.instant() - &second.instant())));
        }
        let (left, right, start) = (amount(left)?, amount(right)?, first.filter(has_day).or(second.filter(has_day)));
        let result = match operator {
            _ if how.needs_calendar() => {
                let (fraction, whole) =
                    (&start?.count - &start?.count.floor(), |it: Option<&Self>| Some(it?.count.floor()));
                let moved = how.by_calendar(&whole(first)?, &whole(second)?)?;
                return Some(Datum::Moment(Self { count: moved.magnitude()? + &fraction, ..start?.clone() }));
            }
            Operator::Add => &left + &right,
            Operator::Subtract => &left - &right,
            Operator::Multiply => &left * &right,
            _ => left.divide(&right)?,
        };
        let Some(kind) = how.result else { return Some(Datum::Number(result)) };
        let towards_zero = |it: Number| if it.is_negative() { it.ceil() } else { it.floor() };
        let count = match kind {
            Temporal::Date => quotient(&result, DAY_SECONDS),
            Temporal::Time => remainder(&result, DAY_SECONDS),
            Temporal::Months => towards_zero(result),
            _ => towards_zero(&result * &NANOSECONDS.into()).divide(&NANOSECONDS.into())?,
        };
        Some(Datum::Moment(Self { kind, count, zone: start.map_or(Zone::Local, |it| it.zone) }))
    }
}

const NANOSECONDS: i64 = 1_000_000_000;

/// In ISO form.
impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let is_backwards = self.kind == Temporal::Duration && self.count.is_negative();
        let size = if is_backwards { self.count.abs() } else { self.count.clone() };
        let (whole, fraction) = (self.kind.write(&size), (&size - &size.floor()).to_string());
        let fraction = fraction.trim_start_matches('0');
        out.write_str(if is_backwards { "-" } else { "" })?;
        match whole.strip_suffix('S') {
            _ if self.kind != Temporal::Duration || fraction.is_empty() => write!(out, "{whole}{fraction}"),
            Some(seconds) => write!(out, "{seconds}{fraction}S"),
            None => write!(out, "{whole}{}0{fraction}S", if whole.contains('T') { "" } else { "T" }),
        }?;
        match self.zone {
            Zone::Offset(0) => out.write_str("Z"),
            Zone::Offset(seconds) => {
                let clock = Temporal::Time.write(&seconds.abs().into());
                write!(out, "{}{}", if seconds < 0 { '-' } else { '+' }, clock.strip_suffix(":00").unwrap_or(&clock))
            }
            Zone::Local | Zone::Unstated => Ok(()),
        }
    }
}
