//! Rules about what may go together.

use super::Written;
use super::additions::{Rule, Strength};
use super::sentence::Sentence;
use super::totals::{COUNTED, Group};
use super::vocabulary::{Choice, ChoiceKind, NOTHING_DECIDED, Term, Vocabulary, written};
use crate::document::Policy;
use crate::language::typed::TypeId;
use crate::values::content::common_base;
use crate::values::{Base, Value};

const MOST_COMPARISONS: usize = 60;
const MOST_VALUES: usize = 2000;
const ALLOWING: [&str; 8] = ["avail", "can", "able", "allow", "qualif", "skill", "free", "may"];
const FORBIDDING: [&str; 8] = ["away", "leave", "holiday", "absen", "unavail", "off", "block", "clos"];

/// A header and the cell under it.
type Test = (String, String);

/// How the two things of a rule about pairs are picked out.
#[derive(Clone)]
pub(super) enum Pairing {
    /// By these tests on the first and the second, beside their columns.
    Where {
        second: String,
        tests: Vec<Test>,
    },
    ByName,
}

impl Vocabulary<'_> {
    /// With how likely each is meant.
    fn conditions(&self, choice: &Choice) -> Vec<(String, (Test, i32))> {
        let terms: Vec<Term> =
            self.terms(&choice.axes, choice.symbol).into_iter().filter(|it| !it.variables.is_empty()).collect();
        let mut found = Vec::new();
        for term in &terms {
            let (text, reach) = (&term.text, 3 * term.variables.len() as i32);
            let mut add =
                |label: String, cell: &str, score: i32| found.push((label, ((text.clone(), cell.to_owned()), score)));
            if self.base(term) == Base::Boolean {
                add(format!("{text} is Yes"), "Yes", reach + 2 * self.fit(term, &ALLOWING));
                add(format!("{text} is No"), "No", reach + 2 * self.fit(term, &FORBIDDING));
            } else if self.is_optional(term) {
                add(format!("{text} is filled in"), "Not(null)", reach - 1 + self.fit(term, &[]));
            }
        }
        let sides: Vec<&Term> = terms.iter().chain(&choice.axes).filter(|it| it.variables.len() == 1).collect();
        let pairs = sides
            .iter()
            .enumerate()
            .flat_map(|(index, one)| sides[index + 1..].iter().map(move |other| (*one, *other)));
        for (one, other) in
            pairs.filter(|(one, other)| one.variables != other.variables && one.symbol.is_some()).take(MOST_COMPARISONS)
        {
            let is_measured =
                |it: &Term| self.base(it).is_ordered() && (!self.is_thing(it.type_id) || !self.base(it).is_numeric());
            let is_comparable =
                is_measured(one) && is_measured(other) && common_base(self.base(one), self.base(other)).is_some();
            let is_same_kind = one.type_id == other.type_id && self.is_thing(one.type_id);
            let tests =
                [("is", "", is_same_kind), ("is at least", ">= ", is_comparable), ("is at most", "<= ", is_comparable)];
            let test = |(words, sign, _): (&str, &str, bool)| {
                (
                    format!("{} {words} {}", one.text, other.text),
                    ((one.text.clone(), format!("{sign}{}", other.text)), 4 + i32::from(is_same_kind)),
                )
            };
            found.extend(tests.into_iter().filter(|it| it.2).map(test));
        }
        found
    }

    /// The ways in which the data pairs two things of a type.
    pub(super) fn pairings(&self, pair: &[Term], choice: &Choice) -> Vec<(String, Pairing)> {
        let mut found = Vec::new();
        for symbol in self
            .glossary
            .symbol_ids()
            .filter(|&it| self.glossary[it].is_relation && self.glossary[it].arguments.len() == 2)
        {
            let mut orders = [pair.to_vec(), pair.iter().rev().cloned().collect()];
            // What a thing lists is mostly what it waits for.
            let waits = ["after", "predecessor", "depends", "needs", "requires"];
            waits.iter().any(|it| self.glossary[symbol].name.to_lowercase().contains(it)).then(|| orders.reverse());
            for terms in orders {
                found.extend(
                    self.applied(symbol, &terms).map(|it| (format!("where {}", it.text), (it.text, "Yes".to_owned()))),
                );
            }
        }
        for (own, other) in [(&pair[1], &pair[0]), (&pair[0], &pair[1])] {
            let naming = self
                .attributes(std::slice::from_ref(own), choice.symbol)
                .into_iter()
                .filter(|it| it.type_id == own.type_id);
            found.extend(
                naming.map(|it| (format!("where {} is {}", it.text, other.text), (it.text, other.text.clone()))),
            );
        }
        found
            .into_iter()
            .map(|(label, test)| (label, Pairing::Where { second: "-".to_owned(), tests: vec![test] }))
            .collect()
    }

    /// Pairs that share something. `second` is the test that keeps a thing from pairing with itself.
    pub(super) fn sharing(&self, pair: &[Term], choice: &Choice, words: &str, second: &str) -> Vec<(String, Pairing)> {
        let [ones, others] = [0, 1].map(|index| self.attributes(&pair[index..=index], choice.symbol));
        let sharing = |(one, other): (Term, Term)| {
            let is_known = self.is_optional(&one).then(|| (one.text.clone(), "Not(null)".to_owned()));
            let tests = is_known.into_iter().chain([(other.text, one.text.clone())]).collect();
            (format!("{words} {}", self.short(&one)), Pairing::Where { second: second.to_owned(), tests })
        };
        ones.into_iter().zip(others).filter(|(one, _)| one.type_id != pair[0].type_id).map(sharing).collect()
    }

    /// Adds the columns of the two to a rule.
    pub(super) fn ask_pair(
        &self,
        sentence: &mut Sentence,
        pair: &[Term],
        mut options: Vec<(String, Pairing)>,
    ) -> impl FnOnce(Rule) -> Rule + use<> {
        options.push(("these two:".to_owned(), Pairing::ByName));
        let (first, second, tests) = match sentence.pick("Which pairs", options) {
            Some(Pairing::Where { second, tests }) => ("-".to_owned(), second, tests),
            _ => {
                let first = self.pick_value(sentence, "First", pair[0].type_id, None);
                let second = self.pick_value(sentence.say("and"), "Second", pair[0].type_id, Some(&first));
                (written(&first), written(&second), Vec::new())
            }
        };
        let columns = self.headers(pair).into_iter().zip([first, second]).chain(tests);
        move |rule| columns.fold(rule, |rule, (header, cell)| rule.when(header, cell))
    }

    fn pick_value(&self, sentence: &mut Sentence, name: &'static str, id: TypeId, other: Option<&Value>) -> Value {
        let values = self.glossary[id].values().take(MOST_VALUES).map(|value| (value.to_string(), value)).collect();
        sentence.pick_best(name, values, |it| i32::from(Some(it) != other)).unwrap_or(Value::Null)
    }
}

