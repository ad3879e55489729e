//! Rules about time and order.

use super::Written;
use super::additions::{Rule, Strength};
use super::sentence::Sentence;
use super::totals::{COUNTED, Group};
use super::vocabulary::{Choice, ChoiceKind, NOTHING_DECIDED, Term, Vocabulary, written};
use crate::document::Policy;
use crate::language::check::linked::naming;
use crate::values::Value;

const NO_STARTS: &str = "This is for a decision of the kind \"When each starts\" or \"In which order\".";

impl Vocabulary<'_> {
    /// What follows a total's term so that it goes through the axes that are not in the group.
    pub(super) fn clauses(&self, axes: &[Term], group: &Group) -> String {
        let ranged: Vec<&Term> = axes.iter().filter(|axis| !group.variables.contains(axis)).collect();
        // A total goes through a type by itself only if nothing else has that type.
        let is_implied = |axis: &&Term| {
            self.glossary[axis.type_id].name == axis.text && group.variables.iter().all(|it| it.type_id != axis.type_id)
        };
        let each = (!ranged.iter().all(is_implied)).then(|| format!(" for each {}", self.headers(ranged).join(", ")));
        let condition = (!group.conditions.is_empty()).then(|| format!(" where {}", group.conditions.join(" and ")));
        each.into_iter().chain(condition).collect()
    }

    /// What a thing with this start may end at: what is worked out for it, or else the start plus some figure.
    pub(super) fn ends(&self, start: &Choice) -> Vec<String> {
        let is_end = |it: &Term| {
            let is_defined = it.symbol.is_some_and(|it| !self.is_open(it)) && !self.is_given(it);
            is_defined && !it.variables.is_empty() && self.base(it).is_ordered()
        };
        let defined: Vec<String> =
            self.terms(&start.axes, start.symbol).into_iter().filter(is_end).map(|it| it.text).collect();
        let is_place = self.glossary[start.symbol].name.starts_with("position");
        let is_numbered = self.glossary[self.glossary[start.symbol].result].base.is_numeric() && !is_place;
        let figures = self.figures(&start.axes, start.symbol).into_iter().filter(|_| is_numbered);
        let sums = figures.map(|it| format!("{} + {}", start.applied(self.glossary), it.text));
        if defined.is_empty() || is_place { sums.collect() } else { defined }
    }
}

fn listed(texts: Vec<String>) -> Vec<(String, String)> {
    texts.into_iter().map(|text| (text.clone(), text)).collect()
}

pub(super) fn in_a_row(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let choice = sentence.say("Choose").pick("Decision", vocabulary.choices_of(&COUNTED)).ok_or(NOTHING_DECIDED)?;
    let (glossary, mut holds) = (vocabulary.glossary, choice.holds(vocabulary.glossary));
    if choice.kind == ChoiceKind::Thing {
        let (applied, it) = (choice.applied(glossary), &glossary[choice.symbol]);
        let as_value = |value: Value| {
            [("as", "="), ("as anything but", "!=")]
                .map(|(words, sign)| (format!("{words} {value}"), format!("{applied} {sign} {}", written(&value))))
        };
        let at_all = it.is_optional.then(|| ("at all".to_owned(), format!("{applied} != null")));
        let options = at_all
            .into_iter()
            .chain([("the same".to_owned(), holds)])
            .chain(glossary[it.result].values().take(20).flat_map(as_value));
        holds = sentence.pick("Value", options.collect()).unwrap_or_default();
    }
    let most = sentence.line("for at most").number("Number", "3");
    let axes = choice.arguments().iter().map(|axis| (vocabulary.header(axis), axis)).collect();
    let is_time = |axis: &&Term| i32::from(naming::joint(&glossary[axis.type_id].name) != "for");
    let along = sentence.say("in a row of").pick_best("Along", axes, is_time).ok_or(NOTHING_DECIDED)?;
    let strength = Strength::ask(sentence);
    let axes = if holds == choice.holds(glossary) { &choice.axes[..] } else { choice.arguments() };
    let group =
        Group { variables: axes.iter().filter(|axis| *axis != along).cloned().collect(), conditions: Vec::new() };
    let (run, most) = (format!("longest run({holds}{})", vocabulary.clauses(axes, &group)), most?);
    let rule = Rule::new(format!("At most {most} in a row"), Policy::Constraint, vocabulary.headers(&group.variables));
    strength.of(rule.then(run, format!("<= {most}")), glossary)
}

pub(super) fn no_overlap(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let starts =
        vocabulary.choices_of(&[ChoiceKind::Moment]).into_iter().filter(|(_, it)| !vocabulary.ends(it).is_empty());
    let lacking = "This is for a decision of the kind \"When each starts\".";
    let start = sentence.say("No two periods overlap, from").pick("Decision", starts.collect()).ok_or(lacking)?;
    let end = sentence.say("to").pick("End", listed(vocabulary.ends(&start))).ok_or(lacking)?;
    let groups =
        vocabulary.groups(&start, &start.axes).into_iter().filter(|(_, it)| !it.variables.contains(&start.axes[0]));
    let is_resource = |it: &Group| match &it.variables[..] {
        [only] => {
            1 + i32::from(naming::joint(&vocabulary.glossary[only.type_id].name) != "for")
                - 2 * i32::from(only.type_id == start.axes[0].type_id)
        }
        _ => 0,
    };
    let group = sentence.line("within").pick_best("For each", groups.collect(), is_resource).unwrap_or_default();
    let test =
        format!("no overlap({}, {end}{})", start.applied(vocabulary.glossary), vocabulary.clauses(&start.axes, &group));
    let each: String =
        group.variables.iter().map(|it| format!(" for each {}", vocabulary.glossary[it.type_id].name)).collect();
    let rule = Rule::new(format!("One at a time{each}"), Policy::Constraint, vocabulary.headers(&group.variables));
    Strength::ask(sentence).of(rule.then(test, "Yes"), vocabulary.glossary)
}

pub(super) fn before(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let start =
        sentence.say("Going by").pick("Decision", vocabulary.choices_of(&[ChoiceKind::Moment])).ok_or(NO_STARTS)?;
    let type_id = start.axes[0].type_id;
    let pair = vocabulary.variables(&[type_id, type_id], &[]);
    let [first, second] = [0, 1].map(|index| start.with_axis(0, &pair[index]));
    let name = &vocabulary.glossary[type_id].name;
    sentence.line(format!("{name} {} comes before {name} {}", pair[0].text, pair[1].text));
    let end = sentence
        .pick("End", vocabulary.ends(&first).into_iter().map(|it| (format!("which waits for {it}"), it)).collect());
    let in_turn = vocabulary.sharing(&pair, &start, "as they are listed, within each", &format!("> {}", pair[0].text));
    let with_pair =
        vocabulary.ask_pair(sentence.line("namely"), &pair, [vocabulary.pairings(&pair, &start), in_turn].concat());
    let test = end.map_or_else(|| format!("> {}", first.applied(vocabulary.glossary)), |end| format!(">= {end}"));
    let rule = with_pair(Rule::new(format!("One {name} before another"), Policy::Constraint, []));
    Strength::ask(sentence).of(rule.then(second.applied(vocabulary.glossary), test), vocabulary.glossary)
}
