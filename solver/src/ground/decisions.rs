//! What the U, A and F tables make of a symbol.

use cdmn_model::document::{Place, Policy};
use cdmn_model::typed::{Column, Comparison, Expression, Kind, SymbolId};
use cdmn_model::{Number, Value};
use rustc_hash::FxHashMap;

use super::Gaps;
use super::instances::Focus;
use super::{Ground, Grounded, Grounder, MOST_BYTES, too_large};
use crate::problem::{Relation, Term};

/// A row that may set an entry, or add to a total.
#[derive(Clone)]
pub(super) struct Hit {
    pub target: usize,
    pub applies: Term,
    pub value: Ground,
    pub place: Place,
}

/// For one entry: when a row of an earlier tier applies, and when one of the tier in hand does.
struct Precedence {
    tier: Place,
    earlier: Term,
    current: Vec<Term>,
}

impl<'a> Grounder<'a> {
    pub(super) fn is_decided(&self, symbol: SymbolId) -> bool {
        self.columns[symbol.0].iter().any(|column| column.table.policy.decides())
    }

    /// Conditions that narrow a column's rows to those that can reach `entry`.
    pub(super) fn reaching(&self, column: Column, symbol: SymbolId, entry: Option<usize>) -> Vec<Expression> {
        let values = entry.map(|entry| self.glossary.entry_arguments(symbol, entry)).unwrap_or_default();
        let condition = |(argument, value): (&Expression, Value)| {
            let at = |kind| Expression::new(kind, argument.place, argument.text_span());
            at(Kind::Compare(Comparison::Equal, argument.clone(), at(Kind::Literal(value))))
        };
        column.arguments().iter().zip(values).map(condition).collect()
    }

    /// The hits on one entry or on all, in the order of the entries.
    pub(super) fn hits(&mut self, symbol: SymbolId, only: Option<usize>) -> Grounded<Vec<Hit>> {
        let mut hits = Vec::new();
        for column in self.columns[symbol.0].clone().into_iter().filter(|column| column.table.policy.decides()) {
            let conditions = self.reaching(column, symbol, only);
            let mut precedence = FxHashMap::default();
            for row in column
                .table
                .rows
                .iter()
                .filter(|row| row.outputs[column.index].is_some() || column.table.has_precedence())
            {
                self.for_each_instance(
                    column.table,
                    row,
                    Focus { output: Some(column.index), conditions: &conditions },
                    &mut |grounder, instance| {
                        let (targets, within_types) = grounder
                            .guarded(|grounder| grounder.targets(symbol, column.arguments(), instance.bindings))?;
                        for (target, is_meant) in
                            targets.into_iter().flatten().filter(|(target, _)| only.is_none_or(|only| only == *target))
                        {
                            let mut applies = grounder.terms().and([instance.applies, within_types, is_meant]);
                            if column.table.has_precedence() {
                                let state = precedence.entry(target).or_insert(Precedence {
                                    tier: column.table.tier(row),
                                    earlier: Term::FALSE,
                                    current: Vec::new(),
                                });
                                applies = grounder.if_first(state, column.table.tier(row), applies);
                            }
                            let (Some(cell), Some(value), true) =
                                (&row.outputs[column.index], &instance.outputs[column.index], applies != Term::FALSE)
                            else {
                                continue;
                            };
                            let value = if grounder.glossary[symbol].is_relation {
                                Ground::truth(grounder.holds(value))
                            } else {
                                value.clone()
                            };
                            grounder.note_null(symbol, target, applies, cell, &value, instance.bindings)?;
                            push_hit(&mut hits, Hit { target, applies, value, place: cell.place })?;
                        }
                        Ok(())
                    },
                )?;
            }
        }
        hits.sort_by_key(|hit| hit.target);
        Ok(hits)
    }

    /// The hits, with those of a standard DMN table giving way to null where they clash.
    pub(super) fn settled_hits(&mut self, symbol: SymbolId, only: Option<usize>) -> Grounded<Vec<Hit>> {
        let mut hits = self.hits(symbol, only)?;
        let [column] = self.columns[symbol.0][..] else { return Ok(hits) };
        if !column.nulls_clashes() || self.glossary[symbol].is_relation {
            return Ok(hits);
        }
        let mut settled = Vec::new();
        for same in hits.chunk_by_mut(|a, b| a.target == b.target) {
            let is_unique = column.table.policy == Policy::Unique;
            let by_row = |hit: &Hit| Hit { value: Ground::Known(i64::from(hit.place.row).into()), ..*hit };
            let rows = is_unique.then(|| self.count_distinct(&same.iter().map(by_row).collect::<Vec<_>>()));
            // With variables, even one row can give several values.
            let values = (!is_unique || !column.table.variables.is_empty()).then(|| self.count_distinct(same));
            let terms = self.terms();
            let at_most_one = |count| terms.compare(count, Relation::AtMost, &Number::ONE);
            let limits: Vec<Term> = rows.into_iter().chain(values).map(at_most_one).collect();
            let agree = terms.and(limits);
            same.iter_mut().for_each(|hit| hit.applies = terms.and([hit.applies, agree]));
            let clash = Hit { applies: terms.not(agree), value: Ground::NULL, ..same[0] };
            settled.extend(same.iter().cloned().chain([clash]).filter(|hit| hit.applies != Term::FALSE));
        }
        Ok(settled)
    }

