//! Reads FEEL. Names hold spaces and signs, so the reader is told which ones exist, and takes the longest.

mod brackets;
mod names;

use std::ops::Range;

use super::{Datum, Form, Loop, Moment, OWN_INPUT, Term};
use crate::values::lexer::{Source, TokenKind, unquote};
use crate::values::{Comparison, Number, Operator};

const MOST_DEPTH: usize = 150;

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Value,
    Function,
    /// The name of a part of something.
    Key,
}

pub type Known<'a> = &'a dyn Fn(&str) -> Option<Sort>;

/// The error is the token at which the text stops making sense.
type Read<T = Term> = Result<T, usize>;

pub struct Reader<'a> {
    source: &'a Source<'a>,
    known: Known<'a>,
    /// The names that the text itself has introduced.
    locals: Vec<(String, Sort)>,
    next: usize,
    end: usize,
    depth: usize,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source<'a>, tokens: Range<usize>, known: Known<'a>) -> Self {
        Self { source, known, locals: Vec::new(), next: tokens.start, end: tokens.end, depth: 0 }
    }

    pub fn whole_expression(mut self) -> Read {
        let term = self.expression()?;
        self.at_end(term)
    }

    pub fn whole_tests(mut self) -> Read {
        let start = self.next;
        if start == self.end || start + 1 == self.end && self.token() == "-" {
            return Ok(Term::new(Form::Tests { is_negated: false }, []));
        }
        if self.takes_bare_not() {
            let test = self.test()?;
            return self.at_end(self.made(Form::Tests { is_negated: true }, [test], start));
        } else if self.take("not") && self.take("(") {
            match self.separated(")", Self::test) {
                Ok(tests) if self.next == self.end && !tests.is_empty() => {
                    return Ok(self.made(Form::Tests { is_negated: true }, tests, start));
                }
                _ => {}
            }
        }
        (self.next, self.depth) = (start, 0);
        let mut tests = vec![self.test()?];
        while self.take(",") {
            tests.push(self.test()?);
        }
        self.at_end(self.made(Form::Tests { is_negated: false }, tests, start))
    }

    fn at_end(&self, term: Term) -> Read {
        if self.next == self.end { Ok(term) } else { Err(self.next) }
    }

    fn token(&self) -> &'a str {
        if self.next < self.end { self.source.token(self.next) } else { "" }
    }

    fn take(&mut self, word: &str) -> bool {
        let is_there = self.token() == word;
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, word: &str) -> Read<()> {
        if self.take(word) { Ok(()) } else { Err(self.next) }
    }

    fn made(&self, form: Form, parts: impl Into<Vec<Term>>, start: usize) -> Term {
        Term { form, parts: parts.into(), tokens: start..self.next }
    }

    /// Everything that works on terms goes down them, so their height has a limit.
    fn deepen(&mut self) -> Read<()> {
        self.depth += 1;
        if self.depth > MOST_DEPTH { Err(self.next) } else { Ok(()) }
    }

    /// The items up to and with `close`.
    fn separated<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(close) {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Some tools allow `> 5 and < 10`.
    fn test(&mut self) -> Read {
        let (start, first) = (self.next, self.limit_or(Self::expression)?);
        let Some(form) = [("and", Form::And), ("or", Form::Or)].into_iter().find(|(word, _)| self.take(word)) else {
            return Ok(first);
        };
        self.deepen()?;
        let both = [first, self.test()?].map(|it| it.as_condition(&Term::named(OWN_INPUT)).unwrap_or(it));
        Ok(self.made(form.1, both, start))
    }

    fn limit_or(&mut self, other: fn(&mut Self) -> Read) -> Read {
        let Some(comparison) = Comparison::parse(self.token()) else { return other(self) };
        let start = self.next;
        self.next += 1;
        let limit = self.sum()?;
        Ok(self.made(Form::Limit(comparison), [limit], start))
    }

    fn expression(&mut self) -> Read {
        let depth = self.depth;
        // Reading what is nested takes more stack than going down it does.
        self.depth += 2;
        self.deepen()?;
        let term = self.joined("or", Form::Or, |it| it.joined("and", Form::And, Self::comparison))?;
        self.depth = depth;
        Ok(term)
    }

    fn joined(&mut self, word: &str, form: Form, operand: fn(&mut Self) -> Read) -> Read {
        let (start, depth, first) = (self.next, self.depth, operand(self)?);
        if self.token() != word {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.take(word) {
            self.depth = depth;
            parts.push(operand(self)?);
        }
        Ok(self.made(form, parts, start))
    }

    fn comparison(&mut self) -> Read {
        let start = self.next;
        if self.takes_bare_not() {
            self.deepen()?;
            let operand = self.comparison()?;
            return Ok(Term { tokens: start..self.next, ..Term::calling("not", [operand]) });
        }
        let mut term = self.sum()?;
        loop {
            let (form, parts) = if let Some(comparison) = Comparison::parse(self.token()) {
                self.next += 1;
                (Form::Compare(comparison), vec![term, self.sum()?])
            } else if self.take("between") {
                let low = self.sum()?;
                self.expect("and")?;
                (Form::Between, vec![term, low, self.sum()?])
            } else if self.take("in") {
                (Form::In, [vec![term], self.tests_after_in()?].concat())
            } else if self.take("instance") {
                self.expect("of")?;
                (Form::InstanceOf(self.type_name()?), vec![term])
            } else {
                return Ok(term);
            };
            self.deepen()?;
            term = self.made(form, parts, start);
        }
    }

    fn sum(&mut self) -> Read {
        self.chain(&[("+", Operator::Add), ("-", Operator::Subtract)], |it| {
            let signs = [("*", Operator::Multiply), ("/", Operator::Divide)];
            it.chain(&signs, |it| it.chain(&[("**", Operator::Power)], Self::negation))
        })
    }

    fn chain(&mut self, signs: &[(&str, Operator)], operand: fn(&mut Self) -> Read) -> Read {
        let (start, mut term) = (self.next, operand(self)?);
        while let Some(&(_, operator)) = signs.iter().find(|(sign, _)| self.take(sign)) {
            self.deepen()?;
            let depth = self.depth;
            let right = operand(self)?;
            self.depth = depth;
            term = self.made(Form::Arithmetic(operator), [term, right], start);
        }
        Ok(term)
    }

    fn negation(&mut self) -> Read {
        let (start, sign) = (self.next, self.token());
        if !matches!(sign, "-" | "!") {
            return self.with_suffixes();
        }
        self.next += 1;
        self.deepen()?;
        let operand = self.negation()?;
        Ok(match (sign, &operand.form) {
            ("!", _) => Term { tokens: start..self.next, ..Term::calling("not", [operand]) },
            (_, Form::Literal(Datum::Number(number))) => self.made(Form::Literal(Datum::Number(-number)), [], start),
            _ => self.made(Form::Negate, [operand], start),
        })
    }

    fn with_suffixes(&mut self) -> Read {
        let (start, depth, mut term) = (self.next, self.depth, self.primary()?);
        loop {
            let (form, parts) = if self.take(".") {
                (Form::Path(self.key()?), vec![term])
            } else if self.opens_filter() {
                let condition = self.with_locals(vec![("item".to_owned(), Sort::Value)], Self::expression)?;
                self.expect("]")?;
                (Form::Filter, vec![term, condition])
            } else if self.take("(") {
                let (names, arguments) = self.arguments()?;
                (Form::Call(names), [vec![term], arguments].concat())
            } else {
                self.depth = depth;
                return Ok(term);
            };
            self.deepen()?;
            term = self.made(form, parts, start);
        }
    }

    fn primary(&mut self) -> Read {
        let (start, token) = (self.next, self.token());
        if let Some(term) = self.library_call()?.or_else(|| self.known_name()) {
            return Ok(term);
        }
        self.next += 1;
        let literal = match (self.source.kind(start).filter(|_| start < self.end).ok_or(start)?, token) {
            (TokenKind::Number, _) => Datum::Number(Number::parse(token).ok_or(start)?),
            (TokenKind::Quoted, _) => Datum::text(&unquote(token)),
            (TokenKind::Moment, _) => Moment::read_loosely(token).map(Datum::Moment).ok_or(start)?,
            (_, "true" | "True" | "TRUE") => Datum::Bool(true),
            (_, "false" | "False" | "FALSE") => Datum::Bool(false),
            (_, "null" | "Null" | "NULL" | "None") => Datum::Null,
            (_, "@") => return self.at_literal(start),
            (_, "(" | "[" | "]") => return self.bracketed(start),
            (_, "{") => return self.context(start),
            (_, "if") => return self.conditional(start),
            (_, "for") => return self.looped(Loop::For, "return", start),
            (_, "some") => return self.looped(Loop::Some, "satisfies", start),
            (_, "every") => return self.looped(Loop::Every, "satisfies", start),
            (_, "function") if self.take("(") => return self.function(start),
            (_, OWN_INPUT) => return Ok(self.made(Form::Name(token.to_owned()), [], start)),
            _ => {
                self.next = start;
                let name = self.words()?;
                return Ok(self.made(Form::Name(name), [], start));
            }
        };
        Ok(self.made(Form::Literal(literal), [], start))
    }

    fn at_literal(&mut self, start: usize) -> Read {
        let text = self.primary()?;
        let Form::Literal(Datum::Text(written)) = &text.form else { return Err(start) };
        let function = Moment::kind_of(written).function();
        Ok(Term { tokens: start..self.next, ..Term::calling(function, [text]) })
    }

    fn conditional(&mut self, mut start: usize) -> Read {
        let mut branches = Vec::new();
        loop {
            let condition = self.expression()?;
            self.expect("then")?;
            branches.push((start, condition, self.expression()?));
            self.expect("else")?;
            start = self.next;
            if !self.take("if") {
                break;
            }
            self.deepen()?;
        }
        let last = self.expression()?;
        Ok(branches
            .into_iter()
            .rfold(last, |rest, (start, condition, first)| self.made(Form::If, [condition, first, rest], start)))
    }

    fn looped(&mut self, kind: Loop, word: &str, start: usize) -> Read {
        let (known, mut names, mut parts) = (self.locals.len(), Vec::new(), Vec::new());
        while names.is_empty() || self.take(",") {
            let name = self.text_until(&["in"])?;
            self.expect("in")?;
            let (from, mut values) = (self.next, self.expression()?);
            if self.take("..") {
                let last = self.expression()?;
                values = self.made(Form::Span, [values, last], from);
            }
            self.deepen()?;
            self.locals.push((name.clone(), Sort::Value));
            names.push(name);
            parts.push(values);
        }
        self.expect(word)?;
        parts.push(self.expression()?);
        self.locals.truncate(known);
        Ok(self.made(Form::Loop(kind, names), parts, start))
    }

    fn function(&mut self, start: usize) -> Read {
        let parameters = self.separated(")", |it| {
            let name = it.text_until(&[",", ":", ")"])?;
            Ok((name, if it.take(":") { it.type_name()? } else { String::new() }))
        })?;
        let (names, types): (Vec<_>, Vec<_>) = parameters.into_iter().unzip();
        let body = self.with_locals(names.iter().map(|it| (it.clone(), Sort::Value)).collect(), Self::expression)?;
        Ok(self.made(Form::Function(names, types), [body], start))
    }

    fn with_locals(&mut self, locals: Vec<(String, Sort)>, read: fn(&mut Self) -> Read) -> Read {
        let known = self.locals.len();
        self.locals.extend(locals);
        let term = read(self);
        self.locals.truncate(known);
        term
    }
}
