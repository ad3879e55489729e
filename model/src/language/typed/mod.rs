//! The typed model: what a document says, with every name resolved.

mod builtin;
pub mod dependencies;
mod expression;
mod glossary;
mod goal;
mod limits;
mod open_text;
mod order;
mod solution;
mod span;
mod total;
mod unset;
mod within_types;

pub use builtin::{Bases, Builtin, Wildcard, wildcards};
pub use expression::{Binder, Expression, Function, Kind};
pub use glossary::{Domain, Glossary, Symbol, SymbolId, Type, TypeId, ValueSet};
pub use goal::{Direction, Goal, Objective};
pub use limits::Measured;
pub use open_text::{ANYTHING_ELSE, OpenTexts};
pub use solution::{Interpretation, Solution};
pub use total::{Aggregate, Total};
pub use unset::Assumption;

use crate::document::{Place, Policy, TableId};
use crate::values::Value;
pub use crate::values::calendar::{Today, WEEKDAYS};
pub use crate::values::{Base, Comparison, Operator, Rounding};

/// One value of a symbol.
pub type Entry = (SymbolId, usize);

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub glossary: Glossary,
    /// The decision, constraint and preference tables.
    pub tables: Vec<RuleTable>,
    /// For each symbol, what the data tables say of it.
    pub data: Vec<Option<Data>>,
    /// Values fixed by the request.
    pub settings: Vec<Setting>,
    pub goal: Goal,
    /// Where this is only the part of a workbook that works.
    pub left_out: Vec<LeftOut>,
}

/// A table that can't be read, or that depends on one.
#[derive(Clone, Debug)]
pub struct LeftOut {
    pub title: String,
    /// The names that it sets.
    pub names: Vec<String>,
    pub place: Place,
    pub reason: String,
}

#[derive(Clone, Debug)]
pub struct RuleTable {
    pub id: TableId,
    pub title: String,
    pub policy: Policy,
    /// Keeps DMN's meaning: a gap or a clash gives null, an empty sum is null, and C# counts rows.
    pub is_standard: bool,
    pub variables: Vec<Variable>,
    /// The input headers that are not variables.
    pub inputs: Vec<Expression>,
    pub outputs: Vec<Output>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: String,
    pub type_id: TypeId,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Output {
    /// Applies a symbol, except in a constraint table, where it can be any expression.
    pub header: Expression,
    pub default: Option<Value>,
}

#[derive(Clone, Debug)]
pub struct Row {
    /// The row's first cell.
    pub place: Place,
    pub conditions: Vec<Expression>,
    /// For each output: a demand in a constraint table, a value in any other, and `None` for a dash.
    pub outputs: Vec<Option<Expression>>,
    /// What breaking a preference costs, if not 1.
    pub weight: Option<Expression>,
    /// It applies only where no other row does. Such rows are held last.
    pub is_otherwise: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Data {
    /// In the order of their entries, with no entry twice. A function has them all, unless rows are switched off.
    pub facts: Vec<Fact>,
    /// The output headers that fill the symbol.
    pub headers: Vec<Place>,
}

#[derive(Clone, Debug)]
pub struct Fact {
    pub entry: usize,
    pub value: Value,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    pub symbol: SymbolId,
    pub entry: usize,
    pub value: Value,
}

/// One output column of one table.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub table: &'a RuleTable,
    pub index: usize,
}

impl Model {
    /// For each symbol, the output columns that set it: decisions and totals.
    pub fn defining_columns(&self) -> Vec<Vec<Column<'_>>> {
        let mut columns = vec![Vec::new(); self.glossary.symbols.len()];
        for table in self.tables.iter().filter(|table| !table.policy.demands()) {
            for (index, output) in table.outputs.iter().enumerate() {
                if let Some((symbol, _)) = output.header.application() {
                    columns[symbol.0].push(Column { table, index });
                }
            }
        }
        columns
    }
}

impl RuleTable {
    /// A constraint table of one condition, which is in no sheet.
    pub fn requirement(title: &str, condition: Expression) -> Self {
        Self {
            id: Place::REQUEST.table,
            title: title.to_owned(),
            policy: Policy::Constraint,
            is_standard: false,
            variables: Vec::new(),
            inputs: Vec::new(),
            outputs: vec![Output { header: condition.clone(), default: None }],
            rows: vec![Row::new(Place::REQUEST, Vec::new(), vec![Some(condition)])],
        }
    }

    /// Everything that `row` has to work out in order to apply: its cells, and the headers of the values it sets.
    pub fn expressions_of<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a Expression> {
        let set = self.outputs.iter().zip(&row.outputs).filter(|(_, cell)| cell.is_some() && !self.policy.demands());
        let arguments = set.flat_map(|(output, _)| output.header.operands());
        row.conditions.iter().chain(row.outputs.iter().flatten()).chain(&row.weight).chain(arguments)
    }

    /// The variables, each with its value.
    pub fn named(&self, values: &[Value]) -> Vec<(String, Value)> {
        self.variables.iter().map(|it| it.name.clone()).zip(values.iter().cloned()).collect()
    }

    /// Whether some rows shut others out.
    pub fn has_precedence(&self) -> bool {
        self.policy.takes_first() || self.rows.last().is_some_and(|row| row.is_otherwise)
    }

    /// A row that applies shuts out those of later tiers. Each tier goes by the place of one of its rows.
    pub fn tier(&self, row: &Row) -> Place {
        match self.rows.first().zip(self.rows.last()) {
            Some((first, last)) if !self.policy.takes_first() => if row.is_otherwise { last } else { first }.place,
            _ => row.place,
        }
    }
}

impl Row {
    pub fn new(place: Place, conditions: Vec<Expression>, outputs: Vec<Option<Expression>>) -> Self {
        Self { place, conditions, outputs, weight: None, is_otherwise: false }
    }

    /// The cells that one output's value comes from.
    pub fn read_for(&self, output: usize) -> impl Iterator<Item = &Expression> {
        self.conditions.iter().chain(&self.outputs[output])
    }
}

impl<'a> Column<'a> {
    pub fn output(self) -> &'a Output {
        &self.table.outputs[self.index]
    }

    /// Whether rows that clash give null, as in DMN, and don't rule the solution out.
    pub fn nulls_clashes(self) -> bool {
        self.table.is_standard && matches!(self.table.policy, Policy::Unique | Policy::Any)
    }

    /// What a total is where no row applies, if that is not what adding up nothing gives.
    pub fn empty_total(self) -> Option<Value> {
        self.output()
            .default
            .clone()
            .or((self.table.is_standard && self.table.policy == Policy::Sum).then_some(Value::Null))
    }

    /// The header's arguments.
    pub fn arguments(self) -> &'a [Expression] {
        self.output().header.application().map_or(&[], |(_, arguments)| arguments)
    }

    /// The header's default, unless the header names other arguments than these.
    pub fn default_for(self, arguments: &[Value]) -> Option<&'a Value> {
        let covers = self
            .arguments()
            .iter()
            .zip(arguments)
            .all(|(written, value)| written.literal().is_none_or(|it| it == value));
        self.output().default.as_ref().filter(|_| covers)
    }
}

impl Data {
    pub fn fact(&self, entry: usize) -> Option<&Fact> {
        let direct = self.facts.get(entry).filter(|fact| fact.entry == entry);
        direct.or_else(|| self.facts.get(self.facts.binary_search_by_key(&entry, |fact| fact.entry).ok()?))
    }
}
