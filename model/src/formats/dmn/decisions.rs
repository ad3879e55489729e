//! Turns the logic of one DMN decision into a table.

use roxmltree::Node;

use super::draft::{Block, Draft};
use super::feel::{self, Aliases, Translator};
use super::import::Decision;
use super::items::{self, Certainty, Item};
use super::outputs::{likely_base, likely_result};
use super::xml::Element;
use crate::document::{Policy, STANDARD_MARK};
use crate::language::syntax::Source;
use crate::language::syntax::unsupported::marked;
use crate::values::{Base, text};

const EXPRESSIONS: [&str; 12] = [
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

/// Each policy with its `hitPolicy` and `aggregation`.
pub(super) const POLICIES: [(Policy, &str, Option<&str>); 11] = [
    (Policy::Unique, "UNIQUE", None),
    (Policy::Any, "ANY", None),
    (Policy::First, "FIRST", None),
    (Policy::Priority, "PRIORITY", None),
    (Policy::RuleOrder, "RULE ORDER", None),
    (Policy::OutputOrder, "OUTPUT ORDER", None),
    (Policy::Collect, "COLLECT", None),
    (Policy::Sum, "COLLECT", Some("SUM")),
    (Policy::Least, "COLLECT", Some("MIN")),
    (Policy::Greatest, "COLLECT", Some("MAX")),
    (Policy::Count, "COLLECT", Some("COUNT")),
];

#[derive(Clone, Copy)]
pub(super) struct Logic<'a> {
    expression: Option<Node<'a, 'a>>,
    /// The business knowledge model that the whole expression calls.
    function: Option<Node<'a, 'a>>,
}

impl<'a> Logic<'a> {
    pub fn of(root: Node<'a, 'a>, decision: Node<'a, 'a>, draft: &Draft) -> Self {
        let expression = expression_in(decision);
        let called = expression.and_then(|it| match it.tag_name().name() {
            "invocation" => Some(it.one("literalExpression")?.text_of("text")),
            _ => Some(it.text_of("text").split_once('(')?.0.to_owned()),
        });
        let function = called.and_then(|name| root.document().get_node(*draft.functions.get(&*text::plain(&name))?));
        Self { expression, function }
    }

    pub fn is_stated(self) -> bool {
        self.expression.is_some()
    }

    pub fn table(self) -> Option<Node<'a, 'a>> {
        let own = self.expression.filter(|it| it.tag_name().name() == "decisionTable");
        own.or_else(|| self.function?.one("encapsulatedLogic")?.one("decisionTable"))
    }

    /// What the parameters of the called function stand for.
    fn arguments(self, translator: &mut Translator<'_, 'a>) -> Result<Aliases, String> {
        let (Some(call), Some(function)) = (self.expression, self.function) else {
            return Err("boxed invocation".to_owned());
        };
        let mut arguments = Aliases::new();
        if call.tag_name().name() != "invocation" {
            let feel = feel::tidied(&call.text_of("text"));
            let source = Source::new(&feel);
            let open = source.all().find(|&token| source.token(token) == "(").unwrap_or(0);
            let (end, found) = translator.arguments(function, &source, open..source.tokens.len())?;
            arguments = (end == source.tokens.len()).then_some(found).ok_or("table called within an expression")?;
        }
        for binding in call.all("binding") {
            let Some((name, value)) =
                binding.one("parameter").and_then(|it| it.stated("name")).zip(expression_in(binding))
            else {
                continue;
            };
            let feel = Some(value.text_of("text")).filter(|_| value.tag_name().name() == "literalExpression");
            arguments.insert(text::plain(name).into_owned(), translator.argument(&feel.ok_or("boxed argument")?)?);
        }
        Ok(feel::with_missing_as_null(function, &arguments))
    }
}

fn expression_in<'a>(node: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
    node.children().find(|child| EXPRESSIONS.contains(&child.tag_name().name()))
}

pub(super) fn policy_of<'a>(table: Node<'a, 'a>) -> Option<Policy> {
    let hit = table.stated("hitPolicy").unwrap_or("UNIQUE").to_uppercase().replace('_', " ");
    let aggregation = table.stated("aggregation").filter(|_| hit == "COLLECT");
    POLICIES.into_iter().find(|it| (it.1, it.2) == (&hit, aggregation)).map(|it| it.0)
}

