//! Reads the headers that all rule and data tables share: variables, and outputs with their defaults.

use super::declaring::declaration;
use super::symbols::uncountable;
use crate::document::{Diagnostic, DiagnosticKind, Fix, GlossaryKind, HEADER_ROW, Policy, Split, TITLE_ROW, Table};
use crate::language::syntax::{Parser, Scope, Source, Typed};
use crate::language::typed::{Glossary, Output, TypeId, Variable};
use crate::values::Value;
use crate::values::text::{self, listed, nearest};

/// `Country` or `Country called c`, as the type's name and the variable's.
pub(crate) fn variable_header(header: &str, glossary: &Glossary) -> Option<(String, String)> {
    let source = Source::new(header);
    if glossary.symbol_named(&source.plain).is_some() {
        return None;
    }
    if glossary.type_named(&source.plain).is_some() {
        return Some((source.plain.to_string(), source.plain.to_string()));
    }
    let called = source.outside_brackets(source.all()).find(|&token| source.is_keyword(token, "called"))?;
    let (type_name, name) = (source.text(0..called), source.text(called + 1..source.tokens.len()));
    let is_part_of_a_name = glossary.symbols.iter().any(|symbol| symbol.name.contains(" called"));
    let is_variable = glossary.type_named(type_name).is_some() && !name.is_empty() || !is_part_of_a_name;
    is_variable.then(|| (type_name.to_owned(), name.to_owned()))
}

/// The table's variables, and the columns whose header was meant as one but is broken.
pub(crate) fn variables(
    table: &Table,
    glossary: &Glossary,
    report: &mut Vec<Diagnostic>,
) -> (Vec<Variable>, Vec<usize>) {
    let (mut variables, mut broken) = (Vec::<Variable>::new(), Vec::new());
    for column in table.input_columns().filter(|&column| !table.continues_previous_column(column)) {
        let (header, place) = (table.text(HEADER_ROW, column), table.place(HEADER_ROW, column));
        let Some((type_name, name)) = variable_header(header, glossary) else { continue };
        let is_taken = variables.iter().any(|variable| variable.name == name);
        let mistake = match glossary.type_named(&type_name) {
            None if quantifier(header, glossary).0 => {
                Diagnostic::error("\"some\" belongs among the outputs of a constraint table (E*).")
            }
            None => unknown_type(header, &type_name, glossary),
            Some(_) if is_taken && name == type_name => continue,
            Some(_) if is_taken => Diagnostic::error(format!("This table already has a variable called {name}."))
                .hint("Give each variable its own name."),
            Some(_) if !name.starts_with(char::is_alphabetic) => {
                Diagnostic::error("A name that starts with a letter must follow \"called\".")
            }
            Some(type_id) => {
                if glossary[type_id].size().is_none() {
                    report.push(uncountable(glossary, type_id).at(place));
                }
                variables.push(Variable { name, type_id, place });
                continue;
            }
        };
        report.push(mistake.at(place));
        broken.push(column);
    }
    (variables, broken)
}

#[derive(PartialEq)]
pub(crate) enum OutputRole {
    Test,
    Or,
    /// "For every", or `some`.
    Variable {
        index: usize,
        is_some: bool,
    },
    Broken(Diagnostic),
}

