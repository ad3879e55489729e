//! Writes ground terms as Z3 expressions.

use cdmn_model::Number;
use z3::ast::{Bool, Int, Real};

use super::numerals;
use crate::problem::{Domain, Node, Relation, Term, Terms};

#[derive(Clone)]
pub(super) enum Numeric {
    Int(Int),
    Real(Real),
}

pub(super) struct Encoder<'a> {
    pub terms: &'a Terms,
    truths: Vec<Option<Bool>>,
    numbers: Vec<Option<Numeric>>,
    /// Whether anything beyond truths and counts of them was needed.
    pub uses_arithmetic: bool,
    pub counts_truths: bool,
}

impl Numeric {
    pub fn constant(number: &Number) -> Self {
        if number.is_whole() { Self::Int(numerals::int(number)) } else { Self::Real(numerals::real(number)) }
    }

    pub fn real(&self) -> Real {
        match self {
            Self::Int(int) => int.to_real(),
            Self::Real(real) => real.clone(),
        }
    }

    fn int(&self) -> Option<Int> {
        match self {
            Self::Int(int) => Some(int.clone()),
            Self::Real(_) => None,
        }
    }

    fn combine(operands: &[Self], ints: impl Fn(&[Int]) -> Int, reals: impl Fn(&[Real]) -> Real) -> Self {
        match operands.iter().map(Self::int).collect::<Option<Vec<Int>>>() {
            Some(operands) => Self::Int(ints(&operands)),
            None => Self::Real(reals(&operands.iter().map(Self::real).collect::<Vec<_>>())),
        }
    }

    pub fn sum(operands: &[Self]) -> Self {
        Self::combine(operands, Int::add, Real::add)
    }

    pub fn times(self, other: Self) -> Self {
        Self::combine(&[self, other], Int::mul, Real::mul)
    }

    fn if_else(condition: &Bool, then: Self, otherwise: Self) -> Self {
        Self::combine(&[then, otherwise], |it| condition.ite(&it[0], &it[1]), |it| condition.ite(&it[0], &it[1]))
    }

    pub fn relate(&self, relation: Relation, other: &Self) -> Bool {
        match (self, other, relation) {
            (Self::Int(left), Self::Int(right), Relation::Equal) => left.eq(right),
            (Self::Int(left), Self::Int(right), Relation::AtMost) => left.le(right),
            (Self::Int(left), Self::Int(right), Relation::Below) => left.lt(right),
            (_, _, Relation::Equal) => self.real().eq(other.real()),
            (_, _, Relation::AtMost) => self.real().le(other.real()),
            (_, _, Relation::Below) => self.real().lt(other.real()),
        }
    }
}

impl<'a> Encoder<'a> {
    pub fn new(terms: &'a Terms) -> Self {
        Self {
            terms,
            truths: vec![None; terms.count()],
            numbers: vec![None; terms.count()],
            uses_arithmetic: false,
            counts_truths: true,
        }
    }

    /// Makes `value` stand for a variable, before anything is encoded.
    pub fn define(&mut self, variable: Term, value: Result<Numeric, Bool>) {
        match value {
            Ok(number) => self.numbers[variable.index()] = Some(number),
            Err(truth) => self.truths[variable.index()] = Some(truth),
        }
    }

    /// What keeps a variable inside its domain.
    pub fn domain(&mut self, variable: Term, domain: &Domain) -> Vec<Bool> {
        match domain {
            Domain::Truth => Vec::new(),
            Domain::Choice(values) => vec![Bool::or(
                &values.iter().map(|value| self.compare(variable, Relation::Equal, value)).collect::<Vec<_>>(),
            )],
            Domain::Whole(low, high) | Domain::Real(low, high) => {
                let number = self.number(variable);
                let above = low.as_ref().map(|low| Numeric::constant(low).relate(Relation::AtMost, &number));
                above
                    .into_iter()
                    .chain(high.as_ref().map(|high| number.relate(Relation::AtMost, &Numeric::constant(high))))
                    .collect()
            }
        }
    }

