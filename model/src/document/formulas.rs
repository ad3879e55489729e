//! Which cells a spreadsheet formula reads.

use crate::document::{Address, Area, Document};

const LAST_ROW: u32 = (1 << 20) - 1;
const LAST_COLUMN: u32 = (1 << 14) - 1;
/// Names may be defined from each other, even in a circle.
const MOST_NAME_DEPTH: usize = 8;

/// Whether a formula on the sheet `home` may read any of these areas of the sheet `sheet`.
pub(crate) fn depends_on(document: &Document, home: usize, formula: &str, sheet: usize, areas: &[Area]) -> bool {
    !areas.is_empty() && reads(document, home, formula, sheet, areas, 0)
}

fn reads(document: &Document, home: usize, formula: &str, sheet: usize, areas: &[Area], depth: usize) -> bool {
    let target = &document.sheets[sheet].name;
    words(formula).iter().any(|word| {
        let (sheet_name, reference) =
            word.rsplit_once('!').map_or((None, word.as_str()), |(name, reference)| (Some(name), reference));
        // A reference over several sheets, `First:Last!A1`, is taken to include this one.
        let is_on_sheet =
            sheet_name.map_or(home == sheet, |name| name.eq_ignore_ascii_case(target) || name.contains(':'));
        let is_named = |(name, _): &&(String, String)| {
            name.rsplit('!').next().is_some_and(|name| name.eq_ignore_ascii_case(reference))
        };
        match area(reference) {
            Some(read) => is_on_sheet && areas.iter().any(|area| area.overlaps(read)),
            // These two work out their references as they run.
            None if ["INDIRECT", "OFFSET"].iter().any(|name| name.eq_ignore_ascii_case(reference)) => true,
            None => {
                depth < MOST_NAME_DEPTH
                    && document
                        .names
                        .iter()
                        .filter(is_named)
                        .any(|(_, meaning)| reads(document, home, meaning, sheet, areas, depth + 1))
            }
        }
    })
}

/// The references and names, without dollar signs and quotes. Texts are left out.
fn words(formula: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    let mut letters = formula.chars().peekable();
    while let (Some(letter), Some(word)) = (letters.next(), words.last_mut()) {
        match (quote, letter) {
            (Some('\''), '\'') if letters.next_if_eq(&'\'').is_some() => word.push('\''),
            (Some(open), _) if open == letter => quote = None,
            (Some('\''), _) => word.push(letter),
            (Some(_), _) | (None, '$') => {}
            (None, '"' | '\'') => quote = Some(letter),
            (None, _) if letter.is_alphanumeric() || "_.:!".contains(letter) => word.push(letter),
            (None, _) => words.push(String::new()),
        }
    }
    words
}

/// Reads `B2`, `B2:C5`, `B:C` or `2:5`.
fn area(reference: &str) -> Option<Area> {
    let reference = reference.to_uppercase();
    Area::parse(&reference).or_else(|| {
        let (first, last) = reference.split_once(':')?;
        let columns = Area::parse(&format!("{first}1:{last}1"))
            .filter(|_| !first.starts_with(|letter: char| letter.is_ascii_digit()));
        let columns = columns.map(|area| Area { last: Address::new(LAST_ROW, area.last.column), ..area });
        columns.or_else(|| {
            Area::parse(&format!("A{first}:A{last}"))
                .map(|area| Area { last: Address::new(area.last.row, LAST_COLUMN), ..area })
        })
    })
}
