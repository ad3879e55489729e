//! Reads a rule's test as a number set against a limit.

use super::{Aggregate, Base, Comparison, Expression, Function, Kind, Model, Operator, SymbolId, TypeId, Variable};

/// A test of one number against another.
#[derive(Clone, Copy)]
pub struct Measured<'a> {
    pub subject: &'a Expression,
    pub comparison: Comparison,
    pub limit: &'a Expression,
    /// The data alone gives the limit, and the subject is a total or a single value, not one choice among many.
    pub is_limit: bool,
}

impl Model {
    /// The symbols that no table gives a value: what the solver decides.
    pub fn open_symbols(&self) -> Vec<SymbolId> {
        let columns = self.defining_columns();
        self.glossary.symbol_ids().filter(|it| self.data[it.0].is_none() && columns[it.0].is_empty()).collect()
    }

    pub fn is_given(&self, expression: &Expression) -> bool {
        expression.symbols().iter().all(|symbol| self.data[symbol.0].is_some())
    }

    fn is_numeric(&self, expression: &Expression, variables: &[Variable]) -> bool {
        let is_number = |id: TypeId| self.glossary[id].base.is_numeric();
        match &*expression.kind {
            Kind::Literal(value) => value.as_number().is_some(),
            Kind::Variable(index) => variables.get(*index).is_some_and(|it| is_number(it.type_id)),
            Kind::Apply(symbol, _) => is_number(self.glossary[*symbol].result) && !self.glossary[*symbol].is_list,
            Kind::Negate(operand) | Kind::Abs(operand) | Kind::Arithmetic(_, operand, _) => {
                self.is_numeric(operand, variables)
            }
            Kind::Call(Function::If(base), _) => base.is_numeric(),
            Kind::Total(total, _) => match total.aggregate {
                Aggregate::Count | Aggregate::CountDistinct | Aggregate::LongestRun => true,
                Aggregate::Sum | Aggregate::Average | Aggregate::Least | Aggregate::Greatest => {
                    is_number(total.term_type)
                }
                _ => false,
            },
            Kind::Broken(..) => true,
            Kind::Feel(formula, _) => formula.result.is_some_and(Base::is_numeric),
            _ => false,
        }
    }

    /// `open` are the model's open symbols. A number that only names something, as in `room of Job = 3`, is no measure.
    pub fn measured<'a>(
        &self,
        test: &'a Expression,
        variables: &[Variable],
        open: &[SymbolId],
    ) -> Option<Measured<'a>> {
        let Kind::Compare(comparison, subject, limit) = &*test.kind else { return None };
        let is_choice =
            subject.application().is_some_and(|(it, arguments)| open.contains(&it) && !arguments.is_empty());
        let is_measure = comparison.is_ordering() || *comparison == Comparison::Equal && !is_choice;
        let is_limit = self.is_given(limit) && !self.is_given(subject) && !is_choice;
        let are_numbers =
            self.is_numeric(subject, variables) && limit.literal().is_none_or(|it| it.as_number().is_some());
        (is_measure && are_numbers).then_some(Measured { subject, comparison: *comparison, limit, is_limit })
    }
}

impl Measured<'_> {
    /// By how much the subject misses the limit, or 0.
    pub fn shortfall(self) -> Expression {
        let arithmetic = |operator, left: &Expression, right: &Expression| {
            Expression::new(Kind::Arithmetic(operator, left.clone(), right.clone()), self.subject.place, 0..0)
        };
        let excess = |more, less| {
            arithmetic(Operator::Max, &arithmetic(Operator::Subtract, more, less), &Expression::of(0.into()))
        };
        match self.comparison {
            Comparison::AtMost | Comparison::Less => excess(self.subject, self.limit),
            Comparison::AtLeast | Comparison::Greater => excess(self.limit, self.subject),
            _ => arithmetic(Operator::Add, &excess(self.subject, self.limit), &excess(self.limit, self.subject)),
        }
    }
}
