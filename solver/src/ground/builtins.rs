//! The functions on numbers, dates and texts, applied to unknowns: by arithmetic where that can be, or else by cases.

use cdmn_model::document::Place;
use cdmn_model::syntax::print;
use cdmn_model::typed::{ANYTHING_ELSE, Base, Bases, Builtin, Comparison, Expression, Operator, Rounding, WEEKDAYS};
use cdmn_model::{Diagnostic, DiagnosticKind, Number, Temporal, Value};

use super::{Ground, Grounded, Grounder, Halt, refuse};
use crate::problem::{Relation, Term};

impl Grounder<'_> {
    pub(super) fn builtin(
        &mut self,
        (builtin, bases): (Builtin, Bases),
        operands: &[Ground],
        call: &Expression,
    ) -> Grounded<Ground> {
        let is_open = operands.iter().any(|operand| operand.known().is_none());
        if self.is_ranked_by_letters(call) {
            return Ok(operands[0].clone());
        } else if is_open && let Some(found) = self.by_arithmetic((builtin, bases), operands, call.place)? {
            return Ok(found);
        }
        let glossary = self.glossary;
        let typed: Vec<(&Ground, Base)> = operands.iter().zip(bases.operands).collect();
        self.on_each_value(&typed, bases.result, call, &|values| builtin.apply(glossary, values))
    }

    /// Refuses operands that can't be counted. A text that stands in for all others says nothing of their letters.
    fn on_each_value(
        &mut self,
        operands: &[(&Ground, Base)],
        base: Base,
        call: &Expression,
        work: &dyn Fn(&[Value]) -> Value,
    ) -> Grounded<Ground> {
        if let Some(index) = operands.iter().position(|(it, base)| *base == Base::Text && self.may_be_any_text(it)) {
            return Err(self.needs_values(call.operands().nth(index), call.place));
        }
        let open = operands.iter().position(|(operand, _)| operand.known().is_none()).unwrap_or(0);
        self.by_cases(operands, base, work).ok_or_else(|| self.needs_values(call.operands().nth(open), call.place))
    }

    pub(super) fn may_be_any_text(&mut self, text: &Ground) -> bool {
        let is_stand_in = |(_, value): &(Term, Value)| value.to_string().contains(ANYTHING_ELSE);
        self.has_stand_ins && self.cases_of(text, Base::Text).is_none_or(|cases| cases.iter().any(is_stand_in))
    }

    pub(super) fn needs_values(&self, operand: Option<&Expression>, place: Place) -> Halt {
        let name = match operand.map(Expression::unranked) {
            Some(it) if it.variables().is_empty() => format!("\"{}\"", print(it, self.glossary, &[])),
            Some(it) if let Some((symbol, _)) = it.application() => format!("\"{}\"", self.glossary[symbol].name),
            _ => "its input".to_owned(),
        };
        let mistake = Diagnostic::error(format!("This needs to know {name}, which can take too many values to try."));
        let hint = "Give it a value, or a type that lists its values or has a range.";
        refuse(mistake.of_kind(DiagnosticKind::NeedsValues).at(place).hint(hint))
    }

    pub(super) fn is_ranked_by_letters(&self, expression: &Expression) -> bool {
        matches!(expression.builtin(), Some((Builtin::Rank(id), _)) if self.glossary[id].size().is_none())
    }

    pub(super) fn compare_letters(
        &mut self,
        comparison: Comparison,
        texts: [&Ground; 2],
        test: &Expression,
    ) -> Grounded<Ground> {
        let compare = |texts: &[Value]| match (texts.contains(&Value::Null), texts[0].cmp(&texts[1])) {
            (true, _) => Value::Null,
            (_, std::cmp::Ordering::Less) => Value::Bool(matches!(comparison, Comparison::Less | Comparison::AtMost)),
            (_, std::cmp::Ordering::Equal) => {
                Value::Bool(matches!(comparison, Comparison::AtMost | Comparison::AtLeast))
            }
            _ => Value::Bool(matches!(comparison, Comparison::Greater | Comparison::AtLeast)),
        };
        self.on_each_value(&texts.map(|text| (text, Base::Text)), Base::Boolean, test, &compare)
    }

    fn by_arithmetic(
        &mut self,
        (builtin, bases): (Builtin, Bases),
        operands: &[Ground],
        place: Place,
    ) -> Grounded<Option<Ground>> {
        let day_length = Temporal::scale(Some(Temporal::Date));
        let mut with = |operator, value: &Ground, number: Number| {
            self.calculate(operator, value, &Ground::Known(number.into()), place)
        };
        let per_day = |index: usize| {
            if bases.operands[index] == Base::Temporal(Temporal::Date) { Number::ONE } else { day_length.clone() }
        };
        Ok(Some(match (builtin, operands) {
            (Builtin::Round(how), [number]) => self.rounded(how, number, &Number::ZERO),
            (Builtin::Round(how), [number, Ground::Known(Value::Number(digits))]) => self.rounded(how, number, digits),
            (Builtin::Hour | Builtin::Minute, [time]) => {
                let (unit, count) = if builtin == Builtin::Hour { (3600, 24) } else { (60, 60) };
                let units = with(Operator::FloorDivide, time, unit.into())?;
                with(Operator::Remainder, &units, count.into())?
            }
            (Builtin::DaysBetween, [from, to]) => {
                let (from, to) =
                    (with(Operator::FloorDivide, from, per_day(0))?, with(Operator::FloorDivide, to, per_day(1))?);
                self.calculate(Operator::Subtract, &to, &from, place)?
            }
            (Builtin::DayOfWeek, [date]) => {
                let day = with(Operator::FloorDivide, date, per_day(0))?;
                let since_thursday = with(Operator::Remainder, &day, 7.into())?;
                self.weekday(&since_thursday)
            }
            _ => return Ok(None),
        }))
    }

    fn weekday(&mut self, since_thursday: &Ground) -> Ground {
        let (days, null) = self.open(since_thursday);
        let names = WEEKDAYS.iter().cycle().skip(3).map(|name| Ground::Known(Value::text(name)));
        let cases: Vec<_> =
            (0..7).map(|count| self.terms().compare(days, Relation::Equal, &count.into())).zip(names).collect();
        let name = self.choose(&cases, Base::Text);
        let (term, _) = self.open(&name);
        self.close(term, null, Base::Text)
    }

    fn rounded(&mut self, how: Rounding, number: &Ground, digits: &Number) -> Ground {
        let ((term, null), scale, terms) = (self.open(number), Rounding::scale(digits), self.terms());
        let is_to_nearest = !matches!(how, Rounding::AwayFromZero | Rounding::TowardsZero);
        let half = Number::ONE.divide(&2.into()).filter(|_| is_to_nearest).unwrap_or(Number::ZERO);
        // Rounding up is rounding down with both signs turned.
        let turn = Number::from(if matches!(how, Rounding::AwayFromZero | Rounding::HalfTowardsZero) { -1 } else { 1 });
        let [above_zero, below_zero] = [turn.clone(), -&turn].map(|sign| {
            let scaled = terms.sum([(term, &sign * &scale), (Term::TRUE, half.clone())]);
            let mut whole = terms.floor(scaled);
            if how == Rounding::HalfToEven {
                let halved = terms.sum([(whole, half.clone())]);
                let pairs = terms.floor(halved);
                let (is_tie, even) = (terms.equal(whole, scaled), terms.sum([(pairs, 2.into())]));
                whole = terms.if_else(is_tie, even, whole);
            }
            terms.sum([(whole, sign.divide(&scale).unwrap_or(Number::ZERO))])
        });
        let is_negative = terms.compare(term, Relation::Below, &Number::ZERO);
        let result = terms.if_else(is_negative, below_zero, above_zero);
        self.close(result, null, Base::Real)
    }
}
