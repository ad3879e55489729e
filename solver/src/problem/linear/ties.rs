//! The rows that tie a column to the term that it stands for.

use cdmn_model::Number;

use super::build::Builder;
use super::{Extra, Form, Literal, Needs};
use crate::problem::{Node, Term};

impl Builder<'_> {
    /// Adds the rows that keep a term's own column from straying.
    pub(super) fn tie(&mut self, term: Term, own: &Form, needs: Needs, is_first: bool) -> Option<()> {
        let terms = self.terms;
        let literal = || Literal { column: own.parts[0].0, holds: !own.parts[0].1.is_negative() };
        let sides = [(needs.not_under, Needs::NOT_UNDER), (needs.not_over, Needs::NOT_OVER)];
        for side in sides.into_iter().filter_map(|(is_needed, side)| is_needed.then_some(side)) {
            match (terms.node(term), side.not_over) {
                (Node::And(parts), true) => {
                    for &part in parts {
                        let part = self.form(part, side)?;
                        self.row(own.clone().minus(&part), false);
                    }
                }
                (Node::And(parts), false) => {
                    let less = |sum: Form, &part: &Term| Some(sum.minus(&self.form(part, side)?.opposite()));
                    let unexplained = parts.iter().try_fold(own.opposite(), less)?;
                    self.row(unexplained, false);
                }
                (Node::Compare(body, relation, limit), holds) => {
                    let condition = if holds { literal() } else { literal().opposite() };
                    self.compare_if(&[condition], *body, *relation, limit, holds)?;
                }
                (Node::Select(cases), _) => {
                    for &(condition, value) in cases {
                        let condition = self.literal(condition, Needs::NOT_UNDER)?;
                        self.follow_if(&[condition], (term, own), value, side)?;
                    }
                }
                (Node::Greatest(operands), false) => {
                    operands.iter().try_for_each(|&operand| self.follow_if(&[], (term, own), operand, side))?
                }
                (Node::Greatest(operands), true) => self.reach_one_of((term, own), operands)?,
                (Node::Floor(_) | Node::Product(..), _) => {}
                _ => return None,
            }
        }
        match terms.node(term) {
            Node::Floor(operand) if is_first => {
                let fraction = self.form(*operand, Needs::EXACT)?;
                let gap = terms.bounds(*operand).step.as_ref().map_or(Number::ZERO, |it| it.common_step(&Number::ONE));
                self.row(own.clone().minus(&fraction), false);
                self.row(Form::constant(&gap - &Number::ONE).plus(&Number::ONE, &fraction).minus(own), false);
            }
            Node::Product(left, right) if is_first => {
                let in_steps =
                    |it: &mut Self, factor: Term| it.whole_column(factor, terms.bounds(factor).step.as_ref()?);
                let first = in_steps(self, *left)?;
                let second = if left == right { first } else { in_steps(self, *right)? };
                self.extras.push(Extra::Product([own.parts[0].0, first, second]));
            }
            _ => {}
        }
        Some(())
    }

    /// Keeps a term's column on one side of a value, wherever the conditions hold.
    fn follow_if(
        &mut self,
        conditions: &[Literal],
        (term, own): (Term, &Form),
        value: Term,
        side: Needs,
    ) -> Option<()> {
        let (ours, theirs) = (self.terms.bounds(term), self.terms.bounds(value));
        let distance = |high: &Option<Number>, low: &Option<Number>| Some(high.as_ref()? - low.as_ref()?);
        let surplus = own.clone().minus(&*self.form(value, side)?);
        match side.not_over {
            true => self.row_if(conditions, surplus, distance(&ours.high, &theirs.low)),
            false => self.row_if(conditions, surplus.negated(), distance(&theirs.high, &ours.low)),
        }
        Some(())
    }

    fn reach_one_of(&mut self, (term, own): (Term, &Form), operands: &[Term]) -> Option<()> {
        let (bounds, mut lack) = (self.terms.bounds(term), Form::constant(Number::ONE));
        for &operand in operands {
            let is_reached = self.binary(None);
            self.follow_if(&[is_reached], (term, own), operand, Needs::NOT_OVER)?;
            if let (Needs::EXACT, Some(step)) = (self.always, &bounds.step) {
                let shortfall = Form::constant(step.clone()).plus(&Number::ONE, &*self.form(operand, Needs::EXACT)?);
                self.row_if(&[is_reached.opposite()], shortfall.minus(own), Some(step.clone()));
            }
            lack = lack.minus(&is_reached.into());
        }
        self.row(lack, false);
        Some(())
    }
}
