//! Texts in order: comparing them, stepping along a type's list, and `position`.

use std::ops::Range;

use super::parser::Reading;
use super::{Parser, Scope, Typed};
use crate::document::Diagnostic;
use crate::language::typed::{Builtin, Comparison, Kind, TypeId};
use crate::values::{Base, Operator};

impl Scope<'_> {
    fn is_text(&self, typed: &Typed) -> bool {
        typed.type_id.is_some_and(|it| self.glossary[it].base == Base::Text)
    }

    /// The type by whose order two texts compare.
    fn shared_order(&self, sides: [&Typed; 2]) -> Option<TypeId> {
        let glossary = self.glossary;
        if !sides.iter().all(|side| self.is_text(side)) {
            return None;
        } else if self.is_standard {
            return Some(TypeId::TEXT);
        }
        let covers = |id: &TypeId, side: &Typed| match (side.expression.literal(), side.type_id) {
            (Some(value), _) => glossary[*id].contains(value),
            (None, Some(own)) if glossary[own].size().is_none() => glossary[*id].size().is_none(),
            (None, own) => {
                let mut values = own.into_iter().filter(|own| own != id).flat_map(|own| glossary[own].values());
                glossary[*id].size().is_some() && values.all(|value| glossary[*id].contains(&value))
            }
        };
        let own_types = sides.iter().filter(|it| it.expression.literal().is_none()).filter_map(|it| it.type_id);
        let mut candidates: Vec<TypeId> = own_types.flat_map(|it| glossary.lineage(it)).collect();
        if candidates.is_empty() {
            let listed = glossary.declared_types().filter(|(_, it)| it.size().is_some()).map(|(id, _)| id);
            candidates.extend(listed.chain([TypeId::TEXT]));
        }
        candidates.into_iter().find(|id| sides.iter().all(|side| covers(id, side)))
    }
}

impl Parser<'_> {
    /// `None` unless both are texts that have an order in common.
    pub(super) fn texts_compared(&self, comparison: Comparison, sides: [&Typed; 2]) -> Option<Kind> {
        let order = self.scope.shared_order(sides)?;
        let [left, right] = sides.map(|side| {
            let ranked = self.builtin(Builtin::Rank(order), std::slice::from_ref(side), 0..0).expression;
            crate::language::typed::Expression { kind: ranked.kind, ..side.expression.clone() }
        });
        Some(Kind::Compare(comparison, left, right))
    }

    /// `Day + 1`, or the earlier or later of two texts.
    pub(super) fn along_order(&self, operator: Operator, [left, right]: [&Reading; 2]) -> Option<(Kind, TypeId)> {
        let (glossary, sides) = (self.scope.glossary, [&left.typed, &right.typed]);
        let order = match operator {
            _ if self.scope.is_standard => None,
            Operator::Min | Operator::Max => self.scope.shared_order(sides),
            // `A-1` is more likely a name than a step.
            Operator::Add | Operator::Subtract if left.typed.expression.literal().is_none() => {
                let is_steps = right.typed.type_id.is_some_and(|it| glossary[it].base == Base::Int);
                left.typed
                    .type_id
                    .filter(|&it| is_steps && self.scope.is_text(sides[0]) && glossary[it].size().is_some())
            }
            _ => None,
        }?;
        let call = self.builtin(Builtin::Along(order, operator), &sides.map(Clone::clone), 0..0);
        Some(((*call.expression.kind).clone(), order))
    }

    pub(super) fn position(&mut self, operand: Range<usize>, tokens: Range<usize>) -> Result<Typed, Diagnostic> {
        let value = self.part(operand.clone())?.typed;
        let order = self.scope.shared_order([&value, &value]).or(value.type_id);
        let Some(order) = order.filter(|&it| self.scope.glossary[it].size().is_some()) else {
            let message = format!("\"{}\" has no list of values to have a position in.", self.source.text(operand));
            return Err(self.error(tokens, message).hint("Give it a type that lists its values."));
        };
        Ok(self.builtin(Builtin::Position(order), &[value], tokens))
    }
}
