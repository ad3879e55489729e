//! Cuts a cell's text into words, numbers, quoted texts and signs.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::values::text;

/// A cell's text in its plain form, with the way back to what was typed.
pub struct Source<'a> {
    pub plain: Cow<'a, str>,
    pub tokens: Vec<Token>,
    /// Empty when the text was plain already.
    offsets: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    /// Bytes of the plain text.
    pub bytes: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    Quoted,
    /// A date or a time of day, in ISO form.
    Moment,
    Sign,
}

const LONG_SIGNS: [&str; 10] = ["..", "**", "//", "<=", ">=", "!=", "<>", "==", "=<", "~="];

impl<'a> Source<'a> {
    pub fn new(typed: &'a str) -> Self {
        let (plain, offsets) = if text::is_plain(typed) {
            (Cow::Borrowed(typed), Vec::new())
        } else {
            let (plain, offsets) = text::plain_with_offsets(typed);
            (Cow::Owned(plain), offsets)
        };
        let mut tokens = Vec::new();
        let mut start = 0;
        while start < plain.len() {
            start += usize::from(plain.as_bytes()[start] == b' ');
            let after_word = plain[..start].ends_with(is_word_letter);
            let (kind, length) = first_token(&plain[start..], after_word);
            tokens.push(Token { kind, bytes: start..start + length });
            start += length;
        }
        Self { plain, tokens, offsets }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.tokens.len()
    }

    /// The token's text, or nothing past the end.
    pub fn token(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.plain[token.bytes.clone()])
    }

    pub fn kind(&self, index: usize) -> Option<TokenKind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    pub fn is_keyword(&self, index: usize, keyword: &str) -> bool {
        match self.token(index) {
            "∧" => keyword == "and",
            "∨" => keyword == "or",
            "¬" => keyword == "not",
            word => word.eq_ignore_ascii_case(keyword),
        }
    }

    /// Whether these keywords follow each other from the token on.
    pub fn has_words(&self, start: usize, words: &str) -> bool {
        words.split(' ').zip(start..).all(|(word, token)| self.is_keyword(token, word))
    }

    fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        let start = self.tokens.get(tokens.start).map_or(self.plain.len(), |token| token.bytes.start);
        start..self.tokens.get(tokens).and_then(<[Token]>::last).map_or(start, |token| token.bytes.end)
    }

    pub fn text(&self, tokens: Range<usize>) -> &str {
        &self.plain[self.bytes(tokens)]
    }

    /// Where these tokens are in the text as typed.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let bytes = self.bytes(tokens);
        if self.offsets.is_empty() { bytes } else { self.offsets[bytes.start]..self.offsets[bytes.end] }
    }
}

pub fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || is_combining_mark(letter)
}

fn first_token(rest: &str, after_word: bool) -> (TokenKind, usize) {
    if let Some(length) = quoted_length(rest).filter(|_| !after_word) {
        return (TokenKind::Quoted, length);
    }
    if let Some(length) =
        moment_length(rest).filter(|&length| !after_word && !rest[length..].starts_with(is_word_letter))
    {
        return (TokenKind::Moment, length);
    }
    let number = if after_word { 0 } else { number_length(rest) };
    if number > 0 && !rest[number..].starts_with(is_word_letter) {
        return (TokenKind::Number, number);
    }
    match rest.find(|letter| !is_word_letter(letter)).unwrap_or(rest.len()) {
        0 if LONG_SIGNS.iter().any(|sign| rest.starts_with(sign)) => (TokenKind::Sign, 2),
        0 => (TokenKind::Sign, rest.chars().next().map_or(0, char::len_utf8)),
        word => (TokenKind::Word, word),
    }
}

/// An apostrophe inside a word closes nothing.
pub fn quoted_length(rest: &str) -> Option<usize> {
    let quote = rest.chars().next().filter(|letter| matches!(letter, '"' | '\''))?;
    let mut letters = rest.char_indices().skip(1);
    while let Some((offset, letter)) = letters.next() {
        if letter == '\\' && rest[offset + 1..].starts_with([quote, '\\']) {
            letters.next();
        } else if letter == quote && (quote == '"' || !rest[offset + 1..].starts_with(is_word_letter)) {
            return Some(offset + 1);
        }
    }
    None
}

fn number_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let digits_from = |start: usize| bytes.iter().skip(start).take_while(|byte| byte.is_ascii_digit()).count();
    let mut length = digits_from(0);
    if bytes.get(length) == Some(&b'.') && digits_from(length + 1) > 0 {
        length += 1 + digits_from(length + 1);
    }
    if length > 0 && matches!(bytes.get(length), Some(b'e' | b'E')) {
        let start = length + 1 + usize::from(matches!(bytes.get(length + 1), Some(b'+' | b'-')));
        if (1..=3).contains(&digits_from(start)) {
            length = start + digits_from(start);
        }
    }
    length
}

fn moment_length(rest: &str) -> Option<usize> {
    const SHAPES: [&str; 9] = [
        "0000-00-00T00:00:00",
        "0000-00-00 00:00:00",
        "0000-00-00T00:00",
        "0000-00-00 00:00",
        "0000-00-00",
        "00:00:00",
        "0:00:00",
        "00:00",
        "0:00",
    ];
    let fits = |shape: &&str| {
        let mut pairs = shape.bytes().zip(rest.bytes());
        rest.len() >= shape.len()
            && pairs.all(|(wanted, byte)| wanted == byte || wanted == b'0' && byte.is_ascii_digit())
    };
    rest.starts_with(|first: char| first.is_ascii_digit()).then(|| SHAPES.into_iter().find(fits))?.map(str::len)
}

/// The text within quotes, or all of it where it is not quoted.
pub fn unquote(text: &str) -> Cow<'_, str> {
    if quoted_length(text) != Some(text.len()) {
        return Cow::Borrowed(text);
    }
    let mut letters = text[1..text.len() - 1].chars().peekable();
    let unescaped = std::iter::from_fn(|| match letters.next()? {
        '\\' if let Some(letter) = coded_letter(letters.clone()) => letters.nth(4).map(|_| letter),
        '\\' => letters.next_if(|next| matches!(next, '"' | '\'' | '\\')).or(Some('\\')),
        letter => Some(letter),
    });
    Cow::Owned(unescaped.collect())
}

/// The letter that `uXXXX` stands for.
fn coded_letter(letters: impl Iterator<Item = char>) -> Option<char> {
    let code: String = letters.take(5).collect();
    char::from_u32(u32::from_str_radix(code.strip_prefix('u').filter(|digits| digits.len() == 4)?, 16).ok()?)
}

/// With each `\uXXXX` as the letter that it stands for.
pub fn legible(text: &str) -> Cow<'_, str> {
    let mut pieces = text.split('\\');
    let decoded = |piece: &str| match coded_letter(piece.chars()) {
        Some(letter) => format!("{}{}", if letter == '\n' { '↵' } else { letter }, &piece[5..]),
        None => format!("\\{piece}"),
    };
    if text.contains("\\u") {
        pieces.next().map(str::to_owned).into_iter().chain(pieces.map(decoded)).collect()
    } else {
        text.into()
    }
}
