//! What FEEL's names stand for: a symbol, a structure of symbols, or a test's header.

use indexmap::IndexMap;

use super::Lowering;
use crate::language::feel::{Assembly, Form, Formula, OWN_INPUT, Shape, Sort, Term};
use crate::language::syntax::parser::{Merit, Reading};
use crate::language::typed::{Expression, Kind, SymbolId, TypeId};
use crate::values::Base;

/// Where a walk through a term has come to.
#[derive(Default)]
struct Locals {
    names: Vec<String>,
    /// In a filter on items of no known shape, any name may be a part of the item.
    may_be_any: bool,
}

impl Lowering<'_> {
    pub(super) fn sort_of(&self, name: &str) -> Option<Sort> {
        let names = self.parser.scope.names;
        let is_value = names.constants.contains_key(name) || names.wholes.contains_key(name);
        is_value.then_some(Sort::Value).or(names.keys.contains(name).then_some(Sort::Key))
    }

    /// Makes one name of `job. kind`.
    pub(super) fn with_paths_joined(&self, mut term: Term, locals: &mut Vec<String>) -> Term {
        for index in 0..term.parts.len() {
            let known = locals.len();
            locals.extend_from_slice(term.bound_in(index));
            term.parts[index] = self.with_paths_joined(std::mem::replace(&mut term.parts[index], Term::null()), locals);
            locals.truncate(known);
        }
        let Form::Path(key) = &term.form else { return term };
        let joined =
            term.parts[0].name().filter(|name| locals.iter().all(|it| it != name)).map(|name| format!("{name}.{key}"));
        match joined.filter(|name| self.sort_of(name) == Some(Sort::Value)) {
            Some(name) => Term { tokens: term.tokens, ..Term::named(&name) },
            None => term,
        }
    }

    pub(super) fn shape(&self, term: &Term) -> Shape {
        term.shape(&|name| self.shape_of(name).unwrap_or_default())
    }

    pub(super) fn shape_of(&self, name: &str) -> Option<Shape> {
        let glossary = self.parser.scope.glossary;
        let (type_id, is_list) =
            match (self.subject.filter(|_| name == OWN_INPUT), self.parser.scope.names.constants.get(name)) {
                (Some(subject), _) => {
                    (subject.type_id, subject.expression.application().is_some_and(|it| glossary[it.0].is_list))
                }
                (_, Some(&symbol)) => (Some(glossary[symbol].result), glossary[symbol].is_list),
                _ => return self.structure_shape(name),
            };
        let item = type_id
            .map_or(Shape::Null, |it| if it == TypeId::ANY { Shape::Any } else { Shape::of_base(glossary[it].base) });
        Some(if is_list { item.list() } else { item })
    }

    fn structure_shape(&self, whole: &str) -> Option<Shape> {
        let (keys, is_list) = (Some(self.keys(whole)).filter(|it| !it.is_empty())?, self.is_list_of_structures(whole));
        let part = |key: &str| {
            let shape = self.shape_of(&format!("{whole}.{key}")).unwrap_or_default();
            (key.to_owned(), if is_list { shape.item().clone() } else { shape })
        };
        let record = Shape::Record(keys.into_iter().map(part).collect());
        Some(if is_list { record.list() } else { record })
    }

    pub(super) fn keys(&self, whole: &str) -> indexmap::IndexSet<&str> {
        let scope = self.parser.scope;
        scope
            .names
            .parts_of(whole)
            .iter()
            .filter_map(|&it| scope.glossary[it].name[whole.len() + 1..].split('.').next())
            .collect()
    }

    pub(super) fn is_list_of_structures(&self, whole: &str) -> bool {
        let scope = self.parser.scope;
        let is_column = |&it: &SymbolId| scope.glossary[it].per.as_ref().is_some_and(|list| list.len() <= whole.len());
        scope.names.parts_of(whole).iter().all(is_column)
    }

    /// `None` for anything but the name of a symbol or of the header.
    pub(super) fn symbol(&self, term: &Term) -> Option<Reading> {
        if let Some(subject) = self.subject.filter(|_| term.name() == Some(OWN_INPUT)) {
            return Some(Reading { typed: subject.clone(), tokens: term.tokens.clone(), merit: Merit::default() });
        }
        let symbol = *self.parser.scope.names.constants.get(term.name()?)?;
        Some(self.made(Kind::Apply(symbol, Vec::new()), self.parser.scope.glossary[symbol].result, term))
    }

    /// Each place where it reads a name from outside. The error is a name that nothing has.
    pub(super) fn free_names<'t>(&self, term: &'t Term) -> Result<Vec<&'t Term>, &'t Term> {
        let mut found = Vec::new();
        self.add_free_names(term, &mut Locals::default(), &mut found).map(|()| found)
    }

    fn add_free_names<'t>(
        &self,
        term: &'t Term,
        locals: &mut Locals,
        found: &mut Vec<&'t Term>,
    ) -> Result<(), &'t Term> {
        match term.name().filter(|name| locals.names.iter().all(|it| it != name)) {
            Some(name) if self.sort_of(name) == Some(Sort::Value) || name == OWN_INPUT && self.subject.is_some() => {
                found.push(term)
            }
            Some(_) if !locals.may_be_any => return Err(term),
            _ => {}
        }
        for (index, part) in term.parts.iter().enumerate() {
            let (known, may_be_any) = (locals.names.len(), locals.may_be_any);
            if term.form == Form::Filter && index == 1 {
                let is_local = |name: &str| locals.names.iter().any(|it| it == name);
                let list =
                    term.parts[0].shape(&|name| self.shape_of(name).filter(|_| !is_local(name)).unwrap_or_default());
                locals.names.extend(list.item().entries().iter().map(|it| it.0.clone()));
                locals.may_be_any |= matches!(list.item(), Shape::Any | Shape::Null);
            }
            locals.names.extend_from_slice(term.bound_in(index));
            self.add_free_names(part, locals, found)?;
            locals.names.truncate(known);
            locals.may_be_any = may_be_any;
        }
        Ok(())
    }

    /// A name is an operand each time that it is written, so that renaming finds it.
    pub(super) fn with_operands(&self, term: &Term, result: Option<Base>) -> (Formula, Vec<Expression>) {
        let (mut operands, mut names) = (Vec::new(), IndexMap::new());
        for mention in self.free_names(term).unwrap_or_default() {
            let name = mention.name().unwrap_or_default();
            match self.symbol(mention) {
                Some(symbol) => {
                    let is_any = symbol.typed.type_id == Some(TypeId::ANY);
                    names.entry(name.to_owned()).or_insert(Assembly::Operand { index: operands.len(), is_any });
                    operands.push(symbol.typed.expression);
                }
                None => drop(names.entry(name.to_owned()).or_insert_with(|| self.assembly(name, false, &mut operands))),
            }
        }
        let glossary = self.parser.scope.glossary;
        let type_of =
            |it: &Expression| it.application().map(|it| glossary[it.0].result).or_else(|| self.subject?.type_id);
        let bases = operands.iter().map(|it| type_of(it).map_or(Base::Real, |it| glossary[it].base)).collect();
        (Formula { term: term.clone(), names: names.into_iter().collect(), bases, result }, operands)
    }

    fn assembly(&self, name: &str, is_in_list: bool, operands: &mut Vec<Expression>) -> Assembly {
        if let Some(&symbol) = self.parser.scope.names.constants.get(name) {
            operands.push(Expression::unwritten(Kind::Apply(symbol, Vec::new())));
            let is_any = self.parser.scope.glossary[symbol].result == TypeId::ANY;
            return Assembly::Operand { index: operands.len() - 1, is_any };
        }
        let is_list = self.is_list_of_structures(name);
        let part = |key: &str| (key.to_owned(), self.assembly(&format!("{name}.{key}"), is_list, operands));
        let record = Assembly::Record(self.keys(name).into_iter().map(part).collect());
        if is_list && !is_in_list { Assembly::Rows(Box::new(record)) } else { record }
    }
}
