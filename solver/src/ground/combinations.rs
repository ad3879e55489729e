//! Goes through the values of some variables, following the data to those that may meet some conditions.

use cdmn_model::Value;
use cdmn_model::document::Place;
use cdmn_model::typed::{Expression, Variable};

use super::candidates::Source;
use super::expressions::Binding;
use super::growth::{Growth, too_many};
use super::stores::Store;
use super::{Grounded, Grounder};
use crate::problem::Term;

pub(super) struct Sweep<'s> {
    /// What to blame if there are too many combinations.
    pub title: &'s str,
    pub place: Place,
    /// The variables that come before these, which have their values.
    pub outer: Vec<Binding>,
    pub variables: &'s [Variable],
    /// A variable that is not gets no value.
    pub is_wanted: Vec<bool>,
    pub conditions: Vec<&'s Expression>,
}

/// Gets the variables, and what must hold for the conditions to.
type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Grounder<'a>, &[Binding], &[Term]) -> Grounded;

/// The order in which variables get values, and what can be tested after each.
struct Plan<'p> {
    sweep: &'p Sweep<'p>,
    steps: Vec<(usize, Vec<Source<'p>>)>,
    /// By how many steps have been taken.
    tests: Vec<Vec<&'p Expression>>,
}

struct State {
    bindings: Vec<Binding>,
    conditions: Vec<Term>,
    growth: Growth,
}

impl<'a> Grounder<'a> {
    pub(super) fn for_each_combination(&mut self, sweep: &Sweep, visit: Visit<'_, 'a>) -> Grounded {
        let unbound = |variable: &Variable| Binding { value: Value::Null, position: 0, type_id: variable.type_id };
        let bindings = sweep.outer.iter().cloned().chain(sweep.variables.iter().map(unbound)).collect();
        let mut state = State { bindings, conditions: Vec::new(), growth: Growth::default() };
        self.descend(&self.plan(sweep), 0, &mut state, visit)
    }

    fn plan<'p>(&self, sweep: &'p Sweep) -> Plan<'p> {
        let (first, mut conditions) = (sweep.outer.len(), sweep.conditions.clone());
        let mut steps: Vec<(usize, Vec<Source>)> = Vec::new();
        let mut is_bound = [vec![true; first], vec![false; sweep.variables.len()]].concat();
        while let Some((variable, sources)) = (first..is_bound.len())
            .filter(|&variable| sweep.is_wanted[variable - first] && !is_bound[variable])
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
        Plan { sweep, steps, tests }
    }

    pub(super) fn is_known(&self, expression: &Expression) -> bool {
        let mut is_known = true;
        expression.walk(&mut |part| {
            is_known &= part.application().is_none_or(|(symbol, _)| self.stores[symbol.0].is_known())
        });
        is_known
    }

    fn descend(&mut self, plan: &Plan, step: usize, state: &mut State, visit: Visit<'_, 'a>) -> Grounded {
        self.checkpoint(plan.sweep.place)?;
        if let Some(combinations) = state.growth.step(|| self.bytes()) {
            let Sweep { title, place, outer, variables, .. } = plan.sweep;
            let names: Vec<&str> = plan.steps.iter().map(|(index, _)| &*variables[index - outer.len()].name).collect();
            return Err(too_many(title, combinations, &names, *place));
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
                None => visit(self, &state.bindings, &state.conditions)?,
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
}
