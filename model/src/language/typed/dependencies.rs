//! Which symbols are defined from which.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::language::typed::{Model, SymbolId};

/// Symbols that are defined from each other, or one symbol that is not.
#[derive(Clone, Debug)]
pub struct Group {
    pub symbols: Vec<SymbolId>,
    pub is_recursive: bool,
}

/// Every symbol, after those that it is defined from.
pub fn definition_order(model: &Model) -> Vec<Group> {
    groups(model, |_| true)
}

/// The relations, or else the functions, that decision tables define from each other with none of the other kind between.
pub fn recursive_groups(model: &Model, relations: bool) -> Vec<Vec<SymbolId>> {
    let groups = groups(model, |symbol| model.glossary[symbol].is_relation == relations);
    groups.into_iter().filter(|group| group.is_recursive).map(|group| group.symbols).collect()
}

fn groups(model: &Model, is_included: impl Fn(SymbolId) -> bool) -> Vec<Group> {
    let mut graph = DiGraph::<(), ()>::new();
    for _ in &model.glossary.symbols {
        graph.add_node(());
    }
    for (symbol, columns) in
        model.defining_columns().into_iter().enumerate().filter(|(symbol, _)| is_included(SymbolId(*symbol)))
    {
        let mut used = vec![false; model.glossary.symbols.len()];
        for column in columns {
            for row in &column.table.rows {
                let own = row.read_for(column.index).chain(column.arguments());
                own.for_each(|expression| {
                    expression.walk(&mut |part| part.application().into_iter().for_each(|(it, _)| used[it.0] = true))
                });
                // The row's other outputs matter only through their arguments, which may fall outside their types.
                for other in column.table.expressions_of(row).skip(row.conditions.len()) {
                    other.walk_outside_totals(&mut |part| {
                        part.application()
                            .into_iter()
                            .flat_map(|(_, arguments)| arguments)
                            .chain(part.guarding_condition())
                            .flat_map(|it| it.symbols())
                            .for_each(|it| used[it.0] = true)
                    });
                }
            }
            column
                .table
                .outputs
                .iter()
                .flat_map(|output| output.header.operands())
                .flat_map(|it| it.symbols())
                .for_each(|it| used[it.0] = true);
        }
        for other in (0..used.len()).filter(|&other| used[other] && is_included(SymbolId(other))) {
            graph.add_edge(NodeIndex::new(symbol), NodeIndex::new(other), ());
        }
    }
    // With no edges the components come last node first; sorting by depth keeps the glossary's order instead.
    let components = kosaraju_scc(&graph);
    let mut depth = vec![0; graph.node_count()];
    for nodes in &components {
        let deepest =
            nodes.iter().flat_map(|&node| graph.neighbors(node)).map(|used| depth[used.index()]).max().unwrap_or(0);
        nodes.iter().for_each(|node| depth[node.index()] = deepest + 1);
    }
    let group = |mut nodes: Vec<NodeIndex>| {
        nodes.sort();
        let is_recursive = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
        Group { symbols: nodes.iter().map(|node| SymbolId(node.index())).collect(), is_recursive }
    };
    let mut groups: Vec<Group> = components.into_iter().map(group).collect();
    groups.sort_by_key(|group| (depth[group.symbols[0].0], group.symbols[0]));
    groups
}
