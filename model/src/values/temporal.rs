//! Dates, times and durations. Each is a whole number of its unit, so they compare and solve as numbers do.

use jiff::civil::{Date, Time};
use jiff::{Span, ToSpan};

use crate::values::{Number, Operator, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Temporal {
    /// Days since 1970.
    Date,
    /// Seconds since midnight.
    Time,
    /// Seconds since 1970.
    DateTime,
    /// Seconds.
    Duration,
    /// Years and months, which have no fixed length.
    Months,
}

pub const DAY_SECONDS: i64 = 86_400;
const EPOCH: Date = Date::constant(1970, 1, 1);
/// The years 1 to 9999.
const DAYS: (i64, i64) = (-719_162, 2_932_896);

/// Arithmetic with a date, time or duration on at least one side. `None` stands for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reckoning {
    pub operator: Operator,
    pub operands: [Option<Temporal>; 2],
    pub result: Option<Temporal>,
}

impl Temporal {
    pub const ALL: [Self; 5] = [Self::Date, Self::Time, Self::DateTime, Self::Duration, Self::Months];

    pub fn type_name(self) -> &'static str {
        ["Date", "Time", "Date and time", "Duration", "Years and months"][self as usize]
    }

    /// The FEEL function that makes one from text.
    pub fn function(self) -> &'static str {
        ["date", "time", "date and time", "duration", "duration"][self as usize]
    }

    pub fn noun(self) -> &'static str {
        ["date", "time", "date and time", "duration", "number of years and months"][self as usize]
    }

    pub fn example(self) -> &'static str {
        ["2026-12-31", "17:30", "2026-12-31T17:30", "P2DT3H", "P1Y6M"][self as usize]
    }

    pub(crate) fn hint(self) -> String {
        format!("Write it like {}.", self.example())
    }

    pub fn limits(self) -> Option<(i64, i64)> {
        match self {
            Self::Date => Some(DAYS),
            Self::Time => Some((0, DAY_SECONDS - 1)),
            Self::DateTime => Some((DAYS.0 * DAY_SECONDS, (DAYS.1 + 1) * DAY_SECONDS - 1)),
            Self::Duration | Self::Months => None,
        }
    }

    /// What one unit is worth in arithmetic, which is done in seconds.
    pub fn scale(kind: Option<Self>) -> Number {
        (if kind == Some(Self::Date) { DAY_SECONDS } else { 1 }).into()
    }

    /// Reads the ISO 8601 form. A date and time with an offset is converted to UTC.
    pub fn parse(self, text: &str) -> Option<Value> {
        let count = match self {
            Self::Date => days(text)?,
            Self::Time => seconds(text).filter(|_| !text.contains(['+', '-']))?,
            Self::DateTime => match text.split_once(['T', ' ']) {
                Some((day, time)) => days(day)? * DAY_SECONDS + seconds(time)?,
                None => days(text)? * DAY_SECONDS,
            },
            Self::Duration | Self::Months => {
                let text = text.trim_start_matches('-').starts_with('P').then(|| text.to_ascii_uppercase())?;
                let span: Span = text.parse().ok()?;
                let calendar = text.split('T').next().unwrap_or_default();
                let has_fraction = [span.get_milliseconds(), span.get_microseconds(), span.get_nanoseconds()] != [0; 3];
                let has_months = calendar.contains(['Y', 'M']);
                if has_fraction || has_months != (self == Self::Months) || has_months && text.contains(['W', 'D', 'T'])
                {
                    return None;
                }
                let days = i64::from(span.get_weeks()) * 7 + i64::from(span.get_days());
                let seconds = (days * 24 + i64::from(span.get_hours())) * 3600 + span.get_minutes() * 60;
                i64::from(span.get_years()) * 12 + i64::from(span.get_months()) + seconds + span.get_seconds()
            }
        };
        Some(Value::Temporal(self, count.into()))
    }

    /// The duration of `30 days` or `1 year`.
    pub fn counted(count: &Number, unit: &str) -> Option<Value> {
        let fixed = [("week", 7 * DAY_SECONDS), ("day", DAY_SECONDS), ("hour", 3600), ("minute", 60), ("second", 1)];
        let units = fixed
            .map(|it| (Self::Duration, it))
            .into_iter()
            .chain([("year", 12), ("month", 1)].map(|it| (Self::Months, it)));
        let (kind, (_, size)) =
            { units }.find(|(_, (name, _))| name.eq_ignore_ascii_case(unit.trim_end_matches(['s', 'S'])))?;
        Some(count * &size.into()).filter(Number::is_whole).map(|count| Value::Temporal(kind, count))
    }

    pub fn write(self, count: &Number) -> String {
        let Some(count) = count.floor().to_i64() else { return format!("{count} (too large for a {})", self.noun()) };
        let units = |sizes: &[(u64, &str)], mut left: u64| {
            let mut text = String::new();
            for &(size, unit) in sizes {
                text += &if left >= size { format!("{}{unit}", left / size) } else { String::new() };
                left %= size;
            }
            text
        };
        let (sign, size, day) = (if count < 0 { "-" } else { "" }, count.unsigned_abs(), DAY_SECONDS as u64);
        match self {
            Self::Date => date_of(count).map_or_else(|| format!("day {count}"), |date| date.to_string()),
            Self::Time => format!("{:02}:{:02}:{:02}", count / 3600, count / 60 % 60, count % 60),
            Self::DateTime => {
                let (day, time) = (count.div_euclid(DAY_SECONDS), count.rem_euclid(DAY_SECONDS));
                format!("{}T{}", Self::Date.write(&day.into()), Self::Time.write(&time.into()))
            }
            Self::Months if count == 0 => "P0M".to_owned(),
            Self::Months => format!("{sign}P{}", units(&[(12, "Y"), (1, "M")], size)),
            Self::Duration if count == 0 => "PT0S".to_owned(),
            Self::Duration => {
                let time = units(&[(3600, "H"), (60, "M"), (1, "S")], size % day);
                format!("{sign}P{}{}{time}", units(&[(day, "D")], size), if time.is_empty() { "" } else { "T" })
            }
        }
    }
}

