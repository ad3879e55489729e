//! A range in an input cell of a data table, `[1..5]` or `[Mon..Wed]`, which stands for each value in it.

use crate::language::syntax::read_plain_value;
use crate::language::typed::{Domain, Type};
use crate::values::{Base, Value};

const MOST_VALUES: i64 = 1_000_000;

/// The ends as written, each with whether it is included.
pub(crate) fn ends(item: &str) -> Option<[(&str, bool); 2]> {
    let (low, high) = item.split_once("..")?;
    let is_bare = !low.starts_with(['[', '(', ']']);
    let inner = || Some((low.get(1..)?, high.strip_suffix([']', ')', '['])?));
    let (first, last) = if is_bare { (low, high) } else { inner()? };
    Some([(first.trim(), is_bare || low.starts_with('[')), (last.trim(), is_bare || high.ends_with(']'))])
}

/// `None` unless the item is a range that holds some value. An end that is outside the type is passed on as it is.
pub(super) fn values(item: &str, it: &Type) -> Option<Vec<Value>> {
    let [(low, has_low), (high, has_high)] = ends(item)?;
    let (low, high) = (read_plain_value(low, it.base)?, read_plain_value(high, it.base)?);
    let mut values: Vec<Value> = match &it.domain {
        _ if it.base == Base::Text => (it.position(&low)?..=it.position(&high)?).map(|at| it.value(at)).collect(),
        Domain::Listed(values) => values.iter().filter(|value| (&low..=&high).contains(value)).cloned().collect(),
        _ => {
            let (first, last) = (low.magnitude()?.to_i64()?, high.magnitude()?.to_i64()?);
            let is_countable = it.base.is_whole() && last.checked_sub(first)? < MOST_VALUES;
            is_countable.then(|| (first..=last).map(|whole| it.base.value(whole.into())).collect())?
        }
    };
    values.retain(|value| (has_low || *value != low) && (has_high || *value != high));
    Some(values).filter(|values| !values.is_empty())
}