/// What each output column of a constraint table is. Adds the variables that they introduce.
pub(crate) fn output_roles(
    table: &Table,
    glossary: &Glossary,
    variables: &mut Vec<Variable>,
) -> Vec<(usize, OutputRole)> {
    let inputs = variables.len();
    // Another alternative may introduce the same variable again.
    let mut in_alternative = Vec::new();
    let mut role = |column: usize| {
        let (header, place) = (table.text(HEADER_ROW, column), table.place(HEADER_ROW, column));
        if text::keyword(header) == "or" {
            in_alternative.clear();
            return OutputRole::Or;
        }
        let (is_some, rest) = quantifier(header, glossary);
        let Some((type_name, name)) = variable_header(&rest, glossary) else { return OutputRole::Test };
        let Some(type_id) = glossary.type_named(&type_name) else {
            return OutputRole::Broken(unknown_type(header, &type_name, glossary).at(place));
        };
        let scope = Scope { glossary, names: &Default::default(), variables, is_standard: false };
        let known = scope.variable_named(&name);
        let is_taken = known.is_some_and(|index| index < inputs || in_alternative.contains(&index));
        let covers_nothing =
            column + 1 == table.output_columns().end || text::keyword(table.text(HEADER_ROW, column + 1)) == "or";
        let mistake = match known {
            Some(_) if (is_taken || covers_nothing) && text::plain(header) == type_name => return OutputRole::Test,
            Some(index) if is_taken || variables[index].type_id != type_id => {
                Diagnostic::error(format!("This table already has a variable called {name}."))
                    .hint(format!("Give each variable its own name, as in \"{type_name} called other\"."))
            }
            _ if glossary[type_id].size().is_none() => uncountable(glossary, type_id),
            _ => {
                let index = known.unwrap_or(variables.len());
                variables.extend(known.is_none().then_some(Variable { name, type_id, place }));
                in_alternative.push(index);
                return OutputRole::Variable { index, is_some };
            }
        };
        OutputRole::Broken(mistake.at(place))
    };
    table
        .output_columns()
        .filter(|&column| !table.continues_previous_column(column))
        .map(|column| (column, role(column)))
        .collect()
}

/// Whether a header starts with `some`, and the header without that or a "for every".
pub(crate) fn quantifier(header: &str, glossary: &Glossary) -> (bool, String) {
    let source = Source::new(header);
    let is_name = glossary.symbol_named(&source.plain).is_some();
    let start = [&["some"][..], &["every"], &["for", "every"]]
        .into_iter()
        .find(|words| !is_name && words.iter().enumerate().all(|(token, word)| source.is_keyword(token, word)));
    (start == Some(&["some"]), source.text(start.map_or(0, <[_]>::len)..source.tokens.len()).to_owned())
}

/// The variables of the inputs, then those that the outputs of a constraint table introduce.
pub(crate) fn all_variables(table: &Table, glossary: &Glossary) -> Vec<Variable> {
    let (mut variables, _) = variables(table, glossary, &mut Vec::new());
    if table.policy().is_some_and(Policy::demands) {
        output_roles(table, glossary, &mut variables);
    }
    variables
}

pub(super) fn unknown_type(header: &str, name: &str, glossary: &Glossary) -> Diagnostic {
    let error = Diagnostic::error(format!("There is no type \"{name}\"."));
    let error = match header.find(name).filter(|_| !name.is_empty()) {
        Some(start) => error.spanning(start..start + name.len()),
        None => return error,
    };
    match nearest(name, glossary.declared_types().map(|(_, it)| it.name.as_str())) {
        Some(similar) => error.did_you_mean(similar),
        None => error.fix(Fix::Declare {
            kind: GlossaryKind::Type,
            cells: vec![name.to_owned(), "String".to_owned(), "-".to_owned()],
        }),
    }
}

/// Says how the inputs were told from the outputs, where the title didn't. False if they can't be.
pub(super) fn check_split(table: &Table, report: &mut Vec<Diagnostic>) -> bool {
    let headers = listed(
        table.input_columns().map(|column| format!("\"{}\"", text::plain(table.text(HEADER_ROW, column)))),
        "and",
    );
    let inputs =
        if headers.is_empty() { "there are no inputs".to_owned() } else { format!("the inputs are {headers}") };
    let problem = match table.split {
        Split::Stated if !table.output_columns().is_empty() => return true,
        Split::Stated => Diagnostic::error("This table has no output column."),
        Split::ByColour => Diagnostic::warning(format!(
            "The title doesn't mark the inputs. From the header colours it was inferred that {inputs}."
        )),
        Split::ByMeaning => Diagnostic::warning(format!(
            "The title doesn't mark the inputs. From the cells it was inferred that {inputs}."
        )),
        Split::Unknown => {
            Diagnostic::error("The title doesn't mark the inputs, and the cells don't tell where the outputs start.")
        }
    };
    let is_usable = !problem.is_error();
    report.push(
        problem.at(table.place(TITLE_ROW, 0)).hint("Merge the title over the first column and the input columns. With no inputs, open the table in the studio and switch its columns to outputs."),
    );
    is_usable
}

