//! Builds comparisons in one normal form, so that equal ones are shared and decided ones vanish.

use cdmn_model::Number;

use super::arithmetic::Linear;
use super::terms::Bounds;
use super::{Node, Relation, Term, Terms};

impl Terms {
    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        match (self.as_constant(left), self.as_constant(right)) {
            _ if left == right => Term::TRUE,
            (Some(_), Some(_)) => Term::FALSE,
            _ if self.is_truth(left) && self.is_truth(right) => self.iff(left, right),
            _ => self.relate(left, Relation::Equal, right),
        }
    }

    pub fn at_most(&mut self, left: Term, right: Term) -> Term {
        self.relate(left, Relation::AtMost, right)
    }

    pub fn below(&mut self, left: Term, right: Term) -> Term {
        self.relate(left, Relation::Below, right)
    }

    fn relate(&mut self, left: Term, relation: Relation, right: Term) -> Term {
        let difference = self.linear([(left, Number::ONE), (right, Number::from(-1))]);
        self.compare_parts(difference.parts, relation, -&difference.constant)
    }

    pub fn compare(&mut self, term: Term, relation: Relation, limit: &Number) -> Term {
        let linear = self.linear([(term, Number::ONE)]);
        self.compare_parts(linear.parts, relation, limit - &linear.constant)
    }

    /// Scales the sum until its factors are whole with no common divisor, and the first is positive.
    fn compare_parts(&mut self, mut parts: Vec<(Term, Number)>, relation: Relation, limit: Number) -> Term {
        let Some((_, first)) = parts.first() else { return relation.holds(&Number::ZERO, &limit).into() };
        let is_mirrored = first.is_negative();
        let common = parts.iter().fold(Number::ZERO, |common, (_, factor)| common.common_step(factor));
        let scale = Number::from(if is_mirrored { -1 } else { 1 }).divide(&common).unwrap_or(Number::ONE);
        if scale != Number::ONE {
            parts.iter_mut().for_each(|(_, factor)| *factor = &*factor * &scale);
        }
        let limit = &limit * &scale;
        let opposite = match relation {
            Relation::AtMost if is_mirrored => self.compare_scaled(parts, Relation::Below, limit),
            Relation::Below if is_mirrored => self.compare_scaled(parts, Relation::AtMost, limit),
            _ => return self.compare_scaled(parts, relation, limit),
        };
        self.not(opposite)
    }

    fn compare_scaled(&mut self, parts: Vec<(Term, Number)>, mut relation: Relation, mut limit: Number) -> Term {
        let bounds = self.sum_bounds(&parts, &Number::ZERO);
        if let Some((step, steps)) = bounds.step.as_ref().and_then(|step| Some((step, limit.divide(step)?))) {
            match relation {
                Relation::Equal if !steps.is_whole() => return Term::FALSE,
                Relation::Equal => {}
                Relation::AtMost => limit = &steps.floor() * step,
                Relation::Below => (relation, limit) = (Relation::AtMost, &(&steps.ceil() - &Number::ONE) * step),
            }
        }
        if let Some(decided) = decide(&bounds, relation, &limit) {
            return decided.into();
        }
        if let Some(by_cases) =
            self.as_none(&parts, relation, &limit).or_else(|| self.compare_cases(&parts, relation, &limit))
        {
            return by_cases;
        }
        let body = self.sum_of(Linear { parts, constant: Number::ZERO });
        self.intern(Node::Compare(body, relation, limit), |_, _| Bounds::TRUTH)
    }

    /// Turns a comparison of truths or choices among plain numbers into logic.
    fn compare_cases(&mut self, parts: &[(Term, Number)], relation: Relation, limit: &Number) -> Option<Term> {
        match parts {
            &[(truth, _)] if self.is_truth(truth) => {
                Some(if relation.holds(&Number::ONE, limit) { truth } else { self.not(truth) })
            }
            [(variable, _)]
                if relation == Relation::Equal && self.domain(*variable).is_some_and(|it| !it.contains(limit)) =>
            {
                Some(Term::FALSE)
            }
            [(choice, _)] => {
                let (holding, failing): (Vec<_>, Vec<_>) =
                    self.few_cases(*choice)?.into_iter().partition(|(_, value)| relation.holds(value, limit));
                let is_shorter_negated = failing.len() < holding.len();
                let any = self
                    .or(if is_shorter_negated { failing } else { holding }.into_iter().map(|(condition, _)| condition));
                Some(if is_shorter_negated { self.not(any) } else { any })
            }
            [(left, left_factor), (right, right_factor)]
                if relation == Relation::Equal && self.domain(*right).is_none() =>
            {
                let (left, mut right) = (self.few_cases(*left)?, self.few_cases(*right)?);
                right.iter_mut().for_each(|(_, value)| *value = limit - &(&*value * right_factor));
                right.sort_by(|a, b| a.1.cmp(&b.1));
                let matching = left.into_iter().filter_map(|(condition, value)| {
                    let partner = right.binary_search_by(|(_, wanted)| wanted.cmp(&(&value * left_factor))).ok()?;
                    Some(self.and([condition, right[partner].0]))
                });
                let matching: Vec<Term> = matching.collect();
                Some(self.or(matching))
            }
            _ => None,
        }
    }

    /// A sum of truths that may not reach its smallest weight has none of them.
    fn as_none(&mut self, parts: &[(Term, Number)], relation: Relation, limit: &Number) -> Option<Term> {
        let has_room_for_none = if relation == Relation::AtMost { !limit.is_negative() } else { limit.is_zero() };
        let is_too_much = |(truth, weight): &(Term, Number)| weight > limit && self.is_truth(*truth);
        if relation == Relation::Below || !has_room_for_none || !parts.iter().all(is_too_much) {
            return None;
        }
        let any = self.or(parts.iter().map(|(truth, _)| *truth));
        Some(self.not(any))
    }
}

fn decide(bounds: &Bounds, relation: Relation, limit: &Number) -> Option<bool> {
    let holds_at = |end: &Option<Number>| end.as_ref().map(|end| relation.holds(end, limit));
    match relation {
        Relation::Equal
            if bounds.low.as_ref().is_some_and(|low| low > limit)
                || bounds.high.as_ref().is_some_and(|high| high < limit) =>
        {
            Some(false)
        }
        Relation::Equal => None,
        _ => holds_at(&bounds.high).filter(|&always| always).or(holds_at(&bounds.low).filter(|&sometimes| !sometimes)),
    }
}
