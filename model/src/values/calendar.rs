//! The parts of a date, and today's.

use std::sync::OnceLock;

use jiff::civil::Date;
use jiff::{ToSpan, Zoned};

use super::temporal::{DAY_SECONDS, date_of, days_of};
use super::{Number, Temporal, Value};

pub const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// What `today()` gives. It stays the same once it has been read.
#[derive(Clone, Debug, Default)]
pub struct Today {
    given: Option<Value>,
    read: OnceLock<Value>,
    /// Seconds since midnight.
    clock: OnceLock<i64>,
}

impl Today {
    /// With `None` it follows the clock.
    pub fn new(given: Option<Value>) -> Self {
        Self { given, ..Self::default() }
    }

    pub fn value(&self) -> &Value {
        self.read.get_or_init(|| self.given.clone().unwrap_or_else(|| date_value(Zoned::now().date())))
    }

    /// Today, at the time of the first asking.
    pub fn now(&self) -> Value {
        let clock =
            self.clock.get_or_init(|| Zoned::now().time().duration_since(jiff::civil::Time::midnight()).as_secs());
        Value::Temporal(Temporal::DateTime, (day_number(self.value()).unwrap_or(0) * DAY_SECONDS + clock).into())
    }

    /// `None` if nothing has asked for it.
    pub fn if_used(&self) -> Option<&Value> {
        self.read.get()
    }

    /// For a new solve of a model that may have been read yesterday.
    pub fn afresh(&self) -> Self {
        let fresh = Self::new(self.given.clone());
        self.if_used().inspect(|_| _ = fresh.value());
        self.clock.get().inspect(|_| _ = fresh.now());
        fresh
    }
}

fn date_value(date: Date) -> Value {
    Value::Temporal(Temporal::Date, days_of(date).into())
}

/// Days since 1970, of a date or of a date and time.
pub fn day_number(value: &Value) -> Option<i64> {
    match value {
        Value::Temporal(Temporal::Date, days) => days.to_i64(),
        Value::Temporal(Temporal::DateTime, seconds) => Some(seconds.to_i64()?.div_euclid(DAY_SECONDS)),
        _ => None,
    }
}

pub fn year_month_day(value: &Value) -> Option<[i64; 3]> {
    let date = date_of(day_number(value)?)?;
    Some([date.year().into(), date.month().into(), date.day().into()])
}

/// From 0 for Monday. 1970 began on a Thursday.
pub fn weekday(value: &Value) -> Option<usize> {
    Some((day_number(value)? + 3).rem_euclid(7) as usize)
}

/// As people count their age.
pub fn whole_years(from: &Value, to: &Value) -> Option<i64> {
    let (from, to) = (year_month_day(from)?, year_month_day(to)?);
    let (first, last, sign) = if from <= to { (from, to, 1) } else { (to, from, -1) };
    Some(sign * (last[0] - first[0] - i64::from(last[1..] < first[1..])))
}

/// As in a spreadsheet, month 13 is next January, and day 0 is the last of the month before.
pub fn date_from(parts: [&Number; 3]) -> Option<Value> {
    let [year, month, day] = parts.map(|part| part.floor().to_i64().filter(|it| it.abs() < 100_000));
    let new_year = Date::new(i16::try_from(year?).ok()?, 1, 1).ok()?;
    let date = new_year.checked_add((month? - 1).months()).ok()?.checked_add((day? - 1).days()).ok()?;
    (date.year() >= 1).then(|| date_value(date))
}
