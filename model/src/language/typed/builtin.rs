//! The functions on numbers, dates, texts and ordered lists, and what each gives for plain values.

use super::{Glossary, TypeId};
use crate::values::calendar::{self, WEEKDAYS};
use crate::values::{Base, Number, Operator, Rounding, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Round(Rounding),
    SquareRoot,
    Year,
    Month,
    Day,
    Hour,
    Minute,
    DayOfWeek,
    DaysBetween,
    YearsBetween,
    Date,
    Today,
    StartsWith,
    EndsWith,
    Contains,
    Like,
    Left,
    Right,
    Middle,
    Length,
    Upper,
    Lower,
    Trim,
    Text,
    Position(TypeId),
    /// What a text is compared by: its position, or itself where the type lists no values. It is never written.
    Rank(TypeId),
    /// A step along the type's list, or the earlier or the later of two texts.
    Along(TypeId, Operator),
}

/// The base types of a call's operands and of its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bases {
    pub operands: [Base; 3],
    pub result: Base,
}

impl Builtin {
    /// Null if any operand is.
    pub fn apply(self, glossary: &Glossary, operands: &[Value]) -> Value {
        let result = (!operands.iter().any(Value::is_null)).then(|| self.result(glossary, operands));
        result.flatten().unwrap_or(Value::Null)
    }

    fn result(self, glossary: &Glossary, operands: &[Value]) -> Option<Value> {
        let number = |index: usize| operands.get(index)?.magnitude();
        let part = |index: usize| Some(calendar::year_month_day(&operands[0])?[index].into());
        let clock = |unit: i64, count: i64| Some(number(0)?.to_i64()?.div_euclid(unit).rem_euclid(count).into());
        match self {
            Self::Round(how) => Some(how.apply(number(0)?, number(1).unwrap_or(&Number::ZERO)).into()),
            Self::SquareRoot => Some(number(0)?.power(&Number::ONE.divide(&2.into())?).ok()?.into()),
            Self::Year => part(0),
            Self::Month => part(1),
            Self::Day => part(2),
            Self::Hour => clock(3600, 24),
            Self::Minute => clock(60, 60),
            Self::DayOfWeek => Some(Value::text(WEEKDAYS[calendar::weekday(&operands[0])?])),
            Self::DaysBetween => {
                Some((calendar::day_number(&operands[1])? - calendar::day_number(&operands[0])?).into())
            }
            Self::YearsBetween => Some(calendar::whole_years(&operands[0], &operands[1])?.into()),
            Self::Date => calendar::date_from([number(0)?, number(1)?, number(2)?]),
            Self::Today => Some(glossary.today.value().clone()),
            Self::Text => Some(Value::text(&operands[0].to_string())),
            Self::Position(id) | Self::Rank(id) => Some(glossary[id].rank(&operands[0])),
            Self::Along(id, operator @ (Operator::Min | Operator::Max)) => {
                let is_first_earlier = glossary[id].rank(&operands[0]) <= glossary[id].rank(&operands[1]);
                Some(operands[usize::from(is_first_earlier == (operator == Operator::Max))].clone())
            }
            Self::Along(id, operator) => {
                let (rank, steps) = (glossary[id].rank(&operands[0]), number(1)?);
                let reached =
                    if operator == Operator::Add { rank.as_number()? + steps } else { rank.as_number()? - steps };
                Some(glossary[id].at_rank(reached.to_i64()?))
            }
            _ => self.on_text(operands),
        }
    }

    fn on_text(self, operands: &[Value]) -> Option<Value> {
        let text = |index: usize| if let Value::Text(text) = operands.get(index)? { Some(&**text) } else { None };
        let count = |index: usize| {
            let count = operands.get(index).map_or(Some(&Number::ONE), Value::as_number);
            count.filter(|it| !it.is_negative()).map(|it| it.floor().to_i64().map_or(usize::MAX, |it| it as usize))
        };
        let (whole, length) = (text(0)?, text(0)?.chars().count());
        let stretch = |skipped: usize, kept: usize| whole.chars().skip(skipped).take(kept).collect::<String>();
        Some(Value::text(&match self {
            Self::StartsWith => return Some(Value::Bool(whole.starts_with(text(1)?))),
            Self::EndsWith => return Some(Value::Bool(whole.ends_with(text(1)?))),
            Self::Contains => return Some(Value::Bool(whole.contains(text(1)?))),
            Self::Like => return Some(Value::Bool(is_like(whole, text(1)?))),
            Self::Length => return Some((length as i64).into()),
            Self::Left => stretch(0, count(1)?),
            Self::Right => stretch(length.saturating_sub(count(1)?), length),
            Self::Middle => stretch(count(1)?.checked_sub(1)?, count(2)?),
            Self::Upper => whole.to_uppercase(),
            Self::Lower => whole.to_lowercase(),
            _ => whole.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "),
        }))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wildcard {
    Letter(char),
    AnyLetter,
    AnyText,
}

/// A `~` makes the `?`, `*` or `~` after it stand for itself.
pub fn wildcards(pattern: &str) -> impl Iterator<Item = Wildcard> {
    let mut letters = pattern.chars().peekable();
    std::iter::from_fn(move || {
        Some(match letters.next()? {
            '?' => Wildcard::AnyLetter,
            '*' => Wildcard::AnyText,
            '~' => Wildcard::Letter(letters.next_if(|next| "?*~".contains(*next)).unwrap_or('~')),
            letter => Wildcard::Letter(letter),
        })
    })
}

fn is_like(text: &str, pattern: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    // Whether the pattern so far can stand for each number of letters.
    let mut reaches: Vec<bool> = (0..=letters.len()).map(|count| count == 0).collect();
    for wildcard in wildcards(pattern) {
        if wildcard == Wildcard::AnyText {
            let shortest = reaches.iter().position(|&it| it).unwrap_or(reaches.len());
            reaches[shortest..].fill(true);
        } else {
            let fits = |letter: char| wildcard == Wildcard::AnyLetter || wildcard == Wildcard::Letter(letter);
            let longer = letters.iter().zip(&reaches).map(|(&letter, &so_far)| so_far && fits(letter));
            reaches = std::iter::once(false).chain(longer).collect();
        }
    }
    reaches[letters.len()]
}
