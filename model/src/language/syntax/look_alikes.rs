//! Signs that have two meanings: `%` for a percentage or a remainder, and a comma in a number or between two.

use std::ops::Range;

use super::{Source, TokenKind};

/// Numbers with commas between them and no spaces, which may have been meant as one.
pub struct CommaNumber {
    pub tokens: Range<usize>,
    pub meant: String,
    /// Read apart, one of them would start with a zero or break the spacing of the rest.
    pub is_sure: bool,
}

impl Source<'_> {
    pub(super) fn touches_next(&self, token: usize) -> bool {
        self.tokens
            .get(token)
            .zip(self.tokens.get(token + 1))
            .is_some_and(|(it, next)| it.bytes.end == next.bytes.start)
    }

    /// Whether a `%` is followed by a plus or minus that joins two terms, as in `100% - 20%` and unlike `7 % -3`.
    pub(super) fn is_percent_before_sum(&self, token: usize) -> bool {
        if token == 0 || self.token(token) != "%" || !matches!(self.token(token + 1), "+" | "-") {
            return false;
        }
        match (self.kind(token - 1), self.touches_next(token - 1)) {
            (Some(TokenKind::Number), true) => true,
            (Some(TokenKind::Number), false) => !self.touches_next(token + 1) || self.token(token + 3) == "%",
            (_, is_attached) => is_attached && !self.touches_next(token),
        }
    }

    /// Whether the `%` at `token` can end a percentage. Where it can also be a remainder, only one reading parses.
    pub(super) fn may_be_percent(&self, token: usize) -> bool {
        let is_before_sign = matches!(self.token(token + 1), "+" | "-");
        self.token(token) == "%" && (!is_before_sign || self.is_percent_before_sum(token))
    }

    pub fn comma_number(&self, tokens: Range<usize>) -> Option<CommaNumber> {
        let digits = |token: usize| {
            let is_number = token < tokens.end && self.kind(token) == Some(TokenKind::Number);
            self.token(token).split('.').next().filter(|_| is_number)
        };
        let is_tight_comma =
            |token| self.token(token) == "," && self.touches_next(token - 1) && self.touches_next(token);
        let has_spaced_comma = tokens.clone().any(|token| self.token(token) == "," && !self.touches_next(token));
        let goes_on =
            |token: usize| token >= tokens.start + 2 && is_tight_comma(token - 1) && digits(token - 2).is_some();
        tokens.clone().filter(|&start| !goes_on(start) && !self.token(start).contains('.')).find_map(|start| {
            let first = digits(start)?;
            let groups = (start + 1..tokens.end)
                .step_by(2)
                .map_while(|comma| digits(comma + 1).filter(|_| is_tight_comma(comma)));
            let groups: Vec<&str> = groups.collect();
            let tokens = start..start + 1 + 2 * groups.len();
            let is_grouped = first.len() <= 3 && !first.starts_with('0') && groups.iter().all(|it| it.len() == 3);
            let has_zero = groups.iter().any(|it| it.len() > 1 && it.starts_with('0'));
            let meant = match groups[..] {
                [] => return None,
                _ if is_grouped => self.text(tokens.clone()).replace(',', ""),
                [_] if has_spaced_comma || has_zero => self.text(tokens.clone()).replace(',', "."),
                _ => return None,
            };
            Some(CommaNumber { tokens, meant, is_sure: has_zero || is_grouped && has_spaced_comma })
        })
    }
}
