//! What a name in the file means at one place.

use std::rc::Rc;

use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;

use super::items::ItemType;
use super::xml::Element;
use super::{Importer, Outcome};
use crate::language::feel::{Form, OWN_INPUT, Sort, Term};

#[derive(Clone)]
pub(super) enum Meaning<'a> {
    /// Over the glossary's names, and those that the cell has introduced.
    Value(Term),
    Record(Rc<[(String, Meaning<'a>)]>),
    Function(Rc<Function<'a>>),
    Import(usize),
}

pub(super) struct Function<'a> {
    pub name: String,
    pub parameters: Vec<(String, ItemType)>,
    pub gives: ItemType,
    pub body: Outcome<Logic<'a>>,
    pub scope: Scope<'a>,
}

/// Something that has a value.
#[derive(Clone)]
pub(super) enum Logic<'a> {
    Boxed(Node<'a, 'a>),
    Written(Term),
    Service(Node<'a, 'a>),
}

/// One working-out of a file's decisions: the file's own, or a call of a decision service.
#[derive(Default)]
pub(super) struct Run<'a> {
    pub file: usize,
    /// What comes before the names of an imported file.
    pub prefix: String,
    pub is_call: bool,
    pub meanings: FxHashMap<NodeId, Outcome<Meaning<'a>>>,
    /// The names that the main file's decisions are promised.
    pub names: FxHashMap<NodeId, String>,
}

#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub run: usize,
    /// Camunda's names for a required decision, or for one of its outputs.
    pub aliases: Rc<FxHashMap<String, (Node<'a, 'a>, Option<String>)>>,
    /// A name that the decision in hand shares with an input that nothing declares.
    pub shared_name: Option<Rc<str>>,
    pub is_in_filter: bool,
    bindings: Option<Rc<Binding<'a>>>,
}

struct Binding<'a> {
    name: String,
    meaning: Outcome<Meaning<'a>>,
    /// The cell introduces the name too, and so hides whatever else it has by that name.
    is_written: bool,
    outer: Option<Rc<Binding<'a>>>,
}

impl<'a> Scope<'a> {
    pub fn of(run: usize) -> Self {
        Self { run, ..Self::default() }
    }

    pub fn with(&self, name: &str, meaning: Outcome<Meaning<'a>>) -> Self {
        let is_written = false;
        Self {
            bindings: Some(Rc::new(Binding {
                name: name.to_owned(),
                meaning,
                is_written,
                outer: self.bindings.clone(),
            })),
            ..self.clone()
        }
    }

    pub fn with_written(&self, name: &str) -> Self {
        let (meaning, outer) = (Ok(Meaning::named(name)), self.bindings.clone());
        Self {
            bindings: Some(Rc::new(Binding { name: name.to_owned(), meaning, is_written: true, outer })),
            ..self.clone()
        }
    }

    fn bindings(&self) -> impl Iterator<Item = &Binding<'a>> {
        std::iter::successors(self.bindings.as_deref(), |it| it.outer.as_deref())
    }
}

