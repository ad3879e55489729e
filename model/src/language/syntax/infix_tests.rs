//! Tests in words within an expression: `Age between 18 and 65`, `Code starts with "BE"`, `Day in (Sat, Sun)`.

use std::rc::Rc;

use super::Parser;
use super::parser::{Joint, Level, Merit, Reading, offer};
use crate::language::typed::{Comparison, Kind, TypeId};

impl Parser<'_> {
    /// Adds them to the comparisons that start at the token.
    pub(super) fn with_infix_tests(&mut self, start: usize, comparisons: Rc<[Reading]>) -> Rc<[Reading]> {
        let (mut tests, is_allowed) = (Vec::new(), !self.scope.is_standard);
        for subject in self.readings(Level::Join, start).iter().filter(|_| is_allowed) {
            let is_negated = self.source.is_keyword(subject.tokens.end, "not");
            for test in self.tests_of(subject, subject.tokens.end + usize::from(is_negated)) {
                let (tokens, inner) = (start..test.tokens.end, test.typed.expression);
                let kind = if is_negated { Kind::Not(inner) } else { Kind::clone(&inner.kind) };
                // A name that has these words in it wins.
                tests.push(self.reading(kind, TypeId::BOOLEAN, tokens, Merit::faults_of(&test.merit)));
            }
        }
        if tests.is_empty() {
            return comparisons;
        }
        let mut found = comparisons.to_vec();
        tests.into_iter().for_each(|test| offer(&mut found, test));
        found.into()
    }

    fn tests_of(&mut self, subject: &Reading, word: usize) -> Vec<Reading> {
        if let Some((builtin, next)) = self.text_test_at(word) {
            let parts = self.readings(Level::Join, next);
            let test = |part: &Reading| {
                let merit = self.fit(subject, TypeId::TEXT)?.and(&self.fit(part, TypeId::TEXT)?);
                let tokens = subject.tokens.start..part.tokens.end;
                let typed = self.builtin(builtin, &[subject.typed.clone(), part.typed.clone()], tokens.clone());
                Some(Reading { typed, tokens, merit: merit.and(&subject.merit).and(&part.merit) })
            };
            parts.iter().filter_map(test).collect()
        } else if self.source.is_keyword(word, "between") {
            self.between(subject, word + 1)
        } else {
            self.among(subject, word).into_iter().collect()
        }
    }

    fn between(&mut self, subject: &Reading, start: usize) -> Vec<Reading> {
        let (mut found, lows) = (Vec::new(), self.readings(Level::Join, start));
        for low in lows.iter() {
            let highs =
                self.source.is_keyword(low.tokens.end, "and").then(|| self.readings(Level::Join, low.tokens.end + 1));
            for high in highs.iter().flat_map(|highs| highs.iter()) {
                let limits = [(Comparison::AtLeast, low), (Comparison::AtMost, high)];
                let [above, below] =
                    limits.map(|(comparison, end)| self.join(Joint::Compare(comparison), subject, end));
                found.extend(above.zip(below).and_then(|(above, below)| self.join(Joint::And, &above, &below)));
            }
        }
        found
    }

    fn among(&mut self, subject: &Reading, word: usize) -> Option<Reading> {
        let is_list = self.source.is_keyword(word, "in") && self.source.token(word + 1) == "(";
        let close = is_list.then(|| self.source.closing_bracket(word + 1))??;
        let mut whole: Option<Reading> = None;
        for item in self.source.arguments(word + 2..close) {
            let item = self.best(item, subject.typed.type_id)?;
            let test = self.join(Joint::Compare(Comparison::Equal), subject, &item)?;
            whole = Some(whole.map_or(Some(test.clone()), |earlier| self.join(Joint::Or, &earlier, &test))?);
        }
        whole.map(|whole| Reading { tokens: subject.tokens.start..close + 1, ..whole })
    }
}
