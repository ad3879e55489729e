//! What the data alone says of an expression, for each value of its variables.

use super::Slips;
use crate::language::typed::{Comparison, Expression, Kind, Variable};
use crate::values::{Operator, Value};

/// With more combinations of variables than this, only the first and last values of each are tried.
const MOST_COMBINATIONS: usize = 2000;

impl Slips<'_> {
    /// `None` if the solver has a say in it. A variable that has no value is null.
    pub(super) fn known(self, expression: &Expression, variables: &[Value]) -> Option<Value> {
        let known = |operand| self.known(operand, variables);
        let truths = |parts: &[Expression]| {
            parts.iter().map(|it| Some(self.known(it, variables)?.is_yes())).collect::<Option<Vec<_>>>()
        };
        let value = match &*expression.kind {
            Kind::Literal(value) => value.clone(),
            Kind::Variable(index) => variables.get(*index)?.clone(),
            Kind::Apply(symbol, arguments) => {
                let data = self.model.data[symbol.0].as_ref()?;
                let arguments: Vec<Value> = arguments.iter().map(known).collect::<Option<_>>()?;
                let fact = data.fact(self.model.glossary.entry(*symbol, &arguments)?).map(|fact| fact.value.clone());
                fact.or(self.model.glossary[*symbol].is_relation.then_some(Value::Bool(false)))?
            }
            Kind::Arithmetic(operator, left, right) => {
                let (left, right) = (known(left)?, known(right)?);
                let (left, right) = left.as_number().zip(right.as_number())?;
                Value::Number(match operator {
                    Operator::Add => left + right,
                    Operator::Subtract => left - right,
                    Operator::Multiply => left * right,
                    _ => return None,
                })
            }
            Kind::Compare(comparison, left, right) => Value::Bool(compares(*comparison, &known(left)?, &known(right)?)),
            Kind::Not(operand) => Value::Bool(!known(operand)?.is_yes()),
            Kind::And(parts) => Value::Bool(!truths(parts)?.contains(&false)),
            Kind::Or(parts) => Value::Bool(truths(parts)?.contains(&true)),
            _ => return None,
        };
        (!value.is_null()).then_some(value)
    }

    /// Values for the variables at `chosen`, with null for the rest.
    pub(super) fn combinations(self, variables: &[Variable], chosen: &[usize]) -> Vec<Vec<Value>> {
        let chosen: Vec<_> =
            chosen.iter().filter_map(|&it| Some((it, &self.model.glossary[variables.get(it)?.type_id]))).collect();
        let count = chosen.iter().fold(1, |count: usize, (_, it)| count.saturating_mul(it.size().unwrap_or(0)));
        let mut all = vec![vec![Value::Null; variables.len()]];
        for (index, it) in chosen {
            let size = it.size().unwrap_or(0);
            let (start, end) =
                if count > MOST_COMBINATIONS { (size.min(2), size.saturating_sub(2).max(2)) } else { (size, size) };
            let with = |values: &Vec<Value>, position| {
                let mut values = values.clone();
                values[index] = it.value(position);
                values
            };
            let longer =
                all.iter().flat_map(|values| (0..start).chain(end..size).map(move |position| with(values, position)));
            all = longer.take(MOST_COMBINATIONS).collect();
        }
        all
    }
}

pub(super) fn compares(comparison: Comparison, left: &Value, right: &Value) -> bool {
    comparison.holds_for(left.cmp(right))
}
