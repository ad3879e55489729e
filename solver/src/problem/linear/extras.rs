//! Hands the global constraints on whole, to the engine that takes them.

use cdmn_model::Number;

use super::build::Builder;
use super::{Column, Extra, Form, Needs, Span};
use crate::problem::structure::Task;
use crate::problem::{Global, Term};

impl Builder<'_> {
    /// A column that is exactly the term, counted in these steps.
    pub(super) fn whole_column(&mut self, term: Term, step: &Number) -> Option<usize> {
        let form = self.form(term, Needs::EXACT)?;
        if let [(column, factor)] = &form.parts[..]
            && factor == step
            && form.constant.is_zero()
        {
            return Some(*column);
        }
        let own = self.column_for(term, Some(step).filter(|step| !step.is_zero()).or(Some(&Number::ONE)))?;
        self.row(own.clone().minus(&form), true);
        Some(own.parts[0].0)
    }

    pub(super) fn global(&mut self, global: &Global) -> Option<()> {
        let spans = |it: &mut Self| global.tasks().iter().map(|task| it.span(task)).collect::<Option<Vec<_>>>();
        let extra = match global {
            Global::AllDifferent { members, exception: None }
                if members.iter().all(|&it| self.terms.bounds(it).is_whole()) =>
            {
                Extra::AllDifferent(
                    members.iter().map(|&it| self.whole_column(it, &Number::ONE)).collect::<Option<_>>()?,
                )
            }
            // The encoding has left their constraints in place.
            Global::AllDifferent { .. } | Global::Routes(_) => return Some(()),
            Global::NoOverlap(_) => Extra::NoOverlap(spans(self)?),
            Global::Cumulative(_, capacity) => Extra::Cumulative(spans(self)?, *capacity),
            Global::Circuit { legs, is_one_round } => {
                let possible = legs.iter().filter(|leg| leg.is_taken != Term::FALSE);
                let legs = possible.map(|leg| Some((leg.from, leg.to, self.literal(leg.is_taken, Needs::EXACT)?)));
                Extra::Circuit { legs: legs.collect::<Option<_>>()?, is_one_round: *is_one_round }
            }
        };
        self.extras.push(extra);
        Some(())
    }

    fn span(&mut self, task: &Task) -> Option<Span> {
        let mut simple = |term: Term| match self.form(term, Needs::EXACT)? {
            form if form.parts.len() <= 1 => Some((*form).clone()),
            _ => self.whole_column(term, &Number::ONE).map(Form::column),
        };
        let (start, length) = (simple(task.start)?, simple(task.length)?);
        let mut end = start.clone().plus(&Number::ONE, &length).tidied();
        if end.parts.len() > 1 {
            let (starts, lengths) = (self.terms.whole_range(task.start)?, self.terms.whole_range(task.length)?);
            let (low, high) = (Some((starts.0 + lengths.0).into()), Some((starts.1 + lengths.1).into()));
            self.columns.push(Column { low, high, is_whole: true, meaning: None });
            let own = Form::column(self.columns.len() - 1);
            self.row(std::mem::replace(&mut end, own.clone()).minus(&own), true);
        }
        let is_sure = task.is_present == Term::TRUE;
        let condition = if is_sure { None } else { Some(self.literal(task.is_present, Needs::EXACT)?) };
        Some(Span { times: [start, length, end], condition, need: task.need })
    }
}
