//! Where a name ends.

use super::{Read, Reader, Sort};
use crate::language::feel::{Form, Function, Term};
use crate::values::lexer::TokenKind;

const MOST_NAME_TOKENS: usize = 40;
const MOST_FUNCTION_TOKENS: usize = 4;
/// A name that nothing has declared ends before these.
const JOINTS: [&str; 9] = ["then", "else", "and", "or", "in", "between", "instance", "return", "satisfies"];
const LONG_TYPE_NAMES: [&str; 3] = ["date and time", "days and time duration", "years and months duration"];

impl Reader<'_> {
    fn sort_of(&self, name: &str) -> Option<Sort> {
        let head = name.split_once('.').map(|it| it.0);
        if self.locals.iter().any(|it| Some(it.0.as_str()) == head && it.1 != Sort::Key) {
            return None;
        }
        let local = self.locals.iter().rfind(|it| it.0 == name).map(|it| it.1);
        local.filter(|it| *it != Sort::Key).or_else(|| (self.known)(name)).or(local)
    }

    fn end_of_words(&self) -> usize {
        let is_word = |token: usize| match self.source.kind(token) {
            Some(TokenKind::Word) => !JOINTS.contains(&self.source.token(token)),
            Some(TokenKind::Number) => token > self.next,
            _ => false,
        };
        (self.next..self.end).find(|&token| !is_word(token)).unwrap_or(self.end)
    }

    /// A known name counts only if no more words follow it.
    fn end_of_known(&self, is_known: impl Fn(&str) -> bool) -> Option<usize> {
        let is_sign = |token: usize| self.source.kind(token) == Some(TokenKind::Sign);
        let starts_name = self.source.kind(self.next) != Some(TokenKind::Quoted);
        let ends = self.end_of_words().max(self.next + 1)..=self.end.min(self.next + MOST_NAME_TOKENS);
        let found = ends.rev().filter(|_| starts_name).find(|&end| is_known(self.source.text(self.next..end)));
        found.filter(|&end| !(self.next..end).all(is_sign))
    }

    fn take_until(&mut self, end: usize) -> Read<String> {
        let start = std::mem::replace(&mut self.next, end);
        if start < end { Ok(self.source.text(start..end).to_owned()) } else { Err(start) }
    }

    pub(super) fn words(&mut self) -> Read<String> {
        self.take_until(self.end_of_words())
    }

    pub(super) fn text_until(&mut self, stops: &[&str]) -> Read<String> {
        let mut tokens = self.next..self.end.min(self.next + MOST_NAME_TOKENS);
        self.take_until(tokens.find(|&token| stops.contains(&self.source.token(token))).ok_or(self.next)?)
    }

    pub(super) fn known_name(&mut self) -> Option<Term> {
        // A part of something that is called `if` or `null` is not in sight here.
        let is_keyword =
            |name: &str| ["if", "for", "some", "every", "true", "false", "null", "function"].contains(&name);
        let (start, end) = (self.next, self.end_of_known(|name| !is_keyword(name) && self.sort_of(name).is_some())?);
        let name = self.take_until(end).ok()?;
        Some(self.made(Form::Name(name), [], start))
    }

    /// Takes the `not` of `not x`, as tools with scripts write it.
    pub(super) fn takes_bare_not(&mut self) -> bool {
        let is_bare = self.token() == "not" && self.source.token(self.next + 1) != "(";
        is_bare && self.end_of_known(|name| self.sort_of(name).is_some()).is_none() && self.take("not")
    }

    /// After a dot. A further dot starts a further key.
    pub(super) fn key(&mut self) -> Read<String> {
        let end = self.end_of_known(|name| !name.contains('.') && self.sort_of(name).is_some());
        self.take_until(end.unwrap_or_else(|| self.end_of_words()))
    }

    pub(super) fn type_name(&mut self) -> Read<String> {
        let start = self.next;
        self.next = self.end_of_known(|name| LONG_TYPE_NAMES.contains(&name)).unwrap_or_else(|| self.end_of_words());
        let mut depth = 0;
        while self.next < self.end && (depth > 0 || self.token() == "<") {
            depth += i32::from(self.token() == "<") - i32::from(self.token() == ">");
            self.next += 1;
        }
        let end = std::mem::replace(&mut self.next, start);
        self.take_until(end)
    }

    /// A call that doesn't fit the function's parameters is left as a call of something unknown.
    pub(super) fn library_call(&mut self) -> Read<Option<Term>> {
        let start = self.next;
        let mut opens = start + 1..self.end.min(start + 1 + MOST_FUNCTION_TOKENS);
        let Some(open) = opens.find(|&token| self.source.token(token) == "(") else { return Ok(None) };
        let name = self.source.text(start..open);
        let Some(function) = Function::named(name).filter(|_| self.sort_of(name) != Some(Sort::Function)) else {
            return Ok(None);
        };
        self.next = open + 1;
        let (names, arguments) = self.arguments()?;
        Ok(Some(match function.arranged(&names, &arguments) {
            Some(arguments) => self.made(Form::Library(function), arguments, start),
            None => {
                let callee = Term::named(&format!("{name} with these arguments"));
                self.made(Form::Call(names), [vec![callee], arguments].concat(), start)
            }
        }))
    }
}
