//! The FEEL that our own expressions can say.

use super::{Lowering, Read};
use crate::language::feel::{Datum, Form, Function as Library, Shape, Takes, Term};
use crate::language::syntax::parser::{Joint, Merit, Reading};
use crate::language::syntax::vocabulary::IN_FEEL;
use crate::language::typed::{Builtin, Comparison, Function, Kind, Rounding, TypeId};
use crate::values::{Base, Operator, Temporal, Value};

const MOMENT: Base = Base::Temporal(Temporal::DateTime);
const ROUNDINGS: [(&str, Builtin); 3] = [
    ("round half up", Builtin::Round(Rounding::Nearest)),
    ("round up", Builtin::Round(Rounding::AwayFromZero)),
    ("round down", Builtin::Round(Rounding::TowardsZero)),
];

impl Lowering<'_> {
    /// For a term of a plain shape. `None` where it takes a formula.
    pub(super) fn own(&self, term: &Term) -> Read<Option<Reading>> {
        if let Some(simpler) = self.reworded(term) {
            return self.plain(&Term { tokens: term.tokens.clone(), ..simpler });
        }
        let parts = &term.parts;
        Ok(match &term.form {
            Form::Name(_) => self.symbol(term),
            Form::And | Form::Or => {
                let truths = parts.iter().map(|part| Ok(self.truth(part)?.typed.expression)).collect::<Read<_>>()?;
                Some(self.made(
                    if term.form == Form::And { Kind::And(truths) } else { Kind::Or(truths) },
                    TypeId::BOOLEAN,
                    term,
                ))
            }
            Form::Library(function) if function.name == "not" => {
                Some(self.made(Kind::Not(self.truth(&parts[0])?.typed.expression), TypeId::BOOLEAN, term))
            }
            Form::Compare(comparison) => self.compared(*comparison, term)?,
            Form::If => {
                let Some(branches) = self.all_plain(&parts[1..])? else { return Ok(None) };
                let (condition, shared) = (self.truth(&parts[0])?, self.parser.common_type(&branches[0], &branches[1]));
                shared.map(|(type_id, _)| {
                    let type_id = type_id.or(self.shape(term).base().map(TypeId::of_base)).unwrap_or(TypeId::REAL);
                    let operands = [condition].into_iter().chain(branches).map(|it| it.typed.expression).collect();
                    self.made(
                        Kind::Call(Function::If(self.parser.scope.glossary[type_id].base), operands),
                        type_id,
                        term,
                    )
                })
            }
            Form::Negate | Form::Arithmetic(_) | Form::Path(_) | Form::Library(_) if self.may_be_own(term) => {
                self.all_plain(parts)?.and_then(|operands| self.applied(term, operands))
            }
            _ => None,
        })
    }

    fn all_plain(&self, terms: &[Term]) -> Read<Option<Vec<Reading>>> {
        terms.iter().map(|term| self.plain(term)).collect()
    }

    /// What says the same in simpler terms.
    fn reworded(&self, term: &Term) -> Option<Term> {
        let compared =
            |comparison, left: &Term, right: &Term| Term::new(Form::Compare(comparison), [left.clone(), right.clone()]);
        let name = if let Form::Library(function) = term.form { function.name } else { "" };
        Some(match (&term.form, name, &term.parts[..]) {
            (Form::Between, _, [value, ends @ ..]) => Term::new(Form::Range([true; 2]), ends).as_condition(value)?,
            (Form::In, _, [value, test]) => self.one_test(value, test)?,
            (Form::In, _, [value, tests @ ..]) => {
                let each = |test: &Term| Term {
                    tokens: test.tokens.clone(),
                    ..Term::new(Form::In, [value.clone(), test.clone()])
                };
                Term::any_of(tests.iter().map(each).collect())
            }
            (_, "list contains", [list, value]) if list.form == Form::List => self.one_test(value, list)?,
            (_, "is defined", [value]) => compared(Comparison::NotEqual, value, &Term::null()),
            (_, "get or else", [value, other]) if value.size() < 10 => {
                Term::new(Form::If, [compared(Comparison::Equal, value, &Term::null()), other.clone(), value.clone()])
            }
            (_, "string", [text]) if self.shape(text) == Shape::TEXT => text.clone(),
            (_, "date", [date]) if self.shape(date).base() == Some(Base::Temporal(Temporal::Date)) => date.clone(),
            (Form::Negate, _, [span]) if self.shape(span) != Shape::NUMBER => {
                Term::new(Form::Arithmetic(Operator::Multiply), [Term::of(Datum::Number((-1).into())), span.clone()])
            }
            (Form::Compare(_), _, [null, other]) if null.is_null() && !other.is_null() => {
                Term::new(term.form.clone(), [other.clone(), null.clone()])
            }
            // A structure is null when all its parts are.
            (&Form::Compare(comparison), _, [whole, null]) if null.is_null() && !comparison.is_ordering() => {
                let whole = whole.name().filter(|name| !self.is_list_of_structures(name))?;
                let part = |key: &str| compared(comparison, &Term::named(&format!("{whole}.{key}")), &Term::null());
                let form = if comparison == Comparison::Equal { Form::And } else { Form::Or };
                Term::new(form, self.keys(whole).into_iter().map(part).collect::<Vec<_>>())
            }
            _ => return None,
        })
    }

    fn one_test(&self, value: &Term, test: &Term) -> Option<Term> {
        let equal = |item: &Term| Term {
            tokens: item.tokens.clone(),
            ..Term::new(Form::Compare(Comparison::Equal), [value.clone(), item.clone()])
        };
        let is_single = |it: &Term| {
            matches!(self.shape(it), Shape::Plain(_) | Shape::Null)
                || matches!(it.constant(), Some(Ok(Datum::Moment(_))))
        };
        if test.form != Form::List {
            return test.as_condition(value).or_else(|| is_single(test).then(|| equal(test)));
        }
        // In a list, an item of another kind makes no difference.
        let own = Some(self.shape(value)).filter(|it| it.base().is_some())?;
        let item =
            |it: &Term| it.as_condition(value).or_else(|| (self.shape(it) == own || it.is_null()).then(|| equal(it)));
        Some(Term::any_of(test.parts.iter().map(item).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())?))
    }

    fn compared(&self, comparison: Comparison, term: &Term) -> Read<Option<Reading>> {
        let side = |index: usize| {
            let (own, other) = (&term.parts[index], &term.parts[1 - index]);
            let is_list = matches!(self.shape(own), Shape::List(_));
            Ok(match self.plain(own)? {
                None if other.is_null() && !is_list && !comparison.is_ordering() => self.symbol(own),
                // A symbol holds UTC.
                None if self.shape(other).base() == Some(MOMENT) => {
                    let moment = own.constant().and_then(Result::ok);
                    moment.and_then(|it| it.moment()?.in_utc()).map(|value| self.literal(value, own))
                }
                plain => plain,
            })
        };
        let sides: Read<[Option<Reading>; 2]> = side(0).and_then(|left| Ok([left, side(1)?]));
        let [Some(left), Some(right)] = sides? else { return Ok(None) };
        let is_day = |it: &Reading| matches!(self.parser.temporal_kind(it), Some(Temporal::Date | Temporal::DateTime));
        Ok(match self.parser.join(Joint::Compare(comparison), &left, &right) {
            Some(joined) => Some(self.placed(joined, term)),
            None if is_day(&left) && is_day(&right) => None,
            None => Some(self.literal(Value::Null, term)),
        })
    }

    fn may_be_own(&self, term: &Term) -> bool {
        let Form::Library(function) = term.form else { return true };
        let fits = |(position, part): (usize, &Term)| match (function.takes(position), self.shape(part).base()) {
            (Takes::Text, base) => base == Some(Base::Text),
            (Takes::Day, base) => matches!(base.and_then(Base::temporal), Some(Temporal::Date | Temporal::DateTime)),
            (Takes::Several, Some(Base::Temporal(_))) => matches!(function.name, "min" | "max"),
            (_, base) => base == Some(Base::Real),
        };
        term.parts.iter().enumerate().all(fits)
    }

    fn applied(&self, term: &Term, operands: Vec<Reading>) -> Option<Reading> {
        let parser = self.parser;
        let reading = match &term.form {
            Form::Negate => {
                return Some(self.made(
                    Kind::Negate(operands[0].typed.expression.clone()),
                    parser.number_type(&[&operands[0]]),
                    term,
                ));
            }
            Form::Arithmetic(operator) => self.chained(*operator, operands)?,
            Form::Path(key) => {
                let builtin = match (parser.temporal_kind(&operands[0])?, key.as_str()) {
                    (Temporal::Date | Temporal::DateTime, "year") => Builtin::Year,
                    (Temporal::Date | Temporal::DateTime, "month") => Builtin::Month,
                    (Temporal::Date | Temporal::DateTime, "day") => Builtin::Day,
                    (Temporal::Time | Temporal::DateTime, "hour") => Builtin::Hour,
                    (Temporal::Time | Temporal::DateTime, "minute") => Builtin::Minute,
                    _ => return None,
                };
                self.builtin(builtin, &operands)
            }
            Form::Library(function) => self.called(function, operands)?,
            _ => return None,
        };
        Some(self.placed(reading, term))
    }

    fn called(&self, function: &Library, operands: Vec<Reading>) -> Option<Reading> {
        match (function.name, operands.len()) {
            ("abs" | "floor" | "ceiling", 1) => self.parser.finish_call(function.name, operands[0].clone()),
            ("modulo", _) => self.chained(Operator::Remainder, operands),
            ("min", 2..) => self.chained(Operator::Min, operands),
            ("max", 2..) => self.chained(Operator::Max, operands),
            ("sum", 2..) => self.chained(Operator::Add, operands),
            ("product", 2..) => self.chained(Operator::Multiply, operands),
            ("mean", count @ 2..) => {
                let count = self.literal((count as i64).into(), &Term::null());
                self.chained(Operator::Divide, vec![self.chained(Operator::Add, operands)?, count])
            }
            (name, _) => {
                let (_, builtin) = *IN_FEEL.iter().chain(&ROUNDINGS).find(|it| it.0 == name)?;
                let has_open_digits = operands.get(1).is_some_and(|it| it.typed.expression.literal().is_none());
                (!has_open_digits || !matches!(builtin, Builtin::Round(_))).then(|| self.builtin(builtin, &operands))
            }
        }
    }

    fn chained(&self, operator: Operator, operands: Vec<Reading>) -> Option<Reading> {
        let mut operands = operands.into_iter();
        let first = operands.next()?;
        operands.try_fold(first, |left, right| self.parser.join(Joint::Arithmetic(operator), &left, &right))
    }

    fn builtin(&self, builtin: Builtin, operands: &[Reading]) -> Reading {
        let operands: Vec<_> = operands.iter().map(|it| it.typed.clone()).collect();
        Reading { typed: self.parser.builtin(builtin, &operands, 0..0), tokens: 0..0, merit: Merit::default() }
    }

    /// Where the term was written.
    fn placed(&self, reading: Reading, term: &Term) -> Reading {
        self.made(Kind::clone(&reading.typed.expression.kind), reading.typed.type_id.unwrap_or(TypeId::REAL), term)
    }
}
