//! Replaces variables that have few values by a truth for each value.

use cdmn_model::Number;
use cdmn_model::document::Place;

use super::{Domain, Problem, Relation, Rewritten, Term, Terms};

impl Problem {
    /// Lists are always split up, and ranges of at most `most_in_range` whole numbers.
    pub fn one_hot(&self, most_in_range: usize, give_up: impl Fn(&Terms) -> bool) -> Option<Rewritten> {
        let replace = |problem: &mut Problem, _, domain: &Domain| {
            let most = if matches!(domain, Domain::Choice(_)) { usize::MAX } else { most_in_range };
            match domain.values(most).filter(|_| *domain != Domain::Truth) {
                Some(values) => problem.choice_of_truths(values),
                None => problem.terms.variable(domain.clone()),
            }
        };
        self.rewrite(replace, give_up)
    }

    fn choice_of_truths(&mut self, values: Vec<Number>) -> Term {
        let truths: Vec<Term> = if values.len() == 2 {
            let second = self.terms.variable(Domain::Truth);
            vec![self.terms.not(second), second]
        } else {
            values.iter().map(|_| self.terms.variable(Domain::Truth)).collect()
        };
        let count = self.terms.sum(truths.iter().map(|&truth| (truth, Number::ONE)));
        let exactly_one = self.terms.compare(count, Relation::Equal, &Number::ONE);
        self.require(exactly_one, Place::REQUEST);
        let cases: Vec<_> =
            truths.into_iter().zip(values).map(|(truth, value)| (truth, self.terms.constant(value))).collect();
        self.terms.select(cases)
    }
}
