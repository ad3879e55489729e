//! Finds the values of a table's variables for which a row may apply.

use cdmn_model::typed::{Expression, Kind, Row, RuleTable};

use super::combinations::Sweep;
use super::expressions::Binding;
use super::totals::adds_up;
use super::{Ground, Grounded, Grounder};
use crate::problem::Term;

/// A row with values for its variables.
pub(super) struct Instance<'i> {
    pub bindings: &'i [Binding],
    pub applies: Term,
    /// The row's output cells.
    pub outputs: &'i [Option<Ground>],
}

/// The part of a row that is asked for.
#[derive(Clone, Copy, Default)]
pub(super) struct Focus<'f> {
    /// The one output to work out, or else all of them.
    pub output: Option<usize>,
    /// Further conditions on the row.
    pub conditions: &'f [Expression],
}

type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Grounder<'a>, Instance) -> Grounded;

impl<'a> Grounder<'a> {
    pub(super) fn for_each_instance(
        &mut self,
        table: &RuleTable,
        row: &Row,
        focus: Focus,
        visit: Visit<'_, 'a>,
    ) -> Grounded {
        // Only a sum or a list feels a variable that the row doesn't mention.
        let mut is_wanted = vec![adds_up(table) || table.policy.lists(); table.variables.len()];
        if !is_wanted.is_empty() {
            let headers = table.outputs.iter().map(|output| &output.header);
            let mentioned = table.expressions_of(row).chain(headers).flat_map(Expression::variables);
            mentioned.for_each(|variable| is_wanted[variable] = true);
        }
        let conditions = focus.conditions.iter().chain(&row.conditions).flat_map(Expression::conjuncts).collect();
        let (title, variables) = (&table.title, &table.variables);
        let sweep = Sweep { title, place: row.place, outer: Vec::new(), variables, is_wanted, conditions };
        let mut outputs = Vec::new();
        self.for_each_combination(&sweep, &mut |grounder, bindings, conditions| {
            let within_types = grounder.outputs(table, row, focus.output, bindings, &mut outputs)?;
            match grounder.terms().and(conditions.iter().copied().chain([within_types])) {
                Term::FALSE => Ok(()),
                applies => visit(grounder, Instance { bindings, applies, outputs: &outputs }),
            }
        })
    }

    /// Works out the outputs, and gives when they stay within their argument types, as they must for the row to apply.
    fn outputs(
        &mut self,
        table: &RuleTable,
        row: &Row,
        wanted: Option<usize>,
        bindings: &[Binding],
        outputs: &mut Vec<Option<Ground>>,
    ) -> Grounded<Term> {
        outputs.clear();
        let (_, within_types) = self.guarded(|grounder| {
            for (index, (output, cell)) in table.outputs.iter().zip(&row.outputs).enumerate() {
                let Some(cell) = cell else {
                    outputs.push(None);
                    continue;
                };
                let header = output.header.application().filter(|_| !table.policy.demands());
                if let Some((symbol, arguments)) = header
                    && grounder.targets(symbol, arguments, bindings)?.is_none()
                {
                    return Ok(None);
                }
                let is_wanted = wanted.is_none_or(|wanted| wanted == index);
                let value = if is_wanted {
                    grounder.expression(cell, bindings)?.map(Some)
                } else {
                    grounder.only_arguments(cell, bindings)?.then_some(None)
                };
                let Some(value) = value else { return Ok(None) };
                outputs.push(value);
            }
            Ok(Some(()))
        })?;
        Ok(within_types)
    }

    /// Guards an expression without reading its symbols, which may not be defined yet. False if it can't be within its types.
    fn only_arguments(&mut self, expression: &Expression, bindings: &[Binding]) -> Grounded<bool> {
        if let Some((symbol, arguments)) = expression.application() {
            return Ok(self.targets(symbol, arguments, bindings)?.is_some());
        }
        if let (Kind::Call(_, parts), Some(_)) = (&*expression.kind, expression.guarding_condition()) {
            let work =
                |grounder: &mut Self, branch: &Expression| Ok(grounder.only_arguments(branch, bindings)?.then_some(()));
            return Ok(!self.branches(parts, bindings, work)?.is_empty());
        }
        for operand in expression.operands().filter(|_| !expression.is_total()) {
            if !self.only_arguments(operand, bindings)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
