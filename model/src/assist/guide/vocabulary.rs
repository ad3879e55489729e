//! The model's names, as the things that a sentence can be about.

use std::collections::BTreeSet;

use crate::language::check::linked::naming;
use crate::language::typed::{Domain, Expression, Glossary, Model, SymbolId, TypeId};
use crate::values::{Base, Value};

pub(super) const NOTHING_DECIDED: &str = "First say what you want to decide.";

pub(super) struct Vocabulary<'a> {
    pub model: &'a Model,
    pub glossary: &'a Glossary,
    is_defined: Vec<bool>,
    /// The symbols that some rule reads.
    used: BTreeSet<SymbolId>,
}

/// A variable, or something that follows from variables, such as `Team of Staff`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Term {
    pub type_id: TypeId,
    pub text: String,
    /// `None` for a variable.
    pub symbol: Option<SymbolId>,
    /// The names of the variables in it.
    pub variables: Vec<String>,
}

/// Something that the solver decides, seen as a Yes, a No or an amount for each combination of its axes.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub symbol: SymbolId,
    /// Its arguments, and then its value if that is a thing.
    pub axes: Vec<Term>,
    pub kind: ChoiceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ChoiceKind {
    Truth,
    Thing,
    Amount,
    /// A start, or a place in an order.
    Moment,
}

impl<'a> Vocabulary<'a> {
    pub fn new(model: &'a Model) -> Self {
        let is_defined = model.defining_columns().iter().map(|columns| !columns.is_empty()).collect();
        let cells =
            model.tables.iter().flat_map(|table| table.rows.iter().flat_map(move |row| table.expressions_of(row)));
        Self { model, glossary: &model.glossary, is_defined, used: cells.flat_map(Expression::symbols).collect() }
    }

    pub fn is_open(&self, symbol: SymbolId) -> bool {
        self.model.data[symbol.0].is_none() && !self.is_defined[symbol.0]
    }

    pub fn is_given(&self, term: &Term) -> bool {
        term.symbol.is_some_and(|symbol| self.model.data[symbol.0].is_some())
    }

    pub fn is_optional(&self, term: &Term) -> bool {
        term.symbol.is_some_and(|symbol| self.glossary[symbol].is_optional)
    }

    pub fn base(&self, term: &Term) -> Base {
        self.glossary[term.type_id].base
    }

    /// Whether its values are things to go through, as a date may be and an amount is not.
    pub fn is_thing(&self, id: TypeId) -> bool {
        let (it, is_argument) = (&self.glossary[id], self.glossary.symbols.iter().any(|it| it.arguments.contains(&id)));
        it.place.is_some()
            && it.size().is_some_and(|size| size > 0)
            && (it.base == Base::Text || is_argument || matches!(it.domain, Domain::Listed(_)))
    }

    pub fn things(&self) -> Vec<(String, TypeId)> {
        self.glossary
            .declared_types()
            .filter(|(id, _)| self.is_thing(*id))
            .map(|(id, it)| (it.name.clone(), id))
            .collect()
    }

    /// How likely a term is meant: its name has one of the words, and no rule uses it yet.
    pub fn fit(&self, term: &Term, words: &[&str]) -> i32 {
        let Some(symbol) = term.symbol else { return 0 };
        let name = self.glossary[symbol].pieces.concat().to_lowercase();
        let has_word = name.split(' ').any(|own| words.iter().any(|word| own.starts_with(word)));
        if self.used.contains(&symbol) { -1 } else { 2 * i32::from(has_word) }
    }

