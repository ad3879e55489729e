//! The value of an expression in one solution.

use super::{Reader, Rejection, Verdict};
use crate::language::typed::{Binder, Comparison, Expression, Function, Kind, SymbolId};
use crate::values::{Number, Operator, Reckoning, Temporal, Value};

/// Leaves with `Ok(None)` when a symbol was applied outside its argument types.
macro_rules! within_types {
    ($result:expr) => {
        match $result? {
            Some(found) => found,
            None => return Ok(None),
        }
    };
}

impl Reader<'_> {
    pub fn holds(&self, test: &Expression, variables: &[Value]) -> Result<bool, Rejection> {
        match &*test.kind {
            Kind::And(parts) => self.all_hold(parts, variables),
            _ => Ok(self.value(test, variables)?.is_some_and(|value| value.is_yes())),
        }
    }

    pub fn all_hold(&self, tests: &[Expression], variables: &[Value]) -> Result<bool, Rejection> {
        tests.iter().try_fold(true, |all, test| Ok(all && self.holds(test, variables)?))
    }

    /// `None` when an argument is outside its type.
    pub fn entry(
        &self,
        symbol: SymbolId,
        arguments: &[Expression],
        variables: &[Value],
    ) -> Result<Option<usize>, Rejection> {
        let mut entry = 0;
        for (argument, &type_id) in arguments.iter().zip(&self.glossary[symbol].arguments) {
            let it = &self.glossary[type_id];
            let position = match &*argument.kind {
                Kind::Variable(index) => it.position(&variables[*index]),
                _ => it.position(&within_types!(self.value(argument, variables))),
            };
            entry = entry * it.size().unwrap_or(0) + within_types!(Ok(position));
        }
        Ok(Some(entry))
    }

    /// `None` when the expression applies a symbol outside its argument types.
    pub fn value(&self, expression: &Expression, variables: &[Value]) -> Result<Option<Value>, Rejection> {
        let value = |operand| self.value(operand, variables);
        Ok(Some(match &*expression.kind {
            Kind::Literal(literal) => literal.clone(),
            Kind::Variable(index) => variables[*index].clone(),
            Kind::Apply(symbol, arguments) => {
                self.solution.value(*symbol, within_types!(self.entry(*symbol, arguments, variables)))
            }
            Kind::Negate(operand) => within_types!(value(operand)).as_number().map(|number| -number).into(),
            Kind::Abs(operand) => within_types!(value(operand)).as_number().map(Number::abs).into(),
            Kind::Arithmetic(operator, left, right) => {
                match (within_types!(value(left)), within_types!(value(right))) {
                    (Value::Number(left), Value::Number(right)) => {
                        calculate(*operator, left, right, expression)?.into()
                    }
                    _ => Value::Null,
                }
            }
            Kind::Compare(comparison, left, right) => {
                compare(*comparison, &within_types!(value(left)), &within_types!(value(right)))
            }
            Kind::Not(operand) => match within_types!(value(operand)) {
                Value::Bool(truth) => Value::Bool(!truth),
                _ => Value::Null,
            },
            Kind::And(operands) | Kind::Or(operands) => {
                let decisive = Value::Bool(matches!(*expression.kind, Kind::Or(_)));
                let mut result = Value::Bool(!decisive.is_yes());
                for operand in operands {
                    let operand = within_types!(value(operand));
                    if operand == decisive || operand.is_null() && result != decisive {
                        result = operand;
                    }
                }
                result
            }
            Kind::Call(Function::If(_), parts) => {
                within_types!(value(&parts[if within_types!(value(&parts[0])).is_yes() { 1 } else { 2 }]))
            }
            Kind::Call(Function::Builtin(builtin, _), parts) => {
                let operands = parts.iter().map(value).collect::<Verdict<Option<smallvec::SmallVec<[Value; 3]>>>>();
                builtin.apply(self.glossary, &within_types!(operands))
            }
            Kind::Feel(formula, parts) => {
                let operands = within_types!(parts.iter().map(value).collect::<Verdict<Option<Vec<Value>>>>());
                formula.value(&operands, &self.glossary.today).map_err(|_| Rejection::TooLarge(expression.place))?
            }
            Kind::Total(total, parts) => self.total(total, parts, variables)?,
            Kind::Broken(_, weights) => {
                let mut sum = Number::ZERO;
                for weight in weights {
                    sum = &sum + within_types!(value(weight)).as_number().unwrap_or(&Number::ZERO);
                }
                sum.into()
            }
            Kind::Call(function, parts) => {
                match (function, within_types!(value(&parts[0])), within_types!(value(&parts[1]))) {
                    (Function::Join, Value::Text(left), Value::Text(right)) => Value::text(&format!("{left}{right}")),
                    (Function::Reckon(how), left, right) => {
                        reckon(*how, &left, &right, expression).unwrap_or(Value::Null)
                    }
                    _ => Value::Null,
                }
            }
            Kind::Quantified(binder, parts) => Value::Bool(within_types!(self.quantified(binder, parts, variables))),
        }))
    }

    /// A value for which a symbol is applied outside its argument types doesn't count. `None` if that leaves no value.
    fn quantified(
        &self,
        binder: &Binder,
        [narrowing, body]: &[Expression; 2],
        variables: &[Value],
    ) -> Verdict<Option<bool>> {
        let mut variables = variables.to_vec();
        variables.resize(variables.len().max(binder.index + 1), Value::Null);
        let (mut any_inside, mut any_outside) = (false, false);
        for value in self.glossary[binder.variable.type_id].values() {
            variables[binder.index] = value;
            let result = match self.value(narrowing, &variables)? {
                Some(counts) if !counts.is_yes() => continue,
                Some(_) => self.value(body, &variables)?,
                None => None,
            };
            match result {
                Some(holds) if holds.is_yes() == binder.is_some => return Ok(Some(binder.is_some)),
                Some(_) => any_inside = true,
                None => any_outside = true,
            }
        }
        Ok((any_inside || !any_outside).then_some(!binder.is_some))
    }
}

