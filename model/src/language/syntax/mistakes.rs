//! Says why an expression can't be read, and guesses what was meant.

use std::ops::Range;

use super::look_alikes::CommaNumber;
use super::names::Part;
use super::parser::{MOST_TOKENS, Reading};
use super::{Parser, Source, TokenKind, Typed, print};
use crate::document::{Address, Diagnostic, DiagnosticKind, Fix};
use crate::language::typed::{Domain, Expression, TypeId};
use crate::values::text::{listed, nearest};
use crate::values::{Base, Temporal, Value};

const KEYWORDS: [&str; 23] = [
    "if", "then", "else", "floor", "ceiling", "modulo", "and", "or", "not", "abs", "min", "max", "null", "Yes", "No",
    "true", "false", "between", "starts", "ends", "with", "contains", "like",
];
/// Guessing compares a word with every candidate, so very long lists of values are cut short.
const MOST_CANDIDATES: usize = 2000;

impl Parser<'_> {
    pub(super) fn error(&self, tokens: Range<usize>, message: String) -> Diagnostic {
        let error = Diagnostic::error(message).at(self.place);
        if tokens.is_empty() { error } else { error.spanning(self.source.span(tokens)) }
    }

    pub(super) fn explain_failure(&mut self, tokens: Range<usize>, expected: Option<TypeId>) -> Diagnostic {
        if tokens.is_empty() {
            let before = tokens.start.saturating_sub(1)..tokens.start.max(1).min(self.source.tokens.len());
            return self.error(before.clone(), format!("A value is missing next to \"{}\".", self.source.text(before)));
        }
        let furthest = self.furthest.clamp(tokens.start, tokens.end);
        if let Some(mistake) = self.reworded(tokens.clone(), expected) {
            return mistake;
        }
        self.start_leniently(true);
        let mismatch = self.best(tokens.clone(), expected).and_then(|reading| reading.merit.first_fault);
        self.start_leniently(false);
        if let Some(mismatch) = mismatch {
            return match self.missing_brackets(tokens, expected) {
                Some((step, meant)) => {
                    let message =
                        format!("The step in \"{}\" needs brackets around it.", self.source.text(step.clone()));
                    self.error(step, message).did_you_mean(&meant)
                }
                None => (*mismatch).clone(),
            };
        }
        if let Some(kind) = expected
            .and_then(|it| self.scope.glossary[it].base.temporal())
            .filter(|_| self.source.text(tokens.clone()).contains(|it: char| it.is_ascii_digit()))
        {
            let message = format!("{} can't be read as a {}.", self.source.text(tokens.clone()), kind.noun());
            return self.error(tokens, message).hint(kind.hint());
        }
        if self.source.text(tokens.clone()).eq_ignore_ascii_case("else") {
            return self.error(tokens, "\"else\" can't be read here.".to_owned()).did_you_mean("otherwise");
        } else if self.source.text(tokens.clone()).eq_ignore_ascii_case("otherwise") {
            let message = "\"otherwise\" belongs in an input cell of a decision table (U, A or F).".to_owned();
            return self.error(tokens, message).hint("Here, write the test that the other rows leave over.");
        }
        let words = self.known_words(expected);
        let is_unknown = |&token: &usize| {
            let word = self.source.token(token);
            self.source.kind(token) == Some(TokenKind::Word)
                && !words.iter().any(|known| known == word)
                && !KEYWORDS.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
                && self.scope.listed_value(word).is_none()
                && !self.calls.values().flatten().any(|call| call.tokens.contains(&token))
                && self.counted_time(token.saturating_sub(1)).is_none()
        };
        let unknown: Vec<usize> = tokens.clone().filter(is_unknown).collect();
        let is_only_words = tokens.clone().all(|token| self.source.kind(token) != Some(TokenKind::Sign));
        if unknown.is_empty() && !is_only_words {
            return self.bad_syntax(tokens, furthest);
        }
        self.unknown_name(tokens, &unknown, &words, expected)
    }

    /// The words of every name, those most likely to be meant first.
    fn known_words(&self, expected: Option<TypeId>) -> Vec<String> {
        let glossary = self.scope.glossary;
        let values_of =
            |id: TypeId| glossary[id].values().take(if glossary[id].base == Base::Text { MOST_CANDIDATES } else { 0 });
        let mut names: Vec<String> = expected.into_iter().flat_map(values_of).map(|value| value.to_string()).collect();
        names.extend(self.scope.variables.iter().map(|variable| variable.name.clone()));
        names.extend(self.scope.names.patterns.iter().flatten().filter_map(|part| match part {
            Part::Word(word) => Some(word.clone()),
            Part::Argument(_) => None,
        }));
        for (id, it) in glossary.declared_types() {
            names.push(it.name.clone());
            names.extend(values_of(id).map(|value| value.to_string()));
        }
        let words_of = |name: &String| {
            let source = Source::new(name);
            source.all().map(|token| source.token(token).to_owned()).collect::<Vec<_>>()
        };
        names.iter().flat_map(words_of).chain(KEYWORDS.map(str::to_owned)).collect()
    }

    pub(super) fn reads_well(&self, text: &str, expected: Option<TypeId>) -> bool {
        let mut parser = Parser::new(self.scope, text, self.place);
        parser.start_leniently(self.is_in_call);
        parser.best(parser.source.all(), expected).is_some()
    }

    fn unknown_name(
        &self,
        tokens: Range<usize>,
        unknown: &[usize],
        words: &[String],
        expected: Option<TypeId>,
    ) -> Diagnostic {
        let text = self.source.text(tokens.clone());
        let is_one_name = tokens
            .clone()
            .all(|token| self.source.kind(token) != Some(TokenKind::Sign) || self.source.token(token) == "-");
        let wrong = unknown.first().zip(unknown.last()).map_or(tokens.clone(), |(&first, &last)| first..last + 1);
        let named = if is_one_name { text } else { self.source.text(wrong.clone()) };
        let value_type =
            expected.filter(|&it| self.scope.glossary[it].base == Base::Text && is_one_name && wrong == tokens);
        let error = |tokens: Range<usize>| match value_type {
            Some(type_id) => self.error(tokens, format!("\"{named}\" is not {}.", self.scope.describe_type(type_id))),
            None => self
                .error(tokens, format!("\"{named}\" is not in the glossary."))
                .of_kind(DiagnosticKind::UnknownName(named.to_owned())),
        };
        if let Some((whole, part)) =
            self.respelled(tokens.clone(), unknown, words).filter(|(whole, _)| self.reads_well(whole, expected))
        {
            return error(wrong).hint(format!("Did you mean \"{whole}\"?")).fix(Fix::Replace(part));
        }
        if let Some(similar) =
            nearest(text, self.usable_names(expected)).filter(|similar| self.reads_well(similar, expected))
        {
            return error(tokens).did_you_mean(&similar);
        }
        if let Some(word) = super::WORDS.iter().find(|word| word.name().eq_ignore_ascii_case(text)) {
            return error(tokens).hint(format!("It is a function, written {}.", word.signature));
        } else if tokens.clone().any(|token| Address::parse(self.source.token(token)).is_some()) && !is_one_name {
            return error(wrong).hint("Rules use names from the glossary, not addresses of cells.");
        }
        let started = self.scope.glossary.symbols.iter().find(|it| it.name.starts_with(&format!("{text} ")));
        match value_type {
            None if let Some(symbol) = started.filter(|_| self.is_in_call) => {
                error(tokens).did_you_mean(&self.scope.applied_to_variables(symbol))
            }
            None if self.is_in_call && is_one_name => error(wrong).hint("If it is a text, put it in quotes."),
            Some(type_id) => self.offer_as_value(error(wrong), text, type_id),
            None if expected == Some(TypeId::BOOLEAN) && tokens.len() == 1 => {
                error(wrong).hint("Write Yes or No here.")
            }
            None => error(wrong),
        }
    }

    /// The text with each unknown word replaced by its nearest known one: all of it, and the stretch that changed.
    fn respelled(&self, tokens: Range<usize>, unknown: &[usize], words: &[String]) -> Option<(String, String)> {
        let bytes = |token: usize| self.source.tokens[token].bytes.clone();
        let (start, mut end) = (bytes(*unknown.first()?).start, bytes(*unknown.first()?).start);
        let mut part = String::new();
        for &token in unknown {
            part += &self.source.plain[end..bytes(token).start];
            part += nearest(self.source.token(token), words)?;
            end = bytes(token).end;
        }
        let (before, after) =
            (&self.source.plain[bytes(tokens.start).start..start], &self.source.plain[end..bytes(tokens.end - 1).end]);
        Some((format!("{before}{part}{after}"), part))
    }

    /// Whole names that could stand here, with the table's variables as arguments.
    fn usable_names(&self, expected: Option<TypeId>) -> Vec<String> {
        let glossary = self.scope.glossary;
        let mut names: Vec<String> = expected
            .iter()
            .flat_map(|&it| glossary[it].values().take(MOST_CANDIDATES))
            .filter(|it| matches!(it, Value::Text(_)))
            .map(|it| it.to_string())
            .collect();
        names.extend(glossary.symbols.iter().map(|symbol| self.scope.applied_to_variables(symbol)));
        names
    }

    fn offer_as_value(&self, error: Diagnostic, text: &str, type_id: TypeId) -> Diagnostic {
        let it = &self.scope.glossary[type_id];
        let error = error.hint(format!("{} has {}.", it.name, it.describe_values()));
        match (it.place, &it.domain) {
            (Some(values), Domain::Listed(_)) => {
                error.fix(Fix::AddValue { values, value: super::unquote(text).into_owned() })
            }
            _ => error,
        }
    }

    fn bad_syntax(&self, tokens: Range<usize>, furthest: usize) -> Diagnostic {
        let count = |sign: &str| tokens.clone().filter(|&token| self.source.token(token) == sign).count();
        let text = self.source.text(tokens.clone());
        if count("\"") > 0 {
            self.error(tokens, format!("A quotation mark is not closed in {text}"))
        } else if count("..") + count("[") + count("]") > 0 {
            self.error(tokens, format!("\"{text}\" can't be read here."))
                .hint("A range is written like [1..10], in a cell that tests a number.")
        } else if count("(") != count(")") {
            self.error(tokens, format!("The brackets in \"{text}\" don't match."))
        } else if let Some(number) = self.source.comma_number(tokens.clone()) {
            self.comma_in_number(number)
        } else if let Some(sign) = tokens
            .clone()
            .find(|&token| self.source.is_percent_before_sum(token) && self.number_at(token - 1).is_none())
        {
            self.error(sign..sign + 1, "Only a number can have a percent sign.".to_owned()).did_you_mean(" / 100")
        } else if tokens.start > 0 && self.source.text(tokens.start - 1..tokens.start + 1) == "=>" {
            self.error(tokens.start - 1..tokens.start + 1, "\"=>\" is not a comparison.".to_owned()).did_you_mean(">=")
        } else if count("<") + count("<=") + count(">") + count(">=") > 1
            && self.source.token(furthest).starts_with(['<', '>'])
        {
            self.error(tokens, format!("\"{text}\" holds two comparisons in a row."))
                .hint("Join them with \"and\", or write \"Price between 1 and 20\".")
        } else if count(",") > 0 {
            self.error(tokens, format!("\"{text}\" is a list, and one value is needed here."))
                .hint("To compare with several values, write \"Day in (Sat, Sun)\".")
        } else if furthest + 1 >= tokens.end
            && tokens.len() > 1
            && self.source.kind(tokens.end - 1) == Some(TokenKind::Sign)
        {
            self.error(
                tokens.end - 1..tokens.end,
                format!("Something is missing after \"{}\".", self.source.token(tokens.end - 1)),
            )
        } else {
            let rest = if furthest < tokens.end { furthest..tokens.end } else { tokens };
            self.error(rest.clone(), format!("\"{}\" can't be read here.", self.source.text(rest)))
        }
    }

    /// `min(Price, 10,000)` can be read, but not as anyone means it.
    pub(super) fn split_number(&self, tokens: Range<usize>, read: &Typed) -> Option<Diagnostic> {
        let is_numeric = read.type_id.is_some_and(|it| self.scope.glossary[it].base != Base::Text);
        let number =
            self.source.comma_number(tokens).filter(|it| it.is_sure && is_numeric && !self.scope.is_standard)?;
        Some(self.comma_in_number(number))
    }

    fn comma_in_number(&self, CommaNumber { tokens, meant, .. }: CommaNumber) -> Diagnostic {
        let message =
            format!("In a calculation, the comma in {} separates two numbers.", self.source.text(tokens.clone()));
        self.error(tokens, message).did_you_mean(&meant)
    }

    pub(super) fn wrong_type(&self, reading: &Reading, expected: TypeId) -> Diagnostic {
        let (tokens, wanted) = (reading.tokens.clone(), self.scope.describe_type(expected));
        let text = self.source.text(tokens.clone());
        let actual = match reading.typed.expression.literal() {
            Some(Value::Text(value)) => self.scope.listed_value(value).map(|(listed, _)| listed),
            _ => reading.typed.type_id,
        };
        let Some(actual) = actual else {
            let error = self.error(tokens, format!("{text} is not {wanted}."));
            return match nearest(&super::unquote(text), self.usable_names(Some(expected))) {
                Some(similar) => error.did_you_mean(&similar),
                None if self.scope.glossary[expected].base == Base::Text => self.offer_as_value(error, text, expected),
                None => error,
            };
        };
        let error = self
            .error(tokens, format!("\"{text}\" is {}, but {wanted} is needed here.", self.scope.describe_type(actual)));
        let is_temporal = self.scope.glossary[actual].base.temporal().is_some();
        let error = if is_temporal { error.of_kind(DiagnosticKind::TemporalOutOfPlace) } else { error };
        let it = &self.scope.glossary[expected];
        let is_duration = |id| id == TypeId::of(Temporal::Duration);
        match it.base {
            _ if is_duration(actual) && it.base.is_numeric() || is_duration(expected) && !is_temporal => error.hint(
                "Write a duration with its unit, as in \"30 days\" or \"Length * 1 minute\". For a number, use days between(from, to) or (End - Start) / 1 hour.",
            ),
            Base::Text if it.domain == Domain::AnyText && !self.scope.is_standard => {
                error.did_you_mean(&format!("text({text})"))
            }
            Base::Text => error.hint(format!("{} has {}.", it.name, it.describe_values())),
            Base::Temporal(kind) => error.hint(kind.hint()),
            _ if actual == TypeId::BOOLEAN => error.hint("For 1 or 0, write if(test, 1, 0)."),
            _ => error,
        }
    }

    pub(super) fn no_such_variable(&self, tokens: Range<usize>, type_id: TypeId) -> Diagnostic {
        let name = &self.scope.glossary[type_id].name;
        let variables: Vec<&str> =
            self.scope.variables.iter().filter(|it| it.type_id == type_id).map(|it| it.name.as_str()).collect();
        if variables.is_empty() {
            let error =
                self.error(tokens, format!("\"{name}\" is a type, and nothing here says which {name} is meant."));
            error
                .hint(format!(
                    "To cover every {name}, add an input column headed \"{name}\". Or write one of its values."
                ))
                .fix(Fix::AddInput(name.clone()))
        } else {
            self.error(tokens, format!("\"{name}\" could mean {}.", listed(variables, "or")))
                .hint("Write the one that you mean.")
        }
    }

    pub(super) fn uncountable(&self, tokens: Range<usize>, type_id: TypeId) -> Diagnostic {
        self.error(tokens, format!("{} has too many values to count.", self.scope.glossary[type_id].name))
    }

    pub(super) fn not_ordered(&self, tokens: Range<usize>, subject: &Typed) -> Diagnostic {
        let kind = subject.type_id.map(|it| self.scope.describe_type(it)).unwrap_or_default();
        self.error(tokens, format!("This column holds {kind}, which is not greater or smaller than anything."))
            .hint("List the values instead, with commas between them.")
    }

    pub(super) fn not_in_order(&self, subject: &Typed, limit: Range<usize>) -> Diagnostic {
        let (it, text) =
            (&self.scope.glossary[subject.type_id.unwrap_or(TypeId::TEXT)], self.source.text(limit.clone()));
        match it.size() {
            Some(_) => self.error(limit, format!("{text} has no place in the order of {}.", it.name)).hint(format!(
                "{} has {}. To compare by letters instead, use text(...).",
                it.name,
                it.describe_values()
            )),
            None => self
                .error(limit, format!("Plain text is ordered by its letters, and {text} is not plain text."))
                .did_you_mean(&format!("text({text})")),
        }
    }

    pub(super) fn unclear_negation(&self, tokens: Range<usize>) -> Diagnostic {
        let list = self.source.text(tokens.start + 1..tokens.end);
        self.error(tokens, "It is not clear how much of this list \"Not\" covers.".to_owned())
            .did_you_mean(&format!("Not({list})"))
    }

    pub(super) fn too_complicated(&self, tokens: Range<usize>) -> Diagnostic {
        self.error(tokens, "This expression is too long or too deeply nested to read.".to_owned())
            .hint(format!("Split it over several decisions, each well under {MOST_TOKENS} words and signs."))
    }

    pub(super) fn ambiguous(&self, readings: &[Expression; 2]) -> Diagnostic {
        let [first, second] = readings.each_ref().map(|reading| {
            let text = print(reading, self.scope.glossary, self.scope.variables);
            match reading.application() {
                Some((symbol, _)) => {
                    format!("\"{text}\" (from \"{}\" in the glossary)", self.scope.glossary[symbol].name)
                }
                None if reading.variable().is_some() => format!("the variable {text}"),
                None => format!("the value {text}"),
            }
        });
        let error = Diagnostic::error(format!("This can be read in two ways: as {first} or as {second}."));
        error
            .at(self.place)
            .spanning(readings[0].text_span())
            .hint("Add brackets, put a value in quotes, or rename one of them.")
    }
}
