//! Cells that hold whatever their header is, or never do, and percent signs that don't do what they seem to.

use super::Slips;
use super::known::compares;
use crate::document::{Diagnostic, Fix};
use crate::language::syntax::{print, print_feel};
use crate::language::typed::{Comparison, Expression, Kind, RuleTable, Variable};
use crate::values::{Base, Number, Operator, Temporal, Value};

/// With no data or range to go by, a name with one of these in it is taken for a percentage.
const SHARES: [&str; 10] = ["%", "percent", "rate", "ratio", "share", "margin", "discount", "interest", "tax", "vat"];

/// A comparison of a cell's header with something.
#[derive(Clone, Copy)]
struct Limit<'a> {
    comparison: Comparison,
    subject: &'a Expression,
    operand: &'a Expression,
}

fn limit(test: &Expression) -> Option<Limit<'_>> {
    match &*test.kind {
        Kind::Compare(comparison, subject, operand) => Some(Limit { comparison: *comparison, subject, operand }),
        Kind::Not(inner) => limit(inner)
            .filter(|it| it.comparison == Comparison::Equal)
            .map(|it| Limit { comparison: Comparison::NotEqual, ..it }),
        _ => None,
    }
}

/// The tests in the cells of a row, without the "and", "or" and "some" that the headers put around them.
pub(super) fn cell_tests<'a>(test: &'a Expression, found: &mut Vec<&'a Expression>) {
    if test.span.is_empty() {
        test.operands().for_each(|part| cell_tests(part, found));
    } else {
        found.push(test);
    }
}

impl<'a> Slips<'a> {
    pub(super) fn settled_tests(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        table.rows.iter().flat_map(move |row| {
            let demands = row.outputs.iter().flatten().filter(|_| table.policy.demands());
            let mut tests = Vec::new();
            row.conditions.iter().chain(demands).for_each(|test| cell_tests(test, &mut tests));
            tests.into_iter().filter_map(move |test| self.settled(table, test, true))
        })
    }

    fn settled(self, table: &RuleTable, test: &Expression, is_whole_cell: bool) -> Option<Diagnostic> {
        let whole = if let Kind::Not(inner) = &*test.kind { inner } else { test };
        let (is_list, parts) = match &*whole.kind {
            Kind::Or(parts) => (true, parts),
            Kind::And(parts) => (false, parts),
            _ => return self.compared_with_itself(test),
        };
        let Some(limits) = parts.iter().map(limit).collect::<Option<Vec<Limit>>>() else {
            return parts.iter().find_map(|part| self.settled(table, part, false));
        };
        if limits.iter().all(|it| it.comparison == Comparison::Equal) {
            return None;
        }
        if is_list && is_whole_cell && whole == test && !table.is_standard && is_half_negated(&limits) {
            let values: Vec<_> =
                limits.iter().map(|it| print(it.operand, &self.model.glossary, &table.variables)).collect();
            let message = format!("This rules out only {}, since a comma starts a new test.", values[0]);
            return Some(
                Diagnostic::warning(message).at(test.place).did_you_mean(&format!("not({})", values.join(", "))),
            );
        }
        let mut used: Vec<usize> = limits.iter().flat_map(|it| it.operand.variables()).collect();
        used.sort_unstable();
        used.dedup();
        let combinations = self.combinations(&table.variables, &used);
        // Two variables are in either order, so a range between them is rightly empty at times.
        let is_settled = |variables: &Vec<Value>| {
            let operands: Option<Vec<Value>> = limits.iter().map(|it| self.known(it.operand, variables)).collect();
            operands.is_some_and(|operands| {
                let holds = |value: &Value| {
                    limits
                        .iter()
                        .zip(&operands)
                        .map(|(it, end)| compares(it.comparison, value, end))
                        .collect::<Vec<_>>()
                };
                telling_values(&operands).iter().all(|value| holds(value).contains(&is_list))
            })
        };
        if combinations.is_empty() || !combinations.iter().all(is_settled) {
            return None;
        }
        let (message, hint) = match is_list {
            true => ("A comma means \"or\", so this holds for every value.", "For both at once, write"),
            false => ("This range ends before it starts, so nothing is in it.", "You may mean"),
        };
        let warning = Diagnostic::warning(message).at(whole.place);
        let Some(meant) = self.mended(table, &limits, is_list) else { return Some(warning) };
        let warning = warning.hint(format!("{hint} {meant}."));
        Some(if is_whole_cell && whole == test { warning.fix(Fix::Replace(meant)) } else { warning })
    }

    fn mended(self, table: &RuleTable, limits: &[Limit], is_list: bool) -> Option<String> {
        let glossary = &self.model.glossary;
        let text = |it: &Limit| match it.operand.literal() {
            Some(Value::Temporal(Temporal::Time, _)) if !table.is_standard => it.operand.literal().map(|time| {
                let time = time.to_string();
                time.strip_suffix(":00").unwrap_or(&time).to_owned()
            }),
            _ if table.is_standard => Some(print_feel(it.operand, glossary)),
            _ => Some(print(it.operand, glossary, &table.variables)),
        };
        if limits.iter().all(|it| it.comparison == Comparison::NotEqual) {
            return Some(format!("not({})", limits.iter().map(text).collect::<Option<Vec<_>>>()?.join(", ")));
        }
        let is_low = |it: &&Limit| matches!(it.comparison, Comparison::Greater | Comparison::AtLeast);
        let is_high = |it: &&Limit| matches!(it.comparison, Comparison::Less | Comparison::AtMost);
        let (low, high) = limits.iter().find(is_low).zip(limits.iter().find(is_high)).filter(|_| limits.len() == 2)?;
        let bracket = |it: &Limit, closed, open| {
            if matches!(it.comparison, Comparison::AtLeast | Comparison::AtMost) { closed } else { open }
        };
        let is_time = matches!(low.operand.literal(), Some(Value::Temporal(Temporal::Time, _)));
        Some(match is_list {
            true => format!("{}{}..{}{}", bracket(low, "[", "("), text(low)?, text(high)?, bracket(high, "]", ")")),
            false if is_time => {
                format!("{} {}, {} {}", low.comparison.sign(), text(low)?, high.comparison.sign(), text(high)?)
            }
            false => format!("{}{}..{}{}", bracket(high, "[", "("), text(high)?, text(low)?, bracket(low, "]", ")")),
        })
    }

