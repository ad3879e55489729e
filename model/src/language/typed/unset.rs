//! The inputs without a value that the solver can't range over. As in DMN, each is taken to be empty or null.
//!
//! Some of FEEL is only worked out forwards, once for each combination of the values that it reads.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::dependencies::definition_order;
use super::span::Span;
use super::{Base, Builtin, Column, Domain, Expression, Function, Kind, Model, OpenTexts, Operator, Setting, SymbolId};
use crate::document::Diagnostic;
use crate::values::Value;

const MOST_CASES: f64 = 2000.0;
/// Higher powers of an unknown are not multiplied out.
const MOST_POWER: f64 = 200.0;

pub struct Assumption {
    pub setting: Setting,
    /// If not, its value makes no difference.
    pub is_read: bool,
}

struct Survey<'a> {
    model: &'a Model,
    columns: Vec<Vec<Column<'a>>>,
    is_set: Vec<bool>,
    assumed: BTreeSet<SymbolId>,
    /// For each symbol, no fewer than the values that it can take.
    counts: Vec<f64>,
    order: Vec<SymbolId>,
}

impl Model {
    pub fn assumptions(&self) -> Vec<Assumption> {
        let symbols = &self.glossary.symbols;
        if !self.tables.iter().any(|table| table.is_standard) && !symbols.iter().any(|it| it.is_composite()) {
            return Vec::new();
        }
        let mut survey = Survey::of(self);
        let composites = self.glossary.symbol_ids().filter(|&it| symbols[it.0].is_composite() && survey.is_open(it));
        survey.assume(composites.collect());
        let mut read = BTreeSet::new();
        for table in &self.tables {
            for cell in table.rows.iter().flat_map(|row| table.expressions_of(row)) {
                cell.walk(&mut |part| {
                    read.extend(part.application().map(|it| it.0));
                    survey.provide_for(part, table.is_standard);
                });
            }
        }
        self.goal.objectives().iter().for_each(|it| it.expression.walk(&mut |part| survey.provide_for(part, false)));
        let any_texts = self.glossary.symbol_ids().filter(|&it| survey.is_open(it) && survey.is_any_text(it));
        let (texts, is_standard) = (OpenTexts::of(self), self.glossary.has_exact_texts);
        let unforeseeable: Vec<_> = any_texts.filter(|&it| is_standard && texts.unforeseeable(it).is_some()).collect();
        survey.assumed.extend(unforeseeable);
        let assumption = |symbol: SymbolId| {
            let value = if symbols[symbol.0].is_list { Value::List([].into()) } else { Value::Null };
            Assumption { setting: Setting { symbol, entry: 0, value }, is_read: read.contains(&symbol) }
        };
        survey.assumed.into_iter().map(assumption).collect()
    }

    pub fn assuming(&self, assumptions: &[Assumption]) -> Cow<'_, Self> {
        let mut model = Cow::Borrowed(self);
        assumptions.iter().for_each(|it| model.to_mut().settings.push(it.setting.clone()));
        model
    }

    /// One for the lists, and one for the others.
    pub fn assumption_warnings(&self, assumptions: &[Assumption]) -> Vec<Diagnostic> {
        let warning = |is_list: bool| {
            let alike = assumptions.iter().filter(|it| it.is_read && it.setting.value.is_null() != is_list);
            let symbols: Vec<_> = alike.map(|it| &self.glossary[it.setting.symbol]).collect();
            let is_set =
                |list: &&String| self.settings.iter().any(|it| self.glossary[it.symbol].per.as_ref() == Some(list));
            let names: indexmap::IndexSet<_> = symbols
                .iter()
                .map(|it| format!("\"{}\"", it.per.as_ref().filter(|list| !is_set(list)).unwrap_or(&it.name)))
                .collect();
            let (has, taken) = if names.len() == 1 { ("has", "it is") } else { ("have", "they are") };
            let message = format!(
                "{} {has} no value, so {taken} taken to be {}.",
                crate::values::text::first_few(&names, names.len()),
                if is_list { "empty" } else { "null" }
            );
            let hint = "What reads such an input is only worked out forwards. Another value may give another answer.";
            Some(Diagnostic::warning(message).at(symbols.first()?.place).hint(hint))
        };
        [true, false].into_iter().filter_map(warning).collect()
    }
}

