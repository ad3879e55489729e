//! What the C+, C<, C> and C# tables make of a symbol.

use std::collections::BTreeMap;

use cdmn_model::document::{Place, Policy};
use cdmn_model::typed::{Base, Column, Expression, Row, RuleTable, SymbolId};
use cdmn_model::{Number, Value};

use super::decisions::{Hit, push_hit};
use super::expressions::Binding;
use super::instances::Focus;
use super::{Ground, Grounded, Grounder};
use crate::problem::{Term, Terms};

/// The terms of one total.
#[derive(Default)]
struct Collected {
    /// Sure, known terms of a sum are added up as they come.
    known_sum: Option<Number>,
    hits: Vec<Hit>,
    rows: Vec<(Place, Term)>,
}

pub(super) struct Total {
    /// Values for the variables that the header mentions.
    pub bindings: Vec<Binding>,
    pub value: Ground,
    /// When each row adds to it. Kept only for a relaxation.
    pub rows: Vec<(Place, Term)>,
}

/// Whether the header picks its entries by variables and values alone, so that it can define them.
pub(super) fn is_direct(column: Column) -> bool {
    column.arguments().iter().all(|argument| argument.variable().is_some() || argument.literal().is_some())
}

/// Whether a repeated term counts twice.
pub(super) fn adds_up(table: &RuleTable) -> bool {
    table.policy == Policy::Sum || table.policy == Policy::Count && table.is_standard
}

