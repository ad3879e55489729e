//! Turns a typed model into a ground problem: works out what the data decides, and leaves terms for the rest.

mod builtins;
mod by_cases;
mod candidates;
mod cell_totals;
mod combinations;
mod decisions;
mod decode;
mod expressions;
mod fixpoint;
mod formulas;
mod functions;
mod growth;
mod instances;
mod lists;
mod lookups;
mod operators;
mod probes;
mod recursion;
mod relaxed;
mod runs;
mod stores;
mod structures;
mod symbols;
mod totals;
mod unknowns;
mod values;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cdmn_model::dependencies::{Group, definition_order};
use cdmn_model::document::{Place, Policy};
use cdmn_model::typed::{Column, Direction, Domain as TypeDomain, Glossary, Kind, Objective, RuleTable, Total};
use cdmn_model::{Diagnostic, Model};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::problem::{Domain, Problem, Term, Terms};
pub use decode::{Decoder, OpenEntry};
pub use probes::{Probes, probes};
pub use relaxed::{Member, Relaxation, relax};
use stores::Store;
use values::Ground;

/// The most memory that the terms of one problem may take.
pub const MOST_BYTES: usize = 250 << 20;

/// What to do with solutions in which no row of a decision applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Gaps {
    /// Give them only when there is no other.
    #[default]
    Avoid,
    Allow,
}

pub struct Grounding {
    pub problem: Problem,
    pub decoder: Decoder,
    /// For each of the model's levels. The first is the problem's objective.
    pub levels: Vec<Level>,
    /// Whether a constraint was added only to avoid a gap.
    pub avoids_gaps: bool,
    /// When a gap that was allowed occurs.
    pub has_gap: Term,
}

#[derive(Clone, Copy)]
pub struct Level {
    /// To be made as small as possible.
    pub term: Term,
    /// When it has no value. The problem does not rule that out.
    pub null: Term,
}

pub enum Halt {
    Stopped,
    Refused(Box<Diagnostic>),
    /// An entry turned out to depend on itself, so its group must be grounded another way.
    Cycle,
}

impl Halt {
    pub fn into_diagnostic(self) -> Diagnostic {
        match self {
            Self::Refused(mistake) => *mistake,
            Self::Stopped => Diagnostic::warning("The search was stopped."),
            Self::Cycle => crate::problem::internal_error("a symbol was read before it was defined"),
        }
    }
}

type Texts = IndexSet<Arc<str>, FxBuildHasher>;
type Grounded<T = ()> = Result<T, Halt>;

struct Grounder<'a> {
    model: &'a Model,
    glossary: &'a Glossary,
    columns: Vec<Vec<Column<'a>>>,
    gaps: Gaps,
    stop: &'a AtomicBool,
    problem: Problem,
    stores: Vec<Store>,
    /// A text's code is its position.
    texts: Texts,
    /// The values of each symbol's free entries.
    free_domains: Vec<Option<Domain>>,
    settings: FxHashMap<(cdmn_model::typed::SymbolId, usize), &'a cdmn_model::Value>,
    indexes: candidates::Indexes,
    tables: lookups::Tables,
    cell_totals: cell_totals::Memory,
    /// The totals that the row in hand asks to be Yes.
    demanded: Vec<&'a Arc<Total>>,
    /// Whether some unknown may hold any text, with a few standing in for all.
    has_stand_ins: bool,
    open_texts: std::cell::OnceCell<cdmn_model::typed::OpenTexts<'a>>,
    /// What must hold for the applications met so far to stay within their argument types.
    guards: Vec<Term>,
    circle: recursion::Circle,
    depth: usize,
    avoids_gaps: bool,
    /// When each gap that was allowed occurs.
    gaps_allowed: Vec<Term>,
    relaxation: Option<Relaxation>,
}

pub fn ground(model: &Model, gaps: Gaps, stop: &AtomicBool) -> Result<Grounding, Halt> {
    let mut grounder = Grounder::new(model, gaps, stop);
    definition_order(model).iter().try_for_each(|group| grounder.define_group(group))?;
    grounder.demand_settings()?;
    for table in model.tables.iter().filter(|table| table.policy == Policy::Constraint) {
        grounder.demand_table(table)?;
    }
    let levels = model.levels().iter().map(|objective| grounder.level(objective)).collect::<Grounded<_>>()?;
    Ok(grounder.finish(levels))
}

