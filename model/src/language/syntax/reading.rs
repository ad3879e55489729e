//! Reads a rule back in plain English.

use super::print::print_prose;
use crate::document::{Place, Policy};
use crate::language::typed::{
    Aggregate, Builtin, Comparison, Expression, Glossary, Kind, Model, Row, RuleTable, TypeId, Variable,
};
use crate::values::Value;
use crate::values::text::listed;

/// The sentence for the row at `place`, in a decision, constraint or data table.
pub fn read_row(model: &Model, place: Place) -> Option<String> {
    let Some(table) = model.tables.iter().find(|table| table.id == place.table) else {
        return read_facts(model, place);
    };
    let position = table.rows.iter().position(|row| row.place.row == place.row)?;
    Some(sentence(&model.glossary, table, &table.rows[position], None))
}

/// With `values` for the table's variables, the sentence speaks of those alone.
pub fn sentence(glossary: &Glossary, table: &RuleTable, row: &Row, values: Option<&[Value]>) -> String {
    let mut variables = table.variables.clone();
    let given = |index: usize| values.and_then(|values| values.get(index)).filter(|value| !value.is_null());
    (0..variables.len())
        .for_each(|index| given(index).into_iter().for_each(|value| variables[index].name = value.to_string()));
    let open: Vec<&Variable> =
        (0..variables.len()).filter(|&index| given(index).is_none()).map(|index| &variables[index]).collect();
    let reader = Reader { glossary, variables: &variables };

    let is_settled = |condition: &&Expression| {
        values.is_some()
            && condition.symbols().is_empty()
            && condition.variables().iter().all(|&index| given(index).is_some())
    };
    let mut conditions: Vec<String> =
        row.conditions.iter().filter(|it| !is_settled(it)).map(|condition| reader.clause(condition, true)).collect();
    if row.is_otherwise {
        conditions.insert(0, "no other row applies".to_owned());
    } else if table.policy.takes_first() && table.rows.first().is_some_and(|first| first.place != row.place) {
        conditions.insert(
            0,
            if table.policy == Policy::First { "no earlier row applies" } else { "no row of higher priority applies" }
                .to_owned(),
        );
    }
    let effects = table
        .outputs
        .iter()
        .zip(&row.outputs)
        .filter_map(|(output, cell)| Some(reader.effect(table.policy, &output.header, cell.as_ref()?)));
    let effects = Some(listed(effects, "and"))
        .filter(|effects| !effects.is_empty())
        .unwrap_or_else(|| "nothing follows".to_owned());
    let effects = match (&row.weight, table.policy) {
        (Some(weight), _) if values.is_none() => format!("preferably {effects} (weight {})", reader.term(weight)),
        (_, Policy::Preference) => format!("preferably {effects}"),
        _ => effects,
    };
    let rule =
        if conditions.is_empty() { effects } else { format!("if {}, then {effects}", listed(conditions, "and")) };
    match (open.is_empty(), rule.strip_prefix("if ")) {
        (true, Some(rest)) => format!("If {rest}."),
        (true, None) if !variables.is_empty() => {
            format!("For {}: {rule}.", listed(variables.iter().map(|it| &it.name), "and"))
        }
        (true, None) => format!("Always: {rule}."),
        (false, _) => format!("For every {}: {rule}.", reader.quantified(&open)),
    }
}

pub(super) fn clause(glossary: &Glossary, variables: &[Variable], test: &Expression) -> String {
    Reader { glossary, variables }.clause(test, true)
}

