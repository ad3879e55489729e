//! Guesses which columns tell a block's records apart.

use rustc_hash::FxHashSet;

use super::{Block, Field, Layout, Role, Source, nouns};
use crate::values::{Base, Temporal};

/// Pairs that are mostly absent make a model large, for nothing.
const MOST_SPARSE_ENTRIES: usize = 200_000;

/// For the blocks that have no keys and no names yet.
pub(super) fn guess(blocks: &mut [Block]) {
    for index in 0..blocks.len() {
        let others = blocks.iter().enumerate().filter(|(other, _)| *other != index).flat_map(|(_, it)| &it.fields);
        let elsewhere: FxHashSet<&str> = others.filter(|it| it.base == Base::Text).flat_map(Field::filled).collect();
        let is_new = blocks[index].fields.iter().all(|field| field.thing.is_empty());
        for key in if is_new { blocks[index].likely_keys(&elsewhere) } else { Vec::new() } {
            let field = &mut blocks[index].fields[key];
            (field.role, field.base) = (Role::Key, if field.base == Base::Boolean { Base::Text } else { field.base });
        }
    }
}

impl Block {
    /// The first key that two records share.
    pub fn repeated_key(&self) -> Option<String> {
        repeated(&self.keys())
    }

    fn likely_keys(&self, elsewhere: &FxHashSet<&str>) -> Vec<usize> {
        let lines = self.fields.iter().take_while(|it| matches!(it.source, Source::Line(_))).count();
        let can_be_key = |&index: &usize| {
            let field = &self.fields[index];
            let is_labelled = nouns::identifies(&field.heading)
                || nouns::is_period(&field.heading) && !field.heading.ends_with('s')
                || self.records.len() > 1 && index == 0;
            let is_nameable = match field.base {
                Base::Text | Base::Temporal(Temporal::Date | Temporal::DateTime | Temporal::Time) => true,
                base => base == Base::Int && is_labelled,
            };
            // A row of totals may have no label.
            let gaps = field.texts.iter().rev().skip(1).filter(|it| it.is_empty()).count();
            is_nameable && field.role != Role::LeftOut && !field.is_list && gaps == 0
        };
        let candidates: Vec<usize> = (0..lines).filter(can_be_key).collect();
        let is_unique =
            |keys: &[usize]| repeated(&keys.iter().map(|&it| &self.fields[it]).collect::<Vec<_>>()).is_none();
        let singles: Vec<usize> = candidates.iter().copied().filter(|&it| is_unique(&[it])).collect();
        let is_referred_to = |&index: &usize| {
            let field = &self.fields[index];
            field.base == Base::Text
                && field.filled().filter(|it| elsewhere.contains(it)).count() * 2 >= field.texts.len()
        };
        let is_early_text = |index: usize| self.fields[index].base == Base::Text && index <= 2;
        let first_text = singles.iter().copied().find(|&it| is_early_text(it) || is_referred_to(&it));
        let Some(&first) = candidates.first().filter(|_| self.layout != Layout::Labels) else { return Vec::new() };
        let heading = &self.fields[first].heading;
        let single = match (self.layout, singles.first() == Some(&first)) {
            (Layout::Sideways, _) => Some(0),
            (_, true) if self.fields[first].base == Base::Text => Some(first),
            (_, true) => {
                let is_counter = matches!(heading.to_lowercase().trim_end_matches('.'), "" | "#" | "no" | "nr");
                let is_named =
                    nouns::identifies(heading) || nouns::is_period(heading) || self.fields[first].base != Base::Int;
                first_text.filter(|it| is_counter || !is_named || is_referred_to(it)).or(Some(first))
            }
            (_, false) => first_text.filter(|&it| {
                let own = &self.fields[it];
                let first_is_key = nouns::identifies(heading) || is_referred_to(&first) && is_referred_to(&it);
                let is_unlikely = nouns::is_vague(&own.heading) || first_is_key || lines <= 2;
                nouns::identifies(&own.heading) || !is_unlikely
            }),
        };
        let size = |keys: &[usize]| {
            keys.iter().fold(1, |size: usize, &it| size.saturating_mul(self.fields[it].values().len()))
        };
        let leading = (2..=candidates.len().min(3)).map(|count| &candidates[..count]);
        let several = leading
            .filter(|keys| size(keys) <= MOST_SPARSE_ENTRIES.max(4 * self.records.len()))
            .find(|keys| is_unique(keys));
        let identifying = singles.iter().copied().find(|&it| nouns::identifies(&self.fields[it].heading));
        let of_grid = (self.layout == Layout::Grid || lines == 1).then_some(first);
        single
            .map(|it| vec![it])
            .or(several.map(<[_]>::to_vec))
            .unwrap_or_else(|| identifying.or(of_grid).into_iter().collect())
    }
}

fn repeated(keys: &[&Field]) -> Option<String> {
    let mut seen = FxHashSet::default();
    let key = |record: usize| keys.iter().map(|field| field.texts[record].as_str()).collect::<Vec<_>>();
    (0..keys.first()?.texts.len()).map(key).find(|key| !seen.insert(key.clone())).map(|key| key.join(" / "))
}
