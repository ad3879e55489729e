//! Whether an expression applies a symbol outside its argument types, as an expression that can always be worked out.

use super::{Comparison, Domain, Expression, Function, Glossary, Kind, Type};
use crate::values::{Base, Value};

impl Expression {
    /// A table's row doesn't apply where it would leave a type. A requirement has no such way out.
    pub fn false_outside_types(&self, glossary: &Glossary) -> Self {
        let each = |parts: &[Self]| parts.iter().map(|part| part.false_outside_types(glossary)).collect();
        let kind = match (&*self.kind, self.stays_within_types(glossary)) {
            (_, None) => return self.clone(),
            (Kind::And(parts), _) => Kind::And(each(parts)),
            (Kind::Or(parts), _) => Kind::Or(each(parts)),
            (_, Some(stays)) => return provided(stays, self.clone()),
        };
        Self { kind: kind.into(), ..self.clone() }
    }

    /// `None` if it always does.
    fn stays_within_types(&self, glossary: &Glossary) -> Option<Self> {
        let of = |part: &Self| part.stays_within_types(glossary);
        let conditions: Vec<Self> = match &*self.kind {
            Kind::Apply(symbol, arguments) => {
                let types = glossary[*symbol].arguments.iter().map(|&it| &glossary[it]);
                arguments
                    .iter()
                    .zip(types)
                    .flat_map(|(it, expected)| of(it).into_iter().chain(it.is_in(expected, glossary)))
                    .collect()
            }
            Kind::Call(Function::If(_), parts) => {
                let branches = [of(&parts[1]), of(&parts[2])];
                let can_leave = branches.iter().any(Option::is_some);
                let [first, second] = branches.map(|it| it.unwrap_or(Self::of(Value::Bool(true))));
                of(&parts[0]).into_iter().chain(can_leave.then(|| choice(parts[0].clone(), first, second))).collect()
            }
            _ if self.is_total() => Vec::new(),
            _ => self.operands().filter_map(of).collect(),
        };
        // A later condition may only make sense once the earlier ones hold.
        conditions.into_iter().rev().reduce(|later, earlier| provided(earlier, later))
    }

    /// `None` if it plainly is.
    fn is_in(&self, expected: &Type, glossary: &Glossary) -> Option<Self> {
        let compared = |comparison, value| Self::unwritten(Kind::Compare(comparison, self.clone(), Self::of(value)));
        let is_whole = || {
            let floor = Kind::Arithmetic(crate::values::Operator::FloorDivide, self.clone(), Self::of(1.into()));
            Self::unwritten(Kind::Compare(Comparison::Equal, self.clone(), Self::unwritten(floor)))
        };
        Some(Self::unwritten(match (&*self.kind, &expected.domain) {
            (Kind::Literal(value), _) if expected.contains(value) => return None,
            (Kind::Variable(_), _) => return None,
            (Kind::Apply(symbol, _), domain) if glossary[glossary[*symbol].result].domain == *domain => {
                Kind::Compare(Comparison::NotEqual, self.clone(), Self::of(Value::Null))
            }
            (_, &Domain::Span(first, last)) => {
                let ends = [(Comparison::AtLeast, first), (Comparison::AtMost, last)];
                let ends = ends.map(|(comparison, end)| compared(comparison, expected.base.value(end.into())));
                Kind::And(ends.into_iter().chain(expected.base.is_numeric().then(is_whole)).collect())
            }
            _ => Kind::Or(expected.values().map(|value| compared(Comparison::Equal, value)).collect()),
        }))
    }
}

fn choice(condition: Expression, first: Expression, second: Expression) -> Expression {
    Expression::unwritten(Kind::Call(Function::If(Base::Boolean), vec![condition, first, second]))
}

fn provided(condition: Expression, test: Expression) -> Expression {
    choice(condition, test, Expression::of(Value::Bool(false)))
}
