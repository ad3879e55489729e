//! What someone who knows Excel would type, and how it is said here.

use std::ops::Range;

use super::vocabulary::WORDS;
use super::{Parser, TokenKind};
use crate::document::Diagnostic;
use crate::language::typed::TypeId;
use crate::values::text::nearest;

#[rustfmt::skip]
const LACKING: [(&str, &str); 29] = [
    ("SUMIF SUMIFS", "Write the condition after \"where\": sum(wage of Person where team of Person = Red)."),
    ("COUNTIF COUNTIFS", "Count a condition: count(team of Person = Red and wage of Person > 10)."),
    ("AVERAGEIF AVERAGEIFS", "Write the condition after \"where\": average(wage of Person where team of Person = Red)."),
    ("MAXIFS MINIFS", "Write the condition after \"where\": max(wage of Person where team of Person = Red)."),
    ("SUMPRODUCT", "Multiply inside the sum: sum(price of Item * amount of Item)."),
    ("COUNTA COUNTBLANK", "count(worker of Job) counts the values that are not null, and count(worker of Job = null) the rest."),
    ("UNIQUE COUNTUNIQUE DISTINCT", "Use count distinct(team of Person), or all different(team of Person)."),
    ("VLOOKUP HLOOKUP XLOOKUP LOOKUP INDEX", "Give a function its values in a data table, and write the key in its name: price of Item, or price of (choice of Part). For bands, use a decision table with ranges."),
    ("MATCH XMATCH", "position(Day) gives a value's place in its list."),
    ("RANK", "Count those above: 1 + count(score of p > score of Person for each Person called p)."),
    ("LARGE SMALL MEDIAN", "There are min, max and average. For a rank: 1 + count(score of p > score of Person for each Person called p)."),
    ("AVG MEAN", "Write average(wage of Person)."),
    ("IFS SWITCH CHOOSE", "Use a decision table (F) with a row for each case, or nest if(test, a, b)."),
    ("IFERROR IFNA", "What can't be worked out is null: if(Price / Count = null, 0, Price / Count)."),
    ("ISBLANK ISERROR ISNA ISNUMBER", "Compare with null: worker of Job = null."),
    ("ISEVEN ISODD", "Write mod(Count, 2) = 0 for even, and mod(Count, 2) = 1 for odd."),
    ("XOR", "Write (A) != (B)."),
    ("WEEKDAY", "day of week(Due) gives Monday to Sunday, and position(day of week(Due)) gives 1 to 7."),
    ("DATEDIF DAYS YEARFRAC", "Use days between(from, to) or years between(from, to)."),
    ("EDATE EOMONTH", "Write Start + 3 months, or date(year(Start), month(Start) + 1, 0) for the end of the month."),
    ("NETWORKDAYS WORKDAY", "Give a Date type a range, and count: count(day of week(Day) <= Friday where Day >= Start and Day <= End)."),
    ("NOW", "today() gives the date. For the time, add a constant of the type Date and time."),
    ("CONCAT CONCATENATE TEXTJOIN", "Join texts with &: First name & \" \" & Last name."),
    ("FIND SEARCH", "contains(Code, \"BE\") gives Yes or No."),
    ("INT TRUNC", "floor(x) rounds down, and rounddown(x) rounds towards zero."),
    ("MROUND", "For the nearest multiple of 5, write round(x / 5) * 5."),
    ("VALUE NUMBERVALUE", "Give the column the type Int or Real in the glossary."),
    ("WEEKNUM ISOWEEKNUM", "Count from a known Monday: floor(days between(2027-01-04, Due) / 7) + 1."),
    ("POWER", "Write x ^ 2."),
];

impl Parser<'_> {
    /// The mistake in the first call that failed, or in one of a function that we lack.
    pub(super) fn failed_call(&self, tokens: Range<usize>, is_plain_text_allowed: bool) -> Option<Diagnostic> {
        tokens.clone().filter(|&token| self.source.kind(token) == Some(TokenKind::Word)).find_map(|token| {
            let (source, name) = (&self.source, self.source.token(token));
            let open = self.call_at(token).map_or(token + 1, |call| call.inside.start - 1);
            let is_tight = source.token(open) == "(" && source.touches_next(open - 1);
            let is_one_case = name == name.to_lowercase() || name == name.to_uppercase();
            // `Year(2020)` and `day(s)` are fair texts, and `left (x)` may apply a name from the glossary.
            let could_be_text = !is_tight || !is_one_case || source.text(open..(open + 3).min(tokens.end)) == "(s)";
            if is_plain_text_allowed && could_be_text || !is_tight && self.scope.names.has_word(name) {
                return None;
            }
            match self.calls.get(&token) {
                Some(read) => read.as_ref().err().cloned(),
                None if is_tight && !is_plain_text_allowed && source.closing_bracket(open).is_none() => {
                    Some(self.error(token..open + 1, format!("The bracket after {name} is not closed.")))
                }
                None if is_tight && open == token + 1 && !self.scope.is_standard => {
                    self.lacking(token, is_plain_text_allowed)
                }
                None => None,
            }
        })
    }

    fn lacking(&self, token: usize, is_plain_text_allowed: bool) -> Option<Diagnostic> {
        let name = self.source.token(token);
        let mistake = self.error(token..token + 1, format!("{name} is not one of the functions here."));
        if let Some((_, hint)) =
            LACKING.iter().find(|(names, _)| names.split(' ').any(|it| it.eq_ignore_ascii_case(name)))
        {
            return Some(mistake.hint(*hint));
        }
        let is_known = |start: usize| {
            WORDS.iter().any(|word| {
                self.source.has_words(start, word.name()) && start + word.name().split(' ').count() == token + 1
            })
        };
        let is_other = ["not", "modulo", "time", "duration"].iter().any(|it| self.source.is_keyword(token, it));
        if is_plain_text_allowed
            || is_other
            || (token.saturating_sub(2)..=token).any(is_known)
            || self.scope.names.has_word(name)
        {
            return None;
        }
        Some(match nearest(&name.to_lowercase(), WORDS.iter().map(|word| word.name())) {
            Some(similar) => mistake.did_you_mean(similar),
            None => mistake.hint("A name from the glossary takes its arguments in place of its types, as in \"wage of Ada\". Help lists the functions."),
        })
    }

    /// `work on Day + 1` reads well with brackets around the argument.
    pub(super) fn missing_brackets(
        &self,
        tokens: Range<usize>,
        expected: Option<TypeId>,
    ) -> Option<(Range<usize>, String)> {
        let source = &self.source;
        let is_step =
            |&sign: &usize| matches!(source.token(sign), "+" | "-") && source.kind(sign + 1) == Some(TokenKind::Number);
        (tokens.start + 1..tokens.end.saturating_sub(1)).filter(is_step).find_map(|sign| {
            let start = (tokens.start + 1..sign)
                .find(|&start| self.scope.variable_named(source.text(start..sign)).is_some())?;
            let bracketed = format!("({})", source.text(start..sign + 2));
            let whole = [source.text(tokens.start..start), &bracketed, source.text(sign + 2..tokens.end)].join(" ");
            self.reads_well(&whole, expected).then_some((start..sign + 2, bracketed))
        })
    }
}
