//! The typed model: what a document says, with every name resolved.

pub mod dependencies;
mod expression;
mod glossary;
mod open_text;
mod solution;
mod within_types;

pub use expression::{Binder, Comparison, Expression, Function, Kind};
pub use glossary::{Domain, Glossary, Symbol, SymbolId, Type, TypeId, ValueSet};
pub use open_text::ANYTHING_ELSE;
pub use solution::{Interpretation, Solution};

use crate::document::{Place, Policy, TableId};
use crate::values::Value;
pub use crate::values::{Base, Operator};

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub glossary: Glossary,
    /// The decision and constraint tables.
    pub tables: Vec<RuleTable>,
    /// For each symbol, what the data tables say of it.
    pub data: Vec<Option<Data>>,
    /// Values fixed by the request.
    pub settings: Vec<Setting>,
    pub goal: Goal,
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

#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// Up to this many solutions, or all of them.
    Get(Option<usize>),
    Optimize(Direction, Expression),
    /// What holds in every solution.
    Propagate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

/// One output column of one table.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub table: &'a RuleTable,
    pub index: usize,
}

impl Default for Goal {
    fn default() -> Self {
        Self::Get(Some(1))
    }
}

impl Model {
    /// For each symbol, the output columns that set it: decisions and totals.
    pub fn defining_columns(&self) -> Vec<Vec<Column<'_>>> {
        let mut columns = vec![Vec::new(); self.glossary.symbols.len()];
        for table in self.tables.iter().filter(|table| table.policy != Policy::Constraint) {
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
            rows: vec![Row { place: Place::REQUEST, conditions: Vec::new(), outputs: vec![Some(condition)] }],
        }
    }

    /// Everything that `row` has to work out in order to apply: its cells, and the headers of the values it sets.
    pub fn expressions_of<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a Expression> {
        let set = self
            .outputs
            .iter()
            .zip(&row.outputs)
            .filter(|(_, cell)| cell.is_some() && self.policy != Policy::Constraint);
        let arguments = set.flat_map(|(output, _)| output.header.operands());
        row.conditions.iter().chain(row.outputs.iter().flatten()).chain(arguments)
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
