//! Arithmetic, comparisons and three-valued logic on ground values.

use cdmn_model::document::Place;
use cdmn_model::typed::{Base, Comparison, Expression, Function, Kind, Operator};
use cdmn_model::{Diagnostic, Number, Value};

use super::{Ground, Grounded, Grounder, Halt, refuse};
use crate::problem::{Domain, Relation, Term};

/// An unknown is raised to a power by multiplying, and an unknown power is split into its values.
const MOST_POWER: i64 = 200;

impl Grounder<'_> {
    pub(super) fn operate(&mut self, expression: &Expression, operands: &[Ground]) -> Grounded<Ground> {
        let zero = Ground::Known(0.into());
        Ok(match (&*expression.kind, operands) {
            (Kind::Negate(_), [operand]) => self.calculate(Operator::Subtract, &zero, operand, expression.place)?,
            (Kind::Abs(_), [operand]) => {
                let negated = self.calculate(Operator::Subtract, &zero, operand, expression.place)?;
                self.calculate(Operator::Max, operand, &negated, expression.place)?
            }
            (Kind::Arithmetic(operator, ..), [left, right]) => {
                self.calculate(*operator, left, right, expression.place)?
            }
            (Kind::Compare(comparison, ranked, _), [left, right]) if self.is_ranked_by_letters(ranked) => {
                self.compare_letters(*comparison, [left, right], expression)?
            }
            (Kind::Call(Function::Builtin(builtin, bases), _), _) => {
                self.builtin((*builtin, *bases), operands, expression)?
            }
            (Kind::Broken(..), _) => {
                let weights: Vec<_> = operands.iter().map(|weight| (self.open(weight).0, Number::ONE)).collect();
                let sum = self.terms().sum(weights);
                self.close(sum, Term::FALSE, Base::Real)
            }
            (Kind::Compare(comparison, ..), [left, right]) => self.compare(*comparison, left, right),
            (Kind::Call(Function::Join, _), [left, right]) => self.join(left, right, expression.place)?,
            (Kind::Call(Function::Reckon(how), _), [left, right]) => {
                self.reckon(*how, left, right, expression.place)?
            }
            (Kind::Not(_), [operand]) => self.negation(operand),
            (Kind::Or(_), _) => self.disjunction(operands),
            _ => {
                let negated: smallvec::SmallVec<[Ground; 2]> =
                    operands.iter().map(|operand| self.negation(operand)).collect();
                let any_fails = self.disjunction(&negated);
                self.negation(&any_fails)
            }
        })
    }

    fn negation(&mut self, operand: &Ground) -> Ground {
        match *operand {
            Ground::Known(Value::Bool(truth)) => Ground::Known(Value::Bool(!truth)),
            Ground::Known(_) => Ground::NULL,
            Ground::Open { term, null } => Ground::partial_truth(self.terms().not(term), null),
        }
    }

    fn disjunction(&mut self, operands: &[Ground]) -> Ground {
        let holding: smallvec::SmallVec<[Term; 8]> = operands.iter().map(|operand| self.holds(operand)).collect();
        let terms = self.terms();
        let (any_holds, any_null) = (terms.or(holding), terms.or(operands.iter().map(Ground::null)));
        Ground::partial_truth(
            any_holds,
            if any_null == Term::FALSE { any_null } else { terms.unless(any_null, any_holds) },
        )
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: &Ground, right: &Ground) -> Ground {
        let (left, right, relation) = match comparison {
            Comparison::Equal => return Ground::truth(self.same(left, right)),
            Comparison::NotEqual => {
                let same = self.same(left, right);
                return Ground::truth(self.terms().not(same));
            }
            Comparison::Less => (left, right, Relation::Below),
            Comparison::AtMost => (left, right, Relation::AtMost),
            Comparison::Greater => (right, left, Relation::Below),
            Comparison::AtLeast => (right, left, Relation::AtMost),
        };
        if let (Ground::Known(Value::Number(left)), Ground::Known(Value::Number(right))) = (left, right) {
            return Ground::Known(Value::Bool(relation.holds(left, right)));
        }
        let ((left, left_null), (right, right_null)) = (self.open(left), self.open(right));
        let terms = self.terms();
        let holds = if relation == Relation::Below { terms.below(left, right) } else { terms.at_most(left, right) };
        Ground::partial_truth(holds, terms.or([left_null, right_null]))
    }

    pub(super) fn calculate(
        &mut self,
        operator: Operator,
        left: &Ground,
        right: &Ground,
        place: Place,
    ) -> Grounded<Ground> {
        if let (Ground::Known(Value::Number(left)), Ground::Known(Value::Number(right))) = (left, right) {
            match operator {
                _ if left.is_huge() || right.is_huge() => {
                    return Err(refuse(Diagnostic::error("A number here is too large to work with.").at(place)));
                }
                Operator::Add => return Ok(Ground::Known((left + right).into())),
                Operator::Subtract => return Ok(Ground::Known((left - right).into())),
                Operator::Multiply => return Ok(Ground::Known((left * right).into())),
                _ => {}
            }
        }
        let ((left, left_null), (right, right_null)) = (self.open(left), self.open(right));
        let terms = self.terms();
        let (term, undefined) = match operator {
            Operator::Add => (terms.add(left, right), Term::FALSE),
            Operator::Subtract => (terms.subtract(left, right), Term::FALSE),
            Operator::Multiply => (terms.product(left, right), Term::FALSE),
            Operator::Min => (terms.least([left, right]), Term::FALSE),
            Operator::Max => (terms.greatest([left, right]), Term::FALSE),
            Operator::Power => self.power(left, right, place)?,
            Operator::Divide | Operator::FloorDivide | Operator::Remainder => {
                let mut result = terms.quotient(left, right);
                if operator != Operator::Divide {
                    result = terms.floor(result);
                }
                if operator == Operator::Remainder {
                    let taken = terms.product(right, result);
                    result = terms.subtract(left, taken);
                }
                (result, terms.equal(right, Term::ZERO))
            }
        };
        let null = self.terms().or([left_null, right_null, undefined]);
        Ok(self.close(term, null, Base::Real))
    }

    /// The result, and when there is none.
    fn power(&mut self, base: Term, exponent: Term, place: Place) -> Grounded<(Term, Term)> {
        let terms = self.terms();
        let Some(times) = terms.as_constant(exponent).cloned() else {
            return self.power_by_cases(base, exponent, place);
        };
        if let Some(base) = terms.as_constant(base) {
            let result = base.power(&times).map_err(|_| power_too_large(place))?;
            return Ok(result.map_or((Term::ZERO, Term::TRUE), |result| (terms.constant(result), Term::FALSE)));
        }
        if !times.is_whole() {
            return Err(unknown_root(place));
        }
        let count = times.abs().to_i64().filter(|&count| count <= MOST_POWER).ok_or_else(|| power_too_large(place))?;
        let product = (0..count).fold(Term::TRUE, |product, _| terms.product(product, base));
        Ok(if times.is_negative() {
            (terms.quotient(Term::TRUE, product), terms.equal(base, Term::ZERO))
        } else {
            (product, Term::FALSE)
        })
    }

    fn power_by_cases(&mut self, base: Term, exponent: Term, place: Place) -> Grounded<(Term, Term)> {
        let bounds = self.problem.terms.bounds(exponent);
        if !bounds.is_whole() {
            return Err(unknown_root(place));
        }
        let range = Domain::Whole(bounds.low.as_ref().map(Number::ceil), bounds.high.as_ref().map(Number::floor));
        let hint = format!("Give the power a type with a range of at most {MOST_POWER} values.");
        let values = range
            .values(MOST_POWER as usize + 1)
            .ok_or_else(|| refuse(Diagnostic::error("This power can take too many values.").at(place).hint(hint)))?;
        let mut cases = Vec::new();
        for value in values {
            let value = self.terms().constant(value);
            let (term, null) = self.power(base, value, place)?;
            cases.push((self.terms().equal(exponent, value), Ground::Open { term, null }));
        }
        let chosen = self.choose(&cases, Base::Real);
        Ok(self.open(&chosen))
    }
}

fn power_too_large(place: Place) -> Halt {
    refuse(Diagnostic::error("This power is too large to work out.").at(place))
}

fn unknown_root(place: Place) -> Halt {
    let mistake = Diagnostic::error("A power that may be a fraction can only be worked out from known numbers.");
    refuse(mistake.at(place).hint("Give its inputs values, or give the power an Int type with a range."))
}
