//! Totals that can be worked out, but don't go through what their writer had in mind.

use super::Slips;
use crate::document::{Diagnostic, Fix};
use crate::language::typed::{Aggregate, Domain, Expression, Function, Kind, Operator, RuleTable, Total, Variable};
use crate::values::temporal::DAY_SECONDS;
use crate::values::{Number, Temporal, Value};

impl<'a> Slips<'a> {
    pub(super) fn misread_totals(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        table.rows.iter().flat_map(|row| table.expressions_of(row)).filter_map(move |cell| {
            let mut found = None;
            cell.walk(&mut |part| {
                let slip = || match &*part.kind {
                    Kind::Total(total, parts) => self.misread_total(table, total, parts),
                    _ => self.passes_midnight(part),
                };
                found = found.take().or_else(|| Some(slip()?.at(part.place)));
            });
            found
        })
    }

    fn misread_total(self, table: &RuleTable, total: &Total, parts: &[Expression]) -> Option<Diagnostic> {
        let tests = || parts.iter().flat_map(Expression::conjuncts);
        tests()
            .find_map(|test| compared_with_itself(table, total, test).or_else(|| self.unmatched(test)))
            .or_else(|| pooled(total, parts))
            .or_else(|| self.length_for_end(table, total, parts))
    }

    fn length_for_end(self, table: &RuleTable, total: &Total, parts: &[Expression]) -> Option<Diagnostic> {
        let ([_, start, end], Aggregate::NoOverlap) = (parts, total.aggregate) else { return None };
        let (variables, used) = (total.scope(&table.variables), [start.variables(), end.variables()].concat());
        let combinations = self.combinations(&variables, &used);
        let is_reversed = |values: &&Vec<Value>| match (self.known(start, values), self.known(end, values)) {
            (start, Some(end @ Value::Number(_))) => start.is_none_or(|start| end < start),
            _ => false,
        };
        let text = self.document.text(start.place);
        let (first, second) = (text.get(start.text_span())?, text.get(end.text_span())?);
        let warning = Diagnostic::warning(format!("\"{second}\" is taken for the end of each period, not its length."));
        let is_likely = combinations.iter().filter(is_reversed).count() * 2 > combinations.len();
        let is_named = end.application().is_some() && start.application().is_some();
        (is_likely && is_named).then(|| warning.spanning(end.text_span()).did_you_mean(&format!("{first} + {second}")))
    }

    /// A chosen time of day that a fixed duration can take past midnight.
    fn passes_midnight(self, part: &Expression) -> Option<Diagnostic> {
        let Kind::Call(Function::Reckon(how), operands) = &*part.kind else { return None };
        let (symbol, _) = operands[0].application().filter(|(symbol, _)| self.model.data[symbol.0].is_none())?;
        let it = &self.model.glossary[self.model.glossary[symbol].result];
        let latest = match &it.domain {
            Domain::Span(_, last) => Number::from(*last),
            Domain::Listed(values) => values.iter().filter_map(Value::magnitude).max()?.clone(),
            _ => return None,
        };
        let end = &latest + operands[1].literal()?.magnitude()?;
        let warning = Diagnostic::warning("This can reach midnight, where a time of day starts again from 00:00.");
        let hint = format!("End the range of {} earlier, or make it a Date and time.", it.name);
        let is_late = how.result == Some(Temporal::Time) && how.operator == Operator::Add && end >= DAY_SECONDS.into();
        is_late.then(|| warning.spanning(part.text_span()).hint(hint))
    }
}

/// `for each Order` hides the row's own Order.
fn compared_with_itself(table: &RuleTable, total: &Total, test: &Expression) -> Option<Diagnostic> {
    let Kind::Compare(_, left, right) = &*test.kind else { return None };
    let is_hiding = |own: &&Variable| table.variables.iter().any(|it| it.name == own.name);
    let name = &total.variables.iter().find(is_hiding).filter(|_| left == right)?.name;
    let warning = Diagnostic::warning(format!("This compares something with itself: both sides mean the same {name}."));
    Some(
        warning
            .spanning(test.text_span())
            .hint(format!("Write \"for each {name} called other\", and use that name on one side.")),
    )
}

/// `no overlap(… where room of Meeting = Room)` goes through all rooms at once.
fn pooled(total: &Total, parts: &[Expression]) -> Option<Diagnostic> {
    let in_terms: Vec<usize> = parts.iter().skip(1).flat_map(Expression::variables).collect();
    let is_pairwise = matches!(total.aggregate, Aggregate::NoOverlap | Aggregate::AllDifferent);
    let index = (0..total.variables.len()).find(|index| is_pairwise && !in_terms.contains(&(total.first + index)))?;
    let name = &total.variables[index].name;
    let warning = Diagnostic::warning(format!("This takes every {name} together, not each on its own."))
        .hint(format!("For each on its own, give the table an input column headed \"{name}\"."));
    Some(if index < total.listed.len() { warning } else { warning.fix(Fix::AddInput(name.clone())) })
}
