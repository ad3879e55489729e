//! Reads the data tables into facts.

use smallvec::SmallVec;

use super::data_columns::{self, DataColumn};
use super::declaring::whole_data_table;
use super::headers::{check_split, header_text, unknown_type, variables};
use super::{data_ranges, data_tables, filled_rows, linked, today};
use crate::document::{Diagnostic, DiagnosticKind, Fix, HEADER_ROW, Place, Table};
use crate::language::syntax::{ListItem, Scope, read_plain_value, split_list};
use crate::language::typed::{Data, Domain, Expression, Fact, Glossary, Kind, Output, SymbolId, Type, TypeId};
use crate::values::spelling::Spelling;
use crate::values::text::{self, first_few, nearest};
use crate::values::{Base, Value};

/// Lists in several input cells multiply.
const MOST_FACTS_PER_ROW: usize = 5_000_000;
/// A suggestion searches the whole type, so only the first mistakes get one.
const MOST_SUGGESTIONS: usize = 50;

type Values = SmallVec<[Value; 1]>;

pub(super) struct Reader<'a> {
    pub glossary: &'a Glossary,
    pub report: &'a mut Vec<Diagnostic>,
    pub data: Vec<Option<Data>>,
    pub defaults: Vec<Option<(Value, Place)>>,
    /// Symbols with a broken cell, which would otherwise be reported again as incomplete.
    pub damaged: Vec<bool>,
    /// The empty cells of grids of crosses. Each says No, unless another cell says otherwise.
    pub blanks: Vec<Vec<Fact>>,
    /// Of the columns of the table in hand, each found when first needed.
    spellings: Vec<Option<Spelling>>,
}

pub(super) fn read(
    tables: &[&Table],
    scope: Scope,
    must_be_complete: bool,
    report: &mut Vec<Diagnostic>,
) -> Vec<Option<Data>> {
    let count = scope.glossary.symbols.len();
    let mut reader = Reader {
        glossary: scope.glossary,
        report,
        data: vec![None; count],
        defaults: vec![None; count],
        blanks: vec![Vec::new(); count],
        spellings: Vec::new(),
        damaged: vec![!must_be_complete; count],
    };
    for table in data_tables(tables) {
        let earlier = reader.report.len();
        reader.read_table(table, scope);
        // Declaring one header alone would only uncover the next.
        let whole = std::cell::LazyCell::new(|| whole_data_table(table, scope));
        let declares = |it: &&mut Diagnostic| {
            matches!(it.fix, Some(Fix::Declare { .. })) && table.output_columns().len() + table.inputs > 1
        };
        reader.report[earlier..].iter_mut().filter(declares).for_each(|it| it.fix = Some(whole.clone()));
    }
    linked::plans(tables, scope.glossary, reader.report).iter().for_each(|plan| reader.read_linked(plan));
    for symbol in scope.glossary.symbol_ids() {
        reader.drop_repeats(symbol);
        reader.add_blanks(symbol);
        reader.complete(symbol);
    }
    reader.data
}

/// The items of a plain data cell, each with its value if it reads as one. Only input cells hold lists and ranges.
pub(super) fn values_in<'a>(
    cell: &'a str,
    it: &'a Type,
    is_input: bool,
) -> impl Iterator<Item = (&'a str, Option<Value>)> {
    let listed = move |text: &str| match &it.domain {
        Domain::Listed(values) if it.base == Base::Text => values.get(text).cloned(),
        _ => None,
    };
    let is_list = is_input && cell.contains(',') && listed(cell).is_none();
    let whole = (!is_list && !matches!(cell, "" | "-")).then_some(ListItem { text: cell, offset: 0 });
    let items = is_list.then(|| split_list(cell)).into_iter().flatten().chain(whole);
    items.flat_map(move |item| {
        let null = || (!is_input && item.text.eq_ignore_ascii_case("null")).then_some(Value::Null);
        let known = listed(item.text).or_else(null);
        let range = (is_input && known.is_none()).then(|| data_ranges::values(item.text, it)).flatten();
        let single = range.is_none().then(|| known.or_else(|| read_plain_value(item.text, it.base)));
        range.into_iter().flatten().map(Some).chain(single).map(move |value| (item.text, value))
    })
}

