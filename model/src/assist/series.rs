//! What the fill handle writes: the next numbers, dates, days or numbered names.

use crate::values::calendar::WEEKDAYS;
use crate::values::spelling::MONTHS;
use crate::values::{Number, Temporal, text};

/// The text that comes `steps` after the last of `texts`. `None` where a spreadsheet would only repeat them.
pub fn continued(texts: &[&str], steps: usize) -> Option<String> {
    let beyond = |values: Vec<Number>, lone_step: Option<i64>| {
        let step = match &values[..] {
            [_] => lone_step?.into(),
            _ => values.get(1)? - &values[0],
        };
        let is_even = values.windows(2).all(|pair| &pair[1] - &pair[0] == step);
        is_even.then(|| &values[values.len() - 1] + &(&step * &Number::from(steps as i64)))
    };
    let all =
        |read: &dyn Fn(&str) -> Option<Number>| texts.iter().map(|text| read(text.trim())).collect::<Option<Vec<_>>>();
    let last = texts.last()?.trim();
    if let Some(numbers) = all(&Number::parse) {
        return Some(beyond(numbers, None)?.to_string());
    } else if let Some(days) = all(&|text| Temporal::Date.parse(text)?.magnitude().cloned()) {
        return Some(Temporal::Date.write(&beyond(days, Some(1))?));
    }
    for names in [&WEEKDAYS[..], &MONTHS] {
        let is_it = |name: &str, text: &str| name.eq_ignore_ascii_case(text) || name[..3].eq_ignore_ascii_case(text);
        if let Some(positions) = all(&|text| Some((names.iter().position(|name| is_it(name, text))? as i64).into())) {
            let name = names[beyond(positions, Some(1))?.to_i64()?.rem_euclid(names.len() as i64) as usize];
            return Some(text::capitalized(if last.len() == 3 { &name[..3] } else { name }));
        }
    }
    let stem = last.trim_end_matches(|it: char| it.is_ascii_digit());
    let number = beyond(all(&|text| Some(text.strip_prefix(stem)?.parse::<i64>().ok()?.into()))?, Some(1))?;
    Some(format!("{stem}{:01$}", number.to_i64()?, last.len() - stem.len()))
        .filter(|_| stem.starts_with(char::is_alphabetic))
}

#[test]
fn a_series_goes_on_as_in_a_spreadsheet() {
    for (texts, next) in [
        (&["10", "12.5"][..], Some("17.5")),
        (&["7"], None),
        (&["2027-02-27"], Some("2027-03-01")),
        (&["Sat"], Some("Mon")),
        (&["January", "April"], Some("October")),
        (&["Week 08"], Some("Week 10")),
        (&["Ann"], None),
    ] {
        assert_eq!(continued(texts, 2).as_deref(), next);
    }
}
