//! Reads the decision and constraint tables.

use std::collections::BTreeMap;

use super::demands::Demands;
use super::headers::{self, check_split, defining_output, header_text, variable_header};
use super::{filled_rows, lists, weights};
use crate::document::{Diagnostic, DiagnosticKind, HEADER_ROW, Place, Policy, Table, TableKind};
use crate::language::syntax::{Parser, Scope, Typed};
use crate::language::typed::{Comparison, Expression, Kind, Model, Output, Row, RuleTable, TypeId};
use crate::values::spelling::{Spelling, list_as_number};
use crate::values::text::{self, listed};
use crate::values::{Base, Value};

/// Explaining a mistake costs far more than reading a cell, and a long list of them helps nobody.
const MOST_MISTAKES_PER_TABLE: usize = 100;

pub(super) fn read(tables: &[&Table], scope: Scope, report: &mut Vec<Diagnostic>) -> Vec<RuleTable> {
    let rule_tables = tables.iter().filter(|table| {
        table.kind == TableKind::Rules && !matches!(table.policy(), Some(Policy::Data | Policy::Tests))
    });
    rule_tables.filter_map(|table| read_table(table, scope, report)).collect()
}

fn read_table(table: &Table, scope: Scope, report: &mut Vec<Diagnostic>) -> Option<RuleTable> {
    let policy = policy(table).map_err(|mistake| report.push(mistake)).ok()?;
    let weight_column = weights::column(table, scope.glossary);
    let without_weights = weight_column.map(|column| weights::set_aside(table, column));
    let table = without_weights.as_ref().unwrap_or(table);
    weight_column.is_none().then(|| weights::warn_of_name(table, report));
    let (variables, broken) = headers::variables(table, scope.glossary, report);
    if !check_split(table, report) || !broken.is_empty() {
        return None;
    }
    let all_variables = headers::all_variables(table, scope.glossary);
    let mut reader = Reader {
        table,
        policy,
        scope: Scope { variables: &variables, is_standard: table.is_standard(), ..scope },
        report,
        counted_types: BTreeMap::new(),
        spellings: BTreeMap::new(),
    };
    let inputs: Vec<Typed> = table.input_columns().filter_map(|column| reader.input(column)).collect();
    let demands = policy.demands().then(|| Demands::read(&mut reader, &all_variables)).flatten();
    let outputs: Vec<(Output, Option<TypeId>)> = match demands {
        Some(_) => {
            let header = Expression::new(
                Kind::Literal(Value::Bool(true)),
                table.place(HEADER_ROW, table.output_columns().start),
                0..0,
            );
            vec![(Output { header, default: None }, None)]
        }
        None => table.output_columns().filter_map(|column| reader.output(column)).collect(),
    };
    let (mut rows, before) = (Vec::new(), reader.report.len());
    for row in filled_rows(table) {
        if reader.report.iter().skip(before).filter(|it| it.is_error()).count() >= MOST_MISTAKES_PER_TABLE {
            let message = format!(
                "The rows from here on are not checked until the first {MOST_MISTAKES_PER_TABLE} mistakes are mended."
            );
            reader.report.push(Diagnostic::error(message).at(table.place(row, 0)));
            break;
        }
        let (otherwise, tested): (Vec<&Typed>, Vec<_>) = inputs.iter().partition(|it| reader.says_otherwise(row, it));
        let conditions = tested.into_iter().filter_map(|subject| reader.test(row, subject)).collect();
        let outputs = match &demands {
            Some(demands) => vec![demands.of_row(&mut reader, row)],
            None => outputs.iter().map(|(output, type_id)| reader.output_cell(row, output, *type_id)).collect(),
        };
        let weight = weight_column.and_then(|column| reader.weight(table.place(row, column)));
        rows.push(Row { place: table.place(row, 0), conditions, outputs, weight, is_otherwise: !otherwise.is_empty() });
    }
    rows.sort_by_key(|row| row.is_otherwise);
    let inputs = inputs.into_iter().map(|input| input.expression).filter(|input| input.variable().is_none()).collect();
    let outputs = outputs.into_iter().map(|(output, _)| output).collect();
    let mut read = RuleTable {
        id: table.id,
        title: table.title(),
        policy,
        is_standard: table.is_standard(),
        variables,
        inputs,
        outputs,
        rows,
    };
    if matches!(policy, Policy::Priority | Policy::OutputOrder) {
        lists::sort_by_priority(&mut read, scope.glossary, report);
    }
    Some(read)
}

