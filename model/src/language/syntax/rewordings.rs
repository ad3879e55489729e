//! Ways of saying things that are near ours, each with the words that would be read.

use std::ops::Range;

use super::{Parser, Source, TokenKind, unquote};
use crate::document::Diagnostic;
use crate::language::typed::TypeId;
use crate::values::Temporal;

/// A stretch of tokens, and what to put there.
type Rewording = (Range<usize>, String);

impl Parser<'_> {
    /// The first rewording with which all of the stretch can be read.
    pub(super) fn reworded(&self, tokens: Range<usize>, expected: Option<TypeId>) -> Option<Diagnostic> {
        let source = &self.source;
        let at = |token: usize| {
            let rest = token..tokens.end;
            let of_words = [trailing_clause, range_after_in, values_with_or, quoted_moment, comma_for_and];
            of_words
                .into_iter()
                .filter_map(move |it| it(source, rest.clone()))
                .chain(self.worded_step(token..tokens.end))
        };
        let reads_well = |(stretch, words): &Rewording| {
            let parts = [source.text(tokens.start..stretch.start), words, source.text(stretch.end..tokens.end)];
            self.reads_well(&parts.join(" "), expected)
        };
        let (stretch, words) = tokens.clone().filter(|_| !self.scope.is_standard).flat_map(at).find(reads_well)?;
        let message = format!("\"{}\" is said in another way here.", source.text(stretch.clone()));
        Some(self.error(stretch, message).did_you_mean(&words))
    }

    /// `previous Month`, `next(Day)` or `last Day`.
    fn worded_step(&self, tokens: Range<usize>) -> Option<Rewording> {
        let (source, is_bracketed) = (&self.source, self.source.token(tokens.start + 1) == "(");
        let start = tokens.start + 1 + usize::from(is_bracketed);
        let is_named =
            |name| self.scope.variable_named(name).is_some() || self.scope.glossary.type_named(name).is_some();
        let end = (start + 1..=tokens.end).rfind(|&end| is_named(source.text(start..end)))?;
        let name = source.text(start..end);
        let words = match &*source.token(tokens.start).to_lowercase() {
            "previous" | "prev" => format!("({name} - 1)"),
            "next" => format!("({name} + 1)"),
            "first" => format!("min({name} for each {name})"),
            "last" => format!("max({name} for each {name})"),
            _ => return None,
        };
        Some((tokens.start..(end + usize::from(is_bracketed)).min(tokens.end), words))
    }
}

/// `sum(x) where y`.
fn trailing_clause(source: &Source, tokens: Range<usize>) -> Option<Rewording> {
    let is_clause = source.is_keyword(tokens.start + 1, "where") || source.has_words(tokens.start + 1, "for each");
    let words = || format!(" {})", source.text(tokens.start + 1..tokens.end));
    (source.token(tokens.start) == ")" && is_clause).then(|| (tokens.clone(), words()))
}

/// `in [Tue..Thu]`.
fn range_after_in(source: &Source, tokens: Range<usize>) -> Option<Rewording> {
    let is_range = source.is_keyword(tokens.start, "in") && source.token(tokens.start + 1) == "[";
    let find = |sign| tokens.clone().find(|&token| is_range && source.token(token) == sign);
    let (dots, close) = find("..").zip(find("]")).filter(|(dots, close)| dots < close)?;
    let (low, high) = (source.text(tokens.start + 2..dots), source.text(dots + 1..close));
    Some((tokens.start..close + 1, format!("between {low} and {high}")))
}

/// `= North or South`.
fn values_with_or(source: &Source, tokens: Range<usize>) -> Option<Rewording> {
    let values = source.split(tokens.start + 1..tokens.end, |token| source.is_keyword(token, "or"));
    let values: Vec<&str> = values.into_iter().map(|value| source.text(value)).collect();
    (source.token(tokens.start) == "=" && values.len() > 1).then(|| (tokens, format!("in ({})", values.join(", "))))
}

/// `"2026-12-31"`.
fn quoted_moment(source: &Source, tokens: Range<usize>) -> Option<Rewording> {
    let bare = unquote(source.token(tokens.start));
    let is_moment = [Temporal::Date, Temporal::Time].iter().any(|kind| kind.parse(&bare).is_some());
    (source.kind(tokens.start) == Some(TokenKind::Quoted) && is_moment)
        .then(|| (tokens.start..tokens.start + 1, bare.into_owned()))
}

/// `where a = b, c > 1`.
fn comma_for_and(source: &Source, tokens: Range<usize>) -> Option<Rewording> {
    let words = || format!(" and {}", source.text(tokens.start + 1..tokens.end));
    (source.token(tokens.start) == ",").then(|| (tokens.clone(), words()))
}
