//! XML that can be changed in one place and written back with all else as it was.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use quick_xml::Reader;
use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};

const MOST_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub struct Xml {
    prolog: String,
    pub root: Element,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    /// With its prefix. Elements and attributes are looked up without.
    tag: String,
    /// The values are as written.
    attributes: Vec<(String, String)>,
    children: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq)]
enum Node {
    Element(Element),
    /// Text, a comment or ready-made markup, as written.
    Written(String),
}

pub fn reader(text: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().check_end_names = false;
    reader
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl Xml {
    pub fn parse(text: &str) -> Option<Self> {
        let (mut reader, mut open) = (reader(text), Vec::<Element>::new());
        let mut prolog = String::new();
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().ok()?;
            let node = match event {
                // The shapes of comments are in a kind of HTML, which leaves line breaks open.
                Event::Start(tag) if tag.name().as_ref() != "br" => {
                    open.push(Element::from_tag(&tag));
                    (open.len() <= MOST_DEPTH).then_some(())?;
                    continue;
                }
                Event::Empty(tag) => Node::Element(Element::from_tag(&tag)),
                Event::End(tag) if tag.name().as_ref() != "br" => Node::Element(open.pop()?),
                Event::Eof => return None,
                _ => Node::Written(text.get(start..reader.buffer_position() as usize)?.to_owned()),
            };
            match (open.last_mut(), node) {
                (Some(parent), node) => parent.children.push(node),
                (None, Node::Element(root)) => return Some(Self { prolog, root }),
                (None, Node::Written(text)) => prolog += &text,
            }
        }
    }
}

impl Element {
    pub fn from_tag(tag: &BytesStart) -> Self {
        let mut attributes = tag.attributes();
        let attributes = attributes.with_checks(false).flatten();
        let attributes = attributes.map(|it| (it.key.as_ref().to_owned(), it.value.replace('"', "&quot;")));
        Self { tag: tag.name().as_ref().to_owned(), attributes: attributes.collect(), children: Vec::new() }
    }

    /// A new element in the same namespace.
    pub fn kin(&self, name: &str) -> Self {
        Self { tag: format!("{}{name}", &self.tag[..self.tag.len() - self.name().len()]), ..Self::default() }
    }