fn policy(table: &Table) -> Result<Policy, Diagnostic> {
    let corner = text::plain(table.text(HEADER_ROW, 0));
    let error = |message: String| Diagnostic::error(message).at(table.place(HEADER_ROW, 0));
    let choices = format!(
        "Use {}.",
        listed(Policy::SUPPORTED.map(|policy| format!("{} ({})", policy.code(), policy.name().to_lowercase())), "or")
    );
    match table.policy() {
        Some(Policy::Logic) => Err(error("The hit policy FO (raw logic) is not supported.".to_owned())
            .hint("Write the rule as a constraint table (E*).")),
        Some(policy) => Ok(policy),
        None if corner.is_empty() => {
            Err(error("This table needs a hit policy in this corner.".to_owned()).hint(choices))
        }
        None => {
            let error = error(format!("\"{corner}\" is not a hit policy."));
            let is_meant = |policy: &Policy| {
                policy.name().eq_ignore_ascii_case(&corner)
                    || *policy == Policy::Constraint && corner.starts_with(['E', 'e'])
            };
            Err(match Policy::SUPPORTED.into_iter().find(is_meant) {
                Some(meant) => error.did_you_mean(meant.code()),
                None => error.hint(choices),
            })
        }
    }
}

pub(super) struct Reader<'a> {
    pub table: &'a Table,
    policy: Policy,
    pub scope: Scope<'a>,
    pub report: &'a mut Vec<Diagnostic>,
    /// By header.
    counted_types: BTreeMap<Place, TypeId>,
    /// By column.
    spellings: BTreeMap<u32, Spelling>,
}

