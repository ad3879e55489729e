//! The open numbers that only follow a route, such as a van's load at each stop. Nobody chooses them.

use crate::document::Policy;
use crate::language::typed::{Aggregate, Expression, Kind, Model, SymbolId};

impl Model {
    /// A rule that names the next stop sets each against its own value at another stop.
    pub fn running_totals(&self) -> Vec<SymbolId> {
        let tables = self.tables.iter().filter(|table| table.policy == Policy::Constraint);
        let rows: Vec<Vec<&Expression>> =
            tables.flat_map(|it| it.rows.iter().map(move |row| it.expressions_of(row).collect())).collect();
        let (open, mut routes) = (self.open_symbols(), Vec::new());
        for test in rows.iter().flatten().flat_map(|cell| cell.conjuncts()) {
            if let Kind::Total(total, parts) = &*test.kind
                && matches!(total.aggregate, Aggregate::AllDifferent | Aggregate::RoundTrip)
            {
                routes
                    .extend(parts[1].application().map(|it| it.0).filter(|it| open.contains(it) && self.leads_on(*it)));
            }
        }
        let follows_route = |symbol: SymbolId, cells: &[&Expression]| {
            let is_route =
                |it: &SymbolId| routes.contains(it) && self.glossary[*it].arguments == self.glossary[symbol].arguments;
            let is_carried = |test: &Expression| match &*test.kind {
                Kind::Compare(_, left, right) => [left, right].iter().all(|it| it.symbols().contains(&symbol)),
                _ => false,
            };
            cells.iter().any(|it| it.symbols().iter().any(is_route))
                && cells.iter().flat_map(|it| it.conjuncts()).any(is_carried)
        };
        let is_amount = |symbol: &SymbolId| {
            self.glossary[self.glossary[*symbol].result].base.is_ordered() && !routes.contains(symbol)
        };
        open.iter().copied().filter(is_amount).filter(|&it| rows.iter().any(|cells| follows_route(it, cells))).collect()
    }

    /// Whether it gives, for each stop, another.
    fn leads_on(&self, symbol: SymbolId) -> bool {
        let it = &self.glossary[symbol];
        matches!(it.arguments[..], [stop] if self.glossary.lineage(stop).any(|place| place == it.result))
    }
}
