//! The inputs and decisions of a file, and the symbols and tables that each becomes.

use std::rc::Rc;

use petgraph::graph::{DiGraph, NodeIndex};
use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::boxes::{as_text, logic_in};
use super::draft::{Block, Rules};
use super::files::name_of;
use super::items::ItemType;
use super::scope::{Logic, Meaning, Scope};
use super::xml::Element;
use super::{Importer, Outcome};
use crate::language::feel::{Form, Shape, Term};
use crate::language::syntax::unsupported::marked;
use crate::values::text;

/// The parts of a structure share tables of this many columns.
const MOST_COLUMNS: usize = 5;
const MOST_CELL_TERMS: usize = 8000;
const MOST_CELL_HEIGHT: usize = 140;

/// What a name is to be given.
pub(super) struct Definition<'d> {
    pub name: &'d str,
    pub declared: &'d ItemType,
    /// A value that is not of the declared type gives null.
    pub is_strict: bool,
}

impl<'a> Importer<'a> {
    pub(super) fn add_main_file(&mut self) {
        let file = &self.files[0];
        // Camunda's inputs are only pictures, and the expressions name the real ones.
        for input in file
            .root
            .all("inputData")
            .filter(|it| !file.is_camunda || self.declared(0, *it).shape() != Shape::Any)
            .collect::<Vec<_>>()
        {
            self.element(0, input).ok();
        }
        file.root.all("decision").for_each(|decision| self.promise_name(decision));
        for decision in self.in_order() {
            self.element(0, decision).ok();
        }
        let has_decisions = file.root.one("decision").is_some();
        for function in file.root.all("businessKnowledgeModel") {
            if !has_decisions {
                self.add_trial_call(function);
            }
            let (name, body) = (name_of(function), function.one("encapsulatedLogic").map(as_text).unwrap_or_default());
            self.draft
                .blocks
                .push(Block::Remark(format!("The function {name} is written out where it is used. It was: {body}")));
        }
    }

    fn declared(&self, file: usize, element: Node<'a, 'a>) -> ItemType {
        ItemType::of(self.files, file, element.one("variable"))
    }

    fn promise_name(&mut self, decision: Node<'a, 'a>) {
        let own = name_of(decision);
        let is_shared =
            reads_own_name(decision) || self.draft.taken.contains(&own) || crate::document::heads_notes(&own);
        let name = if is_shared { self.draft.take_name(&format!("{own} result"), &own) } else { own };
        self.draft.taken.insert(name.clone());
        self.runs[0].names.insert(decision.id(), name);
    }

    /// As in the file, but each after those that it requires, so that no long chain is followed by recursion.
    fn in_order(&self) -> Vec<Node<'a, 'a>> {
        let decisions: Vec<Node> = self.files[0].root.all("decision").collect();
        let positions: FxHashMap<_, _> = decisions.iter().enumerate().map(|(index, it)| (it.id(), index)).collect();
        let mut graph = DiGraph::<(), ()>::new();
        decisions.iter().for_each(|_| _ = graph.add_node(()));
        for (index, &decision) in decisions.iter().enumerate() {
            let required = self.required(0, decision).map(|it| NodeIndex::new(positions[&it.id()]));
            required.for_each(|it| _ = graph.add_edge(NodeIndex::new(index), it, ()));
        }
        let (mut walk, mut order) = (petgraph::visit::DfsPostOrder::empty(&graph), Vec::new());
        for index in 0..decisions.len() {
            walk.move_to(NodeIndex::new(index));
            order.extend(std::iter::from_fn(|| walk.next(&graph)).map(|it| decisions[it.index()]));
        }
        order
    }

    fn required(&self, file: usize, decision: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> + use<'a> {
        let (files, links) =
            (self.files, decision.all("informationRequirement").filter_map(|it| it.one("requiredDecision")));
        let found = links.filter_map(move |link| files.linked(file, link).filter(|it| it.0 == file));
        found.map(|it| it.1).filter(|it| it.tag_name().name() == "decision")
    }

