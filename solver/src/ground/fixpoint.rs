//! Relations that are defined from each other hold only where the rows force them to.

use std::collections::BTreeMap;

use cdmn_model::typed::SymbolId;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::stores::Store;
use super::{Grounded, Grounder};
use crate::problem::{Domain, Term};

/// An entry that the data alone doesn't settle.
struct Unsettled {
    symbol: SymbolId,
    holds: Term,
    /// When a row makes it Yes.
    support: Term,
}

impl Grounder<'_> {
    pub(super) fn define_least(&mut self, group: &[SymbolId]) -> Grounded {
        let possible = self.grow(group)?;
        let mut unsettled = Vec::new();
        for (&symbol, possible) in group.iter().zip(&possible) {
            let hits = self.hits(symbol, None)?;
            for same in hits.chunk_by(|a, b| a.target == b.target) {
                let holds = possible.get(&same[0].target).copied().unwrap_or(Term::FALSE);
                let support = self.is_made_yes(same);
                unsettled.extend((holds > Term::TRUE).then_some(Unsettled { symbol, holds, support }));
            }
            // This also demands that no row says No where another says Yes, and that any data agrees.
            let mut defined: BTreeMap<usize, _> = self.values(symbol, None)?.into_iter().collect();
            for &entry in possible.keys() {
                defined.entry(entry).or_insert(super::Ground::truth(Term::FALSE));
            }
            for (entry, value) in defined {
                let actual = self.read(symbol, entry)?;
                self.demand_same(&actual, &value, self.glossary[symbol].place);
            }
        }
        self.demand_founded(&unsettled)
    }

    /// Starts from nothing and adds what the rows give: Yes where that is sure, and an unknown where it is not.
    fn grow(&mut self, group: &[SymbolId]) -> Grounded<Vec<BTreeMap<usize, Term>>> {
        let mut possible = vec![BTreeMap::new(); group.len()];
        group.iter().for_each(|&symbol| self.set_store(symbol, Store::relation(Vec::new())));
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (&symbol, possible) in group.iter().zip(&mut possible) {
                for same in self.hits(symbol, None)?.chunk_by(|a, b| a.target == b.target) {
                    let holds = match (self.is_made_yes(same), possible.get(&same[0].target)) {
                        (Term::FALSE, _) | (_, Some(&Term::TRUE)) => continue,
                        (Term::TRUE, _) => Term::TRUE,
                        (_, Some(_)) => continue,
                        (_, None) => self.terms().variable(Domain::Truth),
                    };
                    possible.insert(same[0].target, holds);
                    has_grown = true;
                }
                self.set_store(
                    symbol,
                    Store::relation(possible.iter().map(|(entry, holds)| (*entry, *holds)).collect()),
                );
            }
        }
        Ok(possible)
    }

    /// Where entries could support each other in a ring, ranks make the support start outside it.
    fn demand_founded(&mut self, unsettled: &[Unsettled]) -> Grounded {
        let numbers: BTreeMap<Term, usize> =
            unsettled.iter().enumerate().map(|(number, it)| (it.holds, number)).collect();
        let Some(&oldest) = numbers.keys().next() else { return Ok(()) };
        let mut graph = DiGraph::<(), ()>::new();
        for _ in unsettled {
            graph.add_node(());
        }
        for (number, it) in unsettled.iter().enumerate() {
            for used in self.problem.terms.parts_since(it.support, oldest).iter().filter_map(|part| numbers.get(part)) {
                graph.add_edge(NodeIndex::new(number), NodeIndex::new(*used), ());
            }
        }
        for ring in
            kosaraju_scc(&graph).into_iter().filter(|ring| ring.len() > 1 || graph.contains_edge(ring[0], ring[0]))
        {
            let range = Domain::Whole(Some(0.into()), Some((ring.len() as i64 - 1).into()));
            let ranks: BTreeMap<NodeIndex, Term> =
                ring.iter().map(|&node| (node, self.terms().variable(range.clone()))).collect();
            for (&node, &rank) in &ranks {
                let it = &unsettled[node.index()];
                self.checkpoint(self.glossary[it.symbol].place)?;
                let terms = self.terms();
                let earlier = graph.neighbors(node).filter_map(|used| {
                    let (holds, is_earlier) = (unsettled[used.index()].holds, terms.below(*ranks.get(&used)?, rank));
                    Some((holds, terms.and([holds, is_earlier])))
                });
                let earlier: Vec<_> = earlier.collect();
                let founded = terms.substitute(it.support, &earlier);
                let demand = terms.implies(it.holds, founded);
                self.problem.require(demand, self.glossary[it.symbol].place);
            }
        }
        Ok(())
    }
}
