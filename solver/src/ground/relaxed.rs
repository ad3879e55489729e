//! Grounds a model so that each of its parts can be switched off, to find which of them conflict.
//!
//! Switching a part off only ever adds solutions: whatever it would have set is left free.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;

use cdmn_model::dependencies::{Group, definition_order};
use cdmn_model::document::{Place, Policy};
use cdmn_model::typed::{Base, Column, RuleTable, SymbolId, TypeId};
use cdmn_model::{Model, Value};

use super::Gaps;
use super::expressions::Binding;
use super::totals::Total;
use super::{Ground, Grounded, Grounder, MOST_BYTES, too_large};
use crate::problem::{Domain, Problem, Term};

/// A larger relation stays No wherever nothing could make it Yes.
const MOST_FREED_ENTRIES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Member {
    /// By its first cell.
    Row(Place),
    /// What a symbol is where no row applies, by the header that sets it.
    Otherwise(Place),
    /// Symbols defined from each other stand or fall together. By the first of them.
    Recursion(SymbolId),
    Range(TypeId),
    /// By its position among the model's tables.
    Requirement(usize),
    Setting(usize),
    DataCell(Place),
    /// That a relation is No where the data doesn't list it.
    Unlisted(SymbolId),
    /// A constraint's row for some values of its variables, or one of the facts in a data cell. Only for wording.
    Instance(Place, Vec<Value>),
}

#[derive(Clone, Default)]
pub struct Relaxation {
    /// With this, these members are on and the others off for good, and instances get switches.
    kept: Option<BTreeSet<Member>>,
    frees_data: bool,
    /// Some arithmetic, such as an unknown power, can only be grounded within a range.
    keeps_ranges: bool,
    /// Their rows and settings stay on, since a function of a text or a date may need to know its value.
    pinned: BTreeSet<SymbolId>,
    /// With this, nothing gets a switch: of what would, these are off and the others on.
    settled: Option<BTreeSet<Member>>,
    switches: BTreeMap<Member, Term>,
}

impl Relaxation {
    pub fn of(kept: Option<BTreeSet<Member>>, frees_data: bool) -> Self {
        Self { kept, frees_data, ..Self::default() }
    }

    pub fn kept(&self) -> Option<&BTreeSet<Member>> {
        self.kept.as_ref()
    }

    /// Switches hide a problem's shape from the engines that could prove a count or a total impossible.
    pub fn without(&self, off: BTreeSet<Member>) -> Self {
        Self { settled: Some(off), ..self.clone() }
    }

    pub fn with_fixed_ranges() -> Self {
        Self { keeps_ranges: true, ..Self::default() }
    }

    pub fn with_pinned(pinned: BTreeSet<SymbolId>) -> Self {
        Self { pinned, ..Self::default() }
    }
}

/// The problem watches the members' switches, in their order.
pub fn relax(model: &Model, relaxation: Relaxation, stop: &AtomicBool) -> Grounded<(Problem, Vec<Member>)> {
    let mut grounder = Grounder::new(model, Gaps::Allow, stop);
    grounder.settings.retain(|(symbol, _), _| relaxation.pinned.contains(symbol));
    grounder.relaxation = Some(relaxation);
    for group in definition_order(model) {
        if group.is_recursive { grounder.relax_recursive(&group)? } else { grounder.relax_symbol(group.symbols[0])? }
    }
    for (index, setting) in model.settings.iter().enumerate() {
        let actual = grounder.read(setting.symbol, setting.entry)?;
        grounder.same_if_on(&[Member::Setting(index)], Term::TRUE, &actual, &Ground::Known(setting.value.clone()));
    }
    model
        .tables
        .iter()
        .filter(|table| table.policy == Policy::Constraint)
        .try_for_each(|table| grounder.demand_table(table))?;
    let Relaxation { switches, settled, .. } = grounder.relaxation.take().unwrap_or_default();
    let (members, switches) = switches.into_iter().unzip();
    if settled.is_some() {
        let roots: Vec<Term> = grounder.problem.roots().collect();
        grounder.problem.terms.bound_unread(roots);
    }
    Ok((Problem { watched: switches, ..grounder.problem }, members))
}

