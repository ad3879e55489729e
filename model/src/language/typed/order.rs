//! The order of a type's values.

use super::{Domain, Type};
use crate::values::Value;

impl Type {
    /// The value's place in the order, from 1, or the value itself where the type can't be counted.
    pub fn rank(&self, value: &Value) -> Value {
        let rank = match (&self.domain, self.position(value)) {
            (Domain::AnyText | Domain::Interval(..), _) => return value.clone(),
            (Domain::Listed(values), Some(_)) if self.base.is_ordered() => {
                Some(values.iter().filter(|other| *other <= value).count() as i64)
            }
            (_, Some(position)) => Some(position as i64 + 1),
            (_, None) => self.rank_outside(value),
        };
        rank.map_or(Value::Null, Value::from)
    }

    /// For a text type. As with numbers, a step past either end gives a value that is outside the type.
    pub fn at_rank(&self, rank: i64) -> Value {
        let size = self.size().unwrap_or(0) as i64;
        match rank {
            ..=0 => Value::text(&format!("{} before {}", rank.unsigned_abs() + 1, self.value(0))),
            _ if rank > size => Value::text(&format!("{} after {}", rank - size, self.value(size.max(1) as usize - 1))),
            _ => self.value(rank as usize - 1),
        }
    }

    fn rank_outside(&self, value: &Value) -> Option<i64> {
        let Value::Text(text) = value else { return None };
        let steps: i64 = text.split_once(' ')?.0.parse().ok()?;
        let candidates = [1i64.checked_sub(steps)?, steps.checked_add(self.size()? as i64)?];
        candidates.into_iter().find(|&rank| self.at_rank(rank) == *value)
    }

    /// Numbers and dates from the least up, and texts as listed.
    pub fn positions_in_order(&self) -> Vec<usize> {
        let mut positions: Vec<usize> = (0..self.size().unwrap_or(0)).collect();
        if self.base.is_ordered() && matches!(self.domain, Domain::Listed(_)) {
            positions.sort_by_cached_key(|&position| self.value(position));
        }
        positions
    }
}