    /// Camunda reads a decision that is required, even through others, by its id or by the names of its outputs.
    fn scope_of(&self, run: usize, decision: Node<'a, 'a>) -> Scope<'a> {
        let (file, mut aliases) = (self.runs[run].file, FxHashMap::default());
        let (mut pending, mut seen) =
            (std::collections::VecDeque::from_iter(self.required(file, decision)), Vec::new());
        while let Some(other) = pending.pop_front().filter(|_| seen.len() < 200) {
            if seen.contains(&other) {
                continue;
            }
            let outputs: Vec<Node> = other.one("decisionTable").into_iter().flat_map(|it| it.all("output")).collect();
            for name in outputs.iter().filter_map(|it| it.stated("name")).map(|it| text::plain(it).into_owned()) {
                aliases.entry(name.clone()).or_insert((other, Some(name).filter(|_| outputs.len() > 1)));
            }
            for name in other.stated("id").map(str::to_owned).into_iter().chain([name_of(other)]) {
                aliases.entry(name).or_insert((other, None));
            }
            pending.extend(self.required(file, other));
            seen.push(other);
        }
        let mut scope = Scope::of(run);
        (scope.aliases, scope.shared_name) =
            (Rc::new(aliases), reads_own_name(decision).then(|| name_of(decision).into()));
        scope
    }

    pub(super) fn element(&mut self, run: usize, element: Node<'a, 'a>) -> Outcome<Meaning<'a>> {
        if let Some(known) = self.runs[run].meanings.get(&element.id()) {
            return known.clone();
        }
        let (file, own) = (self.runs[run].file, self.run_of_file[&self.runs[run].file]);
        let meaning = match element.tag_name().name() {
            "decision" => self.decision(run, element),
            _ if run != own => self.element(own, element),
            "inputData" => {
                let name = self.runs[run].prefix.clone() + &name_of(element);
                if !self.draft.inputs.contains(&name) {
                    self.draft.declare_input(&name, &self.declared(file, element), None);
                }
                Ok(Meaning::named(&name))
            }
            _ => Ok(self.function_element(run, element)),
        };
        self.runs[run].meanings.insert(element.id(), meaning.clone());
        meaning
    }

    fn decision(&mut self, run: usize, decision: Node<'a, 'a>) -> Outcome<Meaning<'a>> {
        let (file, is_call, own) = (self.runs[run].file, self.runs[run].is_call, name_of(decision));
        let name = match self.runs[run].names.get(&decision.id()) {
            Some(promised) => promised.clone(),
            None if is_call => self.draft.take_name(&own, &self.owner),
            None => self.runs[run].prefix.clone() + &own,
        };
        let declared = self.declared(file, decision);
        let Some(logic) = logic_in(decision) else {
            self.draft
                .blocks
                .push(Block::Remark(format!("\"{name}\" has no logic in the DMN file, so it is an input.")));
            self.draft.declare_input(&name, &declared, None);
            return Ok(Meaning::named(&name));
        };
        self.runs[run].meanings.insert(decision.id(), Err(format!("circle through {own}")));
        let outer =
            (!is_call).then(|| (std::mem::replace(&mut self.owner, name.clone()), std::mem::take(&mut self.binders)));
        let description = Some(decision.text_of("description")).filter(|it| !it.is_empty() && !is_call);
        self.draft.blocks.extend(description.map(|it| Block::Remark(format!("{name}: {it}"))));
        let definition = Definition { name: &name, declared: &declared, is_strict: !self.files[file].is_lenient };
        let meaning = self.defined(&Logic::Boxed(logic), &self.scope_of(run, decision), &definition);
        outer.into_iter().for_each(|outer| (self.owner, self.binders) = outer);
        meaning
    }

    /// Makes a decision of the logic, or within a loop just writes it out. What can't be read blocks that one alone.
    pub(super) fn defined(
        &mut self,
        logic: &Logic<'a>,
        scope: &Scope<'a>,
        definition: &Definition,
    ) -> Outcome<Meaning<'a>> {
        let meaning = self.value(logic, scope, Some(definition));
        if !self.binders.is_empty() {
            return meaning;
        }
        let Definition { name, declared, is_strict } = *definition;
        let written = match logic {
            Logic::Written(term) => term.to_string(),
            Logic::Boxed(node) | Logic::Service(node) => as_text(*node),
        };
        let fitted = meaning.map(|it| match it {
            Meaning::Value(term) if term.name() == Some(name) => Meaning::Value(term),
            it if is_strict && self.is_misfit(&it, declared) && !self.draft.has(name) => {
                self.draft
                    .blocks
                    .push(Block::Remark(format!("{name} is null, since this is not of its declared type: {written}")));
                Meaning::null()
            }
            it => self.as_list_if(it, declared),
        });
        let mut columns = Vec::new();
        let meaning = self.spread(name, fitted, declared, &mut columns);
        for some in columns.chunks(MOST_COLUMNS) {
            let cell = |(name, declared, cell): &(String, ItemType, Outcome<Term>)| {
                (
                    name.clone(),
                    declared.clone(),
                    cell.clone().and_then(within_limits).map_err(|kind| marked(&kind, &written)),
                )
            };
            self.draft.add(Rules::formulas(name, some.iter().map(cell).collect()), is_strict);
        }
        Ok(meaning)
    }

    /// Lists the symbols that are still to be set, one for each part of a structure.
    fn spread(
        &mut self,
        name: &str,
        meaning: Outcome<Meaning<'a>>,
        declared: &ItemType,
        columns: &mut Vec<(String, ItemType, Outcome<Term>)>,
    ) -> Meaning<'a> {
        let is_key = |key: &str| !key.is_empty() && text::plain(key) == key && !key.contains(['.', '"', '\'', '[']);
        let cell = match meaning {
            Ok(Meaning::Value(term)) if term.name() == Some(name) => return Meaning::Value(term),
            Ok(function @ (Meaning::Function(_) | Meaning::Import(_))) => return function,
            Ok(Meaning::Record(entries)) if !entries.is_empty() && entries.iter().all(|it| is_key(&it.0)) => {
                let mut entry = |(key, part): &(String, Meaning<'a>)| {
                    (key.clone(), self.spread(&format!("{name}.{key}"), Ok(part.clone()), &declared.part(key), columns))
                };
                return Meaning::Record(entries.iter().map(&mut entry).collect());
            }
            Ok(Meaning::Value(term)) if let Some((whole, keys)) = self.structure(&term) => {
                for key in keys {
                    self.spread(
                        &format!("{name}.{key}"),
                        Ok(Meaning::named(&format!("{whole}.{key}"))),
                        &declared.part(&key),
                        columns,
                    );
                }
                return Meaning::named(name);
            }
            other => other.and_then(|it| self.term_of(it)),
        };
        // Only the input itself can gain the parts that later paths name.
        let open_input =
            cell.as_ref().ok().and_then(Term::name).filter(|it| self.draft.is_open(it)).map(Meaning::named);
        columns.push((name.to_owned(), declared.clone(), cell));
        open_input.unwrap_or_else(|| Meaning::named(name))
    }

    /// The name and the keys of a structure of symbols.
    fn structure(&self, term: &Term) -> Option<(String, Vec<String>)> {
        let is_structure =
            |name: &&str| !self.draft.constants.contains_key(*name) && !self.draft.is_list_of_structures(name);
        let name = term.name().filter(is_structure)?;
        Some((name.to_owned(), self.draft.wholes.get(name)?.iter().cloned().collect()))
    }

    pub(super) fn shape_of(&self, meaning: &Meaning) -> Shape {
        match meaning {
            Meaning::Value(term) => term.shape(&|name| {
                if self.binders.iter().any(|it| it == name) { Shape::Any } else { self.draft.shape_of(name) }
            }),
            Meaning::Record(entries) => {
                Shape::Record(entries.iter().map(|(key, it)| (key.clone(), self.shape_of(it))).collect())
            }
            Meaning::Function(_) | Meaning::Import(_) => Shape::Any,
        }
    }

    /// Whether it can't be of the type, even as a list of one or as the item of one.
    pub(super) fn is_misfit(&self, meaning: &Meaning, declared: &ItemType) -> bool {
        let wanted = declared.shape();
        match meaning {
            Meaning::Value(term) if let Some(Ok(datum)) = term.constant() => {
                !wanted.holds(&datum)
                    && !wanted.holds(datum.single())
                    && !wanted.holds(&crate::language::feel::Datum::list([datum]))
            }
            _ => {
                let own = self.shape_of(meaning);
                !wanted.may_hold(&own) && !wanted.may_hold(own.item()) && !wanted.may_hold(&own.list())
            }
        }
    }

    /// Where a list is declared, anything else is a list of one.
    pub(super) fn as_list_if(&self, meaning: Meaning<'a>, declared: &ItemType) -> Meaning<'a> {
        match (declared.shape(), self.shape_of(&meaning), meaning) {
            (Shape::List(_), Shape::Plain(_), Meaning::Value(term)) => {
                let is_null = Term::new(Form::Compare(crate::values::Comparison::Equal), [term.clone(), Term::null()]);
                let list = Term::new(Form::List, [term.clone()]);
                Meaning::Value(if term.is_constant() {
                    list
                } else {
                    Term::new(Form::If, [is_null, Term::null(), list])
                })
            }
            (.., meaning) => meaning,
        }
    }
}

/// A cell has to be read back, and a spreadsheet has to hold it.
pub(super) fn within_limits(term: Term) -> Outcome<Term> {
    let is_too_large = term.size() > MOST_CELL_TERMS || term.height() > MOST_CELL_HEIGHT;
    term.unsupported().or(is_too_large.then(|| "very long expression".to_owned())).map_or(Ok(term), Err)
}

fn reads_own_name<'a>(decision: Node<'a, 'a>) -> bool {
    let (own, mut inputs) =
        (name_of(decision), decision.one("decisionTable").into_iter().flat_map(|it| it.all("input")));
    inputs
        .any(|input| input.one("inputExpression").is_some_and(|it| it.text_of("text").split('.').next() == Some(&own)))
}