impl<'a> Survey<'a> {
    fn of(model: &'a Model) -> Self {
        let mut is_set: Vec<bool> = model.data.iter().map(Option::is_some).collect();
        model.settings.iter().for_each(|it| is_set[it.symbol.0] |= model.glossary[it.symbol].arguments.is_empty());
        let order = definition_order(model).into_iter().flat_map(|group| group.symbols).collect();
        let counts = vec![f64::INFINITY; is_set.len()];
        let mut survey =
            Self { model, columns: model.defining_columns(), is_set, assumed: BTreeSet::new(), counts, order };
        survey.recount();
        survey
    }

    fn is_open(&self, symbol: SymbolId) -> bool {
        let declared = &self.model.glossary[symbol];
        let is_input = self.columns[symbol.0].is_empty() && declared.arguments.is_empty() && !declared.is_relation;
        is_input && !self.is_set[symbol.0] && !self.assumed.contains(&symbol)
    }

    fn is_any_text(&self, symbol: SymbolId) -> bool {
        self.model.glossary[self.model.glossary[symbol].result].domain == Domain::AnyText
    }

    fn assume(&mut self, symbols: Vec<SymbolId>) {
        if !symbols.is_empty() {
            self.assumed.extend(symbols);
            self.recount();
        }
    }

    fn recount(&mut self) {
        for index in 0..self.order.len() {
            let symbol = self.order[index];
            self.counts[symbol.0] = self.count_symbol(symbol);
        }
    }

    fn results(&self, symbol: SymbolId) -> impl Iterator<Item = &'a Expression> + use<'a> {
        let columns = self.columns[symbol.0].clone().into_iter();
        columns.flat_map(|column| column.table.rows.iter().filter_map(move |row| row.outputs[column.index].as_ref()))
    }

    fn count_symbol(&self, symbol: SymbolId) -> f64 {
        let (declared, columns) = (&self.model.glossary[symbol], &self.columns[symbol.0]);
        let in_type = self.model.glossary[declared.result].size().map_or(f64::INFINITY, |size| size as f64 + 1.0);
        let is_known = |column: &Column| {
            column.table.rows.iter().flat_map(|row| row.read_for(column.index)).all(|it| self.count(it) == 1.0)
        };
        let counts = self.results(symbol).map(|it| self.count(it));
        match columns.first() {
            None if self.is_set[symbol.0] || self.assumed.contains(&symbol) => 1.0,
            None => in_type,
            _ if columns.iter().all(is_known) => 1.0,
            Some(column) if column.table.policy.decides() => counts.sum::<f64>() + 2.0,
            Some(_) if declared.is_list => counts.map(|it| it + 1.0).product::<f64>() + 1.0,
            _ => f64::INFINITY,
        }
    }

    fn count(&self, expression: &Expression) -> f64 {
        let counts: smallvec::SmallVec<[f64; 4]> = match &*expression.kind {
            Kind::Apply(symbol, arguments) if arguments.is_empty() => return self.counts[symbol.0],
            Kind::Feel(_, operands) => distinct(operands).map(|it| self.count(it)).collect(),
            _ => expression.operands().map(|it| self.count(it)).collect(),
        };
        let (product, is_truth) = (counts.iter().product::<f64>(), |base: Base| base == Base::Boolean);
        match &*expression.kind {
            Kind::Apply(symbol, _) => product * self.counts[symbol.0],
            _ if product == 1.0 => 1.0,
            Kind::Compare(..) | Kind::Not(_) | Kind::And(_) | Kind::Or(_) => 3.0,
            Kind::Feel(formula, _) if formula.result.is_some_and(is_truth) => 3.0,
            Kind::Call(Function::If(_), _) => counts[1] + counts[2],
            Kind::Call(Function::Builtin(Builtin::DayOfWeek, _), _) => 8.0,
            Kind::Call(Function::Builtin(builtin, _), _) if by_cases(*builtin) => product,
            Kind::Feel(..) | Kind::Call(Function::Join, _) => product,
            _ => f64::INFINITY,
        }
    }

