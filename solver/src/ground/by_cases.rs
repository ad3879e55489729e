//! Works a function out for each value that its unknown operands can take.

use cdmn_model::document::Place;
use cdmn_model::typed::Base;
use cdmn_model::{Diagnostic, DiagnosticKind, Number, Value};

use super::{Ground, Grounder, Halt, refuse};
use crate::problem::{Node, Relation, Table, Term};

const MOST_CASES: usize = 100_000;

/// Values, each with when it is the one.
pub(super) type Cases = Vec<(Term, Value)>;
type Work<'w> = &'w dyn Fn(&[Value]) -> Value;

pub(super) fn too_many_cases(place: Place) -> Halt {
    let mistake = Diagnostic::error("This can only be worked out for a few values, and its inputs have many.");
    refuse(
        mistake
            .of_kind(DiagnosticKind::NeedsValues)
            .at(place)
            .hint("Give the inputs values, or types with fewer values."),
    )
}

impl Grounder<'_> {
    /// `None` if there are too many cases. `work` gives null for a null.
    pub(super) fn by_cases(&mut self, operands: &[(&Ground, Base)], base: Base, work: Work) -> Option<Ground> {
        if let Some(known) = operands.iter().map(|(it, _)| it.known().cloned()).collect::<Option<Vec<_>>>() {
            return Some(Ground::Known(work(&known)));
        } else if let Some(found) = self.by_table(operands, base, work) {
            return Some(found);
        }
        let cases = operands.iter().map(|(operand, base)| self.cases_of(operand, *base)).collect::<Option<_>>()?;
        self.by_combinations(cases, base, work)
    }

    pub(super) fn by_combinations(&mut self, operands: Vec<Cases>, base: Base, work: Work) -> Option<Ground> {
        let mut combinations = vec![(Term::TRUE, Vec::new())];
        for cases in operands {
            if cases.len() * combinations.len() > MOST_CASES {
                return None;
            }
            let pairs = combinations.iter().flat_map(|so_far| cases.iter().map(move |case| (so_far, case)));
            let longer = pairs.map(|((earlier, values), (holds, value))| {
                (self.terms().and([*earlier, *holds]), [&values[..], std::slice::from_ref(value)].concat())
            });
            combinations = longer.filter(|(holds, _)| *holds != Term::FALSE).collect();
        }
        let mut results: Cases = combinations.into_iter().map(|(holds, values)| (holds, work(&values))).collect();
        results.sort_by(|a, b| a.1.cmp(&b.1));
        let alike = results.chunk_by(|a, b| a.1 == b.1);
        let cases: Vec<_> =
            alike.map(|same| (self.terms().or(same.iter().map(|it| it.0)), Ground::Known(same[0].1.clone()))).collect();
        Some(if cases.is_empty() { Ground::NULL } else { self.choose(&cases, base) })
    }

    /// `None` if they can't be counted.
    pub(super) fn cases_of(&mut self, value: &Ground, base: Base) -> Option<Cases> {
        let &Ground::Open { term, null } = value else { return Some(vec![(Term::TRUE, value.known()?.clone())]) };
        let numbers = self.possible_values(value).or_else(|| self.nested_values(term, null)).or_else(|| {
            let terms = self.terms();
            let (low, high) = terms.whole_range(term).filter(|(low, high)| high - low < MOST_CASES as i64)?;
            let case = |number: Number| {
                let is_it = terms.compare(term, Relation::Equal, &number);
                (terms.unless(is_it, null), Some(number))
            };
            Some((low..=high).map(Number::from).map(case).chain([(null, None)]).collect())
        })?;
        let possible = numbers.into_iter().filter(|(holds, _)| *holds != Term::FALSE);
        Some(
            possible.map(|(holds, number)| (holds, number.map_or(Value::Null, |it| self.decoded(&it, base)))).collect(),
        )
    }

    /// For a choice between terms that are choices in their turn.
    fn nested_values(&mut self, term: Term, null: Term) -> Option<Vec<(Term, Option<Number>)>> {
        let Node::Select(branches) = self.problem.terms.node(term).clone() else { return None };
        let mut conditions = std::collections::BTreeMap::<Number, Vec<Term>>::new();
        for &(is_taken, branch) in branches.iter() {
            let inner = Ground::Open { term: branch, null: Term::FALSE };
            for (holds, number) in self.possible_values(&inner).or_else(|| self.nested_values(branch, Term::FALSE))? {
                let both = self.terms().and([is_taken, holds]);
                number.into_iter().for_each(|number| conditions.entry(number).or_default().push(both));
            }
        }
        let case = |(number, any): (Number, Vec<Term>)| {
            let holds = self.terms().or(any);
            (self.terms().unless(holds, null), Some(number))
        };
        Some(conditions.into_iter().map(case).chain([(null, None)]).collect())
    }

    /// With one plain unknown among the operands, the result is one look-up, or that unknown shifted.
    fn by_table(&mut self, operands: &[(&Ground, Base)], base: Base, work: Work) -> Option<Ground> {
        let open = operands.iter().position(|(it, _)| it.known().is_none())?;
        let &Ground::Open { term, null: Term::FALSE } = operands[open].0 else { return None };
        let is_only = operands.iter().filter(|(it, _)| it.known().is_none()).count() == 1 && base != Base::Boolean;
        self.problem.terms.key_variable(term).filter(|_| is_only)?;
        let keys = self.problem.terms.key_values(term, MOST_CASES)?;
        let mut values: Vec<Value> =
            operands.iter().map(|(it, _)| it.known().cloned().unwrap_or(Value::Null)).collect();
        let mut results = Vec::new();
        for key in &keys {
            values[open] = self.decoded(key, operands[open].1);
            results.push(self.number_of(&Some(work(&values)).filter(|result| !result.is_null())?));
        }
        let shift = results.first()? - &keys[0];
        let found = if base != Base::Text && keys.iter().zip(&results).all(|(key, result)| &(key + &shift) == result) {
            self.terms().sum([(term, Number::ONE), (Term::TRUE, shift)])
        } else {
            let table = Table::new(vec![keys], |at| Some(results[at[0]].clone()))?;
            self.terms().note_table(&table);
            self.terms().lookup(&table, &[term])
        };
        Some(self.close(found, Term::FALSE, base))
    }
}
