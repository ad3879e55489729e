//! Type-checked expressions. A cell that tests its header is held as one yes-or-no expression.

use std::ops::Range;
use std::sync::Arc;

use super::{Base, Bases, Builtin, Glossary, SymbolId, Total, Variable};
use crate::document::Place;
use crate::language::feel::Formula;
use crate::values::{Comparison, Operator, Reckoning, Value};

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
    Call(Function, Vec<Expression>),
    /// FEEL that we have no expression for, with what it reads.
    Feel(Arc<Formula>, Vec<Expression>),
    /// "For every" or `some`: which values count, and what is asked of them.
    Quantified(Arc<Binder>, [Expression; 2]),
    Total(Arc<Total>, Vec<Expression>),
    /// `broken preferences`, or the share of the table with this title: the sum of a total for each row.
    Broken(Option<Arc<str>>, Vec<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// A condition and two branches of this base type.
    If(Base),
    /// One text after another.
    Join,
    Reckon(Reckoning),
    Builtin(Builtin, Bases),
}

/// A variable that an output column introduces.
#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    /// Past those of the table's own variables.
    pub index: usize,
    pub variable: Variable,
    pub is_some: bool,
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

    /// A plain value that is in no cell.
    pub fn of(value: Value) -> Self {
        Self::unwritten(Kind::Literal(value))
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

    /// The value of a literal, or of FEEL that reads nothing.
    pub fn constant(&self) -> Option<Value> {
        match &*self.kind {
            Kind::Feel(formula, _) if formula.term.is_constant() => formula.value(&[], &Default::default()).ok(),
            _ => self.literal().cloned(),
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
            Kind::Apply(_, list) | Kind::And(list) | Kind::Or(list) | Kind::Call(_, list) => (list, None, None),
            Kind::Total(_, parts) | Kind::Broken(_, parts) | Kind::Feel(_, parts) => (parts, None, None),
            Kind::Quantified(_, parts) => (parts, None, None),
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

    /// Whether it has variables of its own, and skips those of their values that leave a type.
    pub fn is_total(&self) -> bool {
        matches!(*self.kind, Kind::Total(..) | Kind::Broken(..))
    }

    /// As `walk`, but a total is visited only as a whole.
    pub fn walk_outside_totals<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        visit(self);
        self.operands().filter(|_| !self.is_total()).for_each(|operand| operand.walk_outside_totals(visit));
    }

    pub fn builtin(&self) -> Option<(Builtin, &[Expression])> {
        match &*self.kind {
            Kind::Call(Function::Builtin(builtin, _), operands) => Some((*builtin, operands)),
            _ => None,
        }
    }

    /// The text that is compared, where this is its rank.
    pub fn unranked(&self) -> &Self {
        if let Some((Builtin::Rank(_), [text])) = self.builtin() { text } else { self }
    }

    /// The truths that must all hold for this one to.
    pub fn conjuncts(&self) -> Vec<&Self> {
        match &*self.kind {
            Kind::And(parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            Kind::Compare(Comparison::Equal, header, yes) if yes.literal().is_some_and(Value::is_yes) => {
                header.conjuncts()
            }
            _ => vec![self],
        }
    }

    /// How many combinations its most deeply nested variables go through, and their names.
    pub fn nesting<'a>(&'a self, glossary: &Glossary, has_totals: bool) -> (f64, Vec<&'a str>) {
        let inner = self.operands().map(|it| it.nesting(glossary, has_totals)).max_by(|a, b| a.0.total_cmp(&b.0));
        let (mut combinations, mut names) = inner.unwrap_or((1.0, Vec::new()));
        let own = match &*self.kind {
            Kind::Quantified(binder, _) => std::slice::from_ref(&binder.variable),
            Kind::Total(total, _) if has_totals => &total.variables,
            _ => &[],
        };
        for variable in own.iter().rev() {
            combinations *= glossary[variable.type_id].size().unwrap_or(0) as f64;
            names.insert(0, &variable.name);
        }
        (combinations, names)
    }

    /// The condition of an `if` whose branches may apply a symbol outside its argument types.
    pub fn guarding_condition(&self) -> Option<&Expression> {
        let Kind::Call(Function::If(_), parts) = &*self.kind else { return None };
        let mut has_arguments = false;
        for branch in &parts[1..] {
            branch.walk_outside_totals(&mut |part| has_arguments |= matches!(part.application(), Some((_, [_, ..]))));
        }
        has_arguments.then(|| &parts[0])
    }

    /// The variables mentioned but not introduced here, in order and without repeats.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        self.add_variables(&mut variables);
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    fn add_variables(&self, variables: &mut Vec<usize>) {
        match &*self.kind {
            Kind::Variable(index) => variables.push(*index),
            Kind::Quantified(binder, parts) => {
                variables.extend(parts.iter().flat_map(Self::variables).filter(|&index| index != binder.index))
            }
            Kind::Total(total, _) => variables.extend(&total.outer),
            _ => self.operands().for_each(|operand| operand.add_variables(variables)),
        }
    }

    pub fn symbols(&self) -> Vec<SymbolId> {
        let mut symbols = Vec::new();
        self.walk(&mut |part| symbols.extend(part.application().map(|(symbol, _)| symbol)));
        symbols
    }
}
