//! A problem as linear rows over columns, which is what backtracking, HiGHS and CP-SAT take.

mod build;
mod demands;
mod extras;
mod form;
mod inequalities;
mod needs;
mod ties;
mod vertex;

use cdmn_model::Number;

use super::{Program, Rewritten, Term};
pub use form::{Form, Literal};
pub use needs::Needs;

/// Every solution of the problem is one of these rows. The reverse holds too where all columns are whole. With others,
/// strict inequalities are relaxed, so the rows allow a little too much.
pub struct LinearProblem {
    /// The encoding that this was built from.
    pub source: Rewritten,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub extras: Vec<Extra>,
    /// Never below the objective of the solution that the columns stand for.
    pub objective: Form,
    /// The column of each of the source's variables.
    variable_columns: Vec<Option<usize>>,
}

#[derive(Clone)]
pub struct Column {
    pub low: Option<Number>,
    pub high: Option<Number>,
    pub is_whole: bool,
    /// The term that it stands for, and what to multiply and then add to get the column from it.
    meaning: Option<(Term, Number, Number)>,
}

/// The form is 0, or at most 0, wherever all the conditions hold.
#[derive(Clone)]
pub struct Row {
    pub form: Form,
    pub is_equation: bool,
    pub conditions: Vec<Literal>,
    /// The least and the most that the form can be in a solution, which its columns' bounds may not show.
    reach: [Option<Number>; 2],
}

/// What only CP-SAT takes. Each number is a whole column.
pub enum Extra {
    /// The first is the product of the other two.
    Product([usize; 3]),
    AllDifferent(Vec<usize>),
    NoOverlap(Vec<Span>),
    Cumulative(Vec<Span>, i64),
    Circuit {
        legs: Vec<(usize, usize, Literal)>,
        is_one_round: bool,
    },
}

pub struct Span {
    /// The start, the length and the end, each a multiple of at most one column and a constant.
    pub times: [Form; 3],
    pub condition: Option<Literal>,
    pub need: i64,
}

impl Column {
    pub fn is_binary(&self) -> bool {
        self.is_whole && self.low == Some(Number::ZERO) && self.high == Some(Number::ONE)
    }
}

impl LinearProblem {
    pub fn is_all_whole(&self) -> bool {
        self.columns.iter().all(|column| column.is_whole)
    }

    /// Adds that the form is at most 0.
    pub fn demand(&mut self, form: Form) {
        self.rows.push(Row { form, is_equation: false, conditions: Vec::new(), reach: [None, None] });
    }

    pub fn size(&self) -> usize {
        self.rows.iter().map(|row| row.form.parts.len() + row.conditions.len()).sum()
    }

    /// For the problem that was encoded.
    pub fn assignment(&self, value_of: impl Fn(usize) -> Number) -> Vec<Number> {
        let variables = self.variable_columns.iter().zip(self.source.problem.terms.variables());
        let value = |(column, (_, domain)): (&Option<usize>, &(Term, super::Domain))| {
            column.map_or_else(|| domain.any_value(), &value_of)
        };
        self.source.original_assignment(&variables.map(value).collect::<Vec<_>>())
    }

    /// The columns for a solution of the problem that was encoded. A few helpers are left open.
    pub fn column_values(&self, assignment: &[Number]) -> Vec<Option<Number>> {
        let terms = &self.source.problem.terms;
        let program = Program::new(terms, self.columns.iter().filter_map(|it| Some(it.meaning.as_ref()?.0)));
        let values = program.run(terms, &self.source.assignment(assignment));
        let value = |it: &Column| it.meaning.as_ref().map(|(term, factor, offset)| &(&values[*term] * factor) + offset);
        self.columns.iter().map(value).collect()
    }

    /// The columns that stand for one variable of the problem that was encoded.
    pub fn columns_of(&self, variable: usize) -> impl Iterator<Item = usize> {
        let terms = &self.source.problem.terms;
        self.source.stand_ins(variable).into_iter().filter_map(|it| self.variable_columns[terms.variable_index(it)?])
    }
}
