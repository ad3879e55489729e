//! Numbers and dates as people write them: `€ 1.234,50`, `20%`, `31/12/2026`.

use crate::values::{Base, Number, Temporal, Value, text};

pub(super) const CURRENCIES: [&str; 11] = ["US$", "$", "£", "¥", "₹", "USD", "GBP", "€", "EUR", "CHF", "kr"];
/// The first few currencies are written with a decimal point wherever they are used.
const POINT_CURRENCIES: usize = 7;
pub(crate) const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// What the clear cells of a column tell about the doubtful ones.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spelling {
    has_decimal_comma: Option<bool>,
    is_day_first: Option<bool>,
}

/// Why a cell can't be read without asking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    TwoReadings {
        cell: String,
        readings: [String; 2],
    },
    /// `10-20`. Where that is all the cell holds, `whole_cell` is the range that was probably meant.
    DashedRange {
        item: String,
        whole_cell: Option<String>,
    },
}

impl Spelling {
    pub fn of<'a>(column: impl Iterator<Item = &'a str>) -> Self {
        let (mut commas, mut days) = ([false; 2], [false; 2]);
        for cell in column.filter(|cell| cell.contains([',', '.', '/', '-'])).map(text::plain) {
            let cell = cell.trim_start_matches(['<', '>', '=', '!', ' ']);
            for (seen, reads) in [
                (&mut commas, [false, true].map(|it| number(cell, it).is_some())),
                (&mut days, [false, true].map(|it| date(cell, it).is_some())),
            ] {
                if reads[0] != reads[1] {
                    seen[usize::from(reads[1])] = true;
                }
            }
        }
        let agreed = |seen: [bool; 2]| (seen[0] != seen[1]).then_some(seen[1]);
        Self { has_decimal_comma: agreed(commas), is_day_first: agreed(days) }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            has_decimal_comma: self.has_decimal_comma.or(other.has_decimal_comma),
            is_day_first: self.is_day_first.or(other.is_day_first),
        }
    }

    /// The plain `cell` in standard form, if it is one value of the base type. An error if it can be read in two ways.
    pub fn standard(self, cell: &str, base: Base) -> Result<Option<String>, Doubt> {
        let (readings, known) = match base {
            Base::Int | Base::Real => {
                // With no sign of a decimal comma, `1.234` is what it is everywhere else in a model.
                let is_grouped = !cell.contains('.') && (base == Base::Int || cell.ends_with(",000"));
                let is_usual = Number::parse(cell).is_some() || is_grouped;
                let known = self.has_decimal_comma.or(is_usual.then_some(false));
                ([false, true].map(|comma| Some(number(cell, comma)?.to_exact_text())), known)
            }
            Base::Temporal(Temporal::Date | Temporal::DateTime) => {
                ([false, true].map(|it| date(cell, it)), self.is_day_first)
            }
            Base::Temporal(Temporal::Duration) => return Ok(duration(cell)),
            _ => return Ok(None),
        };
        match (readings, known) {
            ([Some(one), Some(other)], None) if one != other => {
                Err(Doubt::TwoReadings { cell: cell.to_owned(), readings: [one, other] })
            }
            ([one, other], Some(true)) => Ok(other.or(one)),
            ([one, other], _) => Ok(one.or(other)),
        }
    }

    /// The same for a cell that tests a number: a value, a comparison or a range, or a list of those.
    /// A bare `2,5` stays a list here.
    pub fn standard_tests(self, cell: &str, base: Base) -> Result<Option<String>, Doubt> {
        let end = |text: &str| Number::parse(&self.standard(text, base).ok().flatten().unwrap_or(text.to_owned()));
        let mut items = Vec::new();
        for item in cell.split(", ") {
            if let Some((low, high)) = item.split_once('-').map(|(low, high)| (low.trim(), high.trim()))
                && end(low).zip(end(high)).is_some_and(|(low, high)| low < high)
                && base.is_numeric()
            {
                let whole_cell = (item == cell).then(|| format!("[{low}..{high}]"));
                return Err(Doubt::DashedRange { item: item.to_owned(), whole_cell });
            }
            let is_sign = |letter: char| "<>=![]() ".contains(letter);
            let inner = item.trim_matches(is_sign);
            let (before, after) = item.split_at(item.len() - item.trim_start_matches(is_sign).len());
            let is_limit = before.contains(['<', '>']) || inner.contains("..");
            let is_only_digits = inner.chars().all(|it| it.is_ascii_digit() || matches!(it, ',' | '.' | '-'));
            let may_be_list = inner.contains(',') && !inner.contains(",00") && is_only_digits && !cell.contains(", ");
            let is_whole_list = base == Base::Int && number(inner, false).is_none() && !inner.contains("..");
            if may_be_list && (!is_limit || is_whole_list) {
                return Ok(None);
            }
            let ends: Result<Option<Vec<_>>, _> =
                inner.split("..").map(|end| self.standard(end.trim(), base)).collect();
            let Some(ends) = ends? else { return Ok(None) };
            items.push(format!("{before}{}{}", ends.join(".."), &after[inner.len()..]));
        }
        Ok(Some(items.join(", ")))
    }
}

