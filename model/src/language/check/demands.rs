//! The outputs of a constraint table that has "for every", `some` or `or` columns, read as one demand for each row.

use std::sync::Arc;

use super::headers::{OutputRole, output_roles};
use super::rules::Reader;
use crate::document::{Diagnostic, HEADER_ROW, Place};
use crate::language::syntax::{Scope, Typed};
use crate::language::typed::{Binder, Expression, Kind, Variable};
use crate::values::text;

pub(super) struct Demands<'a> {
    /// The input variables, then those of the outputs.
    variables: &'a [Variable],
    alternatives: Vec<Vec<Part>>,
    or_columns: Vec<usize>,
    /// Variables that reach over the alternatives, outermost first.
    shared: Vec<Part>,
}

struct Part {
    subject: Typed,
    binder: Option<Arc<Binder>>,
    /// How many variables have been introduced by here.
    visible: usize,
}

impl<'a> Demands<'a> {
    /// `None` for a table whose outputs are all plain tests.
    pub fn read(reader: &mut Reader<'a>, variables: &'a [Variable]) -> Option<Self> {
        let (table, outer) = (reader.table, reader.scope);
        let roles = output_roles(table, outer.glossary, &mut outer.variables.to_vec());
        if roles.iter().all(|(_, role)| *role == OutputRole::Test) {
            return None;
        }
        let (mut alternatives, mut or_columns) = (vec![Vec::new()], Vec::new());
        let mut visible = outer.variables.len();
        for (column, role) in roles {
            let place = table.place(HEADER_ROW, column);
            let (subject, binder) = match role {
                OutputRole::Or => {
                    alternatives.push(Vec::new());
                    or_columns.push(column);
                    continue;
                }
                OutputRole::Broken(mistake) => (reader.keep(Err(mistake)), None),
                OutputRole::Test => {
                    reader.scope = Scope { variables: &variables[..visible], ..outer };
                    (reader.input(column), None)
                }
                OutputRole::Variable { index, is_some } => {
                    visible = visible.max(index + 1);
                    let expression = Expression::new(Kind::Variable(index), place, 0..0);
                    let variable = variables[index].clone();
                    let subject = Typed { expression, type_id: Some(variable.type_id) };
                    (Some(subject), Some(Arc::new(Binder { index, variable, is_some })))
                }
            };
            let part = subject.map(|subject| Part { subject, binder, visible });
            alternatives.last_mut().into_iter().zip(part).for_each(|(parts, part)| parts.push(part));
        }
        reader.scope = outer;
        let mut demands = Self { variables, alternatives, or_columns, shared: Vec::new() };
        demands.share_variables(reader);
        Some(demands)
    }

    /// A variable that a later alternative uses without introducing it again ranges over the choice as a whole.
    fn share_variables(&mut self, reader: &mut Reader<'a>) {
        let mentions = |reader: &mut Reader<'a>, part: &Part| {
            let before = reader.report.len();
            let cells: Vec<_> = reader.table.body_rows().filter_map(|row| self.test(reader, row, part)).collect();
            reader.report.truncate(before);
            cells.iter().flat_map(Expression::variables).collect::<Vec<_>>()
        };
        let mut borrowed = Vec::new();
        for parts in self.alternatives.iter().skip(1) {
            let mut own = Vec::new();
            for part in parts {
                own.extend(part.binder.as_ref().map(|binder| binder.index));
                borrowed.extend(mentions(reader, part).into_iter().filter(|index| !own.contains(index)));
            }
        }
        for parts in &mut self.alternatives {
            let is_borrowed = |part: &Part| part.binder.as_ref().is_some_and(|it| borrowed.contains(&it.index));
            let end = parts.iter().rposition(is_borrowed).map_or(0, |last| last + 1);
            self.shared.extend(parts.extract_if(..end, |part| part.binder.is_some()));
            borrowed.retain(|&index| !self.shared.iter().flat_map(|it| &it.binder).any(|it| it.index == index));
        }
    }

    fn test(&self, reader: &mut Reader<'a>, row: usize, part: &Part) -> Option<Expression> {
        let outer = reader.scope;
        reader.scope = Scope { variables: &self.variables[..part.visible], ..outer };
        let test = reader.test(row, &part.subject);
        reader.scope = outer;
        test
    }

    /// `None` for a row that asks nothing.
    pub fn of_row(&self, reader: &mut Reader<'a>, row: usize) -> Option<Expression> {
        let table = reader.table;
        for &column in self.or_columns.iter().filter(|&&column| !text::is_dash(table.text(row, column))) {
            let mistake =
                Diagnostic::error("An \"or\" column only separates the alternatives, so its cells stay empty.");
            reader.report.push(mistake.at(table.place(row, column)));
        }
        let filled = table.output_columns().find(|&column| !text::is_dash(table.text(row, column)))?;
        let place = table.place(row, filled);
        let mut choices = Vec::new();
        for parts in &self.alternatives {
            let choice = self.nest(reader, row, parts, None, place);
            if choice.is_none() && self.alternatives.len() > 1 {
                let warning = Diagnostic::warning("One alternative in this row asks nothing, so the row always holds.");
                reader.report.push(warning.at(place).hint("Give the rule with fewer alternatives a table of its own."));
            }
            choices.push(choice.unwrap_or_else(|| joined(Kind::And, Vec::new(), place)));
        }
        self.nest(reader, row, &self.shared, Some(joined(Kind::Or, choices, place)), place)
    }

    fn nest(
        &self,
        reader: &mut Reader<'a>,
        row: usize,
        parts: &[Part],
        innermost: Option<Expression>,
        place: Place,
    ) -> Option<Expression> {
        let mut tests: Vec<Expression> = innermost.into_iter().collect();
        for part in parts.iter().rev() {
            let test = self.test(reader, row, part);
            match &part.binder {
                Some(binder) if !tests.is_empty() || binder.is_some && test.is_some() => {
                    let operands = [test.into_iter().collect(), tests].map(|tests| joined(Kind::And, tests, place));
                    tests = vec![Expression::new(Kind::Quantified(binder.clone(), operands), place, 0..0)];
                }
                Some(_) => {}
                None => tests.splice(0..0, test).for_each(drop),
            }
        }
        (!tests.is_empty()).then(|| joined(Kind::And, tests, place))
    }
}

fn joined(joint: fn(Vec<Expression>) -> Kind, mut parts: Vec<Expression>, place: Place) -> Expression {
    if parts.len() == 1 { parts.remove(0) } else { Expression::new(joint(parts), place, 0..0) }
}
