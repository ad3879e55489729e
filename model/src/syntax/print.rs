//! Writes an expression as text that reads back the same.

use super::lexer::is_word_letter;
use super::parser::Level;
use crate::Value;
use crate::typed::{Comparison, Expression, Glossary, Kind, Operator, Variable};

pub fn print(expression: &Expression, glossary: &Glossary, variables: &[Variable]) -> String {
    Printer { glossary, variables }.at(Level::Or, expression)
}

struct Printer<'a> {
    glossary: &'a Glossary,
    variables: &'a [Variable],
}

impl Printer<'_> {
    /// In brackets if it binds more loosely than `level`.
    fn at(&self, level: Level, expression: &Expression) -> String {
        let (text, own) = self.bare(expression);
        if (own as u8) < level as u8 { format!("({text})") } else { text }
    }

    fn bare(&self, expression: &Expression) -> (String, Level) {
        let joined = |operands: &[Expression], joint, level| {
            operands.iter().map(|it| self.at(level, it)).collect::<Vec<_>>().join(joint)
        };
        match &*expression.kind {
            Kind::Literal(Value::Number(number)) if !number.has_exact_decimal() => {
                (number.to_exact_text(), Level::Product)
            }
            Kind::Literal(Value::Number(number)) if number.is_negative() => (number.to_string(), Level::Sign),
            Kind::Literal(Value::Text(text)) if self.needs_quotes(text) => (crate::value::quoted(text), Level::Primary),
            Kind::Literal(value) => (value.to_string(), Level::Primary),
            Kind::Variable(index) => {
                (self.variables.get(*index).map(|it| it.name.clone()).unwrap_or_default(), Level::Primary)
            }
            Kind::Apply(symbol, arguments) => {
                let arguments = arguments.iter().map(|argument| match argument.application() {
                    Some((_, [_, ..])) => format!("({})", self.at(Level::Or, argument)),
                    _ => self.at(Level::Primary, argument),
                });
                (self.glossary[*symbol].applied_to(arguments), Level::Primary)
            }
            Kind::Negate(operand) => (format!("-{}", self.at(Level::Power, operand)), Level::Sign),
            Kind::Abs(operand) => (format!("abs({})", self.at(Level::Sum, operand)), Level::Primary),
            Kind::Arithmetic(operator, left, right) => {
                let (sign, levels) = match operator {
                    Operator::Add => ("+", [Level::Sum, Level::Sum, Level::Product]),
                    Operator::Subtract => ("-", [Level::Sum, Level::Sum, Level::Product]),
                    Operator::Multiply => ("*", [Level::Product, Level::Product, Level::Sign]),
                    Operator::Divide => ("/", [Level::Product, Level::Product, Level::Sign]),
                    Operator::FloorDivide => ("//", [Level::Product, Level::Product, Level::Sign]),
                    Operator::Remainder => ("%", [Level::Product, Level::Product, Level::Sign]),
                    Operator::Power => ("**", [Level::Power, Level::Primary, Level::Sign]),
                    Operator::Min | Operator::Max => {
                        let name = if *operator == Operator::Min { "min" } else { "max" };
                        return (
                            format!("{name}({}, {})", self.at(Level::Sum, left), self.at(Level::Sum, right)),
                            Level::Primary,
                        );
                    }
                };
                (format!("{} {sign} {}", self.at(levels[1], left), self.at(levels[2], right)), levels[0])
            }
            Kind::Compare(comparison, left, right) => {
                let sign = match comparison {
                    Comparison::Equal => "=",
                    Comparison::NotEqual => "!=",
                    Comparison::Less => "<",
                    Comparison::AtMost => "<=",
                    Comparison::Greater => ">",
                    Comparison::AtLeast => ">=",
                };
                (format!("{} {sign} {}", self.at(Level::Sum, left), self.at(Level::Sum, right)), Level::Comparison)
            }
            Kind::Not(operand) => (format!("not({})", self.at(Level::Or, operand)), Level::Not),
            Kind::And(operands) => (joined(operands, " and ", Level::Not), Level::And),
            Kind::Or(operands) => (joined(operands, " or ", Level::And), Level::Or),
        }
    }

    fn needs_quotes(&self, text: &str) -> bool {
        let is_listed = self.glossary.declared_types().any(|(_, it)| it.position(&Value::text(text)).is_some());
        !is_listed
            || !text.starts_with(char::is_alphabetic)
            || !text.chars().all(|letter| is_word_letter(letter) || letter == ' ')
            || self.variables.iter().any(|variable| variable.name == text)
            || self.glossary.symbol_named(text).is_some()
            || self.glossary.type_named(text).is_some()
    }
}