/// Whether the term reads the name, or a part of what it names.
pub(super) fn reads(term: &Term, name: &str) -> bool {
    term.reads(&|own| own.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.')))
}

pub(super) fn in_two_meanings(name: &str) -> String {
    format!("use of {name} in two meanings at once")
}

impl<'a> Meaning<'a> {
    pub fn named(name: &str) -> Self {
        Self::Value(Term::named(name))
    }

    pub fn null() -> Self {
        Self::Value(Term::null())
    }

    pub fn reads(&self, name: &str) -> bool {
        match self {
            Self::Value(term) => reads(term, name),
            Self::Record(entries) => entries.iter().any(|it| it.1.reads(name)),
            Self::Function(_) | Self::Import(_) => false,
        }
    }
}

impl<'a> Importer<'a> {
    pub(super) fn file_of(&self, scope: &Scope) -> usize {
        self.runs[scope.run].file
    }

    /// An import with no name adds its elements to the file's own.
    fn element_named(&self, name: &str, scope: &Scope) -> Option<(usize, Node<'a, 'a>)> {
        let own = self.file_of(scope);
        let merged =
            self.files[own].imports.iter().filter(|it| it.name.is_empty()).filter_map(|it| it.file.clone().ok());
        let mut found =
            [own].into_iter().chain(merged).filter_map(|file| Some((file, *self.files[file].by_name.get(name)?)));
        found.next().filter(|it| scope.shared_name.as_deref() != Some(name) || it.1.tag_name().name() != "decision")
    }

    pub(super) fn sort_of(&self, name: &str, scope: &Scope) -> Option<Sort> {
        let sort = |is_function| if is_function { Sort::Function } else { Sort::Value };
        let bound =
            scope.bindings().find(|it| it.name == name).map(|it| matches!(it.meaning, Ok(Meaning::Function(_))));
        let is_function = |element: Node<'a, 'a>| {
            matches!(element.tag_name().name(), "businessKnowledgeModel" | "decisionService")
                || element.one("functionDefinition").is_some()
        };
        let is_other = || {
            scope.aliases.contains_key(name) || self.files[self.file_of(scope)].imports.iter().any(|it| it.name == name)
        };
        let known = bound
            .or_else(|| self.element_named(name, scope).map(|it| is_function(it.1)))
            .or_else(|| is_other().then_some(false));
        known.map(sort).or_else(|| self.files.keys.contains(name).then_some(Sort::Key))
    }

    /// A name that nothing has is an input.
    pub(super) fn look_up(&mut self, name: &str, scope: &Scope<'a>) -> Outcome<Meaning<'a>> {
        let meaning = match scope.bindings().find(|it| it.name == name) {
            Some(binding) => binding.meaning.clone()?,
            None => self.global(name, scope)?,
        };
        let mut inner = scope.bindings().take_while(|it| it.name != name).filter(|it| it.is_written);
        inner.find(|it| meaning.reads(&it.name)).map_or(Ok(meaning), |it| Err(in_two_meanings(&it.name)))
    }

    fn global(&mut self, name: &str, scope: &Scope<'a>) -> Outcome<Meaning<'a>> {
        let (own, element) = (self.file_of(scope), self.element_named(name, scope));
        if let Some((decision, key)) =
            scope.aliases.get(name).filter(|_| element.is_none() || self.files[own].is_camunda)
        {
            let whole = self.element(scope.run, *decision)?;
            return key.iter().try_fold(whole, |whole, key| self.part(whole, key));
        }
        match (element, self.files[own].imports.iter().find(|it| it.name == name)) {
            (Some((file, element)), _) => {
                let run = if file == own { scope.run } else { self.run_of(file, "") };
                self.element(run, element)
            }
            (_, Some(import)) => Ok(Meaning::Import(self.run_of(import.file.clone()?, name))),
            _ if name == OWN_INPUT => Err("? outside a test".to_owned()),
            _ if name == "partial" && !self.binders.is_empty() => Err("partial".to_owned()),
            _ if scope.is_in_filter && self.files.keys.contains(name) => Ok(Meaning::named(name)),
            _ => {
                let is_decided = self.draft.taken.contains(name) && !self.draft.inputs.contains(name);
                if is_decided {
                    return Err(format!("name {name}, which this decision has no link to"));
                }
                self.draft.mention(name);
                Ok(Meaning::named(name))
            }
        }
    }

    pub(super) fn run_of(&mut self, file: usize, name: &str) -> usize {
        let runs = &mut self.runs;
        *self.run_of_file.entry(file).or_insert_with(|| {
            runs.push(Run {
                file,
                prefix: if name.is_empty() { String::new() } else { format!("{name}.") },
                ..Run::default()
            });
            runs.len() - 1
        })
    }

    /// What `.key` gives.
    pub(super) fn part(&mut self, whole: Meaning<'a>, key: &str) -> Outcome<Meaning<'a>> {
        let term = match whole {
            Meaning::Record(entries) => {
                return Ok(entries.iter().find(|it| it.0 == key).map_or(Meaning::null(), |it| it.1.clone()));
            }
            Meaning::Import(run) => {
                let scope = Scope::of(run);
                self.sort_of(key, &scope)
                    .filter(|it| *it != Sort::Key)
                    .ok_or_else(|| format!("name {key}, which the imported file lacks"))?;
                return self.global(key, &scope);
            }
            Meaning::Function(_) => return Ok(Meaning::null()),
            Meaning::Value(term) => term,
        };
        let Some(name) = term.name().filter(|name| self.binders.iter().all(|it| it != name)) else {
            return Ok(Meaning::Value(term.path(key)));
        };
        let joined = format!("{name}.{key}");
        if self.draft.is_open(name) {
            self.draft.mention(&joined);
        } else if !self.draft.has(&joined) {
            return Ok(Meaning::Value(term.path(key)));
        }
        Ok(Meaning::named(&joined))
    }

    pub(super) fn term_of(&mut self, meaning: Meaning<'a>) -> Outcome<Term> {
        let entries = match meaning {
            Meaning::Value(term) => return Ok(term),
            Meaning::Function(function) => return self.written_function(&function),
            Meaning::Import(_) => return Err("import as a value".to_owned()),
            Meaning::Record(entries) => entries,
        };
        let (mut keys, mut parts) = (Vec::<String>::new(), Vec::<Term>::new());
        for (key, entry) in entries.iter() {
            let term = self.term_of(entry.clone())?;
            let hides = |(earlier, own): &(&String, &Term)| reads(&term, earlier) && own.name() != Some(earlier);
            if let Some((earlier, _)) = keys.iter().zip(&parts).find(hides) {
                return Err(in_two_meanings(earlier));
            }
            keys.push(key.clone());
            parts.push(term);
        }
        Ok(Term::new(Form::Context(keys), parts))
    }
}
