//! Points out `Bo Lindt` where the list of people has `Bo Lind`. Which is right, only the user knows.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::Plan;
use crate::document::{Diagnostic, Place};
use crate::language::typed::{Glossary, TypeId};
use crate::values::content::{is_near_miss, items};
use crate::values::{Base, text};

/// Each stranger is compared with every known name.
const MOST_COMPARISONS: usize = 200_000;

/// The texts of one column or heading row, each with its first cell and how often it occurs.
type Texts = IndexMap<String, (Place, usize)>;

pub(in crate::language::check) fn note_near_misses(plans: &[Plan], glossary: &Glossary, report: &mut Vec<Diagnostic>) {
    let mut columns = IndexMap::<TypeId, Vec<(String, Texts)>>::new();
    for plan in plans {
        for stretch in plan.stretches(glossary).into_iter().filter(|it| glossary[it.type_id].base == Base::Text) {
            let mut texts = Texts::new();
            for &(line, field) in
                stretch.cells.iter().filter(|(line, it)| !text::is_dash(&plan.table.cell_in(*line, *it).text))
            {
                let text = text::plain(&plan.table.cell_in(line, field).text).into_owned();
                texts.entry(text).or_insert((plan.table.place_in(line, field), 0)).1 += 1;
            }
            columns.entry(stretch.type_id).or_default().push((plan.table.title(), texts));
        }
        for (filling, (type_id, items)) in plan.fillings.iter().filter_map(|it| Some((it, plan.items(it, glossary)?))) {
            let mut texts = Texts::new();
            for (record, text, _) in items.into_iter().filter(|_| glossary[type_id].base == Base::Text) {
                texts
                    .entry(text.to_owned())
                    .or_insert((plan.table.place_in(plan.records[record], filling.fields[0]), 0))
                    .1 += 1;
            }
            columns.entry(type_id).or_default().push((plan.table.title(), texts));
        }
    }
    for (type_id, columns) in &columns {
        let ((home, known), mut seen) = (&columns[0], FxHashSet::default());
        let warning = |(text, meant, place): (&String, &String, Place)| {
            let message =
                format!("\"{text}\" counts as another {} than \"{meant}\" in {home}.", glossary[*type_id].name);
            Diagnostic::warning(message).at(place).did_you_mean(meant)
        };
        let strangers = columns[1..].iter().flat_map(|(_, texts)| texts).filter(|(it, _)| !known.contains_key(*it));
        let is_several = |cell: &str| items(cell).count() > 1 && items(cell).all(|item| known.contains_key(item));
        report.extend(strangers.clone().filter(|(cell, _)| is_several(cell)).map(|(cell, (place, _))| {
            let warning = Diagnostic::warning(format!(
                "\"{cell}\" counts as one more {}, and not as several.",
                glossary[*type_id].name
            ));
            warning.at(*place).hint("For a column of lists, link a relation to it in Linked data.")
        }));
        let strangers = strangers.take(MOST_COMPARISONS / known.len().max(1));
        let misses = strangers
            .filter_map(|(it, (place, _))| Some((it, known.keys().find(|known| is_near_miss(it, known))?, *place)));
        report.extend(twins(known).into_iter().chain(misses).filter(|(.., place)| seen.insert(*place)).map(warning));
    }
}

/// Within one column: a text that differs from another only in case, or once from one that occurs often.
fn twins(texts: &Texts) -> Vec<(&String, &String, Place)> {
    let mut usual = FxHashMap::<String, &String>::default();
    for (text, (_, count)) in texts {
        let best = usual.entry(text.to_lowercase()).or_insert(text);
        *best = if *count > texts[*best].1 { text } else { *best };
    }
    let common: Vec<&String> = texts.iter().filter(|(_, it)| it.1 > 2).map(|(text, _)| text).collect();
    let is_cheap = common.len() * texts.len() <= MOST_COMPARISONS;
    let twin = |(text, &(place, count)): (_, &(Place, usize))| {
        let text: &String = text;
        let by_case = Some(usual[&text.to_lowercase()]).filter(|it| *it != text && text.len() > 2);
        let by_letters = || common.iter().copied().find(|it| count == 1 && is_cheap && is_near_miss(text, it));
        Some((text, by_case.or_else(by_letters)?, place))
    };
    texts.iter().filter_map(twin).collect()
}