/// `None` for a column that is wholly empty or only widens its neighbour.
pub(super) fn header_text<'a>(table: &'a Table, column: usize, report: &mut Vec<Diagnostic>) -> Option<&'a str> {
    let header = table.text(HEADER_ROW, column);
    let mut filled = table.body_rows().filter(|&row| text::is_blank(header) && !text::is_dash(table.text(row, column)));
    if let Some(first) = filled.clone().next() {
        let is_remark = column + 1 == table.width()
            && column > table.inputs + 1
            && filled.all(|row| crate::document::is_prose(table.text(row, column)));
        report.push(if is_remark {
            Diagnostic::warning("This column has no header, so it is taken for remarks.")
                .at(table.place(first, column))
                .hint("Head it \"Annotation\" if it is.")
        } else {
            Diagnostic::error("This column needs a header.").at(table.place(HEADER_ROW, column))
        });
    }
    (!text::is_blank(header) && !table.continues_previous_column(column)).then_some(header)
}

/// Reads a header that is an expression, offering to declare it if it is a new name.
pub(super) fn expression(table: &Table, column: usize, text: &str, scope: Scope) -> Result<Typed, Diagnostic> {
    Parser::new(scope, text, table.place(HEADER_ROW, column)).whole(None).map_err(|mistake| match mistake.fix {
        None if mistake.kind == DiagnosticKind::UnknownName(text::plain(text).into_owned()) => {
            let is_last = column + 1 == table.content_columns().end && table.policy() == Some(Policy::Preference);
            let hint =
                (is_last && column > table.inputs + 1).then(|| "A column of weights is headed \"Weight\".".to_owned());
            Diagnostic { hint: hint.or(mistake.hint), ..mistake }.fix(declaration(table, column, text, scope))
        }
        _ => mistake,
    })
}

/// Reads the header of a column that sets a symbol, with any `[default x]`.
pub(crate) fn defining_output(
    table: &Table,
    column: usize,
    header: &str,
    scope: Scope,
) -> Result<(Output, TypeId), Diagnostic> {
    let place = table.place(HEADER_ROW, column);
    let source = Source::new(header);
    let count = source.tokens.len();
    let opening = source.all().find(|&token| source.token(token) == "[" && source.is_keyword(token + 1, "default"));
    let opening = opening.filter(|_| source.token(count - 1) == "]");
    let name = opening.map_or(header, |opening| &header[..source.span(opening..opening + 1).start]);
    let applied = expression(table, column, name, scope)?.expression;
    let Some((symbol, _)) = applied.application() else {
        let message = format!("\"{}\" can't be set by a table.", text::plain(name));
        return Err(Diagnostic::error(message)
            .at(place)
            .hint("An output here is one function, constant, relation or Boolean of the glossary."));
    };
    let (result, mut default) = (scope.glossary[symbol].result, None);
    if let Some(opening) = opening {
        let first = opening + 2 + usize::from(matches!(source.token(opening + 2), ":" | "="));
        let tokens = first.min(count - 1)..count - 1;
        let value = Parser::new(scope, header, place).expression(tokens.clone(), Some(result))?.expression;
        let error = |message: String| Err(Diagnostic::error(message).at(place).spanning(source.span(tokens.clone())));
        match &value.constant() {
            None => return error("A default must be one plain value.".to_owned()),
            Some(Value::Bool(true) | Value::Null) if scope.glossary[symbol].is_relation => {
                return error(
                    "A relation or Boolean is No wherever no row makes it Yes, so it takes no other default."
                        .to_owned(),
                );
            }
            Some(value) if !value.is_null() && !scope.glossary[result].contains(value) => {
                return error(format!("The default {value} is outside {}.", scope.glossary[result].name));
            }
            Some(value) => default = Some(value.clone()),
        }
    }
    Ok((Output { header: applied, default }, result))
}
