//! Writes a term as FEEL that reads back the same.

use std::fmt;

use super::datum::written_key;
use super::{Datum, Form, Loop, Term};
use crate::values::Operator;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Open,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
    Sign,
    Primary,
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.bare().0)
    }
}

impl Term {
    /// Fit to stand anywhere.
    pub fn enclosed(&self) -> String {
        self.at(Level::Primary)
    }

    fn at(&self, level: Level) -> String {
        let (text, own) = self.bare();
        if own < level { format!("({text})") } else { text }
    }

    fn bare(&self) -> (String, Level) {
        let part = |index: usize, level| self.parts[index].at(level);
        let joined = |parts: &[Self], joint, level| parts.iter().map(|it| it.at(level)).collect::<Vec<_>>().join(joint);
        let listed = |parts: &[Self]| joined(parts, ", ", Level::Open);
        let paired = |names: &mut dyn Iterator<Item = String>, joint: &str, parts: &[Self], level| {
            names.zip(parts).map(|(name, it)| format!("{name}{joint}{}", it.at(level))).collect::<Vec<_>>().join(", ")
        };
        let primary = |text| (text, Level::Primary);
        let comparison = |rest: String| (format!("{} {rest}", part(0, Level::Sum)), Level::Comparison);
        match &self.form {
            Form::Literal(it @ Datum::Number(number)) if !number.has_exact_decimal() => {
                (it.to_string(), Level::Product)
            }
            Form::Literal(it @ Datum::Number(number)) if number.is_negative() => (it.to_string(), Level::Sign),
            Form::Literal(datum) => primary(datum.to_string()),
            Form::Name(name) => primary(name.clone()),
            Form::Path(key) => primary(format!("{}.{key}", part(0, Level::Primary))),
            Form::Filter => primary(format!("{}[{}]", part(0, Level::Primary), self.parts[1])),
            Form::Negate => (format!("-{}", part(0, Level::Primary)), Level::Sign),
            Form::Arithmetic(operator) => {
                let (sign, own, left, right) = match operator {
                    Operator::Add => ("+", Level::Sum, Level::Sum, Level::Product),
                    Operator::Subtract => ("-", Level::Sum, Level::Sum, Level::Product),
                    Operator::Multiply => ("*", Level::Product, Level::Product, Level::Power),
                    Operator::Power => ("**", Level::Power, Level::Primary, Level::Sign),
                    _ => ("/", Level::Product, Level::Product, Level::Power),
                };
                (format!("{} {sign} {}", part(0, left), part(1, right)), own)
            }
            Form::Compare(it) => comparison(format!("{} {}", it.sign(), part(1, Level::Sum))),
            Form::And => (joined(&self.parts, " and ", Level::Comparison), Level::And),
            Form::Or => (joined(&self.parts, " or ", Level::And), Level::Or),
            Form::If => {
                (format!("if {} then {} else {}", part(0, Level::Or), part(1, Level::Or), self.parts[2]), Level::Open)
            }
            Form::In if self.parts.len() == 2 => comparison(format!("in {}", part(1, Level::Primary))),
            Form::In => comparison(format!("in ({})", listed(&self.parts[1..]))),
            Form::Tests { .. } if self.parts.is_empty() => primary("-".to_owned()),
            Form::Tests { is_negated: true } => primary(format!("not({})", listed(&self.parts))),
            // A call of `not` would pass for the cell's own.
            Form::Tests { .. } if matches!(&self.parts[..], [only] if only.to_string().starts_with("not(")) => {
                primary(format!("({})", self.parts[0]))
            }
            Form::Tests { .. } => primary(listed(&self.parts)),
            Form::Limit(it) => (format!("{} {}", it.sign(), part(0, Level::Sum)), Level::Open),
            Form::Range([has_low, has_high]) => {
                let (open, close) = (if *has_low { '[' } else { '(' }, if *has_high { ']' } else { ')' });
                primary(format!("{open}{}{close}", joined(&self.parts, "..", Level::Sum)))
            }
            Form::Between => comparison(format!("between {}", joined(&self.parts[1..], " and ", Level::Sum))),
            Form::InstanceOf(name) => comparison(format!("instance of {name}")),
            Form::List => primary(format!("[{}]", listed(&self.parts))),
            Form::Context(keys) => primary(format!(
                "{{{}}}",
                paired(&mut keys.iter().map(|it| written_key(it)), ": ", &self.parts, Level::Open)
            )),
            Form::Loop(kind, names) => {
                let (word, joint) = match kind {
                    Loop::For => ("for", "return"),
                    Loop::Some => ("some", "satisfies"),
                    Loop::Every => ("every", "satisfies"),
                };
                let variables = paired(&mut names.iter().cloned(), " in ", &self.parts, Level::Sum);
                (format!("{word} {variables} {joint} {}", self.parts[names.len()]), Level::Open)
            }
            Form::Span => (joined(&self.parts, "..", Level::Sum), Level::Sum),
            Form::Function(names, _) => (format!("function({}) {}", names.join(", "), self.parts[0]), Level::Open),
            Form::Library(function) => primary(format!("{}({})", function.name, listed(&self.parts))),
            Form::Call(names) if names.is_empty() => {
                primary(format!("{}({})", self.parts[0], listed(&self.parts[1..])))
            }
            Form::Call(names) => {
                let arguments = paired(&mut names.iter().cloned(), ": ", &self.parts[1..], Level::Open);
                primary(format!("{}({arguments})", self.parts[0]))
            }
        }
    }
}
