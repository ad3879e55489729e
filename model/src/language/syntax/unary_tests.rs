//! Reads a cell that tests its header, as one yes-or-no expression.

use std::ops::Range;

use super::{Parser, Typed};
use crate::document::Diagnostic;
use crate::language::typed::{Comparison, Expression, Kind, TypeId};
use crate::values::Base;

const MOST_NESTING: usize = 20;

/// The two ends of a range, each with whether it is included.
pub struct RangeTokens {
    pub low: (Range<usize>, bool),
    pub high: (Range<usize>, bool),
}

impl Parser<'_> {
    /// `None` for a dash or a blank cell.
    pub fn test(&mut self, subject: &Typed) -> Result<Option<Expression>, Diagnostic> {
        if matches!(&*self.source.plain, "" | "-") {
            return Ok(None);
        }
        match self.feel_test(subject) {
            Ok(read) => read.map(Some),
            Err(doubt) => self.own_test(subject).map_err(|mistake| doubt.or(mistake)),
        }
    }

    fn own_test(&mut self, subject: &Typed) -> Result<Option<Expression>, Diagnostic> {
        // In a plain list such as `1,2, 300,400` the spacing proves nothing.
        let is_listed = |token| matches!(self.source.token(token), "," | "-") || self.number_at(token).is_some();
        if let Some(mistake) =
            self.split_number(self.source.all(), subject).filter(|_| !self.source.all().all(is_listed))
        {
            return Err(mistake);
        }
        self.list(self.source.all(), subject, 0).map(Some).map_err(|mistake| {
            self.unsupported(self.source.all()).filter(|_| self.scope.is_standard).unwrap_or(mistake)
        })
    }

    pub(super) fn node(&self, kind: Kind, tokens: Range<usize>) -> Expression {
        self.typed(kind, None, tokens).expression
    }

    /// A value may be spelled like a test: `Not applicable`, `<18`, `Bolts, small`.
    fn whole_value(&self, tokens: Range<usize>, subject: &Typed) -> Option<Expression> {
        let text = self.source.text(tokens.clone());
        let is_other_name =
            self.scope.variable_named(text).is_some() || self.scope.glossary.symbol_named(text).is_some();
        let value = self.scope.value_in(subject.type_id?, text).filter(|_| !is_other_name)?;
        let value = self.node(Kind::Literal(value.clone()), tokens.clone());
        Some(self.node(Kind::Compare(Comparison::Equal, subject.expression.clone(), value), tokens))
    }

    pub(super) fn list(
        &mut self,
        tokens: Range<usize>,
        subject: &Typed,
        nesting: usize,
    ) -> Result<Expression, Diagnostic> {
        if nesting > MOST_NESTING {
            return Err(self.too_complicated(tokens));
        }
        if let Some(test) = self.whole_value(tokens.clone(), subject) {
            return Ok(test);
        }
        let items = self.split_at_commas(tokens.clone());
        if let [only] = &items[..] {
            return self.item(only.clone(), subject, nesting);
        }
        let first = items[0].clone();
        if self.source.is_keyword(first.start, "not")
            && self.source.token(first.start + 1) != "("
            && self.whole_value(first, subject).is_none()
        {
            return Err(self.unclear_negation(tokens));
        }
        let tests: Result<Vec<_>, _> = items.into_iter().map(|item| self.item(item, subject, nesting)).collect();
        Ok(self.node(Kind::Or(tests?), tokens))
    }

    fn item(&mut self, tokens: Range<usize>, subject: &Typed, nesting: usize) -> Result<Expression, Diagnostic> {
        if let Some(test) = self.whole_value(tokens.clone(), subject) {
            return Ok(test);
        }
        if let Some(joined) = self.joined_tests(tokens.clone(), subject, nesting, true) {
            return joined;
        }
        // A name or a value may be spelled like a test in words, and wins. Mere words that any text would do for don't.
        let worded = self.worded_test(tokens.clone(), subject, nesting);
        let worded = worded.filter(|_| self.best(tokens.clone(), subject.type_id).is_none());
        if let Some(Ok(test)) = worded {
            return Ok(test);
        }
        self.plain_item(tokens.clone(), subject, nesting).or_else(|mistake| {
            let joined =
                || self.joined_tests(tokens, subject, nesting, false).filter(|it| it.is_ok() || mistake.hint.is_none());
            worded.or_else(joined).unwrap_or(Err(mistake))
        })
    }

    fn plain_item(&mut self, tokens: Range<usize>, subject: &Typed, nesting: usize) -> Result<Expression, Diagnostic> {
        let rest = (tokens.start + 1).min(tokens.end)..tokens.end;
        if let Some(comparison) = Comparison::parse(self.source.token(tokens.start)).filter(|_| !tokens.is_empty()) {
            return self.compare(comparison, rest, tokens, subject);
        }
        let is_ordered = subject.type_id.is_none_or(|it| self.scope.glossary[it].base.is_ordered());
        // In FEEL, `[1, 5]` is a list.
        let has_comma_ranges = is_ordered && !self.scope.is_standard;
        if let Some(range) =
            self.range(tokens.clone()).filter(|range| has_comma_ranges || self.source.token(range.low.0.end) == "..")
        {
            let low = if range.low.1 { Comparison::AtLeast } else { Comparison::Greater };
            let high = if range.high.1 { Comparison::AtMost } else { Comparison::Less };
            let ends = vec![
                self.compare(low, range.low.0.clone(), range.low.0, subject)?,
                self.compare(high, range.high.0.clone(), range.high.0, subject)?,
            ];
            return Ok(self.node(Kind::And(ends), tokens));
        }
        if self.source.is_keyword(tokens.start, "not") && !rest.is_empty() {
            let is_bracketed =
                self.source.token(rest.start) == "(" && self.closing(rest.start, rest.end) == Some(rest.end - 1);
            let is_range = self.range(rest.clone()).is_some_and(|range| self.source.token(range.low.0.end) == "..");
            let inner = if is_bracketed && !is_range { rest.start + 1..rest.end - 1 } else { rest };
            return match self.list(inner, subject, nesting + 1) {
                Ok(negated) => Ok(self.node(Kind::Not(negated), tokens)),
                // A name may begin with the word "not".
                Err(mistake) => self.compare(Comparison::Equal, tokens.clone(), tokens, subject).map_err(|_| mistake),
            };
        }
        if !has_comma_ranges && self.range(tokens.clone()).is_some() {
            return self.list(tokens.start + 1..tokens.end - 1, subject, nesting + 1);
        }
        self.compare(Comparison::Equal, tokens.clone(), tokens, subject)
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        operand: Range<usize>,
        tokens: Range<usize>,
        subject: &Typed,
    ) -> Result<Expression, Diagnostic> {
        let base = subject.type_id.map(|it| self.scope.glossary[it].base);
        if comparison.is_ordering() && base == Some(Base::Boolean) {
            return Err(self.not_ordered(tokens, subject));
        }
        // A header that is a bare value has no type of its own to offer.
        let expected = subject.type_id.map(|it| match subject.expression.literal() {
            Some(value) if it == TypeId::TEXT => {
                self.scope.listed_value(&value.to_string()).map_or(it, |(listed, _)| listed)
            }
            _ => it,
        });
        if comparison.is_ordering() && base == Some(Base::Text) {
            let listed = subject.type_id.and_then(|it| self.scope.value_in(it, self.source.text(operand.clone())));
            let listed = listed.map(|it| self.typed(Kind::Literal(it.clone()), Some(TypeId::TEXT), operand.clone()));
            let limit = listed.map_or_else(|| self.part(operand.clone()).map(|it| it.typed), Ok)?;
            let kind = self
                .texts_compared(comparison, [subject, &limit])
                .ok_or_else(|| self.not_in_order(subject, operand))?;
            return Ok(self.node(kind, tokens));
        }
        let operand = self.expression(operand, expected)?.expression;
        Ok(self.node(Kind::Compare(comparison, subject.expression.clone(), operand), tokens))
    }

    /// The bracket that closes the one at `open`. A range may close with any kind, even `[`.
    fn closing(&self, open: usize, end: usize) -> Option<usize> {
        let mut depth = 0usize;
        (open..end).find(|&token| {
            depth = depth.saturating_add_signed(self.depth_change(token, token == open));
            depth == 0
        })
    }

    /// Square brackets face either way, so one opens where a test can start and closes anywhere else.
    fn depth_change(&self, token: usize, starts_test: bool) -> isize {
        let follows_opening = || {
            matches!(self.source.token(token - 1), "(" | ",")
                || ["not", "and", "or"].iter().any(|it| self.source.is_keyword(token - 1, it))
        };
        match self.source.token(token) {
            "(" => 1,
            "[" | "]" if starts_test || follows_opening() => 1,
            ")" | "[" | "]" => -1,
            _ => 0,
        }
    }

    /// The tokens that are outside any bracket opened within `tokens`.
    pub(super) fn outermost(&self, tokens: Range<usize>) -> impl Iterator<Item = usize> {
        let (start, mut depth) = (tokens.start, 0usize);
        tokens.filter(move |&token| {
            depth = depth.saturating_add_signed(self.depth_change(token, token == start));
            depth == 0
        })
    }

    fn split_at_commas(&self, tokens: Range<usize>) -> Vec<Range<usize>> {
        let commas: Vec<usize> =
            self.outermost(tokens.clone()).filter(|&token| self.source.token(token) == ",").collect();
        self.source.split(tokens, |token| commas.binary_search(&token).is_ok())
    }

    /// Recognises `[a..b]`, `(a..b)`, `]a..b[`, `[a, b)` and a bare `a..b`.
    pub fn range(&self, tokens: Range<usize>) -> Option<RangeTokens> {
        let last = tokens.end.checked_sub(1).filter(|&last| last > tokens.start)?;
        let (open, close) = (self.source.token(tokens.start), self.source.token(last));
        let is_bracketed = matches!(open, "[" | "(" | "]") && self.closing(tokens.start, tokens.end) == Some(last);
        let inner = if is_bracketed { tokens.start + 1..last } else { tokens };
        let is_separator =
            |token: &usize| self.source.token(*token) == ".." || is_bracketed && self.source.token(*token) == ",";
        let middle = self.outermost(inner.clone()).find(is_separator)?;
        Some(RangeTokens {
            low: (inner.start..middle, !is_bracketed || open == "["),
            high: (middle + 1..inner.end, !is_bracketed || close == "]"),
        })
    }
}