/// `the total of wage of Person (over every Person where Person works on Day)`.
pub(super) fn total_in_words(glossary: &Glossary, variables: &[Variable], expression: &Expression) -> String {
    let Kind::Total(total, parts) = &*expression.kind else { return String::new() };
    let inner = Reader { glossary, variables: &total.scope(variables) };
    let mut each = inner.quantified(&total.variables.iter().collect::<Vec<_>>());
    if !parts[0].conjuncts().is_empty() {
        each += &format!(" where {}", inner.clause(&parts[0], true));
    }
    let (term, holds) = (inner.term(&parts[1]), || inner.clause(&parts[1], true));
    let over = |what: String| format!("{what} (over every {each})");
    match total.aggregate {
        Aggregate::Sum | Aggregate::Weights => over(format!("the total of {term}")),
        Aggregate::Count if total.term_type == TypeId::BOOLEAN => over(format!("the number of times that {}", holds())),
        Aggregate::Count => over(format!("the count of {term}")),
        Aggregate::CountDistinct => over(format!("the number of different values of {term}")),
        Aggregate::Average => over(format!("the average of {term}")),
        Aggregate::Least => over(format!("the least {term}")),
        Aggregate::Greatest => over(format!("the greatest {term}")),
        Aggregate::LongestRun => over(format!("the most times in a row that {}", holds())),
        Aggregate::Any => format!("for some {each}, {}", holds()),
        Aggregate::All => format!("for every {each}, {}", holds()),
        Aggregate::AllDifferent => format!("{term} is different for every {each}"),
        Aggregate::NoOverlap => over(format!("no two periods from {term} to {} overlap", inner.term(&parts[2]))),
        Aggregate::RoundTrip => format!("following {term} visits every {each} once and returns"),
    }
}

fn read_facts(model: &Model, place: Place) -> Option<String> {
    let glossary = &model.glossary;
    let mut facts = Vec::new();
    for symbol in glossary.symbol_ids() {
        let data =
            model.data[symbol.0].iter().filter(|data| data.headers.iter().any(|header| header.table == place.table));
        facts.extend(
            data.flat_map(|data| &data.facts)
                .filter(|fact| (fact.place.table, fact.place.row) == (place.table, place.row))
                .map(|fact| (symbol, fact)),
        );
    }
    let stated = facts.iter().map(|(symbol, fact)| statement(&glossary.entry_name(*symbol, fact.entry), &fact.value));
    (!facts.is_empty()).then(|| format!("It is given that {}.", crate::values::text::first_few(stated, facts.len())))
}

/// `color of Belgium is Red`, or `Ann is away`.
pub fn statement(name: &str, value: &Value) -> String {
    match value {
        Value::Bool(true) if name.contains(' ') => name.to_owned(),
        Value::Bool(false) => denied(name),
        _ => format!("{name} is {value}"),
    }
}

/// `Ann is not away`, where the name allows it.
fn denied(statement: &str) -> String {
    let verb = [" is ", " are "].into_iter().find(|verb| statement.matches(verb).count() == 1);
    verb.map_or_else(|| format!("\"{statement}\" is No"), |verb| statement.replace(verb, &format!("{verb}not ")))
}

struct Reader<'a> {
    glossary: &'a Glossary,
    variables: &'a [Variable],
}

