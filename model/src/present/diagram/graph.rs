//! Which tables and inputs feed which.

use std::collections::BTreeSet;

use super::shapes::{size_for, wrapped};
use super::{Diagram, Edge, Node, Role};
use crate::document::{Document, Place, Policy, TITLE_ROW, Table, TableId, TableKind};
use crate::language::check::Checked;
use crate::language::check::headers::variables;
use crate::language::typed::{Expression, Kind, Model, SymbolId};

pub(super) fn derive(document: &Document, checked: &Checked) -> Diagram {
    let model = &checked.model;
    let errors_in = |is_own: &dyn Fn(Place) -> bool| {
        checked.diagnostics.iter().filter(|it| it.is_error() && it.place.is_some_and(is_own)).count()
    };
    let (mut nodes, mut uses) = (Vec::new(), Vec::new());
    for table in document.tables.iter().filter(|table| {
        checked.tables.contains(&table.id)
            && !matches!(table.kind, TableKind::Glossary(_))
            && table.policy() != Some(Policy::Tests)
    }) {
        let (set, used) = symbols_of(table, model);
        let (role, title, details) = describe(table, model);
        nodes.push(node(
            role,
            &title,
            &details,
            table.place(TITLE_ROW, 0),
            set,
            errors_in(&|place| place.table == table.id),
        ));
        uses.push(used);
    }
    for id in model.glossary.symbol_ids() {
        let symbol = &model.glossary[id];
        if nodes.iter().all(|node| !node.symbols.contains(&id)) {
            let errors = errors_in(&|place| (place.table, place.row) == (symbol.place.table, symbol.place.row));
            nodes.push(node(Role::Input, &symbol.name, "", symbol.place, vec![id], errors));
        }
    }
    let mut edges = Vec::new();
    for (to, used) in uses.iter().enumerate() {
        let sources = (0..nodes.len()).filter(|&from| nodes[from].symbols.iter().any(|symbol| used.contains(symbol)));
        edges.extend(sources.map(|from| Edge {
            from,
            to,
            is_arrow: nodes[to].role != Role::Constraint,
            points: Vec::new(),
        }));
    }
    let node_of = |id: TableId| nodes.iter().position(|node| node.place == Place::new(id, TITLE_ROW, 0));
    let weighed = weighed_preferences(document, checked).into_iter();
    edges.extend(weighed.filter_map(|(from, to)| {
        Some(Edge { from: node_of(from)?, to: node_of(to)?, is_arrow: true, points: Vec::new() })
    }));
    Diagram { nodes, edges, size: [0.0; 2] }
}

pub(super) fn node(
    role: Role,
    title: &str,
    details: &str,
    place: Place,
    symbols: Vec<SymbolId>,
    errors: usize,
) -> Node {
    let (title, details) = (wrapped(title, 24), wrapped(details, 30));
    Node { role, size: size_for(role, &title, &details), title, details, place, symbols, errors, centre: [0.0; 2] }
}

fn describe(table: &Table, model: &Model) -> (Role, String, String) {
    if table.kind == TableKind::Goal {
        return (Role::Goal, table.goal_text(), "Goal".to_owned());
    }
    if table.heads().is_some() {
        return (Role::Data, table.title(), String::new());
    }
    let (variables, _) = variables(table, &model.glossary, &mut Vec::new());
    let types =
        variables.iter().map(|variable| model.glossary[variable.type_id].name.as_str()).collect::<Vec<_>>().join(" × ");
    let (role, policy) = match table.policy() {
        Some(Policy::Data) => {
            return (Role::Data, table.title(), if types.is_empty() { types } else { format!("by {types}") });
        }
        Some(policy) if policy.demands() => (Role::Constraint, policy.code()),
        policy => (Role::Decision, policy.map_or("?", Policy::code)),
    };
    (role, table.title(), if types.is_empty() { policy.to_owned() } else { format!("{policy} · every {types}") })
}

/// What the table sets, and what it uses.
fn symbols_of(table: &Table, model: &Model) -> (Vec<SymbolId>, BTreeSet<SymbolId>) {
    if table.kind == TableKind::Goal {
        return (Vec::new(), model.goal.objectives().iter().flat_map(|it| own_symbols(&it.expression)).collect());
    }
    let Some(read) = model.tables.iter().find(|it| it.id == table.id) else {
        let is_filled = |symbol: &SymbolId| {
            model.data[symbol.0].iter().flat_map(|data| &data.headers).any(|header| header.table == table.id)
        };
        return (model.glossary.symbol_ids().filter(is_filled).collect(), BTreeSet::new());
    };
    let mut used = BTreeSet::new();
    for expression in read.inputs.iter().chain(read.rows.iter().flat_map(|row| read.expressions_of(row))) {
        used.extend(own_symbols(expression));
    }
    let headers = read.outputs.iter().map(|output| &output.header);
    if read.policy.demands() {
        used.extend(headers.flat_map(own_symbols));
        return (Vec::new(), used);
    }
    (headers.filter_map(|header| Some(header.application()?.0)).collect(), used)
}

/// Without those that it reads only through a preference.
fn own_symbols(expression: &Expression) -> Vec<SymbolId> {
    let operands = expression.operands().filter(|_| !matches!(*expression.kind, Kind::Broken(..)));
    expression.application().map(|(symbol, _)| symbol).into_iter().chain(operands.flat_map(own_symbols)).collect()
}

/// Each preference table, with each table or goal that its broken weight feeds.
fn weighed_preferences(document: &Document, checked: &Checked) -> BTreeSet<(TableId, TableId)> {
    let (model, levels, mut links) = (&checked.model, checked.model.levels(), BTreeSet::new());
    let goal = checked.tables.iter().find(|&&id| document.table(id).is_some_and(|it| it.kind == TableKind::Goal));
    let in_goal = goal.into_iter().flat_map(|&id| levels.iter().map(move |level| (id, &level.expression)));
    let in_tables = model.tables.iter().flat_map(|table| {
        table.rows.iter().flat_map(move |row| table.expressions_of(row).map(move |it| (table.id, it)))
    });
    for (reader, expression) in in_tables.chain(in_goal) {
        expression.walk(&mut |part| {
            if let Kind::Broken(_, weights) = &*part.kind {
                links.extend(weights.iter().map(|weight| (weight.place.table, reader)));
            }
        });
    }
    links
}