pub(super) fn only_if(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let choice = sentence.say("Choose").pick("Decision", vocabulary.choices_of(&COUNTED)).ok_or(NOTHING_DECIDED)?;
    let lacking = "Nothing in the data says when this is allowed. Add a Yes or No column, or a grid of crosses.";
    let conditions =
        vocabulary.conditions(&choice).into_iter().map(|(label, it)| (label.clone(), (label, it))).collect();
    let (label, ((header, cell), _)) =
        sentence.line("only if").pick_best("Condition", conditions, |it| it.1.1).ok_or(lacking)?;
    let (chosen, value) = choice.test(vocabulary.glossary, true);
    let rule = Rule::new(
        format!("Only if {}", label.trim_end_matches(" is Yes")),
        Policy::Constraint,
        vocabulary.headers(&choice.axes),
    );
    Strength::ask(sentence).of(rule.when(chosen, value).then(header, cell), vocabulary.glossary)
}

pub(super) fn never_both(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let choice =
        sentence.say("Never choose").pick("Decision", vocabulary.choices_of(&COUNTED)).ok_or(NOTHING_DECIDED)?;
    let axes = choice.arguments().iter().enumerate().map(|(index, axis)| (vocabulary.header(axis), index)).collect();
    let axis = sentence
        .line(if choice.kind == ChoiceKind::Thing { "alike for two of" } else { "for both of two of" })
        .pick("Thing", axes)
        .unwrap_or(0);
    let type_id = choice.axes[axis].type_id;
    let pair = vocabulary.variables(&[type_id, type_id], &choice.axes);
    sentence.say(format!("({} and {}),", pair[0].text, pair[1].text)).line("namely");
    let sharing = vocabulary.sharing(&pair, &choice, "any with the same", &format!("> {}", pair[0].text));
    let with_pair = vocabulary.ask_pair(sentence, &pair, [vocabulary.pairings(&pair, &choice), sharing].concat());
    let others = choice.axes.iter().enumerate().filter(|(index, _)| *index != axis).map(|(_, it)| it);
    let title = format!("Never both: {}", vocabulary.glossary[type_id].name);
    let rule = with_pair(Rule::new(title, Policy::Constraint, vocabulary.headers(others)));
    let [first, second] =
        [0, 1].map(|index| choice.with_axis(axis, &pair[index]).test(vocabulary.glossary, index == 0));
    Strength::ask(sentence).of(rule.when(first.0, first.1).then(second.0, second.1), vocabulary.glossary)
}

pub(super) fn all_different(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let lacking = "This is for a decision of the kind \"Who or what for each\".";
    let choices = vocabulary.choices_of(&[ChoiceKind::Thing, ChoiceKind::Moment]);
    let choice = sentence.say("No two have the same").pick("Decision", choices).ok_or(lacking)?;
    let is_partial = |(_, it): &(String, Group)| choice.arguments().iter().any(|axis| !it.variables.contains(axis));
    let groups = vocabulary.groups(&choice, choice.arguments()).into_iter().filter(is_partial).collect();
    let is_whole = |it: &Group| i32::from(it.variables.is_empty() == (choice.arguments().len() == 1));
    let group = sentence.line("within").pick_best("For each", groups, is_whole).unwrap_or_default();
    let test = format!(
        "all different({}{})",
        choice.applied(vocabulary.glossary),
        vocabulary.clauses(choice.arguments(), &group)
    );
    let title = format!("A different {}", vocabulary.glossary[choice.symbol].name);
    Strength::ask(sentence).of(
        Rule::new(title, Policy::Constraint, vocabulary.headers(&group.variables)).then(test, "Yes"),
        vocabulary.glossary,
    )
}
