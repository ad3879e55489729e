//! The functions and totals that a cell can call: how each is written, what it takes and what it is for.

use crate::language::typed::{Aggregate, Builtin, Rounding, TypeId};

#[derive(Debug, PartialEq)]
pub struct Word {
    /// Its name is what comes before the bracket.
    pub signature: &'static str,
    pub help: &'static str,
    pub(super) meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Total(Aggregate),
    /// With what each operand must be, and how many of those may be left out.
    Builtin(Builtin, &'static [Takes], usize),
    Position,
    Remainder,
    If,
    And,
    Or,
    Broken,
    /// It is read with the arithmetic.
    Arithmetic,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Takes {
    Number,
    Text,
    /// A date, with or without a time.
    Day,
    /// A time, with or without a date.
    Clock,
    Anything,
}

const fn word(signature: &'static str, help: &'static str, meaning: Meaning) -> Word {
    Word { signature, help, meaning }
}

const fn total(signature: &'static str, help: &'static str, aggregate: Aggregate) -> Word {
    word(signature, help, Meaning::Total(aggregate))
}

const fn function(signature: &'static str, help: &'static str, builtin: Builtin, takes: &'static [Takes]) -> Word {
    word(signature, help, Meaning::Builtin(builtin, takes, 0))
}

const fn rounding(signature: &'static str, help: &'static str, how: Rounding) -> Word {
    word(signature, help, Meaning::Builtin(Builtin::Round(how), &[Number, Number], 1))
}

use Takes::{Anything, Clock, Day, Number, Text};

#[rustfmt::skip]
pub static WORDS: [Word; 47] = [
    total("sum(number where condition)", "Adds up, over each type that it names.", Aggregate::Sum),
    total("count(condition)", "How often the condition holds.", Aggregate::Count),
    total("count distinct(value)", "How many different values there are.", Aggregate::CountDistinct),
    total("average(number where condition)", "The mean, leaving out nulls.", Aggregate::Average),
    total("min(value where condition)", "The least. Also min(a, b).", Aggregate::Least),
    total("max(value where condition)", "The greatest. Also max(a, b).", Aggregate::Greatest),
    total("any(condition)", "Yes if it holds at least once.", Aggregate::Any),
    total("all(condition)", "Yes if it always holds.", Aggregate::All),
    total("all different(value)", "Yes if no two values are equal.", Aggregate::AllDifferent),
    total("longest run(condition)", "The most times in a row that it holds.", Aggregate::LongestRun),
    total("no overlap(start, end)", "Yes if no two of these periods overlap.", Aggregate::NoOverlap),
    total("round trip(next stop)", "Yes if following it visits every value once and returns.", Aggregate::RoundTrip),
    word("broken(\"title\")", "The weight of what is broken in one preference table.", Meaning::Broken),
    word("position(value)", "Its place in its type's order, from 1.", Meaning::Position),
    word("if(test, value if yes, value if no)", "One of two values.", Meaning::If),
    word("and(test, test)", "Yes if all of them hold.", Meaning::And),
    word("or(test, test)", "Yes if one of them holds.", Meaning::Or),
    rounding("round(number, digits)", "To the nearest. Halves go away from zero.", Rounding::Nearest),
    rounding("roundup(number, digits)", "Away from zero.", Rounding::AwayFromZero),
    rounding("rounddown(number, digits)", "Towards zero.", Rounding::TowardsZero),
    word("floor(number)", "The whole number at or below it.", Meaning::Arithmetic),
    word("ceiling(number)", "The whole number at or above it.", Meaning::Arithmetic),
    word("abs(number)", "Without its sign.", Meaning::Arithmetic),
    word("mod(number, divisor)", "What is left after dividing.", Meaning::Remainder),
    function("sqrt(number)", "The square root.", Builtin::SquareRoot, &[Number]),
    function("today()", "The date on which the solve starts.", Builtin::Today, &[]),
    function("date(year, month, day)", "The date with these parts.", Builtin::Date, &[Number, Number, Number]),
    function("year(date)", "Such as 2026.", Builtin::Year, &[Day]),
    function("month(date)", "From 1 to 12.", Builtin::Month, &[Day]),
    function("day(date)", "The day of the month, from 1 to 31.", Builtin::Day, &[Day]),
    function("hour(time)", "From 0 to 23.", Builtin::Hour, &[Clock]),
    function("minute(time)", "From 0 to 59.", Builtin::Minute, &[Clock]),
    function("day of week(date)", "Monday to Sunday.", Builtin::DayOfWeek, &[Day]),
    function("days between(from, to)", "How many days later the second date is.", Builtin::DaysBetween, &[Day, Day]),
    function("years between(from, to)", "Whole years, as for an age.", Builtin::YearsBetween, &[Day, Day]),
    function("starts with(text, start)", "Yes or No. Letter case counts.", Builtin::StartsWith, &[Text, Text]),
    function("ends with(text, end)", "Yes or No. Letter case counts.", Builtin::EndsWith, &[Text, Text]),
    function("contains(text, part)", "Yes or No. Letter case counts.", Builtin::Contains, &[Text, Text]),
    function("like(text, pattern)", "Yes or No. ? is any letter, and * any text.", Builtin::Like, &[Text, Text]),
    word("left(text, count)", "Its first letters.", Meaning::Builtin(Builtin::Left, &[Text, Number], 1)),
    word("right(text, count)", "Its last letters.", Meaning::Builtin(Builtin::Right, &[Text, Number], 1)),
    function("mid(text, start, count)", "Letters from the middle. The first is 1.", Builtin::Middle, &[Text, Number, Number]),
    function("len(text)", "How many letters it has.", Builtin::Length, &[Text]),
    function("upper(text)", "In capitals.", Builtin::Upper, &[Text]),
    function("lower(text)", "In small letters.", Builtin::Lower, &[Text]),
    function("trim(text)", "Without extra spaces.", Builtin::Trim, &[Text]),
    function("text(value)", "The value as plain text, which is ordered by its letters.", Builtin::Text, &[Anything]),
];

/// The functions that FEEL has with the same meaning, by their names there.
pub(super) const IN_FEEL: [(&str, Builtin); 11] = [
    ("decimal", Builtin::Round(Rounding::HalfToEven)),
    ("round half down", Builtin::Round(Rounding::HalfTowardsZero)),
    ("sqrt", Builtin::SquareRoot),
    ("today", Builtin::Today),
    ("day of week", Builtin::DayOfWeek),
    ("starts with", Builtin::StartsWith),
    ("ends with", Builtin::EndsWith),
    ("contains", Builtin::Contains),
    ("string length", Builtin::Length),
    ("upper case", Builtin::Upper),
    ("lower case", Builtin::Lower),
];

pub(super) fn feel_name(builtin: Builtin) -> Option<&'static str> {
    IN_FEEL.iter().find(|(_, known)| *known == builtin).map(|it| it.0)
}

impl Word {
    pub fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }

    pub(super) fn of_builtin(wanted: Builtin) -> Option<&'static Self> {
        WORDS.iter().find(|word| matches!(word.meaning, Meaning::Builtin(builtin, ..) if builtin == wanted))
    }

    pub(super) fn of_total(wanted: Aggregate) -> Option<&'static Self> {
        WORDS.iter().find(|word| matches!(word.meaning, Meaning::Total(aggregate) if aggregate == wanted))
    }
}

impl Takes {
    /// The first is the one that a mistake names.
    pub fn types(self) -> Vec<TypeId> {
        use crate::values::Temporal::{Date, DateTime, Time};
        match self {
            Number => vec![TypeId::REAL],
            Text => vec![TypeId::TEXT],
            Day => [Date, DateTime].map(TypeId::of).into(),
            Clock => [Time, DateTime].map(TypeId::of).into(),
            Anything => Vec::new(),
        }
    }
}