impl<'a> Reader<'a> {
    pub fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|mistake| self.report.push(mistake)).ok()
    }

    /// Parses a cell, in standard form if it holds only numbers or a date as people write them.
    pub fn parse<T>(
        &mut self,
        place: Place,
        type_id: Option<TypeId>,
        is_test: bool,
        read: impl Fn(&mut Parser) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let (table, row, column) = (self.table, place.row as usize, place.column as usize);
        let (typed, base) = (table.text(row, column), type_id.map_or(Base::Text, |it| self.scope.glossary[it].base));
        let is_plain_whole = |end: &str| {
            end.trim_start_matches(['<', '>', '=', '[', '(', ' ', '-'])
                .trim_end_matches([']', ')'])
                .bytes()
                .all(|byte| byte.is_ascii_digit())
        };
        let is_number_cell = table.cell(row, column).is_some_and(|cell| cell.stored.is_number());
        self.warn_of_commas(place, typed);
        if !base.is_ordered()
            || self.scope.is_standard
            || is_number_cell
            || base.is_numeric() && typed.split("..").all(is_plain_whole)
        {
            return read(&mut Parser::new(self.scope, typed, place));
        }
        let (spelling, cell) =
            (*self.spellings.entry(place.column).or_insert_with(|| table.spelling(column)), text::plain(typed));
        let standard = if is_test { spelling.standard_tests(&cell, base) } else { spelling.standard(&cell, base) }
            .map_err(Diagnostic::from);
        let standard = standard.map_err(|mistake| mistake.at(place))?.filter(|standard| *standard != cell);
        if let Some(number) = list_as_number(&cell, base).filter(|_| is_test && standard.is_none()) {
            let warning = Diagnostic::warning(format!("\"{cell}\" is read as a list, not as the number {number}."));
            self.report.push(
                warning
                    .at(place)
                    .hint(format!("Write {number} for the number, or a space after each comma for the list.")),
            );
        }
        let read = read(&mut Parser::new(self.scope, standard.as_deref().unwrap_or(typed), place));
        read.map_err(
            |mistake| if standard.is_some() { Diagnostic { span: None, fix: None, ..mistake } } else { mistake },
        )
    }

    pub fn input(&mut self, column: usize) -> Option<Typed> {
        let (header, place) = (header_text(self.table, column, self.report)?, self.table.place(HEADER_ROW, column));
        if let Some(index) = self.scope.variables.iter().position(|variable| variable.place == place) {
            let expression = Expression::new(Kind::Variable(index), place, 0..header.len());
            return Some(Typed { expression, type_id: Some(self.scope.variables[index].type_id) });
        }
        let input = self.keep(headers::expression(self.table, column, header, self.scope))?;
        self.warn_of_arguments(&input.expression);
        Some(input)
    }

    fn output(&mut self, column: usize) -> Option<(Output, Option<TypeId>)> {
        let (header, place) = (header_text(self.table, column, self.report)?, self.table.place(HEADER_ROW, column));
        let read = if self.policy.demands() {
            headers::expression(self.table, column, header, self.scope)
                .map(|typed| (Output { header: typed.expression, default: None }, typed.type_id))
        } else if let Some(mistake) = self.only_for_constraints(header) {
            Err(mistake.at(place))
        } else {
            defining_output(self.table, column, header, self.scope).map(|(output, result)| (output, Some(result)))
        };
        let (output, result) = self.keep(read)?;
        self.warn_of_arguments(&output.header);
        if self.policy.aggregates() && result.is_some_and(|it| !can_total(self.policy, self.scope.glossary[it].base)) {
            let message =
                format!("A {} table gives a number, and \"{}\" is not one.", self.policy.code(), text::plain(header));
            return self.keep(Err(Diagnostic::error(message).at(place)));
        }
        Some((output, result))
    }

    fn only_for_constraints(&self, header: &str) -> Option<Diagnostic> {
        let (_, rest) = headers::quantifier(header, self.scope.glossary);
        let is_variable = variable_header(&rest, self.scope.glossary)
            .is_some_and(|(_, name)| self.scope.variable_named(&name).is_none());
        let mistake = Diagnostic::error(
            "Only a constraint table (E*) can have a variable, \"some\" or \"or\" among its outputs.",
        );
        (is_variable || rest.eq_ignore_ascii_case("or"))
            .then(|| mistake.hint("If this column is an input, merge the title over it."))
    }

    /// A value or a name wins over the word.
    fn says_otherwise(&self, row: usize, subject: &Typed) -> bool {
        let cell = self.table.text(row, subject.expression.place.column as usize).trim();
        let is_taken = || {
            subject.type_id.is_some_and(|it| self.scope.value_in(it, cell).is_some())
                || self.scope.glossary.symbol_named(cell).is_some()
                || self.scope.variable_named(cell).is_some()
        };
        let is_allowed = matches!(self.policy, Policy::Unique | Policy::Any | Policy::First) && !self.scope.is_standard;
        cell.eq_ignore_ascii_case("otherwise") && is_allowed && !is_taken()
    }

    pub fn test(&mut self, row: usize, subject: &Typed) -> Option<Expression> {
        let test = self.parse(
            self.table.place(row, subject.expression.place.column as usize),
            subject.type_id,
            true,
            |parser| parser.test(subject),
        );
        let test = self.keep(test)??;
        if let (Kind::Compare(Comparison::Equal, tested, value), Some(type_id)) = (&*test.kind, subject.type_id)
            && *tested == subject.expression
        {
            self.warn_if_outside(value, type_id, "this can never hold");
        }
        self.warn_of_arguments(&test);
        Some(test)
    }

    fn output_cell(&mut self, row: usize, output: &Output, type_id: Option<TypeId>) -> Option<Expression> {
        if self.policy.demands() {
            return self.test(row, &Typed { expression: output.header.clone(), type_id });
        }
        let (place, policy) = (self.table.place(row, output.header.place.column as usize), self.policy);
        if text::is_dash(self.text(place)) {
            return None;
        }
        let expected = type_id.filter(|_| policy != Policy::Count);
        let value = self.parse(place, expected, false, |parser| read_output(parser, expected, policy));
        let value = self.keep(value)?;
        let value = self.same_kind_as_column(value, output);
        let value = self.keep(value)?;
        self.warn_of_arguments(&value);
        if let Some(type_id) = type_id.filter(|_| self.policy != Policy::Count) {
            self.warn_of_division(&value, type_id);
            if self.policy.decides() {
                self.warn_if_outside(&value, type_id, "there is no solution in which this row applies");
            }
        }
        Some(value)
    }

    /// A C# column takes any type, but counting numbers together with texts is surely a slip.
    fn same_kind_as_column(&mut self, value: Typed, output: &Output) -> Result<Expression, Diagnostic> {
        let kind = |it: TypeId| Some(self.scope.glossary[it].base).filter(|base| !base.is_numeric());
        let Some(own) = value.type_id.filter(|_| self.policy == Policy::Count && !self.scope.is_standard) else {
            return Ok(value.expression);
        };
        let first = *self.counted_types.entry(output.header.place).or_insert(own);
        if kind(first) == kind(own) {
            return Ok(value.expression);
        }
        let message = format!(
            "This is {}, but the column counts {}.",
            self.scope.describe_type(own),
            self.scope.describe_type(first)
        );
        Err(Diagnostic::error(message).at(value.expression.place))
    }

    pub fn text(&self, place: Place) -> &str {
        self.table.text(place.row as usize, place.column as usize)
    }
}

