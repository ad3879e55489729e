//! What fits in the cell being typed.

use std::ops::Range;

use crate::document::{Document, GlossaryKind, HEADER_ROW, Place, Policy, TITLE_ROW, Table, TableKind};
use crate::language::check::Checked;
use crate::language::check::headers::{self, defining_output};
use crate::language::syntax::{Parser, Scope, Source, WORDS, Word, print};
use crate::language::typed::{Domain, Expression, Glossary, Kind, Symbol, TypeId};
use crate::values::{Base, text};

const MOST_SHOWN: usize = 8;
const MOST_VARIANTS: usize = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completions {
    /// The bytes that a suggestion replaces.
    pub replaces: Range<usize>,
    pub suggestions: Vec<Suggestion>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    pub text: String,
    /// What kind of thing it is.
    pub note: String,
    /// For a function: how it is written, and what it gives.
    pub help: Option<&'static Word>,
}

type Candidates<'a> = Box<dyn Iterator<Item = Suggestion> + 'a>;

fn suggestion(text: impl Into<String>, note: &str) -> Suggestion {
    Suggestion { text: text.into(), note: note.to_owned(), help: None }
}

/// They are offered from the second letter on, so that they don't crowd out the model's own names.
fn functions(stem: &str) -> impl Iterator<Item = Suggestion> {
    let call = |word: &'static Word| {
        let text = if word.signature.ends_with("()") { word.signature.to_owned() } else { format!("{}(", word.name()) };
        Suggestion { help: Some(word), ..suggestion(text, "function") }
    };
    let others = [
        suggestion("broken preferences", "their weight in all"),
        suggestion("for each ", "in a total"),
        suggestion("where ", "in a total"),
    ];
    WORDS.iter().map(call).chain(others).take(if stem.len() < 2 { 0 } else { usize::MAX })
}

/// The innermost function whose bracket is still open at the end of `typed`.
pub fn open_call(typed: &str) -> Option<&'static Word> {
    let (source, mut open) = (Source::new(typed), Vec::new());
    for token in source.all() {
        match source.token(token) {
            "(" => open.push(token),
            ")" => drop(open.pop()),
            _ => {}
        }
    }
    let ends_at = |word: &Word, bracket: usize| {
        bracket.checked_sub(word.name().split(' ').count()).is_some_and(|start| source.has_words(start, word.name()))
    };
    open.iter()
        .rev()
        .find_map(|&bracket| WORDS.iter().filter(|it| ends_at(it, bracket)).max_by_key(|it| it.name().len()))
}

/// `typed` is the cell's text up to the caret.
pub fn complete(checked: &Checked, document: &Document, place: Place, typed: &str) -> Completions {
    let Some(table) = document.table(place.table) else { return Completions::default() };
    let variables = headers::all_variables(table, &checked.model.glossary);
    let context = Context {
        scope: Scope { variables: &variables, ..checked.scope() },
        table,
        row: place.row as usize,
        column: place.column as usize,
    };
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let starts = typed
        .char_indices()
        .filter(|&(offset, letter)| letter != ' ' && !typed[..offset].ends_with(is_word))
        .map(|(offset, _)| offset);
    let after_sign = typed.trim_end().is_empty() || typed.trim_end().ends_with([',', '(']);
    // The longest stretch that begins a name wins, so that "color o" completes as a whole.
    let starts: Vec<usize> = starts.chain(after_sign.then_some(typed.len())).collect();
    for &start in &starts[starts.len().saturating_sub(12)..] {
        let (before, stem) = (typed[..start].trim_end(), text::keyword(&typed[start..]));
        let follows_word = before.ends_with(is_word) && !before.to_lowercase().ends_with("not");
        let mut suggestions = Vec::new();
        let functions = functions(&stem).filter(|_| context.holds_expressions());
        for candidate in context
            .candidates(follows_word, start == 0)
            .chain(functions)
            .filter(|it| starts_with_ignoring_case(&it.text, &stem))
        {
            if suggestions.len() == MOST_SHOWN {
                break;
            } else if !suggestions.iter().any(|known: &Suggestion| known.text == candidate.text) {
                suggestions.push(candidate);
            }
        }
        if !suggestions.is_empty() {
            suggestions.retain(|it| it.text != typed[start..]);
            return Completions { replaces: start..typed.len(), suggestions };
        }
    }
    Completions::default()
}

fn starts_with_ignoring_case(text: &str, lower_stem: &str) -> bool {
    let mut letters = text.chars().flat_map(char::to_lowercase);
    lower_stem.chars().all(|wanted| letters.next() == Some(wanted))
}

struct Context<'a> {
    scope: Scope<'a>,
    table: &'a Table,
    row: usize,
    column: usize,
}

impl<'a> Context<'a> {
    fn holds_expressions(&self) -> bool {
        let is_in_rules = self.table.policy().is_some_and(|it| it != Policy::Data) && self.column > 0;
        self.row != TITLE_ROW && (is_in_rules || self.table.kind == TableKind::Goal) && !self.table.is_standard()
    }