    pub fn name(&self) -> &str {
        local(&self.tag)
    }

    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        unescape(&self.attributes.iter().find(|(key, _)| is_named(key, name))?.1).ok()
    }

    pub fn value<T: FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn flag(&self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        let value = value.to_string();
        if self.get(name).as_deref() == Some(&value) {
            return;
        }
        let written = escape(&value).replace('\n', "&#10;").replace('\t', "&#9;");
        match self.attributes.iter_mut().find(|(key, _)| is_named(key, name)) {
            Some((_, old)) => *old = written,
            None => self.attributes.push((name.to_owned(), written)),
        }
    }

    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.set(name, value);
        self
    }

    pub fn unset(&mut self, name: &str) {
        self.attributes.retain(|(key, _)| !is_named(key, name));
    }

    pub fn text(&self) -> String {
        let written =
            self.children.iter().filter_map(|node| if let Node::Written(it) = node { Some(it) } else { None });
        let plain = written.map(|it| match it.strip_prefix("<![CDATA[") {
            Some(rest) => rest.trim_end_matches("]]>").into(),
            None if it.starts_with('<') => Cow::default(),
            None => unescape(it).unwrap_or_default(),
        });
        plain.collect()
    }

    pub fn set_text(&mut self, text: &str) {
        if self.text() != text {
            self.set_markup(quick_xml::escape::partial_escape(text).into_owned());
        }
    }

    pub fn with_text(mut self, text: &str) -> Self {
        self.set_text(text);
        self
    }

    pub fn set_markup(&mut self, markup: String) {
        self.children = vec![Node::Written(markup)];
    }

    pub fn elements(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter_map(|node| if let Node::Element(it) = node { Some(it) } else { None })
    }

    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        self.children.iter_mut().filter_map(|node| if let Node::Element(it) = node { Some(it) } else { None })
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.elements().find(|it| it.name() == name)
    }

    pub fn child_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.elements_mut().find(|it| it.name() == name)
    }

    /// The elements in the child of this name.
    pub fn list(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.child(name).into_iter().flat_map(Self::elements)
    }

    /// A child that is missing is put just after the last of those that the schema wants before it.
    pub fn child_or_new(&mut self, name: &str, after: &[&str]) -> &mut Self {
        let is_among = |node: &Node, names: &[&str]| matches!(node, Node::Element(it) if names.contains(&it.name()));
        let index = self.children.iter().position(|node| is_among(node, &[name])).unwrap_or_else(|| {
            let index = self.children.iter().rposition(|node| is_among(node, after)).map_or(0, |last| last + 1);
            self.children.insert(index, Node::Element(self.kin(name)));
            index
        });
        match &mut self.children[index] {
            Node::Element(child) => child,
            Node::Written(_) => unreachable!("an element was found or put at this index"),
        }
    }

    pub fn push(&mut self, child: Self) {
        self.children.push(Node::Element(child));
        self.recount();
    }

    pub fn with_child(mut self, child: Self) -> Self {
        self.push(child);
        self
    }

    /// Gives whether this removed the last of them.
    pub fn retain(&mut self, mut keep: impl FnMut(&mut Self) -> bool) -> bool {
        let count = self.children.len();
        self.children.retain_mut(|node| if let Node::Element(it) = node { keep(it) } else { true });
        let has_lost = self.children.len() < count;
        if has_lost {
            self.recount();
        }
        has_lost && self.elements().next().is_none()
    }

    pub fn remove(&mut self, name: &str) {
        self.retain(|child| child.name() != name);
    }

    fn recount(&mut self) {
        if self.get("count").is_some() {
            self.set("count", self.elements().count());
        }
    }

    /// This element and all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.elements().for_each(|child| child.walk(visit));
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.elements_mut().for_each(|child| child.walk_mut(visit));
    }

    /// The prefix under which it declares the namespace that ends so.
    pub fn prefix_of(&self, ending: &str) -> Option<&str> {
        self.attributes.iter().filter(|(_, uri)| uri.ends_with(ending)).find_map(|(key, _)| key.strip_prefix("xmlns:"))
    }

    /// The namespace that it declares for itself.
    pub fn namespace(&self) -> Option<&str> {
        let key = self.tag.split_once(':').map_or("xmlns".to_owned(), |(prefix, _)| format!("xmlns:{prefix}"));
        self.attributes.iter().find(|(it, _)| *it == key).map(|(_, uri)| uri.as_str())
    }
}

fn is_named(key: &str, name: &str) -> bool {
    key == name || local(key) == name && !key.starts_with("xmlns:")
}

impl fmt::Display for Xml {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", self.prolog, self.root)
    }
}

impl fmt::Display for Element {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "<{}", self.tag)?;
        self.attributes.iter().try_for_each(|(key, value)| write!(out, " {key}=\"{value}\""))?;
        if self.children.is_empty() {
            return out.write_str("/>");
        }
        out.write_str(">")?;
        self.children.iter().try_for_each(|node| match node {
            Node::Element(child) => child.fmt(out),
            Node::Written(text) => out.write_str(text),
        })?;
        write!(out, "</{}>", self.tag)
    }
}

/// Text as a workbook holds it: letters that XML can't carry are written like `_x000D_`.
pub fn encoded(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        let is_barred = letter < ' ' && !matches!(letter, '\n' | '\t') || matches!(letter, '\u{FFFE}' | '\u{FFFF}');
        if is_barred || code_at(&text[at..]).is_some() {
            result += &format!("_x{:04X}_", letter as u32);
        } else {
            result.push(letter);
        }
    }
    result
}

pub fn decoded(mut text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    while let Some(first) = text.chars().next() {
        let (letter, length) = code_at(text).map_or((first, first.len_utf8()), |letter| (letter, "_x0000_".len()));
        result.push(letter);
        text = &text[length..];
    }
    result
}

fn code_at(text: &str) -> Option<char> {
    let digits = text.strip_prefix("_x")?.get(..5)?.strip_suffix('_')?;
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}
