//! Reads a total, `NAME(expression [for each Type [called v], ...] [where condition])`, and finds what it ranges over.

use std::ops::Range;

use super::calls::Call;
use super::parser::{Joint, Reading};
use super::vocabulary::Meaning;
use super::{Parser, Scope, Typed};
use crate::document::Diagnostic;
use crate::language::typed::{Aggregate, Expression, Kind, Total, TypeId, Variable};
use crate::values::text::{listed, nearest};
use crate::values::{Base, Operator};

/// The stretches between a total's brackets.
struct Clauses {
    terms: Range<usize>,
    each: Option<Range<usize>>,
    condition: Option<Range<usize>>,
}

type Read<T> = Result<T, Diagnostic>;

impl Parser<'_> {
    pub(super) fn has_total_clause(&self, call: &Call) -> bool {
        self.clause_starts(call).iter().any(|starts| !starts.is_empty())
    }

    /// Where "for each" and "where" stand outside any further brackets.
    fn clause_starts(&self, call: &Call) -> [Vec<usize>; 2] {
        let outermost = || self.source.outside_brackets(call.inside.clone());
        let is_each = |token: &usize| ["for each", "for every"].iter().any(|it| self.source.has_words(*token, it));
        let has_then = outermost().any(|token| self.source.is_keyword(token, "then"));
        let is_where = |&token: &usize| {
            let is_after_term = token > call.inside.start && self.source.token(token + 1) != "(" && !has_then;
            self.source.is_keyword(token, "where") || self.source.is_keyword(token, "if") && is_after_term
        };
        [outermost().filter(is_each).collect(), outermost().filter(is_where).collect()]
    }

    /// A name may hold those words too, so each way to cut the text is tried. `None` leaves it to the arithmetic.
    pub(super) fn total(&mut self, aggregate: Aggregate, call: &Call) -> Read<Option<Typed>> {
        const MOST_CUTS: usize = 3;
        let [eaches, wheres] = self.clause_starts(call);
        let choices = |starts: &[usize]| -> Vec<Option<usize>> {
            starts.iter().copied().take(MOST_CUTS).map(Some).chain([None]).collect()
        };
        let mut first_mistake = None;
        for (each, condition) in
            choices(&eaches).into_iter().flat_map(|it| choices(&wheres).into_iter().map(move |other| (it, other)))
        {
            let ends = || each.into_iter().chain(condition).chain([call.inside.end]);
            let from = |start: usize| start..ends().filter(|&end| end >= start).min().unwrap_or(start);
            let (terms, each, condition) =
                (from(call.inside.start), each.map(|it| from(it + 2)), condition.map(|it| from(it + 1)));
            match self.total_of(aggregate, call, &Clauses { terms, each, condition }) {
                Ok(total) => return Ok(total),
                Err(mistake) => drop(first_mistake.get_or_insert(mistake)),
            }
        }
        first_mistake.map_or(Ok(None), Err)
    }

    fn total_of(&mut self, aggregate: Aggregate, call: &Call, clauses: &Clauses) -> Read<Option<Typed>> {
        let (listed, mut variables): (Vec<_>, Vec<_>) =
            self.listed_variables(clauses.each.clone())?.into_iter().unzip();
        let first = self.scope.variables.len();
        let read_stretches = [Some(clauses.terms.clone()), clauses.condition.clone()];
        for type_id in read_stretches.into_iter().flatten().flat_map(|it| self.types_named(it)).collect::<Vec<_>>() {
            let name = self.scope.glossary[type_id].name.clone();
            let is_introduced = self.scope.variables.iter().any(|it| it.type_id == type_id);
            if !is_introduced && variables.iter().all(|it: &Variable| it.name != name) {
                variables.push(Variable { name, type_id, place: self.place });
            }
        }
        let (terms, condition) = loop {
            let all = [self.scope.variables, &variables].concat();
            let terms = self.source.arguments(clauses.terms.clone()).into_iter().map(|it| self.part_with(&all, it));
            let terms: Vec<Reading> = terms.collect::<Read<_>>()?;
            let condition = clauses.condition.clone().map(|it| self.part_with(&all, it)).transpose()?;
            let parts: Vec<&Expression> = terms.iter().chain(&condition).map(|it| &it.typed.expression).collect();
            match needless(&variables, listed.len(), first, &parts) {
                Some(index) => drop(variables.remove(index)),
                None => break (terms, condition),
            }
        };
        if terms.len() != if aggregate == Aggregate::NoOverlap { 2 } else { 1 } {
            return Err(self.miscalled(call));
        } else if variables.is_empty() {
            return self.over_nothing(aggregate, call, &terms[0], condition.is_some()).map(Some);
        } else if let Some(endless) = variables.iter().find(|it| self.scope.glossary[it.type_id].size().is_none()) {
            return Err(self.uncountable(call.tokens.clone(), endless.type_id));
        }
        condition.iter().try_for_each(|it| self.demand_type(it, TypeId::BOOLEAN))?;
        let (term_type, result) = self.types_of(aggregate, call, &terms, &variables)?;
        let always = || Expression::unwritten(Kind::And(Vec::new()));
        let condition = condition.map_or_else(always, |it| it.typed.expression);
        let parts = std::iter::once(condition).chain(terms.into_iter().map(|it| it.typed.expression)).collect();
        let total = Total { aggregate, variables, first, listed, term_type, outer: Vec::new() };
        Ok(Some(self.typed(total.over(parts), Some(result), call.tokens.clone())))
    }

    fn listed_variables(&self, tokens: Option<Range<usize>>) -> Read<Vec<([Range<usize>; 2], Variable)>> {
        let (source, glossary) = (&self.source, self.scope.glossary);
        let mut found: Vec<([Range<usize>; 2], Variable)> = Vec::new();
        let at_and = |item: Range<usize>| match glossary.type_named(source.text(item.clone())) {
            Some(_) => vec![item],
            None => source.split(item, |token| source.is_keyword(token, "and")),
        };
        for item in
            tokens.into_iter().flat_map(|it| source.split(it, |token| source.token(token) == ",")).flat_map(at_and)
        {
            let called = item.clone().find(|&token| source.is_keyword(token, "called")).unwrap_or(item.end);
            let (written, name) = (item.start..called, (called + 1).min(item.end)..item.end);
            let type_name = source.text(written.clone());
            let Some(type_id) = glossary.type_named(type_name) else {
                let mistake =
                    self.error(written, format!("\"for each\" needs a type, and \"{type_name}\" is not one."));
                let similar = nearest(type_name, glossary.declared_types().map(|(_, it)| it.name.as_str()));
                let hint = "To give it a name of its own, write \"for each Person called p\".";
                let similar = similar.filter(|it| !type_name.starts_with(&format!("{it} ")));
                return Err(similar.into_iter().fold(mistake.hint(hint), Diagnostic::did_you_mean));
            };
            let own = if name.is_empty() { type_name } else { source.text(name.clone()) };
            if found.iter().any(|(_, it)| it.name == own) {
                let mistake = self.error(item, format!("This total already has a variable called {own}."));
                return Err(mistake.hint(format!("Give each its own name, as in \"{type_name} called other\".")));
            }
            found.push((
                [source.span(written), source.span(name)],
                Variable { name: own.to_owned(), type_id, place: self.place },
            ));
        }
        Ok(found)
    }

    /// The types whose names stand in this stretch, outside any inner total.
    fn types_named(&self, tokens: Range<usize>) -> Vec<TypeId> {
        const MOST_WORDS: usize = 12;
        let (mut found, mut token) = (Vec::new(), tokens.start);
        while token < tokens.end {
            let inner = self.call_at(token).filter(|call| match call.word.meaning {
                Meaning::Total(Aggregate::NoOverlap) => true,
                Meaning::Total(_) => {
                    self.source.arguments(call.inside.clone()).len() == 1 || self.has_total_clause(call)
                }
                _ => false,
            });
            let names = (token + 1..=tokens.end.min(token + MOST_WORDS)).map(|end| self.source.text(token..end));
            let names = names.filter(|name| inner.is_none() && self.scope.glossary.symbol_named(name).is_none());
            found.extend(names.filter_map(|name| self.scope.glossary.type_named(name)));
            token = inner.map_or(token + 1, |call| call.tokens.end);
        }
        found
    }

    /// `max(x)` has always been x.
    fn over_nothing(&mut self, aggregate: Aggregate, call: &Call, term: &Reading, has_condition: bool) -> Read<Typed> {
        if matches!(aggregate, Aggregate::Least | Aggregate::Greatest) && !has_condition {
            let operator = if aggregate == Aggregate::Least { Operator::Min } else { Operator::Max };
            let same = self.joined(Joint::Arithmetic(operator), term, term)?.typed;
            return Ok(self.typed((*same.expression.kind).clone(), same.type_id, call.tokens.clone()));
        }
        let mistake = self.error(call.tokens.clone(), format!("This {} has nothing to range over.", call.word.name()));
        Err(mistake.hint(self.scope.how_to_range(&term.typed.expression)))
    }

    /// The type of what is totalled, and of the total.
    fn types_of(
        &self,
        aggregate: Aggregate,
        call: &Call,
        terms: &[Reading],
        variables: &[Variable],
    ) -> Read<(TypeId, TypeId)> {
        let (term, glossary) = (&terms[0], self.scope.glossary);
        let own = term.typed.type_id.unwrap_or(TypeId::REAL);
        let base = glossary[own].base;
        let (plain, is_duration) = (TypeId::of_base(base), base.temporal().is_some_and(|it| it.limits().is_none()));
        let (needed, result) = match aggregate {
            Aggregate::Sum if base == Base::Boolean => {
                let counted = format!("count({})", self.source.text(call.inside.clone()));
                let mistake =
                    self.error(call.tokens.clone(), "Yes and No can be counted, but not added up.".to_owned());
                return Err(mistake.did_you_mean(&counted));
            }
            Aggregate::Sum if is_duration => (own, plain),
            Aggregate::Sum | Aggregate::Weights => (TypeId::REAL, plain),
            Aggregate::Average => (TypeId::REAL, TypeId::REAL),
            Aggregate::Count | Aggregate::CountDistinct => (own, TypeId::INT),
            Aggregate::Least | Aggregate::Greatest => (if base == Base::Boolean { TypeId::REAL } else { own }, own),
            Aggregate::Any | Aggregate::All => (TypeId::BOOLEAN, TypeId::BOOLEAN),
            Aggregate::AllDifferent => (own, TypeId::BOOLEAN),
            Aggregate::LongestRun => (TypeId::BOOLEAN, TypeId::INT),
            Aggregate::NoOverlap => (if base.is_ordered() { plain } else { TypeId::REAL }, TypeId::BOOLEAN),
            Aggregate::RoundTrip => (variables[0].type_id, TypeId::BOOLEAN),
        };
        if matches!(aggregate, Aggregate::LongestRun | Aggregate::RoundTrip) && variables.len() > 1 {
            let names = listed(variables.iter().map(|it| &it.name), "and");
            let message = format!("A {} goes along one type, and this names {names}.", call.word.name());
            let hint = "Make the others input columns of the table, or put them in an inner total such as any(...).";
            return Err(self.error(call.tokens.clone(), message).hint(hint));
        }
        for term in terms.iter().filter(|it| it.typed.type_id != Some(needed)) {
            let is_listed_text = aggregate == Aggregate::NoOverlap && base == Base::Text;
            let position = format!("position({})", self.source.text(term.tokens.clone()));
            self.demand_type(term, needed)
                .map_err(|it| if is_listed_text { it.did_you_mean(&position) } else { it })?;
        }
        Ok((if base == Base::Boolean { TypeId::BOOLEAN } else { own }, result))
    }
}

