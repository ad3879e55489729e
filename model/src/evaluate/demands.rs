//! How a plan stands with the constraints: the totals against their limits, and the rules that it breaks.

use std::collections::BTreeSet;

use super::{Broken, Evaluator, Reader, Rejection, Verdict};
use crate::document::{Place, Policy};
use crate::language::syntax::{print, sentence};
use crate::language::typed::{
    Aggregate, Comparison, Entry, Expression, Kind, Measured, Row, RuleTable, Solution, SymbolId, Total,
};
use crate::values::{Number, Value};

const MOST_LIMITS: usize = 20_000;
const MOST_BREACHES: usize = 2000;
/// Marking more cells than this for one rule tells nothing.
const MOST_ENTRIES: usize = 1000;

/// A number that a rule sets against another, for one combination of the rule's variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    /// The cell with the test.
    pub place: Place,
    pub table: String,
    pub values: Vec<(String, Value)>,
    /// What is measured, as the header says it.
    pub subject: String,
    pub comparison: Comparison,
    pub reached: Number,
    pub limit: Number,
    /// The data that gives the limit, if it is no plain number.
    pub source: Option<Entry>,
}

/// A constraint's row that doesn't hold. Its weight is the shortfall, or else 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Breach {
    pub broken: Broken,
    pub missed: Option<Limit>,
    /// What else of the row is broken, besides that limit.
    pub rest: Option<String>,
    /// The values of the plan that have a part in it.
    pub entries: BTreeSet<Entry>,
}

#[derive(Clone, Debug, Default)]
pub struct Standing {
    pub limits: Vec<Limit>,
    pub breaches: Vec<Breach>,
    /// With those that are too many to list.
    pub breach_count: usize,
}

impl Limit {
    pub fn binds(&self) -> bool {
        self.reached == self.limit && matches!(self.comparison, Comparison::AtMost | Comparison::AtLeast)
    }

    pub fn is_kept(&self) -> bool {
        self.comparison.holds_for(self.reached.cmp(&self.limit))
    }
}