    pub fn truth(&mut self, term: Term) -> Bool {
        if let Some(known) = &self.truths[term.index()] {
            return known.clone();
        }
        let terms = self.terms;
        let encoded = match terms.node(term) {
            Node::Constant(number) => Bool::from_bool(!number.is_zero()),
            Node::Variable(variable) if terms.is_truth(term) => Bool::new_const(format!("b{variable}")),
            Node::Not(operand) => match terms.node(*operand) {
                Node::And(parts) => Bool::or(&parts.iter().map(|&part| self.negation(part)).collect::<Vec<_>>()),
                _ => self.truth(*operand).not(),
            },
            Node::And(parts) => Bool::and(&parts.iter().map(|&part| self.truth(part)).collect::<Vec<_>>()),
            Node::Compare(body, relation, limit) => self.compare(*body, *relation, limit),
            _ => self.compare(term, Relation::Equal, &Number::ZERO).not(),
        };
        self.truths[term.index()].insert(encoded).clone()
    }

    fn negation(&mut self, term: Term) -> Bool {
        match self.terms.node(term) {
            Node::Not(operand) => self.truth(*operand),
            _ => self.truth(term).not(),
        }
    }

    pub fn compare(&mut self, term: Term, relation: Relation, limit: &Number) -> Bool {
        self.count_truths(term, relation, limit)
            .unwrap_or_else(|| self.number(term).relate(relation, &Numeric::constant(limit)))
    }

    /// A cardinality or pseudo-Boolean constraint, where the term is a weighted count of truths.
    fn count_truths(&mut self, term: Term, relation: Relation, limit: &Number) -> Option<Bool> {
        let counted = self.counts_truths.then(|| self.terms.weighted_truths(term))??;
        let step = counted.parts.iter().fold(Number::ZERO, |step, (_, weight)| step.common_step(weight));
        let limit = (limit - &counted.constant).divide(&step)?;
        let mut limit = match relation {
            Relation::Equal if !limit.is_whole() => return Some(Bool::from_bool(false)),
            Relation::Below => limit.ceil().to_i64()?.checked_sub(1)?,
            _ => limit.floor().to_i64()?,
        };
        let weights: Vec<i64> =
            counted.parts.iter().map(|(_, weight)| weight.divide(&step)?.to_i64()).collect::<Option<_>>()?;
        let total = weights
            .iter()
            .try_fold(0i64, |total, weight| total.checked_add(weight.checked_abs()?))
            .filter(|&total| total < i64::from(i32::MAX))?;
        let mut literals = Vec::new();
        for (&(truth, _), &weight) in counted.parts.iter().zip(&weights) {
            limit = limit.checked_sub(weight.min(0))?;
            literals.push((if weight < 0 { self.negation(truth) } else { self.truth(truth) }, weight.abs() as i32));
        }
        let literals: Vec<(&Bool, i32)> = literals.iter().map(|(literal, weight)| (literal, *weight)).collect();
        Some(match relation {
            _ if limit < 0 => Bool::from_bool(false),
            _ if limit > total => Bool::from_bool(relation != Relation::Equal),
            Relation::Equal => Bool::pb_eq(&literals, limit as i32),
            _ => Bool::pb_le(&literals, limit as i32),
        })
    }

