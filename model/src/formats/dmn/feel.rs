//! Rewrites FEEL text as the text of a cell: resolves names, writes simple functions out, and marks what is unsupported.

use std::collections::BTreeMap;
use std::ops::Range;

use roxmltree::Node;

use super::draft::Draft;
use super::xml::Element;
use crate::language::syntax::unsupported::{is_feel_function, marked};
use crate::language::syntax::{Source, TokenKind};
use crate::values::text;

const KEYWORDS: [&str; 9] = ["if", "then", "else", "and", "or", "not", "true", "false", "null"];
const FULL_FEEL: [&str; 7] = ["satisfies", "return", "between", "instance", "function", "in", "{"];
const MOST_CALL_DEPTH: usize = 12;
const MOST_BYTES: usize = 30_000;
const MOST_NAME_TOKENS: usize = 40;

/// Names that stand for other text: a function's parameters, and Camunda's names for what a decision gives.
pub(super) type Aliases = BTreeMap<String, String>;

/// Without comments, and with each quoted text written so that reading leaves it as it is.
pub(super) fn tidied(feel: &str) -> String {
    let (mut result, mut rest) = (String::new(), feel);
    while let Some(letter) = rest.chars().next() {
        let skip_to = |end: &str| rest[2..].split_once(end).map_or("", |(_, after)| after);
        let (written, after) = match letter {
            '"' if let Some((content, after)) = quoted_text(&rest[1..]) => (crate::values::quoted(&content), after),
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
        let letter = match letters.next()? {
            '"' => return Some((String::from_utf16_lossy(&units), letters.as_str())),
            '\\' => match letters.next()? {
                'u' if let Some(unit) = rest.get(2..6).and_then(|code| u16::from_str_radix(code, 16).ok()) => {
                    units.push(unit);
                    rest = &rest[6..];
                    continue;
                }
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

/// The script language of an expression, if it is not FEEL.
pub(super) fn script_language<'a>(expression: Node<'a, 'a>) -> Option<&'a str> {
    let text = expression.text_of("text");
    let language = expression.ancestors().find_map(|it| it.stated("expressionLanguage"));
    let is_plain = super::items::base_of_literal(&text).is_some() || matches!(&*text, "" | "-");
    let is_name = text.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '_' | '.'));
    let other = language.filter(|it| !it.to_lowercase().contains("feel") && !is_plain && !is_name);
    other.or((text.starts_with("${") || text.starts_with("#{")).then_some("juel"))
}

pub(super) struct Translator<'t, 'a> {
    pub draft: &'t mut Draft,
    pub root: Node<'a, 'a>,
    pub aliases: &'t Aliases,
    pub depth: usize,
}

/// What DMN has and the studio doesn't, by name.
type Translated = Result<String, String>;

impl<'a> Translator<'_, 'a> {
    /// The text of a cell for an element with a `text` child.
    pub fn cell(&mut self, expression: Node<'a, 'a>) -> String {
        let feel = expression.text_of("text");
        let translated =
            script_language(expression).map_or_else(|| self.text(&feel), |language| Err(language.to_owned()));
        translated.unwrap_or_else(|kind| marked(&kind, &feel))
    }

    pub fn text(&mut self, feel: &str) -> Translated {
        let tidy = tidied(feel);
        let source = Source::new(&tidy);
        self.tokens(&source, source.all())
    }

    fn tokens(&mut self, source: &Source, tokens: Range<usize>) -> Translated {
        let mut pieces: Vec<(Range<usize>, String)> = Vec::new();
        let mut token = tokens.start;
        while token < tokens.end {
            let known = self.known_name(source, token..tokens.end);
            if known.is_none() && FULL_FEEL.contains(&source.token(token)) {
                // The checker names it. Going on would declare its local names as inputs.
                return Ok(source.text(tokens).to_owned());
            }
            let (end, written) = self.piece(source, token..tokens.end, known)?;
            pieces.push((token..end, written));
            token = end;
        }
        bracket_negative_bases(&mut pieces);
        let mut result = String::new();
        for (range, written) in pieces {
            let is_spaced = source.plain[..source.tokens[range.start].bytes.start].ends_with(' ');
            result += if is_spaced && !result.is_empty() { " " } else { "" };
            result += &written;
        }
        if result.len() > MOST_BYTES && self.depth > 0 { Err("very long function".to_owned()) } else { Ok(result) }
    }

    /// Where the longest name that starts here ends.
    fn known_name(&self, source: &Source, tokens: Range<usize>) -> Option<usize> {
        let is_name_start = source.kind(tokens.start) != Some(TokenKind::Quoted);
        let ends = tokens.start + 1..=tokens.end.min(tokens.start + MOST_NAME_TOKENS);
        ends.rev().filter(|_| is_name_start).find(|&end| {
            let name = source.text(tokens.start..end);
            let is_whole = source.kind(end) != Some(TokenKind::Word) || is_reserved(source.token(end));
            let is_known = || {
                self.aliases.contains_key(name)
                    || self.draft.has(name)
                    || source.token(end) == "(" && (is_feel_function(name) || self.draft.functions.contains_key(name))
            };
            is_whole && is_known()
        })
    }

    fn piece(
        &mut self,
        source: &Source,
        tokens: Range<usize>,
        known: Option<usize>,
    ) -> Result<(usize, String), String> {
        let (start, word) = (tokens.start, source.token(tokens.start));
        if known.is_none() && word == "?" {
            return Err("FEEL test with ?".to_owned());
        }
        if known.is_none() && (source.kind(start) != Some(TokenKind::Word) || KEYWORDS.contains(&word)) {
            return Ok((start + 1, word.to_owned()));
        }
        let is_word = |token: usize| source.kind(token) == Some(TokenKind::Word) && !is_reserved(source.token(token));
        let head = known.unwrap_or_else(|| (start + 1..tokens.end).find(|&it| !is_word(it)).unwrap_or(tokens.end));
        let name = source.text(start..head);
        if source.token(head) == "(" {
            return match self.draft.functions.get(name).and_then(|&id| self.root.document().get_node(id)) {
                Some(function) => self.call(function, source, head..tokens.end),
                None if is_feel_function(name) => Ok((head, name.to_owned())),
                None => Err(format!("function {name}")),
            };
        }
        let mut end = head;
        while end + 1 < tokens.end && source.token(end) == "." && is_word(end + 1) {
            end = (end + 1..tokens.end).find(|&it| !is_word(it)).unwrap_or(tokens.end);
        }
        let Some(alias) = self.aliases.get(name) else { return self.reference(source.text(start..end), source, end) };
        if alias.starts_with(['(', '"']) || super::items::base_of_literal(alias).is_some() {
            return if end == head { Ok((end, alias.clone())) } else { Err("part of a computed value".to_owned()) };
        }
        // The part's name may hold punctuation, which only the glossary knows.
        let path = |end: usize| format!("{alias}{}", source.text(head..end));
        let longer = (end..=tokens.end.min(end + MOST_NAME_TOKENS)).rev().find(|&end| self.draft.has(&path(end)));
        self.reference(&path(longer.unwrap_or(end)), source, longer.unwrap_or(end))
    }

    fn reference(&mut self, name: &str, source: &Source, end: usize) -> Result<(usize, String), String> {
        if matches!(source.token(end), "=" | "!=" | "==")
            && source.token(end + 1) == "null"
            && !self.draft.collections.contains(name)
        {
            // Filled in once all of a structure's parts are known.
            self.draft.null_tested.insert(name.to_owned());
        } else {
            self.draft.mention(name)?;
        }
        Ok((end, name.to_owned()))
    }

    /// Writes out the body of a business knowledge model, with the arguments in place of its parameters.
    fn call(
        &mut self,
        function: Node<'a, 'a>,
        source: &Source,
        tokens: Range<usize>,
    ) -> Result<(usize, String), String> {
        let (end, aliases) = self.arguments(function, source, tokens)?;
        Ok((end, format!("({})", self.body(function, &aliases)?)))
    }

    /// From the opening bracket: where the call ends, and what each parameter stands for.
    pub fn arguments(
        &mut self,
        function: Node<'a, 'a>,
        source: &Source,
        tokens: Range<usize>,
    ) -> Result<(usize, Aliases), String> {
        let (mut names, mut aliases) = (parameters(function).into_iter(), Aliases::new());
        let (mut depth, mut start) = (0, tokens.start + 1);
        for token in tokens {
            let sign = source.token(token);
            depth += i32::from(matches!(sign, "(" | "[")) - i32::from(matches!(sign, ")" | "]"));
            if (depth == 0 || depth == 1 && sign == ",") && start < token {
                let colon = (start..token).find(|&it| source.token(it) == ":");
                let colon =
                    colon.filter(|&colon| parameters(function).iter().any(|it| it == source.text(start..colon)));
                let name = colon.map(|colon| source.text(start..colon).to_owned()).or_else(|| names.next());
                let argument = self.argument(source.text(colon.map_or(start, |colon| colon + 1)..token))?;
                aliases.insert(name.ok_or("call with too many arguments")?, argument);
                start = token + 1;
            }
            if depth == 0 {
                return Ok((token + 1, aliases));
            }
        }
        Err("call that is not closed".to_owned())
    }

    /// A name stays bare, since it may be a structure whose parts the function reads.
    pub fn argument(&mut self, feel: &str) -> Translated {
        let tidy = tidied(feel);
        let name = self.aliases.get(&tidy).unwrap_or(&tidy);
        if self.draft.has(name) { Ok(name.clone()) } else { Ok(format!("({})", self.text(feel)?)) }
    }

    pub fn body(&mut self, function: Node<'a, 'a>, arguments: &Aliases) -> Translated {
        let name = function.stated("name").unwrap_or_default();
        let body = function.one("encapsulatedLogic").and_then(|logic| logic.one("literalExpression"));
        let body = body.ok_or_else(|| format!("boxed function {name}"))?;
        self.draft.calls += 1;
        if let Some(language) = script_language(body) {
            return Err(language.to_owned());
        } else if self.depth >= MOST_CALL_DEPTH || self.draft.calls > 20_000 {
            return Err(format!("recursive function {name}"));
        }
        let aliases = with_missing_as_null(function, arguments);
        Translator { draft: self.draft, root: self.root, aliases: &aliases, depth: self.depth + 1 }
            .text(&body.text_of("text"))
    }
}

fn is_reserved(word: &str) -> bool {
    KEYWORDS.contains(&word) || FULL_FEEL.contains(&word)
}

pub(super) fn parameters<'a>(function: Node<'a, 'a>) -> Vec<String> {
    let parameters = function.one("encapsulatedLogic").into_iter().flat_map(|logic| logic.all("formalParameter"));
    parameters.map(|it| text::plain(it.stated("name").unwrap_or_default()).into_owned()).collect()
}

pub(super) fn with_missing_as_null<'a>(function: Node<'a, 'a>, arguments: &Aliases) -> Aliases {
    parameters(function).into_iter().map(|name| (name, "(null)".to_owned())).chain(arguments.clone()).collect()
}

/// FEEL reads `-2 ** 2` as `(-2) ** 2`, and cDMN as `-(2 ** 2)`.
fn bracket_negative_bases(pieces: &mut [(Range<usize>, String)]) {
    for minus in 0..pieces.len() {
        let is_operand = |text: &str| text.ends_with(|it: char| it.is_alphanumeric() || matches!(it, ')' | '"' | '?'));
        let follows_operand =
            minus > 0 && is_operand(&pieces[minus - 1].1) && !KEYWORDS[..6].contains(&&*pieces[minus - 1].1);
        if pieces[minus].1 != "-" || follows_operand {
            continue;
        }
        let mut depth = 0;
        let last = (minus + 1..pieces.len().saturating_sub(1)).find(|&index| {
            depth += i32::from(pieces[index].1 == "(") - i32::from(pieces[index].1 == ")");
            depth <= 0 && pieces[index + 1].1 != "("
        });
        if let Some(last) = last.filter(|&last| pieces[last + 1].1 == "**") {
            pieces[minus].1.insert(0, '(');
            pieces[last].1.push(')');
        }
    }
}
