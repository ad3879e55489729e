//! A problem as linear inequalities with whole coefficients, and the two engines that work on those.

pub mod backtrack;
mod build;
pub mod mip;

use cdmn_model::Number;

use crate::problem::Rewritten;

pub struct LinearProblem<'a> {
    /// The encoding that this was built from.
    source: &'a Rewritten,
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// The objective is `offset + scale * objective`.
    objective: Vec<(usize, i64)>,
    offset: Number,
    scale: Number,
    /// The column of each of the source's variables.
    variable_columns: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
struct Column {
    low: Option<i64>,
    high: Option<i64>,
    /// With columns that are not whole, strict inequalities are relaxed, so the rows allow a little too much.
    is_whole: bool,
}

struct Row {
    parts: Vec<(usize, i64)>,
    limit: i64,
    /// Or else "at most".
    is_equation: bool,
}

impl LinearProblem<'_> {
    fn is_all_whole(&self) -> bool {
        self.columns.iter().all(|column| column.is_whole)
    }

    fn source_assignment(&self, value_of: impl Fn(usize) -> Number) -> Vec<Number> {
        let variables = self.variable_columns.iter().zip(self.source.problem.terms.variables());
        variables.map(|(column, (_, domain))| column.map_or_else(|| domain.any_value(), &value_of)).collect()
    }

    fn assignment(&self, value_of: impl Fn(usize) -> Number) -> Vec<Number> {
        self.source.original_assignment(&self.source_assignment(value_of))
    }

    fn unscaled(&self, objective: &Number) -> Number {
        &self.offset + &(&self.scale * objective)
    }
}
