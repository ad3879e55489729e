//! Reads a cell as FEEL. As much as can be becomes our own expressions, which run backwards, and the rest formulas.

mod names;
mod own;

use std::ops::Range;
use std::sync::Arc;

use super::parser::{Merit, Reading};
use super::{Parser, Typed};
use crate::document::{Diagnostic, DiagnosticKind};
use crate::language::feel::{Datum, Form, Function as Library, Reader, Shape, Term};
use crate::language::typed::{Expression, Function, Kind, TypeId};
use crate::values::{Base, Value};

type Read<T> = Result<T, Diagnostic>;

/// The cell is no FEEL. It may still be in our own words, and if it is not, this may say best what is wrong.
pub(super) struct Doubt(Option<Diagnostic>);

struct Lowering<'p> {
    parser: &'p Parser<'p>,
    /// The header of a test.
    subject: Option<&'p Typed>,
}

impl Doubt {
    pub fn or(self, mistake: Diagnostic) -> Diagnostic {
        self.0.filter(|own| own.kind != mistake.kind).unwrap_or(mistake)
    }
}

impl Parser<'_> {
    pub(super) fn feel_expression(&self, tokens: Range<usize>, expected: Option<TypeId>) -> Result<Read<Typed>, Doubt> {
        let lowering = Lowering { parser: self, subject: None };
        let is_needed = self.scope.is_standard || expected == Some(TypeId::ANY);
        let term = lowering.term(tokens, is_needed, |reader| reader.whole_expression())?;
        Ok(term.and_then(|term| lowering.whole(&term, expected)))
    }

    pub(super) fn feel_test(&self, subject: &Typed) -> Result<Read<Expression>, Doubt> {
        let lowering = Lowering { parser: self, subject: Some(subject) };
        let own = lowering.shape(&Term::named(crate::language::feel::OWN_INPUT));
        let is_needed = self.scope.is_standard || !matches!(own, Shape::Plain(_) | Shape::Null);
        let tests = lowering.term(self.source.all(), is_needed, |reader| reader.whole_tests())?;
        Ok(tests
            .and_then(|tests| Ok(lowering.truth(&tests.tests_as_condition(own == Shape::BOOLEAN))?.typed.expression)))
    }
}

impl Lowering<'_> {
    /// Unless FEEL `is_needed`, only a cell that reads a list is taken for it.
    fn term(
        &self,
        tokens: Range<usize>,
        is_needed: bool,
        read: fn(Reader) -> Result<Term, usize>,
    ) -> Result<Read<Term>, Doubt> {
        let (parser, known) = (self.parser, |name: &str| self.sort_of(name));
        if !is_needed && !parser.scope.names.has_composites {
            return Err(Doubt(None));
        } else if let Some(marking) = parser.marking().filter(|_| parser.scope.is_standard) {
            return Ok(Err(marking));
        }
        let term = read(Reader::new(&parser.source, tokens, &known)).map_err(|_| Doubt(None))?;
        let term = self.with_paths_joined(term, &mut Vec::new());
        if !is_needed && !term.reads(&|name| !matches!(self.shape_of(name), Some(Shape::Plain(_)) | None)) {
            return Err(Doubt(None));
        }
        if let Some(kind) = term.unsupported() {
            let is_misnamed = |it: &Term| it.name().is_some_and(|name| Library::named(name).is_some());
            return Err(Doubt(Some(parser.not_supported(&kind)).filter(|_| !term.has(&is_misnamed))));
        }
        self.free_names(&term).map_err(|unknown| {
            let name = unknown.name().unwrap_or_default();
            let mistake = parser.error(unknown.tokens.clone(), format!("\"{name}\" is not in the glossary."));
            let is_beyond_ours = term.has(&|it| {
                matches!(it.form, Form::Filter | Form::Loop(..) | Form::Context(_) | Form::Library(_) | Form::List)
            });
            Doubt(is_beyond_ours.then(|| mistake.of_kind(DiagnosticKind::UnknownName(name.to_owned()))))
        })?;
        Ok(Ok(term))
    }

    fn whole(&self, term: &Term, expected: Option<TypeId>) -> Read<Typed> {
        let reading = match expected {
            Some(expected) => self.fitted(term, expected)?,
            None => match self.symbol(term) {
                Some(symbol) => symbol,
                None => self.plain(term)?.map_or_else(|| self.formula(term, None), Ok)?,
            },
        };
        Ok(reading.typed)
    }

    fn fitted(&self, term: &Term, expected: TypeId) -> Read<Reading> {
        let base = self.parser.scope.glossary[expected].base;
        if let Some(reading) = self.plain(term)?.filter(|it| expected != TypeId::ANY || it.typed.type_id.is_none()) {
            return self.parser.demand_type(&reading, expected).map(|()| reading);
        }
        match (&term.form, &term.parts[..]) {
            (Form::If, [condition, first, second]) => {
                let parts = [self.truth(condition)?, self.fitted(first, expected)?, self.fitted(second, expected)?];
                Ok(self.made(
                    Kind::Call(Function::If(base), parts.map(|it| it.typed.expression).into()),
                    expected,
                    term,
                ))
            }
            _ if expected == TypeId::ANY => self.formula(term, None),
            _ if let Some(Ok(datum)) = term.constant() => {
                let value = datum.fitted(base).map_err(|refusal| self.parser.not_supported(&refusal.0))?;
                Ok(self.literal(value, term))
            }
            _ => self.formula(term, Some(base)),
        }
    }

    /// Anything but Yes and No counts as null.
    fn truth(&self, term: &Term) -> Read<Reading> {
        match self.shape(term) {
            Shape::Plain(Base::Boolean) | Shape::Any => self.fitted(term, TypeId::BOOLEAN),
            _ => Ok(self.literal(Value::Null, term)),
        }
    }

    /// `None` if its value may be more than a plain one.
    fn plain(&self, term: &Term) -> Read<Option<Reading>> {
        if let Some(constant) = term.constant() {
            let datum: Datum = constant.map_err(|refusal| self.parser.not_supported(&refusal.0))?;
            return Ok(datum.plain().map(|value| self.literal(value, term)));
        }
        match self.shape(term) {
            Shape::Null => Ok(Some(self.literal(Value::Null, term))),
            Shape::Plain(base) => self.own(term)?.map_or_else(|| self.formula(term, Some(base)), Ok).map(Some),
            _ => Ok(None),
        }
    }

    fn formula(&self, term: &Term, result: Option<Base>) -> Read<Reading> {
        term.constant().transpose().map_err(|refusal| self.parser.not_supported(&refusal.0))?;
        let (formula, operands) = self.with_operands(term, result);
        Ok(self.made(Kind::Feel(Arc::new(formula), operands), result.map_or(TypeId::ANY, TypeId::of_base), term))
    }

    fn literal(&self, value: Value, term: &Term) -> Reading {
        let is_whole = value.as_number().is_some_and(|it| it.is_whole());
        let type_id =
            Datum::of(&value, false).base().map(|base| if is_whole { TypeId::INT } else { TypeId::of_base(base) });
        let typed = self.parser.typed(Kind::Literal(value), type_id, term.tokens.clone());
        Reading { typed, tokens: term.tokens.clone(), merit: Merit::default() }
    }

    fn made(&self, kind: Kind, type_id: TypeId, term: &Term) -> Reading {
        self.parser.reading(kind, type_id, term.tokens.clone(), Merit::default())
    }
}