impl Grounder<'_> {
    /// A total for each value of the header's variables, or only for those that name one entry of a direct header.
    pub(super) fn totals(&mut self, symbol: SymbolId, column: Column, only: Option<usize>) -> Grounded<Vec<Total>> {
        let (table, grouping) = (column.table, column.output().header.variables());
        let sizes: Vec<usize> = grouping
            .iter()
            .map(|&variable| self.glossary[table.variables[variable].type_id].size().unwrap_or(0))
            .collect();
        let key_of = |bindings: &[Binding]| {
            grouping.iter().zip(&sizes).fold(0, |key, (&variable, size)| key * size + bindings[variable].position)
        };
        let conditions = self.reaching(column, symbol, only);
        let mut collected = BTreeMap::<usize, Collected>::new();
        for row in &table.rows {
            let Some(cell) = &row.outputs[column.index] else { continue };
            self.for_each_instance(
                table,
                row,
                Focus { output: Some(column.index), conditions: &conditions },
                &mut |grounder, instance| {
                    let Some(value) = &instance.outputs[column.index] else { return Ok(()) };
                    if value.null() != Term::FALSE && table.policy != Policy::Count {
                        let (targets, _) = grounder
                            .guarded(|grounder| grounder.targets(symbol, column.arguments(), instance.bindings))?;
                        for (target, is_meant) in targets.into_iter().flatten() {
                            let applies = grounder.terms().and([instance.applies, is_meant]);
                            grounder.note_null(symbol, target, applies, cell, value, instance.bindings)?;
                        }
                    }
                    let so_far = collected.entry(key_of(instance.bindings)).or_default();
                    so_far.rows.extend(grounder.relaxation.is_some().then_some((row.place, instance.applies)));
                    match (value, instance.applies, table.policy) {
                        (Ground::Known(Value::Number(number)), Term::TRUE, Policy::Sum) => {
                            so_far.known_sum = Some(so_far.known_sum.as_ref().unwrap_or(&Number::ZERO) + number)
                        }
                        // Numbered, since a sum counts a repeated term twice.
                        _ => {
                            let target = if adds_up(table) { so_far.hits.len() } else { 0 };
                            push_hit(
                                &mut so_far.hits,
                                Hit { target, applies: instance.applies, value: value.clone(), place: cell.place },
                            )?;
                        }
                    }
                    Ok(())
                },
            )?;
        }
        let mut totals = Vec::new();
        for bindings in self.header_bindings(column, &conditions)? {
            let mut terms = collected.remove(&key_of(&bindings)).unwrap_or_default();
            let (rows, value) = (
                std::mem::take(&mut terms.rows),
                self.total(column, terms, self.glossary[self.glossary[symbol].result].base),
            );
            self.checkpoint(column.output().header.place)?;
            totals.push(Total { bindings, value, rows });
        }
        Ok(totals)
    }

    /// Every value of the header's variables, found as the instances of an empty row under that header alone.
    fn header_bindings(&mut self, column: Column, conditions: &[Expression]) -> Grounded<Vec<Vec<Binding>>> {
        let mut every = Vec::new();
        let place = column.output().header.place;
        let row = Row::new(place, Vec::new(), vec![None]);
        let (table, outputs) = (column.table, vec![column.output().clone()]);
        let header_only = RuleTable {
            id: table.id,
            title: table.title.clone(),
            policy: Policy::Any,
            is_standard: false,
            variables: table.variables.clone(),
            inputs: Vec::new(),
            outputs,
            rows: Vec::new(),
        };
        self.for_each_instance(&header_only, &row, Focus { output: None, conditions }, &mut |_, instance| {
            every.push(instance.bindings.to_vec());
            if every.len() * instance.bindings.len() * size_of::<Binding>() > super::MOST_BYTES {
                Err(super::too_large(place))
            } else {
                Ok(())
            }
        })?;
        Ok(every)
    }

    fn total(&mut self, column: Column, Collected { known_sum, hits, .. }: Collected, base: Base) -> Ground {
        let (policy, default) = (column.table.policy, column.empty_total());
        let needs_any = default.is_some() || matches!(policy, Policy::Least | Policy::Greatest);
        let any = if known_sum.is_some() || !needs_any {
            Term::TRUE
        } else {
            self.terms().or(hits.iter().map(|hit| hit.applies))
        };
        let nulls: Vec<Term> = hits
            .iter()
            .filter(|_| policy != Policy::Count)
            .map(|hit| self.terms().and([hit.applies, hit.value.null()]))
            .collect();
        let null = self.terms().or(nulls);
        let term = match policy {
            Policy::Sum => self.sum(known_sum.unwrap_or(Number::ZERO), &hits),
            Policy::Count if column.table.is_standard => {
                self.terms().sum(hits.iter().map(|hit| (hit.applies, Number::ONE)))
            }
            Policy::Count => self.count_distinct(&hits),
            _ => self.extreme(policy, &hits, base),
        };
        let (value, empty) = (self.close(term, null, base), Ground::Known(default.unwrap_or(Value::Null)));
        let none = self.terms().not(any);
        match any {
            Term::TRUE => value,
            Term::FALSE => empty,
            _ => self.choose(&[(none, empty), (any, value)], base),
        }
    }

    pub(super) fn sum(&mut self, known: Number, hits: &[Hit]) -> Term {
        let mut multiples = vec![(Term::TRUE, known)];
        for hit in hits {
            multiples.push(match &hit.value {
                Ground::Known(value) => (hit.applies, value.magnitude().cloned().unwrap_or(Number::ZERO)),
                Ground::Open { term, .. } => (self.terms().if_else(hit.applies, *term, Term::ZERO), Number::ONE),
            });
        }
        self.terms().sum(multiples)
    }

    pub(super) fn extreme(&mut self, policy: Policy, hits: &[Hit], base: Base) -> Term {
        const MOST_CASES: usize = 12;
        let mut contenders: Vec<(Term, Term)> = hits.iter().map(|hit| (hit.applies, self.open(&hit.value).0)).collect();
        let terms = self.terms();
        if contenders.iter().all(|(_, value)| terms.as_constant(*value).is_some()) {
            contenders.sort_by(|a, b| terms.as_constant(a.1).cmp(&terms.as_constant(b.1)));
            if policy == Policy::Greatest {
                contenders.reverse();
            }
            if base.is_numeric() && contenders.len() > MOST_CASES {
                return first_by_steps(terms, &contenders);
            }
            let (mut cases, mut earlier) = (Vec::new(), Term::FALSE);
            for (index, &(applies, value)) in contenders.iter().enumerate() {
                cases.push((
                    terms.unless(if index + 1 == contenders.len() { Term::TRUE } else { applies }, earlier),
                    value,
                ));
                earlier = terms.or([earlier, applies]);
            }
            return terms.select(cases);
        }
        // A term that doesn't apply stands in as a value that no other is beyond.
        let ends = contenders.iter().map(|(_, value)| terms.bounds(*value));
        let harmless = match policy {
            Policy::Least => {
                ends.map(|it| it.high.clone()).collect::<Option<Vec<_>>>().and_then(|it| it.into_iter().max())
            }
            _ => ends.map(|it| it.low.clone()).min().flatten(),
        };
        if harmless.is_some() || contenders.iter().all(|(applies, _)| *applies == Term::TRUE) {
            let harmless = terms.constant(harmless.unwrap_or(Number::ZERO));
            let values: Vec<Term> =
                contenders.iter().map(|&(applies, value)| terms.if_else(applies, value, harmless)).collect();
            return if policy == Policy::Least { terms.least(values) } else { terms.greatest(values) };
        }
        // Pairing the terms off keeps the nesting shallow.
        while contenders.len() > 1 {
            let winners = contenders.chunks(2).map(|pair| {
                let &[(left_applies, left), (right_applies, right)] = pair else { return pair[0] };
                let better =
                    if policy == Policy::Least { terms.least([left, right]) } else { terms.greatest([left, right]) };
                let with_left = terms.if_else(right_applies, better, left);
                (terms.or([left_applies, right_applies]), terms.if_else(left_applies, with_left, right))
            });
            contenders = winners.collect();
        }
        contenders.first().map_or(Term::ZERO, |(_, value)| *value)
    }

    pub(super) fn count_distinct(&mut self, hits: &[Hit]) -> Term {
        let mut by_value = BTreeMap::<Option<Number>, Vec<Term>>::new();
        for hit in hits {
            let Some(cases) = self.possible_values(&hit.value) else { return self.count_by_pairs(hits) };
            for (condition, value) in cases {
                by_value.entry(value).or_default().push(self.terms().and([hit.applies, condition]));
            }
        }
        let present: Vec<_> =
            by_value.into_values().map(|conditions| (self.terms().or(conditions), Number::ONE)).collect();
        self.terms().sum(present)
    }

    /// Each value that it can take, and when, if they are few. `None` stands for null.
    pub(super) fn possible_values(&mut self, value: &Ground) -> Option<Vec<(Term, Option<Number>)>> {
        const MOST_VALUES: usize = 2000;
        let (term, null) = self.open(value);
        let terms = self.terms();
        let cases = match (terms.as_constant(term), terms.domain(term)) {
            (Some(number), _) => vec![(Term::TRUE, number.clone())],
            (_, Some(domain)) => domain
                .values(MOST_VALUES)?
                .into_iter()
                .map(|it| (terms.compare(term, crate::problem::Relation::Equal, &it), it))
                .collect(),
            _ => terms.cases(term)?,
        };
        Some(
            cases
                .into_iter()
                .map(|(condition, value)| (terms.unless(condition, null), Some(value)))
                .chain([(null, None)])
                .collect(),
        )
    }

    /// Counts each term that differs from all those before it.
    fn count_by_pairs(&mut self, hits: &[Hit]) -> Term {
        let mut firsts = Vec::new();
        for (index, hit) in hits.iter().enumerate() {
            let repeats = hits[..index].iter().map(|earlier| {
                let same = self.same(&earlier.value, &hit.value);
                self.terms().and([earlier.applies, same])
            });
            let repeats: Vec<Term> = repeats.collect();
            let is_repeat = self.terms().or(repeats);
            firsts.push((self.terms().unless(hit.applies, is_repeat), Number::ONE));
            // The caller's next checkpoint reports why.
            if self.checkpoint(hit.place).is_err() {
                break;
            }
        }
        self.terms().sum(firsts)
    }
}

/// The first plain number that applies, as a step for each one that is passed over. That gives engines a far better
/// bound than a case for each does.
fn first_by_steps(terms: &mut Terms, contenders: &[(Term, Term)]) -> Term {
    let (mut steps, mut none_yet) = (vec![(contenders[0].1, Number::ONE)], Term::TRUE);
    for pair in contenders.windows(2) {
        none_yet = terms.unless(none_yet, pair[0].0);
        let step = terms.subtract(pair[1].1, pair[0].1);
        steps.extend(terms.as_constant(step).map(|step| (none_yet, step.clone())));
    }
    terms.sum(steps)
}
