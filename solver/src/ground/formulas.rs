//! Works FEEL out for each combination of the values that it reads.

use std::cell::OnceCell;

use cdmn_model::feel::Formula;
use cdmn_model::typed::{Base, Expression};
use cdmn_model::{Diagnostic, DiagnosticKind, Value};

use super::by_cases::Cases;
use super::expressions::Binding;
use super::stores::Store;
use super::{Ground, Grounded, Grounder, refuse};
use crate::problem::Term;

const MOST_LISTS: usize = 5000;

impl Grounder<'_> {
    pub(super) fn formula(
        &mut self,
        formula: &Formula,
        call: &Expression,
        bindings: &[Binding],
    ) -> Grounded<Option<Ground>> {
        let (mut distinct, mut positions, mut cases) = (Vec::new(), Vec::new(), Vec::new());
        for operand in call.operands() {
            positions.push(distinct.iter().position(|it| *it == operand).unwrap_or(distinct.len()));
            if positions.last() == Some(&distinct.len()) {
                let Some(found) = self.operand_cases(formula, operand, positions.len() - 1, bindings)? else {
                    return Ok(None);
                };
                cases.push(found.ok_or_else(|| self.needs_values(Some(operand), call.place))?);
                distinct.push(operand);
            }
        }
        let (today, refusal) = (&self.glossary.today, OnceCell::new());
        let work = |values: &[Value]| {
            let operands: Vec<Value> = positions.iter().map(|&it| values[it].clone()).collect();
            formula.value(&operands, today).map_err(|it| refusal.set(it)).unwrap_or(Value::Null)
        };
        let value = self.by_combinations(cases, formula.result.unwrap_or(Base::Text), &work);
        if let Some(refusal) = refusal.get() {
            let mistake = Diagnostic::error(format!("DMN's \"{}\" is not supported.", refusal.0));
            return Err(refuse(mistake.of_kind(DiagnosticKind::Unsupported).at(call.place)));
        }
        value.map(Some).ok_or_else(|| self.needs_values(distinct.first().copied(), call.place))
    }

    /// The outer `None` is for leaving a type, and the inner one for values that can't be counted.
    fn operand_cases(
        &mut self,
        formula: &Formula,
        operand: &Expression,
        index: usize,
        bindings: &[Binding],
    ) -> Grounded<Option<Option<Cases>>> {
        if let Some((symbol, [])) = operand.application()
            && let Store::Lists(lists) = &self.stores[symbol.0]
        {
            return Ok(Some(self.list_cases(lists[0].clone(), formula.bases[index])));
        }
        let Some(value) = self.expression(operand, bindings)? else { return Ok(None) };
        let is_any_text = formula.bases[index] == Base::Text && self.may_be_any_text(&value);
        Ok(Some(self.cases_of(&value, formula.bases[index]).filter(|_| !is_any_text)))
    }

    /// Each list that a collect table can give.
    fn list_cases(&mut self, items: super::lists::Items, base: Base) -> Option<Cases> {
        let mut lists = vec![(Term::TRUE, Vec::new())];
        for (applies, item) in items {
            let values = (base != Base::Text || !self.may_be_any_text(&item)).then(|| self.cases_of(&item, base))??;
            let (terms, mut longer) = (self.terms(), Vec::new());
            for (so_far, list) in lists {
                let with = |(is_it, value): &(Term, Value)| {
                    (terms.and([so_far, applies, *is_it]), [&list[..], std::slice::from_ref(value)].concat())
                };
                longer.extend(values.iter().map(with));
                longer.push((terms.unless(so_far, applies), list));
            }
            longer.retain(|it| it.0 != Term::FALSE);
            lists = Some(longer).filter(|it| it.len() <= MOST_LISTS)?;
        }
        Some(lists.into_iter().map(|(holds, list)| (holds, Value::List(list.into()))).collect())
    }
}