/// Boxed logic on one line, so that nothing of it is lost.
pub(super) fn as_text<'a>(logic: Node<'a, 'a>) -> String {
    let said = |node: Node<'a, 'a>| match node.tag_name().name() {
        "variable" | "parameter" => Some(format!("{}:", node.stated("name")?)),
        "rule" => Some("rule".to_owned()),
        "text" => Some(format!("{};", text::plain(node.text()?))),
        _ => None,
    };
    logic.descendants().filter_map(said).collect::<Vec<_>>().join(" ").trim_end_matches(';').to_owned()
}

pub(super) fn entries<'a>(table: Node<'a, 'a>, tag: &'static str, column: usize) -> impl Iterator<Item = String> {
    table.all("rule").filter_map(move |rule| Some(feel::tidied(&rule.all(tag).nth(column)?.text_of("text"))))
}

pub(super) fn add<'a>(root: Node<'a, 'a>, decision: &Decision<'a>, aliases: &Aliases, draft: &mut Draft) {
    let (logic, description) = (decision.logic, decision.node.text_of("description"));
    let Some(expression) = logic.expression else {
        return draft
            .blocks
            .push(Block::Remark(format!("\"{}\" has no logic in the DMN file, so it is an input.", decision.name)));
    };
    draft.blocks.extend((!description.is_empty()).then(|| Block::Remark(format!("{}: {description}", decision.name))));
    let mut translator = Translator { draft, root, aliases, depth: 0 };
    let formula = |cell: String| {
        let header = [Policy::Unique.code().to_owned()].into_iter().chain(decision.outputs.iter().cloned()).collect();
        (0, vec![header, vec![cell]])
    };
    let kept = |kind: String| marked(&kind, &as_text(expression));
    let (inputs, rows) = match (logic.table(), expression.tag_name().name()) {
        (Some(table), _) if table == expression => rules(table, decision, &mut translator),
        (Some(table), _) => match logic.arguments(&mut translator) {
            Ok(aliases) => rules(table, decision, &mut Translator { aliases: &aliases, ..translator }),
            Err(kind) => formula(kept(kind)),
        },
        (_, "literalExpression") => {
            let cell = with_guessed_types(&mut translator, expression, None);
            decision
                .outputs
                .iter()
                .for_each(|output| _ = draft.constants[output].base.get_or_insert(likely_result(&cell)));
            formula(if cell.is_empty() { "null".to_owned() } else { cell })
        }
        (_, "invocation") => {
            let body =
                logic.arguments(&mut translator).and_then(|it| translator.body(logic.function.unwrap_or(root), &it));
            formula(body.unwrap_or_else(kept))
        }
        (_, other) => formula(kept(format!("boxed {other}"))),
    };
    draft.blocks.push(Block::Rules { title: format!("{} {STANDARD_MARK}", decision.name), inputs, rows });
}

/// Translates a cell. The names that it is the first to mention get a type from it.
fn with_guessed_types<'a>(
    translator: &mut Translator<'_, 'a>,
    expression: Node<'a, 'a>,
    column: Option<Base>,
) -> String {
    let known = translator.draft.constants.len();
    let cell = translator.cell(expression);
    for (name, item) in translator.draft.constants.iter_mut().skip(known) {
        let is_result = cell.trim_start_matches(['<', '>', '=', ' ']) == name || cell.contains(&format!("then {name}"));
        item.base = Some(column.filter(|_| is_result).unwrap_or_else(|| likely_base(&cell)));
        item.certainty = if is_result && column.is_some() { Certainty::Suggested } else { Certainty::Guessed };
    }
    cell
}

/// The header of an input column with its type, or `None` for a placeholder that names nothing and tests nothing.
fn input_header<'a>(
    table: Node<'a, 'a>,
    column: usize,
    input: Node<'a, 'a>,
    translator: &mut Translator<'_, 'a>,
) -> Option<(String, Option<Base>)> {
    let expression = input.one("inputExpression").filter(|it| !it.text_of("text").is_empty());
    let tested = entries(table, "inputEntry", column).find(|it| !matches!(&**it, "" | "-" | "null"));
    let reference = input.one("inputExpression").and_then(|it| it.stated("typeRef"));
    let stated = items::parts(translator.root, reference).into_iter().next().map(|it| it.1).unwrap_or_default();
    let base = stated.base.or(tested.as_deref().map(likely_base));
    let header = match expression {
        Some(expression) => with_guessed_types(translator, expression, base),
        None => {
            let unnamed = tested.map(|_| format!("Input {}", column + 1));
            let name = input
                .stated("inputVariable")
                .or(input.stated("label"))
                .map(|it| text::plain(it).into_owned())
                .or(unnamed)?;
            let name = translator.aliases.get(&name).cloned().unwrap_or(name);
            translator.draft.constants.entry(name.clone()).or_insert(Item { base, ..Item::default() });
            name
        }
    };
    Some((header, base))
}

