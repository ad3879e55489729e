//! Text as people type it, brought to one plain form.

use std::borrow::Cow;

use unicode_normalization::char::compose;

/// Single spaces, straight quotes, ASCII signs and composed accents.
pub fn plain(text: &str) -> Cow<'_, str> {
    if is_plain(text) { Cow::Borrowed(text) } else { Cow::Owned(plain_with_offsets(text).0) }
}

pub(crate) fn is_plain(text: &str) -> bool {
    let mut previous = b' ';
    let tidy = text.bytes().all(|byte| {
        let fits = byte.is_ascii_graphic() || (byte == b' ' && previous != b' ');
        previous = byte;
        fits
    });
    tidy && (previous != b' ' || text.is_empty())
}

/// The plain form, and for each of its bytes (and its end) the offset in `text` that it came from.
pub(crate) fn plain_with_offsets(text: &str) -> (String, Vec<usize>) {
    let mut result = String::with_capacity(text.len());
    let mut offsets = Vec::with_capacity(text.len() + 1);
    let (mut space_at, mut end) = (None, 0);
    for (offset, letter) in text.char_indices() {
        if letter.is_whitespace() || letter.is_control() {
            space_at = space_at.or(Some(offset)).filter(|_| !result.is_empty());
            continue;
        }
        if matches!(letter, '\u{200B}' | '\u{FEFF}' | '\u{AD}' | '\u{200E}' | '\u{200F}' | '\u{2060}') {
            continue;
        }
        if let Some(space) = space_at.take() {
            result.push(' ');
            offsets.push(space);
        }
        let mut origin = offset;
        if let Some(composed) = result.chars().next_back().and_then(|last| compose(last, letter)) {
            result.pop();
            origin = offsets[result.len()];
            offsets.truncate(result.len());
            result.push(composed);
        } else if let Some(sign) = ascii_sign(letter) {
            result.push_str(sign);
        } else {
            result.push(letter);
        }
        offsets.resize(result.len(), origin);
        end = offset + letter.len_utf8();
    }
    offsets.push(end);
    (result, offsets)
}

fn ascii_sign(letter: char) -> Option<&'static str> {
    Some(match letter {
        '“' | '”' | '„' => "\"",
        '‘' | '’' => "'",
        '−' | '–' | '—' | '‐' | '‑' => "-",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '×' => "*",
        '０'..='９' => "0123456789".get(letter as usize - '０' as usize..)?.get(..1)?,
        '…' => "..",
        _ => return None,
    })
}

pub fn is_blank(text: &str) -> bool {
    !text.starts_with(|letter: char| letter.is_ascii_graphic()) && plain(text).is_empty()
}

/// Blank or `-`: the cell says nothing.
pub fn is_dash(text: &str) -> bool {
    !text.starts_with(|letter: char| letter.is_ascii_alphanumeric()) && matches!(&*plain(text), "" | "-")
}

/// The form in which keywords are compared.
pub fn keyword(text: &str) -> String {
    plain(text).to_lowercase()
}

/// For use within a sentence: `Hourly rate` loses its capital, and `VIP` keeps it.
pub fn lowered(words: &str) -> String {
    let mut letters = words.chars();
    match letters.next().filter(|_| !letters.as_str().starts_with(char::is_uppercase)) {
        Some(first) => first.to_lowercase().chain(letters).collect(),
        None => words.to_owned(),
    }
}

pub fn capitalized(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>, joint: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {joint} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The first few of `total` items: `a, b, c and 7 more`.
pub fn first_few<T: ToString>(items: impl IntoIterator<Item = T>, total: usize) -> String {
    let shown = if total <= 8 { total } else { 6 };
    let items = items.into_iter().take(shown).map(|item| item.to_string());
    let more = (total > shown).then(|| format!("{} more", grouped(total - shown)));
    listed(items.chain(more), "and")
}

/// A count with thousands separators.
pub fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let mut result = String::new();
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            result.push(',');
        }
        result.push(digit);
    }
    result
}

/// `1 row`, `2,000 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<T: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    let allowed = (length / 3).min(4);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let text = candidate.as_ref();
        if text.chars().count().abs_diff(length) > allowed {
            return None;
        }
        let distance = strsim::osa_distance(&word, &text.to_lowercase());
        (distance <= allowed).then_some((distance, candidate))
    });
    scored.min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typography_reads_as_plain_text() {
        assert_eq!(plain(" ≤\u{a0} −5\n“a” "), "<= -5 \"a\"");
        assert_eq!(plain("Lie\u{300}ge"), "Liège");
    }

    #[test]
    fn offsets_lead_back_to_the_typed_text() {
        let typed = "  ≥  née";
        let (text, offsets) = plain_with_offsets(typed);
        assert_eq!(&typed[offsets[3]..offsets[text.len()]], "née");
    }
}
