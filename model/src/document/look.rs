//! What a cell's format means to us: its colour, and whether it makes a number a date.

use calamine::{ExcelDateTime, ExcelDateTimeType};

use super::{Cell, Stored};
use crate::values::spelling::Spelling;
use crate::values::temporal::DAY_SECONDS;
use crate::values::{NumberFormat, Temporal};

/// The serial number of 1 January 1970.
const EPOCH_SERIAL: f64 = 25_569.0;
/// Before 1 March 1900, spreadsheets count a leap day that never was.
const FIRST_SOUND_SERIAL: f64 = 61.0;
/// 1 January 10000.
const END_SERIAL: f64 = 2_958_466.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Look {
    /// Red, green and blue.
    pub fill: Option<[u8; 3]>,
    pub shown: Shown,
    /// The format "Text", under which whatever is typed stays as it is.
    pub is_text: bool,
    pub format: Option<NumberFormat>,
}

/// What a number format makes of a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shown {
    #[default]
    Number,
    /// A date, a time of day, or both.
    Date,
    Duration,
}

impl Shown {
    /// `id` is the format's number, by which the built-in ones are known.
    pub fn of_format(id: Option<u32>, code: &str) -> Self {
        let (mut letters, mut bare) = (code.chars().map(|letter| letter.to_ascii_lowercase()), String::new());
        while let Some(letter) = letters.next() {
            match letter {
                '"' => drop(letters.find(|&it| it == '"')),
                '\\' | '_' | '*' => drop(letters.next()),
                '[' => {
                    let inside: String = letters.by_ref().take_while(|&it| it != ']').collect();
                    if ['h', 'm', 's'].iter().any(|&unit| !inside.is_empty() && inside.chars().all(|it| it == unit)) {
                        return Self::Duration;
                    }
                }
                ';' => break,
                _ => bare.push(letter),
            }
        }
        let bare = bare.replace("general", "").replace("e+", "").replace("e-", "");
        let is_built_in = matches!(id, Some(14..=22 | 27..=36 | 45 | 47 | 50..=58));
        let is_date = bare.contains(['d', 'm', 'y', 'h', 's', 'b', 'e', 'g']) || is_built_in && bare.is_empty();
        if is_date { Self::Date } else { Self::Number }
    }
}

impl Cell {
    /// A number as a format shows it. Dates count from 1900.
    pub fn shown_as(shown: Shown, serial: f64) -> Self {
        let text = match shown {
            Shown::Duration => Temporal::Duration.write(&((serial * DAY_SECONDS as f64).round() as i64).into()),
            Shown::Date if (0.0..END_SERIAL).contains(&serial) => date_text(serial),
            _ => return Self::number(serial),
        };
        Self::holding(Stored::Date(serial), &text)
    }

    /// The date, time or duration that the text is in its standard form.
    pub fn dated(text: &str) -> Option<Self> {
        let days = |kind: Temporal| Some(kind.parse(text)?.magnitude()?.to_f64() / DAY_SECONDS as f64);
        let has_offset = text.ends_with('Z') || text.get(10..).is_some_and(|time| time.contains(['+', '-']));
        let moment = days(Temporal::DateTime).map(|days| days + EPOCH_SERIAL);
        let moment = moment.filter(|&serial| serial >= FIRST_SOUND_SERIAL).or_else(|| days(Temporal::Time));
        let date = moment.filter(|_| !has_offset).map(|serial| Self::shown_as(Shown::Date, serial));
        date.or_else(|| Some(Self::shown_as(Shown::Duration, days(Temporal::Duration)?)))
    }

    pub fn shown(&self) -> Shown {
        match self.stored {
            Stored::Date(_) if self.text.contains('P') => Shown::Duration,
            Stored::Date(_) => Shown::Date,
            _ => Shown::Number,
        }
    }

    /// The code of the number format that the cell needs, if it is a date or was given one in the studio.
    pub fn format_code(&self) -> Option<String> {
        self.date_format()
            .map(str::to_owned)
            .or(self.format.filter(|_| self.held_number().is_some()).map(NumberFormat::code))
    }

    /// A number with the look that it was pasted in, such as `$1,200.50` or `15%`.
    pub(crate) fn formatted(text: &str, spelling: Spelling) -> Option<Self> {
        let (number, format) = NumberFormat::read(&crate::values::text::plain(text), spelling)?;
        Some(Self { format: Some(format), ..Self::number(number.to_string().parse().ok()?) })
    }

    /// A number format that shows all of a date, time or duration.
    pub fn date_format(&self) -> Option<&'static str> {
        Some(match (self.shown(), self.text.contains('-'), self.text.matches(':').count()) {
            (Shown::Number, ..) => return None,
            (Shown::Duration, ..) => "[h]:mm:ss",
            (Shown::Date, true, 0) => "yyyy-mm-dd",
            (Shown::Date, true, 1) => "yyyy-mm-dd hh:mm",
            (Shown::Date, true, _) => "yyyy-mm-dd hh:mm:ss",
            (Shown::Date, false, 1) => "hh:mm",
            (Shown::Date, false, _) => "hh:mm:ss",
        })
    }
}

fn date_text(serial: f64) -> String {
    let (year, month, day, hour, minute, second, _) =
        ExcelDateTime::new(serial, ExcelDateTimeType::DateTime, false).to_ymd_hms_milli();
    let day = format!("{year:04}-{month:02}-{day:02}");
    let time =
        if second == 0 { format!("{hour:02}:{minute:02}") } else { format!("{hour:02}:{minute:02}:{second:02}") };
    match serial {
        ..1.0 => time,
        _ if serial.fract() == 0.0 => day,
        _ => format!("{day} {time}"),
    }
}
