//! Builds numbers, keeping sums flat and working out bounds.

use cdmn_model::Number;

use super::terms::Bounds;
use super::{Node, Term, Terms};

/// A sum taken apart: multiples of terms in their order, and a constant.
pub struct Linear {
    pub parts: Vec<(Term, Number)>,
    pub constant: Number,
}

impl Terms {
    pub fn linear(&self, multiples: impl IntoIterator<Item = (Term, Number)>) -> Linear {
        let (mut parts, mut constant) = (Vec::new(), Number::ZERO);
        for (term, factor) in multiples {
            match self.node(term) {
                Node::Constant(number) => constant = &constant + &(number * &factor),
                Node::Not(truth) => {
                    constant = &constant + &factor;
                    parts.push((*truth, -&factor));
                }
                Node::Sum(inner, offset) => {
                    constant = &constant + &(offset * &factor);
                    parts.extend(inner.iter().map(|(term, inner_factor)| (*term, inner_factor * &factor)));
                }
                _ => parts.push((term, factor)),
            }
        }
        parts.sort_by_key(|(term, _)| *term);
        parts.dedup_by(|later, first| {
            if later.0 == first.0 {
                first.1 = &first.1 + &later.1;
            }
            later.0 == first.0
        });
        parts.retain(|(_, factor)| !factor.is_zero());
        Linear { parts, constant }
    }

    pub fn sum(&mut self, multiples: impl IntoIterator<Item = (Term, Number)>) -> Term {
        let linear = self.linear(multiples);
        self.sum_of(linear)
    }

    pub(super) fn sum_of(&mut self, Linear { parts, constant }: Linear) -> Term {
        match &parts[..] {
            [] => self.constant(constant),
            [(only, factor)] if *factor == Number::ONE && constant.is_zero() => *only,
            _ => self.intern(Node::Sum(parts.into(), constant), |terms, node| match node {
                Node::Sum(parts, constant) => terms.sum_bounds(parts, constant),
                _ => Bounds::default(),
            }),
        }
    }

    pub(super) fn sum_bounds(&self, parts: &[(Term, Number)], constant: &Number) -> Bounds {
        let mut total =
            Bounds { low: Some(constant.clone()), high: Some(constant.clone()), step: Some(constant.abs()) };
        for (term, factor) in parts {
            let bounds = self.bounds(*term);
            let (low, high) =
                if factor.is_negative() { (&bounds.high, &bounds.low) } else { (&bounds.low, &bounds.high) };
            let add = |sum: Option<Number>, end: &Option<Number>| Some(&sum? + &(end.as_ref()? * factor));
            let step = total.step.zip(bounds.step.as_ref()).map(|(step, own)| step.common_step(&(own * factor)));
            total = Bounds { low: add(total.low, low), high: add(total.high, high), step };
        }
        total
    }

    pub fn add(&mut self, left: Term, right: Term) -> Term {
        self.sum([(left, Number::ONE), (right, Number::ONE)])
    }

    pub fn subtract(&mut self, left: Term, right: Term) -> Term {
        self.sum([(left, Number::ONE), (right, Number::from(-1))])
    }

    pub fn negate(&mut self, term: Term) -> Term {
        self.sum([(term, Number::from(-1))])
    }

    /// Applies `operation` to each value of a choice among plain numbers, which keeps the problem linear.
    fn distribute(&mut self, term: Term, mut operation: impl FnMut(&mut Self, Term) -> Term) -> Option<Term> {
        let Linear { parts, constant } = self.linear([(term, Number::ONE)]);
        let [(inner, factor)] = &parts[..] else { return None };
        let cases = if self.is_truth(*inner) {
            vec![(*inner, Number::ONE), (self.not(*inner), Number::ZERO)]
        } else {
            self.cases(*inner)?
        };
        let results = cases.into_iter().map(|(condition, value)| {
            let value = self.constant(&(&value * factor) + &constant);
            (condition, operation(self, value))
        });
        let results: Vec<_> = results.collect();
        Some(self.select(results))
    }