    /// After a word the text is probably an argument, so names of any type may follow.
    fn candidates(&'a self, follows_word: bool, is_start: bool) -> Candidates<'a> {
        let types = || self.scope.glossary.declared_types().map(|(_, it)| suggestion(&it.name, "type"));
        let base_types = [("String", "text"), ("Int", "whole numbers"), ("Real", "any number")]
            .map(|(name, note)| suggestion(name, note));
        match (self.table.kind, self.row, self.column) {
            (_, TITLE_ROW, _) | (TableKind::Glossary(_), HEADER_ROW, _) => Box::new(std::iter::empty()),
            (TableKind::Linked(_), ..) => {
                let others = self.table.body_rows().filter(move |&row| is_start && row != self.row);
                let texts = others
                    .map(|row| self.table.text(row, self.column))
                    .filter(|it| it.starts_with(char::is_alphabetic));
                Box::new(texts.map(|text| suggestion(text, "in this column")))
            }
            (TableKind::Glossary(GlossaryKind::Link), _, 3) => {
                Box::new(types().chain(self.scope.glossary.symbols.iter().map(|it| suggestion(&it.name, "name"))))
            }
            (TableKind::Glossary(GlossaryKind::Link | GlossaryKind::Pin), ..) => Box::new(std::iter::empty()),
            (TableKind::Glossary(GlossaryKind::Type), _, 1) => Box::new(base_types.into_iter().chain(types())),
            (TableKind::Glossary(_), _, 1) if follows_word => {
                Box::new([suggestion("or null", "may be left empty")].into_iter())
            }
            (TableKind::Glossary(_), _, 1) => Box::new(types().chain(base_types)),
            (TableKind::Glossary(GlossaryKind::Function | GlossaryKind::Relation), _, 0) => Box::new(types()),
            (TableKind::Glossary(_), ..) => Box::new(std::iter::empty()),
            (TableKind::Goal, ..) if is_start => Box::new(goals(self.scope.glossary).map(|goal| suggestion(goal, ""))),
            (TableKind::Goal, ..) => Box::new(self.symbols(None).chain(self.all_values())),
            (_, HEADER_ROW, 0) => {
                Box::new(Policy::SUPPORTED.into_iter().map(|policy| suggestion(policy.code(), policy.name())))
            }
            (_, HEADER_ROW, _) if is_start && self.column <= self.table.inputs => {
                let symbols =
                    self.symbols(None).take(if self.table.policy() == Some(Policy::Data) { 0 } else { usize::MAX });
                Box::new(self.new_variables().chain(symbols))
            }
            (_, HEADER_ROW, _) if is_start && self.table.policy().is_some_and(Policy::demands) => {
                let some = self.new_variables().map(|it| suggestion(format!("some {}", it.text), "at least one"));
                let or = suggestion("or", "starts an alternative");
                Box::new(self.symbols(None).chain(self.new_variables()).chain(some).chain([or]))
            }
            (_, HEADER_ROW, _) if is_start => Box::new(self.symbols(None)),
            _ if follows_word || self.row == HEADER_ROW => {
                Box::new(self.variables(None).chain(self.symbols(None)).chain(self.all_values()))
            }
            _ => self.for_body(is_start),
        }
    }

    fn for_body(&'a self, is_start: bool) -> Candidates<'a> {
        let (header, policy) = (self.table.text(HEADER_ROW, self.column), self.table.policy());
        let own = self.scope.variables.iter().find(|variable| variable.place.column as usize == self.column);
        let expected = own.map(|variable| variable.type_id).or_else(|| {
            let tested =
                Parser::new(self.scope, header, Place::REQUEST).whole(None).ok().and_then(|typed| typed.type_id);
            tested
                .or_else(|| defining_output(self.table, self.column, header, self.scope).ok().map(|(_, result)| result))
        });
        let expected = expected.filter(|_| policy != Some(Policy::Count) || self.column <= self.table.inputs);
        let values = expected.into_iter().flat_map(|it| self.values(it));
        if policy == Some(Policy::Data) {
            return Box::new(values);
        }
        let is_test = is_start && (self.column <= self.table.inputs || policy.is_some_and(Policy::demands));
        let header = text::plain(header).into_owned();
        let names = self
            .variables(expected)
            .chain(self.symbols(expected))
            .filter(move |it| it.text != header && own.is_none_or(|own| own.name != it.text));
        let is_short = expected.is_some_and(|it| self.scope.glossary[it].size() <= Some(4));
        let (first, second): (Candidates, Candidates) =
            if is_short { (Box::new(values), Box::new(names)) } else { (Box::new(names), Box::new(values)) };
        let base = expected.map(|it| self.scope.glossary[it].base);
        let is_plain_text = expected.is_some_and(|it| self.scope.glossary[it].domain == Domain::AnyText);
        let tests = [
            ("Not(", "anything but", true),
            ("between ", "as in between 2 and 4", base.is_some_and(Base::is_ordered)),
            ("starts with ", "a text in quotes", is_plain_text),
            ("ends with ", "a text in quotes", is_plain_text),
            ("contains ", "a text in quotes", is_plain_text),
            ("like ", "a pattern with ? and *", is_plain_text),
            ("otherwise", "where no other row applies", policy.is_some_and(Policy::decides)),
        ];
        let tests = tests.into_iter().filter(move |(.., fits)| is_test && *fits);
        Box::new(first.chain(second).chain(tests.map(|(text, note, _)| suggestion(text, note))))
    }

    fn values(&'a self, type_id: TypeId) -> impl Iterator<Item = Suggestion> {
        let it = &self.scope.glossary[type_id];
        let values: Box<dyn Iterator<Item = _>> = if it.base == Base::Boolean {
            Box::new([true, false].map(crate::values::Value::Bool).into_iter())
        } else {
            Box::new(it.values())
        };
        values.take(if it.base.is_ordered() { 0 } else { usize::MAX }).map(|value| {
            let has_sign = value.to_cell_text() != value.to_string();
            let literal = || {
                print(&Expression::new(Kind::Literal(value.clone()), Place::REQUEST, 0..0), self.scope.glossary, &[])
            };
            suggestion(
                if has_sign { literal() } else { value.to_string() },
                if it.base == Base::Boolean { "" } else { &it.name },
            )
        })
    }

    fn all_values(&'a self) -> impl Iterator<Item = Suggestion> {
        self.scope.glossary.declared_types().flat_map(|(id, _)| self.values(id))
    }

    fn fits(&self, actual: TypeId, expected: Option<TypeId>) -> bool {
        let glossary = self.scope.glossary;
        expected.is_none_or(|expected| match glossary[expected].base {
            Base::Text => glossary.lineage(actual).last() == glossary.lineage(expected).last(),
            base => base.is_numeric() == glossary[actual].base.is_numeric() && glossary[actual].base != Base::Text,
        })
    }

    fn variables(&'a self, expected: Option<TypeId>) -> impl Iterator<Item = Suggestion> {
        self.scope
            .variables
            .iter()
            .filter(move |variable| self.fits(variable.type_id, expected))
            .map(|variable| suggestion(&variable.name, "variable"))
    }

    fn other_variables(&self) -> impl Iterator<Item = &'a crate::language::typed::Variable> {
        self.scope
            .variables
            .iter()
            .filter(|variable| (self.row, self.column) != (HEADER_ROW, variable.place.column as usize))
    }

    fn new_variables(&'a self) -> impl Iterator<Item = Suggestion> {
        self.scope.glossary.declared_types().filter(|(_, it)| it.size().is_some()).flat_map(|(id, it)| {
            let initial = it.name.chars().next().unwrap_or('x').to_lowercase();
            let name = (1..)
                .map(|number| format!("{initial}{number}"))
                .find(|name| self.other_variables().all(|variable| variable.name != *name));
            let note = format!("for every {}", it.name);
            let bare =
                self.other_variables().all(|variable| variable.type_id != id).then(|| suggestion(&it.name, &note));
            bare.into_iter().chain([suggestion(format!("{} called {}", it.name, name.unwrap_or_default()), &note)])
        })
    }

    fn symbols(&'a self, expected: Option<TypeId>) -> impl Iterator<Item = Suggestion> {
        let fitting = self.scope.glossary.symbols.iter().filter(move |symbol| self.fits(symbol.result, expected));
        fitting.flat_map(|symbol| {
            let note =
                if symbol.result == TypeId::BOOLEAN { "Yes or No" } else { &self.scope.glossary[symbol.result].name };
            self.applications(symbol).into_iter().map(move |text| suggestion(text, note))
        })
    }

    /// The symbol applied to different variables of the table, or to its type names where there are none.
    fn applications(&self, symbol: &Symbol) -> Vec<String> {
        let mut choices: Vec<Vec<&str>> = vec![Vec::new()];
        for &argument in &symbol.arguments {
            let extend = |chosen: &Vec<&'a str>| {
                let unused = self
                    .other_variables()
                    .filter(|variable| variable.type_id == argument && !chosen.contains(&variable.name.as_str()));
                let mut names: Vec<&str> = unused.map(|variable| variable.name.as_str()).collect();
                names.extend(names.is_empty().then_some(self.scope.glossary[argument].name.as_str()));
                names.into_iter().map(|name| [&chosen[..], &[name]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(extend).take(MOST_VARIANTS).collect();
        }
        choices.iter().map(|arguments| symbol.applied_to(arguments)).collect()
    }
}

/// The goals that a model is likely to want.
pub fn goals(glossary: &Glossary) -> impl Iterator<Item = String> {
    let numbers = glossary
        .symbols
        .iter()
        .filter(|symbol| symbol.arguments.is_empty() && glossary[symbol.result].base.is_ordered());
    let counts = ["Get 1 model", "Get 10 models", "Get all models", "Propagate"].map(str::to_owned);
    counts
        .into_iter()
        .chain(numbers.flat_map(|symbol| ["Minimize", "Maximize"].map(|verb| format!("{verb} {}", symbol.name))))
}
