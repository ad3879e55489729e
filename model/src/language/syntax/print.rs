//! Writes an expression as text that reads back the same.

use super::feel_functions::in_feel;
use super::parser::Level;
use super::vocabulary::{Word, feel_name};
use crate::language::feel::{Assembly, OWN_INPUT, Term};
use crate::language::typed::{
    Bases, Builtin, Direction, Expression, Function, Glossary, Kind, Objective, Total, Variable,
};
use crate::values::lexer::is_word_letter;
use crate::values::{Operator, Value};
use crate::values::{Reckoning, Temporal};

pub fn print(expression: &Expression, glossary: &Glossary, variables: &[Variable]) -> String {
    Printer { glossary, variables, style: Style::Cell }.at(Level::Conditional, expression)
}

/// `Minimize Cost`.
pub fn print_goal(objective: &Objective, glossary: &Glossary) -> String {
    let verb = if objective.direction == Direction::Minimize { "Minimize" } else { "Maximize" };
    let subject =
        objective.counts.map_or_else(|| print(&objective.expression, glossary, &[]), |noun| format!("{noun}s"));
    format!("{verb} {subject}")
}

/// With its totals in words.
pub(super) fn print_prose(expression: &Expression, glossary: &Glossary, variables: &[Variable]) -> String {
    Printer { glossary, variables, style: Style::Prose }.at(Level::Conditional, expression)
}

/// As standard DMN writes it.
pub fn print_feel(expression: &Expression, glossary: &Glossary) -> String {
    Printer { glossary, variables: &[], style: Style::Feel(None) }.at(Level::Conditional, expression)
}

/// A cell's test as a FEEL expression, with `?` for its header.
pub fn print_feel_test(test: &Expression, header: &Expression, glossary: &Glossary) -> String {
    let (printer, mut names_header) = (Printer { glossary, variables: &[], style: Style::Feel(Some(header)) }, false);
    test.walk(&mut |part| names_header |= part == header);
    // Without a `?`, it would be a value to compare with.
    if names_header {
        printer.at(Level::Conditional, test)
    } else {
        format!("? = ? and {}", printer.at(Level::Not, test))
    }
}

/// Whether some part of it can't be said in FEEL.
pub fn feel_lacks(expression: &Expression, glossary: &Glossary) -> bool {
    let mut lacks = false;
    expression.walk(&mut |part| match &*part.kind {
        Kind::Call(Function::Builtin(builtin, bases), operands) => {
            lacks |= in_feel(glossary, (*builtin, *bases), operands, &vec![String::new(); operands.len()]).is_none()
        }
        _ => lacks |= part.is_total(),
    });
    lacks
}

#[derive(Clone, Copy)]
enum Style<'a> {
    Cell,
    Prose,
    /// With the header that a `?` stands for.
    Feel(Option<&'a Expression>),
}

struct Printer<'a> {
    glossary: &'a Glossary,
    variables: &'a [Variable],
    style: Style<'a>,
}

