//! Carries out quick fixes so that they never leave more mistakes than they found, and groups those that are alike.

use std::mem::discriminant;

use indexmap::IndexMap;

use super::{apply_fix, fix_label};
use crate::document::{Diagnostic, Document, Fix};
use crate::language::check::{Question, check};

/// A fix may let the rest of its table be read for the first time. What that shows is mended too, this many times over.
const MOST_FOLLOW_UPS: usize = 12;

fn errors(document: &Document, question: &Question) -> Vec<Diagnostic> {
    check(document, question).diagnostics.into_iter().filter(Diagnostic::is_error).collect()
}

/// The document with these fixes, or `None` if it would have more mistakes.
pub fn mended(document: &Document, question: &Question, diagnostics: &[&Diagnostic]) -> Option<Document> {
    let (before, mut mended) = (errors(document, question), document.clone());
    let mut done: Vec<&Fix> = Vec::new();
    // From the end, since a fix may move the text and the rows after it.
    let mut diagnostics: Vec<&Diagnostic> =
        diagnostics.iter().copied().filter(|it| fix_label(document, it).is_some()).collect();
    diagnostics.sort_by_key(|it| std::cmp::Reverse((it.place, it.span.clone().map(|span| span.start))));
    diagnostics.dedup_by_key(|it| it.place);
    for (diagnostic, fix) in diagnostics.iter().filter_map(|it| Some((it, it.fix.as_ref()?))) {
        let is_for_its_cell = matches!(fix, Fix::Replace(_) | Fix::SplitRow | Fix::SetInput { .. });
        if is_for_its_cell || !done.contains(&fix) {
            apply_fix(&mut mended, diagnostic);
            done.extend((!is_for_its_cell).then_some(fix));
        }
    }
    for _ in 0..MOST_FOLLOW_UPS {
        let after = errors(&mended, question);
        if after.len() <= before.len() {
            return Some(mended).filter(|_| !diagnostics.is_empty());
        }
        // Only what adds to the model: a guess at what a cell should say is the user's to accept.
        let adds =
            |it: &&Diagnostic| matches!(it.fix, Some(Fix::Declare { .. } | Fix::AddValue { .. } | Fix::AddInput(_)));
        let next = after.iter().filter(adds).find(|it| !before.contains(it) && fix_label(&mended, it).is_some())?;
        apply_fix(&mut mended, next)?;
    }
    None
}

/// The indices of the diagnostics that are alike: in one table, and with the same words but for names and numbers.
pub fn alike(diagnostics: &[Diagnostic]) -> Vec<Vec<usize>> {
    let mut groups = IndexMap::<_, Vec<usize>>::new();
    for (index, it) in diagnostics.iter().enumerate() {
        let words: String =
            it.message.split('"').step_by(2).flat_map(str::chars).filter(|it| !it.is_ascii_digit()).collect();
        groups
            .entry((it.is_error(), it.place.map(|place| place.table), words, it.fix.as_ref().map(discriminant)))
            .or_default()
            .push(index);
    }
    groups.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::Place;

    const MODELS: [&str; 4] = [
        include_str!("../../../resources/examples/map_coloring.txt"),
        include_str!("../../../resources/examples/doctor_planning.txt"),
        include_str!("../../../resources/examples/employees.txt"),
        include_str!("../../../resources/examples/product_configurator.txt"),
    ];

    #[test]
    fn a_pasted_list_is_mended_by_one_fix() {
        let list = "## Staff\nD | Name || Team | Hourly rate (€) | Max hours | Key?\n\
            Abel, Kim || Desk | 16 | 24 | x\nBo || Bar | 21.25 | |\nCy || Desk | 18 | 8 |";
        let (document, question) = (Document::from_text(list), Question::default());
        let mended = mended(&document, &question, &[&errors(&document, &question)[0]]).unwrap();
        let checked = check(&mended, &question);
        assert_eq!(checked.diagnostics, []);
        assert_eq!(checked.model.data.iter().flatten().map(|it| it.facts.len()).collect::<Vec<_>>(), [3, 3, 3, 1]);
    }

    #[test]
    fn no_fix_leaves_more_mistakes_than_it_found() {
        let (question, mut offered, mut carried_out) = (Question::default(), 0, 0);
        for seed in 0..160 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut document = Document::from_text(MODELS[seed as usize % MODELS.len()]);
            for _ in 0..random.usize(1..=3) {
                let table = &document.tables[random.usize(..document.tables.len())];
                let place = Place::new(
                    table.id,
                    random.usize(1..table.rows.len()),
                    random.usize(table.first_column()..table.width()),
                );
                let old = document.text(place).to_owned();
                let slips =
                    [old.replacen(['a', 'e', 'o'], "", 1), format!("{old}s"), "Extra thing".to_owned(), String::new()];
                document.set_text(place, &slips[random.usize(..slips.len())]);
            }
            let (found, before) = (check(&document, &question).diagnostics, errors(&document, &question).len());
            let groups =
                alike(&found).into_iter().filter(|group| fix_label(&document, &found[group[0]]).is_some()).take(4);
            for group in groups {
                let after = mended(&document, &question, &group.iter().map(|&it| &found[it]).collect::<Vec<_>>());
                assert!(
                    after.iter().all(|after| errors(after, &question).len() <= before && *after != document),
                    "seed {seed}"
                );
                (offered, carried_out) = (offered + 1, carried_out + usize::from(after.is_some()));
            }
        }
        assert!(offered > 100 && carried_out * 10 >= offered * 9, "{carried_out} of {offered}");
    }
}
