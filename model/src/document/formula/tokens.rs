//! Finds what a formula refers to, so that those parts can be replaced and all else left as it was written.

use std::ops::Range;

use super::Reference;

const ERRORS: [&str; 9] =
    ["#NULL!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!", "#GETTING_DATA"];
pub const LOST: &str = "#REF!";

#[derive(Clone, Debug, PartialEq)]
pub struct Token<'a> {
    /// Includes the prefix.
    pub span: Range<usize>,
    /// As written, with its `!`.
    pub prefix: &'a str,
    pub sheets: Sheets,
    pub kind: TokenKind<'a>,
}

/// What a prefix says.
#[derive(Clone, Debug, PartialEq)]
pub enum Sheets {
    Own,
    Named(String),
    /// From one sheet to another: `Jan:Dec!B2`.
    Several(String, String),
    /// In another workbook, or on a sheet that is gone.
    Elsewhere,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind<'a> {
    Cells(Reference),
    Name(&'a str),
    Function(&'a str),
    /// An Excel table's name, which may be left out, and what stands between the outer brackets.
    Structured(&'a str, &'a str),
    /// `#REF!` after the name of a sheet.
    Lost,
    /// A colon that makes a range of whatever stands on either side.
    Colon,
}

pub fn is_word_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "_.\\$?".contains(letter) || !letter.is_ascii() && !letter.is_whitespace()
}

pub fn tokens(formula: &str) -> Vec<Token<'_>> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(letter) = formula[at..].chars().next() {
        let (sheets, prefix_length) = prefix(&formula[at..]).unwrap_or((Sheets::Own, 0));
        let rest = &formula[at + prefix_length..];
        let (kind, length) = match target(rest) {
            Some((kind, length)) => (kind, length),
            None if rest.starts_with(LOST) => (Some(TokenKind::Lost), LOST.len()),
            None if prefix_length > 0 => (None, 0),
            None if letter == '"' => (None, quoted_length(rest, '"')),
            None => (None, ERRORS.iter().find(|it| rest.starts_with(*it)).map_or(letter.len_utf8(), |it| it.len())),
        };
        let span = at..at + prefix_length + length;
        at = span.end;
        found.extend(kind.map(|kind| Token { prefix: &formula[span.start..][..prefix_length], span, sheets, kind }));
    }
    found
}

/// The formula with each token replaced where `replace` gives a text. `None` if that changes nothing.
pub fn rewritten(formula: &str, mut replace: impl FnMut(&Token) -> Option<String>) -> Option<String> {
    let (mut result, mut done) = (String::new(), 0);
    for token in tokens(formula) {
        if let Some(text) = replace(&token).filter(|text| *text != formula[token.span.clone()]) {
            result.extend([&formula[done..token.span.start], &text]);
            done = token.span.end;
        }
    }
    (done > 0).then(|| result + &formula[done..])
}

/// The same for references to cells. One for which `replace` gives nothing is lost.
pub fn with_references(formula: &str, replace: impl Fn(&Sheets, Reference) -> Option<Reference>) -> Option<String> {
    rewritten(formula, |token| match token.kind {
        TokenKind::Cells(old) => match replace(&token.sheets, old) {
            Some(new) => (new != old).then(|| format!("{}{new}", token.prefix)),
            None => Some(format!("{}{LOST}", token.prefix)),
        },
        _ => None,
    })
}

/// `'Bob''s model'!`
pub fn sheet_prefix(name: &str) -> String {
    format!("'{}'!", name.replace('\'', "''"))
}

fn word(text: &str) -> &str {
    &text[..text.find(|letter| !is_word_letter(letter)).unwrap_or(text.len())]
}

/// Up to and with the closing quote. A doubled quote closes nothing.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut at = 1;
    while let Some(offset) = text[at..].find(quote) {
        at += offset + 1;
        if !text[at..].starts_with(quote) {
            return at;
        }
        at += 1;
    }
    text.len()
}

/// Up to and with the matching bracket. An apostrophe escapes the letter after it.
pub(super) fn bracketed_length(text: &str) -> Option<usize> {
    let (mut letters, mut depth) = (text.starts_with('[').then(|| text.char_indices())?, 0);
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\'' => drop(letters.next()),
            '[' => depth += 1,
            ']' if depth == 1 => return Some(at + 1),
            ']' => depth -= 1,
            _ => {}
        }
    }
    None
}

fn prefix(text: &str) -> Option<(Sheets, usize)> {
    if text.starts_with(LOST) {
        return Some((Sheets::Elsewhere, LOST.len()));
    }
    let length = if text.starts_with('\'') {
        quoted_length(text, '\'')
    } else {
        let book = bracketed_length(text).unwrap_or(0);
        let first = book + word(&text[book..]).len();
        let may_span = first > book && Reference::parse(&text[book..first]).is_none();
        text[first..].strip_prefix(':').filter(|_| may_span).map_or(first, |rest| first + 1 + word(rest).len())
    };
    if length == 0 || !text[length..].starts_with('!') {
        return None;
    }
    let quoted = text[..length].strip_prefix('\'').and_then(|name| name.strip_suffix('\''));
    let name = quoted.map_or(text[..length].to_owned(), |name| name.replace("''", "'"));
    let sheets = match name.split_once(':') {
        _ if name.contains('[') => Sheets::Elsewhere,
        Some((first, last)) => Sheets::Several(first.to_owned(), last.to_owned()),
        None => Sheets::Named(name),
    };
    Some((sheets, length + 1))
}

/// A number or a truth has a length but is no token.
fn target(text: &str) -> Option<(Option<TokenKind<'_>>, usize)> {
    if let Some((reference, length)) = Reference::starting(text) {
        return Some((Some(TokenKind::Cells(reference)), length));
    }
    let name = word(text);
    let rest = &text[name.len()..];
    let is_truth = name.eq_ignore_ascii_case("true") || name.eq_ignore_ascii_case("false");
    let kind = match bracketed_length(rest) {
        Some(length) => return Some((Some(TokenKind::Structured(name, &rest[1..length - 1])), name.len() + length)),
        None if name.is_empty() => return text.starts_with(':').then_some((Some(TokenKind::Colon), 1)),
        None if name.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.') => None,
        None if rest.starts_with('(') => Some(TokenKind::Function(name)),
        None => (!is_truth).then_some(TokenKind::Name(name)),
    };
    Some((kind, name.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(formula: &str) -> Vec<&str> {
        tokens(formula).into_iter().map(|token| &formula[token.span]).collect()
    }

    #[test]
    fn references_are_told_from_texts_numbers_and_functions() {
        assert_eq!(found(r#"LOG10(A1)&"B2 ""C3"""&1E5+$D$4:e5"#), ["LOG10", "A1", "$D$4:e5"]);
        assert_eq!(found("SUM('Bob''s A1'!B:C,Jan:Dec!2:3,#N/A,TRUE)"), ["SUM", "'Bob''s A1'!B:C", "Jan:Dec!2:3"]);
        assert_eq!(found("Costs[[#This Row],[A1']]]*Q1_rate+XFE1"), ["Costs[[#This Row],[A1']]]", "Q1_rate", "XFE1"]);
        assert_eq!(found("A1:Data!A5"), ["A1", ":", "Data!A5"]);
        assert_eq!(tokens("[1]Data!A1")[0].sheets, Sheets::Elsewhere);
        assert_eq!(found("Data!#REF!+'open"), ["Data!#REF!", "open"]);
    }
}
