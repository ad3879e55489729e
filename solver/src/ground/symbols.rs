//! Brings together all that is said of one symbol: data, decisions, totals and its type.

use cdmn_model::Value;
use cdmn_model::document::Place;
use cdmn_model::typed::{Data, SymbolId};

use super::totals::is_direct;
use super::{Ground, Grounded, Grounder, MOST_BYTES, Member, too_large};

impl Grounder<'_> {
    pub(super) fn define(&mut self, symbol: SymbolId) -> Grounded {
        if self.glossary[symbol].is_list && !self.columns[symbol.0].is_empty() {
            return self.define_lists(symbol);
        }
        let values = self.values(symbol, None)?;
        let store = self.store_of(symbol, values);
        self.set_store(symbol, store);
        self.demand_indirect_totals(symbol)
    }

    /// The value of one entry or of all, in order. A relation may leave out entries that are No.
    pub(super) fn values(&mut self, symbol: SymbolId, only: Option<usize>) -> Grounded<Vec<(usize, Ground)>> {
        let (declared, data) = (&self.glossary[symbol], &self.model.data[symbol.0]);
        let is_decided = self.is_decided(symbol);
        let is_all_given = |data: &&Data| declared.is_relation || data.facts.len() == self.glossary.entry_count(symbol);
        if let (Some(data), true, None) = (data.as_ref().filter(is_all_given), self.columns[symbol.0].is_empty(), only)
        {
            return Ok(data.facts.iter().map(|fact| (fact.entry, Ground::Known(fact.value.clone()))).collect());
        }
        let hits = self.settled_hits(symbol, only)?;
        let totals = self.direct_totals(symbol, only)?;
        let entries: Vec<usize> = match only {
            Some(entry) => vec![entry],
            None if declared.is_relation && is_decided => {
                let facts = data.iter().flat_map(|data| &data.facts).map(|fact| fact.entry);
                hits.iter()
                    .map(|hit| hit.target)
                    .chain(facts)
                    .collect::<std::collections::BTreeSet<_>>()
                    .into_iter()
                    .collect()
            }
            None if self.glossary.entry_count(symbol) > MOST_BYTES / size_of::<Ground>() => {
                return Err(too_large(declared.place));
            }
            None => (0..self.glossary.entry_count(symbol)).collect(),
        };
        let (mut hits, mut totals, mut values) = (&hits[..], &totals[..], Vec::with_capacity(entries.len()));
        for entry in entries {
            self.checkpoint(declared.place)?;
            let own_hits =
                hits.split_off(..hits.iter().take_while(|hit| hit.target == entry).count()).unwrap_or_default();
            let own_totals = totals
                .split_off(..totals.iter().take_while(|(target, ..)| *target == entry).count())
                .unwrap_or_default();
            let given = data.as_ref().and_then(|data| match data.fact(entry) {
                Some(fact) => Some((Ground::Known(fact.value.clone()), fact.place)),
                None => declared.is_relation.then(|| (Ground::Known(Value::Bool(false)), data.headers[0])),
            });
            let decided = is_decided.then(|| {
                (self.decide(symbol, entry, own_hits), own_hits.first().map_or(declared.place, |hit| hit.place))
            });
            let mut claims = given
                .into_iter()
                .chain(decided)
                .chain(own_totals.iter().map(|(_, value, place)| (value.clone(), *place)));
            let value = match claims.next() {
                Some((value, _)) => value,
                None => self.free_entry(symbol, entry)?,
            };
            claims.for_each(|(other, place)| self.demand_same(&value, &other, place));
            if is_decided || !own_totals.is_empty() {
                self.demand_fits(symbol, &value);
            }
            values.push((entry, value));
        }
        Ok(values)
    }

    pub(super) fn demand_fits(&mut self, symbol: SymbolId, value: &Ground) {
        let (declared, it) = (&self.glossary[symbol], &self.glossary[self.glossary[symbol].result]);
        let fits = self.fits(value, it);
        let demand = if it.base.is_numeric() && it.place.is_some() {
            self.if_on(Member::Range(declared.result), fits)
        } else {
            fits
        };
        self.problem.require(demand, it.place.unwrap_or(declared.place));
    }

    fn direct_totals(&mut self, symbol: SymbolId, only: Option<usize>) -> Grounded<Vec<(usize, Ground, Place)>> {
        let mut found = Vec::new();
        for column in self.columns[symbol.0]
            .clone()
            .into_iter()
            .filter(|&column| column.table.policy.aggregates() && is_direct(column))
        {
            for total in self.totals(symbol, column, only)? {
                let targets = self.targets(symbol, column.arguments(), &total.bindings)?;
                found.extend(targets.map(|targets| (targets[0].0, total.value, column.output().header.place)));
            }
        }
        found.sort_by_key(|(entry, ..)| *entry);
        Ok(found)
    }

    /// A header such as `load of (machine of Job)` can't define entries, but it must still equal its total.
    pub(super) fn demand_indirect_totals(&mut self, symbol: SymbolId) -> Grounded {
        for column in self.columns[symbol.0]
            .clone()
            .into_iter()
            .filter(|&column| column.table.policy.aggregates() && !is_direct(column))
        {
            let header = &column.output().header;
            for total in self.totals(symbol, column, None)? {
                let (Some(actual), within_types) =
                    self.guarded(|grounder| grounder.expression(header, &total.bindings))?
                else {
                    continue;
                };
                let same = self.same(&actual, &total.value);
                let demand = self.terms().implies(within_types, same);
                self.problem.require(demand, header.place);
            }
        }
        Ok(())
    }
}
