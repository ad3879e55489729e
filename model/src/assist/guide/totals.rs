//! Rules about how many, or how much in all.

use super::Written;
use super::additions::{Rule, Strength};
use super::sentence::Sentence;
use super::vocabulary::{Choice, ChoiceKind, NOTHING_DECIDED, Term, Vocabulary, labelled, written};
use crate::document::Policy;
use crate::values::Base;
use crate::values::text::listed;

const NEEDS: [&str; 7] = ["need", "demand", "min", "requir", "order", "target", "cover"];
const CAPS: [&str; 8] = ["max", "capacity", "limit", "budget", "availab", "supply", "stock", "seats"];
pub(super) const COSTS: [&str; 9] = ["cost", "rate", "wage", "price", "km", "distance", "mile", "fee", "salary"];
pub(super) const COUNTED: [ChoiceKind; 3] = [ChoiceKind::Truth, ChoiceKind::Thing, ChoiceKind::Amount];

/// What a rule holds for each of.
#[derive(Clone, Default)]
pub(super) struct Group {
    pub variables: Vec<Term>,
    /// For a variable that is no axis: `Team of Staff = Team`.
    pub conditions: Vec<String>,
}

/// A count or a sum of what is chosen.
pub(super) struct Total {
    pub choice: Choice,
    pub weight: Option<Term>,
    pub factor: String,
    pub condition: Option<String>,
    /// An amount counts once if it is above 0.
    pub is_count: bool,
}

impl Vocabulary<'_> {
    /// By one or two of the axes, or of what they have.
    pub(super) fn groups(&self, choice: &Choice, axes: &[Term]) -> Vec<(String, Group)> {
        let mut singles: Vec<(Term, Option<Term>)> = axes.iter().map(|axis| (axis.clone(), None)).collect();
        for attribute in self.attributes(axes, choice.symbol) {
            let taken: Vec<Term> = choice.axes.iter().chain(singles.iter().map(|(it, _)| it)).cloned().collect();
            singles.push((self.variables(&[attribute.type_id], &taken).remove(0), Some(attribute)));
        }
        let group = |members: &[&(Term, Option<Term>)]| {
            let label = |(variable, attribute): &&(Term, Option<Term>)| {
                let is_plain = self.glossary[variable.type_id].name == variable.text;
                attribute.as_ref().filter(|_| !is_plain).map_or_else(|| self.header(variable), |it| it.text.clone())
            };
            let conditions = members
                .iter()
                .filter_map(|(it, attribute)| Some(format!("{} = {}", attribute.as_ref()?.text, it.text)));
            let group = Group {
                variables: members.iter().map(|(it, _)| it.clone()).collect(),
                conditions: conditions.collect(),
            };
            (format!("each {}", listed(members.iter().map(label), "and")), group)
        };
        let pairs = singles
            .iter()
            .enumerate()
            .flat_map(|(index, one)| singles[index + 1..].iter().map(move |other| [one, other]));
        let is_apart = |[one, other]: &[&(Term, Option<Term>); 2]| {
            other.1.as_ref().is_none_or(|it| !it.variables.contains(&one.0.text))
        };
        let groups = singles.iter().map(|it| group(&[it])).chain(pairs.filter(is_apart).map(|pair| group(&pair)));
        let is_partial = |(_, it): &(String, Group)| {
            choice.kind == ChoiceKind::Amount
                || choice.arguments().iter().any(|axis| !it.variables.contains(axis))
                || choice.kind == ChoiceKind::Thing
                    && axes.len() == choice.axes.len()
                    && it.variables.len() < axes.len()
        };
        groups.filter(is_partial).chain([("everything together".to_owned(), Group::default())]).collect()
    }

    /// Asks for a weight and a factor. The likeliest weight has one of the words.
    pub(super) fn ask_total(&self, sentence: &mut Sentence, choice: Choice, words: &[&str]) -> Result<Total, String> {
        let plain = if choice.kind == ChoiceKind::Amount { "just the amount" } else { "1" };
        let figures =
            labelled(self.figures(&choice.axes, choice.symbol)).into_iter().map(|(label, it)| (label, Some(it)));
        let options = [(plain.to_owned(), None)].into_iter().chain(figures).collect();
        let is_limit = |it: &Term| self.fit(it, &CAPS) > 0 && !words.contains(&"cost");
        let score = |it: &Option<Term>| {
            it.as_ref()
                .filter(|it| !it.variables.is_empty() && !is_limit(it))
                .map_or(0, |it| self.fit(it, words).max(0) * it.variables.len() as i32)
        };
        let joint = if choice.kind == ChoiceKind::Amount { "weighed by" } else { "each worth" };
        let weight = sentence.line(joint).pick_best("Weighed by", options, score).flatten();
        let factor = sentence.say("times").number("Times", "1")?;
        Ok(Total { choice, weight, factor, condition: None, is_count: false })
    }

    fn ask_condition(&self, sentence: &mut Sentence, choice: &Choice) -> Option<String> {
        let mut options: Vec<(String, Option<String>)> = vec![("all of them".to_owned(), None)];
        for term in self.terms(&choice.axes, choice.symbol).into_iter().filter(|it| !it.variables.is_empty()) {
            let values = self.glossary[term.type_id].values().take(if self.is_thing(term.type_id) { 12 } else { 0 });
            options.extend(values.map(|it| {
                (format!("only where {} is {it}", term.text), Some(format!("{} = {}", term.text, written(&it))))
            }));
            options.extend(
                (self.base(&term) == Base::Boolean).then(|| (format!("only where {}", term.text), Some(term.text))),
            );
        }
        (options.len() > 1).then(|| sentence.line("including").pick("Counting", options)).flatten().flatten()
    }
}