    fn if_first(&mut self, state: &mut Precedence, tier: Place, applies: Term) -> Term {
        if state.tier != tier {
            state.earlier = self.terms().or(state.current.drain(..).chain([state.earlier]));
            state.tier = tier;
        }
        state.current.push(applies);
        self.terms().unless(applies, state.earlier)
    }

    /// When a relation's entry is made Yes.
    pub(super) fn is_made_yes(&mut self, hits: &[Hit]) -> Term {
        let yes = hits.iter().map(|hit| {
            let holds = self.holds(&hit.value);
            self.terms().and([hit.applies, holds])
        });
        let yes: Vec<Term> = yes.collect();
        self.terms().or(yes)
    }

    /// The entry's value from all the hits on it, which must agree.
    pub(super) fn decide(&mut self, symbol: SymbolId, entry: usize, hits: &[Hit]) -> Ground {
        let value = match hits.iter().find(|hit| hit.applies == Term::TRUE) {
            _ if self.glossary[symbol].is_relation => Ground::truth(self.is_made_yes(hits)),
            Some(sure) => sure.value.clone(),
            None if hits.iter().all(|hit| hit.value.known().is_some()) => {
                return self.choose_known(symbol, entry, hits);
            }
            None => {
                let (mut cases, mut earlier) = (Vec::new(), Term::FALSE);
                for hit in hits {
                    cases.push((self.terms().unless(hit.applies, earlier), hit.value.clone()));
                    earlier = self.terms().or([earlier, hit.applies]);
                }
                self.or_fallback(symbol, entry, cases, earlier)
            }
        };
        let is_relation = self.glossary[symbol].is_relation;
        for hit in hits
            .iter()
            .filter(|hit| hit.value != value && !(is_relation && hit.value.known().is_some_and(Value::is_yes)))
        {
            let agrees = self.same(&value, &hit.value);
            let demand = self.terms().implies(hit.applies, agrees);
            self.problem.require(demand, hit.place);
        }
        value
    }

    /// Rows with plain values agree when at most one of the different values is called for.
    fn choose_known(&mut self, symbol: SymbolId, entry: usize, hits: &[Hit]) -> Ground {
        let mut sorted: Vec<&Hit> = hits.iter().collect();
        sorted.sort_by_key(|hit| hit.value.known());
        let same_values = sorted.chunk_by(|a, b| a.value == b.value);
        let cases: Vec<_> = same_values
            .map(|same| (self.terms().or(same.iter().map(|hit| hit.applies)), same[0].value.clone()))
            .collect();
        let terms = self.terms();
        let count = terms.sum(cases.iter().map(|(applies, _)| (*applies, Number::ONE)));
        let (agree, any) =
            (terms.compare(count, Relation::AtMost, &Number::ONE), terms.or(cases.iter().map(|(applies, _)| *applies)));
        hits.first().into_iter().for_each(|hit| self.problem.require(agree, hit.place));
        self.or_fallback(symbol, entry, cases, any)
    }

    /// The entry's default if it has one, and the first header that sets it.
    pub(super) fn default_of(&self, symbol: SymbolId, entry: usize) -> (Option<&'a Value>, Place) {
        let arguments = self.glossary.entry_arguments(symbol, entry);
        let columns = || self.columns[symbol.0].iter().filter(|column| column.table.policy.decides());
        (
            columns()
                .find_map(|column| column.default_for(&arguments))
                .or(self.glossary[symbol].is_optional.then_some(&Value::Null)),
            columns().next().map_or(Place::REQUEST, |column| column.output().header.place),
        )
    }

    /// Adds the default, or else the gap, for when none of the cases holds.
    fn or_fallback(&mut self, symbol: SymbolId, entry: usize, mut cases: Vec<(Term, Ground)>, any: Term) -> Ground {
        let (default, header) = self.default_of(symbol, entry);
        match default {
            _ if any == Term::TRUE => {}
            None if self.gaps == Gaps::Avoid && !self.columns[symbol.0].iter().all(|it| it.table.is_standard) => {
                self.avoids_gaps = true;
                self.problem.require(any, header);
            }
            _ => {
                let none = self.terms().not(any);
                self.gaps_allowed.extend(default.is_none().then_some(none));
                cases.insert(0, (none, Ground::Known(default.cloned().unwrap_or(Value::Null))));
            }
        }
        if cases.is_empty() {
            Ground::NULL
        } else {
            self.choose(&cases, self.glossary[self.glossary[symbol].result].base)
        }
    }
}

pub(super) fn push_hit(hits: &mut Vec<Hit>, hit: Hit) -> Grounded {
    if hits.len() * size_of::<Hit>() > MOST_BYTES / 2 {
        return Err(too_large(hit.place));
    }
    if hits.last().is_none_or(|last| {
        (last.target, last.applies, &last.value, last.place) != (hit.target, hit.applies, &hit.value, hit.place)
    }) {
        hits.push(hit);
    }
    Ok(())
}
