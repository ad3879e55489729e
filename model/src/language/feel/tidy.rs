//! Brings FEEL as files hold it into the form that a cell holds.

use crate::values::{quoted, text};

/// Without comments, and with each quoted text written so that reading leaves it as it is.
pub fn tidied(feel: &str) -> String {
    let (mut result, mut rest) = (String::new(), feel);
    while let Some(letter) = rest.chars().next() {
        let skip_to = |end: &str| rest[2..].split_once(end).map_or("", |(_, after)| after);
        let (written, after) = match letter {
            '"' if let Some((content, after)) = quoted_text(&rest[1..]) => {
                // After a word, a quote would not start a text.
                let space = if result.ends_with(char::is_alphanumeric) { " " } else { "" };
                (format!("{space}{}", quoted(&content)), after)
            }
            '/' if rest.starts_with("//") => (" ".to_owned(), skip_to("\n")),
            '/' if rest.starts_with("/*") => (" ".to_owned(), skip_to("*/")),
            '&' if rest.starts_with("&&") => (" and ".to_owned(), &rest[2..]),
            '|' if rest.starts_with("||") => (" or ".to_owned(), &rest[2..]),
            _ => (letter.to_string(), &rest[letter.len_utf8()..]),
        };
        result += &written;
        rest = after;
    }
    text::plain(&result).into_owned()
}

/// The content up to the closing quote, and what follows that.
fn quoted_text(mut rest: &str) -> Option<(String, &str)> {
    let mut units = Vec::new();
    loop {
        let mut letters = rest.chars();
        let code = |digits: usize| u32::from_str_radix(rest.get(2..2 + digits)?, 16).ok();
        let letter = match letters.next()? {
            '"' => return Some((String::from_utf16_lossy(&units), letters.as_str())),
            '\\' => match letters.next()? {
                'u' if let Some(unit) = code(4) => {
                    units.push(unit as u16);
                    rest = &rest[6..];
                    continue;
                }
                'U' if let Some(letter) = code(6).and_then(char::from_u32) => letters.nth(5).map(|_| letter)?,
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                quote @ ('"' | '\'' | '\\') => quote,
                other => {
                    units.push(u16::from(b'\\'));
                    other
                }
            },
            letter => letter,
        };
        units.extend_from_slice(letter.encode_utf16(&mut [0; 2]));
        rest = letters.as_str();
    }
}
