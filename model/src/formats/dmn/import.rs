//! Reads a DMN file: its inputs, and the names of what its decisions give.

use roxmltree::Node;

use super::decisions::{self, Logic};
use super::draft::{Block, Draft};
use super::feel::{self, Aliases};
use super::items;
use super::xml::{self, Element};
use crate::document::{Diagnostic, Document};
use crate::values::text;

pub(super) struct Decision<'a> {
    pub node: Node<'a, 'a>,
    pub name: String,
    pub logic: Logic<'a>,
    /// The symbols that it sets.
    pub outputs: Vec<String>,
}

pub fn read(bytes: &[u8]) -> Result<Document, Diagnostic> {
    let text = xml::decode(bytes)?;
    let tree = xml::parse(&text)?;
    let root = tree.root_element();
    if root.tag_name().name() != "definitions" || root.one("decision").is_none() {
        let is_process = root.one("process").is_some();
        let message =
            if is_process { "It is a BPMN process, not a DMN model." } else { "It is XML, but holds no DMN decision." };
        return Err(Diagnostic::error(message));
    }
    let mut draft = Draft::default();
    draft.functions = root.all("businessKnowledgeModel").map(|function| (name_of(function), function.id())).collect();
    draft.imports = root.all("import").filter_map(|import| Some(import.stated("name")?.to_owned())).collect();
    root.all("inputData").for_each(|input| declare_input(root, input, &mut draft));
    let decisions: Vec<Decision> = root.all("decision").map(|node| declare_decision(root, node, &mut draft)).collect();
    let all_aliases: Vec<Aliases> = decisions.iter().map(|decision| aliases(decision, &decisions, &draft)).collect();
    for (decision, aliases) in decisions.iter().zip(&all_aliases) {
        decisions::add(root, decision, aliases, &mut draft);
    }
    draft.write_out_null_tests();
    for function in root.all("businessKnowledgeModel") {
        let body = function.one("encapsulatedLogic").map(decisions::as_text).unwrap_or_default();
        let signature = format!("{}({})", name_of(function), feel::parameters(function).join(", "));
        draft
            .blocks
            .push(Block::Remark(format!("The function {signature} is written out where it is used. It was: {body}")));
    }
    let notes = root.all("textAnnotation").map(|note| note.text_of("text")).filter(|note| !note.is_empty());
    draft.blocks.extend(notes.map(|note| Block::Remark(format!("Note: {note}"))));
    Ok(super::typing::settle(draft))
}

pub(super) fn name_of<'a>(node: Node<'a, 'a>) -> String {
    let name = node.one("variable").and_then(|it| it.stated("name")).or(node.stated("name")).or(node.stated("id"));
    match text::plain(name.unwrap_or_default()) {
        name if name.contains(char::is_alphabetic) => name.into_owned(),
        name => format!("Decision {name}").trim_end().to_owned(),
    }
}

fn type_of<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    node.one("variable")?.stated("typeRef")
}

fn declare_input<'a>(root: Node<'a, 'a>, input: Node<'a, 'a>, draft: &mut Draft) {
    for (path, item) in items::parts(root, type_of(input)) {
        let name = name_of(input) + &path;
        if item.is_collection {
            draft.collections.insert(name);
        } else if item.base.is_none() {
            draft.untyped.insert(name);
        } else {
            draft.declare(&name, item);
        }
    }
}

fn declare_decision<'a>(root: Node<'a, 'a>, node: Node<'a, 'a>, draft: &mut Draft) -> Decision<'a> {
    let (logic, own) = (Logic::of(root, node, draft), name_of(node));
    let reads_own_name =
        logic.table().into_iter().flat_map(|table| table.all("input")).any(|input| {
            input.one("inputExpression").is_some_and(|it| it.text_of("text").split('.').next() == Some(&own))
        });
    let mut names = [own.clone()]
        .into_iter()
        .filter(|_| !reads_own_name && !crate::document::heads_notes(&own))
        .chain([format!("{own} result")])
        .chain((2..).map(|it| format!("{own} result {it}")));
    let name = names.find(|name| !draft.has(name)).unwrap_or_default();
    let declared = items::parts(root, type_of(node));
    let parts = match logic.table() {
        Some(table) => super::outputs::output_parts(root, table, &declared),
        None => declared,
    };
    let outputs = parts.iter().map(|(path, _)| format!("{name}{path}")).collect::<Vec<_>>();
    outputs.iter().zip(parts).for_each(|(output, (_, item))| draft.declare(output, item));
    draft.outputs.extend(logic.is_stated().then(|| outputs.clone()).into_iter().flatten());
    Decision { node, name, logic, outputs }
}

/// Camunda reads a required decision by its id, or by the names of its output columns.
fn aliases(decision: &Decision, all: &[Decision], draft: &Draft) -> Aliases {
    let (mut required, mut next, mut aliases) = (vec![decision], 0, Aliases::new());
    let is_camunda = decision
        .node
        .namespaces()
        .map(|it| it.uri())
        .chain(decision.node.ancestors().filter_map(|it| it.attribute("namespace")))
        .any(|it| it.contains("camunda"));
    while let Some(current) = required.get(next).copied() {
        next += 1;
        let links =
            current.node.all("informationRequirement").filter_map(|it| it.one("requiredDecision")?.stated("href"));
        for link in links {
            let is_new = |it: &&Decision| required.iter().all(|known| known.node != it.node);
            let Some(other) = all.iter().find(|it| it.node.stated("id") == link.rsplit('#').next()).filter(is_new)
            else {
                continue;
            };
            let columns = other.logic.table().into_iter().flat_map(|table| table.all("output")).zip(&other.outputs);
            let by_column = columns
                .filter_map(|(column, output)| Some((column.stated("name")?.to_owned(), output)))
                .collect::<Vec<_>>()
                .into_iter();
            let id = other.node.stated("id").unwrap_or_default();
            let by_path =
                by_column.clone().filter(|_| other.outputs.len() > 1).map(|(name, it)| (format!("{id}.{name}"), it));
            let by_name = [id.to_owned(), name_of(other.node)].map(|it| (it, &other.name));
            for (alias, meant) in by_column
                .chain(by_path)
                .chain(by_name)
                .filter(|(alias, _)| is_camunda || !draft.constants.contains_key(alias))
            {
                aliases.entry(alias).or_insert_with(|| meant.clone());
            }
            required.push(other);
        }
    }
    aliases
}