impl Evaluator<'_> {
    pub fn standing(&self, solution: &Solution) -> Result<Standing, Rejection> {
        let (reader, open, mut standing) = (self.reader(solution), self.model.open_symbols(), Standing::default());
        for table in self.model.tables.iter().filter(|table| table.policy == Policy::Constraint) {
            let tests = |row: &'_ Row| -> Vec<(Expression, Option<bool>)> {
                let tests = row.outputs.iter().flatten().flat_map(Expression::conjuncts);
                tests
                    .map(|it| (it.clone(), self.model.measured(it, &table.variables, &open).map(|it| it.is_limit)))
                    .collect()
            };
            let mut current: (Option<*const Row>, Vec<_>) = (None, Vec::new());
            self.for_each_instance(table, &reader, &mut |row, values| {
                if current.0 != Some(row) {
                    current = (Some(row), tests(row));
                }
                let (mut failed, mut missed) = (Vec::new(), Vec::new());
                for (test, is_limit) in &current.1 {
                    let holds = reader.holds(test, values)?;
                    let is_listed = *is_limit == Some(true) && standing.limits.len() < MOST_LIMITS;
                    let measured =
                        (is_listed || !holds).then(|| self.model.measured(test, &table.variables, &open)).flatten();
                    let limit =
                        measured.map(|it| self.limit(table, test.place, it, values, &reader)).transpose()?.flatten();
                    standing.limits.extend(limit.clone().filter(|_| is_listed));
                    missed.extend(limit.filter(|_| !holds).map(|it| (it, *is_limit == Some(true))));
                    failed.extend((!holds).then_some(test));
                }
                standing.breach_count += usize::from(!failed.is_empty());
                if !failed.is_empty() && standing.breaches.len() < MOST_BREACHES {
                    standing.breaches.push(self.breach(table, row, values, (&failed, missed), &reader)?);
                }
                Ok(())
            })?;
        }
        Ok(standing)
    }

    fn limit(
        &self,
        table: &RuleTable,
        place: Place,
        test: Measured,
        values: &[Value],
        reader: &Reader,
    ) -> Verdict<Option<Limit>> {
        let number = |it| Ok(reader.value(it, values)?.and_then(|value| value.as_number().cloned()));
        let Some((reached, limit)) = number(test.subject)?.zip(number(test.limit)?) else { return Ok(None) };
        let source = test
            .limit
            .application()
            .map(|(symbol, arguments)| Ok(reader.entry(symbol, arguments, values)?.map(|it| (symbol, it))));
        Ok(Some(Limit {
            place,
            table: table.title.clone(),
            values: table.named(values),
            subject: print(test.subject, reader.glossary, &table.variables),
            comparison: test.comparison,
            reached,
            limit,
            source: source.transpose()?.flatten(),
        }))
    }

    fn breach(
        &self,
        table: &RuleTable,
        row: &Row,
        values: &[Value],
        (failed, missed): (&[&Expression], Vec<(Limit, bool)>),
        reader: &Reader,
    ) -> Verdict<Breach> {
        let mut entries = BTreeSet::new();
        for expression in failed.iter().copied().chain(&row.conditions) {
            self.gather_entries(expression, values, reader, &mut entries)?;
        }
        let shortfall = missed.iter().fold(Number::ZERO, |sum, (it, _)| &sum + &(&it.reached - &it.limit).abs());
        let said = |is_meant: &dyn Fn(&Expression) -> bool| {
            let is_failed = |cell: &&Expression| cell.conjuncts().iter().any(|it| failed.contains(it) && is_meant(it));
            let outputs: Vec<_> = row.outputs.iter().map(|cell| cell.as_ref().filter(is_failed).cloned()).collect();
            let has_any = outputs.iter().any(Option::is_some);
            // That the data makes the row apply is no news.
            let conditions = row.conditions.iter().filter(|it| !self.model.is_given(it)).cloned().collect();
            has_any.then(|| sentence(reader.glossary, table, &Row { outputs, conditions, ..row.clone() }, Some(values)))
        };
        let broken = Broken {
            place: row.place,
            table: table.title.clone(),
            values: table.named(values),
            weight: if shortfall.is_zero() { Number::ONE } else { shortfall },
            wish: said(&|_| true).unwrap_or_default(),
        };
        let missed = missed.into_iter().find(|(_, is_limit)| *is_limit).map(|(it, _)| it);
        let rest = missed.as_ref().and_then(|limit| said(&|test| test.place != limit.place));
        Ok(Breach { broken, missed, rest, entries })
    }

    fn gather_entries(
        &self,
        expression: &Expression,
        values: &[Value],
        reader: &Reader,
        entries: &mut BTreeSet<Entry>,
    ) -> Verdict {
        match &*expression.kind {
            _ if entries.len() > MOST_ENTRIES => Ok(()),
            Kind::Compare(Comparison::AtLeast | Comparison::Greater, subject, limit)
                if let Kind::Total(total, parts) = &*subject.kind
                    && total.aggregate == Aggregate::Count
                    && !reader.holds(expression, values)? =>
            {
                // What is missing is among those that don't count yet.
                let (counting, mut others) =
                    (self.concerned(total, parts, values, reader)?, self.possible(total, parts, values, reader)?);
                if others.len() > counting.len() {
                    others.retain(|it| !counting.contains(it));
                }
                self.gather_each(parts, others, reader, entries)?;
                self.gather_entries(limit, values, reader, entries)
            }
            Kind::Total(total, parts) => {
                self.gather_each(parts, self.concerned(total, parts, values, reader)?, reader, entries)
            }
            Kind::Quantified(..) | Kind::Broken(..) => Ok(()),
            _ => {
                let is_planned = |(symbol, _): &(SymbolId, _)| self.model.data[symbol.0].is_none();
                if let Some((symbol, arguments)) = expression.application().filter(is_planned) {
                    entries.extend(reader.entry(symbol, arguments, values)?.map(|entry| (symbol, entry)));
                }
                expression.operands().try_for_each(|operand| self.gather_entries(operand, values, reader, entries))
            }
        }
    }

    fn gather_each(
        &self,
        parts: &[Expression],
        combinations: Vec<Vec<Value>>,
        reader: &Reader,
        entries: &mut BTreeSet<Entry>,
    ) -> Verdict {
        combinations
            .iter()
            .try_for_each(|values| parts.iter().try_for_each(|part| self.gather_entries(part, values, reader, entries)))
    }

    /// The combinations that clash, or else those that count. Where none does, all that could.
    fn concerned(
        &self,
        total: &Total,
        parts: &[Expression],
        outer: &[Value],
        reader: &Reader,
    ) -> Verdict<Vec<Vec<Value>>> {
        let mut items: Vec<(Vec<Value>, Vec<Value>)> = Vec::new();
        reader.for_each_item(total, parts, outer, &mut |values, terms| {
            items.extend((items.len() < MOST_ENTRIES).then(|| (values.to_vec(), terms.to_vec())))
        })?;
        let clashes = |one: &[Value], other: &[Value]| match total.aggregate {
            Aggregate::NoOverlap => one[0] < other[1] && other[0] < one[1],
            _ => one == other,
        };
        let is_pairwise = matches!(total.aggregate, Aggregate::NoOverlap | Aggregate::AllDifferent);
        let is_concerned = |own: &&(Vec<Value>, Vec<Value>)| {
            !is_pairwise || items.iter().any(|it| it.0 != own.0 && clashes(&it.1, &own.1))
        };
        match items.is_empty() {
            true => self.possible(total, parts, outer, reader),
            false => Ok(items.iter().filter(is_concerned).map(|(values, _)| values.clone()).collect()),
        }
    }

    /// The combinations that the data allows to count.
    fn possible(
        &self,
        total: &Total,
        parts: &[Expression],
        outer: &[Value],
        reader: &Reader,
    ) -> Verdict<Vec<Vec<Value>>> {
        let (mut found, outer) = (Vec::new(), outer.iter().cloned().chain(std::iter::repeat(Value::Null)));
        let given = total.split(parts).0.into_iter().filter(|it| self.model.is_given(it)).collect();
        reader.for_each_combination(outer.take(total.first).collect(), &total.variables, given, &mut |values| {
            found.extend((found.len() < MOST_ENTRIES).then(|| values.to_vec()));
            Ok(())
        })?;
        Ok(found)
    }
}