/// What a list written without spaces, such as `1,500`, would be as one number of the base type.
pub fn list_as_number(cell: &str, base: Base) -> Option<Number> {
    let readings = [false, true].into_iter().filter(|_| cell.contains(',')).filter_map(|comma| number(cell, comma));
    { readings }.find(|number| base == Base::Real || number.is_whole())
}

/// The number that a plain `cell` is whether or not its writer uses a decimal comma.
pub(crate) fn sure_number(cell: &str) -> Option<Number> {
    match [false, true].map(|comma| number(cell, comma)) {
        [Some(one), Some(other)] => (one == other).then_some(one),
        [one, other] => one.or(other),
    }
}

fn number(cell: &str, has_decimal_comma: bool) -> Option<Number> {
    let (is_negative, mut rest) = cell.strip_prefix('-').map_or((false, cell), |rest| (true, rest.trim_start()));
    let is_percentage = rest.ends_with('%');
    for (index, sign) in CURRENCIES.into_iter().chain(["%"]).enumerate() {
        if let Some(bare) = rest.strip_prefix(sign).filter(|_| sign != "%").or(rest.strip_suffix(sign)) {
            rest = Some(bare.trim()).filter(|_| index >= POINT_CURRENCIES || !has_decimal_comma)?;
            break;
        }
    }
    let (point, grouping) = if has_decimal_comma { (',', '.') } else { ('.', ',') };
    let (whole, fraction) = rest.split_once(point).unwrap_or((rest, ""));
    let mut groups = whole.trim_start_matches(['-', '+']).split([grouping, ' ', '\'']);
    let first = groups.next()?;
    let is_grouped_well = |group: &str| group.len() == 3 && (1..=3).contains(&first.len()) && !first.starts_with('0');
    if !groups.all(is_grouped_well) || is_negative && whole.starts_with(['-', '+']) {
        return None;
    }
    let digits = whole.replace([grouping, ' ', '\''], "") + if fraction.is_empty() { "" } else { "." } + fraction;
    let size = Number::parse(&digits)?.divide(&Number::from(if is_percentage { 100 } else { 1 }))?;
    Some(if is_negative { -&size } else { size })
}

/// In ISO form. The year must be written in full. A time may follow.
fn date(cell: &str, is_day_first: bool) -> Option<String> {
    let (day, time) = cell
        .rsplit_once(' ')
        .filter(|(_, time)| time.contains(':'))
        .map_or((cell, None), |(day, time)| (day, Some(time)));
    let parts: Vec<&str> = day.split(['/', '-', '.', ' ', ',']).filter(|part| !part.is_empty()).collect();
    let named = |part: &str| MONTHS.iter().position(|month| part.len() >= 3 && month.starts_with(&part.to_lowercase()));
    let (year, month, day) = match parts[..] {
        [year, month, day] if year.len() == 4 && named(year).is_none() => (year, month, day),
        [month, day, year] if named(month).is_some() => (year, month, day),
        [first, month, year] if is_day_first || day.contains('.') || named(month).is_some() => (year, month, first),
        [month, day, year] => (year, month, day),
        _ => return None,
    };
    let month: usize = named(month).map(|index| index + 1).or(month.parse().ok())?;
    let day: usize = day.trim_end_matches(char::is_alphabetic).parse().ok()?;
    let iso = format!("{year}-{month:02}-{day:02}");
    Temporal::Date.parse(&iso)?;
    Some(
        time.filter(|time| !time.trim_matches(['0', ':']).is_empty())
            .map_or(iso.clone(), |time| format!("{iso} {time}")),
    )
}

