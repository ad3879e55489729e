//! Makes an answer in floating point exact: the rows that it just meets are solved again, in fractions.

use std::collections::BTreeMap;

use cdmn_model::Number;

use super::{Column, Form, LinearProblem, Row};
use crate::problem::simplest_between;

/// A row or a bound is met when it is missed by less than this share of its size.
const TOLERANCE: f64 = 1e-9;

impl LinearProblem {
    /// For rows without conditions. The result still has to be checked. `None` when stopped.
    pub fn exact_columns(&self, values: &[f64], is_over: &dyn Fn() -> bool) -> Option<Vec<Number>> {
        let mut exact: Vec<Option<Number>> =
            self.columns.iter().zip(values).map(|(it, &value)| pinned(it, value)).collect();
        if exact.iter().all(Option::is_some) {
            return exact.into_iter().collect();
        }
        let mut equations: Vec<(bool, Form)> = self
            .rows
            .iter()
            .filter(|row| is_met(row, values))
            .map(|row| (row.is_equation, with_known(&row.form, &exact)))
            .collect();
        equations.retain(|(_, form)| !form.parts.is_empty());
        // Short rows first keep the others short.
        equations.sort_by_key(|(is_equation, form)| (!is_equation, form.parts.len()));
        let mut uses = vec![0u32; values.len()];
        equations.iter().flat_map(|(_, form)| &form.parts).for_each(|(column, _)| uses[*column] += 1);
        let mut solved = Solved { order: vec![None; values.len()], definitions: Vec::new() };
        for (_, equation) in equations {
            if is_over() {
                return None;
            }
            solved.add(equation, &uses);
        }
        for column in (0..values.len()).filter(|&column| solved.order[column].is_none()) {
            exact[column].get_or_insert_with(|| nearest_simple(values[column]));
        }
        for (column, definition) in solved.definitions.iter().rev() {
            exact[*column] = Some(with_known(definition, &exact).constant);
        }
        exact.into_iter().collect()
    }
}

/// The value of a column that is whole, or at one of its bounds.
fn pinned(column: &Column, value: f64) -> Option<Number> {
    if column.is_whole {
        return Some((value.round() as i64).into());
    }
    let is_at = |end: &&Number| (end.to_f64() - value).abs() <= TOLERANCE * (1.0 + value.abs());
    let is_beyond =
        |end: &Option<Number>, sign: f64| end.as_ref().filter(|end| (value - end.to_f64()) * sign > 0.0).cloned();
    let near = column.low.iter().chain(&column.high).find(is_at).cloned();
    near.or_else(|| is_beyond(&column.low, -1.0)).or_else(|| is_beyond(&column.high, 1.0))
}

fn is_met(row: &Row, values: &[f64]) -> bool {
    let terms = || row.form.parts.iter().map(|(column, factor)| factor.to_f64() * values[*column]);
    let (sum, size) = (terms().sum::<f64>() + row.form.constant.to_f64(), terms().map(f64::abs).sum::<f64>());
    row.is_equation || sum >= -TOLERANCE * size
}

fn with_known(form: &Form, known: &[Option<Number>]) -> Form {
    let mut rest = Form::constant(form.constant.clone());
    for (column, factor) in &form.parts {
        match &known[*column] {
            Some(value) => rest.constant = &rest.constant + &(value * factor),
            None => rest.parts.push((*column, factor.clone())),
        }
    }
    rest
}

fn nearest_simple(value: f64) -> Number {
    let margin = TOLERANCE * (1.0 + value.abs());
    let exact = |value: f64| Number::parse(&format!("{value:.12}")).unwrap_or(Number::ZERO);
    simplest_between(&exact(value - margin), &exact(value + margin))
}

/// Columns that are defined, each from columns that are defined later or not at all.
struct Solved {
    order: Vec<Option<usize>>,
    definitions: Vec<(usize, Form)>,
}

impl Solved {
    /// An equation that says nothing new, or contradicts the earlier ones, is passed over.
    fn add(&mut self, equation: Form, uses: &[u32]) {
        let key = |column: usize| (self.order[column].unwrap_or(usize::MAX), column);
        let mut parts: BTreeMap<(usize, usize), Number> =
            equation.parts.into_iter().map(|(it, factor)| (key(it), factor)).collect();
        let mut constant = equation.constant;
        while let Some(entry) = parts.first_entry().filter(|entry| entry.key().0 != usize::MAX) {
            let ((order, _), factor) = entry.remove_entry();
            let definition = &self.definitions[order].1;
            for (column, own) in definition.parts.iter().filter(|_| !factor.is_zero()) {
                let total = parts.entry(key(*column)).or_insert(Number::ZERO);
                *total = &*total + &(own * &factor);
            }
            constant = &constant + &(&definition.constant * &factor);
        }
        let mut rest =
            Form { parts: parts.into_iter().map(|((_, column), factor)| (column, factor)).collect(), constant }
                .tidied();
        let Some(rarest) = (0..rest.parts.len()).min_by_key(|&at| uses[rest.parts[at].0]) else { return };
        let (column, factor) = rest.parts.remove(rarest);
        self.order[column] = Some(self.definitions.len());
        self.definitions.push((column, rest.times(&Number::from(-1).divide(&factor).unwrap_or(Number::ZERO))));
    }
}