    /// A variable for each type. Those that share a type get short names of their own.
    pub fn variables(&self, types: &[TypeId], taken: &[Term]) -> Vec<Term> {
        let mut variables: Vec<Term> = Vec::new();
        for &type_id in types {
            let name = &self.glossary[type_id].name;
            let is_alone =
                types.iter().filter(|&&it| it == type_id).count() == 1 && taken.iter().all(|it| it.type_id != type_id);
            let is_free = |it: &String| {
                let is_value = self
                    .glossary
                    .types
                    .iter()
                    .any(|other| other.base == Base::Text && other.position(&Value::text(it)).is_some());
                !is_value
                    && self.glossary.symbol_named(it).is_none()
                    && variables.iter().chain(taken).all(|other| other.text != *it)
            };
            let initial = name.chars().next().unwrap_or('x').to_lowercase();
            let names =
                is_alone.then(|| name.clone()).into_iter().chain((1..).map(|number| format!("{initial}{number}")));
            let text = { names }.find(is_free).unwrap_or_default();
            variables.push(Term { type_id, variables: vec![text.clone()], text, symbol: None });
        }
        variables
    }

    /// `Day`, or `Town called t1`.
    pub fn header(&self, variable: &Term) -> String {
        let name = &self.glossary[variable.type_id].name;
        if *name == variable.text { name.clone() } else { format!("{name} called {}", variable.text) }
    }

    pub fn headers<'t>(&self, variables: impl IntoIterator<Item = &'t Term>) -> Vec<String> {
        variables.into_iter().map(|variable| self.header(variable)).collect()
    }

    /// The starts and places come last.
    pub fn choices(&self) -> Vec<(String, Choice)> {
        let choice = |symbol: SymbolId| {
            let it = &self.glossary[symbol];
            let is_moment = ["start", "position", "begin"].iter().any(|word| it.name.to_lowercase().starts_with(word));
            let kind = match self.glossary[it.result].base {
                Base::Boolean => ChoiceKind::Truth,
                base if base.is_ordered() && is_moment && it.arguments.len() == 1 => ChoiceKind::Moment,
                _ if self.is_thing(it.result) => ChoiceKind::Thing,
                base if base.is_numeric() => ChoiceKind::Amount,
                _ => return None,
            };
            let types: Vec<TypeId> =
                it.arguments.iter().copied().chain((kind == ChoiceKind::Thing).then_some(it.result)).collect();
            Some((it.name.clone(), Choice { symbol, axes: self.variables(&types, &[]), kind }))
        };
        let open = self.glossary.symbol_ids().filter(|&it| self.is_open(it) && !self.glossary[it].arguments.is_empty());
        open.filter_map(choice).collect()
    }

    pub fn choices_of(&self, kinds: &[ChoiceKind]) -> Vec<(String, Choice)> {
        self.choices().into_iter().filter(|(_, choice)| kinds.contains(&choice.kind)).collect()
    }

    /// The symbol with these in its arguments, if they can fill them all.
    pub fn applied(&self, symbol: SymbolId, terms: &[Term]) -> Option<Term> {
        let (it, mut unused): (_, Vec<&Term>) = (&self.glossary[symbol], terms.iter().collect());
        let mut take = |&argument: &TypeId| {
            let fits = |term: &&Term| self.glossary.lineage(term.type_id).any(|it| it == argument);
            Some(unused.remove(unused.iter().position(fits)?))
        };
        let arguments: Vec<&Term> =
            it.arguments.iter().map(&mut take).collect::<Option<_>>().filter(|_| !it.is_list)?;
        let written = arguments
            .iter()
            .map(|term| if term.symbol.is_some() { format!("({})", term.text) } else { term.text.clone() });
        let variables = arguments.iter().flat_map(|term| term.variables.clone()).collect();
        Some(Term { type_id: it.result, text: it.applied_to(written), symbol: Some(symbol), variables })
    }

    /// The things that each of the variables has one of, other than through `except`.
    pub fn attributes(&self, variables: &[Term], except: SymbolId) -> Vec<Term> {
        let is_attribute = |&it: &SymbolId| {
            it != except && self.glossary[it].arguments.len() == 1 && self.is_thing(self.glossary[it].result)
        };
        let of = |symbol| variables.iter().filter_map(move |it| self.applied(symbol, std::slice::from_ref(it)));
        self.glossary.symbol_ids().filter(is_attribute).flat_map(of).collect()
    }

    /// All that can be said of the variables, directly or through what the data says they have.
    pub fn terms(&self, variables: &[Term], except: SymbolId) -> Vec<Term> {
        let given = self.attributes(variables, except).into_iter().filter(|it| self.is_given(it));
        let reached: Vec<Term> = variables.iter().cloned().chain(given).collect();
        self.glossary.symbol_ids().filter(|&it| it != except).filter_map(|it| self.applied(it, &reached)).collect()
    }

    /// The numbers that the data gives for the variables.
    pub fn figures(&self, variables: &[Term], except: SymbolId) -> Vec<Term> {
        let is_figure = |it: &Term| self.base(it).is_numeric() && !self.is_thing(it.type_id) && self.is_given(it);
        self.terms(variables, except).into_iter().filter(is_figure).collect()
    }

    /// `Max hours` for `Max hours of Staff`.
    pub fn short(&self, term: &Term) -> String {
        let start = term
            .symbol
            .map(|it| self.glossary[it].pieces[0].trim())
            .filter(|it| !it.is_empty() && !term.variables.is_empty());
        start.map_or(term.text.as_str(), |start| start.rsplit_once(' ').map_or(start, |(words, _)| words)).to_owned()
    }

    pub fn type_names(&self) -> Vec<&str> {
        self.glossary.declared_types().map(|(_, it)| it.name.as_str()).collect()
    }

    /// Typed words as a part of a name.
    pub fn own_words(&self, typed: &str) -> Result<String, String> {
        let words = typed
            .starts_with(char::is_alphabetic)
            .then(|| naming::without_types(&naming::words(typed, true), &self.type_names()));
        words.ok_or_else(|| "A name starts with a letter.".to_owned())
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.glossary.symbol_named(name).is_some() || self.glossary.type_named(name).is_some()
    }

    pub fn unused(&self, name: String) -> Result<String, String> {
        if self.is_taken(&name) {
            Err(format!("The model has \"{name}\" already. Give this another name."))
        } else {
            Ok(name)
        }
    }
}

