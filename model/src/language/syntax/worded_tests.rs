//! Tests that are said in words: `between 2 and 4`, `starts with "BE"`, and tests joined by `and` or `or`.

use std::ops::Range;

use super::calls::Call;
use super::vocabulary::{Meaning, Word};
use super::{Parser, TokenKind, Typed};
use crate::document::Diagnostic;
use crate::language::typed::{Builtin, Comparison, Expression, Kind, TypeId};

const ON_TEXT: [Builtin; 4] = [Builtin::StartsWith, Builtin::EndsWith, Builtin::Contains, Builtin::Like];

type Test = Result<Expression, Diagnostic>;

impl Parser<'_> {
    /// The test, and the token after its name.
    pub(super) fn text_test_at(&self, token: usize) -> Option<(Builtin, usize)> {
        ON_TEXT.into_iter().find_map(|builtin| {
            let name = Word::of_builtin(builtin)?.name();
            self.source.has_words(token, name).then(|| (builtin, token + name.split(' ').count()))
        })
    }

    fn starts_a_test(&self, token: usize) -> bool {
        let source = &self.source;
        let token = token + usize::from(source.is_keyword(token, "not"));
        let token = token + usize::from(source.token(token) == "(" && source.is_keyword(token - 1, "not"));
        let is_on_text = |(_, next)| source.kind(next) == Some(TokenKind::Quoted);
        Comparison::parse(source.token(token)).is_some()
            || source.token(token) == "["
            || source.is_keyword(token, "between") && source.kind(token + 1) != Some(TokenKind::Word)
            || self.text_test_at(token).is_some_and(is_on_text)
    }

    /// `is_sure` cuts only where what follows can be nothing but a test. `None` if there is no such place.
    pub(super) fn joined_tests(
        &mut self,
        tokens: Range<usize>,
        subject: &Typed,
        nesting: usize,
        is_sure: bool,
    ) -> Option<Test> {
        let source = &self.source;
        let is_between_quotes =
            |token: usize| [token - 1, token + 1].iter().all(|&it| source.kind(it) == Some(TokenKind::Quoted));
        let (mut ors, mut ands, mut is_in_between) = (Vec::new(), Vec::new(), false);
        for token in self.outermost(tokens.clone()).filter(|_| !self.scope.is_standard) {
            let is_inside = token > tokens.start && token + 1 < tokens.end;
            let may_cut = || is_inside && (!is_sure || self.starts_a_test(token + 1));
            is_in_between |= source.is_keyword(token, "between") && source.token(token + 1) != "(";
            if source.is_keyword(token, "and") && !std::mem::take(&mut is_in_between) && may_cut() {
                ands.push(token);
            } else if source.is_keyword(token, "or")
                && (may_cut() || is_inside && is_between_quotes(token) && subject.type_id != Some(TypeId::BOOLEAN))
            {
                ors.push(token);
            }
        }
        let (cuts, joint): (_, fn(_) -> _) = if ors.is_empty() { (ands, Kind::And) } else { (ors, Kind::Or) };
        let parts = Some(source.split(tokens.clone(), |token| cuts.contains(&token))).filter(|it| it.len() > 1)?;
        let tests: Result<Vec<_>, _> = parts.into_iter().map(|part| self.list(part, subject, nesting + 1)).collect();
        let is_equality = |test: &&Expression| matches!(*test.kind, Kind::Compare(Comparison::Equal, ..));
        Some(tests.and_then(|tests| match joint(tests) {
            Kind::And(tests) if tests.iter().filter(is_equality).count() > 1 => {
                let mistake = self.error(tokens, "One value can't be both of these.".to_owned());
                Err(mistake.hint("For either of them, write \"or\" or a comma between them."))
            }
            kind => Ok(self.node(kind, tokens)),
        }))
    }

    /// `None` if the cell doesn't start with such a word.
    pub(super) fn worded_test(&mut self, tokens: Range<usize>, subject: &Typed, nesting: usize) -> Option<Test> {
        if let Some(call) = self.call_at(tokens.start).filter(|it| self.source.arguments(it.inside.clone()).len() > 1) {
            return self.tests_in_call(call, tokens, subject, nesting);
        } else if self.scope.is_standard {
            return None;
        }
        if let Some((builtin, next)) = self.text_test_at(tokens.start).filter(|(_, next)| *next < tokens.end) {
            return Some(self.text_test(builtin, next..tokens.end, tokens, subject));
        }
        let middle = self.outermost(tokens.clone()).find(|&token| self.source.is_keyword(token, "and"))?;
        self.source.is_keyword(tokens.start, "between").then(|| {
            let ends = [(Comparison::AtLeast, tokens.start + 1..middle), (Comparison::AtMost, middle + 1..tokens.end)];
            let [low, high] = ends.map(|(comparison, end)| self.compare(comparison, end.clone(), end, subject));
            Ok(self.node(Kind::And(vec![low?, high?]), tokens))
        })
    }

    /// `AND(> 5, < 20)`.
    fn tests_in_call(&mut self, call: Call, tokens: Range<usize>, subject: &Typed, nesting: usize) -> Option<Test> {
        let joint: fn(_) -> _ = match call.word.meaning {
            Meaning::And if call.tokens == tokens => Kind::And,
            Meaning::Or if call.tokens == tokens => Kind::Or,
            _ => return None,
        };
        let tests = self.source.arguments(call.inside).into_iter().map(|part| self.list(part, subject, nesting + 1));
        Some(tests.collect::<Result<_, _>>().map(|tests| self.node(joint(tests), tokens)))
    }

    fn text_test(&mut self, builtin: Builtin, operand: Range<usize>, tokens: Range<usize>, subject: &Typed) -> Test {
        if self.scope.looseness(subject, TypeId::TEXT).is_none() {
            let kind = subject.type_id.map(|it| self.scope.describe_type(it)).unwrap_or_default();
            let mistake = self.error(tokens, format!("This tests a text, and the column holds {kind}."));
            return Err(mistake.hint("Put the header in text(...) to test how it is written."));
        }
        let quoted = crate::values::quoted(self.source.text(operand.clone()));
        let span = self.source.span(operand.clone());
        let operand = self.part(operand).and_then(|it| self.demand_type(&it, TypeId::TEXT).map(|()| it.typed));
        let operand = operand.map_err(|mistake| mistake.spanning(span).did_you_mean(&quoted))?;
        Ok(self.builtin(builtin, &[subject.clone(), operand], tokens).expression)
    }
}