    fn compared_with_itself(self, test: &Expression) -> Option<Diagnostic> {
        let it = limit(test).filter(|it| it.subject == it.operand && it.subject.place != it.operand.place)?;
        let holds = compares(it.comparison, &Value::Null, &Value::Null);
        let message =
            format!("This compares its header with itself, so it {} holds.", if holds { "always" } else { "never" });
        let warning =
            Diagnostic::warning(message).at(test.place).hint("Write what the header should be compared with.");
        Some(if holds { warning.fix(Fix::Replace("-".to_owned())) } else { warning })
    }

    pub(super) fn misplaced_percents(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        let cells = table.rows.iter().flat_map(|row| row.conditions.iter().chain(row.outputs.iter().flatten()));
        cells.filter(move |cell| self.document.text(cell.place).contains('%')).filter_map(move |cell| {
            let mut found = None;
            cell.walk_outside_totals(&mut |part| {
                found = found.take().or_else(|| self.misplaced_percent(part, &table.variables))
            });
            found
        })
    }

    fn misplaced_percent(self, part: &Expression, variables: &[Variable]) -> Option<Diagnostic> {
        let Kind::Arithmetic(operator, left, right) = &*part.kind else { return None };
        let (glossary, text) = (&self.model.glossary, self.document.text(part.place));
        let [first, second] = [left, right].map(|side| print(side, glossary, variables));
        let percentage = text.get(right.text_span()).filter(|it| it.ends_with('%') && right.literal().is_some());
        let between = text.get(left.text_span().end..right.text_span().start)?;
        let (message, span, meant) = match (operator, percentage) {
            (Operator::Remainder, _) if left.literal().is_some() && between.starts_with("% ") => {
                let span = left.text_span().end..left.text_span().end + 1;
                (
                    format!("This is the remainder of {first} divided by {second}, not a percentage of it."),
                    span,
                    "% *".to_owned(),
                )
            }
            (Operator::Add | Operator::Subtract, Some(percentage))
                if between.trim().len() == 1 && !self.is_share(left) =>
            {
                let meant = format!("{first} * (100% {} {percentage})", between.trim());
                (format!("{percentage} is {second} here, not a share of {first}."), part.text_span(), meant)
            }
            _ => return None,
        };
        Some(Diagnostic::warning(message).at(part.place).spanning(span).did_you_mean(&meant))
    }

    /// Whether it is a percentage itself, to which another may rightly be added.
    fn is_share(self, expression: &Expression) -> bool {
        let is_small = |value: &Value| value.as_number().is_none_or(|it| it.abs() <= Number::ONE);
        let Some((symbol, _)) = expression.application() else {
            let is_share = |operand| self.is_share(operand);
            return expression.literal().map_or_else(|| expression.operands().all(is_share), is_small);
        };
        let (declared, data) = (&self.model.glossary[symbol], &self.model.data[symbol.0]);
        let (result, name) = (&self.model.glossary[declared.result], declared.name.to_lowercase());
        match data {
            _ if result.base == Base::Int => false,
            Some(data) => data.facts.iter().all(|fact| is_small(&fact.value)),
            None => !result.contains(&Value::from(2)) || SHARES.iter().any(|word| name.contains(word)),
        }
    }
}

/// As in `!= 1, 2`.
fn is_half_negated(limits: &[Limit]) -> bool {
    limits[0].comparison == Comparison::NotEqual
        && limits[1..].iter().all(|it| it.comparison == Comparison::Equal && it.operand != limits[0].operand)
}

/// Every value behaves in comparisons with `ends` as one of these does.
fn telling_values(ends: &[Value]) -> Vec<Value> {
    let like = |end: &Value, number: Number| {
        if let Value::Temporal(kind, _) = end { Value::Temporal(*kind, number) } else { number.into() }
    };
    let mut sorted = ends.to_vec();
    sorted.sort();
    let around = sorted
        .iter()
        .flat_map(|end| end.magnitude().map(|it| [like(end, it - &Number::ONE), like(end, it + &Number::ONE)]));
    let middle =
        |pair: &[Value]| Some(like(&pair[0], (pair[0].magnitude()? + pair[1].magnitude()?).divide(&2.into())?));
    let other_text = sorted.first().filter(|it| matches!(it, Value::Text(_))).map(|_| Value::text("\0"));
    let truths = sorted.first().filter(|it| matches!(it, Value::Bool(_))).map(|_| [false, true].map(Value::Bool));
    let others = around
        .flatten()
        .chain(sorted.windows(2).filter_map(middle))
        .chain(other_text)
        .chain(truths.into_iter().flatten());
    others.chain(ends.iter().cloned()).collect()
}