    pub fn number(&mut self, term: Term) -> Numeric {
        if let Some(known) = &self.numbers[term.index()] {
            return known.clone();
        }
        self.uses_arithmetic = true;
        let (terms, zero) = (self.terms, || Numeric::constant(&Number::ZERO));
        let encoded = match terms.node(term) {
            Node::Constant(number) => Numeric::constant(number),
            Node::Variable(variable) if !terms.is_truth(term) && terms.bounds(term).is_whole() => {
                Numeric::Int(Int::new_const(format!("n{variable}")))
            }
            Node::Variable(variable) if !terms.is_truth(term) => Numeric::Real(Real::new_const(format!("r{variable}"))),
            Node::Variable(_) | Node::Not(_) | Node::And(_) | Node::Compare(..) => {
                Numeric::if_else(&self.truth(term), Numeric::constant(&Number::ONE), zero())
            }
            Node::Sum(parts, constant) => self.scaled_sum(parts, constant, &Number::ONE),
            Node::Select(cases) => {
                let mut cases = cases.iter().rev();
                let last = cases.next().map_or_else(zero, |(_, value)| self.number(*value));
                cases.fold(last, |otherwise, (condition, value)| {
                    Numeric::if_else(&self.truth(*condition), self.number(*value), otherwise)
                })
            }
            Node::Product(left, right) => self.number(*left).times(self.number(*right)),
            Node::Quotient(left, right) => {
                let (dividend, divisor) = (self.number(*left), self.number(*right));
                Numeric::if_else(
                    &divisor.relate(Relation::Equal, &zero()),
                    zero(),
                    Numeric::Real(dividend.real().div(divisor.real())),
                )
            }
            Node::Floor(operand) => {
                Numeric::Int(self.whole_division(*operand).unwrap_or_else(|| self.number(*operand).real().to_int()))
            }
            Node::Lookup(table, keys) => self.lookup(&table.axes, keys, &table.values),
            Node::Greatest(operands) => self.greatest(operands),
        };
        self.numbers[term.index()].insert(encoded).clone()
    }

    fn lookup(&mut self, axes: &[Vec<Number>], keys: &[Term], values: &[Number]) -> Numeric {
        let Some((axis, later_axes)) = axes.split_first() else { return Numeric::constant(&values[0]) };
        let width = values.len() / axis.len();
        let first = self.lookup(later_axes, &keys[1..], &values[..width]);
        axis.iter().zip(values.chunks(width)).skip(1).fold(first, |otherwise, (key, values)| {
            let matches = self.compare(keys[0], Relation::Equal, key);
            Numeric::if_else(&matches, self.lookup(later_axes, &keys[1..], values), otherwise)
        })
    }

    /// Halving the operands keeps the nesting shallow.
    fn greatest(&mut self, operands: &[Term]) -> Numeric {
        if let [only] = operands {
            return self.number(*only);
        }
        let (earlier, later) = operands.split_at(operands.len() / 2);
        let (left, right) = (self.greatest(earlier), self.greatest(later));
        Numeric::if_else(&left.relate(Relation::AtMost, &right), right, left)
    }

    fn scaled_sum(&mut self, parts: &[(Term, Number)], constant: &Number, scale: &Number) -> Numeric {
        let multiples = parts.iter().map(|(part, factor)| match factor * scale {
            factor if factor == Number::ONE => self.number(*part),
            factor => Numeric::constant(&factor).times(self.number(*part)),
        });
        Numeric::sum(&multiples.chain([Numeric::constant(&(constant * scale))]).collect::<Vec<_>>())
    }

    /// Z3 copes far better with dividing whole numbers than with rounding a fraction.
    fn whole_division(&mut self, fraction: Term) -> Option<Int> {
        match self.terms.node(fraction) {
            Node::Sum(parts, constant) => {
                let step =
                    parts.iter().fold(constant.common_step(&Number::ONE), |step, (_, factor)| step.common_step(factor));
                let denominator = Number::ONE.divide(&step)?;
                Some(self.scaled_sum(parts, constant, &denominator).int()?.div(numerals::int(&denominator)))
            }
            Node::Quotient(left, right) => {
                let (dividend, divisor, zero) =
                    (self.number(*left).int()?, self.number(*right).int()?, Int::from_i64(0));
                let if_negative = divisor.lt(&zero).ite(&dividend.unary_minus().div(divisor.unary_minus()), &zero);
                Some(divisor.gt(&zero).ite(&dividend.div(&divisor), &if_negative))
            }
            _ => None,
        }
    }
}
