//! Reads a decision table.

use roxmltree::Node;

use super::boxes::as_text;
use super::draft::{Cell, Input, Output, Rule, Rules};
use super::elements::{Definition, within_limits};
use super::items::{Allowed, ItemType};
use super::scope::{Meaning, Scope};
use super::xml::Element;
use super::{Importer, Outcome};
use crate::document::Policy;
use crate::formats::dmn::POLICIES;
use crate::language::feel::{Datum, OWN_INPUT, Term};
use crate::language::syntax::unsupported::marked;
use crate::values::text;

const LONGEST_HEADER: usize = 70;

/// An input column, with the names by which its tests may read it.
type Column = (Input, Vec<String>);

fn policy_of<'a>(table: Node<'a, 'a>) -> Outcome<Policy> {
    let hit = table.stated("hitPolicy").unwrap_or("UNIQUE").to_uppercase().replace('_', " ");
    let aggregation = table.stated("aggregation").filter(|_| hit == "COLLECT");
    POLICIES.into_iter().find(|it| (it.1, it.2) == (&hit, aggregation)).map(|it| it.0).ok_or(hit)
}

fn is_blank<'a>(entry: Node<'a, 'a>) -> bool {
    text::is_dash(&entry.text_of("text"))
}

impl<'a> Importer<'a> {
    pub(super) fn table(
        &mut self,
        table: Node<'a, 'a>,
        scope: &Scope<'a>,
        definition: Option<&Definition>,
    ) -> Outcome<Meaning<'a>> {
        let name = definition.map_or_else(|| self.draft.take_name("Table", &self.owner), |it| it.name.to_owned());
        let declared = definition.map(|it| it.declared.clone()).unwrap_or_default();
        let columns: Vec<Option<Column>> =
            table.all("input").enumerate().map(|(index, it)| self.input(table, index, it, scope)).collect();
        let outputs = self.outputs(table, &name, &declared, scope);
        if outputs.is_empty() {
            return Err("table with no output".to_owned());
        }
        let rows = table.all("rule").map(|rule| self.rule(rule, &columns, outputs.len(), scope)).collect();
        let inputs = columns.into_iter().flatten().map(|it| it.0).collect();
        let rules = Rules { title: name.clone(), policy: policy_of(table), inputs, outputs, rows };
        if !self.binders.is_empty() {
            return self.table_in_cell(rules).map(Meaning::Value);
        }
        self.draft.add(rules, false);
        Ok(Meaning::named(&name))
    }

    fn cell(&mut self, element: Node<'a, 'a>, scope: &Scope<'a>, own: Option<&[String]>) -> Cell {
        let term = self
            .read(element, scope, own)
            .and_then(|it| self.written(&it, scope, None))
            .and_then(|it| self.term_of(it));
        term.and_then(within_limits).map_err(|kind| marked(&kind, &element.text_of("text")))
    }

    /// `None` for a placeholder that names nothing and tests nothing.
    fn input(&mut self, table: Node<'a, 'a>, index: usize, input: Node<'a, 'a>, scope: &Scope<'a>) -> Option<Column> {
        let (expression, variable) = (input.one("inputExpression"), input.stated("inputVariable"));
        let mut tests = table
            .all("rule")
            .filter_map(|rule| rule.all("inputEntry").nth(index))
            .filter(|&it| !is_blank(it))
            .peekable();
        let mut own = vec![variable.unwrap_or("cellInput").to_owned()];
        let header = match expression.filter(|it| !it.text_of("text").is_empty()) {
            Some(expression) => {
                own.extend(self.read(expression, scope, None).map(|it| it.to_string()));
                let header = self.cell(expression, scope, None);
                self.shortened(header, input.stated("label"))
            }
            None => {
                let (is_tested, unnamed) = (tests.peek().is_some(), format!("Input {}", index + 1));
                let name =
                    text::plain(variable.or(input.stated("label")).or(is_tested.then_some(&*unnamed))?).into_owned();
                let stands_alone = |test: &Term| {
                    test.is_condition()
                        && test.as_condition(test).is_none()
                        && !test.reads(&|it| it == OWN_INPUT || it == name)
                };
                let is_free =
                    |entry| self.read(entry, scope, Some(&own)).is_ok_and(|it| it.parts.iter().all(stands_alone));
                match is_tested && tests.all(is_free) {
                    true => Ok(Term::of(Datum::Bool(true))),
                    false => {
                        own.push(name.clone());
                        self.look_up(&name, scope).and_then(|it| self.term_of(it)).map_err(|kind| marked(&kind, &name))
                    }
                }
            }
        };
        let declared = ItemType::of(self.files, self.file_of(scope), expression);
        Some((Input { header, declared, allowed: Allowed::of(input.one("inputValues")) }, own))
    }

    /// A long expression makes a poor header, so it becomes a decision that is named by the column's label.
    fn shortened(&mut self, header: Cell, label: Option<&str>) -> Cell {
        let is_long = header.as_ref().is_ok_and(|it| it.name().is_none() && it.to_string().len() > LONGEST_HEADER);
        let words = label.unwrap_or_default().split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty());
        let label = words.collect::<Vec<_>>().join(" ");
        if !is_long || label.is_empty() || label.len() > LONGEST_HEADER || !self.binders.is_empty() {
            return header;
        }
        // The bare label is often the name of an input.
        let name = self.draft.take_name(&format!("{label} input"), &self.owner);
        self.draft.add(Rules::formulas(&name, vec![(name.clone(), ItemType::default(), header)]), false);
        Ok(Term::named(&name))
    }

    fn outputs(&mut self, table: Node<'a, 'a>, whole: &str, declared: &ItemType, scope: &Scope<'a>) -> Vec<Output> {
        // Only the columns that list their values then have a say in the order.
        let is_ranked = matches!(policy_of(table), Ok(Policy::Priority | Policy::OutputOrder))
            && table.all("output").any(|it| it.one("outputValues").is_some());
        let (is_single, mut outputs) = (table.all("output").count() == 1, Vec::<Output>::new());
        for (index, output) in table.all("output").enumerate() {
            let key = output.stated("name").or(output.stated("label")).map(|it| text::plain(it).into_owned());
            let key = key.filter(|key| outputs.iter().all(|it| it.name != format!("{whole}.{key}")));
            let key = key.unwrap_or_else(|| format!("output {}", index + 1));
            let (name, inherited) = if is_single {
                (whole.to_owned(), declared.clone())
            } else {
                (format!("{whole}.{key}"), declared.part(&key))
            };
            let mut declared = ItemType::of(self.files, self.file_of(scope), Some(output)).or(&inherited);
            if let allowed @ Some(_) = Allowed::of(output.one("outputValues")) {
                (declared.allowed, declared.name) = (allowed, None);
            } else if is_ranked {
                declared.allowed = None;
            }
            let default =
                output.one("defaultOutputEntry").filter(|&it| !is_blank(it)).map(|it| self.cell(it, scope, None));
            outputs.push(Output { name, declared, default });
        }
        outputs
    }

    fn rule(&mut self, rule: Node<'a, 'a>, columns: &[Option<Column>], outputs: usize, scope: &Scope<'a>) -> Rule {
        let said =
            [rule.text_of("description")].into_iter().chain(rule.all("annotationEntry").map(|it| it.text_of("text")));
        let note = said.filter(|note| !note.is_empty()).collect::<Vec<_>>().join("; ");
        if (rule.all("inputEntry").count(), rule.all("outputEntry").count()) != (columns.len(), outputs) {
            let kept = Err(marked("rule with the wrong number of entries", &as_text(rule)));
            return Rule {
                tests: vec![kept.clone(); columns.iter().flatten().count()],
                results: vec![Some(kept); outputs],
                note,
            };
        }
        let mut test = |(column, entry): (&Option<Column>, _)| {
            let (own, input) = (&column.as_ref()?.1, Ok(Meaning::named(OWN_INPUT)));
            Some(self.cell(entry, &scope.with(OWN_INPUT, input.clone()).with(&own[0], input), Some(own)))
        };
        let tests = columns.iter().zip(rule.all("inputEntry")).filter_map(&mut test).collect();
        let results =
            rule.all("outputEntry").map(|entry| (!is_blank(entry)).then(|| self.cell(entry, scope, None))).collect();
        Rule { tests, results, note }
    }
}