impl<'a> Grounder<'a> {
    fn new(model: &'a Model, gaps: Gaps, stop: &'a AtomicBool) -> Self {
        let glossary = &model.glossary;
        let mut grounder = Self {
            model,
            glossary,
            columns: model.defining_columns(),
            gaps,
            stop,
            problem: Problem::default(),
            stores: vec![Store::Pending; glossary.symbols.len()],
            texts: IndexSet::default(),
            free_domains: vec![None; glossary.symbols.len()],
            settings: model.settings.iter().map(|setting| ((setting.symbol, setting.entry), &setting.value)).collect(),
            indexes: candidates::Indexes::default(),
            tables: lookups::Tables::default(),
            cell_totals: Default::default(),
            demanded: Vec::new(),
            has_stand_ins: false,
            open_texts: Default::default(),
            guards: Vec::new(),
            circle: recursion::Circle::default(),
            depth: 0,
            avoids_gaps: false,
            gaps_allowed: Vec::new(),
            relaxation: None,
        };
        grounder.number_texts();
        grounder
    }

    fn finish(mut self, levels: Vec<Level>) -> Grounding {
        self.problem.objective = levels.first().map(|level| level.term);
        let has_gap = self.problem.terms.or(self.gaps_allowed);
        let decoder = Decoder::new(self.glossary, self.stores, self.texts);
        if self.problem.objective.is_some() {
            self.problem.slices = decoder.slices(self.glossary, &self.problem.terms);
        }
        Grounding { problem: self.problem, decoder, levels, avoids_gaps: self.avoids_gaps, has_gap }
    }

    fn define_group(&mut self, group: &Group) -> Grounded {
        if group.is_recursive { self.define_recursive(&group.symbols) } else { self.define(group.symbols[0]) }
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.problem.terms
    }

    /// Gives a type's values consecutive codes.
    fn number_texts(&mut self) {
        for symbol in self.glossary.symbol_ids().filter(|symbol| self.model.data[symbol.0].is_none()) {
            if let TypeDomain::Listed(values) = &self.glossary[self.glossary[symbol].result].domain {
                for value in values {
                    self.number_of(value);
                }
            }
        }
    }

    fn bytes(&self) -> usize {
        self.problem.terms.size() + self.problem.constraints.len() * 16
    }

    /// To be called in every loop that can run long. `place` is blamed if the problem has grown too large.
    fn checkpoint(&self, place: Place) -> Grounded {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Halt::Stopped);
        }
        if self.bytes() > MOST_BYTES {
            return Err(too_large(place));
        }
        Ok(())
    }

    fn demand_settings(&mut self) -> Grounded {
        for setting in &self.model.settings {
            let actual = self.read(setting.symbol, setting.entry)?;
            self.demand_same(&actual, &Ground::Known(setting.value.clone()), Place::REQUEST);
        }
        Ok(())
    }

    fn demand_table(&mut self, table: &'a RuleTable) -> Grounded {
        for row in &table.rows {
            growth::check_nesting(self.glossary, table, row)?;
            let demands = row.outputs.iter().flatten().flat_map(|cell| cell.conjuncts());
            self.demanded = demands
                .filter_map(|it| if let Kind::Total(total, _) = &*it.kind { Some(total) } else { None })
                .collect();
            self.for_each_instance(table, row, instances::Focus::default(), &mut |grounder, instance| {
                for (cell, test) in row.outputs.iter().zip(instance.outputs) {
                    if let (Some(cell), Some(test)) = (cell, test) {
                        let holds = grounder.holds(test);
                        let demand = grounder.terms().implies(instance.applies, holds);
                        let demand = grounder.if_row_is_on(table, row.place, instance.bindings, demand);
                        grounder.problem.require(demand, cell.place);
                    }
                }
                Ok(())
            })?;
        }
        self.demanded.clear();
        Ok(())
    }

    fn level(&mut self, objective: &Objective) -> Grounded<Level> {
        let (value, within_types) = self.guarded(|grounder| grounder.expression(&objective.expression, &[]))?;
        let (term, null) = self.open(&value.unwrap_or(Ground::NULL));
        let term = if objective.direction == Direction::Maximize { self.terms().negate(term) } else { term };
        let has_value = self.terms().unless(within_types, null);
        Ok(Level { term, null: self.terms().not(has_value) })
    }
}

fn refuse(mistake: Diagnostic) -> Halt {
    Halt::Refused(Box::new(mistake))
}

fn too_large(place: Place) -> Halt {
    refuse(
        Diagnostic::error("This makes the problem too large to hold in memory.")
            .at(place)
            .hint("Use fewer variables in one table, or make their types smaller."),
    )
}
