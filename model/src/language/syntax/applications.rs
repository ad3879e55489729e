//! The tightest-binding readings: values, variables, brackets and applied symbols.

use super::names::Part;
use super::parser::{Level, Merit, Reading, offer};
use super::plain_values::read_truth;
use super::{Parser, TokenKind, unquote};
use crate::language::typed::{Expression, Kind, SymbolId, TypeId, WEEKDAYS};
use crate::values::{Number, Value};

/// A symbol's name, matched up to some part.
struct Match {
    symbol: SymbolId,
    start: usize,
    arguments: Vec<Expression>,
    merit: Merit,
}

impl Parser<'_> {
    pub(super) fn primaries(&mut self, start: usize) -> Vec<Reading> {
        let names = self.scope.names;
        let mut found = Vec::new();
        self.literals(start, &mut found);
        self.values_and_variables(start, &mut found);
        self.bracketed(start, &mut found);
        self.built_in_call(start, &mut found);
        self.temporal_literals(start, &mut found);
        self.call(start).into_iter().chain(self.counted_time(start)).for_each(|it| offer(&mut found, it));
        for &symbol in names.by_first_word.get(self.source.token(start)).into_iter().flatten() {
            let begun = Match { symbol, start, arguments: Vec::new(), merit: Merit::default() };
            self.continue_match(&begun, 0, start, &mut found);
        }
        // Longer readings are added behind the one in hand, so each gets its turn as a first argument.
        let mut next = 0;
        while let Some(first) = found.get(next).cloned() {
            next += 1;
            for &symbol in &names.starting_with_argument {
                let begun = Match { symbol, start, arguments: Vec::new(), merit: Merit::default() };
                self.take_argument(&begun, 0, &first, &mut found);
            }
        }
        found
    }

    pub(super) fn number_at(&self, token: usize) -> Option<Reading> {
        let number =
            Number::parse(self.source.token(token)).filter(|_| self.source.kind(token) == Some(TokenKind::Number))?;
        let type_id = if number.is_whole() { TypeId::INT } else { TypeId::REAL };
        // Weighed like a name, but preferred to a text value that is spelled the same.
        Some(self.reading(Kind::Literal(number.into()), type_id, token..token + 1, Merit::name(1).and(&Merit::name(0))))
    }

    fn literals(&self, start: usize, found: &mut Vec<Reading>) {
        let (text, tokens) = (self.source.token(start), start..start + 1);
        if let Some(number) = self.number_at(start) {
            if let Some(share) = Number::parse(text).filter(|_| self.source.may_be_percent(start + 1)) {
                let share = Kind::Literal(share.divide(&100.into()).into());
                offer(found, self.reading(share, TypeId::REAL, start..start + 2, number.merit.clone()));
            }
            offer(found, number);
        } else if self.source.kind(start) == Some(TokenKind::Quoted) {
            offer(
                found,
                self.reading(Kind::Literal(Value::text(&unquote(text))), TypeId::TEXT, tokens, Merit::name(1)),
            );
        } else if let Some(truth) = read_truth(text) {
            offer(found, self.reading(Kind::Literal(Value::Bool(truth)), TypeId::BOOLEAN, tokens, Merit::name(0)));
        } else if let Some(day) = self.weekday(text) {
            offer(found, self.reading(Kind::Literal(day), TypeId::TEXT, tokens, Merit::default()));
        } else if text.eq_ignore_ascii_case("null") {
            let typed = self.typed(Kind::Literal(Value::Null), None, tokens.clone());
            offer(found, Reading { typed, tokens, merit: Merit::name(0) });
        }
    }

    fn weekday(&self, word: &str) -> Option<Value> {
        let day = WEEKDAYS.into_iter().find(|day| *day == word);
        day.filter(|_| !self.scope.is_standard).map(Value::text)
    }

    fn values_and_variables(&self, start: usize, found: &mut Vec<Reading>) {
        let scope = self.scope;
        let longest =
            scope.variables.iter().map(|variable| variable.name.len()).fold(scope.names.longest + 2, usize::max);
        for end in start + 1..=self.source.tokens.len() {
            let (text, merit) = (self.source.text(start..end), Merit::name(end - start));
            if text.len() > longest {
                break;
            }
            if let Some((_, value)) =
                scope.listed_value(text).filter(|_| !scope.is_standard || scope.glossary.symbol_named(text).is_none())
            {
                offer(found, self.reading(Kind::Literal(value.clone()), TypeId::TEXT, start..end, merit.clone()));
            }
            if let Some(index) = scope.variable_named(text) {
                offer(found, self.reading(Kind::Variable(index), scope.variables[index].type_id, start..end, merit));
            } else if let Some(type_id) = self.lenient.then(|| scope.glossary.type_named(text)).flatten() {
                let fault = Merit::fault(self.no_such_variable(start..end, type_id));
                offer(found, self.reading(Kind::Variable(0), type_id, start..end, merit.and(&fault)));
            } else if let Some(type_id) =
                text.strip_prefix('#').and_then(|name| scope.glossary.type_named(name.trim_start()))
            {
                let size = scope.glossary[type_id].size();
                let merit = match size {
                    Some(_) => merit,
                    None if self.lenient => Merit::fault(self.uncountable(start..end, type_id)),
                    None => continue,
                };
                offer(
                    found,
                    self.reading(Kind::Literal((size.unwrap_or(0) as i64).into()), TypeId::INT, start..end, merit),
                );
            }
        }
    }

    fn bracketed(&mut self, start: usize, found: &mut Vec<Reading>) {
        if self.source.token(start) != "(" {
            return;
        }
        for inner in self
            .readings(Level::Conditional, start + 1)
            .iter()
            .filter(|inner| self.source.token(inner.tokens.end) == ")")
        {
            offer(found, Reading { tokens: start..inner.tokens.end + 1, ..inner.clone() });
        }
    }

    /// Matches the rest of a name, from `part` of its pattern and `token` of the text.
    fn continue_match(&mut self, so_far: &Match, mut part: usize, mut token: usize, found: &mut Vec<Reading>) {
        let pattern = &self.scope.names.patterns[so_far.symbol.0];
        while let Some(Part::Word(word)) = pattern.get(part) {
            if self.source.token(token) != word {
                return;
            }
            (part, token) = (part + 1, token + 1);
        }
        if part == pattern.len() {
            let merit = so_far.merit.and(&Merit::name(pattern.len() - so_far.arguments.len()));
            let (kind, type_id) =
                (Kind::Apply(so_far.symbol, so_far.arguments.clone()), self.scope.glossary[so_far.symbol].result);
            return offer(found, self.reading(kind, type_id, so_far.start..token, merit));
        }
        for argument in self.readings(Level::Primary, token).iter() {
            self.take_argument(so_far, part, argument, found);
        }
        // Between two words of a name, arithmetic needs no brackets. Nor does a negative number anywhere.
        let is_enclosed = matches!(pattern.get(part + 1), Some(Part::Word(_)));
        if is_enclosed || self.source.token(token) == "-" {
            for argument in self.readings(if is_enclosed { Level::Sum } else { Level::Sign }, token).iter() {
                let merit = argument.merit.and(&Merit::loose(4));
                self.take_argument(so_far, part, &Reading { merit, ..argument.clone() }, found);
            }
        }
    }

    fn take_argument(&mut self, so_far: &Match, part: usize, argument: &Reading, found: &mut Vec<Reading>) {
        let pattern = &self.scope.names.patterns[so_far.symbol.0];
        let next_word_differs =
            matches!(pattern.get(part + 1), Some(Part::Word(word)) if word != self.source.token(argument.tokens.end));
        let Some(&Part::Argument(expected)) = pattern.get(part).filter(|_| !next_word_differs && self.step()) else {
            return;
        };
        let Some(fit) = self.fit(argument, expected) else { return };
        let mut arguments = so_far.arguments.clone();
        arguments.push(argument.typed.expression.clone());
        let longer = Match { arguments, merit: so_far.merit.and(&argument.merit).and(&fit), ..*so_far };
        self.continue_match(&longer, part + 1, argument.tokens.end, found);
    }
}
