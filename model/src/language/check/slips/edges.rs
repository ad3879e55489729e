//! A row doesn't apply where it would apply a symbol outside its types. That can take more with it than was meant.

use super::Slips;
use super::cells::cell_tests;
use crate::document::{Diagnostic, Fix, HEADER_ROW, Place};
use crate::language::syntax::print;
use crate::language::typed::{Domain, Expression, Function, Kind, Row, RuleTable, SymbolId, Type};
use crate::values::Value;
use crate::values::text::listed;

/// An argument that may fall outside the type that its symbol takes there.
#[derive(Clone, Copy)]
struct Argument<'a> {
    symbol: SymbolId,
    written: &'a Expression,
    expected: &'a Type,
}

impl<'a> Slips<'a> {
    /// Those under an `if` are left out, since that is how they are guarded.
    fn loose_arguments(self, expression: &'a Expression, found: &mut Vec<Argument<'a>>) {
        if let Some((symbol, arguments)) = expression.application() {
            let types = self.model.glossary[symbol].arguments.iter().map(|&it| &self.model.glossary[it]);
            let computed =
                arguments.iter().zip(types).filter(|(it, _)| it.literal().is_none() && it.variable().is_none());
            found.extend(computed.map(|(written, expected)| Argument { symbol, written, expected }));
        }
        if !matches!(*expression.kind, Kind::Call(Function::If(_), _)) && !expression.is_total() {
            expression.operands().for_each(|operand| self.loose_arguments(operand, found));
        }
    }

    fn arguments_in(self, expressions: impl IntoIterator<Item = &'a Expression>) -> Vec<Argument<'a>> {
        let mut found = Vec::new();
        expressions.into_iter().for_each(|it| self.loose_arguments(it, &mut found));
        found
    }

    pub(super) fn lost_rows(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        table.rows.iter().filter(|_| table.policy.demands()).filter_map(move |row| self.lost_row(table, row))
    }

    fn lost_row(self, table: &RuleTable, row: &'a Row) -> Option<Diagnostic> {
        let mut cells = Vec::new();
        row.outputs.iter().flatten().for_each(|test| cell_tests(test, &mut cells));
        let listed_parts = |cell: &'a Expression| {
            if let Kind::Or(parts) = &*cell.kind { &parts[..] } else { std::slice::from_ref(cell) }
        };
        let parts: Vec<&Expression> = cells.into_iter().flat_map(listed_parts).collect();
        let arguments: Vec<Vec<Argument>> = parts.iter().map(|&part| self.arguments_in([part])).collect();
        let mut used: Vec<usize> = arguments.iter().flatten().flat_map(|it| it.written.variables()).collect();
        if parts.len() < 2 || used.is_empty() {
            return None;
        }
        used.extend(
            row.conditions
                .iter()
                .filter(|it| it.symbols().iter().all(|it| self.model.data[it.0].is_some()))
                .flat_map(Expression::variables),
        );
        used.sort_unstable();
        used.dedup();
        let in_conditions = self.arguments_in(&row.conditions);
        let (values, part, argument) = self.combinations(&table.variables, &used).into_iter().find_map(|values| {
            let is_outside =
                |it: &&Argument| self.known(it.written, &values).is_some_and(|value| !it.expected.contains(&value));
            let is_off = row.conditions.iter().any(|it| self.known(it, &values) == Some(Value::Bool(false)));
            let outside: Vec<_> =
                arguments.iter().map(|arguments| arguments.iter().find(is_outside).copied()).collect();
            let is_partly_lost =
                !is_off && in_conditions.iter().find(is_outside).is_none() && outside.iter().any(Option::is_none);
            let (part, argument) =
                parts.iter().zip(outside).find_map(|(part, it)| Some((*part, it?))).filter(|_| is_partly_lost)?;
            Some((values, part, argument))
        })?;
        let named = argument
            .written
            .variables()
            .into_iter()
            .map(|it| format!("{} is {}", table.variables[it].name, values[it]));
        let (written, named) = (print(argument.written, &self.model.glossary, &table.variables), listed(named, "and"));
        let message = format!(
            "When {named}, {written} is outside {}, so the whole row is dropped there, and its other parts with it.",
            argument.expected.name
        );
        let warning = Diagnostic::warning(message).at(part.place);
        let is_plain = row.outputs.iter().flatten().all(|it| !it.span.is_empty() && !matches!(*it.kind, Kind::Or(_)));
        Some(match self.guarded_headers(table, &parts, &arguments) {
            _ if is_plain => {
                warning.hint("In rows of their own, the other outputs would still hold there.").fix(Fix::SplitRow)
            }
            Some(fix) => {
                warning.hint("With an \"if\" in the header, that part can fail there and leave the others.").fix(fix)
            }
            None => warning.hint("Give that value a row of its own, and leave it out of this one."),
        })
    }

