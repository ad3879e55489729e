//! A sentence with blanks. A form fills it in from left to right, so each choice can narrow those after it.

use std::collections::BTreeMap;

use crate::values::spelling::Spelling;
use crate::values::{Base, Number, text};

/// By the name of each blank: the words that were picked or typed.
pub type Answers = BTreeMap<&'static str, String>;

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Words(String),
    Pick { name: &'static str, options: Vec<String>, chosen: usize },
    Typed { name: &'static str, text: String, is_number: bool },
    NewLine,
}

pub(super) struct Sentence<'a> {
    answers: &'a Answers,
    pub parts: Vec<Part>,
}

impl<'a> Sentence<'a> {
    pub fn new(answers: &'a Answers) -> Self {
        Self { answers, parts: Vec::new() }
    }

    pub fn say(&mut self, words: impl Into<String>) -> &mut Self {
        self.parts.push(Part::Words(words.into()));
        self
    }

    pub fn line(&mut self, words: impl Into<String>) -> &mut Self {
        self.parts.push(Part::NewLine);
        self.say(words)
    }

    /// Unless the user has picked one, the first of those that score highest.
    pub fn pick_best<T>(
        &mut self,
        name: &'static str,
        options: Vec<(String, T)>,
        score: impl Fn(&T) -> i32,
    ) -> Option<T> {
        let answered = options.iter().position(|(label, _)| self.answers.get(name) == Some(label));
        let chosen = answered.or((0..options.len()).rev().max_by_key(|&index| score(&options[index].1)))?;
        let (options, mut values): (Vec<String>, Vec<T>) = options.into_iter().unzip();
        self.parts.push(if options.len() == 1 {
            Part::Words(options[0].clone())
        } else {
            Part::Pick { name, options, chosen }
        });
        Some(values.swap_remove(chosen))
    }

    pub fn pick<T>(&mut self, name: &'static str, options: Vec<(String, T)>) -> Option<T> {
        self.pick_best(name, options, |_| 0)
    }

    pub fn either(&mut self, name: &'static str, [first, second]: [&str; 2], is_second: bool) -> bool {
        let options = vec![(first.to_owned(), false), (second.to_owned(), true)];
        self.pick_best(name, options, |&it| i32::from(it == is_second)).unwrap_or_default()
    }

    fn typed(&mut self, name: &'static str, usual: &str, is_number: bool) -> String {
        let text = self.answers.get(name).map_or(usual, String::as_str).to_owned();
        self.parts.push(Part::Typed { name, text: text.clone(), is_number });
        text::plain(&text).into_owned()
    }

    pub fn words(&mut self, name: &'static str, usual: &str) -> String {
        self.typed(name, usual, false)
    }

    /// The rest of the sentence is shown even while this is no number, so its mistake is left to the caller.
    pub fn number(&mut self, name: &'static str, usual: &str) -> Result<String, String> {
        let typed = self.typed(name, usual, true);
        let standard = Spelling::default().standard(&typed, Base::Real).ok().flatten();
        let number = standard.and_then(|it| Number::parse(&it)).filter(|it| !it.is_negative());
        number.map(|it| it.to_string()).ok_or_else(|| format!("\"{typed}\" is not a number of 0 or more."))
    }
}
