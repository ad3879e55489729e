//! Whether an expression may stand where a type is expected.

use super::{Scope, Typed};
use crate::language::typed::{Domain, TypeId};
use crate::values::Base;

impl Scope<'_> {
    /// `None` if it may not. Otherwise how loosely it fits, which decides between readings: 0 is exactly.
    pub(super) fn looseness(&self, typed: &Typed, expected: TypeId) -> Option<u32> {
        let Some(actual) = typed.type_id else { return Some(0) };
        let (have, want) = (&self.glossary[actual], &self.glossary[expected]);
        if have.base != want.base && !(have.base.is_numeric() && want.base.is_numeric()) {
            return None;
        }
        match typed.expression.literal() {
            Some(value) if want.contains(value) => Some(0),
            Some(_) => (want.base.is_ordered() || self.is_standard).then_some(3),
            None if actual == expected || want.base == Base::Boolean => Some(0),
            None if self.glossary.lineage(actual).last() == self.glossary.lineage(expected).last() => Some(1),
            None if want.base.is_ordered()
                || self.is_standard
                || have.domain == Domain::AnyText
                || want.domain == Domain::AnyText =>
            {
                Some(2)
            }
            None => have.values().any(|value| want.contains(&value)).then_some(3),
        }
    }

    /// How loosely two expressions can be tested for equality.
    pub(super) fn comparability(&self, left: &Typed, right: &Typed) -> Option<u32> {
        let (subject, other) = if left.expression.literal().is_some() { (right, left) } else { (left, right) };
        subject.type_id.map_or(Some(0), |expected| self.looseness(other, expected))
    }

    /// `a number`, `a Country`.
    pub fn describe_type(&self, type_id: TypeId) -> String {
        let it = &self.glossary[type_id];
        match it.base {
            Base::Boolean => "Yes or No".to_owned(),
            Base::Int | Base::Real => "a number".to_owned(),
            Base::Temporal(kind) => format!("a {}", kind.noun()),
            _ if type_id == TypeId::WEEKDAY => "a day of the week".to_owned(),
            Base::Text if it.place.is_none() => "text".to_owned(),
            Base::Text if it.name.starts_with(['A', 'E', 'I', 'O', 'a', 'e', 'i', 'o']) => format!("an {}", it.name),
            Base::Text => format!("a {}", it.name),
        }
    }
}