/// `1:30` or `30 days`, in ISO form.
fn duration(cell: &str) -> Option<String> {
    let seconds = match cell.split_once(' ') {
        Some((count, unit)) => {
            let Value::Temporal(Temporal::Duration, seconds) = Temporal::counted(&Number::parse(count)?, unit)? else {
                return None;
            };
            seconds
        }
        None if (1..=2).contains(&cell.matches(':').count()) => {
            let parts = cell
                .split(':')
                .zip([3600, 60, 1])
                .map(|(part, size)| Some(i64::from(part.parse::<u32>().ok()?) * size));
            parts.sum::<Option<i64>>()?.into()
        }
        None => return None,
    };
    seconds.is_whole().then(|| Temporal::Duration.write(&seconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, others: &[&str], base: Base) -> String {
        let spelling = Spelling::of(others.iter().copied().chain([cell]));
        match spelling.standard(cell, base) {
            Err(Doubt::TwoReadings { readings, .. }) => readings.join(" or "),
            read => read.unwrap().unwrap_or_default(),
        }
    }

    #[test]
    fn numbers_are_read_as_their_column_spells_them() {
        for (cell, others, expected) in [
            ("12.5%", &[][..], "0.125"),
            ("-$1,200", &[], "-1200"),
            ("1.234,50 €", &[], "1234.5"),
            ("1 234 567", &[], "1234567"),
            ("0,125", &[], "0.125"),
            ("1.234", &[], "1.234"),
            ("1.234", &["2,5"], "1234"),
            ("1,234", &["2.5"], "1234"),
            ("1,234", &[], "1234 or 1.234"),
            ("1,23,4", &[], ""),
        ] {
            assert_eq!(read(cell, others, Base::Real), expected, "{cell}");
        }
        assert_eq!(read("1,234", &[], Base::Int), "1234");
    }

    #[test]
    fn a_date_needs_a_clear_order() {
        let date = Base::Temporal(Temporal::Date);
        for cell in ["2026/2/1", "1 Feb 2026", "February 1st, 2026", "01.02.2026"] {
            assert_eq!(read(cell, &[], date), "2026-02-01");
        }
        assert_eq!(read("01/02/2026", &["25/12/2026"], date), "2026-02-01");
        assert_eq!(read("01/02/2026", &["12/25/2026"], date), "2026-01-02");
        assert_eq!(read("01/02/2026", &[], date), "2026-01-02 or 2026-02-01");
    }

    #[test]
    fn a_test_holds_one_number_only_where_no_list_can_be_meant() {
        let test = |cell, base| Spelling::default().standard_tests(cell, base).unwrap();
        assert_eq!(test(">= 1,500", Base::Int).as_deref(), Some(">= 1500"));
        assert_eq!(test("[1,5..2,5), 10%", Base::Real).as_deref(), Some("[1.5..2.5), 0.1"));
        assert_eq!(test("1,500, 2,500", Base::Int).as_deref(), Some("1500, 2500"));
        assert_eq!(test("> 1:30, 2 days", Base::Temporal(Temporal::Duration)).as_deref(), Some("> PT1H30M, P2D"));
        let doubt = Doubt::DashedRange { item: "10-20".into(), whole_cell: Some("[10..20]".into()) };
        assert_eq!(Spelling::default().standard_tests("10-20", Base::Int), Err(doubt));
        assert!(Spelling::default().standard_tests("10%-20%", Base::Real).is_err());
        assert_eq!(test("10,000", Base::Int).as_deref(), Some("10000"));
        for list in ["1,5", "100,200", "[1,500]", "<2,5"] {
            assert_eq!(test(list, Base::Int), None, "{list}");
        }
    }
}
