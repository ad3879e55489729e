//! XML as DMN tools write it, read within limits and with no entities from outside.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use quick_xml::events::Event;
use roxmltree::{Node, ParsingOptions};

use crate::document::Diagnostic;
use crate::values::text::grouped;

const MOST_BYTES: usize = 50 << 20;
const MOST_NODES: u32 = 3_000_000;
const MOST_DEPTH: usize = 200;

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Diagnostic> {
    if bytes.len() > MOST_BYTES {
        return Err(Diagnostic::error(format!(
            "It is larger than the {} MB that a DMN file may be.",
            MOST_BYTES >> 20
        )));
    }
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = start.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
    let label = declaration.and_then(|it| it.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    let encoding = match (bytes, label) {
        ([b'<', 0, ..], _) => UTF_16LE,
        ([0, b'<', ..], _) => UTF_16BE,
        // A declaration that reads as ASCII is not in UTF-16, whatever it says.
        (_, Some(label)) => Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Diagnostic::error(format!("Its text encoding, {label}, is not a known one.")))?
            .output_encoding(),
        _ => UTF_8,
    };
    match encoding.decode(bytes) {
        (text, _, false) => Ok(text),
        (_, used, true) => Err(Diagnostic::error(format!("Its text is not valid {}.", used.name()))
            .hint("Save it again as UTF-8, or correct the encoding in its first line.")),
    }
}

pub(super) fn parse(text: &str) -> Result<roxmltree::Document<'_>, Diagnostic> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0usize);
    reader.config_mut().check_end_names = false;
    loop {
        match reader.read_event() {
            Ok(Event::Start(_)) if depth == MOST_DEPTH => {
                return Err(Diagnostic::error(format!("Its XML is nested more than {MOST_DEPTH} levels deep.")));
            }
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) => break,
            Err(problem) => return Err(damaged(&problem)),
            _ => {}
        }
    }
    let options = ParsingOptions { allow_dtd: false, nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    roxmltree::Document::parse_with_options(text.trim_start(), options).map_err(|problem| match problem {
        roxmltree::Error::DtdDetected => Diagnostic::error("It has a DOCTYPE, which could pull in other files.")
            .hint("DMN needs none. Remove it with a text editor."),
        roxmltree::Error::NodesLimitReached => {
            Diagnostic::error(format!("It has more than {} XML nodes.", grouped(MOST_NODES)))
        }
        _ => damaged(&problem),
    })
}

fn damaged(problem: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::error("Its XML is damaged or cut short.").hint(format!("The XML reader says: {problem}."))
}

/// The DMN versions differ in namespace only, so elements are found by their local names.
pub(super) trait Element<'a>: Copy {
    fn all(self, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>>;
    fn one(self, tag: &'static str) -> Option<Node<'a, 'a>> {
        self.all(tag).next()
    }
    /// An attribute that is not blank.
    fn stated(self, name: &str) -> Option<&'a str>;
    /// The text within the element's child `tag`.
    fn text_of(self, tag: &'static str) -> String {
        let parts = self.one(tag).into_iter().flat_map(|child| child.children().filter(Node::is_text));
        parts.filter_map(|part| part.text()).collect::<String>().trim().to_owned()
    }
}

impl<'a> Element<'a> for Node<'a, 'a> {
    fn all(self, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
        self.children().filter(move |child| child.tag_name().name() == tag)
    }

    fn stated(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|it| it.name() == name).map(|it| it.value().trim()).filter(|value| !value.is_empty())
    }
}
