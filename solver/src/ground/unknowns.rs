//! New unknowns, for what nothing gives a value.

use std::ops::Bound;

use cdmn_model::document::Place;
use cdmn_model::typed::{Base, Domain as TypeDomain, OpenTexts, SymbolId};
use cdmn_model::{Diagnostic, DiagnosticKind, Number};

use super::{Ground, Grounded, Grounder, refuse};
use crate::problem::{Domain, Relation, Term};

impl<'a> Grounder<'a> {
    fn open_texts(&self) -> &OpenTexts<'a> {
        self.open_texts.get_or_init(|| OpenTexts::of(self.model))
    }

    pub(super) fn free_entry(&mut self, symbol: SymbolId, entry: usize) -> Grounded<Ground> {
        let (declared, it) = (&self.glossary[symbol], &self.glossary[self.glossary[symbol].result]);
        if let Some(&value) = self.settings.get(&(symbol, entry)) {
            return Ok(Ground::Known(value.clone()));
        }
        if declared.is_composite() {
            let mistake = Diagnostic::error(format!("\"{}\" can be anything, so it needs a value.", declared.name));
            return Err(refuse(mistake.of_kind(DiagnosticKind::NeedsValues).at(declared.place)));
        }
        if declared.is_optional
            && let Some((domain, empty)) = with_spare_value(self.domain_of(symbol)?)
        {
            let term = self.decision_in(domain);
            let null = self.terms().compare(term, Relation::Equal, &empty);
            return Ok(self.close(term, null, it.base));
        }
        let term = self.new_decision(symbol)?;
        let value = if declared.is_optional {
            self.with_null(term, declared.place)
        } else {
            self.close(term, Term::FALSE, it.base)
        };
        if matches!(
            &it.domain,
            TypeDomain::Interval(Bound::Excluded(_), _) | TypeDomain::Interval(_, Bound::Excluded(_))
        ) {
            let inside = self.fits(&value, it);
            self.problem.require(inside, it.place.unwrap_or(Place::REQUEST));
        }
        Ok(value)
    }

    /// The unknown, with another that says whether it is null.
    pub(super) fn with_null(&mut self, term: Term, origin: Place) -> Ground {
        let null = self.decision_in(Domain::Truth);
        let terms = self.terms();
        // A null's term is pinned, or it would make one solution count as many.
        let pinned = terms
            .domain(term)
            .map(Domain::any_value)
            .map_or(Term::TRUE, |any| terms.compare(term, Relation::Equal, &any));
        let demand = terms.implies(null, pinned);
        self.problem.require(demand, origin);
        Ground::Open { term, null }
    }

    /// Of the symbol's result type. It may still stray onto an end that the type excludes.
    pub(super) fn new_decision(&mut self, symbol: SymbolId) -> Grounded<Term> {
        self.domain_of(symbol).map(|domain| self.decision_in(domain))
    }

    fn decision_in(&mut self, domain: Domain) -> Term {
        let term = self.terms().variable(domain);
        if self.problem.terms.as_constant(term).is_none() {
            self.problem.decisions.push(term);
        }
        term
    }

    fn domain_of(&mut self, symbol: SymbolId) -> Grounded<Domain> {
        if let Some(known) = &self.free_domains[symbol.0] {
            return Ok(known.clone());
        }
        let declared = &self.glossary[symbol];
        if self.glossary[declared.result].domain == TypeDomain::AnyText {
            self.has_stand_ins = true;
            if let Some(function) = self.open_texts().unforeseeable(symbol) {
                let message = format!(
                    "\"{}\" can be any text, and the solver can't tell which ones this may give.",
                    declared.name
                );
                let mistake = Diagnostic::error(message).of_kind(DiagnosticKind::NeedsValues).at(function.place);
                return Err(refuse(
                    mistake.hint("Give it a value or a type that lists its values, or set it in a decision table."),
                ));
            }
        }
        let domain = self.result_domain(symbol);
        Ok(self.free_domains[symbol.0].insert(domain).clone())
    }

    fn result_domain(&mut self, symbol: SymbolId) -> Domain {
        let it = &self.glossary[self.glossary[symbol].result];
        let end = |bound: &Bound<Number>| match bound {
            Bound::Included(number) | Bound::Excluded(number) => Some(number.clone()),
            Bound::Unbounded => None,
        };
        let values = match &it.domain {
            _ if it.base == Base::Boolean && it.size() == Some(2) => return Domain::Truth,
            TypeDomain::Span(first, last) => return Domain::Whole(Some((*first).into()), Some((*last).into())),
            TypeDomain::Interval(low, high) if it.base.is_whole() => return Domain::Whole(end(low), end(high)),
            TypeDomain::Interval(low, high) => return Domain::Real(end(low), end(high)),
            TypeDomain::Listed(values) => values,
            TypeDomain::AnyText => &self.open_texts().to_try(symbol),
        };
        let mut numbers: Vec<Number> = values.iter().map(|value| self.number_of(value)).collect();
        numbers.sort();
        Domain::Choice(numbers.into())
    }
}

/// A value below the others stands for null. One unknown then says it all, which keeps the problem's structure in sight.
fn with_spare_value(domain: Domain) -> Option<(Domain, Number)> {
    match domain {
        Domain::Choice(values) => {
            let spare = values.first()? - &Number::ONE;
            Some((Domain::Choice([spare.clone()].into_iter().chain(values.iter().cloned()).collect()), spare))
        }
        Domain::Whole(Some(low), high) => {
            let spare = &low - &Number::ONE;
            Some((Domain::Whole(Some(spare.clone()), high), spare))
        }
        _ => None,
    }
}
