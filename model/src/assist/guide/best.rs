//! "What is best?"

use super::Written;
use super::additions::{Additions, Rule};
use super::sentence::Sentence;
use super::totals::{COSTS, COUNTED, Group, Total};
use super::vocabulary::{Choice, ChoiceKind, NOTHING_DECIDED, Term, Vocabulary};
use crate::document::{GlossaryKind, Policy};
use crate::values::text;

const GAINS: [&str; 8] = ["profit", "benefit", "value", "score", "margin", "revenue", "return", "prefer"];

enum Measure {
    Total(Choice),
    /// An expression, with a name for it.
    Other(String, &'static str),
    /// A number that the model has already.
    Named(String),
}

impl Vocabulary<'_> {
    fn measures(&self) -> Vec<(String, Measure)> {
        let mut found: Vec<_> = self
            .choices_of(&COUNTED)
            .into_iter()
            .map(|(name, it)| (format!("total for {name}"), Measure::Total(it)))
            .collect();
        for (_, start) in self.choices_of(&[ChoiceKind::Moment]) {
            let ends = self
                .ends(&start)
                .into_iter()
                .take(1)
                .filter(|_| self.glossary[self.glossary[start.symbol].result].base.is_numeric());
            let measures = |end: String| {
                [
                    (format!("last {end}"), Measure::Other(format!("max({end})"), "Finish")),
                    (format!("sum of {end}"), Measure::Other(format!("sum({end})"), "Total of the ends")),
                ]
            };
            found.splice(..0, ends.flat_map(measures).collect::<Vec<_>>());
            let weighed = |it: Term| {
                let product = format!("{} * {}", it.text, start.applied(self.glossary));
                (format!("sum of {product}"), Measure::Other(format!("sum({product})"), "Weighed waiting"))
            };
            let is_numbered = self.glossary[self.glossary[start.symbol].result].base.is_numeric();
            found.extend(
                self.figures(&start.axes, start.symbol)
                    .into_iter()
                    .filter(|it| is_numbered && !it.variables.is_empty())
                    .map(weighed),
            );
        }
        for (name, choice) in self.choices_of(&[ChoiceKind::Thing]) {
            let distinct = format!(
                "count distinct({}{})",
                choice.applied(self.glossary),
                self.clauses(choice.arguments(), &Group::default())
            );
            found.push((format!("number of different {name}"), Measure::Other(distinct, "Number in use")));
        }
        let constants =
            self.glossary.symbol_ids().filter(|it| self.model.data[it.0].is_none()).map(|it| &self.glossary[it]);
        let constants = constants.filter(|it| it.arguments.is_empty() && self.glossary[it.result].base.is_ordered());
        found.into_iter().chain(constants.map(|it| (it.name.clone(), Measure::Named(it.name.clone())))).collect()
    }

    /// A look-up by the chosen thing is one step, where a test of every thing is many.
    fn goal_text(&self, total: &Total) -> String {
        let (choice, arguments) = (&total.choice, total.choice.arguments());
        let chosen = choice.axes.last().filter(|_| choice.kind == ChoiceKind::Thing);
        let looked_up = chosen
            .zip(total.weight.as_ref())
            .filter(|(it, weight)| weight.variables.contains(&it.text))
            .and_then(|(it, weight)| {
                let plain = Choice {
                    axes: self.variables(&arguments.iter().map(|it| it.type_id).collect::<Vec<_>>(), &[]),
                    kind: ChoiceKind::Amount,
                    ..choice.clone()
                };
                let value = Term { text: plain.applied(self.glossary), symbol: Some(choice.symbol), ..it.clone() };
                let term = self
                    .applied(weight.symbol?, &[&plain.axes[..], &[value]].concat())
                    .filter(|it| it.variables.len() == weight.variables.len())?;
                term.text
                    .contains(&plain.applied(self.glossary))
                    .then(|| format!("sum({}{})", term.text, self.clauses(&plain.axes, &Group::default())))
            });
        match looked_up {
            Some(sum) if total.factor == "1" => sum,
            Some(sum) => format!("{} * {sum}", total.factor),
            None => total.text(self, &Group::default()),
        }
    }
}

pub(super) fn best(sentence: &mut Sentence, vocabulary: &Vocabulary) -> Written {
    let has_goal = !vocabulary.model.goal.objectives().is_empty();
    let fit = |words: &[&str]| {
        let figures = vocabulary.choices().into_iter().flat_map(|(_, it)| vocabulary.figures(&it.axes, it.symbol));
        figures.filter(|it| !it.variables.is_empty()).map(|it| vocabulary.fit(&it, words)).max().unwrap_or(0)
    };
    let opening = if has_goal { "Among equally good plans, get the" } else { "Get the" };
    let is_greatest = sentence.say(opening).either("Direction", ["least", "greatest"], fit(&GAINS) > 0);
    let measure = sentence.pick("Measure", vocabulary.measures()).ok_or(NOTHING_DECIDED)?;
    let (verb, mut additions) = (if is_greatest { "Maximize" } else { "Minimize" }, Additions::default());
    let (expression, usual) = match measure {
        Measure::Named(name) => return Ok(Additions { goal: Some(format!("{verb} {name}")), ..additions }),
        Measure::Other(expression, name) => (Ok(expression), name.to_owned()),
        Measure::Total(choice) => {
            match vocabulary.ask_total(sentence, choice, if is_greatest { &GAINS } else { &COSTS }) {
                Ok(total) => {
                    additions.tables.extend(without_gaps(sentence, vocabulary, &total));
                    let is_cost = |it: &Term| {
                        ["cost", "rate", "wage", "fee", "salary"]
                            .iter()
                            .any(|word| it.text.to_lowercase().contains(word))
                    };
                    let noun = total
                        .weight
                        .as_ref()
                        .map(|it| if is_cost(it) { "cost".to_owned() } else { text::lowered(&vocabulary.short(it)) });
                    (Ok(vocabulary.goal_text(&total)), format!("Total {}", noun.as_deref().unwrap_or("number")))
                }
                Err(mistake) => (Err(mistake), "Total".to_owned()),
            }
        }
    };
    let free = [usual.clone()]
        .into_iter()
        .chain((2..).map(|number| format!("{usual} {number}")))
        .find(|it| !vocabulary.is_taken(it));
    let typed = sentence.line("Call it").words("Name", &free.unwrap_or_default());
    let name = vocabulary.unused(vocabulary.own_words(&typed)?)?;
    additions.goal = Some(format!("{verb} {name}"));
    Ok(additions
        .declaring(GlossaryKind::Constant, &[&name, "Real"])
        .with(Rule::new(&name, Policy::Unique, []).then(&name, expression?)))
}

/// A route with no price would otherwise be free.
fn without_gaps(sentence: &mut Sentence, vocabulary: &Vocabulary, total: &Total) -> Option<Rule> {
    let weight = total.weight.as_ref().filter(|it| vocabulary.is_optional(it) && !it.variables.is_empty())?;
    let name = vocabulary.short(weight);
    let is_free = sentence.line(format!("Where {name} is empty,")).either(
        "Empty cells",
        ["rule that choice out", "count it as 0"],
        false,
    );
    let (chosen, value) = total.choice.test(vocabulary.glossary, true);
    let rule =
        Rule::new(format!("Only where {name} is known"), Policy::Constraint, vocabulary.headers(&total.choice.axes));
    (!is_free).then(|| rule.when(chosen, value).then(&weight.text, "Not(null)"))
}