    /// Assumes what it takes for the grounder to work this out.
    fn provide_for(&mut self, expression: &'a Expression, is_standard: bool) {
        match &*expression.kind {
            Kind::Feel(_, operands) => self.make_few(distinct(operands).collect(), MOST_CASES),
            _ if !is_standard => {}
            Kind::Call(Function::Builtin(Builtin::Rank(_), _), text) => {
                self.make_few(vec![&text[0]], MOST_CASES.sqrt())
            }
            Kind::Call(Function::Builtin(builtin, _), operands) if by_cases(*builtin) => {
                self.make_few(operands.iter().collect(), MOST_CASES)
            }
            Kind::Call(Function::Reckon(how), operands) if how.needs_calendar() => {
                self.make_few(operands.iter().collect(), MOST_CASES)
            }
            Kind::Arithmetic(Operator::Power, base, exponent) if !self.is_small_whole(exponent) => {
                self.make_known(vec![base, exponent])
            }
            _ => {}
        }
    }

    fn is_small_whole(&self, exponent: &Expression) -> bool {
        let is_small = |span: Span| span.reach().max(span.high - span.low) <= MOST_POWER;
        self.model.span(exponent).is_some_and(|span| span.is_whole && is_small(span))
    }

    fn make_few(&mut self, mut operands: Vec<&'a Expression>, most: f64) {
        let is_few = |survey: &Self, operands: &[&Expression]| {
            operands.iter().map(|it| survey.count(it)).product::<f64>() <= most
        };
        if is_few(self, &operands) {
            return;
        }
        self.assume(self.inputs_behind(operands.clone(), true));
        operands.sort_by(|one, other| self.count(other).total_cmp(&self.count(one)));
        for index in 0..operands.len() {
            if !is_few(self, &operands) {
                self.make_known(vec![operands[index]]);
            }
        }
    }

    fn make_known(&mut self, operands: Vec<&'a Expression>) {
        self.assume(self.inputs_behind(operands, false));
    }

    /// All the open inputs that these depend on, or only those that give them endless values.
    fn inputs_behind(&self, mut pending: Vec<&'a Expression>, only_endless: bool) -> Vec<SymbolId> {
        let mut seen = BTreeSet::new();
        while let Some(next) = pending.pop() {
            match &*next.kind {
                _ if only_endless && self.count(next).is_finite() => {}
                Kind::Apply(symbol, _) if !seen.insert(*symbol) => {}
                Kind::Apply(symbol, _) if only_endless => pending.extend(self.results(*symbol)),
                Kind::Apply(symbol, _) => {
                    let cells = |column: &Column<'a>| {
                        let index = column.index;
                        column.table.rows.iter().flat_map(move |row| row.read_for(index))
                    };
                    pending.extend(self.columns[symbol.0].iter().flat_map(cells))
                }
                _ => pending.extend(next.operands()),
            }
        }
        seen.into_iter().filter(|&it| self.is_open(it)).collect()
    }
}

/// The others are worked out by arithmetic.
fn by_cases(builtin: Builtin) -> bool {
    !matches!(builtin, Builtin::Round(_) | Builtin::Hour | Builtin::Minute | Builtin::DayOfWeek | Builtin::DaysBetween)
}

fn distinct(operands: &[Expression]) -> impl Iterator<Item = &Expression> {
    operands.iter().enumerate().filter(|(index, it)| !operands[..*index].contains(it)).map(|it| it.1)
}
