//! What stands between brackets: ranges, lists, contexts and arguments.

use super::{Read, Reader, Sort};
use crate::language::feel::{Form, Term};
use crate::values::lexer::{TokenKind, unquote};

impl Reader<'_> {
    /// The first bracket has been taken.
    pub(super) fn bracketed(&mut self, start: usize) -> Read {
        let items = self.items_or_range(start)?;
        match (self.source.token(start), items) {
            (_, Err(range)) => Ok(range),
            ("[", Ok(items)) => Ok(self.made(Form::List, items, start)),
            (_, Ok(items)) => <[Term; 1]>::try_from(items).map(|[only]| only).map_err(|_| start),
        }
    }

    fn items_or_range(&mut self, start: usize) -> Read<Result<Vec<Term>, Term>> {
        let open = self.source.token(start);
        let close = if open == "(" { ")" } else { "]" };
        if open == "[" && self.take(close) {
            return Ok(Ok(Vec::new()));
        }
        let mut items = vec![self.limit_or(Self::expression)?];
        if self.take("..") {
            items.push(self.expression()?);
            let close = ["]", ")", "["].into_iter().find(|it| self.take(it)).ok_or(self.next)?;
            return Ok(Err(self.made(Form::Range([open == "[", close == "]"]), items, start)));
        }
        let depth = self.depth;
        while self.take(",") {
            items.push(self.limit_or(Self::expression)?);
            self.depth = depth;
        }
        if open == "]" { Err(start) } else { self.expect(close).map(|()| Ok(items)) }
    }

    pub(super) fn tests_after_in(&mut self) -> Read<Vec<Term>> {
        let (start, depth) = (self.next, self.depth);
        if self.take("(") {
            let tests = self.items_or_range(start)?.unwrap_or_else(|range| vec![range]);
            if tests.len() > 1 || !matches!(self.token(), "." | "[" | "+" | "-" | "*" | "/" | "**") {
                return Ok(tests);
            }
            // Reading it again counts as depth, so that nested ones don't take ever longer.
            (self.next, self.depth) = (start, depth + super::MOST_DEPTH / 8);
        }
        Ok(vec![self.limit_or(Self::sum)?])
    }

    /// Takes a `[`, unless that closes a range.
    pub(super) fn opens_filter(&mut self) -> bool {
        let following = if self.next + 1 < self.end { self.source.token(self.next + 1) } else { "" };
        let ends_term = ["", ",", ")", "]", "}", "=", "and", "or", "then", "else"].contains(&following);
        !ends_term && self.take("[")
    }

    pub(super) fn context(&mut self, start: usize) -> Read {
        let known = self.locals.len();
        let entries = self.separated("}", |it| {
            let is_quoted = it.source.kind(it.next) == Some(TokenKind::Quoted);
            let key = it.text_until(if is_quoted { &[":"] } else { &[":", "}"] })?;
            let key = unquote(&key).into_owned();
            it.expect(":")?;
            let value = it.expression()?;
            it.locals.push((
                key.clone(),
                if matches!(value.form, Form::Function(..)) { Sort::Function } else { Sort::Value },
            ));
            Ok((key, value))
        })?;
        // A path may still name them.
        self.locals[known..].iter_mut().for_each(|local| local.1 = Sort::Key);
        let (keys, values): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        Ok(self.made(Form::Context(keys), values, start))
    }

    /// After the opening bracket. There is a name for each argument, or for none.
    pub(super) fn arguments(&mut self) -> Read<(Vec<String>, Vec<Term>)> {
        let (start, mut names) = (self.next, Vec::new());
        let arguments = self.separated(")", |it| {
            let before = it.next;
            match it.text_until(&[":", ",", "(", ")", "{", "["]) {
                Ok(name) if it.take(":") => names.push(name),
                _ => it.next = before,
            }
            it.limit_or(Self::expression)
        })?;
        if names.is_empty() || names.len() == arguments.len() { Ok((names, arguments)) } else { Err(start) }
    }
}
