//! Cells of a rule table that can be read, but are unlikely to do what was meant.

use super::rules::Reader;
use crate::document::{Diagnostic, Fix, Place};
use crate::language::syntax::Source;
use crate::language::typed::{Expression, Kind, TypeId};
use crate::values::{Base, Operator};

impl Reader<'_> {
    pub fn warn_if_outside(&mut self, value: &Expression, type_id: TypeId, consequence: &str) {
        let it = &self.scope.glossary[type_id];
        if let Some(number) = value.literal().filter(|literal| literal.as_number().is_some() && !it.contains(literal)) {
            let warning = Diagnostic::warning(format!("{number} is outside {}, so {consequence}.", it.name));
            // A respelled number has no place in the typed text.
            let is_as_typed =
                self.text(value.place).get(value.text_span()).and_then(crate::values::Number::parse).as_ref()
                    == number.as_number();
            let warning = if is_as_typed { warning.spanning(value.text_span()) } else { warning };
            self.report.push(warning.at(value.place).hint(format!("{} has {}.", it.name, it.describe_values())));
        }
    }

    pub fn warn_of_arguments(&mut self, expression: &Expression) {
        expression.walk(&mut |part| {
            let Some((symbol, arguments)) = part.application().filter(|_| part.place == expression.place) else {
                return;
            };
            for (argument, &expected) in arguments.iter().zip(&self.scope.glossary[symbol].arguments) {
                self.warn_if_outside(argument, expected, "a row that uses this never applies");
            }
        });
    }

    /// `max(1,200)` is two numbers, as it would be in Excel, but may not be meant so.
    pub fn warn_of_commas(&mut self, place: Place, typed: &str) {
        let Some(open) = typed.find('(').filter(|&open| open > 0 && typed.contains(',') && !self.scope.is_standard)
        else {
            return;
        };
        let source = Source::new(typed);
        let is_call = ["min", "max", "modulo"].iter().any(|name| typed.to_lowercase().contains(&format!("{name}(")));
        let number = source.comma_number(source.all()).filter(|it| !it.is_sure && is_call);
        if let Some(number) = number.filter(|it| source.span(it.tokens.clone()).start > open) {
            let (written, meant) = (source.text(number.tokens.clone()), number.meant);
            let warning = Diagnostic::warning(format!("{written} is read as separate numbers, not as {meant}."));
            let hint = format!("Write {meant} for the number, or a space after each comma.");
            self.report
                .push(warning.at(place).spanning(source.span(number.tokens)).hint(hint).fix(Fix::Replace(meant)));
        }
    }

    pub fn warn_of_division(&mut self, value: &Expression, result: TypeId) {
        let Some((left, right)) = exact_division(value).filter(|_| self.scope.glossary[result].base == Base::Int)
        else {
            return;
        };
        let between = left.span.end as usize..right.span.start as usize;
        let Some(sign) = self.text(value.place).get(between.clone()).and_then(|text| text.find('/')) else { return };
        let warning = Diagnostic::warning(
            "\"/\" divides exactly, but the output is a whole number, so a fraction here leaves no solution.",
        );
        let sign = between.start + sign;
        self.report.push(
            warning
                .at(value.place)
                .spanning(sign..sign + 1)
                .hint("Write \"//\" to round down.")
                .fix(Fix::Replace("//".to_owned())),
        );
    }
}

/// The operands of a `/` whose fraction can reach the result.
fn exact_division(value: &Expression) -> Option<(&Expression, &Expression)> {
    match &*value.kind {
        Kind::Arithmetic(Operator::Divide, left, right) => Some((left, right)),
        Kind::Arithmetic(Operator::FloorDivide, ..) | Kind::Apply(..) | Kind::Compare(..) => None,
        _ if value.builtin().is_some() || value.is_total() => None,
        _ => value.operands().find_map(exact_division),
    }
}
