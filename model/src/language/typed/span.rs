//! How far a number can range, from the types and settings of what it reads.

use super::{Builtin, Domain, Expression, Function, Kind, Model, Operator, SymbolId, TypeId};
use crate::values::Value;

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub low: f64,
    pub high: f64,
    pub is_whole: bool,
}

impl Span {
    fn of(value: &Value) -> Option<Self> {
        value.as_number().map(|it| Self { low: it.to_f64(), high: it.to_f64(), is_whole: it.is_whole() })
    }

    /// The greatest distance from zero.
    pub fn reach(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    fn either(self, other: Self) -> Self {
        let is_whole = self.is_whole && other.is_whole;
        Self { low: self.low.min(other.low), high: self.high.max(other.high), is_whole }
    }

    fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }

    fn rounded(self) -> Self {
        Self { low: self.low.floor(), high: self.high.ceil(), is_whole: true }
    }

    /// For an operation whose extremes are at those of its operands.
    fn corners(self, other: Self, apply: fn(f64, f64) -> f64) -> Self {
        let ends = [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)];
        let results = ends.map(|(left, right)| apply(left, right));
        let low = results.into_iter().fold(f64::INFINITY, f64::min);
        let high = results.into_iter().fold(f64::NEG_INFINITY, f64::max);
        Self { low, high, is_whole: self.is_whole && other.is_whole }
    }

    fn quotient(self, divisor: Self) -> Option<Self> {
        let avoids_zero = divisor.low > 0.0 || divisor.high < 0.0;
        avoids_zero.then(|| Self { is_whole: false, ..self.corners(divisor, |left, right| left / right) })
    }

    fn combined(self, operator: Operator, other: Self) -> Option<Self> {
        Some(match operator {
            Operator::Add => self.corners(other, |left, right| left + right),
            Operator::Subtract => self.corners(other, |left, right| left - right),
            Operator::Multiply => self.corners(other, |left, right| left * right),
            Operator::Min => self.corners(other, f64::min),
            Operator::Max => self.corners(other, f64::max),
            Operator::Divide => self.quotient(other)?,
            Operator::FloorDivide => self.quotient(other)?.rounded(),
            Operator::Remainder => {
                Self { low: other.low.min(0.0), high: other.high.max(0.0), is_whole: self.is_whole && other.is_whole }
            }
            Operator::Power => return None,
        })
    }
}

impl Model {
    /// `None` if no limits are known.
    pub(super) fn span(&self, expression: &Expression) -> Option<Span> {
        match &*expression.kind {
            Kind::Literal(value) => Span::of(value),
            Kind::Apply(symbol, _) => self.span_of_symbol(*symbol),
            Kind::Negate(operand) => self.span(operand).map(Span::negated),
            Kind::Abs(operand) => self.span(operand).map(|it| Span { low: 0.0, high: it.reach(), ..it }),
            Kind::Arithmetic(operator, left, right) => self.span(left)?.combined(*operator, self.span(right)?),
            Kind::Call(Function::If(_), operands) => Some(self.span(&operands[1])?.either(self.span(&operands[2])?)),
            Kind::Call(Function::Builtin(Builtin::Round(_), _), operands) => {
                let has_no_decimals = operands[1..].iter().all(|it| self.span(it).is_some_and(|it| it.reach() == 0.0));
                self.span(&operands[0]).filter(|_| has_no_decimals).map(Span::rounded)
            }
            _ => None,
        }
    }

    fn span_of_symbol(&self, symbol: SymbolId) -> Option<Span> {
        let declared = &self.glossary[symbol];
        match self.settings.iter().find(|it| it.symbol == symbol && declared.arguments.is_empty()) {
            Some(set) => Span::of(&set.value),
            None => self.span_of_type(declared.result),
        }
    }

    fn span_of_type(&self, id: TypeId) -> Option<Span> {
        match self.glossary[id].domain {
            Domain::Span(low, high) => Some(Span { low: low as f64, high: high as f64, is_whole: true }),
            Domain::Listed(_) => {
                let spans: Option<Vec<_>> = self.glossary[id].values().map(|it| Span::of(&it)).collect();
                spans?.into_iter().reduce(Span::either)
            }
            Domain::Interval(..) | Domain::AnyText => None,
        }
    }
}