impl Total {
    pub fn text(&self, vocabulary: &Vocabulary, group: &Group) -> String {
        let (choice, glossary) = (&self.choice, vocabulary.glossary);
        let is_summed = choice.kind == ChoiceKind::Amount && !self.is_count;
        let is_one = choice.axes.iter().all(|axis| group.variables.contains(axis));
        let each = vocabulary.clauses(&choice.axes, &Group { conditions: Vec::new(), ..group.clone() });
        let holds = (!is_summed).then(|| choice.holds(glossary));
        let conditions: Vec<String> =
            holds.into_iter().chain(group.conditions.clone()).chain(self.condition.clone()).collect();
        let conditions = conditions.join(" and ");
        let factors: Vec<String> =
            self.weight.iter().map(|it| it.text.clone()).chain(is_summed.then(|| choice.applied(glossary))).collect();
        let clause = if conditions.is_empty() { String::new() } else { format!(" where {conditions}") };
        let total = match (factors.join(" * "), is_one) {
            (term, true) if conditions.is_empty() => term,
            (term, true) => format!("if({conditions}, {}, 0)", if term.is_empty() { "1" } else { &term }),
            (term, _) if term.is_empty() => format!("count({conditions}{each})"),
            (term, _) => format!("sum({term}{each}{clause})"),
        };
        if self.factor == "1" { total } else { format!("{} * {total}", self.factor) }
    }
}

pub(super) fn count(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    within_limit(sentence, vocabulary, true)
}

pub(super) fn total(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    within_limit(sentence, vocabulary, false)
}