impl Reader<'_> {
    fn read_table(&mut self, table: &Table, scope: Scope) {
        if !check_split(table, self.report) {
            return;
        }
        let (variables, mut broken) = variables(table, self.glossary, self.report);
        for column in table.input_columns() {
            let is_read =
                broken.contains(&column) || variables.iter().any(|variable| variable.place.column as usize == column);
            if let Some(header) = header_text(table, column, self.report).filter(|_| !is_read) {
                self.report.push(self.not_a_variable(header).at(table.place(HEADER_ROW, column)));
                broken.push(column);
            }
        }
        if !broken.is_empty() {
            return;
        }
        let scope = Scope { variables: &variables, ..scope };
        self.spellings = vec![None; table.width()];
        let outputs: Vec<Output> =
            table.output_columns().filter_map(|column| self.output(table, column, scope)).collect();
        let mut inputs: Vec<Values> = Vec::new();
        for row in filled_rows(table) {
            inputs.clear();
            inputs.extend(
                variables
                    .iter()
                    .map(|variable| self.cell(table, row, variable.place.column as usize, variable.type_id, true)),
            );
            for output in &outputs {
                self.add_facts(table, row, output, &inputs);
            }
        }
    }

    fn not_a_variable(&self, header: &str) -> Diagnostic {
        let name = text::plain(header);
        if self.glossary.type_named(&name).is_some() {
            return Diagnostic::error(format!("Two inputs of the type {name} need names of their own."))
                .did_you_mean(&format!("{name} called other"));
        }
        let mistake = unknown_type(header, &name, self.glossary);
        if mistake.hint.is_some() {
            mistake
        } else {
            mistake.hint("Each input of a data table is a type, such as \"Country\" or \"Country called c\".")
        }
    }

    fn output(&mut self, table: &Table, column: usize, scope: Scope) -> Option<Output> {
        header_text(table, column, self.report).filter(|header| !today::is_today(header))?;
        let output = match data_columns::read(table, column, scope).map_err(|mistake| self.report.push(mistake)).ok()? {
            DataColumn::Written(output) | DataColumn::Short(output) => output,
            DataColumn::Grid(symbol) => self.grid_output(table, column, symbol)?,
        };
        let ((symbol, arguments), place) = (output.header.application()?, output.header.place);
        if let Some(computed) =
            arguments.iter().find(|argument| argument.variable().is_none() && argument.literal().is_none())
        {
            let mistake =
                Diagnostic::error("In a data table, an argument is one of the input columns or a plain value.");
            self.report.push(mistake.at(place).spanning(computed.text_span()));
            return None;
        }
        self.data[symbol.0].get_or_insert_default().headers.push(place);
        if let Some(default) = &output.default {
            self.defaults[symbol.0] = Some((default.clone(), place));
        }
        Some(output)
    }

    fn grid_output(&mut self, table: &Table, column: usize, symbol: SymbolId) -> Option<Output> {
        let (across, place) = (self.glossary[symbol].arguments[1], table.place(HEADER_ROW, column));
        // The headers tell each other how they are spelled.
        self.spellings[column] = Some(table.header_spelling());
        let value = self.cell(table, HEADER_ROW, column, across, false).pop();
        self.spellings[column] = None;
        self.damaged[symbol.0] |= value.is_none();
        let arguments = [Kind::Variable(0), Kind::Literal(value?)].map(|it| Expression::new(it, place, 0..0));
        Some(Output { header: Expression::new(Kind::Apply(symbol, arguments.into()), place, 0..0), default: None })
    }

    /// Empty when the cell is blank or wrong.
    fn cell(&mut self, table: &Table, row: usize, column: usize, type_id: TypeId, is_input: bool) -> Values {
        let (typed, it) = (table.text(row, column), &self.glossary[type_id]);
        let mut cell = text::plain(typed);
        let mut values = Values::new();
        let is_number_cell = table.cell(row, column).is_some_and(|it| it.stored.is_number());
        let may_be_list = is_input && it.base.is_numeric() && cell.contains(',') && !cell.contains(",00");
        if it.base.is_ordered() && !(is_number_cell || may_be_list || cell.bytes().all(|byte| byte.is_ascii_digit())) {
            let spelling = self.spellings[column].get_or_insert_with(|| table.spelling(column));
            match spelling.standard(&cell, it.base) {
                Ok(standard) => cell = standard.map_or(cell, Into::into),
                Err(doubt) => {
                    self.report.push(Diagnostic::from(doubt).at(table.place(row, column)));
                    return values;
                }
            }
        }
        if is_input && matches!(&*cell, "" | "-") {
            self.report.push(
                Diagnostic::error(format!("This row needs a value of {}.", it.name)).at(table.place(row, column)),
            );
        }
        for (item, value) in values_in(&cell, it, is_input) {
            match value {
                Some(value) if value.is_null() || it.contains(&value) => values.push(value),
                _ => {
                    let mistake = self.outside_type(item, value, it).at(table.place(row, column));
                    self.report.push(match typed.find(item) {
                        Some(start) => mistake.spanning(start..start + item.len()),
                        None => Diagnostic { fix: mistake.fix.clone().filter(|_| item == cell), ..mistake },
                    });
                    return Values::new();
                }
            }
        }
        values
    }

    pub fn outside_type(&self, item: &str, value: Option<Value>, it: &Type) -> Diagnostic {
        let has = format!("{} has {}.", it.name, it.describe_values());
        let outside =
            |message: String| Diagnostic::error(message).of_kind(DiagnosticKind::OutsideType(it.name.clone()));
        match (value, it.place) {
            (None, _) if it.base == Base::Boolean => Diagnostic::error(format!("\"{item}\" is not Yes or No."))
                .hint("Write Yes, x, Y or 1 for Yes, and No, N or 0 for No."),
            (None, _) if let Base::Temporal(kind) = it.base => {
                let is_serial = item.parse::<f64>().is_ok();
                let format =
                    if is_serial { " If a formula gave this number, give its cell a date or time format." } else { "" };
                Diagnostic::error(format!("\"{item}\" is not a {}.", kind.noun())).hint(kind.hint() + format)
            }
            (None, _) => {
                Diagnostic::error(format!("\"{item}\" is not a number.")).hint("A data table holds plain values.")
            }
            (Some(_), None) => Diagnostic::error(format!("{item} is not a whole number."))
                .hint("Use the type Real to allow fractions."),
            (Some(Value::Text(text)), Some(values)) => {
                let mistake = outside(format!("\"{text}\" is not a value of {}.", it.name));
                match (self.report.len() < MOST_SUGGESTIONS)
                    .then(|| nearest(&text, it.values().map(|value| value.to_cell_text())))
                    .flatten()
                {
                    Some(similar) => mistake.did_you_mean(&similar),
                    None => mistake.hint(has).fix(Fix::AddValue { values, value: text.to_string() }),
                }
            }
            (Some(_), Some(_)) => outside(format!("{item} is not a value of {}.", it.name)).hint(has),
        }
    }

    fn add_facts(&mut self, table: &Table, row: usize, output: &Output, inputs: &[Values]) {
        let Some((symbol, arguments)) = output.header.application() else { return };
        let (column, mistakes) = (output.header.place.column as usize, self.report.len());
        let place = table.place(row, column);
        let value = self.cell(table, row, column, self.glossary[symbol].result, false).pop();
        let may_be_empty = self.glossary[symbol].is_optional && output.default.is_none();
        let value = value.or(may_be_empty.then_some(Value::Null));
        let combinations = inputs.iter().fold(1, |count: usize, values| count.saturating_mul(values.len()));
        if combinations > MOST_FACTS_PER_ROW {
            self.report.push(Diagnostic::error("The lists in this row make too many combinations.").at(place));
        } else if self.glossary[symbol].is_relation && value == Some(Value::Null) {
            self.report.push(Diagnostic::error("A relation or Boolean is Yes or No, never null.").at(place));
        }
        self.damaged[symbol.0] |= combinations == 0 || self.report.len() > mistakes;
        let is_uncrossed =
            value.is_none() && self.glossary[symbol].is_relation && arguments.iter().any(|it| it.literal().is_some());
        let value = value.or(is_uncrossed.then_some(Value::Bool(false)));
        let (Some(value), Some(data), true) = (value, &mut self.data[symbol.0], self.report.len() == mistakes) else {
            return;
        };
        let facts = if is_uncrossed { &mut self.blanks[symbol.0] } else { &mut data.facts };
        for combination in 0..combinations {
            let chosen = |variable: usize| {
                let stride: usize = inputs[variable + 1..].iter().map(Values::len).product();
                &inputs[variable][combination / stride % inputs[variable].len()]
            };
            let values =
                || arguments.iter().filter_map(|argument| argument.variable().map(chosen).or(argument.literal()));
            let Some(entry) = self.glossary.entry(symbol, values()) else {
                let message =
                    format!("\"{}\" has an argument outside its type.", self.glossary[symbol].applied_to(values()));
                self.damaged[symbol.0] = true;
                return self.report.push(Diagnostic::error(message).at(place));
            };
            facts.push(Fact { entry, value: value.clone(), place });
        }
    }

    fn drop_repeats(&mut self, symbol: SymbolId) {
        let Some(data) = &mut self.data[symbol.0] else { return };
        data.facts.sort_by_key(|fact| fact.entry);
        data.facts.dedup_by(|later, first| {
            if later.entry == first.entry && later.value != first.value {
                let name = self.glossary.entry_name(symbol, later.entry);
                let table = if later.place.table == first.place.table { "" } else { " of another table" };
                let message = format!(
                    "\"{name}\" is {} here, but {} in row {}{table}.",
                    later.value,
                    first.value,
                    first.place.row - 1
                );
                self.report.push(Diagnostic::error(message).at(later.place));
            }
            later.entry == first.entry
        });
    }

    /// So that a conflict or a trace lands on the very cell.
    fn add_blanks(&mut self, symbol: SymbolId) {
        let Some(data) = self.data[symbol.0].as_mut().filter(|_| !self.blanks[symbol.0].is_empty()) else { return };
        data.facts.append(&mut self.blanks[symbol.0]);
        data.facts.sort_by_key(|fact| fact.entry);
        data.facts.dedup_by_key(|fact| fact.entry);
    }

    /// Fills a function's missing entries with its default, or names them.
    fn complete(&mut self, symbol: SymbolId) {
        let count = self.glossary.entry_count(symbol);
        let Some(data) = &mut self.data[symbol.0] else { return };
        if self.glossary[symbol].is_relation
            || self.damaged[symbol.0]
            || data.facts.len() >= count
            || count > MOST_FACTS_PER_ROW
        {
            return;
        }
        let missing = (0..count).filter(|&entry| data.fact(entry).is_none());
        let is_lone_blank = self.glossary[symbol].is_optional && self.glossary[symbol].arguments.is_empty();
        let blank = is_lone_blank.then_some((Value::Null, data.headers[0]));
        if let Some((value, place)) = self.defaults[symbol.0].as_ref().or(blank.as_ref()) {
            let filled: Vec<Fact> = missing.map(|entry| Fact { entry, value: value.clone(), place: *place }).collect();
            data.facts.extend(filled);
            return data.facts.sort_by_key(|fact| fact.entry);
        }
        let name = &self.glossary[symbol].name;
        let arguments = missing.map(|entry| match &self.glossary.entry_arguments(symbol, entry)[..] {
            [only] => only.to_string(),
            several => format!("({})", several.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")),
        });
        let message = match self.glossary[symbol].arguments[..] {
            [] => format!("\"{name}\" is given no value."),
            _ => format!("\"{name}\" has no value for {}.", first_few(arguments, count - data.facts.len())),
        };
        let hint = "A data table must give a function all of its values. Fill them in, or write \"or null\" after its type. \
            To leave some to the solver, use a constraint table (E*).";
        self.report.push(Diagnostic::error(message).at(data.headers[0]).hint(hint));
    }
}