/// Durations add up, and anything in order has a least and a greatest.
fn can_total(policy: Policy, base: Base) -> bool {
    match (policy, base.temporal()) {
        (Policy::Sum, Some(kind)) => kind.limits().is_none(),
        (Policy::Count, _) => base.is_numeric(),
        _ => base.is_ordered(),
    }
}

fn read_output(parser: &mut Parser, expected: Option<TypeId>, policy: Policy) -> Result<Typed, Diagnostic> {
    let source = parser.source();
    let tokens = usize::from(source.token(0) == "=")..source.tokens.len();
    let is_test = Comparison::parse(source.token(tokens.start)).is_some()
        || source.is_keyword(0, "not") && source.token(1) != "("
        || source.is_keyword(0, "not") && expected != Some(TypeId::BOOLEAN)
        || source.is_keyword(0, "between")
        || parser.range(source.all()).is_some() && source.token(1) != "(";
    parser.expression(tokens, expected).map_err(|mistake| {
        if !is_test || mistake.kind == DiagnosticKind::Unsupported {
            return mistake;
        }
        let message = format!("An output of a {} table is one value, and this is a test.", policy.code());
        Diagnostic { message, span: None, fix: None, ..mistake }
            .hint("To limit a value without setting it, use a constraint table (E*).")
    })
}

/// Two headers that can cover the same entry must not give it different defaults.
pub(super) fn check_defaults(model: &Model, report: &mut Vec<Diagnostic>) {
    for columns in model.defining_columns() {
        let with_defaults: Vec<_> = columns
            .iter()
            .filter(|it| it.table.policy.decides())
            .filter_map(|it| Some((it, it.output().default.as_ref()?)))
            .collect();
        for (index, (later, value)) in with_defaults.iter().enumerate() {
            let differ = |(a, b): (&Expression, &Expression)| a.literal().zip(b.literal()).is_some_and(|(a, b)| a != b);
            let clashes = |(earlier, other): &&(&crate::language::typed::Column, _)| {
                other != value && !earlier.arguments().iter().zip(later.arguments()).any(differ)
            };
            if let Some((earlier, other)) = with_defaults[..index].iter().find(clashes) {
                let message = format!("The default here is {value}, but \"{}\" makes it {other}.", earlier.table.title);
                report.push(Diagnostic::error(message).at(later.output().header.place));
            }
        }
    }
}
