//! Writes a table as one expression, for a call within a loop, whose arguments no table could name.

use super::draft::{Cell, Rule, Rules};
use super::items::{Allowed, plain_constant};
use super::scope::Meaning;
use super::{Importer, Outcome};
use crate::document::Policy;
use crate::language::feel::{Datum, Form, Loop, OWN_INPUT, Shape, Term};
use crate::values::Comparison;

fn read(cell: &Cell) -> Outcome<Term> {
    cell.clone().map_err(|marked| marked.trim_start_matches('{').split('}').next().unwrap_or_default().to_owned())
}

fn number(count: usize) -> Term {
    Term::of(Datum::whole(count))
}

fn has_count(list: &Term, count: usize) -> Term {
    Term::new(Form::Compare(Comparison::Equal), [Term::calling("count", [list.clone()]), number(count)])
}

fn first(list: Term) -> Term {
    Term::new(Form::Filter, [list, number(1)])
}

/// Where each of the row's results comes among its column's allowed values.
fn rank(rules: &Rules, row: &Rule) -> Outcome<Vec<usize>> {
    let listed = rules.outputs.iter().zip(&row.results).filter_map(|(output, cell)| match &output.declared.allowed {
        Some(Allowed::Listed(values)) => Some((values, cell.as_ref()?)),
        _ => None,
    });
    let position = |(values, cell): (&Vec<Datum>, &Cell)| {
        let value = plain_constant(&read(cell)?).ok_or("priority by a computed value")?;
        Ok(values.iter().position(|it| *it == value).unwrap_or(values.len()))
    };
    listed.map(position).collect()
}

impl<'a> Importer<'a> {
    pub(super) fn table_in_cell(&mut self, rules: Rules) -> Outcome<Term> {
        let policy = rules.policy.clone().map_err(|it| format!("hit policy {it}"))?;
        let is_ranked = matches!(policy, Policy::Priority | Policy::OutputOrder);
        let mut rows = Vec::new();
        for row in &rules.rows {
            let order = if is_ranked { rank(&rules, row)? } else { Vec::new() };
            rows.push((order, self.condition(&rules, row)?, self.result(&rules, row.results.iter())?));
        }
        rows.sort_by(|one, other| one.0.cmp(&other.0));
        let defaults = || rules.outputs.iter().map(|it| &it.default);
        let default = defaults().any(Option::is_some).then(|| self.result(&rules, defaults())).transpose()?;
        let hit = |(_, condition, result)| {
            Term::new(Form::If, [condition, Term::new(Form::List, [result]), Term::new(Form::List, [])])
        };
        let all_hits = Term::calling(
            "concatenate",
            rows.into_iter().map(hit).chain([Term::new(Form::List, [])]).collect::<Vec<_>>(),
        );
        let name = self.within(|importer| importer.variable("hits"));
        let hits = Term::named(&name);
        let only = |list: Term| Term::new(Form::If, [has_count(&list, 1), first(list), Term::null()]);
        let result = match policy {
            Policy::Unique => only(hits.clone()),
            Policy::Any => only(Term::calling("distinct values", [hits.clone()])),
            Policy::First | Policy::Priority => first(hits.clone()),
            Policy::Sum => Term::calling("sum", [hits.clone()]),
            Policy::Least => Term::calling("min", [hits.clone()]),
            Policy::Greatest => Term::calling("max", [hits.clone()]),
            Policy::Count => Term::calling("count", [hits.clone()]),
            _ => hits.clone(),
        };
        let default = default.map(|it| if policy.lists() { Term::new(Form::List, [it]) } else { it });
        let result =
            default.map_or(result.clone(), |default| Term::new(Form::If, [has_count(&hits, 0), default, result]));
        Ok(first(Term::new(Form::Loop(Loop::For, vec![name]), [Term::new(Form::List, [all_hits]), result])))
    }

    fn condition(&self, rules: &Rules, row: &Rule) -> Outcome<Term> {
        let mut conditions = Vec::new();
        for (input, tests) in rules.inputs.iter().zip(&row.tests) {
            let (header, tests) = (read(&input.header)?, read(tests)?);
            let is_truth = [input.declared.shape(), self.draft.shape(&header)].contains(&Shape::BOOLEAN);
            conditions
                .extend((!tests.parts.is_empty()).then(|| tests.tests_as_condition(is_truth).with(OWN_INPUT, &header)));
        }
        Ok(if conditions.is_empty() { Term::of(Datum::Bool(true)) } else { Term::new(Form::And, conditions) })
    }

    fn result<'c>(&mut self, rules: &Rules, cells: impl Iterator<Item = &'c Option<Cell>>) -> Outcome<Term> {
        let mut terms = cells.map(|it| it.as_ref().map_or(Ok(Term::null()), read)).collect::<Outcome<Vec<_>>>()?;
        if terms.len() == 1 {
            return Ok(terms.remove(0));
        }
        let keys = rules.outputs.iter().map(|it| it.name[rules.title.len() + 1..].to_owned());
        self.term_of(Meaning::Record(keys.zip(terms.into_iter().map(Meaning::Value)).collect()))
    }
}