impl Reader<'_> {
    fn term(&self, expression: &Expression) -> String {
        match expression.unranked().literal() {
            Some(value) => value.to_string(),
            None => print_prose(expression, self.glossary, self.variables),
        }
    }

    /// `Country c1 and c2, and every Day`.
    fn quantified(&self, variables: &[&Variable]) -> String {
        let groups = variables.chunk_by(|a, b| a.type_id == b.type_id).map(|same| {
            let name = &self.glossary[same[0].type_id].name;
            if same.len() == 1 && same[0].name == *name {
                name.clone()
            } else {
                format!("{name} {}", listed(same.iter().map(|variable| &variable.name), "and"))
            }
        });
        listed(groups, "and")
    }

    fn effect(&self, policy: Policy, header: &Expression, cell: &Expression) -> String {
        let (name, value) = (self.term(header), self.term(cell));
        match (policy, cell.literal()) {
            (Policy::Constraint | Policy::Preference, _) => self.clause(cell, true),
            (Policy::Sum, _) => format!("add {value} to {name}"),
            (Policy::Least, _) => format!("{name} is the least of values that include {value}"),
            (Policy::Greatest, _) => format!("{name} is the greatest of values that include {value}"),
            (Policy::Count, _) => format!("count {value} once in {name}"),
            _ if policy.lists() => format!("put {value} in the list {name}"),
            (_, Some(Value::Bool(truth))) => self.clause(header, *truth),
            _ => format!("{name} is {value}"),
        }
    }

    fn clause(&self, test: &Expression, is_true: bool) -> String {
        let not = if is_true { "" } else { "not " };
        let parts = |parts: &[Expression], joint| listed(parts.iter().map(|part| self.nested(part, is_true)), joint);
        match &*test.kind {
            Kind::Not(inner) => self.clause(inner, !is_true),
            Kind::And(all) if all.is_empty() => "anything goes".to_owned(),
            Kind::Quantified(binder, [narrowing, body]) => {
                let mut variables = self.variables.to_vec();
                variables.resize(variables.len().max(binder.index + 1), binder.variable.clone());
                variables[binder.index] = binder.variable.clone();
                let inner = Reader { variables: &variables, ..*self };
                let is_narrowed = !matches!(&*narrowing.kind, Kind::And(all) if all.is_empty());
                let which =
                    if is_narrowed { format!(" where {}", inner.clause(narrowing, true)) } else { String::new() };
                if matches!(&*body.kind, Kind::And(all) if all.is_empty()) {
                    return format!("there is some {}{which}", inner.quantified(&[&binder.variable]));
                }
                let amount = if binder.is_some { "some" } else { "every" };
                format!("for {amount} {}{which}, {}", inner.quantified(&[&binder.variable]), inner.clause(body, true))
            }
            Kind::Compare(comparison @ (Comparison::Equal | Comparison::NotEqual), left, right) => {
                let is_equal = is_true == (*comparison == Comparison::Equal);
                match right.literal() {
                    Some(Value::Bool(truth)) => self.clause(left, *truth == is_equal),
                    _ => format!("{} is {}{}", self.term(left), if is_equal { "" } else { "not " }, self.term(right)),
                }
            }
            Kind::Compare(comparison, left, right) => {
                format!("{} is {not}{} {}", self.term(left), ordering(*comparison, left), self.term(right))
            }
            Kind::Or(choices) if let Some((subject, values)) = self.shared_subject(choices) => {
                format!("{subject} is {not}{}", listed(values, "or"))
            }
            Kind::And(limits) if let Some((subject, limits)) = self.shared_subject(limits).filter(|_| is_true) => {
                format!("{subject} is {}", listed(limits, "and"))
            }
            Kind::Or(choices) => parts(choices, if is_true { "or" } else { "and" }),
            Kind::And(all) => parts(all, if is_true { "and" } else { "or" }),
            Kind::Total(..) if !is_true => format!("it is not so that {}", self.term(test)),
            _ if let Some((builtin, [text, part])) = test.builtin()
                && let Some(verbs) = verbs(builtin) =>
            {
                format!(
                    "{} {} {}",
                    self.term(text),
                    verbs[usize::from(is_true)],
                    print_prose(part, self.glossary, self.variables)
                )
            }
            _ if is_true => self.term(test),
            _ => denied(&self.term(test)),
        }
    }

    fn nested(&self, test: &Expression, is_true: bool) -> String {
        let clause = self.clause(test, is_true);
        if matches!(*test.kind, Kind::And(_) | Kind::Or(_) | Kind::Quantified(..)) {
            format!("({clause})")
        } else {
            clause
        }
    }

    /// For comparisons of one subject: the subject, and what each says of it.
    fn shared_subject(&self, tests: &[Expression]) -> Option<(String, Vec<String>)> {
        let Kind::Compare(_, subject, _) = &*tests.first()?.kind else { return None };
        let said = tests.iter().map(|test| match &*test.kind {
            Kind::Compare(comparison, left, right) if left.unranked() == subject.unranked() => {
                Some(format!("{} {}", ordering(*comparison, left), self.term(right)).trim_start().to_owned())
            }
            _ => None,
        });
        Some((self.term(subject), said.collect::<Option<_>>()?))
    }
}

/// For No, and for Yes.
fn verbs(test: Builtin) -> Option<[&'static str; 2]> {
    Some(match test {
        Builtin::StartsWith => ["does not start with", "starts with"],
        Builtin::EndsWith => ["does not end with", "ends with"],
        Builtin::Contains => ["does not contain", "contains"],
        Builtin::Like => ["is not like", "is like"],
        _ => return None,
    })
}

fn ordering(comparison: Comparison, subject: &Expression) -> &'static str {
    let is_text = subject.unranked() != subject;
    match comparison {
        Comparison::Less if is_text => "before",
        Comparison::AtMost if is_text => "at or before",
        Comparison::Greater if is_text => "after",
        Comparison::AtLeast if is_text => "at or after",
        Comparison::Equal => "",
        Comparison::NotEqual => "other than",
        Comparison::Less => "less than",
        Comparison::AtMost => "at most",
        Comparison::Greater => "more than",
        Comparison::AtLeast => "at least",
    }
}