fn days(text: &str) -> Option<i64> {
    let date: Date = text.parse().ok().filter(|_| text.len() == 10 && text.as_bytes()[4] == b'-')?;
    Some(days_of(date))
}

pub(crate) fn days_of(date: Date) -> i64 {
    date.duration_since(EPOCH).as_secs() / DAY_SECONDS
}

pub(crate) fn date_of(days: i64) -> Option<Date> {
    EPOCH.checked_add(Span::new().try_days(days).ok()?).ok()
}

fn seconds(text: &str) -> Option<i64> {
    let (clock, offset) = match text.find(['+', '-']) {
        Some(sign) => (&text[..sign], seconds(&text[sign + 1..])? * if text[sign..].starts_with('-') { -1 } else { 1 }),
        None => (text.strip_suffix('Z').unwrap_or(text), 0),
    };
    let padding = if clock.find(':')? == 1 { "0" } else { "" };
    let time = format!("{padding}{clock}").parse::<Time>().ok().filter(|time| time.subsec_nanosecond() == 0)?;
    Some(time.duration_since(Time::midnight()).as_secs() - offset).filter(|_| !clock.contains(['[', '@']))
}

impl Reckoning {
    /// `None` where FEEL gives the operation no meaning.
    pub fn of(operator: Operator, left: Option<Temporal>, right: Option<Temporal>) -> Option<Self> {
        use Operator::{Add, Divide, Max, Min, Multiply, Subtract};
        use Temporal::{Date, DateTime, Duration, Months, Time};
        let result = match (operator, left, right) {
            (Min | Max, Some(_), _) if left == right => left,
            (Add | Subtract, Some(Duration | Months), _) if left == right => left,
            (Divide, Some(Duration | Months), _) if left == right => None,
            (Subtract, Some(Date | DateTime), Some(Date | DateTime)) | (Subtract, Some(Time), Some(Time)) => {
                Some(Duration)
            }
            (Add | Subtract, Some(Date | DateTime), Some(Duration | Months))
            | (Add | Subtract, Some(Time), Some(Duration))
            | (Multiply | Divide, Some(Duration | Months), None) => left,
            (Add, Some(Duration | Months), Some(Date | DateTime))
            | (Add, Some(Duration), Some(Time))
            | (Multiply, None, Some(Duration | Months)) => right,
            _ => return None,
        };
        Some(Self { operator, operands: [left, right], result })
    }

    /// Whether it moves a date by months, which takes a calendar and not a sum.
    pub fn needs_calendar(self) -> bool {
        self.operands.contains(&Some(Temporal::Months))
            && matches!(self.result, Some(Temporal::Date | Temporal::DateTime))
    }

    /// The 31st plus a month is the last day of a shorter month.
    pub fn by_calendar(self, left: &Number, right: &Number) -> Option<Value> {
        let (moment, months) = if self.operands[0] == Some(Temporal::Months) { (right, left) } else { (left, right) };
        let months = if self.operator == Operator::Subtract { -months } else { months.clone() };
        let (moment, per_day) = (moment.to_i64()?, if self.result == Some(Temporal::Date) { 1 } else { DAY_SECONDS });
        let months = months.to_i64().filter(|months| months.abs() < 120_000)?;
        let moved = date_of(moment.div_euclid(per_day))?.checked_add(months.months()).ok()?;
        let count = days_of(moved) * per_day + moment.rem_euclid(per_day);
        Some(Value::Temporal(self.result?, count.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn iso_text_reads_and_writes_back() {
        let read = |text: &str| Temporal::ALL.into_iter().find_map(|kind| kind.parse(text)).map(|it| it.to_string());
        for text in ["2024-02-29", "07:05:09", "1969-12-31T23:59:59", "P2DT3H4S", "-PT90S", "P1Y6M", "P0M"] {
            assert_eq!(read(text).as_deref(), Some(if text == "-PT90S" { "-PT1M30S" } else { text }));
        }
        assert_eq!(read("2024-01-01T00:30:00+01:00").as_deref(), Some("2023-12-31T23:30:00"));
        for text in ["2023-02-29", "25:00", "P1M1D", "20240101", "12", "3 days", "10:00:00@Europe/Paris"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