    /// Makes each header that can leave a range null there, so that no test of it holds.
    fn guarded_headers(self, table: &RuleTable, parts: &[&Expression], arguments: &[Vec<Argument>]) -> Option<Fix> {
        let mut steps = Vec::new();
        for (part, arguments) in parts.iter().zip(arguments).filter(|(_, arguments)| !arguments.is_empty()) {
            let header = Place { row: HEADER_ROW as u32, ..part.place };
            let inside = |it: &Argument| {
                let Domain::Span(first, last) = it.expected.domain else { return None };
                let written = print(it.written, &self.model.glossary, &table.variables);
                let [first, last] = [first, last].map(|end| it.expected.base.value(end.into()));
                let combinations = self.combinations(&table.variables, &it.written.variables());
                let reached: Vec<Value> =
                    combinations.iter().filter_map(|values| self.known(it.written, values)).collect();
                let low = reached.iter().any(|value| *value < first).then(|| format!("{written} >= {first}"));
                let high = reached.iter().any(|value| *value > last).then(|| format!("{written} <= {last}"));
                (it.written.place == header).then(|| low.into_iter().chain(high).collect::<Vec<_>>())
            };
            let conditions = arguments.iter().map(inside).collect::<Option<Vec<_>>>()?.concat().join(" and ");
            let guarded = format!("if {conditions} then {} else null", self.document.text(header).trim());
            steps.extend((!conditions.is_empty()).then_some((header, Fix::Replace(guarded))));
        }
        let has_alternatives = self.document.table(table.id)?.output_columns().any(|column| {
            self.document.text(Place::new(table.id, HEADER_ROW, column)).trim().eq_ignore_ascii_case("or")
        });
        (has_alternatives && !steps.is_empty())
            .then(|| Fix::Several { label: "Guard the headers with \"if\"".to_owned(), steps })
    }

    /// The solver can get round a constraint on `w of x` by choosing an x for which there is no w.
    pub(super) fn unknowns_outside_types(self, table: &'a RuleTable) -> Option<Diagnostic> {
        let rows = table.rows.iter().filter(|_| table.policy.demands());
        let arguments = self.arguments_in(rows.flat_map(|row| row.outputs.iter().flatten()));
        let glossary = &self.model.glossary;
        arguments.into_iter().find_map(|it| {
            let (unknown, _) = it.written.application().filter(|(unknown, _)| self.model.data[unknown.0].is_none())?;
            let own = &glossary[glossary[unknown].result];
            let stray = own.values().take(it.expected.size()? + 1).find(|value| !it.expected.contains(value));
            let example = stray
                .map(|value| value.to_string())
                .or(own.size().is_none().then(|| format!("outside {}", it.expected.name)))?;
            // A table that sets or tests it may keep it within the type.
            let headers = |table: &'a RuleTable| table.outputs.iter().map(|it| &it.header).chain(&table.inputs);
            if self
                .model
                .tables
                .iter()
                .flat_map(headers)
                .any(|it| it.application().is_some_and(|(it, _)| it == unknown))
            {
                return None;
            }
            let message = format!(
                "\"{}\" can be {example}, for which there is no \"{}\". The row then demands nothing.",
                glossary[unknown].name, glossary[it.symbol].name
            );
            let retype = (
                Place { column: glossary[unknown].place.column + 1, ..glossary[unknown].place },
                Fix::Replace(it.expected.name.clone()),
            );
            let label = format!("Make its type {}", it.expected.name);
            let warning = Diagnostic::warning(message)
                .at(it.written.place)
                .hint(format!("If it is always one of those, give it the type {}.", it.expected.name));
            Some(warning.fix(Fix::Several { label, steps: vec![retype] }))
        })
    }
}