impl Grounder<'_> {
    fn switch(&mut self, member: Member) -> Term {
        let Some(relaxation) = &mut self.relaxation else { return Term::TRUE };
        match (&member, &relaxation.kept) {
            (Member::Instance(..), None) => Term::TRUE,
            (Member::Range(_), _) if relaxation.keeps_ranges => Term::TRUE,
            (Member::DataCell(_) | Member::Unlisted(_), _) if !relaxation.frees_data => Term::TRUE,
            (Member::Instance(..) | Member::DataCell(_) | Member::Unlisted(_), _) | (_, None) => {
                match &relaxation.settled {
                    Some(off) => (!off.contains(&member)).into(),
                    None => {
                        *relaxation.switches.entry(member).or_insert_with(|| self.problem.terms.variable(Domain::Truth))
                    }
                }
            }
            (_, Some(kept)) => kept.contains(&member).into(),
        }
    }

    pub(super) fn if_on(&mut self, member: Member, demand: Term) -> Term {
        if demand == Term::TRUE {
            return demand;
        }
        let switch = self.switch(member);
        self.terms().implies(switch, demand)
    }

    pub(super) fn if_row_is_on(&mut self, table: &RuleTable, row: Place, bindings: &[Binding], demand: Term) -> Term {
        if self.relaxation.is_none() {
            return demand;
        }
        let requirement =
            self.model.tables.iter().position(|it| std::ptr::eq(it, table)).filter(|_| row == Place::REQUEST);
        let demand = self.if_on(requirement.map_or(Member::Row(row), Member::Requirement), demand);
        if bindings.is_empty() {
            demand
        } else {
            self.if_on(Member::Instance(row, bindings.iter().map(|it| it.value.clone()).collect()), demand)
        }
    }

    fn same_if_on(&mut self, members: &[Member], condition: Term, left: &Ground, right: &Ground) {
        let same = self.same(left, right);
        let demand = self.terms().implies(condition, same);
        let demand = members.iter().fold(demand, |demand, member| self.if_on(member.clone(), demand));
        self.problem.require(demand, Place::REQUEST);
    }

    /// An unknown that its type's range limits only while that is on.
    fn loose_entry(&mut self, symbol: SymbolId, can_be_null: bool) -> Grounded<Ground> {
        let (declared, it) = (&self.glossary[symbol], &self.glossary[self.glossary[symbol].result]);
        let is_ranged = self.relaxation.as_ref().is_some_and(|it| {
            it.keeps_ranges || it.kept.as_ref().is_some_and(|kept| kept.contains(&Member::Range(declared.result)))
        });
        let term = match it.base {
            Base::Int if !is_ranged => self.terms().variable(Domain::Whole(None, None)),
            Base::Real if !is_ranged => self.terms().variable(Domain::Real(None, None)),
            _ => self.new_decision(symbol)?,
        };
        let can_be_null = can_be_null && !declared.is_relation || declared.is_optional;
        let null = if can_be_null { self.terms().variable(Domain::Truth) } else { Term::FALSE };
        let value = self.close(term, null, it.base);
        self.demand_fits(symbol, &value);
        Ok(value)
    }

    fn relax_recursive(&mut self, group: &Group) -> Grounded {
        let (first, member) = (self.problem.constraints.len(), Member::Recursion(group.symbols[0]));
        self.define_group(group)?;
        for index in first..self.problem.constraints.len() {
            self.problem.constraints[index].term = self.if_on(member.clone(), self.problem.constraints[index].term);
        }
        for &symbol in &group.symbols {
            let mut values = Vec::new();
            for entry in 0..self.glossary.entry_count(symbol) {
                self.checkpoint(self.glossary[symbol].place)?;
                let defined = self.read(symbol, entry)?;
                let loose = self.loose_entry(symbol, defined.null() != Term::FALSE)?;
                self.same_if_on(std::slice::from_ref(&member), Term::TRUE, &loose, &defined);
                values.push((entry, loose));
            }
            let store = self.store_of(symbol, values);
            self.set_store(symbol, store);
        }
        Ok(())
    }

    fn relax_symbol(&mut self, symbol: SymbolId) -> Grounded {
        let (declared, data) = (&self.glossary[symbol], &self.model.data[symbol.0]);
        if declared.is_list
            || self.is_settled(symbol)
            || self.relaxation.as_ref().is_some_and(|it| it.pinned.contains(&symbol))
            || data.is_some()
                && self.columns[symbol.0].is_empty()
                && self.relaxation.as_ref().is_some_and(|it| !it.frees_data)
        {
            return self.define(symbol);
        }
        let (hits, is_decided, count) =
            (self.settled_hits(symbol, None)?, self.is_decided(symbol), self.glossary.entry_count(symbol));
        let aggregates: Vec<Column> =
            self.columns[symbol.0].iter().copied().filter(|column| column.table.policy.aggregates()).collect();
        let totals: Vec<Vec<Total>> =
            aggregates.iter().map(|&column| self.totals(symbol, column, None)).collect::<Grounded<_>>()?;
        let has_null_total = totals.iter().flatten().any(|total| total.value.null() != Term::FALSE)
            && aggregates.iter().any(|&column| super::totals::is_direct(column));
        let mentioned =
            hits.iter().map(|hit| hit.target).chain(data.iter().flat_map(|data| &data.facts).map(|fact| fact.entry));
        let entries: BTreeSet<usize> = match count {
            _ if declared.is_relation && count > MOST_FREED_ENTRIES && (is_decided || data.is_some()) => {
                mentioned.collect()
            }
            _ if count > MOST_BYTES / 1000 => return Err(too_large(declared.place)),
            _ => (0..count).collect(),
        };
        let (mut hits, mut values) = (&hits[..], Vec::new());
        for entry in entries {
            self.checkpoint(declared.place)?;
            let own = hits.split_off(..hits.iter().take_while(|hit| hit.target == entry).count()).unwrap_or_default();
            let (fact, any) =
                (data.as_ref().and_then(|data| data.fact(entry)), self.terms().or(own.iter().map(|hit| hit.applies)));
            if let Some(value) = self.settled_fact(symbol, entry).filter(|_| self.columns[symbol.0].is_empty()) {
                values.push((entry, Ground::Known(value)));
                continue;
            }
            let (default, header) = self.default_of(symbol, entry);
            let otherwise =
                if declared.is_relation { Value::Bool(false) } else { default.cloned().unwrap_or(Value::Null) };
            let is_set_null =
                self.model.settings.iter().any(|it| (it.symbol, it.entry, &it.value) == (symbol, entry, &Value::Null));
            let is_left_null = is_decided && any != Term::TRUE && otherwise.is_null()
                || own.iter().any(|hit| hit.value.null() != Term::FALSE);
            let value = self.loose_entry(
                symbol,
                is_left_null || has_null_total || is_set_null || fact.is_some_and(|fact| fact.value.is_null()),
            )?;
            own.iter().for_each(|hit| {
                self.same_if_on(&[Member::Row(Place { column: 0, ..hit.place })], hit.applies, &value, &hit.value)
            });
            if is_decided {
                let none = self.terms().not(any);
                self.same_if_on(&[Member::Otherwise(header)], none, &value, &Ground::Known(otherwise));
            }
            if let Some(fact) = fact {
                let members = [
                    Member::DataCell(fact.place),
                    Member::Instance(fact.place, self.glossary.entry_arguments(symbol, entry)),
                ];
                self.same_if_on(&members, Term::TRUE, &value, &Ground::Known(fact.value.clone()));
            } else if data.is_some() && declared.is_relation {
                self.same_if_on(&[Member::Unlisted(symbol)], Term::TRUE, &value, &Ground::Known(Value::Bool(false)));
            }
            values.push((entry, value));
        }
        let store = self.store_of(symbol, values);
        self.set_store(symbol, store);
        aggregates
            .into_iter()
            .zip(totals)
            .try_for_each(|(column, totals)| totals.into_iter().try_for_each(|total| self.relax_total(column, total)))
    }

    /// What the data says of an entry, if that is on for good.
    fn settled_fact(&self, symbol: SymbolId, entry: usize) -> Option<Value> {
        let (off, data) = (self.relaxation.as_ref()?.settled.as_ref()?, self.model.data[symbol.0].as_ref()?);
        let Some(fact) = data.fact(entry) else {
            return (!off.contains(&Member::Unlisted(symbol))).then_some(Value::Bool(false));
        };
        let instance = Member::Instance(fact.place, self.glossary.entry_arguments(symbol, entry));
        (!off.contains(&Member::DataCell(fact.place)) && !off.contains(&instance)).then(|| fact.value.clone())
    }

    /// Whether all that defines the symbol is on for good.
    fn is_settled(&mut self, symbol: SymbolId) -> bool {
        let of = |column: &Column| {
            let rows = column.table.rows.iter().map(|row| Member::Row(row.place));
            rows.chain([Member::Otherwise(column.output().header.place)]).collect::<Vec<_>>()
        };
        let mut members = self.columns[symbol.0].iter().flat_map(of).collect::<Vec<_>>();
        let has_rules = !members.is_empty() && self.model.data[symbol.0].is_none();
        members.push(Member::Range(self.glossary[symbol].result));
        has_rules
            && self.relaxation.as_ref().is_some_and(|it| it.settled.is_some())
            && members.into_iter().all(|it| self.switch(it) == Term::TRUE)
    }

    /// A total holds while every row that adds to it is on.
    fn relax_total(&mut self, column: Column, total: Total) -> Grounded {
        let header = &column.output().header;
        let (Some(actual), within_types) = self.guarded(|grounder| grounder.expression(header, &total.bindings))?
        else {
            return Ok(());
        };
        let (any, mut conditions) =
            (self.terms().or(total.rows.iter().map(|(_, applies)| *applies)), vec![within_types]);
        for (row, applies) in total.rows {
            let is_on = self.switch(Member::Row(row));
            conditions.push(self.terms().implies(applies, is_on));
        }
        let is_empty_on = if any == Term::TRUE { any } else { self.switch(Member::Otherwise(header.place)) };
        conditions.push(self.terms().or([any, is_empty_on]));
        let condition = self.terms().and(conditions);
        self.same_if_on(&[], condition, &actual, &total.value);
        Ok(())
    }
}