/// A variable that was taken from a type's name, though that is only a word of some symbol, or stands for a listed one.
fn needless(variables: &[Variable], listed: usize, first: usize, parts: &[&Expression]) -> Option<usize> {
    let (mut named, anywhere) = (Vec::new(), parts.iter().flat_map(|it| it.variables()).collect::<Vec<_>>());
    parts.iter().for_each(|part| part.walk_outside_totals(&mut |it| named.extend(it.variable())));
    let has_unused_twin = |own: &Variable| {
        (0..listed).any(|index| variables[index].type_id == own.type_id && !anywhere.contains(&(first + index)))
    };
    (listed..variables.len()).find(|&index| !named.contains(&(first + index)) || has_unused_twin(&variables[index]))
}

impl Scope<'_> {
    /// What to write so that a total of `term` goes through something.
    pub fn how_to_range(&self, term: &Expression) -> String {
        match term.variables().last().and_then(|&index| self.variables.get(index)) {
            Some(Variable { name, type_id, .. }) => {
                let type_name = &self.glossary[*type_id].name;
                format!(
                    "\"{name}\" is one {type_name} here. To go through all of them, add \"for each {type_name} called other\", and use that name."
                )
            }
            None => "Name a type in it, as in sum(wage of Person), or add \"for each\" and a type.".to_owned(),
        }
    }
}
