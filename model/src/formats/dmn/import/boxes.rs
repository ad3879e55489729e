//! DMN's boxed expressions.

use std::rc::Rc;

use roxmltree::Node;

use super::elements::Definition;
use super::files::name_of;
use super::items::ItemType;
use super::scope::{Logic, Meaning, Scope};
use super::xml::Element;
use super::{Importer, Outcome};
use crate::language::feel::{Form, Loop, Term};
use crate::values::text;

const BOXES: [&str; 12] = [
    "decisionTable",
    "literalExpression",
    "invocation",
    "context",
    "list",
    "relation",
    "functionDefinition",
    "conditional",
    "filter",
    "for",
    "every",
    "some",
];
const MOST_DEPTH: usize = 600;
/// Calls within calls can multiply without end.
const MOST_WORK: usize = 5_000_000;

fn boxes_in<'a>(node: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(|child| BOXES.contains(&child.tag_name().name()))
}

pub(super) fn logic_in<'a>(node: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
    boxes_in(node).next()
}

/// An empty box is null.
pub(super) fn content<'a>(node: Option<Node<'a, 'a>>) -> Logic<'a> {
    node.and_then(logic_in).map_or(Logic::Written(Term::null()), Logic::Boxed)
}

/// Boxed logic on one line, so that nothing of it is lost.
pub(super) fn as_text<'a>(logic: Node<'a, 'a>) -> String {
    let said = |node: Node<'a, 'a>| match node.tag_name().name() {
        "variable" | "parameter" | "formalParameter" => Some(format!("{}:", node.stated("name")?)),
        "rule" => Some("rule".to_owned()),
        "text" => Some(format!("{};", text::plain(node.text()?))),
        _ => None,
    };
    logic.descendants().filter_map(said).collect::<Vec<_>>().join(" ").trim_end_matches(';').to_owned()
}

