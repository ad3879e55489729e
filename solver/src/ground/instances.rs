//! Finds the values of a table's variables for which a row may apply.

use cdmn_model::Value;
use cdmn_model::document::Policy;
use cdmn_model::typed::{Expression, Kind, Row, RuleTable};

use super::candidates::Source;
use super::expressions::Binding;
use super::growth::{Growth, too_many};
use super::stores::Store;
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

/// The order in which variables get values, and what can be tested after each.
struct Plan<'p> {
    table: &'p RuleTable,
    row: &'p Row,
    output: Option<usize>,
    steps: Vec<(usize, Vec<Source<'p>>)>,
    /// By how many steps have been taken.
    tests: Vec<Vec<&'p Expression>>,
}

struct State {
    bindings: Vec<Binding>,
    conditions: Vec<Term>,
    outputs: Vec<Option<Ground>>,
    growth: Growth,
}

impl<'a> Grounder<'a> {
    pub(super) fn for_each_instance(
        &mut self,
        table: &RuleTable,
        row: &Row,
        focus: Focus,
        visit: Visit<'_, 'a>,
    ) -> Grounded {
        let plan = self.plan(table, row, focus);
        let unbound = |variable: &cdmn_model::typed::Variable| Binding {
            value: Value::Null,
            position: 0,
            type_id: variable.type_id,
        };
        let mut state = State {
            bindings: table.variables.iter().map(unbound).collect(),
            conditions: Vec::new(),
            outputs: Vec::new(),
            growth: Growth::default(),
        };
        self.descend(&plan, 0, &mut state, visit)
    }

    fn plan<'p>(&self, table: &'p RuleTable, row: &'p Row, focus: Focus<'p>) -> Plan<'p> {
        let mut conditions = Vec::new();
        focus.conditions.iter().chain(&row.conditions).for_each(|condition| push_conjuncts(condition, &mut conditions));
        // Only a sum or a list feels a variable that the row doesn't mention.
        let mut is_wanted = vec![adds_up(table) || table.policy.lists(); table.variables.len()];
        if !is_wanted.is_empty() {
            let headers = table.outputs.iter().map(|output| &output.header);
            table
                .expressions_of(row)
                .chain(headers)
                .flat_map(Expression::variables)
                .for_each(|variable| is_wanted[variable] = true);
        }
        let mut steps: Vec<(usize, Vec<Source>)> = Vec::new();
        let mut is_bound = vec![false; is_wanted.len()];
        while let Some((variable, sources)) = (0..is_wanted.len())
            .filter(|&variable| is_wanted[variable] && !is_bound[variable])
            .map(|variable| (variable, self.sources(variable, &conditions, &is_bound)))
            .min_by_key(|(_, sources)| sources.iter().map(Source::breadth).min().unwrap_or(u8::MAX))
        {
            is_bound[variable] = true;
            steps.push((variable, sources));
        }
        let mut tests = vec![Vec::new(); steps.len() + 1];
        // Known conditions go first, and reading a lazy symbol waits until nothing else can rule the row out.
        conditions.sort_by_cached_key(|condition| !self.is_known(condition));
        for condition in conditions {
            let is_lazy = condition.symbols().iter().any(|symbol| matches!(self.stores[symbol.0], Store::Lazy(_)));
            let variables = condition.variables();
            let ready = steps.iter().rposition(|(variable, _)| variables.contains(variable)).map_or(0, |step| step + 1);
            tests[if is_lazy { steps.len() } else { ready }].push(condition);
        }
        Plan { table, row, output: focus.output, steps, tests }
    }

    pub(super) fn is_known(&self, expression: &Expression) -> bool {
        let mut is_known = true;
        expression.walk(&mut |part| {
            is_known &= part.application().is_none_or(|(symbol, _)| self.stores[symbol.0].is_known())
        });
        is_known
    }

    fn descend(&mut self, plan: &Plan, step: usize, state: &mut State, visit: Visit<'_, 'a>) -> Grounded {
        self.checkpoint(plan.row.place)?;
        if let Some(combinations) = state.growth.step(|| self.bytes()) {
            let names: Vec<&str> =
                plan.steps.iter().map(|(variable, _)| &*plan.table.variables[*variable].name).collect();
            return Err(too_many(&plan.table.title, combinations, &names, plan.row.place));
        }
        let outer_conditions = state.conditions.len();
        if self.passes(&plan.tests[step], state)? {
            match plan.steps.get(step) {
                Some((variable, sources)) => {
                    let it = &self.glossary[state.bindings[*variable].type_id];
                    let candidates = self.candidates(*variable, sources, &mut state.bindings)?;
                    let count = candidates.iter().size_hint().0.max(1);
                    for (index, position) in candidates.iter().enumerate() {
                        state.growth.position.push((index, count));
                        (state.bindings[*variable].value, state.bindings[*variable].position) =
                            (it.value(position), position);
                        self.descend(plan, step + 1, state, visit)?;
                        state.growth.position.pop();
                    }
                }
                None => self.complete(plan, state, visit)?,
            }
        }
        state.conditions.truncate(outer_conditions);
        Ok(())
    }

    fn passes(&mut self, tests: &[&Expression], state: &mut State) -> Grounded<bool> {
        for test in tests {
            let (Some(value), within_types) = self.guarded(|grounder| grounder.expression(test, &state.bindings))?
            else {
                return Ok(false);
            };
            match self.holds(&value) {
                Term::FALSE => return Ok(false),
                holds => state.conditions.extend([holds, within_types].into_iter().filter(|&term| term != Term::TRUE)),
            }
        }
        Ok(true)
    }

    /// Works out the outputs, which must stay within their argument types for the row to apply.
    fn complete(&mut self, plan: &Plan, state: &mut State, visit: Visit<'_, 'a>) -> Grounded {
        state.outputs.clear();
        let (_, within_types) = self.guarded(|grounder| {
            for (index, (output, cell)) in plan.table.outputs.iter().zip(&plan.row.outputs).enumerate() {
                let Some(cell) = cell else {
                    state.outputs.push(None);
                    continue;
                };
                let header = output.header.application().filter(|_| plan.table.policy != Policy::Constraint);
                if let Some((symbol, arguments)) = header
                    && grounder.targets(symbol, arguments, &state.bindings)?.is_none()
                {
                    return Ok(None);
                }
                let is_wanted = plan.output.is_none_or(|wanted| wanted == index);
                let value = if is_wanted {
                    grounder.expression(cell, &state.bindings)?.map(Some)
                } else {
                    grounder.only_arguments(cell, &state.bindings)?.then_some(None)
                };
                let Some(value) = value else { return Ok(None) };
                state.outputs.push(value);
            }
            Ok(Some(()))
        })?;
        let applies = self.terms().and(state.conditions.iter().copied().chain([within_types]));
        if applies == Term::FALSE {
            Ok(())
        } else {
            visit(self, Instance { bindings: &state.bindings, applies, outputs: &state.outputs })
        }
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
        for operand in expression.operands() {
            if !self.only_arguments(operand, bindings)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

pub(super) fn push_conjuncts<'e>(condition: &'e Expression, conjuncts: &mut Vec<&'e Expression>) {
    match &*condition.kind {
        Kind::And(parts) => parts.iter().for_each(|part| push_conjuncts(part, conjuncts)),
        Kind::Compare(cdmn_model::typed::Comparison::Equal, header, yes)
            if yes.literal().is_some_and(Value::is_yes) =>
        {
            push_conjuncts(header, conjuncts)
        }
        _ => conjuncts.push(condition),
    }
}
