//! Writes indented XML, in which users' text stays text.

#[derive(Default)]
pub(super) struct Xml {
    text: String,
    open: Vec<&'static str>,
    /// Modelling tools tell elements apart by their ids.
    ids: usize,
}

/// Those with an empty value are left out.
type Attributes<'a> = &'a [(&'a str, &'a str)];

fn escaped(text: &str) -> String {
    let is_allowed =
        |letter: &char| !letter.is_control() && !matches!(letter, '\u{FFFE}' | '\u{FFFF}') || *letter == '\n';
    quick_xml::escape::escape(text.chars().filter(is_allowed).collect::<String>()).into_owned()
}

impl Xml {
    fn start(&mut self, tag: &str, attributes: Attributes, end: &str) {
        self.text += &format!("{}<{tag}", "  ".repeat(self.open.len()));
        let takes_id = !tag.contains(':') && !tag.starts_with("required") && !tag.starts_with("annotation");
        if takes_id && attributes.iter().all(|(name, _)| *name != "id") {
            self.ids += 1;
            self.text += &format!(" id=\"{tag}{}\"", self.ids);
        }
        for (name, value) in attributes.iter().filter(|(_, value)| !value.is_empty()) {
            self.text += &format!(" {name}=\"{}\"", escaped(value));
        }
        self.text += end;
    }

    pub fn open(&mut self, tag: &'static str, attributes: Attributes) {
        self.start(tag, attributes, ">\n");
        self.open.push(tag);
    }

    pub fn close(&mut self) {
        let tag = self.open.pop().unwrap_or_default();
        self.text += &format!("{}</{tag}>\n", "  ".repeat(self.open.len()));
    }

    pub fn empty(&mut self, tag: &str, attributes: Attributes) {
        self.start(tag, attributes, "/>\n");
    }

    pub fn leaf(&mut self, tag: &str, text: &str) {
        self.text += &format!("{}<{tag}>{}</{tag}>\n", "  ".repeat(self.open.len()), escaped(text));
    }

    /// An element that holds one `text` element, as all of DMN's expressions do.
    pub fn with_text(&mut self, tag: &'static str, attributes: Attributes, text: &str) {
        self.open(tag, attributes);
        self.leaf("text", text);
        self.close();
    }

    pub fn finish(self) -> Vec<u8> {
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", self.text).into_bytes()
    }
}