fn calculate(operator: Operator, left: Number, right: Number, at: &Expression) -> Verdict<Option<Number>> {
    Ok(match operator {
        Operator::Add => Some(&left + &right),
        Operator::Subtract => Some(&left - &right),
        Operator::Multiply => Some(&left * &right),
        Operator::Divide => left.divide(&right),
        Operator::FloorDivide => left.divide(&right).map(|quotient| quotient.floor()),
        Operator::Remainder => left.divide(&right).map(|quotient| &left - &(&right * &quotient.floor())),
        Operator::Power => left.power(&right).map_err(|_| Rejection::TooLarge(at.place))?,
        Operator::Min => Some(left.min(right)),
        Operator::Max => Some(left.max(right)),
    })
}

fn reckon(how: Reckoning, left: &Value, right: &Value, at: &Expression) -> Option<Value> {
    let (left, right) = (left.magnitude()?, right.magnitude()?);
    if how.needs_calendar() {
        return how.by_calendar(left, right);
    }
    let [left_scale, right_scale] = how.operands.map(Temporal::scale);
    let mut result = calculate(how.operator, left * &left_scale, right * &right_scale, at).ok()??;
    let Some(kind) = how.result else { return Some(result.into()) };
    if kind == Temporal::Time {
        result = calculate(Operator::Remainder, result, crate::values::temporal::DAY_SECONDS.into(), at).ok()??;
    }
    Some(Value::Temporal(kind, result.divide(&Temporal::scale(how.result))?.floor()))
}

fn compare(comparison: Comparison, left: &Value, right: &Value) -> Value {
    Value::Bool(match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        _ if left.is_null() || right.is_null() => return Value::Null,
        Comparison::Less => left < right,
        Comparison::AtMost => left <= right,
        Comparison::Greater => left > right,
        Comparison::AtLeast => left >= right,
    })
}
