//! Says limits and broken rules as a person would.

use super::{Answer, Looks, label};
use crate::evaluate::{Breach, Limit};
use crate::language::typed::Comparison;
use crate::values::text::counted;
use crate::values::{Number, Value};

/// `Ann, Fri 8 Jan`.
pub fn whom(values: &[(String, Value)]) -> String {
    let one = |(name, value): &(String, Value)| {
        if value.as_number().is_some() { format!("{name} {value}") } else { label(value) }
    };
    values.iter().map(one).collect::<Vec<_>>().join(", ")
}

impl Limit {
    /// `Fri`, or for a rule with no variables its title.
    pub fn name(&self) -> String {
        if self.values.is_empty() { self.table.clone() } else { whom(&self.values) }
    }

    /// `Cover for Fri`.
    pub fn full_name(&self) -> String {
        if self.values.is_empty() { self.table.clone() } else { format!("{} for {}", self.table, whom(&self.values)) }
    }

    /// The rule's title, with what it measures where that has a name.
    pub fn heading(&self) -> String {
        let is_name = !self.subject.contains(['(', '+', '*', '/']) && self.subject != self.table;
        if is_name { format!("{}: {}", self.table, self.subject) } else { self.table.clone() }
    }

    pub fn relation(&self) -> &'static str {
        match self.comparison {
            Comparison::AtMost => "at most",
            Comparison::Less => "under",
            Comparison::AtLeast => "at least",
            Comparison::Greater => "over",
            Comparison::Equal | Comparison::NotEqual => "exactly",
        }
    }
}

impl Answer {
    pub fn figure(&self, limit: &Limit, number: &Number) -> String {
        Looks::show(&number.clone().into(), limit.source.and_then(|(symbol, _)| self.looks.of(symbol)))
    }

    /// `4 of at most 5`.
    pub fn use_of(&self, limit: &Limit) -> String {
        format!("{} of {} {}", self.figure(limit, &limit.reached), limit.relation(), self.figure(limit, &limit.limit))
    }

    /// `Fri needs 10, and has 9.`
    pub fn shortfall(&self, breach: &Breach) -> String {
        let Some(it) = &breach.missed else { return breach.broken.wish.clone() };
        let (name, reached, limit) = (it.name(), self.figure(it, &it.reached), self.figure(it, &it.limit));
        let rest = breach.rest.as_ref().map(|it| format!(" This is broken too: {it}")).unwrap_or_default();
        match it.comparison {
            Comparison::AtLeast | Comparison::Equal => format!("{name} needs {limit}, and has {reached}.{rest}"),
            _ => format!("{name} has {reached}, where it should have {} {limit}.{rest}", it.relation()),
        }
    }

    /// Of the closest plan: why there is no solution. Only a proof allows it to say what is possible.
    pub fn obstacle(&self, is_proved: bool) -> Option<String> {
        let (first, count) = (self.standing.breaches.first()?, self.standing.breach_count);
        let rule = format!("\"{}\"", first.broken.table);
        Some(match (first.missed.as_ref().filter(|_| is_proved && count == 1 && first.rest.is_none()), count) {
            (Some(it), _) => {
                let (name, reached, limit) = (it.name(), self.figure(it, &it.reached), self.figure(it, &it.limit));
                let (rule, is) = (
                    format!(" if the other rules hold ({})", it.heading()),
                    if it.reached == Number::ONE { "is" } else { "are" },
                );
                match it.comparison {
                    Comparison::AtLeast if it.reached.is_negative() => {
                        format!("{name} needs {limit}, and the most that it can have is {reached}{rule}.")
                    }
                    Comparison::AtLeast => format!("{name} needs {limit}, and only {reached} {is} available{rule}."),
                    Comparison::AtMost => format!("{name} may have {limit}, and needs at least {reached}{rule}."),
                    _ => format!(
                        "{name} needs {} {limit}, and the nearest that it can get is {reached}{rule}.",
                        it.relation()
                    ),
                }
            }
            (None, 1) if is_proved => {
                format!("It is enough for one rule to give, in {rule}: {}", self.shortfall(first))
            }
            (None, 1) => format!("The closest plan so far breaks one rule, in {rule}: {}", self.shortfall(first)),
            (None, _) => {
                let least = if is_proved { "Every plan breaks at least" } else { "The closest plan so far breaks" };
                format!("{least} {}. In {rule}, for one: {}", counted(count, "rule"), self.shortfall(first))
            }
        })
    }
}
