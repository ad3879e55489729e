//! The functions of arithmetic, `if then else`, and dates, times and durations as written.

use super::parser::{Joint, Level, Merit, Reading, offer};
use super::{Parser, TokenKind, Typed, unquote};
use crate::language::typed::{Builtin, Expression, Function, Kind, TypeId};
use crate::values::temporal::DAY_SECONDS;
use crate::values::{Base, Number, Operator, Temporal, Value};

pub(super) const FUNCTIONS: [&str; 6] = ["abs", "min", "max", "floor", "ceiling", "modulo"];

impl Parser<'_> {
    pub(super) fn built_in_call(&mut self, start: usize, found: &mut Vec<Reading>) {
        let name = FUNCTIONS.into_iter().find(|name| self.source.is_keyword(start, name));
        let Some(name) = name.filter(|_| self.source.token(start + 1) == "(") else { return };
        // With one operand, `min` and `max` are totals.
        if self.call(start).is_some() || self.calls.contains_key(&start) && matches!(name, "min" | "max") {
            return;
        }
        let operator = match name {
            "min" => Some(Operator::Min),
            "max" => Some(Operator::Max),
            "modulo" => Some(Operator::Remainder),
            _ => None,
        };
        let mut partial = self.readings(Level::Conditional, start + 2).to_vec();
        let mut next = 0;
        while let Some(so_far) = partial.get(next).cloned() {
            next += 1;
            let end = so_far.tokens.end;
            if let Some(operator) = operator.filter(|_| matches!(self.source.token(end), "," | ";")) {
                for operand in self.readings(Level::Conditional, end + 1).iter() {
                    let joined = self.join(Joint::Arithmetic(operator), &so_far, operand);
                    joined.into_iter().for_each(|joined| offer(&mut partial, joined));
                }
            } else if self.source.token(end) == ")" {
                let whole = Reading { tokens: start..end + 1, ..so_far };
                self.finish_call(name, whole).into_iter().for_each(|call| offer(found, call));
            }
        }
    }

    pub(super) fn finish_call(&self, name: &str, operand: Reading) -> Option<Reading> {
        if matches!(name, "min" | "max")
            && (self.temporal_kind(&operand).is_some() || self.is_text(&operand) && !self.scope.is_standard)
        {
            return Some(operand);
        }
        let merit = operand.merit.and(&self.fit(&operand, TypeId::REAL)?);
        let node = |kind| self.typed(kind, None, operand.tokens.clone()).expression;
        let floor = |value| Kind::Arithmetic(Operator::FloorDivide, value, Expression::of(1.into()));
        let value = operand.typed.expression.clone();
        let (kind, type_id) = match name {
            "abs" => (Kind::Abs(value), self.number_type(&[&operand])),
            "floor" => (floor(value), TypeId::INT),
            "ceiling" => (Kind::Negate(node(floor(node(Kind::Negate(value))))), TypeId::INT),
            _ => return Some(Reading { merit, ..operand }),
        };
        Some(self.reading(kind, type_id, operand.tokens.clone(), merit))
    }

    /// `2026-12-31`, `date("2026-12-31")` or `@"2026-12-31"`, and the like for times and durations.
    pub(super) fn temporal_literals(&self, start: usize, found: &mut Vec<Reading>) {
        let source = &self.source;
        let quoted = |token| (source.kind(token) == Some(TokenKind::Quoted)).then(|| unquote(source.token(token)));
        for kind in Temporal::ALL {
            let open = start + kind.function().split(' ').count();
            let (text, end) = match source.token(start) {
                "@" => (quoted(start + 1), start + 2),
                word if source.kind(start) == Some(TokenKind::Moment) || word.starts_with('P') => {
                    (Some(word.into()), start + 1)
                }
                _ if source.token(open) == "("
                    && source.token(open + 2) == ")"
                    && source.text(start..open).eq_ignore_ascii_case(kind.function()) =>
                {
                    (quoted(open + 1), open + 3)
                }
                _ => continue,
            };
            let Some(text) = text else { continue };
            // A plain date can stand for its midnight, but is a date first.
            let looseness = u32::from(kind == Temporal::DateTime && !text.contains(':'));
            if let Some(value) = kind.parse(&text) {
                offer(found, self.reading(Kind::Literal(value), TypeId::of(kind), start..end, Merit::loose(looseness)));
            }
        }
    }

    pub(super) fn conditionals(&mut self, start: usize) -> std::rc::Rc<[Reading]> {
        let plain = self.readings(Level::Or, start);
        if !self.source.is_keyword(start, "if") {
            return plain;
        }
        let mut found = plain.to_vec();
        for condition in self.followed_by("then", start + 1) {
            let Some(fit) = self.fit(&condition, TypeId::BOOLEAN) else { continue };
            for first in self.followed_by("else", condition.tokens.end + 1) {
                for second in self.readings(Level::Conditional, first.tokens.end + 1).iter() {
                    let Some((type_id, agreement)) = self.step().then(|| self.common_type(&first, second)).flatten()
                    else {
                        continue;
                    };
                    let parts = [&condition, &first, second];
                    let merit = parts.iter().fold(fit.and(&agreement), |merit, part| merit.and(&part.merit));
                    let base = type_id.map_or(Base::Real, |it| self.scope.glossary[it].base);
                    let kind = Kind::Call(Function::If(base), parts.map(|it| it.typed.expression.clone()).into());
                    let tokens = start..second.tokens.end;
                    offer(&mut found, Reading { typed: self.typed(kind, type_id, tokens.clone()), tokens, merit });
                }
            }
        }
        found.into()
    }

    fn followed_by(&mut self, word: &str, start: usize) -> Vec<Reading> {
        let readings = self.readings(Level::Conditional, start);
        readings.iter().filter(|it| self.source.is_keyword(it.tokens.end, word)).cloned().collect()
    }

    pub(super) fn common_type(&self, first: &Reading, second: &Reading) -> Option<(Option<TypeId>, Merit)> {
        match (first.typed.type_id, second.typed.type_id) {
            (None, only) | (only, None) => Some((only, Merit::default())),
            (Some(one), Some(other)) if one == other => Some((Some(one), Merit::default())),
            (Some(one), Some(_)) => {
                let base = self.scope.glossary[one].base;
                let shared = if base.is_numeric() { self.number_type(&[first, second]) } else { TypeId::of_base(base) };
                Some((Some(shared), self.fit(second, shared)?))
            }
        }
    }

    pub(super) fn temporal_kind(&self, reading: &Reading) -> Option<Temporal> {
        self.scope.glossary[reading.typed.type_id?].base.temporal()
    }

    pub(super) fn is_text(&self, reading: &Reading) -> bool {
        reading.typed.type_id.is_some_and(|it| self.scope.glossary[it].base == Base::Text)
    }

    /// `30 days` or `3 months`.
    pub(super) fn counted_time(&self, start: usize) -> Option<Reading> {
        let count = self.number_at(start).filter(|_| !self.scope.is_standard)?;
        let value = Temporal::counted(count.typed.expression.literal()?.as_number()?, self.source.token(start + 1))?;
        let Value::Temporal(kind, _) = value else { return None };
        Some(self.reading(Kind::Literal(value), TypeId::of(kind), start..start + 2, Merit::default()))
    }

    /// The operands of `&`. Between two bare values outside a call, as in `R&D`, it is part of a text.
    pub(super) fn as_texts(&self, sides: [&Reading; 2]) -> Option<Vec<Expression>> {
        let is_bare = |it: &&Reading| {
            it.typed.expression.literal().is_some() && self.source.kind(it.tokens.start) != Some(TokenKind::Quoted)
        };
        let as_text = |side: &&Reading| match self.is_text(side) {
            true => side.typed.expression.clone(),
            false => self.builtin(Builtin::Text, std::slice::from_ref(&side.typed), side.tokens.clone()).expression,
        };
        (self.is_in_call || !sides.iter().all(is_bare)).then(|| sides.iter().map(as_text).collect())
    }

    /// As in a spreadsheet, a number that is added to a date counts days.
    fn as_days(&self, operator: Operator, [date, days]: [&Reading; 2]) -> Option<Reading> {
        let is_date = matches!(self.temporal_kind(date), Some(Temporal::Date | Temporal::DateTime));
        let is_whole = days.typed.type_id.is_some_and(|it| self.scope.glossary[it].base == Base::Int);
        if !is_date || !is_whole || !matches!(operator, Operator::Add | Operator::Subtract) || self.scope.is_standard {
            return None;
        }
        let expression = Expression::of(Value::Temporal(Temporal::Duration, Number::from(DAY_SECONDS)));
        let day =
            Reading { typed: Typed { expression, type_id: Some(TypeId::of(Temporal::Duration)) }, ..days.clone() };
        self.join(Joint::Arithmetic(Operator::Multiply), days, &day)
    }

    /// Arithmetic on anything but two numbers: joining texts, stepping along a list, and reckoning with dates.
    pub(super) fn other_arithmetic(&self, operator: Operator, sides: [&Reading; 2]) -> Option<(Kind, TypeId)> {
        if let Some(days) = self.as_days(operator, sides) {
            return self.other_arithmetic(operator, [sides[0], &days]);
        }
        let bases = sides.map(|side| side.typed.type_id.map(|it| self.scope.glossary[it].base));
        let operands = sides.map(|side| side.typed.expression.clone()).into();
        if bases.contains(&Some(Base::Text)) {
            let joins = operator == Operator::Add && bases.iter().flatten().all(|&base| base == Base::Text);
            return joins
                .then_some((Kind::Call(Function::Join, operands), TypeId::TEXT))
                .or_else(|| self.along_order(operator, sides));
        }
        let [left, right] = sides.map(|side| self.temporal_kind(side));
        let reckoning =
            crate::values::Reckoning::of(operator, left, right).filter(|_| !bases.contains(&Some(Base::Boolean)))?;
        Some((Kind::Call(Function::Reckon(reckoning), operands), reckoning.result.map_or(TypeId::REAL, TypeId::of)))
    }

    /// The opposite of a duration.
    pub(super) fn negated_duration(&self, start: usize, operand: &Reading) -> Option<Reading> {
        let kind = self.temporal_kind(operand).filter(|it| it.limits().is_none() && self.source.token(start) == "-")?;
        let (negated, type_id) = match operand.typed.expression.literal() {
            Some(Value::Temporal(_, count)) => (Kind::Literal(Value::Temporal(kind, -count)), TypeId::of(kind)),
            _ => {
                let factor = self.reading(Kind::Literal((-1).into()), TypeId::INT, start..start + 1, Merit::default());
                self.other_arithmetic(Operator::Multiply, [&factor, operand])?
            }
        };
        Some(self.reading(negated, type_id, start..operand.tokens.end, operand.merit.clone()))
    }
}
