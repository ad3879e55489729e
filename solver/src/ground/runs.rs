//! Grounds `longest run`.

use cdmn_model::typed::{Aggregate, Comparison, Expression, Kind, Total};
use cdmn_model::{Number, Value};

use super::cell_totals::Item;
use super::expressions::Binding;
use super::{Ground, Grounded, Grounder};
use crate::problem::Term;

impl Grounder<'_> {
    /// When the condition holds, for each value in the type's order.
    fn along(&self, total: &Total, items: &[Item]) -> Vec<Term> {
        let order = self.glossary[total.variables[0].type_id].positions_in_order();
        let mut holds = vec![Term::FALSE; order.len()];
        items.iter().for_each(|item| holds[item.position] = item.counts);
        order.into_iter().map(|position| holds[position]).collect()
    }

    pub(super) fn longest_run(&mut self, total: &Total, items: &[Item]) -> Term {
        let (along, terms) = (self.along(total, items), self.terms());
        let mut runs = vec![Term::ZERO];
        for (before, holds) in along.into_iter().enumerate() {
            let longer = terms.add(runs[before], Term::TRUE);
            runs.push(terms.if_else(holds, longer, Term::ZERO));
        }
        terms.greatest(runs)
    }

    /// A known limit on a run is a rule for each stretch of that length, which engines take far better than a greatest.
    pub(super) fn run_test(
        &mut self,
        comparison: Comparison,
        [run, limit]: [&Expression; 2],
        bindings: &[Binding],
    ) -> Grounded<Option<Ground>> {
        let Kind::Total(total, parts) = &*run.kind else { return Ok(None) };
        if total.aggregate != Aggregate::LongestRun || !comparison.is_ordering() || !self.is_known(limit) {
            return Ok(None);
        }
        let Some(Ground::Known(Value::Number(limit))) = self.expression(limit, bindings)? else { return Ok(None) };
        let shortest = match comparison {
            Comparison::Less | Comparison::AtLeast => limit.ceil(),
            _ => &limit.floor() + &Number::ONE,
        };
        let shortest = shortest.max(Number::ZERO).to_i64().map_or(usize::MAX, |it| it as usize);
        let items = self.items(total, parts, bindings, run)?;
        let mut stretches = vec![Term::from(shortest == 0)];
        for stretch in self.along(total, &items).windows(shortest.max(1)) {
            self.checkpoint(run.place)?;
            stretches.push(self.terms().and(stretch.iter().copied()));
        }
        let is_reached = self.terms().or(stretches);
        let is_upper_limit = matches!(comparison, Comparison::Less | Comparison::AtMost);
        Ok(Some(Ground::truth(if is_upper_limit { self.terms().not(is_reached) } else { is_reached })))
    }
}