/// An entry that names the column's own input by one of `own`. `? > 5` is the test `> 5`.
fn test_of_own_input<'a>(entry: Node<'a, 'a>, own: &[&str], translator: &mut Translator<'_, 'a>) -> Option<String> {
    let feel = feel::tidied(&entry.text_of("text"));
    let source = Source::new(&feel);
    let is_free = feel::script_language(entry).is_none();
    source.all().find(|&token| {
        is_free && own.contains(&source.token(token)) && !source.text(token.saturating_sub(1)..token).ends_with('.')
    })?;
    let is_sign = |token: usize| crate::language::typed::Comparison::parse(source.token(token)).is_some();
    let is_more =
        |token: usize| is_sign(token) || ["and", "or", ","].iter().chain(own).any(|it| *it == source.token(token));
    let is_simple = own.contains(&source.token(0)) && is_sign(1) && !(2..source.tokens.len()).any(is_more);
    let names_header = !source.all().any(|token| own[..2].contains(&source.token(token)));
    let test = match () {
        () if is_simple => translator.text(source.text(1..source.tokens.len())),
        () if names_header => return None,
        () => Err("FEEL test with ?".to_owned()),
    };
    Some(test.unwrap_or_else(|kind| marked(&kind, &feel)))
}

fn rules<'a>(
    table: Node<'a, 'a>,
    decision: &Decision<'a>,
    translator: &mut Translator<'_, 'a>,
) -> (usize, Vec<Vec<String>>) {
    let policy = policy_of(table);
    let inputs: Vec<_> =
        table.all("input").enumerate().map(|(column, input)| input_header(table, column, input, translator)).collect();
    let mut header = vec![policy.map(Policy::code).or(table.stated("hitPolicy")).unwrap_or_default().to_owned()];
    header.extend(inputs.iter().flatten().map(|(text, _)| text.clone()));
    let input_count = header.len() - 1;
    for (output, name) in table.all("output").zip(&decision.outputs) {
        let default =
            output.one("defaultOutputEntry").map(|it| translator.cell(it)).filter(|it| !matches!(&**it, "" | "-"));
        header.push(default.map_or(name.clone(), |default| format!("{name} [default {default}]")));
    }
    let (mut rows, mut notes) = (vec![header], vec!["Annotation".to_owned()]);
    for rule in table.all("rule") {
        let mut cells = Vec::new();
        for ((input, column), entry) in inputs.iter().zip(table.all("input")).zip(rule.all("inputEntry")) {
            let cell = input.as_ref().map(|(header, base)| {
                let own = [
                    "?",
                    column.stated("inputVariable").unwrap_or("cellInput"),
                    if *base == Some(Base::Boolean) { "?" } else { header },
                ];
                test_of_own_input(entry, &own, translator)
                    .unwrap_or_else(|| with_guessed_types(translator, entry, *base))
            });
            cells.extend(cell.map(|cell| if cell.is_empty() { "-".to_owned() } else { cell }));
        }
        for (name, entry) in decision.outputs.iter().zip(rule.all("outputEntry")) {
            let cell = with_guessed_types(translator, entry, translator.draft.constants[name].base);
            let blank = if policy.is_some_and(Policy::aggregates) { "-" } else { "null" };
            cells.push(if matches!(&*cell, "" | "-") { blank.to_owned() } else { cell });
        }
        if (rule.all("inputEntry").count(), rule.all("outputEntry").count()) != (inputs.len(), decision.outputs.len()) {
            cells = vec![marked("rule with the wrong number of entries", &as_text(rule)); rows[0].len() - 1];
        }
        rows.push(cells);
        let said =
            [rule.text_of("description")].into_iter().chain(rule.all("annotationEntry").map(|it| it.text_of("text")));
        notes.push(said.filter(|note| !note.is_empty()).collect::<Vec<_>>().join("; "));
    }
    if notes[1..].iter().any(|note| !note.is_empty()) {
        rows.iter_mut().zip(notes).for_each(|(row, note)| row.push(note));
    }
    (input_count, rows)
}
