//! Constraints and comparisons as rows.

use cdmn_model::Number;

use super::build::Builder;
use super::{Form, Literal, Needs, Row};
use crate::problem::{Node, Relation, Signed, Term};

impl Builder<'_> {
    /// Demands that a comparison holds, or that it fails, wherever the conditions hold.
    pub(super) fn compare_if(
        &mut self,
        conditions: &[Literal],
        body: Term,
        relation: Relation,
        limit: &Number,
        holds: bool,
    ) -> Option<()> {
        let bounds = self.terms.bounds(body);
        let beyond = |end: &Option<Number>| end.as_ref().map(|end| end - limit);
        if relation == Relation::Equal && holds {
            let form = Form::constant(-limit).plus(&Number::ONE, &*self.form(body, Needs::EXACT)?).tidied();
            let reach = [beyond(&bounds.low), beyond(&bounds.high)];
            self.rows.push(Row { form, is_equation: true, conditions: conditions.into(), reach });
        } else if relation == Relation::Equal {
            self.differ_if(conditions, body, limit)?;
        } else {
            let is_strict = holds == (relation == Relation::Below);
            let gap = bounds.step.clone().filter(|_| is_strict).unwrap_or(Number::ZERO);
            let sign = Number::from(if holds { 1 } else { -1 });
            let form = self.form(body, Needs::NOT_UNDER.flipped_if(!holds))?;
            let most = beyond(if holds { &bounds.high } else { &bounds.low }).map(|end| &(&end * &sign) + &gap);
            self.row_if(conditions, Form::constant(&gap - &(limit * &sign)).plus(&sign, &form), most);
        }
        Some(())
    }

    fn differ_if(&mut self, conditions: &[Literal], body: Term, limit: &Number) -> Option<()> {
        let bounds = self.terms.bounds(body);
        if bounds.low.as_ref() == Some(limit) {
            return self.compare_if(conditions, body, Relation::AtMost, limit, false);
        } else if bounds.high.as_ref() == Some(limit) {
            return self.compare_if(conditions, body, Relation::Below, limit, true);
        }
        let is_above = self.binary(None);
        self.compare_if(&[is_above], body, Relation::AtMost, limit, false)?;
        self.compare_if(&[conditions, &[is_above.opposite()]].concat(), body, Relation::Below, limit, true)?;
        if self.always == Needs::EXACT {
            self.compare_if(&[is_above.opposite()], body, Relation::AtMost, limit, true)?;
        }
        Some(())
    }

    /// A clause with one comparison needs no column for it: its other literals are that row's conditions.
    pub(super) fn require(&mut self, term: Term) -> Option<()> {
        let terms = self.terms;
        let mut clause = terms.clause(term);
        let is_comparison = |(atom, _): &Signed| matches!(terms.node(*atom), Node::Compare(..));
        let width = |(atom, _): &Signed| match terms.node(*atom) {
            Node::Compare(body, ..) if let Node::Sum(parts, _) = terms.node(*body) => parts.len(),
            _ => 0,
        };
        let widest = (0..clause.len()).filter(|&at| is_comparison(&clause[at])).max_by_key(|&at| width(&clause[at]));
        if let Some((atom, holds)) = widest.map(|at| clause.swap_remove(at))
            && let Node::Compare(body, relation, limit) = terms.node(atom)
        {
            let unmet = |(atom, holds): Signed| {
                let literal = self.literal(atom, Needs::NOT_OVER.flipped_if(!holds))?;
                Some(if holds { literal.opposite() } else { literal })
            };
            let conditions: Vec<Literal> = clause.into_iter().map(unmet).collect::<Option<_>>()?;
            return self.compare_if(&conditions, *body, *relation, limit, holds);
        }
        let mut lack = Form::constant(Number::ONE);
        for (atom, holds) in clause {
            let form = self.form(atom, Needs::NOT_OVER.flipped_if(!holds))?;
            lack = if holds { lack.minus(&form) } else { lack.minus(&form.opposite()) };
        }
        self.row(lack, false);
        Some(())
    }
}
