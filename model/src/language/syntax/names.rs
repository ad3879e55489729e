//! The names that a cell can use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Source;
use crate::language::typed::{Domain, Expression, Glossary, SymbolId, TypeId, Variable};
use crate::values::{Base, Value};

/// The glossary's names, arranged for the parser.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub(super) patterns: Vec<Vec<Part>>,
    pub(super) by_first_word: FxHashMap<String, Vec<SymbolId>>,
    pub(super) starting_with_argument: Vec<SymbolId>,
    pub(super) constants: FxHashMap<String, SymbolId>,
    /// Each `Whole` of a `Whole.Part`, with its parts.
    pub(super) wholes: FxHashMap<String, Vec<SymbolId>>,
    /// The `Part`s.
    pub(super) keys: FxHashSet<String>,
    pub(super) has_composites: bool,
    /// In bytes, over values and type names.
    pub(super) longest: usize,
    /// The title of each preference table, and the weight of what is broken in each row. `None` until they are read.
    pub(crate) preferences: Option<Vec<(String, Vec<Expression>)>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Part {
    Word(String),
    Argument(TypeId),
}

/// What is visible from one table.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub glossary: &'a Glossary,
    pub names: &'a Names,
    pub variables: &'a [Variable],
    /// In a table from standard DMN, only quoted words are text.
    pub is_standard: bool,
}

impl Names {
    pub fn new(glossary: &Glossary) -> Self {
        let mut names = Self::default();
        for id in glossary.symbol_ids() {
            let symbol = &glossary[id];
            let mut parts = Vec::new();
            for (index, piece) in symbol.pieces.iter().enumerate() {
                let source = Source::new(piece);
                parts.extend(source.all().map(|token| Part::Word(source.token(token).to_owned())));
                parts.extend(symbol.arguments.get(index).map(|&argument| Part::Argument(argument)));
            }
            match parts.first() {
                Some(Part::Word(word)) => names.by_first_word.entry(word.clone()).or_default().push(id),
                _ => names.starting_with_argument.push(id),
            }
            names.patterns.push(parts);
            if symbol.arguments.is_empty() {
                names.add_constant(id, &symbol.name);
                names.has_composites |= symbol.is_composite();
            }
        }
        for it in &glossary.types {
            names.longest = names.longest.max(it.name.len());
            if let (Base::Text, Domain::Listed(values)) = (it.base, &it.domain) {
                let lengths = values.iter().map(|value| if let Value::Text(text) = value { text.len() } else { 0 });
                names.longest = names.longest.max(lengths.max().unwrap_or(0));
            }
        }
        names
    }

    fn add_constant(&mut self, id: SymbolId, name: &str) {
        self.constants.insert(name.to_owned(), id);
        for (dot, _) in name.match_indices('.') {
            self.wholes.entry(name[..dot].to_owned()).or_default().push(id);
        }
        self.keys.extend(name.split('.').skip(1).map(str::to_owned));
    }

    pub fn constant(&self, name: &str) -> Option<SymbolId> {
        self.constants.get(name).copied()
    }

    /// The symbols of a structure.
    pub fn parts_of(&self, whole: &str) -> &[SymbolId] {
        self.wholes.get(whole).filter(|_| !self.constants.contains_key(whole)).map_or(&[], Vec::as_slice)
    }

    /// Whether some symbol's name has this word in it.
    pub(super) fn has_word(&self, word: &str) -> bool {
        self.patterns.iter().flatten().any(|part| matches!(part, Part::Word(own) if own == word))
    }
}

impl<'a> Scope<'a> {
    /// Outside any table.
    pub fn new(glossary: &'a Glossary, names: &'a Names) -> Self {
        Self { glossary, names, variables: &[], is_standard: false }
    }

    /// A variable goes by its own name, and by its type's where that leaves no doubt. The innermost wins.
    pub fn variable_named(&self, name: &str) -> Option<usize> {
        self.variables.iter().rposition(|variable| variable.name == name).or_else(|| {
            let mut of_type =
                (0..self.variables.len()).filter(|&index| self.glossary[self.variables[index].type_id].name == name);
            of_type.next().filter(|_| of_type.next().is_none() && self.glossary.symbol_named(name).is_none())
        })
    }

    /// The text as a value of `type_id`, if that lists it.
    pub fn value_in(&self, type_id: TypeId, text: &str) -> Option<&'a Value> {
        match &self.glossary[type_id].domain {
            Domain::Listed(values) => values.get(text),
            _ => None,
        }
    }

    /// The first type that lists the text as a value.
    pub fn listed_value(&self, text: &str) -> Option<(TypeId, &'a Value)> {
        self.glossary.declared_types().find_map(|(id, _)| Some((id, self.value_in(id, text)?)))
    }
}

impl Scope<'_> {
    /// The symbol's name with this table's variables as arguments, as far as there are any.
    pub fn applied_to_variables(&self, symbol: &crate::language::typed::Symbol) -> String {
        let mut unused: Vec<&Variable> = self.variables.iter().collect();
        symbol.applied_to(symbol.arguments.iter().map(|&argument| {
            let position = unused.iter().position(|variable| variable.type_id == argument);
            position.map_or(&self.glossary[argument].name, |position| &unused.remove(position).name)
        }))
    }
}
