//! What is asked of a model, and where its preferences rank in that.

use std::collections::BTreeSet;

use super::{Aggregate, Comparison, Expression, Kind, Model, Row, RuleTable, Total, TypeId};
use crate::document::{Place, Policy};
use crate::values::{Base, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// Up to this many solutions, or all of them.
    Get(Option<usize>),
    /// The most important first.
    Optimize(Vec<Objective>),
    /// What holds in every solution.
    Propagate,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Objective {
    pub direction: Direction,
    pub expression: Expression,
    /// Numbers, or a kind of date or time.
    pub base: Base,
    /// False for the preferences that no goal mentions.
    pub is_stated: bool,
    /// For a goal that the studio adds: what it counts, such as "change".
    pub counts: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

impl Default for Goal {
    fn default() -> Self {
        Self::Get(Some(1))
    }
}

impl Goal {
    pub fn objectives(&self) -> &[Objective] {
        if let Self::Optimize(objectives) = self { objectives } else { &[] }
    }
}

impl Objective {
    pub fn new(direction: Direction, expression: Expression, base: Base) -> Self {
        Self { direction, expression, base, is_stated: true, counts: None }
    }

    /// How its value compares with one that it beats.
    pub fn beats(&self) -> Comparison {
        if self.direction == Direction::Minimize { Comparison::Less } else { Comparison::Greater }
    }
}

impl RuleTable {
    /// For a preference: what one row adds to `broken preferences`.
    pub fn broken_weight(&self, row: &Row) -> Expression {
        let unwritten = |kind| Expression::new(kind, row.place, 0..0);
        let demands = unwritten(Kind::And(row.outputs.iter().flatten().cloned().collect()));
        let fails = unwritten(Kind::Compare(Comparison::NotEqual, demands, Expression::of(Value::Bool(true))));
        let condition = unwritten(Kind::And(row.conditions.iter().cloned().chain([fails]).collect()));
        let total = Total {
            aggregate: Aggregate::Weights,
            variables: self.variables.clone(),
            first: 0,
            listed: Vec::new(),
            term_type: TypeId::REAL,
            outer: Vec::new(),
        };
        unwritten(total.over(vec![condition, row.weight.clone().unwrap_or_else(|| Expression::of(1.into()))]))
    }
}

impl Model {
    pub fn preferences(&self) -> impl Iterator<Item = &RuleTable> {
        self.tables.iter().filter(|table| table.policy == Policy::Preference)
    }

    /// All that a solve improves, the most important first. Preferences come first if no goal mentions any. If one
    /// does, those that are left settle the last ties.
    pub fn levels(&self) -> Vec<Objective> {
        let mut levels = self.goal.objectives().to_vec();
        if self.goal == Goal::Propagate || self.preferences().next().is_none() {
            return levels;
        }
        let mentioned = self.preferences_in_goal();
        let rows = self.preferences().flat_map(|table| table.rows.iter().map(move |row| (table, row)));
        let left = rows.filter(|(_, row)| !mentioned.contains(&row.place));
        let weights: Vec<Expression> = left.map(|(table, row)| table.broken_weight(row)).collect();
        if let Some(place) = weights.first().map(|it| it.place) {
            let expression = Expression::new(Kind::Broken(None, weights), place, 0..0);
            let level = Objective { is_stated: false, ..Objective::new(Direction::Minimize, expression, Base::Real) };
            levels.insert(if mentioned.is_empty() { 0 } else { levels.len() }, level);
        }
        levels
    }

    /// The rows whose weights a goal reads, itself or through what it is worked out from.
    fn preferences_in_goal(&self) -> BTreeSet<Place> {
        let (columns, mut seen, mut rows) = (self.defining_columns(), BTreeSet::new(), BTreeSet::new());
        let mut pending: Vec<&Expression> = self.goal.objectives().iter().map(|it| &it.expression).collect();
        while let Some(expression) = pending.pop() {
            expression.walk(&mut |part| match &*part.kind {
                Kind::Broken(_, weights) => rows.extend(weights.iter().map(|it| it.place)),
                Kind::Apply(symbol, _) if seen.insert(*symbol) => {
                    for column in &columns[symbol.0] {
                        let cells = |row| Row::read_for(row, column.index);
                        pending.extend(column.table.rows.iter().flat_map(cells));
                    }
                }
                _ => {}
            });
        }
        rows
    }
}