    pub fn product(&mut self, left: Term, right: Term) -> Term {
        let (left, right) = (left.min(right), left.max(right));
        for (one, other) in [(left, right), (right, left)] {
            if let Some(factor) = self.as_constant(one) {
                return self.sum([(other, factor.clone())]);
            }
        }
        for (one, other) in [(left, right), (right, left)] {
            if let Some(distributed) = self.distribute(one, |terms, value| terms.product(value, other)) {
                return distributed;
            }
        }
        let (a, b) = (self.bounds(left), self.bounds(right));
        let corner = |x: &Option<Number>, y: &Option<Number>| Some(x.as_ref()? * y.as_ref()?);
        let corners: Option<Vec<Number>> =
            [corner(&a.low, &b.low), corner(&a.low, &b.high), corner(&a.high, &b.low), corner(&a.high, &b.high)]
                .into_iter()
                .collect();
        let is_never_negative = left == right || [a, b].iter().all(|it| it.low >= Some(Number::ZERO));
        let bounds = Bounds {
            low: corners.iter().flatten().min().cloned().max(is_never_negative.then_some(Number::ZERO)),
            high: corners.iter().flatten().max().cloned(),
            step: corner(&a.step, &b.step),
        };
        self.intern(Node::Product(left, right), |_, _| bounds)
    }

    /// 0 where the divisor is.
    pub fn quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        if let Some(divisor) = self.as_constant(divisor) {
            return self.sum([(dividend, Number::ONE.divide(divisor).unwrap_or(Number::ZERO))]);
        }
        if let Some(distributed) = self.distribute(divisor, |terms, value| terms.quotient(dividend, value)) {
            return distributed;
        }
        let (a, b) = (self.bounds(dividend), self.bounds(divisor));
        let smallest_divisor = b.step.clone().max(b.low.clone().filter(|low| *low > Number::ZERO));
        let largest = a
            .low
            .as_ref()
            .zip(a.high.as_ref())
            .and_then(|(low, high)| low.abs().max(high.abs()).divide(smallest_divisor.as_ref()?));
        let is_never_negative = [a, b].iter().all(|it| it.low >= Some(Number::ZERO));
        let low = if is_never_negative { Some(Number::ZERO) } else { largest.as_ref().map(|largest| -largest) };
        self.intern(Node::Quotient(dividend, divisor), |_, _| Bounds { low, high: largest, step: None })
    }

    pub fn floor(&mut self, term: Term) -> Term {
        let bounds = self.bounds(term);
        if bounds.is_whole() {
            return term;
        }
        let (low, high) = (bounds.low.as_ref().map(Number::floor), bounds.high.as_ref().map(Number::floor));
        if let Some(only) = low.clone().filter(|_| low == high) {
            return self.constant(only);
        }
        let distributed = self.distribute(term, Self::floor);
        distributed
            .unwrap_or_else(|| self.intern(Node::Floor(term), |_, _| Bounds { low, high, step: Some(Number::ONE) }))
    }

    /// The term as a weighted count of truths, if it is one.
    pub fn weighted_truths(&self, term: Term) -> Option<Linear> {
        self.as_weighted_truths(self.linear([(term, Number::ONE)]))
    }

    pub(super) fn as_weighted_truths(&self, Linear { parts, mut constant }: Linear) -> Option<Linear> {
        let mut truths = Vec::new();
        for (part, factor) in parts {
            if self.is_truth(part) {
                truths.push((part, factor));
                continue;
            }
            // One case always holds, so the least of them can be counted once and for all.
            let cases: Vec<_> = self
                .constant_cases(part)?
                .into_iter()
                .map(|(condition, value)| (condition, &value * &factor))
                .collect();
            let least = cases.iter().map(|(_, weight)| weight).min()?.clone();
            constant = &constant + &least;
            truths.extend(cases.into_iter().map(|(condition, weight)| (condition, &weight - &least)));
        }
        Some(self.linear(truths.into_iter().chain([(Term::TRUE, constant)])))
    }
}