fn within_limit(sentence: &mut Sentence, vocabulary: &Vocabulary, is_count: bool) -> Written {
    let opening = if is_count { "Count how often" } else { "Add up" };
    let is_apt = |it: &Choice| i32::from((it.kind == ChoiceKind::Amount) != is_count);
    let choice =
        sentence.say(opening).pick_best("Decision", vocabulary.choices_of(&COUNTED), is_apt).ok_or(NOTHING_DECIDED)?;
    (is_count && choice.kind != ChoiceKind::Truth)
        .then(|| sentence.say(if choice.kind == ChoiceKind::Thing { "is chosen" } else { "is above 0" }));
    let (first, second) = if is_count { (&NEEDS[..], &CAPS[..]) } else { (&CAPS[..], &NEEDS[..]) };
    let fit = |limit: &Term| 2 * vocabulary.fit(limit, first).max(0) + vocabulary.fit(limit, second);
    let limits = |group: &Group| vocabulary.figures(&group.variables, choice.symbol);
    let is_for_all = |limit: &&Term, group: &Group| limit.variables.len() == group.variables.len();
    let score = |group: &Group| limits(group).iter().filter(|it| is_for_all(it, group)).map(fit).max().unwrap_or(0);
    let group =
        sentence.line("for").pick_best("For each", vocabulary.groups(&choice, &choice.axes), score).unwrap_or_default();
    let likely = limits(&group).into_iter().filter(|it| is_for_all(&it, &group) && fit(it) > 0).rev().max_by_key(fit);
    let condition = vocabulary.ask_condition(sentence, &choice);
    let name = likely
        .iter()
        .flat_map(|it| it.symbol)
        .map(|it| vocabulary.glossary[it].pieces.concat().to_lowercase())
        .collect::<String>();
    let units =
        name.split(' ').filter(|it| it.len() > 3 && !CAPS.iter().chain(&NEEDS).any(|word| it.starts_with(word)));
    let units: Vec<&str> = units
        .chain(COSTS.into_iter().filter(|_| name.contains("budget")))
        .chain(["weight", "size", "volume"].into_iter().filter(|_| name.contains("capacity")))
        .collect();
    let total = match is_count {
        true => Ok(Total { choice: choice.clone(), weight: None, factor: "1".to_owned(), condition: None, is_count }),
        false => vocabulary.ask_total(sentence, choice.clone(), &units),
    };
    let is_need = likely.as_ref().map_or(is_count, |it| vocabulary.fit(it, &NEEDS) > vocabulary.fit(it, &CAPS));
    let comparisons = [("at least", ">= "), ("at most", "<= "), ("exactly", "")].map(|it| (it.0.to_owned(), it));
    let (words, sign) = sentence
        .line("It is")
        .pick_best("Comparison", comparisons.into(), |it| i32::from((it.0 == "at least") == is_need))
        .unwrap_or_default();
    let options = labelled(limits(&group)).into_iter().map(|(label, it)| (label, Some(it)));
    let limit = sentence
        .pick_best("Limit", options.chain([("the number".to_owned(), None)]).collect(), |it| i32::from(*it == likely))
        .flatten();
    let number = limit.as_ref().map_or_else(|| sentence.number("Number", "1"), |it| Ok(it.text.clone()));
    let strength = Strength::ask(sentence);
    let (total, number) = (Total { condition, ..total? }, number?);
    let each = listed(group.variables.iter().map(|it| &vocabulary.glossary[it.type_id].name), "and");
    let each = if each.is_empty() { " in all".to_owned() } else { format!(" for each {each}") };
    let title = format!("{words} {}{each}", limit.as_ref().map_or(number.clone(), |it| vocabulary.short(it)));
    let rule = Rule::new(title, Policy::Constraint, vocabulary.headers(&group.variables));
    // Where the limit is left empty, there is none.
    let rule =
        limit.iter().filter(|it| vocabulary.is_optional(it)).fold(rule, |rule, it| rule.when(&it.text, "Not(null)"));
    strength.of(rule.then(total.text(vocabulary, &group), format!("{sign}{number}")), vocabulary.glossary)
}

pub(super) fn evenly(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let choice = sentence.say("Share").pick("Decision", vocabulary.choices_of(&COUNTED)).ok_or(NOTHING_DECIDED)?;
    let groups =
        vocabulary.groups(&choice, &choice.axes).into_iter().filter(|(_, it)| it.variables.len() == 1).collect();
    let is_chosen =
        |it: &Group| i32::from(choice.kind == ChoiceKind::Thing && choice.axes.last() == it.variables.first());
    let group = sentence
        .say("evenly over")
        .pick_best("For each", groups, is_chosen)
        .ok_or("There is nothing to share this between.")?;
    let total = vocabulary.ask_total(sentence, choice, &[]);
    let gap = sentence.line("The most and the least differ by at most").number("Number", "1");
    let strength = Strength::ask(sentence);
    let each = format!("{} for each {}", total?.text(vocabulary, &group), vocabulary.header(&group.variables[0]));
    let title = format!("Even shares for each {}", vocabulary.glossary[group.variables[0].type_id].name);
    strength.of(
        Rule::new(title, Policy::Constraint, []).then(format!("max({each}) - min({each})"), format!("<= {}", gap?)),
        vocabulary.glossary,
    )
}
