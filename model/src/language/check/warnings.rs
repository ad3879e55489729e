//! Cells of a rule table that can be read, but are unlikely to do what was meant.

use super::rules::Reader;
use crate::document::{Diagnostic, Fix};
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
        Kind::Arithmetic(Operator::FloorDivide, ..) | Kind::Apply(..) => None,
        _ => value.operands().find_map(exact_division),
    }
}
