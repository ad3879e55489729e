//! Finds the stretches of a cell that brackets and separators mark out.

use std::ops::Range;

use super::{Source, TokenKind};

impl Source<'_> {
    fn bracket_depth_change(&self, token: usize) -> isize {
        isize::from(self.token(token) == "(") - isize::from(self.token(token) == ")")
    }

    pub(super) fn closing_bracket(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        (open..self.tokens.len()).find(|&token| {
            depth += self.bracket_depth_change(token);
            depth == 0
        })
    }

    pub fn outside_brackets(&self, tokens: Range<usize>) -> impl Iterator<Item = usize> {
        let mut depth = 0;
        tokens.filter(move |&token| {
            depth += self.bracket_depth_change(token);
            depth == 0
        })
    }

    /// The stretches between the tokens that separate.
    pub fn split(&self, tokens: Range<usize>, separates: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let mut start = tokens.start;
        let ends = tokens.clone().filter(|&token| separates(token)).chain([tokens.end]);
        ends.map(|end| std::mem::replace(&mut start, end + 1)..end).collect()
    }

    /// A comma between digits, where semicolons separate the arguments.
    pub(super) fn decimal_comma(&self, inside: Range<usize>) -> Option<usize> {
        let outermost = || self.outside_brackets(inside.clone());
        let is_number = |token: usize| self.kind(token) == Some(TokenKind::Number);
        let comma = outermost().find(|&token| self.token(token) == "," && is_number(token - 1) && is_number(token + 1));
        comma.filter(|_| outermost().any(|token| self.token(token) == ";"))
    }

    /// In much of the world, a spreadsheet puts semicolons between them.
    pub(super) fn arguments(&self, inside: Range<usize>) -> Vec<Range<usize>> {
        let separators = self.outside_brackets(inside.clone()).filter(|&token| matches!(self.token(token), "," | ";"));
        let mut separators: Vec<usize> = separators.collect();
        // With those, a comma is a decimal one, and must not pass for a separator.
        if separators.iter().any(|&token| self.token(token) == ";") {
            separators.retain(|&token| self.token(token) == ";");
        }
        if inside.is_empty() { Vec::new() } else { self.split(inside, |token| separators.contains(&token)) }
    }
}
