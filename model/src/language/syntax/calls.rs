//! Reads a call of a function or a total. Its brackets say where it ends, so each part is read by a parser of its own.

use std::ops::Range;

use super::parser::{Joint, Merit, Reading};
use super::vocabulary::{IN_FEEL, Meaning, Takes, WORDS, Word};
use super::{Parser, TokenKind, Typed, unquote};
use crate::document::Diagnostic;
use crate::language::typed::{Aggregate, Bases, Builtin, Expression, Function, Kind, TypeId};
use crate::values::text::nearest;
use crate::values::{Base, Number, Operator, Temporal};

pub(super) struct Call {
    pub word: &'static Word,
    /// From its name to its closing bracket.
    pub tokens: Range<usize>,
    pub inside: Range<usize>,
}

type Read<T = Typed> = Result<T, Diagnostic>;

impl Parser<'_> {
    pub(super) fn call_at(&self, start: usize) -> Option<Call> {
        let source = &self.source;
        let open = (start + 1..start + 4).find(|&token| source.token(token) == "(")?;
        let name = source.text(start..open);
        let word = match self.scope.is_standard {
            true => IN_FEEL.iter().find(|(known, _)| *known == name).and_then(|(_, it)| Word::of_builtin(*it)),
            false => WORDS.iter().find(|word| word.name().eq_ignore_ascii_case(name)),
        }?;
        let close = source.closing_bracket(open)?;
        Some(Call { word, tokens: start..close + 1, inside: open + 1..close })
    }

    /// A call that can't be read leaves its mistake behind, to be told if nothing else can be made of the text.
    pub(super) fn call(&mut self, start: usize) -> Option<Reading> {
        if !self.calls.contains_key(&start) {
            let (tokens, read) = self.bare_word(start).or_else(|| {
                let call = self.call_at(start)?;
                Some((call.tokens.clone(), self.read_call(&call).transpose()?))
            })?;
            self.calls.insert(start, read.map(|typed| Reading { typed, tokens, merit: Merit::default() }));
        }
        self.calls[&start].as_ref().ok().cloned()
    }

    /// What is called without brackets.
    fn bare_word(&self, start: usize) -> Option<(Range<usize>, Read)> {
        let source = Some(&self.source).filter(|_| !self.scope.is_standard)?;
        if source.has_words(start, "broken preferences") {
            return Some((start..start + 2, self.broken(None, start..start + 2)));
        }
        let is_today = source.is_keyword(start, "today") && source.token(start + 1) != "(";
        is_today.then(|| (start..start + 1, Ok(self.builtin(Builtin::Today, &[], start..start + 1))))
    }

    /// `None` for what is read with the arithmetic.
    fn read_call(&mut self, call: &Call) -> Read<Option<Typed>> {
        let (arguments, tokens) = (self.source.arguments(call.inside.clone()), call.tokens.clone());
        if let Some(comma) = self.source.decimal_comma(call.inside.clone()) {
            let mistake = self.error(comma..comma + 1, "A number in a calculation has a decimal point.".to_owned());
            return Err(mistake.did_you_mean("."));
        }
        let has_fixed_list = arguments.len() > 1 && !self.has_total_clause(call);
        Ok(Some(match (call.word.meaning, &arguments[..]) {
            (Meaning::Arithmetic, [_]) => return Ok(None),
            (Meaning::Total(Aggregate::Least | Aggregate::Greatest), _) if has_fixed_list => return Ok(None),
            (Meaning::Total(Aggregate::Sum), _) if has_fixed_list => self.chained(Joint::ADD, &arguments, tokens)?,
            (Meaning::Total(Aggregate::Average), _) if has_fixed_list => self.mean(&arguments, tokens)?,
            (Meaning::Total(aggregate), [_, ..]) => return self.total(aggregate, call),
            (Meaning::Builtin(Builtin::Date, ..), [only])
                if self.source.kind(only.start) == Some(TokenKind::Quoted) =>
            {
                return Ok(None);
            }
            (Meaning::Builtin(builtin, takes, optional), _)
                if (takes.len() - optional..=takes.len()).contains(&arguments.len()) =>
            {
                let operands = arguments.into_iter().zip(takes).map(|(tokens, takes)| self.operand(tokens, *takes));
                let operands = operands.collect::<Read<Vec<_>>>()?;
                self.builtin(builtin, &operands, tokens)
            }
            (Meaning::Position, [value]) => self.position(value.clone(), tokens)?,
            (Meaning::Remainder, [_, _]) => self.chained(Joint::Arithmetic(Operator::Remainder), &arguments, tokens)?,
            (Meaning::And, [_, _, ..]) => self.chained(Joint::And, &arguments, tokens)?,
            (Meaning::Or, [_, _, ..]) => self.chained(Joint::Or, &arguments, tokens)?,
            (Meaning::And | Meaning::Or, _) => return Ok(None),
            (Meaning::If, [_]) => return Ok(None),
            (Meaning::If, [condition, first, second]) => self.choice([condition, first, second], tokens)?,
            (Meaning::Broken, [_, ..]) => self.broken(Some(&unquote(self.source.text(call.inside.clone()))), tokens)?,
            _ => return Err(self.miscalled(call)),
        }))
    }

    pub(super) fn miscalled(&self, call: &Call) -> Diagnostic {
        let message = format!("{} is written like {}.", call.word.name(), call.word.signature);
        self.error(call.tokens.clone(), message).hint(call.word.help)
    }

    /// An operand, with no variables beyond those in scope.
    pub(super) fn part(&mut self, tokens: Range<usize>) -> Read<Reading> {
        self.part_with(self.scope.variables, tokens)
    }

    pub(super) fn demand_type(&self, reading: &Reading, expected: TypeId) -> Read<()> {
        self.scope.looseness(&reading.typed, expected).map(drop).ok_or_else(|| self.wrong_type(reading, expected))
    }

    fn operand(&mut self, tokens: Range<usize>, takes: Takes) -> Read {
        let (reading, types) = (self.part(tokens)?, takes.types());
        if !types.is_empty() && types.iter().all(|&it| self.scope.looseness(&reading.typed, it).is_none()) {
            return Err(self.wrong_type(&reading, types[0]));
        }
        Ok(reading.typed)
    }

    pub(super) fn builtin(&self, builtin: Builtin, operands: &[Typed], tokens: Range<usize>) -> Typed {
        let glossary = self.scope.glossary;
        let base =
            |index: usize| operands.get(index).and_then(|it| it.type_id).map_or(Base::Real, |it| glossary[it].base);
        let keeps_no_digits = |digits: &Typed| {
            digits.expression.literal().and_then(|it| it.as_number()).is_some_and(|it| *it <= Number::ZERO)
        };
        use Builtin::*;
        let result = match builtin {
            Round(_) if base(0) == Base::Int || operands.get(1).is_none_or(keeps_no_digits) => TypeId::INT,
            Round(_) | SquareRoot => TypeId::REAL,
            Year | Month | Day | Hour | Minute | DaysBetween | YearsBetween | Length | Position(_) => TypeId::INT,
            DayOfWeek => TypeId::WEEKDAY,
            Date | Today => TypeId::of(Temporal::Date),
            StartsWith | EndsWith | Contains | Like => TypeId::BOOLEAN,
            Left | Right | Middle | Upper | Lower | Trim | Text => TypeId::TEXT,
            Rank(id) if glossary[id].size().is_some() => TypeId::INT,
            Rank(id) | Along(id, _) => id,
        };
        let bases = Bases { operands: [0, 1, 2].map(base), result: glossary[result].base };
        let operands = operands.iter().map(|it| it.expression.clone()).collect();
        self.typed(Kind::Call(Function::Builtin(builtin, bases), operands), Some(result), tokens)
    }

    /// Joins the operands, or says why they don't go together.
    pub(super) fn joined(&mut self, joint: Joint, left: &Reading, right: &Reading) -> Read<Reading> {
        let was_lenient = std::mem::replace(&mut self.lenient, true);
        let joined = self.join(joint, left, right);
        self.lenient = was_lenient;
        let joined = joined.ok_or_else(|| self.wrong_type(right, TypeId::REAL))?;
        joined.merit.first_fault.as_deref().cloned().map_or(Ok(joined), Err)
    }

    fn chained(&mut self, joint: Joint, arguments: &[Range<usize>], tokens: Range<usize>) -> Read {
        let mut whole = self.part(arguments[0].clone())?;
        for argument in &arguments[1..] {
            let operand = self.part(argument.clone())?;
            whole = self.joined(joint, &whole, &operand)?;
        }
        Ok(self.typed((*whole.typed.expression.kind).clone(), whole.typed.type_id, tokens))
    }

    fn mean(&mut self, arguments: &[Range<usize>], tokens: Range<usize>) -> Read {
        let typed = self.chained(Joint::ADD, arguments, tokens.clone())?;
        let sum = Reading { typed, tokens: tokens.clone(), merit: Merit::default() };
        let count = Typed { expression: Expression::of((arguments.len() as i64).into()), type_id: Some(TypeId::INT) };
        let count = Reading { typed: count, tokens, merit: Merit::default() };
        Ok(self.joined(Joint::Arithmetic(Operator::Divide), &sum, &count)?.typed)
    }

    fn choice(&mut self, parts: [&Range<usize>; 3], tokens: Range<usize>) -> Read {
        let [condition, first, second] = parts.map(|part| self.part(part.clone()));
        let (condition, first, second) = (condition?, first?, second?);
        self.demand_type(&condition, TypeId::BOOLEAN)?;
        let differ = || self.wrong_type(&second, first.typed.type_id.unwrap_or(TypeId::REAL));
        let (type_id, _) =
            self.common_type(&first, &second).filter(|(_, it)| it.first_fault.is_none()).ok_or_else(differ)?;
        let base = type_id.map_or(Base::Real, |it| self.scope.glossary[it].base);
        let kind = Kind::Call(Function::If(base), [condition, first, second].map(|it| it.typed.expression).into());
        Ok(self.typed(kind, type_id, tokens))
    }

    fn broken(&self, title: Option<&str>, tokens: Range<usize>) -> Read {
        let Some(preferences) = &self.scope.names.preferences else {
            return Err(self.error(tokens, "The broken preferences can't be used here.".to_owned()));
        };
        let is_meant = |own: &str| title.is_none_or(|title| own.to_lowercase() == title.to_lowercase());
        let meant: Vec<_> = preferences.iter().filter(|(own, _)| is_meant(own)).collect();
        if let Some(title) = title.filter(|_| meant.is_empty()) {
            let mistake = self.error(tokens, format!("No preference table (S) has the title \"{title}\"."));
            let similar = nearest(title, preferences.iter().map(|(own, _)| own));
            return Err(similar.into_iter().fold(mistake, |it, own| it.did_you_mean(&format!("broken(\"{own}\")"))));
        }
        let weights = meant.into_iter().flat_map(|(_, weights)| weights.iter().cloned()).collect();
        Ok(self.typed(Kind::Broken(title.map(Into::into), weights), Some(TypeId::REAL), tokens))
    }
}