impl Printer<'_> {
    fn is_feel(&self) -> bool {
        matches!(self.style, Style::Feel(_))
    }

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
            _ if matches!(self.style, Style::Feel(Some(header)) if header == expression) => {
                ("?".to_owned(), Level::Primary)
            }
            Kind::Literal(Value::Number(number)) if !number.has_exact_decimal() => {
                (number.to_exact_text(), Level::Product)
            }
            Kind::Literal(Value::Number(number)) if number.is_negative() => (number.to_string(), Level::Sign),
            Kind::Literal(Value::Bool(truth)) if self.is_feel() => (truth.to_string(), Level::Primary),
            Kind::Literal(value @ Value::Temporal(kind, _)) if self.is_feel() || kind.limits().is_none() => {
                (format!("{}(\"{value}\")", kind.function()), Level::Primary)
            }
            Kind::Literal(Value::Text(text)) if self.is_feel() || self.needs_quotes(text) => {
                (crate::values::quoted(text), Level::Primary)
            }
            Kind::Literal(value) => (value.to_string(), Level::Primary),
            Kind::Variable(index) => {
                (self.variables.get(*index).map(|it| it.name.clone()).unwrap_or_default(), Level::Primary)
            }
            Kind::Apply(symbol, arguments) => {
                let arguments = arguments.iter().map(|argument| match argument.application() {
                    Some((_, [_, ..])) => format!("({})", self.at(Level::Conditional, argument)),
                    _ => self.at(Level::Primary, argument),
                });
                (self.glossary[*symbol].applied_to(arguments), Level::Primary)
            }
            Kind::Negate(operand) => (
                format!("-{}", self.at(if self.is_feel() { Level::Primary } else { Level::Power }, operand)),
                Level::Sign,
            ),
            Kind::Abs(operand) => (format!("abs({})", self.at(Level::Sum, operand)), Level::Primary),
            Kind::Arithmetic(operator, left, right) => self.arithmetic(*operator, left, right),
            Kind::Call(Function::Join, parts) => self.arithmetic(Operator::Add, &parts[0], &parts[1]),
            Kind::Call(Function::Reckon(how), parts)
                if let Some(days) = days_added(*how, parts).filter(|_| !self.is_feel()) =>
            {
                self.arithmetic(how.operator, &parts[0], days)
            }
            Kind::Call(Function::Reckon(how), parts) => self.arithmetic(how.operator, &parts[0], &parts[1]),
            Kind::Call(Function::If(_), parts) => {
                let [condition, first] = [0, 1].map(|part| self.at(Level::Or, &parts[part]));
                (
                    format!("if {condition} then {first} else {}", self.at(Level::Conditional, &parts[2])),
                    Level::Conditional,
                )
            }
            Kind::Call(Function::Builtin(builtin, bases), operands) => self.builtin((*builtin, *bases), operands),
            Kind::Feel(formula, operands) => {
                let header = formula.names.iter().find_map(|(name, assembly)| match assembly {
                    Assembly::Operand { index, .. } if name == OWN_INPUT => {
                        Some(self.at(Level::Primary, &operands[*index]))
                    }
                    _ => None,
                });
                let term = header.map_or(formula.term.clone(), |it| formula.term.with(OWN_INPUT, &Term::named(&it)));
                let text = term.to_string();
                (text.clone(), if text == term.enclosed() { Level::Primary } else { Level::Conditional })
            }
            Kind::Total(..) if matches!(self.style, Style::Prose) => {
                (super::reading::total_in_words(self.glossary, self.variables, expression), Level::Comparison)
            }
            Kind::Total(total, parts) => (self.total(total, parts), Level::Primary),
            Kind::Broken(None, _) => ("broken preferences".to_owned(), Level::Primary),
            Kind::Broken(Some(title), _) => (format!("broken({})", crate::values::quoted(title)), Level::Primary),
            Kind::Quantified(..) => {
                (super::reading::clause(self.glossary, self.variables, expression), Level::Conditional)
            }
            Kind::Compare(comparison, left, right) => {
                let sign = comparison.sign();
                (format!("{} {sign} {}", self.at(Level::Sum, left), self.at(Level::Sum, right)), Level::Comparison)
            }
            Kind::Not(operand) => (format!("not({})", self.at(Level::Or, operand)), Level::Not),
            Kind::And(operands) => (joined(operands, " and ", Level::Not), Level::And),
            Kind::Or(operands) => (joined(operands, " or ", Level::And), Level::Or),
        }
    }

    fn builtin(&self, call: (Builtin, Bases), operands: &[Expression]) -> (String, Level) {
        let each = |level| operands.iter().map(|it| self.at(level, it)).collect::<Vec<_>>();
        let name = match call.0 {
            _ if self.is_feel() => {
                return (
                    in_feel(self.glossary, call, operands, &each(Level::Primary)).unwrap_or_default(),
                    Level::Primary,
                );
            }
            Builtin::Rank(_) => return self.bare(&operands[0]),
            Builtin::Along(_, operator) => return self.arithmetic(operator, &operands[0], &operands[1]),
            Builtin::Position(_) => "position",
            builtin => Word::of_builtin(builtin).map(Word::name).or(feel_name(builtin)).unwrap_or_default(),
        };
        (format!("{name}({})", each(Level::Conditional).join(", ")), Level::Primary)
    }

    fn total(&self, total: &Total, parts: &[Expression]) -> String {
        let inner = Printer { variables: &total.scope(self.variables), ..*self };
        let mut text = parts[1..].iter().map(|it| inner.at(Level::Conditional, it)).collect::<Vec<_>>().join(", ");
        for (index, variable) in total.variables[..total.listed.len()].iter().enumerate() {
            let type_name = &self.glossary[variable.type_id].name;
            text += &format!("{} {type_name}", if index == 0 { " for each" } else { "," });
            text += &if variable.name == *type_name { String::new() } else { format!(" called {}", variable.name) };
        }
        if !parts[0].conjuncts().is_empty() {
            text += &format!(" where {}", inner.at(Level::Conditional, &parts[0]));
        }
        format!("{}({text})", Word::of_total(total.aggregate).map_or("sum", Word::name))
    }

    fn arithmetic(&self, operator: Operator, left: &Expression, right: &Expression) -> (String, Level) {
        let call =
            |name| (format!("{name}({}, {})", self.at(Level::Sum, left), self.at(Level::Sum, right)), Level::Primary);
        let (sign, own, right_level) = match operator {
            Operator::Min => return call("min"),
            Operator::Max => return call("max"),
            Operator::Remainder if self.is_feel() => return call("modulo"),
            Operator::FloorDivide if self.is_feel() => {
                return (format!("floor({})", self.arithmetic(Operator::Divide, left, right).0), Level::Primary);
            }
            Operator::Add => ("+", Level::Sum, Level::Product),
            Operator::Subtract => ("-", Level::Sum, Level::Product),
            Operator::Multiply => ("*", Level::Product, Level::Sign),
            Operator::Divide => ("/", Level::Product, Level::Sign),
            Operator::FloorDivide => ("//", Level::Product, Level::Sign),
            Operator::Remainder => ("%", Level::Product, Level::Sign),
            Operator::Power => ("**", Level::Power, if self.is_feel() { Level::Primary } else { Level::Sign }),
        };
        let left_level = if own == Level::Power { Level::Primary } else { own };
        (format!("{} {sign} {}", self.at(left_level, left), self.at(right_level, right)), own)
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

/// The `1` of `Day + 1`, which has been read as that many days.
fn days_added(how: Reckoning, parts: &[Expression]) -> Option<&Expression> {
    let Kind::Call(Function::Reckon(inner), factors) = &*parts.get(1)?.kind else { return None };
    let is_day = factors[1].literal() == Temporal::counted(&1.into(), "day").as_ref();
    (how.operands[0] == Some(Temporal::Date) && inner.operator == Operator::Multiply && is_day).then(|| &factors[0])
}