impl Choice {
    pub fn arguments(&self) -> &[Term] {
        &self.axes[..self.axes.len() - usize::from(self.kind == ChoiceKind::Thing)]
    }

    pub fn applied(&self, glossary: &Glossary) -> String {
        glossary[self.symbol].applied_to(self.arguments().iter().map(|axis| &axis.text))
    }

    /// A header and the cell under it that say that it is chosen, or that it isn't.
    pub fn test(&self, glossary: &Glossary, holds: bool) -> (String, String) {
        let value = || self.axes[self.axes.len() - 1].text.clone();
        let cell = match (self.kind, holds) {
            (ChoiceKind::Truth, _) => Value::Bool(holds).to_string(),
            (ChoiceKind::Thing, true) => value(),
            (ChoiceKind::Thing, false) => format!("Not({})", value()),
            (_, true) => "> 0".to_owned(),
            (_, false) => "0".to_owned(),
        };
        (self.applied(glossary), cell)
    }

    /// The same as one expression.
    pub fn holds(&self, glossary: &Glossary) -> String {
        match (self.kind, self.test(glossary, true)) {
            (ChoiceKind::Truth, (applied, _)) => applied,
            (ChoiceKind::Thing, (applied, value)) => format!("{applied} = {value}"),
            (_, (applied, test)) => format!("{applied} {test}"),
        }
    }

    pub fn with_axis(&self, index: usize, term: &Term) -> Self {
        let mut other = self.clone();
        other.axes[index] = term.clone();
        other
    }
}

pub(super) fn labelled(terms: impl IntoIterator<Item = Term>) -> Vec<(String, Term)> {
    terms.into_iter().map(|term| (term.text.clone(), term)).collect()
}

/// As a cell of a rule reads it.
pub(super) fn written(value: &Value) -> String {
    match value {
        Value::Text(text) if !text.chars().all(char::is_alphabetic) || text.len() < 3 => crate::values::quoted(text),
        _ => value.to_cell_text(),
    }
}
