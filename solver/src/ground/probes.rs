//! Grounds one table over only what feeds it, with terms for the ways in which it can be flawed.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use cdmn_model::Model;
use cdmn_model::dependencies::definition_order;
use cdmn_model::document::{Place, Policy};
use cdmn_model::typed::{Expression, RuleTable, SymbolId};

use super::Gaps;
use super::decisions::Hit;
use super::instances::Focus;
use super::{Grounded, Grounder, Grounding};
use crate::problem::{Region, Term};

/// Beyond this many pairs of rows that may overlap on one entry, the rest are not looked at.
const MOST_PAIRS: usize = 20_000;

pub struct Probes {
    pub grounding: Grounding,
    /// The constraints that speak only of what feeds the table.
    pub context: Term,
    /// No table upstream has a gap, which would be reported there.
    pub is_well_fed: Term,
    /// When each row applies.
    pub rows: Vec<(Place, Term)>,
    pub gaps: Vec<(SymbolId, usize, Term)>,
    pub overlaps: Vec<Overlap>,
    pub uses_data: bool,
    pub is_partial: bool,
}

#[derive(Clone, Copy)]
pub struct Overlap {
    pub symbol: SymbolId,
    pub entry: usize,
    /// The output cells. The second is in this table.
    pub cells: [Place; 2],
    pub disagrees: Term,
    pub occurs: Term,
}

pub fn probes<'a>(model: &'a Model, table: &'a RuleTable, stop: &'a AtomicBool) -> Grounded<Probes> {
    let mut grounder = Grounder::new(model, Gaps::Allow, stop);
    let outputs = table
        .outputs
        .iter()
        .filter(|_| table.policy.decides())
        .filter_map(|output| Some(output.header.application()?.0));
    let outputs: BTreeSet<SymbolId> = outputs.collect();
    let upstream = grounder.upstream(table, &outputs);
    definition_order(model)
        .iter()
        .filter(|group| group.symbols.iter().any(|it| upstream.contains(it)))
        .try_for_each(|group| grounder.define_group(group))?;
    let (any_gap, first) =
        (grounder.problem.terms.or(std::mem::take(&mut grounder.gaps_allowed)), grounder.problem.constraints.len());
    // A constraint table's own demands may rule its inputs out on purpose, so it is judged without any.
    for other in model.tables.iter().filter(|other| other.policy == Policy::Constraint && !table.policy.demands()) {
        if symbols_in(other).all(|symbol| upstream.contains(&symbol)) {
            grounder.demand_table(other)?;
        }
    }
    let context =
        grounder.problem.terms.and(grounder.problem.constraints.drain(first..).map(|constraint| constraint.term));
    let (mut applying, mut gaps, mut overlaps, mut is_partial) = (Vec::new(), Vec::new(), Vec::new(), false);
    for &symbol in &outputs {
        let hits = grounder.hits(symbol, None)?;
        applying.extend(hits.iter().map(|hit| (Place { column: 0, ..hit.place }, hit.applies)));
        grounder.find_gaps(table, symbol, &hits, &mut gaps)?;
        for same in hits.chunk_by(|a, b| a.target == b.target) {
            is_partial |= !grounder.find_overlaps(table, symbol, same, &mut overlaps)?;
        }
    }
    let rows = table.rows.iter().filter(|row| row.outputs.iter().any(Option::is_some));
    for row in rows.clone().filter(|_| !table.policy.decides()) {
        grounder.for_each_instance(table, row, Focus::default(), &mut |_, instance| {
            applying.extend(
                applying
                    .last()
                    .is_none_or(|last| *last != (row.place, Term::TRUE))
                    .then_some((row.place, instance.applies)),
            );
            Ok(())
        })?;
    }
    applying.sort_unstable();
    let of_row = |place: Place| {
        applying[applying.partition_point(|it| it.0 < place)..]
            .iter()
            .take_while(move |it| it.0 == place)
            .map(|it| it.1)
    };
    let rows = rows.map(|row| (row.place, grounder.terms().or(of_row(row.place)))).collect();
    let (is_well_fed, uses_data) =
        (grounder.terms().not(any_gap), upstream.iter().any(|symbol| model.data[symbol.0].is_some()));
    Ok(Probes {
        grounding: grounder.finish(Vec::new()),
        context,
        is_well_fed,
        rows,
        gaps,
        overlaps,
        uses_data,
        is_partial,
    })
}