impl<'a> Importer<'a> {
    /// With a `definition`, the logic gives all of that name's value, and so may set it directly.
    pub(super) fn value(
        &mut self,
        logic: &Logic<'a>,
        scope: &Scope<'a>,
        definition: Option<&Definition>,
    ) -> Outcome<Meaning<'a>> {
        if self.depth > MOST_DEPTH || self.work > MOST_WORK {
            return Err("very deep nesting of calls".to_owned());
        }
        self.depth += 1;
        let meaning = match logic {
            Logic::Boxed(node) => self.boxed(*node, scope, definition),
            Logic::Written(term) => self.written(term, scope, definition),
            Logic::Service(service) => self.service_result(*service, scope),
        };
        self.depth -= 1;
        // Charged by size, since a term that is passed on is copied.
        self.work += if let Ok(Meaning::Value(term)) = &meaning { term.size().div_ceil(8) } else { 1 };
        meaning
    }

    pub(super) fn term(&mut self, logic: &Logic<'a>, scope: &Scope<'a>) -> Outcome<Term> {
        self.value(logic, scope, None).and_then(|meaning| self.term_of(meaning))
    }

    fn boxed(
        &mut self,
        node: Node<'a, 'a>,
        scope: &Scope<'a>,
        definition: Option<&Definition>,
    ) -> Outcome<Meaning<'a>> {
        let (inside, kind) = (|tag| content(node.one(tag)), node.tag_name().name());
        let term = match kind {
            "literalExpression" => {
                let term = self.read(node, scope, None)?;
                return self.written(&term, scope, definition);
            }
            "decisionTable" => return self.table(node, scope, definition),
            "context" => return self.context(node, scope, definition),
            "invocation" => return self.invocation(node, scope, definition),
            "functionDefinition" => {
                return Ok(self.function(
                    definition.map_or("function", |it| it.name),
                    node,
                    scope,
                    &ItemType::default(),
                ));
            }
            "list" => Term::new(
                Form::List,
                boxes_in(node).map(|it| self.term(&Logic::Boxed(it), scope)).collect::<Outcome<Vec<_>>>()?,
            ),
            "relation" => self.relation(node, scope)?,
            "conditional" => {
                let parts = ["if", "then", "else"]
                    .into_iter()
                    .map(|tag| self.term(&inside(tag), scope))
                    .collect::<Outcome<Vec<_>>>()?;
                self.demand_truth(&parts[0])?;
                Term::new(Form::If, parts)
            }
            "filter" => {
                let term = self.filtered(&inside("in"), &inside("match"), scope)?;
                self.demand_truth(&term.parts[1])?;
                term
            }
            _ => {
                let (kind, body) = match kind {
                    "for" => (Loop::For, "return"),
                    "some" => (Loop::Some, "satisfies"),
                    _ => (Loop::Every, "satisfies"),
                };
                let variable = text::plain(node.stated("iteratorVariable").unwrap_or_default()).into_owned();
                let term = self.looped(kind, &[variable], &[inside("in"), inside(body)], scope)?;
                (kind != Loop::For).then(|| self.demand_truth(&term.parts[1])).transpose()?;
                term
            }
        };
        Ok(Meaning::Value(term))
    }

    /// In a box, DMN makes it an error for a condition to be anything else.
    fn demand_truth(&self, condition: &Term) -> Outcome<()> {
        let is_truth = |it: &&Term| crate::language::feel::Shape::BOOLEAN.may_hold(&self.draft.shape(it));
        condition
            .outcomes()
            .iter()
            .all(is_truth)
            .then_some(())
            .ok_or_else(|| "boxed condition that is not true or false".to_owned())
    }

    fn relation(&mut self, relation: Node<'a, 'a>, scope: &Scope<'a>) -> Outcome<Term> {
        let mut rows = Vec::new();
        for row in relation.all("row") {
            let entry = |(column, cell)| Ok((name_of(column), self.value(&Logic::Boxed(cell), scope, None)?));
            let record = relation.all("column").zip(boxes_in(row)).map(entry).collect::<Outcome<_>>()?;
            rows.push(self.term_of(Meaning::Record(record))?);
        }
        Ok(Term::new(Form::List, rows))
    }

    /// Each entry becomes a decision. An entry with no name gives the context's value.
    fn context(
        &mut self,
        context: Node<'a, 'a>,
        scope: &Scope<'a>,
        definition: Option<&Definition>,
    ) -> Outcome<Meaning<'a>> {
        let key = |entry: Node<'a, 'a>| Some(text::plain(entry.one("variable")?.stated("name")?).into_owned());
        let entries: Vec<_> = context.all("contextEntry").filter_map(|it| Some((key(it)?, it))).collect();
        let result = context.all("contextEntry").filter(|&it| key(it).is_none()).find_map(logic_in).map(Logic::Boxed);
        let keys: indexmap::IndexSet<&str> = entries.iter().map(|it| it.0.as_str()).collect();
        if !self.binders.is_empty() || keys.len() < entries.len() {
            let entries = entries.into_iter().map(|(key, entry)| (key, content(Some(entry))));
            return self.context_in_cell(&entries.collect::<Vec<_>>(), result.as_ref(), scope);
        }
        let (mut scope, mut record) = (scope.clone(), Vec::new());
        for (key, entry) in entries {
            let whole = definition.filter(|_| result.is_none() && !key.contains('.'));
            let name = whole.map_or_else(|| self.draft.take_name(&key, &self.owner), |it| format!("{}.{key}", it.name));
            let declared = ItemType::of(self.files, self.file_of(&scope), entry.one("variable"));
            let declared = whole.map_or(declared.clone(), |it| declared.or(&it.declared.part(&key)));
            let meaning = self.defined(
                &content(Some(entry)),
                &scope,
                &Definition { name: &name, declared: &declared, is_strict: false },
            )?;
            scope = scope.with(&key, Ok(meaning.clone()));
            record.push((key, meaning));
        }
        result.map_or_else(|| Ok(Meaning::Record(Rc::from(record))), |result| self.value(&result, &scope, definition))
    }
}
