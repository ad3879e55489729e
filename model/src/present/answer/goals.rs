//! The value of each goal, by its name, and what makes it up.

use indexmap::IndexMap;

use super::{Looks, label};
use crate::document::Policy;
use crate::evaluate::{Evaluator, Reader, Rejection};
use crate::language::syntax::print;
use crate::language::typed::{Aggregate, Column, Direction, Expression, Kind, Model, Objective, Operator, Solution};
use crate::values::{Number, NumberFormat, Value, text};

#[derive(Clone, Debug)]
pub struct Reached {
    pub name: String,
    pub direction: Direction,
    pub value: Value,
    pub format: Option<NumberFormat>,
    pub is_stated: bool,
    /// They add up to the value. The largest come first.
    pub parts: Vec<(String, Number)>,
}

type Parts = IndexMap<String, Number>;

impl Reached {
    pub fn shown(&self) -> String {
        if self.value.is_null() { "no value".to_owned() } else { Looks::show(&self.value, self.format) }
    }

    /// `Lowest Wage bill`, where that is proved.
    pub fn title(&self, is_proved: bool) -> String {
        match (is_proved && self.is_stated, self.direction) {
            (false, _) => text::capitalized(&self.name),
            (true, Direction::Minimize) => format!("Lowest {}", self.name),
            (true, Direction::Maximize) => format!("Highest {}", self.name),
        }
    }

    /// `$120 more`, with whether that is better. `None` if it is the same.
    pub fn change_from(&self, earlier: &Value) -> Option<(String, bool)> {
        let rise = Some(self.value.as_number()? - earlier.as_number()?).filter(|rise| !rise.is_zero())?;
        let words = format!(
            "{} {}",
            Looks::show(&rise.abs().into(), self.format),
            if rise.is_negative() { "less" } else { "more" }
        );
        Some((words, rise.is_negative() == (self.direction == Direction::Minimize)))
    }
}

impl Model {
    /// What each of its levels improves.
    pub fn level_names(&self) -> Vec<String> {
        self.levels().iter().map(|level| name_of(level, self)).collect()
    }
}

fn name_of(level: &Objective, model: &Model) -> String {
    level.counts.map_or_else(|| print(&level.expression, &model.glossary, &[]), |noun| format!("{noun}s"))
}

pub(super) fn reached(
    model: &Model,
    evaluator: &Evaluator,
    solution: &Solution,
    looks: &Looks,
) -> Result<Vec<Reached>, Rejection> {
    let (reader, columns) = (evaluator.reader(solution), model.defining_columns());
    let reached = |(level, value): (Objective, Value)| {
        let mut parts = make_up(&level.expression, &columns, evaluator, &reader)?.into_iter().collect::<Vec<_>>();
        parts.retain(|(_, part)| !part.is_zero());
        parts.sort_by_key(|(_, part)| -&part.abs());
        let is_whole = Some(&parts.iter().fold(Number::ZERO, |sum, (_, part)| &sum + part)) == value.as_number();
        parts.retain(|_| is_whole);
        let (name, format) = (name_of(&level, model), looks.of_expression(&level.expression));
        Ok(Reached { name, direction: level.direction, value, format, is_stated: level.is_stated, parts })
    };
    model.levels().into_iter().zip(evaluator.objectives(solution)?).map(reached).collect()
}

fn add(parts: &mut Parts, name: String, value: Option<&Value>) {
    let sum = parts.entry(name).or_insert(Number::ZERO);
    *sum = &*sum + value.and_then(Value::as_number).unwrap_or(&Number::ZERO);
}

/// The terms of a sum, or the share of each value of the first type that a total goes through.
fn make_up(
    goal: &Expression,
    columns: &[Vec<Column>],
    evaluator: &Evaluator,
    reader: &Reader,
) -> Result<Parts, Rejection> {
    let mut parts = Parts::new();
    match &*goal.kind {
        Kind::Apply(symbol, arguments) if arguments.is_empty() => match columns[symbol.0][..] {
            [Column { table, index }] if table.policy == Policy::Sum => {
                evaluator.for_each_instance(table, reader, &mut |row, values| {
                    let name = values.first().map_or_else(|| format!("Row {}", row.place.row - 1), label);
                    let term = row.outputs[index].as_ref().map(|cell| reader.value(cell, values)).transpose()?;
                    add(&mut parts, name, term.flatten().as_ref());
                    Ok(())
                })?
            }
            [Column { table, index }] if let ([row], []) = (&table.rows[..], &table.variables[..]) => {
                let cell = row.outputs[index].as_ref().filter(|cell| cell.application().is_none());
                return cell.map_or(Ok(parts), |cell| make_up(cell, columns, evaluator, reader));
            }
            _ => {}
        },
        Kind::Arithmetic(Operator::Add | Operator::Subtract, ..) => add_terms(goal, true, reader, &mut parts)?,
        Kind::Arithmetic(Operator::Multiply, left, right)
            if let Some(factor) = left.literal().and_then(Value::as_number) =>
        {
            return Ok(make_up(right, columns, evaluator, reader)?
                .into_iter()
                .map(|(name, it)| (name, factor * &it))
                .collect());
        }
        Kind::Total(total, operands) if matches!(total.aggregate, Aggregate::Sum | Aggregate::Count) => {
            let (one, is_count) = (Value::from(1), total.aggregate == Aggregate::Count);
            reader.for_each_item(total, operands, &[], &mut |values, terms| {
                add(&mut parts, label(&values[total.first]), if is_count { Some(&one) } else { terms.first() })
            })?;
        }
        _ => {}
    }
    Ok(parts)
}

fn add_terms(sum: &Expression, is_added: bool, reader: &Reader, parts: &mut Parts) -> Result<(), Rejection> {
    if let Kind::Arithmetic(operator @ (Operator::Add | Operator::Subtract), left, right) = &*sum.kind {
        add_terms(left, is_added, reader, parts)?;
        return add_terms(right, is_added == (*operator == Operator::Add), reader, parts);
    }
    let value = reader
        .value(sum, &[])?
        .and_then(|it| it.as_number().map(|it| Value::Number(if is_added { it.clone() } else { -it })));
    let name = match &*sum.kind {
        Kind::Total(total, operands) if total.aggregate == Aggregate::Sum => {
            print(&operands[1], reader.glossary, &total.scope(&[]))
        }
        _ => print(sum, reader.glossary, &[]),
    };
    add(parts, text::capitalized(&name), value.as_ref());
    Ok(())
}
