//! Writes rows and extras as a CP-SAT model.

use cdmn_model::Number;

use super::messages::{self, Constraint, Expression, Kind, Model};
use crate::problem::linear::{Column, Extra, Form, LinearProblem, Literal, Span};

/// The objective stays small enough for its bound, which comes as a float, to be exact.
const LARGEST_OBJECTIVE: f64 = (1u64 << 52) as f64;

/// `None` unless every column is whole and bounded, and every factor small. The objective is counted in its steps.
pub(super) fn translate(problem: &LinearProblem) -> Option<Model> {
    let domain =
        |it: &Column| Some(vec![it.low.as_ref()?.to_i64()?, it.high.as_ref()?.to_i64()?]).filter(|_| it.is_whole);
    let variables = problem.columns.iter().map(|it| Some(messages::Variable { domain: domain(it)? }));
    let mut model = Model { variables: variables.collect::<Option<_>>()?, ..Model::default() };
    for row in &problem.rows {
        let (parts, limit) = row.form.whole_row(row.is_equation)?;
        let ((variables, factors), domain) =
            (split(parts), vec![if row.is_equation { limit } else { i64::MIN }, limit]);
        let conditions = row.conditions.iter().map(|&it| literal(it)).collect();
        let kind = Some(Kind::Linear(messages::Linear { variables, factors, domain }));
        model.constraints.push(Constraint { conditions, kind });
    }
    for extra in &problem.extras {
        let kind = Some(extra_kind(extra, &mut model)?);
        model.constraints.push(Constraint { conditions: Vec::new(), kind });
    }
    let costs = problem.objective.whole_parts(&problem.objective.step())?;
    let size = |column: usize| model.variables[column].domain.iter().map(|&end| (end as f64).abs()).fold(0.0, f64::max);
    let reach: f64 = costs.iter().map(|&(column, factor)| size(column) * (factor as f64).abs()).sum();
    let (variables, factors) = split(costs);
    model.objective = (!variables.is_empty()).then_some(messages::Objective { variables, factors });
    (reach < LARGEST_OBJECTIVE).then_some(model)
}

/// A message that can be put after the model's.
pub(super) fn hint(columns: &[Option<Number>]) -> Model {
    let known = columns.iter().enumerate().filter_map(|(column, value)| Some((column, value.as_ref()?.to_i64()?)));
    let (variables, factors) = split(known.collect());
    Model { hint: Some(Expression { variables, factors, offset: 0 }), ..Model::default() }
}

fn split(parts: Vec<(usize, i64)>) -> (Vec<i32>, Vec<i64>) {
    parts.into_iter().map(|(column, factor)| (column as i32, factor)).unzip()
}

fn literal(literal: Literal) -> i32 {
    if literal.holds { literal.column as i32 } else { -1 - literal.column as i32 }
}

fn expression(form: &Form) -> Option<Expression> {
    let (variables, factors) = split(form.whole_parts(&Number::ONE)?);
    Some(Expression { variables, factors, offset: form.constant.to_i64()? })
}

fn constant(offset: i64) -> Expression {
    Expression { offset, ..Expression::default() }
}

fn extra_kind(extra: &Extra, model: &mut Model) -> Option<Kind> {
    let column = |&column: &usize| Expression { variables: vec![column as i32], factors: vec![1], offset: 0 };
    Some(match extra {
        Extra::Product([result, factors @ ..]) => Kind::Product(
            messages::Product { result: column(result), factors: factors.iter().map(column).collect() }.into(),
        ),
        Extra::AllDifferent(members) => {
            Kind::AllDifferent(messages::AllDifferent { members: members.iter().map(column).collect() })
        }
        Extra::NoOverlap(spans) => Kind::NoOverlap(messages::NoOverlap { intervals: add_intervals(spans, model)? }),
        Extra::Cumulative(spans, capacity) => {
            let (intervals, needs) = (add_intervals(spans, model)?, spans.iter().map(|it| constant(it.need)).collect());
            Kind::Cumulative(messages::Cumulative { capacity: constant(*capacity), intervals, needs }.into())
        }
        Extra::Circuit { legs, is_one_round } => {
            let (tails, heads) = legs.iter().map(|&(from, to, _)| (from as i32, to as i32)).unzip();
            let literals = legs.iter().map(|&(.., is_taken)| literal(is_taken)).collect();
            match is_one_round {
                true => Kind::Circuit(messages::Circuit { tails, heads, literals }),
                false => Kind::Routes(messages::Routes { tails, heads, literals }),
            }
        }
    })
}

fn add_intervals(spans: &[Span], model: &mut Model) -> Option<Vec<i32>> {
    let add = |Span { times: [start, length, end], condition, .. }: &Span| {
        let interval =
            messages::Interval { start: expression(start)?, end: expression(end)?, length: expression(length)? };
        let conditions = condition.iter().map(|&it| literal(it)).collect();
        model.constraints.push(Constraint { conditions, kind: Some(Kind::Interval(interval.into())) });
        Some(model.constraints.len() as i32 - 1)
    };
    spans.iter().map(add).collect()
}
