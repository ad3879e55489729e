//! Type-checked expressions. A cell that tests its header is held as one yes-or-no expression.

use std::ops::Range;
use std::sync::Arc;

use super::SymbolId;
use crate::Value;
use crate::document::Place;

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: Arc<Kind>,
    pub place: Place,
    /// The bytes of the cell's text that this was read from.
    pub span: Range<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Literal(Value),
    /// An index into the table's variables.
    Variable(usize),
    Apply(SymbolId, Vec<Expression>),
    Negate(Expression),
    Abs(Expression),
    Arithmetic(Operator, Expression, Expression),
    Compare(Comparison, Expression, Expression),
    Not(Expression),
    And(Vec<Expression>),
    Or(Vec<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    Power,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn parse(sign: &str) -> Option<Self> {
        Some(match sign {
            "=" | "==" => Self::Equal,
            "!=" | "<>" | "~=" => Self::NotEqual,
            "<" => Self::Less,
            "<=" | "=<" => Self::AtMost,
            ">" => Self::Greater,
            ">=" => Self::AtLeast,
            _ => return None,
        })
    }

    pub fn is_ordering(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }
}

/// Expressions are equal when they say the same thing, wherever they were written.
impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.kind, &other.kind) || self.kind == other.kind
    }
}

impl Expression {
    pub fn new(kind: Kind, place: Place, span: Range<usize>) -> Self {
        Self { kind: Arc::new(kind), place, span: span.start as u32..span.end as u32 }
    }

    /// An expression that is in no cell.
    pub fn unwritten(kind: Kind) -> Self {
        Self::new(kind, Place::REQUEST, 0..0)
    }

    pub fn text_span(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }

    pub fn literal(&self) -> Option<&Value> {
        match &*self.kind {
            Kind::Literal(value) => Some(value),
            _ => None,
        }
    }

    pub fn variable(&self) -> Option<usize> {
        match *self.kind {
            Kind::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn application(&self) -> Option<(SymbolId, &[Expression])> {
        match &*self.kind {
            Kind::Apply(symbol, arguments) => Some((*symbol, arguments)),
            _ => None,
        }
    }

    pub fn operands(&self) -> impl Iterator<Item = &Expression> {
        let (list, left, right): (&[Expression], _, _) = match &*self.kind {
            Kind::Literal(_) | Kind::Variable(_) => (&[], None, None),
            Kind::Apply(_, list) | Kind::And(list) | Kind::Or(list) => (list, None, None),
            Kind::Negate(operand) | Kind::Abs(operand) | Kind::Not(operand) => (&[], Some(operand), None),
            Kind::Arithmetic(_, left, right) | Kind::Compare(_, left, right) => (&[], Some(left), Some(right)),
        };
        list.iter().chain(left).chain(right)
    }

    /// Visits this expression and every part of it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        visit(self);
        self.operands().for_each(|operand| operand.walk(visit));
    }

    /// The variables mentioned, in order and without repeats.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        self.walk(&mut |part| variables.extend(part.variable()));
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub fn symbols(&self) -> Vec<SymbolId> {
        let mut symbols = Vec::new();
        self.walk(&mut |part| symbols.extend(part.application().map(|(symbol, _)| symbol)));
        symbols
    }
}