fn symbols_in(table: &RuleTable) -> impl Iterator<Item = SymbolId> {
    let arguments = table.outputs.iter().flat_map(|output| output.header.operands());
    table
        .inputs
        .iter()
        .chain(arguments)
        .chain(table.rows.iter().flat_map(|row| table.expressions_of(row)))
        .flat_map(Expression::symbols)
}

impl Grounder<'_> {
    /// What the table reads, what the other tables that set its outputs read, and so on up.
    fn upstream(&self, table: &RuleTable, outputs: &BTreeSet<SymbolId>) -> BTreeSet<SymbolId> {
        let setters = |symbol: SymbolId| self.columns[symbol.0].iter().map(|column| column.table);
        let mut pending: Vec<&RuleTable> = outputs.iter().flat_map(|&symbol| setters(symbol)).chain([table]).collect();
        let (mut symbols, mut seen) = (BTreeSet::new(), BTreeSet::new());
        while let Some(next) = pending.pop() {
            for symbol in seen.insert(next.id).then(|| symbols_in(next)).into_iter().flatten() {
                pending.extend(symbols.insert(symbol).then(|| setters(symbol)).into_iter().flatten());
            }
        }
        symbols
    }

    /// Only the first table that sets a symbol answers for its gaps.
    fn find_gaps(
        &mut self,
        table: &RuleTable,
        symbol: SymbolId,
        mut hits: &[Hit],
        gaps: &mut Vec<(SymbolId, usize, Term)>,
    ) -> Grounded {
        for entry in 0..if self.glossary[symbol].is_relation { 0 } else { self.glossary.entry_count(symbol) } {
            self.checkpoint(self.glossary[symbol].place)?;
            let own = hits.split_off(..hits.iter().take_while(|hit| hit.target == entry).count()).unwrap_or_default();
            let any = self.terms().or(own.iter().map(|hit| hit.applies));
            if any != Term::TRUE
                && let (None, header) = self.default_of(symbol, entry)
                && header.table == table.id
            {
                gaps.push((symbol, entry, self.terms().not(any)));
            }
        }
        Ok(())
    }

    /// False if there were too many to look at. Two rows of a U table may not both apply, even where they agree.
    fn find_overlaps(
        &mut self,
        table: &RuleTable,
        symbol: SymbolId,
        hits: &[Hit],
        overlaps: &mut Vec<Overlap>,
    ) -> Grounded<bool> {
        let regions: Vec<Region> =
            hits.iter().filter(|_| hits.len() > 1).map(|hit| Region::of(&self.problem.terms, hit.applies)).collect();
        for (second, later) in hits.iter().enumerate().filter(|(_, hit)| hit.place.table == table.id) {
            self.checkpoint(later.place)?;
            for (first, earlier) in hits[..second].iter().enumerate() {
                let is_other_row = earlier.place.table == table.id && earlier.place.row != later.place.row;
                let must_be_alone = is_other_row && table.policy == Policy::Unique;
                if is_other_row && table.policy.takes_first()
                    || !must_be_alone && earlier.value == later.value
                    || !regions[first].may_meet(&regions[second])
                {
                    continue;
                }
                let (same, both) =
                    (self.same(&earlier.value, &later.value), self.terms().and([earlier.applies, later.applies]));
                let disagrees = self.terms().unless(both, same);
                let occurs = if must_be_alone { both } else { disagrees };
                overlaps.extend((occurs != Term::FALSE).then_some(Overlap {
                    symbol,
                    entry: later.target,
                    cells: [earlier.place, later.place],
                    disagrees,
                    occurs,
                }));
                if overlaps.len() > MOST_PAIRS {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
